/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Anchors are pixels that their neighbours single out, mostly the top left corners
 * of shapes. A shape has the same anchors wherever it stands, so the pixels
 * around one serve as its key.
 */
#ifndef EDIP_ANCHOR_H
#define EDIP_ANCHOR_H

#include "bits.h"

/* A patch starts one pixel left of its anchor, and is four wide. */
#define PATCH_HEIGHT	6
#define MIX		0x9e3779b97f4a7c15ULL

/* For a pixel that differs from those left of it and above */
static inline bool edip_corner_is_anchor(const u16 *pixel, long pitch)
{
	const u16 *above = pixel - pitch;

	if (pixel[-1] == *above)
		return above[-1] == *above && above[1] != *pixel;
	return (u16)(*pixel * 40503U + pixel[-1] * 2957U + *above * 12345U) < 0x800;
}

/* Returns the first anchor from x on, or end. The row above must exist. */
static inline int edip_next_anchor(const u16 *row, long pitch, int x, int end)
{
	for (const u16 *at = row + max(x, 1); at < row + end; at++) {
		while (quad(at) == quad(at - pitch) || quad(at) == quad(at - 1)) {
			at += 4;
			if (at >= row + end)
				return end;
		}
		if (*at != at[-1] && *at != at[-pitch] && edip_corner_is_anchor(at, pitch))
			return (int)(at - row);
	}
	return end;
}

/* Of a patch, whose rows may also be spread over five times its width. The top bits are best. */
static inline u64 edip_patch_hash(const u16 *anchor, long pitch, long spread)
{
	const u16 *at = anchor - 1;
	u64 upper = quad(at + 2 * spread) + rol64(quad(at + pitch), 5) +
		    rol64(quad(at + 2 * pitch + 3 * spread), 11);
	u64 lower = quad(at + 3 * pitch + spread) + rol64(quad(at + 4 * pitch + 4 * spread), 7) +
		    rol64(quad(at + 5 * pitch + 2 * spread), 13);

	return (rol64(upper * MIX, 29) + lower + spread) * MIX;
}

#endif
