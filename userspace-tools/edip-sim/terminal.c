// SPDX-License-Identifier: GPL-2.0
/*
 * The terminal, which prints every byte that is outside a command. On the smaller
 * TFTs it draws into the picture; on the others it is a layer over it. Its font
 * is not ours to ship, so a character is a bar code over an underline.
 */
#include <string.h>

#include "commands.h"

enum { CELL_WIDTH = 8, FORM_FEED = 12 };

static bool is_layer(const struct sim_module *m)
{
	return m->model->id & (BIG | LABEL);
}

static int colour_in_cell(const struct sim_module *m, int code, int x, int y)
{
	const struct terminal *t = &m->s.screen_text;
	bool ink = stand_in_pixel(code, x, y) || (y == t->cell_height - 1 && x < 5);

	return m->s.palette[ink && code != ' ' ? t->fg : t->bg];
}

static struct box in_pixels(const struct terminal *t, struct box cells)
{
	return (struct box){ cells.x1 * CELL_WIDTH, cells.y1 * t->cell_height,
			     (cells.x2 + 1) * CELL_WIDTH - 1, (cells.y2 + 1) * t->cell_height - 1 };
}

static void clear_from_line(struct sim_module *m, int line)
{
	struct terminal *t = &m->s.screen_text;
	struct box lines = { t->window.x1, line, t->window.x2, t->window.y2 };

	if (is_layer(m))
		memset(t->cells[line], 0, sizeof(*t->cells) * (MAX_LINES - line));
	else if (t->bg)
		screen_fill(m, in_pixels(t, lines), t->bg);
}

static void new_line(struct sim_module *m)
{
	struct terminal *t = &m->s.screen_text;
	struct box w = in_pixels(t, t->window);

	if (t->line < t->window.y2) {
		t->line++;
		return;
	}
	memmove(t->cells[0], t->cells[1], sizeof(*t->cells) * (MAX_LINES - 1));
	screen_clip(m, &w);
	for (int y = w.y1; !is_layer(m) && y + t->cell_height <= w.y2; y++)
		for (int x = w.x1; x <= w.x2; x++)
			screen_plot(m, x, y, *screen_at(m, m->pixels, x, y + t->cell_height));
	clear_from_line(m, t->line);
}

static void put_character(struct sim_module *m, int code)
{
	struct terminal *t = &m->s.screen_text;

	if (t->column > t->window.x2) {
		t->column = t->window.x1;
		new_line(m);
	}
	t->cells[t->line][t->column] = (uint16_t)(code + 1);
	for (int i = 0; !is_layer(m) && i < CELL_WIDTH * t->cell_height; i++)
		screen_plot(m, t->column * CELL_WIDTH + i % CELL_WIDTH,
			    t->line * t->cell_height + i / CELL_WIDTH,
			    colour_in_cell(m, code, i % CELL_WIDTH, i / CELL_WIDTH));
	t->column++;
	m->stats.printed++;
	module_leave_out(m, "the terminal's font, for which bar codes stand in");
}

void terminal_print(struct sim_module *m, int byte)
{
	struct terminal *t = &m->s.screen_text;

	if (byte ? !m->s.terminal : m->opt.nul_ignored || !(m->s.terminal || m->opt.zeros_print))
		return;
	if (byte == '\r') {
		t->column = t->window.x1;
	} else if (byte == '\n') {
		new_line(m);
	} else if (byte == FORM_FEED) {
		clear_from_line(m, t->window.y1);
		t->column = t->window.x1;
		t->line = t->window.y1;
	} else {
		put_character(m, byte);
	}
}

void terminal_overlay(struct sim_module *m)
{
	const struct terminal *t = &m->s.screen_text;
	int width = m->model->width, height = m->model->height;

	for (int y = 0; is_layer(m) && m->s.terminal && y < height; y++) {
		for (int x = 0; x < width; x++) {
			int cell = t->cells[y / t->cell_height][x / CELL_WIDTH];

			if (!cell)
				continue;
			m->view[y * width + x] =
				colour_in_cell(m, cell - 1, x % CELL_WIDTH, y % t->cell_height);
		}
	}
}

static int within(int value, int low, int high)
{
	return value < low ? low : value > high ? high : value;
}

static void move_cursor(struct terminal *t, int column, int line)
{
	t->column = within(column, t->window.x1, t->window.x2);
	t->line = within(line, t->window.y1, t->window.y2);
}

/* The place counts from 1. */
static void open_window(struct sim_module *m, int font, int column, int line, int width, int height)
{
	struct terminal *t = &m->s.screen_text;
	int last_column = m->width / CELL_WIDTH - 1, last_line;

	t->cell_height = 8 * font;
	last_line = m->height / t->cell_height - 1;
	t->window.x1 = within(column - 1, 0, last_column);
	t->window.y1 = within(line - 1, 0, last_line);
	t->window.x2 = within(t->window.x1 + width - 1, t->window.x1, last_column);
	t->window.y2 = within(t->window.y1 + height - 1, t->window.y1, last_line);
	move_cursor(t, 0, 0);
}

void terminal_reset(struct sim_module *m)
{
	m->s.screen_text.fg = m->s.display_fg;
	m->s.screen_text.bg = m->s.display_bg;
	open_window(m, m->model->id == LABEL ? 1 : 2, 1, 1, MAX_COLUMNS, MAX_LINES);
}

static void window(struct sim_module *m, const struct parser *p)
{
	open_window(m, p->arg[0], p->arg[1], p->arg[2], p->arg[3], p->arg[4]);
}

static void cursor(struct sim_module *m, const struct parser *p)
{
	struct terminal *t = &m->s.screen_text;

	switch (p->name[1]) {
	case 'P':
		move_cursor(t, t->window.x1 + p->arg[0] - 1, t->window.y1 + p->arg[1] - 1);
		break;
	case 'S':
		t->saved_column = t->column;
		t->saved_line = t->line;
		break;
	case 'R':
		move_cursor(t, t->saved_column, t->saved_line);
		break;
	default:
		m->s.cursor = p->arg[0];
	}
}

static void colours(struct sim_module *m, const struct parser *p)
{
	set_colour(&m->s.screen_text.fg, p->arg[0]);
	set_colour(&m->s.screen_text.bg, p->arg[1]);
}

static void on_or_off(struct sim_module *m, const struct parser *p)
{
	m->s.terminal = p->name[1] == 'E';
}

/* The parser has printed the text of ESC Z T as it came. */
static void print(struct sim_module *m, const struct parser *p)
{
	for (const char *c = p->name[0] == 'Z' ? "" : m->model->name; *c; c++)
		terminal_print(m, (uint8_t)*c);
}

const struct command terminal_commands[] = {
	{ "FT", "cc", TFT, colours },
	{ "TW", "[1-2]bbbb", TFT, window },
	{ "TP", "bb", ALL, cursor },
	{ "TC", "[0-1]", TFT, cursor },
	{ "TS", "", ALL, cursor },
	{ "TR", "", ALL, cursor },
	{ "TA", "", ALL, on_or_off },
	{ "TE", "", ALL, on_or_off },
	{ "ZT", "s", ALL, print },
	{ "TV", "", ALL, print },
	{ "TJ", "", ALL, print },
	{ "TQ", "", TFT, print },
	{ "TI", "", ALL, print },
	{ 0 }
};
