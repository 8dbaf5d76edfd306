// SPDX-License-Identifier: GPL-2.0
/*
 * Checks the shortcuts that no datasheet promises. The drawing is a chart of
 * 4-bit pixels, whose format real files confirm. In its top four rows, nine
 * cells each take an overlapping copy in one direction. In its last row, the
 * other shortcuts each change a few pixels.
 */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/swab.h>

#include "proof.h"

#define CHART_WIDTH	36
#define CHART_HEIGHT	5
#define CELL		4
#define LAST_ROW	CELL
#define RED_SLOT	31
#define BLUE_SLOT	32
#define RED		0xf800
#define BLUE		0x001f
#define ODD		0x1234

/* Columns of the last row. */
enum {
	AT_FILL = 0, AT_MONO = 2, AT_DIRECT = 4, AT_KEY4 = 6, AT_KEY16 = 8, AT_MASK = 10,
	AT_LAYER = 12, AT_ZOOM = 16,
};

const struct edip_shortcut edip_shortcuts[] = {
	{ "up-left", BIT(0) }, { "up", BIT(1) }, { "up-right", BIT(2) }, { "left", BIT(3) },
	{ "right", BIT(5) }, { "down-left", BIT(6) }, { "down", BIT(7) }, { "down-right", BIT(8) },
	{ "1-bit", EDIP_CAN_MONO }, { "16-bit", EDIP_CAN_DIRECT },
	{ "transparency", EDIP_CAN_CLEAR }, { "zoom", EDIP_CAN_ZOOM }, { "layer", EDIP_CAN_LAYER },
	{ }
};

static unsigned int chart_index(int x, int y)
{
	return y % CELL * CELL + x % CELL;
}

static u16 chart(int x, int y)
{
	return edip_chart_colour(chart_index(x, y));
}

static void put_image(struct edip_batch *b, int x, int y, int w, int h, u8 depth, bool keyed)
{
	edip_put_chart_header(b, edip_rect(x, y, x + w, y + h), depth, keyed);
}

static void draw_chart(struct edip_batch *b)
{
	put_image(b, 0, 0, CHART_WIDTH, CHART_HEIGHT, 4, false);
	for (int y = 0; y < CHART_HEIGHT; y++)
		for (int x = 0; x < CHART_WIDTH; x += 2)
			edip_batch_put(b, (u8[]){ chart_index(x, y) << 4 | chart_index(x + 1, y) },
				       1);
}

/* The source of cell i's copy. Its target is one pixel further in direction i. */
static struct edip_rect overlap_source(int i)
{
	return rect_move(edip_rect(0, 0, CELL - 1, CELL - 1), i * CELL + (i % 3 == 0), i / 3 == 0);
}

static void draw_last_row(struct edip_batch *b)
{
	const int y = LAST_ROW;

	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, RED_SLOT, 255, 0, 0);
	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, BLUE_SLOT, 0, 0, 255);
	edip_batch_add(b, EDIP_OP_FILL_AREA, AT_FILL, y, AT_FILL, y, RED_SLOT);

	edip_batch_add(b, EDIP_OP_IMAGE_COLOURS, RED_SLOT, BLUE_SLOT);
	put_image(b, AT_MONO, y, 2, 1, 1, false);
	edip_batch_put(b, (u8[]){ 0x80 }, 1);
	edip_batch_add(b, EDIP_OP_IMAGE_COLOURS, RED_SLOT, 0);
	put_image(b, AT_MASK, y, 2, 1, 1, false);
	edip_batch_put(b, (u8[]){ 0x80 }, 1);

	put_image(b, AT_DIRECT, y, 1, 1, 16, false);
	edip_batch_put(b, (u8[]){ ODD & 0xff, ODD >> 8 }, 2);
	put_image(b, AT_KEY4, y, 2, 1, 4, true);
	edip_batch_put(b, (u8[]){ 0x0f }, 1);
	put_image(b, AT_KEY16, y, 1, 1, 16, true);
	edip_batch_put(b, (u8[]){ 0, 0 }, 2);

	/* Two rows high: it reaches into the middle cell, which takes no copy. */
	edip_batch_add(b, EDIP_OP_IMAGE_ZOOM, 2, 2);
	put_image(b, AT_ZOOM, y - 1, 1, 1, 4, false);
	edip_batch_put(b, (u8[]){ 0x55 }, 1);
	edip_batch_add(b, EDIP_OP_IMAGE_ZOOM, 1, 1);

	if (b->dialect->model->has_layer) {
		edip_batch_add(b, EDIP_OP_LAYER_SAVE, AT_FILL, y, AT_FILL, y, 0, 0);
		edip_batch_add(b, EDIP_OP_LAYER_COPY, 0, 0, 0, 0, 1, 1);
		edip_batch_add(b, EDIP_OP_LAYER_LOAD, 1, 1, 1, 1, AT_LAYER, y);
	}
}

