// SPDX-License-Identifier: GPL-2.0
/* Goes through the lines of a source and its includes. */
#include <libgen.h>
#include <sys/stat.h>

#include "compiler.h"

#define MAX_ERRORS	1000
#define MAX_NESTING	32
/* What opening a file counts for, so that even empty includes cannot multiply for long */
#define FILE_WORK	8192
#define ANY_FIRMWARE	99

static void take_named_statement(struct compiler *c)
{
	const char *start = c->source->at, *after;
	char name[MAX_NAME + 2];

	if (!take_name(c, name))
		fail(c, start, "expected a command, which starts with #");
	after = c->source->at;
	skip_blanks(c);
	if (at_assignment(c)) {
		take_assignment(c, name, start);
		return;
	}
	c->source->at = after;
	if (!take_directive(c, name, start))
		fail(c, start, "expected a command, which starts with #; %s is no directive", name);
}

static void take_statement(void *compiler)
{
	struct compiler *c = compiler;
	const char *start = c->source->at;

	c->blame = start;
	c->depth = 0;
	c->command[0] = 0;
	c->font = UNKNOWN_FONT;
	c->spelling.count = 0;
	if (*start == '#')
		take_command(c);
	else if (*start == '!')
		take_string_definition(c);
	else if (at_quote(c))
		take_code_table_line(c);
	else if (!strncmp(start, "++", 2) || !strncmp(start, "--", 2))
		take_expression(c);
	else
		take_named_statement(c);
	skip_blanks(c);
	if (!at_end(c))
		fail(c, c->source->at, "expected the end of the line");
}

static void count_error(struct compiler *c, const char *message)
{
	tell(c, c->blame, "%s", message);
	if (++c->result.errors < MAX_ERRORS)
		return;
	tell(c, c->blame, "stopping after %d errors", MAX_ERRORS);
	c->given_up = true;
}

static void take_line(struct compiler *c)
{
	struct source *source = c->source;
	const char *error = NULL;

	source->line++;
	source->line_start = source->at;
	skip_blanks(c);
	while (!error && !c->given_up && *source->at && !strchr("\n;", *source->at))
		error = attempt(take_statement, c);
	if (error)
		count_error(c, error);
	source->at += strcspn(source->at, "\n");
	source->at += *source->at == '\n';
}

void compiler_read(struct compiler *c, struct bytes file, const char *name, const char *path)
{
	char *text = decode_text(file, name, c->options.encoding);
	char *directory = format_text("%s", path ?: "");
	const char *blame = c->blame;
	struct source source = {
		.name = name, .directory = dirname(directory), .at = text, .includer = c->source,
	};
	struct stat status;

	if (path && !stat(path, &status)) {
		source.device = status.st_dev;
		source.inode = status.st_ino;
	}
	c->source = &source;
	while (*source.at && !c->given_up)
		take_line(c);
	c->source = source.includer;
	c->blame = blame;
	release(directory);
	release(text);
}

void include_file(struct compiler *c, const char *path)
{
	struct stat status;
	struct bytes file;
	int nesting = 0;

	if (stat(path, &status) || !S_ISREG(status.st_mode))
		refuse("%s: not a plain file", path);
	count_work(c, FILE_WORK + status.st_size);
	for (const struct source *s = c->source; s; s = s->includer, nesting++)
		if (s->device == status.st_dev && s->inode == status.st_ino)
			refuse("%s includes itself: the includes form a cycle", path);
	if (nesting > MAX_NESTING)
		refuse("includes are nested more than %d deep", MAX_NESTING);
	file = read_file(path);
	compiler_read(c, file, path, path);
	release(file.data);
}

struct compiler *compiler_new(struct compiler_options options)
{
	struct compiler *c = allocate(sizeof(*c));

	c->options = options;
	if (!options.dialect.version)
		c->options.dialect.version = ANY_FIRMWARE;
	c->table = MODULE_CODES;
	forget_fonts(c);
	c->conversion = (struct conversion){
		.proportional = true, .depth = 16, .dithering = 1, .remove_border = 4,
		.alpha_threshold = 128, .rle = RLE_IF_SMALLER,
	};
	return c;
}

/* A project that is too large is refused here too. */
struct compiled compiler_finish(struct compiler *c)
{
	struct compiled result;

	forget_names(c);
	if (!c->result.errors)
		end_macro(c);
	if (!c->result.errors && !c->options.quiet)
		check_uses(c);
	result = c->result;
	release(c);
	return result;
}
