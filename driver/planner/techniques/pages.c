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
#include "pages.h"

#define STRIPS		16
/* One quad in so many is looked at. It is prime to every width. */
#define SAMPLE		7
/* A change is a new page if it takes this many bytes or so to draw. */
#define PAGE_DETAIL	1500

static struct edip_rect strip_at(const struct edip_canvas *c, int i)
{
	return edip_rect(0, i * c->height / STRIPS, c->width, (i + 1) * c->height / STRIPS);
}

/* Counts the quads with detail in "picture" that "other" lacks. */
static int missing(const struct edip_canvas *c, const u16 *picture, const u16 *other, int strip)
{
	struct edip_rect r = strip_at(c, strip);
	int count = 0;

	for (long i = (long)r.y1 * c->width; i < (long)r.y2 * c->width; i += 4L * SAMPLE) {
		u64 pixels = quad(picture + i);

		count += pixels != quad(other + i) && pixels != quad_of(pixels);
	}
	return count * SAMPLE;
}

static void copy(struct edip_canvas *c, struct edip_rect r, int to_y, int from_y)
{
	struct edip_move move = { rect_move(r, 0, to_y - r.y1), { 0, (s16)(from_y - to_y) } };

	edip_put_copy(c, move);
}

static void trade(struct edip_canvas *c, unsigned long wanted_back, int spare)
{
	struct edip_rect temporary = strip_at(c, spare);
	int h = c->height;

	if (wanted_back & BIT(spare))
		copy(c, temporary, temporary.y1, temporary.y1 + h);
	for (int i = 0; i < STRIPS; i++) {
		struct edip_rect r = strip_at(c, i);

		if (i == spare)
			continue;
		if (wanted_back & BIT(i)) {
			copy(c, r, temporary.y1 + h, r.y1);
			copy(c, r, r.y1, r.y1 + h);
			copy(c, r, r.y1 + h, temporary.y1 + h);
		} else {
			copy(c, r, r.y1 + h, r.y1);
		}
	}
	copy(c, temporary, temporary.y1 + h, temporary.y1);
	c->slice->once = true;
}

/* Returns true if the new page has come from the layer. */
bool edip_swap_pages(struct edip_canvas *c)
{
	int detail = 0, least = COST_NEVER, spare = 0;
	unsigned long wanted_back = 0;

	if (c->slice->count || c->height % STRIPS)
		return false;
	/* The swap cannot be divided, and nothing else can use the module during it. */
	if ((u64)3 * c->width * c->height * c->options.found.speeds.pixel_ns[EDIP_WORK_COPY] >
	    4ULL * SLICE_NS)
		return false;
	for (int i = 0; i < STRIPS; i++) {
		int now = missing(c, c->target, c->shadow, i);
		int leaving = missing(c, c->shadow, c->target, i);

		detail += now;
		if (c->layer_valid &&
		    missing(c, c->target, shadow_at(c, 0, c->height), i) + COST_COPY < now)
			wanted_back |= BIT(i);
		if (leaving < least) {
			least = leaving;
			spare = i;
		}
	}
	if (detail < PAGE_DETAIL)
		return false;

	c->layer_valid = true;
	if (wanted_back)
		trade(c, wanted_back, spare);
	else
		copy(c, whole_screen(c), c->height, 0);
	return wanted_back;
}
