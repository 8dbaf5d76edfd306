// SPDX-License-Identifier: GPL-2.0
/*
 * Commands in the datasheets' notation, such as #ZL 10,10,"text" ; comment.
 * The driver's table says what each takes, and its scanner checks the result.
 */
#include "edipctl.h"

#define NO_BREAK_SPACE "\xc2\xa0"

struct source {
	const char *name, *text, *at;
	char command[3];
	struct edip_batch *out;
};

static void __attribute__((__noreturn__, __format__(printf, 3, 4)))
fail(const struct source *s, const char *where, const char *format, ...)
{
	int line = 1, column = 1;
	char message[256];
	va_list args;

	for (const char *c = s->text; c < where; c++) {
		column = *c == '\n' ? 1 : column + ((*c & 0xc0) != 0x80);
		line += *c == '\n';
	}
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	errx(EXIT_INPUT, "%s:%d:%d: %s", s->name, line, column, message);
}

static void skip_blanks(struct source *s)
{
	while (*s->at == ' ' || *s->at == '\t' || !strncmp(s->at, NO_BREAK_SPACE, 2))
		next_character(&s->at);
}

static bool at_end(const struct source *s)
{
	return !*s->at || strchr("\n;#", *s->at);
}

/* Steps over the separator after a parameter. */
static void end_parameter(struct source *s)
{
	const char *end = s->at;

	skip_blanks(s);
	if (*s->at == ',')
		s->at++;
	else if (s->at == end && !at_end(s) && !strchr("\"{<", *s->at))
		fail(s, s->at, "expected a comma");
	skip_blanks(s);
}

static void put_byte(struct source *s, long value)
{
	edip_batch_put(s->out, &(u8){ value }, 1);
}

static long take_number(struct source *s, long most)
{
	const char *start = s->at;
	int base = *start == '$' || !strncasecmp(start, "0x", 2) ? 16 : 10;
	const char *digits = start + (*start == '$');
	char *end;
	long value;

	if (at_end(s))
		fail(s, start, "#%s needs more parameters", s->command);
	if (!(base == 16 ? isxdigit((u8)*digits) : isdigit((u8)*digits)))
		fail(s, start, "expected a number");
	value = strtol(digits, &end, base);
	if (value > most)
		fail(s, start, "%.*s is more than %ld", (int)(end - start), start, most);
	s->at = end;
	end_parameter(s);
	return value;
}

static void put_number(struct source *s, bool wide)
{
	long value = take_number(s, wide ? 0xffff : 0xff);

	put_byte(s, value);
	if (wide)
		put_byte(s, value >> 8);
}

static void put_letter(struct source *s)
{
	bool quoted = *s->at == '"' || *s->at == '\'';

	if (!isalpha((u8)s->at[quoted]) || (quoted && s->at[2] != s->at[0]))
		fail(s, s->at, "expected a letter");
	put_byte(s, toupper((u8)s->at[quoted]));
	s->at += quoted ? 3 : 1;
	end_parameter(s);
}

static void put_string(struct source *s)
{
	const char *start = s->at++;

	while (*s->at != '"') {
		const char *here = s->at;
		int unicode, code;

		if (!*s->at || *s->at == '\n')
			fail(s, start, "the text has no closing quote");
		unicode = next_character(&s->at);
		code = to_module_character(unicode);
		if (code < 0)
			fail(s, here, "the module's fonts have no character U+%04X", unicode);
		put_byte(s, code);
	}
	s->at++;
	end_parameter(s);
}

static void put_hex(struct source *s)
{
	for (s->at++; *s->at != '}'; s->at += 2) {
		if (!isxdigit((u8)s->at[0]) || !isxdigit((u8)s->at[1]))
			fail(s, s->at, "expected two hexadecimal digits or }");
		put_byte(s, strtol((char[]){ s->at[0], s->at[1], 0 }, NULL, 16));
	}
	s->at++;
	end_parameter(s);
}

/* Any run of "text", {hex} and numbers. Returns its length. */
static size_t put_data(struct source *s)
{
	size_t start = s->out->len;

	if (at_end(s))
		fail(s, s->at, "#%s needs more parameters", s->command);
	while (!at_end(s)) {
		if (*s->at == '"')
			put_string(s);
		else if (*s->at == '{')
			put_hex(s);
		else if (isdigit((u8)*s->at) || *s->at == '$')
			put_number(s, false);
		else
			fail(s, s->at, "text must be in straight double quotes");
	}
	return s->out->len - start;
}

