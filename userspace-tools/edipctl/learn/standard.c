// SPDX-License-Identifier: GPL-2.0
/* Stand-ins for the factory's fonts 1 to 8, which any upload replaces. */
#include "../fonts/fonts.h"
#include "learn.h"

/* The sizes and ranges of the factory's */
static const struct standard_font {
	const char *face;
	bool bold;
	int width, height, first, last;
} fonts[] = {
	{ "monospace", false, 4, 6, ' ', 158 },
	{ "monospace", false, 6, 8, ' ', 255 },
	{ "monospace", false, 7, 12, ' ', 255 },
	{ "sans-serif", false, 0, 10, ' ', 255 },
	{ "sans-serif", true, 0, 14, ' ', 255 },
	{ "sans-serif", true, 0, 30, ' ', 255 },
	{ "sans-serif", true, 0, 50, '+', ':' },
	{ "sans-serif", true, 0, 100, '+', ':' },
};

static void add_fonts(void *project)
{
	for (int i = 0; i < (int)ARRAY_SIZE(fonts); i++) {
		const struct standard_font *f = &fonts[i];
		struct font_request request = {
			f->face, f->bold, .height = f->height, .cell_width = f->width,
		};
		struct album *album;

		for (int code = f->first; code <= f->last; code++)
			request.unicode[code] = from_module_character(code);
		album = font_from_system(&request);
		project_add(project, (struct object_id){ KIND_FONT, 0, i + 1 },
			    album_to_g16(album, RLE_IF_SMALLER));
		album_release(album);
	}
}

void add_standard_fonts(struct project *project)
{
	const char *problem = attempt(add_fonts, project);

	if (problem)
		warnx("warning: fonts 1 to 8 stay empty, so 'edipctl text' draws nothing: %s",
		      problem);
}
