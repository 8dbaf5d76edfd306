// SPDX-License-Identifier: GPL-2.0
/*
 * Macros that start by themselves. There is one automatic sequence of normal macros, which
 * any command from the host and any touch macro ends. Four processes go on regardless.
 */
#include "commands.h"

#define TENTH_US 100000LL

static struct sequence sequence(const struct sim_module *m, enum sequence_mode mode,
				const int *first_and_last, int tenths)
{
	return (struct sequence){
		.mode = mode, .first = first_and_last[0], .last = first_and_last[1],
		.next = first_and_last[0], .step = first_and_last[1] < first_and_last[0] ? -1 : 1,
		.tenths = tenths, .due = m->busy_until,
	};
}

static void delay(struct sim_module *m, const struct parser *p)
{
	m->s.automatic = sequence(m, SEQUENCE_ONCE, (int[]){ p->arg[0], p->arg[0] }, p->arg[1]);
	m->s.automatic.due += p->arg[1] * TENTH_US;
}

static void automatic(struct sim_module *m, const struct parser *p)
{
	enum sequence_mode mode = SEQUENCE_ONCE;

	if (p->name[1] == 'A')
		mode = SEQUENCE_CYCLE;
	if (p->name[1] == 'J')
		mode = SEQUENCE_PING_PONG;
	m->s.automatic = sequence(m, mode, p->arg, p->arg[2]);
}

static void define_process(struct sim_module *m, const struct parser *p)
{
	struct sequence *process = &m->s.process[p->arg[0] - 1];

	*process = sequence(m, p->arg[1], p->arg + 2, p->arg[4]);
	process->due += process->tenths * TENTH_US;
}

static void set_interval(struct sim_module *m, const struct parser *p)
{
	struct sequence *process = &m->s.process[p->arg[0] - 1];

	process->tenths = p->arg[1];
	process->due = m->busy_until + process->tenths * TENTH_US;
}

static void allow_processes(struct sim_module *m, const struct parser *p)
{
	m->s.processes = p->arg[0];
}

/* Returns the macro whose turn it is. */
static int take_turn(struct sequence *s, int64_t now)
{
	int number = s->next;

	s->due = now + s->tenths * TENTH_US;
	if (number != s->last) {
		s->next += s->step;
	} else if (s->mode == SEQUENCE_ONCE) {
		s->mode = SEQUENCE_OFF;
	} else if (s->mode == SEQUENCE_CYCLE) {
		s->next = s->first;
	} else if (s->first != s->last) {
		s->last = s->first;
		s->first = number;
		s->step = -s->step;
		s->next += s->step;
	}
	return number;
}

/* The module is free, and between two commands. */
void timed_run(struct sim_module *m)
{
	struct sim_state *s = &m->s;

	for (int i = 0; i < PROCESSES; i++) {
		struct sequence *process = &s->process[i];

		if (s->processes && process->mode && process->tenths && m->now >= process->due)
			macro_run(m, 'C', take_turn(process, m->now));
	}
	if (!s->automatic.mode || m->now < s->automatic.due)
		return;
	m->stats.silence_ms = (int)((s->automatic.due - m->last_byte) / 1000);
	m->stats.timed_macros++;
	macro_run(m, 'N', take_turn(&s->automatic, m->now));
}

const struct command timed_commands[] = {
	{ "MG", "bb", TFT, delay },
	{ "ME", "bbb", TFT, automatic },
	{ "MA", "bbb", TFT, automatic },
	{ "MJ", "bbb", TFT, automatic },
	{ "MD", "[1-4][1-3]bbb", TFT, define_process },
	{ "MZ", "[1-4]b", TFT, set_interval },
	{ "MS", "[0-1]", TFT, allow_processes },
	{ 0 }
};
