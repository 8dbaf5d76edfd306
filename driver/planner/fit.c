// SPDX-License-Identifier: GPL-2.0
/*
 * Finds how far a fill, a copy or a band should reach. It need not be right everywhere:
 * painting over a pixel that is wrong anyway costs nothing.
 *
 * An image pays mostly for each change of colour along a row that touches a wrong pixel,
 * and a little for each wrong pixel. A fit gains by removing those and loses by adding them.
 */
#include "planner.h"

#define ROUNDS		3
/* A side stops once its lines have lost this much, and this much more for each pixel. */
#define MOST_LOSS	100
#define MOST_PIXEL_LOSS	8

/* How many lines without gain a side crosses, in the hope of more */
static const int idle_lines[] = { [FIT_FILL] = 48, [FIT_COPY] = 2, [FIT_BAND] = 4 };

/* What would be painted into row y */
static const u16 *paint_row(const struct edip_planner *p, const struct edip_fit *f, int y)
{
	switch (f->kind) {
	case FIT_COPY:
		return mirror_at(p, f->from.dx, y + f->from.dy);
	case FIT_BAND:
		return wanted_at(p, 0, f->top + (y - f->top) % f->period);
	default:
		return p->plain_row;
	}
}

/*
 * The gain of one more pixel. Its neighbour on the side "inner" (1 or -1) will then
 * show "beside", and the other stays as it is.
 */
static int pixel_gain(const struct edip_fit *f, const u16 *wanted, const u16 *shown, u16 paint,
		      int inner, u16 beside)
{
	int change = (*wanted == paint) - (*wanted == *shown), worth = 1;

	if (!change)
		return 0;
	if (*wanted != wanted[inner] && wanted[inner] == beside)
		worth += f->edge_worth;
	if (*wanted != wanted[-inner] && wanted[-inner] == shown[-inner])
		worth += f->edge_worth;
	/* What is spoilt flickers too. */
	return change > 0 ? worth : -worth * 3 / 2 - 1;
}

static int row_gain(const struct edip_planner *p, const struct edip_fit *f, int y)
{
	const u16 *wanted = wanted_at(p, 0, y), *shown = mirror_at(p, 0, y);
	const u16 *paint = paint_row(p, f, y);
	int sum = 0;

	for (int x = f->rect.x1; x < f->rect.x2; x += 4) {
		int end = min_t(int, x + 4, f->rect.x2);

		if (quad(paint + x) == quad(shown + x))
			continue;
		for (int at = x; at < end; at++)
			sum += pixel_gain(f, wanted + at, shown + at, paint[at], -1,
					  at > f->rect.x1 ? paint[at - 1] : shown[at - 1]);
	}
	return sum;
}

static int column_gain(const struct edip_planner *p, const struct edip_fit *f, int x, int inner)
{
	int sum = 0;

	for (int y = f->rect.y1; y < f->rect.y2; y++) {
		const u16 *paint = paint_row(p, f, y) + x;

		sum += pixel_gain(f, wanted_at(p, x, y), mirror_at(p, x, y), *paint, inner,
				  paint[inner]);
	}
	return sum;
}

/* Moves one side outwards to where the gain is greatest. Returns whether it moved. */
static bool extend(const struct edip_planner *p, struct edip_fit *f, s16 *side, int limit)
{
	struct edip_rect *r = &f->rect;
	bool columns = side == &r->x1 || side == &r->x2;
	int step = side == &r->x1 || side == &r->y1 ? -1 : 1, before = *side, sum = 0;
	int length = columns ? rect_h(*r) : rect_w(*r);
	int price = length * f->price >> 8;

	for (int at = before; at != limit; at += step) {
		int line = step < 0 ? at - 1 : at;

		if ((at - *side) * step > idle_lines[f->kind])
			break;
		if (sum < -MOST_LOSS - MOST_PIXEL_LOSS * length)
			break;
		sum += columns ? column_gain(p, f, line, -step) : row_gain(p, f, line);
		sum -= price;
		f->work += length;
		if (sum > 0) {
			*side = (s16)(at + step);
			f->gain += sum;
			sum = 0;
		}
	}
	return *side != before;
}

/**
 * edip_fit_grow - let a fit grow for as long as that gains
 * @p: the planner
 * @f: the fit, whose rectangle has a width and perhaps no height yet
 * @limit: it stays inside this
 */
void edip_fit_grow(struct edip_planner *p, struct edip_fit *f, struct edip_rect limit)
{
	struct edip_rect *r = &f->rect;

	if (f->kind == FIT_FILL)
		memset16(p->plain_row + limit.x1, f->colour, rect_w(limit));
	for (int round = 0; round < ROUNDS; round++) {
		bool grew = extend(p, f, &r->y2, limit.y2);

		if (rect_empty(*r))
			return;
		grew |= extend(p, f, &r->y1, limit.y1);
		if (round && !grew)
			return;
		grew = extend(p, f, &r->x2, limit.x2);
		grew |= extend(p, f, &r->x1, limit.x1);
		if (!grew)
			return;
	}
}
