// SPDX-License-Identifier: GPL-2.0
/* PSF 1 and 2, the Linux console's font files. */
#include "fonts.h"

#define PSF1		"\x36\x04"
#define PSF2		"\x72\xb5\x4a\x86"
#define GZIP		"\x1f\x8b"
#define PSF1_HEADER	4
#define PSF2_HEADER	32
#define PSF1_512	1
#define PSF1_TABLE	6
#define MAX_GLYPHS	2048
#define MAX_SIDE	128

struct header {
	u32 start, count, glyph_bytes, width, height;
	bool has_table;
};

bool is_psf(struct bytes file)
{
	return has_at(file, 0, PSF1) || has_at(file, 0, PSF2) || has_at(file, 0, GZIP);
}

/* Returns a copy. */
static struct bytes unzipped(struct bytes file, const char *name)
{
	if (has_at(file, 0, GZIP))
		return gunzip(file, name);
	return (struct bytes){ duplicate(file.data, file.len), file.len };
}

static struct header read_header(struct bytes file, const char *name)
{
	const u8 *b = file.data;
	struct header h;

	if (has_at(file, 0, PSF1) && file.len >= PSF1_HEADER)
		h = (struct header){ PSF1_HEADER, b[2] & PSF1_512 ? 512 : 256, b[3], 8, b[3],
				     b[2] & PSF1_TABLE };
	else if (has_at(file, 0, PSF2) && file.len >= PSF2_HEADER)
		h = (struct header){ long_at(b + 8), long_at(b + 16), long_at(b + 20),
				     long_at(b + 28), long_at(b + 24), b[12] & 1 };
	else
		refuse("%s: not a PSF font", name);

	if (!h.count || h.count > MAX_GLYPHS || !min(h.width, h.height) ||
	    max(h.width, h.height) > MAX_SIDE)
		refuse("%s: a PSF font has 1 to %d glyphs of 1 to %d pixels a side", name,
		       MAX_GLYPHS, MAX_SIDE);
	if (h.glyph_bytes != h.height * DIV_ROUND_UP(h.width, 8) ||
	    (u64)h.start + (u64)h.count * h.glyph_bytes > file.len)
		refuse("%s: the PSF font is malformed or cut short", name);
	return h;
}

static struct image read_glyph(const struct header *h, const u8 *bits)
{
	struct image glyph = image_new((int)h->width, (int)h->height, PAPER);

	for (int y = 0; y < glyph.height; y++, bits += DIV_ROUND_UP(h->width, 8))
		for (int x = 0; x < glyph.width; x++)
			if (bits[x / 8] & 0x80 >> x % 8)
				*pixel_at(&glyph, x, y) = INK;
	return glyph;
}

enum { SEQUENCE = 0xfffe, NEXT_GLYPH = 0xffff };

static int next_in_table(const u8 **at, bool wide)
{
	if (wide) {
		*at += 2;
		return word_at(*at - 2);
	}
	if (**at >= 0xfe)
		return 0xff00 | *(*at)++;
	return next_character((const char **)at);
}

/* Each glyph lists its characters, and then sequences of them. */
static void read_table(struct psf *psf, const u8 *at, const u8 *end, bool wide)
{
	bool in_sequence = false;
	int wanted[256];

	for (int code = 0; code < 256; code++)
		wanted[code] = from_module_character(code);
	for (int glyph = 0; at + wide < end && glyph < psf->count;) {
		int unicode = next_in_table(&at, wide);

		glyph += unicode == NEXT_GLYPH;
		in_sequence = unicode != NEXT_GLYPH && (in_sequence || unicode == SEQUENCE);
		for (int code = ' '; code < 256 && !in_sequence; code++)
			if (wanted[code] == unicode && psf->glyph_of_code[code] < 0)
				psf->glyph_of_code[code] = glyph;
	}
}

struct psf psf_read(struct bytes packed, const char *name)
{
	struct bytes file = unzipped(packed, name);
	struct header h = read_header(file, name);
	struct psf psf = { (int)h.count, allocate(h.count * sizeof(struct image)) };
	const u8 *at = file.data + h.start;

	for (int i = 0; i < psf.count; i++, at += h.glyph_bytes)
		psf.glyphs[i] = read_glyph(&h, at);
	for (int code = 0; code < 256; code++)
		psf.glyph_of_code[code] = !h.has_table && code < psf.count ? code : -1;
	if (h.has_table)
		read_table(&psf, at, file.data + file.len, has_at(file, 0, PSF1));
	release(file.data);
	return psf;
}

void psf_release(struct psf *psf)
{
	for (int i = 0; i < psf->count; i++)
		image_release(&psf->glyphs[i]);
	release(psf->glyphs);
}

struct album *font_from_psf(struct bytes file, const char *name)
{
	struct psf psf = psf_read(file, name);
	struct edip_rect whole = edip_rect(0, 0, psf.glyphs->width, psf.glyphs->height);
	struct album *font = album_new();

	for (int code = 0; code < 256; code++)
		if (psf.glyph_of_code[code] >= 0)
			album_put(font, code,
				  image_part(&psf.glyphs[psf.glyph_of_code[code]], whole));
	psf_release(&psf);
	if (font->last < 0)
		refuse("%s: has none of the module's characters", name);
	font->mono = true;
	return font;
}
