// SPDX-License-Identifier: GPL-2.0
/* Applies a project's conversion settings to the images of one object. */
#include "compiler.h"

enum { DITHER_TRUE_COLOUR = 1, DITHER_PALETTE = 2 };
enum { KEEP_BORDER, CUT_UNIFORM, CUT_UNIFORM_TO_FIT, CUT_CLEAR, CUT_CLEAR_TO_FIT };

static bool has_clear_pixels(const struct image *image)
{
	for (size_t i = 0; i < pixel_count(image); i++)
		if (is_clear(image->pixels[i]))
			return true;
	return false;
}

/* Leaves each pixel opaque or clear. A threshold of 0 ignores alpha. */
static void apply_threshold(struct image *image, u32 threshold)
{
	for (u32 *pixel = image->pixels; pixel < image->pixels + pixel_count(image); pixel++)
		*pixel = *pixel >> 24 >= threshold ? *pixel | OPAQUE : 0;
}

/* The spots are those of a 3x3 grid, from 1. */
static void clear_colour_at(struct image *image, int spot)
{
	u32 colour = *pixel_at(image, (spot - 1) % 3 * (image->width - 1) / 2,
			       (spot - 1) / 3 * (image->height - 1) / 2);

	for (size_t i = 0; i < pixel_count(image); i++)
		if (image->pixels[i] == colour)
			image->pixels[i] = 0;
}

/* An image without clear pixels of its own loses the colour at that spot, unless it is 0. */
void make_transparent(const struct compiler *c, struct image *image, int spot)
{
	apply_threshold(image, c->conversion.alpha_threshold);
	if (spot && !has_clear_pixels(image))
		clear_colour_at(image, spot);
}

/* All the images lose the same margins, so that they stay in line. */
static void cut_margins(struct album *album, u32 margin)
{
	struct edip_rect keep = { 0 };

	for (const struct image *image = album->picture; image <= album->picture + album->last;
	     image++)
		keep = rect_join(keep, image_extent(image, margin));
	for (int i = 0; i <= album->last; i++) {
		const struct image *image = &album->picture[i];
		struct edip_rect r = rect_clip(keep, edip_rect(0, 0, image->width, image->height));

		if (!rect_empty(r))
			album_put(album, i, image_part(image, r));
	}
}

static bool is_bilevel(const struct image *image)
{
	for (int i = 0; i < image->colours; i++)
		if (image->palette[i] != INK && image->palette[i] != PAPER)
			return false;
	return image->colours && image->colours <= 2;
}

static void make_bilevel(struct image *image)
{
	for (u32 *pixel = image->pixels; pixel < image->pixels + pixel_count(image); pixel++)
		*pixel = !is_clear(*pixel) && edip_to_grey(*pixel, 0, 0, false) < 0x8000 ? INK :
											   PAPER;
}

/* Spreads what RGB565 would lose along the row. Colours that it has stay as they are. */
static void dither(struct image *image)
{
	for (int y = 0; y < image->height; y++) {
		int carried[3] = { 0 };

		for (u32 *pixel = pixel_at(image, 0, y); pixel < pixel_at(image, 0, y + 1);
		     pixel++) {
			u32 wanted = 0, shown;

			if (is_clear(*pixel) ||
			    *pixel == (OPAQUE | edip_widen(edip_narrow(*pixel))))
				continue;
			for (int i = 0; i < 3; i++)
				wanted |= clamp((int)(*pixel >> 8 * i & 0xff) + carried[i], 0, 255)
					  << 8 * i;
			shown = edip_widen(edip_narrow(wanted));
			for (int i = 0; i < 3; i++)
				carried[i] = (int)(wanted >> 8 * i & 0xff) -
					     (int)(shown >> 8 * i & 0xff);
			*pixel = OPAQUE | shown;
		}
	}
}

static int depth_needed(const struct image *images, int count)
{
	struct symbols *symbols = choose_symbols(images, count);
	int depth = symbols->depth;

	release(symbols);
	return depth;
}

/* The images share a palette, so they are reduced as one tall strip. */
static void reduce(struct album *album, int depth)
{
	int width = 0, height = 0, top = 0;
	struct image strip;

	for (int i = 0; i <= album->last; i++) {
		width = max(width, album->picture[i].width);
		height += album->picture[i].height;
	}
	strip = image_new(width, height, album->picture->pixels[0]);
	for (int i = 0; i <= album->last; top += album->picture[i++].height)
		for (int y = 0; y < album->picture[i].height; y++)
			memcpy(pixel_at(&strip, 0, top + y), pixel_at(&album->picture[i], 0, y),
			       sizeof(u32) * album->picture[i].width);
	image_reduce(&strip, 1 << depth);
	top = 0;
	for (int i = 0; i <= album->last; top += album->picture[i++].height)
		for (int y = 0; y < album->picture[i].height; y++)
			memcpy(pixel_at(&album->picture[i], 0, y), pixel_at(&strip, 0, top + y),
			       sizeof(u32) * album->picture[i].width);
	image_release(&strip);
}

static void fit(struct image *image, const struct conversion *how, int across, int down)
{
	int width = image->width, height = image->height;

	if (width <= across && height <= down)
		return;
	image_size_within(&width, &height, across, down);
	image_resize(image, how->proportional ? width : across, how->proportional ? height : down);
	apply_threshold(image, 128);
}

/* The album has pictures from 0, with no gaps. It is released. */
struct bytes convert_album(const struct compiler *c, struct album *album)
{
	const struct conversion *how = &c->conversion;
	const struct edip_model *model = c->options.dialect.model;
	int across = how->width ?: model->width, down = how->height ?: model->height;
	struct image *first = album->picture, *end = first + album->last + 1;
	bool too_large = first->width > across || first->height > down;
	int cut = how->remove_border;
	struct bytes g16;

	album->mono = true;
	for (struct image *image = first; image < end; image++) {
		album->mono &= is_bilevel(image) && !how->transparent_spot;
		make_transparent(c, image, how->transparent_spot);
	}
	album->mono |= how->depth == 1;
	if (cut == CUT_UNIFORM || (cut == CUT_UNIFORM_TO_FIT && too_large))
		cut_margins(album, first->pixels[0]);
	if (cut == CUT_CLEAR || (cut == CUT_CLEAR_TO_FIT && too_large))
		cut_margins(album, 0);

	for (struct image *image = first; image < end; image++) {
		fit(image, how, across, down);
		if (album->mono)
			make_bilevel(image);
		else if (how->dithering & (depth_needed(image, 1) > 8 ? DITHER_TRUE_COLOUR :
									DITHER_PALETTE))
			dither(image);
	}
	if (!album->mono && depth_needed(first, album->last + 1) > how->depth)
		reduce(album, how->depth);
	g16 = album_to_g16(album, how->rle);
	album_release(album);
	return g16;
}
