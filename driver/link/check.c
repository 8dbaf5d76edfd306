// SPDX-License-Identifier: GPL-2.0
/*
 * Confirms at intervals that the module runs what it acknowledges. One error that the checksum
 * misses can make an image far longer. All later commands then pass for its pixels, the
 * fail-safe's among them, while every packet still has its ACK.
 *
 * So an echo goes out now and then, and nobody waits for it. If it is overdue, pauses follow.
 * A module that is only busy lets those pile up. One that has lost its place swallows them.
 */
#include <linux/errno.h>

#include "link.h"

#define INTERVAL_MS		2000
#define FAILSAFE_INTERVAL_MS	500
/* On a shared line the checks of one module take about a hundredth of the time. */
#define ANSWERS_AN_INTERVAL	200
#define OVERDUE_MS		400
/* In a compressed image this begins the longest run, so it soonest brings that to its end. */
#define LONGEST_RUN		0xff

static bool edip_check_is_due(const struct edip_link *link)
{
	unsigned int ms = link->failsafe.ms ? FAILSAFE_INTERVAL_MS : INTERVAL_MS;

	if (link->room < EDIP_ECHO_LEN + EDIP_FAILSAFE_ROOM)
		return false;
	if (link->bus->line)
		ms += ANSWERS_AN_INTERVAL * READ_ONCE(link->bus->line->answer_us) / 1000;
	return ktime_ms_delta(ktime_get(), link->check.since) >= ms;
}

static int edip_check_send(struct edip_link *link)
{
	struct edip_check *check = &link->check;
	int ret;

	edip_echo_make(link, &check->echo);
	ret = edip_link_send_echo(link, &check->echo);
	if (ret)
		return ret;
	check->since = ktime_get();
	check->has_later_data = false;
	/* If it had to be sent twice, the first may be back already. */
	check->state = check->echo.returned ? EDIP_CHECK_OPEN : EDIP_CHECK_SENT;
	return 0;
}

/* The last poll has found no echo, although the module has nothing else to do or to say. */
static bool edip_check_is_overdue(const struct edip_link *link)
{
	if (link->check.state != EDIP_CHECK_SENT || link->waiting || link->room < link->packet_size)
		return false;
	return ktime_ms_delta(link->polled_at, link->check.since) > OVERDUE_MS;
}

/**
 * edip_link_check_parser - do what is due to confirm the module's parser
 * @link: the link, between two commands
 *
 * Return: 0, -ETIMEDOUT if commands have been swallowed, or another error that
 * ends the connection.
 */
int edip_link_check_parser(struct edip_link *link)
{
	if (link->in_command || link->padding.zeros)
		return 0;
	if (link->check.state == EDIP_CHECK_OPEN && edip_check_is_due(link))
		return edip_check_send(link);

	while (edip_check_is_overdue(link) && !READ_ONCE(link->give_up_soon)) {
		int ret;

		if (link->padding.guessed >= EDIP_LARGEST_BUFFER) {
			link->padding.filler = LONGEST_RUN;
			return -ETIMEDOUT;
		}
		ret = edip_link_send_pauses(link, link->room) ?: edip_link_poll(link);
		if (ret)
			return ret;
	}
	return link->check.state == EDIP_CHECK_LOST ? -ETIMEDOUT : 0;
}
