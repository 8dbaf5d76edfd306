// SPDX-License-Identifier: GPL-2.0
/*
 * Points, lines and fills. They are for the ePaper, whose image format is unpublished,
 * and for a module on which no upload works.
 */
#include "planner.h"

static bool all_of(const struct edip_planner *p, int x1, int x2, int y, u16 colour)
{
	return *wanted_at(p, x1, y) == colour && run_end(wanted_at(p, 0, y), x1, x2) == x2;
}

/* The rectangle of one colour from x, y that puts most pixels right. */
static struct edip_rect best_stroke(const struct edip_planner *p, int x, int y)
{
	u16 colour = *wanted_at(p, x, y);
	struct edip_rect best = { 0 },
			 r = edip_rect(x, y, run_end(wanted_at(p, 0, y), x, p->width), y);
	int most = 0;

	for (;;) {
		int fixed;

		while (r.y2 < p->height && all_of(p, x, r.x2, r.y2, colour))
			r.y2++;
		fixed = edip_dirty_count(p, r);
		if (fixed > most) {
			most = fixed;
			best = r;
		}
		if (r.y2 == p->height || *wanted_at(p, x, r.y2) != colour)
			return edip_dirty_trim(p, best, NULL);
		r.x2 = (s16)run_end(wanted_at(p, 0, r.y2), x, r.x2);
	}
}

static bool stroke(struct edip_planner *p, struct edip_rect r, u16 colour)
{
	bool paper = p->dialect->model->paper;
	struct edip_rect place = on_panel(p, r);
	u8 number;

	if ((rect_w(r) > 1 && rect_h(r) > 1) || !(paper || can(p, EDIP_CAN_POINTS)))
		return edip_emit_fill(p, r, colour);
	if (!has_room(p, COST_SMALL_OP))
		return false;

	number = edip_colour_number(p, colour);
	if (p->pen.line != number)
		edip_batch_line_colour(&p->batch, number);
	p->pen.line = number;
	p->slice->uses |= EDIP_CAN_POINTS;
	edip_batch_add(&p->batch, rect_area(r) == 1 ? EDIP_OP_POINT : EDIP_OP_LINE, place.x1,
		       place.y1, place.x2 - 1, place.y2 - 1);
	edip_paint_mirror(p, r, colour);
	edip_emit_done(p, r, EDIP_WORK_FILL);
	return true;
}

/* Starts afresh on the background colour, if that leaves less to draw. */
static bool wipe(struct edip_planner *p, struct edip_rect r)
{
	u16 colour = edip_dominant_colour(p, r);
	int wrong = edip_dirty_count(p, r), after;

	edip_dirty_against(p, r, colour);
	after = edip_dirty_count(p, r);
	edip_dirty_compare(p, r);
	return after >= wrong || edip_emit_fill(p, r, colour);
}

bool edip_strokes(struct edip_planner *p, struct edip_rect area)
{
	struct edip_rect r = edip_dirty_trim(p, area, NULL);

	if (rect_empty(r))
		return true;
	if (!wipe(p, r))
		return false;

	/* By the top bits of red, which tell the greys apart: changing colour costs a command. */
	for (int grey = 0; grey < 4; grey++) {
		for (int y = r.y1; y < r.y2; y++) {
			for (int x = r.x1; (x = next_bit(dirty_row(p, y), x, r.x2)) < r.x2; x++) {
				u16 colour = *wanted_at(p, x, y);

				if (edip_grey_number(colour) == grey + 1 &&
				    !stroke(p, best_stroke(p, x, y), colour))
					return false;
			}
		}
	}
	return true;
}
