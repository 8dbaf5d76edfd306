// SPDX-License-Identifier: GPL-2.0
/*
 * Backgrounds, panels and rules, as fills. RLE pays for each of their edges in
 * every row, and they join separate things into one large image. Scanning from
 * the top finds them in the order in which a painter would draw them.
 */
#include "../colour.h"
#include "../images/images.h"
#include "../technique.h"
#include "fit.h"

#define LEAST_AREA	400
/* A fill starts from a run that is this wide, or whose column goes on this far down. */
#define SEED_WIDTH	32
#define SEED_HEIGHT	16
#define PLAIN_ROWS	10
#define NARROW		12
#define IDLE_LINES	48
/* The gain is a guess, so a fill must save this many bytes beyond its own. */
#define MARGIN		10
/* The width of the cells in which old text and new are compared */
#define CELL		32
/* A new layout moves more cells than this, and one for so many that are rewritten in place. */
#define LEAST_MOVED	4
#define REWRITTEN_A_MOVE 4
/* A word is looked for so far to each side of a fill's edge. */
#define WORD_REACH	32
/* Higher text would be missed if a fill erased it before its turn. */
#define SMALL_TEXT	24
#define REMEMBERED	8

/* The latest fills that did not pay. A seed inside one of them would find the same again. */
struct failures {
	struct edip_fit fit[REMEMBERED];
	unsigned int count;
};

/* What the fills of an area have in common */
static struct edip_fit fill_terms(struct edip_canvas *c, struct edip_rect area)
{
	struct edip_fit terms = {
		.idle_lines = IDLE_LINES, .edge_worth = EDGE_WORTH,
		.price = edip_fit_price(c, EDIP_WORK_FILL),
	};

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

/* In a table, new text takes the place of the old. On a new page, each has its own places. */
static bool has_new_layout(struct edip_canvas *c, const struct edip_fit *fill)
{
	struct edip_rect r = fill->rect;
	int rewritten = 0, moved = 0;

	edip_spend(c, rect_area(r) / 4);
	edip_map_misses(c, r, fill->paint);
	for (int y = r.y1; y < r.y2; y += TILE) {
		for (int x = r.x1; x < r.x2; x += CELL) {
			struct edip_rect cell = rect_clip(r, edip_rect(x, y, x + CELL, y + TILE));
			bool had_text = !edip_is_blank(c, cell);
			bool gets_text = edip_map_any(c, c->misses.bits, cell);

			rewritten += had_text && gets_text;
			moved += had_text != gets_text;
		}
	}
	return REWRITTEN_A_MOVE * (moved - LEAST_MOVED) > rewritten;
}

static bool is_number_sized(struct edip_rect r)
{
	return rect_h(r) > SMALL_TEXT && rect_h(r) <= LINE_HEIGHT && rect_w(r) < 5 * rect_h(r);
}

/*
 * Is it part of the page's layout? Erasing old text and the strokes of large glyphs are left
 * to the lines that they belong to, and shadows to the refinement.
 */
static bool is_background(struct edip_canvas *c, const struct edip_fit *fill, int x, int y)
{
	struct edip_rect r = fill->rect;
	int percent = 100 * edip_dirty_count(c, r) / rect_area(r);

	if (max(rect_w(r), rect_h(r)) <= LINE_HEIGHT)
		return false;
	if (percent < 33)
		return rect_h(r) > LINE_HEIGHT && has_new_layout(c, fill);
	if (!c->options.preview)
		return true;
	/* An upright stroke with gaps is no rule, but the stems of glyphs in several lines. */
	if (rect_w(r) < TILE && percent < 90)
		return false;
	if (is_number_sized(r) && percent < 66)
		return false;
	return min(rect_w(r), rect_h(r)) >= TILE ||
	       edip_visibly_differ(fill->paint.colour, *shadow_at(c, x, y));
}

/* Does text on the fill's colour go on at both sides of column x, in the target and the panel? */
static bool parts_a_word(struct edip_canvas *c, const struct edip_fit *fill, int x, int y)
{
	struct edip_rect rows = edip_rect(x, y, x, min_t(int, y + TILE / 2, fill->rect.y2));

	for (int side = -1; side <= 1; side += 2) {
		struct edip_rect r = rect_move(rows, side * WORD_REACH / 2, 0);
		int misses;

		r = around(c, r, WORD_REACH / 2, 0);
		edip_map_misses(c, r, fill->paint);
		misses = edip_map_count(c, c->misses.bits, r);
		if (!misses || 4 * misses > 3 * rect_area(r) || edip_is_blank(c, r))
			return false;
	}
	return true;
}

/* Returns the row above which a fill must end. Lines are drawn on a @background. */
static int harmless_end(struct edip_canvas *c, const struct edip_fit *fill, bool background)
{
	struct edip_rect r = fill->rect;
	int end = r.y1 + edip_rows_to_fill(c, r, fill->paint.colour);

	for (int y = r.y1; y < end && background && c->options.preview; y += TILE / 2)
		if (parts_a_word(c, fill, r.x1, y) || parts_a_word(c, fill, r.x2, y))
			return y;
	return end;
}

static void keep_rows(struct edip_fit *fill, int y1, int y2)
{
	fill->gain = fill->gain * (y2 - y1) / rect_h(fill->rect);
	fill->rect = edip_rect(fill->rect.x1, y1, fill->rect.x2, y2);
}

/* Shortens a fill that would wipe what is to stay. It must still reach its seed's row y. */
static bool pays_without_harm(struct edip_canvas *c, struct edip_fit *fill, int y, bool background)
{
	int end = harmless_end(c, fill, background);

	if (end <= y && fill->rect.y1 < y && y < fill->rect.y2) {
		keep_rows(fill, y, fill->rect.y2);
		end = harmless_end(c, fill, background);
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
	bool background = !(job->turns & EDIP_UPLOADS) || !c->options.preview;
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
				if (!pays(c, &fill) ||
				    (background && !is_background(c, &fill, x, y)) ||
				    !pays_without_harm(c, &fill, y, background))
					failures->fit[failures->count++ % REMEMBERED] = fill;
				else if (!edip_emit_fill(c, fill.rect, fill.paint.colour))
					return edip_pause_at(job, y);
			}
		}
	}
	return EDIP_PASS_ON;
}

const struct edip_technique edip_fills = { .state_size = sizeof(struct failures), .run = fills };
