// SPDX-License-Identifier: GPL-2.0
/*
 * Starting the link, whatever state the module is in.
 *
 * If an echo does not come back, the module is either busy, as with a long
 * power-on macro, or waits for the rest of a command that an earlier host left
 * half sent. Only the second takes bytes out of its receive buffer. But the
 * module reports at most 255 free bytes, so the buffer must be filled to see
 * the difference, and zeros would print once a busy module got to them. So the
 * first bytes are pauses of no length, and zeros follow only after more of those
 * have gone than a buffer holds.
 */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"

#define FIRST_WAIT_MS	900
#define NEXT_WAIT_MS	300
#define ROOM_POLL_US	10000
#define WAKE_US		12000
/* The caller has its say after this much padding. */
#define PADDING_MS	1000

/**
 * edip_link_init - prepare a zeroed link
 * @link: the link, whose name and on_record the caller sets
 * @bus: its bus
 * @model: the model that is expected
 * @token: random, so that an earlier boot's echoes are not taken for ours
 */
void edip_link_init(struct edip_link *link, struct edip_bus *bus, const struct edip_model *model,
		    u16 token)
{
	unsigned int frame_ms = EDIP_MAX_FRAME * (bus->byte_ns / 1000) / 1000;
	struct edip_settings *set = &link->settings;

	link->bus = bus;
	link->dialect = (struct edip_dialect){ .model = model, .version = 10 };
	link->contact = EDIP_UNCHECKED;
	link->replies.dialect = &link->dialect;
	link->replies.emit = edip_link_route_record;
	link->token = token;
	init_completion(&link->turn.granted);
	link->packet_size = EDIP_MIN_PACKET;
	set->reply_size = EDIP_MAX_REPLY;
	if (bus->max_answer)
		set->reply_size = clamp_t(int, (int)bus->max_answer - 4, 8, EDIP_MAX_REPLY);

	/*
	 * A busy host or a USB adapter can pause in mid-packet. The value is odd
	 * so that it differs from the default, 200, whose return reveals a reset.
	 */
	set->timeout_cs = min(frame_ms / 10 + 8, 255U) | 1;
	set->reported[0] = set->reply_size;
	set->reported[1] = set->timeout_cs;
}

/* The room counts only if the module is idle, so that its receive buffer is empty. */
static void size_packets(struct edip_link *link)
{
	unsigned int size = min(link->max_payload, link->room);

	if (link->bus->max_frame)
		size = min(size + 3, link->bus->max_frame) - 3;
	link->packet_size = clamp_t(int, size, EDIP_MIN_PACKET, EDIP_MAX_PAYLOAD);
}

/* Returns -EBUSY if the module leaves what we have sent in its buffer. */
static int wait_for_room(struct edip_link *link, u8 room)
{
	ktime_t start = ktime_get();

	for (;;) {
		int ret = edip_link_poll(link);

		if (ret || link->room >= room)
			return ret;
		if (ktime_ms_delta(ktime_get(), start) > NEXT_WAIT_MS)
			return -EBUSY;
		edip_link_sleep(link, ROOM_POLL_US);
	}
}

static int send_pauses(struct edip_link *link)
{
	u8 room = link->room;

	while (link->padding.guessed < EDIP_LARGEST_BUFFER) {
		int ret = READ_ONCE(link->give_up_soon) ? -EBUSY :
							  edip_link_send_pauses(link, room);

		if (ret)
			return ret;
		ret = wait_for_room(link, room);
		if (ret)
			return ret;
	}
	/* In ASCII mode, text ends with CR rather than NUL. */
	return edip_link_send_repeatable(link, (const u8 *)"\r", 1);
}

/* A number in ASCII form that was left open would take the echo's first ESC for its end. */
static int end_open_number(struct edip_link *link)
{
	u8 payload[sizeof(EDIP_ASCII_PAUSE) + EDIP_FAILSAFE_ROOM] = EDIP_ASCII_PAUSE;
	u8 len = edip_failsafe_append(link, payload, sizeof(EDIP_ASCII_PAUSE) - 1);

	return link->room < len ? 0 : edip_link_send_repeatable(link, payload, len);
}

static int edip_send_filler(struct edip_link *link)
{
	u8 filler[EDIP_MAX_PAYLOAD];
	int ret = 0;

	memset(filler, link->padding.filler, sizeof(filler));
	for (int sent = 0; !ret && sent < EDIP_LARGEST_BUFFER; sent += link->packet_size) {
		if (READ_ONCE(link->give_up_soon))
			return -EBUSY;
		ret = edip_link_send_repeatable(link, filler, link->packet_size);
		link->stats.padding += link->packet_size;
	}
	return ret;
}

