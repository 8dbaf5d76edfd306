// SPDX-License-Identifier: GPL-2.0
/*
 * G16 objects of several pictures: fonts, buttons and animations. The writer makes
 * the choices that the vendor's compiler made for the fonts in its files.
 */
#include "../../../driver/commands/font.h"
#include "images.h"

#define COLOURS		65536
#define MAX_PIXELS	(32 << 20)
#define MAX_OFFSET	0xffffff
enum { SAME_WIDTH = 1, SAME_HEIGHT = 2 };

static void use_true_colour(struct symbols *s, int key)
{
	s->depth = 16;
	s->key = key;
	for (int colour = 0; colour < COLOURS; colour++)
		s->of_colour[colour] = colour;
}

/* The key is the colour that stands for transparent. */
struct symbols *true_colour_symbols(int key)
{
	struct symbols *s = allocate(sizeof(*s));

	use_true_colour(s, key);
	return s;
}

/* Chooses the least depth above 1 that holds all the colours. */
struct symbols *choose_symbols(const struct image *images, int count)
{
	struct symbols *s = allocate(sizeof(*s));
	unsigned int used = 0;
	bool clear = false;
	int spare = -1;

	for (const struct image *image = images; image < images + count; image++) {
		for (size_t i = 0; i < pixel_count(image); i++) {
			clear |= is_clear(image->pixels[i]);
			s->of_colour[edip_narrow(image->pixels[i])] |= !is_clear(image->pixels[i]);
		}
	}
	for (int colour = 0; colour < COLOURS; colour++) {
		if (!s->of_colour[colour]) {
			spare = colour;
			continue;
		}
		s->of_colour[colour] = used;
		s->palette[used++ % 256] = colour;
	}

	if (used + clear <= 256) {
		s->colours = used + clear;
		s->depth = s->colours <= 16 ? 4 : 8;
		s->key = clear ? (int)used : -1;
		return s;
	}
	use_true_colour(s, clear ? spare : -1);
	return s;
}

static unsigned int symbol_of(const struct symbols *s, u32 pixel)
{
	if (s->depth == 1)
		return pixel == INK;
	return is_clear(pixel) ? s->key : s->of_colour[edip_narrow(pixel)];
}

/* A unit is a byte, padded with zeros, or a pixel of 16 bits. Returns their number. */
static int pack_row(const struct symbols *s, const u32 *pixels, int width, u16 *units)
{
	int per_unit = (int)edip_g16_pixels_per_unit(s->depth), count = 0;

	for (int x = 0; x < width; count++) {
		unsigned int unit = 0;

		for (int i = 0; i < per_unit; i++, x++)
			unit = unit << s->depth | (x < width ? symbol_of(s, pixels[x]) : 0);
		units[count] = unit;
	}
	return count;
}

static void put_units(struct bytes *out, const u16 *units, int count, int size)
{
	for (int i = 0; i < count; i++)
		append_number(out, units[i], size);
}

/* Two equal units make a run. */
static void put_runs(struct bytes *out, const u16 *units, int count, int size)
{
	for (int at = 0, end; at < count; at = end) {
		int limit = min(count, at + EDIP_G16_MAX_RUN);
		bool repeats = at + 1 < count && units[at + 1] == units[at];

		for (end = at + 1; end < limit; end++) {
			bool run_starts = end + 1 < count && units[end + 1] == units[end];

			if (repeats ? units[end] != units[at] : run_starts)
				break;
		}
		append_number(out, (repeats ? EDIP_G16_RLE : 0) | (end - at - 1), 1);
		put_units(out, units + at, repeats ? 1 : end - at, size);
	}
}

/* Returns whether it has used RLE, which has to save a tenth. */
bool put_pixels(struct bytes *out, const struct symbols *s, const struct image *image,
		enum rle_choice choice)
{
	struct bytes raw = { 0 }, runs = { 0 };
	int size = s->depth == 16 ? 2 : 1;
	u16 units[EDIP_G16_MAX_SIDE];
	bool rle;

	for (int y = 0; y < image->height; y++) {
		int count = pack_row(s, pixel_at(image, 0, y), image->width, units);

		put_units(&raw, units, count, size);
		put_runs(&runs, units, count, size);
	}
	rle = choice == RLE_IF_SMALLER ? 10 * runs.len < 9 * raw.len : choice == RLE_ALWAYS;
	append(out, rle ? runs.data : raw.data, rle ? runs.len : raw.len);
	release(raw.data);
	release(runs.data);
	return rle;
}