static void draw_all(struct edip_batch *b)
{
	edip_batch_add(b, EDIP_OP_IMAGE_ZOOM, 1, 1);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, 0);
	draw_chart(b);
	draw_last_row(b);
	for (int i = 0; i < 9; i++) {
		struct edip_rect r = overlap_source(i);

		if (EDIP_CAN_OVERLAP_ALL & BIT(i))
			edip_batch_add(b, EDIP_OP_COPY_AREA, r.x1, r.y1, r.x2 - 1, r.y2 - 1,
				       r.x1 + i % 3 - 1, r.y1 + i / 3 - 1);
	}
}

static u32 judge_overlaps(const u16 *pixels)
{
	u32 can = EDIP_CAN_OVERLAP_ALL;

	for (int i = 0; i < 9; i++) {
		struct edip_rect r = overlap_source(i);

		for (int y = r.y1; y < r.y2; y++)
			for (int x = r.x1; x < r.x2; x++)
				if (pixels[(y + i / 3 - 1) * CHART_WIDTH + x + i % 3 - 1] !=
				    chart(x, y))
					can &= ~BIT(i);
	}
	return can;
}

/**
 * edip_prove_shortcuts - try each shortcut on a few pixels
 * @proof: the way to the module
 *
 * Return: the EDIP_CAN_* that work, or an error.
 */
int edip_prove_shortcuts(struct edip_proof *proof)
{
	const u16 *row = &proof->pixels[(size_t)LAST_ROW * CHART_WIDTH];
	u32 can;
	int ret;

	draw_all(edip_proof_begin(proof));
	ret = edip_read_back(proof, edip_rect(0, 0, CHART_WIDTH, CHART_HEIGHT));
	if (ret)
		return ret;

	/* The fill's colour is certain, so it shows the hardcopy's own byte order. */
	if (row[AT_FILL] == swab16(RED))
		for (size_t i = 0; i < ARRAY_SIZE(proof->pixels); i++)
			proof->pixels[i] = swab16(proof->pixels[i]);
	if (row[AT_FILL] != RED || row[AT_FILL + 1] != chart(AT_FILL + 1, LAST_ROW))
		return -EILSEQ;

	can = judge_overlaps(proof->pixels);
	if (row[AT_MONO] == RED && row[AT_MONO + 1] == BLUE)
		can |= EDIP_CAN_MONO;
	if (row[AT_DIRECT] == ODD)
		can |= EDIP_CAN_DIRECT;
	if (row[AT_KEY4] == chart(AT_KEY4, 0) && row[AT_KEY4 + 1] == chart(3, 3) &&
	    row[AT_KEY16] == chart(AT_KEY16, 0)) {
		can |= EDIP_CAN_CLEAR;
		/* With both, the planner draws through 1-bit masks. */
		if (row[AT_MASK] != RED || row[AT_MASK + 1] != chart(AT_MASK + 1, 0))
			can &= ~EDIP_CAN_MONO;
	}
	if (row[AT_ZOOM] == chart(1, 1) && row[AT_ZOOM + 1] == chart(1, 1))
		can |= EDIP_CAN_ZOOM;
	if (row[AT_LAYER] == RED)
		can |= EDIP_CAN_LAYER;
	return (int)can;
}
