/* SPDX-License-Identifier: GPL-2.0 */
/* Fonts of one bit a pixel. Each comes as an album whose picture numbers are its codes. */
#ifndef EDIPCTL_FONTS_H
#define EDIPCTL_FONTS_H

#include "../images/images.h"

#define MAX_GLYPH_SIDE 255

/* fxt.c */
struct album *font_from_fxt(struct bytes file, const char *name);
struct bytes font_to_fxt(const struct album *font);

/* psf.c: a console font, perhaps compressed with gzip */
struct psf {
	int count;
	struct image *glyphs;
	int glyph_of_code[256];	/* by the module's codes; -1 for none */
};

bool is_psf(struct bytes file);
struct psf psf_read(struct bytes file, const char *name);
void psf_release(struct psf *psf);
struct album *font_from_psf(struct bytes file, const char *name);

/* system.c: a font that fontconfig finds */
struct font_request {
	const char *face;
	bool bold, italic;
	int height;
	int cell_width;		/* 0 for each character's own */
	int unicode[256];	/* by code; 0 or less for none */
	char found[128];	/* out: the family that stands in, or empty if none does */
};

struct album *font_from_system(struct font_request *request);

/* gzip.c */
struct bytes gunzip(struct bytes file, const char *name);

#endif
