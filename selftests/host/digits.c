// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <ft2build.h>
#include <freetype/freetype.h>

#include "digits.h"

#define FONTS		"/usr/share/fonts/truetype/dejavu/"
#define CHARACTERS	(sizeof(DIGITS) - 1)
/* Between these two, a pixel may be of either colour. */
#define UNCOVERED	48
#define COVERED		208
#define LEAST_CONTRAST	100

static uint8_t *glyph(const struct digits *d, char character)
{
	return d->coverage + (strchr(DIGITS, character) - DIGITS) * d->width * d->height;
}

static void render(struct digits *d, FT_Face face, char character, int baseline)
{
	const FT_Bitmap *bitmap = &face->glyph->bitmap;

	if (FT_Load_Char(face, character, FT_LOAD_RENDER))
		errx(1, "the font has no '%c'", character);
	for (unsigned int i = 0; i < bitmap->rows * bitmap->width; i++) {
		int u = i % bitmap->width, v = i / bitmap->width;
		int x = face->glyph->bitmap_left + u, y = baseline - face->glyph->bitmap_top + v;

		if (x >= 0 && x < d->width && y >= 0 && y < d->height)
			glyph(d, character)[y * d->width + x] =
				bitmap->buffer[v * bitmap->pitch + u];
	}
}

struct digits digits_load(int typeface, int size)
{
	static const char *const files[TYPEFACES] = {
		FONTS "DejaVuSans.ttf", FONTS "DejaVuSans-Bold.ttf", FONTS "DejaVuSansMono.ttf",
	};
	FT_Library library;
	struct digits d;
	FT_Face face;

	if (FT_Init_FreeType(&library) || FT_New_Face(library, files[typeface], 0, &face) ||
	    FT_Set_Pixel_Sizes(face, 0, size) || FT_Load_Char(face, '0', FT_LOAD_DEFAULT))
		errx(1, "cannot read %s", files[typeface]);
	d = (struct digits){ face->glyph->advance.x >> 6, size + 2 };
	d.coverage = calloc(CHARACTERS, d.width * d.height);
	for (const char *character = DIGITS; *character; character++)
		render(&d, face, *character, size - size / 8 + 1);
	FT_Done_FreeType(library);
	return d;
}

static uint16_t blend(struct colours c, int coverage)
{
	static const int masks[] = { 0xf800, 0x07e0, 0x001f };
	int colour = 0;

	for (int i = 0; i < 3; i++)
		colour |= ((c.foreground & masks[i]) * coverage +
			   (c.background & masks[i]) * (255 - coverage)) / 255 & masks[i];
	return colour;
}

void digits_write(const struct digits *d, struct picture *p, int x, int y, const char *text,
		  struct colours colours)
{
	for (; *text; text++, x += d->width)
		for (int i = 0; i < d->width * d->height; i++)
			p->pixels[(y + i / d->width) * p->width + x + i % d->width] =
				blend(colours, glyph(d, *text)[i]);
}

static int contrast(int a, int b)
{
	return 8 * abs((a >> 11) - (b >> 11)) + 4 * abs((a >> 5 & 63) - (b >> 5 & 63)) +
	       8 * abs((a & 31) - (b & 31));
}

/* Counts, up to a little over @most, the pixels that are plainly not those of a glyph. */
static int misfits(const struct digits *d, const uint8_t *inked, const uint8_t *coverage, int most)
{
	int count = 0;

	for (int i = 0; i < d->width * d->height && count <= most; i++)
		count += inked[i] ? coverage[i] < UNCOVERED : coverage[i] > COVERED;
	return count;
}

char digits_read(const struct digits *d, const struct picture *p, int x, int y)
{
	const uint16_t *cell = p->pixels + y * p->width + x;
	int pixels = d->width * d->height, strongest = 0, least = pixels / 400 + 1;
	static uint8_t inked[128 * 128];
	static int contrasts[128 * 128];
	char best = 0;

	for (int i = 0; i < pixels; i++) {
		contrasts[i] = contrast(cell[i / d->width * p->width + i % d->width], *cell);
		strongest = contrasts[i] > strongest ? contrasts[i] : strongest;
	}
	if (strongest < LEAST_CONTRAST)
		return ' ';
	for (int i = 0; i < pixels; i++)
		inked[i] = 2 * contrasts[i] > strongest;
	for (const char *character = DIGITS + 1; *character; character++) {
		int count = misfits(d, inked, glyph(d, *character), least);

		/* Of two that fit equally well, neither is legible. */
		if (count == least)
			best = 0;
		if (count < least) {
			least = count;
			best = *character;
		}
	}
	return best;
}
