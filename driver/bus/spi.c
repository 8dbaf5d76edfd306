// SPDX-License-Identifier: GPL-2.0
/*
 * A module on SPI. Above 200 kHz it needs 100 us between bytes, which is slower
 * than 200 kHz without pauses. So the clock is capped there, unless the controller
 * cannot run so slowly.
 */
#include <linux/bitrev.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "../link/bus.h"

#include "../compat.h"

#define DUMMY_BYTE	0xff
#define BATCH		16

struct edip_spi {
	struct edip_bus bus;
	struct spi_device *spi;
	u32 hz;
	u16 pause_us;
	bool reverse, pauses_after_each_byte;
	struct spi_transfer transfers[BATCH];
	u8 *tx, *rx;
};

static u8 in_wire_order(const struct edip_spi *port, u8 byte)
{
	return port->reverse ? bitrev8(byte) : byte;
}

/* Every transfer ends with the pause that a byte read after it needs. */
static struct spi_transfer paused_transfer(const struct edip_spi *port, const u8 *tx, u8 *rx,
					   size_t len)
{
	return (struct spi_transfer){
		.tx_buf = tx, .rx_buf = rx, .len = len, .speed_hz = port->hz,
		.delay = { .value = port->pause_us, .unit = SPI_DELAY_UNIT_USECS },
	};
}

/* Sends port->tx, and fills port->rx. Few controllers can pause inside a transfer. */
static int exchange_bytes(struct edip_spi *port, size_t len)
{
	for (size_t i = 0; i < len; i++)
		port->transfers[i] = paused_transfer(port, port->tx + i, port->rx + i, 1);
	return spi_sync_transfer(port->spi, port->transfers, len);
}

static int send_at_once(struct edip_spi *port, size_t len)
{
	port->transfers[0] = paused_transfer(port, port->tx, NULL, len);
	return spi_sync_transfer(port->spi, port->transfers, 1);
}

static size_t batch_len(const struct edip_spi *port)
{
	return min_t(size_t, BATCH, spi_max_message_size(port->spi));
}

static int edip_spi_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	struct edip_spi *port = bus->context;
	bool singly = port->pauses_after_each_byte;
	size_t most = singly ? batch_len(port) : spi_max_transfer_size(port->spi);
	int ret = 0;

	/* The module ignores chip select, so a frame may go in parts. */
	for (size_t at = 0, part; at < len && !ret; at += part) {
		part = min(len - at, most);
		for (size_t i = 0; i < part; i++)
			port->tx[i] = in_wire_order(port, buf[at + i]);
		ret = singly ? exchange_bytes(port, part) : send_at_once(port, part);
	}
	return ret;
}

static int edip_spi_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	struct edip_spi *port = bus->context;

	memset(port->tx, DUMMY_BYTE, BATCH);
	for (size_t at = 0, part; at < len; at += part) {
		int ret;

		part = min(len - at, batch_len(port));
		ret = exchange_bytes(port, part);
		if (ret)
			return ret;
		for (size_t i = 0; i < part; i++)
			buf[at + i] = in_wire_order(port, port->rx[i]);
	}
	return len;
}

/* Any transfer pulls SS low. */
static void edip_spi_wake(struct edip_bus *bus)
{
	u8 ignored;

	edip_spi_read(bus, &ignored, 1, 0);
}

static const struct edip_bus_ops edip_spi_ops = {
	.write = edip_spi_write,
	.read = edip_spi_read,
	.wake = edip_spi_wake,
};

/*
 * The SPI core drops a device-tree node with spi-lsb-first if the controller
 * cannot do that, so such boards need a property of our own.
 */
