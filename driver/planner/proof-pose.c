// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out how ESC UW turns an image. The datasheets say neither which way nor
 * about which corner, so a small image goes into the middle of a filled square.
 */
#include "proof.h"

#define SIDE		7
#define MIDDLE		3
#define WIDTH		3
#define HEIGHT		2
#define PAPER_SLOT	31
#define INK_SLOT	32
#define PAPER		0xf800
#define INK		0x001f

/* At depth 1, an L that looks different from every side. Clear bits are transparent. */
static const u8 mask[HEIGHT] = { 0xe0, 0x80 };

static u16 colour_at(int depth, int x, int y)
{
	if (depth == 1)
		return mask[y] << x & 0x80 ? INK : PAPER;
	return edip_chart_colour(1 + y * WIDTH + x);
}

static int draw_and_read(struct edip_proof *proof, int angle, int depth, u32 can)
{
	struct edip_batch *b = edip_proof_begin(proof);

	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, PAPER_SLOT, 255, 0, 0);
	edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, INK_SLOT, 0, 0, 255);
	edip_batch_add(b, EDIP_OP_FILL_AREA, 0, 0, SIDE - 1, SIDE - 1, PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_IMAGE_COLOURS, INK_SLOT, can & EDIP_CAN_CLEAR ? 0 : PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, angle);
	edip_put_chart_header(b, rect_move(edip_rect(0, 0, WIDTH, HEIGHT), MIDDLE, MIDDLE), depth,
			      false);
	if (depth == 1)
		edip_batch_put(b, mask, sizeof(mask));
	else
		edip_batch_put(b, (u8[]){ 0x12, 0x30, 0x45, 0x60 }, 4);
	edip_batch_add(b, EDIP_OP_IMAGE_ANGLE, 0);
	return edip_read_back(proof, edip_rect(0, 0, SIDE, SIDE));
}

/* Does the square show the image turned to suit the rotation, and placed as the pose says? */
static bool shows(const struct edip_proof *proof, int rotation, struct edip_pose pose, int depth)
{
	struct edip_walk walk = edip_walk(rotation, edip_rect(0, 0, WIDTH, HEIGHT), WIDTH);
	int left = MIDDLE - (pose.from_right ? walk.width - 1 : 0);
	int top = MIDDLE - (pose.from_bottom ? walk.height - 1 : 0);

	for (int i = 0; i < SIDE * SIDE; i++) {
		int x = i % SIDE - left, y = i / SIDE - top;
		int at = (int)(walk.start + x * walk.right + y * walk.down);
		bool inside = x >= 0 && x < walk.width && y >= 0 && y < walk.height;

		if (!edip_read_back_is(proof, i,
				       inside ? colour_at(depth, at % WIDTH, at / WIDTH) : PAPER))
			return false;
	}
	return true;
}

/* Returns whether that angle suits the rotation, with the corner in *pose, or an error. */
static int try_angle(struct edip_proof *proof, int rotation, u32 can, struct edip_pose *pose)
{
	int ret = draw_and_read(proof, pose->angle, 4, can), corner;

	if (ret)
		return ret;
	for (corner = 0; corner < 4; corner++) {
		pose->from_right = corner & 1;
		pose->from_bottom = corner & 2;
		if (shows(proof, rotation, *pose, 4))
			break;
	}
	if (corner == 4 || !(can & EDIP_CAN_MONO))
		return corner < 4;
	ret = draw_and_read(proof, pose->angle, 1, can);
	return ret ?: shows(proof, rotation, *pose, 1);
}

/**
 * edip_prove_pose - find the setting with which the module turns images to suit a rotation
 * @proof: the way to the module
 * @rotation: of the panel
 * @can: the EDIP_CAN_* that work
 * @pose: receives the setting, or zeros if there is none
 *
 * Return: 0 or an error.
 */
int edip_prove_pose(struct edip_proof *proof, int rotation, u32 can, struct edip_pose *pose)
{
	*pose = (struct edip_pose){ 0 };
	for (int angle = 3; rotation && angle > 0; angle--) {
		struct edip_pose tried = { .angle = angle };
		int ret;

		if (angle % 2 != rotation / 90 % 2)
			continue;
		ret = try_angle(proof, rotation, can, &tried);
		if (ret > 0)
			*pose = tried;
		if (ret)
			return min(ret, 0);
	}
	return 0;
}
