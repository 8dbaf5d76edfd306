// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "pictures.h"

static uint64_t state;

void random_seed(uint64_t seed)
{
	state = seed;
}

int random_below(int range)
{
	state = state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (state >> 33) % range;
}

struct picture picture_new(int width, int height)
{
	struct picture p = { width, height, calloc((size_t)width * height, sizeof(uint16_t)) };

	if (!p.pixels)
		errx(1, "out of memory");
	return p;
}

/* Seven-segment digits in an 8x16 cell. */
static int glyph_pixel(int digit, int x, int y)
{
	static const uint8_t lit[] = { 0x77, 0x24, 0x5d, 0x6d, 0x2e, 0x6b, 0x7b, 0x25, 0x7f, 0x6f };
	int segment = -1;

	if (x >= 2 && x <= 5 && (y == 2 || y == 7 || y == 12))
		segment = y / 5 * 3;
	else if ((x == 1 || x == 6) && y > 2 && y < 12 && y != 7)
		segment = (y < 7 ? 1 : 4) + (x == 6);
	return segment >= 0 && lit[digit % 10] >> segment & 1;
}

/* Commands that switch an output, bare and as whole packets, with a little noise. */
static uint16_t hostile_pixel(int i)
{
	static const uint8_t bytes[] = "\033YW\001\001#YW2,1,\021\005\033YW\003\001\345\033Y@\033";

	if (i % 13 == 12)
		return random_below(65536);
	return bytes[i % 13 * 2] | bytes[i % 13 * 2 + 1] << 8;
}

static uint16_t photo_pixel(int x, int y, int salt)
{
	return ((x / 5 + salt + random_below(3)) & 31) << 11 |
	       (((x + y) / 4 + random_below(4)) & 63) << 5 | ((y / 5 + random_below(2)) & 31);
}

void picture_paint(struct picture *p, int x, int y, int w, int h, enum texture texture)
{
	int count = 2 + random_below(random_below(2) ? 4 : 254), salt = random_below(1000);
	uint16_t colours[256];

	for (int n = 0; n < count; n++)
		colours[n] = random_below(65536);
	for (int v = 0; v < h; v++) {
		for (int u = 0; u < w; u++) {
			uint16_t *pixel = &p->pixels[(y + v) * p->width + x + u];
			unsigned int cell = (u / 8 + v / 16 * 131 + salt) * 2654435761U >> 12;

			if (texture == TEXTURE_FLAT)
				*pixel = colours[0];
			else if (texture == TEXTURE_NOISE)
				*pixel = random_below(65536);
			else if (texture == TEXTURE_FEW_COLOURS)
				*pixel = colours[random_below(count)];
			else if (texture == TEXTURE_GLYPHS)
				*pixel = colours[glyph_pixel(cell, u % 8, v % 16) ?
						 1 + u / 48 % (count - 1) : 0];
			else if (texture == TEXTURE_CHECKERS)
				*pixel = colours[(u + v) & 1];
			else if (texture == TEXTURE_PHOTO)
				*pixel = photo_pixel(u, v, salt);
			else if (texture == TEXTURE_HOSTILE)
				*pixel = u % 64 < 48 ? hostile_pixel(u % 64) : random_below(65536);
			else if (!random_below(40))
				*pixel = colours[random_below(count)];
		}
	}
}

void picture_fill(struct picture *p, int x, int y, int w, int h, uint16_t colour)
{
	for (int i = 0; i < w * h; i++)
		p->pixels[(y + i / w) * p->width + x + i % w] = colour;
}

void picture_write(struct picture *p, int x, int y, int digits, int zoom, int seed, uint16_t ink)
{
	for (int v = 0; v < 16 * zoom; v++) {
		for (int u = 0; u < 8 * zoom * digits; u++) {
			unsigned int digit = (u / zoom / 8 + 1009U * seed) * 2654435761U;

			digit = (digit ^ digit >> 15) * 2654435761U >> 12;
			if (glyph_pixel(digit, u / zoom % 8, v / zoom))
				p->pixels[(y + v) * p->width + x + u] = ink;
		}
	}
}

/* Moves an area's content within it. What is uncovered stays as it was. */
void picture_shift(struct picture *p, int x, int y, int w, int h, int dx, int dy)
{
	for (int n = 0; abs(dx) < w && n < h - abs(dy); n++) {
		uint16_t *to = p->pixels + (dy > 0 ? y + h - 1 - n : y + n) * p->width + x;

		memmove(to + (dx > 0 ? dx : 0), to - dy * p->width + (dx < 0 ? -dx : 0),
			(w - abs(dx)) * sizeof(*to));
	}
}

static void random_span(int size, int max, int *start, int *length)
{
	int edge = random_below(5);

	*length = 1 + random_below(random_below(4) ? (max < size ? max : size) : 9);
	*start = edge == 0 ? 0 : edge == 1 ? size - *length : random_below(size - *length + 1);
}

void picture_change(struct picture *p, int max_side)
{
	int shift = !random_below(3), reach = 1 + random_below(20), x, y, w, h;

	random_span(p->width, shift ? p->width : max_side, &x, &w);
	random_span(p->height, shift ? p->height : max_side, &y, &h);
	if (shift)
		picture_shift(p, x, y, w, h, (random_below(3) - 1) * reach,
			      (random_below(3) - 1) * (1 + random_below(20)));
	else
		picture_paint(p, x, y, w, h, random_below(TEXTURES));
}

void picture_to_greys(struct picture *p)
{
	static const uint16_t greys[] = { 0x0000, 0x52aa, 0xad55, 0xffff };

	for (int i = 0; i < p->width * p->height; i++)
		p->pixels[i] = greys[p->pixels[i] >> 14];
}

/* Three lines of 21 characters, over a bar code. */
void picture_price_label(struct picture *p)
{
	for (int x = 0, bar = 0; x < p->width; x++) {
		bar ^= random_below(3) > 0;
		for (int y = 0; y < p->height; y++) {
			int black = y < 48 ? x < 168 && glyph_pixel(x / 8 * 7 + y / 16 * 3, x % 8,
								    y % 16) :
					     bar && y > 50 && x > 10 && x < 160;

			p->pixels[y * p->width + x] = black ? 0 : 0xffff;
		}
	}
}
