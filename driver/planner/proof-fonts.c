// SPDX-License-Identifier: GPL-2.0
/*
 * Checks that the module draws a dictionary's characters as the file has them. A
 * few fonts each draw two characters, joined as the planner would join them, and
 * a window of each is read back.
 */
#include <linux/errno.h>

#include "proof.h"

#define INK_SLOT	31
#define PAPER_SLOT	32
#define INK		0xf800
#define PAPER		0x001f
#define WINDOW_WIDTH	32
#define WINDOW_HEIGHT	5
#define TIMED_PIXELS	24000
#define LONGEST_STRING	60

/* Returns the first character that can be drawn, going from "from" by "step", or 0. */
static int find_code(const struct edip_dictionary *d, int font, int from, int step)
{
	for (int code = from; code > 0 && code < 256; code += step)
		if (edip_piece_usable(d, font, code) && !memchr(d->blank[font], code, EDIP_BLANKS))
			return code;
	return 0;
}

static void begin_string(struct edip_batch *b, int font)
{
	edip_batch_text_defaults(b);
	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, INK_SLOT, 255, 0, 0);
	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, PAPER_SLOT, 0, 0, 255);
	edip_batch_add(b, EDIP_OP_TEXT_COLOURS, INK_SLOT, PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_FONT, font);
	edip_batch_add(b, EDIP_OP_TEXT, 0, 0);
}

/* Compares the middle of a character that has been drawn at x, y, or its far corner. */
static int check_window(struct edip_proof *proof, struct edip_glyph glyph, int x, int y,
			bool corner)
{
	int width = min(glyph.width, WINDOW_WIDTH), height = min(glyph.height, WINDOW_HEIGHT);
	int left = (glyph.width - width) / (corner ? 1 : 2);
	int top = (glyph.height - height) / (corner ? 1 : 2);
	u16 row[EDIP_PIECE_SIDE];
	int ret;

	ret = edip_read_back(proof, rect_move(edip_rect(0, 0, width, height), x + left, y + top));
	if (ret)
		return ret;
	for (int v = -top; v < height && edip_glyph_read_row(&glyph, row); v++) {
		for (int u = 0; v >= 0 && u < width; u++) {
			u16 colour = row[left + u];

			if (glyph.font->depth == 1)
				colour = colour ? INK : PAPER;
			if (!edip_read_back_is(proof, v * width + u, colour))
				return -ENOMSG;
		}
	}
	return 0;
}

static int check_font(struct edip_proof *proof, const struct edip_dictionary *d, int font)
{
	const struct edip_model *model = proof->dialect->model;
	u8 first = find_code(d, font, 1, 1), last = find_code(d, font, 255, -1);
	struct edip_batch *b = edip_proof_begin(proof);
	struct edip_glyph one = { 0 }, two = { 0 };
	bool stacked = d->rotation % 180, both;
	int x, y, ret;

	edip_glyph_open(&one, &d->font[font], first);
	edip_glyph_open(&two, &d->font[font], last);
	x = stacked ? 0 : one.width;
	y = stacked ? one.height : 0;
	both = x + two.width <= model->width && y + two.height <= model->height;

	/* A module that draws nothing must not pass for what was there before. */
	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, INK_SLOT, 8, 252, 16);
	edip_batch_add(b, EDIP_OP_FILL_AREA, 0, 0,
		       min_t(int, one.width + two.width, model->width) - 1,
		       min_t(int, y + two.height, model->height) - 1, INK_SLOT);
	begin_string(b, font);
	edip_batch_put(b, &first, 1);
	edip_batch_put(b, "|", both && stacked);
	edip_batch_put(b, &last, both);
	edip_batch_put(b, "", 1);

	ret = check_window(proof, one, 0, 0, !both);
	if (ret || !both)
		return ret;
	edip_proof_begin(proof);
	return check_window(proof, two, x, y, true);
}

/* Returns the font with the tallest characters, or 0 if there is none. */
static int tallest_font(const struct edip_dictionary *d)
{
	int tallest = 0;

	for (int font = 1; font < EDIP_FONTS; font++)
		if (find_code(d, font, 1, 1) &&
		    (!tallest || d->font[font].height > d->font[tallest].height))
			tallest = font;
	return tallest;
}

/**
 * edip_prove_dictionary - try the last font of each depth, and the tallest
 * @proof: the way to the module
 * @d: the dictionary
 *
 * Return: 0, -ENOMSG if the module draws something else, or another error.
 */
int edip_prove_dictionary(struct edip_proof *proof, const struct edip_dictionary *d)
{
	int tallest = tallest_font(d);
	u32 depths = 0;

	for (int font = EDIP_FONTS - 1; font > 0; font--) {
		int ret;

		if (!find_code(d, font, 1, 1) ||
		    (depths & BIT(d->font[font].depth) && font != tallest))
			continue;
		depths |= BIT(d->font[font].depth);
		ret = check_font(proof, d, font);
		if (ret)
			return ret;
	}
	return 0;
}

/**
 * edip_measure_text - time a line of the dictionary's tallest characters
 * @proof: the way to the module
 * @d: the dictionary
 * @pace: receives the speed; edip_measure_speeds() has filled it in
 *
 * Return: 0 or an error.
 */
int edip_measure_text(struct edip_proof *proof, const struct edip_dictionary *d,
		      struct edip_pace *pace)
{
	int font = tallest_font(d);
	u8 code = find_code(d, font, 1, 1);
	struct edip_glyph glyph;

	if (!edip_glyph_open(&glyph, &d->font[font], code))
		return 0;
	for (int round = 0; round < EDIP_PACE_SAMPLES; round++) {
		int count = min(proof->dialect->model->width / glyph.width, LONGEST_STRING), ret;
		struct edip_batch *b = edip_proof_begin(proof);

		count = min(count, TIMED_PIXELS / (glyph.width * glyph.height) + 1);
		begin_string(b, font);
		for (int i = 0; i < count; i++)
			edip_batch_put(b, &code, 1);
		edip_batch_put(b, "", 1);
		ret = proof->run(proof);
		if (ret)
			return ret;
		edip_pace_measured(pace, EDIP_WORK_TEXT, count * glyph.width * glyph.height, b->len,
				   proof->elapsed);
	}
	return 0;
}
