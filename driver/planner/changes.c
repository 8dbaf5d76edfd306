// SPDX-License-Identifier: GPL-2.0
/* A region is changed tiles that touch. A lamp is small, whatever else its frame changes. */
#include "changes.h"

/* The tiles of a band that are in the region or touch it */
static u64 near(const u64 *region, int band)
{
	u64 tiles = region[max(band - 1, 0)] | region[band] | region[min(band + 1, TILE_ROWS - 1)];

	return tiles | tiles << 1 | tiles >> 1;
}

/* Moves the first region out of @tiles. Returns its extent, which is empty if there is none. */
struct edip_rect edip_take_region(u64 *tiles, u64 *region)
{
	int top = 0, bottom;
	u64 columns;

	while (top < TILE_ROWS && !tiles[top])
		top++;
	if (top == TILE_ROWS)
		return edip_rect(0, 0, 0, 0);
	memset(region, 0, TILE_ROWS * sizeof(*region));
	columns = tiles[top] & -tiles[top];
	region[top] = columns;
	bottom = top + 1;

	for (bool grew = true; grew;) {
		grew = false;
		for (int band = top; band <= bottom && band < TILE_ROWS; band++) {
			for (u64 more; (more = near(region, band) & tiles[band]); grew = true) {
				tiles[band] &= ~more;
				region[band] |= more;
				columns |= more;
				bottom = max(bottom, band + 1);
			}
		}
	}
	return tiles_extent(columns, top * TILE, bottom * TILE);
}

/* Takes what a frame has changed. Unless the panel is @behind, there is nothing to overtake. */
void edip_changes_note(struct edip_changes *s, const u64 *tiles, struct edip_rect extent,
		       bool behind)
{
	u64 rest[TILE_ROWS], region[TILE_ROWS];
	bool is_large = count_tiles(tiles) > SMALL_TILES;

	s->extent = count_tiles(s->small) ? rect_join(s->extent, extent) : extent;
	/* A lamp may touch a film. It is what the film has not changed. */
	for (int band = 0; band < TILE_ROWS; band++) {
		rest[band] = tiles[band] & ~(s->large[0][band] | s->large[1][band]);
		if (!is_large)
			rest[band] = tiles[band];
		if (is_large) {
			s->large[1][band] = s->large[0][band];
			s->large[0][band] = tiles[band];
		}
	}
	while (!rect_empty(edip_take_region(rest, region))) {
		if (count_tiles(region) > SMALL_TILES)
			continue;
		for (int band = 0; band < TILE_ROWS; band++) {
			s->large[0][band] &= ~region[band];
			if (behind)
				s->small[band] |= region[band];
		}
	}
}

/* Takes the smallest change that is no part of a @transition. Returns its tiles' extent. */
struct edip_rect edip_changes_take(struct edip_changes *s, struct edip_rect transition)
{
	u64 rest[TILE_ROWS], region[TILE_ROWS];
	struct edip_rect best = { 0 }, r;

	memcpy(rest, s->small, sizeof(rest));
	while (!rect_empty(r = edip_take_region(rest, region)))
		if (rect_empty(rect_clip(r, transition)) &&
		    (rect_empty(best) || rect_area(r) < rect_area(best)))
			best = r;
	for (int band = best.y1 / TILE; band * TILE < best.y2; band++)
		s->small[band] &= ~tiles_between(best.x1, best.x2);
	return best;
}
