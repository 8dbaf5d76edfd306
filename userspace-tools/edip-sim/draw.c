// SPDX-License-Identifier: GPL-2.0
/* Display, area, line and clipboard commands. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"

static struct box whole_screen(const struct sim_module *m)
{
	return (struct box){ 0, 0, m->width - 1, m->height - 1 };
}

/* ESC D and ESC R share their second letters. */
static void fill(struct sim_module *m, const struct parser *p)
{
	struct box b = p->name[0] == 'D' ? whole_screen(m) : box_at(p, 0);

	switch (p->name[1]) {
	case 'L':
		screen_fill(m, b, m->s.display_bg);
		break;
	case 'F':
		screen_fill(m, b, p->arg[p->count - 1]);
		break;
	case 'I':
		screen_fill(m, b, 0);
		break;
	default:
		screen_fill(m, b, m->s.display_fg);
	}
}

static int sign(int value)
{
	return (value > 0) - (value < 0);
}

/* Shrinks a copy to what is on the screen at both ends. Returns whether anything is left. */
static bool clip_copy(struct sim_module *m, struct box *b, int dx, int dy)
{
	struct box to = { b->x1 + dx, b->y1 + dy, b->x2 + dx, b->y2 + dy }, whole = to;
	bool visible = screen_clip(m, &to);

	if (memcmp(&to, &whole, sizeof(to)) != 0)
		module_frown(m, "a copy to %d,%d leaves the screen", whole.x1, whole.y1);
	*b = (struct box){ to.x1 - dx, to.y1 - dy, to.x2 - dx, to.y2 - dy };
	return visible && screen_clip(m, b);
}

/*
 * A copy goes through a buffer of copy_chunk pixels from the top left on, or
 * else pixel by pixel in the order that is safe. Bit 3 * (sign(dy) + 1) +
 * sign(dx) + 1 of broken_overlap reverses the order in that direction. Only
 * largest_copy bytes are copied, and even_copies cannot go by an odd number of columns.
 */
void draw_copy(struct sim_module *m, uint16_t *to, uint16_t *from, struct box b, int x, int y)
{
	int dx = x - b.x1, dy = y - b.y1, chunk = m->opt.copy_chunk ? m->opt.copy_chunk : 1, w, all;
	bool backwards = !m->opt.copy_chunk && (dy > 0 || (!dy && dx > 0));
	bool keyed = from == m->layer && to == m->pixels && m->s.clip_key;
	uint16_t *buffer;

	if (m->opt.even_copies)
		dx -= dx % 2;
	if (!clip_copy(m, &b, dx, dy))
		return;
	if (m->opt.broken_overlap >> (3 * (sign(dy) + 1) + sign(dx) + 1) & 1)
		backwards = !backwards;
	w = b.x2 - b.x1 + 1;
	all = w * (b.y2 - b.y1 + 1);
	if (m->opt.largest_copy && 2 * all > m->opt.largest_copy)
		all = m->opt.largest_copy / 2;
	buffer = must_alloc(NULL, chunk * sizeof(*buffer));

	for (int start = 0; start < all; start += chunk) {
		int count = all - start < chunk ? all - start : chunk;
		int first = backwards ? all - start - count : start;

		for (int i = first; i < first + count; i++)
			buffer[i - first] = *screen_at(m, from, b.x1 + i % w, b.y1 + i / w);
		for (int i = first; i < first + count; i++)
			if (!keyed || buffer[i - first] != m->s.palette[m->s.clip_key])
				*screen_at(m, to, b.x1 + dx + i % w, b.y1 + dy + i / w) =
					buffer[i - first];
	}
	free(buffer);
	screen_touched(m, b, WORK_COPY);
}

static void copy(struct sim_module *m, const struct parser *p)
{
	draw_copy(m, m->pixels, m->pixels, box_at(p, 0), p->arg[4], p->arg[5]);
}

static void layer_copy(struct sim_module *m, const struct parser *p)
{
	if (!m->opt.no_layer)
		draw_copy(m, p->name[1] == 'C' ? m->pixels : m->layer,
			  p->name[1] == 'P' ? m->pixels : m->layer, box_at(p, 0), p->arg[4],
			  p->arg[5]);
}

static void clipboard_save(struct sim_module *m, const struct parser *p)
{
	m->s.clip = p->count ? box_at(p, 0) : whole_screen(m);
	draw_copy(m, m->layer, m->pixels, m->s.clip, m->s.clip.x1, m->s.clip.y1);
}

static void clipboard_restore(struct sim_module *m, const struct parser *p)
{
	draw_copy(m, m->pixels, m->layer, m->s.clip, p->count ? p->arg[0] : m->s.clip.x1,
		  p->count ? p->arg[1] : m->s.clip.y1);
}

static void clipboard_option(struct sim_module *m, const struct parser *p)
{
	*(p->name[1] == 'U' ? &m->s.clip_update : &m->s.clip_key) = p->arg[0];
}

static void line_to(struct sim_module *m, int x, int y)
{
	struct sim_state *s = &m->s;
	int dx = x - s->pen_x, dy = y - s->pen_y, steps = abs(dx) > abs(dy) ? abs(dx) : abs(dy);

	for (int i = 0; i <= steps; i++) {
		int px = s->pen_x + (steps ? (int)((int64_t)dx * i / steps) : 0);
		int py = s->pen_y + (steps ? (int)((int64_t)dy * i / steps) : 0);

		screen_fill(m, (struct box){ px, py, px + s->dot_x - 1, py + s->dot_y - 1 },
			    s->line_fg);
	}
	s->pen_x = x;
	s->pen_y = y;
}

