// SPDX-License-Identifier: GPL-2.0
/*
 * Backgrounds, panels and rules, as fills. RLE pays for each of their edges in
 * every row, and they join separate things into one large image. Scanning from
 * the top finds them in the order in which a painter would draw them.
 */
#include "planner.h"

#define MIN_SIDE	16
#define MIN_RULE_HEIGHT	32
#define MIN_RULE_WIDTH	40

/* How many pixels a fill of one row would put right, and how many wrong. */
static void weigh_row(const struct edip_planner *p, struct edip_rect r, int y, u16 colour,
		      int *gained, int *lost)
{
	const u16 *wanted = wanted_at(p, 0, y);

	*gained = 0;
	*lost = 0;
	for (int x = r.x1, end; x < r.x2; x = end) {
		int wrong;

		end = run_end(wanted, x, r.x2);
		wrong = end - x == 1 ? is_dirty(p, x, y) :
			edip_dirty_count(p, edip_rect(x, y, end, y + 1));
		if (wanted[x] == colour)
			*gained += wrong;
		else
			*lost += end - x - wrong;
	}
}

/* Extends a run downwards while both its ends keep the colour, and that pays. */
static bool grow(const struct edip_planner *p, struct edip_rect *r, int bottom, int *budget)
{
	u16 colour = *wanted_at(p, r->x1, r->y1);
	int total = 0, best = 0, reach = r->y1;

	while (reach < bottom && *wanted_at(p, r->x1, reach) == colour &&
	       *wanted_at(p, r->x2 - 1, reach) == colour)
		reach++;
	*budget -= reach - r->y1;
	if (reach - r->y1 < MIN_SIDE && rect_w(*r) < MIN_RULE_WIDTH)
		return false;

	for (int y = r->y1; y < reach && y < r->y2 + 2 * MIN_SIDE; y++) {
		int gained, lost;

		weigh_row(p, *r, y, colour, &gained, &lost);
		*budget -= rect_w(*r);
		/* Wiping a pixel of detail costs far more than a flat one saves. */
		total += gained - 16 * lost;
		if (total > best) {
			best = total;
			r->y2 = (s16)(y + 1);
		}
	}
	/* A rule between rows that need an image anyway saves next to nothing. */
	if (rect_h(*r) < MIN_SIDE && r->y2 < bottom &&
	    edip_dirty_count(p, edip_rect(r->x1, r->y2, r->x2, r->y2 + 1)) > rect_w(*r) / 8)
		return false;
	return best > rect_area(*r) * 4 / 10 &&
	       (rect_h(*r) >= MIN_RULE_HEIGHT || rect_w(*r) >= MIN_RULE_WIDTH ||
		min(rect_w(*r), rect_h(*r)) >= MIN_SIDE);
}

bool edip_fills(struct edip_planner *p, struct edip_job *job)
{
	struct edip_rect area = job->rect;
	/* Keeps the time linear in the area, whatever the picture. */
	int budget = 6 * rect_area(area);

	for (int y = max(area.y1, job->row); y < area.y2 && budget > 0; y++) {
		const u16 *wanted = wanted_at(p, 0, y);
		const u64 *dirty = dirty_row(p, y);

		for (int x = next_bit(dirty, area.x1, area.x2), end; x < area.x2;
		     x = next_bit(dirty, end, area.x2)) {
			struct edip_rect r;

			end = run_end(wanted, x, area.x2);
			/* Short runs need depth, and the row above has tried this one. */
			if (end - x < MIN_RULE_WIDTH &&
			    (y + MIN_SIDE > area.y2 ||
			     *wanted_at(p, x, y + MIN_SIDE - 1) != wanted[x] ||
			     (y > area.y1 && end - x < MIN_SIDE && is_dirty(p, x, y - 1) &&
			      *wanted_at(p, x, y - 1) == wanted[x])))
				continue;

			r = edip_rect(x, y, end, y + 1);
			if (grow(p, &r, area.y2, &budget) && !edip_emit_fill(p, r, wanted[x])) {
				job->row = (s16)(y + (y == job->row));
				return false;
			}
		}
	}
	return true;
}
