// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the draft of a line. It starts from the colour that stands out most and those of the
 * flat areas, gives each pixel the nearest, and adds colours until the result is readable.
 */
#include "../colour.h"
#include "draft.h"

/* What the panel shows is left, unless a colour is nearer by this contrast. */
#define KEEP		24
/* A flat area gets a colour of its own if the nearest is further than this. */
#define FLAT_DISTANCE	64
/* If more than this part of its pixels is stale, a draft of two colours covers them all. */
#define OPAQUE_PART	10
/* So many colours are added singly. Beyond that it is a small picture, and gets many at once. */
#define SINGLE_COLOURS	2
/* At the last distance, a picture is readable without any blurring. */
static const int edip_distances[] = { 120, 88, 56 };

/* Of the stale colours in r, the one that stands out most. The edges must be known. */
u16 edip_foreground(const struct edip_canvas *c, struct edip_rect r, u16 background)
{
	u16 foreground = background;
	int most = 0;

	for (int x = r.x1; x < r.x2; x += STRIP) {
		for (int y = r.y1; y < r.y2; y++) {
			u64 stale = bits_at(c->stale + y * c->pitch, x) & strip_mask(x, r.x2);

			for (stale &= corners_at(c, x, y) | ~(stale << 1); stale;) {
				u16 colour = *target_at(c, x + (int)take_bit(&stale), y);
				int contrast = edip_contrast(colour, background);

				if (contrast > most) {
					most = contrast;
					foreground = colour;
				}
			}
		}
	}
	return foreground;
}

/* Adds each stale colour that is further from all the others. Returns false if it has no room. */
static bool edip_add_colours(struct edip_canvas *c, struct edip_draft *draft, int distance,
			     bool flat_only)
{
	struct edip_rect r = draft->rect;

	edip_spend(c, rect_area(r) / 2);
	for (int x = r.x1; x < r.x2; x += STRIP) {
		for (long y = r.y1, row = y * c->pitch; y < r.y2; y++, row += c->pitch) {
			u64 stale = bits_at(c->stale + row, x) & strip_mask(x, r.x2);
			u64 edges = bits_at(c->edges.bits + row, x);

			if (flat_only)
				stale &= ~(edges | edges >> 1 | bits_at(c->tops + row, x));
			for (stale &= edges | ~(stale << 1); stale;) {
				u16 colour = *target_at(c, x + (int)take_bit(&stale), (int)y);
				int i = 0;

				while (i < draft->colours &&
				       edip_distance(colour, draft->palette[i]) > distance)
					i++;
				if (i == DRAFT_COLOURS)
					return false;
				if (i == draft->colours)
					draft->palette[draft->colours++] = colour;
			}
		}
	}
	return true;
}

static u16 edip_nearest(const struct edip_draft *draft, u16 target, u16 shown, bool may_keep)
{
	int least = may_keep ? edip_contrast(shown, target) - KEEP : INT_MAX;

	for (int i = 0; i < draft->colours && least > 0; i++) {
		int contrast = edip_contrast(draft->palette[i], target);

		if (contrast < least) {
			least = contrast;
			shown = draft->palette[i];
		}
	}
	return shown;
}

/* The border's stale pixels are taken to become exact. */
static void edip_assign_colours(struct edip_canvas *c, struct edip_draft *draft)
{
	struct edip_rect r = draft->rect, outer = draft->outer;

	edip_spend(c, rect_area(r) * draft->colours / 2);
	edip_copy_rows(draft->pixels, rect_w(outer), shadow_at(c, outer.x1, outer.y1), c->width,
		       outer);
	for (int y = outer.y1; y < outer.y2; y++) {
		const u16 *target = target_at(c, 0, y), *shown = shadow_at(c, 0, y);
		u16 *row = draft_at(draft, outer.x1, y) - outer.x1;

		for (int left = outer.x1; left < outer.x2; left += STRIP) {
			u64 all = strip_mask(left, outer.x2), inside = 0, todo, repeats;
			u64 stale = bits_at(c->stale + y * c->pitch, left) & all;

			if (y >= r.y1 && y < r.y2 && left < r.x2)
				inside = strip_mask(left, r.x2) & ~0ULL << max(r.x1 - left, 0);
			for (u64 border = stale & ~inside; border;) {
				int x = left + (int)take_bit(&border);

				row[x] = target[x];
			}
			todo = inside;
			if (draft->mode != DRAFT_OPAQUE)
				todo &= bits_at(dirty_row(c, y), left);
			repeats = todo << 1 & ~bits_at(c->edges.bits + y * c->pitch, left);
			while (todo) {
				unsigned int bit = take_bit(&todo);
				bool may_keep = draft_may_keep(draft, stale >> bit & 1);
				int x = left + (int)bit;

				if (repeats >> bit & 1 && shown[x] == shown[x - 1])
					row[x] = row[x - 1];
				else
					row[x] = edip_nearest(draft, target[x], shown[x], may_keep);
			}
		}
	}
}

