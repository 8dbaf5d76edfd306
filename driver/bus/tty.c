// SPDX-License-Identifier: GPL-2.0
/*
 * A line discipline, for USB adapters and other ttys that serdev cannot reach.
 * User space sets the baud rate and the discipline, then calls EDIP_IOC_ATTACH.
 */
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

#include "../../uapi/edip.h"
#include "flags.h"
#include "uart.h"

#include "../compat.h"

static int ldisc = EDIP_LDISC;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline (default: 29)");

/**
 * struct edip_tty - a tty with this discipline
 * @uart: the port
 * @tty: the tty
 * @lock: protects @module
 * @module: the attached module, or NULL
 */
struct edip_tty {
	struct edip_uart uart;
	struct tty_struct *tty;
	struct mutex lock;	/* see above */
	struct platform_device *module;
};

static int edip_tty_write(struct edip_uart *uart, const u8 *buf, size_t len)
{
	struct tty_struct *tty = container_of(uart, struct edip_tty, uart)->tty;

	while (len) {
		ssize_t ret;

		set_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
		if (!wait_event_timeout(uart->wait, tty_write_room(tty), uart->write_timeout))
			return -ETIMEDOUT;
		ret = tty->ops->write(tty, buf, len);
		if (ret <= 0)
			return ret < 0 ? ret : -EIO;
		buf += ret;
		len -= ret;
	}
	return 0;
}

static void edip_tty_write_wakeup(struct tty_struct *tty)
{
	struct edip_tty *port = tty->disc_data;

	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	wake_up(&port->uart.wait);
}

static void edip_tty_receive(struct tty_struct *tty, const u8 *data, const edip_tty_flag_t *flags,
			     edip_tty_count_t len)
{
	struct edip_tty *port = tty->disc_data;

	if (!flags) {
		edip_uart_receive(&port->uart, data, len);
		return;
	}
	for (size_t at = 0; at < len; at++) {
		u8 byte = edip_flagged_byte(data, (const u8 *)flags, len, at);

		edip_uart_receive(&port->uart, &byte, 1);
	}
}

static void detach(struct edip_tty *port)
{
	platform_device_unregister(port->module);
	port->module = NULL;
}

static int attach(struct edip_tty *port, const struct edip_attach *request)
{
	struct platform_device_info info = {
		.parent = port->tty->dev ? port->tty->dev->parent : NULL,
		.name = EDIP_UART_MODULE,
		.id = PLATFORM_DEVID_AUTO,
		.data = &port->uart.bus,
		.size_data = sizeof(port->uart.bus),
	};
	struct platform_device *module;

	if (request->rotation % 90 || request->rotation > 270 ||
	    request->flags & ~(EDIP_ATTACH_NATIVE | EDIP_ATTACH_TOUCH) ||
	    memchr_inv(request->reserved, 0, sizeof(request->reserved)) ||
	    tty_get_baud_rate(port->tty) < EDIP_MIN_BAUD)
		return -EINVAL;
	if (port->module)
		return -EBUSY;
	port->uart.bus.rotation = request->rotation;
	port->uart.bus.native = request->flags & EDIP_ATTACH_NATIVE;
	port->uart.bus.touch = request->flags & EDIP_ATTACH_TOUCH;
	edip_uart_note_baud(&port->uart, tty_get_baud_rate(port->tty));

	module = platform_device_register_full(&info);
	if (IS_ERR(module))
		return PTR_ERR(module);
	port->module = module;

	/* Probing is asynchronous. This waits for it, or does it first. */
	if (device_attach(&module->dev) > 0)
		return 0;
	detach(port);
	return -ENXIO;
}

static int edip_tty_ioctl(struct tty_struct *tty, unsigned int command, unsigned long argument)
{
	struct edip_tty *port = tty->disc_data;
	struct edip_attach request;
	int ret = 0;

	if (command != EDIP_IOC_ATTACH && command != EDIP_IOC_DETACH)
		return tty_mode_ioctl(tty, command, argument);
	if (command == EDIP_IOC_ATTACH &&
	    copy_from_user(&request, (void __user *)argument, sizeof(request)))
		return -EFAULT;

	mutex_lock(&port->lock);
	if (command == EDIP_IOC_ATTACH)
		ret = attach(port, &request);
	else
		detach(port);
	mutex_unlock(&port->lock);
	return ret;
}

static int edip_tty_open(struct tty_struct *tty)
{
	struct edip_tty *port;

	/* A module is an input device. Programs may drop their privilege after this. */
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;
	port = kzalloc_obj(*port);
	if (!port)
		return -ENOMEM;
	port->tty = tty;
	port->uart.write = edip_tty_write;
	mutex_init(&port->lock);
	edip_uart_init(&port->uart);
	tty->disc_data = port;
	tty->receive_room = kfifo_size(&port->uart.received);
	tty_driver_flush_buffer(tty);
	return 0;
}

/* Nothing is received from here on, so there is no point in sending. */
static void edip_tty_close(struct tty_struct *tty)
{
	struct edip_tty *port = tty->disc_data;

	WRITE_ONCE(port->uart.gone, true);
	detach(port);
	tty->disc_data = NULL;
	kfree(port);
}

static struct tty_ldisc_ops edip_ldisc = {
	.owner = THIS_MODULE,
	.name = "edip",
	.open = edip_tty_open,
	.close = edip_tty_close,
	.ioctl = edip_tty_ioctl,
	.compat_ioctl = edip_tty_ioctl,
	.receive_buf = edip_tty_receive,
	.write_wakeup = edip_tty_write_wakeup,
};

static int __init edip_tty_init(void)
{
	int ret;

	edip_ldisc.num = ldisc;
	ret = ldisc > N_TTY ? tty_register_ldisc(&edip_ldisc) : -EINVAL;
	if (ret)
		pr_err("edip: cannot be line discipline %d\n", ldisc);
	return ret;
}
module_init(edip_tty_init);

static void __exit edip_tty_exit(void)
{
	tty_unregister_ldisc(&edip_ldisc);
}
module_exit(edip_tty_exit);

MODULE_ALIAS_LDISC(EDIP_LDISC);
MODULE_DESCRIPTION("Line discipline for eDIP displays");
MODULE_LICENSE("GPL");
