// SPDX-License-Identifier: GPL-2.0
/*
 * Sends the picture again, for faults that the checksum has missed. Nothing on the
 * panel can be trusted then, and nothing may flicker. So each piece is one opaque
 * command, with no copy and no fill beneath it.
 */
#include "planner.h"

#define BAND 8

/* Finds the widest start of r that one command can draw. Returns an image's length. */
static int choose_piece(struct edip_planner *p, struct edip_rect r, struct edip_choice *c)
{
	for (;; r.x2 = (s16)(r.x1 + rect_w(r) * 2 / 3)) {
		int len;

		edip_choose(p, r, c);
		if (c->cost == COST_NEVER)
			continue;
		len = c->method == DRAW_FILL ? 0 : edip_encode(p, c);
		if (len < COST_NEVER)
			return len;
	}
}

/* Fills the slice from p->stale. The mirror must equal the wanted picture. */
void edip_refresh(struct edip_planner *p)
{
	u32 can = p->options.found.can;

	p->options.found.can &= ~EDIP_CAN_CLEAR;
	while (!rect_empty(p->stale)) {
		struct edip_rect band = edip_rect(p->stale_x, p->stale.y1, p->width,
						  min(p->stale.y1 + BAND, p->height));
		struct edip_choice c;
		int len = choose_piece(p, band, &c);

		if (len ? !edip_emit_image(p, &c, len, 1) : !edip_emit_fill(p, c.rect, c.colour[0]))
			break;
		p->stale_x = c.rect.x2 % p->width;
		if (!p->stale_x)
			p->stale.y1 = band.y2;
	}
	p->options.found.can = can;
}
