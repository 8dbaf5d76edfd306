// SPDX-License-Identifier: GPL-2.0
/* What the trials have in common: a chart of 16 colours, and reading the panel back. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/swab.h>

#include "../commands/g16-write.h"
#include "proof.h"

#define CHART_COLOURS 16

struct edip_batch *edip_proof_begin(struct edip_proof *proof)
{
	proof->batch = EDIP_BATCH(proof->dialect, proof->commands);
	return &proof->batch;
}

u16 edip_chart_colour(unsigned int index)
{
	return 0x0821 * (index + 3);
}

/* Depth 4 has the chart's palette. If it is keyed, index or colour 0 is transparent. */
void edip_put_chart_header(struct edip_batch *b, struct edip_rect r, u8 depth, bool keyed)
{
	u16 palette[CHART_COLOURS];
	struct edip_g16_image image = {
		r, depth, false, keyed ? 0 : -1, depth == 4 ? CHART_COLOURS : 0, palette,
	};

	for (int i = 0; i < CHART_COLOURS; i++)
		palette[i] = edip_chart_colour(i);
	edip_g16_put_header(b, &image);
}

/* Runs the batch with a hardcopy behind it, and decodes that into proof->pixels. */
int edip_read_back(struct edip_proof *proof, struct edip_rect r)
{
	struct edip_g16_reader reader = { .sink = &proof->sink };
	int ret;

	edip_batch_add(&proof->batch, EDIP_OP_HARDCOPY, r.x1, r.y1, r.x2 - 1, r.y2 - 1);
	ret = proof->run(proof);
	if (ret)
		return ret;

	proof->sink.pixels = proof->pixels;
	proof->sink.clear = NULL;
	proof->sink.size = ARRAY_SIZE(proof->pixels);
	if (proof->reply_len > sizeof(proof->reply) ||
	    edip_g16_read(&reader, proof->reply, proof->reply_len))
		return -EILSEQ;
	return reader.width == rect_w(r) && reader.height == rect_h(r) ? 0 : -EILSEQ;
}

/* A hardcopy's byte order is unknown, so either will do. */
bool edip_read_back_is(const struct edip_proof *proof, int index, u16 colour)
{
	return proof->pixels[index] == colour || proof->pixels[index] == swab16(colour);
}
