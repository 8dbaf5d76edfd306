// SPDX-License-Identifier: GPL-2.0
/*
 * Upright rules that other things cross, such as the grid behind a chart that has just
 * been moved. Such a column is nearly the same as some other on the panel, so it is
 * copied from there, which leaves only the crossings to mend. A sideways image does
 * better, so this is for modules that cannot turn one.
 */
#include "planner.h"

#define MIN_WRONG	28
#define MAX_THICKNESS	3
#define REACH		48
#define NEAR		16
#define SAMPLES		6
/* Spoiling a pixel costs as much as putting this many right saves. */
#define SPOILT		5

struct search {
	struct edip_planner *p;
	struct edip_rect area;
	bool rules_only;	/* as sources */
	int budget;		/* keeps the time linear in the area, whatever the picture */
};

static bool is_tall(const struct edip_planner *p, struct edip_rect area, int x)
{
	return x >= area.x1 && x < area.x2 && p->wrong_in_column[x] >= MIN_WRONG;
}

static bool is_rule(const struct edip_planner *p, struct edip_rect area, int x)
{
	int thickness = 1;

	for (int side = -1; side <= 1; side += 2)
		for (int at = x + side; thickness <= MAX_THICKNESS && is_tall(p, area, at);
		     at += side)
			thickness++;
	return is_tall(p, area, x) && thickness <= MAX_THICKNESS;
}

static void count_columns(struct edip_planner *p, struct edip_rect area)
{
	memset16(p->wrong_in_column + area.x1, 0, rect_w(area));
	for (int y = area.y1; y < area.y2; y++) {
		const u64 *dirty = dirty_row(p, y);

		for (int x = area.x1; (x = next_bit(dirty, x, area.x2)) < area.x2; x++)
			p->wrong_in_column[x]++;
	}
}

/* Sets the rows of a copy to the span that gains most (Kadane), and returns that gain. */
static int fit_rows(const struct edip_planner *p, struct edip_move *m)
{
	int x = m->rect.x1, start = m->rect.y1, end = m->rect.y2, sum = 0, best = 0;

	for (int y = start; y < end; y++) {
		bool fits = *wanted_at(p, x, y) == *mirror_at(p, x + m->from.dx, y);

		if (is_dirty(p, x, y))
			sum += fits;
		else
			sum -= fits ? 0 : SPOILT;
		if (sum <= 0) {
			sum = 0;
			start = y + 1;
		} else if (sum > best) {
			best = sum;
			m->rect = edip_rect(x, start, x + 1, y + 1);
		}
	}
	return best;
}

static bool is_promising(const struct edip_planner *p, struct edip_rect column, int dx)
{
	int misses = 0;

	for (int i = 0; i < SAMPLES && misses < 2; i++) {
		int y = column.y1 + (2 * i + 1) * rect_h(column) / (2 * SAMPLES);

		misses += *wanted_at(p, column.x1, y) != *mirror_at(p, column.x1 + dx, y);
	}
	return misses < 2;
}

static bool is_still_a_rule(const struct search *s, int x)
{
	return is_rule(s->p, s->area, x) &&
	       edip_dirty_count(s->p, edip_rect(x, s->area.y1, x + 1, s->area.y2)) >= MIN_WRONG;
}

/* The nearest source wins, since what crosses it is then close to what crosses the rule. */
static int find_source(struct search *s, struct edip_rect column, struct edip_move *best)
{
	const struct edip_planner *p = s->p;
	int most = 0;

	for (int i = 2; i < 2 * (s->rules_only ? NEAR : REACH) && s->budget > 0; i++) {
		struct edip_move move = { column, { (s16)(i & 1 ? i / 2 : -i / 2) } };
		int source = column.x1 + move.from.dx, gain;

		if (source < 0 || source >= p->width || !is_promising(p, column, move.from.dx))
			continue;
		if (s->rules_only && !is_still_a_rule(s, source))
			continue;
		s->budget -= rect_h(column);
		gain = fit_rows(p, &move);
		if (gain > most + (most ? SPOILT : 0)) {
			most = gain;
			*best = move;
		}
		if (3 * most >= 2 * p->wrong_in_column[column.x1])
			break;
	}
	return most;
}

static bool is_plain(const struct edip_planner *p, struct edip_rect column)
{
	for (int y = column.y1; y < column.y2; y++)
		if (*wanted_at(p, column.x1, y) != *wanted_at(p, column.x1, column.y1))
			return false;
	return true;
}

static bool copy_rules(struct search *s)
{
	struct edip_planner *p = s->p;

	for (int x = s->area.x1; x < s->area.x2 && s->budget > 0; x++) {
		struct edip_rect column = edip_rect(x, s->area.y1, x + 1, s->area.y2);
		struct edip_move move;

		if (!is_still_a_rule(s, x))
			continue;
		column = edip_dirty_trim(p, column, NULL);
		if (edip_dirty_count(p, column) < rect_h(column) * 2 / 3)
			continue;
		if (s->rules_only && x > 1 && is_promising(p, column, -2))
			continue;
		if (find_source(s, column, &move) < MIN_WRONG || is_plain(p, move.rect))
			continue;
		if (rect_h(move.rect) > rect_h(column) * 2 / 3)
			move.rect = column;
		if (!edip_emit_copy(p, move))
			return false;
	}
	return true;
}

bool edip_rules(struct edip_planner *p, struct edip_job *job)
{
	struct search s = { p, job->rect, true, rect_area(job->rect) };

	if (edip_can_go_sideways(p) || !can(p, EDIP_CAN_COPY))
		return true;
	if (rect_h(s.area) < MIN_WRONG || edip_dirty_count(p, s.area) > rect_area(s.area) / 4)
		return true;
	count_columns(p, s.area);
	/* A rule that has been moved is the source for its own place, before it is wiped. */
	if (!copy_rules(&s))
		return false;
	s.rules_only = false;
	return copy_rules(&s);
}
