// SPDX-License-Identifier: GPL-2.0
/* A photograph takes many seconds, so a zoomed thumbnail goes first. */
#include "../changes.h"
#include "../images/images.h"
#include "../technique.h"

#define MIN_NOISY_TILES	48
#define MIN_ZOOM	6
#define MAX_ZOOM	8
/* About 0.4 s at 230400 baud. */
#define MAX_BLOCKS	4500
#define PAUSE_SLICES	4
/* It is drawn in cells of so many blocks a side, and keeps this far from what is right. */
#define CELL		3
#define MARGIN		4
/* Of the pixels, one in so many may be right by chance. */
#define CHANCE		32

/**
 * struct preview - a coarse picture
 * @rect: its area; empty if there is none
 * @cells: those that are still to be drawn; a word for each row
 * @zoom: its block size
 * @pause_until: no other begins before &edip_canvas.swept has got this far
 * @blocks: the colours of those that are being sent
 */
struct preview {
	struct edip_rect rect;
	u64 cells[TILE_ROWS];
	int zoom;
	unsigned int pause_until;
	u16 blocks[CELL * MAX_SIDE / MIN_ZOOM];
};

/* Judges by one row: nearly all dirty, and without runs or fine patterns. */
static bool noisy(const struct edip_canvas *c, int x, int y)
{
	const u16 *row = target_at(c, x, y);
	int changes = 0;

	if (count_bits(bits_at(dirty_row(c, y), x) & strip_mask(0, TILE)) < TILE - 3)
		return false;
	for (int i = 2; i < TILE; i++)
		changes += row[i] != row[i - 1] && row[i] != row[i - 2];
	return changes >= TILE / 4;
}

/* Text has plain rows between its lines. */
static bool is_photo(const struct edip_canvas *c, int x, int y)
{
	if (x + TILE > c->width)
		return false;
	return noisy(c, x, y + 2) && noisy(c, x, y + 7) && noisy(c, x, y + 12);
}

static struct edip_rect cell_at(const struct preview *p, int column, int row)
{
	int side = CELL * p->zoom, x = p->rect.x1 + column * side, y = p->rect.y1 + row * side;

	return rect_clip(p->rect, edip_rect(x, y, x + side, y + side));
}

static bool is_all_dirty(const struct edip_canvas *c, struct edip_rect r)
{
	return CHANCE * (rect_area(r) - edip_dirty_count(c, r)) < rect_area(r);
}

/* A reading or a logo that stands in a film must not turn into blocks. */
static void choose_cells(const struct edip_canvas *c, struct preview *p)
{
	struct edip_rect cell;

	for (int row = 0; !rect_empty(cell_at(p, 0, row)); row++)
		for (int column = 0; !rect_empty(cell = cell_at(p, column, row)); column++)
			if (is_all_dirty(c, around(c, cell, MARGIN, MARGIN)))
				p->cells[row] |= BIT_ULL(column);
}

/* Only what frames have just changed counts, so a photograph behind readings has one preview. */
static void consider(struct edip_canvas *c, struct preview *p, struct edip_rect damage)
{
	u64 tiles[TILE_ROWS] = { 0 }, region[TILE_ROWS];
	struct edip_rect box = { 0 }, r;
	int zoom = MIN_ZOOM;

	for (int band = damage.y1 / TILE; (band + 1) * TILE <= damage.y2; band++) {
		for (u64 new = c->unseen[band] & tiles_between(damage.x1, damage.x2); new;) {
			int tile = (int)take_bit(&new);

			tiles[band] |= (u64)is_photo(c, tile * TILE, band * TILE) << tile;
		}
	}
	memset(c->unseen, 0, sizeof(c->unseen));
	while (!rect_empty(r = edip_take_region(tiles, region))) {
		int count = count_tiles(region);

		if (count >= MIN_NOISY_TILES && 2 * count * TILE * TILE >= rect_area(r))
			box = rect_join(box, rect_clip(r, damage));
	}

	while (zoom < MAX_ZOOM && rect_area(box) > MAX_BLOCKS * zoom * zoom)
		zoom++;
	p->zoom = zoom;
	p->rect =
		edip_rect(box.x1, box.y1, box.x2 - rect_w(box) % zoom, box.y2 - rect_h(box) % zoom);
	choose_cells(c, p);
}

