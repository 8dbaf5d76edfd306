/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SIM_COMMANDS_H
#define SIM_COMMANDS_H

#include "module.h"

/*
 * A command's parameters, one token each:
 *
 *   x y     a coordinate on the screen       r       short for xyxy, in order
 *   b       any byte                         [l-h]   a byte from l to h
 *   w       any 16-bit word                  c       a colour number
 *   t       a letter                         s       text up to NUL, CR or LF
 *   z       bytes up to NUL                  g       an image
 *   *b *x *y   a count from 1, then that many bytes or coordinates
 *
 * A command without a handler is checked and changes nothing that we model.
 */
struct command {
	const char *name;
	const char *format;
	int models;
	void (*run)(struct sim_module *m, const struct parser *p);
	int since_43, since_32;
};

/* Each file's commands, up to an entry without a name. */
extern const struct command draw_commands[], image_commands[], pin_commands[], macro_commands[],
	touch_commands[], gauge_commands[], entry_commands[], system_commands[];

static inline struct box box_at(const struct parser *p, int first)
{
	const int *a = p->arg + first;

	return (struct box){ a[0], a[1], a[2], a[3] };
}

static inline void set_colour(int *colour, int value)
{
	if (value != 255)
		*colour = value;
}

/* draw.c */
void draw_frame(struct sim_module *m, struct box b, int colour);
void draw_text(struct sim_module *m, int x, int y, const char *text);
void draw_copy(struct sim_module *m, uint16_t *to, uint16_t *from, struct box b, int x, int y);

/* touch.c */
struct touch_area *touch_add(struct sim_module *m, enum area_kind kind, struct box b);
void touch_remove_kind(struct sim_module *m, enum area_kind kind, int code);

/* gauge.c */
void gauge_touch(struct sim_module *m, int number, int type, int x, int y);

/* entry.c */
int menu_count_items(const char *text);
void keyboard_touch(struct sim_module *m, int x, int y);

#endif
