// SPDX-License-Identifier: GPL-2.0
/*
 * Whose turn it is on a shared RS-485 line. Each module has its own thread, which waits here.
 *
 * The earliest deadline goes first. A link's deadline is one round after it has renewed its
 * fail-safe timer, or has begun to wait if that is earlier. Every turn renews the timer, and a
 * turn ends when another link's deadline has come. A round is the shortest fail-safe time on
 * the line, less the longest stall that a module can cause by dying.
 *
 * A module that has not answered loses its turn. Calling it again is a retry. Retries wait
 * for links that are late, and get a third of the line while any other module answers.
 */
#include <linux/delay.h>

#include "timing.h"

#define TURN_US			40000
/* A line that delays its answers gets longer turns, or little but selections would cross it. */
#define ANSWERS_A_TURN		8
/* Deselecting, selecting, two polls and a renewal; a key or an echo adds two more */
#define IDLE_ANSWERS		5
#define SHORTEST_TURN_ANSWERS	7
/* Finding a module and giving it our settings takes this many requests. */
#define FRAMES_BEFORE_DATA	10
#define LONGEST_ROUND_US	1500000
#define REST_PER_STALL		2
#define RETRY_POLL_US		10000
/* A module that has been silent for longer waits no longer for that. */
#define MOST_MISSES		10
/* A frame, and a selection and a request after it */
#define MISSES_OF_ONE_RETRY	3
#define GLITCH_MS		2000
#define NOISY_GLITCHES		3
#define GLITCH_MEMORY_MS	60000
#define FAULTS_IN_A_ROW		7

bool edip_line_is_noisy(const struct edip_line *line)
{
	return line->glitches >= NOISY_GLITCHES &&
	       ktime_ms_delta(ktime_get(), line->glitch_at) < GLITCH_MEMORY_MS;
}

/* The module is as it was. If it has just missed a frame, that was the line's doing. */
void edip_turn_note_in_step(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	bool has_recovered = link->turn.has_recovered;

	link->turn.has_recovered = false;
	/* What several modules have missed together is one glitch. */
	if (!line || !has_recovered || ktime_before(link->turn.missed_at, line->glitch_at))
		return;
	if (ktime_ms_delta(ktime_get(), line->glitch_at) >= GLITCH_MEMORY_MS)
		line->glitches = 0;
	line->glitches = min(line->glitches + 1, (unsigned int)NOISY_GLITCHES);
	line->glitch_at = ktime_get();
}

static unsigned int edip_line_modules(const struct edip_line *line)
{
	return bitmap_weight(line->declared, EDIP_ADDRESSES);
}

/* Until one has been measured, a selection takes its bytes and an ACK. */
static unsigned int edip_line_answer_us(const struct edip_link *link)
{
	return READ_ONCE(link->bus->line->answer_us) ?: edip_wire_us(link, 7);
}

static unsigned int edip_shortest_turn_us(const struct edip_link *link)
{
	return SHORTEST_TURN_ANSWERS * edip_line_answer_us(link) +
	       edip_wire_us(link, EDIP_MAX_FRAME);
}

/* A module dies in its turn. On a noisy line two deselections and two requests follow in vain. */
static unsigned int edip_stall_us(const struct edip_link *link, bool noisy)
{
	if (noisy)
		return 5 * edip_silence_us(link);
	return edip_silence_us(link) + EDIP_PROMPT_ANSWER_US + edip_line_answer_us(link);
}

/* What a round must leave of the fail-safe's time */
static unsigned int edip_margin_us(const struct edip_link *link, bool noisy)
{
	return EDIP_FAILSAFE_EARLY_MS * 1000 + edip_stall_us(link, noisy) +
	       2 * edip_shortest_turn_us(link);
}

static unsigned int edip_round_us(const struct edip_link *link)
{
	const struct edip_line *line = link->bus->line;
	int us = line->failsafe_ms * 1000 - edip_margin_us(link, edip_line_is_noisy(line));

	return line->failsafe_ms ? clamp(us, TURN_US, LONGEST_ROUND_US) : LONGEST_ROUND_US;
}

