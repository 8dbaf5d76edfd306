/* SPDX-License-Identifier: GPL-2.0 */
/* A font is a G16 file whose picture numbers are character codes. Nothing here trusts one. */
#ifndef EDIP_FONT_H
#define EDIP_FONT_H

#include "g16.h"
#include "rect.h"

/**
 * struct edip_font - a font in memory
 * @base: its first byte
 * @size: the bytes that it may reach
 * @depth: bits per pixel
 * @first: the first code
 * @last: the last code
 * @keyed: it has a transparent colour
 * @colours: length of its palette
 * @height: of its tallest character
 */
struct edip_font {
	const u8 *base;
	u32 size;
	u8 depth, first, last;
	bool keyed;
	u16 colours, height;
};

/**
 * struct edip_glyph - a character being read
 * @font: its font
 * @width: in pixels
 * @height: in pixels
 * @rle: its rows are compressed
 * @at: offset of the next row in the font
 */
struct edip_glyph {
	const struct edip_font *font;
	int width, height;
	bool rle;
	u32 at;
};

/* The offset of a character's entry in the table, which begins with its width */
static inline u32 edip_font_entry(const struct edip_font *font, int code)
{
	return EDIP_G16_PALETTE + 2 * font->colours + (code - font->first) * EDIP_G16_ENTRY;
}

#define EDIP_FONTS		256
/* The vendor ships a font this high. Nothing shows that a larger character works. */
#define EDIP_PIECE_SIDE		240

/**
 * struct edip_fonts - the fonts in a module's flash
 * @font: by number; those that cannot be used have no base
 * @usable: a bit for each character that can be drawn exactly
 */
struct edip_fonts {
	struct edip_font font[EDIP_FONTS];
	u8 usable[EDIP_FONTS][256 / 8];
};

static inline bool edip_fonts_usable(const struct edip_fonts *fonts, int font, int code)
{
	return fonts->usable[font][code / 8] >> code % 8 & 1;
}

bool edip_font_open(struct edip_font *font, const u8 *base, size_t size);
bool edip_glyph_open(struct edip_glyph *glyph, const struct edip_font *font, int code);
bool edip_glyph_read_row(struct edip_glyph *glyph, u16 *row);
bool edip_g16_decode(const u8 *image, size_t len, struct edip_rect area, u16 *pixels);

/*
 * May a string hold this code as it is? NUL, CR and LF end it, '|' breaks the line,
 * and '\' escapes. ESC and '#' would start a command if a fault cut the string in
 * two. The vendor's monochrome modules give '@' and '~' a meaning too.
 */
static inline bool edip_code_is_plain(int code)
{
	switch (code) {
	case 0:
	case '\n':
	case '\r':
	case 0x1b:
	case '#':
	case '@':
	case '\\':
	case '|':
	case '~':
		return false;
	default:
		return true;
	}
}

#endif
