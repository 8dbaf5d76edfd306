// SPDX-License-Identifier: GPL-2.0
/* Renders the system's fonts, found by fontconfig, with FreeType. */
#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include FT_FREETYPE_H

#include "fonts.h"

/* FreeType counts in 64ths of a pixel. */
#define PIXEL 64L
/* Where a symbol font keeps its characters */
#define SYMBOL_PAGE 0xf000

static FcPattern *best_match(const struct font_request *request)
{
	FcPattern *wanted = FcPatternCreate(), *match;
	FcResult result;

	FcPatternAddString(wanted, FC_FAMILY, (const FcChar8 *)request->face);
	FcPatternAddInteger(wanted, FC_WEIGHT, request->bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
	FcPatternAddInteger(wanted, FC_SLANT, request->italic ? FC_SLANT_ITALIC : FC_SLANT_ROMAN);
	FcPatternAddBool(wanted, FC_SCALABLE, FcTrue);
	FcConfigSubstitute(NULL, wanted, FcMatchPattern);
	FcDefaultSubstitute(wanted);
	match = FcFontMatch(NULL, wanted, &result);
	FcPatternDestroy(wanted);
	return match;
}

/* Returns NULL if there is no font at all. */
static FT_Face open_face(FT_Library library, struct font_request *request)
{
	FcPattern *match = best_match(request);
	FcChar8 *file, *family;
	FT_Face face = NULL;
	int index = 0;

	if (!match)
		return NULL;
	FcPatternGetInteger(match, FC_INDEX, 0, &index);
	if (FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch &&
	    FT_New_Face(library, (const char *)file, index, &face))
		face = NULL;
	if (FcPatternGetString(match, FC_FAMILY, 0, &family) == FcResultMatch &&
	    strcasecmp((const char *)family, request->face) != 0)
		snprintf(request->found, sizeof(request->found), "%s", family);
	FcPatternDestroy(match);
	return face;
}

/* Returns an image with no width if the font lacks the character. */
static struct image render(FT_Face face, const struct font_request *request, int unicode)
{
	FT_UInt index = FT_Get_Char_Index(face, unicode) ?:
			FT_Get_Char_Index(face, SYMBOL_PAGE + unicode);
	long above = (long)face->ascender * request->height,
	     whole = face->ascender - face->descender;
	const FT_Bitmap *bitmap = &face->glyph->bitmap;
	int width, left, top;
	struct image glyph;

	if (!index || whole <= 0 ||
	    FT_Load_Glyph(face, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) ||
	    bitmap->pixel_mode != FT_PIXEL_MODE_MONO)
		return (struct image){ 0 };
	/* The module has no kerning, so a character that overhangs is made wider. */
	left = max(face->glyph->bitmap_left, 0);
	top = (int)((above + whole / 2) / whole) - face->glyph->bitmap_top;
	width = max((int)((face->glyph->advance.x + PIXEL / 2) / PIXEL), left + (int)bitmap->width);
	glyph = image_new(request->cell_width ?: clamp(width, 1, MAX_GLYPH_SIDE), request->height,
			  PAPER);

	for (int y = max(-top, 0); y < min((int)bitmap->rows, glyph.height - top); y++)
		for (int x = 0; x < min((int)bitmap->width, glyph.width - left); x++)
			if (bitmap->buffer[y * bitmap->pitch + x / 8] & 0x80 >> x % 8)
				*pixel_at(&glyph, left + x, top + y) = INK;
	return glyph;
}

static bool set_size(FT_Face face, const struct font_request *request)
{
	FT_Size_RequestRec size = {
		.type = FT_SIZE_REQUEST_TYPE_REAL_DIM, .height = request->height * PIXEL,
	};

	/* The characters of a monospaced font are about half as wide as its lines are high. */
	if (request->cell_width)
		size.width = request->cell_width * PIXEL * 19 / 10;
	return !FT_Request_Size(face, &size);
}

struct album *font_from_system(struct font_request *request)
{
	struct album *font = album_new();
	FT_Library library;
	FT_Face face;

	if (FT_Init_FreeType(&library))
		refuse("FreeType does not start");
	face = open_face(library, request);
	if (face && !set_size(face, request))
		face = NULL;
	for (int code = 0; face && code < 256; code++) {
		struct image glyph = { 0 };

		if (request->unicode[code] > 0)
			glyph = render(face, request, request->unicode[code]);
		if (glyph.width)
			album_put(font, code, glyph);
	}
	FT_Done_FreeType(library);

	if (!face)
		refuse("fontconfig finds no scalable font for \"%s\"; install one, such as DejaVu",
		       request->face);
	if (font->last < 0)
		refuse("the font \"%s\" has none of those characters",
		       *request->found ? request->found : request->face);
	font->mono = true;
	return font;
}
