// SPDX-License-Identifier: GPL-2.0
/*
 * Scrolled and dragged content. Wrong anchors vote for the offsets at which
 * the panel has their pattern. Each popular offset then gets the rectangle in
 * which copying does the most good; it need not match everywhere.
 */
#include "planner.h"

#define MIN_VOTES	3
#define MAX_MOVES	10
#define MAX_MISSES	3
/* Smaller things are left to stamps.c, which copies only what matches. */
#define MIN_WORTH	(6 * COST_COPY)
/* A quad with detail costs about this many flat ones to repaint. */
#define DETAIL		8
#define RULE_ROWS	12
#define GAIN_PER_BYTE	12
/* Images cover about this many pixels for each that is wrong. */
#define DRAWN_PER_WRONG	3

static void vote(struct edip_planner *p, struct edip_offset from, int x, int y)
{
	unsigned int at = (from.dx * 31U + from.dy * 173U) % VOTE_BUCKETS;

	for (int probe = 0; probe < 8; probe++, at = (at + 1) % VOTE_BUCKETS) {
		struct edip_vote *v = &p->votes[at];

		if (v->votes && (v->move.from.dx != from.dx || v->move.from.dy != from.dy))
			continue;
		v->move.from = from;
		v->move.rect = rect_join(v->move.rect, edip_rect(x, y, x + 1, y + 1));
		v->votes++;
		return;
	}
}

/* Returns the number of voters. A dense picture is sampled. */
static int hold_election(struct edip_planner *p, struct edip_rect r)
{
	int step = rect_area(r) / 40000 * 2 + 1, gap = rect_area(r) / 4000, voters = 0;

	memset(p->votes, 0, sizeof(p->votes));
	for (int y = max_t(int, r.y1, 1); y < r.y2; y += step) {
		const u16 *row = wanted_at(p, 0, y);
		int x = next_bit(dirty_row(p, y), r.x1, r.x2);

		for (; (x = edip_next_anchor(row, p->width, x, r.x2)) < r.x2; x++) {
			struct edip_offset from[INDEX_WAYS];

			if (!is_dirty(p, x, y))
				continue;
			for (int i = edip_index_find(p, PATCH_WIDE, x, y, from); i--;)
				vote(p, from[i], x, y);
			voters++;
			x += gap;
		}
	}
	return voters;
}

static struct edip_vote *winner(struct edip_planner *p)
{
	struct edip_vote *best = p->votes;

	for (int i = 1; i < VOTE_BUCKETS; i++)
		if (p->votes[i].votes > best->votes)
			best = &p->votes[i];
	return best;
}

/* What copying an area gains or loses, judged in quads. */
static int gain(const struct edip_planner *p, struct edip_offset from, struct edip_rect r, int step)
{
	long source = (long)from.dy * p->width + from.dx;
	int sum = 0;

	for (int y = r.y1; y < r.y2; y += step) {
		const u16 *wanted = wanted_at(p, 0, y), *shown = mirror_at(p, 0, y);

		for (int x = r.x1; x + 4 <= r.x2; x += 4) {
			u64 pixels = quad(wanted + x);
			int change =
				(pixels == quad(shown + x + source)) - (pixels == quad(shown + x));
			bool plain;

			if (!change)
				continue;
			/* An upright rule is as cheap to mend as a flat area. */
			plain = pixels == quad_of(pixels) ||
				(change < 0 && y >= RULE_ROWS &&
				 pixels == quad(wanted + x - p->width) &&
				 pixels == quad(wanted + x - (long)RULE_ROWS * p->width));
			sum += change * (plain ? 1 : DETAIL);
		}
	}
	return sum * step;
}

/* Sets the rows or the columns of a move to the span that gains most (Kadane). */
static int fit_span(const struct edip_planner *p, struct edip_move *m, struct edip_rect limit,
		    bool rows)
{
	int end = rows ? limit.y2 : limit.x2, unit = rows ? 1 : 4, sum = 0, best = 0;
	int start = rows ? limit.y1 : limit.x1, step = rect_h(m->rect) > 60 ? 3 : 1;
	struct edip_rect r = m->rect;

	for (int at = start; at + unit <= end; at += unit) {
		sum += rows ? gain(p, m->from, edip_rect(r.x1, at, r.x2, at + 1), 1) :
			      gain(p, m->from, edip_rect(at, r.y1, at + 4, r.y2), step);
		if (sum <= 0) {
			sum = 0;
			start = at + unit;
		} else if (sum > best) {
			best = sum;
			m->rect = rows ? edip_rect(r.x1, start, r.x2, at + 1) :
					 edip_rect(start, r.y1, at + 4, r.y2);
		}
	}
	return best;
}

static int column_gain(const struct edip_planner *p, const struct edip_move *m, int x)
{
	int sum = 0;

	for (int y = m->rect.y1; y < m->rect.y2; y++)
		sum += (*wanted_at(p, x, y) == *mirror_at(p, x + m->from.dx, y + m->from.dy)) -
		       !is_dirty(p, x, y);
	return sum;
}

static int fit(const struct edip_planner *p, struct edip_move *m, struct edip_rect damage)
{
	struct edip_rect limit = rect_clip(damage, edip_reach(p, m->from, m->rect.y1));
	struct edip_rect *r = &m->rect;
	int best;

	*r = rect_clip(limit, edip_rect(r->x1, r->y1, r->x2 + TILE, r->y2 + PATCH_HEIGHT));
	if (rect_empty(*r) || !fit_span(p, m, limit, false))
		return 0;
	best = fit_span(p, m, limit, true);
	if (!best)
		return 0;

	/* Quads leave the sides up to three columns short. */
	for (int x = r->x1 - 1, stop = max(x - 3, limit.x1 - 1); x > stop; x--)
		if (column_gain(p, m, x) > 0)
			r->x1 = (s16)x;
	for (int x = r->x2, stop = min_t(int, x + 3, limit.x2); x < stop; x++)
		if (column_gain(p, m, x) > 0)
			r->x2 = (s16)(x + 1);
	return best;
}

