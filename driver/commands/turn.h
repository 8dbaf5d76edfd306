/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A panel that is mounted at an angle. The planner works as clients see the
 * picture, and turns each command as it writes it. With a rotation of 90, the
 * panel's right side is up.
 */
#ifndef EDIP_TURN_H
#define EDIP_TURN_H

#include "rect.h"

/* Takes a rectangle in a picture of that size to the panel. */
static inline struct edip_rect edip_turn_rect(int rotation, struct edip_rect r, int width,
					      int height)
{
	switch (rotation) {
	case 90:
		return edip_rect(height - r.y2, r.x1, height - r.y1, r.x2);
	case 180:
		return edip_rect(width - r.x2, height - r.y2, width - r.x1, height - r.y1);
	case 270:
		return edip_rect(r.y1, width - r.x2, r.y2, width - r.x1);
	default:
		return r;
	}
}

/**
 * struct edip_walk - goes through a rectangle of a picture in the panel's order
 * @start: offset of the pixel that is at its top left on the panel
 * @right: from a pixel to the one on its right on the panel
 * @down: from a pixel to the one below it on the panel
 * @width: of the rectangle on the panel
 * @height: of the rectangle on the panel
 */
struct edip_walk {
	long start, right, down;
	int width, height;
};

static inline struct edip_walk edip_walk(int rotation, struct edip_rect r, long pitch)
{
	long top = r.y1 * pitch, bottom = (r.y2 - 1) * pitch;
	int w = rect_w(r), h = rect_h(r);

	switch (rotation) {
	case 90:
		return (struct edip_walk){ bottom + r.x1, -pitch, 1, h, w };
	case 180:
		return (struct edip_walk){ bottom + r.x2 - 1, -1, -pitch, w, h };
	case 270:
		return (struct edip_walk){ top + r.x2 - 1, pitch, -1, h, w };
	default:
		return (struct edip_walk){ top + r.x1, 1, pitch, w, h };
	}
}

#endif
