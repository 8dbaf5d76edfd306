// SPDX-License-Identifier: GPL-2.0
/*
 * Estimates what RLE makes of an area, from the maps and a strip of pixels at a time.
 * A run of one colour is drawn from its first dirty pixel on; the rest may be transparent.
 *
 *	target	a a a b b b b c c
 *	dirty	. . . . x . . . .
 *	same	. x x . x x x . x	as the pixel on the left
 *	drawn	. . . . x x x . .	the dirty pixel, and the rest of its run
 *	starts	x . . . x . . x .	of the runs in the image: clear, b, clear
 */
#include <linux/kernel.h>

#include "images.h"

#define EVERY_OTHER	0xaaaaaaaaaaaaaaaaULL

static int rows_of_strip(struct edip_rect r)
{
	return rect_h(r) + 2 * STRIP_MARGIN;
}

bool edip_runs_fit(struct edip_rect r)
{
	return rect_area(r) <= MAX_IMAGE_AREA &&
	       DIV_ROUND_UP(rect_w(r), STRIP) * rows_of_strip(r) <= MAX_STRIP_ROWS;
}

static void add_colours(struct edip_images *images, const u16 *pixels, u64 places)
{
	while (places) {
		unsigned long colour = pixels[take_bit(&places)];

		if (!(images->seen[colour / 64] >> colour % 64 & 1)) {
			images->seen[colour / 64] |= BIT_ULL(colour % 64);
			images->colours[images->count++] = colour;
		}
	}
}

/* Returns the pixels that are transparent in any row. */
static u64 find_runs_in_strip(struct edip_canvas *c, struct edip_rect r, int x, u64 *starts)
{
	u64 mask = strip_mask(x, r.x2), opaque = can(c, EDIP_CAN_CLEAR) ? 0 : mask;
	u64 first = x == r.x1, above = 0, always = mask;
	const long pitch = c->pitch, to_tops = c->tops - c->dirty;
	const long to_edges = c->edges.bits - c->dirty;
	const u8 *row = dirty_row(c, r.y1) + (x >> 3);
	const u16 *pixels = target_at(c, x, r.y1);
	u64 *end = starts + rect_h(r);

	for (x &= 7; starts < end; starts++, row += pitch, pixels += c->width) {
		u64 drawn = (bits_at(row, x) & mask) | opaque, same, changes;

		*starts = first;
		if (drawn) {
			/* The carry of the sum runs from a dirty pixel to the end of its run. */
			same = ~bits_at(row + to_edges, x) & mask;
			drawn |= ((((drawn << 1 & same) + same) ^ same) | drawn << 1) & same;
			changes = drawn & ~(same & drawn << 1);
			*starts = (changes | (drawn << 1 & ~drawn)) & mask;
			*starts = first ? *starts | 1 : *starts & ~(same & 1);
			if (c->images->count <= MAX_COLOURS)
				add_colours(c->images, pixels,
					    changes & (bits_at(row + to_tops, x) | ~above));
		}
		above = drawn;
		always &= drawn;
	}
	return always ^ mask;
}

/* Finds the runs along the rows, and the colours. Returns whether anything is transparent. */
bool edip_find_runs(struct edip_canvas *c, struct edip_rect r)
{
	struct edip_images *images = c->images;
	u64 *starts = images->starts + STRIP_MARGIN, clear = 0;

	for (unsigned int i = 0; i < images->count; i++)
		images->seen[images->colours[i] / 64] = 0;
	images->count = 0;
	for (int x = r.x1; x < r.x2; x += STRIP, starts += rows_of_strip(r))
		clear |= find_runs_in_strip(c, r, x, starts);
	edip_spend(c, rect_area(r));
	return clear;
}

/* The same down the columns. The colours stay as they are. */
bool edip_find_upright_runs(struct edip_canvas *c, struct edip_rect r)
{
	u64 *starts = c->images->starts, clear = 0;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 mask = strip_mask(x, r.x2), opaque = can(c, EDIP_CAN_CLEAR) ? 0 : mask;
		const u8 *row = dirty_row(c, r.y1), *tops = c->tops + r.y1 * c->pitch;
		u64 above = 0, always = mask, *first;

		for (int i = 0; i < STRIP_MARGIN; i++)
			*starts++ = 0;
		first = starts;
		for (int n = rect_h(r); n; n--, row += c->pitch, tops += c->pitch) {
			u64 changes = bits_at(tops, x);
			u64 drawn = (bits_at(row, x) & mask) | opaque | (above & ~changes);

			*starts++ = (changes & drawn) | (drawn ^ above);
			above = drawn;
			always &= drawn;
		}
		*first = mask;
		for (int i = 0; i < STRIP_MARGIN; i++)
			*starts++ = mask;
		clear |= always ^ mask;
	}
	return clear;
}

/* The pixels that have the start of a run in the 1, 2 or 4 pixels from "near" to "far" back */
static __always_inline u64 starts_before(const u64 *at, int near, int far, bool sideways)
{
	u64 bits = sideways ? at[-far] : *at << far;

	if (far - near > 0)
		bits |= sideways ? at[1 - far] : *at << (far - 1);
	if (far - near > 1)
		bits |= sideways ? at[2 - far] | at[3 - far] : *at << (far - 2) | *at << (far - 3);
	return bits;
}