/* Quads overlook the thin ends of things, such as the tip of a curve. */
static struct edip_move refine(struct edip_planner *p, struct edip_move move,
			       struct edip_rect damage)
{
	struct edip_fit copy = {
		.kind = FIT_COPY,
		.rect = move.rect,
		.from = move.from,
		.edge_worth = EDGE_WORTH,
		.price = fit_price(p, EDIP_WORK_COPY),
	};

	edip_fit_grow(p, &copy, rect_clip(damage, edip_reach(p, move.from, move.rect.y1)));
	move.rect = copy.rect;
	return move;
}

/* The part of a move that can go in one command, without overlap if need be. */
static struct edip_rect first_strip(const struct edip_planner *p, struct edip_move m)
{
	struct edip_rect r = m.rect, source = rect_move(r, m.from.dx, m.from.dy);
	int dx = m.from.dx, dy = m.from.dy;

	if (rect_empty(rect_clip(r, source)) || can(p, EDIP_CAN_OVERLAP(-dx, -dy)))
		return r;
	if (dy * dy * rect_w(r) >= dx * dx * rect_h(r) && dy)
		return dy > 0 ? edip_rect(r.x1, r.y1, r.x2, source.y1) :
				edip_rect(r.x1, source.y2, r.x2, r.y2);
	return dx > 0 ? edip_rect(r.x1, r.y1, source.x1, r.y2) :
			edip_rect(source.x2, r.y1, r.x2, r.y2);
}

/* The part of a strip that the slice has time for. What the rest is to read stays. */
static struct edip_rect in_time(const struct edip_planner *p, struct edip_move m,
				struct edip_rect strip)
{
	int rows = edip_rows_in_time(p, EDIP_WORK_COPY, rect_w(strip));

	if (rows >= rect_h(strip) || rect_w(strip) < rect_w(m.rect))
		return strip;
	if (m.from.dy > 0)
		return edip_rect(strip.x1, strip.y1, strip.x2, strip.y1 + rows);
	return edip_rect(strip.x1, strip.y2 - rows, strip.x2, strip.y2);
}

bool edip_strips(struct edip_planner *p)
{
	struct edip_rect *r = &p->strips.rect;

	while (!rect_empty(*r)) {
		struct edip_move strip = { in_time(p, p->strips, first_strip(p, p->strips)),
					   p->strips.from };

		if (!edip_emit_copy(p, strip))
			return false;
		p->slice->once |= rect_area(*r) > 8 * EDIP_SLICE_BYTES;
		p->pending = rect_join(p->pending, strip.rect);
		if (rect_w(strip.rect) < rect_w(*r))
			*r = strip.from.dx > 0 ? edip_rect(strip.rect.x2, r->y1, r->x2, r->y2) :
						 edip_rect(r->x1, r->y1, strip.rect.x1, r->y2);
		else
			*r = strip.from.dy > 0 ? edip_rect(r->x1, strip.rect.y2, r->x2, r->y2) :
						 edip_rect(r->x1, r->y1, r->x2, strip.rect.y1);
	}
	return true;
}

/*
 * The time that a copy takes beyond the images that it replaces. The line has little
 * to send while the module copies, so here time counts in full.
 */
static int extra_time(const struct edip_planner *p, struct edip_rect r)
{
	int redrawn = min(rect_area(r), DRAWN_PER_WRONG * edip_dirty_count(p, r));

	return 2 * (time_cost(p, EDIP_WORK_COPY, rect_area(r)) -
		    time_cost(p, EDIP_WORK_IMAGE, redrawn));
}

/**
 * edip_moves - copy what has moved
 * @p: the planner
 * @damage: what a new frame has changed
 * @settled: the frame before it was complete, and so is worth keeping
 *
 * Return: false if the slice is full.
 */
bool edip_moves(struct edip_planner *p, struct edip_rect damage, bool settled)
{
	struct edip_vote *best;
	int voters;

	if (!can(p, EDIP_CAN_COPY))
		return true;
	edip_index_refresh(p);
	voters = hold_election(p, damage);
	best = winner(p);
	if (can(p, EDIP_CAN_LAYER) && settled &&
	    (best->votes < voters / 4 || best->move.rect.y1 + best->move.from.dy >= p->height) &&
	    edip_pages(p))
		return true;

	for (int i = 0, misses = 0;
	     i < MAX_MOVES && misses < MAX_MISSES && best->votes >= MIN_VOTES;
	     i++, best = winner(p)) {
		struct edip_move move = best->move;
		int worth = 0;

		best->votes = 0;
		if (edip_dirty_count(p, move.rect) >= MIN_VOTES)
			worth = fit(p, &move, damage) / GAIN_PER_BYTE;
		if (worth > 0)
			worth -= extra_time(p, move.rect);
		if (worth < MIN_WORTH ||
		    worth < COST_COPY * rect_area(move.rect) / rect_area(first_strip(p, move))) {
			misses++;
			continue;
		}
		p->strips = refine(p, move, damage);
		if (!edip_strips(p))
			return false;
		damage = edip_dirty_trim(p, damage, NULL);
	}
	return true;
}
