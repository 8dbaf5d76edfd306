// SPDX-License-Identifier: GPL-2.0
/*
 * Scrolled and dragged content. Dirty anchors vote for the offsets at which
 * the panel has their pattern. Each popular offset then gets the rectangle in
 * which copying does the most good; it need not match everywhere.
 */
#include "../technique.h"
#include "carve.h"
#include "fit.h"
#include "pages.h"

#define MIN_VOTES	3
#define MAX_MOVES	10
#define MAX_MISSES	2
#define VOTE_BUCKETS	256
/* Smaller things are left to stamps.c, which copies only what matches. */
#define MIN_WORTH	(9 * COST_COPY)
/* A quad with detail costs about this many flat ones to repaint. */
#define DETAIL		8
#define RULE_ROWS	12
#define SAMPLES		28
#define GAIN_PER_BYTE	12
/* Images cover about this many pixels for each that is dirty. */
#define DRAWN_PER_DIRTY	3
/* The width of a number, against its height */
#define NUMBER		4
/* An offset with this part of the votes is no accident. */
#define POPULAR		4

struct edip_vote {
	struct edip_move move;
	int votes;
};

/**
 * struct moves - the state
 * @votes: of the last election
 * @voters: their number
 * @elected_at: &edip_plan_stats.work after it. If that is the same, so is the picture.
 * @carving: the rest of a move that takes several commands
 */
struct moves {
	struct edip_vote votes[VOTE_BUCKETS];
	int voters;
	u64 elected_at;
	struct edip_carving carving;
};

static void vote(struct moves *m, struct edip_offset from, int x, int y)
{
	unsigned int at = (from.dx * 31U + from.dy * 173U) % VOTE_BUCKETS;

	for (int probe = 0; probe < 8; probe++, at = (at + 1) % VOTE_BUCKETS) {
		struct edip_vote *v = &m->votes[at];

		if (v->votes && (v->move.from.dx != from.dx || v->move.from.dy != from.dy))
			continue;
		v->move.from = from;
		v->move.rect = rect_join(v->move.rect, edip_rect(x, y, x + 1, y + 1));
		v->votes++;
		return;
	}
}

/* A dense picture is sampled. */
static void hold_election(struct edip_canvas *c, struct moves *m, struct edip_rect r)
{
	int step = rect_area(r) / 40000 * 2 + 1, gap = rect_area(r) / 4000;

	if (m->elected_at == c->stats.work)
		return;
	edip_index_refresh(c);
	memset(m->votes, 0, sizeof(m->votes));
	m->voters = 0;
	for (int y = max_t(int, r.y1, 1); y < r.y2; y += step) {
		const u16 *row = target_at(c, 0, y);
		int x = next_bit(dirty_row(c, y), r.x1, r.x2);

		for (; (x = edip_next_anchor(row, c->width, x, r.x2)) < r.x2; x++) {
			struct edip_offset from[INDEX_WAYS];

			if (!is_dirty(c, x, y))
				continue;
			for (int i = edip_index_find(c, PATCH_WIDE, x, y, from); i--;)
				vote(m, from[i], x, y);
			m->voters++;
			x += gap;
		}
	}
	m->elected_at = c->stats.work;
}

static struct edip_vote *winner(struct moves *m)
{
	struct edip_vote *best = m->votes;

	for (int i = 1; i < VOTE_BUCKETS; i++)
		if (m->votes[i].votes > best->votes)
			best = &m->votes[i];
	return best;
}

/* Where on the screen much of what is dirty in r comes from, if from anywhere */
struct edip_offset edip_find_motion(struct edip_canvas *c, void *moves, struct edip_rect r)
{
	struct moves *m = moves;
	struct edip_vote *best;
	bool is_slide;

	if (!can(c, EDIP_CAN_COPY))
		return (struct edip_offset){ 0 };
	hold_election(c, m, r);
	best = winner(m);
	/* A page that slides out may have far less on it than the one that comes in. */
	is_slide = !best->move.from.dy && rect_h(best->move.rect) > c->height / 4;
	if (best->votes < MIN_VOTES || (best->votes < m->voters / 8 && !is_slide) ||
	    best->move.rect.y1 + best->move.from.dy >= c->height)
		return (struct edip_offset){ 0 };
	return best->move.from;
}

/* What copying some quads gains or loses. They are so many pixels apart. */
static int gain(const struct edip_canvas *c, struct edip_offset from, int x, int y, int count,
		long step)
{
	long source = shadow_at(c, from.dx, from.dy) - c->target, shown = c->shadow - c->target;
	const u16 *at = target_at(c, x, y), *high = target_at(c, 0, RULE_ROWS);
	int sum = 0;

	for (; count > 0; count--, at += step) {
		u64 pixels = quad(at);
		bool fits = pixels == quad(at + source), plain;
		bool is_right = pixels == quad(at + shown);

		if (fits == is_right)
			continue;
		/* An upright rule is as cheap to mend as a flat area. */
		plain = pixels == quad_of(pixels) ||
			(!fits && at >= high && pixels == quad(at - c->width) &&
			 pixels == quad(at - (long)RULE_ROWS * c->width));
		sum += (fits ? 1 : -1) * (plain ? 1 : DETAIL);
	}
	return sum;
}

