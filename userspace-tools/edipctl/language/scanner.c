// SPDX-License-Identifier: GPL-2.0
/* Moves through a line of source, and reports on places in it. */
#include "compiler.h"

#define NO_BREAK_SPACE	"\xc2\xa0"
/* Includes and string constants can multiply, so their sum has a limit. */
#define MAX_WORK	(96UL << 20)

void fail(struct compiler *c, const char *where, const char *format, ...)
{
	char message[512];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	c->blame = where;
	refuse("%s", message);
}

/* Returns the file, line and column, as a message starts with them. */
char *place_of(const struct compiler *c, const char *where)
{
	int column = 1;

	for (const char *at = c->source->line_start; at < where; at++)
		column += (*at & 0xc0) != 0x80;
	return format_text("%s:%d:%d", c->source->name, c->source->line, column);
}

void tell(struct compiler *c, const char *where, const char *format, ...)
{
	char message[1024], *place;
	va_list args;

	if (c->options.quiet)
		return;
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	place = place_of(c, where);
	warnx("%s: %s", place, message);
	release(place);
}

void count_work(struct compiler *c, size_t bytes)
{
	c->work += bytes;
	if (c->work <= MAX_WORK)
		return;
	c->given_up = true;
	fail(c, c->blame, "the source, with its includes and images, is over the limit of %lu MiB",
	     MAX_WORK >> 20);
}

void skip_blanks(struct compiler *c)
{
	const char **at = &c->source->at;

	while (**at == ' ' || **at == '\t' || !strncmp(*at, NO_BREAK_SPACE, 2))
		next_character(at);
}

/* Is the statement over? Another command may follow in the same line. */
bool at_end(const struct compiler *c)
{
	return !*c->source->at || strchr("\n;#", *c->source->at);
}

/* Takes the token if it comes next, with the blanks around it. */
bool take(struct compiler *c, const char *token)
{
	const char *before = c->source->at;

	skip_blanks(c);
	if (strncmp(c->source->at, token, strlen(token)) != 0) {
		c->source->at = before;
		return false;
	}
	c->source->at += strlen(token);
	skip_blanks(c);
	return true;
}

void expect(struct compiler *c, const char *token)
{
	skip_blanks(c);
	if (!take(c, token))
		fail(c, c->source->at, "expected %s", token);
}

void need_more(struct compiler *c)
{
	if (at_end(c) && *c->command)
		fail(c, c->source->at, "#%s needs more parameters", c->command);
	if (at_end(c))
		fail(c, c->source->at, "the statement ends too soon");
}

/* Steps over the separator after a parameter. Quotes and brackets need none. */
void end_parameter(struct compiler *c)
{
	const char *end = c->source->at;

	if (take(c, ","))
		return;
	skip_blanks(c);
	if (c->source->at == end && !at_end(c) && !strchr("\"'{<!", *end) &&
	    !strchr("\"'}>!", end[-1]))
		fail(c, end, "expected a comma");
}

bool at_letter(const struct compiler *c)
{
	return starts_with_letter(c->source->at);
}

/* Gives the name in capitals. */
bool take_name(struct compiler *c, char name[MAX_NAME + 2])
{
	const char *start = c->source->at;
	struct bytes text = { 0 };

	if (!at_letter(c))
		return false;
	while (at_letter(c) || isdigit((u8)*c->source->at) || *c->source->at == '_') {
		int capital = next_capital(&c->source->at);

		if (capital < 0x80)
			append_number(&text, capital, 1);
		else
			append_character(&text, capital);
		if (text.len > MAX_NAME)
			fail(c, start, "a name has at most %d characters", MAX_NAME);
	}
	append(&text, "", 0);
	memcpy(name, text.data, text.len + 1);
	release(text.data);
	return true;
}

bool at_quote(const struct compiler *c)
{
	return *c->source->at == '"' || *c->source->at == '\'';
}

/* Returns the UTF-8 between the quotes. */
char *take_quoted(struct compiler *c)
{
	const char *start = c->source->at;
	size_t len;

	need_more(c);
	if (!at_quote(c))
		fail(c, start, "text must be in straight quotes");
	len = strcspn(start + 1, *start == '"' ? "\"\n" : "'\n");
	if (start[len + 1] != *start)
		fail(c, start, "the text has no closing quote");
	c->source->at += len + 2;
	return duplicate(start + 1, len);
}
