// SPDX-License-Identifier: GPL-2.0
/* The ports as a GPIO chip. */
#include <linux/acpi.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "ports.h"

#include "../compat.h"

struct edip_gpio {
	struct gpio_chip chip;
	struct edip_outputs *outputs;
	struct edip_inputs *inputs;
};

static struct edip_gpio *to_gpio(struct gpio_chip *chip)
{
	return container_of(chip, struct edip_gpio, chip);
}

static int set_lines(struct gpio_chip *chip, const unsigned long *lines,
		     const unsigned long *levels, bool caller_is_told)
{
	if (bitmap_get_value8(lines, EDIP_FIRST_INPUT))
		return -EPERM;
	return edip_outputs_set(to_gpio(chip)->outputs, lines, levels,
				caller_is_told ? EDIP_REFUSE : EDIP_DEFER);
}

static int set_line(struct gpio_chip *chip, unsigned int line, int level, bool caller_is_told)
{
	DECLARE_BITMAP(lines, EDIP_MAX_LINES) = { };
	DECLARE_BITMAP(levels, EDIP_MAX_LINES) = { };

	__set_bit(line, lines);
	__assign_bit(line, levels, level);
	return set_lines(chip, lines, levels, caller_is_told);
}

static int edip_gpio_output(struct gpio_chip *chip, unsigned int line, int level)
{
	/* gpiolib would set such a line's other level by making it an input, which it cannot be. */
	if (gpiochip_line_is_open_drain(chip, line) || gpiochip_line_is_open_source(chip, line))
		return -EOPNOTSUPP;
	return set_line(chip, line, level, true);
}

static edip_gpio_set_t edip_gpio_set(struct gpio_chip *chip, unsigned int line, int level)
{
	return edip_gpio_set_result(set_line(chip, line, level, EDIP_GPIO_SET_CAN_FAIL));
}

static edip_gpio_set_t edip_gpio_set_multiple(struct gpio_chip *chip, unsigned long *lines,
					      unsigned long *levels)
{
	return edip_gpio_set_result(set_lines(chip, lines, levels, EDIP_GPIO_SET_CAN_FAIL));
}

static int edip_gpio_get_multiple(struct gpio_chip *chip, unsigned long *lines,
				  unsigned long *levels)
{
	struct edip_gpio *gpio = to_gpio(chip);
	u8 pins = bitmap_get_value8(lines, EDIP_FIRST_INPUT);
	int inputs = pins ? edip_inputs_read(gpio->inputs, pins) : 0;
	unsigned int line;

	if (inputs < 0)
		return inputs;
	for_each_set_bit(line, lines, chip->ngpio) {
		if (edip_line_is_input(line))
			__assign_bit(line, levels, inputs & BIT(line - EDIP_FIRST_INPUT));
		else
			__assign_bit(line, levels, edip_outputs_get(gpio->outputs, line));
	}
	return 0;
}

static int edip_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	DECLARE_BITMAP(lines, EDIP_MAX_LINES) = { };
	DECLARE_BITMAP(levels, EDIP_MAX_LINES) = { };
	int ret;

	__set_bit(line, lines);
	ret = edip_gpio_get_multiple(chip, lines, levels);
	return ret ? ret : test_bit(line, levels);
}

static int edip_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	return edip_line_is_input(line) ? GPIO_LINE_DIRECTION_IN : GPIO_LINE_DIRECTION_OUT;
}

static int edip_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return edip_line_is_input(line) ? 0 : -EPERM;
}

/* gpiolib cannot debounce by itself on a chip that sleeps. */
static int edip_gpio_set_config(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	if (!edip_line_is_input(line) ||
	    pinconf_to_config_param(config) != PIN_CONFIG_INPUT_DEBOUNCE)
		return -ENOTSUPP;
	edip_inputs_set_debounce(to_gpio(chip)->inputs, line - EDIP_FIRST_INPUT,
				 pinconf_to_config_argument(config));
	return 0;
}

static int edip_gpio_valid_lines(struct gpio_chip *chip, unsigned long *valid, unsigned int count)
{
	const struct edip *edip = edip_from_child(chip->parent);

	for (unsigned int line = 0; line < count; line++)
		__assign_bit(line, valid, !edip_line_is_taken(edip, line));
	return 0;
}

/* Older kernels consult the valid mask only for a chip that has this callback. */
static int edip_gpio_request(struct gpio_chip *chip, unsigned int line)
{
	return gpiochip_line_is_valid(chip, line) ? 0 : -EINVAL;
}

static void edip_gpio_free(struct gpio_chip *chip, unsigned int line)
{
	if (edip_line_is_input(line))
		edip_inputs_set_debounce(to_gpio(chip)->inputs, line - EDIP_FIRST_INPUT, 0);
	else
		edip_outputs_release(to_gpio(chip)->outputs, line);
}

static void edip_gpio_valid_irqs(struct gpio_chip *chip, unsigned long *valid, unsigned int count)
{
	bitmap_zero(valid, count);
	bitmap_set(valid, EDIP_FIRST_INPUT, EDIP_PINS);
}

static void edip_gpio_irq_mask(struct irq_data *data)
{
	struct gpio_chip *chip = irq_data_get_irq_chip_data(data);

	edip_inputs_set_masked(to_gpio(chip)->inputs, data->hwirq - EDIP_FIRST_INPUT, true);
	gpiochip_disable_irq(chip, data->hwirq);
}

