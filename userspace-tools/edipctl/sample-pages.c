// SPDX-License-Identifier: GPL-2.0
/*
 * Pages with what programs commonly draw, for the selftest. They have no edges, so they can
 * be scrolled. No pixel is black or grey, which tells them from a console's cursor.
 */
#include "edipctl.h"

enum { CELL_WIDTH = 8, LINE_HEIGHT = 24, GLYPH_HEIGHT = 12, GLYPHS = 10, ICON = 16 };
enum { PAPER = 0xf7ba, INK = 0x08ac, RULE = 0xbdf3, CARD = 0x1a4f };

static unsigned int scramble(unsigned int a, unsigned int b)
{
	unsigned int mixed = (a * 40503 + b + 1) * 2654435761U;

	return (mixed ^ mixed >> 15) * 2246822519U >> 16;
}

/* Returns how much ink a pixel of a line of text has, from 0 to 3. */
static unsigned int text_at(int x, int y, int line, int length)
{
	unsigned int glyph = scramble(line, x / CELL_WIDTH) % GLYPHS;

	if (x < 0 || x >= length * CELL_WIDTH || y < 0 || y >= GLYPH_HEIGHT)
		return 0;
	if (!glyph || x % CELL_WIDTH >= CELL_WIDTH - 2)
		return 0;
	return scramble(glyph, y / 2 * CELL_WIDTH + x % CELL_WIDTH) % 4;
}

static u16 list_at(int x, int y)
{
	int line = y / LINE_HEIGHT, inside = y % LINE_HEIGHT - 4;

	if (y % LINE_HEIGHT == 0)
		return RULE;
	if (x >= 40 && x < 40 + ICON && inside >= 0 && inside < ICON)
		return INK + (scramble(line % 3, x / 2 + inside / 2 * ICON) % 20 << 11);
	return text_at(x - 64, inside, line, 6 + (int)scramble(line, 99) % 14) > 1 ? INK : PAPER;
}

/* A gradient, a photograph, a chart and smooth text */
static u16 panel_at(int x, int y)
{
	if (y < 24)
		return CARD + (x / 16 % 24 << 5);
	if (x >= 16 && x < 48 && y >= 40 && y < 64)
		return INK + (x % 16 << 11) + (y % 32 << 5) + scramble(x, y) % 8;
	if (x >= 64 && x < 200 && y >= 40 && y < 100) {
		if (abs(abs(x * 3 % 100 - 50) + 45 - y) < 2)
			return INK;
		return x % 20 && y % 20 ? PAPER : RULE;
	}
	if (x >= 16 && x < 220 && y >= 120 && y < 200)
		return CARD + text_at(x - 24, y % LINE_HEIGHT - 6, y / LINE_HEIGHT, 12) * 0x3184;
	return RULE;
}

/* The picture's top left corner is at that place of the page. */
void paint_sample_page(u16 *pixels, int width, int height, struct sample_view view)
{
	for (int y = view.y; y < view.y + height; y++)
		for (int x = view.x; x < view.x + width; x++)
			*pixels++ = view.page == SAMPLE_LIST ? list_at(x, y) : panel_at(x, y);
}
