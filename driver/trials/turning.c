// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out how ESC UW turns an image. The datasheets say neither which way nor
 * about which corner, so a small image goes into the middle of a filled square.
 * Then one of each depth goes into the screen's last corner, where it fits only turned.
 */
#include "trial.h"

#define SIDE		7
#define MIDDLE		3
#define WIDTH		3
#define HEIGHT		2
#define COLOURS		4

/* It looks different from every side, and has a run. Where that works, 0 is transparent. */
static const u8 figure[HEIGHT][WIDTH] = { { 1, 1, 2 }, { 3, 0, 0 } };

/**
 * struct attempt - one image
 * @t: the trials
 * @rotation: by which the module is to turn it
 * @clear: it has transparent pixels
 * @angle: the setting, and the corner that it is taken to mean
 * @depth: its depth
 * @square: the filled square on the panel
 * @place: the part of that which the image is to cover
 */
struct attempt {
	struct edip_trials *t;
	int rotation;
	bool clear;
	struct edip_angle angle;
	int depth;
	struct edip_rect square, place;
};

static u16 colour_of(const struct attempt *a, int index)
{
	if (!index && (a->clear || a->depth == 1))
		return PAPER;
	return a->depth == 1 ? INK : edip_trial_colour(index);
}

static u16 symbol_of(const struct attempt *a, int index)
{
	if (a->depth == 16)
		return edip_trial_colour(index);
	return a->depth == 1 ? index > 0 : index;
}

static void put_figure(struct edip_batch *b, const struct attempt *a)
{
	u16 palette[COLOURS], row[WIDTH + EDIP_G16_ROW_SLACK];
	struct edip_g16_image image = {
		.rect = edip_angle_place(a->angle, a->place, WIDTH, HEIGHT),
		.depth = a->depth,
		.rle = can(a->t, EDIP_CAN_RLE),
		.key = a->clear && a->depth > 1 ? symbol_of(a, 0) : -1,
		.colours = a->depth == 4 || a->depth == 8 ? COLOURS : 0,
		.palette = palette,
	};

	for (int i = 0; i < COLOURS; i++)
		palette[i] = edip_trial_colour(i);
	edip_g16_put_header(b, &image, a->t->found.numbering);
	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++)
			row[x] = symbol_of(a, figure[y][x]);
		edip_g16_put_row(b, &image, row);
	}
}

static int draw_and_read(const struct attempt *a)
{
	struct edip_batch *b = edip_trial_begin(a->t);

	edip_trial_define_colours(a->t);
	edip_trial_fill(a->t, a->square, PAPER_SLOT);
	if (a->depth == 1)
		edip_batch_add(b, EDIP_OP_IMAGE_COLOURS, INK_SLOT, a->clear ? 0 : PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, a->angle.setting);
	put_figure(b, a);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, 0);
	return edip_trial_read(a->t, a->square);
}

static struct edip_walk walk_figure(const struct attempt *a)
{
	return edip_walk(a->rotation, edip_rect(0, 0, WIDTH, HEIGHT), WIDTH);
}

/* Does the square show the figure in its place, turned to suit the rotation? */
static bool shows(const struct attempt *a)
{
	struct edip_walk walk = walk_figure(a);

	for (int i = 0; i < rect_area(a->square); i++) {
		int x = a->square.x1 + i % rect_w(a->square) - a->place.x1;
		int y = a->square.y1 + i / rect_w(a->square) - a->place.y1;
		int at = (int)(walk.start + x * walk.right + y * walk.down);
		u16 colour = PAPER;

		if (x >= 0 && x < walk.width && y >= 0 && y < walk.height)
			colour = colour_of(a, figure[at / WIDTH][at % WIDTH]);
		if (a->t->pixels[i] != colour)
			return false;
	}
	return true;
}

/* These return 0 if the angle suits the rotation, -ENOMSG if not, or an error of the link. */

static int find_corner(struct attempt *a)
{
	struct edip_walk walk = walk_figure(a);
	int ret;

	a->depth = 4;
	a->square = edip_rect(0, 0, SIDE, SIDE);
	a->place = edip_rect(MIDDLE, MIDDLE, MIDDLE + 1, MIDDLE + 1);
	ret = draw_and_read(a);
	if (ret)
		return ret;
	for (int corner = 0; corner < 4; corner++) {
		a->angle.from_right = corner & 1;
		a->angle.from_bottom = corner & 2;
		a->place = rect_move(edip_rect(0, 0, walk.width, walk.height),
				     MIDDLE - (a->angle.from_right ? walk.width - 1 : 0),
				     MIDDLE - (a->angle.from_bottom ? walk.height - 1 : 0));
		if (shows(a))
			return 0;
	}
	return -ENOMSG;
}

static int try_depth(struct attempt *a, int depth)
{
	const struct edip_model *model = a->t->dialect->model;
	struct edip_walk walk = walk_figure(a);
	int ret;

	a->depth = depth;
	a->place = edip_rect(model->width - walk.width, model->height - walk.height, model->width,
			     model->height);
	a->square = a->place;
	ret = draw_and_read(a);
	if (ret)
		return ret;
	return shows(a) ? 0 : -ENOMSG;
}

static int try_setting(struct attempt *a)
{
	int ret = find_corner(a);

	if (!ret)
		ret = try_depth(a, can(a->t, EDIP_CAN_DEPTH_8) ? 8 : 4);
	if (!ret && can(a->t, EDIP_CAN_MONO))
		ret = try_depth(a, 1);
	if (!ret && can(a->t, EDIP_CAN_DIRECT))
		ret = try_depth(a, 16);
	return ret;
}

static int find_angle(struct edip_trials *t, int rotation, struct edip_angle *angle)
{
	int ret = -ENOMSG;

	for (int setting = 3; setting > 0 && ret == -ENOMSG; setting--) {
		struct attempt a = { t, rotation, can(t, EDIP_CAN_CLEAR), { setting } };

		if (setting % 2 != rotation / 90 % 2)
			continue;
		ret = try_setting(&a);
		if (!ret)
			*angle = a.angle;
	}
	return ret;
}

int edip_try_turning(struct edip_trials *t, int way)
{
	int ret = t->rotation ? find_angle(t, t->rotation, &t->found.own_angle) : 0;

	if (ret || t->rotation % 180)
		return ret;
	return find_angle(t, 90, &t->found.quarter_angle);
}
