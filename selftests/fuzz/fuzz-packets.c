// SPDX-License-Identifier: GPL-2.0
/* The link, with a module that answers whatever the input says. Every call must return. */
#include "fuzz.h"

static const u8 *input;
static size_t left;
static struct queue answer;

/* Each answer is a count and that many bytes; or an ACK and a frame whose sum is right. */
static int fuzz_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	u8 kind = take(&input, &left), payload[63], frame[EDIP_MAX_FRAME];

	assert(len <= EDIP_MAX_FRAME);
	for (int i = 0; i < kind % 64; i++)
		payload[i] = take(&input, &left);
	if (kind & 0x80) {
		queue_put_byte(&answer, ACK);
		queue_put(&answer, frame,
			  edip_frame(frame, kind & 0x40 ? DC1 : DC2, payload, kind % 64));
	} else {
		queue_put(&answer, payload, kind % 64);
	}
	return 0;
}

static int fuzz_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	size_t got = 0;

	while (got < len && queue_len(&answer))
		buf[got++] = queue_get(&answer);
	fsleep(got < len ? timeout_us : 100);
	return got;
}

static void fuzz_wake(struct edip_bus *bus)
{
}

static void on_record(struct edip_link *link, const struct edip_record *record)
{
	assert(record->type != EDIP_REC_ECHO);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const struct edip_bus_ops ops = { fuzz_write, fuzz_read, fuzz_wake };
	u8 mode = take(&data, &size), commands[300], reply[8];
	struct edip_line line = { .declared = { 0x86 }, .selected = { 0x86 } };
	struct edip_bus bus = { &ops, .byte_ns = 43402, .clocked = mode & 1, .address = 1,
				.line = mode & 2 ? &line : NULL };
	struct edip_link link = { .name = "fuzz", .on_record = on_record, .poll_us = 40000 };
	struct edip_xfer xfer = {
		.buf = commands, .len = sizeof(commands), .flags = mode >> 4 & 7,
		.reply_type = EDIP_REC_VERSION, .reply = reply, .reply_size = sizeof(reply),
	};

	input = data;
	left = size;
	queue_clear(&answer);
	for (size_t i = 0; i < sizeof(commands); i++)
		commands[i] = "\033SV"[i % 3];
	edip_link_init(&link, &bus, &edip_models[mode & 4 ? EDIP_LABEL20 : EDIP_TFT32], 0);
	link.contact = EDIP_CHECKED;
	if (mode & 8)
		edip_link_connect(&link);
	edip_link_transfer(&link, &xfer);
	assert(xfer.done <= xfer.len && xfer.done % 3 == 0);
	return 0;
}
