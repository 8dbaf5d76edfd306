// SPDX-License-Identifier: GPL-2.0
/*
 * Macros, from a text file in the datasheets' notation:
 *
 *   TouchMacro: 3 [1]    ; number 3, on page 1
 *       #YW 1,1
 *
 * Timed and cyclic macros are accepted but never started.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

#define MAX_DEPTH 7

/* The letters of ESC M, and 'O' for the power-on macro. */
static const char kinds[] = "NTPBXCVMO";
static const char *const headings[] = {
	"Macro:", "TouchMacro:", "PortMacro:", "BitMacro:", "MatrixMacro:", "ProcessMacro:",
	"AnalogMacro:", "MenuMacro:", "PowerOnMacro:",
};

static bool add_heading(struct sim_module *m, const char *line)
{
	for (size_t i = 0; i < COUNT_OF(headings); i++) {
		const char *page = strchr(line, '[');
		struct macro *macro;

		if (strncasecmp(line, headings[i], strlen(headings[i])) != 0)
			continue;
		macro = must_alloc(NULL, sizeof(*macro));
		macro->kind = (unsigned char)kinds[i];
		macro->number = (int)strtol(line + strlen(headings[i]), NULL, 10);
		macro->page = page ? (int)strtol(page + 1, NULL, 10) : 0;
		macro->next = m->macros;
		m->macros = macro;
		return true;
	}
	return false;
}

/* Without its quotes, comment and blanks, a line is a command in ASCII mode. */
static void add_command(struct macro *macro, const char *line)
{
	bool quoted = false;

	for (; *line && (quoted || *line != ';'); line++) {
		if (*line == '"')
			quoted = !quoted;
		else if (quoted || (*line != ' ' && *line != '\t'))
			queue_put_byte(&macro->body, *line);
	}
	queue_put_byte(&macro->body, '\r');
}

bool macros_load(struct sim_module *m, const char *path)
{
	FILE *file = fopen(path, "re");
	char *buffer = NULL;
	size_t size = 0;
	bool ok = file;

	if (!file)
		warn("%s", path);
	for (int number = 1; ok && getline(&buffer, &size, file) >= 0; number++) {
		char *line = buffer + (strncmp(buffer, "\xef\xbb\xbf", 3) ? 0 : 3);

		line += strspn(line, " \t");
		line[strcspn(line, "\r\n")] = 0;
		if (*line == '#' && m->macros)
			add_command(m->macros, line);
		else if (*line && *line != ';' && !add_heading(m, line))
			ok = false;
		if (!ok)
			warnx("%s:%d: expected a heading such as 'Macro: 1' or a command, in UTF-8",
			      path, number);
	}
	free(buffer);
	if (file)
		fclose(file);
	return ok;
}

static const struct macro *find_macro(const struct sim_module *m, int kind, int number, int page)
{
	const struct macro *macro = m->macros;

	while (macro && (macro->kind != kind || macro->number != number || macro->page != page))
		macro = macro->next;
	return macro;
}

/* Returns whether such a macro is defined and enabled. */
bool macro_run(struct sim_module *m, int kind, int number)
{
	const struct macro *macro = find_macro(m, kind, number, m->s.macro_page);
	long index = strchr(kinds, kind) - kinds;
	struct parser *parser;

	if (!macro)
		macro = find_macro(m, kind, number, 0);
	if (!macro || (index < MACRO_KINDS && m->s.macro_off[index][number & 0xff]))
		return false;
	if (m->s.macro_depth == MAX_DEPTH) {
		module_error(m, "macros are nested more than %d deep", MAX_DEPTH);
		return true;
	}

	parser = must_alloc(NULL, sizeof(*parser));
	m->stats.macros_run++;
	m->s.macro_depth++;
	for (size_t i = 0; i < queue_len(&macro->body); i++)
		parser_feed(m, parser, macro->body.data[i]);
	m->s.macro_depth--;
	free(parser);
	return true;
}

static void run(struct sim_module *m, const struct parser *p)
{
	macro_run(m, p->name[1], p->arg[0]);
}

static void enable(struct sim_module *m, const struct parser *p)
{
	int known = m->model->id & BIG ? MACRO_KINDS : MACRO_KINDS - 1;

	if (p->arg[0] != 'A' && !memchr(kinds, p->arg[0], known))
		module_error(m, "ESC %s: unknown macro type 0x%02x", p->name, p->arg[0]);
	for (int kind = 0; kind < known; kind++)
		for (int i = p->arg[1]; i <= p->arg[2]; i++)
			if (p->arg[0] == 'A' || p->arg[0] == kinds[kind])
				m->s.macro_off[kind][i] = p->name[1] == 'L';
}

static void page(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'W')
		m->s.saved_page = m->s.macro_page;
	else
		m->s.macro_page = p->name[1] == 'K' ? p->arg[0] : m->s.saved_page;
}

static void processes(struct sim_module *m, const struct parser *p)
{
	m->s.processes = p->arg[0];
}

const struct command macro_commands[] = {
	{ "MN", "b", ALL, run },
	{ "MT", "b", TFT, run },
	{ "MP", "b", TFT, run },
	{ "MB", "b", TFT, run },
	{ "MX", "b", TFT, run },
	{ "MC", "b", TFT, run },
	{ "MV", "b", TFT, run },
	{ "MM", "b", BIG, run },
	{ "ML", "tbb", TFT, enable },
	{ "MU", "tbb", TFT, enable },
	{ "MK", "[0-15]", TFT, page },
	{ "MW", "", TFT, page },
	{ "MR", "", TFT, page },
	{ "MG", "bb", TFT },
	{ "ME", "bbb", TFT },
	{ "MA", "bbb", TFT },
	{ "MJ", "bbb", TFT },
	{ "MD", "[1-4][1-3]bbb", TFT },
	{ "MZ", "[1-4]b", TFT },
	{ "MS", "[0-1]", TFT, processes },
	{ 0 }
};
