// SPDX-License-Identifier: GPL-2.0
/*
 * Takes areas through their stages: large fills, strings from the flash, bands, division
 * into pieces of bounded size, copies of what the panel shows already, and images.
 * A job is only a rectangle, so whatever it sends is from the newest frame.
 */
#include "planner.h"

#define FILLS_AREA	400
/* Halving the largest screen down to one pixel takes 19 cuts, and a band takes two jobs. */
#define HALVING_JOBS	24

bool edip_lane_idle(const struct edip_lane *lane)
{
	return !lane->jobs && lane->next_leaf == lane->leaves;
}

void edip_lane_push(struct edip_lane *lane, struct edip_rect r, enum edip_stage stage)
{
	/* If the stack is full, the job below grows to cover this one. */
	if (lane->jobs == MAX_JOBS)
		r = rect_join(r, lane->job[--lane->jobs].rect);
	lane->job[lane->jobs++] = (struct edip_job){ .rect = r, .stage = stage, .row = r.y1 };
}

static void push_halves(struct edip_lane *lane, const struct edip_rect half[2],
			enum edip_stage stage)
{
	edip_lane_push(lane, half[1], stage);
	edip_lane_push(lane, half[0], stage);
}

static bool next_leaf(struct edip_lane *lane)
{
	lane->next_leaf++;
	lane->passes = 0;
	return true;
}

static bool draw_leaf(struct edip_planner *p, struct edip_lane *lane)
{
	struct edip_rect r = edip_dirty_trim(p, lane->leaf[lane->next_leaf], NULL), half[2];
	struct edip_choice c;
	int len = COST_NEVER;

	if (rect_empty(r))
		return next_leaf(lane);
	if (!can(p, EDIP_CAN_UPLOAD))
		return edip_strokes(p, r);
	edip_choose_best(p, r, &c);
	if (c.cost < COST_NEVER && c.method != DRAW_FILL)
		len = edip_encode(p, &c);

	if (c.cost < COST_NEVER && c.method == DRAW_FILL) {
		if (!edip_emit_fill(p, c.rect, c.colour[0]))
			return false;
	} else if (len < COST_NEVER) {
		if (!edip_emit_image(p, &c, len, 1))
			return false;
	} else {
		edip_split(p, r, false, half);
		push_halves(lane, half, STAGE_IMAGES);
		return next_leaf(lane);
	}
	if (++lane->passes <= MAX_PASSES)
		return true;
	/* A leaf that keeps changing must not hold up the others. */
	p->pending = rect_join(p->pending, r);
	return next_leaf(lane);
}

/* Text is often cheaper as a fill with sparse images over it than as a patch. */
static void plan_images(struct edip_planner *p, struct edip_lane *lane, struct edip_rect r)
{
	int cost = edip_partition(p, lane, r, 2 * COST_NEVER), wrong, fill, filled;
	u16 colour = edip_dominant_colour(p, r);

	fill = COST_FILL + edip_colour_cost(p, colour) + time_cost(p, EDIP_WORK_FILL, rect_area(r));
	if (cost < fill + 2 * COST_IMAGE)
		return;

	wrong = edip_dirty_count(p, r);
	edip_dirty_against(p, r, colour);
	filled = edip_dirty_count(p, r) < 2 * wrong ?
		 fill + edip_partition(p, &p->trial, r, cost - fill) : cost;
	if (filled < cost && edip_emit_fill(p, r, colour)) {
		lane->leaves = p->trial.leaves;
		memcpy(lane->leaf, p->trial.leaf, lane->leaves * sizeof(*lane->leaf));
	} else {
		edip_dirty_compare(p, r);
	}
}

static bool has_spare_jobs(const struct edip_lane *lane)
{
	return lane->jobs < MAX_JOBS - HALVING_JOBS;
}

/* These two return whether another job is now on top. */
static bool start_band(struct edip_planner *p, struct edip_lane *lane, struct edip_job *job)
{
	struct edip_job band;

	if (!can(p, EDIP_CAN_COPY) || !has_spare_jobs(lane) || !edip_find_band(p, job, &band))
		return false;
	lane->job[lane->jobs++] = band;
	edip_lane_push(lane, edip_rect(band.rect.x1, band.rect.y1, band.rect.x2, band.row),
		       STAGE_STAMPS);
	return true;
}

static bool divide_or_put_off(struct edip_planner *p, struct edip_lane *lane, struct edip_rect r)
{
	struct edip_rect half[2];

	if (edip_divide(p, r, has_spare_jobs(lane), half)) {
		lane->jobs--;
		push_halves(lane, half, STAGE_DIVIDE);
		return true;
	}
	if (lane != &p->bulk || !p->hurried || !edip_is_faint(p, r))
		return false;
	p->faint = rect_join(p->faint, r);
	lane->jobs--;
	return true;
}

static bool run_job(struct edip_planner *p, struct edip_lane *lane)
{
	struct edip_job *job = &lane->job[lane->jobs - 1];

	if (job->stage == STAGE_REPEAT) {
		if (!edip_repeat_band(p, job))
			return false;
		lane->jobs--;
		return true;
	}
	job->rect = edip_dirty_trim(p, job->rect, NULL);
	if (rect_empty(job->rect)) {
		lane->jobs--;
		return true;
	}

	switch (job->stage) {
	case STAGE_RULES:
		if (!edip_rules(p, job))
			return false;
		break;
	case STAGE_FILLS:
		if (rect_area(job->rect) >= FILLS_AREA && !edip_fills(p, job))
			return false;
		break;
	case STAGE_STRINGS:
		if (!edip_strings(p, job))
			return false;
		break;
	case STAGE_BANDS:
		if (start_band(p, lane, job))
			return true;
		break;
	case STAGE_DIVIDE:
		if (divide_or_put_off(p, lane, job->rect))
			return true;
		break;
	case STAGE_STAMPS:
		if (!edip_stamps(p, job))
			return false;
		break;
	default:
		if (!can(p, EDIP_CAN_UPLOAD))
			return edip_strokes(p, job->rect);
		if (!has_room(p, COST_SMALL_OP))
			return false;
		lane->jobs--;
		plan_images(p, lane, job->rect);
		return true;
	}
	job->stage++;
	job->row = 0;
	return true;
}

/* Returns true when the lane has run dry. */
bool edip_lane_run(struct edip_planner *p, struct edip_lane *lane)
{
	while (!edip_lane_idle(lane))
		if (!(lane->next_leaf < lane->leaves ? draw_leaf(p, lane) : run_job(p, lane)))
			return false;
	return true;
}
