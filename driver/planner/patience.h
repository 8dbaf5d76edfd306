/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Waits out the fades and slides that the link cannot follow. Times are in nanoseconds.
 *
 *	WATCHING    each frame is drawn, unless it is a step that costs too much
 *	WONDERING   the page has begun to move slowly: is it a finger, or a slide gathering speed?
 *	WAITING     until no frame has come for a while, and then it is WATCHING again
 *	FOLLOWING   each frame is drawn, because it is too late for a clean cut
 *
 * When the panel is right, it is WATCHING, with all its patience.
 */
#ifndef EDIP_PATIENCE_H
#define EDIP_PATIENCE_H

#include "canvas/canvas.h"

enum edip_patience_state { EDIP_WATCHING, EDIP_WONDERING, EDIP_WAITING, EDIP_FOLLOWING };

/**
 * struct edip_step - what a frame has changed
 * @rect: the extent
 * @tiles: their number
 * @motion: where much of it comes from, if from anywhere
 */
struct edip_step {
	struct edip_rect rect;
	int tiles;
	struct edip_offset motion;
};

/**
 * struct edip_patience - whether to begin on the newest frame
 * @state: see above
 * @now: the time, or 0 for a caller that keeps none
 * @deadline: when all waiting must end; 0 until it has begun
 * @frame_at: when the last large change came
 * @interval: the time between those of a transition
 * @last: the step of this animation that was judged last
 * @last_ns: the time that its motion took
 * @followed: the frames of this animation with which the link has kept up
 * @is_overrun: the last came soon after another, which had not been drawn yet
 * @guessed_wrong: a frame that looked like a first step was alone, so none is taken for one
 * @is_endless: this animation has outlasted the deadline, and is not waited for again
 */
struct edip_patience {
	enum edip_patience_state state;
	s64 now, deadline, frame_at, interval;
	struct edip_step last;
	s64 last_ns;
	unsigned int followed;
	bool is_overrun, guessed_wrong, is_endless;
};

static inline bool edip_patience_waits(const struct edip_patience *p)
{
	return p->state == EDIP_WONDERING || p->state == EDIP_WAITING;
}

void edip_patience_note_frame(struct edip_patience *p, bool behind);
void edip_patience_judge(struct edip_patience *p, struct edip_canvas *c, struct edip_step step);
void edip_patience_check_time(struct edip_patience *p);

#endif
