/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver, bound to a simulated module in one process: its thread, queue and worker, its
 * ports and its backlight. They run whenever the caller waits; see kernel/tasks.h.
 */
#ifndef HOST_RIG_H
#define HOST_RIG_H

#include "../../driver/core/core.h"
#include "../../driver/display/display.h"
#include "wire.h"

struct rig {
	struct wire wire;
	struct sim_module *module;
	const struct edip_model *model;
	struct device dev;
	char properties[256];
	struct edip_core *core;
	struct edip_display *display;
	struct gpio_chip *gpio;		/* NULL if the model has no ports */
	struct edip_listener listener;
	struct queue records;		/* type, length and data of each */
	struct edip_slice slice;	/* the last that has arrived */
	u32 slices, shown;		/* how many have, and the last commit that has */
	/* A repair would hide the very mistakes that most tests look for, so it is off at first. */
	bool repairs;
	bool owns_line;
};

/* These return once the driver is idle. The properties are as in kernel/devices.h. */
struct rig *rig_open(const char *spec, enum sim_bus bus);
struct rig *rig_open_with(const char *spec, enum sim_bus bus, const char *properties);
struct rig *rig_attach(struct sim_line *line, int index, struct edip_line *shared,
		       const char *properties);
void rig_close(struct rig *rig);
/* The two halves of rig_attach(), for a module that may not be found */
struct rig *rig_probe(struct sim_line *line, int index, struct edip_line *shared,
		      const char *properties);
void rig_wait_for_module(struct rig *rig);

/* The module parameters outlast a rig. */
void rig_set_preview(bool on);
int rig_set_parameter(const char *name, const char *value);

/* Runs commands as a program's. */
int rig_transfer(struct rig *rig, const void *commands, size_t len, unsigned int flags);
/* Programs the module with a .DF file, and installs its copy. Returns whether it is used. */
bool rig_use_dictionary(struct rig *rig, const void *file, size_t len);

/* Commits a frame, as clients see it, and returns at once. */
void rig_update(struct rig *rig, const u16 *frame);
/* Waits for the next slice. Returns false if there is none, because the picture has been sent. */
bool rig_step(struct rig *rig);
void rig_show(struct rig *rig, const u16 *frame);
/* Waits until the driver has noticed whatever has happened, and has nothing left to do. */
void rig_settle(struct rig *rig);
/* The second returns once the driver has found the module again, and is idle. */
void rig_unplug(struct rig *rig, int wait_ms);
void rig_plug_in(struct rig *rig);
/* Waits until the module has drawn all that it has been sent. */
void rig_drain(struct rig *rig);

size_t rig_pixels(const struct rig *rig);
size_t rig_wrong_pixels(struct rig *rig, const u16 *frame);

#endif
