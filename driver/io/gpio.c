// SPDX-License-Identifier: GPL-2.0
/*
 * The ports: lines 0-7 are OUT1-8, 8-15 are IN1-8, and the rest are outputs of
 * 74HC4094s. Outputs cannot be read back, so we write only those that someone
 * has set, and loading the driver changes none.
 */
#include <linux/acpi.h>
#include <linux/bitmap.h>
#include <linux/gpio/driver.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kfifo.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "../edip.h"

#include "../compat.h"

#define PINS			8
#define FIRST_INPUT		8
#define FIRST_EXTENDED		16
#define MAX_LINES		(FIRST_EXTENDED + 256)
#define SHIFT_REGISTER_PINS	3
#define WHOLE_PORT		0
#define BYTES_PER_LINE		6

/**
 * struct edip_gpio - the ports
 * @listener: for the core
 * @chip: the GPIO chip
 * @lock: protects the next three, and keeps writes in order
 * @levels: of the outputs
 * @known: the outputs that someone has set
 * @commands: room to set them all
 * @work: raises interrupts, whose handlers may wait for the link
 * @changes: input levels, from the link's thread to @work
 * @inputs: the levels that @work saw last, or -1
 * @unmasked: input lines whose interrupt is enabled
 * @rising: those that want a rising edge
 * @falling: those that want a falling edge
 */
struct edip_gpio {
	struct edip_listener listener;
	struct gpio_chip chip;
	struct mutex lock;	/* see above */
	DECLARE_BITMAP(levels, MAX_LINES);
	DECLARE_BITMAP(known, MAX_LINES);
	u8 commands[MAX_LINES * BYTES_PER_LINE];
	struct work_struct work;
	DECLARE_KFIFO(changes, u8, 1024);
	int inputs;
	unsigned long unmasked, rising, falling;
};

static bool is_input(unsigned int line)
{
	return line >= FIRST_INPUT && line < FIRST_EXTENDED;
}

static int write_outputs(struct edip_gpio *gpio, const unsigned long *lines)
{
	struct edip *edip = gpio->listener.edip;
	struct edip_batch batch = EDIP_BATCH(edip->dialect, gpio->commands);
	unsigned int count = gpio->chip.ngpio, line = find_first_bit(lines, count);

	lockdep_assert_held(&gpio->lock);
	/* Once all eight are known, several can change at the same instant. */
	if (bitmap_get_value8(gpio->known, 0) == 0xff &&
	    hweight8(bitmap_get_value8(lines, 0)) > 1) {
		edip_batch_add(&batch, EDIP_OP_PORT_WRITE, WHOLE_PORT,
			       (int)bitmap_get_value8(gpio->levels, 0));
		line = FIRST_EXTENDED;
	}
	for_each_set_bit_from(line, lines, count) {
		int level = test_bit(line, gpio->levels);
		unsigned int first = line;

		if (line < FIRST_INPUT) {
			edip_batch_add(&batch, EDIP_OP_PORT_WRITE, line + 1, level);
			continue;
		}
		while (line + 1 < count && test_bit(line + 1, lines) &&
		       test_bit(line + 1, gpio->levels) == level)
			line++;
		edip_batch_add(&batch, EDIP_OP_PORT_EXTENDED, first - FIRST_EXTENDED,
			       line - FIRST_EXTENDED, level);
	}
	return edip_send(edip, &batch);
}

/* Levels that cannot be sent now are sent when the module is back. */
static int set_lines(struct edip_gpio *gpio, const unsigned long *lines,
		     const unsigned long *levels)
{
	unsigned int count = gpio->chip.ngpio;
	int ret, tries = 3;

	if (bitmap_get_value8(lines, FIRST_INPUT))
		return -EPERM;
	if (mutex_lock_killable(&gpio->lock))
		return -EINTR;
	bitmap_replace(gpio->levels, gpio->levels, levels, lines, count);
	bitmap_or(gpio->known, gpio->known, lines, count);
	do {
		ret = write_outputs(gpio, lines);
	} while (ret == -EIO && --tries);
	mutex_unlock(&gpio->lock);
	/* Before Linux 6.17 the caller is not told. */
	if (ret == -EOPNOTSUPP)
		dev_err_ratelimited(gpio->chip.parent, "cannot set an output without ESC YW\n");
	return ret;
}

static int edip_gpio_output(struct gpio_chip *chip, unsigned int line, int level)
{
	DECLARE_BITMAP(lines, MAX_LINES) = { };
	DECLARE_BITMAP(levels, MAX_LINES) = { };

	__set_bit(line, lines);
	__assign_bit(line, levels, level);
	return set_lines(gpiochip_get_data(chip), lines, levels);
}

