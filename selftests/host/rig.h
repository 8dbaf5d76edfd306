/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver's link and planner, wired to the simulator in one process. Time
 * is virtual: it passes as bytes cross the wire and as the link sleeps.
 */
#ifndef HOST_RIG_H
#define HOST_RIG_H

#include "../../driver/link/link.h"
#include "../../driver/planner/dictionary/dictionary.h"
#include "../../driver/planner/pace.h"
#include "../../driver/trials/trials.h"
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
	struct edip_trials trials;
	struct edip_pace pace;
	struct edip_flash flash;
	struct edip_dictionary *dictionary;
	int rotation;
	struct queue records;	/* type, length and data of each */
	/*
	 * Optional. The first counts instructions, each of which then takes a nanosecond. The
	 * second hands over what the client had drawn by then; the third sees time pass.
	 */
	int64_t (*instructions)(bool counting);
	void (*take_frame)(struct rig *rig, ktime_t at);
	void (*on_tick)(struct rig *rig);
	int64_t plan_ns;
	ktime_t planned_until, sent_from;
	bool may_plan_ahead;
	/* After this many more bytes the module resets, or is unplugged for 3 s. */
	int outage_in;
	bool outage_resets;
	ktime_t unplugged_until;
	bool owns_line;
};

/*
 * The spec is the simulator's, which is strict and draws at once unless that says
 * otherwise. The module is connected and ready for drawing.
 */
bool rig_add_module(struct sim_line *line, const char *spec);
struct rig *rig_open(const char *spec, enum sim_bus bus);
struct rig *rig_attach(struct sim_line *line, int index, struct edip_line *shared);
int rig_connect(struct rig *rig);
void rig_close(struct rig *rig);

int rig_transfer(struct rig *rig, const void *commands, size_t len, unsigned int flags);
void rig_rotate(struct rig *rig, int rotation);
/* Runs the trials and draws by their findings, with or without the speeds. Returns EDIP_CAN_*. */
u32 rig_try(struct rig *rig, bool timed);
/* Programs the module with a .DF file, and draws from it. Returns the result of its check. */
int rig_use_dictionary(struct rig *rig, const void *file, size_t len);
void rig_refresh(struct rig *rig);
/* Lets time pass until the module has drawn all that it has been sent. */
void rig_drain(struct rig *rig);
void rig_allow(struct rig *rig, u32 can);
void rig_update(struct rig *rig, const u16 *frame);
bool rig_step(struct rig *rig);
void rig_show(struct rig *rig, const u16 *frame);
size_t rig_pixels(const struct rig *rig);
size_t rig_wrong_pixels(struct rig *rig, const u16 *frame);

#endif
