// SPDX-License-Identifier: GPL-2.0
/* Succeeds if the simulator shows the picture in a PNG file, or in a 16-bit X window dump. */
#include <endian.h>
#include <err.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "../lib/panel.h"

/* Words of the dump's header */
enum {
	XWD_HEADER = 0,
	XWD_WIDTH = 4,
	XWD_HEIGHT = 5,
	XWD_BITS = 11,
	XWD_PITCH = 12,
	XWD_COLOURS = 19
};

static void read_xwd(const char *path, uint16_t *pixels, int width, int height)
{
	FILE *file = fopen(path, "rb");
	uint32_t h[25];

	if (!file || !fread(h, sizeof(h), 1, file))
		err(1, "%s", path);
	for (int i = 0; i < 25; i++)
		h[i] = be32toh(h[i]);
	if (h[XWD_WIDTH] != width || h[XWD_HEIGHT] != height || h[XWD_BITS] != 16 ||
	    h[XWD_PITCH] != 2 * width ||
	    fseek(file, h[XWD_HEADER] + 12 * h[XWD_COLOURS], SEEK_SET) ||
	    !fread(pixels, 2 * width * height, 1, file))
		errx(1, "%s: not a 16-bit dump of %dx%d pixels", path, width, height);
}

static void read_png(const char *path, uint16_t *pixels, int width, int height)
{
	png_image png = { .version = PNG_IMAGE_VERSION };
	uint8_t (*rgba)[4] = malloc(4 * width * height);

	if (!png_image_begin_read_from_file(&png, path) || png.width != width ||
	    png.height != height)
		errx(1, "%s: not a PNG of %dx%d pixels", path, width, height);
	png.format = PNG_FORMAT_RGBA;
	if (!png_image_finish_read(&png, NULL, rgba, 0, NULL))
		errx(1, "%s: %s", path, png.message);
	for (int i = 0; i < width * height; i++)
		pixels[i] = rgba[i][0] >> 3 << 11 | rgba[i][1] >> 2 << 5 | rgba[i][2] >> 3;
}

int main(int argc, char **argv)
{
	int width, height, colours = 0;
	uint16_t *shown = sim_screen(&width, &height), *pixels = malloc(2 * width * height);

	if (argc != 2)
		errx(2, "usage: same-picture FILE");
	panel.rotation = atoi(getenv("EDIP_ROTATION") ?: "0");
	panel.width = panel.rotation % 180 ? height : width;
	panel.height = panel.rotation % 180 ? width : height;
	(strstr(argv[1], ".xwd") ? read_xwd : read_png)(argv[1], pixels, panel.width, panel.height);
	for (int i = 0; i < width * height; i++) {
		int x = i % panel.width, y = i / panel.width;

		to_panel(&x, &y);
		if (shown[y * width + x] != pixels[i])
			return 1;
	}
	/* Two blank screens would prove nothing. */
	for (int i = 1; i < width * height; i++)
		colours += pixels[i] != pixels[i - 1];
	return colours < 20;
}
