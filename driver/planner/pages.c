// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the previous page in the off-screen layer. When it comes back, screen
 * and layer trade places strip by strip, so that the page just left is kept in
 * turn. The layer is no larger than the screen, so one strip of it serves as the
 * temporary for the swap: the one in which the two pages differ least.
 *
 *	screen	     layer
 *	[ a ] --1--> [ temporary ]
 *	[ a ] <-2--- [ b ] <--3-- temporary
 */
#include "planner.h"

#define STRIPS		16
/* A change is a new page if it takes this many bytes or so to draw. */
#define PAGE_DETAIL	1500

static struct edip_rect strip_at(const struct edip_planner *p, int i)
{
	return edip_rect(0, i * p->height / STRIPS, p->width, (i + 1) * p->height / STRIPS);
}

/* Counts the quads with detail in "picture" that "other" lacks. */
static int missing(const struct edip_planner *p, const u16 *picture, const u16 *other, int strip)
{
	struct edip_rect r = strip_at(p, strip);
	int count = 0;

	for (long i = (long)r.y1 * p->width; i < (long)r.y2 * p->width; i += 4) {
		u64 pixels = quad(picture + i);

		count += pixels != quad(other + i) && pixels != quad_of(pixels);
	}
	return count;
}

static void copy(struct edip_planner *p, struct edip_rect r, int to_y, int from_y)
{
	struct edip_move move = { rect_move(r, 0, to_y - r.y1), { 0, (s16)(from_y - to_y) } };

	edip_put_copy(p, move);
}

static void trade(struct edip_planner *p, unsigned long wanted_back, int spare)
{
	struct edip_rect temporary = strip_at(p, spare);
	int h = p->height;

	if (wanted_back & BIT(spare))
		copy(p, temporary, temporary.y1, temporary.y1 + h);
	for (int i = 0; i < STRIPS; i++) {
		struct edip_rect r = strip_at(p, i);

		if (i == spare)
			continue;
		if (wanted_back & BIT(i)) {
			copy(p, r, temporary.y1 + h, r.y1);
			copy(p, r, r.y1, r.y1 + h);
			copy(p, r, r.y1 + h, temporary.y1 + h);
		} else {
			copy(p, r, r.y1 + h, r.y1);
		}
	}
	copy(p, temporary, temporary.y1 + h, temporary.y1);
	p->pending = whole_screen(p);
	p->slice->once = true;
}

/* Returns true if the new page has come from the layer. */
bool edip_pages(struct edip_planner *p)
{
	int detail = 0, least = COST_NEVER, spare = 0;
	unsigned long wanted_back = 0;

	if (p->slice->count || p->height % STRIPS)
		return false;
	/* The swap cannot be divided, and nothing else can use the module during it. */
	if ((u64)3 * p->width * p->height * p->options.found.speeds.pixel_ns[EDIP_WORK_COPY] >
	    4ULL * SLICE_NS)
		return false;
	for (int i = 0; i < STRIPS; i++) {
		int now = missing(p, p->wanted, p->mirror, i);
		int leaving = missing(p, p->mirror, p->wanted, i);

		detail += now;
		if (p->layer_valid &&
		    missing(p, p->wanted, mirror_at(p, 0, p->height), i) + COST_COPY < now)
			wanted_back |= BIT(i);
		if (leaving < least) {
			least = leaving;
			spare = i;
		}
	}
	if (detail < PAGE_DETAIL)
		return false;

	p->layer_valid = true;
	if (wanted_back)
		trade(p, wanted_back, spare);
	else
		copy(p, whole_screen(p), p->height, 0);
	return wanted_back;
}