/* Of a row, or of four columns, from a sample. Each line's sample starts elsewhere. */
static int line_gain(const struct edip_canvas *c, const struct edip_move *m, int at, bool row)
{
	int length = row ? rect_w(m->rect) / 4 : rect_h(m->rect), step = length / SAMPLES | 1;
	int skip = (row ? at : at / 4) % step, count = (length - skip + step - 1) / step;

	if (row)
		return step * gain(c, m->from, m->rect.x1 + 4 * skip, at, count, 4L * step);
	return step * gain(c, m->from, at, m->rect.y1 + skip, count, (long)step * c->width);
}

/* Sets the rows or the columns of a move to the span that gains most (Kadane). */
static int fit_span(const struct edip_canvas *c, struct edip_move *m, struct edip_rect limit,
		    bool rows)
{
	int end = rows ? limit.y2 : limit.x2, unit = rows ? 1 : 4, sum = 0, best = 0;
	int start = rows ? limit.y1 : limit.x1;
	struct edip_move whole = *m;
	struct edip_rect r = m->rect;

	for (int at = start; at + unit <= end; at += unit) {
		sum += line_gain(c, &whole, at, rows);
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

static int fit(const struct edip_canvas *c, struct edip_move *m, struct edip_rect damage)
{
	struct edip_rect limit = rect_clip(damage, edip_reach(c, m->from, m->rect.y1));
	struct edip_rect *r = &m->rect;

	*r = rect_clip(limit, edip_rect(r->x1, r->y1, r->x2 + TILE, r->y2 + PATCH_HEIGHT));
	if (rect_empty(*r) || !fit_span(c, m, limit, false))
		return 0;
	return fit_span(c, m, limit, true);
}

/* Quads overlook the last columns, and the thin ends of things such as the tip of a curve. */
static struct edip_move refine(struct edip_canvas *c, struct edip_move move,
			       struct edip_rect damage)
{
	struct edip_fit copy = {
		.paint.from = move.from,
		.rect = move.rect,
		.idle_lines = 2,
		.edge_worth = EDGE_WORTH,
		.price = edip_fit_price(c, EDIP_WORK_COPY),
	};

	edip_fit_grow(c, &copy, rect_clip(damage, edip_reach(c, move.from, move.rect.y1)));
	move.rect = edip_dirty_trim(c, copy.rect);
	return move;
}

static struct edip_rect source_of(struct edip_move m)
{
	return rect_move(m.rect, m.from.dx, m.from.dy);
}

/* The part of a move that can go in one command, without overlap if need be. */
static struct edip_rect first_strip(const struct edip_canvas *c, struct edip_move m)
{
	struct edip_rect r = m.rect, source = source_of(m);
	int dx = m.from.dx, dy = m.from.dy;

	if (rect_empty(rect_clip(r, source)) || can(c, EDIP_CAN_OVERLAP(-dx, -dy)))
		return r;
	if (dy * dy * rect_w(r) >= dx * dx * rect_h(r) && dy)
		return dy > 0 ? edip_rect(r.x1, r.y1, r.x2, source.y1) :
				edip_rect(r.x1, source.y2, r.x2, r.y2);
	return dx > 0 ? edip_rect(r.x1, r.y1, source.x1, r.y2) :
			edip_rect(source.x2, r.y1, r.x2, r.y2);
}

/* The part of a strip that the slice has time for. What the rest is to read stays. */
static struct edip_rect in_time(const struct edip_canvas *c, struct edip_move m,
				struct edip_rect strip)
{
	int rows = edip_rows_in_time(c, EDIP_WORK_COPY, rect_w(strip));

	if (rows >= rect_h(strip) || rect_w(strip) < rect_w(m.rect))
		return strip;
	if (m.from.dy > 0)
		return edip_rect(strip.x1, strip.y1, strip.x2, strip.y1 + rows);
	return edip_rect(strip.x1, strip.y2 - rows, strip.x2, strip.y2);
}

static bool copy_strips(struct edip_canvas *c, struct edip_move *strips)
{
	struct edip_rect *r = &strips->rect;

	while (!rect_empty(*r)) {
		struct edip_move strip = { in_time(c, *strips, first_strip(c, *strips)),
					   strips->from };

		if (!edip_emit_copy(c, strip))
			return false;
		c->slice->once |= rect_area(*r) > 8 * EDIP_SLICE_BYTES;
		if (rect_w(strip.rect) < rect_w(*r))
			*r = strip.from.dx > 0 ? edip_rect(strip.rect.x2, r->y1, r->x2, r->y2) :
						 edip_rect(r->x1, r->y1, strip.rect.x1, r->y2);
		else
			*r = strip.from.dy > 0 ? edip_rect(r->x1, strip.rect.y2, r->x2, r->y2) :
						 edip_rect(r->x1, r->y1, r->x2, strip.rect.y1);
	}
	return true;
}

static bool copy_parts(struct edip_canvas *c, struct edip_carving *carving)
{
	for (int i = 0; i < carving->count; i++)
		if (!copy_strips(c, &carving->part[i]))
			return false;
	return true;
}

/*
 * The time that a copy takes beyond the images that it replaces. The line has little
 * to send while the module copies, so here time counts in full.
 */
static int extra_time(const struct edip_canvas *c, struct edip_rect r)
{
	int redrawn = min(rect_area(r), DRAWN_PER_DIRTY * edip_dirty_count(c, r));

	return 2 * (time_cost(c, EDIP_WORK_COPY, rect_area(r)) -
		    time_cost(c, EDIP_WORK_IMAGE, redrawn));
}

/* What really moves is larger than a number. A chart may have few anchors to vote with. */
static bool is_real(struct edip_move move, bool is_popular)
{
	if (rect_w(move.rect) <= 2 * LINE_HEIGHT || rect_h(move.rect) <= LINE_HEIGHT)
		return false;
	return is_popular || (!move.from.dy && abs(move.from.dx) < rect_w(move.rect));
}

/* In a table, some digits match others by chance, and are to be copied with their line. */
static bool may_part_a_line(const struct edip_canvas *c, struct edip_rect r)
{
	struct edip_rect wider = around(c, r, NUMBER * min(rect_h(r), LINE_HEIGHT), 0);

	if (rect_h(r) <= LINE_HEIGHT && rect_w(r) < NUMBER * rect_h(r))
		return true;
	return edip_dirty_count(c, wider) - edip_dirty_count(c, r) > rect_h(r);
}

/* Returns false if the slice is full. */
static bool find_moves(struct edip_canvas *c, struct moves *m, struct edip_rect damage,
		       bool settled)
{
	struct edip_vote *best;
	bool is_new_page;

	hold_election(c, m, damage);
	m->elected_at = 0;
	best = winner(m);
	is_new_page = best->votes < m->voters / POPULAR || source_of(best->move).y1 >= c->height;
	if (can(c, EDIP_CAN_LAYER) && settled && is_new_page && edip_swap_pages(c))
		return true;

	for (int i = 0, misses = 0;
	     i < MAX_MOVES && misses < MAX_MISSES && best->votes >= MIN_VOTES;
	     i++, best = winner(m)) {
		struct edip_move move = best->move;
		bool is_popular = !i && POPULAR * best->votes >= m->voters, by_chance;
		int worth = 0;

		best->votes = 0;
		edip_spend(c, rect_area(damage) / 4);
		if (edip_dirty_count(c, move.rect) >= MIN_VOTES)
			worth = fit(c, &move, damage) / GAIN_PER_BYTE;
		if (worth > 0 && c->price[EDIP_WORK_COPY])
			worth -= extra_time(c, move.rect);
		if (worth < MIN_WORTH ||
		    worth < COST_COPY * rect_area(move.rect) / rect_area(first_strip(c, move))) {
			misses++;
			continue;
		}
		move = refine(c, move, damage);
		by_chance = !is_real(move, is_popular);
		if (by_chance && may_part_a_line(c, move.rect))
			continue;
		if (is_popular && !by_chance)
			c->scroll = rect_clip(damage, rect_join(move.rect, source_of(move)));
		edip_carve(c, move, by_chance, &m->carving);
		if (!copy_parts(c, &m->carving))
			return false;
		damage = edip_dirty_trim(c, damage);
	}
	return true;
}

/*
 * A move that takes several slices is finished even if newer frames come, or a scroll would
 * never reach the bottom. Once they stop, the last one wins.
 */
static enum edip_outcome moves(struct edip_canvas *c, void *state, struct edip_job *job,
			       struct edip_queue *queue)
{
	struct moves *m = state;

	while (!job->searched && !c->frames && m->carving.count)
		job->rect = rect_join(job->rect, m->carving.part[--m->carving.count].rect);
	if (!copy_parts(c, &m->carving))
		return EDIP_SLICE_FULL;
	if (job->searched)
		return EDIP_PASS_ON;

	job->searched = true;
	job->rect = edip_dirty_trim(c, job->rect);
	if (rect_empty(job->rect) || find_moves(c, m, job->rect, job->settled))
		return EDIP_PASS_ON;
	return EDIP_SLICE_FULL;
}

const struct edip_technique edip_moves = {
	.needs = EDIP_CAN_COPY, .state_size = sizeof(struct moves), .run = moves,
};
