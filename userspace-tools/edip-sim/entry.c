// SPDX-License-Identifier: GPL-2.0
/* The larger models' menus, edit boxes and touch keyboard. */
#include <string.h>

#include "commands.h"

enum { BACKSPACE = 8, CANCEL = 10, CLEAR = 12, SEND = 13 };

int menu_count_items(const char *text)
{
	int items = 1;

	for (; *text; text++)
		items += *text == '|';
	return items;
}

static void menu(struct sim_module *m, const struct parser *p)
{
	struct sim_state *s = &m->s;

	switch (p->name[1]) {
	case 'D':
		s->menu_items = menu_count_items(p->text);
		s->menu_item = p->arg[2];
		draw_text(m, p->arg[0], p->arg[1], p->text);
		return;
	case 'N':
		s->menu_item += s->menu_item < s->menu_items;
		return;
	case 'P':
		s->menu_item -= s->menu_item > 1;
		return;
	case 'T':
		s->menu_auto = p->arg[0] == 2 ? s->menu_auto : p->arg[0];
		return;
	case 'S':
		module_respond(m, 'N', (uint8_t[]){ s->menu_item }, 1);
		break;
	case 'M':
		if (s->menu_item)
			macro_run(m, 'M', p->arg[0] + s->menu_item - 1);
		break;
	default:
		break;
	}
	s->menu_items = 0;
	s->menu_item = 0;
}

static void send_edit(struct sim_module *m, int number)
{
	char data[1 + sizeof(m->s.edits->text)];

	module_respond(m, 'E', data,
		       snprintf(data, sizeof(data), "%c%s", number, m->s.edits[number].text));
}

static void draw_edit(struct sim_module *m, const struct edit_box *e)
{
	screen_fill(m, e->box, m->s.display_bg);
	draw_frame(m, e->box, m->s.display_fg);
	draw_text(m, e->box.x1 + 2, e->box.y1 + 2, e->text);
}

static void type_into_edit(struct sim_module *m, int code)
{
	struct edit_box *e = &m->s.edits[m->s.active_edit];
	size_t len = strlen(e->text);

	if (!e->defined)
		return;
	if (code == BACKSPACE || code == CLEAR) {
		e->text[code == BACKSPACE && len ? len - 1 : 0] = 0;
	} else if (code == CANCEL) {
		memcpy(e->text, e->initial, sizeof(e->text));
	} else if (code == SEND) {
		memcpy(e->initial, e->text, sizeof(e->text));
		send_edit(m, m->s.active_edit);
	} else if (len < sizeof(e->text) - 1 && (!e->limit || len < (size_t)e->limit)) {
		e->text[len] = (char)code;
		e->text[len + 1] = 0;
	}
	draw_edit(m, e);
}

static void define_edit(struct sim_module *m, const struct parser *p)
{
	struct edit_box *e = &m->s.edits[p->arg[0]];

	*e = (struct edit_box){ .defined = true, .box = box_at(p, 2), .limit = p->arg[1] };
	snprintf(e->text, sizeof(e->text), "%.127s", p->text);
	memcpy(e->initial, e->text, sizeof(e->text));
	draw_edit(m, e);
}

static void each_edit(struct sim_module *m, const struct parser *p)
{
	for (int i = 1; i <= EDIT_BOXES; i++) {
		if (!m->s.edits[i].defined || (p->arg[0] && p->arg[0] != i))
			continue;
		if (p->name[1] == 'G') {
			send_edit(m, i);
		} else if (p->name[1] == 'T') {
			touch_add(m, AREA_EDIT, m->s.edits[i].box)->code = i;
		} else {
			m->s.edits[i].defined = false;
			touch_remove_kind(m, AREA_EDIT, i);
		}
	}
}

static void edit_input(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'A')
		m->s.active_edit = p->arg[0];
	if (p->name[1] == 'B')
		type_into_edit(m, p->arg[0]);
	for (int i = 0; i < p->text_len; i++)
		type_into_edit(m, (uint8_t)p->text[i]);
}

