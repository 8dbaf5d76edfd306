/* SPDX-License-Identifier: GPL-2.0 */
#ifndef GUEST_EVDEV_H
#define GUEST_EVDEV_H

#include <linux/input.h>

#include "panel.h"

/* The state after the events up to a SYN_REPORT. */
struct report {
	int x, y, touching;
	int slot_x, slot_y, in_slot;
	double ms;
	int scan, key, pressed;
};

/* The child is "touch", "keypad" or "buzzer". */
int evdev_open(const char *child);
/* Returns false if nothing arrives in time. */
bool evdev_next(int fd, struct report *report, int timeout_ms);

#endif
