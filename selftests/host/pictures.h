/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded test pictures, for the host's tests and the guest's. */
#ifndef HOST_PICTURES_H
#define HOST_PICTURES_H

#include <stdint.h>

#include "../../userspace-tools/common/likeness.h"

enum texture {
	TEXTURE_FLAT, TEXTURE_NOISE, TEXTURE_FEW_COLOURS, TEXTURE_GLYPHS, TEXTURE_CHECKERS,
	TEXTURE_PHOTO, TEXTURE_SPECKS, TEXTURE_HOSTILE, TEXTURES
};

void random_seed(uint64_t seed);
int random_below(int range);

struct picture picture_new(int width, int height);
void picture_paint(struct picture *p, int x, int y, int w, int h, enum texture texture);
void picture_fill(struct picture *p, int x, int y, int w, int h, uint16_t colour);
/* Ink of seven-segment digits, each 8x16 pixels times @zoom. The seed chooses them. */
void picture_write(struct picture *p, int x, int y, int digits, int zoom, int seed, uint16_t ink);
void picture_shift(struct picture *p, int x, int y, int w, int h, int dx, int dy);
/* Paints or shifts a random area of up to max_side pixels, often at an edge. */
void picture_change(struct picture *p, int max_side);
/* Leaves only the ePaper's four greys. */
void picture_to_greys(struct picture *p);
void picture_price_label(struct picture *p);

#endif
