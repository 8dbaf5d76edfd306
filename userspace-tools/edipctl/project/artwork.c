// SPDX-License-Identifier: GPL-2.0
/*
 * Patterns, borders and instruments. The first two are stored alike: the number of
 * colours, whether one is transparent and which, the palette, and then a byte for
 * each pixel, in tiles of 8x8. A border has the number of its images in front.
 */
#include "project.h"

#define TILE			8
#define INSTRUMENT_HEADER	34
#define INSTRUMENT_ENTRY	12
/* As in the real instruments. The sweep is in degrees. */
#define INSTRUMENT_KEY		0xafcb
#define INSTRUMENT_SWEEP	270

struct palette {
	int count, key;
	u16 colour[256];
};

static size_t tiled(int side, int x, int y)
{
	return (y / TILE * (side / TILE) + x / TILE) * TILE * TILE + y % TILE * TILE + x % TILE;
}

/* The module colours a frame by its indices, so those of a file are kept. */
static bool share_a_palette(const struct image *images, int count)
{
	for (const struct image *image = images; image < images + count; image++) {
		if (!image->colours || image->colours > 255 || image->colours != images->colours)
			return false;
		for (int i = 0; i < image->colours; i++)
			if (edip_narrow(image->palette[i]) != edip_narrow(images->palette[i]))
				return false;
	}
	return true;
}

static struct palette palette_of(const struct image *image)
{
	struct palette palette = { image->colours, -1 };

	for (int i = image->colours - 1; i >= 0; i--) {
		palette.colour[i] = edip_narrow(image->palette[i]);
		if (is_clear(image->palette[i]))
			palette.key = i;
	}
	return palette;
}

static int kept_index(const struct palette *palette, const struct image *image, size_t at)
{
	return is_clear(image->pixels[at]) && palette->key >= 0 ? palette->key : image->indices[at];
}

static int new_index(struct palette *palette, u32 pixel)
{
	for (int i = 0; i < palette->count; i++)
		if (is_clear(pixel) ? i == palette->key :
				      i != palette->key && palette->colour[i] == edip_narrow(pixel))
			return i;
	if (palette->count == 255)
		refuse("a border has at most 255 colours");
	if (is_clear(pixel))
		palette->key = palette->count;
	palette->colour[palette->count] = edip_narrow(pixel);
	return palette->count++;
}

static void encode(struct bytes *out, const struct image *images, int count, int side,
		   struct palette palette)
{
	bool keep = !palette.count && share_a_palette(images, count);
	size_t area = (size_t)side * side;
	u8 indices[2 * BORDER_SIDE * BORDER_SIDE];

	if (keep)
		palette = palette_of(images);
	for (int i = 0; i < count; i++) {
		const struct image *image = &images[i];

		if (image->width != side || image->height != side)
			refuse("the image must have %dx%d pixels, not %dx%d", side, side,
			       image->width, image->height);
		for (int at = 0; at < (int)area; at++)
			indices[i * area + tiled(side, at % side, at / side)] =
				keep ? kept_index(&palette, image, at) :
				       new_index(&palette, image->pixels[at]);
	}
	append(out, (u8[]){ palette.count, palette.key >= 0, max(palette.key, 0) }, 3);
	for (int i = 0; i < palette.count; i++)
		append_number(out, palette.colour[i], 2);
	append(out, indices, count * area);
}

struct bytes pattern_from_image(const struct image *image)
{
	struct palette palette = { 2, -1, { 0xffff, 0x0000 } };
	struct bytes out = { 0 };

	for (size_t i = 0; i < pixel_count(image); i++)
		if (image->pixels[i] != INK && image->pixels[i] != PAPER)
			palette.count = 0;
	encode(&out, image, 1, PATTERN_SIDE, palette);
	return out;
}

struct bytes border_from_images(const struct image *images, int count)
{
	struct bytes out = { 0 };

	append_number(&out, count, 1);
	encode(&out, images, count, BORDER_SIDE, (struct palette){ .key = -1 });
	return out;
}

static struct image decode(const u8 *header, const u8 *indices, int side)
{
	struct image image = image_new(side, side, 0);

