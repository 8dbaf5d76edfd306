// SPDX-License-Identifier: GPL-2.0
/* It shares no code with the planner's drafts, which it judges. */
#include <stdlib.h>
#include <string.h>

#include "likeness.h"

#define WINDOW		9
#define READABLE	64
#define VISIBLY_WRONG	96

struct error {
	int red, green, blue;
};

static int inside(int at, int size)
{
	return at < 0 ? 0 : at < size ? at : size - 1;
}

/* The sums over the window. Beyond the screen, its outermost pixels are repeated. */
static struct error blurred_error(const uint16_t *shown, const struct picture *frame, int x, int y)
{
	struct error sum = { 0 };

	for (int i = 0; i < WINDOW; i++) {
		int at = inside(y + i / 3 - 1, frame->height) * frame->width +
			 inside(x + i % 3 - 1, frame->width);
		int a = shown[at], b = frame->pixels[at];

		if (a == b)
			continue;
		sum.red += (a >> 11) * 255 / 31 - (b >> 11) * 255 / 31;
		sum.green += (a >> 5 & 63) * 255 / 63 - (b >> 5 & 63) * 255 / 63;
		sum.blue += (a & 31) * 255 / 31 - (b & 31) * 255 / 31;
	}
	return (struct error){ abs(sum.red), abs(sum.green), abs(sum.blue) };
}

bool pixel_is_readable(const uint16_t *shown, const struct picture *frame, int x, int y)
{
	struct error e = blurred_error(shown, frame, x, y);

	return e.red <= WINDOW * READABLE && e.green <= WINDOW * READABLE &&
	       e.blue <= WINDOW * READABLE;
}

/* No window fails without such a pixel. */
static bool is_far_off(int a, int b)
{
	return a != b && (abs((a >> 11) - (b >> 11)) * 255 / 31 >= READABLE ||
			  abs((a >> 5 & 63) - (b >> 5 & 63)) * 255 / 63 >= READABLE ||
			  abs((a & 31) - (b & 31)) * 255 / 31 >= READABLE);
}

static bool row_is_readable(const uint16_t *shown, const struct picture *frame, int y)
{
	const uint16_t *row = shown + y * frame->width, *wanted = frame->pixels + y * frame->width;

	if (!memcmp(row, wanted, frame->width * sizeof(*row)))
		return true;
	for (int x = 0; x < frame->width; x++) {
		if (!is_far_off(row[x], wanted[x]))
			continue;
		for (int i = 0; i < WINDOW; i++)
			if (!pixel_is_readable(shown, frame, inside(x + i % 3 - 1, frame->width),
					       inside(y + i / 3 - 1, frame->height)))
				return false;
	}
	return true;
}

bool picture_is_readable(const uint16_t *shown, const struct picture *frame)
{
	/* The row that failed last time is the likeliest to fail again. */
	static int y;

	for (int rows = 0; rows < frame->height; rows++, y++) {
		y %= frame->height;
		if (!row_is_readable(shown, frame, y))
			return false;
	}
	return true;
}

bool pixel_is_visibly_wrong(const uint16_t *shown, const struct picture *frame, int x, int y)
{
	struct error e = blurred_error(shown, frame, x, y);

	return e.red + e.green + e.blue > WINDOW * VISIBLY_WRONG;
}
