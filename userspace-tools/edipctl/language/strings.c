// SPDX-License-Identifier: GPL-2.0
/* Strings: their pieces, their constants, and the code tables that translate quoted text. */
#include "compiler.h"

#define MAX_DIGITS 64

/* A WinFont has its characters where its script puts them. Returns -1 in any other case. */
static int code_in_winfont(const struct compiler *c, int unicode)
{
	const int *characters = c->font == UNKNOWN_FONT ? NULL : c->font_characters[c->font];

	for (int code = 1; characters && unicode >= 0x80 && code < 256; code++)
		if (characters[code] == unicode)
			return code;
	return -1;
}

int translate(struct compiler *c, int unicode, const char *where)
{
	const struct code_table *table = c->table > 0 ? c->tables[c->table] : NULL;
	int code;

	for (int i = table ? table->count - 1 : -1; i >= 0; i--)
		if (table->entry[i].unicode == unicode)
			return table->entry[i].code;
	if (c->table == MODULE_CODES && code_in_winfont(c, unicode) >= 0)
		return code_in_winfont(c, unicode);
	if (c->table == MODULE_CODES)
		code = to_module_character(unicode);
	else
		code = to_code_page("WINDOWS-1252", unicode);
	if (code < 0 && c->table == MODULE_CODES)
		fail(c, where, "the module's fonts have no character U+%04X", unicode);
	if (code < 0)
		fail(c, where, "neither the code table nor Windows-1252 has U+%04X", unicode);
	return code;
}

static void take_text(struct compiler *c, struct bytes *out)
{
	const char *at = c->source->at + 1;

	release(take_quoted(c));
	while (at < c->source->at - 1) {
		const char *where = at;
		int unicode = next_character(&at);

		if (unicode >= 0x80 && c->table == MODULE_CODES)
			PUSH(c->spelling.letters, c->spelling.count) =
				(struct letter){ out->len, unicode };
		append_number(out, translate(c, unicode, where), 1);
	}
}

/* A constant was translated before anyone knew its font. */
static void append_constant(struct compiler *c, const struct name *name, struct bytes *out)
{
	size_t start = out->len;

	count_work(c, name->string.len);
	append(out, name->string.data, name->string.len);
	for (size_t i = 0; i < name->spelling.count; i++) {
		struct letter letter = name->spelling.letters[i];
		int code = code_in_winfont(c, letter.unicode);

		letter.at += start;
		if (code >= 0)
			out->data[letter.at] = code;
		PUSH(c->spelling.letters, c->spelling.count) = letter;
	}
}

void take_hex(struct compiler *c, struct bytes *out)
{
	const char **at = &c->source->at;

	expect(c, "{");
	for (; **at != '}'; skip_blanks(c)) {
		if (!isxdigit((u8)(*at)[0]) || !isxdigit((u8)(*at)[1]))
			fail(c, *at, "expected two hexadecimal digits or }");
		append_number(out, strtol((char[]){ (*at)[0], (*at)[1], 0 }, NULL, 16), 1);
		*at += 2;
	}
	(*at)++;
}

/* A positive number of digits is filled with zeros, and a negative one with spaces. */
static void take_number_as_text(struct compiler *c, unsigned int base, struct bytes *out)
{
	long value = take_expression(c), digits;
	bool negative = base == 10 && value < 0;
	u32 rest = negative ? -(u32)value : (u32)value;
	char text[MAX_DIGITS + 2], *end = text + sizeof(text), *at = end;

	expect(c, ",");
	digits = take_in_range(c, -MAX_DIGITS, MAX_DIGITS);
	expect(c, ")");
	do {
		*--at = "0123456789ABCDEF"[rest % base];
		rest /= base;
	} while (rest || end - at + negative < digits);
	if (negative)
		*--at = '-';
	while (end - at < -digits)
		*--at = ' ';
	append(out, at, end - at);
}

