// SPDX-License-Identifier: GPL-2.0
/* PNG files. A palette keeps its order, which a border's colours depend on. */
#include <png.h>

#include "images.h"

#define ARGB (CONFIG_CPU_BIG_ENDIAN ? PNG_FORMAT_ARGB : PNG_FORMAT_BGRA)

/* GraphicsMagick drops a palette that has a transparent entry. */
void image_add_png_palette(struct image *image, struct bytes file)
{
	png_image png = { .version = PNG_IMAGE_VERSION };

	if (!png_image_begin_read_from_memory(&png, file.data, file.len))
		return;
	if (!(png.format & PNG_FORMAT_FLAG_COLORMAP) || (int)png.width != image->width ||
	    (int)png.height != image->height) {
		png_image_free(&png);
		return;
	}
	image_drop_palette(image);
	png.format = ARGB | PNG_FORMAT_FLAG_COLORMAP;
	image->palette = allocate(sizeof(u32) * 256);
	image->indices = allocate(pixel_count(image));
	if (png_image_finish_read(&png, NULL, image->indices, 0, image->palette))
		image->colours = (int)png.colormap_entries;
	/* libpng has applied the file's gamma. */
	for (size_t i = 0; image->colours && i < pixel_count(image); i++)
		image->palette[image->indices[i]] = image->pixels[i];
}

void image_save_png(const struct image *image, const char *path)
{
	png_image png = {
		.version = PNG_IMAGE_VERSION, .width = image->width, .height = image->height,
		.format = ARGB,
		.colormap_entries = image->colours,
	};
	const void *rows = image->colours ? (void *)image->indices : image->pixels;
	png_alloc_size_t size;
	u8 *data;

	if (image->colours)
		png.format |= PNG_FORMAT_FLAG_COLORMAP;
	size = PNG_IMAGE_PNG_SIZE_MAX(png);
	data = allocate(size);
	if (!png_image_write_to_memory(&png, data, &size, 0, rows, 0, image->palette))
		errx(EXIT_MODULE, "%s: %s", path, png.message);
	write_file(path, (struct bytes){ data, size });
	release(data);
}
