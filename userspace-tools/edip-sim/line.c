// SPDX-License-Identifier: GPL-2.0
/*
 * On a UART every module hears every byte, and answers collect in the line's
 * queue. On SPI and I2C a byte has one target, whose answer waits to be read.
 */
#include <stdlib.h>

#include "line.h"

bool line_add(struct sim_line *line, const char *spec)
{
	struct sim_module *m = line->count < MAX_MODULES ? module_new(spec, line->bus) : NULL;

	if (m)
		line->modules[line->count++] = m;
	return m;
}

void line_free(struct sim_line *line)
{
	for (int i = 0; i < line->count; i++)
		module_free(line->modules[i]);
	free(line->said.data);
	free(line->delayed.data);
	free(line->answer.data);
}

void line_advance(struct sim_line *line, int64_t now)
{
	line->now = now;
	for (int i = 0; i < line->count; i++)
		module_advance(line->modules[i], now);
	habit_advance(line);
}

/* A cable is pulled as its own module's turn begins, and plugged in as any other's does. */
static void move_cables(struct sim_line *line, const struct sim_module *just_selected)
{
	for (int i = 0; i < line->count; i++) {
		struct sim_module *m = line->modules[i];

		if (m->cable == (m == just_selected ? CABLE_PULL : CABLE_PLUG)) {
			m->opt.plugged = m->cable == CABLE_PLUG;
			m->cable = CABLE_STAYS;
		}
	}
}

static void broadcast(struct sim_line *line, int byte)
{
	const struct sim_module *just_selected = NULL;
	int talkers = 0;

	habit_echo(line, byte);
	for (int i = 0; i < line->count; i++) {
		struct sim_module *m = line->modules[i];
		bool was_selected = m->s.selected;

		protocol_receive(m, byte);
		if (m->s.selected && !was_selected)
			just_selected = m;
		if (queue_len(&m->wire_out) && talkers++ && m->now > m->excused_until)
			module_error(m, "two modules answer at once");
		while (queue_len(&m->wire_out))
			queue_put_byte(&line->said, protocol_transmit(m));
	}
	if (just_selected)
		move_cables(line, just_selected);
}

void line_deliver(struct sim_line *line, struct sim_module *target, const uint8_t *data, int len)
{
	for (int i = 0; i < len; i++) {
		if (target)
			protocol_receive(target, data[i]);
		else
			broadcast(line, data[i]);
	}
}

void line_send(struct sim_line *line, struct sim_module *target, int byte)
{
	if (line->faults.one_in || line->faults.packet_len)
		fault_send(line, target, byte);
	else
		line_deliver(line, target, (uint8_t[]){ byte }, 1);
	habit_carry_answer(line);
}
