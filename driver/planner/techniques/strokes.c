// SPDX-License-Identifier: GPL-2.0
/*
 * Points, lines and fills. They are for the ePaper, whose image format is unpublished,
 * and for a module on which no upload works.
 */
#include "../technique.h"

static bool all_of(const struct edip_canvas *c, int x1, int x2, int y, u16 colour)
{
	return *target_at(c, x1, y) == colour && run_end(target_at(c, 0, y), x1, x2) == x2;
}

/* The rectangle of one colour from x, y that puts most pixels right. */
static struct edip_rect best_stroke(struct edip_canvas *c, int x, int y)
{
	u16 colour = *target_at(c, x, y);
	struct edip_rect best = { 0 },
			 r = edip_rect(x, y, run_end(target_at(c, 0, y), x, c->width), y);
	int most = 0;

	for (;;) {
		int fixed;

		while (r.y2 < c->height && all_of(c, x, r.x2, r.y2, colour))
			r.y2++;
		fixed = edip_dirty_count(c, r);
		edip_spend(c, rect_area(r) / 4);
		if (fixed > most) {
			most = fixed;
			best = r;
		}
		if (r.y2 == c->height || *target_at(c, x, r.y2) != colour)
			return edip_dirty_trim(c, best);
		r.x2 = (s16)run_end(target_at(c, 0, r.y2), x, r.x2);
	}
}

/* Starts afresh on the background colour, if that leaves less to draw. */
static bool wipe(struct edip_canvas *c, struct edip_rect r)
{
	u16 colour = edip_dominant_colour(c, r);
	int dirty = edip_dirty_count(c, r), after;

	edip_dirty_against(c, r, colour);
	after = edip_dirty_count(c, r);
	edip_dirty_compare(c, r);
	return after >= dirty || edip_emit_fill(c, r, colour);
}

static enum edip_outcome strokes(struct edip_canvas *c, void *state, struct edip_job *job,
				 struct edip_queue *queue)
{
	struct edip_rect r = job->rect;

	if (can(c, EDIP_CAN_UPLOAD))
		return EDIP_PASS_ON;
	if (!wipe(c, r))
		return EDIP_SLICE_FULL;

	/* Changing colour costs a command. The top bits of red tell the ePaper's greys apart. */
	for (int grey = 0; grey < 4; grey++) {
		for (int y = r.y1; y < r.y2; y++) {
			for (int x = r.x1; (x = next_bit(dirty_row(c, y), x, r.x2)) < r.x2; x++) {
				u16 colour = *target_at(c, x, y);

				if (colour >> 14 == grey &&
				    !edip_emit_stroke(c, best_stroke(c, x, y), colour))
					return EDIP_SLICE_FULL;
			}
		}
	}
	return EDIP_JOB_DONE;
}

const struct edip_technique edip_strokes = { .run = strokes };
