// SPDX-License-Identifier: GPL-2.0
/*
 * A tile is worth the detail in those of its rows that the frame before did not have
 * anywhere in that column. So what scrolls, which copies deal with, is worth little.
 */
#include "learn.h"

#define ESSENTIAL	(1L << 24)
/* Less than this, or than such a part of the tile's detail, is mended as cheaply. */
#define LEAST_WORTH	60
#define LEAST_SHARE	12
#define MAX_TILES	1000000

struct tiles {
	struct table *known;
	struct tile *all;
	size_t count;
	long fetched;
};

static struct edip_rect tile_rect(const struct learner *l, int column, int row)
{
	struct edip_rect size = edip_tile_size(l->model, l->rotation);

	return rect_move(size, column * size.x2, row * size.y2);
}

static int detail_in_row(const u16 *row, int width)
{
	int changes = 0;

	for (int x = 1; x < width; x++)
		changes += row[x] != row[x - 1];
	return changes;
}

/* As 16-bit RLE: a literal pixel takes two bytes, and a run three. */
static long stored_bytes(const struct learner *l, const struct frame *f, struct edip_rect r)
{
	struct edip_walk walk = edip_walk(l->rotation, r, f->width);
	long bytes = 0;

	for (long y = 0; y < walk.height; y++) {
		const u16 *at = f->pixels + walk.start + y * walk.down;

		bytes += 3;
		for (int x = 1, run = 1; x < walk.width; x++, at += walk.right) {
			run = at[walk.right] == *at ? run + 1 : 1;
			bytes += run <= 2 ? 2 : 0;
		}
	}
	return min(bytes, 2L * rect_area(r)) + EDIP_G16_ENTRY;
}

static u64 tile_hash(const struct frame *f, struct edip_rect r)
{
	return hash_pixels(frame_at(f, r.x1, r.y1), f->width, rect_w(r), rect_h(r));
}

static void count_tile(struct learner *l, const struct frame *f, struct edip_rect r,
		       const struct table *rows_before, bool essential)
{
	struct tiles *t = l->tiles;
	u64 hash = tile_hash(f, r);
	long index = table_get(t->known, hash), worth = 0, detail = 0;

	for (int y = r.y1; y < r.y2; y++) {
		const u16 *row = frame_at(f, r.x1, y);
		bool repeats = y > r.y1 && !memcmp(row, row - f->width, sizeof(u16) * rect_w(r));
		int changes = repeats ? 0 : detail_in_row(row, rect_w(r)) + 2;

		detail += changes;
		if (!table_get(rows_before, hash_pixels(row, 0, rect_w(r), 1)))
			worth += changes;
	}
	if (essential && detail > 2)
		worth += ESSENTIAL;
	if (!index && worth >= max((long)LEAST_WORTH, detail / LEAST_SHARE) &&
	    t->count < MAX_TILES) {
		PUSH(t->all, t->count) = (struct tile){ hash, .bytes = stored_bytes(l, f, r) };
		index = (long)t->count;
		*table_at(t->known, hash) = index;
	}
	if (index)
		t->all[index - 1].worth = min(t->all[index - 1].worth + worth, 64 * ESSENTIAL);
}

void tiles_count(struct learner *l, const struct frame *f, bool essential)
{
	struct edip_rect size = tile_rect(l, 0, 0);

	if (!l->tiles) {
		l->tiles = allocate(sizeof(*l->tiles));
		l->tiles->known = table_new();
	}
	for (int column = 0; column < f->width / size.x2; column++) {
		struct table *rows_before = table_new();

		for (long y = 0; f->before && y < f->height; y++)
			*table_at(rows_before,
				  hash_pixels(f->before + y * f->width + (long)column * size.x2, 0,
					      size.x2, 1)) = 1;
		for (int row = 0; row < f->height / size.y2; row++)
			if (has_changed(f, tile_rect(l, column, row)))
				count_tile(l, f, tile_rect(l, column, row), rows_before, essential);
		table_release(rows_before);
	}
}

static int by_worth_for_size(const void *a, const void *b)
{
	const struct tile *x = *(struct tile *const *)a, *y = *(struct tile *const *)b;
	long long first = (long long)x->worth * y->bytes, second = (long long)y->worth * x->bytes;

	return first != second ? (first < second) - (first > second) : (x > y) - (x < y);
}

void tiles_choose(struct learner *l, long bytes)
{
	size_t count;
	struct tile *all = tiles_all(l, &count), **ranked = allocate(count * sizeof(struct tile *));

	for (size_t i = 0; i < count; i++)
		ranked[i] = &all[i];
	qsort(ranked, count, sizeof(struct tile *), by_worth_for_size);
	/* Each tile takes a key for each of its blocks in the driver's index. */
	for (size_t i = 0; i < min_t(size_t, count, EDIP_MAX_KEYS / 40); i++) {
		ranked[i]->chosen = ranked[i]->bytes <= bytes;
		if (ranked[i]->chosen)
			bytes -= ranked[i]->bytes;
	}
	release(ranked);
}

void tiles_fetch(struct learner *l, const struct frame *f)
{
	struct edip_rect size = tile_rect(l, 0, 0);
	int across = f->width / size.x2;

	for (int i = 0; i < across * (f->height / size.y2); i++) {
		struct edip_rect r = tile_rect(l, i % across, i / across);
		long index = has_changed(f, r) ? table_get(l->tiles->known, tile_hash(f, r)) : 0;
		struct tile *tile = index ? &l->tiles->all[index - 1] : NULL;

		if (!tile || !tile->chosen || tile->pixels)
			continue;
		tile->order = l->tiles->fetched++;
		tile->pixels = allocate(sizeof(u16) * rect_area(r));
		for (long y = 0; y < size.y2; y++)
			memcpy(tile->pixels + y * size.x2, frame_at(f, r.x1, r.y1 + (int)y),
			       sizeof(u16) * size.x2);
	}
}

struct tile *tiles_all(const struct learner *l, size_t *count)
{
	*count = l->tiles ? l->tiles->count : 0;
	return l->tiles ? l->tiles->all : NULL;
}
