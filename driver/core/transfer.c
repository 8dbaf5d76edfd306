// SPDX-License-Identifier: GPL-2.0
/*
 * Sends commands as packets, safely.
 *
 * Packets have no sequence numbers. When an ACK is lost, nobody knows whether
 * the packet ran; sending it again could scroll twice, or shift an image so
 * that its last pixels run as commands. So a packet in doubt is never resent
 * blindly. Packets end only where zeros are harmless, and enough zeros follow
 * to finish the command in either case. Then a fence shows what has run.
 *
 * A palette too long for one packet is the exception, since zeros would go on
 * into the table entry behind it. The leading fence tells the fate of the first
 * packet. After a doubt about the second, the entry is sent again in its place:
 * it either completes the header or passes as a few pixels. Further doubts in a
 * row can use up the image, so the entry must not be able to start a command.
 */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"

/* ESC X can stop the parser for 25.5 s, and erasing flash takes long too. */
#define NAK_PATIENCE_MS	60000
#define RESTARTS	16
#define LEAD_WAIT_MS	10
#define PALETTE_WAIT_MS	500

/* A place in the stream: the leading fence, the commands, the trailing fence. */
struct position {
	size_t offset;
	size_t whole;		/* the end of the last whole command */
	struct edip_scan scan;
};

static size_t lead_len(const struct edip_xfer *xfer)
{
	return xfer->flags & EDIP_XFER_ONCE ? EDIP_FENCE_LEN : 0;
}

static size_t stream_len(const struct edip_xfer *xfer)
{
	return lead_len(xfer) + xfer->len + (xfer->flags & EDIP_XFER_WAIT ? EDIP_FENCE_LEN : 0);
}

static u8 stream_byte(const struct edip_link *link, size_t offset)
{
	const struct edip_xfer *xfer = link->xfer;

	if (offset < lead_len(xfer))
		return link->lead.command[offset];
	offset -= lead_len(xfer);
	return offset < xfer->len ? xfer->buf[offset] : link->trail.command[offset - xfer->len];
}

static void advance(const struct edip_link *link, struct position *at, u8 byte)
{
	at->offset++;
	if (link->xfer->flags & EDIP_XFER_RAW || edip_scan_byte(&at->scan, byte) == EDIP_SCAN_END)
		at->whole = at->offset;
}

/*
 * A module that misses the start of a frame looks for another inside it, and
 * pixels can spell one. Returns where the first such frame ends, or 0. A
 * missed length byte makes the same of the byte after it.
 */
static size_t hidden_frame(const u8 *frame, size_t len)
{
	u8 sums[EDIP_MAX_FRAME + 1] = { 0 };
	size_t first = 0;

	for (size_t i = 0; i < len; i++)
		sums[i + 1] = sums[i] + frame[i];

	for (size_t i = 1; i + 2 < len; i++) {
		size_t end = i + 2 + frame[i + 1];
		u8 body;

		if (end >= len || (first && end >= first))
			continue;
		body = sums[end] - sums[i + 1];
		if (((frame[i] == EDIP_DC1 || i == 1) && (u8)(body + EDIP_DC1) == frame[end]) ||
		    (frame[i] == EDIP_DC2 && (u8)(body + EDIP_DC2) == frame[end]))
			first = end;
	}
	return first;
}

/* Fills payload with the next packet, and moves past it. */
static u8 next_packet(struct edip_link *link, struct position *at, u8 *payload)
{
	size_t max = min_t(size_t, link->packet_size, stream_len(link->xfer) - at->offset);
	DECLARE_BITMAP(may_end, EDIP_MAX_PAYLOAD + 1) = { 0 };
	struct position ahead = *at;
	size_t len = max;

	for (size_t i = 0; i < max; i++) {
		payload[i] = stream_byte(link, ahead.offset);
		advance(link, &ahead, payload[i]);
		if (edip_scan_can_pad(&ahead.scan))
			__set_bit(i + 1, may_end);
	}

	/* The leading fence must travel with the start of a long palette. */
	if (!at->offset && EDIP_G16_HEADER + 2 * ahead.scan.image.colours > link->packet_size)
		__clear_bit(lead_len(link->xfer), may_end);

	for (size_t try = max, hidden; try; try--) {
		if (!test_bit(try, may_end))
			continue;
		len = try;
		hidden = hidden_frame(link->frame, edip_frame(link->frame, EDIP_DC1, payload, len));
		if (!hidden)
			break;
		try = min(try, hidden - 1);
	}

	if (len == max)
		*at = ahead;
	for (size_t i = 0; len < max && i < len; i++)
		advance(link, at, payload[i]);
	return len;
}

static bool poll_due(const struct edip_link *link)
{
	return !link->verified || link->waiting || READ_ONCE(link->attention) ||
	       ktime_us_delta(ktime_get(), link->polled_at) >= link->poll_us ||
	       ktime_us_delta(ktime_get(), link->heard_at) >= EDIP_UNSEEN_RESET_US;
}

/**
 * edip_link_send - send one packet, as often as the module refuses it
 * @link: the link
 * @payload: the content
 * @len: its length
 *
 * Return: 0, -EIO if its fate is unknown, or a worse error of the link.
 */
