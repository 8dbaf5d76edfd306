// SPDX-License-Identifier: GPL-2.0
/*
 * Upright rules that other things cross, such as the grid behind a chart that has just
 * been moved. Such a column is nearly the same as some other on the panel, so it is
 * copied from there, which leaves only the crossings to mend. A sideways image does
 * better, so this is for modules that cannot turn one.
 */
#include "../images/images.h"
#include "../technique.h"

#define MIN_WRONG	28
#define MAX_THICKNESS	3
#define REACH		48
#define NEAR		16
#define SAMPLES		6
/* Spoiling a pixel costs as much as putting this many right saves. */
#define SPOILT		5

struct search {
	u16 wrong_in_column[MAX_SIDE];
	struct edip_canvas *c;
	struct edip_rect area;
	bool rules_only;	/* as sources */
	int budget;		/* keeps the time linear in the area, whatever the picture */
};

static bool is_tall(const struct search *s, int x)
{
	return x >= s->area.x1 && x < s->area.x2 && s->wrong_in_column[x] >= MIN_WRONG;
}

static bool is_rule(const struct search *s, int x)
{
	int thickness = 1;

	for (int side = -1; side <= 1; side += 2)
		for (int at = x + side; thickness <= MAX_THICKNESS && is_tall(s, at);
		     at += side)
			thickness++;
	return is_tall(s, x) && thickness <= MAX_THICKNESS;
}

static void count_columns(struct search *s)
{
	struct edip_rect area = s->area;

	memset16(s->wrong_in_column + area.x1, 0, rect_w(area));
	for (int y = area.y1; y < area.y2; y++) {
		const u8 *wrong = wrong_row(s->c, y);

		for (int x = area.x1; (x = next_bit(wrong, x, area.x2)) < area.x2; x++)
			s->wrong_in_column[x]++;
	}
}

/* Sets the rows of a copy to the span that gains most (Kadane), and returns that gain. */
static int fit_rows(const struct edip_canvas *c, struct edip_move *m)
{
	int x = m->rect.x1, start = m->rect.y1, end = m->rect.y2, sum = 0, best = 0;

	for (int y = start; y < end; y++) {
		bool fits = *wanted_at(c, x, y) == *mirror_at(c, x + m->from.dx, y);

		if (is_wrong(c, x, y))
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

static bool is_promising(const struct edip_canvas *c, struct edip_rect column, int dx)
{
	int misses = 0;

	for (int i = 0; i < SAMPLES && misses < 2; i++) {
		int y = column.y1 + (2 * i + 1) * rect_h(column) / (2 * SAMPLES);

		misses += *wanted_at(c, column.x1, y) != *mirror_at(c, column.x1 + dx, y);
	}
	return misses < 2;
}

static bool is_still_a_rule(const struct search *s, int x)
{
	return is_rule(s, x) &&
	       edip_wrong_count(s->c, edip_rect(x, s->area.y1, x + 1, s->area.y2)) >= MIN_WRONG;
}

/* The nearest source wins, since what crosses it is then close to what crosses the rule. */
static int find_source(struct search *s, struct edip_rect column, struct edip_move *best)
{
	const struct edip_canvas *c = s->c;
	int most = 0;

	for (int i = 2; i < 2 * (s->rules_only ? NEAR : REACH) && s->budget > 0; i++) {
		struct edip_move move = { column, { (s16)(i & 1 ? i / 2 : -i / 2) } };
		int source = column.x1 + move.from.dx, gain;

		if (source < 0 || source >= c->width || !is_promising(c, column, move.from.dx))
			continue;
		if (s->rules_only && !is_still_a_rule(s, source))
			continue;
		s->budget -= rect_h(column);
		edip_spend(s->c, rect_h(column));
		gain = fit_rows(c, &move);
		if (gain > most + (most ? SPOILT : 0)) {
			most = gain;
			*best = move;
		}
		if (3 * most >= 2 * s->wrong_in_column[column.x1])
			break;
	}
	return most;
}

static bool is_plain(const struct edip_canvas *c, struct edip_rect column)
{
	for (int y = column.y1; y < column.y2; y++)
		if (*wanted_at(c, column.x1, y) != *wanted_at(c, column.x1, column.y1))
			return false;
	return true;
}

static bool copy_rules(struct search *s)
{
	struct edip_canvas *c = s->c;

	for (int x = s->area.x1; x < s->area.x2 && s->budget > 0; x++) {
		struct edip_rect column = edip_rect(x, s->area.y1, x + 1, s->area.y2);
		struct edip_move move;

		if (!is_still_a_rule(s, x))
			continue;
		column = edip_wrong_trim(c, column);
		if (edip_wrong_count(c, column) < rect_h(column) * 2 / 3)
			continue;
		if (s->rules_only && x > 1 && is_promising(c, column, -2))
			continue;
		if (find_source(s, column, &move) < MIN_WRONG || is_plain(c, move.rect))
			continue;
		if (rect_h(move.rect) > rect_h(column) * 2 / 3)
			move.rect = column;
		if (!edip_emit_copy(c, move))
			return false;
	}
	return true;
}

static enum edip_outcome rules(struct edip_canvas *c, void *state, struct edip_job *job,
			       struct edip_lane *lane)
{
	struct search *s = state;

	if (edip_can_go_sideways(c) || rect_h(job->rect) < MIN_WRONG ||
	    edip_wrong_count(c, job->rect) > rect_area(job->rect) / 4)
		return EDIP_PASS_ON;
	s->c = c;
	s->area = job->rect;
	s->budget = rect_area(job->rect);
	count_columns(s);

	/* A rule that has been moved is the source for its own place, before it is wiped. */
	s->rules_only = true;
	if (!copy_rules(s))
		return EDIP_SLICE_FULL;
	s->rules_only = false;
	return copy_rules(s) ? EDIP_PASS_ON : EDIP_SLICE_FULL;
}

const struct edip_technique edip_rules = {
	EDIP_EVERY_AREA, EDIP_CAN_COPY, sizeof(struct search), rules,
};
