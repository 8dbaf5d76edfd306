/* SPDX-License-Identifier: GPL-2.0 */
/* How a picture looks beside a frame. Both are blurred over 3x3 pixels first. */
#ifndef COMMON_LIKENESS_H
#define COMMON_LIKENESS_H

#include <stdbool.h>
#include <stdint.h>

/* In RGB565 */
struct picture {
	int width, height;
	uint16_t *pixels;
};

/* No channel, from 0 to 255, differs by more than 64. */
bool pixel_is_readable(const uint16_t *shown, const struct picture *frame, int x, int y);
bool picture_is_readable(const uint16_t *shown, const struct picture *frame);
/* The three channels differ by more than 96 in all. */
bool pixel_is_visibly_wrong(const uint16_t *shown, const struct picture *frame, int x, int y);

#endif
