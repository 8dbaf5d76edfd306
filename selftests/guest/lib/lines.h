/* SPDX-License-Identifier: GPL-2.0 */
/* The panel's GPIO lines, through the character device. */
#ifndef GUEST_LINES_H
#define GUEST_LINES_H

#include <linux/gpio.h>

#include "panel.h"

#define LINE_OUT(pin)	((pin) - 1)
#define LINE_IN(pin)	((pin) + 7)
#define LINE_EXT(port)	((port) + 16)
#define BOTH_EDGES	(GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING | \
			 GPIO_V2_LINE_FLAG_EDGE_FALLING)

int chip_open(void);
/* Requests "count" lines from "first" on. Returns a descriptor or -errno. */
int lines_request(int first, int count, uint64_t flags);
/* One input, with both edges */
int lines_request_debounced(int line, uint32_t period_us);
int lines_set(int fd, uint64_t mask, uint64_t bits);
int lines_get(int fd, uint64_t mask);
/* Returns 2 * line + level for the next edge, or -1 if none comes in time. */
int lines_next_edge(int fd, int timeout_ms);

#endif
