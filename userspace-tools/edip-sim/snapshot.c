// SPDX-License-Identifier: GPL-2.0
/* Saves the panel as a PNG file. */
#include <err.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "server.h"

static bool may_replace(const char *path)
{
	const char *dot = strrchr(path, '.');
	png_byte head[8];
	FILE *file;
	size_t len;

	if (dot && !strcasecmp(dot, ".png"))
		return true;
	file = fopen(path, "rbe");
	if (!file)
		return false;
	len = fread(head, 1, sizeof(head), file);
	fclose(file);
	return !len || !png_sig_cmp(head, 0, len);
}

/* An old picture stays until the new one is whole, and any other file for good. */
static bool write_png(png_image *image, const uint8_t *rgb, const char *path)
{
	struct stat status;
	char *target, *partial = NULL;
	bool ok;

	if (stat(path, &status) || !S_ISREG(status.st_mode))
		return png_image_write_to_file(image, path, 0, rgb, 0, NULL);
	if (!may_replace(path)) {
		warnx("%s: it exists and is not a PNG image, so it stays", path);
		return false;
	}
	target = realpath(path, NULL);
	ok = target && asprintf(&partial, "%s.part", target) > 0 &&
	     png_image_write_to_file(image, partial, 0, rgb, 0, NULL) && !rename(partial, target);
	free(partial);
	free(target);
	return ok;
}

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
	ok = write_png(&image, rgb, path);
	free(rgb);
	return ok;
}
