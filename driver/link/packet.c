// SPDX-License-Identifier: GPL-2.0
/*
 * The small protocol's packets:
 *
 *	DC1 len commands... sum		answered by ACK or NAK
 *	DC2 len request... sum		answered by ACK, then perhaps a packet
 *
 * The sum covers all the bytes before it, modulo 256. A module drops a packet
 * that stays incomplete for its timeout. Every wait here that ends in silence
 * is longer than that, so the module is then ready for a new packet. Only the
 * brief waits on a shared line are not; see select.c.
 */
#include <linux/delay.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "timing.h"
#include "trace.h"

static unsigned int patience_us(const struct edip_link *link, size_t expect)
{
	return link->turn.brief ? edip_brief_wait_us(link, expect) : edip_silence_us(link);
}

/* How long an answer may take */
unsigned int edip_link_patience_ms(const struct edip_link *link)
{
	return edip_silence_us(link) / 1000;
}

/* Stays silent until the module has dropped any packet that it has half received. */
void edip_outwait_timeout(struct edip_link *link)
{
	fsleep(edip_silence_us(link));
}

/**
 * edip_leftovers - discard bytes that nothing asked for
 * @link: the link
 *
 * Return: how many of them were ACK or NAK.
 */
int edip_leftovers(struct edip_link *link)
{
	struct edip_bus *bus = link->bus;
	u8 byte, before = 0;
	int verdicts = 0;

	for (int i = 0; !bus->clocked && i < EDIP_MAX_NOISE; i++) {
		if (bus->ops->read(bus, &byte, 1, 0) != 1)
			break;
		link->overheard.stray_ack |= byte == EDIP_ACK;
		verdicts += byte == EDIP_ACK || byte == EDIP_NAK;
		/* The settings and the buffers' state have these lengths. */
		if (before == EDIP_DC2 && (byte == 3 || byte == 2))
			edip_symptom_note_surplus(link);
		before = byte;
	}
	return verdicts;
}

/* Sends a frame, and begins the wait for its answer. Returns whether the bus has taken it. */
static bool transmit(struct edip_link *link, u8 start, const u8 *payload, u8 len, size_t expect)
{
	size_t size = edip_frame(link->frame, start, payload, len);

	if (ktime_us_delta(ktime_get(), link->heard_at) > EDIP_UNSEEN_RESET_US)
		edip_link_suspect_reset(link);
	if (start == EDIP_DC1)
		link->stats.data_bytes += size + 1;
	else
		link->stats.request_bytes += size + 1;
	edip_symptom_note_activity(link);
	link->turn.frames++;
	link->turn.has_renewed |= start == EDIP_DC1;
	trace_edip_packet(link, start, payload, len);

	/* A UART's write returns before the bytes have left. */
	edip_wait_begin(link, link->bus->clocked ? 0 : edip_wire_us(link, size),
			patience_us(link, expect));
	if (!link->bus->ops->write(link->bus, link->frame, size, expect))
		return true;
	fsleep(link->wait.answer_us);
	return false;
}

/* On SPI and I2C the next packet would wipe out an ACK behind a false NAK. */
static bool ack_follows(struct edip_link *link)
{
	u8 next;

	return link->bus->clocked && link->bus->ops->read(link->bus, &next, 1, 0) == 1 &&
	       next == EDIP_ACK;
}

/* Returns the error for a missing or damaged answer. */
static int no_answer(struct edip_link *link, int last_byte)
{
	trace_edip_verdict(link, edip_wait_was_silent(link) ? "silence" : "garbled", last_byte);
	/* A short wait says nothing about the line. */
	if (link->wait.answer_us == edip_silence_us(link))
		edip_symptom_note_unanswered(link);
	edip_turn_note_silence(link);
	return -EIO;
}

static void edip_note_answer(struct edip_link *link)
{
	edip_symptom_note_activity(link);
	link->heard_at = ktime_get();
	edip_turn_note_answer(link);
}

/**
 * edip_exchange - send a packet that has no reply but its ACK
 * @link: the link
 * @start: EDIP_DC1 or EDIP_DC2
 * @payload: the content
 * @len: its length
 *
 * Return: 0 for ACK, -EAGAIN for NAK, or -EIO if its fate is unknown.
 */
int edip_exchange(struct edip_link *link, u8 start, const u8 *payload, u8 len)
{
	int verdict = transmit(link, start, payload, len, 1) ? edip_receive_verdict(link) : -EIO;

	if (verdict != EDIP_ACK && verdict != EDIP_NAK)
		return no_answer(link, verdict);
	if (verdict == EDIP_NAK && ack_follows(link))
		return no_answer(link, verdict);
	edip_note_answer(link);
	trace_edip_verdict(link, verdict == EDIP_ACK ? "ack" : "nak", verdict);
	return verdict == EDIP_ACK ? 0 : -EAGAIN;
}

/**
 * edip_tell - send a request that will probably not be answered
 * @link: the link, on a shared line; it must be brought in step again before the next data
 * @request: the content
 * @len: its length
 * @pause_us: how long to leave the line free for an ACK, which is discarded
 *
 * Return: whether there has been an answer after all.
 */
