// SPDX-License-Identifier: GPL-2.0
/*
 * A draft is readable if, blurred over 3x3 pixels, it differs from the target by no more than
 * 64 in any channel. Where a thin stroke has fallen between two colours, one pixel repairs that.
 */
#include "../colour.h"
#include "draft.h"

/* The limit for the sum over a window, in steps of green, with a margin for rounding */
#define READABLE	138
#define CHANNELS	0x0000000100010001ULL
#define SIGNS		(0x8000 * CHANNELS)
/* Another colour is better than more repairs than one for so many edges. */
#define EDGES_A_REPAIR	8

/* Each channel gets 16 bits, so that errors can be added up all at once. */
static u64 edip_spread(u16 colour)
{
	return (colour * 0x400002ULL & 0x3e0000003e) | (u64)(colour & 0x7e0) << 11;
}

static bool edip_is_readable(u64 sum)
{
	u64 limit = SIGNS + READABLE * CHANNELS;

	return ((limit + sum) & (limit - sum) & SIGNS) == SIGNS;
}

/* The error of a window. Beyond the screen, its outermost pixels are repeated. */
static u64 edip_window_error(const struct edip_canvas *c, struct edip_draft *draft, int x, int y)
{
	int columns[] = { max(x - 1, 0), x, min(x + 1, c->width - 1) };
	u64 sum = 0;

	for (int v = y - 1; v <= y + 1; v++) {
		int row = clamp(v, 0, c->height - 1);
		const u16 *shown = draft_at(draft, 0, row), *target = target_at(c, 0, row);

		for (int i = 0; i < 3; i++)
			sum += edip_spread(shown[columns[i]]) - edip_spread(target[columns[i]]);
	}
	return sum;
}

/* Are all the windows around a pixel readable, up to the one at x, y in the order of the rows? */
static bool edip_is_readable_so_far(const struct edip_canvas *c, struct edip_draft *draft,
				    struct edip_rect pixel, int x, int y)
{
	struct edip_rect r = around(c, pixel, 1, 1);

	for (int v = r.y1; v < r.y2 && v <= y; v++)
		for (int u = r.x1; u < r.x2 && (v < y || u <= x); u++)
			if (!edip_is_readable(edip_window_error(c, draft, u, v)))
				return false;
	return true;
}

/* Gives one pixel of a window another colour, where that is enough and does least harm. */
static bool edip_repair_window(struct edip_canvas *c, struct edip_draft *draft, int x, int y,
			       u64 sum)
{
	struct edip_rect r = rect_clip(draft->rect, edip_rect(x - 1, y - 1, x + 2, y + 2));
	u16 *best = NULL, best_colour = 0;
	int least = INT_MAX, most_missed = 0;

	edip_spend(c, 20 * draft->colours);
	for (int n = rect_area(r); n--;) {
		int u = r.x1 + n % rect_w(r), v = r.y1 + n / rect_w(r);
		u16 *pixel = draft_at(draft, u, v), before = *pixel, target = *target_at(c, u, v);
		int choices = draft->colours + draft_may_keep(draft, map_bit(c, c->stale, u, v));
		struct edip_rect place = edip_rect(u, v, u + 1, v + 1);
		int error = edip_contrast(before, target);
		/* A glyph's colour is that of its pixels furthest from the background. */
		int missed = error + min(error, edip_contrast(target, draft->background));

		if (missed > most_missed) {
			most_missed = missed;
			draft->missed = target;
		}
		for (int i = 0; i < choices && error; i++) {
			u16 colour = i < draft->colours ? draft->palette[i] : *shadow_at(c, u, v);
			int harm = edip_contrast(colour, target) - error;

			if (harm >= least ||
			    !edip_is_readable(sum + edip_spread(colour) - edip_spread(before)))
				continue;
			*pixel = colour;
			if (edip_is_readable_so_far(c, draft, place, x, y)) {
				least = harm;
				best = pixel;
				best_colour = colour;
			}
			*pixel = before;
		}
	}
	if (best)
		*best = best_colour;
	return best;
}

/* Works out the errors of a row, with one more at each end. */
static void edip_row_errors(const struct edip_canvas *c, struct edip_draft *draft, int y,
			    u64 *errors)
{
	int row = clamp(y, 0, c->height - 1), width = rect_w(draft->outer);
	const u16 *shown = draft_at(draft, draft->outer.x1, row);
	const u16 *target = target_at(c, draft->outer.x1, row);

	memset(errors, 0, (width + 2) * sizeof(*errors));
	for (int x = 0; (x += same_pixels(shown + x, target + x, width - x)) < width;)
		for (; x < width && shown[x] != target[x]; x++)
			errors[x + 1] = edip_spread(shown[x]) - edip_spread(target[x]);
	errors[0] = errors[1];
	errors[width + 1] = errors[width];
}

/* Returns false, with @draft->missed set, if the draft needs another colour. */
bool edip_make_readable(struct edip_canvas *c, struct edip_draft *draft)
{
	struct edip_rect r = around(c, draft->rect, 1, 1);
	int repairs = edip_map_count(c, c->edges.bits, draft->rect) / EDGES_A_REPAIR + 2;
	u64 *above = draft->errors[0], *here = draft->errors[1], *below = draft->errors[2];
	int first = r.x1 - draft->outer.x1 + 1, end = first + rect_w(r);

	edip_spend(c, rect_area(r));
	edip_row_errors(c, draft, r.y1 - 1, here);
	edip_row_errors(c, draft, r.y1, below);
	for (int y = r.y1; y < r.y2; y++) {
		u64 left, middle;

		swap(above, here);
		swap(here, below);
		edip_row_errors(c, draft, y + 1, below);
		left = above[first - 1] + here[first - 1] + below[first - 1];
		middle = above[first] + here[first] + below[first];
		for (int i = first; i < end; i++) {
			u64 right = above[i + 1] + here[i + 1] + below[i + 1];

			if (!edip_is_readable(left + middle + right)) {
				if (!edip_repair_window(c, draft, r.x1 + i - first, y,
							left + middle + right) || !repairs--)
					return false;
				edip_row_errors(c, draft, y - 1, above);
				edip_row_errors(c, draft, y, here);
				edip_row_errors(c, draft, y + 1, below);
				middle = above[i] + here[i] + below[i];
				right = above[i + 1] + here[i + 1] + below[i + 1];
			}
			left = middle;
			middle = right;
		}
	}
	return true;
}