/* Does a stale pixel have the background's colour, as when old text is to go? */
static bool edip_must_erase(struct edip_canvas *c, struct edip_rect r, u16 background)
{
	for (int x = r.x1; x < r.x2; x += STRIP) {
		for (int y = r.y1; y < r.y2; y++) {
			u64 stale = bits_at(c->stale + y * c->pitch, x) & strip_mask(x, r.x2);

			for (stale &= ~bits_at(c->edges.bits + y * c->pitch, x); stale;)
				if (edip_contrast(*target_at(c, x + (int)take_bit(&stale), y),
						  background) <= KEEP)
					return true;
		}
	}
	return false;
}

/* The pale area under a curve must not spread over the white above it. */
static bool edip_has_one_background(const struct edip_canvas *c, const struct edip_draft *draft)
{
	struct edip_rect r = draft->outer;

	for (int corner = 0; corner < 4; corner++) {
		int x = corner & 1 ? r.x1 : r.x2 - 1, y = corner & 2 ? r.y1 : r.y2 - 1;

		if (!is_dirty(c, x, y) &&
		    edip_visibly_differ(*target_at(c, x, y), draft->background))
			return false;
	}
	return true;
}

static void edip_choose_first_colours(struct edip_canvas *c, struct edip_draft *draft)
{
	struct edip_rect r = draft->rect;
	u16 foreground = edip_foreground(c, r, draft->background);

	draft->colours = 0;
	draft->mode = edip_must_erase(c, r, draft->background) ? DRAFT_ERASE : DRAFT_OVERLAY;
	if (draft->mode == DRAFT_ERASE)
		draft->palette[draft->colours++] = draft->background;
	if (edip_contrast(foreground, draft->background) > KEEP)
		draft->palette[draft->colours++] = foreground;
	edip_add_colours(c, draft, FLAT_DISTANCE, true);
	/* Two colours with nothing left between them take one bit a pixel. */
	if (draft->mode == DRAFT_ERASE && draft->colours == 2 &&
	    OPAQUE_PART * edip_map_count(c, c->stale, r) > rect_area(r) &&
	    edip_has_one_background(c, draft))
		draft->mode = DRAFT_OPAQUE;
}

/**
 * edip_quantise - make a readable draft
 * @c: the canvas
 * @draft: the result
 * @r: the area of a line, of at most LINE_PIXELS
 *
 * Return: false if it would take too many colours.
 */
bool edip_quantise(struct edip_canvas *c, struct edip_draft *draft, struct edip_rect r)
{
	draft->rect = r;
	draft->outer = around(c, r, DRAFT_BORDER, DRAFT_BORDER);
	draft->background = edip_dominant_colour(c, draft->outer);
	edip_map_edges(c, r);
	edip_choose_first_colours(c, draft);

	for (int step = -SINGLE_COLOURS;;) {
		edip_assign_colours(c, draft);
		if (edip_make_readable(c, draft))
			return true;
		if (draft->mode == DRAFT_OPAQUE) {
			draft->mode = DRAFT_ERASE;
			continue;
		}
		if (step == (int)ARRAY_SIZE(edip_distances) || draft->colours == DRAFT_COLOURS)
			break;
		if (step < 0)
			draft->palette[draft->colours++] = draft->missed;
		else if (!edip_add_colours(c, draft, edip_distances[step], false))
			break;
		step++;
	}
	draft->rect = edip_rect(0, 0, 0, 0);
	return false;
}
