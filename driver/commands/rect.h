/* SPDX-License-Identifier: GPL-2.0 */
/* Rectangles for the planner, which also builds without DRM. */
#ifndef EDIP_RECT_H
#define EDIP_RECT_H

#include <linux/minmax.h>
#include <linux/types.h>

/* The second corner is outside. */
struct edip_rect {
	s16 x1, y1, x2, y2;
};

static inline struct edip_rect edip_rect(int x1, int y1, int x2, int y2)
{
	return (struct edip_rect){ (s16)x1, (s16)y1, (s16)x2, (s16)y2 };
}

static inline int rect_w(struct edip_rect r)
{
	return r.x2 - r.x1;
}

static inline int rect_h(struct edip_rect r)
{
	return r.y2 - r.y1;
}

static inline bool rect_empty(struct edip_rect r)
{
	return r.x2 <= r.x1 || r.y2 <= r.y1;
}

static inline int rect_area(struct edip_rect r)
{
	return rect_empty(r) ? 0 : rect_w(r) * rect_h(r);
}

static inline struct edip_rect rect_move(struct edip_rect r, int dx, int dy)
{
	return edip_rect(r.x1 + dx, r.y1 + dy, r.x2 + dx, r.y2 + dy);
}

static inline struct edip_rect rect_grow(struct edip_rect r, int by)
{
	return edip_rect(r.x1 - by, r.y1 - by, r.x2 + by, r.y2 + by);
}

static inline struct edip_rect rect_clip(struct edip_rect a, struct edip_rect b)
{
	return edip_rect(max(a.x1, b.x1), max(a.y1, b.y1), min(a.x2, b.x2), min(a.y2, b.y2));
}

static inline struct edip_rect rect_join(struct edip_rect a, struct edip_rect b)
{
	if (rect_empty(a) || rect_empty(b))
		return rect_empty(a) ? b : a;
	return edip_rect(min(a.x1, b.x1), min(a.y1, b.y1), max(a.x2, b.x2), max(a.y2, b.y2));
}

/*
 * Goes through an area in strips of at most so many pixels: whole rows, or pieces of one row.
 * The first follows a strip of no height at the area's top, and an empty one follows the last.
 */
static inline struct edip_rect rect_next_strip(struct edip_rect area, struct edip_rect last,
					       int pixels)
{
	int x = last.x2, y = last.y1, rows = 1;

	if (x == area.x2) {
		x = area.x1;
		y = last.y2;
		rows = max(pixels / rect_w(area), 1);
	}
	return edip_rect(x, y, x + min(pixels, area.x2 - x), y + min(rows, area.y2 - y));
}

#endif
