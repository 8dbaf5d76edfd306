// SPDX-License-Identifier: GPL-2.0
#include <linux/export.h>
#include <linux/string.h>

#include "g16-write.h"

static void put_units(struct edip_batch *out, const u16 *units, int count, bool wide)
{
	size_t at = out->len;

	out->len += count << wide;
	for (int i = 0; i < count && out->len <= out->size; i++) {
		out->buf[at++] = units[i];
		if (wide)
			out->buf[at++] = units[i] >> 8;
	}
}

/**
 * edip_g16_put_header - append the command and all that precedes the pixels
 * @out: for a TFT model
 * @image: the picture
 * @numbering: as the module wants it
 */
void edip_g16_put_header(struct edip_batch *out, const struct edip_g16_image *image,
			 struct edip_g16_numbering numbering)
{
	int key = max(image->key, 0);
	u8 fixed[] = { 'G', '1', '6', image->depth, image->key >= 0, key,
		       image->colours ?: (unsigned int)key >> 8, 0, numbering.size_kind,
		       numbering.number, numbering.number };
	u16 entry[] = { rect_w(image->rect), rect_h(image->rect),
			EDIP_G16_HEADER + 2 * image->colours, image->rle ? EDIP_G16_RLE << 8 : 0 };

	edip_batch_add(out, EDIP_OP_IMAGE, image->rect.x1, image->rect.y1);
	edip_batch_put(out, fixed, sizeof(fixed));
	put_units(out, entry, 2, true);
	put_units(out, image->palette, (int)image->colours, true);
	put_units(out, entry, 4, true);
}
EXPORT_SYMBOL_GPL(edip_g16_put_header);

static int run_length(const u16 *units, int most)
{
	int len = 1;

	while (len < most && units[len] == units[0])
		len++;
	return len;
}

static void put_runs(struct edip_batch *out, const u16 *units, int count, bool wide)
{
	for (int at = 0, len; at < count; at += len) {
		int most = min(count - at, EDIP_G16_MAX_RUN);
		u16 control;

		len = run_length(units + at, most);
		control = len > 1 ? EDIP_G16_RLE : 0;
		/* A run has to pay for interrupting the literals. */
		while (!control && len < most &&
		       run_length(units + at + len, min(count - at - len, 3)) < 3 - wide)
			len++;
		control |= len - 1;
		put_units(out, &control, 1, false);
		put_units(out, units + at, control & EDIP_G16_RLE ? 1 : len, wide);
	}
}

/**
 * edip_g16_put_row - append the next row
 * @out: the image so far
 * @image: the picture
 * @symbols: a bit, index or colour for each pixel; overwritten
 */
void edip_g16_put_row(struct edip_batch *out, const struct edip_g16_image *image, u16 *symbols)
{
	int per_unit = (int)edip_g16_pixels_per_unit(image->depth), width = rect_w(image->rect);
	int units = per_unit == 1 ? width : 0;

	/* Pad with the last pixel, so that a run can reach the end of the row. */
	memset16(symbols + width, symbols[width - 1], per_unit - 1);
	for (int x = 0; per_unit > 1 && x < width; x += per_unit) {
		unsigned int unit = 0;

		for (int i = 0; i < per_unit; i++)
			unit = unit << image->depth | symbols[x + i];
		symbols[units++] = unit;
	}
	if (image->rle)
		put_runs(out, symbols, units, image->depth == 16);
	else
		put_units(out, symbols, units, image->depth == 16);
}
EXPORT_SYMBOL_GPL(edip_g16_put_row);
