// SPDX-License-Identifier: GPL-2.0
/*
 * The receiving side of a serial port, and the driver for modules that have no
 * bus device of their own: those on an RS-485 line or behind a tty.
 */
#include <linux/acpi.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "uart.h"

#define BITS_PER_CHARACTER 10

static int edip_uart_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	struct edip_uart *uart = bus->context;

	return READ_ONCE(uart->gone) ? -ENODEV : uart->write(uart, buf, len);
}

static int edip_uart_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	struct edip_uart *uart = bus->context;

	if (timeout_us)
		wait_event_timeout(uart->wait, kfifo_len(&uart->received) >= len,
				   usecs_to_jiffies(timeout_us) + 1);
	return kfifo_out(&uart->received, buf, len);
}

static void edip_uart_wake(struct edip_bus *bus)
{
	static const u8 zero;

	edip_uart_write(bus, &zero, 1, 0);
}

static const struct edip_bus_ops edip_uart_ops = {
	.write = edip_uart_write,
	.read = edip_uart_read,
	.wake = edip_uart_wake,
};

/**
 * edip_uart_init - prepare a zeroed port to receive
 * @uart: the port, whose write the caller sets
 */
void edip_uart_init(struct edip_uart *uart)
{
	init_waitqueue_head(&uart->wait);
	INIT_KFIFO(uart->received);
	uart->bus.ops = &edip_uart_ops;
	uart->bus.context = uart;
	uart->bus.advice = uart->advice;
}
EXPORT_SYMBOL_GPL(edip_uart_init);

/**
 * edip_uart_note_baud - record the port's rate, before a module is probed
 * @uart: the port
 * @baud: the rate, not 0
 */
void edip_uart_note_baud(struct edip_uart *uart, u32 baud)
{
	uart->baud = baud;
	uart->write_timeout = HZ + HZ * EDIP_MAX_FRAME * BITS_PER_CHARACTER / baud;
	uart->bus.byte_ns = NSEC_PER_SEC / baud * BITS_PER_CHARACTER;
	snprintf(uart->advice, sizeof(uart->advice),
		 "RxD and TxD, its baud and address straps, and that this UART can run at %u baud",
		 baud);
}
EXPORT_SYMBOL_GPL(edip_uart_note_baud);

/**
 * edip_uart_receive - take bytes from the port; what does not fit is dropped
 * @uart: the port
 * @data: the bytes
 * @len: their number
 */
void edip_uart_receive(struct edip_uart *uart, const u8 *data, size_t len)
{
	kfifo_in(&uart->received, data, len);
	wake_up(&uart->wait);
}
EXPORT_SYMBOL_GPL(edip_uart_receive);

/**
 * edip_uart_check_baud - can the model be strapped to the port's rate?
 * @dev: for the message
 * @uart: the port
 * @model: the model
 *
 * Return: 0 or -EINVAL.
 */
int edip_uart_check_baud(struct device *dev, const struct edip_uart *uart,
			 const struct edip_model *model)
{
	for (u32 baud = model->min_baud; baud <= model->max_baud;
	     baud = baud == 38400 ? 57600 : 2 * baud)
		if (baud == uart->baud)
			return 0;
	return dev_err_probe(dev, -EINVAL, "the %s has no strap for %u baud: check current-speed\n",
			     model->name, uart->baud);
}
EXPORT_SYMBOL_GPL(edip_uart_check_baud);

/**
 * edip_uart_irq - find the SBUF interrupt, as the SPI and I2C cores would
 * @dev: the module's device
 *
 * Return: the interrupt, or an error.
 */
int edip_uart_irq(struct device *dev)
{
	struct acpi_device *adev = ACPI_COMPANION(dev);
	int irq = fwnode_irq_get(dev_fwnode(dev), 0);

	return irq <= 0 && adev ? acpi_dev_gpio_irq_get(adev, 0) : irq;
}
EXPORT_SYMBOL_GPL(edip_uart_irq);

static int edip_uart_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip_bus *bus = dev_get_platdata(dev);
	const struct edip_model *model = edip_declared_model(dev, NULL);

	if (!bus)
		return -ENODEV;
	if (bus->line && !model)
		return dev_err_probe(dev, -EINVAL, "'compatible' names no eDIP model\n");
	if (model && edip_uart_check_baud(dev, bus->context, model))
		return -EINVAL;
	return edip_probe(dev, bus, model, edip_uart_irq(dev));
}

static void edip_uart_shutdown(struct platform_device *pdev)
{
	edip_shutdown(&pdev->dev);
}

static struct platform_driver edip_uart_driver = {
	.driver = {
		.name = EDIP_UART_MODULE,
		.pm = pm_ptr(&edip_pm_ops),
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.probe = edip_uart_probe,
	.shutdown = edip_uart_shutdown,
};
module_platform_driver(edip_uart_driver);

MODULE_DESCRIPTION("Serial port support for eDIP displays");
MODULE_LICENSE("GPL");
