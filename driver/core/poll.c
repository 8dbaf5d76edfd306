// SPDX-License-Identifier: GPL-2.0
/* The DC2 requests: settings, staying in step, and emptying the send buffer. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"

/* A G16 header with 16 colours must fit in a packet. */
#define MIN_PAYLOAD	(EDIP_G16_HEADER + 2 * 16)
#define SILENT_TRIES	5
#define NOISY_TRIES	200
#define FETCH_TRIES	16
#define FETCHES_PER_POLL 4
/* The send buffer can grow between two requests. */
#define FETCH_MARGIN	16

static void on_record(struct edip_replies *replies, const struct edip_record *record)
{
	struct edip_link *link = container_of(replies, struct edip_link, replies);
	struct edip_xfer *xfer = link->xfer;

	if (record->type == EDIP_REC_FENCE) {
		edip_fence_note(link, record);
		return;
	}
	link->record_at = ktime_get();

	/* Only what arrives between a transfer's two fences is its reply. */
	if (xfer && xfer->reply && record->type == xfer->reply_type && link->in_window) {
		if (xfer->reply_len + record->len <= xfer->reply_size)
			memcpy(xfer->reply + xfer->reply_len, record->data, record->len);
		xfer->reply_len += record->len;
		return;
	}
	link->on_record(link, record);
}

/**
 * edip_link_init - prepare a zeroed link
 * @link: the link, whose on_record the caller sets
 * @bus: its bus
 * @model: the model that is expected
 * @token: random, so that an earlier boot's fences are not taken for ours
 */
void edip_link_init(struct edip_link *link, struct edip_bus *bus, const struct edip_model *model,
		    u16 token)
{
	unsigned int frame_ms = EDIP_MAX_FRAME * (bus->byte_ns / 1000) / 1000;

	link->bus = bus;
	link->dialect = (struct edip_dialect){ .model = model, .version = 10 };
	link->replies.dialect = &link->dialect;
	link->replies.emit = on_record;
	link->token = token;
	link->packet_size = MIN_PAYLOAD;
	link->reply_size = EDIP_MAX_REPLY;
	if (bus->max_answer)
		link->reply_size = clamp_t(int, (int)bus->max_answer - 4, 8, EDIP_MAX_REPLY);

	/*
	 * A busy host or a USB adapter can pause in mid-packet. The value is odd
	 * so that it differs from the default, 200, whose return reveals a reset.
	 */
	link->timeout_cs = min(frame_ms / 10 + 8, 255U) | 1;
}

static int read_buffers(struct edip_link *link)
{
	int ret = edip_request(link, EDIP_REQ_BUFFERS, 2);

	if (!ret) {
		link->waiting = link->reply[2];
		link->room = link->reply[3];
	}
	return ret;
}

/**
 * edip_link_resync - get in step with the module, and check that it has not reset
 * @link: the link
 *
 * Two different requests in a row cannot both be satisfied by late answers.
 *
 * Return: 0, -ECONNRESET or -ENOLINK.
 */
int edip_link_resync(struct edip_link *link)
{
	int silent = link->absent ? SILENT_TRIES - 1 : 0;

	for (int try = 0; try < NOISY_TRIES && silent < SILENT_TRIES; try++) {
		bool same;

		if (try || link->absent || link->stray_ack)
			edip_link_reselect(link, try > 1 && link->heard);
		else
			edip_link_claim(link);

		if (!edip_request(link, EDIP_REQ_SETTINGS, 3)) {
			link->max_payload = link->reply[2];
			same = link->reply[3] == link->reply_size &&
			       link->reply[4] == link->timeout_cs;
			link->absent = false;
			if (!read_buffers(link)) {
				link->verified = same;
				return same ? 0 : -ECONNRESET;
			}
		}
		link->stats.resyncs++;
		/* Noise counts for less than silence, since it shows that someone is there. */
		silent = !link->heard || link->absent || READ_ONCE(link->hurry) ? silent + 1 : 0;
	}
	link->absent = true;
	return -ENOLINK;
}

/**
 * edip_link_configure - find the module and give it our protocol settings
 * @link: the link
 *
 * Return: 0 or -ENOLINK.
 */
int edip_link_configure(struct edip_link *link)
{
	u8 request[] = { EDIP_REQ_CONFIGURE, link->reply_size, link->timeout_cs };
	int ret = edip_link_resync(link);

	for (int try = 0; ret == -ECONNRESET && try < SILENT_TRIES; try++) {
		/* A module that has reset is between commands, and between records. */
		link->owed_header = 0;
		link->owed = 0;
		link->replies.len = 0;
		edip_exchange(link, EDIP_DC2, request, sizeof(request));
		ret = edip_link_resync(link);
	}
	return ret ? -ENOLINK : 0;
}

/**
 * edip_link_size_packets - choose the packet size
 * @link: a link whose module is idle, so that its receive buffer is empty
 */
void edip_link_size_packets(struct edip_link *link)
{
	unsigned int size = min(link->max_payload, link->room);

	if (link->bus->max_frame)
		size = min(size + 3, link->bus->max_frame) - 3;
	link->packet_size = clamp_t(int, size, MIN_PAYLOAD, EDIP_MAX_PAYLOAD);
}

/*
 * The reply before this one was a DC2 packet. So if the answer is lost, the
 * repeated packet tells whether the module saw the request: it must be neither
 * fetched twice nor skipped.
 */
static int fetch(struct edip_link *link)
{
	u8 expect = min_t(unsigned int, link->waiting + FETCH_MARGIN, link->reply_size);
	enum edip_request request = EDIP_REQ_FETCH;
	int silent = 0;

	for (int try = 0; try < FETCH_TRIES && silent < SILENT_TRIES; try++) {
		if (!edip_request(link, request, expect)) {
			if (link->reply[0] == EDIP_DC1)
				edip_replies_feed(&link->replies, link->reply + 2, link->reply[1]);
			return 0;
		}
		link->stats.resyncs++;
		link->verified = false;
		request = EDIP_REQ_REPEAT;
		expect = link->reply_size;
		silent = link->heard ? 0 : silent + 1;
	}
	return -ENOLINK;
}

/**
 * edip_link_poll - pass on what the module has to say
 * @link: the link
 *
 * Requests bypass the command stream, so this is safe in mid-image. If the
 * module keeps talking, it returns with link->waiting set.
 *
 * Return: 0, -ECONNRESET or -ENOLINK.
 */
int edip_link_poll(struct edip_link *link)
{
	int ret;

	WRITE_ONCE(link->attention, false);
	edip_link_claim(link);
	for (int i = 0; ; i++) {
		ret = link->verified ? read_buffers(link) : -EIO;
		if (ret || !link->verified)
			ret = edip_link_resync(link);
		if (ret || !link->waiting || i == FETCHES_PER_POLL)
			break;
		link->stats.fetches++;
		ret = fetch(link);
		if (ret)
			break;
	}
	if (!ret && !link->waiting)
		edip_replies_drained(&link->replies);
	link->polled_at = ktime_get();
	if (link->on_poll)
		link->on_poll(link);
	return ret;
}
