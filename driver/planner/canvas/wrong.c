// SPDX-License-Identifier: GPL-2.0
/* Questions about the pixels that are still wrong. */
#include "canvas.h"

/* The union of those rows, in the strip from x on and some bits beyond it */
u64 edip_wrong_columns(const struct edip_canvas *c, int x, int y1, int y2)
{
	const u8 *row = wrong_row(c, y1) + (x >> 3), *end = wrong_row(c, y2) + (x >> 3);
	u64 any = 0;

	for (; row < end; row += c->pitch)
		any |= bits_at(row, 0);
	return any >> (x & 7);
}

bool edip_wrong_any(const struct edip_canvas *c, struct edip_rect r)
{
	for (int x = r.x1; x < r.x2; x += STRIP) {
		const u8 *row = wrong_row(c, r.y1) + (x >> 3);
		u64 mask = strip_mask(x, r.x2) << (x & 7);

		for (int n = rect_h(r); n > 0; n--, row += c->pitch)
			if (bits_at(row, 0) & mask)
				return true;
	}
	return false;
}

/* Shrinks r to its wrong pixels. */
struct edip_rect edip_wrong_trim(const struct edip_canvas *c, struct edip_rect r)
{
	int x1 = r.x2, x2 = r.x1, y1 = r.y2, y2 = r.y1;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 any = edip_wrong_columns(c, x, r.y1, r.y2) & strip_mask(x, r.x2);
		int y;

		if (!any)
			continue;
		x1 = min(x1, x + (int)__ffs64(any));
		x2 = x + fls64(any);
		for (y = r.y1; y < y1 && !(bits_at(wrong_row(c, y), x) & any);)
			y++;
		y1 = y;
		for (y = r.y2; y > y2 && !(bits_at(wrong_row(c, y - 1), x) & any);)
			y--;
		y2 = y;
	}
	return edip_rect(x1, y1, x2, y2);
}

int edip_wrong_count(const struct edip_canvas *c, struct edip_rect r)
{
	int count = 0;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		const u8 *row = wrong_row(c, r.y1) + (x >> 3);
		u64 mask = strip_mask(x, r.x2) << (x & 7);

		for (int n = rect_h(r); n > 0; n--, row += c->pitch)
			count += count_bits(bits_at(row, 0) & mask);
	}
	return count;
}
