// SPDX-License-Identifier: GPL-2.0
/*
 * Commands in the datasheets' notation, such as #ZL 10,10,"text". The driver's table
 * says what each takes, and its scanner checks the result.
 */
#include "compiler.h"

#define MAX_COUNT 255

static bool is_wide(const struct compiler *c, char kind)
{
	return kind == 'w' || (kind != 'b' && c->options.dialect.model->wide_coordinates);
}

static void put_number(struct compiler *c, struct bytes *out, char kind)
{
	if (is_wide(c, kind))
		append_number(out, take_parameter(c, INT16_MIN, UINT16_MAX), 2);
	else
		append_number(out, take_parameter(c, 0, UINT8_MAX), 1);
}

/* The letter needs no quotes. */
static void put_letter(struct compiler *c, struct bytes *out)
{
	const char *start = c->source->at;
	long letter = (u8)*start;

	if (isalpha((u8)start[0]) && !isalnum((u8)start[1]) && start[1] != '_' &&
	    !starts_with_letter(start + 1))
		c->source->at++;
	else
		letter = take_in_range(c, 0, UINT8_MAX);
	if (!isalpha((u8)letter))
		fail(c, start, "expected a letter");
	append_number(out, toupper((u8)letter), 1);
	end_parameter(c);
}

struct text {
	struct compiler *c;
	struct bytes *out;
};

static void try_pieces(void *data)
{
	const struct text *text = data;

	take_pieces(text->c, text->out);
}

/*
 * Outside a project, text may lack its quotes. What also reads as character codes is codes,
 * unless that would leave nothing to draw: #ZL,5,5,0 shows a reading of 0.
 */
static void take_unquoted(struct compiler *c, struct bytes *out)
{
	const char *start = c->source->at;
	size_t len = out->len;
	bool is_codes = !attempt(try_pieces, &(struct text){ c, out });
	bool draws = *c->command == 'Z' && is_codes &&
		     start + strcspn(start, "\"'{!") >= c->source->at;

	if (!is_codes || (draws && !out->data[len])) {
		c->source->at = start;
		c->depth = 0;
		out->len = len;
		take_bare_text(c, out);
	} else if (draws) {
		tell(c, start, "note: this is taken as character codes; put text in quotes");
	}
}

static bool at_marked_text(const struct compiler *c)
{
	const char *at = c->source->at;
	int first = next_character(&at);

	/* Curly quotes are a mistake, which take_pieces() names. */
	return at_quote(c) || first == '{' || first == '!' || (first >= 0x2018 && first <= 0x201f);
}

/* The closing 0 may be written out, as in #YQ 0. */
static void put_text(struct compiler *c, struct bytes *out)
{
	size_t start = out->len;

	if (c->options.project || at_marked_text(c))
		take_pieces(c, out);
	else
		take_unquoted(c, out);
	if (out->len == start || out->data[out->len - 1])
		append_number(out, 0, 1);
}

static void put_counted_bytes(struct compiler *c, struct bytes *out)
{
	const char *where = c->source->at;
	size_t count_at = out->len, count;

	append_number(out, 0, 1);
	take_pieces(c, out);
	count = out->len - count_at - 1;
	if (count < 1 || count > MAX_COUNT)
		fail(c, where, "#%s takes 1 to %d bytes", c->command, MAX_COUNT);
	out->data[count_at] = count;
}

/*
 * The values of #GX and #GY. A project leaves their count out. Elsewhere a first value
 * that equals the number of the others is the count, as the datasheets write it.
 */
static void put_counted_values(struct compiler *c, struct bytes *out)
{
	const char *where = c->source->at;
	long values[MAX_COUNT + 2];
	int count = 0, first;

	do
		values[count++] = take_parameter(c, INT16_MIN, UINT16_MAX);
	while (!at_end(c) && count < (int)ARRAY_SIZE(values));
	first = !c->options.project && values[0] == count - 1;
	if (count - first < 1 || count - first > MAX_COUNT)
		fail(c, where, "#%s takes 1 to %d values", c->command, MAX_COUNT);
	append_number(out, count - first, 1);
	for (int i = first; i < count; i++)
		append_number(out, values[i], 2);
}