/* Fills codes with the keys of one row of a layout; 0 is a key that sends nothing. */
static int keyboard_row(const char *layout, int row, uint8_t *codes)
{
	int count = 0;

	for (; *layout && row >= 0; layout++) {
		int code = (uint8_t)*layout;

		if (code == '|') {
			row--;
			continue;
		}
		if (code == '\\' && layout[1]) {
			code = (uint8_t)*++layout;
			code = code == '8' ? BACKSPACE : code == 'A' ? CANCEL :
			       code == 'C' ? CLEAR : code == 'D' ? SEND : 0;
		}
		if (!row)
			codes[count++] = (uint8_t)code;
	}
	return count;
}

/* Layout 0 is a copy of the one on show. */
void keyboard_touch(struct sim_module *m, int x, int y)
{
	const char *layout = m->s.keyboards[0];
	struct box b = m->s.keyboard_box;
	uint8_t codes[sizeof(m->s.keyboards[0])];
	int count = keyboard_row(layout, (y - b.y1) * menu_count_items(layout) / (b.y2 - b.y1 + 1),
				 codes);
	int column = (x - b.x1) * count / (b.x2 - b.x1 + 1);

	if (column < 0 || column >= count || !codes[column])
		return;
	if (m->s.keyboard_edit)
		type_into_edit(m, codes[column]);
	else
		module_event(m, 'K', &codes[column], 1);
}

static void keyboard(struct sim_module *m, const struct parser *p)
{
	struct sim_state *s = &m->s;

	if (p->name[1] == 'B')
		snprintf(s->keyboards[p->arg[0]], sizeof(s->keyboards[0]), "%.127s", p->text);
	else if (p->name[1] == 'P')
		s->keyboard_box = box_at(p, 0);
	else
		touch_remove_kind(m, AREA_KEYBOARD, 0);
	if (p->name[1] != 'S')
		return;

	memcpy(s->keyboards[0], s->keyboards[p->arg[0]], sizeof(s->keyboards[0]));
	s->keyboard_edit = p->arg[1];
	if (p->arg[1])
		s->active_edit = p->arg[1];
	touch_add(m, AREA_KEYBOARD, s->keyboard_box);
	draw_frame(m, s->keyboard_box, s->display_fg);
	draw_text(m, s->keyboard_box.x1 + 2, s->keyboard_box.y1 + 2, s->keyboards[0]);
}

const struct command entry_commands[] = {
	{ "FN", "ccc", BIG },
	{ "NF", "b", BIG },
	{ "NZ", "[1-8][1-8]", BIG },
	{ "NY", "[0-15][0-15]", BIG },
	{ "NW", "[0-3]", BIG },
	{ "NT", "[0-2]", BIG, menu },
	{ "ND", "xybs", BIG, menu },
	{ "NN", "", BIG, menu },
	{ "NP", "", BIG, menu },
	{ "NS", "", BIG, menu },
	{ "NM", "b", BIG, menu },
	{ "NA", "", BIG, menu },

	{ "FQ", "ccc", BIG },
	{ "FH", "cccc", BIG },
	{ "EO", "bbbb", BIG },
	{ "EF", "b", BIG },
	{ "EE", "b", BIG },
	{ "EH", "[0-1]", BIG },
	{ "EL", "[1-15]brs", BIG, define_edit },
	{ "EC", "[1-15]brs", BIG, define_edit },
	{ "ER", "[1-15]brs", BIG, define_edit },
	{ "ED", "[0-15][0-1]", BIG, each_edit },
	{ "ET", "[1-15]bb", BIG, each_edit },
	{ "EG", "[0-15]", BIG, each_edit },
	{ "EP", "[1-15]b", BIG },
	{ "EA", "[0-15]", BIG, edit_input },
	{ "EB", "b", BIG, edit_input },
	{ "ES", "s", BIG, edit_input },

	{ "FK", "cccccc", BIG },
	{ "FS", "cccccc", BIG },
	{ "FF", "cc", BIG },
	{ "FY", "cc", BIG },
	{ "KE", "bb", BIG },
	{ "KF", "bbbb", BIG },
	{ "KL", "bs", BIG },
	{ "KO", "[0-15][0-15]", BIG },
	{ "KB", "[1-4]s", BIG, keyboard },
	{ "KP", "rb", BIG, keyboard },
	{ "KS", "[1-4][0-15]", BIG, keyboard },
	{ "KD", "[0-1]", BIG, keyboard },
	{ "KH", "[0-1]c", BIG },
	{ "KM", "bb", BIG },
	{ 0 }
};
