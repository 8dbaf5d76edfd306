// SPDX-License-Identifier: GPL-2.0
/*
 * A frame is a step of a transition if it overruns the one before. Nobody can know that of
 * the first, so only some kinds are taken for one: a faint change all over, a leap of the
 * picture, and any move of the whole page sideways.
 */
#include "colour.h"
#include "patience.h"

#define MS		1000000LL
/* Frames further apart than the first are no animation. */
#define MOST_INTERVAL	(130 * MS)
#define USUAL_INTERVAL	(33 * MS)
#define MOST_WAIT	(400 * MS)
/* A change is followed if it takes no longer, and so is a slide that uncovers no more. */
#define CHEAP		(50 * MS)
#define CHEAP_STRIP	(16 * MS)
/* After so many frames the old page is gone, and stopping would only freeze the picture. */
#define UNDER_WAY	3
/* A slide would cross the screen in less time, and a finger does not. */
#define CROSSING	(460 * MS)
/* Lists are flicked faster, so a vertical slide must begin with this part of the screen. */
#define LEAP_PART	4
/* A change is faint if less than this part of its pixels has so much contrast. */
#define STRONG_PART	32
#define STRONG		200
/* One pixel in so many is looked at, each way. */
#define SAMPLE		11

/* A frame has brought a large change. With @behind, the last has not been drawn yet. */
void edip_patience_note_frame(struct edip_patience *p, bool behind)
{
	s64 gap = p->now - p->frame_at;

	p->frame_at = p->now;
	p->is_endless &= gap < MOST_WAIT;
	p->is_overrun = behind && gap < MOST_INTERVAL;
	if (gap >= MOST_INTERVAL) {
		p->last = (struct edip_step){ 0 };
		p->followed = 0;
	} else if (!behind) {
		p->followed++;
	} else {
		p->guessed_wrong = false;
		if (edip_patience_waits(p))
			p->interval = max(gap, (p->interval + gap) >> 1);
	}
}

static bool is_faint(const struct edip_canvas *c, struct edip_rect r)
{
	int dirty = 0, strong = 0;

	for (int y = r.y1; y < r.y2; y += SAMPLE) {
		for (int x = r.x1; x < r.x2; x += SAMPLE) {
			u16 target = *target_at(c, x, y), shown = *shadow_at(c, x, y);

			dirty += target != shown;
			strong += target != shown && edip_contrast(target, shown) > STRONG;
		}
	}
	return strong * STRONG_PART < dirty;
}

static bool is_fast(const struct edip_canvas *c, int dx, s64 ns)
{
	return CROSSING * abs(dx) > ns * c->width;
}

/* How long it would take to draw what a move brings into view */
static s64 uncovered_ns(struct edip_canvas *c, struct edip_step step)
{
	struct edip_rect r = step.rect, kept = rect_move(r, -step.motion.dx, -step.motion.dy);

	return edip_stale_ns(c, r) - edip_stale_ns(c, rect_clip(r, kept));
}

static enum edip_patience_state judge_move(const struct edip_patience *p, struct edip_canvas *c,
					   struct edip_step step)
{
	struct edip_offset from = step.motion, before = p->last.motion;

	if ((from.dx && before.dx) || (from.dy && before.dy) || (from.dx && from.dy))
		return EDIP_FOLLOWING;
	if (from.dy && LEAP_PART * abs(from.dy) > c->height)
		return uncovered_ns(c, step) > CHEAP ? EDIP_WAITING : EDIP_FOLLOWING;
	if (is_fast(c, from.dx, USUAL_INTERVAL))
		return uncovered_ns(c, step) > CHEAP_STRIP ? EDIP_WAITING : EDIP_FOLLOWING;
	return from.dx && rect_w(step.rect) + 2 * TILE > c->width ? EDIP_WONDERING : EDIP_FOLLOWING;
}

static enum edip_patience_state judge_change(struct edip_patience *p, struct edip_canvas *c,
					     struct edip_step step)
{
	bool has_moved = p->last.motion.dx || p->last.motion.dy;
	/* Something comes in over the page, and what has been drawn of it is of use. */
	bool spreads = p->last.tiles && 3 * step.tiles > 4 * p->last.tiles;

	if (p->is_overrun && (has_moved || spreads || p->followed >= UNDER_WAY))
		return EDIP_FOLLOWING;
	return is_faint(c, step.rect) || p->is_overrun ? EDIP_WAITING : EDIP_WATCHING;
}

/* Nothing has been drawn, so the motion is all since the start, and has taken @ns. */
static enum edip_patience_state judge_speed(const struct edip_patience *p, struct edip_canvas *c,
					    struct edip_step step, s64 ns)
{
	if (!step.motion.dx || is_fast(c, step.motion.dx, ns))
		return EDIP_WAITING;
	if (5 * p->last_ns * abs(step.motion.dx) > 6 * ns * abs(p->last.motion.dx))
		return EDIP_WONDERING;
	return EDIP_FOLLOWING;
}

/**
 * edip_patience_judge - decide whether to wait
 * @p: in the state WATCHING or WONDERING
 * @c: the canvas, with the newest frame
 * @step: its large change
 */
void edip_patience_judge(struct edip_patience *p, struct edip_canvas *c, struct edip_step step)
{
	s64 deadline = p->deadline ?: p->frame_at + MOST_WAIT;
	s64 ns = p->frame_at - (deadline - MOST_WAIT) + USUAL_INTERVAL;

	if (p->state == EDIP_WONDERING)
		p->state = judge_speed(p, c, step, ns);
	else if (step.motion.dx || step.motion.dy)
		p->state = judge_move(p, c, step);
	else
		p->state = judge_change(p, c, step);
	if (edip_patience_waits(p) &&
	    (p->guessed_wrong || p->is_endless || edip_stale_ns(c, step.rect) <= CHEAP))
		p->state = EDIP_WATCHING;

	if (edip_patience_waits(p))
		p->deadline = deadline;
	p->interval = max(p->interval, USUAL_INTERVAL);
	p->last = step;
	p->last_ns = ns;
}

void edip_patience_check_time(struct edip_patience *p)
{
	if (!edip_patience_waits(p))
		return;
	if (p->now >= p->deadline) {
		p->state = EDIP_FOLLOWING;
		p->is_endless = true;
	} else if (2 * (p->now - p->frame_at) > 3 * p->interval) {
		p->state = EDIP_WATCHING;
		p->guessed_wrong = !p->is_overrun;
	}
}
