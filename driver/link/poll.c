// SPDX-License-Identifier: GPL-2.0
/* The DC2 requests: settings, staying in step, and emptying the send buffer. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/minmax.h>

#include <linux/string.h>

#include "link.h"

#define SILENT_TRIES	5
/* Noise is tried at least so often, and for so long, but never more often than the last. */
#define FEWEST_TRIES	12
#define TRYING_MS	2000
#define MOST_TRIES	200
#define DEFAULT_TIMEOUT_CS 200
#define FETCHES_PER_POLL 4
/* The send buffer can grow between two requests. */
#define FETCH_MARGIN	16
/* The longest event that the driver relies on */
#define TOUCH_RECORD	8

/* On a shared line a try also takes a selection, so noise makes it fail twice as often. */
static int edip_tries(const struct edip_link *link, int usual)
{
	return link->bus->line && edip_line_is_noisy(link->bus->line) ? usual * 3 / 2 : usual;
}

/* For loops that repeat what has failed: the tries so far, and when the first began */
static bool may_try_again(const struct edip_link *link, int tries, ktime_t start)
{
	if (tries < edip_tries(link, FEWEST_TRIES))
		return true;
	return tries < MOST_TRIES && ktime_ms_delta(ktime_get(), start) < TRYING_MS;
}

static int read_buffers(struct edip_link *link)
{
	int ret = edip_request(link, EDIP_REQ_BUFFERS, 2);

	if (ret)
		return ret;
	link->waiting = link->reply[2];
	link->room = link->reply[3];
	/* The buffer may have filled while we were trying to fetch from it. */
	if (link->waiting + link->fetched > EDIP_SEND_BUFFER - TOUCH_RECORD)
		link->overflow = true;
	link->fetched = 0;
	return 0;
}

/*
 * A line that delays everything may answer our two requests with the replies to an earlier
 * two, and would then answer a packet with an earlier ACK. It cannot do so for a third.
 */
static int make_sure_of_step(struct edip_link *link)
{
	if (link->symptom == EDIP_LATE)
		return -EIO;
	if (!link->overheard.reply_owed)
		return 0;
	if (read_buffers(link) || link->wait.has_surplus)
		return -EIO;
	link->overheard.reply_owed = false;
	return 0;
}

/* Noise deserves more tries than silence, if there is time for them. */
static bool someone_is_there(const struct edip_link *link)
{
	if (link->contact == EDIP_ABSENT || link->symptom == EDIP_LATE)
		return false;
	return edip_someone_has_spoken(link) && !READ_ONCE(link->give_up_soon);
}

static unsigned int edip_select_flags(const struct edip_link *link, int try, int silences_left)
{
	unsigned int flags = silences_left == 1 ? EDIP_SELECT_PATIENTLY : 0;

	if (try > 1 && edip_someone_has_spoken(link))
		flags |= EDIP_SELECT_COLLISION;
	return flags;
}

static int edip_note_in_step(struct edip_link *link)
{
	edip_turn_note_in_step(link);
	link->contact = EDIP_CHECKED;
	return 0;
}

static int edip_note_reset(struct edip_link *link)
{
	link->turn.has_recovered = false;
	edip_failsafe_note_reset(link);
	return -ECONNRESET;
}

/**
 * edip_link_resync - get in step with the module, and check that it has not reset
 * @link: the link
 *
 * Return: 0, -ECONNRESET or -ENOLINK.
 */
int edip_link_resync(struct edip_link *link)
{
	const struct edip_settings *set = &link->settings;
	int silences = edip_tries(link, SILENT_TRIES), garbled = 0;
	int left = link->contact == EDIP_ABSENT ? 1 : silences;
	ktime_t start = ktime_get();
	bool has_replied = false;

	for (int try = 0; left; try++) {
		if (try || link->contact == EDIP_ABSENT || link->overheard.stray_ack)
			edip_link_reselect(link, edip_select_flags(link, try, left));
		else
			edip_link_claim(link);

		if (!edip_request(link, EDIP_REQ_SETTINGS, 3)) {
			bool ours = !memcmp(link->reply + 3, set->reported, sizeof(set->reported));

			if (set->hide_resets && left < silences)
				ours = false;

			has_replied = true;
			link->max_payload = link->reply[2];
			link->contact = EDIP_UNCHECKED;
			if (someone_is_there(link) && !edip_replies_have_been_late(link))
				left = silences;
			if (!read_buffers(link) && !make_sure_of_step(link))
				return ours ? edip_note_in_step(link) : edip_note_reset(link);
		}
		link->stats.resyncs++;
		edip_link_count_fault(link);
		left = someone_is_there(link) ? silences : left - 1;
		/* Few random faults garble an answer, so that counts as two tries. */
		garbled += link->symptom == EDIP_GARBLED;
		if (!may_try_again(link, try + 1 + garbled, start))
			break;
	}
	if (has_replied)
		edip_symptom_note_out_of_step(link);
	link->contact = EDIP_ABSENT;
	return -ENOLINK;
}

