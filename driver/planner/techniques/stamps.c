// SPDX-License-Identifier: GPL-2.0
/* Copies glyphs, words and icons from where the panel shows them already. */
#include <linux/kernel.h>

#include "../images/images.h"
#include "../technique.h"

/* How far a stamp may grow over pixels that are right, in the hope of more. */
#define IDLE_ROWS	3
#define IDLE_COLUMNS	30
#define ROUNDS		2
#define LEAST_MENDED	6
/* A stamp often lets its neighbour stand alone, so it may fall a little short. Not in a draft. */
#define FOLLOW_UP	6
#define RECENT		3
#define CANDIDATES	(2 * INDEX_WAYS + RECENT)

/* Offsets that have served lately */
struct recent {
	struct edip_offset from[RECENT];
};

/* A stamp is at least three pixels wide. */
static bool rows_match(const u16 *a, const u16 *b, int width)
{
	if (width == 3)
		return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
	for (int x = 0; x + 4 < width; x += 4)
		if (quad(a + x) != quad(b + x))
			return false;
	return quad(a + width - 4) == quad(b + width - 4);
}

/* Moves the top or the bottom edge outwards. Returns whether it moved. */
static bool grow_rows(const struct edip_canvas *c, struct edip_move *m, s16 *edge, int limit)
{
	int step = edge == &m->rect.y1 ? -1 : 1, before = *edge, last = before;
	int x1 = m->rect.x1, x2 = m->rect.x2, y = step < 0 ? before - 1 : before;
	long from = shadow_at(c, m->from.dx, m->from.dy) - c->target;
	const u16 *target = target_at(c, x1, y);
	const u8 *dirty = dirty_row(c, y);
	u64 mask = strip_mask(x1, x2);

	for (int at = before; at != limit && (at - last) * step <= IDLE_ROWS; at += step) {
		if (!rows_match(target, target + from, x2 - x1))
			break;
		if (bits_at(dirty, x1) & mask || (x2 - x1 > STRIP && next_bit(dirty, x1, x2) < x2))
			last = at + step;
		target += (long)step * c->width;
		dirty += step * c->pitch;
	}
	*edge = (s16)last;
	return last != before;
}

static bool grow_right(const struct edip_canvas *c, struct edip_move *m, int limit)
{
	long from = shadow_at(c, m->from.dx, m->from.dy) - c->target;
	struct edip_rect *r = &m->rect;
	int before = r->x2;

	while (r->x2 < limit) {
		u64 dirty = edip_dirty_columns(c, r->x2, r->y1, r->y2) &
			    (BIT_ULL(min(limit - r->x2, IDLE_COLUMNS + 1)) - 1);
		const u16 *target = target_at(c, r->x2, r->y1);
		u64 all = dirty;

		for (int n = rect_h(*r); n && dirty; n--, target += c->width)
			dirty &= BIT_ULL(same_pixels(target, target + from, fls64(dirty))) - 1;
		if (!dirty)
			break;
		r->x2 = (s16)(r->x2 + fls64(dirty));
		if (dirty != all)
			break;
	}
	return r->x2 != before;
}

/* Most stamps begin near their anchor, so this side goes column by column. */
static bool grow_left(const struct edip_canvas *c, struct edip_move *m, int limit)
{
	long from = shadow_at(c, m->from.dx, m->from.dy) - c->target;
	struct edip_rect *r = &m->rect;
	int before = r->x1;

	while (r->x1 > limit) {
		int start = max(limit, r->x1 - IDLE_COLUMNS - 1), x;
		u64 dirty = edip_dirty_columns(c, start, r->y1, r->y2) & strip_mask(start, r->x1);

		if (!dirty)
			break;
		for (x = r->x1 - 1; x >= start + (int)__ffs64(dirty); x--) {
			const u16 *target = target_at(c, x, r->y1);

			for (int n = rect_h(*r); n; n--, target += c->width)
				if (*target != target[from])
					return r->x1 != before;
			if (dirty >> (x - start) & 1)
				r->x1 = (s16)x;
		}
	}
	return r->x1 != before;
}

/* Returns the stamp, which is empty if that offset is of no use. */
static struct edip_move grow(const struct edip_canvas *c, int x, int y, struct edip_offset from)
{
	struct edip_move m = { edip_rect(x, y, x + 3, y), from };
	struct edip_rect reach = rect_clip(c->area, edip_reach(c, from, y)), *r = &m.rect;
	bool grew = true;

