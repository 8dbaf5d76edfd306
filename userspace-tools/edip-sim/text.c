// SPDX-License-Identifier: GPL-2.0
/* Strings, in the fonts of the flash. The factory's fonts are not ours to ship. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum { STAND_IN_WIDTH = 7, STAND_IN_HEIGHT = 12 };
enum align { LEFT, CENTRE, RIGHT };

/* A string being drawn. The text runs along u, and its lines follow each other along v. */
struct layout {
	const struct text_style *style;
	long font;
	int x, y;
	int line_height;
};

/* In place of a factory font, a character is a bar code of its bits, from the top down. */
bool stand_in_pixel(int code, int x, int y)
{
	return x < 5 && y < 8 && code >> y & 1;
}

static bool load_character(const struct sim_module *m, const struct layout *l, int code,
			   struct picture_in_flash *c)
{
	if (m->flash.bytes)
		return code >= m->opt.lowest_code && stored_picture(m, l->font, code, c);

	*c = (struct picture_in_flash){ 0, 0, STAND_IN_WIDTH, STAND_IN_HEIGHT };
	c->pixels = must_alloc(NULL, sizeof(int) * STAND_IN_WIDTH * STAND_IN_HEIGHT);
	for (int i = 0; i < c->width * c->height; i++)
		c->pixels[i] = stand_in_pixel(code, i % c->width, i / c->width) ? PIXEL_INK :
										  PIXEL_PAPER;
	return true;
}

static int colour_of(const struct sim_module *m, const struct text_style *style, int pixel)
{
	int number = pixel == PIXEL_INK ? style->fg : style->bg;

	if (pixel >= 0)
		return pixel;
	return number ? m->s.palette[number] : -1;
}

/* Each step of the angle is a quarter turn counter-clockwise about the string's origin. */
static void plot(struct sim_module *m, const struct layout *l, int u, int v, int rgb)
{
	const int dx[] = { u, v, -u, -v }, dy[] = { v, -u, -v, u };

	screen_plot(m, l->x + dx[l->style->angle], l->y + dy[l->style->angle], rgb);
}

static void draw_character(struct sim_module *m, const struct layout *l,
			   const struct picture_in_flash *c, struct box cell)
{
	const struct text_style *style = l->style;
	int width = cell.x2 - cell.x1 + 1, height = cell.y2 - cell.y1 + 1;

	for (int v = 0; v < height; v++) {
		int row = v / style->zoom_y - style->margin_y;

		for (int u = 0; u < width; u++) {
			int column = u / style->zoom_x - style->margin_x, pixel = PIXEL_PAPER;

			if (row >= 0 && row < c->height && column >= 0 && column < c->width)
				pixel = c->pixels[row * c->width + column];
			plot(m, l, cell.x1 + u, cell.y1 + v, colour_of(m, style, pixel));
		}
	}
	screen_touched(m, (struct box){ 0, 0, width - 1, height - 1 }, WORK_TEXT);
}

static int space_width(const struct sim_module *m, const struct layout *l, int own_width)
{
	struct picture_in_flash digit;

	if (l->style->space != 1)
		return l->style->space ? l->style->space : own_width;
	if (!load_character(m, l, '0', &digit))
		return own_width;
	free(digit.pixels);
	return digit.width;
}

static bool is_too_large(const struct sim_module *m, const struct picture_in_flash *c)
{
	int limit = m->opt.largest_character;

	return limit && (c->width > limit || c->height > limit);
}

/* Goes through one line, drawing it at u, v if asked to. Returns its width, and moves past it. */
static int run_line(struct sim_module *m, const struct layout *l, const char **text, bool draw,
		    int u, int v)
{
	const struct text_style *style = l->style;
	int start = u;

	for (; **text && **text != '|'; ++*text) {
		struct picture_in_flash c;
		int width;

		/* Numbers of stored strings follow. Where those are in the flash is unknown. */
		if ((uint8_t)**text == m->s.string_code) {
			module_leave_out(m, "stored strings, which are not simulated");
			*text += strlen(*text);
			break;
		}
		if (**text == '\\' && (*text)[1])
			++*text;
		if (!load_character(m, l, (uint8_t)**text, &c)) {
			if (l->font >= 0)
				module_leave_out(m, "character %d, which Font %d does not have",
						 (uint8_t)**text, style->font);
			continue;
		}
		width = **text == ' ' ? space_width(m, l, c.width) : c.width;
		width = (width + 2 * style->margin_x) * style->zoom_x;
		if (draw && !is_too_large(m, &c))
			draw_character(m, l, &c,
				       (struct box){ u, v, u + width - 1, v + l->line_height - 1 });
		u += width;
		free(c.pixels);
	}
	return u - start;
}

static struct layout lay_out(struct sim_module *m, const struct text_style *style, int x, int y)
{
	struct layout l = { style, flash_need(m, STORED_FONT, style->font), x, y };
	int height = STAND_IN_HEIGHT;

	if (m->flash.bytes)
		height = l.font < 0 ? 0 : flash_read(m, l.font + 20, 2) % 1025;
	l.line_height = (height + 2 * style->margin_y) * style->zoom_y;
	return l;
}

static void draw_lines(struct sim_module *m, const struct layout *l, const char *text,
		       enum align align)
{
	for (int v = 0;; v += l->line_height, text++) {
		const char *line = text;
		int width = align == LEFT ? 0 : run_line(m, l, &line, false, 0, 0);

		run_line(m, l, &text, true, align == RIGHT ? 1 - width : -width / 2, v);
		if (!*text)
			return;
	}
}

