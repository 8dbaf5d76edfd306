// SPDX-License-Identifier: GPL-2.0
/* Runs macros, from a macro file or the flash. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum { MAX_DEPTH = 7, MAX_RUNS = 10000, START_MACROS = 0x50 };

static const char kinds[] = MACRO_LETTERS;
/* The order of their slots in the flash, which is a guess */
static const char stored_kinds[] = "NTPBXVCM";

static const struct macro *find_macro(const struct sim_module *m, int kind, int number, int page)
{
	const struct macro *macro = m->macros;

	while (macro && (macro->kind != kind || macro->number != number || macro->page != page))
		macro = macro->next;
	return macro;
}

/* Returns the macro's commands, or NULL. */
static const uint8_t *find_body(const struct sim_module *m, int kind, int number, int *length)
{
	const struct macro *macro = find_macro(m, kind, number, m->s.macro_page);
	long address;

	if (!macro)
		macro = find_macro(m, kind, number, 0);
	if (macro) {
		*length = (int)queue_len(&macro->body);
		return *length ? macro->body.data : (const uint8_t *)"";
	}

	if (kind == 'O') {
		/* The start macros are for power-on, the reset pin and the watchdog. */
		long entry = START_MACROS + (m->in_reset ? 6 : m->watchdog_at ? 12 : 0);

		address = flash_read(m, entry, 3);
		*length = flash_read(m, entry + 3, 3);
	} else {
		kind = STORED_MACROS + (int)(strchr(stored_kinds, kind) - stored_kinds);
		address = m->opt.no_numbered_macros ? -1 : flash_find(m, kind, number, length);
	}
	return address >= 0 && address + *length <= m->flash.size ? m->flash.bytes + address : NULL;
}

/* Returns whether such a macro is defined and enabled. */
bool macro_run(struct sim_module *m, int kind, int number)
{
	long index = strchr(kinds, kind) - kinds;
	int length = 0, resets = m->stats.resets;
	const uint8_t *body = find_body(m, kind, number, &length);
	struct parser *parser;

	if (!body || (index < MACRO_KINDS && m->s.macro_off[index][number & 0xff]))
		return false;
	if (!m->macro_depth)
		m->nested_runs = 0;
	if (m->macro_depth == MAX_DEPTH || ++m->nested_runs > MAX_RUNS) {
		module_error(m, "macros are nested more than %d deep, or never end", MAX_DEPTH);
		return true;
	}

	if (kind == 'T' || (kind == 'X' && m->opt.keys_cancel))
		m->s.automatic.mode = SEQUENCE_OFF;
	parser = must_alloc(NULL, sizeof(*parser));
	m->stats.macros_run++;
	m->macro_depth++;
	for (int i = 0; i < length && m->stats.resets == resets; i++)
		parser_feed(m, parser, body[i]);
	m->macro_depth--;
	free(parser);
	return true;
}

static void run(struct sim_module *m, const struct parser *p)
{
	if (!macro_run(m, p->name[1], p->arg[0]) && p->arg[0])
		module_leave_out(m, "the macro of #%s %d, which is missing or disabled", p->name,
				 p->arg[0]);
}

static void enable(struct sim_module *m, const struct parser *p)
{
	int known = m->model->id & BIG ? MACRO_KINDS : MACRO_KINDS - 1;

	if (p->arg[0] != 'A' && !memchr(kinds, p->arg[0], known))
		module_frown(m, "ESC %s: unknown macro type 0x%02x", p->name, p->arg[0]);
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
	{ 0 }
};