/* Those that have one within 1, 2 or 4 pixels after them */
static __always_inline u64 starts_after(const u64 *at, u64 end, int far, bool sideways)
{
	u64 row = *at | end, bits = sideways ? at[1] : row >> 1;

	if (far > 1)
		bits |= sideways ? at[2] : row >> 2;
	if (far > 2)
		bits |= sideways ? at[3] | at[4] : row >> 3 | row >> 4;
	return bits;
}

/*
 * Returns half bytes. A long run takes two bytes, or three at depth 16, and a short one its
 * pixels. Short runs after a long one also take a control byte. "end" marks a row's end.
 */
static __always_inline int rle_halves(const u64 *at, u64 mask, u64 end, u64 odd, int depth,
				      bool sideways)
{
	u64 heads = (*at | starts_before(at, 1, 1, sideways)) & mask, literals;

	if (depth == 16) {
		literals = *at & ~starts_before(at, 1, 1, sideways) &
			   starts_after(at, end, 1, sideways);
		return 2 * ((int)hweight64(*at) + (int)hweight64(heads) + count_bits(literals));
	}
	if (depth == 8) {
		literals = *at & ~starts_before(at, 1, 2, sideways) &
			   starts_after(at, end, 2, sideways);
		return 2 * ((int)hweight64(heads) + count_bits(literals));
	}
	/* Two runs that meet inside a byte make that a literal. */
	heads |= starts_before(at, 2, 3, sideways) & mask;
	literals = *at & ~starts_before(at, 1, 4, sideways) &
		   (starts_after(at, end, 4, sideways) | odd);
	return (int)hweight64(heads) + 3 * count_bits(literals);
}

static __always_inline int rle_bytes(const u64 *starts, struct edip_rect r, int depth,
				     bool sideways)
{
	int halves = 0;

	for (int x = r.x1; x < r.x2; x += STRIP, starts += rows_of_strip(r)) {
		u64 mask = strip_mask(x, r.x2), end = r.x2 - x <= STRIP ? mask + 1 : 0, last = 0;
		u64 odd = sideways ? 0 : EVERY_OTHER;
		int row = 0;

		for (const u64 *at = starts; at < starts + rect_h(r); at++) {
			if (sideways || *at != last)
				row = rle_halves(at, mask, end, odd, depth, sideways);
			last = *at;
			halves += row;
			odd = sideways ? ~odd : odd;
		}
	}
	return (halves + 1) / 2;
}

/* For the runs that were found last. Each case is compiled by itself, for speed. */
int edip_rle_bytes(const struct edip_images *images, struct edip_rect r, int depth, bool sideways)
{
	const u64 *starts = images->starts + STRIP_MARGIN;

	switch (depth) {
	case 4:
		return sideways ? rle_bytes(starts, r, 4, true) : rle_bytes(starts, r, 4, false);
	case 8:
		return sideways ? rle_bytes(starts, r, 8, true) : rle_bytes(starts, r, 8, false);
	default:
		return sideways ? rle_bytes(starts, r, 16, true) : rle_bytes(starts, r, 16, false);
	}
}

/* Has the area at most two colours, right or dirty? If it has one, that is given twice. */
bool edip_has_two_colours(const struct edip_canvas *c, struct edip_rect r, u16 colour[2])
{
	u16 one = *target_at(c, r.x1, r.y1), other = one;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 mask = strip_mask(x, r.x2);

		for (int y = r.y1; y < r.y2; y++) {
			u64 places = bits_at(c->edges.bits + y * c->pitch, x) | 1;
			const u16 *pixels = target_at(c, x, y);

			places &= y == r.y1 ? mask : bits_at(c->tops + y * c->pitch, x) & mask;
			while (places) {
				u16 pixel = pixels[take_bit(&places)];

				if (pixel == one || pixel == other)
					continue;
				if (other != one)
					return false;
				other = pixel;
			}
		}
	}
	colour[0] = max(one, other);
	colour[1] = min(one, other);
	return true;
}

/* At depth 1 a run is spelt out up to 28 bits, from where on it is cheaper repeated. */
int edip_mono_rle_bytes(struct edip_canvas *c, struct edip_rect r, bool sideways)
{
	static const int steps[] = { 1, 2, 4, 8, 12 };
	const u8 *map = (sideways ? c->tops : c->edges.bits) + r.y1 * c->pitch;
	int rows = rect_h(r), bits = 0;
	u64 *heads = c->images->starts;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		for (int y = 0; y < rows; y++) {
			u64 first = !sideways ? x == r.x1 : y ? 0 : ~0ULL;
			u64 row = bits_at(map + y * c->pitch, x) | first;

			for (size_t i = 0; !sideways && i < ARRAY_SIZE(steps); i++)
				row |= row << steps[i];
			heads[y] = row & strip_mask(x, r.x2);
		}
		for (size_t i = 0; sideways && i < ARRAY_SIZE(steps); i++)
			for (int y = rows - 1; y >= steps[i]; y--)
				heads[y] |= heads[y - steps[i]];
		for (int y = 0; y < rows; y++)
			bits += count_bits(heads[y]);
	}
	return bits / 8 + (sideways ? rect_w(r) : rows) * 3 / 2;
}