/* Until the module has been understood once, the bus itself is in question. */
static int search(struct edip_link *link)
{
	struct edip_bus *bus = link->bus;
	int ret;

	/* It may have answered the last attempt after all. */
	if (!bus->line && edip_leftovers(link))
		edip_link_expect_module(link, true);
	ret = edip_link_resync(link);
	if (link->settings.configured)
		return ret;
	if (ret == -ENOLINK && bus->ops->try_other_way && bus->ops->try_other_way(bus)) {
		ret = edip_link_resync(link);
		if (ret == -ENOLINK)
			bus->ops->try_other_way(bus);
	}
	if (ret != -ENOLINK && bus->clocked && link->overheard.before_ack)
		link->odd_idle = true;
	return ret;
}

/* The module has taken our settings, and reports others. Twice the same is no accident. */
static void accept_rounded_settings(struct edip_link *link)
{
	if (edip_request(link, EDIP_REQ_SETTINGS, 3))
		return;
	memcpy(link->settings.reported, link->reply + 3, sizeof(link->settings.reported));
	link->settings.hide_resets = link->settings.reported[1] == DEFAULT_TIMEOUT_CS;
}

/**
 * edip_link_configure - find the module and give it our protocol settings
 * @link: the link
 *
 * Return: 0 or -ENOLINK.
 */
int edip_link_configure(struct edip_link *link)
{
	struct edip_settings *set = &link->settings;
	u8 request[] = { EDIP_REQ_CONFIGURE, set->reply_size, set->timeout_cs };
	int ret = search(link), taken = 0;

	if (ret == -ECONNRESET && set->configured)
		link->resets++;
	for (int try = 0; ret == -ECONNRESET && try < SILENT_TRIES; try++) {
		/* A module that has reset is between commands, and between records. */
		link->padding = (struct edip_padding){ 0 };
		edip_replies_expect_events(&link->replies);
		link->replies.len = 0;
		memcpy(set->reported, request + 1, sizeof(set->reported));
		set->hide_resets = false;
		if (!edip_exchange(link, EDIP_DC2, request, sizeof(request)) && taken++)
			accept_rounded_settings(link);
		ret = edip_link_resync(link);
	}
	set->configured |= !ret;
	return ret ? -ENOLINK : 0;
}

/* A module that has reset has nothing to repeat. */
static bool edip_repeat_was_empty(const struct edip_link *link, enum edip_request request)
{
	const struct edip_wait *wait = &link->wait;

	if (request != EDIP_REQ_REPEAT || link->bus->clocked)
		return false;
	return wait->has_ack && !wait->noise && !wait->garbled && !wait->has_frame;
}

/*
 * The reply before this one was a DC2 packet. So if the answer is lost, the
 * repeated packet tells whether the module saw the request: it must be neither
 * fetched twice nor skipped.
 */
static int fetch(struct edip_link *link)
{
	u8 expect = min_t(unsigned int, link->waiting + FETCH_MARGIN, link->settings.reply_size);
	enum edip_request request = EDIP_REQ_FETCH;
	ktime_t start = ktime_get();
	int silent = 0;

	for (int try = 0; silent < SILENT_TRIES && may_try_again(link, try, start); try++) {
		if (!edip_request(link, request, expect)) {
			if (link->reply[0] != EDIP_DC1)
				return 0;
			link->fetched = link->reply[1];
			edip_replies_feed(&link->replies, link->reply + 2, link->fetched);
			return 0;
		}
		link->stats.resyncs++;
		edip_link_count_fault(link);
		edip_link_suspect_reset(link);
		if (edip_repeat_was_empty(link, request))
			return 0;
		request = EDIP_REQ_REPEAT;
		expect = link->settings.reply_size;
		silent = edip_someone_has_spoken(link) ? 0 : silent + 1;
		/* After a lost deselection, a neighbour's request would replace the reply. */
		if (link->bus->line && !edip_turn_waits_in_full(link))
			edip_link_claim(link);
	}
	return -ENOLINK;
}

/*
 * In a transfer, asking again would take the place of pixels. That can wait for the next
 * poll if the fetch has brought just what was announced, and it ends with a whole record.
 */
static bool can_stop_early(const struct edip_link *link)
{
	if (link->contact != EDIP_CHECKED || link->backlog_is_old)
		return false;
	return link->xfer && !link->replies.len && link->reply[0] == EDIP_DC1 &&
	       link->reply[1] == link->waiting;
}

/**
 * edip_link_poll - pass on what the module has to say
 * @link: the link
 *
 * Requests bypass the command stream, so this is safe in mid-image. If the
 * module keeps talking, it returns with link->waiting set.
 *
 * Return: 0, -ECONNRESET or -ENOLINK.
 */
int edip_link_poll(struct edip_link *link)
{
	int ret;

	WRITE_ONCE(link->attention, false);
	edip_link_claim(link);
	for (int i = 0; ; i++) {
		ret = link->contact == EDIP_CHECKED ? read_buffers(link) : -EIO;
		link->stats.resyncs += ret && link->contact == EDIP_CHECKED;
		if (ret || link->contact != EDIP_CHECKED)
			ret = edip_link_resync(link);
		if (!ret && !link->waiting) {
			edip_replies_drained(&link->replies);
			link->backlog_is_old = false;
		}
		if (ret || !link->waiting || i == FETCHES_PER_POLL)
			break;
		link->stats.fetches++;
		ret = fetch(link);
		if (ret)
			break;
		if (can_stop_early(link)) {
			link->waiting = 0;
			link->fetched = 0;
			break;
		}
	}
	link->polled_at = ktime_get();
	if (link->on_poll)
		link->on_poll(link);
	return ret;
}
