// SPDX-License-Identifier: GPL-2.0
/*
 * Fences, and bringing the module's parser back to the gap between commands.
 * ESC SB echoes bytes through the send buffer. When a fence comes back,
 * everything before it has run, and the parser was between commands.
 */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"

#define SEND_TRIES	32
#define BLIND_WAIT_MS	300
#define WAKE_US		12000

/* A token is no ESC or '#', in case a half-sent command swallows what precedes it. */
static u8 token_byte(unsigned int bits)
{
	return 0x80 | (bits & 0x7f);
}

void edip_fence_make(struct edip_link *link, struct edip_fence *fence)
{
	u16 token = ++link->token;
	u8 echo[] = { 5, EDIP_ESC, EDIP_REC_FENCE, 2, token_byte(token), token_byte(token >> 7) };
	struct edip_batch batch = EDIP_BATCH(&link->dialect, fence->command);

	edip_batch_add(&batch, EDIP_OP_ECHO);
	edip_batch_put(&batch, echo, sizeof(echo));
	fence->echoed = false;
}

static bool match(struct edip_fence *fence, const struct edip_record *record)
{
	bool same = !memcmp(fence->command + EDIP_FENCE_LEN - 2, record->data, 2);

	fence->echoed |= same;
	return same;
}

void edip_fence_note(struct edip_link *link, const struct edip_record *record)
{
	if (match(&link->lead, record))
		link->in_window = true;
	if (match(&link->trail, record))
		link->in_window = false;
	match(&link->probe, record);
}

/**
 * edip_fence_wait - poll until a fence comes back
 * @link: the link
 * @fence: the fence
 * @timeout_ms: counted afresh while a hardcopy keeps arriving, or replies do.
 *	Events look like replies, so those get one fetch for each byte of the transfer.
 *
 * Return: 0, -ETIMEDOUT if it does not come, or an error of edip_link_poll().
 */
int edip_fence_wait(struct edip_link *link, const struct edip_fence *fence, unsigned int timeout_ms)
{
	ktime_t start = ktime_get();
	unsigned int pause_us = 200;
	u32 image_bytes = link->replies.hardcopy_bytes, first_fetch = link->stats.fetches;

	while (!fence->echoed) {
		u32 fetches = link->stats.fetches;
		int ret = edip_link_poll(link);

		if (ret || fence->echoed)
			return ret;
		if (link->replies.hardcopy_bytes != image_bytes) {
			image_bytes = link->replies.hardcopy_bytes;
			start = ktime_get();
			pause_us = 200;
		}
		if (READ_ONCE(link->hurry))
			timeout_ms = min_t(unsigned int, timeout_ms, EDIP_RUN_MS);
		else if (link->xfer && link->stats.fetches != fetches &&
			 fetches - first_fetch < link->xfer->len)
			start = ktime_get();
		if (ktime_ms_delta(ktime_get(), start) > timeout_ms)
			return -ETIMEDOUT;
		if (!link->waiting)
			edip_link_sleep(link, pause_us);
		pause_us = min(2 * pause_us, 20000U);
	}
	return 0;
}

/* For bytes that do no harm if they arrive twice. */
static int send_repeatable(struct edip_link *link, const u8 *payload, u8 len)
{
	for (int try = 0; try < SEND_TRIES; try++) {
		int ret = edip_link_send(link, payload, len);

		if (ret != -EIO)
			return ret;
	}
	return -ENOLINK;
}

static int pad_and_fence(struct edip_link *link, unsigned int timeout_ms)
{
	u8 zeros[EDIP_MAX_PAYLOAD] = { 0 };
	int ret;

	if (link->owed_header) {
		u64 doubtful = link->stats.doubtful;

		memcpy(zeros + link->owed_header - EDIP_G16_ENTRY, link->owed_entry,
		       EDIP_G16_ENTRY);
		ret = send_repeatable(link, zeros, link->owed_header);
		link->stats.entries += link->stats.doubtful - doubtful;
		if (ret)
			return ret;
		link->owed_header = 0;
		memset(zeros, 0, sizeof(zeros));
	}
	while (link->owed) {
		u8 len = min_t(size_t, link->owed, link->packet_size);

		ret = send_repeatable(link, zeros, len);
		if (ret)
			return ret;
		link->owed -= len;
		link->stats.padding += len;
	}
	edip_fence_make(link, &link->probe);
	ret = send_repeatable(link, link->probe.command, EDIP_FENCE_LEN);
	return ret ?: edip_fence_wait(link, &link->probe, timeout_ms);
}

/**
 * edip_link_settle - finish a command that may be half sent, and prove it
 * @link: the link, with the zeros that it takes in link->owed
 *
 * Return: 0 or an error of the link.
 */
int edip_link_settle(struct edip_link *link)
{
	return pad_and_fence(link, EDIP_RUN_MS);
}

/*
 * An earlier boot may have left any command half sent. Pad in growing rounds,
 * until the largest image would be complete.
 */
static int settle_blindly(struct edip_link *link)
{
	const struct edip_model *model = link->dialect.model;
	size_t limit = 3UL * model->width * model->height;
	int ret = pad_and_fence(link, model->paper ? EDIP_RUN_MS : 3 * BLIND_WAIT_MS);

	for (size_t round = 1024; ret == -ETIMEDOUT && round / 2 < limit; round *= 2) {
		if (READ_ONCE(link->hurry))
			break;
		/* In ASCII mode, text ends with CR rather than NUL. Try that once. */
		ret = round == 2048 ? send_repeatable(link, (const u8 *)"\r", 1) : 0;
		link->owed = round;
		ret = ret ?: pad_and_fence(link, BLIND_WAIT_MS);
	}
	return ret;
}

/**
 * edip_link_connect - start or restart the link, whatever state the module is in
 * @link: the link
 *
 * Return: 0 or an error of the link.
 */
int edip_link_connect(struct edip_link *link)
{
	int ret;

	if (link->dialect.model->paper)
		edip_link_wake(link);
	ret = edip_link_configure(link);
	if (ret)
		return ret;
	edip_link_size_packets(link);
	link->connecting = true;
	ret = settle_blindly(link);
	link->connecting = false;
	if (!ret)
		edip_link_size_packets(link);
	return ret;
}

void edip_link_wake(struct edip_link *link)
{
	edip_link_claim(link);
	link->bus->ops->wake(link->bus);
	edip_link_sleep(link, WAKE_US);
}
