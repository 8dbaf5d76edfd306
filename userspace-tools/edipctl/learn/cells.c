// SPDX-License-Identifier: GPL-2.0
/*
 * Text in a grid. The distances between equal shapes give the size of a cell, and the
 * grid lies where it cuts the frame into the fewest different cells.
 */
#include "learn.h"

#define LEAST_CELL	4
#define MOST_ACROSS	32
#define MOST_DOWN	64
#define SHAPE		6
#define LEAST_PAIRS	40
/* In hundredths */
#define ON_THE_GRID	60
#define FAMILIAR	50
#define TWO_COLOURED	90
#define MAX_GRIDS	8

struct grid {
	int width, height, x, y;
	struct table *seen;		/* each cell's pixels */
	struct table *family_of;	/* by paper: an index in the learner's families, from 1 */
	struct family *mono;
};

struct cells {
	struct grid grids[MAX_GRIDS];
	int count;
	long next_search;
};

struct votes {
	int pairs, at[MOST_DOWN + 1];
};

static void vote(struct votes *v, int distance)
{
	if (!distance)
		return;
	v->pairs++;
	for (int size = LEAST_CELL; size <= MOST_DOWN; size++)
		v->at[size] += distance % size == 0;
}

/* Returns the largest size that nearly all distances are multiples of, or 0. */
static int winner(const struct votes *v, int most)
{
	int best = 0;

	for (int size = LEAST_CELL; size <= most; size++)
		best = max(best, v->at[size]);
	if (v->pairs < LEAST_PAIRS || 100 * best < ON_THE_GRID * v->pairs)
		return 0;
	while (10 * v->at[most] < 9 * best)
		most--;
	return most;
}

static bool find_cell_size(const struct frame *f, struct grid *grid)
{
	struct table *first = table_new();
	struct votes across = { 0 }, down = { 0 };

	for (int y = 1; y + SHAPE <= f->height; y++) {
		int end = f->width - SHAPE;

		for (int x = 1; (x = edip_next_anchor(frame_at(f, 0, y), f->width, x, end)) < end;
		     x++) {
			long *at = table_at(first, hash_pixels(frame_at(f, x - 1, y - 1), f->width,
							       SHAPE - 1, SHAPE + 1));

			if (*at) {
				vote(&across, abs(x - (int)(*at % f->width)));
				vote(&down, y - (int)(*at / f->width));
			}
			*at = (long)y * f->width + x;
		}
	}
	table_release(first);
	grid->width = winner(&across, MOST_ACROSS);
	grid->height = winner(&down, MOST_DOWN);
	return grid->width && grid->height;
}

static struct edip_rect cell_rect(const struct grid *grid, const struct frame *f, int index)
{
	int across = (f->width - grid->x) / grid->width;

	return rect_move(edip_rect(0, 0, grid->width, grid->height),
			 grid->x + index % across * grid->width,
			 grid->y + index / across * grid->height);
}

static int cell_count(const struct grid *grid, const struct frame *f)
{
	return (f->width - grid->x) / grid->width * ((f->height - grid->y) / grid->height);
}

static u64 cell_hash(const struct frame *f, struct edip_rect r)
{
	return hash_pixels(frame_at(f, r.x1, r.y1), f->width, rect_w(r), rect_h(r));
}

/* What the grid leaves out at the edges counts against it. */
static long different_cells(const struct grid *grid, const struct frame *f)
{
	struct table *seen = table_new();
	long count;

	for (int i = 0; i < cell_count(grid, f); i++)
		table_at(seen, cell_hash(f, cell_rect(grid, f, i)));
	count = (long)table_count(seen) * 100000 / max(cell_count(grid, f), 1);
	table_release(seen);
	return count;
}

static void slide(struct grid *grid, const struct frame *f, int *offset, int range)
{
	long least = 0;
	int best = 0;

	for (*offset = 0; *offset < range; ++*offset) {
		long count = different_cells(grid, f);

		if (!*offset || 100 * count < 97 * least) {
			least = count;
			best = *offset;
		}
	}
	*offset = best;
}

struct colours {
	int count;		/* up to 3 */
	u16 paper;
};

/* The paper is the commonest colour, if any has half of the pixels. */
static struct colours colours_of(const struct frame *f, struct edip_rect r)
{
	struct colours c = { 0 };
	u16 found[2] = { 0 };
	int lead = 0;

	for (int y = r.y1; y < r.y2; y++) {
		for (const u16 *at = frame_at(f, r.x1, y); at < frame_at(f, r.x2, y); at++) {
			if (!lead)
				c.paper = *at;
			lead += *at == c.paper ? 1 : -1;
			if ((c.count > 0 && *at == found[0]) || (c.count > 1 && *at == found[1]))
				continue;
			if (c.count < 2)
				found[c.count] = *at;
			c.count = min(c.count + 1, 3);
		}
	}
	return c;
}

