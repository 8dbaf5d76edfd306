// SPDX-License-Identifier: GPL-2.0
/*
 * The rows of an image. They are the picture's rows or, sideways, its columns, which RLE
 * packs better wherever things stand upright. The module turns the image the rest of
 * the way to suit the panel, as far as a trial has shown that it can.
 */
#include <linux/kernel.h>

#include "planner.h"

bool edip_can_go_sideways(const struct edip_planner *p)
{
	const struct edip_findings *found = &p->options.found;

	return p->rotation % 180 ? found->own_angle.setting : found->quarter_angle.setting;
}

struct edip_turning edip_turning(const struct edip_planner *p, bool sideways)
{
	const struct edip_findings *found = &p->options.found;

	if (sideways && !(p->rotation % 180))
		return (struct edip_turning){ (p->rotation + 270) % 360, found->quarter_angle };
	if (sideways || !found->own_angle.setting)
		return (struct edip_turning){ p->rotation };
	return (struct edip_turning){ 0, found->own_angle };
}

/* Row n of an area that we turn by so many degrees. It is good until the next call. */
struct edip_row edip_turned_row(struct edip_planner *p, struct edip_rect r, int degrees, int n)
{
	struct edip_walk walk = edip_walk(degrees, r, p->width);
	/* The same walk through the map of wrong pixels, whose rows are longer */
	struct edip_walk bits = edip_walk(degrees, r, 64L * p->words);
	const u16 *pixel = p->wanted + walk.start + n * walk.down;
	long bit = bits.start + n * bits.down;

	for (int first = 0; first < walk.width; first += 64) {
		int count = min(walk.width - first, 64);
		u64 word = 0;

		for (int i = 0; i < count; i++, bit += bits.right) {
			p->turned_pixels[first + i] = pixel[(first + i) * walk.right];
			word |= (p->dirty[bit >> 6] >> (bit & 63) & 1) << i;
		}
		p->turned_dirty[first / 64] = word;
	}
	return (struct edip_row){ p->turned_pixels, p->turned_dirty, 0, walk.width };
}
