// SPDX-License-Identifier: GPL-2.0
/*
 * Copies whose target overlaps their source. First a few pixels go in each of eight
 * directions. Firmware that copies through a buffer gets those right, and a long copy
 * wrong at every seam. So each straight direction is tried once more, across the
 * whole screen, and a diagonal counts only if both its halves do.
 */
#include "trial.h"

#define CELL		4
#define DIRECTIONS	9
#define STRIPES		13

/* The source of the copy in cell i. Its target is one pixel further in direction i. */
static struct edip_rect source_in_cell(int i)
{
	return rect_move(edip_rect(0, 0, CELL - 1, CELL - 1), i * CELL + (i % 3 == 0), i / 3 == 0);
}

static bool has_arrived(const struct edip_trials *t, int i)
{
	int moved = (i / 3 - 1) * DIRECTIONS * CELL + i % 3 - 1;
	struct edip_rect r = source_in_cell(i);

	for (int y = r.y1; y < r.y2; y++)
		for (int x = r.x1; x < r.x2; x++)
			if (t->pixels[moved + y * DIRECTIONS * CELL + x] !=
			    edip_trial_colour(y * CELL + x % CELL))
				return false;
	return true;
}

static int try_short_copies(struct edip_trials *t)
{
	static const u8 sixteen_colours[] = { 0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0xcd, 0xef };
	struct edip_rect cell = edip_rect(0, 0, CELL, CELL);
	int ret;

	edip_trial_begin(t);
	edip_trial_put_header(t, cell);
	edip_batch_put(&t->batch, sixteen_colours, sizeof(sixteen_colours));
	for (int i = 1; i < DIRECTIONS; i++)
		edip_trial_copy(t, EDIP_OP_COPY_AREA, cell, i * CELL, 0);
	for (int i = 0; i < DIRECTIONS; i++)
		if (EDIP_CAN_OVERLAP_ALL & BIT(i))
			edip_trial_copy(t, EDIP_OP_COPY_AREA, source_in_cell(i), i % 3 - 1,
					i / 3 - 1);
	ret = edip_trial_read(t, edip_rect(0, 0, DIRECTIONS * CELL, CELL));
	if (ret)
		return ret;
	for (int i = 0; i < DIRECTIONS; i++)
		if (!has_arrived(t, i))
			t->found.can &= ~BIT(i);
	return 0;
}

/* Draws a line of changing colours along the top or the left edge. */
static void draw_stripes(struct edip_trials *t, struct edip_rect area, bool vertical)
{
	int length = vertical ? rect_h(area) : rect_w(area);

	edip_trial_put_header(t, vertical ? edip_rect(0, 0, 1, STRIPES) :
					    edip_rect(0, 0, STRIPES, 1));
	for (int i = 0; i < STRIPES; i += vertical ? 1 : 2)
		edip_batch_put(&t->batch, (u8[]){ i << 4 | (i + 1) }, 1);
	for (int have = STRIPES; have < length; have *= 2) {
		int more = min(have, length - have);

		if (vertical)
			edip_trial_copy(t, EDIP_OP_COPY_AREA, edip_rect(0, 0, 1, more), 0, have);
		else
			edip_trial_copy(t, EDIP_OP_COPY_AREA, edip_rect(0, 0, more, 1), have, 0);
	}
}

static int try_long_copy(struct edip_trials *t, int dx, int dy)
{
	const struct edip_model *model = t->dialect->model;
	struct edip_rect area = edip_rect(0, 0, model->width, dy ? model->height : 1);
	struct edip_rect to = rect_clip(area, rect_move(area, dx, dy));
	struct edip_rect from = rect_move(to, -dx, -dy);
	int first = dy ? from.y1 : from.x1, ret;

	edip_trial_begin(t);
	draw_stripes(t, area, dy);
	edip_trial_copy(t, EDIP_OP_COPY_AREA, from, dx, dy);
	if (dy)
		to.x2 = 1;
	ret = edip_trial_read(t, to);
	if (ret)
		return ret;
	for (int i = 0; i < rect_area(to); i++)
		if (t->pixels[i] != edip_trial_colour((first + i) % STRIPES))
			return -ENOMSG;
	return 0;
}

int edip_try_overlaps(struct edip_trials *t, int way)
{
	static const struct {
		int dx, dy;
	} straight[] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
	int ret = try_short_copies(t);
	u32 seams = 0;

	for (int i = 0; i < 4 && !ret; i++) {
		int dx = straight[i].dx, dy = straight[i].dy;

		/* A direction that is broken anyway says nothing about seams. */
		if (can(t, EDIP_CAN_OVERLAP(dx, dy)))
			ret = try_long_copy(t, dx, dy);
		if (ret != -ENOMSG)
			continue;
		ret = 0;
		for (int side = -1; side <= 1; side++)
			seams |= EDIP_CAN_OVERLAP(dx ?: side, dy ?: side);
		/* A buffer that holds one row still has seams in a sideways copy of many. */
		if (dy)
			seams |= EDIP_CAN_OVERLAP(dy, 0);
	}
	t->found.can &= ~seams;
	return ret;
}
