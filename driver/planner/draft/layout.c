// SPDX-License-Identifier: GPL-2.0
/*
 * Cuts the stale pixels into lines. A cut between columns never parts two digits of a number,
 * even where unchanged ones stand between them. A cut between rows may go through one.
 */
#include "../colour.h"
#include "draft.h"

/* Glyphs that are no further apart are one word, whatever they look like. */
#define TOUCHING	3
/* A line ends at so many columns without detail. */
#define BLANK_COLUMNS	24
/* Lower words are one line whatever their colours, which antialiasing has thinned. */
#define SMALL_TEXT	14
/* An upright rule is no wider than the first, and a line higher than any text than the second. */
#define RULE_WIDTH	8
#define NARROW		64
/* Nothing overtakes a line, so one with more bytes is cut. */
#define LINE_BYTES	3000
/* An area is never cut up to the first size, and at any blank from the second on. */
#define SMALL_AREA	1500
#define LARGE_AREA	4000
/* A row that is so many times wider than high can be cut at its spaces later. */
#define SENTENCE	12

static bool edip_row_has(const struct edip_canvas *c, const u8 *map, struct edip_rect r, int y)
{
	return next_bit(map + y * c->pitch, r.x1, r.x2) < r.x2;
}

/* A change may be in only some rows of its glyphs. Returns all their rows. */
struct edip_rect edip_whole_rows(struct edip_canvas *c, struct edip_rect r)
{
	struct edip_rect limit = around(c, r, 0, max(LINE_HEIGHT - rect_h(r), 0));

	edip_map_edges(c, limit);
	while (r.y1 > limit.y1 && edip_row_has(c, c->edges.bits, r, r.y1 - 1))
		r.y1--;
	while (r.y2 < limit.y2 && edip_row_has(c, c->edges.bits, r, r.y2))
		r.y2++;
	return r;
}

/* Returns the stale pixels of the first word in r, which is empty if there are none. */
static struct edip_rect edip_first_word(const struct edip_canvas *c, struct edip_rect r)
{
	int end = 0;

	for (int x = r.x1; x < r.x2 && (!end || x <= end + TOUCHING); x += STRIP) {
		u64 columns = edip_map_columns(c, c->stale, x, r.y1, r.y2) & strip_mask(x, r.x2);

		while (columns && (!end || x + (int)__ffs64(columns) <= end + TOUCHING))
			end = x + (int)take_bit(&columns) + 1;
	}
	return edip_map_trim(c, c->stale, edip_rect(r.x1, r.y1, end, r.y2));
}

/*
 * Finds a blank that no number has: columns in which the target has no corner, as the sides of
 * a frame and a gradient have none. Returns the middle of the most central, or 0.
 */
static int edip_find_blank(struct edip_canvas *c, struct edip_rect r)
{
	int centre = (r.x1 + r.x2) / 2, half = BLANK_COLUMNS / 2, start = r.x1, best = 0;

	if (rect_w(r) < BLANK_COLUMNS)
		return 0;
	/* Large digits stand far apart, and must not be parted where old ones are on the panel. */
	if (rect_h(r) > BLANK_COLUMNS && !edip_is_blank(c, around(c, r, half, 0)))
		half = min(rect_h(r), 2 * BLANK_COLUMNS) / 2;
	edip_spend(c, rect_area(r) / 4);
	edip_map_edges(c, r);
	for (int x = r.x1; x <= r.x2; x += STRIP) {
		u64 detail = r.x2 - x < STRIP ? BIT_ULL(r.x2 - x) : 0;

		for (int y = r.y1; y < r.y2; y++)
			detail |= corners_at(c, x, y) & strip_mask(x, r.x2);
		while (detail) {
			int end = x + (int)take_bit(&detail);
			int at = max(min(centre, end - half), start + half);
			bool is_nearer = !best || abs(at - centre) < abs(best - centre);

			if (end - start >= 2 * half && is_nearer)
				best = at;
			start = end + 1;
		}
	}
	return best;
}

