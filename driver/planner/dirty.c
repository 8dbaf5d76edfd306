// SPDX-License-Identifier: GPL-2.0
/* The map of pixels that are still wrong. */
#include <linux/bitops.h>

#include "planner.h"

/* The bits of word w that lie between x1 and x2. */
static u64 span(int w, int x1, int x2)
{
	u64 mask = ~0ULL;

	if (x1 > w * 64)
		mask <<= x1 & 63;
	if (x2 < w * 64 + 64)
		mask &= ~(~0ULL << (x2 & 63));
	return mask;
}

/* A bit for each of four pixels that is not zero. */
static u64 nonzero_pixels(u64 pixels)
{
	const u64 low = quad_of(0x7fff);
	u64 top = (((pixels & low) + low) | pixels) >> 15 & quad_of(1);

	/* The multiplication gathers the four bits, first pixel lowest. */
	if (IS_ENABLED(CONFIG_CPU_BIG_ENDIAN))
		return top * 0x0008000400020001ULL >> 48 & 15;
	return top * 0x0001000200040008ULL >> 48 & 15;
}

/* Compares with the mirror, or else with one colour. Reads up to 3 pixels past r. */
static void compare(struct edip_planner *p, struct edip_rect r, bool mirror, u16 colour)
{
	for (int y = r.y1; y < r.y2; y++) {
		const u16 *wanted = wanted_at(p, 0, y), *shown = mirror_at(p, 0, y);
		u64 *dirty = dirty_row(p, y);

		for (int w = r.x1 >> 6; w * 64 < r.x2; w++) {
			int x = max(w * 64, r.x1 & ~3), end = min_t(int, w * 64 + 64, r.x2);
			u64 mask = span(w, r.x1, r.x2), bits = 0;

			if (mirror && !memcmp(wanted + x, shown + x, (end - x) * sizeof(u16)))
				x = end;
			for (; x < end; x += 4)
				bits |= nonzero_pixels(quad(wanted + x) ^
						       (mirror ? quad(shown + x) : quad_of(colour)))
					<< (x & 63);
			dirty[w] = (dirty[w] & ~mask) | (bits & mask);
		}
	}
}

void edip_dirty_compare(struct edip_planner *p, struct edip_rect r)
{
	compare(p, r, true, 0);
}

/* Marks what would be wrong after a fill. edip_dirty_compare() undoes it. */
void edip_dirty_against(struct edip_planner *p, struct edip_rect r, u16 colour)
{
	compare(p, r, false, colour);
}

/* Shrinks r to its wrong pixels. "columns" receives the union of its rows. */
struct edip_rect edip_dirty_trim(const struct edip_planner *p, struct edip_rect r, u64 *columns)
{
	struct edip_rect found = edip_rect(r.x2, r.y2, r.x1, r.y1);

	for (int w = r.x1 >> 6; w * 64 < r.x2 && r.x1 < r.x2; w++) {
		u64 mask = span(w, r.x1, r.x2), any = 0;

		for (int y = r.y1; y < r.y2; y++) {
			u64 bits = dirty_row(p, y)[w] & mask;

			if (bits) {
				any |= bits;
				found.y1 = min_t(s16, found.y1, y);
				found.y2 = max_t(s16, found.y2, y + 1);
			}
		}
		if (any) {
			found.x1 = min_t(s16, found.x1, w * 64 + __ffs64(any));
			found.x2 = (s16)(w * 64 + fls64(any));
		}
		if (columns)
			columns[w] = any;
	}
	return found;
}

int edip_dirty_count(const struct edip_planner *p, struct edip_rect r)
{
	int count = 0;

	for (int w = r.x1 >> 6; w * 64 < r.x2 && r.x1 < r.x2; w++) {
		u64 mask = span(w, r.x1, r.x2);

		for (int y = r.y1; y < r.y2; y++)
			count += (int)hweight64(dirty_row(p, y)[w] & mask);
	}
	return count;
}

/* A majority vote over a sample. Without a majority, any of the colours wins. */
u16 edip_dominant_colour(const struct edip_planner *p, struct edip_rect r)
{
	int step_x = rect_w(r) / 24 | 1, step_y = rect_h(r) / 8 | 1, lead = 0;
	u16 colour = 0;

	for (int y = r.y1; y < r.y2; y += step_y) {
		for (int x = r.x1; x < r.x2; x += step_x) {
			if (!lead)
				colour = *wanted_at(p, x, y);
			lead += *wanted_at(p, x, y) == colour ? 1 : -1;
		}
	}
	return colour;
}
