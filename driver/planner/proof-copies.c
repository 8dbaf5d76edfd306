// SPDX-License-Identifier: GPL-2.0
/*
 * Firmware that copies through a buffer gets a small overlap right, and a long one
 * wrong at every seam. So each straight direction is tried once more, across the
 * whole screen, and a diagonal counts only if both its halves do.
 */
#include "proof.h"

#define COLOURS		13
/* Wide enough that the copy down the screen outgrows any buffer */
#define COLUMNS		64

/* Draws a line of changing colours along the top or the left edge, and widens it. */
static void draw_stripes(struct edip_batch *b, struct edip_rect area, bool vertical)
{
	int length = vertical ? rect_h(area) : rect_w(area);

	edip_put_chart_header(b, vertical ? edip_rect(0, 0, 1, length) : edip_rect(0, 0, length, 1),
			      4, false);
	for (int i = 0; i < length; i += vertical ? 1 : 2)
		edip_batch_put(b, (u8[]){ i % COLOURS << 4 | (i + 1) % COLOURS }, 1);
	for (int have = 1; vertical && have < COLUMNS; have *= 2)
		edip_batch_add(b, EDIP_OP_COPY_AREA, 0, 0, have - 1, length - 1, have, 0);
}

/* Returns whether a copy by one pixel in that direction arrives, or an error. */
static int try_direction(struct edip_proof *proof, int dx, int dy)
{
	const struct edip_model *model = proof->dialect->model;
	struct edip_rect area = dy ? edip_rect(0, 0, COLUMNS, model->height) :
				     edip_rect(0, 0, model->width, 1);
	struct edip_rect to = rect_clip(area, rect_move(area, dx, dy));
	struct edip_rect from = rect_move(to, -dx, -dy);
	struct edip_batch *b = edip_proof_begin(proof);
	int first = dy ? from.y1 : from.x1, ret;

	draw_stripes(b, area, dy);
	edip_batch_add(b, EDIP_OP_COPY_AREA, from.x1, from.y1, from.x2 - 1, from.y2 - 1, to.x1,
		       to.y1);
	if (dy)
		to.x2 = 1;
	ret = edip_read_back(proof, to);
	if (ret)
		return ret;
	for (int i = 0; i < rect_area(to); i++)
		if (!edip_read_back_is(proof, i, edip_chart_colour((first + i) % COLOURS)))
			return false;
	return true;
}

/**
 * edip_prove_long_copies - try overlapping copies at their full length
 * @proof: the way to the module
 * @can: the EDIP_CAN_* that have worked on a few pixels
 *
 * Return: those that remain, or an error.
 */
int edip_prove_long_copies(struct edip_proof *proof, u32 can)
{
	static const struct {
		int dx, dy;
	} straight[] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
	u32 small = can;

	for (int i = 0; i < 4; i++) {
		int dx = straight[i].dx, dy = straight[i].dy, ret;

		/* A direction that is broken anyway says nothing about seams. */
		if (!(small & EDIP_CAN_OVERLAP(dx, dy)))
			continue;
		ret = try_direction(proof, dx, dy);
		if (ret < 0)
			return ret;
		for (int side = -1; !ret && side <= 1; side++)
			can &= ~EDIP_CAN_OVERLAP(dx ?: side, dy ?: side);
		/* A buffer that holds one row still has seams in a sideways copy of many. */
		if (!ret && dy)
			can &= ~EDIP_CAN_OVERLAP(dy, 0);
	}
	return (int)can;
}