/* Some rows of the unchanged digits between two changes may have no corners. */
static bool edip_has_blank(struct edip_canvas *c, struct edip_rect gap)
{
	if (!edip_find_blank(c, gap))
		return false;
	if (rect_h(gap) >= BLANK_COLUMNS)
		return true;
	gap = rect_clip(edip_whole_rows(c, gap), around(c, gap, 0, BLANK_COLUMNS / 2));
	return edip_find_blank(c, gap);
}

/* A word that has only been erased has no colour. */
static bool edip_colours_differ(const struct edip_canvas *c, struct edip_rect a, struct edip_rect b)
{
	u16 background = *target_at(c, a.x2 + 1, a.y1);
	u16 first = edip_foreground(c, a, background), second = edip_foreground(c, b, background);
	int least = min(edip_contrast(first, background), edip_contrast(second, background));

	return least >= INK && 2 * edip_contrast(first, second) > least;
}

/* Could two words be parts of one text? Beside an icon, a word is much lower, but no point. */
static bool edip_is_one_line(struct edip_canvas *c, struct edip_rect left, struct edip_rect right)
{
	struct edip_rect both = rect_join(left, right), low = left, high = right;

	if (rect_h(low) > rect_h(high))
		swap(low, high);
	if (rect_h(high) > SMALL_TEXT && 2 * rect_h(low) < rect_h(high) &&
	    2 * rect_w(low) > rect_h(high))
		return false;
	if (edip_has_blank(c, edip_rect(left.x2, both.y1, right.x1, both.y2)))
		return false;
	return rect_h(both) <= SMALL_TEXT || !edip_colours_differ(c, left, right);
}

/* Widens a change to the rows of its glyphs, and to the next spaces. */
struct edip_rect edip_whole_words(struct edip_canvas *c, struct edip_rect r)
{
	for (r = edip_whole_rows(c, r);;) {
		struct edip_rect near = around(c, r, rect_h(r), 0), wider;

		edip_map_edges(c, near);
		wider = rect_join(r, edip_map_trim(c, c->edges.bits, near));
		if (rect_w(wider) == rect_w(r))
			return r;
		r = wider;
	}
}

/* Returns the middle of the widest space in the target and in a map, or 0 if there is none. */
int edip_find_space(struct edip_canvas *c, struct edip_rect r, const u8 *map, int space)
{
	int start = r.x1, most = 0, best = 0;

	edip_map_edges(c, r);
	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 used = edip_map_columns(c, c->edges.bits, x, r.y1, r.y2) |
			   edip_map_columns(c, map, x, r.y1, r.y2);

		for (used &= strip_mask(x, r.x2); used;) {
			int end = x + (int)take_bit(&used), at = (start + end) / 2;
			/* Of spaces that are much alike, the most central wins. */
			int score = (end - start) / (rect_h(r) / 8 + 1) * 2 * MAX_SIDE;

			score -= abs(r.x1 + r.x2 - 2 * at);
			if (start > r.x1 && end - start >= space && score > most) {
				most = score;
				best = at;
			}
			start = end + 1;
		}
	}
	return best;
}

/* What a cut through a row would cross */
static int edip_row_weight(const struct edip_canvas *c, struct edip_rect r, int y)
{
	struct edip_rect row = edip_rect(r.x1, y, r.x2, y + 1);

	return edip_map_count(c, c->stale, row) + edip_map_count(c, c->edges.bits, row) / 4;
}

/* Returns the first row that runs between two lines of text, or 0. */
static int edip_blank_row(const struct edip_canvas *c, struct edip_rect r)
{
	for (int y = r.y1 + 1; y < r.y2; y++) {
		if (edip_row_has(c, c->stale, r, y))
			continue;
		if (rect_h(r) > LINE_HEIGHT ||
		    next_bit(c->edges.bits + y * c->pitch, r.x1 + 1, r.x2) == r.x2)
			return y;
	}
	return 0;
}

/* Of equal rows, the most central wins. */
static int edip_quietest_row(const struct edip_canvas *c, struct edip_rect r)
{
	int margin = max(rect_h(r) / 5, 1), least = INT_MAX, best = 0;

	for (int y = r.y1 + margin; y <= r.y2 - margin; y++) {
		int off_centre = abs(r.y1 + r.y2 - 2 * y);
		int cost = (edip_row_weight(c, r, y) + 4) * (4 * rect_h(r) + off_centre);

		if (cost < least) {
			least = cost;
			best = y;
		}
	}
	return best;
}

