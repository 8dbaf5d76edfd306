// SPDX-License-Identifier: GPL-2.0
/* The table of techniques, and taking a job through them. */
#include <linux/kernel.h>

#include "technique.h"

/* Stands in for a technique that has not been built. No module can do all that it needs. */
static const struct edip_technique edip_absent = { .needs = ~0U };

static const struct edip_technique *const edip_techniques[EDIP_TECHNIQUES] = {
	[EDIP_MOVES] = &edip_moves,
	[EDIP_TILES] = IS_ENABLED(CONFIG_EDIP_DICTIONARY) ? &edip_tiles : &edip_absent,
	[EDIP_COARSE] = &edip_coarse,
	[EDIP_FILLS] = &edip_fills,
	[EDIP_STRINGS] = IS_ENABLED(CONFIG_EDIP_DICTIONARY) ? &edip_strings : &edip_absent,
	[EDIP_DIVIDE] = &edip_divide,
	[EDIP_STAMPS] = &edip_stamps,
	[EDIP_STROKES] = &edip_strokes,
	[EDIP_SPLIT] = &edip_split,
	[EDIP_IMAGES] = &edip_images,
};

/* Where a technique's state is in &edip_canvas.states. EDIP_TECHNIQUES gives their size. */
size_t edip_state_offset(const struct edip_model *model, enum edip_turn technique)
{
	size_t offset = 0;

	for (unsigned int i = 0; i < technique; i++)
		if (model->has_g16 || !edip_techniques[i]->needs)
			offset += ALIGN(edip_techniques[i]->state_size, 8);
	return offset;
}

/* Gives a job that is on no queue to each of its techniques in turn. */
bool edip_run_job(struct edip_canvas *c, struct edip_job *job, struct edip_queue *queue)
{
	for (int drawn = -1; job->turns; job->next_row = 0) {
		enum edip_turn turn = __ffs64(job->turns);
		const struct edip_technique *technique = edip_techniques[turn];
		u8 *state = c->states + edip_state_offset(c->dialect->model, turn);
		enum edip_outcome outcome = EDIP_PASS_ON;

		if (turn >= EDIP_COARSE && drawn != (int)c->slice->count) {
			drawn = (int)c->slice->count;
			job->rect = edip_dirty_trim(c, job->rect);
			edip_map_edges(c, job->rect);
		}
		if (rect_empty(job->rect))
			break;
		if (can(c, technique->needs))
			outcome = technique->run(c, state, job, queue);
		if (outcome == EDIP_SLICE_FULL)
			return false;
		if (outcome == EDIP_JOB_DONE)
			break;
		job->turns &= ~BIT(turn);
	}
	job->turns = 0;
	return true;
}

/* Takes a job off the queue, and puts it back if the slice has no room for all of it. */
bool edip_run_next(struct edip_canvas *c, struct edip_queue *queue)
{
	struct edip_job job = queue->job[--queue->jobs];

	if (edip_run_job(c, &job, queue))
		return true;
	queue->job[queue->jobs++] = job;
	return false;
}

bool edip_run_queue(struct edip_canvas *c, struct edip_queue *queue)
{
	while (queue->jobs)
		if (!edip_run_next(c, queue))
			return false;
	return true;
}
