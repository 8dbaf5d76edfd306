// SPDX-License-Identifier: GPL-2.0
/*
 * For tests only. QEMU has no SPI or I2C bus that reaches a socket, so this
 * registers a controller and an adapter whose transfers, with their mode, clock
 * and pauses, go to the simulator through /dev/edip-relay and a pump in user
 * space. GPIO line n is module n's SBUF, and line 16 + n its RESET.
 */
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/uaccess.h>

#include "../../userspace-tools/edip-sim/relay-wire.h"

#include "../../driver/compat.h"

#if EDIP_KERNEL_BEFORE(6, 3)
#define devm_spi_alloc_host devm_spi_alloc_master
#endif

#define MODULES		16
#define REPLY_TIMEOUT	(20 * HZ)

static struct relay {
	struct mutex lock;	/* one request at a time; protects what follows */
	struct {
		struct relay_request head;
		u8 pairs[RELAY_MAX_BYTES][2];
	} request;
	struct {
		struct relay_reply head;
		u8 data[RELAY_MAX_BYTES];
	} reply;
	ktime_t i2c_idle_since;
	unsigned int spi_pause_us[MODULES];

	struct completion requested, replied;
	u32 i2c_hz;
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
	struct gpio_chip chip;
	struct work_struct interrupts;
	unsigned long sbuf, unmasked;
} relay;

static int exchange(u8 kind, u8 address, u8 mode, u32 hz, size_t len)
{
	relay.request.head = (struct relay_request){ kind, address, mode, 0, cpu_to_le32(hz),
						     cpu_to_le32(len) };
	reinit_completion(&relay.replied);
	complete(&relay.requested);
	if (!wait_for_completion_timeout(&relay.replied, REPLY_TIMEOUT))
		return -ETIMEDOUT;
	return relay.reply.head.refused ? -ENXIO : 0;
}

static ssize_t relay_read(struct file *file, char __user *buf, size_t size, loff_t *pos)
{
	size_t len;

	if (wait_for_completion_interruptible(&relay.requested))
		return -ERESTARTSYS;
	len = sizeof(relay.request.head) + 2 * le32_to_cpu(relay.request.head.len);
	return len > size || copy_to_user(buf, &relay.request, len) ? -EFAULT : len;
}

/* The pump writes one whole reply at a time. */
static ssize_t relay_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	typeof(relay.reply) reply = { };

	if (len > sizeof(reply) || copy_from_user(&reply, buf, len))
		return -EFAULT;
	if (reply.head.kind != RELAY_SBUF) {
		relay.reply = reply;
		complete(&relay.replied);
		return len;
	}
	for (int i = 0; i < MODULES; i++)
		assign_bit(i, &relay.sbuf, reply.data[i]);
	queue_work(system_dfl_wq, &relay.interrupts);
	return len;
}

static const struct file_operations relay_fops = {
	.owner = THIS_MODULE,
	.read = relay_read,
	.write = relay_write,
};

static struct miscdevice relay_misc = { MISC_DYNAMIC_MINOR, "edip-relay", &relay_fops };

/* Only the pauses that the driver declares count: relaying takes long enough to hide any. */
static int relay_spi_message(struct spi_controller *controller, struct spi_message *message)
{
	struct spi_device *spi = message->spi;
	unsigned int *pause_us = &relay.spi_pause_us[spi_get_chipselect(spi, 0)];
	struct spi_transfer *t;
	size_t len = 0;
	u32 hz = 0;

	mutex_lock(&relay.lock);
	list_for_each_entry(t, &message->transfers, transfer_list) {
		for (size_t i = 0; i < t->len && len < RELAY_MAX_BYTES; i++, len++) {
			relay.request.pairs[len][0] = t->tx_buf ? ((const u8 *)t->tx_buf)[i] : 0;
			relay.request.pairs[len][1] = min(*pause_us, 255U);
			*pause_us = t->word_delay.value;
		}
		*pause_us = t->delay.unit == SPI_DELAY_UNIT_USECS ? t->delay.value : 0;
		hz = max(hz, t->speed_hz);
	}
	message->status = exchange(RELAY_SPI, spi_get_chipselect(spi, 0),
				   (spi->mode & SPI_MODE_3) |
				   (spi->mode & SPI_LSB_FIRST ? RELAY_LSB_FIRST : 0), hz, len);
	list_for_each_entry(t, &message->transfers, transfer_list) {
		if (t->rx_buf)
			memcpy(t->rx_buf, relay.reply.data + message->actual_length, t->len);
		message->actual_length += t->len;
	}
	mutex_unlock(&relay.lock);
	spi_finalize_current_message(controller);
	return 0;
}

static size_t relay_spi_limit(struct spi_device *spi)
{
	return RELAY_MAX_BYTES;
}

static int relay_i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *msg, int count)
{
	bool read = msg->flags & I2C_M_RD;
	int ret;

	/* The module needs a STOP after each message. */
	if (count != 1 || !msg->len || msg->len > RELAY_MAX_BYTES)
		return -EOPNOTSUPP;
	mutex_lock(&relay.lock);
	for (int i = 0; i < msg->len; i++) {
		relay.request.pairs[i][0] = read ? 0 : msg->buf[i];
		relay.request.pairs[i][1] =
			i ? 0 : min_t(s64, 255, ktime_us_delta(ktime_get(), relay.i2c_idle_since));
	}
	ret = exchange(read ? RELAY_I2C_READ : RELAY_I2C_WRITE, msg->addr, 0, relay.i2c_hz,
		       msg->len);
	if (!ret && read)
		memcpy(msg->buf, relay.reply.data, msg->len);
	relay.i2c_idle_since = ktime_get();
	mutex_unlock(&relay.lock);
	return ret ?: count;
}