bool edip_tell(struct edip_link *link, const u8 *request, u8 len, unsigned int pause_us)
{
	if (transmit(link, EDIP_DC2, request, len, 1))
		edip_skip_own_frame(link);
	pause_us += edip_wire_us(link, len + 4);
	fsleep(pause_us);
	if (edip_leftovers(link))
		return true;
	if (link->bus->line->answer_us > pause_us)
		link->bus->line->acks_expected++;
	return false;
}

/* Reads the rest of a frame into link->reply. Returns whether it is intact. */
static bool read_frame(struct edip_link *link, u8 start)
{
	u8 *frame = link->reply;

	frame[0] = start;
	edip_wait_extend(link);
	if (!edip_receive(link, frame + 1, 1) || frame[1] > EDIP_MAX_REPLY)
		return false;
	return edip_receive(link, frame + 2, frame[1] + 1) &&
	       edip_checksum(frame, frame[1] + 2) == frame[frame[1] + 2];
}

/* A request of three bytes has the shape of the settings, but no module has such packet sizes. */
static bool is_request(const u8 *frame)
{
	if (frame[0] != EDIP_DC2)
		return false;
	if (frame[1] == 3)
		return frame[2] == EDIP_REQ_ADDRESS || frame[2] == EDIP_REQ_CONFIGURE;
	return frame[1] == 1;
}

static bool answers(const u8 *frame, enum edip_request request)
{
	switch (request) {
	case EDIP_REQ_BUFFERS:
		return frame[0] == EDIP_DC2 && frame[1] == 2;
	case EDIP_REQ_SETTINGS:
		return frame[0] == EDIP_DC2 && frame[1] == 3;
	case EDIP_REQ_FETCH:
		return frame[0] == EDIP_DC1;
	default:
		return true;
	}
}

/* Reads a frame that has begun. Returns whether it is the reply. */
static bool take_frame(struct edip_link *link, u8 start, enum edip_request request)
{
	if (!read_frame(link, start)) {
		link->wait.garbled += EDIP_GARBLED_BYTES;
		return false;
	}
	if (is_request(link->reply)) {
		link->loops_back = true;
		if (link->reply[2] != request)
			edip_symptom_note_surplus(link);
		return false;
	}
	link->stats.request_bytes += link->reply[1] + 3;
	link->wait.has_frame = true;
	if (answers(link->reply, request))
		return true;
	edip_symptom_note_surplus(link);
	return false;
}

/* Behind any latency, the ACK of edip_tell() comes after its pause. That is no sign of trouble. */
static void edip_note_stray_acks(struct edip_link *link, unsigned int count)
{
	link->overheard.stray_ack |= count > 0;
	if (count > (link->bus->line ? link->bus->line->acks_expected : 0))
		edip_symptom_note_surplus(link);
}

static int await_reply(struct edip_link *link, enum edip_request request)
{
	struct edip_wait *wait = &link->wait;
	int acks = 0, first = -1, last = -1;

	for (int i = 0; i < EDIP_MAX_NOISE; i++) {
		int byte = edip_receive_byte(link);
		bool framed = byte == EDIP_DC1 || byte == EDIP_DC2;

		if (!i)
			link->overheard.before_ack = byte != EDIP_ACK;
		if (byte < 0)
			break;
		last = byte;
		if (first < 0 && (framed || byte == EDIP_ACK))
			first = byte;
		if (framed && take_frame(link, byte, request)) {
			edip_note_stray_acks(link, max(acks - 1, 0));
			/* Our own frame would have come first. */
			link->loops_back &= first != EDIP_ACK;
			return 0;
		}
		if (link->bus->clocked && (framed || byte == EDIP_NAK))
			break;
		if (byte == EDIP_ACK) {
			acks++;
			edip_wait_extend(link);
		}
		if (byte == EDIP_NAK && !acks)
			wait->left_us = min(wait->left_us,
					    EDIP_PROMPT_ANSWER_US + edip_wire_us(link, 8));
	}
	/* An ACK with nothing behind it belongs to an earlier frame. */
	if (acks && !wait->has_frame && !wait->garbled)
		edip_note_stray_acks(link, acks);
	link->overheard.stray_ack |= acks > 0;
	link->overheard.reply_owed = !link->bus->clocked;
	return no_answer(link, last);
}

/**
 * edip_request - send a request and receive its reply in link->reply
 * @link: the link
 * @request: what to ask for
 * @expect: the longest payload that is likely
 *
 * Late answers to earlier packets are skipped, so a request that succeeds puts
 * the host in step with the module again.
 *
 * Return: 0 or -EIO.
 */
int edip_request(struct edip_link *link, enum edip_request request, u8 expect)
{
	u8 code = request;
	int ret;

	edip_leftovers(link);
	if (!transmit(link, EDIP_DC2, &code, 1, expect + 4))
		return no_answer(link, -1);
	ret = await_reply(link, request);
	if (link->bus->line)
		link->bus->line->acks_expected = 0;
	if (ret) {
		edip_symptom_note_failure(link);
		return ret;
	}
	edip_symptom_note_reply(link);
	edip_note_answer(link);
	trace_edip_reply(link, link->reply + 2, link->reply[1]);
	return 0;
}
