// SPDX-License-Identifier: GPL-2.0
/* The reply parser hands on every byte once, in order, however they are split. */
#include "fuzz.h"

static const u8 *next;

static void emit(struct edip_replies *replies, const struct edip_record *record)
{
	if (record->type != EDIP_REC_RAW && record->type != EDIP_REC_HARDCOPY) {
		assert(next[0] == ESC && next[1] == record->type && next[2] == record->len);
		next += EDIP_RECORD_HEADER;
	}
	assert(!memcmp(next, record->data, record->len));
	next += record->len;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 mode = take(&data, &size), step = take(&data, &size) ?: 1;
	struct edip_dialect dialect = { &edip_models[mode & 1 ? EDIP_LABEL20 : EDIP_TFT43], 17 };
	struct edip_replies replies = { &dialect, emit, mode / 8 % 3 };

	next = data;
	for (size_t at = 0; at < size; at += step) {
		edip_replies_feed(&replies, data + at, min_t(size_t, step, size - at));
		assert(replies.len <= sizeof(replies.buf) - 255);
		if (mode & 4)
			edip_replies_drained(&replies);
	}
	assert(next + replies.len == data + size);
	return 0;
}
