// SPDX-License-Identifier: GPL-2.0
/* The canvas's memory and options, and taking a new frame. */
#include <linux/kernel.h>
#include <linux/log2.h>

#include "canvas.h"

/* Patches and quads read a row above a picture, and some below it. */
static size_t picture_bytes(const struct edip_model *model, int screens)
{
	size_t margin = (size_t)max(model->width, model->height) * (PATCH_HEIGHT + 1);

	return ALIGN(((size_t)model->width * model->height * screens + margin) * sizeof(u16), 8);
}

/* For either rotation, and with room for a load before the first bit and after the last */
static size_t map_bytes(const struct edip_model *model)
{
	size_t tiles = (size_t)DIV_ROUND_UP(model->width, TILE) * DIV_ROUND_UP(model->height, TILE);

	return tiles * TILE * TILE / 8 + 2 * sizeof(u64);
}

static unsigned int index_bits(const struct edip_model *model)
{
	return model->has_g16 ? ilog2(model->width * model->height / 30) : 1;
}

size_t edip_canvas_size(const struct edip_model *model)
{
	return picture_bytes(model, 1) + picture_bytes(model, 1 + model->has_layer) +
	       6 * map_bytes(model) + (sizeof(u32) * INDEX_WAYS << index_bits(model));
}

void edip_canvas_init(struct edip_canvas *c, void *zeroed, const struct edip_dialect *dialect,
		      int rotation)
{
	const struct edip_model *model = dialect->model;
	u8 *maps =
		(u8 *)zeroed + picture_bytes(model, 1) + picture_bytes(model, 1 + model->has_layer);

	c->dialect = dialect;
	c->rotation = rotation;
	c->width = rotation % 180 ? model->height : model->width;
	c->height = rotation % 180 ? model->width : model->height;
	c->pitch = 2L * DIV_ROUND_UP(c->width, TILE);
	c->options.limits = edip_image_limits(EDIP_MIN_PACKET);
	c->target = (u16 *)zeroed + c->width;
	c->shadow = c->target + picture_bytes(model, 1) / sizeof(u16);
	c->dirty = maps + sizeof(u64);
	c->stale = c->dirty + map_bytes(model);
	c->held = c->stale + map_bytes(model);
	c->tops = c->held + map_bytes(model);
	c->edges.bits = c->tops + map_bytes(model);
	c->misses.bits = c->edges.bits + map_bytes(model);
	c->index = (u32 *)(maps + 6 * map_bytes(model));
	c->index_bits = index_bits(model);
}

/* Takes the directions in which copies may overlap from the panel to the picture. */
static u32 turn_overlaps(int rotation, u32 can)
{
	u32 turned = can & ~EDIP_CAN_OVERLAP_ALL;

	for (int i = 0; i < 9; i++) {
		struct edip_rect cell = rect_move(edip_rect(0, 0, 1, 1), i % 3, i / 3);

		cell = edip_turn_rect(rotation, cell, 3, 3);
		if (can & BIT(3 * cell.y1 + cell.x1))
			turned |= BIT(i);
	}
	return turned;
}

void edip_canvas_configure(struct edip_canvas *c, const struct edip_plan_options *options)
{
	const struct edip_speeds *speeds = &options->found.speeds;

	c->options = *options;
	c->options.found.can = turn_overlaps(c->rotation, options->found.can);
	/* Drawing goes on while the next bytes arrive, so it counts half. */
	for (int work = 0; work < EDIP_WORKS; work++)
		c->price[work] = speeds->byte_ns ? 512 * speeds->pixel_ns[work] / speeds->byte_ns :
						   0;
	if (!c->dialect->model->has_layer)
		c->options.found.can &= ~EDIP_CAN_LAYER;
	if (!c->dialect->model->has_g16)
		c->options.found.can = EDIP_CAN_FILL | EDIP_CAN_POINTS;
	c->options.preview &= can(c, EDIP_CAN_UPLOAD);
	c->layer_valid &= can(c, EDIP_CAN_LAYER);
}

/*
 * Widens an extent by the changes in a row, to the pixel. Nothing that has stood still beside
 * them is then taken along by a move, or by a small change that overtakes a photograph.
 */