static void put_image(struct source *s)
{
	size_t len = strcspn(s->at, ">\n");
	struct image image;
	struct bytes g16;
	char *path;

	if (*s->at == '{') {
		put_hex(s);
		return;
	}
	if (*s->at != '<' || s->at[len] != '>')
		fail(s, s->at, "expected an image, as <file> or {hexadecimal}");
	path = strndup(s->at + 1, len - 1);
	image = image_load(path);
	g16 = image_to_g16(&image);
	edip_batch_put(s->out, g16.data + EDIP_G16_PREFIX, g16.len - EDIP_G16_PREFIX);
	free(g16.data);
	free(image.pixels);
	free(path);
	s->at += len + 1;
	end_parameter(s);
}

static void put_parameter(struct source *s, char kind)
{
	bool wide = !s->out->dialect->model->paper;
	const char *start = s->at;
	size_t at = s->out->len, len;
	long count;

	switch (kind) {
	case 'r':
		for (int i = 0; i < 4; i++)
			put_number(s, wide);
		break;
	case 'c':
		put_letter(s);
		break;
	case 's':
	case 'z':
		/* The closing 0 may be written out, as in #YQ 0. */
		if (!put_data(s) || s->out->len > s->out->size || s->out->buf[s->out->len - 1])
			put_byte(s, 0);
		break;
	case 'B':
		put_byte(s, 0);
		len = put_data(s);
		if (len < 1 || len > 255)
			fail(s, start, "#%s takes 1 to 255 bytes", s->command);
		if (at < s->out->size)
			s->out->buf[at] = len;
		break;
	case 'X':
	case 'Y':
		count = take_number(s, 255);
		for (put_byte(s, count); count; count--)
			put_number(s, wide);
		break;
	case 'g':
		put_image(s);
		break;
	default:
		put_number(s, kind == 'w' || (wide && kind != 'b'));
	}
}

static const struct edip_syntax *read_name(struct source *s)
{
	const struct edip_dialect *dialect = s->out->dialect;
	const struct edip_syntax *syntax;
	const char *start = s->at++;

	skip_blanks(s);
	memset(s->command, 0, sizeof(s->command));
	for (int i = 0; i < 2 && isgraph((u8)*s->at) && s->command[0] != 'X'; i++)
		s->command[i] = (char)toupper((u8)*s->at++);
	syntax = edip_syntax_find(dialect, EDIP_OP((u8)s->command[0], (u8)s->command[1]));
	if (!syntax)
		fail(s, start, "the %s with firmware %u.%u has no command #%s",
		     dialect->model->name, dialect->version / 10, dialect->version % 10,
		     s->command);
	skip_blanks(s);
	return syntax;
}

/* The bytes must be exactly one command: no text may end early and go on as another. */
static void check(const struct source *s, const char *format, const char *where, size_t from)
{
	struct edip_scan scan = { .dialect = s->out->dialect };
	enum edip_scan_result result = EDIP_SCAN_MORE;

	if (s->out->len > s->out->size)
		fail(s, where, "the commands exceed the limit of %zu bytes", s->out->size);
	while (from < s->out->len && result == EDIP_SCAN_MORE)
		result = edip_scan_byte(&scan, s->out->buf[from++]);
	if (result == EDIP_SCAN_RANGE)
		fail(s, where,
		     "#%s reaches off the %dx%d screen, or has its values in the wrong order",
		     s->command, scan.dialect->model->width, scan.dialect->model->height);
	if (result != EDIP_SCAN_END || from < s->out->len)
		fail(s, where, strchr(format, 'g') ? "#%s has no valid G16 image" :
		     "the text of #%s must not hold NUL, CR or LF", s->command);
}

unsigned int compile_commands(struct edip_batch *batch, const char *text, const char *name)
{
	struct source s = { .name = name, .text = text, .at = text, .out = batch };
	unsigned int uses = 0;

	for (skip_blanks(&s); *s.at; skip_blanks(&s)) {
		const struct edip_syntax *syntax;
		const char *start = s.at;
		size_t from = batch->len;

		if (*s.at == ';' || *s.at == '\n') {
			s.at += *s.at == ';' ? strcspn(s.at, "\n") : 1;
			continue;
		}
		if (*s.at != '#')
			fail(&s, s.at, "expected a command, which starts with #");
		syntax = read_name(&s);
		put_byte(&s, EDIP_ESC);
		edip_batch_put(batch, syntax->name, strlen(syntax->name));
		for (const char *kind = syntax->format; *kind; kind++)
			put_parameter(&s, *kind);
		if (!at_end(&s))
			fail(&s, s.at, "#%s has too many parameters", s.command);
		check(&s, syntax->format, start, from);
		uses |= syntax->flags;
	}
	return uses;
}
