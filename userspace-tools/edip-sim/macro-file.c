// SPDX-License-Identifier: GPL-2.0
/*
 * Reads macros from a text file in the datasheets' notation:
 *
 *   TouchMacro: 3 [1]    ; number 3, on page 1
 *       #YW 1,1
 *
 * Counts are written out, as in #SB 2,104,105. This is no compiler: a project
 * with constants or expressions goes through "edipctl compile" and df=.
 */
#include <ctype.h>
#include <err.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

#define NOT_PLAIN "expected a plain number; compile constants and expressions with edipctl"

static const char *const headings[] = {
	"Macro:", "TouchMacro:", "PortMacro:", "BitMacro:", "MatrixMacro:", "ProcessMacro:",
	"AnalogMacro:", "MenuMacro:", "PowerOnMacro:",
};

/* One line. The first error stays. */
struct reader {
	struct sim_module *m;
	char *at;
	const char *error;
};

static void fail(struct reader *r, const char *error)
{
	if (!r->error)
		r->error = error;
}

static void skip(struct reader *r, const char *these)
{
	r->at += strspn(r->at, these);
}

static bool at_end(const struct reader *r)
{
	return !*r->at || *r->at == ';';
}

/* Decimal, $hexadecimal, 0xhexadecimal, %binary or 'A' */
static long take_number(struct reader *r, long low, long high)
{
	int base = *r->at == '$' || !strncasecmp(r->at, "0x", 2) ? 16 : *r->at == '%' ? 2 : 10;
	char *digits = r->at + (*r->at == '$' || *r->at == '%'), *end;
	long value = strtol(digits, &end, base);

	if (r->at[0] == '\'' && r->at[1] && r->at[2] == '\'') {
		value = (uint8_t)r->at[1];
		end = r->at + 3;
	}
	if (at_end(r))
		fail(r, "a parameter is missing");
	else if (end == digits || (*end && !strchr(" \t,;#[]\"", *end)))
		fail(r, NOT_PLAIN);
	else if (value < low || value > high)
		fail(r, "a number is out of range");
	r->at = end;
	skip(r, " \t");
	/* "2 -1" could be one number or two. */
	if (*r->at == '-' || *r->at == '+')
		fail(r, NOT_PLAIN);
	skip(r, " \t,");
	return r->error ? 0 : value;
}

static long put_number(struct reader *r, struct queue *body, int kind)
{
	bool wide = kind == 'w' || ((kind == 'x' || kind == 'y') && r->m->model->id != LABEL);
	long value = take_number(r, wide ? -32768 : 0, wide ? 0xffff : 0xff);

	queue_put(body, (uint8_t[]){ value, value >> 8 }, wide ? 2 : 1);
	return value;
}

static void put_letter(struct reader *r, struct queue *body)
{
	skip(r, "\"'");
	if (!isalpha((uint8_t)*r->at)) {
		fail(r, "expected a letter");
		return;
	}
	queue_put_byte(body, *r->at++);
	skip(r, "\"' \t,");
}

/* The module's fonts follow code page 437. Other bytes are taken as they are. */
static void put_characters(struct queue *body, char *text, size_t len)
{
	iconv_t converter = iconv_open("CP437", "UTF-8");

	while (len) {
		char code = *text, *out = &code;
		size_t room = 1;

		if ((intptr_t)converter != -1)
			iconv(converter, &text, &len, &out, &room);
		if (room) {
			text++;
			len--;
		}
		queue_put_byte(body, code);
	}
	if ((intptr_t)converter != -1)
		iconv_close(converter);
}

/* Quoted pieces and numbers. Text that does not start with a quote is bare words. */
static void put_text(struct reader *r, struct queue *body)
{
	bool bare = *r->at != '"';

	while (!at_end(r) && !r->error) {
		bool quoted = *r->at == '"';
		size_t len = strcspn(r->at + quoted, quoted ? "\"" : " \t;\"");

		if (!bare && *r->at == '#')
			break;
		if (!bare && !quoted) {
			put_number(r, body, 'b');
			continue;
		}
		put_characters(body, r->at + quoted, len);
		r->at += quoted + len;
		r->at += quoted && *r->at == '"';
		skip(r, bare ? " \t" : " \t,");
	}
	queue_put_byte(body, 0);
}

static void put_parameters(struct reader *r, struct queue *body, const char *format)
{
	for (; *format && !r->error; format++) {
		switch (*format) {
		case 'r':
			for (int i = 0; i < 4; i++)
				put_number(r, body, 'x');
			break;
		case '*':
			format++;
			for (long count = put_number(r, body, 'b'); count; count--)
				put_number(r, body, *format);
			break;
		case 't':
			put_letter(r, body);
			break;
		case 's':
		case 'z':
			put_text(r, body);
			break;
		case 'g':
			fail(r, "a macro cannot hold an image");
			break;
		default:
			put_number(r, body, *format);
			if (*format == '[')
				format = strchr(format, ']');
		}
	}
}

static void add_commands(struct reader *r, struct queue *body)
{
	while (*r->at == '#' && !r->error) {
		const struct command *command;
		char name[3] = "";

		r->at++;
		for (int i = 0; i < 2 && name[0] != 'X'; i++) {
			skip(r, " \t");
			name[i] = (char)toupper((uint8_t)*r->at);
			r->at += !!*r->at;
		}
		skip(r, " \t");
		queue_put_byte(body, ESC);
		queue_put(body, name, strlen(name));
		/* A file may serve several models, so this is an error only if the macro runs. */
		command = find_command(r->m, name);
		if (!command)
			return;
		put_parameters(r, body, command->format);
		skip(r, " \t,");
	}
	if (!at_end(r))
		fail(r, "too many parameters");
}

static void add_heading(struct reader *r)
{
	struct macro *macro;
	size_t i = 0;

	while (i < COUNT_OF(headings) && strncasecmp(r->at, headings[i], strlen(headings[i])) != 0)
		i++;
	if (i == COUNT_OF(headings)) {
		fail(r, "expected a heading such as 'Macro: 1' or a command, in UTF-8");
		return;
	}
	macro = must_alloc(NULL, sizeof(*macro));
	macro->kind = (uint8_t)MACRO_LETTERS[i];
	macro->next = r->m->macros;
	r->m->macros = macro;

	r->at += strlen(headings[i]);
	skip(r, " \t");
	if (!at_end(r) && *r->at != '[')
		macro->number = (int)take_number(r, 0, 255);
	if (*r->at == '[') {
		skip(r, "[ \t");
		macro->page = (int)take_number(r, 0, 15);
		skip(r, "] \t");
	}
	if (!at_end(r))
		fail(r, NOT_PLAIN);
}

bool macros_load(struct sim_module *m, const char *path)
{
	FILE *file = fopen(path, "re");
	struct reader r = { m };
	char *buffer = NULL;
	size_t size = 0;

	if (!file) {
		warn("%s", path);
		return false;
	}
	for (int number = 1; !r.error && getline(&buffer, &size, file) >= 0; number++) {
		r.at = buffer + (strncmp(buffer, "\xef\xbb\xbf", 3) ? 0 : 3);
		r.at[strcspn(r.at, "\r\n")] = 0;
		skip(&r, " \t");
		if (*r.at == '#' && m->macros)
			add_commands(&r, &m->macros->body);
		else if (!at_end(&r))
			add_heading(&r);
		if (r.error)
			warnx("%s:%d: %s", path, number, r.error);
	}
	free(buffer);
	fclose(file);
	return !r.error;
}