static void edip_gpio_irq_unmask(struct irq_data *data)
{
	struct gpio_chip *chip = irq_data_get_irq_chip_data(data);

	gpiochip_enable_irq(chip, data->hwirq);
	edip_inputs_set_masked(to_gpio(chip)->inputs, data->hwirq - EDIP_FIRST_INPUT, false);
}

static int edip_gpio_irq_set_type(struct irq_data *data, unsigned int type)
{
	struct gpio_chip *chip = irq_data_get_irq_chip_data(data);

	if (type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;
	edip_inputs_set_edges(to_gpio(chip)->inputs, data->hwirq - EDIP_FIRST_INPUT,
			      type & IRQ_TYPE_EDGE_RISING, type & IRQ_TYPE_EDGE_FALLING);
	return 0;
}

static const struct irq_chip edip_gpio_irq_chip = {
	.name = "edip",
	.irq_mask = edip_gpio_irq_mask,
	.irq_unmask = edip_gpio_irq_unmask,
	.irq_set_type = edip_gpio_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static const char *const *name_lines(struct device *dev, unsigned int count)
{
	const char **names = devm_kcalloc(dev, count, sizeof(*names), GFP_KERNEL);
	char *texts = devm_kcalloc(dev, count, EDIP_LINE_NAME, GFP_KERNEL);

	if (!names || !texts)
		return NULL;
	for (unsigned int line = 0; line < count; line++)
		names[line] = edip_line_name(texts + line * EDIP_LINE_NAME, line);
	return names;
}

/* gpiolib shows no level of a line that somebody holds. */
static ssize_t outputs_on_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct edip_gpio *gpio = dev_get_drvdata(dev);
	char name[EDIP_LINE_NAME];
	int len = 0;

	for (unsigned int line = 0; line < gpio->chip.ngpio; line++)
		if (edip_outputs_is_on(gpio->outputs, line))
			len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "",
					     edip_line_name(name, line));
	return len + sysfs_emit_at(buf, len, "\n");
}
static DEVICE_ATTR_RO(outputs_on);

static struct attribute *edip_gpio_attrs[] = { &dev_attr_outputs_on.attr, NULL };
ATTRIBUTE_GROUPS(edip_gpio);

static int edip_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip *edip = edip_from_child(dev);
	unsigned int count = edip_line_count(edip);
	struct fwnode_handle *node = dev_fwnode(edip->dev);
	struct edip_gpio *gpio;
	int ret;

	if (edip->shift_registers && !edip_syntax_find(edip->dialect, EDIP_OP_PORT_EXTENDED))
		return dev_err_probe(dev, -EINVAL,
				     "this model or firmware has no shift registers\n");
	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;
	platform_set_drvdata(pdev, gpio);
	gpio->inputs = devm_edip_inputs_create(dev, &gpio->chip);
	if (!gpio->inputs)
		return -ENOMEM;
	gpio->outputs = devm_edip_outputs_create(dev);
	if (IS_ERR(gpio->outputs))
		return PTR_ERR(gpio->outputs);
	gpio->chip = (struct gpio_chip){
		.label = dev_name(dev),
		.parent = dev,
		/* An ACPI data node, as on an RS-485 line, cannot name an interrupt domain. */
		.fwnode = is_acpi_data_node(node) ? NULL : node,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = count,
		.can_sleep = true,
		.request = edip_gpio_request,
		.free = edip_gpio_free,
		.get_direction = edip_gpio_get_direction,
		.direction_input = edip_gpio_input,
		.direction_output = edip_gpio_output,
		.get = edip_gpio_get,
		.get_multiple = edip_gpio_get_multiple,
		EDIP_GPIO_SETTERS(edip_gpio_set, edip_gpio_set_multiple),
		.set_config = edip_gpio_set_config,
		.init_valid_mask = edip_gpio_valid_lines,
		.irq = {
			.threaded = true,
			.handler = handle_simple_irq,
			.init_valid_mask = edip_gpio_valid_irqs,
		},
	};
	gpio_irq_chip_set_chip(&gpio->chip.irq, &edip_gpio_irq_chip);
	/* With several modules our names collide, so leave the naming to a board that does it. */
	if (!fwnode_property_present(gpio->chip.fwnode, "gpio-line-names")) {
		gpio->chip.names = name_lines(dev, count);
		if (!gpio->chip.names)
			return -ENOMEM;
	}

	ret = devm_gpiochip_add_data(dev, &gpio->chip, gpio);
	if (ret)
		return ret;
	return devm_edip_inputs_start(dev, gpio->inputs);
}

static void edip_gpio_shutdown(struct platform_device *pdev)
{
	struct edip_gpio *gpio = platform_get_drvdata(pdev);

	edip_outputs_shut_down(gpio->outputs);
}

static int edip_gpio_suspend(struct device *dev)
{
	struct edip_gpio *gpio = dev_get_drvdata(dev);

	edip_outputs_suspend(gpio->outputs);
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(edip_gpio_pm_ops, edip_gpio_suspend, NULL);

static struct platform_driver edip_gpio_driver = {
	.driver = {
		.name = "edip-gpio",
		.dev_groups = edip_gpio_groups,
		.pm = pm_sleep_ptr(&edip_gpio_pm_ops),
	},
	.probe = edip_gpio_probe,
	.shutdown = edip_gpio_shutdown,
};
module_platform_driver(edip_gpio_driver);

MODULE_ALIAS("platform:edip-gpio");
MODULE_DESCRIPTION("Ports of eDIP displays");
MODULE_LICENSE("GPL");
