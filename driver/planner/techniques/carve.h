/* SPDX-License-Identifier: GPL-2.0 */
/* Leaves out of a move what has not moved. */
#ifndef EDIP_CARVE_H
#define EDIP_CARVE_H

#include "../canvas/canvas.h"

#define EDIP_MAX_PARTS 32

/* In this order, no part draws over the source of a later one. */
struct edip_carving {
	int count;
	struct edip_move part[EDIP_MAX_PARTS];
};

void edip_carve(struct edip_canvas *c, struct edip_move move, bool by_chance,
		struct edip_carving *carving);

#endif
