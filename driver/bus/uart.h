/* SPDX-License-Identifier: GPL-2.0 */
/* What serdev and the line discipline have in common. */
#ifndef EDIP_UART_H
#define EDIP_UART_H

#include <linux/kfifo.h>
#include <linux/wait.h>

#include "../link/bus.h"

/**
 * struct edip_uart - a serial port
 * @bus: for a module that is alone on it; a template for the others
 * @write: queues all the bytes, and returns 0 or an error
 * @baud: the rate
 * @write_timeout: the jiffies that a write may wait for room
 * @gone: the port has been hung up
 * @wait: woken when @received grows
 * @received: filled by the port alone, and emptied by whoever has the line
 * @advice: the text of &edip_bus.advice
 */
struct edip_uart {
	struct edip_bus bus;
	int (*write)(struct edip_uart *uart, const u8 *buf, size_t len);
	u32 baud;
	long write_timeout;
	bool gone;
	wait_queue_head_t wait;
	DECLARE_KFIFO(received, u8, 1024);
	char advice[96];
};

void edip_uart_init(struct edip_uart *uart);
void edip_uart_note_baud(struct edip_uart *uart, u32 baud);
void edip_uart_receive(struct edip_uart *uart, const u8 *data, size_t len);
int edip_uart_check_baud(struct device *dev, const struct edip_uart *uart,
			 const struct edip_model *model);
int edip_uart_irq(struct device *dev);

/* A platform device of this name, with a struct edip_bus as its data, is a module. */
#define EDIP_UART_MODULE "edip-uart"
#define EDIP_MIN_BAUD 1200

int devm_edip_add_rs485_modules(struct device *dev, struct edip_uart *uart);

#endif
