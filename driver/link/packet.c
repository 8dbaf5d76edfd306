// SPDX-License-Identifier: GPL-2.0
/*
 * The small protocol's packets:
 *
 *	DC1 len commands... sum		answered by ACK or NAK
 *	DC2 len request... sum		answered by ACK, then perhaps a packet
 *
 * The sum covers all the bytes before it, modulo 256. A module drops a packet
 * that stays incomplete for its timeout. Every wait here that ends in silence
 * is longer than that, so the module is then ready for a new packet.
 */
#include <linux/delay.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"
#include "trace.h"

/* The vendor's sample code allows this long for an answer. */
#define PROMPT_ANSWER_US	10000
#define TIMEOUT_MARGIN_US	20000
#define MAX_READ_PAUSE_US	8000U
#define FAULTS_IN_A_ROW		7
#define MAX_NOISE		(2 * EDIP_MAX_FRAME)

static unsigned int wire_us(const struct edip_link *link, size_t bytes)
{
	return bytes * (link->bus->byte_ns / 100) / 10;
}

/* The module may have made our timeout longer. */
static unsigned int silence_us(const struct edip_link *link)
{
	return max(link->settings.timeout_cs, link->settings.reported[1]) * 10000 +
	       TIMEOUT_MARGIN_US;
}

static unsigned int patience_us(const struct edip_link *link)
{
	if (link->contact == EDIP_ABSENT && link->bus->line)
		return PROMPT_ANSWER_US + wire_us(link, 2);
	return silence_us(link);
}

/* The longest time between two data packets that a noisy but working line is likely to cause */
unsigned int edip_link_longest_gap_ms(const struct edip_link *link)
{
	unsigned int fault_us = wire_us(link, EDIP_MAX_FRAME) + silence_us(link);

	/* A clocked bus waits out each silence twice. */
	if (link->bus->clocked)
		fault_us += silence_us(link);
	return FAULTS_IN_A_ROW * fault_us / 1000;
}

/* Stays silent until the module has dropped any packet that it has half received. */
void edip_outwait_timeout(struct edip_link *link)
{
	fsleep(silence_us(link));
}

static bool is_idle(const struct edip_link *link, u8 byte)
{
	if (!link->odd_idle)
		return byte == 0 || byte == 0xff;
	return byte != EDIP_ACK && byte != EDIP_NAK && byte != EDIP_DC1 && byte != EDIP_DC2;
}

static int read_clocked(struct edip_link *link)
{
	ktime_t deadline = ktime_add_us(ktime_get(), patience_us(link));
	unsigned int pause_us = 20;
	u8 byte;

	while (link->bus->ops->read(link->bus, &byte, 1, 0) != 1 || is_idle(link, byte)) {
		/* A host that was held up must still read past the first idle bytes. */
		if (pause_us == MAX_READ_PAUSE_US && ktime_after(ktime_get(), deadline)) {
			/* Each read was a byte to the module, and restarted its timeout. */
			fsleep(patience_us(link));
			return -ETIMEDOUT;
		}
		fsleep(pause_us);
		pause_us = min(2 * pause_us, MAX_READ_PAUSE_US);
	}
	return byte;
}

/* Returns the next byte that is not a clocked bus's idle level. */
static int read_byte(struct edip_link *link, unsigned int timeout_us)
{
	int ret = -ETIMEDOUT;
	u8 byte;

	if (link->bus->clocked)
		ret = read_clocked(link);
	else if (link->bus->ops->read(link->bus, &byte, 1, timeout_us) == 1)
		ret = byte;
	link->overheard.anything |= ret >= 0;
	return ret;
}

/**
 * edip_leftovers - discard bytes that nothing asked for
 * @link: the link
 *
 * Return: how many of them were ACK or NAK.
 */
int edip_leftovers(struct edip_link *link)
{
	int verdicts = 0;

	for (int i = 0; !link->bus->clocked && i < MAX_NOISE; i++) {
		int byte = read_byte(link, 0);

		if (byte < 0)
			break;
		link->overheard.stray_ack |= byte == EDIP_ACK;
		verdicts += byte == EDIP_ACK || byte == EDIP_NAK;
	}
	return verdicts;
}

