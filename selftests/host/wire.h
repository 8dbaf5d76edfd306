/* SPDX-License-Identifier: GPL-2.0 */
/* A bus whose other end is the simulator, in the same process. Each byte takes virtual time. */
#ifndef HOST_WIRE_H
#define HOST_WIRE_H

#include "../../driver/link/link.h"
#include "../../userspace-tools/edip-sim/line.h"
#include "kernel/tasks.h"

#define WIRE_BAUD 230400

struct wire {
	struct edip_bus bus;
	struct sim_line *line;
	struct sim_module *module;
	const struct edip_model *model;
	/* Bytes that have come back while we sent them, and so take no time to read */
	size_t echoed;
	/* After this many more bytes the module resets, or is unplugged for 3 s. */
	int outage_in;
	bool outage_resets;
	ktime_t unplugged_until;
	/* The outputs whose load makes the supply dip as it starts, and how often it will */
	int heavy_outputs, dips_left;
};

/* Of the UARTs that are attached from now on; WIRE_BAUD at first */
extern int wire_baud;
/* If set, this is called when a module has had each packet. Closing a rig clears it. */
extern void (*wire_watch)(struct sim_module *module);

/* The spec is the simulator's, which is strict and draws at once unless that says otherwise. */
bool wire_add_module(struct sim_line *line, const char *spec);
/* The text is that of the simulator's macro files. */
bool wire_load_macros(struct sim_module *module, const char *text);
/* Modules at the addresses 1, 2 and 7, for an RS-485 line. */
bool wire_add_three_modules(struct sim_line *line, struct edip_line *shared);
void wire_attach(struct wire *wire, struct sim_line *line, int index, struct edip_line *shared);
/* Brings the simulator up to the present. */
void wire_catch_up(struct wire *wire);

#endif
