// SPDX-License-Identifier: GPL-2.0
/* Bargraphs and instruments. An instrument that the flash lacks is drawn as a small bargraph. */
#include "commands.h"

enum { INSTRUMENT_SIZE = 40 };

static int between(int value, int low, int high)
{
	return value < low ? low : value > high ? high : value;
}

/* Picture 0 is the background. We assume that the others spread evenly over the range. */
static bool draw_instrument(struct sim_module *m, struct gauge *g)
{
	long object = g->picture < 0 ? -1 : flash_find(m, STORED_INSTRUMENT, g->picture, NULL);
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

static void draw_gauge(struct sim_module *m, struct gauge *g)
{
	int span = g->end - g->start;
	int percent = span ? between(100 * (g->value - g->start) / span, 0, 100) : 0;
	struct box b = g->box;

	if (!g->defined || draw_instrument(m, g))
		return;
	screen_fill(m, b, m->s.display_bg);
	draw_frame(m, b, m->s.display_fg);
	if (g->direction == 'R')
		b.x2 = b.x1 + (b.x2 - b.x1) * percent / 100;
	else if (g->direction == 'L')
		b.x1 = b.x2 - (b.x2 - b.x1) * percent / 100;
	else if (g->direction == 'U')
		b.y2 = b.y1 + (b.y2 - b.y1) * percent / 100;
	else
		b.y1 = b.y2 - (b.y2 - b.y1) * percent / 100;
	screen_fill(m, b, m->s.display_fg);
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
	if (p->name[0] == 'I') {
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

const struct command gauge_commands[] = {
	{ "FB", "ccc", TFT },
	{ "BM", "b", TFT },
	{ "BE", "b", TFT },
	{ "BB", "b", TFT },
	{ "BR", "[1-20]rbb[0-7]", TFT, define },
	{ "BL", "[1-20]rbb[0-7]", TFT, define },
	{ "BO", "[1-20]rbb[0-7]", TFT, define },
	{ "BU", "[1-20]rbb[0-7]", TFT, define },
	{ "BA", "[1-20]b", TFT, update },
	{ "BN", "[1-20]", TFT, update },
	{ "BS", "[1-20]", TFT, send },
	{ "BD", "[1-20][0-1]", TFT, undefine },
	{ "AB", "[1-20]", TFT, set_by_touch },
	{ "FX", "cc", TFT },
	{ "BF", "b", TFT },
	{ "BZ", "[1-8][1-8]", TFT },
	{ "BY", "[0-15][0-15]", TFT },
	{ "BW", "[0-3]", TFT },
	{ "BX", "[1-20]xys", TFT },

	{ "IP", "[1-4]xyb[0-3]bb", TFT, define, 14 },
	{ "IA", "[1-4]b", TFT, update, 14 },
	{ "IN", "[1-4]", TFT, update, 14 },
	{ "IS", "[1-4]", TFT, send, 14 },
	{ "ID", "[1-4][0-1]", TFT, undefine, 14 },
	{ "A+", "[1-4]", TFT, set_by_touch, 14 },
	{ "FI", "cc", TFT, NULL, 14 },
	{ "IF", "b", TFT, NULL, 14 },
	{ "IZ", "[1-8][1-8]", TFT, NULL, 14 },
	{ "IY", "[0-15][0-15]", TFT, NULL, 14 },
	{ "IW", "[0-3]", TFT, NULL, 14 },
	{ "IX", "[1-4]xys", TFT, NULL, 14 },
	{ 0 }
};
