// SPDX-License-Identifier: GPL-2.0
/* Patterns, borders and pictures from the flash. Without one, a plain shape stands in. */
#include <stdlib.h>

#include "commands.h"

enum { TILE = 8 };

static int palette_colour(const struct sim_module *m, int number)
{
	return number ? m->s.palette[number] : -1;
}

/* A pattern has a count of colours, a flag and an index for transparency, and a palette. */
static int pattern_pixel(const struct sim_module *m, long pattern, const int *ink_and_paper, int x,
			 int y)
{
	int colours = flash_read(m, pattern, 1);
	int index = flash_read(m, pattern + 3 + 2L * colours + (long)(y % TILE) * TILE + x % TILE,
			       1);
	bool monochrome = colours == 2 && flash_read(m, pattern + 3, 2) == 0xffff &&
			  !flash_read(m, pattern + 5, 2);

	if (flash_read(m, pattern + 1, 1) && index == flash_read(m, pattern + 2, 1))
		return -1;
	if (monochrome)
		return palette_colour(m, ink_and_paper[!index]);
	return flash_read(m, pattern + 3 + 2L * index, 2);
}

/* Pattern 0 is solid. */
void draw_pattern(struct sim_module *m, struct box b, int number, const int *ink_and_paper)
{
	long pattern = number ? flash_need(m, STORED_PATTERN, number) : -1;

	if (pattern < 0 && *ink_and_paper)
		screen_fill(m, b, *ink_and_paper);
	if (pattern < 0 || !screen_clip(m, &b))
		return;
	for (int y = b.y1; y <= b.y2; y++)
		for (int x = b.x1; x <= b.x2; x++)
			screen_plot(m, x, y, pattern_pixel(m, pattern, ink_and_paper, x, y));
	screen_touched(m, b, WORK_IMAGE);
}

static void fill_with_pattern(struct sim_module *m, const struct parser *p)
{
	draw_pattern(m, box_at(p, 0), p->arg[4], (int[]){ m->s.pattern_fg, m->s.pattern_bg });
	if (p->name[1] == 'O')
		draw_frame(m, box_at(p, 0), m->s.display_fg);
}

/* The place along one side of a border's 24 pixels, whose middle third repeats */
static int along_border(int at, int first, int last)
{
	if (at - first < TILE && at - first <= last - at)
		return at - first;
	if (last - at < TILE)
		return 3 * TILE - 1 - (last - at);
	return TILE + (at - first) % TILE;
}

/* A border has a count of images, and then goes on as a pattern does. */
static int border_pixel(const struct sim_module *m, long border, const struct border_style *style,
			int u, int v)
{
	int colours = flash_read(m, border + 1, 1), tile = v / TILE * 3 + u / TILE;
	long pixels = border + 4 + 2L * (colours ? colours : 256);
	int index = flash_read(m, pixels + (long)(tile * TILE + v % TILE) * TILE + u % TILE, 1);

	if (flash_read(m, border + 2, 1) && index == flash_read(m, border + 3, 1))
		return -1;
	/* Black, blue, red and green stand for outside, outer frame, inner frame and filling. */
	if (index < 4 && flash_read(m, border + 4, 3) == 0x1f0000 &&
	    flash_read(m, border + 8, 2) == 0xf800)
		return index ? palette_colour(m, style->colours[index - 1]) : -1;
	return flash_read(m, border + 4 + 2L * index, 2);
}

bool draw_border(struct sim_module *m, struct box b, const struct border_style *style)
{
	long border = style->number ? flash_need(m, STORED_BORDER, style->number) : -1;
	struct box seen = b;

	if (border < 0 || !screen_clip(m, &seen))
		return false;
	for (int y = seen.y1; y <= seen.y2; y++)
		for (int x = seen.x1; x <= seen.x2; x++)
			screen_plot(m, x, y,
				    border_pixel(m, border, style, along_border(x, b.x1, b.x2),
						 along_border(y, b.y1, b.y2)));
	screen_touched(m, seen, WORK_IMAGE);
	return true;
}

static void border_box(struct sim_module *m, const struct parser *p)
{
	if (!draw_border(m, box_at(p, 0), &m->s.border))
		draw_frame(m, box_at(p, 0), m->s.line_fg);
}

/* Draws at the first corner of *place, and sets the second. */
bool draw_stored(struct sim_module *m, long object, int number, struct box *place)
{
	const struct sim_state *s = &m->s;
	struct picture_in_flash picture;
	int width, height;

	if (!stored_picture(m, object, number, &picture))
		return false;
	width = picture.width * s->zoom_x;
	height = picture.height * s->zoom_y;
	place->x1 += picture.x;
	place->y1 += picture.y;
	place->x2 = place->x1 + width - 1;
	place->y2 = place->y1 + height - 1;

	for (int y = 0; y < height && place->y1 + y < m->height; y++) {
		for (int x = 0; x < width && place->x1 + x < m->width; x++) {
			int column = (s->mirror ? width - 1 - x : x) / s->zoom_x;
			int pixel = picture.pixels[y / s->zoom_y * picture.width + column];

			if (pixel == PIXEL_INK || pixel == PIXEL_PAPER)
				pixel = palette_colour(m, pixel == PIXEL_INK ? s->image_fg :
									       s->image_bg);
			screen_plot(m, place->x1 + x, place->y1 + y, pixel);
		}
	}
	screen_touched(m, *place, WORK_IMAGE);
	free(picture.pixels);
	return true;
}

/* An animation shows one picture, and does not move. */
static void picture(struct sim_module *m, const struct parser *p)
{
	bool still = p->name[0] == 'U';
	const int *arg = p->arg + (p->name[1] == 'D');
	long object = flash_need(m, still ? STORED_PICTURE : STORED_ANIMATION, arg[2]);
	int first = object < 0 ? 0 : flash_read(m, object + 16, 1);
	struct box place = { arg[0], arg[1] };

	draw_stored(m, object, !still && p->name[1] == 'I' ? arg[3] : first, &place);
}

static void pattern_colours(struct sim_module *m, const struct parser *p)
{
	set_colour(&m->s.pattern_fg, p->arg[0]);
	set_colour(&m->s.pattern_bg, p->arg[1]);
}

static void border_colours(struct sim_module *m, const struct parser *p)
{
	struct border_style *style = p->name[1] == 'E' ? &m->s.key_border : &m->s.border;

	for (int i = 0; i < 3 && i < p->count; i++)
		set_colour(&style->colours[i], p->arg[i]);
}

static void choose(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'C')
		m->s.button = p->arg[0];
	else if (p->name[0] == 'A')
		m->s.key_border.number = p->arg[0];
	else
		m->s.border.number = p->arg[0];
}

const struct command artwork_commands[] = {
	{ "FM", "cc", ALL, pattern_colours },
	{ "RM", "rb", ALL, fill_with_pattern },
	{ "RO", "rb", ALL, fill_with_pattern },
	{ "FR", "ccc", TFT, border_colours },
	{ "FR", "cc", LABEL, border_colours },
	{ "RE", "b[0-3]", TFT, choose },
	{ "RR", "r", TFT, border_box },
	{ "RR", "rb", LABEL, border_box },
	{ "FE", "cccccc", TFT, border_colours },
	{ "AE", "b[0-3]", TFT, choose },
	{ "AC", "b[0-3][1-8][1-8]", TFT, choose },
	{ "UI", "xyb", ALL, picture },
	{ "WI", "xybb", TFT, picture },
	{ "WD", "[1-4]xyb[1-7]b", TFT, picture },
	{ 0 }
};
