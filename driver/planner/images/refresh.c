// SPDX-License-Identifier: GPL-2.0
/*
 * Sends the picture again, for faults that the checksum has missed. Nothing on the
 * panel can be trusted then, and nothing may flicker. So each piece is one opaque
 * command, with no copy and no fill beneath it.
 */
#include <linux/kernel.h>

#include "images.h"

#define BAND 8

/* Draws the widest start of r that one command can. Returns its width, or 0 without room. */
static int draw_start(struct edip_canvas *c, struct edip_rect r)
{
	edip_map_edges(c, r);
	for (;; r.x2 = (s16)(r.x1 + rect_w(r) * 2 / 3)) {
		struct edip_choice choice;
		enum edip_drawn drawn;

		edip_choose(c, r, &choice);
		drawn = edip_draw_choice(c, &choice);
		if (drawn != IMAGE_TOO_LARGE)
			return drawn == IMAGE_DRAWN ? rect_w(r) : 0;
	}
}

/* The shadow must equal the target. *done is 1 more than the bands' columns sent. */
void edip_refresh(struct edip_canvas *c, int *done)
{
	int all = can(c, EDIP_CAN_UPLOAD) ? DIV_ROUND_UP(c->height, BAND) * c->width : 0;
	u32 can = c->options.found.can;

	if (!*done) {
		/* Pixels that ran as commands may have changed anything. */
		c->state = (struct edip_draw_state){ 0 };
		c->layer_valid = false;
		edip_batch_drawing_defaults(&c->batch);
		c->slice->wait = true;
		*done = 1;
		return;
	}
	c->options.found.can &= ~EDIP_CAN_CLEAR;
	for (int width = 1; width && *done <= all; *done += width) {
		int x = (*done - 1) % c->width, y = (*done - 1) / c->width * BAND;

		width = draw_start(c, edip_rect(x, y, c->width, min(y + BAND, c->height)));
	}
	c->options.found.can = can;
}