static u16 average(const struct edip_canvas *c, struct edip_rect r)
{
	int red = 0, green = 0, blue = 0, count = rect_area(r);

	for (int y = r.y1; y < r.y2; y++) {
		for (int x = r.x1; x < r.x2; x++) {
			red += *target_at(c, x, y) >> 11;
			green += *target_at(c, x, y) >> 5 & 63;
			blue += *target_at(c, x, y) & 31;
		}
	}
	return count ? red / count << 11 | green / count << 5 | blue / count : 0;
}

/* The module's own turning is not proven with zoom, so the blocks are turned here. */
static bool draw_blocks(struct edip_canvas *c, struct preview *p, struct edip_rect r)
{
	int zoom = p->zoom, across = rect_w(r) / zoom, down = rect_h(r) / zoom;
	struct edip_upload band = { r, c->images->command, .blocks = p->blocks, .zoom = zoom };
	struct edip_walk walk = edip_walk(c->rotation, edip_rect(0, 0, across, down), across);
	struct edip_rect place = on_panel(c, band.rect);
	struct edip_g16_image image = {
		rect_move(edip_rect(0, 0, walk.width, walk.height), place.x1, place.y1), 16,
		.key = -1,
	};
	struct edip_batch out = EDIP_BATCH(c->dialect, c->images->command);

	if (!has_room(c, 2 * across * down + COST_IMAGE + COST_SMALL_OP))
		return false;
	for (int i = 0; i < across * down; i++) {
		struct edip_rect block = rect_move(edip_rect(0, 0, zoom, zoom),
						   r.x1 + i % across * zoom,
						   r.y1 + i / across * zoom);

		p->blocks[i] = average(c, block);
	}
	edip_g16_put_header(&out, &image, c->options.found.numbering);
	for (int y = 0; y < walk.height; y++) {
		for (int x = 0; x < walk.width; x++)
			c->images->row[x] = p->blocks[walk.start + y * walk.down + x * walk.right];
		edip_g16_put_row(&out, &image, c->images->row);
	}
	band.len = (int)out.len;
	c->changed = rect_join(c->changed, r);
	return edip_emit_upload(c, &band);
}

/* Draws the first cells that follow each other in a row. */
static bool draw_cells(struct edip_canvas *c, struct preview *p, int row)
{
	int most = edip_rows_in_time(c, EDIP_WORK_IMAGE, CELL * p->zoom);
	int most_cells = (edip_longest_image(c) - COST_IMAGE) / (2 * CELL * CELL);
	struct edip_rect run = { 0 };
	int column = (int)__ffs64(p->cells[row]);

	most = min(most, most_cells * CELL * p->zoom);
	/* A small change may have put a cell right meanwhile. */
	for (; p->cells[row] & BIT_ULL(column) && rect_w(run) < most; column++) {
		struct edip_rect cell = cell_at(p, column, row);

		if (!is_all_dirty(c, cell)) {
			p->cells[row] &= ~BIT_ULL(column);
			break;
		}
		run = rect_join(run, cell);
	}
	if (!rect_empty(run) && !draw_blocks(c, p, run))
		return false;
	p->cells[row] &= ~(BIT_ULL(column) - 1);
	return true;
}

static enum edip_outcome preview(struct edip_canvas *c, void *state, struct edip_job *job,
				 struct edip_queue *queue)
{
	struct preview *p = state;

	if (c->options.preview && rect_empty(p->rect) && (int)(c->swept - p->pause_until) >= 0)
		consider(c, p, job->rect);
	if (rect_empty(p->rect))
		return EDIP_PASS_ON;

	for (int row = 0; row < TILE_ROWS; row++)
		while (p->cells[row])
			if (!draw_cells(c, p, row))
				return EDIP_SLICE_FULL;
	p->rect = edip_rect(0, 0, 0, 0);
	/* A film must not keep the rest of the screen from ever becoming exact. */
	p->pause_until = c->swept + PAUSE_SLICES;
	return EDIP_PASS_ON;
}

const struct edip_technique edip_preview = {
	.needs = EDIP_CAN_UPLOAD | EDIP_CAN_ZOOM | EDIP_CAN_DIRECT | EDIP_CAN_LARGE,
	.state_size = sizeof(struct preview), .run = preview,
};
