// SPDX-License-Identifier: GPL-2.0
/* Waits until the module has run all that it has been sent, as an echo shows. */
#include <linux/errno.h>
#include <linux/minmax.h>

#include "link.h"

#define MIN_PAUSE_US	200
#define MAX_PAUSE_US	20000

/*
 * Events look like replies, and a module that is stuck may still send those. So
 * a transfer is granted one fetch for each of its bytes.
 */
static bool fetches_are_replies(const struct edip_link *link, u32 count)
{
	return link->xfer && count <= link->xfer->len;
}

/**
 * edip_echo_wait - poll until an echo comes back
 * @link: the link
 * @echo: the echo
 * @timeout_ms: counted afresh while a hardcopy or replies arrive, or the buffer drains
 *
 * Return: 0, -ETIMEDOUT if it does not come or a later one comes first,
 * or an error of edip_link_poll().
 */
int edip_echo_wait(struct edip_link *link, const struct edip_echo *echo, unsigned int timeout_ms)
{
	/* After power-down mode 2, the paper's refresh has an extra blank cycle. */
	unsigned int brief_ms = EDIP_BRIEF_MS * (link->dialect.model->refreshes ? 2 : 1);
	u8 most_room = 0;
	u16 last_token = link->token;
	u32 first_fetch = link->stats.fetches;
	ktime_t progress_at = ktime_get();

	while (!echo->returned) {
		u32 image_bytes = link->replies.hardcopy_bytes, fetches = link->stats.fetches;
		int ret = edip_link_poll(link);
		s64 waited_us;

		if (!ret && edip_failsafe_is_due(link))
			ret = edip_link_renew(link);
		if (ret || echo->returned)
			return ret;
		/* With its fail-safe unarmed, a module cannot be waited for as long as it likes. */
		ret = link->failsafe.ms ? edip_link_check_parser(link) : 0;
		if (ret || echo->returned)
			return ret;
		/* Only that check makes echoes during the wait. */
		if (link->token != last_token && link->check.echo.returned)
			return -ETIMEDOUT;

		if (READ_ONCE(link->give_up_soon))
			timeout_ms = min(timeout_ms, brief_ms);
		else if (link->replies.hardcopy_bytes != image_bytes || link->room > most_room ||
			 (link->stats.fetches != fetches &&
			  fetches_are_replies(link, link->stats.fetches - first_fetch)))
			progress_at = ktime_get();

		most_room = max(most_room, link->room);
		waited_us = ktime_us_delta(ktime_get(), progress_at);
		if (waited_us > timeout_ms * 1000LL)
			return -ETIMEDOUT;
		/* The wait doubles as a stopwatch for drawing, so it overshoots by little. */
		if (!link->waiting)
			edip_link_sleep(link, clamp_t(s64, waited_us >> 4, MIN_PAUSE_US,
						      MAX_PAUSE_US));
	}
	return 0;
}

/**
 * edip_link_settle - finish a command that may be half sent, and prove it
 * @link: the link, with what it takes in link->padding
 * @timeout_ms: how long the proof may take
 *
 * Return: 0 or an error of the link.
 */
int edip_link_settle(struct edip_link *link, unsigned int timeout_ms)
{
	int ret = edip_link_pad(link);

	if (ret)
		return ret;
	link->in_command = false;
	edip_echo_make(link, &link->probe);
	ret = edip_link_send_echo(link, &link->probe);
	if (ret)
		return ret;
	return edip_echo_wait(link, &link->probe, timeout_ms);
}
