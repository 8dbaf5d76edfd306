/* SPDX-License-Identifier: GPL-2.0 */
/* Uses all of a panel's devices at once. */
#ifndef GUEST_LOAD_H
#define GUEST_LOAD_H

#include "card.h"

struct files {
	struct card card;
	struct buffer buffer;
	int fb, touch, line, adc, control;
	uint16_t *map;
};

struct files open_everything(void);
/* Any of the uses may fail; none may harm the kernel. Returns how many did. */
int use_everything(const struct files *f, int round);
void close_everything(const struct files *f);

/* A child process uses everything until it is stopped. */
pid_t start_load(const struct files *f);
void stop_load(pid_t load);

/* The action is "bind" or "unbind". Returns 0 or -errno. */
int bind_driver(const char *action);

#endif
