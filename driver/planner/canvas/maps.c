// SPDX-License-Identifier: GPL-2.0
/* Works out the maps that have a bit for each pixel, sixteen pixels at a time. */
#include "../colour.h"
#include "canvas.h"

/* A camera's noise changes no channel by more. */
#define NOISE 8

/* Returns a bit for each of sixteen pixels that differs between a and b. */
static __always_inline u16 compare(const u16 *a, const u16 *b)
{
	/* The multiplication gathers the bits, first pixel lowest. */
	const u64 gather = IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ? 0x0008000400020001ULL :
								0x0001000200040008ULL;
	u64 first = quad(a) ^ quad(b), second = quad(a + 4) ^ quad(b + 4);
	u64 third = quad(a + 8) ^ quad(b + 8), fourth = quad(a + 12) ^ quad(b + 12);

	if (!(first | second | third | fourth))
		return 0;
	return (nonzero_pixels(first) >> 15 | nonzero_pixels(second) >> 11 |
		nonzero_pixels(third) >> 7 | nonzero_pixels(fourth) >> 3) * gather >> 48;
}

/* A tile's row in a map */
static __le16 *cell(const struct edip_canvas *c, u8 *map, long tile, int y)
{
	return (__le16 *)(map + y * c->pitch) + tile;
}

/* Compares rows of the target, from y on, with those at some distance in memory. */
static void compare_tiles(struct edip_canvas *c, u8 *map, int y, int rows, u64 tiles, long other)
{
	const long cells = c->pitch / 2, width = c->width;

	while (tiles) {
		long tile = take_bit(&tiles);
		const u16 *target = target_at(c, 0, y) + tile * TILE, *end = target + rows * width;
		__le16 *to = cell(c, map, tile, y);

		for (; target < end; target += width, to += cells)
			*to = cpu_to_le16(compare(target, target + other));
	}
}

/* The edges must be known. They spare most rows the comparison. */
static void compare_with_colour(struct edip_canvas *c, u8 *map, int y, int rows, u64 tiles,
				u16 colour)
{
	const long cells = c->pitch / 2, width = c->width;
	const long to_edges = (c->edges.bits - map) / 2, to_tops = (c->tops - map) / 2;
	u16 flat[TILE];

	memset16(flat, colour, TILE);
	while (tiles) {
		long tile = take_bit(&tiles);
		const u16 *target = target_at(c, 0, y) + tile * TILE, *end = target + rows * width;
		__le16 *to = cell(c, map, tile, y), bits = cpu_to_le16(compare(target, flat));

		for (*to = bits; (target += width) < end; *to = bits) {
			to += cells;
			if (!to[to_tops])
				continue;
			if (le16_to_cpu(to[to_edges]) > 1)
				bits = cpu_to_le16(compare(target, flat));
			else
				bits = cpu_to_le16(*target == colour ? 0 : 0xffff);
		}
	}
}

/* Takes a camera's noise out of the changes of sixteen pixels. Mostly the first settles that. */
static u16 edip_without_noise(const u16 *before, const u16 *after, u16 changed)
{
	for (u64 rest = changed; rest;) {
		int x = (int)__ffs64(rest);

		if (edip_distance(before[x], after[x]) > NOISE)
			return changed;
		rest &= ~0ULL << run_end(before, x, run_end(after, x, TILE));
	}
	return 0;
}

/* Marks the pixels of a row that a frame changes as stale. Returns the tiles that it changes. */
u64 edip_map_changes(struct edip_canvas *c, const u16 *row, int y, u64 tiles)
{
	/* The ePaper's last tile is not whole. */
	u64 changed = tiles & ~(BIT_ULL(c->width / TILE) - 1);

	if (changed)
		*cell(c, c->stale, c->width / TILE, y) = cpu_to_le16(0xffff);
	for (tiles &= ~changed; tiles;) {
		long tile = take_bit(&tiles);
		const u16 *before = target_at(c, 0, y) + tile * TILE, *after = row + tile * TILE;
		u16 bits = compare(before, after);

		if (!bits)
			continue;
		changed |= BIT_ULL(tile);
		*cell(c, c->stale, tile, y) |= cpu_to_le16(edip_without_noise(before, after, bits));
	}
	return changed;
}

/* Works out which pixels are dirty. No other is stale. */
void edip_map_dirty(struct edip_canvas *c, int y, int rows, u64 tiles)
{
	const long cells = c->pitch / 2, width = c->width, to_stale = (c->stale - c->dirty) / 2;
	const long to_shadow = c->shadow - c->target;

	while (tiles) {
		long tile = take_bit(&tiles);
		const u16 *target = target_at(c, 0, y) + tile * TILE, *end = target + rows * width;

		for (__le16 *to = cell(c, c->dirty, tile, y); target < end; target += width) {
			*to = cpu_to_le16(compare(target, target + to_shadow));
			to[to_stale] &= *to;
			to += cells;
		}
	}
}

