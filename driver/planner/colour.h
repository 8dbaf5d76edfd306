/* SPDX-License-Identifier: GPL-2.0 */
/* Conversions between XRGB8888, RGB565 and the ePaper's greys. */
#ifndef EDIP_COLOUR_H
#define EDIP_COLOUR_H

#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/types.h>

static inline u32 edip_widen(u16 rgb)
{
	return (rgb >> 11) * 33 / 4 << 16 | (rgb >> 5 & 63) * 65 / 16 << 8 | (rgb & 31) * 33 / 4;
}

static inline u16 edip_narrow(u32 xrgb)
{
	return (xrgb >> 8 & 0xf800) | (xrgb >> 5 & 0x07e0) | (xrgb >> 3 & 0x001f);
}

/* How much two colours differ: the sum over their channels, each on a scale of 0 to 255 */
static inline int edip_contrast(u16 a, u16 b)
{
	return 8 * abs((a >> 11) - (b >> 11)) + 4 * abs((a >> 5 & 63) - (b >> 5 & 63)) +
	       8 * abs((a & 31) - (b & 31));
}

/* The most by which any one channel differs */
static inline int edip_distance(u16 a, u16 b)
{
	int red = abs((a >> 11) - (b >> 11)), blue = abs((a & 31) - (b & 31));

	return max(8 * max(red, blue), 4 * abs((a >> 5 & 63) - (b >> 5 & 63)));
}

/* Nobody takes a smaller distance for text. */
#define VISIBLE 32

static inline bool edip_visibly_differ(u16 a, u16 b)
{
	return edip_distance(a, b) > VISIBLE;
}

/*
 * Returns one of four greys, in RGB565. The dither thresholds stay clear of 0
 * and 255, so that those greys stay flat even after a trip through RGB565.
 */
static inline u16 edip_to_grey(u32 xrgb, int x, int y, bool dither)
{
	static const u8 bayer[4][4] = {
		{ 0, 8, 2, 10 }, { 12, 4, 14, 6 }, { 3, 11, 1, 9 }, { 15, 7, 13, 5 },
	};
	u32 luma = (77 * (xrgb >> 16 & 0xff) + 150 * (xrgb >> 8 & 0xff) + 29 * (xrgb & 0xff)) >> 8;
	u32 threshold = dither ? 16 + 15 * bayer[y & 3][x & 3] : 127;

	return edip_narrow((3 * luma + threshold) / 255 * 0x555555);
}

#endif
