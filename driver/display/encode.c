// SPDX-License-Identifier: GPL-2.0
/* Writes an area of the wanted picture as a G16 image. core/g16.h has the format. */
#include "planner.h"

static void put_word(struct edip_batch *out, unsigned int value)
{
	u8 bytes[] = { value, value >> 8 };

	edip_batch_put(out, bytes, sizeof(bytes));
}

/*
 * Starts an image of r's size and place in p->image, and returns its length so
 * far. An indexed one has the colours last surveyed, then "key" if not negative.
 */
int edip_encode_header(struct edip_planner *p, struct edip_rect r, int depth, int key, bool rle)
{
	struct edip_batch out = { p->dialect, p->image, 0, sizeof(p->image) };
	unsigned int colours = depth == 4 || depth == 8 ? p->colours.count + (key >= 0) : 0;
	u8 fixed[] = { 'G', '1', '6', depth, key >= 0, max(key, 0),
		       colours ?: max(key, 0) >> 8, 0, EDIP_G16_SAME_SIZE, 0, 0 };

	edip_batch_add(&out, EDIP_OP_IMAGE, r.x1, r.y1);
	edip_batch_put(&out, fixed, sizeof(fixed));
	put_word(&out, rect_w(r));
	put_word(&out, rect_h(r));
	for (unsigned int i = 0; i < colours; i++)
		put_word(&out, i < p->colours.count ? p->colours.list[i] : 0);
	put_word(&out, rect_w(r));
	put_word(&out, rect_h(r));
	put_word(&out, EDIP_G16_HEADER + 2 * colours);
	put_word(&out, rle ? EDIP_G16_RLE << 8 : 0);
	return (int)out.len;
}

static u16 symbol(const struct edip_planner *p, const struct edip_choice *c, u16 colour)
{
	if (c->method == DRAW_INDEXED)
		return edip_colour_index(&p->colours, colour);
	return c->method == DRAW_DIRECT ? colour : colour == c->colour[0];
}

/* Fills p->row with a row's units, and returns their number. */
static int make_units(struct edip_planner *p, const struct edip_choice *c, int y, int depth, int key)
{
	int per_unit = (int)edip_g16_pixels_per_unit(depth), width = rect_w(c->rect), units = 0;
	const u16 *row = wanted_at(p, 0, y);
	u16 *out = p->row;

	for (int x = c->rect.x1, end; x < c->rect.x2; x = end) {
		u16 value;

		end = run_end(row, x, c->rect.x2);
		if (key >= 0 && next_bit(dirty_row(p, y), x, end) == end)
			value = key;
		else
			value = symbol(p, c, row[x]);
		for (int i = x; i < end; i++)
			*out++ = value;
	}
	if (per_unit == 1)
		return width;

	/* Pad with the last pixel, so that a run can reach the end of the row. */
	memset16(out, out[-1], per_unit);
	for (int x = 0; x < width; x += per_unit) {
		unsigned int unit = 0;

		for (int i = 0; i < per_unit; i++)
			unit = unit << depth | p->row[x + i];
		p->row[units++] = unit;
	}
	return units;
}

static void put_units(struct edip_batch *out, const u16 *units, int count, bool wide)
{
	u8 *to = out->buf + out->len;

	out->len += count << wide;
	for (int i = 0; i < count && out->len <= out->size; i++) {
		*to++ = units[i];
		if (wide)
			*to++ = units[i] >> 8;
	}
}

static void put_rle_row(struct edip_batch *out, const u16 *units, int count, bool wide)
{
	for (int at = 0, end; at < count; at = end) {
		int limit = min(count, at + EDIP_G16_MAX_RUN);
		u16 control;

		end = run_end(units, at, limit);
		if (end - at > 1) {
			control = EDIP_G16_RLE | (end - at - 1);
		} else {
			/* A run has to pay for interrupting the literals. */
			while (end < limit && run_end(units, end, min(count, end + 3)) - end < 3 - wide)
				end++;
			control = end - at - 1;
		}
		put_units(out, &control, 1, false);
		put_units(out, units + at, control & EDIP_G16_RLE ? 1 : end - at, wide);
	}
}

static int write_image(struct edip_planner *p, const struct edip_choice *c, int depth, int key,
		       bool rle)
{
	struct edip_batch out = { .buf = p->image, .size = sizeof(p->image) };

	out.len = edip_encode_header(p, c->rect, depth, key, rle);
	for (int y = c->rect.y1; y < c->rect.y2 && out.len <= out.size; y++) {
		int count = make_units(p, c, y, depth, key);

		if (rle)
			put_rle_row(&out, p->row, count, depth == 16);
		else
			put_units(&out, p->row, count, depth == 16);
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
	int depth = 1, key = -1, raw, len = COST_NEVER;

	if (c->method == DRAW_INDEXED) {
		depth = indexed_depth(p->colours.count + c->clear);
		key = c->clear ? (int)p->colours.count : -1;
	} else if (c->method == DRAW_DIRECT) {
		depth = 16;
		key = c->clear ? spare_colour(p, c->rect) : -1;
	}

	raw = edip_encode_header(p, c->rect, depth, key, false) + edip_raw_bytes(c->rect, depth);
	if (!c->long_palette && edip_rle_allowed(c->rect, depth))
		len = write_image(p, c, depth, key, true);
	return len <= raw ? len : write_image(p, c, depth, key, false);
}
