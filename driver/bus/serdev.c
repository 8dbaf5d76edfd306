// SPDX-License-Identifier: GPL-2.0
/* A module, or an RS-485 line of them, on a UART that firmware describes. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/serdev.h>

#include "uart.h"

#include "../compat.h"

#define RS485_DEFAULT_BAUD	115200

struct edip_serdev {
	struct edip_uart uart;
	struct serdev_device *serdev;
};

static int edip_serdev_write(struct edip_uart *uart, const u8 *buf, size_t len)
{
	struct edip_serdev *port = container_of(uart, struct edip_serdev, uart);
	ssize_t ret = serdev_device_write(port->serdev, buf, len, uart->write_timeout);

	return ret == len ? 0 : ret < 0 ? ret : -ETIMEDOUT;
}

static edip_serdev_count_t edip_serdev_receive(struct serdev_device *serdev, const u8 *data,
					       size_t len)
{
	struct edip_bus *bus = serdev_device_get_drvdata(serdev);

	edip_uart_receive(bus->context, data, len);
	return len;
}

static const struct serdev_device_ops edip_serdev_ops = {
	.receive_buf = edip_serdev_receive,
	.write_wakeup = serdev_device_write_wakeup,
};

static int edip_serdev_probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	const struct edip_model *model = edip_declared_model(dev, NULL);
	u32 baud = model ? model->default_baud : RS485_DEFAULT_BAUD;
	struct edip_serdev *port;
	int ret;

	port = devm_kzalloc(dev, sizeof(*port), GFP_KERNEL);
	if (!port)
		return -ENOMEM;
	device_property_read_u32(dev, "current-speed", &baud);
	if (baud < EDIP_MIN_BAUD)
		return dev_err_probe(dev, -EINVAL, "current-speed is below %u baud\n",
				     EDIP_MIN_BAUD);
	port->serdev = serdev;
	port->uart.write = edip_serdev_write;
	edip_uart_init(&port->uart);
	edip_uart_note_baud(&port->uart, baud);
	if (model && edip_uart_check_baud(dev, &port->uart, model))
		return -EINVAL;

	serdev_device_set_drvdata(serdev, &port->uart.bus);
	serdev_device_set_client_ops(serdev, &edip_serdev_ops);
	ret = devm_serdev_device_open(dev, serdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot open the UART\n");
	serdev_device_set_flow_control(serdev, false);
	serdev_device_set_parity(serdev, SERDEV_PARITY_NONE);
	/* A tty-backed port returns the rate that was asked for, whatever it has set. */
	serdev_device_set_baudrate(serdev, baud);

	if (!model)
		return devm_edip_add_rs485_modules(dev, &port->uart);
	return edip_probe(dev, &port->uart.bus, model, edip_uart_irq(dev));
}

static void __maybe_unused edip_serdev_shutdown(struct serdev_device *serdev)
{
	edip_shutdown(&serdev->dev);
}

static const struct of_device_id edip_serdev_of_ids[] =
	EDIP_OF_IDS({ .compatible = "displayvisions,edip-rs485" }, { });
MODULE_DEVICE_TABLE(of, edip_serdev_of_ids);

static struct serdev_device_driver edip_serdev_driver = {
	.driver = {
		.name = "edip",
		.of_match_table = edip_serdev_of_ids,
		.pm = pm_ptr(&edip_pm_ops),
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.probe = edip_serdev_probe,
	EDIP_SERDEV_SHUTDOWN(edip_serdev_shutdown),
};
module_serdev_device_driver(edip_serdev_driver);

MODULE_DESCRIPTION("eDIP displays on a UART or an RS-485 line");
MODULE_LICENSE("GPL");
