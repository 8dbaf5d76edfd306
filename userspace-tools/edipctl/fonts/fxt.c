// SPDX-License-Identifier: GPL-2.0
/* FXT, the vendor's font files: a line with a character's code, then its rows in . and #. */
#include "fonts.h"

struct reader {
	const char *name;
	int line, code, code_line, height;
	struct album *font;
	struct image glyph;
};

static void finish_character(struct reader *r)
{
	if (r->code < 0)
		return;
	if (!r->glyph.height)
		refuse("%s:%d: character %d has no rows", r->name, r->code_line, r->code);
	if (r->height && r->glyph.height != r->height)
		refuse("%s:%d: character %d has %d rows, and those before it %d", r->name,
		       r->code_line, r->code, r->glyph.height, r->height);
	r->height = r->glyph.height;
	album_put(r->font, r->code, r->glyph);
	r->glyph = (struct image){ 0 };
}

static void begin_character(struct reader *r, const char *text)
{
	char *end;
	long code = strtol(text, &end, 10);

	finish_character(r);
	if (code > 255 || (*end && !isspace((u8)*end) && *end != ';'))
		refuse("%s:%d: a character's code is a number from 0 to 255", r->name, r->line);
	if (r->font->picture[code].width)
		refuse("%s:%d: character %ld is there twice", r->name, r->line, code);
	r->code = (int)code;
	r->code_line = r->line;
}

static void add_row(struct reader *r, const char *text)
{
	size_t width = strspn(text, ".#");
	char after = text[width + strspn(text + width, " \t")];
	struct image *glyph = &r->glyph;

	if (r->code < 0 || !width || (after && after != ';'))
		refuse("%s:%d: expected a character's code, or a row of . and #", r->name, r->line);
	if (width > MAX_GLYPH_SIDE || glyph->height == MAX_GLYPH_SIDE)
		refuse("%s:%d: a character has at most %d pixels a side", r->name, r->line,
		       MAX_GLYPH_SIDE);
	if (glyph->height && (int)width != glyph->width)
		refuse("%s:%d: this row has %zu pixels, and the one above %d", r->name, r->line,
		       width, glyph->width);
	glyph->width = (int)width;
	glyph->height++;
	glyph->pixels = make_room(glyph->pixels, pixel_count(glyph), sizeof(u32));
	for (int x = 0; x < glyph->width; x++)
		*pixel_at(glyph, x, glyph->height - 1) = text[x] == '#' ? INK : PAPER;
}

/* The comment after a code shows the character itself, in any encoding, or as a NUL or LF. */
static char *plain_text(struct bytes file, const char *name)
{
	if (has_at(file, 0, "\xff\xfe") || has_at(file, 0, "\xfe\xff") ||
	    (file.len > 4 && !file.data[0] != !file.data[1]))
		return decode_text(file, name, NULL);
	file.data = duplicate(file.data, file.len);
	for (size_t i = 0; i < file.len; i++)
		if (!file.data[i] || (i && file.data[i - 1] == '\'' && file.data[i + 1] == '\''))
			file.data[i] = '?';
	return decode_text(file, name, "ISO-8859-1");
}

struct album *font_from_fxt(struct bytes file, const char *name)
{
	struct reader r = { .name = name, .code = -1, .font = album_new() };
	char *text = plain_text(file, name), *rest = text, *line;

	while ((line = strsep(&rest, "\n"))) {
		r.line++;
		line += strspn(line, " \t");
		if (isdigit((u8)*line))
			begin_character(&r, line);
		else if (*line && *line != ';')
			add_row(&r, line);
	}
	finish_character(&r);
	if (r.code < 0)
		refuse("%s: has no characters", name);
	release(text);
	r.font->mono = true;
	return r.font;
}

struct bytes font_to_fxt(const struct album *font)
{
	struct bytes out = { 0 };

	for (int code = font->first; code <= font->last; code++) {
		const struct image *glyph = &font->picture[code];

		if (!glyph->width)
			continue;
		append_text(&out, "%d  $%02X", code, code);
		if (isprint(code))
			append_text(&out, "  '%c'", code);
		for (size_t i = 0; i < pixel_count(glyph); i++) {
			if (i % glyph->width == 0)
				append(&out, "\n", 1);
			append(&out, glyph->pixels[i] == INK ? "#" : ".", 1);
		}
		append(&out, "\n\n", 2);
	}
	return out;
}
