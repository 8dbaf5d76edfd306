// SPDX-License-Identifier: GPL-2.0
/*
 * A module on I2C: write, STOP, pause, read. The datasheets want the clock to
 * pause before each byte that is read, also between the address and the first.
 * An adapter can pause only between messages. So only a bus whose clock is low
 * for that long meets them, and there one read fetches all that is expected.
 * On any other the module must stretch the clock. Each byte then becomes a
 * message, which gives it time to prepare the next.
 *
 * Only monochrome modules confirm that an answer may be read in parts. If a module is
 * there but is not understood, the other way is tried: one message for each answer.
 */
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>

#include "../link/bus.h"

#include "../compat.h"

#define BITS_PER_I2C_BYTE	9
/* Idle bytes before the ACK, which a read that must bring the whole answer allows for */
#define LATE_BYTES		6
#define GPIO_DEFAULT_DELAY_US	5

struct edip_i2c {
	struct edip_bus bus;
	struct i2c_client *client;
	unsigned int max_write, max_read, write_pause_us, read_pause_us;
	unsigned int part_len;
	bool reads_whole, addressed;
	size_t expect, at, len;
	u8 answer[EDIP_MAX_FRAME + 1];
};

static int edip_i2c_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	struct edip_i2c *port = bus->context;

	port->expect = expect + (port->reads_whole ? LATE_BYTES : 0);
	port->at = 0;
	port->len = 0;
	for (size_t at = 0, part; at < len; at += part) {
		int ret;

		part = min_t(size_t, len - at, port->max_write);
		fsleep(port->write_pause_us);
		ret = i2c_master_send(port->client, buf + at, part);
		port->addressed = ret == part;
		if (ret != part)
			return ret < 0 ? ret : -EIO;
	}
	return 0;
}

static bool is_idle(u8 byte)
{
	return byte == 0x00 || byte == 0xff;
}

static int refill(struct edip_i2c *port, size_t needed)
{
	unsigned int most = port->reads_whole ? port->max_read : port->part_len;
	int len = min_t(size_t, max(needed, port->expect), most);

	fsleep(port->read_pause_us);
	len = i2c_master_recv(port->client, port->answer, len);
	if (len <= 0)
		return len < 0 ? len : -EIO;
	port->at = 0;
	port->len = len;

	/* Until the answer has begun, one idle byte stands for all. */
	while (port->expect && port->at < len - 1 && is_idle(port->answer[port->at]))
		port->at++;
	if (!is_idle(port->answer[port->at]))
		port->expect = 0;
	return 0;
}

static int edip_i2c_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	struct edip_i2c *port = bus->context;

	for (size_t i = 0; i < len; i++) {
		int ret = port->at == port->len ? refill(port, len - i) : 0;

		if (ret)
			return ret;
		buf[i] = port->answer[port->at++];
	}
	return len;
}

/* Its address wakes the module, which does not acknowledge that first time. */
static void edip_i2c_wake(struct edip_bus *bus)
{
	struct edip_i2c *port = bus->context;

	port->expect = 0;
	refill(port, 1);
}

static bool edip_i2c_try_other_way(struct edip_bus *bus)
{
	struct edip_i2c *port = bus->context;

	if (!port->addressed && !port->reads_whole)
		return false;
	port->reads_whole = !port->reads_whole;
	return true;
}

static const struct edip_bus_ops edip_i2c_ops = {
	.write = edip_i2c_write,
	.read = edip_i2c_read,
	.wake = edip_i2c_wake,
	.try_other_way = edip_i2c_try_other_way,
};

/* A bit-banged bus states half its period. */
static u32 gpio_bus_hz(struct device *dev)
{
	u32 delay_us = GPIO_DEFAULT_DELAY_US;

	if (!dev || device_property_match_string(dev, "compatible", "i2c-gpio") < 0)
		return 0;
	device_property_read_u32(dev, "i2c-gpio,delay-us", &delay_us);
	return USEC_PER_SEC / 2 / (delay_us ?: GPIO_DEFAULT_DELAY_US);
}

/* Returns the bus's clock, or 0 if firmware does not tell. */
static u32 adapter_hz(struct i2c_adapter *adapter)
{
	struct i2c_adapter *root = adapter;
	u32 hz;

	while ((adapter = i2c_parent_is_i2c_adapter(adapter)))
		root = adapter;
	hz = gpio_bus_hz(root->dev.parent);
	if (hz)
		return hz;
	if (device_property_read_u32(&root->dev, "clock-frequency", &hz) && root->dev.parent)
		device_property_read_u32(root->dev.parent, "clock-frequency", &hz);
	return hz ? hz : i2c_acpi_find_bus_speed(&root->dev);
}