static void put_image(struct compiler *c, struct bytes *out)
{
	struct image image;
	struct bytes g16;
	char *path;

	if (*c->source->at == '{') {
		take_hex(c, out);
		end_parameter(c);
		return;
	}
	if (*c->source->at != '<')
		fail(c, c->source->at, "expected an image, as <file> or {hexadecimal}");
	path = take_file(c);
	image = image_load(path, (struct image_request){ 0 });
	count_work(c, pixel_count(&image));
	g16 = image_to_g16(&image);
	append(out, g16.data + EDIP_G16_PREFIX, g16.len - EDIP_G16_PREFIX);
	release(g16.data);
	image_release(&image);
	release(path);
}

static void put_parameter(struct compiler *c, struct bytes *out, char kind)
{
	need_more(c);
	switch (kind) {
	case 'r':
		for (int i = 0; i < 4; i++)
			put_number(c, out, kind);
		break;
	case 'c':
		put_letter(c, out);
		break;
	case 's':
	case 'z':
		put_text(c, out);
		break;
	case 'B':
		put_counted_bytes(c, out);
		break;
	case 'X':
	case 'Y':
		put_counted_values(c, out);
		break;
	case 'g':
		put_image(c, out);
		break;
	default:
		put_number(c, out, kind);
	}
}

static const struct edip_syntax *take_letters(struct compiler *c)
{
	const struct edip_dialect *dialect = &c->options.dialect;
	const char *start = c->source->at;
	const struct edip_syntax *syntax;

	expect(c, "#");
	memset(c->command, 0, sizeof(c->command));
	for (int i = 0; i < 2 && isgraph((u8)*c->source->at) && c->command[0] != 'X'; i++)
		c->command[i] = (char)toupper((u8)*c->source->at++);
	syntax = edip_syntax_find(dialect, EDIP_OP((u8)c->command[0], (u8)c->command[1]));
	if (!syntax)
		fail(c, start, "the %s with firmware %u.%u has no command #%s",
		     dialect->model->name, dialect->version / 10, dialect->version % 10,
		     c->command);
	/* The module's ASCII form may have a comma here. */
	take(c, ",");
	skip_blanks(c);
	return syntax;
}

/* The bytes must be exactly one command: no text may end early and go on as another. */
static void check(struct compiler *c, const struct edip_syntax *syntax, struct bytes command,
		  const char *where)
{
	struct edip_scan scan = { .dialect = &c->options.dialect };
	enum edip_scan_result result = EDIP_SCAN_MORE;
	size_t at = 0;

	while (at < command.len && result == EDIP_SCAN_MORE)
		result = edip_scan_byte(&scan, command.data[at++]);
	/* A module may take #ZT to end wherever the next command begins. */
	if (!strcmp(syntax->name, "ZT") && memchr(command.data + 1, '\033', command.len - 1))
		fail(c, where, "the text of #ZT must not hold ESC");
	if (!strcmp(syntax->name, "ZT") && c->options.project && strchr((char *)command.data, '#'))
		tell(c, where, "warning: in a macro, a # in this text may start a command");
	if (result == EDIP_SCAN_END && at == command.len)
		return;
	if (strchr(syntax->format, 'g'))
		fail(c, where, "#%s has no valid G16 image", c->command);
	fail(c, where, "the text of #%s must not hold NUL, CR or LF", c->command);
}

/* On the wire a semicolon separates commands, but here it starts a comment. */
static void warn_of_lost_command(struct compiler *c)
{
	const char *at = c->source->at;

	if (*at != ';')
		return;
	if (at[1] == '#' || (!isblank((u8)at[-1]) && at[1 + strspn(at + 1, " \t")] == '#'))
		tell(c, at, "warning: ; starts a comment, so the command after it is not sent");
}

void take_command(struct compiler *c)
{
	const char *start = c->source->at;
	const struct edip_syntax *syntax;
	struct bytes command = { 0 };

	if (c->options.project)
		the_project(c, start);
	syntax = take_letters(c);
	if (c->options.project && strchr(syntax->format, 'g'))
		fail(c, start, "#%s must not be in a macro; store a Picture, and draw it with #UI",
		     c->command);
	c->font = font_of_command(c, syntax->name);
	append_text(&command, "\033%s", syntax->name);
	for (const char *kind = syntax->format; *kind; kind++)
		put_parameter(c, &command, *kind);
	if (!at_end(c))
		fail(c, c->source->at, "#%s has too many parameters", c->command);
	check(c, syntax, command, start);
	warn_of_lost_command(c);

	add_command(c, command, start);
	if (c->options.project)
		note_uses(c, syntax, command, start);
	c->result.uses |= syntax->flags;
	release(command.data);
}