static void line(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] != 'W') {
		m->s.pen_x = p->arg[0];
		m->s.pen_y = p->arg[1];
	}
	if (p->name[1] != 'S')
		line_to(m, p->arg[p->count - 2], p->arg[p->count - 1]);
}

static void graph(struct sim_module *m, const struct parser *p)
{
	int step = p->arg[0] < 128 ? p->arg[0] : 128 - p->arg[0];

	for (int i = 2; i < p->count; i++)
		line_to(m, p->name[1] == 'X' ? m->s.pen_x + step : p->arg[i],
			p->name[1] == 'X' ? p->arg[i] : m->s.pen_y + step);
}

void draw_frame(struct sim_module *m, struct box b, int colour)
{
	screen_fill(m, (struct box){ b.x1, b.y1, b.x2, b.y1 }, colour);
	screen_fill(m, (struct box){ b.x1, b.y2, b.x2, b.y2 }, colour);
	screen_fill(m, (struct box){ b.x1, b.y1, b.x1, b.y2 }, colour);
	screen_fill(m, (struct box){ b.x2, b.y1, b.x2, b.y2 }, colour);
}

static void frame(struct sim_module *m, const struct parser *p)
{
	draw_frame(m, box_at(p, 0), m->s.line_fg);
}

static void colours(struct sim_module *m, const struct parser *p)
{
	struct sim_state *s = &m->s;

	set_colour(p->name[1] == 'D' ? &s->display_fg : &s->line_fg, p->arg[0]);
	if (p->name[1] == 'D')
		set_colour(&s->display_bg, p->arg[1]);
}

/* By colour_rounding: cut off, scaled down, scaled to the nearest, or rounded and cut off */
static int narrow(const struct sim_module *m, int value, int bits)
{
	int full = (1 << bits) - 1, cut = 8 - bits;
	int ways[] = { value >> cut, value * full / 255, (value * full + 127) / 255,
		       (value + (1 << cut) / 2) >> cut };

	return ways[m->opt.colour_rounding] < full ? ways[m->opt.colour_rounding] : full;
}

static void define_colour(struct sim_module *m, const struct parser *p)
{
	m->s.palette[p->arg[0]] = narrow(m, p->arg[1], 5) << 11 | narrow(m, p->arg[2], 6) << 5 |
				  narrow(m, p->arg[3], 5);
}

static void dot_size(struct sim_module *m, const struct parser *p)
{
	m->s.dot_x = p->arg[0];
	m->s.dot_y = p->arg[1];
}

static void orientation(struct sim_module *m, const struct parser *p)
{
	m->s.orientation = p->arg[0];
	m->width = p->arg[0] & 1 ? m->model->height : m->model->width;
	m->height = p->arg[0] & 1 ? m->model->width : m->model->height;
	m->s.clip = (struct box){ 0 };
}

static void paper(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'U') {
		screen_refresh_paper(m);
	} else {
		m->s.auto_delay = p->arg[0];
		m->s.auto_force = p->arg[1];
	}
}

/* Lines are always solid. */
static void line_pattern(struct sim_module *m, const struct parser *p)
{
	if (p->arg[0])
		module_cannot_simulate(m, p->name);
}

const struct command draw_commands[] = {
	{ "RC", "rxy", TFT, copy },
	{ "RF", "r[1-32]", TFT, fill },
	{ "RF", "r[0-4]", LABEL, fill },
	{ "FP", "[1-32]bbb", TFT, define_colour },
	{ "RL", "r", ALL, fill },
	{ "RS", "r", TFT, fill },
	{ "RI", "r", ALL, fill },

	{ "FD", "cc", TFT, colours },
	{ "DO", "[0-3]", M43, orientation },
	{ "DO", "[0-1]", LABEL, orientation },
	{ "DL", "", ALL, fill },
	{ "DS", "", TFT, fill },
	{ "DF", "[1-32]", TFT, fill },
	{ "DF", "[1-4]", LABEL, fill },
	{ "DI", "", ALL, fill },
	{ "DU", "", LABEL, paper },
	{ "DZ", "bb", LABEL, paper },
	{ "DE", "", LABEL },
	{ "DA", "", LABEL },

	{ "FG", "cc", TFT, colours },
	{ "FG", "c", LABEL, colours },
	{ "GR", "r", ALL, frame },
	{ "GD", "xyxy", ALL, line },
	{ "GW", "xy", ALL, line },
	{ "GP", "xy", ALL, line },
	{ "GZ", "[1-15][1-15]", ALL, dot_size },
	{ "GM", "b", TFT, line_pattern },
	{ "GS", "xy", TFT, line, 15, 12 },
	{ "GX", "b*y", TFT, graph, 15, 12 },
	{ "GY", "b*x", TFT, graph, 15, 12 },

	{ "CB", "", BIG | LABEL, clipboard_save },
	{ "CS", "r", BIG | LABEL, clipboard_save },
	{ "CR", "", BIG | LABEL, clipboard_restore },
	{ "CK", "xy", BIG | LABEL, clipboard_restore },
	{ "CI", "xyb", BIG },
	{ "CF", "xybb", BIG },
	{ "CU", "[0-1]", BIG, clipboard_option },
	{ "CT", "[0-32]", BIG, clipboard_option },
	{ "CW", "[1-4][0-1]", BIG },
	{ "CP", "rxy", BIG, layer_copy },
	{ "CC", "rxy", BIG, layer_copy },
	{ "CA", "rxy", BIG, layer_copy },
	{ 0 }
};