/* Are most of the cells that have changed known, or there several times? */
static bool fits(const struct grid *grid, const struct frame *f, int *two_coloured)
{
	struct table *here = table_new();
	int inked = 0, familiar = 0, two = 0;

	for (int i = 0; i < cell_count(grid, f); i++) {
		struct edip_rect r = cell_rect(grid, f, i);
		int colours = has_changed(f, r) ? colours_of(f, r).count : 0;
		u64 hash = cell_hash(f, r);
		bool repeated = (*table_at(here, hash))++;

		if (colours < 2)
			continue;
		inked++;
		two += colours == 2;
		familiar += repeated || (grid->seen && table_get(grid->seen, hash));
	}
	table_release(here);
	*two_coloured = inked ? 100 * two / inked : 0;
	return 100 * familiar >= FAMILIAR * inked || (grid->mono && two == inked && inked < 8);
}

static void add_blanks(struct learner *l, const struct grid *grid, struct family *family, u16 paper)
{
	int w = grid->width;

	family_add_blanks(l, family, paper, grid->height, (int[]){ w, 2 * w, 4 * w, 8 * w, 0 });
}

static struct grid *find_grid(struct learner *l, const struct frame *f)
{
	struct frame whole = { f->width, f->height, f->pixels };
	struct cells *cells = l->cells;
	struct grid grid = { 0 };
	int two_coloured;

	if (cells->count == MAX_GRIDS || l->frames < cells->next_search ||
	    !find_cell_size(f, &grid))
		return NULL;
	slide(&grid, f, &grid.y, grid.height);
	slide(&grid, f, &grid.x, grid.width);
	slide(&grid, f, &grid.y, grid.height);
	cells->next_search = l->frames + 1 + l->frames / 8;
	if (!fits(&grid, &whole, &two_coloured))
		return NULL;
	for (struct grid *old = cells->grids; old < cells->grids + cells->count; old++)
		if (old->width == grid.width && old->height == grid.height)
			return old->x == grid.x && old->y == grid.y ? old : NULL;

	grid.seen = table_new();
	grid.family_of = table_new();
	if (two_coloured >= TWO_COLOURED) {
		grid.mono = family_new(l, true);
		add_blanks(l, &grid, grid.mono, 0);
	}
	cells->grids[cells->count] = grid;
	return &cells->grids[cells->count++];
}

static struct family *family_on(struct learner *l, struct grid *grid, u16 paper)
{
	long *index = table_at(grid->family_of, hash_with(1, paper));

	if (!*index) {
		add_blanks(l, grid, family_new(l, false), paper);
		*index = (long)l->family_count;
	}
	return l->families[*index - 1];
}

/* A heavy glyph has more ink than paper, so the usual paper comes first. */
static u16 paper_of(const struct frame *f, struct edip_rect r, u16 commonest, u16 usual)
{
	for (int x = r.x1; x < r.x2; x++)
		if (*frame_at(f, x, r.y1) == usual || *frame_at(f, x, r.y2 - 1) == usual)
			return usual;
	return commonest;
}

static void take_cell(struct learner *l, struct grid *grid, const struct frame *f,
		      struct edip_rect r, u16 *usual)
{
	struct colours colours = colours_of(f, r);
	const u16 *pixels = frame_at(f, r.x1, r.y1);
	struct piece piece = { grid->width, grid->height, .role = GLYPH };
	u16 bits[MOST_ACROSS * MOST_DOWN], paper;

	if (colours.count == 1) {
		*usual = colours.paper;
		return;
	}
	*table_at(grid->seen, cell_hash(f, r)) = 1;
	paper = paper_of(f, r, colours.paper, *usual);
	piece.worth = image_cost(pixels, f->width, piece.width, piece.height, grid->mono);
	if (!grid->mono && (paper == *usual || table_get(grid->family_of, hash_with(1, paper))))
		family_add(l, family_on(l, grid, paper), pixels, f->width, piece);
	if (!grid->mono || colours.count > 2)
		return;
	for (int i = 0; i < rect_area(r); i++)
		bits[i] = pixels[i / piece.width * f->width + i % piece.width] != paper;
	family_add(l, grid->mono, bits, piece.width, piece);
}

bool cells_learn(struct learner *l, const struct frame *f)
{
	struct frame whole = { f->width, f->height, f->pixels };
	struct grid *grid = NULL;
	int two_coloured;
	u16 usual;

	if (!l->cells)
		l->cells = allocate(sizeof(*l->cells));
	for (int i = 0; i < l->cells->count && !grid; i++)
		if (fits(&l->cells->grids[i], f, &two_coloured) ||
		    fits(&l->cells->grids[i], &whole, &two_coloured))
			grid = &l->cells->grids[i];
	grid = grid ?: find_grid(l, f);
	if (!grid)
		return false;

	/* A new grid starts with all that is on the screen. */
	if (!table_count(grid->seen))
		f = &whole;
	usual = colours_of(f, edip_rect(0, 0, f->width, f->height)).paper;
	for (int i = 0; i < cell_count(grid, f); i++)
		if (has_changed(f, cell_rect(grid, f, i)))
			take_cell(l, grid, f, cell_rect(grid, f, i), &usual);
	return true;
}
