/* SPDX-License-Identifier: GPL-2.0 */
/* What a tty's flags say about the bytes that it has received. */
#ifndef EDIP_FLAGS_H
#define EDIP_FLAGS_H

#include <linux/types.h>

/*
 * A byte with a break or a framing error is noise, even if it reads as an ACK. It becomes 0,
 * which the link skips. But USB adapters mark all the bytes of a batch for one bad one,
 * so a run of marked bytes says nothing about any of them.
 */
static inline u8 edip_flagged_byte(const u8 *data, const u8 *flags, size_t len, size_t at)
{
	bool in_run = (at && flags[at - 1]) || (at + 1 < len && flags[at + 1]);

	return flags[at] && !in_run ? 0 : data[at];
}

#endif
