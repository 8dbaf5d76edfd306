// SPDX-License-Identifier: GPL-2.0
/*
 * Finds where on the panel a pattern is already. Only anchors are indexed.
 * Entries are hints and may be out of date; users compare the pixels.
 */
#include "planner.h"

/* A narrow patch is part of a glyph, and a wide one of a word. */
static u64 patch_hash(const struct edip_planner *p, enum edip_patch patch, const u16 *anchor)
{
	long pitch = p->width;
	u64 hash = patch + 1;

	for (long i = 0; i < PATCH_HEIGHT; i++) {
		const u16 *row = anchor - 1 + i * pitch;

		if (patch == PATCH_WIDE)
			row += (i * 3 + 2) % 5 * 4;
		hash = (hash ^ quad(row)) * MIX;
		hash ^= hash >> 29;
	}
	return hash * MIX;
}

static u32 *bucket(const struct edip_planner *p, u64 hash)
{
	return p->index + (hash >> (64 - p->index_bits)) * INDEX_WAYS;
}

static void insert(struct edip_planner *p, enum edip_patch patch, int x, int y)
{
	u32 *ways = bucket(p, patch_hash(p, patch, mirror_at(p, x, y)));
	u32 place = y << 16 | x, next = place;

	for (int i = 0; i < INDEX_WAYS; i++) {
		swap(next, ways[i]);
		if (next == place)
			break;
	}
}

/* Patches reach right and down, so a change concerns anchors left of it and above. */
void edip_index_touch(struct edip_planner *p, struct edip_rect r)
{
	int x1 = max(r.x1 - 8, 0) / TILE, x2 = (r.x2 - 1) / TILE;

	for (int y = max(r.y1 - PATCH_HEIGHT + 1, 0) / TILE; y * TILE < r.y2; y++)
		bitmap_set(p->unindexed, y * tiles_across(p) + x1, x2 - x1 + 1);
}

void edip_index_refresh(struct edip_planner *p)
{
	int across = tiles_across(p), rows = p->height * (p->layer_valid ? 2 : 1), tile;

	for_each_set_bit(tile, p->unindexed, 2 * MAX_TILES) {
		int x1 = tile % across * TILE, x2 = min(x1 + TILE, p->width);
		int y1 = tile / across * TILE, y2 = min(y1 + TILE, rows);

		for (int y = max(y1, 1); y < y2; y++) {
			const u16 *row = mirror_at(p, 0, y);

			for (int x = x1; (x = edip_next_anchor(row, p->width, x, x2)) < x2; x++) {
				insert(p, PATCH_NARROW, x, y);
				insert(p, PATCH_WIDE, x, y);
			}
		}
	}
	bitmap_zero(p->unindexed, 2 * MAX_TILES);
}

/* Fills "found" with up to INDEX_WAYS offsets to places like the wanted x, y. */
int edip_index_find(const struct edip_planner *p, enum edip_patch patch, int x, int y,
		    struct edip_offset *found)
{
	u64 hash = patch_hash(p, patch, wanted_at(p, x, y));
	const u32 *ways = bucket(p, hash);
	int count = 0;

	for (int i = 0; i < INDEX_WAYS && ways[i]; i++) {
		int from_x = (int)(ways[i] & 0xffff), from_y = (int)(ways[i] >> 16);

		if ((from_x != x || from_y != y) && (from_y < p->height || p->layer_valid) &&
		    *mirror_at(p, from_x, from_y) == *wanted_at(p, x, y) &&
		    patch_hash(p, patch, mirror_at(p, from_x, from_y)) == hash)
			found[count++] =
				(struct edip_offset){ (s16)(from_x - x), (s16)(from_y - y) };
	}
	return count;
}

/* The part of the screen that an offset can supply, from the surface that row y maps to. */
struct edip_rect edip_reach(const struct edip_planner *p, struct edip_offset from, int y)
{
	struct edip_rect source = y + from.dy >= p->height && p->layer_valid ?
				  whole_layer(p) : whole_screen(p);

	return rect_clip(whole_screen(p), rect_move(source, -from.dx, -from.dy));
}
