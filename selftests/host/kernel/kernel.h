/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Enough of a kernel to run the driver's core, display, ports and backlight in a host
 * program. The build makes each kernel header that they include a link to this one.
 *
 * The subsystems here do nothing, beyond letting rig.c call the driver as they would.
 */
#ifndef HOST_KERNEL_H
#define HOST_KERNEL_H

#include "devices.h"
#include "library.h"

/* This is the newest kernel, unless a test wants the GPIO setters of an older one. */
extern bool kernel_hides_gpio_errors;

#define CONFIG_EDIP_DRM			1
#define CONFIG_EDIP_BACKLIGHT		1
#define CONFIG_EDIP_TOUCH		1
#define CONFIG_EDIP_KEYPAD		1
#define CONFIG_EDIP_GPIO		1
#define CONFIG_EDIP_ADC			1
#define CONFIG_EDIP_BUZZER		1
#define CONFIG_EDIP_CONTROL		1

#define EDIP_COMPAT_H
#define EDIP_GPIO_SET_CAN_FAIL		(!kernel_hides_gpio_errors)
#define edip_gpio_set_t			int
#define edip_gpio_set_result(ret)	(ret)
#define EDIP_GPIO_SETTERS(one, several)	.set = one, .set_multiple = several
#define edip_controls_t			bool
#define edip_blanked_t			struct device
#define EDIP_GEM_CREATE_OBJECT		NULL

/* A module with the property "reset" has a reset line, which calls this. */
extern void (*kernel_reset_line)(int level);

/* No other wire but the bus, and no runtime power management */
#define devm_regulator_get_enable_optional(dev, name)	(-ENODEV)
#define devm_gpiod_get_optional(dev, name, flags) \
	(device_property_present(dev, name) ? (struct gpio_desc *)(dev) : NULL)
#define gpiod_set_value_cansleep(gpio, level)		kernel_reset_line(level)
#define pm_runtime_get(dev)				((void)(dev))
#define pm_runtime_put_autosuspend			pm_runtime_get
#define pm_runtime_mark_last_busy			pm_runtime_get
#define pm_runtime_set_active				pm_runtime_get
#define pm_runtime_set_suspended			pm_runtime_get
#define pm_runtime_use_autosuspend			pm_runtime_get
#define pm_runtime_dont_use_autosuspend			pm_runtime_get
#define pm_runtime_enable				pm_runtime_get
#define pm_runtime_disable				pm_runtime_get
#define pm_runtime_set_autosuspend_delay(dev, ms)

struct notifier_block {
	int (*notifier_call)(struct notifier_block *block, unsigned long action, void *data);
};

#define NOTIFY_DONE					0
#define devm_register_reboot_notifier(dev, block)	0
#define capable(capability)				true

/* What the control device's header mentions */
struct cdev { };
struct file;
#define __user

/* debugfs and sysfs */
struct seq_file {
	void *private;
};

struct device_attribute {
	struct attribute { } attr;
	void *show, *store;
};

#define seq_printf(file, ...)		no_output(file, __VA_ARGS__)
#define DEFINE_SHOW_ATTRIBUTE(name)	static void *name##_fops = name##_show
#define debugfs_create_dir(name, parent) ((void)(parent), NULL)
#define debugfs_create_file(name, mode, parent, data, fops) no_file(fops)
#define debugfs_remove(file)
#define debugfs_lookup_and_remove(name, parent)
#define DEVICE_ATTR_RW(n)	struct device_attribute dev_attr_##n = { {}, n##_show, n##_store }
#define DEVICE_ATTR_RO(n)	struct device_attribute dev_attr_##n = { {}, n##_show }
#define DEVICE_ATTR_WO(n)	struct device_attribute dev_attr_##n = { {}, NULL, n##_store }
#define ATTRIBUTE_GROUPS(name)	static void *name##_groups[] = { name##_attrs }

static inline void no_output(struct seq_file *file, ...)
{
}

static inline struct dentry *no_file(void *fops)
{
	return NULL;
}

/* Interrupts */
typedef int irqreturn_t;

enum { IRQ_HANDLED = 1, IRQF_ONESHOT, IRQF_TRIGGER_LOW, IRQCHIP_IMMUTABLE };
enum { IRQ_TYPE_EDGE_RISING = 1, IRQ_TYPE_EDGE_FALLING, IRQ_TYPE_EDGE_BOTH };

/* A test that unmasks a GPIO line sets this. */
extern void (*kernel_interrupt)(unsigned int line);

struct irq_data {
	unsigned long hwirq;
	void *chip_data;
};

struct irq_chip {
	const char *name;
	void (*irq_mask)(struct irq_data *data), (*irq_unmask)(struct irq_data *data);
	int (*irq_set_type)(struct irq_data *data, unsigned int type);
	int flags, helpers;
};

#define devm_request_threaded_irq(dev, irq, hard, thread, flags, ...) \
	((void)(thread), (void)(flags), -ENXIO)
#define irq_get_trigger_type(irq)		0
#define irq_data_get_irq_chip_data(data)	((data)->chip_data)
#define irq_find_mapping(domain, line)		(line)
#define handle_nested_irq(line)			kernel_interrupt(line)
#define handle_simple_irq			NULL
#define enable_irq(irq)				((void)(irq))
#define disable_irq(irq)			((void)(irq))

/* GPIO. The chip is the first member of its device's driver data. */
enum { GPIO_LINE_DIRECTION_OUT, GPIO_LINE_DIRECTION_IN };
enum { PIN_CONFIG_INPUT_DEBOUNCE = 11 };

struct gpio_chip {
	const char *label, *const *names;
	struct device *parent;
	void *fwnode, *owner;
	int base;
	unsigned int ngpio;
	bool can_sleep;
	int (*request)(struct gpio_chip *chip, unsigned int line);
	void (*free)(struct gpio_chip *chip, unsigned int line);
	int (*set_config)(struct gpio_chip *chip, unsigned int line, unsigned long config);
	int (*get_direction)(struct gpio_chip *chip, unsigned int line);
	int (*direction_input)(struct gpio_chip *chip, unsigned int line);
	int (*direction_output)(struct gpio_chip *chip, unsigned int line, int level);
	int (*get)(struct gpio_chip *chip, unsigned int line);
	int (*set)(struct gpio_chip *chip, unsigned int line, int level);
	int (*get_multiple)(struct gpio_chip *chip, unsigned long *lines, unsigned long *levels);
	int (*set_multiple)(struct gpio_chip *chip, unsigned long *lines, unsigned long *levels);
	int (*init_valid_mask)(struct gpio_chip *chip, unsigned long *valid, unsigned int count);
	struct {
		const struct irq_chip *chip;
		bool threaded;
		void *handler, *init_valid_mask;
	} irq;
};

#define GPIOCHIP_IRQ_RESOURCE_HELPERS		.helpers = 0
#define gpio_irq_chip_set_chip(irq, irq_chip)	((irq)->chip = (irq_chip))
#define pinconf_to_config_param(config)		((config) & 0xff)
#define pinconf_to_config_argument(config)	((config) >> 8)
#define devm_gpiochip_add_data(dev, chip, data)	0
#define gpiochip_line_is_valid(chip, line)	true
#define gpiochip_line_is_open_drain(chip, line)	false
#define gpiochip_line_is_open_source(chip, line) false
#define gpiochip_enable_irq(chip, line)
#define gpiochip_disable_irq(chip, line)
#define is_acpi_data_node(node)			false
#define fwnode_property_present(node, name)	false

#include "backlight.h"
#include "drm.h"

#endif
