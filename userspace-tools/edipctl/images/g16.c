// SPDX-License-Identifier: GPL-2.0
/* A single G16 picture, as ESC UL sends it and a hardcopy returns it. */
#include "../../../driver/commands/g16-write.h"
#include "images.h"

#define MAX_PIXELS ((size_t)EDIP_G16_MAX_SIDE * EDIP_G16_MAX_SIDE)

bool is_g16(struct bytes bytes)
{
	return has_at(bytes, EDIP_G16_PREFIX, "G16");
}

struct image image_from_g16(struct bytes bytes, const char *name, int picture)
{
	struct edip_g16_sink sink = { allocate(2 * MAX_PIXELS), allocate(MAX_PIXELS), MAX_PIXELS };
	struct edip_g16_reader reader = { .sink = &sink, .picture = picture };
	int ret = edip_g16_read(&reader, bytes.data, bytes.len);
	struct image image;

	if (ret == -EFBIG)
		refuse("%s: larger than the limit of %dx%d pixels", name, EDIP_G16_MAX_SIDE,
		       EDIP_G16_MAX_SIDE);
	if (ret && reader.pictures && reader.picture >= reader.pictures)
		refuse("%s: has pictures 0 to %d only", name, reader.pictures - 1);
	if (ret)
		refuse("%s: the G16 data is %s at byte %u", name,
		       ret == -ENODATA ? "cut short" : "malformed",
		       reader.offset + EDIP_G16_PREFIX);
	image = image_new(reader.width, reader.height, 0);
	for (size_t i = 0; i < pixel_count(&image); i++)
		image.pixels[i] = edip_widen(sink.pixels[i]) | (sink.clear[i] ? 0 : OPAQUE);
	release(sink.pixels);
	release(sink.clear);
	return image;
}

static void encode(struct edip_batch *out, const struct image *image,
		   const struct symbols *symbols, bool rle)
{
	struct edip_g16_image g16 = {
		.rect = edip_rect(0, 0, image->width, image->height), .depth = symbols->depth,
		.rle = rle, .key = symbols->key, .colours = symbols->colours,
		.palette = symbols->palette,
	};
	u16 row[EDIP_G16_MAX_SIDE + EDIP_G16_ROW_SLACK];
	const u32 *pixel = image->pixels;

	out->len = 0;
	edip_g16_put_header(out, &g16, EDIP_G16_USUAL_NUMBERING);
	for (int y = 0; y < image->height; y++) {
		for (int x = 0; x < image->width; x++, pixel++)
			row[x] = is_clear(*pixel) ? g16.key :
						    symbols->of_colour[edip_narrow(*pixel)];
		edip_g16_put_row(out, &g16, row);
	}
}

struct bytes image_to_g16(const struct image *image)
{
	struct edip_dialect dialect = { &edip_models[EDIP_TFT70] };
	struct edip_batch out = { &dialect, .size = 3 * pixel_count(image) + 1024 };
	struct symbols *symbols;
	size_t raw_len;

	if (max(image->width, image->height) > EDIP_G16_MAX_SIDE)
		refuse("%dx%d pixels are over G16's limit of %dx%d; try 'convert --fit'",
		       image->width, image->height, EDIP_G16_MAX_SIDE, EDIP_G16_MAX_SIDE);
	symbols = choose_symbols(image, 1);
	out.buf = allocate(out.size);
	encode(&out, image, symbols, false);
	raw_len = out.len;
	encode(&out, image, symbols, true);
	if (out.len > raw_len)
		encode(&out, image, symbols, false);
	release(symbols);
	return (struct bytes){ out.buf, out.len };
}
