// SPDX-License-Identifier: GPL-2.0
/* Works out the maps that have a bit for each pixel, sixteen pixels at a time. */
#include "canvas.h"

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

void edip_map_dirty(struct edip_canvas *c, int y, int rows, u64 tiles)
{
	compare_tiles(c, c->dirty, y, rows, tiles, c->shadow - c->target);
}

void edip_dirty_compare(struct edip_canvas *c, struct edip_rect r)
{
	edip_spend(c, rect_area(r) / 4);
	edip_map_dirty(c, r.y1, rect_h(r), tiles_between(r.x1, r.x2));
}

/* The panel now shows the target in r. */
void edip_dirty_clear(struct edip_canvas *c, struct edip_rect r)
{
	for (int x = r.x1; x < r.x2; x += STRIP) {
		__le64 keep = cpu_to_le64(~(strip_mask(x, r.x2) << (x & 7))), bits;
		u8 *row = c->dirty + r.y1 * c->pitch + (x >> 3);

		for (int n = rect_h(r); n; n--, row += c->pitch) {
			memcpy(&bits, row, sizeof(bits));
			bits &= keep;
			memcpy(row, &bits, sizeof(bits));
		}
	}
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
