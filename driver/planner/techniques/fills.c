// SPDX-License-Identifier: GPL-2.0
/*
 * Backgrounds, panels and rules, as fills. RLE pays for each of their edges in
 * every row, and they join separate things into one large image. Scanning from
 * the top finds them in the order in which a painter would draw them.
 */
#include "../images/images.h"
#include "../technique.h"
#include "fit.h"

#define LEAST_AREA	400
/* A fill starts from a run that is this wide, or whose column goes on this far down. */
#define SEED_WIDTH	32
#define SEED_HEIGHT	16
#define PLAIN_ROWS	10
#define NARROW		12
/* Percent */
#define FAMILIAR	55
#define IDLE_LINES	48
/* The gain is a guess, so a fill must save this many bytes beyond its own. */
#define MARGIN		10
/* Per 256 pixels: where the old text is of use, about half must need the fill. */
#define WIPING_PRICE	120
#define REMEMBERED	8

/* The latest fills that did not pay. A seed inside one of them would find the same again. */
struct failures {
	struct edip_fit fit[REMEMBERED];
	unsigned int count;
};

/* Is most of the new detail on the panel already? Then stamps.c will want the old. */
static bool is_familiar(struct edip_canvas *c, struct edip_rect r)
{
	int anchors = 0, found = 0, step = rect_area(r) / 20000 * 2 + 1;

	if (!can(c, EDIP_CAN_COPY))
		return false;
	edip_index_refresh(c);
	for (int y = max_t(int, r.y1, 1); y < r.y2; y += step) {
		for (int left = r.x1; left < r.x2; left += STRIP) {
			u64 corners = corners_at(c, left, y) & bits_at(dirty_row(c, y), left) &
				      strip_mask(left, r.x2);

			while (corners) {
				int x = left + (int)take_bit(&corners);
				struct edip_offset from[INDEX_WAYS];

				if (!edip_corner_is_anchor(target_at(c, x, y), c->width))
					continue;
				anchors++;
				found += edip_index_find(c, PATCH_NARROW, x, y, from) > 0;
			}
		}
	}
	return 100 * found > FAMILIAR * anchors;
}

/* What the fills of an area have in common */
static struct edip_fit fill_terms(struct edip_canvas *c, struct edip_rect area)
{
	struct edip_fit terms = {
		.idle_lines = IDLE_LINES, .edge_worth = EDGE_WORTH,
		.price = edip_fit_price(c, EDIP_WORK_FILL),
	};

	if (is_familiar(c, area)) {
		terms.edge_worth = 0;
		terms.price = max(terms.price, WIPING_PRICE);
	}
	/* An upright rule that stands alone is a single row of a sideways image. */
	if (edip_can_go_sideways(c) && edip_dirty_count(c, area) < rect_area(area) / 10)
		terms.edge_worth = 0;
	return terms;
}

/* Returns the first dirty pixels of those runs in a strip that may be seeds. */
static u64 likely_seeds(const struct edip_canvas *c, struct edip_rect area, int x, int y)
{
	u64 dirty = bits_at(dirty_row(c, y), x) & strip_mask(x, area.x2), wide, tall;
	u64 same = ~bits_at(c->edges.bits + y * c->pitch, x);

	if (!dirty)
		return 0;
	/* Beyond the strip, a run is taken to go on. */
	wide = (same | ~0ULL << STRIP) >> 1;
	for (int n = 1; n < SEED_WIDTH / 2; n *= 2)
		wide &= ~(~wide >> n);
	tall = y + SEED_HEIGHT <= area.y2 ? dirty : 0;
	for (int n = 1; tall && n < PLAIN_ROWS; n++)
		tall &= ~bits_at(c->tops + (y + n) * c->pitch, x);
	return dirty & ~(dirty << 1 & same) & (wide | tall);
}

static bool is_seed(const struct edip_canvas *c, struct edip_rect area, int x, int end, int y)
{
	u16 colour = *target_at(c, x, y);

	if (end - x >= SEED_WIDTH)
		return true;
	if (y + SEED_HEIGHT > area.y2 || *target_at(c, x, y + SEED_HEIGHT - 1) != colour)
		return false;
	/* The row above may have tried this one. */
	return y == area.y1 || end - x >= SEED_HEIGHT || !is_dirty(c, x, y - 1) ||
	       *target_at(c, x, y - 1) != colour;
}