static void put_header(struct bytes *out, const struct album *album, const struct symbols *s)
{
	int width = 0, height = 0, kind = SAME_WIDTH | SAME_HEIGHT;

	for (int number = album->first; number <= album->last; number++) {
		const struct image *image = &album->picture[number];

		if (width && image->width && image->width != width)
			kind &= ~SAME_WIDTH;
		if (height && image->width && image->height != height)
			kind &= ~SAME_HEIGHT;
		width = max(width, image->width);
		height = max(height, image->height);
	}
	if (!width || max(width, height) > EDIP_G16_MAX_SIDE)
		refuse("a stored picture has 1 to %d pixels a side, not %dx%d", EDIP_G16_MAX_SIDE,
		       width, height);

	append(out, "\033UL\0\0\0\0G16", EDIP_G16_PREFIX + 3);
	append_number(out, s->depth, 1);
	append_number(out, s->key >= 0, 1);
	append_number(out, max(s->key, 0) | s->colours << 8, 2);
	append(out, (u8[]){ 0, kind, album->first, album->last }, 4);
	append_number(out, width, 2);
	append_number(out, height, 2);
	put_units(out, s->palette, (int)s->colours, 2);
}

struct bytes album_to_g16(const struct album *album, enum rle_choice rle)
{
	int count = max(album->last + 1 - album->first, 0);
	struct symbols *s = choose_symbols(album->picture + album->first, album->mono ? 0 : count);
	struct bytes out = { 0 }, pixels = { 0 };
	size_t start;

	if (album->mono)
		s->depth = 1;
	put_header(&out, album, s);
	start = out.len + (size_t)count * EDIP_G16_ENTRY;
	for (int number = album->first; number <= album->last; number++) {
		const struct image *image = &album->picture[number];
		size_t offset = image->width ? start + pixels.len : 0;
		bool packed = image->width && put_pixels(&pixels, s, image, rle);

		if (offset > MAX_OFFSET)
			refuse("the pictures are too large for the flash");
		append_number(&out, image->width, 2);
		append_number(&out, image->height, 2);
		append_number(&out, (long)offset, 3);
		append_number(&out, (packed ? EDIP_G16_RLE : 0) | min(image->delay, 127), 1);
	}
	append(&out, pixels.data, pixels.len);
	release(pixels.data);
	release(s);
	return out;
}

/* Returns the transparent colour, or -1. */
static int key_colour(const struct edip_font *font)
{
	if (!font->keyed || font->depth == 1)
		return -1;
	if (font->depth == 16)
		return word_at(font->base + 12);
	if (font->base[12] >= font->colours)
		return -1;
	return word_at(font->base + EDIP_G16_PALETTE + 2L * font->base[12]);
}

static struct image read_picture(struct edip_glyph *glyph, const char *name, int number)
{
	struct image image = image_new(glyph->width, glyph->height, 0);
	int key = key_colour(glyph->font);
	u16 row[EDIP_G16_MAX_SIDE];

	for (int y = 0; y < image.height; y++) {
		if (!edip_glyph_read_row(glyph, row))
			refuse("%s: picture %d is malformed or cut short", name, number);
		for (int x = 0; x < image.width; x++) {
			u32 colour = row[x] == key ? 0 : OPAQUE | edip_widen(row[x]);

			*pixel_at(&image, x, y) = glyph->font->depth > 1 ? colour :
						  row[x]		 ? INK :
									   PAPER;
		}
	}
	return image;
}

struct album *album_from_g16(struct bytes bytes, const char *name)
{
	struct album *album = album_new();
	struct edip_glyph glyph;
	struct edip_font font;
	long pixels = 0;

	if (!edip_font_open(&font, bytes.data, bytes.len))
		refuse("%s: the G16 header is malformed or cut short", name);
	album->mono = font.depth == 1;
	for (int number = font.first; number <= font.last; number++) {
		if (!edip_glyph_open(&glyph, &font, number))
			continue;
		if (max(glyph.width, glyph.height) > EDIP_G16_MAX_SIDE)
			refuse("%s: larger than the limit of %dx%d pixels", name, EDIP_G16_MAX_SIDE,
			       EDIP_G16_MAX_SIDE);
		pixels += (long)glyph.width * glyph.height;
		if (pixels > MAX_PIXELS)
			refuse("%s: over the limit of %d pixels in all", name, MAX_PIXELS);
		album_put(album, number, read_picture(&glyph, name, number));
	}
	if (!pixels)
		refuse("%s: has no pictures", name);
	return album;
}
