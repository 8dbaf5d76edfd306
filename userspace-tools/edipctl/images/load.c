// SPDX-License-Identifier: GPL-2.0
/* Loads a picture of any format. A G16 file that needs no scaling needs no library. */
#include "images.h"

void image_resize(struct image *image, int width, int height)
{
	if (width != image->width || height != image->height)
		image_scale(image, width, height);
}

struct image image_load(const char *path, struct image_request request)
{
	struct bytes file = read_file_up_to(path, MAX_IMAGE_BYTES);
	struct image image = is_g16(file) ? image_from_g16(file, path, request.picture) :
					    image_decode(file, path, request);
	int width = image.width, height = image.height;

	if (has_at(file, 0, "\x89PNG"))
		image_add_png_palette(&image, file);
	release(file.data);
	if (request.width)
		image_size_within(&width, &height, request.width, request.height);
	image_resize(&image, width, height);
	return image;
}
