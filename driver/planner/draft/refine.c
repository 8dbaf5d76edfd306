// SPDX-License-Identifier: GPL-2.0
/* The second pass, which leaves no pixel dirty. */
#include "../images/images.h"
#include "draft.h"

/* Its slice holds up whatever comes next, so it has only so many packets. */
#define PACKETS		2
/* For the command that ends the slice, and for packets that end early */
#define SLACK		12
/* It goes round what moves, down to areas of this size. */
#define LEAST_STILL	256

/* Puts the parts of the next job that have no stale pixels in its place. */
static bool leave_out_what_moves(struct edip_canvas *c, struct edip_queue *queue)
{
	struct edip_rect r = queue->job[queue->jobs - 1].rect, half[2];
	struct edip_rect moving = edip_map_trim(c, c->stale, r);

	moving = rect_join(moving, edip_film_in(c, r));
	if (rect_empty(moving))
		return false;
	queue->jobs--;
	if (rect_area(moving) < rect_area(r)) {
		edip_add_job(queue, edip_rect(r.x1, moving.y2, r.x2, r.y2), EDIP_EXACTLY);
		edip_add_job(queue, edip_rect(moving.x2, moving.y1, r.x2, moving.y2), EDIP_EXACTLY);
		edip_add_job(queue, moving, EDIP_EXACTLY);
		edip_add_job(queue, edip_rect(r.x1, moving.y1, moving.x1, moving.y2), EDIP_EXACTLY);
		edip_add_job(queue, edip_rect(r.x1, r.y1, r.x2, moving.y1), EDIP_EXACTLY);
	} else if (rect_area(r) > LEAST_STILL) {
		edip_cut(c, r, false, half);
		edip_add_halves(queue, half, EDIP_EXACTLY);
	}
	return true;
}

static bool run(struct edip_canvas *c, struct edip_queue *queue, bool still_only)
{
	bool begun = false;

	while (queue->jobs || !begun) {
		if (!queue->jobs) {
			edip_add_job(queue, whole_screen(c), EDIP_EXACTLY);
			begun = true;
		}
		if (still_only && leave_out_what_moves(c, queue))
			continue;
		c->area = still_only ? queue->job[queue->jobs - 1].rect : whole_screen(c);
		c->clip = c->area;
		if (!edip_run_next(c, queue))
			return false;
	}
	return true;
}

/**
 * edip_refine - add some of the refinement to the slice
 * @c: the canvas
 * @queue: what is left of it; an empty one starts afresh
 * @still_only: go round what the first pass is at work on
 *
 * Return: false if it has had to stop before its end.
 */
bool edip_refine(struct edip_canvas *c, struct edip_queue *queue, bool still_only)
{
	bool ended;

	edip_lift_limits(c);
	if (c->options.preview)
		edip_limit_slice(c, PACKETS * c->options.limits.header - SLACK);
	c->refining = true;
	ended = run(c, queue, still_only);
	c->refining = false;
	edip_limit_slice(c, COST_MAX_SLICE);
	return ended;
}