static edip_gpio_set_t edip_gpio_set(struct gpio_chip *chip, unsigned int line, int level)
{
	return edip_gpio_set_result(edip_gpio_output(chip, line, level));
}

static edip_gpio_set_t edip_gpio_set_multiple(struct gpio_chip *chip, unsigned long *lines,
					      unsigned long *levels)
{
	return edip_gpio_set_result(set_lines(gpiochip_get_data(chip), lines, levels));
}

static int read_inputs(struct edip_gpio *gpio)
{
	u8 reply[2];
	int ret;

	/* An interrupt's handler gets the levels that raised it. */
	if (current_work() == &gpio->work)
		return gpio->inputs;
	ret = edip_query(gpio->listener.edip, EDIP_OP_PORT_READ, WHOLE_PORT, EDIP_REC_PORT, reply,
			 sizeof(reply));
	return ret ? ret : reply[1];
}

static int edip_gpio_get_multiple(struct gpio_chip *chip, unsigned long *lines,
				  unsigned long *levels)
{
	struct edip_gpio *gpio = gpiochip_get_data(chip);
	int inputs = bitmap_get_value8(lines, FIRST_INPUT) ? read_inputs(gpio) : 0;
	unsigned int line;

	if (inputs < 0)
		return inputs;
	for_each_set_bit(line, lines, chip->ngpio)
		__assign_bit(line, levels, is_input(line) ? inputs & BIT(line - FIRST_INPUT) :
			     test_bit(line, gpio->levels));
	return 0;
}

static int edip_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	struct edip_gpio *gpio = gpiochip_get_data(chip);
	int inputs;

	if (!is_input(line))
		return test_bit(line, gpio->levels);
	inputs = read_inputs(gpio);
	return inputs < 0 ? inputs : inputs >> (line - FIRST_INPUT) & 1;
}

static int edip_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	return is_input(line) ? GPIO_LINE_DIRECTION_IN : GPIO_LINE_DIRECTION_OUT;
}

static int edip_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return is_input(line) ? 0 : -EPERM;
}

static int edip_gpio_valid_lines(struct gpio_chip *chip, unsigned long *valid, unsigned int count)
{
	struct edip *edip = container_of(chip, struct edip_gpio, chip)->listener.edip;

	bitmap_clear(valid, PINS - edip->keypad_rows, edip->keypad_rows);
	bitmap_clear(valid, FIRST_EXTENDED - edip->keypad_columns, edip->keypad_columns);
	if (edip->shift_registers)
		bitmap_clear(valid, 0, SHIFT_REGISTER_PINS);
	return 0;
}

/* Older kernels consult the valid mask only for a chip that has this callback. */
static int edip_gpio_request(struct gpio_chip *chip, unsigned int line)
{
	return gpiochip_line_is_valid(chip, line) ? 0 : -EINVAL;
}

static void edip_gpio_valid_irqs(struct gpio_chip *chip, unsigned long *valid, unsigned int count)
{
	bitmap_zero(valid, count);
	bitmap_set(valid, FIRST_INPUT, PINS);
}

static struct edip_gpio *irq_gpio(struct irq_data *data)
{
	return gpiochip_get_data(irq_data_get_irq_chip_data(data));
}

static void edip_gpio_irq_mask(struct irq_data *data)
{
	struct edip_gpio *gpio = irq_gpio(data);

	if (test_and_clear_bit(data->hwirq, &gpio->unmasked))
		atomic_dec(&edip_from_child(gpio->chip.parent)->watchers);
	gpiochip_disable_irq(&gpio->chip, data->hwirq);
}

static void edip_gpio_irq_unmask(struct irq_data *data)
{
	struct edip_gpio *gpio = irq_gpio(data);

	gpiochip_enable_irq(&gpio->chip, data->hwirq);
	if (!test_and_set_bit(data->hwirq, &gpio->unmasked))
		atomic_inc(&edip_from_child(gpio->chip.parent)->watchers);
}

