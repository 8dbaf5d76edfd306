// SPDX-License-Identifier: GPL-2.0
/* Unpacks the dictionary's characters, compares them with the picture, and draws them. */
#include <linux/kernel.h>

#include "pieces.h"

/* Sets the rectangle of a piece whose top left corner is at x, y. May it be drawn? */
bool edip_piece_place(const struct edip_canvas *c, struct edip_piece *piece, int x, int y)
{
	const struct edip_font *font = &c->options.dictionary->fonts.font[piece->font];
	int width = edip_le16(font->base + edip_font_entry(font, piece->code));
	int height = font->height;

	if (c->rotation % 180)
		swap(width, height);
	piece->rect = edip_rect(x, y, x + width, y + height);
	return x >= c->clip.x1 && y >= c->clip.y1 && x + width <= c->clip.x2 &&
	       y + height <= c->clip.y2;
}

/* The index has read every usable character once, so this cannot fail. */
static void unpack_rows(struct edip_canvas *c, struct edip_unpacked *u, int rows)
{
	edip_spend(c, (rows - u->rows) * u->glyph.width);
	for (; u->rows < rows; u->rows++)
		edip_glyph_read_row(&u->glyph, u->pixels + (long)u->rows * u->glyph.width);
}

/* A character that has only one of the two gets that for both. */
static void find_ink_and_paper(struct edip_canvas *c, struct edip_unpacked *u, struct edip_rect r)
{
	struct edip_walk walk = edip_walk(c->rotation, rect_move(r, -r.x1, -r.y1), c->width);
	int all = rect_area(r), other;

	unpack_rows(c, u, u->glyph.height);
	other = run_end(u->pixels, 0, all) % all;
	u->first[u->pixels[0]] = (int)walk.start;
	u->first[!u->pixels[0]] = (int)(walk.start + other / walk.width * walk.down +
					other % walk.width * walk.right);
}

/* The entry is good until the next call. A full cache is emptied. */
static struct edip_unpacked *look_up(struct edip_canvas *c, const struct edip_piece *piece)
{
	struct edip_dictionary *d = c->options.dictionary;
	struct edip_unpacked *u =
		&d->unpacked[(piece->font * 229 + piece->code) % EDIP_CACHE_ENTRIES];
	const struct edip_font *font = &d->fonts.font[piece->font];
	u32 name = d->round << 16 | piece->font << 8 | piece->code;

	if (u->name == name)
		return u;
	if (d->cached + rect_area(piece->rect) > EDIP_CACHE_PIXELS) {
		/* Before the rounds repeat, no entry may be left of them. */
		if (!++d->round)
			memset(d->unpacked, 0, sizeof(d->unpacked));
		name = d->round << 16 | (u16)name;
		d->cached = 0;
	}
	*u = (struct edip_unpacked){ .name = name, .pixels = d->cache + d->cached };
	d->cached += rect_area(piece->rect);
	edip_glyph_open(&u->glyph, font, piece->code);
	if (font->depth == 1)
		find_ink_and_paper(c, u, piece->rect);
	return u;
}

/* Returns at least so many rows, as the panel has them. They are good until the next call. */
const u16 *edip_piece_pixels(struct edip_canvas *c, const struct edip_piece *piece, int rows)
{
	struct edip_unpacked *u = look_up(c, piece);

	if (u->rows < rows)
		unpack_rows(c, u, rows);
	return u->pixels;
}

/* A stored pixel times "scale", which is 1 for colours, differs from "base" as the target does. */
static bool row_matches(const u16 *stored, const u16 *target, long step, int width, u16 scale,
			u16 base)
{
	int x = 0;

	for (; step == 1 && x + 4 <= width; x += 4)
		if ((quad(stored + x) * scale ^ quad_of(base)) != quad(target + x))
			return false;
	for (; x < width; x++)
		if ((stored[x] * scale ^ base) != target[x * step])
			return false;
	return true;
}

/* Is it exactly the target there? At depth 1 this also finds its colours. */
bool edip_piece_matches(struct edip_canvas *c, struct edip_piece *piece)
{
	struct edip_walk walk = edip_walk(c->rotation, piece->rect, c->width);
	const u16 *target = target_at(c, piece->rect.x1, piece->rect.y1), *stored;
	struct edip_unpacked *u = look_up(c, piece);
	u16 scale = 1, base = 0;
	int y = 0;

	if (u->glyph.font->depth == 1) {
		piece->paper = target[u->first[0]];
		piece->ink = target[u->first[1]];
		scale = piece->ink ^ piece->paper;
		base = piece->paper;
		if (!scale && u->first[0] != u->first[1])
			return false;
	}
	target = c->target + walk.start;
	for (stored = u->pixels; y < walk.height; y++, stored += walk.width, target += walk.down) {
		if (y == u->rows)
			unpack_rows(c, u, y + 1);
		if (!row_matches(stored, target, walk.right, walk.width, scale, base))
			break;
	}
	edip_spend(c, (y + 1) * walk.width);
	return y == walk.height;
}

static int bytes_per_piece(const struct edip_canvas *c)
{
	return c->rotation % 180 ? 2 : 1;
}

int edip_string_cost(const struct edip_canvas *c, const struct edip_piece *pieces, int count)
{
	int cost = COST_STRING + 1 + (count - 1) * bytes_per_piece(c);

	if (c->state.font != pieces->font + 1)
		cost += COST_FONT;
	if (edip_font_is_mono(c, pieces->font))
		cost += COST_MONO_COLOURS / 2 + edip_colour_cost(c, pieces->ink) +
			edip_colour_cost(c, pieces->paper);
	return cost;
}

/**
 * edip_emit_string - draw pieces that follow each other from left to right
 * @c: the canvas
 * @pieces: of one font, and at depth 1 of the same colours
 * @count: up to &edip_findings.longest_string
 *
 * Return: how many of them the slice has had room and time for.
 */
int edip_emit_string(struct edip_canvas *c, const struct edip_piece *pieces, int count)
{
	int columns = edip_rows_in_time(c, EDIP_WORK_TEXT, rect_h(pieces->rect));
	struct edip_text text = {
		.font = pieces->font, .mono = edip_font_is_mono(c, pieces->font),
		.ink = pieces->ink, .paper = pieces->paper,
	};
	size_t start = c->batch.len;

	if (!has_room(c, 2 * COST_SMALL_OP + count * bytes_per_piece(c)))
		return 0;
	while (count > 1 && pieces[count - 1].rect.x2 - pieces->rect.x1 > columns)
		count--;
	text.rect = rect_join(pieces->rect, pieces[count - 1].rect);
	for (; text.count < count; text.count++)
		text.codes[text.count] = pieces[text.count].code;
	edip_put_text(c, &text);

	c->stats.strings++;
	c->stats.pieces += count;
	c->stats.bytes += c->batch.len - start;
	return count;
}
