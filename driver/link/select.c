// SPDX-License-Identifier: GPL-2.0
/*
 * Selects our module at the start of each turn on an RS-485 line, and decides which answers
 * are worth a full wait.
 *
 * Nobody knows whether selecting one address deselects another, and two selected modules
 * would both run what follows. So every module that may be selected is deselected by name
 * first. One that has stopped answering may come back selected, so it is told again at every
 * turn, with no wait for its answer.
 *
 * A full wait takes over a hundred times as long as an answer. Unless the line is noisy, a
 * selection or deselection gets only a brief one, and so does what follows one in vain.
 */
#include <linux/delay.h>
#include <linux/minmax.h>

#include "link.h"

#define DESELECT_TRIES	8
/* One silence may be a lost request or a lost answer. */
#define SILENCES	2
#define REMINDER_US	1000
#define LINGER_SHARE	8

enum { SELECT = 'S', DESELECT = 'D' };

static void note_answer_time(struct edip_link *link, ktime_t start)
{
	unsigned int us = max_t(s64, ktime_us_delta(ktime_get(), start), 1);
	struct edip_line *line = link->bus->line;

	if (!link->turn.for_neighbour)
		link->turn.answer_us = us;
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
		note_answer_time(link, start);
	line->unsettled |= ret != 0;
	if (!ret) {
		__clear_bit(which, line->silent);
		__clear_bit(which, line->missing);
	} else if (action == DESELECT && test_bit(which, line->declared)) {
		__set_bit(which, line->silent);
	}
	return ret;
}

/* A full wait for each ACK would let a dead module slow the others down. */
static void edip_remind(struct edip_link *link, unsigned int other)
{
	u8 request[] = { EDIP_REQ_ADDRESS, DESELECT, other };
	struct edip_line *line = link->bus->line;

	/* One that answers is deselected properly at the next turn, which ends this. */
	if (edip_tell(link, request, sizeof(request), REMINDER_US))
		__set_bit(other, line->selected);
	line->unsettled = true;
}

/* The missing are far less likely to be selected than the silent, so they take turns. */
static void edip_remind_others(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	unsigned int other;

	for_each_set_bit(other, line->silent, EDIP_ADDRESSES)
		if (other != link->bus->address)
			edip_remind(link, other);
	other = find_next_bit(line->missing, EDIP_ADDRESSES, line->reminded + 1);
	if (other == EDIP_ADDRESSES)
		other = find_first_bit(line->missing, EDIP_ADDRESSES);
	if (other == EDIP_ADDRESSES)
		return;
	line->reminded = other;
	if (other != link->bus->address)
		edip_remind(link, other);
}

static bool nobody_answers(struct edip_link *link)
{
	for (int i = 0; i < SILENCES; i++) {
		link->turn.brief = !edip_turn_waits_in_full(link);
		edip_request(link, EDIP_REQ_SETTINGS, 3);
		if (edip_someone_has_spoken(link))
			return false;
	}
	return true;
}

/* A second try is far cheaper than finding out whether the first has arrived. */
static int edip_deselect(struct edip_link *link, u8 other)
{
	return address(link, DESELECT, other) ? address(link, DESELECT, other) : 0;
}