static int edip_gpio_irq_set_type(struct irq_data *data, unsigned int type)
{
	if (type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;
	assign_bit(data->hwirq, &irq_gpio(data)->rising, type & IRQ_TYPE_EDGE_RISING);
	assign_bit(data->hwirq, &irq_gpio(data)->falling, type & IRQ_TYPE_EDGE_FALLING);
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

static void edip_gpio_work(struct work_struct *work)
{
	struct edip_gpio *gpio = container_of(work, struct edip_gpio, work);
	u8 inputs;

	while (kfifo_get(&gpio->changes, &inputs)) {
		unsigned long high = (unsigned long)inputs << FIRST_INPUT, edges = 0;
		unsigned int line;

		if (gpio->inputs >= 0)
			edges = (unsigned long)(gpio->inputs ^ inputs) << FIRST_INPUT;
		edges &= gpio->unmasked & ((high & gpio->rising) | (~high & gpio->falling));
		gpio->inputs = inputs;
		for_each_set_bit(line, &edges, FIRST_EXTENDED)
			handle_nested_irq(irq_find_mapping(gpio->chip.irq.domain, line));
	}
}

static void edip_gpio_record(struct edip_listener *listener, const struct edip_record *record)
{
	struct edip_gpio *gpio = container_of(listener, struct edip_gpio, listener);

	if (record->type != EDIP_REC_PORT_CHANGE &&
	    (record->type != EDIP_REC_PORT || record->data[0] != WHOLE_PORT))
		return;
	if (!kfifo_put(&gpio->changes, record->data[record->len - 1]))
		dev_warn_ratelimited(gpio->chip.parent, "input changes were lost\n");
	queue_work(system_dfl_wq, &gpio->work);
}

static int edip_gpio_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_gpio *gpio = container_of(listener, struct edip_gpio, listener);
	u8 buf[12];
	struct edip_batch batch = EDIP_BATCH(listener->edip->dialect, buf);
	int ret;

	if (event != EDIP_EVENT_RESTORE)
		return 0;
	mutex_lock(&gpio->lock);
	ret = write_outputs(gpio, gpio->known);
	mutex_unlock(&gpio->lock);
	if (ret && ret != -EOPNOTSUPP)
		return ret;

	/* The reply comes as a record, in order with the changes. */
	edip_batch_add(&batch, EDIP_OP_PORT_INVERT, 0);
	edip_batch_add(&batch, EDIP_OP_PORT_SCAN, 1);
	edip_batch_add(&batch, EDIP_OP_PORT_READ, WHOLE_PORT);
	return edip_send(listener->edip, &batch);
}

static const char *const *name_lines(struct device *dev, unsigned int count)
{
	const char **names = devm_kcalloc(dev, count, sizeof(*names), GFP_KERNEL);

	for (unsigned int line = 0; names && line < count; line++) {
		if (line < FIRST_EXTENDED)
			names[line] = devm_kasprintf(dev, GFP_KERNEL, "%s%u",
						     is_input(line) ? "IN" : "OUT",
						     line % PINS + 1);
		else
			names[line] =
				devm_kasprintf(dev, GFP_KERNEL, "EXT%u", line - FIRST_EXTENDED);
		if (!names[line])
			return NULL;
	}
	return names;
}

static void cancel_interrupts(void *data)
{
	cancel_work_sync(data);
}

static int edip_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip *edip = edip_from_child(dev);
	unsigned int count = FIRST_EXTENDED + PINS * edip->shift_registers;
	struct fwnode_handle *node = dev_fwnode(edip->dev);
	struct edip_gpio *gpio;
	int ret;

	if (edip->shift_registers && !edip_syntax_find(edip->dialect, EDIP_OP_PORT_EXTENDED))
		return dev_err_probe(dev, -EINVAL,
				     "this model or firmware has no shift registers\n");
	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;
	mutex_init(&gpio->lock);
	INIT_WORK(&gpio->work, edip_gpio_work);
	INIT_KFIFO(gpio->changes);
	gpio->inputs = -1;
	gpio->listener = (struct edip_listener){
		.record = edip_gpio_record,
		.event = edip_gpio_event,
		.uses = EDIP_USES_GPIO,
		.edip = edip,
	};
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
		.get_direction = edip_gpio_get_direction,
		.direction_input = edip_gpio_input,
		.direction_output = edip_gpio_output,
		.get = edip_gpio_get,
		.get_multiple = edip_gpio_get_multiple,
		.set = edip_gpio_set,
		.set_multiple = edip_gpio_set_multiple,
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
	ret = devm_add_action_or_reset(dev, cancel_interrupts, &gpio->work);
	if (ret)
		return ret;
	return devm_edip_subscribe(dev, &gpio->listener);
}

static struct platform_driver edip_gpio_driver = {
	.driver.name = "edip-gpio",
	.probe = edip_gpio_probe,
};
module_platform_driver(edip_gpio_driver);

MODULE_ALIAS("platform:edip-gpio");
MODULE_DESCRIPTION("Ports of eDIP displays");
MODULE_LICENSE("GPL");
