// SPDX-License-Identifier: GPL-2.0
/* Drawing a trial's commands, and reading the panel back. */
#include <linux/swab.h>

#include "trial.h"

#define COLOURS 16

struct edip_batch *edip_trial_begin(struct edip_trials *t)
{
	t->batch = EDIP_BATCH(t->dialect, t->commands);
	return &t->batch;
}

void edip_trial_fill(struct edip_trials *t, struct edip_rect r, int slot)
{
	edip_batch_add(&t->batch, EDIP_OP_FILL_AREA, r.x1, r.y1, r.x2 - 1, r.y2 - 1, slot);
}

void edip_trial_copy(struct edip_trials *t, unsigned int op, struct edip_rect r, int dx, int dy)
{
	edip_batch_add(&t->batch, op, r.x1, r.y1, r.x2 - 1, r.y2 - 1, r.x1 + dx, r.y1 + dy);
}

void edip_trial_define_colours(struct edip_trials *t)
{
	edip_batch_define_colour(&t->batch, INK_SLOT, INK, EDIP_COLOUR_SCALED);
	edip_batch_define_colour(&t->batch, PAPER_SLOT, PAPER, EDIP_COLOUR_SCALED);
	edip_batch_define_colour(&t->batch, SPARE_SLOT, WIPED, EDIP_COLOUR_SCALED);
}

/* Runs the batch with a hardcopy behind it. */
int edip_trial_hardcopy(struct edip_trials *t, struct edip_rect r)
{
	int ret;

	edip_batch_add(&t->batch, EDIP_OP_HARDCOPY, r.x1, r.y1, r.x2 - 1, r.y2 - 1);
	ret = t->transfer(t);
	if (ret)
		return ret;
	return t->reply_len && t->reply_len <= sizeof(t->reply) ? 0 : -ENOMSG;
}

/* The same, and decodes it into t->pixels. A large area is read in strips. */
int edip_trial_read(struct edip_trials *t, struct edip_rect r)
{
	struct edip_rect strip = edip_rect(r.x1, r.y1, r.x2, r.y1);
	u16 *pixels = t->pixels;

	while (!rect_empty(strip = rect_next_strip(r, strip, t->limits.hardcopy))) {
		int ret = edip_trial_hardcopy(t, strip);

		if (ret)
			return ret;
		if (!edip_g16_decode(t->reply, t->reply_len, strip, pixels))
			return -ENOMSG;
		pixels += rect_area(strip);
		edip_trial_begin(t);
	}
	for (int i = 0; t->swapped && i < rect_area(r); i++)
		t->pixels[i] = swab16(t->pixels[i]);
	return 0;
}

/* No byte of these 16 starts a command, in case the module gives up on an image. */
u16 edip_trial_colour(unsigned int index)
{
	return 0x0820 * (index + 8) + index;
}

/* Begins a raw image of depth 4 in those colours. */
void edip_trial_put_header(struct edip_trials *t, struct edip_rect r)
{
	u16 palette[COLOURS];
	struct edip_g16_image image = { r, 4, false, -1, COLOURS, palette };

	for (int i = 0; i < COLOURS; i++)
		palette[i] = edip_trial_colour(i);
	edip_g16_put_header(&t->batch, &image, t->found.numbering);
}