int edip_link_send(struct edip_link *link, const u8 *payload, u8 len)
{
	ktime_t start = ktime_get();
	unsigned int pause_us = 0;
	int ret;

	for (;;) {
		edip_link_claim(link);
		ret = poll_due(link) ? edip_link_poll(link) : 0;
		if (ret)
			return ret;

		if (!pause_us || link->room >= len || pause_us > 8000) {
			edip_leftovers(link);
			link->stray_ack = false;
			link->stats.packets++;
			ret = edip_exchange(link, EDIP_DC1, payload, len);
			if (ret != -EAGAIN)
				break;
			link->stats.naks++;

			/* Believe the NAK unless an ACK follows it. Keep the line until then. */
			link->turn_at = ktime_get();
			ret = edip_link_poll(link);
			if (ret)
				return ret;
			if (link->stray_ack) {
				ret = -EIO;
				break;
			}
		}

		if (ktime_ms_delta(ktime_get(), start) >
		    (link->connecting || READ_ONCE(link->hurry) ? EDIP_RUN_MS : NAK_PATIENCE_MS))
			return -ENOBUFS;
		pause_us = clamp(2 * pause_us, 250U, 16000U);
		edip_link_sleep(link, pause_us);
		if (link->room < len)
			WRITE_ONCE(link->attention, true);
	}

	if (ret) {
		link->stats.doubtful++;
		link->stray_ack = true;
		return edip_link_resync(link) ?: -EIO;
	}
	return 0;
}

/* Notes what finishes the command, whether the module's parser is at *from or at *to. */
static void owe(struct edip_link *link, const struct position *from, const struct position *to)
{
	size_t left = edip_scan_header_left(&from->scan);
	const u8 *entry = to->scan.image.entry;
	struct position pixels = *from;

	if (left && to->whole == from->whole && to->scan.image.in_pixels &&
	    !(entry[EDIP_G16_ENTRY - 1] & EDIP_G16_RLE) &&
	    !memchr(entry, EDIP_ESC, EDIP_G16_ENTRY) && !memchr(entry, '#', EDIP_G16_ENTRY)) {
		link->owed_header = left;
		memcpy(link->owed_entry, entry, EDIP_G16_ENTRY);
		while (left--)
			advance(link, &pixels, stream_byte(link, pixels.offset));
	}
	link->owed = max(edip_scan_padding(&pixels.scan), edip_scan_padding(&to->scan));
}

/* The leading fence travelled in the first packet, so it tells that one's fate. */
static int recover_first(struct edip_link *link, struct position *from, const struct position *to)
{
	bool in_palette = edip_scan_header_left(&to->scan);
	int ret = edip_fence_wait(link, &link->lead, in_palette ? PALETTE_WAIT_MS : LEAD_WAIT_MS);

	if (!ret || in_palette)
		link->owed = 0;
	if (!ret)
		*from = *to;
	if (ret != -ETIMEDOUT)
		return ret;

	/* It may yet come. Only a later fence proves that it will not. */
	ret = edip_link_settle(link);
	if (ret || !link->lead.echoed)
		return ret;
	*from = *to;
	return edip_scan_idle(&to->scan) ? 0 : -EIO;
}

/* Returns 0 with *from at the place to go on from, or an error. */
static int recover(struct edip_link *link, struct position *from, const struct position *to)
{
	const struct edip_xfer *xfer = link->xfer;
	int ret;

	if (xfer->flags & EDIP_XFER_RAW)
		return -EIO;
	if (!from->offset && lead_len(xfer))
		return recover_first(link, from, to);
	ret = edip_link_settle(link);
	if (ret || !link->trail.echoed)
		return ret ?: -EIO;
	*from = *to;
	return 0;
}

static int send_stream(struct edip_link *link, struct position *at)
{
	struct position before = *at, after;
	u8 payload[EDIP_MAX_PAYLOAD];
	int restarts = 0, ret;

	while (at->offset < stream_len(link->xfer)) {
		after = *at;
		ret = -EIO;
		if (before.offset != at->offset && edip_leftovers(link)) {
			/* A second verdict on the last packet puts the first in doubt. */
			link->stray_ack = true;
			link->verified = false;
			*at = before;
		} else {
			ret = edip_link_send(link, payload, next_packet(link, &after, payload));
		}
		before = *at;
		if (!ret) {
			*at = after;
			continue;
		}

		owe(link, at, &after);
		if (ret == -EIO)
			ret = recover(link, at, &after);
		if (ret)
			return ret;
		if (!at->offset && ++restarts == RESTARTS)
			return -EIO;
		before = *at;
	}
	return 0;
}

/**
 * edip_link_transfer - send whole, valid commands
 * @link: the link
 * @xfer: the commands, and what became of them
 *
 * Return: 0 or an error of the link.
 */
int edip_link_transfer(struct edip_link *link, struct edip_xfer *xfer)
{
	struct position at = { .scan.dialect = &link->dialect };
	int ret;

	edip_fence_make(link, &link->lead);
	edip_fence_make(link, &link->trail);
	link->in_window = false;
	link->replies.hardcopy_allowed = xfer->flags & EDIP_XFER_IMAGE;
	link->xfer = xfer;
	xfer->reply_len = 0;

	ret = send_stream(link, &at);
	if (!ret && xfer->flags & EDIP_XFER_WAIT)
		ret = edip_fence_wait(link, &link->trail, EDIP_RUN_MS + xfer->timeout_ms);
	xfer->done = clamp(at.whole, lead_len(xfer), lead_len(xfer) + xfer->len) - lead_len(xfer);

	link->xfer = NULL;
	link->replies.hardcopy_allowed = false;
	link->replies.in_hardcopy = false;
	return ret;
}
