// SPDX-License-Identifier: GPL-2.0
/* WinFont: number,"face",script,style,ranges,height */
#include "../fonts/fonts.h"
#include "compiler.h"

enum { STYLE_BOLD = 1, STYLE_ITALIC = 2 };
enum { SCRIPT_SYMBOL = 2 };

/* Windows' numbers for its character sets */
static const struct {
	int script;
	const char *code_page;
} scripts[] = {
	{ 0, "CP1252" }, { 1, "CP1252" }, { SCRIPT_SYMBOL, "ISO-8859-1" }, { 161, "CP1253" },
	{ 162, "CP1254" }, { 177, "CP1255" }, { 178, "CP1256" }, { 186, "CP1257" },
	{ 204, "CP1251" }, { 238, "CP1250" }, { 255, "CP437" },
};

struct ranges {
	const char *code_page;	/* NULL if the ranges are Unicode, and numbered from "next" on */
	int next;
	int *unicode;
};

static struct ranges take_script(struct compiler *c, int *unicode)
{
	const char *start = c->source->at;
	int script = (int)take_parameter(c, -255, 255);

	if (script < 0) {
		tell(c, start, "note: that this numbers Unicode ranges from %d on is a guess",
		     -script);
		return (struct ranges){ NULL, -script, unicode };
	}
	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++)
		if (scripts[i].script == script)
			return (struct ranges){ scripts[i].code_page, 0, unicode };
	fail(c, start, "script %d is not supported", script);
}

static void add_range(struct compiler *c, struct ranges *r, long first, long last,
		      const char *where)
{
	if (first < 0 || first > last || last > (r->code_page ? 255 : 0x10ffff))
		fail(c, where, "%ld to %ld is no range of this script's characters", first, last);
	if (!r->code_page && r->next + last - first > 255)
		fail(c, where, "these characters would get codes above 255");
	for (int code = (int)first; code <= last; code++) {
		if (r->code_page)
			r->unicode[code] = from_code_page(r->code_page, code);
		else
			r->unicode[r->next++] = code;
	}
}

/* Here - and + are no arithmetic. One range may also be written "first,last". */
static long take_ranges_and_height(struct compiler *c, struct ranges *r)
{
	const char *start = c->source->at;
	long first = take_operand(c), height;

	if (take(c, ",")) {
		height = take_parameter(c, 0, 0x10ffff);
		add_range(c, r, first, at_end(c) ? first : height, start);
		return at_end(c) ? height : take_expression(c);
	}
	for (;;) {
		add_range(c, r, first, take(c, "-") ? take_operand(c) : first, start);
		if (!take(c, "+"))
			break;
		start = c->source->at;
		first = take_operand(c);
	}
	end_parameter(c);
	return take_expression(c);
}

void take_winfont(struct compiler *c)
{
	const char *start = c->source->at, *face_at;
	struct object_id place = take_place(c, KIND_FONT);
	struct font_request request = { 0 };
	struct ranges ranges;
	struct album *font;
	long style, height;

	check_guess(c, place, start);
	face_at = c->source->at;
	request.face = take_quoted(c);
	end_parameter(c);
	ranges = take_script(c, request.unicode);
	style = take_parameter(c, 0, STYLE_BOLD | STYLE_ITALIC);
	height = take_ranges_and_height(c, &ranges);
	if (height < 1 || height > MAX_GLYPH_SIDE)
		fail(c, start, "a font is 1 to %d pixels high, not %ld", MAX_GLYPH_SIDE, height);
	request.height = (int)height;
	request.bold = style & STYLE_BOLD;
	request.italic = style & STYLE_ITALIC;

	c->blame = face_at;
	count_work(c, 100000 + 128 * height * height);
	font = font_from_system(&request);
	if (*request.found)
		tell(c, face_at, "note: \"%s\" stands in for this font", request.found);
	store_object(c, place, album_to_g16(font, c->conversion.rle), start);
	c->font_characters[place.number] = duplicate(request.unicode, sizeof(request.unicode));
	album_release(font);
}
