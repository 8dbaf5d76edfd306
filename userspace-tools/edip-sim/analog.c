// SPDX-License-Identifier: GPL-2.0
/*
 * The analogue inputs, their limits and their macros. The datasheets do not say whether a
 * macro runs for as long as its condition holds. Here it runs once, as that becomes true.
 */
#include "commands.h"

#define LIMIT_STEP_MV 20

/* In the order of their macros' numbers */
enum function {
	CHANGES, FALLS, RISES, BELOW_LOWER, ABOVE_LOWER, BELOW_UPPER, ABOVE_UPPER, OUTSIDE, INSIDE,
	LESS_THAN_OTHER,
};

int analog_millivolts(const struct sim_module *m, int channel)
{
	if (!m->s.analog_scan)
		return 0;
	return (int)((int64_t)m->analog[channel - 1] * m->analog_gain[channel - 1] / 10000);
}

void analog_reset(struct sim_module *m)
{
	for (size_t function = 0; function < COUNT_OF(m->s.analog_macros); function++)
		m->s.analog_macros[function] = (uint8_t)function;
}

/* The way back into the limits is longer by the hysteresis. */
static void measure(const struct sim_module *m, int channel, struct analog_input *in)
{
	in->level = analog_millivolts(m, channel);
	in->is_below = in->level < in->lower + (in->is_below ? in->hysteresis : 0);
	in->is_above = in->level > in->upper - (in->is_above ? in->hysteresis : 0);
	in->is_less = in->level < analog_millivolts(m, ANALOG_CHANNELS + 1 - channel);
}

static void scan_channel(struct sim_module *m, int channel)
{
	struct analog_input *in = &m->s.analog_inputs[channel - 1], was = *in;
	bool was_outside = was.is_below || was.is_above, is_due[ANALOG_FUNCTIONS];

	measure(m, channel, in);
	is_due[CHANGES] = in->level != was.level;
	is_due[FALLS] = in->level < was.level;
	is_due[RISES] = in->level > was.level;
	is_due[BELOW_LOWER] = in->is_below && !was.is_below;
	is_due[ABOVE_LOWER] = !in->is_below && was.is_below;
	is_due[BELOW_UPPER] = !in->is_above && was.is_above;
	is_due[ABOVE_UPPER] = in->is_above && !was.is_above;
	is_due[OUTSIDE] = (in->is_below || in->is_above) && !was_outside;
	is_due[INSIDE] = !in->is_below && !in->is_above && was_outside;
	is_due[LESS_THAN_OTHER] = in->is_less && !was.is_less;

	for (int i = 0; i < ANALOG_FUNCTIONS; i++)
		if (is_due[i])
			macro_run(m, 'V', m->s.analog_macros[(channel - 1) * ANALOG_FUNCTIONS + i]);
}

/* The module is free, and between two commands. */
void analog_scan(struct sim_module *m)
{
	for (int channel = 1; m->s.analog_scan && channel <= ANALOG_CHANNELS; channel++)
		scan_channel(m, channel);
}

static void switch_scan(struct sim_module *m, const struct parser *p)
{
	m->s.analog_scan = p->arg[0];
}

static void set_limits(struct sim_module *m, const struct parser *p)
{
	struct analog_input *in = &m->s.analog_inputs[p->arg[0] - 1];

	in->lower = p->arg[1] * LIMIT_STEP_MV;
	in->upper = p->arg[2] * LIMIT_STEP_MV;
	in->hysteresis = p->arg[3];
}

static void assign_macro(struct sim_module *m, const struct parser *p)
{
	m->s.analog_macros[p->arg[0]] = (uint8_t)p->arg[1];
}

static void send_level(struct sim_module *m, const struct parser *p)
{
	int mv = analog_millivolts(m, p->arg[0]);

	module_respond(m, 'D', (uint8_t[]){ p->arg[0], mv, mv >> 8 }, 3);
}

static void calibrate(struct sim_module *m, const struct parser *p)
{
	int channel = p->arg[0] - 1;

	if (m->analog[channel])
		m->analog_gain[channel] = p->arg[1] * 10000 / m->analog[channel];
	m->stats.eeprom_writes++;
}

const struct command analog_commands[] = {
	{ "V@", "[1-2]w", TFT, calibrate },
	{ "VA", "[0-1]", TFT, switch_scan },
	{ "VD", "[1-2]", TFT, send_level },
	{ "VK", "[1-2]bbb", TFT, set_limits },
	{ "VM", "[0-19]b", TFT, assign_macro, 11 },
	{ "VB", "[1-2][1-20]", TFT },
	{ "V+", "[1-2][1-4]", TFT, NULL, 14 },
	{ "VR", "[1-2]", TFT },
	{ 0 }
};
