/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver's link and planner, wired to the simulator in one process. Time
 * is virtual: it passes as bytes cross the wire and as the link sleeps.
 */
#ifndef HOST_RIG_H
#define HOST_RIG_H

#include "../../driver/core/link.h"
#include "../../driver/display/proof.h"
#include "../../userspace-tools/edip-sim/line.h"

#define RIG_BAUD 230400

struct rig {
	struct sim_line *line;
	struct sim_module *module;
	struct edip_bus bus;
	struct edip_link link;
	const struct edip_model *model;
	struct edip_planner *planner;
	struct edip_plan_options options;
	struct edip_slice slice;
	struct queue records;	/* type, length and data of each */
	int64_t plan_ns;	/* processor time */
	/* After this many more bytes the module resets, or is unplugged for 3 s. */
	int outage_in;
	bool outage_resets;
	ktime_t unplugged_until;
	bool owns_line;
};

/* The spec is the simulator's. The module is connected and ready for drawing. */
struct rig *rig_open(const char *spec, enum sim_bus bus);
struct rig *rig_attach(struct sim_line *line, int index, struct edip_line *shared);
int rig_connect(struct rig *rig);
void rig_close(struct rig *rig);

int rig_transfer(struct rig *rig, const void *commands, size_t len, unsigned int flags);
int rig_prove(struct rig *rig);
void rig_allow(struct rig *rig, u32 can);
void rig_update(struct rig *rig, const u16 *frame);
bool rig_step(struct rig *rig);
void rig_show(struct rig *rig, const u16 *frame);
size_t rig_pixels(const struct rig *rig);
size_t rig_wrong_pixels(struct rig *rig, const u16 *frame);

#endif
