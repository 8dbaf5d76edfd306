// SPDX-License-Identifier: GPL-2.0
/* Compares the dictionary's characters with the picture, and draws them as strings. */
#include "planner.h"

/* Sets the rectangle of a piece whose top left corner is at x, y. Is it on the screen? */
bool edip_piece_place(const struct edip_planner *p, struct edip_piece *piece, int x, int y)
{
	struct edip_glyph glyph;

	if (!edip_glyph_open(&glyph, &p->options.dictionary->fonts.font[piece->font], piece->code))
		return false;
	if (p->rotation % 180)
		swap(glyph.width, glyph.height);
	piece->rect = edip_rect(x, y, x + glyph.width, y + glyph.height);
	return x >= 0 && y >= 0 && piece->rect.x2 <= p->width && piece->rect.y2 <= p->height;
}

static struct edip_glyph open_piece(const struct edip_planner *p, const struct edip_piece *piece)
{
	struct edip_glyph glyph = { 0 };

	edip_glyph_open(&glyph, &p->options.dictionary->fonts.font[piece->font], piece->code);
	return glyph;
}

/* Is it exactly what is wanted there? At depth 1 this also finds its colours. */
bool edip_piece_matches(struct edip_planner *p, struct edip_piece *piece)
{
	struct edip_walk walk = edip_walk(p->rotation, piece->rect, p->width);
	struct edip_glyph glyph = open_piece(p, piece);
	bool mono = glyph.font->depth == 1;
	int colour[2] = { -1, -1 };

	for (int y = 0; y < walk.height; y++) {
		const u16 *wanted = p->wanted + walk.start + y * walk.down;

		if (!edip_glyph_read_row(&glyph, p->row))
			return false;
		for (int x = 0; x < walk.width; x++, wanted += walk.right) {
			if (mono && colour[p->row[x]] < 0)
				colour[p->row[x]] = *wanted;
			if (*wanted != (mono ? colour[p->row[x]] : p->row[x]))
				return false;
		}
	}
	if (mono && colour[0] == colour[1])
		return false;
	piece->paper = colour[0] < 0 ? colour[1] : colour[0];
	piece->ink = colour[1] < 0 ? colour[0] : colour[1];
	return true;
}

static void paint_mirror(struct edip_planner *p, const struct edip_piece *piece)
{
	struct edip_walk walk = edip_walk(p->rotation, piece->rect, p->width);
	struct edip_glyph glyph = open_piece(p, piece);
	bool mono = glyph.font->depth == 1;

	for (int y = 0; y < walk.height && edip_glyph_read_row(&glyph, p->row); y++) {
		u16 *shown = p->mirror + walk.start + y * walk.down;

		for (int x = 0; x < walk.width; x++) {
			if (mono)
				p->row[x] = p->row[x] ? piece->ink : piece->paper;
			shown[x * walk.right] = p->row[x];
		}
	}
}

static bool is_mono(const struct edip_planner *p, const struct edip_piece *piece)
{
	return p->options.dictionary->fonts.font[piece->font].depth == 1;
}

/* Neighbours in the picture are above each other on a panel that stands on its side. */
static int bytes_per_piece(const struct edip_planner *p)
{
	return p->rotation % 180 ? 2 : 1;
}

int edip_string_cost(const struct edip_planner *p, const struct edip_piece *pieces, int count)
{
	int cost = COST_STRING + 1 + (count - 1) * bytes_per_piece(p);

	if (p->pen.font != pieces->font + 1)
		cost += COST_FONT;
	if (is_mono(p, pieces))
		cost += COST_MONO_COLOURS / 2 + edip_colour_cost(p, pieces->ink) +
			edip_colour_cost(p, pieces->paper);
	return cost;
}

static void choose_font(struct edip_planner *p, const struct edip_piece *piece)
{
	/* A program may have left any of the settings. */
	if (!p->pen.font)
		edip_batch_text_defaults(&p->batch);
	if (p->pen.font != piece->font + 1)
		edip_batch_add(&p->batch, EDIP_OP_FONT, piece->font);
	p->pen.font = piece->font + 1;

	if (is_mono(p, piece)) {
		u8 ink = edip_colour_number(p, piece->ink);
		u8 paper = edip_colour_number(p, piece->paper);

		if (p->pen.text != (ink << 8 | paper))
			edip_batch_add(&p->batch, EDIP_OP_TEXT_COLOURS, ink, paper);
		p->pen.text = ink << 8 | paper;
	}
}

/**
 * edip_emit_string - draw pieces that follow each other from left to right
 * @p: the planner
 * @pieces: of one font, and at depth 1 of the same colours
 * @count: up to MAX_STRING
 *
 * Return: how many of them the slice has had room and time for.
 */
int edip_emit_string(struct edip_planner *p, const struct edip_piece *pieces, int count)
{
	int columns = edip_rows_in_time(p, EDIP_WORK_TEXT, rect_h(pieces->rect));
	size_t start = p->batch.len;
	struct edip_rect r, place;

	if (!has_room(p, 2 * COST_SMALL_OP + count * bytes_per_piece(p)))
		return 0;
	while (count > 1 && pieces[count - 1].rect.x2 - pieces->rect.x1 > columns)
		count--;
	r = rect_join(pieces->rect, pieces[count - 1].rect);
	place = on_panel(p, r);

	choose_font(p, pieces);
	edip_batch_add(&p->batch, EDIP_OP_TEXT, place.x1, place.y1);
	for (int i = 0; i < count; i++) {
		const struct edip_piece *piece = &pieces[p->rotation >= 180 ? count - 1 - i : i];

		if (i && p->rotation % 180)
			edip_batch_put(&p->batch, "|", 1);
		edip_batch_put(&p->batch, &piece->code, 1);
		paint_mirror(p, piece);
	}
	edip_batch_put(&p->batch, "", 1);
	p->slice->uses |= EDIP_CAN_DICTIONARY;
	edip_emit_done(p, r, EDIP_WORK_TEXT);

	p->stats.strings++;
	p->stats.pieces += count;
	p->stats.bytes += p->batch.len - start;
	return count;
}
