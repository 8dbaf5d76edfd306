// SPDX-License-Identifier: GPL-2.0
/* A photograph takes many seconds, so a zoomed thumbnail goes first. */
#include "../images/images.h"
#include "../technique.h"

#define MIN_NOISY_TILES	48
#define MIN_ZOOM	6
#define MAX_ZOOM	8
/* About 0.4 s at 230400 baud. */
#define MAX_BLOCKS	4500
#define PAUSE_SLICES	4

/**
 * struct preview - a coarse picture
 * @rest: what is left of it
 * @zoom: its block size
 * @pause_until: no other begins before &edip_canvas.swept has got this far
 * @blocks: the colours of those that are being sent
 */
struct preview {
	struct edip_rect rest;
	int zoom;
	unsigned int pause_until;
	u16 blocks[COST_MAX_IMAGE / 2];
};

/* Judges by one row: nearly all wrong, and without runs or fine patterns. */
static bool noisy(const struct edip_canvas *c, int x, int y)
{
	const u16 *row = wanted_at(c, x, y);
	int changes = 0;

	if (count_bits(bits_at(wrong_row(c, y), x) & strip_mask(0, TILE)) < TILE - 3)
		return false;
	for (int i = 2; i < TILE; i++)
		changes += row[i] != row[i - 1] && row[i] != row[i - 2];
	return changes >= TILE / 4;
}

static void consider(struct edip_canvas *c, struct preview *p, struct edip_rect damage)
{
	struct edip_rect box = { 0 };
	int tiles = 0, zoom = MIN_ZOOM;

	for (int y = damage.y1; y + TILE <= damage.y2; y += TILE) {
		for (int x = damage.x1; x + TILE <= damage.x2; x += TILE) {
			if (noisy(c, x, y + TILE / 2)) {
				box = rect_join(box, edip_rect(x, y, x + TILE, y + TILE));
				tiles++;
			}
		}
	}
	if (tiles < MIN_NOISY_TILES || 2 * tiles * TILE * TILE < rect_area(box))
		return;

	while (zoom < MAX_ZOOM && rect_area(box) > MAX_BLOCKS * zoom * zoom)
		zoom++;
	p->zoom = zoom;
	p->rest =
		edip_rect(box.x1, box.y1, box.x2 - rect_w(box) % zoom, box.y2 - rect_h(box) % zoom);
}

static u16 average(const struct edip_canvas *c, struct edip_rect r)
{
	int red = 0, green = 0, blue = 0, count = rect_area(r);

	for (int y = r.y1; y < r.y2; y++) {
		for (int x = r.x1; x < r.x2; x++) {
			red += *wanted_at(c, x, y) >> 11;
			green += *wanted_at(c, x, y) >> 5 & 63;
			blue += *wanted_at(c, x, y) & 31;
		}
	}
	return count ? red / count << 11 | green / count << 5 | blue / count : 0;
}

/* The module's own turning is not proven with zoom, so the blocks are turned here. */
static void draw_band(struct edip_canvas *c, struct preview *p, int across, int down)
{
	int zoom = p->zoom, x1 = p->rest.x1, y1 = p->rest.y1;
	struct edip_upload band = {
		edip_rect(x1, y1, p->rest.x2, y1 + down * zoom), c->images->command,
		.blocks = p->blocks, .zoom = zoom,
	};
	struct edip_walk walk = edip_walk(c->rotation, edip_rect(0, 0, across, down), across);
	struct edip_rect place = on_panel(c, band.rect);
	struct edip_g16_image image = {
		rect_move(edip_rect(0, 0, walk.width, walk.height), place.x1, place.y1), 16,
		.key = -1,
	};
	struct edip_batch out = EDIP_BATCH(c->dialect, c->images->command);

	for (int i = 0; i < across * down; i++) {
		struct edip_rect block = rect_move(edip_rect(0, 0, zoom, zoom),
						   x1 + i % across * zoom, y1 + i / across * zoom);

		p->blocks[i] = average(c, block);
	}
	edip_g16_put_header(&out, &image, c->options.found.numbering);
	for (int y = 0; y < walk.height; y++) {
		for (int x = 0; x < walk.width; x++)
			c->images->row[x] = p->blocks[walk.start + y * walk.down + x * walk.right];
		edip_g16_put_row(&out, &image, c->images->row);
	}
	band.len = (int)out.len;
	edip_emit_upload(c, &band);
	c->changed = rect_join(c->changed, band.rect);
	p->rest.y1 = band.rect.y2;
}

static enum edip_outcome preview(struct edip_canvas *c, void *state, struct edip_job *job,
				 struct edip_lane *lane)
{
	struct preview *p = state;
	int across, room, down;

	if (c->options.preview && rect_empty(p->rest) && (int)(c->swept - p->pause_until) >= 0)
		consider(c, p, job->rect);
	if (rect_empty(p->rest))
		return EDIP_PASS_ON;

	across = rect_w(p->rest) / p->zoom;
	room = (int)(c->batch.size - c->batch.len) - COST_SMALL_OP - COST_IMAGE;
	down = min(room / (2 * across), rect_h(p->rest) / p->zoom);
	down = min(down, edip_rows_in_time(c, EDIP_WORK_IMAGE, rect_w(p->rest)) / p->zoom + 1);
	if (down > 0 && has_room(c, 0))
		draw_band(c, p, across, down);
	if (!rect_empty(p->rest))
		return EDIP_SLICE_FULL;
	/* A film must not keep the rest of the screen from ever becoming exact. */
	p->pause_until = c->swept + PAUSE_SLICES;
	return EDIP_PASS_ON;
}

const struct edip_technique edip_preview = {
	.needs = EDIP_CAN_UPLOAD | EDIP_CAN_ZOOM | EDIP_CAN_DIRECT | EDIP_CAN_LARGE,
	.state_size = sizeof(struct preview), .run = preview,
};
