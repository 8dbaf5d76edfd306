/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pixels four at a time, and maps with a bit for each pixel. A map's rows are bytes, with
 * the first pixel in the lowest bit. One load brings a strip of them from any column.
 */
#ifndef EDIP_BITS_H
#define EDIP_BITS_H

#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>

#define STRIP	56
#define TILE	16

static inline u64 quad(const u16 *pixels)
{
	u64 value;

	memcpy(&value, pixels, sizeof(value));
	return value;
}

static inline u64 quad_of(u16 colour)
{
	return colour * 0x0001000100010001ULL;
}

/* Leaves the top bit of each pixel that is not zero. */
static inline u64 nonzero_pixels(u64 pixels)
{
	return (((pixels & quad_of(0x7fff)) + quad_of(0x7fff)) | pixels) & quad_of(0x8000);
}

/* Returns how many pixels are the same, from the first on and up to @most. */
static inline int same_pixels(const u16 *a, const u16 *b, int most)
{
	int n = 0;

	while (n + 4 <= most && quad(a + n) == quad(b + n))
		n += 4;
	while (n < most && a[n] == b[n])
		n++;
	return n;
}

/* Returns where the run of one colour that starts at x ends. */
static inline int run_end(const u16 *row, int x, int end)
{
	return x + 1 + same_pixels(row + x, row + x + 1, end - x - 1);
}

/* The strip from x on, and some bits beyond it */
static inline u64 bits_at(const u8 *row, int x)
{
	__le64 value;

	memcpy(&value, row + (x >> 3), sizeof(value));
	return le64_to_cpu(value) >> (x & 7);
}

/* For the strip from x on, as far as it is before @end */
static inline u64 strip_mask(int x, int end)
{
	return BIT_ULL(min(end - x, STRIP)) - 1;
}

/* Returns the first set bit from x on, or end. */
static inline int next_bit(const u8 *row, int x, int end)
{
	for (; x < end; x += STRIP) {
		u64 bits = bits_at(row, x);

		if (bits)
			return min(x + (int)__ffs64(bits), end);
	}
	return end;
}

/* Takes the lowest set bit out, and returns its number. */
static inline unsigned int take_bit(u64 *bits)
{
	unsigned int bit = __ffs64(*bits);

	*bits &= *bits - 1;
	return bit;
}

static inline int count_bits(u64 bits)
{
	return bits ? (int)hweight64(bits) : 0;
}

/*
 * Adds up the columns of a strip, row by row. Only a bit that differs from the row above
 * takes time: it adds its worth for all the rows left, or takes that back.
 */
static inline void add_to_columns(int *sums, u64 *above, u64 bits, int worth_of_rest)
{
	for (u64 on = bits & ~*above; on;)
		sums[take_bit(&on)] += worth_of_rest;
	for (u64 off = *above & ~bits; off;)
		sums[take_bit(&off)] -= worth_of_rest;
	*above = bits;
}

/* Are so many bits in a row set? @length is a power of two. */
static inline bool has_run(u64 bits, int length)
{
	for (int n = 1; n < length; n *= 2)
		bits &= bits >> n;
	return bits;
}

#endif
