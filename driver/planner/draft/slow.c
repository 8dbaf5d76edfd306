// SPDX-License-Identifier: GPL-2.0
/* Decides whether a change is worth drafts. */
#include "draft.h"

/* A change is drafted if it takes longer than the first, and its novel part than the second. */
#define SLOW_NS		60000000LL
#define NOVEL_NS	36000000LL
#define LEAST_NOVELTY	15
/* The bits of the table that tells which patches a change has had */
#define SEEN_BITS	12
#define MOST_ANCHORS	600

/* The percentage of its detail that is neither on the panel nor repeated in the change itself */
static int edip_novelty(struct edip_canvas *c, struct edip_rect r)
{
	u64 seen[BIT(SEEN_BITS) / 64] = { 0 };
	int anchors = 0, novel = 0;

	edip_index_refresh(c);
	for (int y = max_t(int, r.y1, 1); y < r.y2 && anchors < MOST_ANCHORS; y++) {
		for (int left = r.x1; left < r.x2; left += STRIP) {
			u64 corners = corners_at(c, left, y) & strip_mask(left, r.x2);

			for (corners &= bits_at(c->stale + y * c->pitch, left); corners;) {
				int x = left + (int)take_bit(&corners);
				const u16 *pixel = target_at(c, x, y);
				struct edip_offset from[INDEX_WAYS];
				u64 hash;

				if (!edip_corner_is_anchor(pixel, c->width))
					continue;
				hash = edip_patch_hash(pixel, c->width, PATCH_NARROW);
				hash >>= 64 - SEEN_BITS;
				anchors++;
				novel += !(seen[hash / 64] >> hash % 64 & 1) &&
					 !edip_index_find(c, PATCH_NARROW, x, y, from);
				seen[hash / 64] |= BIT_ULL(hash % 64);
			}
		}
	}
	return anchors ? 100 * novel / anchors : 100;
}

/* Would a draft pay? A terminal is mostly copies of glyphs, which need those to be exact. */
bool edip_change_is_slow(struct edip_canvas *c, struct edip_rect r)
{
	s64 ns = edip_stale_ns(c, r);
	int novelty;

	if (ns <= SLOW_NS)
		return false;
	novelty = can(c, EDIP_CAN_COPY) ? edip_novelty(c, r) : 100;
	return novelty > LEAST_NOVELTY && ns * novelty > 100 * NOVEL_NS;
}