static void rely_on_stretching(struct edip_i2c *port, u32 safe_hz)
{
	struct device *dev = &port->client->dev;

	port->part_len = 1;
	if (!i2c_check_quirks(port->client->adapter, I2C_AQ_NO_CLK_STRETCH)) {
		dev_notice(dev, "above %u Hz the module must stretch the clock, which its datasheet does not promise\n",
			   safe_hz);
		return;
	}
	dev_notice(dev, "the adapter cannot wait for a stretched clock, so reads may fail above %u Hz: lower clock-frequency, or use i2c-gpio\n",
		   safe_hz);
	port->read_pause_us = EDIP_BYTE_PAUSE_US;
}

static int set_pace(struct edip_i2c *port, const struct edip_clocking *limits)
{
	const struct i2c_adapter_quirks *quirks = port->client->adapter->quirks;
	u32 stated_hz = adapter_hz(port->client->adapter);
	u32 hz = stated_hz ?: I2C_MAX_STANDARD_MODE_FREQ;
	struct device *dev = &port->client->dev;

	if (!stated_hz && hz > limits->i2c_paused_hz)
		return dev_err_probe(dev, -EINVAL,
				     "the bus does not state its clock, and the module takes only %u Hz: set clock-frequency\n",
				     limits->i2c_paused_hz);
	if (hz > limits->i2c_paused_hz)
		return dev_err_probe(dev, -EINVAL,
				     "the bus runs at %u Hz and the module takes %u: lower clock-frequency\n",
				     hz, limits->i2c_paused_hz);
	port->bus.byte_ns = NSEC_PER_SEC / hz * BITS_PER_I2C_BYTE;
	port->bus.max_frame = quirks ? quirks->max_write_len : 0;
	port->bus.max_answer = quirks ? quirks->max_read_len : 0;
	port->max_write = port->bus.max_frame ?: EDIP_MAX_FRAME;
	port->max_read = min_not_zero(port->bus.max_answer, (unsigned int)sizeof(port->answer));
	port->part_len = port->max_read;
	port->read_pause_us = limits->ack_pause_us;
	if (hz > USEC_PER_SEC / 2 / limits->read_pause_us)
		rely_on_stretching(port, USEC_PER_SEC / 2 / limits->read_pause_us);
	if (hz <= limits->i2c_hz)
		return 0;

	dev_notice(dev, "at %u Hz each byte needs a pause; a bus at %u Hz is faster\n", hz,
		   limits->i2c_hz);
	port->max_write = 1;
	port->write_pause_us = EDIP_BYTE_PAUSE_US;
	port->read_pause_us = EDIP_BYTE_PAUSE_US;
	port->bus.byte_ns = 2 * port->bus.byte_ns + EDIP_BYTE_PAUSE_US * NSEC_PER_USEC;
	return 0;
}

static int edip_i2c_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	const struct edip_model *model = edip_declared_model(dev, client->name);
	bool turbo = device_property_read_bool(dev, "displayvisions,turbo");
	struct edip_i2c *port;
	int ret;

	if (!model)
		return -ENODEV;
	if (!i2c_check_functionality(client->adapter, I2C_FUNC_I2C))
		return dev_err_probe(dev, -EOPNOTSUPP, "the adapter speaks only SMBus\n");
	port = devm_kzalloc(dev, sizeof(*port), GFP_KERNEL);
	if (!port)
		return -ENOMEM;

	port->client = client;
	port->bus.ops = &edip_i2c_ops;
	port->bus.context = port;
	port->bus.clocked = true;
	port->bus.address = client->addr;
	port->bus.advice = "its I2CMO strap, the pull-ups, and its address straps (open: 0x6f)";
	ret = set_pace(port, &model->clocking[turbo]);
	if (ret)
		return ret;
	return edip_probe(dev, &port->bus, model, client->irq);
}

static void edip_i2c_shutdown(struct i2c_client *client)
{
	edip_shutdown(&client->dev);
}

static const struct of_device_id edip_i2c_of_ids[] = EDIP_OF_IDS({ });
MODULE_DEVICE_TABLE(of, edip_i2c_of_ids);

static const struct i2c_device_id edip_i2c_ids[] = {
	{ .name = "ediptft32" }, { .name = "ediptft43" }, { .name = "ediptft57" },
	{ .name = "ediptft70" }, { .name = "elabel20" }, { }
};
MODULE_DEVICE_TABLE(i2c, edip_i2c_ids);

static struct i2c_driver edip_i2c_driver = {
	.driver = {
		.name = "edip",
		.of_match_table = edip_i2c_of_ids,
		.pm = pm_ptr(&edip_pm_ops),
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = edip_i2c_ids,
	.edip_i2c_probe_member = edip_i2c_probe,
	.shutdown = edip_i2c_shutdown,
};
module_i2c_driver(edip_i2c_driver);

MODULE_DESCRIPTION("eDIP displays on I2C");
MODULE_LICENSE("GPL");
