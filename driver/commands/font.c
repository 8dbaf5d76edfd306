// SPDX-License-Identifier: GPL-2.0
/* Decodes the characters of a font, and hardcopies, row by row. */
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "font.h"

/* Returns whether the header and the table are in order. */
bool edip_font_open(struct edip_font *font, const u8 *base, size_t size)
{
	if (size < EDIP_G16_HEADER || memcmp(base + EDIP_G16_PREFIX, "G16", 3) != 0)
		return false;
	*font = (struct edip_font){
		.base = base, .size = size, .depth = base[EDIP_G16_AT_DEPTH], .keyed = base[11],
		.first = base[16], .last = base[17], .height = edip_le16(base + 20),
	};
	if (font->depth == 4 || font->depth == 8)
		font->colours = base[13] ?: 256;
	else if (font->depth != 1 && font->depth != 16)
		return false;
	return font->first <= font->last && edip_font_entry(font, font->last + 1) <= size;
}
EXPORT_SYMBOL_GPL(edip_font_open);

/* Returns whether the font has that character. */
bool edip_glyph_open(struct edip_glyph *glyph, const struct edip_font *font, int code)
{
	const u8 *entry;

	if (!font->base || code < font->first || code > font->last)
		return false;
	entry = font->base + edip_font_entry(font, code);
	*glyph = (struct edip_glyph){
		.font = font, .width = edip_le16(entry), .height = edip_le16(entry + 2),
		.at = edip_le24(entry + 4), .rle = entry[7] & EDIP_G16_RLE,
	};
	return glyph->width && glyph->height;
}
EXPORT_SYMBOL_GPL(edip_glyph_open);

/* Unpacks one byte into row[x] and on. Returns the next x, or -1 for a bad index. */
static int unpack_byte(const struct edip_glyph *glyph, u8 byte, u16 *row, int x)
{
	const struct edip_font *font = glyph->font;
	const u8 *palette = font->base + EDIP_G16_PALETTE;

	for (int shift = 8 - font->depth; shift >= 0 && x < glyph->width; shift -= font->depth) {
		unsigned int value = byte >> shift & ((1U << font->depth) - 1);

		if (font->colours && value >= font->colours)
			return -1;
		row[x++] = font->colours ? edip_le16(palette + 2L * value) : value;
	}
	return x;
}

/* Unpacks a run of units. Returns the next x, or -1. */
static int unpack_run(struct edip_glyph *glyph, int units, bool repeat, u16 *row, int x)
{
	const struct edip_font *font = glyph->font;
	u32 bytes = (repeat ? 1 : units) * (font->depth == 16 ? 2 : 1);
	const u8 *from;

	if (glyph->at > font->size || bytes > font->size - glyph->at)
		return -1;
	from = font->base + glyph->at;
	glyph->at += bytes;

	if (font->depth == 16 && !repeat) {
		memcpy(row + x, from, bytes);
		for (int i = 0; IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) && i < units; i++)
			row[x + i] = edip_le16(from + 2L * i);
		return x + units;
	}
	if (font->depth >= 8 && repeat) {
		if (font->colours && *from >= font->colours)
			return -1;
		if (font->colours)
			from = font->base + EDIP_G16_PALETTE + 2L * *from;
		memset16(row + x, edip_le16(from), units);
		return x + units;
	}
	for (int i = 0; i < units && x >= 0; i++)
		x = unpack_byte(glyph, from[repeat ? 0 : i], row, x);
	return x;
}

/**
 * edip_glyph_read_row - read the next row
 * @glyph: the character
 * @row: receives its pixels: RGB565, or at depth 1 a 1 for ink and a 0 for paper
 *
 * Return: false if the font is malformed.
 */
bool edip_glyph_read_row(struct edip_glyph *glyph, u16 *row)
{
	int per_unit = (int)edip_g16_pixels_per_unit(glyph->font->depth), x = 0;

	if (!glyph->rle)
		return unpack_run(glyph, (glyph->width + per_unit - 1) / per_unit, false, row, 0) >
		       0;

	while (x >= 0 && x < glyph->width) {
		u8 control;

		if (glyph->at >= glyph->font->size)
			return false;
		control = glyph->font->base[glyph->at++];
		if (x + (control & ~EDIP_G16_RLE) * per_unit >= glyph->width)
			return false;
		x = unpack_run(glyph, (control & ~EDIP_G16_RLE) + 1, control & EDIP_G16_RLE, row,
			       x);
	}
	return x >= 0;
}
EXPORT_SYMBOL_GPL(edip_glyph_read_row);

/**
 * edip_g16_decode - read a hardcopy
 * @image: its bytes, from the ESC on
 * @len: their number
 * @area: what it is of
 * @pixels: receives that many, in RGB565
 *
 * Return: whether it is a whole G16 picture of that size.
 */
bool edip_g16_decode(const u8 *image, size_t len, struct edip_rect area, u16 *pixels)
{
	struct edip_glyph glyph;
	struct edip_font font;

	if (!edip_font_open(&font, image, len) || !edip_glyph_open(&glyph, &font, font.first))
		return false;
	if (glyph.width != rect_w(area) || glyph.height != rect_h(area))
		return false;
	for (long y = 0; y < glyph.height; y++)
		if (!edip_glyph_read_row(&glyph, pixels + y * glyph.width))
			return false;
	/* After a reset the module draws set bits black and the others white. */
	for (int i = 0; font.depth == 1 && i < rect_area(area); i++)
		pixels[i] = pixels[i] ? 0 : 0xffff;
	return true;
}
EXPORT_SYMBOL_GPL(edip_g16_decode);
