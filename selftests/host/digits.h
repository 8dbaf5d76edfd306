/* SPDX-License-Identifier: GPL-2.0 */
/* Antialiased digits of one width, and a reader that knows them by their shape in any colours. */
#ifndef HOST_DIGITS_H
#define HOST_DIGITS_H

#include "pictures.h"

#define DIGITS		" 0123456789."
#define TYPEFACES	3

struct digits {
	int width, height;
	uint8_t *coverage;	/* of each of DIGITS, from 0 to 255 */
};

struct colours {
	uint16_t foreground, background;
};

/* The size is in pixels. The caller frees the coverage. */
struct digits digits_load(int typeface, int size);
void digits_write(const struct digits *d, struct picture *p, int x, int y, const char *text,
		  struct colours colours);
/* Returns the character in a cell, or 0 if it is not legible. */
char digits_read(const struct digits *d, const struct picture *p, int x, int y);

#endif
