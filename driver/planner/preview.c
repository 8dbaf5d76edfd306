// SPDX-License-Identifier: GPL-2.0
/* A photograph takes many seconds, so a zoomed thumbnail goes first. */
#include "planner.h"

#define MIN_NOISY_TILES	48
#define MIN_ZOOM	6
#define MAX_ZOOM	8
/* About 0.4 s at 230400 baud. */
#define MAX_BLOCKS	4500
#define PAUSE_SLICES	4

/* Judges by one row: nearly all wrong, and without runs or fine patterns. */
static bool noisy(const struct edip_planner *p, int x, int y)
{
	const u16 *row = wanted_at(p, x, y);
	int changes = 0;

	if (edip_dirty_count(p, edip_rect(x, y, x + TILE, y + 1)) < TILE - 3)
		return false;
	for (int i = 2; i < TILE; i++)
		changes += row[i] != row[i - 1] && row[i] != row[i - 2];
	return changes >= TILE / 4;
}

void edip_preview_consider(struct edip_planner *p, struct edip_rect damage)
{
	struct edip_rect box = { 0 };
	int tiles = 0, zoom = MIN_ZOOM;

	if (!p->options.preview || !can(p, EDIP_CAN_ZOOM | EDIP_CAN_DIRECT | EDIP_CAN_LARGE) ||
	    !rect_empty(p->preview) || p->preview_pause)
		return;
	for (int y = damage.y1; y + TILE <= damage.y2; y += TILE) {
		for (int x = damage.x1; x + TILE <= damage.x2; x += TILE) {
			if (noisy(p, x, y + TILE / 2)) {
				box = rect_join(box, edip_rect(x, y, x + TILE, y + TILE));
				tiles++;
			}
		}
	}
	if (tiles < MIN_NOISY_TILES || 2 * tiles * TILE * TILE < rect_area(box))
		return;

	while (zoom < MAX_ZOOM && rect_area(box) > MAX_BLOCKS * zoom * zoom)
		zoom++;
	p->preview_zoom = zoom;
	p->preview = edip_rect(box.x1, box.y1, box.x2 - rect_w(box) % zoom,
			       box.y2 - rect_h(box) % zoom);
}

static u16 average(const struct edip_planner *p, struct edip_rect r)
{
	int red = 0, green = 0, blue = 0, count = rect_area(r);

	for (int y = r.y1; y < r.y2; y++) {
		for (int x = r.x1; x < r.x2; x++) {
			red += *wanted_at(p, x, y) >> 11;
			green += *wanted_at(p, x, y) >> 5 & 63;
			blue += *wanted_at(p, x, y) & 31;
		}
	}
	return count ? red / count << 11 | green / count << 5 | blue / count : 0;
}

/* The module's own turning is not proven with zoom, so the blocks are turned here. */
static void draw_band(struct edip_planner *p, int across, int down)
{
	int zoom = p->preview_zoom, x1 = p->preview.x1, y1 = p->preview.y1;
	struct edip_choice band = { DRAW_DIRECT,
				    .rect = edip_rect(x1, y1, p->preview.x2, y1 + down * zoom) };
	struct edip_walk walk = edip_walk(p->rotation, edip_rect(0, 0, across, down), across);
	struct edip_rect place = on_panel(p, band.rect);
	struct edip_g16_image image = {
		rect_move(edip_rect(0, 0, walk.width, walk.height), place.x1, place.y1), 16,
		.key = -1,
	};
	struct edip_batch out = EDIP_BATCH(p->dialect, p->image);

	for (int i = 0; i < across * down; i++) {
		struct edip_rect block = rect_move(edip_rect(0, 0, zoom, zoom),
						   x1 + i % across * zoom, y1 + i / across * zoom);

		p->blocks[i] = average(p, block);
		edip_paint_mirror(p, block, p->blocks[i]);
	}
	edip_g16_put_header(&out, &image, p->options.found.numbering);
	for (int y = 0; y < walk.height; y++) {
		for (int x = 0; x < walk.width; x++)
			p->row[x] = p->blocks[walk.start + y * walk.down + x * walk.right];
		edip_g16_put_row(&out, &image, p->row);
	}
	edip_emit_image(p, &band, (int)out.len, zoom);
	edip_emit_done(p, band.rect, EDIP_WORK_IMAGE);
	p->pending = rect_join(p->pending, band.rect);
	p->preview.y1 = band.rect.y2;
}

bool edip_preview(struct edip_planner *p)
{
	int across, room, down;

	if (rect_empty(p->preview))
		return true;
	across = rect_w(p->preview) / p->preview_zoom;
	room = (int)(p->batch.size - p->batch.len) - COST_SMALL_OP - COST_IMAGE;
	down = min(room / (2 * across), rect_h(p->preview) / p->preview_zoom);
	down = min(down, edip_rows_in_time(p, EDIP_WORK_IMAGE, rect_w(p->preview)) /
				 p->preview_zoom + 1);
	if (down > 0 && has_room(p, 0))
		draw_band(p, across, down);
	if (!rect_empty(p->preview))
		return false;
	/* A film must not keep the rest of the screen from ever becoming exact. */
	p->preview_pause = PAUSE_SLICES;
	return true;
}
