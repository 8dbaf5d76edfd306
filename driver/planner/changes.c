// SPDX-License-Identifier: GPL-2.0
/* A region is changed tiles that touch. A lamp is small, whatever else its frame changes. */
#include "changes.h"

/* A sweep that takes less is not worth overtaking: one that is behind, and one that is to begin */
#define SOON_NS		70000000
#define FIRST_SOON_NS	420000000
/* A film is remembered until its next frame, and this many tiles around it are forgotten then. */
#define AROUND		3
/* So few new tiles do not become part of it. */
#define LAMP_TILES	4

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

/* Takes what a frame has changed. Unless a sweep is @behind, there is nothing to overtake. */
void edip_changes_note(struct edip_changes *s, const u64 *tiles, struct edip_rect extent,
		       bool behind)
{
	bool is_small = count_tiles(tiles) <= SMALL_TILES;
	u64 *map = is_small ? s->small : s->unsorted;

	memcpy(s->latest, tiles, sizeof(s->latest));
	if (is_small && !behind)
		return;
	s->soon_ns = behind ? SOON_NS : FIRST_SOON_NS;
	for (int band = 0; band < TILE_ROWS; band++)
		map[band] |= tiles[band];
	s->small_box = rect_join(s->small_box, extent);
}

/* A lamp may touch a film. It is what the film has not changed, but may share its tiles. */
static void note_large(struct edip_changes *s, const u64 *region, struct edip_rect r)
{
	struct edip_rect wider = rect_clip(edip_rect(0, 0, MAX_SIDE, MAX_SIDE),
					   rect_grow(r, AROUND * TILE));
	u64 fresh[TILE_ROWS];
	int count;

	for (int band = 0; band < TILE_ROWS; band++)
		fresh[band] = region[band] & ~s->large[band];
	count = count_tiles(fresh);
	for (int band = wider.y1 / TILE; band < wider.y2 / TILE; band++) {
		u64 inside = region[band] ? tiles_between(r.x1, r.x2) : 0;

		s->small[band] |= count <= SMALL_TILES ? near(fresh, band) & region[band] : 0;
		s->large[band] &= inside | ~tiles_between(wider.x1, wider.x2);
		s->large[band] |= region[band] & ~(count <= LAMP_TILES ? fresh[band] : 0);
	}
	s->large_box = rect_join(s->large_box, r);
}

/* Finds the small regions of large frames, unless a sweep would soon get to them anyway. */
void edip_changes_sort(struct edip_changes *s, struct edip_canvas *c)
{
	u64 region[TILE_ROWS];
	struct edip_rect r;

	if (rect_empty(s->small_box))
		return;
	if (count_tiles(s->unsorted) && edip_dirty_ns(c, whole_screen(c)) < s->soon_ns)
		memset(s->unsorted, 0, sizeof(s->unsorted));
	while (!rect_empty(r = edip_take_region(s->unsorted, region))) {
		if (count_tiles(region) > SMALL_TILES) {
			note_large(s, region, r);
			continue;
		}
		for (int band = 0; band < TILE_ROWS; band++)
			s->small[band] |= region[band];
	}
}

/* Has the newest frame changed it, along with much else? */
static bool is_on_the_move(const struct edip_changes *s, struct edip_rect r)
{
	for (int band = r.y1 / TILE; band * TILE < r.y2; band++)
		if (s->latest[band] & tiles_between(r.x1, r.x2))
			return count_tiles(s->latest) > SMALL_TILES;
	return false;
}

static bool must_wait(const struct edip_changes *s, struct edip_canvas *c, struct edip_rect r,
		      s64 most_ns, bool in_transition)
{
	return (in_transition && is_on_the_move(s, r)) || edip_dirty_ns(c, r) > most_ns;
}

/**
 * edip_changes_take - take the next block of small changes, going round the screen
 * @s: the changes
 * @c: the canvas
 * @most_ns: a block that would take longer is left
 * @in_transition: one is being waited out, and no part of it is to be drawn
 *
 * Return: the block, which is empty if there is none.
 */
struct edip_rect edip_changes_take(struct edip_changes *s, struct edip_canvas *c, s64 most_ns,
				   bool in_transition)
{
	for (int i = 0; i < TILE_ROWS && !rect_empty(s->small_box); i++) {
		int top = (s->next_band + i) % TILE_ROWS;

		for (u64 tiles = s->small[top], block; tiles; tiles &= ~block) {
			int bottom = top;
			struct edip_rect r;
			bool is_part;

			block = tiles & ~(tiles + (tiles & -tiles));
			while (bottom < TILE_ROWS && (s->small[bottom] & block) == block)
				bottom++;
			r = rect_clip(s->small_box, tiles_extent(block, top * TILE, bottom * TILE));
			is_part = in_transition && !rect_empty(rect_clip(r, s->large_box));
			if (!is_part && must_wait(s, c, r, most_ns, in_transition))
				continue;
			while (bottom > top)
				s->small[--bottom] &= ~block;
			if (is_part)
				continue;
			s->next_band = top + !(tiles & ~block);
			return r;
		}
	}
	if (!count_tiles(s->small))
		s->small_box = edip_rect(0, 0, 0, 0);
	return edip_rect(0, 0, 0, 0);
}
