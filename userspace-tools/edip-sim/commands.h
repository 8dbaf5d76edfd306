/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SIM_COMMANDS_H
#define SIM_COMMANDS_H

#include "module.h"

/*
 * A command's parameters, one token each:
 *
 *   x y     a coordinate                     r       the corners of an area
 *   b       any byte                         [l-h]   a byte from l to h
 *   w       any 16-bit word                  c       a colour number
 *   t       a letter                         s       text up to NUL, CR or LF
 *   z       bytes up to NUL                  g       an image
 *   *b *x *y   a count from 1, then that many bytes or coordinates
 *
 * A command with a value out of range is ignored. One without a handler is checked,
 * and reported as not simulated.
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
	touch_commands[], gauge_commands[], entry_commands[], system_commands[], text_commands[],
	artwork_commands[], terminal_commands[], flash_commands[], value_commands[],
	timed_commands[], analog_commands[];

/* parser.c */
const struct command *find_command(const struct sim_module *m, const char *name);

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
void draw_copy(struct sim_module *m, uint16_t *to, uint16_t *from, struct box b, int x, int y);

/* text.c */
void draw_text(struct sim_module *m, int x, int y, const char *text);
void draw_label(struct sim_module *m, struct box b, const char *text);
void draw_right_aligned(struct sim_module *m, struct user_value *value, const char *text);
bool stand_in_pixel(int code, int x, int y);

/* artwork.c. Each returns false if the flash has no such thing. */
bool draw_border(struct sim_module *m, struct box b, const struct border_style *style);
bool draw_stored(struct sim_module *m, long object, int number, struct box *place);
void draw_pattern(struct sim_module *m, struct box b, int number, const int *ink_and_paper);

/* value.c */
void draw_user_value(struct sim_module *m, struct user_value *value, int raw);

/* touch.c */
struct touch_area *touch_add(struct sim_module *m, enum area_kind kind, struct box b);
void touch_remove_kind(struct sim_module *m, enum area_kind kind, int code);

/* gauge.c */
void gauge_touch(struct sim_module *m, int number, int type, int x, int y);

/* entry.c */
int menu_count_items(const char *text);
void keyboard_touch(struct sim_module *m, int x, int y);

#endif
