// SPDX-License-Identifier: GPL-2.0
/* Splits the byte stream into commands, in binary and in ASCII mode. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

static const struct command *const tables[] = {
	image_commands, draw_commands, system_commands, pin_commands, macro_commands,
	touch_commands, gauge_commands, entry_commands, text_commands, artwork_commands,
	terminal_commands, flash_commands, value_commands, timed_commands, analog_commands, NULL,
};

const struct command *find_command(const struct sim_module *m, const char *name)
{
	for (size_t i = 0; tables[i]; i++)
		for (const struct command *c = tables[i]; c->name; c++)
			if (c->name[0] == name[0] && c->name[1] == name[1] &&
			    (c->models & m->model->id))
				return c;
	return NULL;
}

static void finish(struct sim_module *m, struct parser *p)
{
	p->step = P_IDLE;
	m->stats.commands++;
	if (m->log && p == &m->parser) {
		fprintf(m->log, "%s %d\n", p->name, p->length);
		fflush(m->log);
	}
	if (!p->command->run)
		module_cannot_simulate(m, p->name);
	if (!p->bad && quirk_spares(m, p) && p->command->run)
		p->command->run(m, p);
}

static void frown(struct sim_module *m, const struct parser *p, const char *why, int value)
{
	if (!p->bad)
		module_frown(m, "ESC %s: parameter %d (%d) %s", p->name, p->count + 1, value, why);
}

static void ignore(struct sim_module *m, struct parser *p, const char *why, int value)
{
	frown(m, p, why, value);
	m->stats.ignored += !p->bad;
	p->bad = true;
}

static void next_token(struct sim_module *m, struct parser *p)
{
	p->value = 0;
	p->digits = false;
	p->high = false;
	p->hexadecimal = false;
	if (!*p->format) {
		finish(m, p);
	} else if (*p->format == 'g' && m->model->id == LABEL) {
		module_error(m, "ESC UL: the BLG format is unpublished");
		p->step = P_IDLE;
	} else if (*p->format == 'g') {
		image_begin(&p->image, p->arg[0], p->arg[1], p->name[0] == 'C');
		p->step = P_IMAGE;
	}
}

/* The kind of the number that comes next. */
static int token(const struct parser *p)
{
	if (*p->format == 'r')
		return p->remaining & 1 ? 'y' : 'x';
	if (*p->format == '*')
		return p->remaining ? p->format[1] : '*';
	return *p->format;
}

static void check_number(struct sim_module *m, struct parser *p, int value)
{
	int kind = token(p);
	char *end;

	if ((kind == 'x' || kind == 'y') &&
	    (value < 0 || value >= (kind == 'x' ? m->width : m->height)))
		frown(m, p, "is off the screen", value);
	if (kind == 'c' && value > (m->model->id == LABEL ? 4 : 32) && value != 255)
		ignore(m, p, "is no colour", value);
	if (kind == '[' && (value < strtol(p->format + 1, &end, 10) ||
			    value > strtol(end + 1, NULL, 10)))
		ignore(m, p, "is out of range", value);
	if (kind == '*' && !value) {
		module_error(m, "ESC %s: a count of 0", p->name);
		p->bad = true;
	}
}

/* The vendor's own bargraphs have their bottom corner first. */
static void order_corners(struct sim_module *m, struct parser *p)
{
	int *second = &p->arg[p->count - 1], *first = second - 2, value = *second;

	if (value >= *first)
		return;
	if (p->name[0] != 'B')
		frown(m, p, "is before the first corner", value);
	*second = *first;
	*first = value;
}

static void take_number(struct sim_module *m, struct parser *p, int value)
{
	if (token(p) == 'x' || token(p) == 'y')
		value = (int16_t)value;
	check_number(m, p, value);
	p->arg[p->count++] = value;
	if (*p->format == 'r' && p->remaining >= 2)
		order_corners(m, p);

	if (*p->format == 'r') {
		p->remaining = (p->remaining + 1) % 4;
		p->format += !p->remaining;
	} else if (*p->format == '*') {
		p->remaining = p->remaining ? p->remaining - 1 : value & 0xff;
		p->format += p->remaining ? 0 : 2;
	} else {
		p->format = *p->format == '[' ? strchr(p->format, ']') + 1 : p->format + 1;
	}
	next_token(m, p);
}

