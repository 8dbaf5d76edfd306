/* SPDX-License-Identifier: GPL-2.0 */
/*
 * G16, the modules' image format. Words are little-endian, and offsets count
 * from the ESC of the command that carries the image.
 *
 *	 0  ESC U L, x, y
 *	 7  "G16"
 *	10  depth: 1, 4, 8 or 16
 *	11  1 if there is a transparent colour
 *	12  depth 16: that colour; depth 4 and 8: its index, then the palette's length
 *	14  0, size kind, first and last picture number, largest width and height
 *	22  the palette, RGB565
 *	    per picture: width, height, 24-bit offset of the pixels, flags
 *
 * Rows are padded to whole bytes, the first pixel in the highest bits. With RLE
 * a control byte c announces (c & 0x7f) + 1 units: one unit to repeat if bit 7
 * is set, or else that many literal ones. A unit is a byte, or a 16-bit pixel.
 * A run never crosses a row.
 */
#ifndef EDIP_G16_H
#define EDIP_G16_H

#include <linux/types.h>

#define EDIP_G16_PREFIX		7
#define EDIP_G16_AT_DEPTH	10
#define EDIP_G16_PALETTE	22
#define EDIP_G16_ENTRY		8
#define EDIP_G16_HEADER		(EDIP_G16_PALETTE + EDIP_G16_ENTRY)
#define EDIP_G16_SAME_SIZE	3
#define EDIP_G16_RLE		0x80
#define EDIP_G16_MAX_RUN	128
#define EDIP_G16_MAX_SIDE	1024

/**
 * struct edip_g16_reader - checks a single picture byte by byte, from its "G16" on
 * @in_pixels: the header has been read
 * @offset: bytes seen
 * @header: its fixed part, up to the palette
 * @entry: the picture's entry in the table
 * @depth: bits per pixel
 * @colours: length of the palette
 * @width: of the picture
 * @height: of the picture
 * @x: next pixel
 * @y: next pixel
 * @run: units left in this run
 * @repeat: the run repeats one unit
 * @in_pixel: the first byte of a 16-bit pixel has been read
 *
 * Start with it zeroed. It finds the picture's end in a stream; font.h gives the pixels.
 */
struct edip_g16_reader {
	bool in_pixels;
	u32 offset;
	u8 header[EDIP_G16_PALETTE];
	u8 entry[EDIP_G16_ENTRY];
	u8 depth;
	u16 colours;
	u16 width, height;
	u16 x, y;
	u8 run;
	bool repeat, in_pixel;
};

static inline u16 edip_le16(const u8 *p)
{
	return p[0] | p[1] << 8;
}

static inline u32 edip_le24(const u8 *p)
{
	return edip_le16(p) | p[2] << 16;
}

static inline unsigned int edip_g16_pixels_per_unit(unsigned int depth)
{
	return depth < 8 ? 8 / depth : 1;
}

int edip_g16_feed(struct edip_g16_reader *reader, u8 byte);

#endif
