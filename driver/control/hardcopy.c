// SPDX-License-Identifier: GPL-2.0
/*
 * A hardcopy of a whole screen would hold the link for up to 39 s. So it is read
 * in strips, between which I/O passes, and these are joined into one image. A
 * strip is some whole rows, or a piece of one row.
 */
#include <linux/slab.h>

#include "../commands/font.h"
#include "../commands/g16-write.h"
#include "control.h"

#define STRIP_PIXELS	(EDIP_MOST_REPLY_BYTES / 2)
#define STRIP_BYTES	EDIP_HARDCOPY_BYTES(STRIP_PIXELS)

/* One strip as the module has sent it, as pixels, and as a part of the joined image */
struct strip {
	u8 sent[STRIP_BYTES];
	u16 pixels[STRIP_PIXELS];
	u16 row[EDIP_G16_MAX_SIDE + EDIP_G16_ROW_SLACK];
	u8 part[STRIP_BYTES];
};

/* The reply goes to @to, or to the readers if that is NULL. */
static int ask(struct edip_control *control, struct edip_rect area, bool rle, struct edip_batch *to)
{
	u8 buf[16];
	struct edip_batch batch = EDIP_BATCH(control->edip->dialect, buf);
	struct edip_xfer xfer = {
		.buf = buf, .flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE,
		.reply_type = EDIP_REC_HARDCOPY,
		.reply = to ? to->buf : NULL, .reply_size = to ? to->size : 0,
	};
	int ret;

	if (rle)
		edip_batch_add(&batch, EDIP_OP_HARDCOPY_RLE);
	edip_batch_add(&batch, EDIP_OP_HARDCOPY, area.x1, area.y1, area.x2 - 1, area.y2 - 1);
	if (batch.error)
		return batch.error;
	xfer.len = batch.len;
	ret = edip_control_transfer(control, &xfer);
	if (ret || !to)
		return ret;
	to->len = xfer.reply_len;
	return to->len && to->len <= to->size ? 0 : -EBADMSG;
}

static int read_strip(struct edip_control *control, struct edip_rect area, bool rle,
		      struct strip *strip)
{
	struct edip_batch sent = EDIP_BATCH(NULL, strip->sent);
	int ret = ask(control, area, rle, &sent);

	if (ret)
		return ret;
	return edip_g16_decode(sent.buf, sent.len, area, strip->pixels) ? 0 : -EBADMSG;
}

static void put_rows(struct edip_batch *part, const struct edip_g16_image *whole,
		     struct edip_rect rect, struct strip *strip)
{
	size_t width = rect_w(rect);

	for (int y = 0; y < rect_h(rect); y++) {
		memcpy(strip->row + rect.x1 - whole->rect.x1, strip->pixels + y * width,
		       sizeof(u16) * width);
		if (rect.x2 == whole->rect.x2)
			edip_g16_put_row(part, whole, strip->row);
	}
}

static void pass_on(struct edip_control *control, const struct edip_batch *part,
		    struct edip_batch *to)
{
	if (to) {
		edip_batch_put(to, part->buf, part->len);
		return;
	}
	for (size_t at = 0; at < part->len; at += U8_MAX) {
		struct edip_record record = {
			.type = EDIP_REC_HARDCOPY, .data = part->buf + at,
			.len = min_t(size_t, part->len - at, U8_MAX),
		};

		edip_records_add(&control->listener, &record);
	}
}

static int strip_pixels(struct edip_control *control)
{
	return edip_records_room(control) / sizeof(u16);
}

static int join_strips(struct edip_control *control, struct edip_rect area, bool rle,
		       struct strip *strip, struct edip_batch *to)
{
	struct edip_g16_image whole = { .rect = area, .depth = 16, .rle = rle, .key = -1 };
	struct edip_rect rect = edip_rect(area.x1, area.y1, area.x2, area.y1);

	while (!rect_empty(rect = rect_next_strip(area, rect, strip_pixels(control)))) {
		struct edip_batch part = EDIP_BATCH(control->edip->dialect, strip->part);
		bool first = rect.x1 == area.x1 && rect.y1 == area.y1;
		int ret = read_strip(control, rect, rle, strip);

		/* A form that we do not know cannot be joined, but the caller may know it. */
		if (ret == -EBADMSG && first)
			return ask(control, area, rle, to);
		if (ret)
			return ret;
		if (first)
			edip_g16_put_header(&part, &whole, EDIP_G16_USUAL_NUMBERING);
		put_rows(&part, &whole, rect, strip);
		if (part.len > part.size)
			return -EBADMSG;
		pass_on(control, &part, to);
	}
	return to && to->len > to->size ? -EBADMSG : 0;
}

/* The area is on the screen. The image goes to @to, or to the readers if that is NULL. */
int edip_control_hardcopy(struct edip_control *control, struct edip_rect area, bool rle,
			  struct edip_batch *to)
{
	struct strip *strip;
	int ret;

	if (!control->edip->dialect->model->has_g16 || rect_area(area) <= strip_pixels(control))
		return ask(control, area, rle, to);
	strip = kvmalloc(sizeof(*strip), GFP_KERNEL);
	if (!strip)
		return -ENOMEM;
	ret = join_strips(control, area, rle, strip, to);
	kvfree(strip);
	return ret;
}
