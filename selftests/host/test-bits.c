// SPDX-License-Identifier: GPL-2.0
/* The planner's bit arithmetic, against twins that go pixel by pixel. */
#include <stdlib.h>

#include "../../driver/planner/images/images.h"
/* Its gains are static. */
#define edip_fit_grow fit_grow_under_test
#include "../../driver/planner/techniques/fit.c"
#include "check.h"
#include "pictures.h"

#define SCENES 300

static struct edip_canvas canvas;
static struct edip_images images;

/* Runs of three colours, on a panel that has about half of them right */
static struct edip_rect make_scene(int seed, int most_width)
{
	static const struct edip_dialect dialect = { &edip_models[EDIP_TFT32] };
	static u16 frame[320 * 240];
	static void *memory;
	u64 tiles[TILE_ROWS];
	int x, y;

	free(memory);
	memory = calloc(1, edip_canvas_size(dialect.model));
	canvas = (struct edip_canvas){ .images = &images, .options.found.can = EDIP_CAN_CLEAR };
	edip_canvas_init(&canvas, memory, &dialect, 0);
	random_seed(seed);
	for (int i = 1; i < 320 * 32; i++) {
		frame[i] = random_below(4) ? frame[i - 1] : random_below(3);
		canvas.shadow[i] = random_below(4) ? canvas.shadow[i - 1] : random_below(3);
	}
	edip_canvas_update(&canvas, frame, whole_screen(&canvas), tiles);
	edip_dirty_compare(&canvas, whole_screen(&canvas));
	edip_map_edges(&canvas, whole_screen(&canvas));
	x = 1 + random_below(100);
	y = 1 + random_below(10);
	return edip_rect(x, y, x + 1 + random_below(most_width), y + 1 + random_below(20));
}

static u16 target(int x, int y)
{
	return *target_at(&canvas, x, y);
}

static bool dirty(int x, int y)
{
	return target(x, y) != *shadow_at(&canvas, x, y);
}

/* The symbol of a pixel in an image whose lines go that way: its colour, or -1 if it is clear */
static int symbol(struct edip_rect r, int x, int y, int dx, int dy)
{
	u16 colour = target(x, y);

	for (; x >= r.x1 && y >= r.y1 && target(x, y) == colour; x -= dx, y -= dy)
		if (dirty(x, y))
			return colour;
	return -1;
}

static void check_runs(struct edip_rect r, int dx, int dy, bool found_clear)
{
	bool clear = false;

	for (int y = r.y1; y < r.y2; y++) {
		for (int x = r.x1; x < r.x2; x++) {
			int here = symbol(r, x, y, dx, dy);
			bool first = x - dx < r.x1 || y - dy < r.y1;

			CHECK_EQ(images.starts[STRIP_MARGIN + y - r.y1] >> (x - r.x1) & 1,
				 first || here != symbol(r, x - dx, y - dy, dx, dy));
			clear |= here < 0;
		}
	}
	CHECK_EQ(found_clear, clear);
}

/* Across the border of two strips the runs are only estimated. */
static void runs_begin_where_the_symbol_changes(void)
{
	for (int seed = 0; seed < SCENES; seed++) {
		struct edip_rect r = make_scene(seed, STRIP);

		check_runs(r, 1, 0, edip_find_runs(&canvas, r));
		check_runs(r, 0, 1, edip_find_upright_runs(&canvas, r));
	}
}

/* What painting does to a pixel. The neighbour on the inner side has been painted already. */
struct change {
	bool mended, spoilt, inner_edge, outer_edge;
};

static struct change change_at(const struct edip_fit *f, int x, int y, int outwards)
{
	int inner = x - outwards, outer = x + outwards;
	u16 paint = f->paint.colour;

	return (struct change){
		.mended = dirty(x, y) && target(x, y) == paint,
		.spoilt = !dirty(x, y) && target(x, y) != paint,
		.inner_edge = target(inner, y) != target(x, y) && target(inner, y) == paint,
		.outer_edge = target(outer, y) != target(x, y) && !dirty(outer, y),
	};
}

static int gain_of(struct change c)
{
	if (c.mended)
		return 1 + EDGE_WORTH * c.outer_edge;
	return c.spoilt ? -2 - EDGE_WORTH * 3 / 2 * (c.inner_edge + c.outer_edge) : 0;
}

static void a_row_gains_what_its_pixels_do(void)
{
	for (int seed = 0; seed < SCENES; seed++) {
		struct edip_fit f = { .rect = make_scene(seed, 200), .edge_worth = EDGE_WORTH };
		int x1 = f.rect.x1, y = f.rect.y1, sum = 0;

		edip_map_misses(&canvas, whole_screen(&canvas), f.paint);
		for (int x = x1; x < f.rect.x2; x++) {
			struct change c = change_at(&f, x, y, 1);

			/* Nothing is painted left of the first, so that side counts as outer. */
			if (x == x1) {
				c.inner_edge = change_at(&f, x, y, -1).outer_edge;
				sum += EDGE_WORTH * (c.mended && c.inner_edge);
			}
			sum += gain_of(c);
		}
		CHECK_EQ(row_gain(&canvas, &f, y), sum);
	}
}

static void a_column_gains_what_its_pixels_do(void)
{
	for (int seed = 0; seed < SCENES; seed++) {
		struct edip_fit f = { .rect = make_scene(seed, COLUMNS), .edge_worth = EDGE_WORTH };
		bool leftwards = seed & 1;
		int gains[COLUMNS];

		edip_map_misses(&canvas, whole_screen(&canvas), f.paint);
		column_gains(&canvas, &f, f.rect.x1, rect_w(f.rect), leftwards, gains);
		for (int x = f.rect.x1; x < f.rect.x2; x++) {
			int sum = 0;

			for (int y = f.rect.y1; y < f.rect.y2; y++)
				sum += gain_of(change_at(&f, x, y, leftwards ? -1 : 1));
			CHECK_EQ(gains[x - f.rect.x1], sum);
		}
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(runs_begin_where_the_symbol_changes),
		CASE(a_row_gains_what_its_pixels_do),
		CASE(a_column_gains_what_its_pixels_do),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
