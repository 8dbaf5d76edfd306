// SPDX-License-Identifier: GPL-2.0
/* Bargraphs and instruments. An instrument that the flash lacks is drawn as a small bargraph. */
#include <string.h>

#include "commands.h"

enum { INSTRUMENT_SIZE = 40 };
/* The bits of a bargraph's type */
enum { IN_RECTANGLE = 1, AS_LINE = 2, OF_BORDER = 4 };
enum { FOREGROUND, BACKGROUND, FRAME };

static int between(int value, int low, int high)
{
	return value < low ? low : value > high ? high : value;
}

/* Picture 0 is the background. We assume that the others spread evenly over the range. */
static bool draw_instrument(struct sim_module *m, struct gauge *g)
{
	long object = g->picture < 0 ? -1 : flash_need(m, STORED_INSTRUMENT, g->picture);
	struct box needle = { g->box.x1, g->box.y1 };
	int span = g->end - g->start, last;

	if (!draw_stored(m, object, 0, &g->box))
		return false;
	last = flash_read(m, object + 17, 1);
	draw_stored(m, object,
		    span ? between(1 + (last - 1) * (g->value - g->start) / span, 1, last) : 1,
		    &needle);
	return true;
}

/* The part of the area that the bar covers. We assume that an automatic line is square. */
static struct box covered(const struct gauge *g, struct box b)
{
	bool across = g->direction == 'R' || g->direction == 'L';
	int *low = across ? &b.x1 : &b.y1, *high = across ? &b.x2 : &b.y2;
	int length = *high - *low + 1, span = g->end - g->start, from = 0, to;
	int thickness = across ? b.y2 - b.y1 + 1 : b.x2 - b.x1 + 1;
	int line = g->type & AS_LINE ? between(g->line_width ?: thickness, 0, length) : 0;

	to = span ? between((length - line) * (g->value - g->start) / span, 0, length - line) : 0;
	if (line) {
		from = to;
		to += line;
	}
	if (g->direction == 'L' || g->direction == 'O') {
		*low = *high + 1 - to;
		*high -= from;
	} else {
		*high = *low + to - 1;
		*low += from;
	}
	return b;
}

/* The datasheets do not say which colour goes to which part of a border. */
static void draw_bar(struct sim_module *m, const struct gauge *g)
{
	const int *colours = g->colours;
	struct border_style border = {
		g->border, { colours[FRAME], colours[BACKGROUND], colours[FOREGROUND] }
	};
	struct box b = g->box;

	if (colours[BACKGROUND])
		screen_fill(m, b, colours[BACKGROUND]);
	if (g->type & IN_RECTANGLE) {
		if (colours[FRAME])
			draw_frame(m, b, colours[FRAME]);
		b = (struct box){ b.x1 + 1, b.y1 + 1, b.x2 - 1, b.y2 - 1 };
	}
	if (b.x1 > b.x2 || b.y1 > b.y2)
		return;
	b = covered(g, b);
	if (!(g->type & OF_BORDER))
		draw_pattern(m, b, g->pattern, colours);
	else if (!draw_border(m, b, &border))
		draw_pattern(m, b, 0, colours);
}

static void draw_gauge(struct sim_module *m, struct gauge *g)
{
	if (!g->defined)
		return;
	if (!draw_instrument(m, g))
		draw_bar(m, g);
	draw_user_value(m, &g->user, g->value);
}

static void report(struct sim_module *m, int number)
{
	module_respond(m, number > BARS ? 'F' : 'B',
		       (uint8_t[]){ number > BARS ? number - BARS : number,
				    m->s.gauges[number].value }, 2);
}

void gauge_touch(struct sim_module *m, int number, int type, int x, int y)
{
	struct gauge *g = &m->s.gauges[number];
	bool across = g->direction == 'R' || g->direction == 'L';
	int length = across ? g->box.x2 - g->box.x1 : g->box.y2 - g->box.y1;
	int at = between(across ? x - g->box.x1 : y - g->box.y1, 0, length);

	if (g->direction == 'L' || g->direction == 'O')
		at = length - at;
	g->value = g->start + (length ? (g->end - g->start) * at / length : 0);
	draw_gauge(m, g);
	if (m->s.gauge_reports == 2 || (m->s.gauge_reports == 1 && type == TOUCH_UP))
		report(m, number);
}

