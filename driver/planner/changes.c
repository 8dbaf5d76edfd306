// SPDX-License-Identifier: GPL-2.0
/* A region is changed tiles that touch. A lamp is small, whatever else its frame changes. */
#include "changes.h"
#include "draft/draft.h"

/* A lamp has no more tiles, and takes no more bytes. */
#define LAMP_TILES	4
#define LAMP_PIXELS	(LAMP_TILES * TILE * TILE)
#define LAMP_BYTES	1000
/* A change whose words take more is left to the first pass. */
#define WORDS_BYTES	4000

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

/*
 * Takes what a frame has changed. Unless the panel is @behind, there is nothing to overtake,
 * but a lamp still goes first if it is @inexact, as it is beside a film.
 */
void edip_changes_note(struct edip_changes *s, const u64 *tiles, struct edip_rect extent,
		       bool behind, bool inexact)
{
	bool is_large = count_tiles(tiles) > SMALL_TILES;
	u64 rest[TILE_ROWS], region[TILE_ROWS];

	if (count_tiles(s->small) || count_tiles(s->fresh))
		extent = rect_join(s->extent, extent);
	s->extent = extent;
	memcpy(rest, tiles, sizeof(rest));
	/* A lamp may touch a film. It is what the film has not changed. */
	for (int band = 0; is_large && band < TILE_ROWS; band++) {
		rest[band] &= ~(s->large[0][band] | s->large[1][band]);
		s->large[1][band] = s->large[0][band];
		s->large[0][band] = tiles[band];
	}
	while (!rect_empty(edip_take_region(rest, region))) {
		int count = count_tiles(region);

		for (int band = 0; band < TILE_ROWS && count <= SMALL_TILES; band++) {
			s->large[0][band] &= ~region[band];
			if (behind)
				s->small[band] |= region[band];
			if (behind || (inexact && count <= LAMP_TILES))
				s->fresh[band] |= region[band];
		}
	}
}

/* It may reach into the tiles of a film, and its numbers into a change that came before. */
static struct edip_rect whole_change(const struct edip_changes *s, struct edip_canvas *c,
				     struct edip_rect tiles)
{
	struct edip_rect r = rect_clip(rect_grow(tiles, TILE), s->extent), words;

	r = edip_map_trim(c, c->stale, r);
	if (rect_empty(r) || !c->options.preview)
		return r;
	edip_sieve_stale(c);
	words = edip_whole_words(c, r);
	if (!rect_empty(edip_film_in(c, words)))
		return r;
	return edip_map_bytes(c, c->stale, words) <= WORDS_BYTES ? words : edip_rect(0, 0, 0, 0);
}

/* Takes a region that does not reach into a @transition out of @tiles. */
static struct edip_rect take_beside(u64 *tiles, struct edip_rect transition)
{
	u64 rest[TILE_ROWS], region[TILE_ROWS];
	struct edip_rect r;

	memcpy(rest, tiles, sizeof(rest));
	do
		r = edip_take_region(rest, region);
	while (!rect_empty(rect_clip(r, transition)));
	for (int band = r.y1 / TILE; band * TILE < r.y2; band++)
		tiles[band] &= ~region[band];
	return r;
}

/* Takes the next small change, and returns false if there is none. */
bool edip_changes_take(struct edip_changes *s, struct edip_canvas *c, struct edip_rect transition,
		       struct edip_rect *area)
{
	struct edip_rect tiles = take_beside(s->small, transition);

	if (!rect_empty(tiles))
		*area = whole_change(s, c, tiles);
	return !rect_empty(tiles);
}

/* The extent of a pixel's colour along its row and its column */
static struct edip_rect span_at(const struct edip_canvas *c, struct edip_rect limit, int x, int y)
{
	struct edip_rect r = edip_rect(x, y, run_end(target_at(c, 0, y), x, limit.x2), y + 1);
	u16 colour = *target_at(c, x, y);

	while (r.x1 > limit.x1 && *target_at(c, r.x1 - 1, y) == colour)
		r.x1--;
	while (r.y1 > limit.y1 && *target_at(c, x, r.y1 - 1) == colour)
		r.y1--;
	while (r.y2 < limit.y2 && *target_at(c, x, r.y2) == colour)
		r.y2++;
	return r;
}

/* Finds a stale rectangle of one colour that is too thick for a digit, but no background. */
static struct edip_rect plain_part(struct edip_canvas *c, struct edip_rect tiles)
{
	struct edip_rect limit = around(c, tiles, TILE, TILE);

	edip_map_edges(c, limit);
	for (int y = tiles.y1; y < tiles.y2; y += TILE / 2) {
		for (int x = tiles.x1; x < tiles.x2; x += TILE / 2) {
			struct edip_rect r = span_at(c, limit, x, y), inside = rect_grow(r, -1);

			if (min(rect_w(r), rect_h(r)) < TILE || rect_area(r) > LAMP_PIXELS)
				continue;
			if (map_bit(c, c->stale, x, y) && !edip_map_any(c, c->edges.bits, inside))
				return r;
		}
	}
	return edip_rect(0, 0, 0, 0);
}

/* Takes the next change that is over at once. Beside a film, only its plain part is. */
struct edip_rect edip_changes_take_lamp(struct edip_changes *s, struct edip_canvas *c,
					struct edip_rect transition)
{
	struct edip_rect r = { 0 }, tiles;

	while (rect_empty(r) && !rect_empty(tiles = take_beside(s->fresh, transition))) {
		r = whole_change(s, c, tiles);
		if (rect_empty(r) || edip_map_bytes(c, c->stale, r) > LAMP_BYTES)
			r = plain_part(c, tiles);
	}
	return r;
}
