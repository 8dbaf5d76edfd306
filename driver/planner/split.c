// SPDX-License-Identifier: GPL-2.0
/* Divides an area into images, wherever two cost less than one. */
#include "planner.h"

/* Deeper than this, cuts go through the middle, which bounds the recursion. */
#define GAP_DEPTH	9
#define MAX_DEPTH	16
/* Looking ahead takes time, so it is for small areas that take long to send. */
#define LOOK_AHEAD_COST	100
#define LOOK_AHEAD_AREA	12000

struct cut {
	int score, start, end;
};

/* Wide gaps are best, and of equal ones the most central. */
static void offer_gap(struct cut *best, int start, int end, int low, int high, int across)
{
	int balance = 32 * min(start - low, high - end) / (high - low);
	int score = (end - start) * across * (8 + balance);

	if (score > best->score)
		*best = (struct cut){ score, start, end };
}

static struct cut row_gap(const struct edip_planner *p, struct edip_rect r)
{
	struct cut best = { 0 };

	for (int y = r.y1, start = y; y < r.y2; y++) {
		if (next_bit(dirty_row(p, y), r.x1, r.x2) == r.x2)
			continue;
		if (y > start)
			offer_gap(&best, start, y, r.y1, r.y2, rect_w(r));
		start = y + 1;
	}
	return best;
}

static struct cut column_gap(const struct edip_planner *p, struct edip_rect r)
{
	u64 used[MAX_WORDS], unused[MAX_WORDS];
	struct cut best = { 0 };

	edip_dirty_trim(p, r, used);
	for (int w = r.x1 >> 6; w * 64 < r.x2; w++)
		unused[w] = ~used[w];
	for (int x = next_bit(unused, r.x1, r.x2), end; x < r.x2; x = next_bit(unused, end, r.x2)) {
		end = next_bit(used, x, r.x2);
		offer_gap(&best, x, end, r.x1, r.x2, rect_h(r));
	}
	return best;
}

/**
 * edip_split - cut an area in two
 * @p: the planner
 * @r: the area, trimmed to its wrong pixels and larger than one
 * @at_gaps: cut where there is nothing to draw, if there is such a place
 * @half: the parts
 *
 * Return: whether the cut is at a gap.
 */
bool edip_split(const struct edip_planner *p, struct edip_rect r, bool at_gaps,
		struct edip_rect half[2])
{
	struct cut rows = { 0 }, columns = { 0 };
	bool gap;

	if (at_gaps) {
		rows = row_gap(p, r);
		columns = column_gap(p, r);
	}
	gap = rows.score || columns.score;
	if (!gap) {
		rows = (struct cut){ rect_h(r), r.y1 + rect_h(r) / 2, r.y1 + rect_h(r) / 2 };
		columns = (struct cut){ rect_w(r), r.x1 + rect_w(r) / 2, r.x1 + rect_w(r) / 2 };
	}
	if (rows.score >= columns.score) {
		half[0] = edip_rect(r.x1, r.y1, r.x2, rows.start);
		half[1] = edip_rect(r.x1, rows.end, r.x2, r.y2);
	} else {
		half[0] = edip_rect(r.x1, r.y1, columns.start, r.y2);
		half[1] = edip_rect(columns.end, r.y1, r.x2, r.y2);
	}
	return gap;
}

static int undivided_cost(struct edip_planner *p, struct edip_rect r)
{
	struct edip_choice choice = { .cost = 0 };

	r = edip_dirty_trim(p, r, NULL);
	if (!rect_empty(r))
		edip_choose(p, r, &choice);
	return min(choice.cost, COST_MAX_IMAGE + 2 * rect_area(r));
}

/* Where there is no gap, look one step ahead at a few cuts in each direction. */
static void try_cuts(struct edip_planner *p, struct edip_rect r, struct edip_rect half[2])
{
	int best = COST_NEVER;

	for (int i = 0; i < 6; i++) {
		int sixths = 2 + (i / 2 + 1) % 3, cost;
		struct edip_rect a = r, b = r;

		if (i & 1)
			a.x2 = (s16)(r.x1 + rect_w(r) * sixths / 6);
		else
			a.y2 = (s16)(r.y1 + rect_h(r) * sixths / 6);
		if (rect_empty(a))
			continue;
		b = i & 1 ? edip_rect(a.x2, r.y1, r.x2, r.y2) : edip_rect(r.x1, a.y2, r.x2, r.y2);
		cost = undivided_cost(p, a) + undivided_cost(p, b);
		if (cost < best && cost < 2 * rect_area(r)) {
			best = cost;
			half[0] = a;
			half[1] = b;
		}
	}
}

static bool choose_cut(struct edip_planner *p, struct edip_rect r, int pixel_cost, int depth,
		       struct edip_rect half[2])
{
	if (edip_split(p, r, depth < GAP_DEPTH, half))
		return true;
	if (pixel_cost > LOOK_AHEAD_COST && rect_area(r) < LOOK_AHEAD_AREA)
		try_cuts(p, r, half);
	return pixel_cost > 3 * COST_IMAGE;
}

/* MAX_DEPTH leaves stay free for the second halves of the callers. */
static int partition(struct edip_planner *p, struct edip_lane *lane, struct edip_rect r, int limit,
		     int depth)
{
	unsigned int first = lane->leaves;
	struct edip_choice whole;
	struct edip_rect half[2];
	int cost;

	r = edip_dirty_trim(p, r, NULL);
	if (rect_empty(r))
		return 0;
	edip_choose(p, r, &whole);
	limit = min(limit, whole.cost);

	if (limit > 2 * COST_FILL && rect_area(r) > 1 && depth < MAX_DEPTH &&
	    first + MAX_DEPTH + 2 < MAX_LEAVES &&
	    choose_cut(p, r, whole.pixel_cost, depth, half)) {
		cost = partition(p, lane, half[0], limit - COST_FILL, depth + 1);
		if (cost + COST_FILL < limit) {
			cost += partition(p, lane, half[1], limit - cost, depth + 1);
			if (cost < limit || whole.cost == COST_NEVER)
				return cost;
		}
	}
	lane->leaves = first;
	lane->leaf[lane->leaves++] = r;
	/* A leaf that is too large gets divided when its turn comes. */
	return whole.cost == COST_NEVER ? COST_MAX_IMAGE + 2 * rect_area(r) : whole.cost;
}

/**
 * edip_partition - choose the images for an area
 * @p: the planner
 * @lane: receives them as its leaves
 * @r: the area
 * @limit: the search may give up on results that cost this much
 *
 * Return: their estimated cost.
 */
int edip_partition(struct edip_planner *p, struct edip_lane *lane, struct edip_rect r, int limit)
{
	lane->leaves = 0;
	lane->next_leaf = 0;
	return partition(p, lane, r, limit, 0);
}
