/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDIP_XFER_H
#define EDIP_XFER_H

#include <linux/bits.h>
#include <linux/ktime.h>
#include <linux/types.h>

/* If the first packet's fate is in doubt, find it out and carry on. */
#define EDIP_XFER_ONCE	BIT(0)
/* Finish only when the module has run the commands and sent their replies. */
#define EDIP_XFER_WAIT	BIT(1)
/* The commands may ask for a hardcopy. */
#define EDIP_XFER_IMAGE	BIT(2)
/* The bytes are not commands that we know: part of a flash file. */
#define EDIP_XFER_RAW	BIT(3)
/* Send nothing until the module has shown that it is idle, so that nothing can run late. */
#define EDIP_XFER_NOW	BIT(4)

#define EDIP_XFER_SYNC	(EDIP_XFER_ONCE | EDIP_XFER_WAIT)
#define EDIP_XFER_SWITCH (EDIP_XFER_SYNC | EDIP_XFER_NOW)

/**
 * struct edip_xfer - whole commands on their way to the module
 * @buf: the commands
 * @len: their length
 * @flags: EDIP_XFER_*
 * @timeout_ms: how long they may take to run, beyond the usual
 * @joined: if not NULL, the offsets in @buf before which no packet should end
 * @reply_type: with EDIP_XFER_SYNC, the kind of record to collect
 * @reply: receives the data of those records, one after the other, or is NULL
 * @reply_size: room in @reply
 * @reply_len: out: their length, which may be more than @reply_size
 * @done: out: the commands in this many bytes have run, once each. After an
 *	error the others may have run or not, but never twice.
 * @started_at: out: when the link began with them; left alone if it has not
 * @ended_at: out: when it had finished
 */
struct edip_xfer {
	const u8 *buf;
	size_t len;
	unsigned int flags;
	unsigned int timeout_ms;
	const unsigned long *joined;
	u8 reply_type;
	u8 *reply;
	size_t reply_size;
	size_t reply_len;
	size_t done;
	ktime_t started_at, ended_at;
};

#endif
