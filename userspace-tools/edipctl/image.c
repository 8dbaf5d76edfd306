// SPDX-License-Identifier: GPL-2.0
/* Image files. */
#include <png.h>
#include <stb/stb_image.h>

#include "../../driver/planner/colour.h"
#include "../../driver/commands/g16-write.h"
#include "edipctl.h"

#define OPAQUE		0xff000000U
#define MAX_PIXELS	((size_t)EDIP_G16_MAX_SIDE * EDIP_G16_MAX_SIDE)
#define COLOURS		65536

static size_t pixel_count(const struct image *image)
{
	return (size_t)image->width * image->height;
}

static bool is_clear(u32 pixel)
{
	return pixel < 0x80000000U;
}

static void __attribute__((__noreturn__)) too_large(const char *name)
{
	errx(EXIT_INPUT, "%s: larger than the limit of %dx%d pixels", name, EDIP_G16_MAX_SIDE,
	     EDIP_G16_MAX_SIDE);
}

struct image image_from_g16(struct bytes bytes, const char *name)
{
	struct edip_g16_sink sink = { allocate(2 * MAX_PIXELS), allocate(MAX_PIXELS), MAX_PIXELS };
	struct edip_g16_reader reader = { .sink = &sink, .picture = options.picture };
	int ret = edip_g16_read(&reader, bytes.data, bytes.len);
	struct image image = { reader.width, reader.height };

	if (ret == -EFBIG)
		too_large(name);
	if (ret && reader.pictures && reader.picture >= reader.pictures)
		errx(EXIT_INPUT, "%s: has pictures 0 to %d only", name, reader.pictures - 1);
	if (ret)
		errx(EXIT_INPUT, "%s: the G16 data is %s at byte %u", name,
		     ret == -ENODATA ? "cut short" : "malformed", reader.offset + EDIP_G16_PREFIX);
	image.pixels = allocate(sizeof(u32) * pixel_count(&image));
	for (size_t i = 0; i < pixel_count(&image); i++)
		image.pixels[i] = edip_widen(sink.pixels[i]) | (sink.clear[i] ? 0 : OPAQUE);
	free(sink.pixels);
	free(sink.clear);
	return image;
}

static struct image decode(struct bytes file, const char *path)
{
	struct image image = { 0 };
	u8 *rgba = NULL;

	/* stb_image knows further formats, some without a signature. They are not offered. */
	if (memcmp(file.data, "\x89PNG", 4) != 0 && memcmp(file.data, "\xff\xd8", 2) != 0 &&
	    memcmp(file.data, "BM", 2) != 0)
		errx(EXIT_INPUT, "%s: not a PNG, JPEG, BMP or G16 image", path);
	if (stbi_info_from_memory(file.data, (int)file.len, &image.width, &image.height, NULL)) {
		if (image.width > EDIP_G16_MAX_SIDE || abs(image.height) > EDIP_G16_MAX_SIDE)
			too_large(path);
		rgba = stbi_load_from_memory(file.data, (int)file.len, &image.width, &image.height,
					     NULL, 4);
	}
	if (!rgba || !pixel_count(&image))
		errx(EXIT_INPUT, "%s: damaged or unsupported image (%s)", path,
		     stbi_failure_reason());

	image.pixels = allocate(sizeof(u32) * pixel_count(&image));
	for (size_t i = 0; i < pixel_count(&image); i++)
		image.pixels[i] = (u32)rgba[4 * i + 3] << 24 | rgba[4 * i] << 16 |
				  rgba[4 * i + 1] << 8 | rgba[4 * i + 2];
	stbi_image_free(rgba);
	return image;
}

struct image image_load(const char *path)
{
	struct bytes file = read_file(path);
	struct image image = memcmp(file.data + EDIP_G16_PREFIX, "G16", 3) ? decode(file, path) :
			     image_from_g16(file, path);

	free(file.data);
	return image;
}

/* Sets the depth, palette and key, and maps each RGB565 value to its symbol. */
static void choose_colours(const struct image *image, struct edip_g16_image *g16, u16 *palette,
			   u16 *symbols)
{
	unsigned int count = 0;
	bool clear = false;
	int spare = -1;

	for (size_t i = 0; i < pixel_count(image); i++) {
		clear |= is_clear(image->pixels[i]);
		symbols[edip_narrow(image->pixels[i])] |= !is_clear(image->pixels[i]);
	}
	for (int colour = 0; colour < COLOURS; colour++) {
		if (!symbols[colour]) {
			spare = colour;
			continue;
		}
		symbols[colour] = count;
		palette[count++ % 256] = colour;
	}

	if (count + clear <= 256) {
		g16->colours = count + clear;
		g16->depth = g16->colours <= 16 ? 4 : 8;
		g16->key = clear ? (int)count : -1;
		return;
	}
	g16->key = clear ? spare : -1;
	for (int colour = 0; colour < COLOURS; colour++)
		symbols[colour] = colour;
}

struct bytes image_to_g16(const struct image *image)
{
	struct edip_dialect dialect = { &edip_models[EDIP_TFT70] };
	size_t size = 3 * pixel_count(image) + 1024, raw_len = size;
	struct edip_batch out = { &dialect, allocate(size), 0, size };
	u16 palette[256] = { 0 }, row[EDIP_G16_MAX_SIDE + EDIP_G16_ROW_SLACK];
	u16 *symbols = allocate(sizeof(u16) * COLOURS);
	struct edip_g16_image g16 = { edip_rect(0, 0, image->width, image->height), 16,
				      .palette = palette };

	choose_colours(image, &g16, palette, symbols);
	/* Raw, then RLE, and raw again if that was no better. */
	for (int try = 0; try < 2 || (try == 2 && out.len > raw_len); try++) {
		raw_len = out.len;
		g16.rle = try == 1;
		out.len = 0;
		edip_g16_put_header(&out, &g16);
		for (const u32 *pixel = image->pixels;
		     pixel < image->pixels + pixel_count(image);) {
			for (int x = 0; x < image->width; x++, pixel++)
				row[x] = is_clear(*pixel) ? g16.key : symbols[edip_narrow(*pixel)];
			edip_g16_put_row(&out, &g16, row);
		}
	}
	free(symbols);
	return (struct bytes){ out.buf, out.len };
}

void image_save_png(const struct image *image, const char *path)
{
	png_image png = {
		.version = PNG_IMAGE_VERSION, .width = image->width, .height = image->height,
		.format = CONFIG_CPU_BIG_ENDIAN ? PNG_FORMAT_ARGB : PNG_FORMAT_BGRA,
	};
	png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
	u8 *data = allocate(size);

	if (!png_image_write_to_memory(&png, data, &size, 0, image->pixels, 0, NULL))
		errx(EXIT_MODULE, "%s: %s", path, png.message);
	write_file(path, (struct bytes){ data, size });
	free(data);
}
