// SPDX-License-Identifier: GPL-2.0
/*
 * Divides a large area into pieces of about a line of text, so that each can reuse what
 * the one before has drawn. A cut through a word or an icon would pay for its palette
 * twice, and keep it from being copied whole, so cuts go where they cross least.
 */
#include "planner.h"

/* An area is cut at a gap above the first size, and anywhere above the second. */
#define LINE_AREA	6000
#define PIECE_AREA	12000
/* The line waits while a piece is planned, so one with more wrong pixels is cut too. */
#define PIECE_WRONG	3000
#define DETAIL		4
/* What any cut costs, which makes the middle win where nothing else decides */
#define CUT		10
/* A quarter of the range of each colour, on the scale of green */
#define FAINT		16

static bool is_detail(const struct edip_planner *p, const u16 *pixel)
{
	return *pixel != pixel[-1] && *pixel != pixel[-p->width];
}

/* What a cut above row y goes through */
static int crossed_above(const struct edip_planner *p, struct edip_rect r, int y)
{
	const u16 *row = wanted_at(p, 0, y);
	int sum = 0;

	for (int x = r.x1 + 1; (x = next_bit(dirty_row(p, y), x, r.x2)) < r.x2;
	     x = run_end(row, x, r.x2))
		if (is_dirty(p, x, y - 1) && is_detail(p, row + x))
			sum += DETAIL;
	return sum;
}

/* What a cut left of column x goes through. It makes two runs of a flat one. */
static int crossed_beside(const struct edip_planner *p, struct edip_rect r, int x)
{
	int sum = 0;

	for (int y = r.y1 + 1; y < r.y2; y++)
		if (is_dirty(p, x, y) && is_dirty(p, x - 1, y))
			sum += is_detail(p, wanted_at(p, x, y)) ? DETAIL : 1;
	return sum;
}

/* Lower is better. The cut is "length" long, and "at" pixels along a side of "len". */
static int score(int crossed, int length, int at, int len)
{
	/* Where all is detail, as in a photograph, equal halves pack best. */
	if (crossed > length * DETAIL / 8)
		return COST_NEVER;
	return (crossed + CUT) * 4096 / min(at, len - at);
}

/* Leaves the halves as they are if no cut is quiet. */
static void cut_quietly(const struct edip_planner *p, struct edip_rect r, struct edip_rect half[2])
{
	int width = rect_w(r), height = rect_h(r), least = COST_NEVER;

	for (int at = max(height / 5, 1); at < height - height / 5; at++) {
		int y = r.y1 + at, cost = score(crossed_above(p, r, y), width, at, height);

		if (cost >= least)
			continue;
		least = cost;
		half[0] = edip_rect(r.x1, r.y1, r.x2, y);
		half[1] = edip_rect(r.x1, y, r.x2, r.y2);
	}
	/* Text runs along the rows, so a cut between columns has to be twice as good. */
	for (int at = max(width / 5, 1); at < width - width / 5; at++) {
		int x = r.x1 + at, cost = 2 * score(crossed_beside(p, r, x), height, at, width);

		if (cost >= least)
			continue;
		least = cost;
		half[0] = edip_rect(r.x1, r.y1, x, r.y2);
		half[1] = edip_rect(x, r.y1, r.x2, r.y2);
	}
}

/**
 * edip_divide - cut an area in two, unless it is a piece already
 * @p: the planner
 * @r: the area, trimmed to its wrong pixels
 * @freely: the halves may be unequal
 * @half: receives them
 *
 * Return: whether it has been cut.
 */
bool edip_divide(const struct edip_planner *p, struct edip_rect r, bool freely,
		 struct edip_rect half[2])
{
	bool dense = edip_dirty_count(p, r) > PIECE_WRONG;

	if (rect_area(r) <= LINE_AREA && !dense)
		return false;
	if (edip_split(p, r, freely, half))
		return true;
	if (rect_area(r) <= PIECE_AREA && !dense)
		return false;
	if (freely)
		cut_quietly(p, r, half);
	return true;
}

static bool are_close(int a, int b, int most)
{
	return a - b <= most && b - a <= most;
}

/* Does a piece look nearly right already, as when it lacks only a shadow? */
bool edip_is_faint(const struct edip_planner *p, struct edip_rect r)
{
	for (int y = r.y1; y < r.y2; y++) {
		for (int x = r.x1; (x = next_bit(dirty_row(p, y), x, r.x2)) < r.x2; x++) {
			u16 wanted = *wanted_at(p, x, y), shown = *mirror_at(p, x, y);

			if (!are_close(wanted >> 11, shown >> 11, FAINT / 2) ||
			    !are_close(wanted >> 5 & 63, shown >> 5 & 63, FAINT) ||
			    !are_close(wanted & 31, shown & 31, FAINT / 2))
				return false;
		}
	}
	return true;
}
