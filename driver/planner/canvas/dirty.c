// SPDX-License-Identifier: GPL-2.0
/* Questions about the pixels of a map: mostly the dirty ones, or the stale. */
#include "../colour.h"
#include "canvas.h"

/* A guess looks at one row in so many. */
#define SAMPLE		3
/* How far around a still pixel nothing has changed. On a new page, more is right by chance. */
#define STILL		2
#define STILL_ON_PAGE	16
#define CURSOR_PIXELS	10
/* Likewise an edge of ink that goes outweighs so many that stay, which change less than this. */
#define GOING		2
#define GOING_ON_PAGE	8
#define SAME_INK	120

/* The union of those rows, in the strip from x on and some bits beyond it */
u64 edip_map_columns(const struct edip_canvas *c, const u8 *map, int x, int y1, int y2)
{
	const u8 *row = map + y1 * c->pitch + (x >> 3), *end = map + y2 * c->pitch + (x >> 3);
	u64 any = 0;

	for (; row < end; row += c->pitch)
		any |= bits_at(row, 0);
	return any >> (x & 7);
}

bool edip_map_any(const struct edip_canvas *c, const u8 *map, struct edip_rect r)
{
	for (int x = r.x1; x < r.x2; x += STRIP) {
		const u8 *row = map + r.y1 * c->pitch + (x >> 3);
		u64 mask = strip_mask(x, r.x2) << (x & 7);

		for (int n = rect_h(r); n > 0; n--, row += c->pitch)
			if (bits_at(row, 0) & mask)
				return true;
	}
	return false;
}

/* Shrinks r to the pixels that are set. */
struct edip_rect edip_map_trim(const struct edip_canvas *c, const u8 *map, struct edip_rect r)
{
	int x1 = r.x2, x2 = r.x1, y1 = r.y2, y2 = r.y1;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 any = edip_map_columns(c, map, x, r.y1, r.y2) & strip_mask(x, r.x2);
		int y;

		if (!any)
			continue;
		x1 = min(x1, x + (int)__ffs64(any));
		x2 = x + fls64(any);
		for (y = r.y1; y < y1 && !(bits_at(map + y * c->pitch, x) & any);)
			y++;
		y1 = y;
		for (y = r.y2; y > y2 && !(bits_at(map + (y - 1) * c->pitch, x) & any);)
			y--;
		y2 = y;
	}
	return x1 < x2 ? edip_rect(x1, y1, x2, y2) : edip_rect(0, 0, 0, 0);
}

int edip_map_count(const struct edip_canvas *c, const u8 *map, struct edip_rect r)
{
	int count = 0;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		const u8 *row = map + r.y1 * c->pitch + (x >> 3);
		u64 mask = strip_mask(x, r.x2) << (x & 7);

		for (int n = rect_h(r); n > 0; n--, row += c->pitch)
			count += count_bits(bits_at(row, 0) & mask);
	}
	return count;
}

/* A rough guess at the bytes that they would take as images, from their detail */
int edip_map_bytes(struct edip_canvas *c, const u8 *map, struct edip_rect r)
{
	int corners = 0;

	r = edip_map_trim(c, map, r);
	edip_map_edges(c, r);
	/* A speck that is to go has no corner in the target, so its own counts. */
	for (int y = r.y1; y < r.y2; y += SAMPLE) {
		for (int x = r.x1; x < r.x2; x += STRIP) {
			u64 set = bits_at(map + y * c->pitch, x) & strip_mask(x, r.x2);
			u64 beside = set << 1 | (y ? bits_at(map + (y - 1) * c->pitch, x) : 0);

			corners += count_bits(set & (corners_at(c, x, y) | ~beside));
		}
	}
	return 2 * min(SAMPLE, rect_h(r)) * corners;
}

/* The pixels of a strip that have a dirty one within @reach columns, and half as many rows */
static u64 near_dirty(const struct edip_canvas *c, int x, int y, int reach)
{
	u64 near = edip_dirty_columns(c, x - reach, max(y - reach / 2, 0),
				      min(y + 1 + reach / 2, c->height));

	for (int n = 1; n <= reach; n *= 2)
		near |= near >> n;
	return near | near >> 1;
}

/* Weighs the edges of ink that the panel has in the same place against those that it has not. */
static int staying_ink(const struct edip_canvas *c, int x, int y, u64 edges, u16 paper)
{
	const u16 *target = target_at(c, x, y), *shown = shadow_at(c, x, y);
	int sum = 0;

	while (edges) {
		int at = (int)take_bit(&edges);

		if (edip_contrast(target[at], paper) < INK)
			continue;
		if (shown[at] != shown[at - 1] && edip_contrast(shown[at], target[at]) < SAME_INK)
			sum++;
		else
			sum -= c->is_new_page ? GOING_ON_PAGE : GOING;
	}
	return sum;
}

/* Does the panel show no foreground there? A gradient has no steps of such contrast. */
bool edip_is_blank(const struct edip_canvas *c, struct edip_rect r)
{
	for (int y = r.y1; y < r.y2; y++) {
		const u16 *row = shadow_at(c, 0, y);

		for (int x = r.x1; (x = run_end(row, x, r.x2)) < r.x2;)
			if (edip_visibly_differ(row[x], row[x - 1]))
				return false;
	}
	return true;
}

/* A draft is on the panel, so a fill ends above the first pixel that it would visibly change. */
static int edip_rows_without_foreground(const struct edip_canvas *c, struct edip_rect r, u16 colour)
{
	for (int y = r.y1; y < r.y2; y++) {
		const u8 *misses = c->misses.bits + y * c->pitch;

		for (int x = r.x1; (x = next_bit(misses, x, r.x2)) < r.x2; x++)
			if (*shadow_at(c, x, y) != colour &&
			    edip_visibly_differ(*target_at(c, x, y), colour))
				return y - r.y1;
	}
	return rect_h(r);
}

/**
 * edip_rows_to_fill - how much of a fill wipes nothing that is to stay
 * @c: the canvas
 * @r: the area
 * @colour: its colour
 *
 * A fill ends above anything still. Nor may it go under ink that mostly stays in its place,
 * as a label does when its button changes colour.
 *
 * Return: the rows, from the top.
 */
int edip_rows_to_fill(struct edip_canvas *c, struct edip_rect r, u16 colour)
{
	int reach = c->is_new_page ? STILL_ON_PAGE : STILL, columns = STRIP - 2 * reach;
	int step = c->is_new_page ? SAMPLE : 1, staying = 0, still = 0, rows = 0;

	edip_map_misses(c, r, (struct edip_paint){ .colour = colour });
	if (c->refining)
		return edip_rows_without_foreground(c, r, colour);
	/* The last row is among them. */
	for (int y = r.y1 + (rect_h(r) - 1) % step; y < r.y2; y += step) {
		for (int x = r.x1; x < r.x2; x += columns) {
			u64 wiped = bits_at(c->misses.bits + y * c->pitch, x) &
				    strip_mask(x, min_t(int, x + columns, r.x2));

			if (!wiped)
				continue;
			if (!still)
				rows = max(y + 1 - step - r.y1, 0);
			if (wiped & ~bits_at(dirty_row(c, y), x))
				still += count_bits(wiped & ~near_dirty(c, x, y, reach));
			if (still > (c->is_new_page ? CURSOR_PIXELS : 0))
				return staying > 0 ? 0 : rows;
			wiped &= bits_at(c->edges.bits + y * c->pitch, x);
			staying += staying_ink(c, x, y, wiped, colour);
		}
	}
	return staying > 0 ? 0 : rect_h(r);
}