static int gauge_number(const struct parser *p)
{
	return p->arg[0] + (p->name[0] == 'I' || p->name[1] == '+' ? BARS : 0);
}

static void define(struct sim_module *m, const struct parser *p)
{
	struct gauge *g = &m->s.gauges[gauge_number(p)];

	*g = (struct gauge){ true, p->name[1], box_at(p, 1), p->arg[5], p->arg[6], p->arg[5], -1 };
	g->type = p->arg[7];
	g->pattern = m->s.bar_pattern;
	g->border = m->s.bar_border;
	g->line_width = m->s.bar_line_width;
	memcpy(g->colours, m->s.bar_colours, sizeof(g->colours));
	if (p->name[0] == 'I') {
		g->type = IN_RECTANGLE;
		g->direction = 'R';
		g->picture = p->arg[3];
		g->box.x2 = g->box.x1 + INSTRUMENT_SIZE;
		g->box.y2 = g->box.y1 + INSTRUMENT_SIZE;
	}
	draw_gauge(m, g);
}

static void update(struct sim_module *m, const struct parser *p)
{
	struct gauge *g = &m->s.gauges[gauge_number(p)];

	if (p->name[1] == 'A')
		g->value = p->arg[1];
	draw_gauge(m, g);
}

static void send(struct sim_module *m, const struct parser *p)
{
	report(m, gauge_number(p));
}

static void undefine(struct sim_module *m, const struct parser *p)
{
	struct gauge *g = &m->s.gauges[gauge_number(p)];

	if (g->defined && p->arg[1])
		screen_fill(m, g->box, m->s.display_bg);
	g->defined = false;
	touch_remove_kind(m, AREA_GAUGE, gauge_number(p));
}

static void set_by_touch(struct sim_module *m, const struct parser *p)
{
	const struct gauge *g = &m->s.gauges[gauge_number(p)];

	if (g->defined)
		touch_add(m, AREA_GAUGE, g->box)->code = gauge_number(p);
}

static void show_value(struct sim_module *m, const struct parser *p)
{
	struct gauge *g = &m->s.gauges[gauge_number(p)];

	g->user = (struct user_value){ .x = p->arg[1], .y = p->arg[2] };
	g->user.style = p->name[0] == 'I' ? m->s.instrument_text : m->s.bar_text;
	snprintf(g->user.format, sizeof(g->user.format), "%.39s", p->text);
	if (g->defined)
		draw_user_value(m, &g->user, g->value);
}

static void bar_colours(struct sim_module *m, const struct parser *p)
{
	for (int i = 0; i < p->count; i++)
		set_colour(&m->s.bar_colours[i], p->arg[i]);
}

static void bar_style(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'M')
		m->s.bar_pattern = p->arg[0];
	else if (p->name[1] == 'E')
		m->s.bar_border = p->arg[0];
	else
		m->s.bar_line_width = p->arg[0];
}

const struct command gauge_commands[] = {
	{ "FB", "ccc", TFT, bar_colours },
	{ "BM", "b", TFT, bar_style },
	{ "BE", "b", TFT, bar_style },
	{ "BB", "b", TFT, bar_style },
	{ "BR", "[1-20]rbb[0-7]", TFT, define },
	{ "BL", "[1-20]rbb[0-7]", TFT, define },
	{ "BO", "[1-20]rbb[0-7]", TFT, define },
	{ "BU", "[1-20]rbb[0-7]", TFT, define },
	{ "BA", "[1-20]b", TFT, update },
	{ "BN", "[1-20]", TFT, update },
	{ "BS", "[1-20]", TFT, send },
	{ "BD", "[1-20][0-1]", TFT, undefine },
	{ "AB", "[1-20]", TFT, set_by_touch },
	{ "BX", "[1-20]xys", TFT, show_value },

	{ "IP", "[1-4]xyb[0-3]bb", TFT, define, 14 },
	{ "IA", "[1-4]b", TFT, update, 14 },
	{ "IN", "[1-4]", TFT, update, 14 },
	{ "IS", "[1-4]", TFT, send, 14 },
	{ "ID", "[1-4][0-1]", TFT, undefine, 14 },
	{ "A+", "[1-4]", TFT, set_by_touch, 14 },
	{ "IX", "[1-4]xys", TFT, show_value, 14 },
	{ 0 }
};
