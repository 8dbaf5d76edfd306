// SPDX-License-Identifier: GPL-2.0
/* Touch areas: keys, switches, menus and free areas. */
#include <string.h>

#include "commands.h"

enum { BUTTON_WIDTH = 40, BUTTON_HEIGHT = 20, MENU_ITEM_HEIGHT = 16 };

static bool inside(struct box b, int x, int y)
{
	return x >= b.x1 && x <= b.x2 && y >= b.y1 && y <= b.y2;
}

struct touch_area *touch_add(struct sim_module *m, enum area_kind kind, struct box b)
{
	struct sim_state *s = &m->s;

	if (s->area_count == (m->model->id & BIG ? MAX_AREAS : 60)) {
		module_frown(m, "too many touch areas");
		s->area_count--;
	}
	s->areas[s->area_count] = (struct touch_area){ .kind = kind, .box = b };
	return &s->areas[s->area_count++];
}

static void remove_area(struct sim_module *m, int index, bool erase)
{
	struct sim_state *s = &m->s;

	if (erase)
		screen_fill(m, s->areas[index].box, s->display_bg);
	s->area_count--;
	memmove(&s->areas[index], &s->areas[index + 1],
		(s->area_count - index) * sizeof(*s->areas));
	s->held = -1;
}

/* Code 0 stands for all areas of that kind. */
void touch_remove_kind(struct sim_module *m, enum area_kind kind, int code)
{
	for (int i = m->s.area_count - 1; i >= 0; i--)
		if (m->s.areas[i].kind == kind && (!code || m->s.areas[i].code == code))
			remove_area(m, i, false);
}

static void touch_report_code(struct sim_module *m, int code)
{
	if (code && !macro_run(m, 'T', code))
		module_event(m, 'A', (uint8_t[]){ code }, 1);
}

static void set_switch(struct sim_module *m, struct touch_area *area, bool on)
{
	for (int i = 0; on && area->group && i < m->s.area_count; i++)
		if (m->s.areas[i].group == area->group)
			m->s.areas[i].on = false;
	area->on = on;
}

/* The items hang below the key, whichever way the menu was to open. */
static void touch_menu(struct sim_module *m, const struct touch_area *area, int type, int y)
{
	int item = y > area->box.y2 ? (y - area->box.y2 - 1) / MENU_ITEM_HEIGHT : -1;

	if (type == TOUCH_DOWN && !m->s.menu_auto)
		module_event(m, 'T', NULL, 0);
	else if (type == TOUCH_DOWN)
		touch_report_code(m, area->down);
	else if (type == TOUCH_UP && (item < 0 || item >= area->items))
		touch_report_code(m, area->up);
	else if (type == TOUCH_UP && !macro_run(m, 'M', area->code + item))
		module_event(m, 'N', (uint8_t[]){ area->code + item }, 1);
}

static void touch_area(struct sim_module *m, struct touch_area *area, int type, int x, int y)
{
	switch (area->kind) {
	case AREA_FREE:
		module_event(m, 'H', (uint8_t[]){ type, x, x >> 8, y, y >> 8 }, 5);
		break;
	case AREA_KEY:
		if (type != TOUCH_DRAG)
			touch_report_code(m, type == TOUCH_DOWN ? area->down : area->up);
		break;
	case AREA_SWITCH:
		if (type != TOUCH_DOWN)
			break;
		set_switch(m, area, area->group || !area->on);
		touch_report_code(m, area->on ? area->down : area->up);
		break;
	case AREA_MENU:
		touch_menu(m, area, type, y);
		break;
	case AREA_DRAW:
		screen_fill(m, (struct box){ x, y, x, y }, area->code);
		break;
	case AREA_GAUGE:
		gauge_touch(m, area->code, type, x, y);
		break;
	case AREA_EDIT:
		m->s.active_edit = area->code;
		break;
	case AREA_KEYBOARD:
		if (type == TOUCH_DOWN)
			keyboard_touch(m, x, y);
		break;
	}
}

void touch_input(struct sim_module *m, int type, int x, int y)
{
	struct sim_state *s = &m->s;

	if (!m->opt.touch || !s->touch_on || !m->opt.plugged)
		return;
	if (type == TOUCH_DOWN) {
		s->held = s->area_count - 1;
		while (s->held >= 0 && !inside(s->areas[s->held].box, x, y))
			s->held--;
		m->stats.beeps += s->held >= 0 && (s->touch_beep || s->touch_sound);
	}
	if (s->held >= 0)
		touch_area(m, &s->areas[s->held], type, x, y);
	if (type == TOUCH_UP)
		s->held = -1;
}