/* The longest time between two data packets that faults and neighbours are likely to cause */
unsigned int edip_link_longest_gap_ms(const struct edip_link *link)
{
	unsigned int fault_us = edip_wire_us(link, EDIP_MAX_FRAME) + edip_silence_us(link);
	unsigned int round_us = 0;

	/* A clocked bus waits out each silence twice. */
	if (link->bus->clocked)
		fault_us += edip_silence_us(link);
	if (link->bus->line)
		round_us = edip_line_modules(link->bus->line) * edip_shortest_turn_us(link) +
			   edip_margin_us(link, false);
	return max(FAULTS_IN_A_ROW * fault_us, round_us) / 1000;
}

void edip_turn_note_silence(struct edip_link *link)
{
	struct edip_turn *turn = &link->turn;

	if (turn->for_neighbour)
		return;
	if (!turn->misses)
		turn->missed_at = ktime_get();
	turn->misses = min(turn->misses + 1, (unsigned int)MOST_MISSES);
}

void edip_turn_note_answer(struct edip_link *link)
{
	struct edip_turn *turn = &link->turn;

	if (turn->for_neighbour)
		return;
	if (turn->misses && turn->misses < MISSES_OF_ONE_RETRY)
		turn->has_recovered = ktime_ms_delta(ktime_get(), turn->missed_at) < GLITCH_MS;
	turn->has_answered = true;
	turn->misses = 0;
	turn->brief = false;
}

/* Has any module had a good turn since the last that failed? Only the holder may ask. */
bool edip_neighbours_answer(struct edip_link *link)
{
	return ktime_after(link->bus->line->heard_at, link->bus->line->stalled_at);
}

/* Returns the link to the earliest of the retries, or of the others. It may point to NULL. */
static struct edip_link **edip_line_earliest(struct edip_line *line, bool is_retry)
{
	struct edip_link **at, **best = NULL;

	for (at = &line->waiting; *at; at = &(*at)->turn.next) {
		if ((*at)->turn.is_retry != is_retry)
			continue;
		if (!best || ktime_before((*at)->turn.due, (*best)->turn.due))
			best = at;
	}
	return best ?: at;
}

static bool edip_is_late(const struct edip_link *waiting)
{
	return waiting && !ktime_before(ktime_get(), waiting->turn.due);
}

static bool edip_line_is_late(struct edip_line *line)
{
	bool is_late;

	down(&line->lock);
	is_late = edip_is_late(*edip_line_earliest(line, false));
	up(&line->lock);
	return is_late;
}

/*
 * Only a full wait lets the modules drop a damaged frame. On a line that damages many, the
 * frames after a brief wait would now and then complete one. A fail-safe counts for more.
 */
bool edip_turn_waits_in_full(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;

	if (!edip_line_is_noisy(line) && !line->evidence.late)
		return false;
	return !READ_ONCE(line->failsafe_ms) || !edip_line_is_late(line);
}

/* On a noisy line one lost answer says little about the module. */
bool edip_turn_has_failed(struct edip_link *link)
{
	if (link->turn.misses >= MISSES_OF_ONE_RETRY)
		return true;
	return link->turn.misses && !edip_turn_waits_in_full(link);
}

static struct edip_link **edip_line_choose(struct edip_line *line)
{
	struct edip_link **usual = edip_line_earliest(line, false);
	struct edip_link **retry = edip_line_earliest(line, true);

	if (!*retry || ktime_before(ktime_get(), line->retry_at) || edip_is_late(*usual))
		return usual;
	if (*usual && ktime_before((*usual)->turn.due, (*retry)->turn.due))
		return usual;
	return retry;
}

/* With the line's lock held */
static void edip_line_grant(struct edip_line *line)
{
	struct edip_link **next;

	if (line->holder)
		return;
	next = edip_line_choose(line);
	if (!*next)
		return;
	line->holder = *next;
	*next = line->holder->turn.next;
	complete(&line->holder->turn.granted);
}

static ktime_t edip_turn_deadline(struct edip_link *link)
{
	ktime_t since = ktime_get();

	/* The module that has been silent for the shortest time is the likeliest to answer. */
	if (link->turn.is_retry)
		since = ktime_add_us(since, (u64)link->turn.misses * edip_silence_us(link) / 2);
	else if (edip_failsafe_is_running(link))
		since = link->failsafe.renewed_at;
	return ktime_add_us(since, edip_round_us(link));
}

