// SPDX-License-Identifier: GPL-2.0
/* Writes an area of the wanted picture as a G16 image. */
#include "planner.h"

static u16 symbol(const struct edip_planner *p, const struct edip_choice *c, u16 colour)
{
	if (c->method == DRAW_INDEXED)
		return edip_colour_index(&p->colours, colour);
	return c->method == DRAW_DIRECT ? colour : colour == c->colour[0];
}

static void symbols_of_row(struct edip_planner *p, const struct edip_choice *c, int key, int y)
{
	const u16 *row = wanted_at(p, 0, y);
	struct edip_rect r = c->rect;

	for (int x = r.x1, end; x < r.x2; x = end) {
		bool clear;

		end = run_end(row, x, r.x2);
		clear = key >= 0 && next_bit(dirty_row(p, y), x, end) == end;
		memset16(p->row + x - r.x1, clear ? key : symbol(p, c, row[x]), end - x);
	}
}

/* For a row of the panel. A right pixel is drawn only if that continues a run. */
static void symbols_of_turned_row(struct edip_planner *p, const struct edip_choice *c, int key,
				  int row)
{
	struct edip_walk walk = edip_walk(p->rotation, c->rect, p->width);
	int at = (int)(walk.start + row * walk.down), drawn = -1;

	for (int i = 0; i < walk.width; i++, at += (int)walk.right) {
		if (key < 0 || is_dirty(p, at % p->width, at / p->width))
			drawn = p->wanted[at];
		else if (drawn != p->wanted[at])
			drawn = -1;
		p->row[i] = drawn < 0 ? key : symbol(p, c, drawn);
	}
}

static bool must_turn(const struct edip_planner *p)
{
	return p->rotation && !p->options.pose.angle;
}

/* The image's place on the panel, and its size as it is sent */
static struct edip_rect place_of(const struct edip_planner *p, struct edip_rect r)
{
	struct edip_rect place = on_panel(p, r);
	struct edip_pose pose = p->options.pose;

	if (must_turn(p))
		return place;
	return rect_move(edip_rect(0, 0, rect_w(r), rect_h(r)),
			 pose.from_right ? place.x2 - 1 : place.x1,
			 pose.from_bottom ? place.y2 - 1 : place.y1);
}

static int write_image(struct edip_planner *p, const struct edip_choice *c,
		       const struct edip_g16_image *image)
{
	struct edip_batch out = EDIP_BATCH(p->dialect, p->image);

	edip_g16_put_header(&out, image);
	for (int row = 0; row < rect_h(image->rect) && out.len <= out.size; row++) {
		if (must_turn(p))
			symbols_of_turned_row(p, c, image->key, row);
		else
			symbols_of_row(p, c, image->key, c->rect.y1 + row);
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
	struct edip_g16_image image = { .rect = place_of(p, c->rect), .depth = 1, .key = -1 };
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

	image.rle = !c->long_palette && edip_rle_allowed(image.rect, image.depth);
	if (image.rle)
		len = write_image(p, c, &image);
	if (len <= COST_IMAGE + 2 * (int)image.colours + edip_raw_bytes(image.rect, image.depth))
		return len;
	image.rle = false;
	return write_image(p, c, &image);
}
