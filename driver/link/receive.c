// SPDX-License-Identifier: GPL-2.0
/*
 * The wait for one answer. On a real serial line more arrives than that:
 *
 *	[noise] [our own frame] [noise] ACK or NAK [reply] [noise]
 *
 * An RS-485 transceiver may loop our frame back. Turning the line round makes a byte of
 * noise, and a line that nobody drives may hum. So a wait has a time, which noise does not
 * prolong. Only the time spent reading counts, since the host may be held up in between.
 */
#include <linux/delay.h>
#include <linux/errno.h>
#include <linux/minmax.h>

#include "link.h"

#define MAX_READ_PAUSE_US	8000U
#define MAX_EXTENSIONS		4

void edip_wait_begin(struct edip_link *link, unsigned int sending_us, unsigned int answer_us)
{
	link->wait = (struct edip_wait){
		.left_us = sending_us + answer_us, .answer_us = answer_us,
	};
}

/* What has just arrived promises more. Noise can look like that too, hence the limits. */
void edip_wait_extend(struct edip_link *link)
{
	struct edip_wait *wait = &link->wait;

	if (wait->extensions++ < MAX_EXTENSIONS && wait->garbled < EDIP_MUCH_NOISE)
		wait->left_us = max(wait->left_us, wait->answer_us);
}

static void spend_time_since(struct edip_wait *wait, ktime_t start)
{
	s64 us = ktime_us_delta(ktime_get(), start);

	wait->left_us -= min_t(s64, us, wait->left_us);
}

/* Returns whether all the bytes have come in time. */
bool edip_receive(struct edip_link *link, u8 *buf, size_t len)
{
	ktime_t start = ktime_get();
	int got = link->bus->ops->read(link->bus, buf, len, link->wait.left_us);

	spend_time_since(&link->wait, start);
	return got == (int)len;
}

static bool is_protocol(u8 byte)
{
	return byte == EDIP_ACK || byte == EDIP_NAK || byte == EDIP_DC1 || byte == EDIP_DC2;
}

static bool is_idle(const struct edip_link *link, u8 byte)
{
	return link->odd_idle ? !is_protocol(byte) : byte == 0 || byte == 0xff;
}

static int receive_clocked(struct edip_link *link)
{
	struct edip_wait *wait = &link->wait;
	bool had_time = wait->left_us;
	ktime_t start = ktime_get();
	unsigned int pause_us = 20;
	u8 byte;

	while (link->bus->ops->read(link->bus, &byte, 1, 0) != 1 || is_idle(link, byte)) {
		bool is_over = ktime_us_delta(ktime_get(), start) > wait->left_us;

		/* A host that was held up must still read past the first idle bytes. */
		if (!had_time || (is_over && pause_us == MAX_READ_PAUSE_US)) {
			/* Each read was a byte to the module, and restarted its timeout. */
			fsleep(wait->answer_us);
			return -ETIMEDOUT;
		}
		fsleep(pause_us);
		pause_us = min(2 * pause_us, MAX_READ_PAUSE_US);
	}
	spend_time_since(wait, start);
	return byte;
}

/* One low pulse on the line reads as 0xff, 0xfe, 0xfc and so on down to 0x00. */
static bool is_pulse(u8 byte)
{
	u8 low_bits = ~byte;

	return !(low_bits & (low_bits + 1));
}

static void note_noise(struct edip_link *link, u8 byte)
{
	struct edip_wait *wait = &link->wait;

	wait->last_noise_at = ktime_get();
	if (!wait->noise++)
		wait->first_noise_at = wait->last_noise_at;
	wait->garbled += link->bus->clocked || !is_pulse(byte);
}

/* Returns the next byte that is not a clocked bus's idle level, or -ETIMEDOUT. */
int edip_receive_byte(struct edip_link *link)
{
	int ret = -ETIMEDOUT;
	u8 byte;

	if (link->wait.noise >= EDIP_MAX_NOISE)
		return -ETIMEDOUT;
	if (link->bus->clocked)
		ret = receive_clocked(link);
	else if (edip_receive(link, &byte, 1))
		ret = byte;

	if (ret >= 0 && !is_protocol(ret))
		note_noise(link, ret);
	link->wait.verdicts += ret == EDIP_ACK || ret == EDIP_NAK;
	link->wait.has_ack |= ret == EDIP_ACK;
	return ret;
}

/* The more bytes are skipped, the likelier is an ACK among them. Pulses never make one. */
static int skip_noise(struct edip_link *link)
{
	int byte;

	do
		byte = edip_receive_byte(link);
	while (byte >= 0 && !is_protocol(byte) && link->wait.garbled <= EDIP_TURN_ROUND_BYTES);
	return byte;
}

/* Reads on from the first byte of our own frame. Returns how many were wrong, or -ETIMEDOUT. */
static int receive_own_frame(struct edip_link *link, u8 first)
{
	size_t size = link->frame[1] + 3, at = 1;
	int wrong = first != link->frame[0], zeros = 0;

	while (at < size) {
		u8 byte;

		if (!edip_receive(link, &byte, 1) || zeros == EDIP_MAX_NOISE)
			return -ETIMEDOUT;
		if (!byte && link->frame[at])
			zeros++;
		else
			wrong += byte != link->frame[at++];
	}
	return wrong;
}

/* For a frame whose answer is not waited for */
void edip_skip_own_frame(struct edip_link *link)
{
	int first = link->loops_back ? skip_noise(link) : -ETIMEDOUT;

	if (first >= 0)
		receive_own_frame(link, first);
}

/**
 * edip_receive_verdict - read the answer to a frame that has no reply
 * @link: the link
 *
 * Our own frame may hold any number of bytes that look like an ACK. So where it loops
 * back, an ACK counts only if it is certain that the frame had ended. A NAK that is false
 * is found out by the ACK behind it.
 *
 * Return: EDIP_ACK, EDIP_NAK, any other byte if there is no verdict, or a negative error.
 */
int edip_receive_verdict(struct edip_link *link)
{
	u8 checksum = link->frame[link->frame[1] + 2];
	int byte, wrong;

	if (link->bus->clocked)
		return edip_receive_byte(link);
	byte = skip_noise(link);
	if (byte < 0 || (!link->loops_back && byte != link->frame[0]))
		return byte;

	wrong = receive_own_frame(link, byte);
	if (wrong < 0)
		return wrong;
	link->loops_back |= !wrong;
	edip_wait_extend(link);
	byte = skip_noise(link);
	if (byte != EDIP_ACK || !wrong)
		return byte;
	/* The one wrong byte may be an extra one, which has pushed the checksum here. */
	return wrong == 1 && checksum != EDIP_ACK ? byte : -EILSEQ;
}
