// SPDX-License-Identifier: GPL-2.0
/* Builds commands from the table. */
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/string.h>

#include "syntax.h"

/**
 * edip_batch_put - append bytes as they are
 * @batch: the batch
 * @data: the bytes
 * @len: their number
 */
void edip_batch_put(struct edip_batch *batch, const void *data, size_t len)
{
	if (batch->len + len <= batch->size)
		memcpy(batch->buf + batch->len, data, len);
	batch->len += len;
}
EXPORT_SYMBOL_GPL(edip_batch_put);

/**
 * edip_batch_put_unwrapped - append commands, with each ESC Z T turned into plain text
 * @batch: the batch, which grows by at most twice @len
 * @buf: the commands, which need not be valid
 * @len: their bytes
 *
 * No document says what ends the text of ESC Z T. Without that prefix the text
 * reaches the terminal all the same, so it is left out, and so is a closing NUL.
 */
void edip_batch_put_unwrapped(struct edip_batch *batch, const u8 *buf, size_t len)
{
	static const u8 prefix[] = { EDIP_ESC, 'Z', 'T' };
	struct edip_scan scan = { .dialect = batch->dialect };
	size_t at = 0;

	while (at < len) {
		if (!edip_scan_idle(&scan) || len - at < sizeof(prefix) ||
		    memcmp(buf + at, prefix, sizeof(prefix))) {
			if (edip_scan_byte(&scan, buf[at]) > EDIP_SCAN_END)
				break;
			edip_batch_put(batch, buf + at++, 1);
			continue;
		}
		for (at += sizeof(prefix); at < len && !strchr("\033\r\n", buf[at]); at++) {
			edip_batch_put(batch, buf + at, 1);
			if (buf[at] == '#')
				edip_batch_put(batch, "#", 1);
		}
		if (at < len && !buf[at])
			at++;
	}
	/* What is not valid stays as it is, for the check to name. */
	edip_batch_put(batch, buf + at, len - at);
}
EXPORT_SYMBOL_GPL(edip_batch_put_unwrapped);

static void put_number(struct edip_batch *batch, unsigned int value, bool wide)
{
	u8 bytes[] = { value, value >> 8 };

	edip_batch_put(batch, bytes, wide ? 2 : 1);
}

void edip_batch_vadd(struct edip_batch *batch, unsigned int op, va_list args)
{
	const struct edip_syntax *syntax = edip_syntax_find(batch->dialect, op);
	bool wide = batch->dialect->model->wide_coordinates;

	if (!syntax) {
		batch->error = -EOPNOTSUPP;
		return;
	}
	put_number(batch, EDIP_ESC, false);
	edip_batch_put(batch, syntax->name, strlen(syntax->name));
	for (const char *f = syntax->format; *f && strchr("rxybcw", *f); f++)
		for (int i = *f == 'r' ? 4 : 1; i; i--)
			put_number(batch, va_arg(args, int),
				   *f == 'w' || (wide && strchr("rxy", *f)));
}

/**
 * edip_batch_add - append a command, or note in the batch that the module does not know it
 * @batch: the batch
 * @op: an &enum edip_op
 * @...: an int for each number. Text, images and counted parameters are left to
 *	edip_batch_put().
 */
void edip_batch_add(struct edip_batch *batch, unsigned int op, ...)
{
	va_list args;

	va_start(args, op);
	edip_batch_vadd(batch, op, args);
	va_end(args);
}
EXPORT_SYMBOL_GPL(edip_batch_add);

static int to_eight_bits(int value, int bits, enum edip_colour_form form)
{
	int full = (1 << bits) - 1;

	return form == EDIP_COLOUR_SCALED ? (value * 255 + full - 1) / full : value << (8 - bits);
}

/**
 * edip_batch_define_colour - give a colour a number
 * @batch: for a TFT model
 * @number: 1 to 32
 * @rgb565: the colour
 * @form: as the module wants it
 */
void edip_batch_define_colour(struct edip_batch *batch, int number, u16 rgb565,
			      enum edip_colour_form form)
{
	edip_batch_add(batch, EDIP_OP_DEFINE_COLOUR, number, to_eight_bits(rgb565 >> 11, 5, form),
		       to_eight_bits(rgb565 >> 5 & 63, 6, form),
		       to_eight_bits(rgb565 & 31, 5, form));
}
EXPORT_SYMBOL_GPL(edip_batch_define_colour);

/**
 * edip_batch_drawing_defaults - undo whatever a program may have set that pixels depend on
 * @batch: the batch
 */
void edip_batch_drawing_defaults(struct edip_batch *batch)
{
	enum { TRANSPARENT_IF_DEFINED = 2 };

	edip_batch_add(batch, EDIP_OP_PAPER_AUTO, 0, 0);
	edip_batch_add(batch, EDIP_OP_CURSOR, 0);
	edip_batch_add(batch, EDIP_OP_TERMINAL_OFF);
	edip_batch_add(batch, EDIP_OP_ORIENTATION, 0);
	edip_batch_add(batch, EDIP_OP_DOT_SIZE, 1, 1);
	edip_batch_add(batch, EDIP_OP_LINE_PATTERN, 0);
	edip_batch_add(batch, EDIP_OP_IMAGE_ZOOM, 1, 1);
	edip_batch_add(batch, EDIP_OP_IMAGE_ANGLE, 0);
	edip_batch_add(batch, EDIP_OP_IMAGE_MIRROR, 0);
	edip_batch_add(batch, EDIP_OP_IMAGE_TRANSPARENCY, TRANSPARENT_IF_DEFINED);
	if (batch->dialect->model->has_layer)
		edip_batch_add(batch, EDIP_OP_LAYER_KEY, 0);
}
EXPORT_SYMBOL_GPL(edip_batch_drawing_defaults);

/**
 * edip_batch_text_defaults - make a string draw its characters as they are stored
 * @batch: for a TFT model
 */
void edip_batch_text_defaults(struct edip_batch *batch)
{
	edip_batch_add(batch, EDIP_OP_TEXT_ZOOM, 1, 1);
	edip_batch_add(batch, EDIP_OP_TEXT_MARGINS, 0, 0);
	edip_batch_add(batch, EDIP_OP_TEXT_SPACE, 0);
	edip_batch_add(batch, EDIP_OP_TEXT_ANGLE, 0);
	edip_batch_add(batch, EDIP_OP_STRING_CODE, 0);
}
EXPORT_SYMBOL_GPL(edip_batch_text_defaults);

/**
 * edip_batch_native_defaults - put back the settings that the planner changes
 * @batch: the batch
 */
void edip_batch_native_defaults(struct edip_batch *batch)
{
	enum { BLACK = 1, WHITE = 8, PAPER_DELAY = 3, PAPER_FORCE = 50 };

	edip_batch_add(batch, EDIP_OP_IMAGE_ZOOM, 1, 1);
	edip_batch_add(batch, EDIP_OP_IMAGE_ANGLE, 0);
	if (batch->dialect->model->four_greys)
		edip_batch_add(batch, EDIP_OP_LINE_COLOUR, BLACK);
	else
		edip_batch_add(batch, EDIP_OP_IMAGE_COLOURS, BLACK, WHITE);
	edip_batch_add(batch, EDIP_OP_PAPER_AUTO, PAPER_DELAY, PAPER_FORCE);
}