static void deselect_others(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;

	for (int try = 0; try < DESELECT_TRIES; try++) {
		bool doubt = false;
		unsigned int other;

		link->turn.brief = !edip_turn_waits_in_full(link);
		for_each_set_bit(other, line->selected, EDIP_ADDRESSES) {
			if (other == link->bus->address)
				continue;
			if (edip_deselect(link, other))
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
}

static void edip_select_module(struct edip_link *link, unsigned int flags)
{
	bool in_full = edip_turn_waits_in_full(link);
	bool is_absent = link->contact == EDIP_ABSENT;

	link->turn.brief = is_absent || !(in_full || flags & EDIP_SELECT_PATIENTLY);
	if (!address(link, SELECT, link->bus->address))
		return;
	/* If no other module answers either, only full waits can show what ails the line. */
	link->turn.brief = is_absent || (!in_full && edip_neighbours_answer(link));
}

static void select_own(struct edip_link *link, bool again, unsigned int flags)
{
	struct edip_line *line = link->bus->line;
	ktime_t heard_at = link->heard_at;
	bool stray_ack = link->overheard.stray_ack;

	link->turn.for_neighbour = true;
	deselect_others(link);
	link->turn.for_neighbour = false;
	link->turn.brief = false;
	/* After a neighbour's turn, our bit says only that our module may be selected. */
	link->turn.has_answered = __test_and_set_bit(link->bus->address, line->selected) &&
				  line->last_selected == link->bus->address;
	line->last_selected = link->bus->address;
	if (!link->turn.has_answered || again)
		edip_select_module(link, flags);
	edip_remind_others(link);
	if (line->unsettled)
		edip_link_suspect_reset(link);
	line->unsettled = false;
	link->turn.frames = 0;
	/* What the others said is no news of this module. */
	link->heard_at = heard_at;
	link->overheard.stray_ack = stray_ack;
}

/* Returns whether a new turn has begun. */
static bool edip_link_get_turn(struct edip_link *link)
{
	if (link->turn.held && !edip_turn_is_over(link))
		return false;
	edip_link_release(link);
	edip_turn_take(link);
	return true;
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
	bool had_failed;

	if (!link->bus->line || !edip_link_get_turn(link))
		return;
	had_failed = edip_turn_has_failed(link);
	select_own(link, false, 0);
	/* Many may have been cut off at once, and all their first tries come before any second. */
	if (!had_failed && edip_turn_has_failed(link)) {
		edip_link_release(link);
		edip_turn_take(link);
		select_own(link, false, 0);
	}
	edip_turn_begin_work(link);
}

static void edip_suspect_selected(struct edip_line *line, unsigned int address)
{
	/* One that is silent is reminded anyway. */
	if (test_bit(address, line->declared) && !test_bit(address, line->silent))
		__set_bit(address, line->selected);
}

/**
 * edip_link_reselect - claim the line, trusting less of what we know
 * @link: the link
 * @flags: EDIP_SELECT_*
 *
 * A reset deselects a module, or selects it if its address is 7.
 */
void edip_link_reselect(struct edip_link *link, unsigned int flags)
{
	struct edip_line *line = link->bus->line;
	bool is_new;

	if (!line)
		return;
	is_new = edip_link_get_turn(link);
	for (int other = 0; flags & EDIP_SELECT_COLLISION && other < EDIP_ADDRESSES; other++)
		edip_suspect_selected(line, other);
	if (link->contact != EDIP_ABSENT)
		edip_suspect_selected(line, EDIP_DEFAULT_ADDRESS);
	select_own(link, true, flags);
	if (is_new)
		edip_turn_begin_work(link);
}

/* Spares the next link a full wait for our module's ACK. */
static void edip_give_module_up(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	unsigned int own = link->bus->address;

	__clear_bit(own, line->selected);
	if (!test_bit(own, line->declared)) {
		edip_remind(link, own);
	} else if (link->turn.has_answered || own == EDIP_DEFAULT_ADDRESS) {
		__set_bit(own, line->silent);
	} else if (!test_bit(own, line->silent)) {
		__set_bit(own, line->missing);
		edip_remind(link, own);
	}
}

void edip_link_release(struct edip_link *link)
{
	if (!link->turn.held)
		return;
	link->bus->line->unsettled |= link->turn.misses != 0;
	if (link->contact == EDIP_ABSENT || (link->turn.misses && !edip_turn_waits_in_full(link)))
		edip_give_module_up(link);
	edip_turn_give_back(link);
}

/* Do all the other modules of the line answer? Call it at the end of a turn. */
bool edip_link_alone_is_missing(const struct edip_link *link)
{
	const struct edip_line *line = link->bus->line;
	unsigned int other;

	for_each_set_bit(other, line->declared, EDIP_ADDRESSES) {
		if (other == link->bus->address)
			continue;
		if (test_bit(other, line->silent) || test_bit(other, line->missing))
			return false;
	}
	return true;
}

/* Our module, which is selected, may have taken another address. */
void edip_link_note_move(struct edip_link *link, u8 address)
{
	__set_bit(address, link->bus->line->selected);
}

/* Gives a caller the time to send its next message, where a turn is expensive to get back. */
void edip_link_linger(struct edip_link *link)
{
	if (link->turn.held)
		fsleep(link->bus->line->answer_us / LINGER_SHARE);
}

/* Others may have the line meanwhile, unless changing turns would take longer than that. */
void edip_link_sleep(struct edip_link *link, unsigned int us)
{
	if (link->turn.held && us > 2 * link->bus->line->answer_us)
		edip_link_release(link);
	fsleep(us);
}
