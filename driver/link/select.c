// SPDX-License-Identifier: GPL-2.0
/*
 * Turns on a shared RS-485 line. Nobody knows whether selecting one address
 * deselects another, and two selected modules would both run what follows. So
 * every module that may be selected is deselected by name first. One that does
 * not acknowledge this may come back selected, so it is told again at every turn.
 */
#include <linux/delay.h>
#include <linux/minmax.h>

#include "link.h"

#define TURN_US		40000
#define ANSWERS_A_TURN	8
#define DESELECT_TRIES	8
/* One silence may be a lost request or a lost answer. */
#define SILENCES	2
#define REMINDER_US	1000

enum { SELECT = 'S', DESELECT = 'D' };

static void note_answer_time(struct edip_line *line, ktime_t start)
{
	unsigned int us = max_t(s64, ktime_us_delta(ktime_get(), start), 1);

	line->answer_us = line->answer_us ? (3 * line->answer_us + us) / 4 : us;
}

static int address(struct edip_link *link, u8 action, u8 which)
{
	u8 request[] = { EDIP_REQ_ADDRESS, action, which };
	struct edip_line *line = link->bus->line;
	ktime_t start = ktime_get();
	int ret;

	edip_leftovers(link);
	ret = edip_exchange(link, EDIP_DC2, request, sizeof(request));
	if (!ret)
		note_answer_time(line, start);
	line->unsettled |= ret != 0;
	if (ret && action == DESELECT && test_bit(which, line->declared))
		__set_bit(which, line->silent);
	else
		__clear_bit(which, line->silent);
	return ret;
}

/* A full wait for each ACK would let a dead module slow the others down. */
static void remind_silent(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	unsigned int other;

	for_each_set_bit(other, line->silent, EDIP_ADDRESSES) {
		u8 request[] = { EDIP_REQ_ADDRESS, DESELECT, other };

		/* One that answers is deselected properly at the next turn, which ends this. */
		if (edip_tell(link, request, sizeof(request), REMINDER_US))
			__set_bit(other, line->selected);
		line->unsettled = true;
	}
}

static bool nobody_answers(struct edip_link *link)
{
	for (int i = 0; i < SILENCES; i++) {
		edip_request(link, EDIP_REQ_SETTINGS, 3);
		if (edip_someone_has_spoken(link))
			return false;
	}
	return true;
}

static void deselect_others(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	bool absent = link->contact == EDIP_ABSENT;

	/* The short waits for an absent module would not do for a live one. */
	if (absent)
		link->contact = EDIP_UNCHECKED;
	for (int try = 0; try < DESELECT_TRIES; try++) {
		bool doubt = false;
		unsigned int other;

		for_each_set_bit(other, line->selected, EDIP_ADDRESSES) {
			if (other == link->bus->address)
				continue;
			if (address(link, DESELECT, other))
				doubt = true;
			else
				__clear_bit(other, line->selected);
		}
		/* Late answers would pass for those of a module that is still selected. */
		if (!doubt || link->symptom == EDIP_LATE)
			break;

		/* A dead or deselected module does not acknowledge: see if anyone is left. */
		if (__test_and_clear_bit(link->bus->address, line->selected))
			address(link, DESELECT, link->bus->address);
		if (nobody_answers(link)) {
			bitmap_zero(line->selected, EDIP_ADDRESSES);
			break;
		}
	}
	if (absent)
		link->contact = EDIP_ABSENT;
}

static void select_own(struct edip_link *link, bool again)
{
	struct edip_line *line = link->bus->line;
	ktime_t heard_at = link->heard_at;
	bool stray_ack = link->overheard.stray_ack;

	deselect_others(link);
	if (!__test_and_set_bit(link->bus->address, line->selected) || again)
		address(link, SELECT, link->bus->address);
	remind_silent(link);
	if (line->unsettled)
		edip_link_suspect_reset(link);
	line->unsettled = false;
	/* What the others said is no news of this module. */
	link->heard_at = heard_at;
	link->overheard.stray_ack = stray_ack;
}

static void take_turn(struct edip_link *link)
{
	if (link->has_turn)
		return;
	down(&link->bus->line->turn);
	link->has_turn = true;
	link->turn_at = ktime_get();
}

/* A line that delays its answers gets longer turns, or little but selections would cross it. */
static bool turn_is_over(const struct edip_link *link)
{
	unsigned int turn_us = TURN_US + ANSWERS_A_TURN * link->bus->line->answer_us;

	return ktime_us_delta(ktime_get(), link->turn_at) >= turn_us;
}

/**
 * edip_link_claim - have the line, with our module selected
 * @link: the link
 *
 * Call it before each packet whose answer stands alone. It gives way to the
 * others once our turn has run out.
 */
void edip_link_claim(struct edip_link *link)
{
	if (!link->bus->line || (link->has_turn && !turn_is_over(link)))
		return;
	edip_link_release(link);
	take_turn(link);
	select_own(link, false);
	/* If deselections go unanswered, changing turns is slow. The turn grows to match. */
	link->turn_at = ktime_add_us(ktime_get(), ktime_us_delta(ktime_get(), link->turn_at));
}

/**
 * edip_link_reselect - claim the line, trusting less of what we know
 * @link: the link
 * @collision: several modules may have been answering
 *
 * A reset deselects a module, or selects it if its address is 7.
 */
void edip_link_reselect(struct edip_link *link, bool collision)
{
	struct edip_line *line = link->bus->line;

	if (!line)
		return;
	take_turn(link);
	if (collision)
		bitmap_or(line->selected, line->selected, line->declared, EDIP_ADDRESSES);
	/* One that is silent is reminded anyway. */
	if (link->contact != EDIP_ABSENT && test_bit(EDIP_DEFAULT_ADDRESS, line->declared) &&
	    !test_bit(EDIP_DEFAULT_ADDRESS, line->silent))
		__set_bit(EDIP_DEFAULT_ADDRESS, line->selected);
	select_own(link, true);
}

void edip_link_release(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;

	if (!link->has_turn)
		return;
	/* Spare the next user a long wait for our module's ACK. */
	if (link->contact == EDIP_ABSENT &&
	    __test_and_clear_bit(link->bus->address, line->selected))
		address(link, DESELECT, link->bus->address);
	link->has_turn = false;
	up(&line->turn);
}

void edip_link_sleep(struct edip_link *link, unsigned int us)
{
	edip_link_release(link);
	fsleep(us);
}