static void define_key(struct sim_module *m, const struct parser *p)
{
	bool button = p->name[1] == 'U' || p->name[1] == 'J';
	struct box b = button ? (struct box){ p->arg[0], p->arg[1], p->arg[0] + BUTTON_WIDTH,
					      p->arg[1] + BUTTON_HEIGHT } : box_at(p, 0);
	enum area_kind kind = p->name[1] == 'M' ? AREA_MENU :
			      p->name[1] == 'K' || p->name[1] == 'J' ? AREA_SWITCH : AREA_KEY;
	bool drawn = button ? draw_stored(m, flash_need(m, STORED_BUTTON, m->s.button), 0,
					  &b) :
			      draw_border(m, b, &m->s.key_border);
	struct touch_area *area = touch_add(m, kind, b);

	area->down = p->arg[button ? 2 : 4];
	area->up = p->arg[button ? 3 : 5];
	if (kind == AREA_SWITCH)
		area->group = m->s.radio_group;
	if (kind == AREA_MENU) {
		area->code = p->arg[6];
		area->items = menu_count_items(p->text) - 1;
	}
	if (!drawn)
		draw_frame(m, b, m->s.display_fg);
	draw_label(m, b, p->text);
}

static void define_area(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'H')
		touch_add(m, AREA_FREE, box_at(p, 0));
	else
		touch_add(m, AREA_DRAW, box_at(p, 0))->code = p->arg[5];
}

static void delete_area(struct sim_module *m, const struct parser *p)
{
	for (int i = m->s.area_count - 1; i >= 0; i--) {
		const struct touch_area *area = &m->s.areas[i];

		if (p->name[1] == 'V' ? inside(area->box, p->arg[0], p->arg[1]) :
		    !p->arg[0] || area->down == p->arg[0] || area->up == p->arg[0])
			remove_area(m, i, p->arg[p->count - 1]);
	}
}

static void switch_command(struct sim_module *m, const struct parser *p)
{
	int number = p->arg[0], result = 0;

	for (int i = 0; i < m->s.area_count; i++) {
		struct touch_area *area = &m->s.areas[i];

		if (area->kind != AREA_SWITCH)
			continue;
		if (p->name[1] == 'G' && area->group == number && area->on)
			result = area->down;
		if (p->name[1] == 'X' && (area->down == number || area->up == number))
			result = area->on;
		if (p->name[1] == 'P' && (area->down == number || area->up == number))
			set_switch(m, area, p->arg[1]);
	}
	if (p->name[1] != 'P')
		module_respond(m, p->name[1], (uint8_t[]){ number, result }, 2);
}

static void touch_option(struct sim_module *m, const struct parser *p)
{
	struct sim_state *s = &m->s;

	*(p->name[1] == 'A' ? &s->touch_on : p->name[1] == 'S' ? &s->touch_beep :
	  p->name[1] == 'Q' ? &s->gauge_reports : &s->radio_group) = p->arg[0];
}

static void touch_sound(struct sim_module *m, const struct parser *p)
{
	if ((!p->arg[0] || p->arg[0] == 6) && p->arg[1] != 255)
		m->s.touch_sound = p->arg[1];
}

static void adjust(struct sim_module *m, const struct parser *p)
{
	screen_fill(m, (struct box){ 0, 0, m->width - 1, m->height - 1 }, 1);
	m->stats.eeprom_writes++;
}

const struct command touch_commands[] = {
	{ "FC", "cccc", TFT },
	{ "AR", "b", TFT, touch_option },
	{ "AO", "[0-15][0-15]", TFT },
	{ "AT", "rbbs", TFT, define_key },
	{ "AK", "rbbs", TFT, define_key },
	{ "AU", "xybbs", TFT, define_key },
	{ "AJ", "xybbs", TFT, define_key },
	{ "AM", "rbbbs", BIG, define_key },
	{ "AD", "rb[0-32]", TFT, define_area },
	{ "AH", "r", TFT, define_area },
	{ "AA", "[0-1]", TFT, touch_option },
	{ "AI", "[0-1]", TFT },
	{ "AS", "[0-1]", TFT, touch_option },
	{ "A*", "[0-3]", BIG },
	{ "A-", "[0-10]bb", BIG, touch_sound },
	{ "AQ", "[0-2]", TFT, touch_option },
	{ "AN", "b", TFT },
	{ "AP", "b[0-1]", TFT, switch_command },
	{ "AX", "b", TFT, switch_command },
	{ "AG", "b", TFT, switch_command },
	{ "AL", "b[0-1]", TFT, delete_area },
	{ "AV", "xy[0-1]", TFT, delete_area },
	{ "A@", "", TFT, adjust },
	{ 0 }
};