/*
 * The module is inside an image or a block of its flash, of any length. It takes bytes as
 * fast as they come, so the same echo goes between them and is not waited for.
 */
static int edip_fill_blindly(struct edip_link *link)
{
	ktime_t start = ktime_get();

	edip_echo_make(link, &link->probe);
	while (!link->probe.returned) {
		int ret;

		if (ktime_ms_delta(ktime_get(), start) > PADDING_MS)
			return -ETIMEDOUT;
		ret = edip_send_filler(link);
		if (!ret)
			ret = edip_link_send_echo(link, &link->probe);
		if (!ret)
			ret = edip_link_poll(link);
		if (ret)
			return ret;
	}
	return 0;
}

/* Returns 0, -ETIMEDOUT if the module has swallowed the echo, or another error. */
static int try_echo(struct edip_link *link, unsigned int timeout_ms)
{
	int ret = edip_link_pad(link);
	u8 room;

	if (!ret)
		ret = edip_link_poll(link);
	if (ret)
		return ret;
	room = link->room;
	if (room < EDIP_ECHO_LEN + edip_failsafe_len(link))
		return -EBUSY;
	ret = edip_link_settle(link, timeout_ms);
	if (ret != -ETIMEDOUT)
		return ret;
	if (link->room < room || link->waiting || READ_ONCE(link->give_up_soon))
		return -EBUSY;
	if (!link->replies.in_hardcopy)
		return -ETIMEDOUT;

	/* Part of a hardcopy was lost, and our own parser took the echo for pixels. */
	edip_replies_expect_events(&link->replies);
	return -EBUSY;
}

static int edip_find_gap(struct edip_link *link)
{
	bool swallows = link->padding.guessed >= EDIP_LARGEST_BUFFER;
	int ret = try_echo(link, swallows ? ROOM_POLL_US / 1000 : FIRST_WAIT_MS);

	if (ret == -ETIMEDOUT && !swallows)
		ret = send_pauses(link) ?: try_echo(link, NEXT_WAIT_MS);
	if (ret != -ETIMEDOUT)
		return ret;
	return edip_fill_blindly(link) ?: try_echo(link, FIRST_WAIT_MS);
}

/**
 * edip_link_connect - start or restart the link
 * @link: the link
 *
 * Return: 0, -EBUSY if the module is alive but runs no commands yet, -ETIMEDOUT if it
 * still swallows them, or an error of the link. The next call goes on from there.
 */
int edip_link_connect(struct edip_link *link)
{
	bool follows_other_host = !link->settings.configured;
	int ret;

	link->check.state = EDIP_CHECK_OFF;
	if (link->dialect.model->powers_down)
		edip_link_wake(link);
	ret = edip_link_configure(link);
	if (ret)
		return ret;
	size_packets(link);
	edip_failsafe_start_over(link);
	ret = follows_other_host ? end_open_number(link) : 0;
	if (ret)
		return ret;
	ret = edip_find_gap(link);
	if (ret)
		return ret;

	link->check.state = EDIP_CHECK_CONFIRMED;
	link->padding.filler = 0;
	link->padding.guessed = 0;
	edip_replies_expect_events(&link->replies);
	size_packets(link);
	return 0;
}

/* Gives the module another RS-485 address. The link is of no use afterwards. */
int edip_link_move_module(struct edip_link *link, u8 address)
{
	u8 buf[4];
	struct edip_batch batch = EDIP_BATCH(&link->dialect, buf);
	int ret;

	edip_batch_add(&batch, EDIP_OP_ADDRESS, address);
	ret = edip_link_send(link, buf, batch.len);
	edip_link_note_move(link, address);
	return ret;
}

/* If the packet's fate is unknown, so be it: waking does no harm. */
void edip_link_power_down(struct edip_link *link, u8 mode)
{
	u8 buf[4];
	struct edip_batch batch = EDIP_BATCH(&link->dialect, buf);

	edip_batch_add(&batch, EDIP_OP_POWER_DOWN, mode);
	edip_link_send(link, buf, batch.len);
	link->contact = EDIP_ASLEEP;
}

void edip_link_wake(struct edip_link *link)
{
	edip_link_claim(link);
	link->bus->ops->wake(link->bus);
	edip_link_sleep(link, WAKE_US);
	if (link->contact != EDIP_ABSENT)
		link->contact = EDIP_UNCHECKED;
}
