// SPDX-License-Identifier: GPL-2.0
/*
 * Backgrounds, panels and rules, as fills. RLE pays for each of their edges in
 * every row, and they join separate things into one large image. Scanning from
 * the top finds them in the order in which a painter would draw them.
 */
#include "planner.h"

/* A fill starts from a run that is this wide, or goes on this far down. */
#define SEED_WIDTH	32
#define SEED_HEIGHT	16
/* The gain is a guess, so a fill must save this many bytes beyond its own. */
#define MARGIN		25
/* Per 256 pixels: where the old text is of use, five in eight must need the fill. */
#define WIPING_PRICE	160

/* Is over a quarter of the new detail on the panel already? Then stamps.c will want the old. */
static bool is_familiar(struct edip_planner *p, struct edip_rect r)
{
	int anchors = 0, found = 0, step = rect_area(r) / 20000 * 2 + 1;

	edip_index_refresh(p);
	for (int y = max_t(int, r.y1, 1); y < r.y2; y += step) {
		const u16 *row = wanted_at(p, 0, y);
		int x = next_bit(dirty_row(p, y), r.x1, r.x2);

		for (; (x = edip_next_anchor(row, p->width, x, r.x2)) < r.x2;
		     x = next_bit(dirty_row(p, y), x + 1, r.x2)) {
			struct edip_offset from[INDEX_WAYS];

			if (!is_dirty(p, x, y))
				continue;
			anchors++;
			found += edip_index_find(p, PATCH_NARROW, x, y, from) > 0;
		}
	}
	return 4 * found > anchors;
}

/* What the fills of an area have in common */
static struct edip_fit fill_terms(struct edip_planner *p, struct edip_rect area)
{
	struct edip_fit terms = {
		.kind = FIT_FILL, .edge_worth = EDGE_WORTH, .price = fit_price(p, EDIP_WORK_FILL),
	};

	if (is_familiar(p, area)) {
		terms.edge_worth = 0;
		terms.price = max(terms.price, WIPING_PRICE);
	}
	/* An upright rule that stands alone is a single row of a sideways image. */
	if (edip_can_go_sideways(p) && edip_dirty_count(p, area) < rect_area(area) / 10)
		terms.edge_worth = 0;
	return terms;
}

static bool is_seed(const struct edip_planner *p, struct edip_rect area, int x, int end, int y)
{
	u16 colour = *wanted_at(p, x, y);

	if (end - x >= SEED_WIDTH)
		return true;
	if (y + SEED_HEIGHT > area.y2 || *wanted_at(p, x, y + SEED_HEIGHT - 1) != colour)
		return false;
	/* The row above may have tried this one. */
	return y == area.y1 || end - x >= SEED_HEIGHT || !is_dirty(p, x, y - 1) ||
	       *wanted_at(p, x, y - 1) != colour;
}

static bool pays(const struct edip_planner *p, const struct edip_fit *fill)
{
	int cost = COST_FILL + edip_colour_cost(p, fill->colour);

	return fill->gain >= GAIN_OF_BYTE * (cost + MARGIN);
}

bool edip_fills(struct edip_planner *p, struct edip_job *job)
{
	struct edip_rect area = job->rect;
	struct edip_fit terms = fill_terms(p, area);
	/* Keeps the time linear in the area, whatever the picture. */
	int budget = 8 * rect_area(area);

	for (int y = max(area.y1, job->row); y < area.y2 && budget > 0; y++) {
		const u16 *wanted = wanted_at(p, 0, y);
		const u64 *dirty = dirty_row(p, y);

		for (int x = next_bit(dirty, area.x1, area.x2), end; x < area.x2 && budget > 0;
		     x = next_bit(dirty, end, area.x2)) {
			struct edip_fit fill;

			end = run_end(wanted, x, area.x2);
			if (!is_seed(p, area, x, end, y))
				continue;
			fill = terms;
			fill.rect = edip_rect(x, y, end, y);
			fill.colour = wanted[x];
			edip_fit_grow(p, &fill, area);
			budget -= fill.work;
			if (pays(p, &fill) && !edip_emit_fill(p, fill.rect, fill.colour)) {
				job->row = (s16)(y + (y == job->row));
				return false;
			}
		}
	}
	return true;
}