/* Is it too high for a glyph, and no column of glyphs? A rule may have some rows missing. */
static bool edip_is_upright_shape(const struct edip_canvas *c, struct edip_rect r)
{
	int blank_rows = 0, allowed = rect_w(r) <= RULE_WIDTH ? rect_h(r) / 4 : 0;

	for (int y = r.y1; y < r.y2; y++)
		blank_rows += !edip_row_has(c, c->stale, r, y);
	return rect_h(r) > LINE_HEIGHT && blank_rows <= allowed;
}

/*
 * In a high area, a word is a whole column of things. Returns the first column that is beside
 * an upright shape or, with @at_blanks, has a blank before it.
 */
static int edip_safe_column(struct edip_canvas *c, struct edip_rect r, bool at_blanks)
{
	for (int x = r.x1; x < r.x2;) {
		struct edip_rect word = edip_first_word(c, edip_rect(x, r.y1, r.x2, r.y2));

		if ((at_blanks || rect_w(word) <= RULE_WIDTH) && edip_is_upright_shape(c, word))
			return x > r.x1 ? word.x1 : word.x2 < r.x2 ? word.x2 : 0;
		x = at_blanks ? edip_find_blank(c, edip_rect(x, r.y1, word.x1, r.y2)) : 0;
		if (x)
			return x;
		x = word.x2;
	}
	return 0;
}

static bool edip_fits_line(struct edip_canvas *c, struct edip_rect r)
{
	if (rect_h(r) > LINE_HEIGHT && rect_w(r) > NARROW)
		return false;
	if (rect_area(rect_grow(r, 1)) > LINE_PIXELS)
		return false;
	if (rect_w(r) > SENTENCE * rect_h(r) && edip_find_space(c, r, c->edges.bits, rect_h(r) / 2))
		return true;
	return edip_map_bytes(c, c->stale, r) <= LINE_BYTES;
}

/* Returns where to cut a low area after its first line, or 0 if that is all. */
static int edip_after_first_line(struct edip_canvas *c, struct edip_rect r)
{
	struct edip_rect word = edip_first_word(c, r), next;

	for (;; word = next) {
		next = edip_first_word(c, edip_rect(word.x2, r.y1, r.x2, r.y2));
		if (rect_empty(next))
			return 0;
		if (!edip_is_one_line(c, word, next))
			break;
	}
	/* Unchanged digits stay with their number. */
	r = edip_rect(word.x2 - 1, r.y1, next.x1 + 1, r.y2);
	return edip_find_space(c, r, c->stale, 1) ?: word.x2;
}

/**
 * edip_layout_cut - find where to cut an area in two
 * @c: the canvas
 * @r: the area, trimmed to its stale pixels
 *
 * Return: the first column or the first row of the second part; both 0 if it is one line.
 */
struct edip_offset edip_layout_cut(struct edip_canvas *c, struct edip_rect r)
{
	int x = 0, y;

	if (rect_area(r) <= SMALL_AREA && rect_h(r) <= LINE_HEIGHT)
		return (struct edip_offset){ 0 };
	if (rect_w(r) <= RULE_WIDTH && edip_is_upright_shape(c, r))
		return (struct edip_offset){ 0 };
	edip_map_edges(c, r);
	edip_spend(c, rect_area(r) / 8);
	y = edip_blank_row(c, r);
	if (rect_h(r) > LINE_HEIGHT)
		x = edip_safe_column(c, r, !y);
	else if (!y)
		x = edip_after_first_line(c, r);
	if (!x && !y && (rect_area(r) > LARGE_AREA || !edip_fits_line(c, r)))
		x = edip_find_blank(c, r);
	if (!x && !y && !edip_fits_line(c, r))
		y = edip_quietest_row(c, r);
	return (struct edip_offset){ (s16)x, (s16)(x ? 0 : y) };
}
