// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out how ESC UW turns an image. The datasheets say neither which way nor
 * about which corner, so a small image goes into the middle of a filled square.
 * Then one of each depth goes into the screen's last corner, where it fits only turned.
 */
#include "../commands/g16-write.h"
#include "proof.h"

#define SIDE		7
#define MIDDLE		3
#define WIDTH		3
#define HEIGHT		2
#define PAPER_SLOT	31
#define INK_SLOT	32
#define PAPER		0xf800
#define INK		0x001f
#define COLOURS		4

/* It looks different from every side, and has a run. Where that works, 0 is transparent. */
static const u8 figure[HEIGHT][WIDTH] = { { 1, 1, 2 }, { 3, 0, 0 } };

/**
 * struct trial - one image
 * @proof: the way to the module
 * @rotation: by which the module is to turn it
 * @clear: it has transparent pixels
 * @pose: the setting, and the corner that it is taken to mean
 * @depth: its depth
 * @square: the filled square on the panel
 * @place: the part of that which the image is to cover
 */
struct trial {
	struct edip_proof *proof;
	int rotation;
	bool clear;
	struct edip_pose pose;
	int depth;
	struct edip_rect square, place;
};

static u16 colour_of(const struct trial *t, int index)
{
	if (!index && (t->clear || t->depth == 1))
		return PAPER;
	return t->depth == 1 ? INK : edip_chart_colour(index);
}

static u16 symbol_of(const struct trial *t, int index)
{
	if (t->depth == 16)
		return edip_chart_colour(index);
	return t->depth == 1 ? index > 0 : index;
}

static void put_figure(struct edip_batch *b, const struct trial *t)
{
	u16 palette[COLOURS], row[WIDTH + EDIP_G16_ROW_SLACK];
	struct edip_g16_image image = {
		.rect = edip_pose_place(t->pose, t->place, WIDTH, HEIGHT),
		.depth = t->depth,
		.rle = true,
		.key = t->clear && t->depth > 1 ? symbol_of(t, 0) : -1,
		.colours = t->depth == 4 || t->depth == 8 ? COLOURS : 0,
		.palette = palette,
	};

	for (int i = 0; i < COLOURS; i++)
		palette[i] = edip_chart_colour(i);
	edip_g16_put_header(b, &image);
	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++)
			row[x] = symbol_of(t, figure[y][x]);
		edip_g16_put_row(b, &image, row);
	}
}

static int draw_and_read(const struct trial *t)
{
	struct edip_batch *b = edip_proof_begin(t->proof);
	struct edip_rect r = t->square;

	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, PAPER_SLOT, 255, 0, 0);
	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, INK_SLOT, 0, 0, 255);
	edip_batch_add(b, EDIP_OP_FILL_AREA, r.x1, r.y1, r.x2 - 1, r.y2 - 1, PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_IMAGE_COLOURS, INK_SLOT, t->clear ? 0 : PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, t->pose.angle);
	put_figure(b, t);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, 0);
	return edip_read_back(t->proof, r);
}

static struct edip_walk walk_figure(const struct trial *t)
{
	return edip_walk(t->rotation, edip_rect(0, 0, WIDTH, HEIGHT), WIDTH);
}

/* Does the square show the figure in its place, turned to suit the rotation? */
static bool shows(const struct trial *t)
{
	struct edip_walk walk = walk_figure(t);

	for (int i = 0; i < rect_area(t->square); i++) {
		int x = t->square.x1 + i % rect_w(t->square) - t->place.x1;
		int y = t->square.y1 + i / rect_w(t->square) - t->place.y1;
		int at = (int)(walk.start + x * walk.right + y * walk.down);
		u16 colour = PAPER;

		if (x >= 0 && x < walk.width && y >= 0 && y < walk.height)
			colour = colour_of(t, figure[at / WIDTH][at % WIDTH]);
		if (!edip_read_back_is(t->proof, i, colour))
			return false;
	}
	return true;
}

/* These return whether the angle suits the rotation, or an error. */
static int find_corner(struct trial *t)
{
	struct edip_walk walk = walk_figure(t);
	int ret;

	t->depth = 4;
	t->square = edip_rect(0, 0, SIDE, SIDE);
	t->place = edip_rect(MIDDLE, MIDDLE, MIDDLE + 1, MIDDLE + 1);
	ret = draw_and_read(t);
	if (ret)
		return ret;

	for (int corner = 0; corner < 4; corner++) {
		t->pose.from_right = corner & 1;
		t->pose.from_bottom = corner & 2;
		t->place = rect_move(edip_rect(0, 0, walk.width, walk.height),
				     MIDDLE - (t->pose.from_right ? walk.width - 1 : 0),
				     MIDDLE - (t->pose.from_bottom ? walk.height - 1 : 0));
		if (shows(t))
			return true;
	}
	return false;
}

static int try_depth(struct trial *t, int depth)
{
	const struct edip_model *model = t->proof->dialect->model;
	struct edip_walk walk = walk_figure(t);

	t->depth = depth;
	t->place = edip_rect(model->width - walk.width, model->height - walk.height, model->width,
			     model->height);
	t->square = t->place;
	return draw_and_read(t) ?: shows(t);
}

static int try_angle(struct trial *t, u32 can)
{
	int ret = find_corner(t);

	if (ret > 0)
		ret = try_depth(t, 8);
	if (ret > 0 && can & EDIP_CAN_MONO)
		ret = try_depth(t, 1);
	if (ret > 0 && can & EDIP_CAN_DIRECT)
		ret = try_depth(t, 16);
	return ret;
}

/* Leaves *pose as it is if no setting suits the rotation. */
static int prove_pose(struct edip_proof *proof, int rotation, u32 can, struct edip_pose *pose)
{
	for (int angle = 3; angle > 0; angle--) {
		struct trial t = { proof, rotation, can & EDIP_CAN_CLEAR, { .angle = angle } };
		int ret;

		if (angle % 2 != rotation / 90 % 2)
			continue;
		ret = try_angle(&t, can);
		if (ret > 0)
			*pose = t.pose;
		if (ret)
			return min(ret, 0);
	}
	return 0;
}

/**
 * edip_prove_poses - find the settings with which the module turns images
 * @proof: the way to the module
 * @rotation: of the panel
 * @can: the EDIP_CAN_* that work
 * @poses: receives the settings, with zeros where there is none
 *
 * Return: 0 or an error.
 */
int edip_prove_poses(struct edip_proof *proof, int rotation, u32 can, struct edip_poses *poses)
{
	int ret = 0;

	*poses = (struct edip_poses){ 0 };
	if (rotation)
		ret = prove_pose(proof, rotation, can, &poses->own);
	if (ret || rotation % 180)
		return ret;
	return prove_pose(proof, 90, can, &poses->quarter);
}
