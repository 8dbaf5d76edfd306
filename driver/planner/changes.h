/* SPDX-License-Identifier: GPL-2.0 */
/* Sorts what frames change into small changes and large ones, region by region. */
#ifndef EDIP_CHANGES_H
#define EDIP_CHANGES_H

#include "canvas/canvas.h"

/* A region of up to this many tiles is small. */
#define SMALL_TILES 48

/**
 * struct edip_changes - those since the panel was last right
 * @latest: the tiles of the newest frame
 * @unsorted: the tiles of the frames that have changed many, until they are sorted
 * @soon_ns: they are left to the sweep if that takes less
 * @small: the tiles of the small ones that have not been taken yet
 * @small_box: their extent
 * @next_band: the row of tiles whose turn it is
 * @large: the tiles that the large ones keep changing
 * @large_box: the extent of all those since a transition began
 */
struct edip_changes {
	u64 latest[TILE_ROWS];
	u64 unsorted[TILE_ROWS];
	s64 soon_ns;
	u64 small[TILE_ROWS];
	struct edip_rect small_box;
	int next_band;
	u64 large[TILE_ROWS];
	struct edip_rect large_box;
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
		       bool behind);
void edip_changes_sort(struct edip_changes *s, struct edip_canvas *c);
struct edip_rect edip_changes_take(struct edip_changes *s, struct edip_canvas *c, s64 most_ns,
				   bool calm_only);

#endif
