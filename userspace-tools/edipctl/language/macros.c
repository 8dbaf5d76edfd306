// SPDX-License-Identifier: GPL-2.0
/* Where commands go, and what may be stored on the strength of a guess. */
#include "compiler.h"

/* Takes "number", or "number[page]", with a colon before it or after it. */
struct object_id take_place(struct compiler *c, enum object_kind kind)
{
	struct object_id place = { kind };

	place.number = (int)take_in_range(c, kind == KIND_STRING, 255);
	if (take(c, "[")) {
		place.page = (int)take_in_range(c, 0, EDIP_FLASH_PAGES - 1);
		expect(c, "]");
		take(c, ",");
	} else if (*c->source->at != ':') {
		end_parameter(c);
	}
	take(c, ":");
	return place;
}

void check_guess(struct compiler *c, struct object_id place, const char *where)
{
	enum grade grade = place.page ? WEAK_GUESS : kinds[place.kind].grade;
	const char *what = place.page ? "page above 0" : kinds[place.kind].name;
	unsigned int bit = BIT(place.page ? EDIP_FLASH_KINDS : place.kind);

	if (grade == WEAK_GUESS && !c->options.unconfirmed)
		fail(c, where, "no real file shows where a %s is stored; %s", what,
		     "--unconfirmed builds it on a guess");
	if (grade != SEEN_IN_FILES && !(c->noted & bit))
		tell(c, where, "note: where a %s is stored is a %s guess, as no real file has one",
		     what, grade == WEAK_GUESS ? "weak" : "strong");
	c->noted |= bit;
}

/* An empty macro is not stored. */
void end_macro(struct compiler *c)
{
	struct project *project = c->result.project;
	enum macro_state state = c->macro;
	struct bytes body = c->body;

	forget_fonts(c);
	c->macro = NO_MACRO;
	c->body = (struct bytes){ 0 };
	if (state == START_MACRO)
		project->start_macros[c->macro_place.number] = body;
	else if (state == NUMBERED_MACRO && body.len)
		project_add(project, c->macro_place, body);
}

/* The commands after a header with an error are checked, and then dropped. */
void begin_macro(struct compiler *c, enum object_kind kind)
{
	const char *start = c->source->at;

	end_macro(c);
	c->macro = REFUSED_MACRO;
	c->macro_place = take_place(c, kind);
	if (project_find(c->result.project, c->macro_place))
		fail(c, start, "%s %d is there twice", kinds[kind].name, c->macro_place.number);
	c->macro = NUMBERED_MACRO;
}

void begin_start_macro(struct compiler *c, int index)
{
	end_macro(c);
	c->macro = REFUSED_MACRO;
	if (c->result.project->start_macros[index].len)
		fail(c, c->source->line_start, "%s is there twice", start_macro_names[index]);
	c->macro_place = (struct object_id){ .number = index };
	c->macro = START_MACRO;
	/* The datasheets' settings after a reset */
	c->text_font = 3;
	c->label_font = 5;
}

static void add_to_macro(struct compiler *c, struct bytes command, const char *where)
{
	enum macro_state state = c->macro;

	if (state == REFUSED_MACRO)
		return;
	/* One message is enough for each macro. */
	c->macro = REFUSED_MACRO;
	if (state == NO_MACRO)
		fail(c, where, "a command must be in a macro, such as PowerOnMacro:");
	if (state == NUMBERED_MACRO && !c->body.len)
		check_guess(c, c->macro_place, where);
	if (c->body.len + command.len > EDIP_FLASH_X - EDIP_FLASH_TABLES)
		fail(c, where, "the macro is too large for the %d KiB of flash that macros share",
		     EDIP_FLASH_X >> 10);
	append(&c->body, command.data, command.len);
	c->macro = state;
}

void add_command(struct compiler *c, struct bytes command, const char *where)
{
	if (c->options.project) {
		add_to_macro(c, command, where);
		return;
	}
	if (c->result.commands.len + command.len > c->options.most_bytes) {
		c->given_up = true;
		fail(c, where, "the commands exceed the limit of %zu bytes", c->options.most_bytes);
	}
	append(&c->result.commands, command.data, command.len);
}