/* Returns how long to wait for the first byte of the answer, or 0 on failure. */
static unsigned int transmit(struct edip_link *link, u8 start, const u8 *payload, u8 len,
			     size_t expect)
{
	size_t size = edip_frame(link->frame, start, payload, len);

	if (ktime_us_delta(ktime_get(), link->heard_at) > EDIP_UNSEEN_RESET_US)
		edip_link_suspect_reset(link);
	if (start == EDIP_DC1)
		link->stats.data_bytes += size + 1;
	else
		link->stats.request_bytes += size + 1;
	link->overheard.anything = false;
	trace_edip_packet(link, start, payload, len);

	if (!link->bus->ops->write(link->bus, link->frame, size, expect))
		return wire_us(link, size) + patience_us(link);
	fsleep(patience_us(link));
	return 0;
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
	trace_edip_verdict(link, link->overheard.anything ? "garbled" : "silence", last_byte);
	return -EIO;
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
	unsigned int timeout_us = transmit(link, start, payload, len, 1);
	int verdict = timeout_us ? read_byte(link, timeout_us) : -ETIMEDOUT;

	if (verdict != EDIP_ACK && verdict != EDIP_NAK)
		return no_answer(link, verdict);
	if (verdict == EDIP_NAK && ack_follows(link))
		return no_answer(link, verdict);
	link->heard_at = ktime_get();
	trace_edip_verdict(link, verdict == EDIP_ACK ? "ack" : "nak", verdict);
	return verdict == EDIP_ACK ? 0 : -EAGAIN;
}

/**
 * edip_tell - send a request that will probably not be answered
 * @link: the link, which must be brought in step again before the next data
 * @request: the content
 * @len: its length
 * @pause_us: how long to leave the line free for an ACK, which is discarded
 *
 * Return: whether there has been an answer after all.
 */
bool edip_tell(struct edip_link *link, const u8 *request, u8 len, unsigned int pause_us)
{
	transmit(link, EDIP_DC2, request, len, 1);
	fsleep(wire_us(link, len + 4) + pause_us);
	return edip_leftovers(link);
}

/* Reads the rest of a frame into link->reply. */
static bool read_frame(struct edip_link *link, u8 start)
{
	struct edip_bus *bus = link->bus;
	u8 *frame = link->reply;

	frame[0] = start;
	if (bus->ops->read(bus, frame + 1, 1, patience_us(link)) != 1 || frame[1] > EDIP_MAX_REPLY)
		return false;
	link->stats.request_bytes += frame[1] + 3;
	return bus->ops->read(bus, frame + 2, frame[1] + 1, patience_us(link)) == frame[1] + 1 &&
	       edip_checksum(frame, frame[1] + 2) == frame[frame[1] + 2];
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
	unsigned int timeout_us;
	u8 code = request;
	int acks = 0, last = -1;

	edip_leftovers(link);
	timeout_us = transmit(link, EDIP_DC2, &code, 1, expect + 4);
	for (int i = 0; timeout_us && i < MAX_NOISE; i++) {
		int byte = read_byte(link, timeout_us);
		bool framed = byte == EDIP_DC1 || byte == EDIP_DC2;

		acks += byte == EDIP_ACK;
		if (!i)
			link->overheard.before_ack = !acks;
		if (byte >= 0)
			last = byte;
		if (framed && read_frame(link, byte) && answers(link->reply, request)) {
			link->overheard.stray_ack |= acks > 1;
			link->heard_at = ktime_get();
			trace_edip_reply(link, link->reply + 2, link->reply[1]);
			return 0;
		}
		if (byte < 0 || (link->bus->clocked && (framed || byte == EDIP_NAK)))
			break;
		timeout_us = byte == EDIP_NAK && !acks ? PROMPT_ANSWER_US + wire_us(link, 8) :
			     patience_us(link);
	}
	link->overheard.stray_ack |= acks > 0;
	return no_answer(link, last);
}
