// SPDX-License-Identifier: GPL-2.0
/* Decodes one picture of a G16 or I16 object in the flash. */
#include <stdlib.h>

#include "module.h"

enum { LARGEST_SIDE = 1024 };

struct source {
	const struct sim_module *m;
	long object, at;
	int depth, key;
	bool rle;
};

static int next(struct source *s, int bytes)
{
	s->at += bytes;
	return flash_read(s->m, s->at - bytes, bytes);
}

static int pixel_of(const struct source *s, int value)
{
	if (s->depth == 1)
		return value ? PIXEL_INK : PIXEL_PAPER;
	if (value == s->key)
		return PIXEL_CLEAR;
	if (s->depth == 16 && s->m->opt.swap_fonts)
		return (value >> 8 | value << 8) & 0xffff;
	return s->depth == 16 ? value : flash_read(s->m, s->object + 22 + 2L * value, 2);
}

static void decode_row(struct source *s, int *row, int width)
{
	int per_unit = s->depth < 8 ? 8 / s->depth : 1, unit = 0, x = 0;

	while (x < width) {
		int control = s->rle ? next(s, 1) : 0;

		for (int n = 0; n <= (control & 0x7f); n++) {
			if (!n || !(control & 0x80))
				unit = next(s, s->depth == 16 ? 2 : 1);
			for (int i = per_unit - 1; i >= 0 && x < width; i--)
				row[x++] = pixel_of(s,
						    unit >> i * s->depth & ((1 << s->depth) - 1));
		}
	}
}

/* Returns the address of the picture's entry in the object's table, or -1. */
static long find_entry(const struct source *s, int number, bool instrument)
{
	int first = flash_read(s->m, s->object + 16, 1), colours = 0;

	if (number < first || number > flash_read(s->m, s->object + 17, 1))
		return -1;
	if (instrument)
		return s->object + 34 + 12L * (number - first);
	if (s->depth == 4 || s->depth == 8)
		colours = (flash_read(s->m, s->object + 13, 1) + 255) % 256 + 1;
	return s->object + 22 + 2L * colours + 8L * (number - first);
}

bool stored_picture(const struct sim_module *m, long object, int number,
		    struct picture_in_flash *picture)
{
	struct source s = { m, object, .depth = flash_read(m, object + 10, 1), .key = -1 };
	bool instrument = flash_read(m, object + 7, 1) == 'I';

	if (object < 0 || (s.depth != 1 && s.depth != 4 && s.depth != 8 && s.depth != 16))
		return false;
	if (flash_read(m, object + 11, 1))
		s.key = flash_read(m, object + 12, s.depth == 16 ? 2 : 1);
	s.at = find_entry(&s, number, instrument);
	if (s.at < 0)
		return false;

	*picture = (struct picture_in_flash){
		.width = flash_read(m, s.at, 2),
		.height = flash_read(m, s.at + 2, 2),
		.x = instrument ? flash_read(m, s.at + 8, 2) : 0,
		.y = instrument ? flash_read(m, s.at + 10, 2) : 0,
	};
	if (!picture->width || !picture->height || picture->width > LARGEST_SIDE ||
	    picture->height > LARGEST_SIDE)
		return false;
	s.rle = flash_read(m, s.at + 7, 1) & 0x80;
	s.at = object + flash_read(m, s.at + 4, 3);
	picture->pixels = must_alloc(NULL, sizeof(int) * picture->width * picture->height);
	for (int y = 0; y < picture->height; y++)
		decode_row(&s, picture->pixels + (long)y * picture->width, picture->width);
	return true;
}