static u32 relay_i2c_functions(struct i2c_adapter *adapter)
{
	if (device_property_read_bool(adapter->dev.parent, "smbus-only"))
		return I2C_FUNC_SMBUS_BYTE_DATA;
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm relay_i2c_algorithm = {
	.master_xfer = relay_i2c_transfer,
	.functionality = relay_i2c_functions,
};

static int relay_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	return !test_bit(line, &relay.sbuf);
}

static int relay_gpio_output(struct gpio_chip *chip, unsigned int line, int level)
{
	int ret;

	mutex_lock(&relay.lock);
	ret = exchange(RELAY_RESET, line - MODULES, !level, 0, 0);
	mutex_unlock(&relay.lock);
	return ret;
}

static edip_gpio_set_t relay_gpio_set(struct gpio_chip *chip, unsigned int line, int level)
{
	return edip_gpio_set_result(relay_gpio_output(chip, line, level));
}

static int relay_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

/* Level-triggered: a line fires for as long as it is low. */
static void relay_raise_interrupts(struct work_struct *work)
{
	unsigned long low = relay.sbuf & relay.unmasked;
	unsigned int line;

	for_each_set_bit(line, &low, MODULES)
		handle_nested_irq(irq_find_mapping(relay.chip.irq.domain, line));
	if (low) {
		fsleep(500);
		queue_work(system_dfl_wq, work);
	}
}

static void relay_irq_mask(struct irq_data *data)
{
	clear_bit(data->hwirq, &relay.unmasked);
}

static void relay_irq_unmask(struct irq_data *data)
{
	set_bit(data->hwirq, &relay.unmasked);
	queue_work(system_dfl_wq, &relay.interrupts);
}

static int relay_irq_set_type(struct irq_data *data, unsigned int type)
{
	return type == IRQ_TYPE_LEVEL_LOW ? 0 : -EINVAL;
}

static const struct irq_chip relay_irq_chip = {
	.name = "edip-relay",
	.irq_mask = relay_irq_mask,
	.irq_unmask = relay_irq_unmask,
	.irq_set_type = relay_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE,
};

static int add_gpio(struct device *dev)
{
	relay.chip = (struct gpio_chip){
		.label = "edip-relay",
		.parent = dev,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = 2 * MODULES,
		.can_sleep = true,
		.get = relay_gpio_get,
		EDIP_GPIO_SETTERS(relay_gpio_set, NULL),
		.direction_input = relay_gpio_input,
		.direction_output = relay_gpio_output,
		.irq = { .threaded = true, .handler = handle_simple_irq },
	};
	gpio_irq_chip_set_chip(&relay.chip.irq, &relay_irq_chip);
	return devm_gpiochip_add_data(dev, &relay.chip, NULL);
}

static int add_spi(struct device *dev)
{
	struct spi_controller *controller = devm_spi_alloc_host(dev, 0);

	if (!controller)
		return -ENOMEM;
	controller->bus_num = -1;
	controller->num_chipselect = MODULES;
	controller->mode_bits = SPI_MODE_3;
	if (device_property_read_bool(dev, "can-lsb-first"))
		controller->mode_bits |= SPI_LSB_FIRST;
	device_property_read_u32(dev, "slowest-clock", &controller->min_speed_hz);
	/* The bus has been still for long before the first byte. */
	for (int i = 0; i < MODULES; i++)
		relay.spi_pause_us[i] = U8_MAX;
	controller->transfer_one_message = relay_spi_message;
	controller->max_message_size = relay_spi_limit;
	device_set_node(&controller->dev, dev_fwnode(dev));
	return devm_spi_register_controller(dev, controller);
}

static int add_i2c(struct device *dev)
{
	u32 limit = 0;

	device_property_read_u32(dev, "clock-frequency", &relay.i2c_hz);
	device_property_read_u32(dev, "max-transfer", &limit);
	relay.quirks.max_read_len = limit;
	relay.quirks.max_write_len = limit;
	if (device_property_read_bool(dev, "no-stretch"))
		relay.quirks.flags = I2C_AQ_NO_CLK_STRETCH;
	relay.adapter.owner = THIS_MODULE;
	relay.adapter.algo = &relay_i2c_algorithm;
	relay.adapter.quirks = &relay.quirks;
	relay.adapter.dev.parent = dev;
	strscpy(relay.adapter.name, "edip-relay", sizeof(relay.adapter.name));
	device_set_node(&relay.adapter.dev, dev_fwnode(dev));
	return devm_i2c_add_adapter(dev, &relay.adapter);
}

/* There is one relay, and it stays until the VM ends. */
static int relay_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;

	mutex_init(&relay.lock);
	init_completion(&relay.requested);
	init_completion(&relay.replied);
	INIT_WORK(&relay.interrupts, relay_raise_interrupts);
	return add_gpio(dev) ?: add_spi(dev) ?: add_i2c(dev) ?: misc_register(&relay_misc);
}

static const struct of_device_id relay_of_ids[] = {
	{ .compatible = "edip-test-relay" },
	{ }
};
MODULE_DEVICE_TABLE(of, relay_of_ids);

static struct platform_driver relay_driver = {
	.driver = {
		.name = "edip-test-relay",
		.of_match_table = relay_of_ids,
		.suppress_bind_attrs = true,
	},
	.probe = relay_probe,
};
builtin_platform_driver(relay_driver);

MODULE_DESCRIPTION("SPI, I2C and GPIO relay to the eDIP simulator, for tests");
MODULE_LICENSE("GPL");