/* Gives the name with its first ! */
static void take_marked_name(struct compiler *c, char name[MAX_NAME + 3])
{
	name[0] = *c->source->at++;
	if (!take_name(c, name + 1))
		fail(c, c->source->at, "expected a name after !");
}

static void take_closing_mark(struct compiler *c)
{
	if (*c->source->at != '!')
		fail(c, c->source->at, "expected !");
	c->source->at++;
}

/* A constant or a function, between two ! */
void take_string_name(struct compiler *c, struct bytes *out)
{
	const char *start = c->source->at;
	char text[MAX_NAME + 3];
	const struct name *name;

	take_marked_name(c, text);
	if (take(c, "(")) {
		unsigned int base = !strcmp(text, "!HEXSTR") ? 16 :
				    !strcmp(text, "!BINSTR") ? 2 :
							       10;

		if (base == 10 && strcmp(text, "!STR") != 0)
			fail(c, start, "there is no string function %s!", text);
		take_number_as_text(c, base, out);
	} else {
		name = find_name(c, text);
		if (!name)
			fail(c, start, "%s! is not defined", text);
		append_constant(c, name, out);
	}
	take_closing_mark(c);
}

/* Is this a quoted character with an operator behind it, as in 'A'+1? */
static bool at_arithmetic(const struct compiler *c)
{
	const char *at = c->source->at + 1;

	if (!*at || next_character(&at) == '\n' || *at != *c->source->at)
		return false;
	at += 1 + strspn(at + 1, " \t");
	return *at && strchr("+-*/&|^", *at);
}

/* Text as the module's ASCII form has it: without quotes, up to the end of the line */
void take_bare_text(struct compiler *c, struct bytes *out)
{
	while (*c->source->at && *c->source->at != '\n') {
		const char *where = c->source->at;

		append_number(out, translate(c, next_character(&c->source->at), where), 1);
	}
}

/* Takes the rest of the statement. */
void take_pieces(struct compiler *c, struct bytes *out)
{
	size_t start = out->len;

	need_more(c);
	append(out, "", 0);
	while (!at_end(c)) {
		const char *piece = c->source->at;

		if (at_quote(c) && !at_arithmetic(c))
			take_text(c, out);
		else if (*piece == '{')
			take_hex(c, out);
		else if (*piece == '!')
			take_string_name(c, out);
		else if (*piece & 0x80 && !at_letter(c))
			fail(c, piece, "text must be in straight quotes");
		else
			append_number(out, take_in_range(c, 0, 255), 1);
		end_parameter(c);
		if (out->len - start > MAX_STRING)
			fail(c, piece, "the string is over the limit of %d bytes", MAX_STRING);
	}
}

void take_string_definition(struct compiler *c)
{
	struct bytes string = { 0 };
	char text[MAX_NAME + 3];
	struct name *name;

	take_marked_name(c, text);
	take_closing_mark(c);
	expect(c, "=");
	take_pieces(c, &string);
	name = define_name(c, text);
	release(name->string.data);
	name->string = string;
	swap(name->spelling, c->spelling);
}

/* 'characters' = code, code, ... */
void take_code_table_line(struct compiler *c)
{
	const char *start = c->source->at;
	char *characters = take_quoted(c);
	struct code_table *table;

	if (c->table <= 0)
		fail(c, start, "expected a command; a line of codes needs a CodeTable before it");
	expect(c, "=");
	if (!c->tables[c->table])
		c->tables[c->table] = allocate(sizeof(*table));
	table = c->tables[c->table];

	for (const char *at = characters; *at;) {
		int unicode = next_character(&at), i = 0;

		while (i < table->count && table->entry[i].unicode != unicode)
			i++;
		if (i == ARRAY_SIZE(table->entry))
			fail(c, start, "a code table has at most %d characters", i);
		table->entry[i].code = take_parameter(c, 0, 255);
		table->entry[i].unicode = unicode;
		table->count = max(table->count, i + 1);
	}
	release(characters);
}
