// SPDX-License-Identifier: GPL-2.0
/* Pictures in memory. */
#include "images.h"

struct image image_new(int width, int height, u32 colour)
{
	struct image image = { width, height };

	image.pixels = allocate(sizeof(u32) * pixel_count(&image));
	for (size_t i = 0; colour && i < pixel_count(&image); i++)
		image.pixels[i] = colour;
	return image;
}

struct image image_part(const struct image *image, struct edip_rect r)
{
	struct image part = image_new(rect_w(r), rect_h(r), 0);

	for (int y = 0; y < part.height; y++)
		memcpy(pixel_at(&part, 0, y), pixel_at(image, r.x1, r.y1 + y),
		       sizeof(u32) * part.width);
	part.delay = image->delay;
	return part;
}

/* Returns what is left when the margins of that colour are cut off. */
struct edip_rect image_extent(const struct image *image, u32 margin)
{
	struct edip_rect extent = { 0 };

	for (int y = 0; y < image->height; y++)
		for (int x = 0; x < image->width; x++)
			if (*pixel_at(image, x, y) != margin)
				extent = rect_join(extent, edip_rect(x, y, x + 1, y + 1));
	return extent;
}

struct image image_from_rgb565(const u16 *pixels, long pitch, struct edip_rect r)
{
	struct image image = image_new(rect_w(r), rect_h(r), 0);

	for (int y = 0; y < image.height; y++)
		for (int x = 0; x < image.width; x++)
			*pixel_at(&image, x, y) =
				OPAQUE | edip_widen(pixels[(r.y1 + y) * pitch + r.x1 + x]);
	return image;
}

void image_drop_palette(struct image *image)
{
	release(image->palette);
	release(image->indices);
	image->palette = NULL;
	image->indices = NULL;
	image->colours = 0;
}

void image_release(struct image *image)
{
	image_drop_palette(image);
	release(image->pixels);
	*image = (struct image){ 0 };
}

/* Shrinks a size, in proportion, until it fits. */
void image_size_within(int *width, int *height, int most_across, int most_down)
{
	long across = *width, down = *height;

	if (across <= most_across && down <= most_down)
		return;
	if (across * most_down > down * most_across) {
		*width = most_across;
		*height = (int)max((down * most_across + across / 2) / across, 1L);
	} else {
		*width = (int)max((across * most_down + down / 2) / down, 1L);
		*height = most_down;
	}
}

static u32 blend(u32 pixel, u32 background)
{
	u32 alpha = pixel >> 24, result = 0;

	for (int shift = 0; shift < 24; shift += 8) {
		u32 over = pixel >> shift & 0xff, under = background >> shift & 0xff;

		result |= (over * alpha + under * (255 - alpha)) / 255 << shift;
	}
	return result;
}

/* Returns a frame of RGB565 with the image in the middle: on black, or in greys on white paper. */
u16 *image_centred(const struct image *image, int width, int height, bool paper, bool dither)
{
	int left = (width - image->width) / 2, top = (height - image->height) / 2;
	u16 *frame = allocate(sizeof(u16) * width * height), *to = frame;

	for (int y = -top; y < height - top; y++) {
		for (int x = -left; x < width - left; x++) {
			bool inside = x >= 0 && x < image->width && y >= 0 && y < image->height;
			u32 pixel = blend(inside ? *pixel_at(image, x, y) : 0, paper ? PAPER : 0);

			*to++ = paper ? edip_to_grey(pixel, x, y, dither) : edip_narrow(pixel);
		}
	}
	return frame;
}

struct album *album_new(void)
{
	struct album *album = allocate(sizeof(*album));

	album->first = 256;
	album->last = -1;
	return album;
}

/* The album takes the image over. */
void album_put(struct album *album, int number, struct image image)
{
	image_release(&album->picture[number]);
	album->picture[number] = image;
	album->first = min(album->first, number);
	album->last = max(album->last, number);
}

void album_release(struct album *album)
{
	for (int number = album->first; number <= album->last; number++)
		image_release(&album->picture[number]);
	release(album);
}
