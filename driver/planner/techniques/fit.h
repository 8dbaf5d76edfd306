/* SPDX-License-Identifier: GPL-2.0 */
/* Finds how far a fill or a copy should reach; fit.c says how. */
#ifndef EDIP_FIT_H
#define EDIP_FIT_H

#include "../canvas/canvas.h"

/* Gains count in sixteenths of a byte, which is about what a pixel of a flat area costs. */
#define GAIN_OF_BYTE	16
#define EDGE_WORTH	20

/**
 * struct edip_fit - something to paint, and the rectangle in which that does most good
 * @paint: what is painted
 * @rect: where
 * @idle_lines: how many lines without gain a side crosses, in the hope of more
 * @edge_worth: the gain for each change of colour that no image need have any more
 * @price: the loss for each 256 pixels painted
 * @gain: the sum, since it began to grow
 * @work: the pixels looked at
 */
struct edip_fit {
	struct edip_paint paint;
	struct edip_rect rect;
	int idle_lines, edge_worth, price;
	int gain, work;
};

static inline int edip_fit_price(const struct edip_canvas *c, enum edip_work work)
{
	return time_cost(c, work, 256 * GAIN_OF_BYTE);
}

void edip_fit_grow(struct edip_canvas *c, struct edip_fit *f, struct edip_rect limit);

#endif