static int set_bit_order(struct edip_spi *port)
{
	struct spi_device *spi = port->spi;
	bool lsb_first = spi->mode & SPI_LSB_FIRST ||
			 device_property_read_bool(&spi->dev, "spi-lsb-first") ||
			 device_property_read_bool(&spi->dev, "displayvisions,lsb-first");

	port->reverse = lsb_first && !(spi->controller->mode_bits & SPI_LSB_FIRST);
	if (lsb_first && !port->reverse)
		spi->mode |= SPI_LSB_FIRST;
	spi->bits_per_word = 8;
	return spi_setup(spi);
}

static int set_pace(struct edip_spi *port, const struct edip_clocking *limits)
{
	struct spi_device *spi = port->spi;
	u32 slowest_hz = spi->controller->min_speed_hz;

	port->pauses_after_each_byte = slowest_hz > limits->spi_hz;
	if (port->pauses_after_each_byte) {
		port->hz = min_not_zero(spi->max_speed_hz, limits->spi_paused_hz);
		port->pause_us = EDIP_BYTE_PAUSE_US;
		port->bus.byte_ns = EDIP_BYTE_PAUSE_US * NSEC_PER_USEC;
	} else {
		port->hz = min_not_zero(spi->max_speed_hz, limits->spi_hz);
		port->pause_us = limits->ack_pause_us;
	}
	port->bus.byte_ns += NSEC_PER_SEC / port->hz * BITS_PER_BYTE;

	if (slowest_hz > limits->spi_paused_hz)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "the SPI controller's slowest clock is %u Hz, and the module takes only %u\n",
				     slowest_hz, limits->spi_paused_hz);
	if (slowest_hz > port->hz)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "raise spi-max-frequency to %u Hz, the SPI controller's slowest clock\n",
				     slowest_hz);
	return 0;
}

static int edip_spi_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	const struct edip_model *model = edip_declared_model(dev, spi->modalias);
	bool turbo = device_property_read_bool(dev, "displayvisions,turbo");
	struct edip_spi *port;
	int ret;

	if (!model)
		return -ENODEV;
	port = devm_kzalloc(dev, sizeof(*port), GFP_KERNEL);
	if (!port)
		return -ENOMEM;
	port->tx = devm_kmalloc(dev, EDIP_MAX_FRAME, GFP_KERNEL);
	port->rx = devm_kmalloc(dev, BATCH, GFP_KERNEL);
	if (!port->tx || !port->rx)
		return -ENOMEM;

	port->spi = spi;
	port->bus = (struct edip_bus){
		.ops = &edip_spi_ops,
		.context = port,
		.clocked = true,
		.address = spi_get_chipselect(spi, 0),
		.advice =
			"its SPIMODE strap, that CPOL, CPHA and DORD match (open: mode 3, LSB first), and try SS tied low",
	};
	ret = set_pace(port, &model->clocking[turbo]);
	if (ret)
		return ret;
	ret = set_bit_order(port);
	if (ret)
		return dev_err_probe(dev, ret, "the SPI controller refuses this mode\n");
	return edip_probe(dev, &port->bus, model, spi->irq);
}

static void edip_spi_shutdown(struct spi_device *spi)
{
	edip_shutdown(&spi->dev);
}

static const struct of_device_id edip_spi_of_ids[] = EDIP_OF_IDS({ });
MODULE_DEVICE_TABLE(of, edip_spi_of_ids);

static const struct spi_device_id edip_spi_ids[] = {
	{ .name = "ediptft32" }, { .name = "ediptft43" }, { .name = "ediptft57" },
	{ .name = "ediptft70" }, { .name = "elabel20" }, { }
};
MODULE_DEVICE_TABLE(spi, edip_spi_ids);

static struct spi_driver edip_spi_driver = {
	.driver = {
		.name = "edip",
		.of_match_table = edip_spi_of_ids,
		.pm = pm_ptr(&edip_pm_ops),
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = edip_spi_ids,
	.probe = edip_spi_probe,
	.shutdown = edip_spi_shutdown,
};
module_spi_driver(edip_spi_driver);

MODULE_DESCRIPTION("eDIP displays on SPI");
MODULE_LICENSE("GPL");
