// SPDX-License-Identifier: GPL-2.0
/* Saves the panel as a PNG file. */
#include <png.h>
#include <stdlib.h>

#include "server.h"

bool snapshot_save(struct sim_module *m, const char *path)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = m->model->width,
		.height = m->model->height,
		.format = PNG_FORMAT_RGB,
	};
	uint8_t *rgb = must_alloc(NULL, PNG_IMAGE_SIZE(image));
	const uint16_t *view = screen_view(m);
	bool ok;

	for (size_t i = 0; i < (size_t)image.width * image.height; i++) {
		rgb[3 * i] = (view[i] >> 11) * 33 / 4;
		rgb[3 * i + 1] = (view[i] >> 5 & 63) * 65 / 16;
		rgb[3 * i + 2] = (view[i] & 31) * 33 / 4;
	}
	ok = png_image_write_to_file(&image, path, 0, rgb, 0, NULL);
	free(rgb);
	return ok;
}