static bool has_failed(const struct failures *failures, const struct edip_fit *seed)
{
	for (unsigned int i = 0; i < min_t(unsigned int, failures->count, REMEMBERED); i++) {
		const struct edip_fit *f = &failures->fit[i];

		if (f->paint.colour == seed->paint.colour && seed->rect.y1 < f->rect.y2 &&
		    seed->rect.x1 >= f->rect.x1 && seed->rect.x2 <= f->rect.x2)
			return true;
	}
	return false;
}

static bool pays(const struct edip_canvas *c, const struct edip_fit *fill)
{
	int cost = COST_FILL + edip_colour_cost(c, fill->paint.colour);

	return fill->gain >= GAIN_OF_BYTE * (cost + MARGIN);
}

static void keep_rows(struct edip_fit *fill, int y1, int y2)
{
	fill->gain = fill->gain * (y2 - y1) / rect_h(fill->rect);
	fill->rect = edip_rect(fill->rect.x1, y1, fill->rect.x2, y2);
}

/* Shortens a fill that would wipe what is to stay. It must still reach its seed's row y. */
static bool pays_without_harm(struct edip_canvas *c, struct edip_fit *fill, int y)
{
	int end = fill->rect.y1 + edip_rows_to_fill(c, fill->rect, fill->paint.colour);

	if (end <= y && fill->rect.y1 < y && y < fill->rect.y2) {
		keep_rows(fill, y, fill->rect.y2);
		end = y + edip_rows_to_fill(c, fill->rect, fill->paint.colour);
	}
	/* A failure is remembered, but a little further down the same colour may do no harm. */
	keep_rows(fill, fill->rect.y1, end > y ? end : min_t(int, y + SEED_HEIGHT, fill->rect.y2));
	return end > y && pays(c, fill);
}

static enum edip_outcome fills(struct edip_canvas *c, void *state, struct edip_job *job,
			       struct edip_queue *queue)
{
	struct failures *failures = state;
	struct edip_rect area = job->rect;
	/* Keeps the time linear in the area, whatever the picture. */
	int budget = 8 * rect_area(area), across = DIV_ROUND_UP(rect_w(area), STRIP);
	struct edip_fit terms = { 0 };

	if (rect_area(area) < LEAST_AREA || c->dialect->model->four_greys)
		return EDIP_PASS_ON;
	failures->count = 0;
	for (int y = max(area.y1, job->next_row); y < area.y2 && budget > 0; y++) {
		for (int i = 0, end = 0; i < across; i++) {
			int left = area.x1 + i * STRIP;

			for (u64 seeds = likely_seeds(c, area, left, y); seeds && budget > 0;) {
				int x = left + (int)take_bit(&seeds);
				struct edip_fit fill;

				if (x < end || !is_dirty(c, x, y))
					continue;
				end = next_bit(c->edges.bits + y * c->pitch, x + 1, area.x2);
				if (!is_seed(c, area, x, end, y))
					continue;
				if (!terms.idle_lines)
					terms = fill_terms(c, area);
				/* Without its edges, a narrow fill gains too little. */
				if (!terms.edge_worth && end - x < NARROW)
					continue;
				fill = terms;
				fill.rect = edip_rect(x, y, end, y);
				fill.paint.colour = *target_at(c, x, y);
				if (has_failed(failures, &fill))
					continue;
				edip_fit_grow(c, &fill, area);
				budget -= fill.work + 64;
				if (!pays(c, &fill) || !pays_without_harm(c, &fill, y))
					failures->fit[failures->count++ % REMEMBERED] = fill;
				else if (!edip_emit_fill(c, fill.rect, fill.paint.colour))
					return edip_pause_at(job, y);
			}
		}
	}
	return EDIP_PASS_ON;
}

const struct edip_technique edip_fills = { .state_size = sizeof(struct failures), .run = fills };
