// SPDX-License-Identifier: GPL-2.0
/*
 * Artwork is whatever has detail and is no word: gauges, rings, shadows, small photographs.
 * It is stored in small cells, which the driver finds wherever it has scrolled to. A cell
 * on the screen's grid is learned unless known cells cover it, at any height.
 */
#include "learn.h"

#define MOST_CELLS	4000
/* A higher word is an icon or a gauge. */
#define WORD_HEIGHT	30

/* Detail is changes of colour. With less, an image is as cheap. */
struct grid {
	int width, height, least_detail;
	bool with_words;
};

/* Sets each pixel that begins a change of colour. */
static u8 *find_detail(const struct frame *f, bool with_words)
{
	u8 *detail = allocate((size_t)f->width * f->height);
	size_t count;
	struct word *words = find_words(f, &count);

	for (long y = 1; y < f->height; y++)
		for (long i = y * f->width + 1; i < (y + 1) * f->width; i++)
			detail[i] = f->pixels[i] != f->pixels[i - 1] &&
				    f->pixels[i] != f->pixels[i - f->width];
	for (const struct word *w = words; !with_words && w < words + count; w++)
		for (long y = w->rect.y1; rect_h(w->rect) <= WORD_HEIGHT && y < w->rect.y2; y++)
			memset(detail + y * f->width + w->rect.x1, 0, rect_w(w->rect));
	release(words);
	return detail;
}

static u64 cell_hash(const struct grid *g, const u64 *rows)
{
	u64 hash = 1;

	for (int y = 0; y < g->height; y++)
		hash = hash_with(hash, rows[y]);
	return hash;
}

/* Takes what known cells cover out of the detail of one column of cells. */
static void cover(const struct artwork *art, const struct grid *g, const struct frame *f,
		  u8 *detail, int x, u64 *rows)
{
	for (int y = 0; y < f->height; y++)
		rows[y] = hash_pixels(frame_at(f, x, y), 0, g->width, 1);
	for (int y = 0; y + g->height <= f->height; y++)
		if (table_get(art->known, cell_hash(g, rows + y)))
			for (long row = y; row < y + g->height; row++)
				memset(detail + row * f->width + x, 0, g->width);
}

static int count_detail(const struct frame *f, const u8 *detail, struct edip_rect r)
{
	int sum = 0;

	for (long y = r.y1; y < r.y2; y++)
		for (int x = r.x1; x < r.x2; x++)
			sum += detail[y * f->width + x];
	return sum;
}

static void learn_cells(struct artwork *art, const struct grid *g, const struct frame *f)
{
	int across = f->width / g->width;
	u64 *rows = allocate(sizeof(*rows) * across * f->height);
	u8 *detail = find_detail(f, g->with_words);

	if (!art->known)
		art->known = table_new();
	for (int column = 0; column < across; column++)
		cover(art, g, f, detail, column * g->width, rows + (long)column * f->height);

	/* Neighbours are learned one after the other, so that they share a font. */
	for (int i = 0; i < across * (f->height / g->height) && art->count < MOST_CELLS; i++) {
		struct edip_rect r = rect_move(edip_rect(0, 0, g->width, g->height),
					       i % across * g->width, i / across * g->height);
		u64 hash = cell_hash(g, rows + (long)(i % across) * f->height + r.y1);
		struct piece cell = { g->width, g->height, .role = GLYPH };

		if (count_detail(f, detail, r) < g->least_detail || table_get(art->known, hash))
			continue;
		*table_at(art->known, hash) = 1;
		cell.pixels = allocate(sizeof(u16) * rect_area(r));
		for (long y = 0; y < g->height; y++)
			memcpy(cell.pixels + y * g->width, frame_at(f, r.x1, r.y1 + (int)y),
			       sizeof(u16) * g->width);
		PUSH(art->cells, art->count) = cell;
	}
	release(rows);
	release(detail);
}

/*
 * Small cells still fit beside a needle, or in a word that the edge of a list cuts off. The
 * heights share no factor, so the grids seldom cut at the same row. The last is stored last.
 */
void artwork_learn(struct learner *l, const struct frame *f)
{
	static const struct grid grids[ARTWORK_SIZES] = {
		{ 48, 24, 10 }, { 24, 7, 6, true }, { 60, 11, 30, true },
	};

	for (int size = 0; size < ARTWORK_SIZES; size++)
		learn_cells(&l->artwork[size], &grids[size], f);
}
