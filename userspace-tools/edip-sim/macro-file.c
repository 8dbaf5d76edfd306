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

#include "../common/encoding.h"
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

/* The text is valid UTF-8. The module's fonts follow code page 437, but have a euro sign. */
static void put_characters(struct queue *body, char *text, size_t len)
{
	iconv_t converter = iconv_open("CP437", "UTF-8");

	while (len) {
		char code = '?', *out = &code;
		size_t size = 1, room = 1, left;

		while (size < len && (text[size] & 0xc0) == 0x80)
			size++;
		left = size;
		if (!strncmp(text, "\u20ac", size))
			code = (char)0x80;
		else if (iconv(converter, &(char *){ text }, &left, &out, &room) == (size_t)-1)
			warnx("warning: the module's fonts have no '%.*s'", (int)size, text);
		queue_put_byte(body, code);
		text += size;
		len -= size;
	}
	iconv_close(converter);
}

/* Decimal, $hexadecimal, 0xhexadecimal, %binary or 'A' */
static long take_number(struct reader *r, long low, long high)
{
	int base = *r->at == '$' || !strncasecmp(r->at, "0x", 2) ? 16 : *r->at == '%' ? 2 : 10;
	char *digits = r->at + (*r->at == '$' || *r->at == '%'), *end;
	long value = strtol(digits, &end, base);

	if (r->at[0] == '\'' && r->at[1] && strchr(r->at + 2, '\'')) {
		struct queue text = { 0 };

		end = strchr(r->at + 2, '\'') + 1;
		put_characters(&text, r->at + 1, end - r->at - 2);
		if (queue_len(&text) != 1)
			fail(r, NOT_PLAIN);
		value = queue_get(&text);
		free(text.data);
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
		fail(r, "expected a heading such as 'Macro: 1' or a command");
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

/* Returns the text as UTF-8, or NULL if it is not in that encoding. */
static char *recode(const struct queue *file, const char *encoding)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t left = queue_len(file), room = 4 * left;
	char *text = must_alloc(NULL, room + 1), *in = (char *)file->data, *out = text;

	if ((intptr_t)converter != -1) {
		iconv(converter, &in, &left, &out, &room);
		iconv_close(converter);
	}
	if (!left && text + strlen(text) == out)
		return text;
	free(text);
	return NULL;
}

static char *read_text(const char *path)
{
	FILE *file = fopen(path, "rbe");
	struct queue bytes = { 0 };
	const char *encoding;
	bool is_sure;
	char *text;

	if (!file) {
		warn("%s", path);
		return NULL;
	}
	for (int byte; (byte = fgetc(file)) != EOF;)
		queue_put_byte(&bytes, byte);
	fclose(file);

	encoding = evident_encoding(bytes.data, queue_len(&bytes));
	text = recode(&bytes, encoding ?: "UTF-8");
	if (!text && !encoding) {
		encoding = legacy_encoding(bytes.data, queue_len(&bytes), &is_sure);
		if (!is_sure)
			warnx("%s: note: reading it as %s", path, encoding);
		text = recode(&bytes, encoding) ?: recode(&bytes, "CP437");
	}
	if (!text)
		warnx("%s: not a text file", path);
	free(bytes.data);
	return text;
}

bool macros_load(struct sim_module *m, const char *path)
{
	char *text = read_text(path), *next;
	struct reader r = { m };

	if (!text)
		return false;
	/* DOS editors end a file with Ctrl-Z. */
	text[strcspn(text, "\x1a")] = 0;
	next = text + (strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3);
	for (int number = 1; !r.error && *next; number++) {
		char *end = next + strcspn(next, "\r\n");

		r.at = next;
		next = end + (strncmp(end, "\r\n", 2) ? !!*end : 2);
		*end = 0;
		skip(&r, " \t");
		if (*r.at == '#' && m->macros)
			add_commands(&r, &m->macros->body);
		else if (!at_end(&r))
			add_heading(&r);
		if (r.error)
			warnx("%s:%d: %s", path, number, r.error);
	}
	free(text);
	return !r.error;
}
