// SPDX-License-Identifier: GPL-2.0
/* Times fills, copies and images, in black. Nobody has published how fast a module draws. */
#include "../commands/g16-write.h"
#include "proof.h"

#define WIDTH		256
#define HEIGHT		96
/* RLE images have a limit on their size. */
#define IMAGE_HEIGHT	24
#define IMAGES		2
#define BLACK_SLOT	32

static void put_black_image(struct edip_batch *b, int y)
{
	static const u16 black;
	struct edip_g16_image image = {
		edip_rect(0, y, WIDTH, y + IMAGE_HEIGHT), 4, true, -1, 1, &black,
	};

	edip_g16_put_header(b, &image);
	for (int row = 0; row < IMAGE_HEIGHT; row++)
		edip_batch_put(b, (u8[]){ EDIP_G16_RLE | (WIDTH / 2 - 1), 0 }, 2);
}

/* Returns the pixels that the commands draw. */
static int put_work(struct edip_batch *b, enum edip_work work)
{
	switch (work) {
	case EDIP_WORK_FILL:
		edip_batch_add(b, EDIP_OP_DEFINE_COLOUR, BLACK_SLOT, 0, 0, 0);
		edip_batch_add(b, EDIP_OP_FILL_AREA, 0, 0, WIDTH - 1, HEIGHT - 1, BLACK_SLOT);
		return WIDTH * HEIGHT;
	case EDIP_WORK_COPY:
		edip_batch_add(b, EDIP_OP_COPY_AREA, 0, 0, WIDTH - 1, HEIGHT - 1, 0, HEIGHT);
		return WIDTH * HEIGHT;
	default:
		for (int i = 0; i < IMAGES; i++)
			put_black_image(b, i * IMAGE_HEIGHT);
		return IMAGES * WIDTH * IMAGE_HEIGHT;
	}
}

/**
 * edip_measure_speeds - measure all but text, which is taken to be like an image
 * @proof: the way to the module
 * @pace: receives the speeds; its byte_ns must be set
 *
 * Return: 0 or an error.
 */
int edip_measure_speeds(struct edip_proof *proof, struct edip_pace *pace)
{
	for (int round = 0; round < EDIP_PACE_SAMPLES; round++) {
		int ret;

		edip_proof_begin(proof);
		ret = proof->run(proof);
		if (ret)
			return ret;
		if (!round || proof->elapsed < pace->round_trip)
			pace->round_trip = proof->elapsed;
	}

	for (int i = 0; i < EDIP_PACE_SAMPLES * EDIP_WORK_TEXT; i++) {
		enum edip_work work = i % EDIP_WORK_TEXT;
		int pixels = put_work(edip_proof_begin(proof), work);
		int ret = proof->run(proof);

		if (ret)
			return ret;
		edip_pace_measured(pace, work, pixels, proof->batch.len, proof->elapsed);
	}
	pace->speeds.pixel_ns[EDIP_WORK_TEXT] = pace->speeds.pixel_ns[EDIP_WORK_IMAGE];
	memcpy(pace->samples[EDIP_WORK_TEXT], pace->samples[EDIP_WORK_IMAGE],
	       sizeof(*pace->samples));
	return 0;
}
