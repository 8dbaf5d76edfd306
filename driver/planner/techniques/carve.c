// SPDX-License-Identifier: GPL-2.0
/*
 * A copy would drag along a button that floats over a list, or the bar below a sliding page.
 * A pixel is false if the copy would leave it unlike both the old frame and the new. Rows with
 * false pixels make a band, of which only the other columns are copied.
 *
 *	1 1 1 1 1 1
 *	2 2 x x 3 3	x: the button, and where it would land
 *	4 4 4 4 4 4
 *
 * Lines of a log or a table are much alike, so a move may fit by chance and get some nearly
 * right. Such a band is left out whole.
 */
#include "../colour.h"
#include "carve.h"

/* A lesser contrast is that of a chart's grid, which is cheaper to mend than to go round. */
#define LEGIBLE		160
/* A part is not worth its command if it is narrower, lower or has fewer dirty pixels. */
#define LEAST_COLUMNS	24
#define LEAST_ROWS	8
#define LEAST_DIRTY	64
/* A pixel is still if nothing has changed this far around. A text cursor has no more columns. */
#define STILL		8
#define CURSOR_COLUMNS	12
/* Fewer are still by chance. */
#define STILL_PIXELS	32
/* A scroll is wider. */
#define SCROLL_COLUMNS	160

/**
 * struct band - rows with false pixels
 * @first: the edge at which they begin, in the order of the move
 * @last: that at which they end
 * @still: the extent of those that are still or come from something still, until @matters
 * @count: their number
 * @matters: the copy is to go round them, and not leave out their rows
 * @columns: those with a false pixel
 */
struct band {
	int first, last;
	struct edip_rect still;
	int count;
	bool matters, columns[MAX_SIDE];
};

static bool is_scroll(struct edip_move m)
{
	return !m.from.dx && rect_w(m.rect) > SCROLL_COLUMNS;
}

static bool is_still(const struct edip_canvas *c, int x, int y)
{
	return y < c->height && !is_dirty(c, x, y) &&
	       !edip_dirty_any(c, around(c, edip_rect(x, y, x, y), STILL, STILL));
}

static bool differs(u16 a, u16 b)
{
	return a != b && edip_contrast(a, b) >= LEGIBLE;
}

static void mark_pixel(const struct edip_canvas *c, struct edip_move m, int x, int y,
		       struct band *band)
{
	band->columns[x] = true;
	if (!is_scroll(m) || band->matters) {
		band->matters = true;
	} else if (is_still(c, x, y) || is_still(c, x, y + m.from.dy)) {
		band->still = rect_join(band->still, edip_rect(x, y, x + 1, y + 1));
		band->count++;
		band->matters = band->count >= STILL_PIXELS && rect_w(band->still) > CURSOR_COLUMNS;
	}
}

/* Adds a row's false pixels to the band. Are there any? @paper is a blank wherever it lands. */
static bool mark_row(const struct edip_canvas *c, struct edip_move m, int y, u16 paper,
		     struct band *band)
{
	const u16 *target = target_at(c, 0, y), *shown = shadow_at(c, 0, y);
	const u16 *paint = shadow_at(c, m.from.dx, y + m.from.dy);
	int x = m.rect.x1, end = m.rect.x2;
	bool any = false;

	if (!memcmp(target + x, paint + x, (end - x) * sizeof(u16)) ||
	    !memcmp(shown + x, paint + x, (end - x) * sizeof(u16)))
		return false;
	/* A row that is right lies across the scroll, however faint. In a log it may be chance. */
	if (c->is_behind && !m.from.dx && next_bit(dirty_row(c, y), x, end) == end) {
		memset(band->columns, true, sizeof(band->columns));
		band->matters = true;
		return true;
	}
	for (; x < end; x += 4) {
		if (quad(paint + x) == quad(target + x) || quad(paint + x) == quad(shown + x))
			continue;
		for (int at = x; at < min(x + 4, end); at++) {
			if (any && band->columns[at] && band->matters)
				continue;
			if (!differs(paint[at], shown[at]) || !differs(paint[at], target[at]))
				continue;
			if (paint[at] == paper && !is_still(c, at, y))
				continue;
			mark_pixel(c, m, at, y, band);
			any = true;
		}
	}
	return any;
}

static bool misses_row(const struct edip_canvas *c, struct edip_move m, int y)
{
	const u16 *target = target_at(c, 0, y), *paint = shadow_at(c, m.from.dx, y + m.from.dy);

	for (int x = m.rect.x1; x < m.rect.x2; x++)
		if (differs(paint[x], target[x]))
			return true;
	return false;
}

/* The part lies between two @corners, which may be in any order. */
static void add_part(const struct edip_canvas *c, struct edip_carving *carving, struct edip_move m,
		     struct edip_rect corners)
{
	m.rect = edip_rect(min(corners.x1, corners.x2), min(corners.y1, corners.y2),
			   max(corners.x1, corners.x2), max(corners.y1, corners.y2));
	if (carving->count < EDIP_MAX_PARTS && edip_dirty_count(c, m.rect) >= LEAST_DIRTY)
		carving->part[carving->count++] = m;
}

/* Adds the rows from the edge @done to the band, and the band's other columns. */
static void go_round(const struct edip_canvas *c, struct edip_carving *carving, struct edip_move m,
		     int done, const struct band *band)
{
	int step = m.from.dx < 0 ? -1 : 1, end = step < 0 ? m.rect.x1 : m.rect.x2;

	add_part(c, carving, m, edip_rect(m.rect.x1, done, m.rect.x2, band->first));
	for (int x = step < 0 ? m.rect.x2 : m.rect.x1, start = x; band->matters && x != end + step;
	     x += step) {
		if (x != end && !band->columns[step < 0 ? x - 1 : x])
			continue;
		if (abs(x - start) >= LEAST_COLUMNS)
			add_part(c, carving, m, edip_rect(start, band->first, x, band->last));
		start = x + step;
	}
}

void edip_carve(struct edip_canvas *c, struct edip_move move, bool by_chance,
		struct edip_carving *carving)
{
	int step = move.from.dy < 0 ? -1 : 1, end = step < 0 ? move.rect.y1 : move.rect.y2;
	int done = step < 0 ? move.rect.y2 : move.rect.y1;
	u16 paper = edip_dominant_colour(c, move.rect);
	struct band band = { 0 };

	carving->count = 0;
	if (rect_empty(move.rect))
		return;
	edip_spend(c, rect_area(move.rect) / 4);
	for (int y = done; y != end; y += step) {
		int row = step < 0 ? y - 1 : y;

		if (by_chance ? misses_row(c, move, row) : mark_row(c, move, row, paper, &band)) {
			band.first = band.first == band.last ? y : band.first;
			band.last = y + step;
		}
		if (band.first == band.last || (y + step != end && abs(y - band.last) < LEAST_ROWS))
			continue;
		if (band.matters || by_chance) {
			go_round(c, carving, move, done, &band);
			done = band.last;
		}
		band = (struct band){ 0 };
	}
	add_part(c, carving, move, edip_rect(move.rect.x1, done, move.rect.x2, end));
}
