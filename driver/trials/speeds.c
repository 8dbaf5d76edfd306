// SPDX-License-Identifier: GPL-2.0
/*
 * Times fills, copies and images, in black. Nobody has published how fast a module draws.
 * A busy host only ever makes a time too long, so the least of several counts.
 */
#include "trial.h"

#define WIDTH		256
#define HEIGHT		96
/* RLE images have a limit on their size. */
#define IMAGE_HEIGHT	24
#define IMAGES		2

static void put_black_image(struct edip_trials *t, int y)
{
	static const u16 black;
	struct edip_g16_image image = {
		edip_rect(0, y, WIDTH, y + IMAGE_HEIGHT), 4, true, -1, 1, &black,
	};

	edip_g16_put_header(&t->batch, &image, t->found.numbering);
	for (int row = 0; row < IMAGE_HEIGHT; row++)
		edip_batch_put(&t->batch, (u8[]){ EDIP_G16_RLE | (WIDTH / 2 - 1), 0 }, 2);
}

/* Returns the pixels that the commands draw, or 0 if the module cannot do such work. */
static int put_work(struct edip_trials *t, enum edip_work work)
{
	struct edip_batch *b = edip_trial_begin(t);

	switch (work) {
	case EDIP_WORK_FILL:
		edip_batch_define_colour(b, SPARE_SLOT, 0, EDIP_COLOUR_SCALED);
		edip_trial_fill(t, edip_rect(0, 0, WIDTH, HEIGHT), SPARE_SLOT);
		return WIDTH * HEIGHT;
	case EDIP_WORK_COPY:
		edip_batch_add(b, EDIP_OP_COPY_AREA, 0, 0, WIDTH - 1, HEIGHT - 1, 0, HEIGHT);
		return can(t, EDIP_CAN_COPY) ? WIDTH * HEIGHT : 0;
	default:
		for (int i = 0; i < IMAGES; i++)
			put_black_image(t, i * IMAGE_HEIGHT);
		return can(t, EDIP_CAN_LARGE | EDIP_CAN_RLE) ? IMAGES * WIDTH * IMAGE_HEIGHT : 0;
	}
}

/* Runs the batch, which draws so many pixels. Rounds count from 0. */
int edip_trial_time(struct edip_trials *t, enum edip_work work, int pixels, int round)
{
	struct edip_speeds *speeds = &t->found.speeds;
	int ret = t->transfer(t);
	u32 ns;

	if (ret)
		return ret;
	ns = edip_pixel_ns(speeds, pixels, t->batch.len, t->elapsed);
	if (!round || ns < speeds->pixel_ns[work])
		speeds->pixel_ns[work] = ns;
	return 0;
}

int edip_try_speeds(struct edip_trials *t, int way)
{
	struct edip_speeds *speeds = &t->found.speeds;
	int ret;

	for (int round = 0; round < EDIP_TIMINGS; round++) {
		edip_trial_begin(t);
		ret = t->transfer(t);
		if (ret)
			return ret;
		if (!round || t->elapsed < speeds->echo_ns)
			speeds->echo_ns = min_t(s64, t->elapsed, 1000000000);
	}
	for (int i = 0; i < EDIP_TIMINGS * EDIP_WORK_TEXT; i++) {
		enum edip_work work = i % EDIP_WORK_TEXT;
		int pixels = put_work(t, work);

		ret = pixels ? edip_trial_time(t, work, pixels, i / EDIP_WORK_TEXT) : 0;
		if (ret)
			return ret;
	}
	speeds->pixel_ns[EDIP_WORK_TEXT] = speeds->pixel_ns[EDIP_WORK_IMAGE];
	return 0;
}
