// SPDX-License-Identifier: GPL-2.0
/* A single G16 picture, as ESC UL sends it and a hardcopy returns it. */
#include "../../../driver/commands/font.h"
#include "../../../driver/commands/g16-write.h"
#include "images.h"

#define AT_KEY		12
/* As zeros, more than the largest picture takes */
#define PADDING		((size_t)3 * EDIP_G16_MAX_SIDE * EDIP_G16_MAX_SIDE)

bool is_g16(struct bytes bytes)
{
	return has_at(bytes, EDIP_G16_PREFIX, "G16");
}

/* The decoder has read up to that byte of a padded copy. */
static void check_decoding(bool decoded, size_t at, struct bytes bytes, const char *name)
{
	if (at > bytes.len)
		refuse("%s: the G16 data is cut short at byte %zu", name, bytes.len);
	if (!decoded)
		refuse("%s: the G16 data is malformed at byte %zu", name, at);
}

static struct edip_glyph open_picture(struct edip_font *font, u8 *copy, struct bytes bytes,
				      const char *name, int picture)
{
	bool valid = edip_font_open(font, copy, bytes.len + PADDING) && copy[AT_KEY - 1] <= 1;
	struct edip_glyph glyph = { 0 };
	size_t table_end;

	check_decoding(valid, EDIP_G16_PALETTE, bytes, name);
	if (picture > font->last - font->first)
		refuse("%s: has pictures 0 to %d only", name, font->last - font->first);
	table_end = edip_font_entry(font, font->last + 1);
	valid = edip_glyph_open(&glyph, font, font->first + picture) && glyph.at >= table_end;
	check_decoding(valid, table_end, bytes, name);
	if (max(glyph.width, glyph.height) > EDIP_G16_MAX_SIDE)
		refuse("%s: larger than the limit of %dx%d pixels", name, EDIP_G16_MAX_SIDE,
		       EDIP_G16_MAX_SIDE);

	/* Two entries may have one colour, so the decoder is made to give their numbers. */
	for (size_t i = 0; i < font->colours; i++) {
		copy[EDIP_G16_PALETTE + 2 * i] = i;
		copy[EDIP_G16_PALETTE + 2 * i + 1] = 0;
	}
	return glyph;
}

static u32 colour_of(const struct edip_font *font, const u8 *file, u16 symbol)
{
	int key = font->colours ? file[AT_KEY] : (int)word_at(file + AT_KEY);
	u16 rgb565 = font->colours ? word_at(file + EDIP_G16_PALETTE + 2L * symbol) : symbol;

	/* After a reset the module draws set bits black and the others white. */
	if (font->depth == 1)
		return OPAQUE | edip_widen(symbol ? 0 : 0xffff);
	return edip_widen(rgb565) | (font->keyed && symbol == key ? 0 : OPAQUE);
}

struct image image_from_g16(struct bytes bytes, const char *name, int picture)
{
	u8 *copy = memcpy(allocate(bytes.len + PADDING), bytes.data, bytes.len);
	struct edip_font font;
	struct edip_glyph glyph = open_picture(&font, copy, bytes, name, picture);
	struct image image = image_new(glyph.width, glyph.height, 0);
	u16 row[EDIP_G16_MAX_SIDE];
	u32 *pixel = image.pixels;

	for (int y = 0; y < image.height; y++) {
		bool decoded = edip_glyph_read_row(&glyph, row);

		check_decoding(decoded, glyph.at, bytes, name);
		for (int x = 0; x < image.width; x++)
			*pixel++ = colour_of(&font, bytes.data, row[x]);
	}
	release(copy);
	return image;
}

static void encode(struct edip_batch *out, const struct image *image,
		   const struct symbols *symbols, bool rle)
{
	struct edip_g16_image g16 = {
		.rect = edip_rect(0, 0, image->width, image->height), .depth = symbols->depth,
		.rle = rle, .key = symbols->key, .colours = symbols->colours,
		.palette = symbols->palette,
	};
	u16 row[EDIP_G16_MAX_SIDE + EDIP_G16_ROW_SLACK];
	const u32 *pixel = image->pixels;

	out->len = 0;
	edip_g16_put_header(out, &g16, EDIP_G16_USUAL_NUMBERING);
	for (int y = 0; y < image->height; y++) {
		for (int x = 0; x < image->width; x++, pixel++)
			row[x] = is_clear(*pixel) ? g16.key :
						    symbols->of_colour[edip_narrow(*pixel)];
		edip_g16_put_row(out, &g16, row);
	}
}

struct bytes image_to_g16(const struct image *image)
{
	struct edip_dialect dialect = { &edip_models[EDIP_TFT70] };
	struct edip_batch out = { &dialect, .size = 3 * pixel_count(image) + 1024 };
	struct symbols *symbols;
	size_t raw_len;

	if (max(image->width, image->height) > EDIP_G16_MAX_SIDE)
		refuse("%dx%d pixels are over G16's limit of %dx%d; try 'convert --fit'",
		       image->width, image->height, EDIP_G16_MAX_SIDE, EDIP_G16_MAX_SIDE);
	symbols = choose_symbols(image, 1);
	out.buf = allocate(out.size);
	encode(&out, image, symbols, false);
	raw_len = out.len;
	encode(&out, image, symbols, true);
	if (out.len > raw_len)
		encode(&out, image, symbols, false);
	release(symbols);
	return (struct bytes){ out.buf, out.len };
}