static void widen(struct edip_rect *extent, const u16 *a, const u16 *b, struct edip_rect row)
{
	int left = rect_empty(*extent) ? row.x2 - 1 : min_t(int, extent->x1, row.x2 - 1);
	int right = rect_empty(*extent) ? 0 : extent->x2;

	if (row.x1 < left)
		row.x1 = (s16)(row.x1 + same_pixels(a + row.x1, b + row.x1, left - row.x1));
	while (row.x2 > max(right, row.x1 + 1) && a[row.x2 - 1] == b[row.x2 - 1])
		row.x2--;
	*extent = rect_join(*extent, row);
}

/* Takes rows of one band of tiles, and returns the tiles that change. */
static u64 take_rows(struct edip_canvas *c, const u16 *frame, struct edip_rect r,
		     struct edip_rect *extent)
{
	u64 all = tiles_between(r.x1, r.x2), changed = 0;
	size_t bytes = rect_w(r) * sizeof(u16);

	for (int y = r.y1; y < r.y2; y++) {
		const u16 *from = frame + (long)y * c->width;
		u16 *to = target_at(c, 0, y);

		if (!memcmp(to + r.x1, from + r.x1, bytes))
			continue;
		changed |= edip_map_changes(c, from, y, all);
		widen(extent, to, from, rect_clip(r, tiles_extent(changed, y, y + 1)));
		memcpy(to + r.x1, from + r.x1, bytes);
	}
	return changed;
}

/* The rows are in one band of tiles. */
static void edip_target_changed(struct edip_canvas *c, int top, int bottom, u64 tiles)
{
	edip_map_dirty(c, top, bottom - top, tiles);
	/* An edge also depends on the pixels left of it and above. */
	c->edges.known[top / TILE] &= ~(tiles | tiles << 1);
	c->edges.known[min(bottom, c->height - 1) / TILE] &= ~tiles;
	c->misses.known[top / TILE] &= ~tiles;
}

/* Trades the target's pixels in r for others. Doing it again puts them back. */
void edip_canvas_exchange(struct edip_canvas *c, struct edip_rect r, u16 *pixels, long pitch)
{
	for (int y = r.y1, top = y; y < r.y2; y++, pixels += pitch) {
		u16 *target = target_at(c, r.x1, y);

		for (int x = 0; x < rect_w(r); x++)
			swap(target[x], pixels[x]);
		if ((y + 1) % TILE && y + 1 < r.y2)
			continue;
		edip_target_changed(c, top, y + 1, tiles_between(r.x1, r.x2));
		top = y + 1;
	}
	edip_spend(c, rect_area(r));
}

void edip_copy_rows(u16 *to, long to_pitch, const u16 *from, long from_pitch, struct edip_rect size)
{
	for (int n = rect_h(size); n > 0; n--, to += to_pitch, from += from_pitch)
		memcpy(to, from, rect_w(size) * sizeof(*to));
}

/* Takes the frame, sets the tiles that it changes, and returns their extent. */
struct edip_rect edip_canvas_update(struct edip_canvas *c, const u16 *frame,
				    struct edip_rect damage, u64 *tiles)
{
	struct edip_rect r = rect_clip(damage, whole_screen(c)), extent = { 0 };

	if (rect_empty(r))
		return r;
	/* This is quicker while the old frame is at hand. */
	if (can(c, EDIP_CAN_COPY))
		edip_index_refresh(c);

	for (int top = r.y1, bottom; top < r.y2; top = bottom) {
		int band = top / TILE;

		bottom = min_t(int, (band + 1) * TILE, r.y2);
		tiles[band] = take_rows(c, frame, edip_rect(r.x1, top, r.x2, bottom), &extent);
		if (!tiles[band])
			continue;
		edip_target_changed(c, top, bottom, tiles[band]);
		c->unsieved[band] |= tiles[band];
	}
	edip_spend(c, rect_area(r) / 4);
	c->frames += !rect_empty(extent);
	return extent;
}

/* A majority vote over a sample. Without a majority, any of the colours wins. */
u16 edip_dominant_colour(const struct edip_canvas *c, struct edip_rect r)
{
	int step_x = rect_w(r) / 24 | 1, step_y = rect_h(r) / 8 | 1, lead = 0;
	u16 colour = 0;

	for (int y = r.y1; y < r.y2; y += step_y) {
		for (int x = r.x1; x < r.x2; x += step_x) {
			if (!lead)
				colour = *target_at(c, x, y);
			lead += *target_at(c, x, y) == colour ? 1 : -1;
		}
	}
	return colour;
}
