// SPDX-License-Identifier: GPL-2.0
/* Reads G16 images, from the module or from user space; it trusts neither. */
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/string.h>

#include "g16.h"

static unsigned int word(const u8 *p)
{
	return p[0] | p[1] << 8;
}

static int read_header(struct edip_g16_reader *r)
{
	const u8 *h = r->header;

	r->depth = h[10];
	if (memcmp(h + EDIP_G16_PREFIX, "G16", 3) != 0 || h[11] > 1 || h[17] < h[16] ||
	    (r->depth != 1 && r->depth != 4 && r->depth != 8 && r->depth != 16))
		return -EILSEQ;
	if (r->depth == 4 || r->depth == 8)
		r->colours = h[13] ?: 256;
	r->pictures = h[17] - h[16] + 1;
	if (r->picture >= r->pictures || (r->single && r->pictures > 1))
		return -EILSEQ;
	return 0;
}

static u32 data_offset(const struct edip_g16_reader *r)
{
	return word(r->entry + 4) | r->entry[6] << 16;
}

static int read_entry(struct edip_g16_reader *r, u32 table)
{
	u32 end = table + r->pictures * EDIP_G16_ENTRY;

	r->width = word(r->entry);
	r->height = word(r->entry + 2);
	if (!r->width || !r->height || data_offset(r) < end || (r->single && data_offset(r) != end))
		return -EILSEQ;
	if (r->width > EDIP_G16_MAX_SIDE || r->height > EDIP_G16_MAX_SIDE ||
	    (r->sink && (size_t)r->width * r->height > r->sink->size))
		return -EFBIG;
	r->in_pixels = true;
	return 0;
}

static void store_pixel(const struct edip_g16_reader *r, unsigned int x, unsigned int value)
{
	unsigned int key = r->colours ? r->header[12] : word(r->header + 12);
	struct edip_g16_sink *sink = r->sink;
	size_t at = (size_t)r->y * r->width + x;

	if (sink->clear)
		sink->clear[at] = r->header[11] && r->depth > 1 && value == key;
	/* After a reset the module draws set bits black and the others white. */
	if (r->depth == 1)
		value = value ? 0 : 0xffff;
	sink->pixels[at] = r->colours ? sink->palette[value] : value;
}

static int read_unit(struct edip_g16_reader *r, unsigned int unit, unsigned int count)
{
	unsigned int per_unit = edip_g16_pixels_per_unit(r->depth);
	unsigned int end = r->x + count * per_unit;

	if (end > r->width)
		end = r->width;
	/* Without a sink, one unit of a run is enough to check. */
	for (unsigned int x = r->x; x < end && (r->sink || x < r->x + per_unit); x++) {
		unsigned int shift = (per_unit - 1 - x % per_unit) * r->depth;
		unsigned int value = unit >> shift & ((1U << r->depth) - 1);

		if (r->colours && value >= r->colours)
			return -EILSEQ;
		if (r->sink)
			store_pixel(r, x, value);
	}
	r->x = end < r->width ? end : 0;
	r->y += !r->x;
	return r->y == r->height;
}

static int read_pixels(struct edip_g16_reader *r, u8 byte)
{
	unsigned int unit = byte, count = 1;
	bool rle = r->entry[7] & EDIP_G16_RLE;

	if (rle && !r->run) {
		r->run = (byte & 0x7f) + 1;
		r->repeat = byte & 0x80;
		return r->x + (r->run - 1) * edip_g16_pixels_per_unit(r->depth) < r->width ?
		       0 : -EILSEQ;
	}
	if (r->depth == 16) {
		if (!r->low) {
			r->low = 0x100 | byte;
			return 0;
		}
		unit = byte << 8 | (r->low & 0xff);
		r->low = 0;
	}
	if (rle) {
		count = r->repeat ? r->run : 1;
		r->run -= count;
	}
	return read_unit(r, unit, count);
}

/**
 * edip_g16_feed - take the next byte of an image
 * @r: the reader
 * @byte: the byte
 *
 * Return: 0 if more must follow, 1 for the picture's last byte, -EILSEQ if the
 * image is malformed, or -EFBIG if it is too large.
 */
int edip_g16_feed(struct edip_g16_reader *r, u8 byte)
{
	u32 at = EDIP_G16_PREFIX + r->offset++;
	u32 table = EDIP_G16_PALETTE + 2 * r->colours;
	u32 entry = table + r->picture * EDIP_G16_ENTRY;

	if (r->in_pixels)
		return at < data_offset(r) ? 0 : read_pixels(r, byte);

	if (at < EDIP_G16_PALETTE) {
		r->header[at] = byte;
		return at == EDIP_G16_PALETTE - 1 ? read_header(r) : 0;
	}
	if (at < table && r->sink) {
		u16 *colour = &r->sink->palette[(at - EDIP_G16_PALETTE) / 2];

		*colour = at & 1 ? *colour | byte << 8 : byte;
	}
	if (at < entry)
		return 0;
	r->entry[at - entry] = byte;
	return at == entry + EDIP_G16_ENTRY - 1 ? read_entry(r, table) : 0;
}
EXPORT_SYMBOL_GPL(edip_g16_feed);

/**
 * edip_g16_read - read a picture from a G16 file or a hardcopy
 * @r: a fresh reader
 * @file: the bytes, from the ESC on
 * @len: their number
 *
 * Return: 0, -ENODATA if the file is cut short, or an error of edip_g16_feed().
 */
int edip_g16_read(struct edip_g16_reader *r, const u8 *file, size_t len)
{
	for (size_t i = EDIP_G16_PREFIX; i < len; i++) {
		int ret = edip_g16_feed(r, file[i]);

		if (ret)
			return ret < 0 ? ret : 0;
	}
	return -ENODATA;
}
EXPORT_SYMBOL_GPL(edip_g16_read);