static void take_text(struct sim_module *m, struct parser *p, int byte)
{
	if (byte && !strcmp(p->name, "ZT"))
		terminal_print(m, byte);
	if (!byte || ((*p->format == 's' || p->ascii) && (byte == '\r' || byte == '\n'))) {
		p->format++;
		next_token(m, p);
	} else if (p->text_len < (m->opt.longest_string ?: (int)sizeof(p->text) - 1)) {
		p->text[p->text_len++] = (char)byte;
		p->text[p->text_len] = 0;
	}
}

static void take_argument(struct sim_module *m, struct parser *p, int byte)
{
	int kind = token(p);
	bool wide = kind == 'w' || ((kind == 'x' || kind == 'y') && m->model->id != LABEL);

	if (kind == 's' || kind == 'z') {
		take_text(m, p, byte);
	} else if (p->ascii && kind == 't') {
		if (isalpha(byte))
			take_number(m, p, byte);
	} else if (p->ascii && byte == '$' && !p->digits) {
		/* Flash files have such numbers. */
		p->hexadecimal = true;
	} else if (p->ascii && (p->hexadecimal ? isxdigit(byte) : isdigit(byte))) {
		p->value *= p->hexadecimal ? 16 : 10;
		p->value += isdigit(byte) ? byte - '0' : toupper(byte) - 'A' + 10;
		p->value &= wide ? 0xffff : 0xff;
		p->digits = true;
	} else if (p->ascii) {
		if (p->digits)
			take_number(m, p, p->value);
	} else if (wide && !p->high) {
		p->value = byte;
		p->high = true;
	} else {
		take_number(m, p, wide ? p->value | byte << 8 : byte);
	}
}

static void take_name(struct sim_module *m, struct parser *p, int byte)
{
	const struct command *c;
	int since;

	if (p->length == 2 && p->ascii && byte == '#') {
		p->step = P_IDLE;
		terminal_print(m, byte);
		return;
	}
	p->name[p->length - 2] = (char)byte;
	if (p->length == 2 && byte != 'X')
		return;

	c = find_command(m, p->name);
	if (!c) {
		module_error(m, "unknown command ESC 0x%02x 0x%02x", (uint8_t)p->name[0],
			     (uint8_t)p->name[1]);
		p->step = P_IDLE;
		return;
	}
	since = m->model->id == M43 ? c->since_43 : m->model->id == M32 ? c->since_32 : 0;
	if (m->opt.version < since) {
		module_error(m, "ESC %s needs firmware %d.%d", p->name, since / 10, since % 10);
		p->bad = true;
	}
	p->command = c;
	p->format = c->format;
	p->step = P_ARGUMENTS;
	next_token(m, p);
}

static void between_commands(struct sim_module *m, struct parser *p, int byte)
{
	if (byte == ESC || byte == '#') {
		memset(p, 0, offsetof(struct parser, arg));
		p->text[0] = 0;
		p->text_len = 0;
		p->bad = false;
		p->step = P_NAME;
		p->ascii = byte == '#';
		p->length = 1;
		return;
	}

	if (p == &m->parser && (!byte || byte == '\r')) {
		m->stats.padding++;
	} else if (p == &m->parser && !m->s.terminal) {
		/* Nobody prints on a terminal that is off: this is the tail of some command. */
		if (m->now > m->excused_until || !*m->opt.swallow.name)
			module_frown(m, "stray byte 0x%02x between commands", byte);
	}
	terminal_print(m, byte);
}

void parser_feed(struct sim_module *m, struct parser *p, int byte)
{
	int status;

	if (m->flash.remaining && p == &m->parser) {
		flash_take_byte(m, byte);
		return;
	}
	if (m->to_swallow && p == &m->parser) {
		m->to_swallow--;
		return;
	}
	if (m->opt.parser_timeout_ms && m->now - m->last_parsed > m->opt.parser_timeout_ms * 1000LL)
		p->step = P_IDLE;
	m->last_parsed = m->now;
	/* The datasheets give ESC Z T no terminator, and real hosts send none. */
	if (p->step == P_ARGUMENTS && byte == ESC && !strcmp(p->name, "ZT") && !m->opt.endless_zt)
		finish(m, p);
	if (p->step != P_IDLE)
		p->length++;
	switch (p->step) {
	case P_IDLE:
		between_commands(m, p, byte);
		break;
	case P_NAME:
		take_name(m, p, byte);
		break;
	case P_ARGUMENTS:
		take_argument(m, p, byte);
		break;
	case P_IMAGE:
		status = image_feed(m, &p->image, byte);
		p->bad |= status < 0;
		if (status)
			finish(m, p);
		break;
	}
}
