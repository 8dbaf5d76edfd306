/* SPDX-License-Identifier: GPL-2.0 */
/* Writes G16 images. commands/g16.h has the format. */
#ifndef EDIP_G16_WRITE_H
#define EDIP_G16_WRITE_H

#include "syntax.h"
#include "rect.h"

/* Symbols that edip_g16_put_row() may write past the end of a row. */
#define EDIP_G16_ROW_SLACK 8

/**
 * struct edip_g16_image - one picture
 * @rect: its place and size
 * @depth: 1, 4, 8 or 16
 * @rle: its rows are compressed
 * @key: the transparent index or colour, or -1
 * @colours: length of @palette; 0 at depth 1 and 16
 * @palette: RGB565
 */
struct edip_g16_image {
	struct edip_rect rect;
	int depth;
	bool rle;
	int key;
	unsigned int colours;
	const u16 *palette;
};

/**
 * struct edip_g16_numbering - what the header of a single picture says; no real file shows one
 * @size_kind: whether the file's pictures have the same size
 * @number: of its first and last picture
 */
struct edip_g16_numbering {
	u8 size_kind, number;
};

#define EDIP_G16_USUAL_NUMBERING ((struct edip_g16_numbering){ EDIP_G16_SAME_SIZE, 0 })

void edip_g16_put_header(struct edip_batch *out, const struct edip_g16_image *image,
			 struct edip_g16_numbering numbering);
void edip_g16_put_row(struct edip_batch *out, const struct edip_g16_image *image, u16 *symbols);

#endif
