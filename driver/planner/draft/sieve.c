// SPDX-License-Identifier: GPL-2.0
/* Takes out of the stale pixels what is no reason to draw a line: faint shades, and films. */
#include "../changes.h"
#include "../colour.h"
#include "draft.h"

/* A pixel that is no further from the target leaves the picture readable. */
#define READABLE_DISTANCE 56

/* A film has no run of so many pixels that are like those above or below. */
#define PLAIN_RUN 2

static bool edip_has_edge(const u16 *pixel, long pitch)
{
	return edip_visibly_differ(*pixel, pixel[-1]) || edip_visibly_differ(*pixel, pixel[-pitch]);
}

/* Returns those of a tile's stale pixels in one row that are only a faint shade off. */
static u16 edip_faint_shades(const u16 *target, const u16 *shown, long pitch, u64 stale)
{
	u64 faint = 0;

	while (stale) {
		int x = (int)take_bit(&stale), distance;

		/* Green alone settles most. */
		if (abs((target[x] & 0x7e0) - (shown[x] & 0x7e0)) > READABLE_DISTANCE << 3)
			continue;
		distance = edip_distance(target[x], shown[x]);
		if (distance <= VISIBLE) {
			faint |= BIT_ULL(run_end(shown, x, run_end(target, x, TILE))) - BIT_ULL(x);
			stale &= ~faint;
		} else if (distance <= READABLE_DISTANCE && !edip_has_edge(target + x, pitch) &&
			   !edip_has_edge(shown + x, pitch)) {
			faint |= BIT_ULL(x);
		}
	}
	return (u16)faint;
}

static void edip_sieve_tile(struct edip_canvas *c, struct edip_rect r)
{
	for (int y = r.y1; y < r.y2; y++) {
		__le16 *cell = (__le16 *)(c->stale + y * c->pitch) + r.x1 / TILE;

		if (*cell)
			*cell &= ~cpu_to_le16(edip_faint_shades(target_at(c, r.x1, y),
								shadow_at(c, r.x1, y), c->width,
								le16_to_cpu(*cell)));
	}
	edip_spend(c, TILE * TILE);
}

/* Goes along a row from x, and returns where the film ends: at a plain area. */
static int edip_film_end(const struct edip_canvas *c, int x, int y, int step)
{
	for (int plain = 0; x >= 0 && x < c->width; x += step) {
		const u16 *target = target_at(c, x, y);

		plain = *target == target[-c->width] || *target == target[c->width] ? plain + 1 : 0;
		if (plain > 1 && *target != target[-step])
			plain = 1;
		if (plain == PLAIN_RUN)
			return x - (PLAIN_RUN - 1) * step;
	}
	return x;
}

/* A reading stands in a box. What lies between that and the coarse tiles is film too. */
static void edip_sieve_film(struct edip_canvas *c, int band)
{
	u64 beside = c->photo[max(band - 1, 0)] | c->photo[min(band + 1, TILE_ROWS - 1)];

	for (u64 tiles = c->photo[band] ?: beside; tiles;) {
		int first = (int)__ffs64(tiles), end = first + (int)__ffs64(~(tiles >> first));

		tiles &= ~0ULL << end;
		for (int y = band * TILE; y < (band + 1) * TILE; y++) {
			struct edip_rect row = edip_rect(first * TILE, y, end * TILE, y + 1);

			if (!c->photo[band])
				row.x2 = row.x1;
			c->is_film |= edip_map_any(c, c->stale, row);
			if (c->is_film) {
				row.x1 = (s16)(edip_film_end(c, row.x1 - 1, y, -1) + 1);
				row.x2 = (s16)edip_film_end(c, row.x2, y, 1);
			}
			edip_map_move(c, c->held, c->stale, row);
			edip_spend(c, rect_w(row) / 4);
		}
	}
}

void edip_sieve_stale(struct edip_canvas *c)
{
	for (int band = 0; band * TILE < c->height; band++) {
		if (c->unsieved[band])
			edip_sieve_film(c, band);
		while (c->unsieved[band]) {
			u64 tile = BIT_ULL(take_bit(&c->unsieved[band]));

			edip_sieve_tile(c, tiles_extent(tile, band * TILE, (band + 1) * TILE));
		}
	}
}

/* The extent of what is coarse or held in r */
struct edip_rect edip_film_in(const struct edip_canvas *c, struct edip_rect r)
{
	struct edip_rect film = { 0 };

	for (int y = r.y1 & ~(TILE - 1); y < r.y2; y += TILE) {
		u64 tiles = c->photo[y / TILE] & tiles_between(r.x1, r.x2);

		if (tiles)
			film = rect_join(film, tiles_extent(tiles, y, y + TILE));
	}
	film = rect_clip(r, film);
	return c->is_film ? rect_join(film, edip_map_trim(c, c->held, r)) : film;
}

/* For the start of a pass. Returns false, and leaves the film as it is, if nothing is stale. */
bool edip_release_film(struct edip_canvas *c)
{
	if (c->is_film)
		edip_map_move(c, c->stale, c->held, whole_screen(c));
	c->is_film = false;
	if (!edip_map_any(c, c->stale, whole_screen(c)))
		return false;

	for (int band = 0; band * TILE < c->height; band++) {
		struct edip_rect r = edip_rect(0, band * TILE, c->width, (band + 1) * TILE);

		if (!c->photo[band])
			continue;
		c->is_film |= edip_map_any(c, c->stale, r);
		c->unsieved[band] = tiles_between(r.x1, r.x2);
		c->photo[band] = 0;
	}
	return true;
}
