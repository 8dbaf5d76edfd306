/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Anchors are pixels that their neighbours single out, mostly the top left corners
 * of shapes. A shape has the same anchors wherever it stands, so the pixels
 * around one serve as its key.
 */
#ifndef EDIP_ANCHOR_H
#define EDIP_ANCHOR_H

#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>

/* A patch starts one pixel left of its anchor, and is four wide. */
#define PATCH_HEIGHT	6
#define MIX		0x9e3779b97f4a7c15ULL

/* Four pixels at once. */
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

/* Returns the first anchor from x on, or end. The row above must exist. */
static inline int edip_next_anchor(const u16 *row, long pitch, int x, int end)
{
	const u16 *above = row - pitch;

	for (x = max(x, 1); x < end; x++) {
		while (x < end &&
		       (quad(row + x) == quad(above + x) || quad(row + x) == quad(row + x - 1)))
			x += 4;
		if (x >= end || row[x] == row[x - 1] || row[x] == above[x])
			continue;
		if (row[x - 1] == above[x] ? above[x - 1] == above[x] && above[x + 1] != row[x] :
		    (u16)(row[x] * 40503U + row[x - 1] * 2957U + above[x] * 12345U) < 0x800)
			return x;
	}
	return end;
}

#endif