/* The positions are 1 to 9, row by row. */
static void draw_in_box(struct sim_module *m, const struct text_style *style, struct box b,
			int position, const char *text)
{
	enum align across = (position - 1) % 3;
	struct layout l = lay_out(m, style, b.x1 + (b.x2 - b.x1) * (int)across / 2, b.y1);
	int spare = b.y2 - b.y1 + 1 - l.line_height * menu_count_items(text);

	l.y += spare * ((position - 1) / 3) / 2;
	draw_lines(m, &l, text, across);
}

void draw_text(struct sim_module *m, int x, int y, const char *text)
{
	struct layout l = lay_out(m, &m->s.text, x, y);

	draw_lines(m, &l, text, LEFT);
}

/* A shorter number wipes out what is left of a longer one. */
void draw_right_aligned(struct sim_module *m, struct user_value *value, const char *text)
{
	struct layout l = lay_out(m, &value->style, value->x, value->y);
	const char *line = text;

	if (value->style.bg && value->width && !value->style.angle)
		screen_fill(m,
			    (struct box){ l.x + 1 - value->width, l.y, l.x,
					  l.y + l.line_height - 1 },
			    value->style.bg);
	value->width = run_line(m, &l, &line, false, 0, 0);
	draw_lines(m, &l, text, RIGHT);
}

/* A key's label may start with a letter that aligns it. */
void draw_label(struct sim_module *m, struct box b, const char *text)
{
	const char *letters = "LCR", *found = *text ? strchr(letters, *text) : NULL;

	b.x1 += 3;
	b.x2 -= 3;
	draw_in_box(m, &m->s.label, b, found ? 4 + (int)(found - letters) : 5, text + !!found);
}

static void string(struct sim_module *m, const struct parser *p)
{
	struct layout l = lay_out(m, &m->s.text, p->arg[0], p->arg[1]);

	draw_lines(m, &l, p->text, p->name[1] == 'R' ? RIGHT : p->name[1] == 'C' ? CENTRE : LEFT);
}

static void string_in_box(struct sim_module *m, const struct parser *p)
{
	if (m->s.text.bg)
		screen_fill(m, box_at(p, 0), m->s.text.bg);
	draw_in_box(m, &m->s.text, box_at(p, 0), p->arg[4], p->text);
}

/* The letter of the commands that set it. An analogue input's style needs its number too. */
static struct text_style *style_of(struct sim_module *m, int letter, int input)
{
	switch (letter) {
	case 'A':
		return &m->s.label;
	case 'B':
	case 'X':
		return &m->s.bar_text;
	case 'I':
		return &m->s.instrument_text;
	case 'V':
		return &m->s.analog_values[input - 1].style;
	default:
		return &m->s.text;
	}
}

/* Strings, labels and the three kinds of user value have the same settings. */
static void setting(struct sim_module *m, const struct parser *p)
{
	struct text_style *style = style_of(m, p->name[0], p->arg[0]);
	const int *arg = p->arg + (p->name[0] == 'V');

	switch (p->name[1]) {
	case 'F':
		style->font = arg[0];
		break;
	case 'Z':
		style->zoom_x = arg[0];
		style->zoom_y = arg[1];
		break;
	case 'Y':
		style->margin_x = p->count > 1 ? arg[0] : 0;
		style->margin_y = p->arg[p->count - 1];
		break;
	case 'J':
		style->space = arg[0];
		break;
	default:
		style->angle = arg[0];
	}
}

static void colours(struct sim_module *m, const struct parser *p)
{
	struct text_style *style = style_of(m, p->name[1], p->arg[0]);
	const int *arg = p->arg + (p->name[1] == 'V');

	set_colour(&style->fg, arg[0]);
	if (p->name[1] != 'A')
		set_colour(&style->bg, arg[1]);
}

static void string_code(struct sim_module *m, const struct parser *p)
{
	m->s.string_code = p->arg[0];
}

const struct command text_commands[] = {
	{ "FZ", "cc", ALL, colours },
	{ "ZF", "b", ALL, setting },
	{ "ZZ", "[1-8][1-8]", TFT, setting },
	{ "ZZ", "[1-4][1-4]", LABEL, setting },
	{ "ZY", "[0-15][0-15]", TFT, setting },
	{ "ZY", "[0-15]", LABEL, setting },
	{ "ZJ", "b", ALL, setting },
	{ "ZW", "[0-3]", TFT, setting },
	{ "ZW", "[0-1]", LABEL, setting },
	{ "ZL", "xys", ALL, string },
	{ "ZC", "xys", ALL, string },
	{ "ZR", "xys", ALL, string },
	{ "ZB", "r[1-9]s", TFT, string_in_box, 12 },
	{ "ST", "b", TFT, string_code, 15, 12 },

	{ "FA", "cc", TFT, colours },
	{ "AF", "b", TFT, setting },
	{ "AZ", "[1-8][1-8]", TFT, setting },
	{ "AY", "[0-15][0-15]", TFT, setting },
	{ "AW", "[0-3]", TFT, setting },
	{ "FX", "cc", TFT, colours },
	{ "BF", "b", TFT, setting },
	{ "BZ", "[1-8][1-8]", TFT, setting },
	{ "BY", "[0-15][0-15]", TFT, setting },
	{ "BW", "[0-3]", TFT, setting },
	{ "FI", "cc", TFT, colours, 14 },
	{ "IF", "b", TFT, setting, 14 },
	{ "IZ", "[1-8][1-8]", TFT, setting, 14 },
	{ "IY", "[0-15][0-15]", TFT, setting, 14 },
	{ "IW", "[0-3]", TFT, setting, 14 },
	{ "FV", "[1-2]cc", TFT, colours },
	{ "VF", "[1-2]b", TFT, setting },
	{ "VZ", "[1-2][1-8][1-8]", TFT, setting },
	{ "VY", "[1-2][0-15][0-15]", TFT, setting },
	{ "VW", "[1-2][0-3]", TFT, setting },
	{ 0 }
};
