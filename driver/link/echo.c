// SPDX-License-Identifier: GPL-2.0
/*
 * ESC SB echoes bytes through the send buffer. When an echo comes back,
 * everything before it has run, and the module's parser was between commands.
 * What arrives between a transfer's two echoes is its reply.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "link.h"

#define TOKEN_BYTES 2

/* A token is no ESC or '#', in case a half-sent command swallows what precedes it. */
static u8 token_byte(unsigned int bits)
{
	return 0x80 | (bits & 0x7f);
}

void edip_echo_make(struct edip_link *link, struct edip_echo *echo)
{
	u16 token = ++link->token;
	u8 data[] = {
		EDIP_RECORD_HEADER + TOKEN_BYTES, EDIP_ESC, EDIP_REC_ECHO, TOKEN_BYTES,
		token_byte(token), token_byte(token >> 7),
	};
	struct edip_batch batch = EDIP_BATCH(&link->dialect, echo->command);

	edip_batch_add(&batch, EDIP_OP_ECHO);
	edip_batch_put(&batch, data, sizeof(data));
	echo->token = token;
	echo->returned = false;
}

static bool has_returned(struct edip_echo *echo, const struct edip_record *record)
{
	if (memcmp(echo->command + EDIP_ECHO_LEN - TOKEN_BYTES, record->data, TOKEN_BYTES) != 0)
		return false;
	echo->returned = true;
	return true;
}

/* The echo has just come back, and nothing but renewals has been sent since. */
static void edip_check_note_echo(struct edip_link *link, const struct edip_echo *echo)
{
	struct edip_check *check = &link->check;

	if (check->state == EDIP_CHECK_OPEN)
		check->state = EDIP_CHECK_CONFIRMED;
	if (check->state == EDIP_CHECK_SENT && (s16)(echo->token - check->echo.token) > 0)
		check->state = EDIP_CHECK_LOST;
}

static void note_echo(struct edip_link *link, const struct edip_record *record)
{
	unsigned int flags = link->xfer_flags;

	if (has_returned(&link->lead, record) && flags & EDIP_XFER_WAIT)
		link->replies.expect = flags & EDIP_XFER_IMAGE ? EDIP_EXPECT_IMAGES :
								 EDIP_EXPECT_REPLIES;
	if (has_returned(&link->trail, record)) {
		edip_replies_expect_events(&link->replies);
		edip_check_note_echo(link, &link->trail);
	}
	if (has_returned(&link->probe, record))
		edip_check_note_echo(link, &link->probe);
	/* More may have been sent since this one. */
	if (has_returned(&link->check.echo, record) && link->check.state == EDIP_CHECK_SENT) {
		link->check.state = link->check.has_later_data ? EDIP_CHECK_OPEN :
								 EDIP_CHECK_CONFIRMED;
		link->padding.guessed = 0;
	}
}

static bool is_reply(const struct edip_link *link, const struct edip_record *record)
{
	const struct edip_xfer *xfer = link->xfer;

	return xfer && xfer->reply && record->type == xfer->reply_type &&
	       link->replies.expect != EDIP_EXPECT_EVENTS;
}

/* Gives a record to the link itself, to the transfer in progress, or to on_record(). */
void edip_link_route_record(struct edip_replies *replies, const struct edip_record *record)
{
	struct edip_link *link = container_of(replies, struct edip_link, replies);
	struct edip_xfer *xfer = link->xfer;

	if (record->type == EDIP_REC_ECHO) {
		note_echo(link, record);
		return;
	}
	link->record_at = ktime_get();
	if (!is_reply(link, record)) {
		link->on_record(link, record);
		return;
	}
	if (xfer->reply_len + record->len <= xfer->reply_size)
		memcpy(xfer->reply + xfer->reply_len, record->data, record->len);
	xfer->reply_len += record->len;
}
