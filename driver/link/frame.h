/* SPDX-License-Identifier: GPL-2.0 */
/* Frames, and how one can hide in another. The planner needs this too. */
#ifndef EDIP_FRAME_H
#define EDIP_FRAME_H

#include <linux/string.h>
#include <linux/types.h>

#define EDIP_DC1		0x11
#define EDIP_DC2		0x12
#define EDIP_MAX_PAYLOAD	255
#define EDIP_MAX_FRAME		(EDIP_MAX_PAYLOAD + 3)

static inline u8 edip_checksum(const u8 *data, size_t len)
{
	u8 sum = 0;

	while (len--)
		sum += *data++;
	return sum;
}

static inline size_t edip_frame(u8 *frame, u8 start, const u8 *payload, u8 len)
{
	frame[0] = start;
	frame[1] = len;
	memcpy(frame + 2, payload, len);
	frame[len + 2] = edip_checksum(frame, len + 2);
	return len + 3;
}

/*
 * A module that misses the start of a frame looks for another inside it, and
 * pixels can spell one. Returns where the first such frame ends, or 0. A
 * missed length byte makes the same of the byte after it.
 */
static inline size_t edip_hidden_frame(const u8 *frame, size_t len)
{
	u8 sums[EDIP_MAX_FRAME + 1] = { 0 };
	size_t first = 0;

	for (size_t i = 0; i < len; i++)
		sums[i + 1] = sums[i] + frame[i];

	for (size_t i = 1; i + 2 < len; i++) {
		size_t end = i + 2 + frame[i + 1];
		u8 body;

		if (end >= len || (first && end >= first))
			continue;
		body = sums[end] - sums[i + 1];
		if (((frame[i] == EDIP_DC1 || i == 1) && (u8)(body + EDIP_DC1) == frame[end]) ||
		    (frame[i] == EDIP_DC2 && (u8)(body + EDIP_DC2) == frame[end]))
			first = end;
	}
	return first;
}

#endif
