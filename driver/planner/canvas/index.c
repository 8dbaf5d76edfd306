// SPDX-License-Identifier: GPL-2.0
/*
 * Finds where on the panel a pattern is already. Only anchors are indexed.
 * Entries are hints and may be out of date; users compare the pixels.
 */
#include <linux/kernel.h>

#include "canvas.h"

/* For a copy of this many pixels, moving all entries is less work than finding them again. */
#define LARGE_COPY	16000

static u32 *bucket(const struct edip_canvas *c, u64 hash)
{
	return c->index + (hash >> (64 - c->index_bits)) * INDEX_WAYS;
}

static void insert(u32 *ways, u32 place)
{
	u32 next = place;

	for (int i = 0; i < INDEX_WAYS; i++) {
		swap(next, ways[i]);
		if (next == place)
			break;
	}
}

static void add_anchor(struct edip_canvas *c, int x, int y)
{
	const u16 *anchor = shadow_at(c, x, y);

	insert(bucket(c, edip_patch_hash(anchor, c->width, PATCH_NARROW)), y << 16 | x);
	insert(bucket(c, edip_patch_hash(anchor, c->width, PATCH_WIDE)), y << 16 | x);
}

/* Patches reach right and down, so a change concerns anchors left of it and above. */
void edip_index_touch(struct edip_canvas *c, struct edip_rect r)
{
	for (int y = max(r.y1 - PATCH_HEIGHT + 1, 0) / TILE; y * TILE < r.y2; y++)
		c->unindexed[y] |= tiles_between(max(r.x1 - 8, 0), r.x2);
}

/* A fill has no anchors inside it. */
void edip_index_touch_outline(struct edip_canvas *c, struct edip_rect r)
{
	edip_index_touch(c, edip_rect(r.x1, r.y1, r.x2, r.y1 + 1));
	edip_index_touch(c, edip_rect(r.x1, r.y1, r.x1 + 1, r.y2));
}

/* Call it before the shadow changes. */
void edip_index_move(struct edip_canvas *c, struct edip_move move)
{
	struct edip_rect from = rect_move(move.rect, move.from.dx, move.from.dy);
	u32 *end = c->index + (INDEX_WAYS << c->index_bits);
	u32 top = from.y1 << 16, rows = rect_h(from) << 16;

	if (rect_area(rect_clip(from, move.rect)) < LARGE_COPY) {
		edip_index_touch(c, move.rect);
		return;
	}
	edip_index_refresh(c);
	for (u32 *ways = c->index; ways < end; ways += INDEX_WAYS)
		for (u32 *place = ways; place < ways + INDEX_WAYS && *place; place++)
			if (*place - top < rows && (u16)(*place - from.x1) < rect_w(from))
				*place -= move.from.dy * 65536 + move.from.dx;
}

/* Where the panel is right and the edges are known, they lead straight to the anchors. */
static void index_span(struct edip_canvas *c, int x1, int x2, int y, bool has_edges)
{
	const u16 *row = shadow_at(c, 0, y);
	u64 mask = strip_mask(x1, x2);

	if (!has_edges ||
	    (bits_at(dirty_row(c, y), x1) | bits_at(dirty_row(c, y - 1), x1)) & mask) {
		for (int x = x1; (x = edip_next_anchor(row, c->width, x, x2)) < x2; x++)
			add_anchor(c, x, y);
		return;
	}
	for (u64 corners = corners_at(c, x1, y) & mask & (x1 ? ~0ULL : ~1ULL); corners;) {
		int x = x1 + (int)take_bit(&corners);

		if (edip_corner_is_anchor(row + x, c->width))
			add_anchor(c, x, y);
	}
}

void edip_index_refresh(struct edip_canvas *c)
{
	int rows = c->height * (c->layer_valid ? 2 : 1);

	for (int top = 0; top < rows; top += TILE) {
		u64 tiles = c->unindexed[top / TILE];
		u64 known = top + TILE <= c->height ? c->edges.known[top / TILE] : 0;

		c->unindexed[top / TILE] = 0;
		while (tiles) {
			int first = (int)__ffs64(tiles), x2;
			bool has_edges = known >> first & 1;
			int count =
				(int)__ffs64(~((tiles & (has_edges ? known : ~known)) >> first));

			if (has_edges)
				count = min(count, STRIP / TILE);
			tiles &= ~0ULL << (first + count);
			x2 = min((first + count) * TILE, c->width);
			for (int y = max(top, 1); y < min(top + TILE, rows); y++)
				index_span(c, first * TILE, x2, y, has_edges);
			edip_spend(c, count * TILE * TILE);
		}
	}
}

/* Fills "found" with up to INDEX_WAYS offsets to places like the target x, y. */
int edip_index_find(const struct edip_canvas *c, enum edip_patch patch, int x, int y,
		    struct edip_offset *found)
{
	const u16 *target = target_at(c, x, y);
	u64 hash = edip_patch_hash(target, c->width, patch);
	const u32 *ways = bucket(c, hash);
	int count = 0;

	for (int i = 0; i < INDEX_WAYS && ways[i]; i++) {
		int from_x = (int)(ways[i] & 0xffff), from_y = (int)(ways[i] >> 16);
		const u16 *shown = shadow_at(c, from_x, from_y);

		if (*shown != *target || (from_x == x && from_y == y))
			continue;
		if (from_y >= c->height && !c->layer_valid)
			continue;
		if (edip_patch_hash(shown, c->width, patch) == hash)
			found[count++] =
				(struct edip_offset){ (s16)(from_x - x), (s16)(from_y - y) };
	}
	return count;
}

/* The part of the screen that an offset can supply, from the surface that row y maps to. */
struct edip_rect edip_reach(const struct edip_canvas *c, struct edip_offset from, int y)
{
	struct edip_rect source = y + from.dy >= c->height && c->layer_valid ?
				  whole_layer(c) : whole_screen(c);

	return rect_clip(whole_screen(c), rect_move(source, -from.dx, -from.dy));
}
