/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The planner: pixels in, commands out. It keeps a shadow of the panel, and
 * hands out slices of the cheapest commands that it can find to close the gap
 * to the target. Plain C over buffers: no locks, allocation or I/O.
 */
#ifndef EDIP_PLAN_H
#define EDIP_PLAN_H

#include "../commands/limits.h"
#include "../commands/turn.h"
#include "../trials/findings.h"

/* Six full packets, less an echo. Nothing else can use the link until a slice has gone. */
#define EDIP_SLICE_BYTES	1521
#define EDIP_SLICE_OPS		128
/* Others get the processor after this much of &edip_plan_stats.work. */
#define EDIP_YIELD_WORK		100000
/* No frame takes more of it, whatever the picture and the dictionary. */
#define EDIP_MOST_WORK_A_PIXEL	400

/**
 * struct edip_slice - some whole commands
 * @len: bytes in @buf
 * @count: entries in @ops
 * @once: must go with EDIP_XFER_ONCE, because losing them would mean a long
 *	repaint
 * @wait: must go with EDIP_XFER_SYNC, which proves that the module is between commands
 * @pixels: those that it draws, by &enum edip_work
 * @joined: the offsets in @buf before which no packet should end
 * @ops: where each drawing command ends, and what it draws over
 * @buf: the commands
 */
struct edip_slice {
	size_t len;
	unsigned int count;
	bool once, wait;
	u32 pixels[EDIP_WORKS];
	DECLARE_BITMAP(joined, EDIP_SLICE_BYTES + 1);
	struct {
		u16 end;
		struct edip_rect rect;
	} ops[EDIP_SLICE_OPS];
	u8 buf[EDIP_SLICE_BYTES];
};

/**
 * struct edip_plan_options - may change between slices
 * @found: what the module can do
 * @limits: what an image may be
 * @dictionary: what its flash holds, or NULL
 * @preview: send a draft of each slow change first
 */
struct edip_plan_options {
	struct edip_findings found;
	struct edip_image_limits limits;
	struct edip_dictionary *dictionary;
	bool preview;
};

/**
 * struct edip_plan_stats - counters
 * @work: about the pixels that have been looked at
 * @strings: commands that drew from the dictionary
 * @pieces: their characters
 * @bytes: their length
 * @saved: an estimate of what the same pixels would have cost as images, less that
 */
struct edip_plan_stats {
	u64 work;
	u32 strings, pieces, bytes, saved;
};

struct edip_planner;

size_t edip_plan_size(const struct edip_model *model);
struct edip_planner *edip_plan_init(void *zeroed, const struct edip_dialect *dialect, int rotation);
void edip_plan_configure(struct edip_planner *p, const struct edip_plan_options *options);
void edip_plan_update(struct edip_planner *p, const u16 *frame, struct edip_rect damage);
void edip_plan_clock(struct edip_planner *p, s64 now);
bool edip_plan_waits(const struct edip_planner *p);
bool edip_plan_slice(struct edip_planner *p, struct edip_slice *slice, bool ahead);
void edip_plan_lost(struct edip_planner *p, const struct edip_slice *slice, size_t done);
void edip_plan_forget(struct edip_planner *p);
bool edip_plan_refresh_slice(struct edip_planner *p, struct edip_slice *slice, int *done);
const struct edip_plan_stats *edip_plan_stats(const struct edip_planner *p);
const u16 *edip_plan_target(const struct edip_planner *p);
const u16 *edip_plan_shadow(const struct edip_planner *p);

#endif
