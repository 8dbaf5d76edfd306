/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the small changes that are to overtake a large one. */
#ifndef EDIP_CHANGES_H
#define EDIP_CHANGES_H

#include "canvas/canvas.h"

/* A region of up to this many tiles is small. */
#define SMALL_TILES 48

/**
 * struct edip_changes - tiles that frames have changed
 * @large: those of the last two frames that have changed many
 * @small: those of the small ones that are still to overtake
 * @fresh: those that have not been searched for a lamp yet
 * @extent: of the frames that have brought those
 */
struct edip_changes {
	u64 large[2][TILE_ROWS];
	u64 small[TILE_ROWS], fresh[TILE_ROWS];
	struct edip_rect extent;
};

static inline int count_tiles(const u64 *tiles)
{
	int count = 0;

	for (int band = 0; band < TILE_ROWS; band++)
		count += count_bits(tiles[band]);
	return count;
}

struct edip_rect edip_take_region(u64 *tiles, u64 *region);
void edip_changes_note(struct edip_changes *s, const u64 *tiles, struct edip_rect extent,
		       bool behind, bool inexact);
bool edip_changes_take(struct edip_changes *s, struct edip_canvas *c, struct edip_rect transition,
		       struct edip_rect *area);
struct edip_rect edip_changes_take_lamp(struct edip_changes *s, struct edip_canvas *c,
					struct edip_rect transition);

#endif
