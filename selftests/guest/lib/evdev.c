// SPDX-License-Identifier: GPL-2.0
#include <poll.h>

#include "evdev.h"

int evdev_open(const char *child)
{
	char pattern[64];

	snprintf(pattern, sizeof(pattern), "edip-%s.*/input/*/event*", child);
	return open_node(pattern, "/dev/input", O_RDWR);
}

bool evdev_next(int fd, struct report *report, int timeout_ms)
{
	struct input_event e;

	while (poll(&(struct pollfd){ fd, POLLIN }, 1, timeout_ms) == 1) {
		CHECK_EQ(read(fd, &e, sizeof(e)), sizeof(e));
		if (e.type == EV_SYN) {
			CHECK_EQ(e.code, SYN_REPORT);
			report->ms = 1e3 * e.input_event_sec + e.input_event_usec / 1e3;
			return true;
		}
		if (e.type == EV_ABS && e.code == ABS_MT_TRACKING_ID) {
			report->in_slot = e.value >= 0;
		} else if (e.type == EV_ABS && e.code > ABS_MT_SLOT) {
			*(e.code == ABS_MT_POSITION_X ? &report->slot_x : &report->slot_y) =
				e.value;
		} else if (e.type == EV_ABS) {
			*(e.code == ABS_X ? &report->x : &report->y) = e.value;
		} else if (e.type == EV_MSC) {
			report->scan = e.value;
		} else if (e.code == BTN_TOUCH) {
			report->touching = e.value;
		} else {
			report->key = e.code;
			report->pressed = e.value;
		}
	}
	return false;
}
