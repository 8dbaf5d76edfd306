// SPDX-License-Identifier: GPL-2.0
/* Copies glyphs, words and icons from where the panel shows them already. */
#include "planner.h"

/* How far a stamp may grow over pixels that are right, in the hope of more. */
#define IDLE_ROWS	3
#define IDLE_COLUMNS	30
/* A stamp often lets its neighbour stand alone, so it may fall a little short. */
#define FOLLOW_UP	6
#define CANDIDATES	(2 * INDEX_WAYS + RECENT_OFFSETS)

struct stamp {
	struct edip_move move;
	int fixed;
};

/* Returns how many of the pixels the copy would put right, or -1 if any differs. */
static int match(const u16 *wanted, const u16 *shown, long from, long step, int count)
{
	int fixed = 0;

	for (long i = 0; count--; i += step) {
		if (wanted[i] != shown[i + from])
			return -1;
		fixed += wanted[i] != shown[i];
	}
	return fixed;
}

/* Moves one edge of the stamp outwards. Returns whether it moved. */
static bool grow_edge(const struct edip_planner *p, struct stamp *s, s16 *edge, int limit)
{
	struct edip_rect *r = &s->move.rect;
	bool sideways = edge == &r->x1 || edge == &r->x2;
	int step = edge == &r->x1 || edge == &r->y1 ? -1 : 1, before = *edge;
	int idle = sideways ? IDLE_COLUMNS : IDLE_ROWS;
	long from = (long)s->move.from.dy * p->width + s->move.from.dx;

	for (int at = before; at != limit && (at - *edge) * step <= idle; at += step) {
		int line = step < 0 ? at - 1 : at;
		int x = sideways ? line : r->x1, y = sideways ? r->y1 : line;
		int fixed = match(wanted_at(p, x, y), mirror_at(p, x, y), from,
				  sideways ? p->width : 1, sideways ? rect_h(*r) : rect_w(*r));

		if (fixed < 0)
			break;
		if (fixed)
			*edge = (s16)(at + step);
		s->fixed += fixed;
	}
	return *edge != before;
}

static struct stamp grow(const struct edip_planner *p, int x, int y, struct edip_offset from)
{
	struct stamp s = { { edip_rect(x, y, x + 3, y), from } };
	struct edip_rect reach = edip_reach(p, from, y), *r = &s.move.rect;
	bool grew = true;

	if (x < reach.x1 || x + 3 > reach.x2 || y < reach.y1 || y >= reach.y2)
		return s;
	for (int round = 0; grew && round < 3; round++) {
		grew = grow_edge(p, &s, &r->y2, reach.y2);
		if (rect_empty(*r))
			break;
		grew |= grow_edge(p, &s, &r->y1, reach.y1);
		if (round && !grew)
			break;
		grew = grow_edge(p, &s, &r->x2, reach.x2);
		grew |= grow_edge(p, &s, &r->x1, reach.x1);
	}

	if (!rect_empty(rect_clip(*r, rect_move(*r, from.dx, from.dy))) &&
	    !can(p, EDIP_CAN_OVERLAP(-from.dx, -from.dy)))
		s.fixed = 0;
	return s;
}

static bool pays(struct edip_planner *p, struct edip_rect r)
{
	return edip_saving(p, r) >
	       COST_COPY - FOLLOW_UP + time_cost(p, EDIP_WORK_COPY, rect_area(r));
}

static void remember(struct edip_planner *p, struct edip_offset from)
{
	struct edip_offset next = from;

	for (int i = 0; i < RECENT_OFFSETS; i++) {
		swap(next, p->recent[i]);
		if (next.dx == from.dx && next.dy == from.dy)
			break;
	}
}

static struct stamp best_stamp(const struct edip_planner *p, int x, int y)
{
	struct edip_offset from[CANDIDATES];
	struct stamp best = { 0 };
	int count = edip_index_find(p, PATCH_WIDE, x, y, from);

	count += edip_index_find(p, PATCH_NARROW, x, y, from + count);
	memcpy(from + count, p->recent, sizeof(p->recent));
	for (int i = 0; i < count + RECENT_OFFSETS; i++) {
		struct stamp s;
		int first = 0;

		while (from[first].dx != from[i].dx || from[first].dy != from[i].dy)
			first++;
		if (first < i)
			continue;
		s = grow(p, x, y, from[i]);
		if (s.fixed > best.fixed)
			best = s;
	}
	return best;
}

bool edip_stamps(struct edip_planner *p, struct edip_job *job)
{
	struct edip_rect area = job->rect;
	/* Keeps the time linear in the area, whatever the picture. */
	int budget = 3 * rect_area(area) + 2000;

	if (!can(p, EDIP_CAN_COPY))
		return true;
	edip_index_refresh(p);
	for (int y = max_t(int, max(area.y1, job->row), 1); y < area.y2 && budget > 0; y++) {
		const u16 *row = wanted_at(p, 0, y);
		int x = next_bit(dirty_row(p, y), area.x1, area.x2);

		for (; (x = edip_next_anchor(row, p->width, x, area.x2)) < area.x2;
		     x = next_bit(dirty_row(p, y), x + 1, area.x2)) {
			struct stamp s;

			if (!is_dirty(p, x, y))
				continue;
			s = best_stamp(p, x, y);
			if (s.fixed < 6)
				continue;
			if (!pays(p, s.move.rect)) {
				budget -= rect_area(s.move.rect);
				continue;
			}
			if (!edip_emit_copy(p, s.move)) {
				job->row = (s16)(y + (y == job->row));
				return false;
			}
			remember(p, s.move.from);
		}
	}
	return true;
}
