/* SPDX-License-Identifier: GPL-2.0 */
/* How long things take on a link */
#ifndef EDIP_TIMING_H
#define EDIP_TIMING_H

#include <linux/minmax.h>

#include "link.h"

/* The vendor's sample code allows this long for an answer. */
#define EDIP_PROMPT_ANSWER_US	10000
#define EDIP_TIMEOUT_MARGIN_US	20000
/* The module may count the fail-safe's time in whole tenths, and so be early by one. */
#define EDIP_FAILSAFE_EARLY_MS	100

static inline unsigned int edip_wire_us(const struct edip_link *link, size_t bytes)
{
	return bytes * (link->bus->byte_ns / 100) / 10;
}

/* After this the module has dropped a half-received packet. It may have made our timeout longer. */
static inline unsigned int edip_silence_us(const struct edip_link *link)
{
	return max(link->settings.timeout_cs, link->settings.reported[1]) * 10000 +
	       EDIP_TIMEOUT_MARGIN_US;
}

/* On a shared line, the wait for an answer of so many bytes that is not expected to come */
static inline unsigned int edip_brief_wait_us(const struct edip_link *link, size_t bytes)
{
	unsigned int usual_us = max(link->bus->line->answer_us, link->turn.answer_us);

	if (!usual_us)
		return edip_silence_us(link);
	return min(EDIP_PROMPT_ANSWER_US + edip_wire_us(link, bytes) + usual_us * 5 / 4,
		   edip_silence_us(link));
}

#endif
