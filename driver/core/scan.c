// SPDX-License-Identifier: GPL-2.0
/*
 * Follows a stream of binary commands. The link uses it to choose where a
 * packet may end, and /dev/edipN to check what programs write.
 */
#include <linux/export.h>

#include "syntax.h"

static enum edip_scan_result next_parameter(struct edip_scan *scan, const char *format)
{
	scan->format = format;
	scan->index = 0;
	if (*format == 'g')
		scan->image = (struct edip_g16_reader){ .single = true };
	if (*format)
		return EDIP_SCAN_MORE;
	scan->name_bytes = 0;
	return EDIP_SCAN_END;
}

static enum edip_scan_result scan_name(struct edip_scan *scan, u8 byte)
{
	scan->op |= scan->name_bytes == 1 ? EDIP_OP(byte, 0) : byte;
	if (++scan->name_bytes == 2 && scan->op != EDIP_OP_WAIT)
		return EDIP_SCAN_MORE;
	if (scan->name_bytes == 3 && !byte)
		return EDIP_SCAN_UNKNOWN;
	scan->command = edip_syntax_find(scan->dialect, scan->op);
	return scan->command ? next_parameter(scan, scan->command->format) : EDIP_SCAN_UNKNOWN;
}

/* A model that can turn its display takes the longer side's range on both axes. */
static unsigned int axis_limit(const struct edip_dialect *dialect, bool y)
{
	const struct edip_model *model = dialect->model;

	if (!y || edip_syntax_find(dialect, EDIP_OP_ORIENTATION))
		return model->width;
	return model->height;
}

static bool off_screen(const struct edip_dialect *dialect, unsigned int end, bool y)
{
	return end > dialect->model->height && end > axis_limit(dialect, y);
}

/* Returns true when the coordinate is whole. */
static bool take_coordinate(struct edip_scan *scan, u8 byte)
{
	bool high = scan->index & 1;

	scan->value = high ? scan->value | byte << 8 : byte;
	scan->index += scan->dialect->model->paper ? 2 : 1;
	return !(scan->index & 1);
}

static enum edip_scan_result scan_coordinates(struct edip_scan *scan, u8 byte)
{
	char kind = *scan->format;
	unsigned int nth;
	bool y;

	if (!take_coordinate(scan, byte))
		return EDIP_SCAN_MORE;
	nth = scan->index / 2 - 1;
	y = kind == 'y' || nth & 1;
	if (off_screen(scan->dialect, scan->value + 1, y) ||
	    (nth >= 2 && scan->value < scan->corner[y]))
		return EDIP_SCAN_RANGE;
	scan->corner[y] = scan->value;
	return kind == 'r' && nth < 3 ? EDIP_SCAN_MORE : next_parameter(scan, scan->format + 1);
}

static enum edip_scan_result scan_counted(struct edip_scan *scan, u8 byte)
{
	if (!scan->remaining) {
		scan->remaining = byte;
		return byte ? EDIP_SCAN_MORE : EDIP_SCAN_RANGE;
	}
	if (*scan->format != 'B') {
		if (!take_coordinate(scan, byte))
			return EDIP_SCAN_MORE;
		if (off_screen(scan->dialect, scan->value + 1, *scan->format == 'Y'))
			return EDIP_SCAN_RANGE;
		scan->index = 0;
	}
	return --scan->remaining ? EDIP_SCAN_MORE : next_parameter(scan, scan->format + 1);
}

static enum edip_scan_result scan_text(struct edip_scan *scan, u8 byte)
{
	bool eol = byte == '\r' || byte == '\n';

	if (!byte || (eol && *scan->format == 's'))
		return next_parameter(scan, scan->format + 1);
	if (scan->after_eol && (byte == EDIP_ESC || byte == '#'))
		return EDIP_SCAN_RANGE;
	scan->after_eol |= eol;
	return EDIP_SCAN_MORE;
}

static enum edip_scan_result scan_image(struct edip_scan *scan, u8 byte)
{
	const struct edip_g16_reader *image = &scan->image;
	bool had_size = image->in_pixels;
	int ret = edip_g16_feed(&scan->image, byte);

	if (ret < 0)
		return EDIP_SCAN_IMAGE;
	if (image->in_pixels && !had_size &&
	    (off_screen(scan->dialect, scan->corner[0] + image->width, false) ||
	     off_screen(scan->dialect, scan->corner[1] + image->height, true)))
		return EDIP_SCAN_RANGE;
	return ret ? next_parameter(scan, scan->format + 1) : EDIP_SCAN_MORE;
}

/**
 * edip_scan_byte - take the next byte of a stream
 * @scan: the state, which is of no further use after an error
 * @byte: the byte
 *
 * Return: EDIP_SCAN_MORE, EDIP_SCAN_END for a command's last byte, or an error.
 */
enum edip_scan_result edip_scan_byte(struct edip_scan *scan, u8 byte)
{
	if (edip_scan_idle(scan)) {
		*scan = (struct edip_scan){ .dialect = scan->dialect, .name_bytes = 1 };
		return byte == EDIP_ESC ? EDIP_SCAN_MORE : EDIP_SCAN_STRAY;
	}
	if (!scan->command)
		return scan_name(scan, byte);

	switch (*scan->format) {
	case 'r':
	case 'x':
	case 'y':
		return scan_coordinates(scan, byte);
	case 'B':
	case 'X':
	case 'Y':
		return scan_counted(scan, byte);
	case 's':
	case 'z':
		return scan_text(scan, byte);
	case 'g':
		return scan_image(scan, byte);
	default:
		if (*scan->format == 'w' && !scan->index++)
			return EDIP_SCAN_MORE;
		return next_parameter(scan, scan->format + 1);
	}
}
EXPORT_SYMBOL_GPL(edip_scan_byte);

/**
 * edip_scan_can_pad - are zeros harmless from here on?
 * @scan: the state
 *
 * They are between commands, in pixel data and in text. Anywhere else they
 * would become parameters: ESC Y W 0 0 clears every output.
 *
 * Return: whether a packet may end here.
 */
bool edip_scan_can_pad(const struct edip_scan *scan)
{
	if (edip_scan_idle(scan))
		return true;
	if (!scan->command)
		return false;
	if (*scan->format == 'g')
		return scan->image.in_pixels;
	/* The driver's own fences are short, and must arrive whole. */
	return *scan->format == 's' || *scan->format == 'z' || scan->remaining > 16;
}

/**
 * edip_scan_header_left - how much of a header remains, from within its palette
 * @scan: the state
 *
 * Return: bytes up to the pixels, or 0 if the scan is not in a palette.
 */
size_t edip_scan_header_left(const struct edip_scan *scan)
{
	const struct edip_g16_reader *image = &scan->image;
	size_t at = EDIP_G16_PREFIX + image->offset, table = EDIP_G16_PALETTE + 2 * image->colours;

	if (edip_scan_idle(scan) || !image->colours || at > table)
		return 0;
	return table + EDIP_G16_ENTRY - at;
}

/**
 * edip_scan_padding - count the zeros that finish the command in progress
 * @scan: the state
 *
 * Return: their number, or as many as it takes to make the command invalid.
 */
size_t edip_scan_padding(const struct edip_scan *scan)
{
	struct edip_scan copy = *scan;
	size_t count = 1;

	if (edip_scan_idle(scan))
		return 0;
	while (edip_scan_byte(&copy, 0) == EDIP_SCAN_MORE)
		count++;
	return count;
}
