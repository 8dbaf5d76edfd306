// SPDX-License-Identifier: GPL-2.0
/*
 * Finds how far a fill or a copy should reach. It need not be right everywhere:
 * painting over a pixel that is dirty anyway costs nothing.
 *
 * An image pays mostly for each change of colour along a row that touches a dirty pixel,
 * and a little for each dirty pixel. A fit gains by removing those and loses by adding them.
 * What is spoilt flickers too, and so counts half as much again.
 *
 *	target	a a b a a	painting with a
 *	dirty	x x . . .
 *	misses	. . x . .	where the paint is not the target
 *	mended	x x . . .	dirty and no miss: each gains 1, and more beside an edge
 *	spoilt	. . x . .	a miss and not dirty: each loses 2, and more beside an edge
 */
#include "fit.h"

#define ROUNDS		2
/* A side crosses this many lines without gain, and one more for so much gained so far. */
#define LEAST_IDLE	4
#define GAIN_PER_IDLE	32
/* A side stops once its lines have lost this much, and this much more for each pixel. */
#define MOST_LOSS	100
#define MOST_PIXEL_LOSS	3
/* A strip with a neighbour on each side, and a first look at a few columns */
#define COLUMNS		(STRIP - 2)
#define FEW_COLUMNS	6

/* What painting does to some pixels of a row, and which of them have an edge that counts */
struct effect {
	u64 mended, spoilt;
	u64 inner_edge, outer_edge;
};

/* The neighbour on the inner side will have been painted, and the other stays as it is. */
static __always_inline struct effect effect_at(const struct edip_canvas *c, int x, int y, u64 mask,
					       bool leftwards)
{
	long row = y * c->pitch;
	u64 dirty = bits_at(c->dirty + row, x - 1), misses = bits_at(c->misses.bits + row, x - 1);
	struct effect e = { (dirty & ~misses) >> 1 & mask, (misses & ~dirty) >> 1 & mask };
	u64 edges;

	if (!(e.mended | e.spoilt))
		return e;
	edges = bits_at(c->edges.bits + row, x - 1);
	e.inner_edge = leftwards ? (edges & ~misses) >> 2 : edges >> 1 & ~misses;
	e.outer_edge = leftwards ? edges >> 1 & ~dirty : (edges & ~dirty) >> 2;
	return e;
}

static int row_gain(const struct edip_canvas *c, const struct edip_fit *f, int y)
{
	int x1 = f->rect.x1, plain = 0, edges = 0;

	for (int x = x1; x < f->rect.x2; x += COLUMNS) {
		struct effect e =
			effect_at(c, x, y, BIT_ULL(min(f->rect.x2 - x, COLUMNS)) - 1, false);

		if (!(e.mended | e.spoilt))
			continue;
		plain += count_bits(e.mended) - 2 * count_bits(e.spoilt);
		if (!f->edge_worth)
			continue;
		/* Left of the first column nothing is painted. */
		if (x == x1)
			e.inner_edge = (e.inner_edge & ~1ULL) |
				       (bits_at(c->edges.bits + y * c->pitch, x) &
					~bits_at(dirty_row(c, y), x - 1) & 1);
		edges += 2 *
			 (count_bits(e.mended & e.outer_edge) + (int)(e.mended & e.inner_edge & 1));
		edges -= 3 * (count_bits(e.spoilt & e.inner_edge) +
			      count_bits(e.spoilt & e.outer_edge));
	}
	return plain + edges * f->edge_worth / 2;
}

/* Fills in the gain of each column from x on. */
static void column_gains(struct edip_canvas *c, const struct edip_fit *f, int x, int count,
			 bool leftwards, int *gains)
{
	int loss = f->edge_worth * 3 / 2;
	u64 above[5] = { 0 }, mask = BIT_ULL(count) - 1;

	edip_map_misses(c, edip_rect(x, f->rect.y1, x + count, f->rect.y2), f->paint);
	memset(gains, 0, count * sizeof(*gains));
	for (int y = f->rect.y1; y < f->rect.y2; y++) {
		struct effect e = effect_at(c, x, y, mask, leftwards);
		int rest = f->rect.y2 - y;

		if (!(e.mended | e.spoilt | above[0] | above[1]))
			continue;
		add_to_columns(gains, &above[0], e.mended, rest);
		add_to_columns(gains, &above[1], e.spoilt, -2 * rest);
		if (!loss)
			continue;
		add_to_columns(gains, &above[2], e.mended & e.outer_edge, f->edge_worth * rest);
		add_to_columns(gains, &above[3], e.spoilt & e.inner_edge, -loss * rest);
		add_to_columns(gains, &above[4], e.spoilt & e.outer_edge, -loss * rest);
	}
}

/* Moves one side outwards to where the gain is greatest. Returns whether it moved. */
static bool extend(struct edip_canvas *c, struct edip_fit *f, s16 *side, int limit)
{
	struct edip_rect *r = &f->rect;
	bool columns = side == &r->x1 || side == &r->x2;
	int step = side == &r->x1 || side == &r->y1 ? -1 : 1, before = *side, sum = 0;
	int length = columns ? rect_h(*r) : rect_w(*r), price = length * f->price >> 8;
	int gains[COLUMNS] = { 0 }, first = 0, count = 0;

	for (int at = before; at != limit; at += step) {
		int line = step < 0 ? at - 1 : at;

		if ((at - *side) * step >
			    min(f->idle_lines, LEAST_IDLE + f->gain / GAIN_PER_IDLE) ||
		    sum < -MOST_LOSS - MOST_PIXEL_LOSS * length)
			break;
		if (line < first || line >= first + count) {
			int most = columns ? COLUMNS : TILE;

			count = min((limit - at) * step, count ? most : FEW_COLUMNS);
			first = step < 0 ? at - count : at;
			if (columns)
				column_gains(c, f, first, count, step < 0, gains);
			else
				edip_map_misses(c, edip_rect(r->x1, first, r->x2, first + count),
						f->paint);
		}
		sum += (columns ? gains[line - first] : row_gain(c, f, line)) - price;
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
 * @c: the canvas
 * @f: the fit, whose rectangle has a width and perhaps no height yet
 * @limit: it stays inside this
 */
void edip_fit_grow(struct edip_canvas *c, struct edip_fit *f, struct edip_rect limit)
{
	struct edip_rect *r = &f->rect;

	for (int round = 0; round < ROUNDS; round++) {
		bool grew = extend(c, f, &r->y2, limit.y2);

		if (rect_empty(*r))
			break;
		grew |= extend(c, f, &r->y1, limit.y1);
		if (round && !grew)
			break;
		grew = extend(c, f, &r->x2, limit.x2);
		grew |= extend(c, f, &r->x1, limit.x1);
		if (!grew)
			break;
	}
	edip_spend(c, f->work + 64);
}
