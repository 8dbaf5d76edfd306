/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The link to one module: packet.c, select.c, poll.c, fence.c and transfer.c.
 * It has no thread of its own, so that the same source runs in the host's tests.
 *
 * Errors, from the mildest:
 *	-EIO		a transfer may be incomplete, but the link is in order
 *	-ECONNRESET	the module has reset
 *	-ENOBUFS	it has refused data for too long
 *	-ETIMEDOUT	it takes commands, but does not run them
 *	-ENOLINK	it does not answer
 * After all but the first, only edip_link_connect() may follow.
 */
#ifndef EDIP_LINK_H
#define EDIP_LINK_H

#include <linux/ktime.h>

#include "bus.h"
#include "reply.h"
#include "xfer.h"

#define EDIP_ACK	0x06
#define EDIP_DC1	0x11
#define EDIP_DC2	0x12
#define EDIP_NAK	0x15

#define EDIP_MAX_REPLY	128
/* A module takes at least 300 ms to start, so it cannot reset unseen in less. */
#define EDIP_UNSEEN_RESET_US	250000

enum edip_request {
	EDIP_REQ_ADDRESS = 'A',
	EDIP_REQ_CONFIGURE = 'D',
	EDIP_REQ_BUFFERS = 'I',
	EDIP_REQ_SETTINGS = 'P',
	EDIP_REQ_REPEAT = 'R',
	EDIP_REQ_FETCH = 'S',
};

/**
 * struct edip_link_stats - what has crossed the wire
 * @data_bytes: in DC1 packets, with framing and ACK
 * @request_bytes: in DC2 requests and their replies
 * @packets: DC1 packets sent
 * @naks: those that were refused
 * @doubtful: those whose fate was unknown
 * @padding: zeros sent to finish a command
 * @entries: table entries sent again because the one before was in doubt too
 * @resyncs: times that an answer was missing or damaged
 * @fetches: packets of the send buffer's content
 */
struct edip_link_stats {
	u64 data_bytes;
	u64 request_bytes;
	u64 packets;
	u64 naks;
	u64 doubtful;
	u64 padding;
	u64 entries;
	u64 resyncs;
	u32 fetches;
};

#define EDIP_FENCE_LEN	9
/* An ePaper refresh or a stored macro can hold up the commands behind it. */
#define EDIP_RUN_MS	5000

/**
 * struct edip_fence - an echo that shows how far the module has got
 * @command: ESC SB with a record of type EDIP_REC_FENCE
 * @echoed: that record has come back
 */
struct edip_fence {
	u8 command[EDIP_FENCE_LEN];
	bool echoed;
};

/**
 * struct edip_link - the state of the small protocol
 * @bus: moves the bytes
 * @dialect: the module's model and firmware
 * @on_record: called for every response that is not a fence
 * @on_poll: optional; called after each poll
 * @poll_us: time between polls during a transfer
 * @attention: SBUF asks for a poll; may be set at any time
 * @hurry: someone is waiting to bind or unbind, so be brief; may be set at any time
 * @stats: the counters
 * @packet_size: largest payload to send
 * @reply_size: largest payload that the module is to send
 * @timeout_cs: the module's timeout for a half-received packet, in 10 ms
 * @max_payload: largest payload that the module takes
 * @verified: it cannot have reset since it last reported our settings
 * @absent: it is probably not there, so keep the waits on a shared line short
 * @connecting: it may be stuck, so do not wait long for it to take data
 * @has_turn: we hold the shared line
 * @stray_ack: an ACK has arrived that no reply accounts for
 * @heard: a byte has arrived since the last frame was sent
 * @waiting: bytes in the module's send buffer
 * @room: free bytes in its receive buffer
 * @owed_header: if not 0, the length of a packet that ends in @owed_entry and
 *	must precede any further command
 * @owed_entry: the table entry of an image whose palette may be unfinished
 * @owed: zeros that must follow that, and precede any further command
 * @token: of the latest fence
 * @lead: the fence before the transfer in progress
 * @trail: the fence after it
 * @probe: the fence that checks the parser after a fault
 * @in_window: @lead has come back, and @trail has not
 * @xfer: the transfer in progress
 * @heard_at: when the module last answered
 * @polled_at: when it was last polled
 * @record_at: when it last sent a record
 * @turn_at: when we took the shared line
 * @replies: the reply parser
 * @frame: the frame being sent
 * @reply: the frame last received
 */
struct edip_link {
	struct edip_bus *bus;
	struct edip_dialect dialect;
	void (*on_record)(struct edip_link *link, const struct edip_record *record);
	void (*on_poll)(struct edip_link *link);
	unsigned int poll_us;
	bool attention;
	bool hurry;
	struct edip_link_stats stats;

	u8 packet_size, reply_size, timeout_cs, max_payload;
	bool verified, absent, connecting, has_turn, stray_ack, heard;
	u8 waiting, room;
	u8 owed_header;
	u8 owed_entry[EDIP_G16_ENTRY];
	size_t owed;
	u16 token;
	struct edip_fence lead, trail, probe;
	bool in_window;
	struct edip_xfer *xfer;
	ktime_t heard_at, polled_at, record_at, turn_at;
	struct edip_replies replies;
	u8 frame[EDIP_MAX_FRAME];
	u8 reply[EDIP_MAX_FRAME];
};

/* packet.c */
size_t edip_frame(u8 *frame, u8 start, const u8 *payload, u8 len);
int edip_leftovers(struct edip_link *link);
int edip_exchange(struct edip_link *link, u8 start, const u8 *payload, u8 len);
void edip_tell(struct edip_link *link, const u8 *request, u8 len, unsigned int pause_us);
int edip_request(struct edip_link *link, enum edip_request request, u8 expect);

/* select.c */
void edip_link_claim(struct edip_link *link);
void edip_link_reselect(struct edip_link *link, bool collision);
void edip_link_release(struct edip_link *link);
void edip_link_sleep(struct edip_link *link, unsigned int us);

/* poll.c */
void edip_link_init(struct edip_link *link, struct edip_bus *bus, const struct edip_model *model,
		    u16 token);
int edip_link_resync(struct edip_link *link);
int edip_link_configure(struct edip_link *link);
void edip_link_size_packets(struct edip_link *link);
int edip_link_poll(struct edip_link *link);

/* fence.c */
void edip_fence_make(struct edip_link *link, struct edip_fence *fence);
void edip_fence_note(struct edip_link *link, const struct edip_record *record);
int edip_fence_wait(struct edip_link *link, const struct edip_fence *fence,
		    unsigned int timeout_ms);
int edip_link_settle(struct edip_link *link);
int edip_link_connect(struct edip_link *link);
void edip_link_wake(struct edip_link *link);

/* transfer.c */
int edip_link_send(struct edip_link *link, const u8 *payload, u8 len);
int edip_link_transfer(struct edip_link *link, struct edip_xfer *xfer);

#endif
