// SPDX-License-Identifier: GPL-2.0
/*
 * Tells from what does arrive why a serial line fails. The log names that cause, and it decides
 * whether trying again has any point. Also notices that the host itself has stood still.
 */
#include <linux/bitops.h>

#include "timing.h"

/* An answer comes in one go. Noise that lasts for this part of the wait is none. */
#define HUM_SHARE	3
/* Fewer may be a module that is being switched on. */
#define HUM_BYTES	3
#define HUM_ENDS_MS	10000
/* How often replies must have been late. Giving a working link up takes more. */
#define LATE_WHILE_FAILING 2
#define LATE_WHILE_UP	3
#define REPLIES_IN_STEP	3
/* Of the last 32 replies. Random faults take the ACK from far fewer. */
#define BARE_REPLIES	8
#define BARE_IN_A_ROW	6
/* With SBUF an idle link polls once a second. */
#define HANG_MS		2000

static bool noise_has_lasted(const struct edip_wait *wait)
{
	return ktime_us_delta(wait->last_noise_at, wait->first_noise_at) >
	       wait->answer_us / HUM_SHARE;
}

static bool is_humming(const struct edip_wait *wait)
{
	if (wait->noise < HUM_BYTES + EDIP_TURN_ROUND_BYTES * wait->verdicts)
		return false;
	if (wait->noise > EDIP_MAX_FRAME)
		return true;
	return !wait->has_frame && noise_has_lasted(wait);
}

bool edip_wait_was_silent(const struct edip_link *link)
{
	const struct edip_wait *wait = &link->wait;

	return !wait->noise && !wait->garbled && !wait->verdicts && !wait->has_frame;
}

/* Has a module spoken in the last wait, however badly? */
bool edip_someone_has_spoken(const struct edip_link *link)
{
	const struct edip_wait *wait = &link->wait;

	if (wait->has_frame)
		return true;
	if (link->symptom == EDIP_HUM)
		return wait->verdicts && wait->garbled < EDIP_MUCH_NOISE;
	return wait->verdicts || wait->garbled;
}

/* Clipping and delay come from the host's end, so the modules of a line pool what they see. */
static struct edip_evidence *evidence(struct edip_link *link)
{
	return link->bus->line ? &link->bus->line->evidence : &link->evidence;
}

/* A frame is about to go, or its answer has come. Neither faults nor neighbours stop those. */
void edip_symptom_note_activity(struct edip_link *link)
{
	struct edip_evidence *seen = evidence(link);
	s64 gap_us = ktime_us_delta(ktime_get(), seen->active_at);

	if (gap_us > HANG_MS * 1000 + edip_wire_us(link, EDIP_MAX_FRAME) + edip_silence_us(link))
		seen->hangs++;
	seen->active_at = ktime_get();
	link->backlog_is_old |= link->hangs != seen->hangs;
	link->hangs = seen->hangs;
}

/* A frame has come that belongs to an earlier request, or to another module. */
void edip_symptom_note_surplus(struct edip_link *link)
{
	struct edip_evidence *seen = evidence(link);

	if (link->bus->clocked)
		return;
	link->wait.has_surplus = true;
	seen->in_step = 0;
	/* A host that stalls once gets several replies late, but all at the same time. */
	if (seen->unanswered && seen->late < LATE_WHILE_UP)
		seen->late++;
	seen->unanswered = false;
}

/* Then a reply shows little, since it may be an old one. */
bool edip_replies_have_been_late(struct edip_link *link)
{
	return evidence(link)->late;
}

/* The last frame has not had its answer. */
void edip_symptom_note_unanswered(struct edip_link *link)
{
	evidence(link)->in_step = 0;
	evidence(link)->unanswered = true;
}

/* Hum can look like anything else in one wait, and a short wait can miss it. */
static bool is_still_humming(const struct edip_link *link)
{
	if (link->symptom != EDIP_HUM)
		return false;
	return ktime_ms_delta(ktime_get(), link->noise_at) < HUM_ENDS_MS;
}

/* The last request has failed. Only its wait is judged, since that has told frames from noise. */
void edip_symptom_note_failure(struct edip_link *link)
{
	struct edip_evidence *seen = evidence(link);

	if (link->bus->clocked)
		return;
	if (!edip_wait_was_silent(link))
		link->noise_at = ktime_get();
	if (is_humming(&link->wait) || is_still_humming(link))
		link->symptom = EDIP_HUM;
	else if (seen->late >= LATE_WHILE_FAILING)
		link->symptom = EDIP_LATE;
	else if (link->wait.garbled >= EDIP_GARBLED_BYTES && !noise_has_lasted(&link->wait))
		link->symptom = EDIP_GARBLED;
	else
		link->symptom = EDIP_SILENCE;
	if (link->symptom == EDIP_HUM)
		seen->late = 0;
}

/* The module has given replies, but never in step. Its last wait alone may not show why. */
void edip_symptom_note_out_of_step(struct edip_link *link)
{
	if (link->symptom == EDIP_SILENCE && evidence(link)->late)
		link->symptom = EDIP_LATE;
}

/* Requests succeed on such a line, but no packet will ever be known to have arrived. */
bool edip_link_loses_every_ack(struct edip_link *link)
{
	u32 latest = GENMASK(BARE_IN_A_ROW - 1, 0);

	return (evidence(link)->bare & latest) == latest;
}

/* The last request has had its reply. */
void edip_symptom_note_reply(struct edip_link *link)
{
	struct edip_evidence *seen = evidence(link);

	if (link->bus->clocked)
		return;
	seen->bare <<= 1;
	if (!link->wait.verdicts)
		seen->bare |= 1;
	if (seen->in_step < REPLIES_IN_STEP) {
		seen->in_step++;
	} else {
		seen->unanswered = false;
		seen->late = 0;
	}

	if (seen->late >= LATE_WHILE_UP)
		link->symptom = EDIP_LATE;
	else if (hweight32(seen->bare) >= BARE_REPLIES || edip_link_loses_every_ack(link))
		link->symptom = EDIP_CLIPPED;
	else
		link->symptom = EDIP_SILENCE;
}
