/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the module from falling behind. It acknowledges a command long before it
 * has drawn it, and a buffer holds dozens of copies. So the host predicts when the
 * module will be idle, and holds the next slice back until shortly before. Now and
 * then a slice goes with an echo behind it, which corrects the speeds.
 *
 * Times are in nanoseconds, and come from the caller.
 */
#ifndef EDIP_PACE_H
#define EDIP_PACE_H

#include "plan.h"

#define EDIP_PACE_SAMPLES 3

/**
 * struct edip_pace - what is known of the module's speed
 * @speeds: the estimates
 * @samples: the latest measurements, by &enum edip_work. A busy host only ever
 *	makes one too large, so the least counts.
 * @unchecked: the drawing since a slice of each kind was last timed
 * @idle_at: when the module will have drawn all that it has been sent
 */
struct edip_pace {
	struct edip_speeds speeds;
	u32 samples[EDIP_WORKS][EDIP_PACE_SAMPLES];
	u64 unchecked[EDIP_WORKS];
	s64 idle_at;
};

void edip_pace_init(struct edip_pace *pace, const struct edip_speeds *speeds);
s64 edip_pace_delay(const struct edip_pace *pace, s64 now);
bool edip_pace_allows_ahead(const struct edip_pace *pace, const struct edip_slice *on_wire,
			    s64 now);
bool edip_pace_wants_timing(const struct edip_pace *pace, const struct edip_slice *slice);
void edip_pace_sent(struct edip_pace *pace, const struct edip_slice *slice, s64 started, s64 ended);

#endif