	if (x < reach.x1 || x + 3 > reach.x2 || y < reach.y1 || y >= reach.y2 ||
	    *target_at(c, x, y) != *shadow_at(c, x + from.dx, y + from.dy))
		return m;
	for (int round = 0; grew && round < ROUNDS; round++) {
		grew = grow_rows(c, &m, &r->y2, reach.y2);
		if (rect_empty(*r))
			return m;
		grew |= grow_rows(c, &m, &r->y1, reach.y1);
		if (round && !grew)
			break;
		grew = grow_right(c, &m, reach.x2);
		grew |= grow_left(c, &m, reach.x1);
	}
	if (!rect_empty(rect_clip(*r, rect_move(*r, from.dx, from.dy))) &&
	    !can(c, EDIP_CAN_OVERLAP(-from.dx, -from.dy)))
		r->y2 = r->y1;
	return m;
}

static bool same_offset(struct edip_offset a, struct edip_offset b)
{
	return a.dx == b.dx && a.dy == b.dy;
}

static void remember(struct recent *recent, struct edip_offset from)
{
	struct edip_offset next = from;

	for (int i = 0; i < RECENT; i++) {
		swap(next, recent->from[i]);
		if (same_offset(next, from))
			break;
	}
}

/* Returns how many pixels the best stamp at an anchor puts right. */
static int best_stamp(struct edip_canvas *c, const struct recent *recent, int x, int y,
		      struct edip_move *best)
{
	struct edip_offset from[CANDIDATES];
	int count = edip_index_find(c, PATCH_WIDE, x, y, from), most = 0;

	count += edip_index_find(c, PATCH_NARROW, x, y, from + count);
	memcpy(from + count, recent->from, sizeof(recent->from));
	for (int i = 0; i < count + RECENT; i++) {
		struct edip_move stamp;
		int first = 0, mended;

		while (!same_offset(from[first], from[i]))
			first++;
		if (first < i)
			continue;
		stamp = grow(c, x, y, from[i]);
		edip_spend(c, rect_area(stamp.rect) + 8);
		if (rect_area(stamp.rect) <= most ||
		    (most && rect_area(rect_join(stamp.rect, best->rect)) == rect_area(best->rect)))
			continue;
		mended = edip_dirty_count(c, stamp.rect);
		if (mended > most) {
			most = mended;
			*best = stamp;
		}
	}
	return most;
}

static bool pays(struct edip_canvas *c, struct edip_rect r)
{
	int cost = c->drafting ? COST_COPY + FOLLOW_UP : COST_COPY - FOLLOW_UP;

	return edip_saving(c, r) > cost + time_cost(c, EDIP_WORK_COPY, rect_area(r));
}

/* Leaves out the rows that the slice has no time for, but not the anchor's. */
static struct edip_move in_time(const struct edip_canvas *c, struct edip_move stamp, int y)
{
	int rows = edip_rows_in_time(c, EDIP_WORK_COPY, rect_w(stamp.rect));
	struct edip_rect *r = &stamp.rect;

	if (rows < rect_h(*r))
		*r = edip_rect(r->x1, y, r->x2, min_t(int, y + rows, r->y2));
	return stamp;
}

static enum edip_outcome stamps(struct edip_canvas *c, void *state, struct edip_job *job,
				struct edip_queue *queue)
{
	struct edip_rect area = job->rect;
	/* Keeps the time linear in the area, whatever the picture. */
	u64 most_work = c->stats.work + 64LL * rect_area(area) + 20000;
	struct edip_move stamp = { 0 };

	edip_index_refresh(c);
	for (int y = max_t(int, max(area.y1, job->next_row), 1); y < area.y2; y++) {
		for (int left = area.x1; left < area.x2; left += STRIP) {
			u64 corners = corners_at(c, left, y) & strip_mask(left, area.x2);

			while ((corners &= bits_at(dirty_row(c, y), left))) {
				int x = left + (int)take_bit(&corners);

				if (!edip_corner_is_anchor(target_at(c, x, y), c->width))
					continue;
				if (c->stats.work > most_work)
					return EDIP_PASS_ON;
				if (best_stamp(c, state, x, y, &stamp) < LEAST_MENDED ||
				    !pays(c, stamp.rect))
					continue;
				if (!edip_emit_copy(c, in_time(c, stamp, y)))
					return edip_pause_at(job, y);
				remember(state, stamp.from);
			}
		}
	}
	return EDIP_PASS_ON;
}

const struct edip_technique edip_stamps = {
	.needs = EDIP_CAN_COPY, .state_size = sizeof(struct recent), .run = stamps,
};