void edip_dirty_compare(struct edip_canvas *c, struct edip_rect r)
{
	edip_spend(c, rect_area(r) / 4);
	edip_map_dirty(c, r.y1, rect_h(r), tiles_between(r.x1, r.x2));
}

/* Sets the pixels of r that are both dirty and in another map or, without one, clears r. */
static void edip_map_merge(struct edip_canvas *c, u8 *map, const u8 *from, struct edip_rect r)
{
	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 mask = strip_mask(x, r.x2) << (x & 7);

		for (long y = r.y1, at = y * c->pitch + (x >> 3); y < r.y2; y++, at += c->pitch) {
			u64 bits = bits_at(map + at, 0);
			__le64 value;

			if (from)
				bits |= bits_at(from + at, 0) & bits_at(c->dirty + at, 0) & mask;
			else
				bits &= ~mask;
			value = cpu_to_le64(bits);
			memcpy(map + at, &value, sizeof(value));
		}
	}
}

void edip_map_clear(struct edip_canvas *c, u8 *map, struct edip_rect r)
{
	edip_map_merge(c, map, NULL, r);
}

void edip_map_move(struct edip_canvas *c, u8 *to, u8 *from, struct edip_rect r)
{
	edip_map_merge(c, to, from, r);
	edip_map_clear(c, from, r);
}

/* The shadow has changed in r, and what is dirty there is no likeness of the target. */
void edip_note_overdrawn(struct edip_canvas *c, struct edip_rect r)
{
	if (rect_empty(r))
		return;
	edip_dirty_compare(c, r);
	if (c->refining)
		return;
	edip_map_merge(c, c->stale, c->dirty, r);
	for (int band = r.y1 / TILE; band * TILE < r.y2; band++)
		c->unsieved[band] |= tiles_between(r.x1, r.x2);
}

/* Marks what would be dirty after a fill, a little beyond r too. edip_dirty_compare() undoes it. */
void edip_dirty_against(struct edip_canvas *c, struct edip_rect r, u16 colour)
{
	compare_with_colour(c, c->dirty, r.y1, rect_h(r), tiles_between(r.x1, r.x2), colour);
}

/* A row that is like the one above has the same edges. */
static void find_edges(struct edip_canvas *c, long tile, int y, int rows)
{
	const long cells = c->pitch / 2, width = c->width, to_tops = (c->tops - c->edges.bits) / 2;
	const u16 *first = target_at(c, 0, y) + tile * TILE, *end = first + rows * width;
	__le16 *to = cell(c, c->edges.bits, tile, y), edges = 0;

	for (const u16 *row = first; row < end; row += width, to += cells) {
		u16 tops = compare(row, row - width);

		if (tops || row == first || row[-1] != row[-1 - width])
			edges = cpu_to_le16(compare(row, row - 1));
		to[to_tops] = cpu_to_le16(tops);
		*to = edges;
	}
}

/* Makes c->edges and c->tops known in r. */
void edip_map_edges(struct edip_canvas *c, struct edip_rect r)
{
	for (int y = r.y1 & ~(TILE - 1); y < r.y2; y += TILE) {
		u64 tiles = tiles_between(r.x1, r.x2) & ~c->edges.known[y / TILE];
		int rows = min(TILE, c->height - y);

		if (!tiles)
			continue;
		c->edges.known[y / TILE] |= tiles;
		edip_spend(c, count_bits(tiles) * TILE * TILE / 2);
		while (tiles)
			find_edges(c, take_bit(&tiles), y, rows);
	}
}

/*
 * Makes the edges and c->misses known in r. What is known for a copy's paint is good until
 * something is drawn, and only where the source is on the shadow.
 */
void edip_map_misses(struct edip_canvas *c, struct edip_rect r, struct edip_paint paint)
{
	int rows = c->height * (1 + c->dialect->model->has_layer);

	if (memcmp(&paint, &c->paint, sizeof(paint)) != 0)
		memset(c->misses.known, 0, sizeof(c->misses.known));
	c->paint = paint;
	edip_map_edges(c, r);

	for (int y = r.y1 & ~(TILE - 1); y < r.y2; y += TILE) {
		u64 tiles = tiles_between(r.x1, r.x2) & ~c->misses.known[y / TILE];
		int y1 = max(y, -paint.from.dy);
		int y2 = min(min(y + TILE, c->height), rows - paint.from.dy);

		if (!tiles)
			continue;
		c->misses.known[y / TILE] |= tiles;
		if (!paint.from.dx && !paint.from.dy)
			compare_with_colour(c, c->misses.bits, y, y2 - y, tiles, paint.colour);
		else if (y1 < y2)
			compare_tiles(c, c->misses.bits, y1, y2 - y1, tiles,
				      shadow_at(c, paint.from.dx, paint.from.dy) - c->target);
	}
}
