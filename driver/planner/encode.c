// SPDX-License-Identifier: GPL-2.0
/* Writes an area of the wanted picture as a G16 image. */
#include "planner.h"

static u16 symbol(const struct edip_planner *p, const struct edip_choice *c, u16 colour)
{
	if (c->method == DRAW_INDEXED)
		return edip_colour_index(&p->colours, colour);
	return c->method == DRAW_DIRECT ? colour : colour == c->colour[0];
}

static void symbols_of_row(struct edip_planner *p, const struct edip_choice *c, int key,
			   struct edip_row row)
{
	for (int x = row.x1, end; x < row.x2; x = end) {
		bool clear;

		end = run_end(row.pixels, x, row.x2);
		clear = key >= 0 && next_bit(row.dirty, x, end) == end;
		memset16(p->row + x - row.x1, clear ? key : symbol(p, c, row.pixels[x]), end - x);
	}
}

/* The image's place on the panel, and its size as it is sent */
static struct edip_rect place_of(const struct edip_planner *p, const struct edip_choice *c)
{
	struct edip_turning turning = edip_turning(p, c->sideways);
	struct edip_walk walk = edip_walk(turning.degrees, c->rect, p->width);

	return edip_angle_place(turning.angle, on_panel(p, c->rect), walk.width, walk.height);
}

static int write_image(struct edip_planner *p, const struct edip_choice *c,
		       const struct edip_g16_image *image)
{
	struct edip_batch out = EDIP_BATCH(p->dialect, p->image);
	int degrees = edip_turning(p, c->sideways).degrees;

	edip_g16_put_header(&out, image, p->options.found.numbering);
	for (int row = 0; row < rect_h(image->rect) && out.len <= out.size; row++) {
		symbols_of_row(p, c, image->key, image_row(p, c->rect, degrees, row));
		edip_g16_put_row(&out, image, p->row);
	}
	return out.len <= out.size ? (int)out.len : COST_NEVER;
}

/* Returns one of 64 rare colours that the area lacks, or -1. */
static int spare_colour(const struct edip_planner *p, struct edip_rect r)
{
	const u16 first = 0xf840;
	u64 taken = 0;

	for (int y = r.y1; y < r.y2; y++)
		for (int x = r.x1; x < r.x2; x++)
			if ((*wanted_at(p, x, y) & ~63) == first)
				taken |= BIT_ULL(*wanted_at(p, x, y) & 63);
	return ~taken ? first + (int)__ffs64(~taken) : -1;
}

/**
 * edip_encode - write the image that edip_choose() has just chosen to p->image
 * @p: the planner
 * @c: the choice
 *
 * Return: its length, or COST_NEVER if the estimate was too low and it does not fit.
 */
int edip_encode(struct edip_planner *p, const struct edip_choice *c)
{
	struct edip_g16_image image = { .rect = place_of(p, c), .depth = 1, .key = -1 };
	int len = COST_NEVER;

	if (c->method == DRAW_INDEXED) {
		image.palette = p->colours.list;
		image.colours = p->colours.count + c->clear;
		image.depth = indexed_depth(image.colours);
		image.key = c->clear ? (int)p->colours.count : -1;
		p->colours.list[p->colours.count] = 0;
	} else if (c->method == DRAW_DIRECT) {
		image.depth = 16;
		image.key = c->clear ? spare_colour(p, c->rect) : -1;
	}

	image.rle = !c->long_palette && edip_rle_allowed(p, image.rect, image.depth);
	if (image.rle)
		len = write_image(p, c, &image);
	if (len <= COST_IMAGE + 2 * (int)image.colours + edip_raw_bytes(image.rect, image.depth))
		return len;
	image.rle = false;
	return write_image(p, c, &image);
}