	image.colours = header[0] ?: 256;
	image.palette = allocate(sizeof(u32) * 256);
	image.indices = allocate(pixel_count(&image));
	for (long i = 0; i < image.colours; i++)
		image.palette[i] = edip_widen(word_at(header + 3 + 2 * i)) |
				   (header[1] && header[2] == i ? 0 : OPAQUE);
	for (int at = 0; at < side * side; at++) {
		image.indices[at] = indices[tiled(side, at % side, at / side)];
		if (image.indices[at] >= image.colours)
			refuse("a pixel is not in the palette");
		image.pixels[at] = image.palette[image.indices[at]];
	}
	return image;
}

/* Returns the number of images in a pattern or a border. */
int artwork_to_images(const struct object *object, struct image images[2])
{
	bool border = object->place.kind == KIND_BORDER;
	long side = border ? BORDER_SIDE : PATTERN_SIDE;
	int count = border ? object->data.data[0] : 1;
	const u8 *header = object->data.data + border;
	long start = object->data.len > 4 ? 3 + 2 * (header[0] ?: 256) : 3;

	if (count < 1 || count > 2 || (long)object->data.len < border + start + count * side * side)
		refuse("it is malformed");
	for (int i = 0; i < count; i++)
		images[i] = decode(header, header + start + i * side * side, (int)side);
	return count;
}

static void put_instrument_header(struct bytes *out, const struct album *album)
{
	const struct image *whole = album->picture;
	const int words[] = {
		whole->width, whole->height, whole->width / 2, whole->height / 2,
		INSTRUMENT_SWEEP, INSTRUMENT_SWEEP, 0, 0,
	};

	append(out, "\033UL\0\0\0\0I16\020\1", EDIP_G16_PREFIX + 5);
	append_number(out, INSTRUMENT_KEY, 2);
	append(out, (u8[]){ 0, 0, 0, album->last }, 4);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		append_number(out, words[i], 2);
}

/* A pixel that happens to have the key's colour gets a shade less blue. */
static void avoid_key(struct image *image)
{
	for (u32 *pixel = image->pixels; pixel < image->pixels + pixel_count(image); pixel++)
		if (!is_clear(*pixel) && edip_narrow(*pixel) == INSTRUMENT_KEY)
			*pixel = OPAQUE | edip_widen(INSTRUMENT_KEY - 1);
}

/* Picture 0 is stored whole, and of each other only what is opaque. Clear pixels must be 0. */
struct bytes instrument_from_series(struct album *album)
{
	size_t start = INSTRUMENT_HEADER + (album->last + 1UL) * INSTRUMENT_ENTRY;
	struct symbols *symbols = true_colour_symbols(INSTRUMENT_KEY);
	struct bytes out = { 0 }, pixels = { 0 };

	put_instrument_header(&out, album);
	for (int i = 0; i <= album->last; i++) {
		const struct image *image = &album->picture[i];
		struct edip_rect r = image_extent(image, 0);
		struct image part;

		if (!i)
			r = edip_rect(0, 0, image->width, image->height);
		else if (rect_empty(r))
			r = edip_rect(0, 0, 1, 1);
		part = image_part(image, r);
		avoid_key(&part);
		append_number(&out, part.width, 2);
		append_number(&out, part.height, 2);
		append_number(&out, (long)(start + pixels.len), 3);
		append_number(&out, i ? EDIP_G16_RLE : 0, 1);
		append_number(&out, r.x1, 2);
		append_number(&out, r.y1, 2);
		put_pixels(&pixels, symbols, &part, i ? RLE_ALWAYS : RLE_NEVER);
		image_release(&part);
	}
	append(&out, pixels.data, pixels.len);
	release(pixels.data);
	release(symbols);
	return out;
}

/* An .I16 file is a length, the object, and the editor's own data. */
struct bytes instrument_from_file(struct bytes file, const char *name)
{
	const u8 *object = file.data + 4;
	size_t len, table_end;

	if (!has_at(file, 4 + EDIP_G16_PREFIX, "I16") || file.len < 4 + INSTRUMENT_HEADER)
		refuse("%s: not an .I16 instrument", name);
	len = long_at(file.data);
	table_end = INSTRUMENT_HEADER + (object[17] + 1L - object[16]) * INSTRUMENT_ENTRY;
	if (object[16] > object[17] || len > file.len - 4 || table_end > len)
		refuse("%s: the instrument is malformed or cut short", name);
	for (size_t entry = INSTRUMENT_HEADER; entry < table_end; entry += INSTRUMENT_ENTRY)
		if (edip_le24(object + entry + 4) > len)
			refuse("%s: a picture lies outside the instrument", name);
	return (struct bytes){ duplicate(object, len), len };
}
