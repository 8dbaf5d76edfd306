// SPDX-License-Identifier: GPL-2.0
/*
 * Follows what a project's commands call for, and says at the end what the flash will lack.
 * A module draws nothing for a missing font, character or picture, and reports no error.
 */
#include "../../../driver/commands/font.h"
#include "compiler.h"

/* ESC and two letters */
#define FIRST_PARAMETER 3

struct use {
	char *place;
	enum object_kind kind;
	int number;
	/* For text: what is drawn in that font, and the letters in it */
	struct bytes text;
	struct spelling spelling;
};

/* The offset counts the bytes of the parameters before the object's number. */
static const struct reference {
	const char *names;
	enum object_kind kind;
	int offset;
} references[] = {
	{ "ZF AF BF IF NF EF", KIND_FONT, 0 }, { "VF", KIND_FONT, 1 },
	{ "BM GM", KIND_PATTERN, 0 }, { "RM RO", KIND_PATTERN, 8 },
	{ "RE AE BE", KIND_BORDER, 0 }, { "AC", KIND_BUTTON, 0 },
	{ "UI CI", KIND_PICTURE, 4 }, { "WI CF", KIND_ANIMATION, 4 }, { "WD", KIND_ANIMATION, 5 },
	{ "IP", KIND_INSTRUMENT, 5 }, { "MN", KIND_MACRO, 0 }, { "MT", KIND_TOUCH_MACRO, 0 },
	{ "MP", KIND_PORT_MACRO, 0 }, { "MB", KIND_BIT_MACRO, 0 }, { "MX", KIND_MATRIX_MACRO, 0 },
	{ "MV", KIND_ANALOG_MACRO, 0 }, { "MC", KIND_PROCESS_MACRO, 0 },
	{ "MM", KIND_MENU_MACRO, 0 },
};

void forget_fonts(struct compiler *c)
{
	c->text_font = UNKNOWN_FONT;
	c->label_font = UNKNOWN_FONT;
}

static bool is_one_of(const char *name, const char *names)
{
	return name[1] && strstr(names, name);
}

static bool draws_text(const char *name)
{
	return is_one_of(name, "ZL ZC ZR ZB");
}

static bool draws_label(const char *name)
{
	return is_one_of(name, "AT AK AU AJ AM");
}

int font_of_command(const struct compiler *c, const char *name)
{
	if (draws_text(name))
		return c->text_font;
	return draws_label(name) ? c->label_font : UNKNOWN_FONT;
}

static bool has_winfont(const struct compiler *c)
{
	for (size_t i = 0; i < ARRAY_SIZE(c->font_characters); i++)
		if (c->font_characters[i])
			return true;
	return false;
}

static void note_text(struct compiler *c, const struct edip_syntax *syntax, struct bytes command,
		      const char *where)
{
	struct use use = { place_of(c, where), KIND_FONT, c->font, .spelling = c->spelling };
	size_t start = FIRST_PARAMETER;

	if (c->font == UNKNOWN_FONT && c->spelling.count && has_winfont(c))
		tell(c, where, "note: for text in a WinFont, choose that font in this macro");
	if (c->font == UNKNOWN_FONT)
		return;
	for (const char *kind = syntax->format; kind[1]; kind++)
		start += *kind == 'r' ? 8 : *kind == 'b' ? 1 : 2;
	/* A label may start with a letter that aligns it. */
	if (draws_label(syntax->name) && command.data[start] && strchr("LCR", command.data[start]))
		start++;
	use.text = (struct bytes){ duplicate(command.data + start, command.len - start),
				   command.len - start - 1 };
	for (size_t i = 0; i < use.spelling.count; i++)
		use.spelling.letters[i].at -= start;
	c->spelling = (struct spelling){ 0 };
	PUSH(c->uses, c->use_count) = use;
}

void note_uses(struct compiler *c, const struct edip_syntax *syntax, struct bytes command,
	       const char *where)
{
	const u8 *parameters = command.data + FIRST_PARAMETER;
	const char *name = syntax->name;

	if (!strcmp(name, "ZF"))
		c->text_font = *parameters;
	if (!strcmp(name, "AF"))
		c->label_font = *parameters;
	if (draws_text(name) || draws_label(name))
		note_text(c, syntax, command, where);
	for (const struct reference *r = references; r < references + ARRAY_SIZE(references); r++) {
		if (!is_one_of(name, r->names))
			continue;
		PUSH(c->uses, c->use_count) =
			(struct use){ place_of(c, where), r->kind, parameters[r->offset] };
		/* The macro may choose other fonts. */
		if (r->kind >= KIND_MACRO)
			forget_fonts(c);
	}
}

/* Returns the object from the first page that has it. */
static struct bytes stored(const struct project *project, const struct use *use)
{
	struct object_id place = { use->kind, 0, use->number };

	for (; place.page < EDIP_FLASH_PAGES; place.page++) {
		if (project_find(project, place))
			return project_find(project, place)->data;
		if (project->base && flash_object(&project->base->flash, place).len)
			return flash_object(&project->base->flash, place);
	}
	return (struct bytes){ 0 };
}

static void check_spelling(const struct compiler *c, const struct use *use)
{
	const int *characters = c->font_characters[use->number];

	for (size_t i = 0; characters && i < use->spelling.count; i++) {
		struct letter letter = use->spelling.letters[i];
		int shown = letter.at < use->text.len ? characters[use->text.data[letter.at]] : 0;

		if (shown > 0 && shown != letter.unicode) {
			warnx("%s: warning: Font %d shows U+%04X for U+%04X; %s", use->place,
			      use->number, shown, letter.unicode,
			      "its WinFont must have that character, and come before this text");
			return;
		}
	}
}

static void check_characters(const struct use *use, struct bytes file)
{
	struct bytes missing = { 0 };
	struct edip_glyph glyph;
	struct edip_font font;

	if (!edip_font_open(&font, file.data, file.len))
		return;
	/* A control code may call stored strings, whose numbers follow. */
	for (size_t i = 0; i < use->text.len && use->text.data[i] >= ' '; i++) {
		int code = use->text.data[i];

		if (!strchr(" |\\", code) && !edip_glyph_open(&glyph, &font, code))
			append_text(&missing, isgraph(code) ? " '%c'" : " %d", code);
	}
	if (missing.len)
		warnx("%s: warning: Font %d has no character%s", use->place, use->number,
		      missing.data);
}

/* With these, the number 0 asks for nothing. */
static bool means_none(const struct use *use)
{
	return !use->number && (use->kind == KIND_PATTERN || use->kind == KIND_BORDER ||
				use->kind == KIND_MACRO);
}

void check_uses(struct compiler *c)
{
	bool told[EDIP_FLASH_KINDS][256] = { 0 };

	for (size_t i = 0; i < c->use_count; i++) {
		const struct use *use = &c->uses[i];
		struct bytes data = stored(c->result.project, use);

		if (data.len && use->text.len) {
			check_spelling(c, use);
			check_characters(use, data);
		}
		if (data.len || means_none(use) || told[use->kind][use->number])
			continue;
		told[use->kind][use->number] = true;
		warnx("%s: note: the project stores no %s %d, and flashing leaves none there",
		      use->place, kinds[use->kind].name, use->number);
	}
}