static void edip_turn_enqueue(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	struct edip_link **end = &line->waiting;
	unsigned int ms = link->failsafe.ms;

	if (ms && (!line->failsafe_ms || ms < line->failsafe_ms))
		line->failsafe_ms = ms;
	link->turn.due = edip_turn_deadline(link);
	link->turn.next = NULL;
	while (*end)
		end = &(*end)->turn.next;
	*end = link;
}

/* Returns once the link has the line. */
void edip_turn_take(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	struct edip_turn *turn = &link->turn;
	s64 since_us = ktime_us_delta(ktime_get(), turn->began_at);
	bool is_retry = edip_turn_has_failed(link);

	/* Brief waits must not make the tries end sooner than they do on a line of one's own. */
	if (is_retry && since_us < edip_silence_us(link))
		fsleep(edip_silence_us(link) - since_us);

	down(&line->lock);
	turn->is_retry = is_retry;
	edip_turn_enqueue(link);
	edip_line_grant(line);
	/* Nobody hands the line over when the retries' rest ends. */
	while (is_retry && line->holder != link) {
		up(&line->lock);
		fsleep(RETRY_POLL_US);
		down(&line->lock);
		edip_line_grant(line);
	}
	up(&line->lock);
	wait_for_completion(&turn->granted);

	turn->held = true;
	turn->has_renewed = false;
	turn->has_answered = false;
	turn->began_at = ktime_get();
}

/*
 * The selection is over. Links with work share what the others' polls leave of a round, and
 * between them they get nearly as much of the line as those polls take.
 */
void edip_turn_begin_work(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	int answer_us = edip_line_answer_us(link), busy = 1, us;
	int polls_us = edip_line_modules(line) * IDLE_ANSWERS * answer_us;
	s64 selection_us = ktime_us_delta(ktime_get(), link->turn.began_at);

	down(&line->lock);
	for (const struct edip_link *other = line->waiting; other; other = other->turn.next)
		busy += other->turn.is_busy;
	us = ((int)edip_round_us(link) - polls_us) / busy;
	up(&line->lock);

	us = min(us, TURN_US + max(ANSWERS_A_TURN * answer_us, polls_us * 3 / 4 / busy));
	/* If deselections go unanswered, changing turns is slow. The turn grows to match. */
	link->turn.ends_at = ktime_add_us(ktime_get(), max_t(s64, us, selection_us));
	link->turn.is_busy = false;
}

/* Unless it fails, a turn lasts until it has renewed the fail-safe timer. */
bool edip_turn_is_over(struct edip_link *link)
{
	struct edip_turn *turn = &link->turn;

	if (!turn->frames)
		return false;
	/* With the requests of several links on their way, late replies would pass for new ones. */
	if (link->bus->line->evidence.late && link->contact != EDIP_CHECKED &&
	    edip_turn_waits_in_full(link))
		return false;
	if (edip_turn_has_failed(link))
		return true;
	if (link->failsafe.ms && !turn->has_renewed && turn->frames < FRAMES_BEFORE_DATA)
		return false;
	turn->is_busy = ktime_after(ktime_get(), turn->ends_at) ||
			edip_line_is_late(link->bus->line);
	return turn->is_busy;
}

void edip_turn_give_back(struct edip_link *link)
{
	struct edip_line *line = link->bus->line;
	ktime_t now = ktime_get();
	s64 stall_us = ktime_us_delta(now, max(link->turn.began_at, link->heard_at));
	bool has_failed = edip_turn_has_failed(link);

	stall_us = min_t(s64, stall_us, edip_silence_us(link));
	down(&line->lock);
	if (!link->turn.misses) {
		line->heard_at = now;
	} else if (has_failed) {
		if (edip_neighbours_answer(link))
			line->retry_at = ktime_add_us(now, REST_PER_STALL * stall_us);
		line->stalled_at = now;
	}
	link->turn.held = false;
	line->holder = NULL;
	edip_line_grant(line);
	up(&line->lock);
}
