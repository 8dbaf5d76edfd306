// SPDX-License-Identifier: GPL-2.0
/* Follows a G16 image to its end, from the module or from user space; it trusts neither. */
#include <linux/errno.h>
#include <linux/string.h>

#include "g16.h"

static int read_header(struct edip_g16_reader *r)
{
	const u8 *h = r->header;

	r->depth = h[EDIP_G16_AT_DEPTH];
	if (memcmp(h + EDIP_G16_PREFIX, "G16", 3) != 0 || h[11] > 1 || h[17] != h[16] ||
	    (r->depth != 1 && r->depth != 4 && r->depth != 8 && r->depth != 16))
		return -EILSEQ;
	if (r->depth == 4 || r->depth == 8)
		r->colours = h[13] ?: 256;
	return 0;
}

/* The pixels must follow the entry directly. */
static int read_entry(struct edip_g16_reader *r, u32 table)
{
	r->width = edip_le16(r->entry);
	r->height = edip_le16(r->entry + 2);
	if (!r->width || !r->height || edip_le24(r->entry + 4) != table + EDIP_G16_ENTRY)
		return -EILSEQ;
	if (r->width > EDIP_G16_MAX_SIDE || r->height > EDIP_G16_MAX_SIDE)
		return -EFBIG;
	r->in_pixels = true;
	return 0;
}

/* Returns 1 after the last row. Of a run, the first unit is enough to check. */
static int read_unit(struct edip_g16_reader *r, u8 byte, unsigned int count)
{
	unsigned int end = r->x + count * edip_g16_pixels_per_unit(r->depth);
	bool has_two = r->depth == 4 && r->x + 1 < r->width;

	if (r->colours && (r->depth == 4 ? byte >> 4 : byte) >= r->colours)
		return -EILSEQ;
	if (has_two && (byte & 15) >= r->colours)
		return -EILSEQ;
	r->x = end < r->width ? end : 0;
	r->y += !r->x;
	return r->y == r->height;
}

static int read_pixels(struct edip_g16_reader *r, u8 byte)
{
	unsigned int count = 1;
	bool rle = r->entry[7] & EDIP_G16_RLE;

	if (rle && !r->run) {
		r->run = (byte & 0x7f) + 1;
		r->repeat = byte & 0x80;
		return r->x + (r->run - 1) * edip_g16_pixels_per_unit(r->depth) < r->width ?
		       0 : -EILSEQ;
	}
	if (r->depth == 16) {
		r->in_pixel = !r->in_pixel;
		if (r->in_pixel)
			return 0;
	}
	if (rle) {
		count = r->repeat ? r->run : 1;
		r->run -= count;
	}
	return read_unit(r, byte, count);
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

	if (r->in_pixels)
		return read_pixels(r, byte);

	if (at < EDIP_G16_PALETTE) {
		r->header[at] = byte;
		return at == EDIP_G16_PALETTE - 1 ? read_header(r) : 0;
	}
	if (at < table)
		return 0;
	r->entry[at - table] = byte;
	return at == table + EDIP_G16_ENTRY - 1 ? read_entry(r, table) : 0;
}
