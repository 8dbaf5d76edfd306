/* SPDX-License-Identifier: GPL-2.0 */
/* The dictionary's characters at places in the picture. */
#ifndef EDIP_PIECES_H
#define EDIP_PIECES_H

#include "../canvas/canvas.h"
#include "dictionary.h"

/* The colours are for depth 1. */
struct edip_piece {
	struct edip_rect rect;
	u8 font, code;
	u16 ink, paper;
	bool blank;
};

static inline bool edip_font_is_mono(const struct edip_canvas *c, int font)
{
	return c->options.dictionary->fonts.font[font].depth == 1;
}

bool edip_piece_place(const struct edip_canvas *c, struct edip_piece *piece, int x, int y);
const u16 *edip_piece_pixels(struct edip_canvas *c, const struct edip_piece *piece, int rows);
bool edip_piece_matches(struct edip_canvas *c, struct edip_piece *piece);
int edip_string_cost(const struct edip_canvas *c, const struct edip_piece *pieces, int count);
int edip_emit_string(struct edip_canvas *c, const struct edip_piece *pieces, int count);

#endif
