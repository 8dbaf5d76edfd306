// SPDX-License-Identifier: GPL-2.0
/*
 * A stored tile has the readings of the run that it was learned from. They must not outlast
 * the packet that brings them, so fills follow the tile in that packet. Only the first packet
 * of a slice is sure to end where we think, and only if it hides no frame.
 */
#include "../../link/frame.h"
#include "../colour.h"
#include "../images/images.h"
#include "pieces.h"

/* The steps of a gradient have less contrast. */
#define LEGIBLE		24
#define MOST_FILLS	4
/* A gap of fewer pixels is not worth a second fill. */
#define LEAST_GAP	250
/* The paper is the colour of most pixels this far around. */
#define SURROUND	2

/* Does any of the dirty pixels stand out from the paper? */
static bool shows_ink(const struct edip_canvas *c, struct edip_rect r, u16 paper)
{
	for (int y = r.y1; y < r.y2; y++)
		for (int x = r.x1; (x = next_bit(dirty_row(c, y), x, r.x2)) < r.x2; x++)
			if (edip_contrast(*shadow_at(c, x, y), paper) >= LEGIBLE)
				return true;
	return false;
}

static void cover(struct edip_canvas *c, struct edip_rect r, int most_fills)
{
	struct edip_rect half[2];
	u16 paper;

	r = edip_dirty_trim(c, r);
	if (rect_empty(r))
		return;
	paper = edip_dominant_colour(c, around(c, r, SURROUND, SURROUND));
	if (!shows_ink(c, r, paper))
		return;
	if (most_fills > 1 && rect_area(r) > LEAST_GAP && edip_cut(c, r, true, half) &&
	    rect_area(half[0]) + rect_area(half[1]) + LEAST_GAP <= rect_area(r)) {
		cover(c, half[0], most_fills / 2);
		cover(c, half[1], most_fills / 2);
	} else {
		edip_put_fill(c, r, paper);
	}
}

/* Was most of the ink that is missing now on the panel before, as a live reading is? */
static bool has_wiped(const struct edip_canvas *c, const struct edip_mark *before)
{
	struct edip_rect r = before->rect;
	int staying = 0;

	for (int y = r.y1; y < r.y2; y++) {
		const u16 *shown = before->shown + (long)(y - r.y1) * rect_w(r);

		for (int x = r.x1; (x = next_bit(dirty_row(c, y), x, r.x2)) < r.x2; x++) {
			u16 ink = *target_at(c, x, y);

			if (edip_contrast(ink, *shadow_at(c, x, y)) >= INK)
				staying += ink == shown[x - r.x1] ? 1 : -1;
		}
	}
	return staying > 0;
}

static bool is_one_packet(const struct edip_canvas *c)
{
	u8 frame[EDIP_MAX_FRAME];

	if (c->slice->once || c->batch.len > c->options.limits.header)
		return false;
	return !edip_hidden_frame(frame, edip_frame(frame, EDIP_DC1, c->slice->buf, c->batch.len));
}

/**
 * edip_emit_near_tile - draw a tile that is not quite the target
 * @c: the canvas
 * @tile: the tile
 * @mark: working space
 *
 * Return: false if it is to be offered to the next slice. If it does harm, it is left out.
 */
bool edip_emit_near_tile(struct edip_canvas *c, const struct edip_piece *tile,
			 struct edip_mark *mark)
{
	bool fits;

	edip_emit_mark(c, tile->rect, mark);
	if (!edip_emit_string(c, tile, 1))
		return false;
	edip_text_shows(c, tile->rect, edip_piece_pixels(c, tile, rect_h(on_panel(c, tile->rect))));
	cover(c, tile->rect, MOST_FILLS);

	fits = c->slice->count == mark->count + 1 || is_one_packet(c);
	if (!fits || has_wiped(c, mark))
		edip_emit_undo(c, mark);
	c->slice->no_echo |= c->slice->count > mark->count + 1;
	return fits || !mark->batch.len;
}
