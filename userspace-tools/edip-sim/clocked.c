// SPDX-License-Identifier: GPL-2.0
/* SPI and I2C: the host drives the clock, within the datasheets' limits. */
#include "line.h"

#define FAST_PAUSE_US 100

struct sim_module *clocked_find(struct sim_line *line, int address)
{
	for (int i = 0; i < line->count; i++)
		if (line->modules[i]->opt.address == address)
			return line->modules[i];
	return NULL;
}

static int read_pause_us(const struct sim_module *m)
{
	return m->model->id != LABEL ? 6 : m->opt.turbo ? 10 : 80;
}

static bool check_clock(struct sim_module *m, int hz, int pause_us, bool read)
{
	int nonstop = m->bus == BUS_SPI ? 200000 : 100000;
	int with_pauses = m->bus == BUS_SPI ? 3000000 : 400000;
	/* After a fault or a reset, a packet may clock out an answer that no host expects. */
	bool is_meant_read = read && m->now >= m->excused_until;

	if (m->model->id == LABEL) {
		nonstop = m->opt.turbo ? 100000 : 38000;
		with_pauses = nonstop;
	}
	if (hz > with_pauses)
		module_error(m, "a clock of %d Hz is too fast", hz);
	else if (pause_us < (hz > nonstop ? FAST_PAUSE_US : is_meant_read ? read_pause_us(m) : 0))
		module_error(m, "missing pause: %d us before a byte at %d Hz", pause_us, hz);
	else
		return true;
	return false;
}

/*
 * Any byte clocks an answer out. Only a host that has been reading with one byte,
 * and then sends DC1 or DC2, has given the rest of the answer up for a new packet.
 */
static bool is_dummy(const struct sim_line *line, const struct sim_module *m, int byte)
{
	if (!queue_len(&m->wire_out) || line->faults.packet_len)
		return false;
	return (byte != DC1 && byte != DC2) || m->dummy < 0 || m->dummy == byte;
}

static int exchange(struct sim_line *line, struct sim_module *m, const struct clocking *c, int byte)
{
	bool read = is_dummy(line, m, byte);

	if (!m->opt.plugged)
		return m->opt.idle_byte;
	if (c->spi_mode != m->opt.spi_mode) {
		module_error(m, "wrong SPI mode %d", c->spi_mode);
		return m->opt.idle_byte;
	}
	if (!check_clock(m, c->hz, c->pause_us, read))
		return m->opt.idle_byte;
	m->dummy = read ? byte : -1;
	if (read)
		return protocol_transmit(m);

	protocol_abandon_answer(m);
	line_send(line, m, byte);
	return m->opt.idle_byte;
}

static int reversed(int byte)
{
	int result = 0;

	for (int bit = 0; bit < 8; bit++)
		result |= (byte >> bit & 1) << (7 - bit);
	return result;
}

/* One byte in each direction. A module that cannot make sense of it stays idle. */
int clocked_spi(struct sim_line *line, struct sim_module *m, const struct clocking *c, int byte)
{
	if (c->lsb_first == m->opt.lsb_first)
		return exchange(line, m, c, byte);
	return reversed(exchange(line, m, c, reversed(byte)));
}

/*
 * Returns whether the module acknowledges its address. Within a message the
 * host cannot pause, so the low half of the clock is all that a read byte gets,
 * the first one too, unless the module stretches the clock after its address.
 */
bool clocked_i2c_start(struct sim_module *m, const struct clocking *c, bool read, int len)
{
	int low_us = c->hz > 0 ? 500000 / c->hz : 0;

	if (!protocol_listens(m))
		return false;
	if (m->s.asleep) {
		protocol_wake(m);
		return false;
	}
	if (!check_clock(m, c->hz, c->pause_us, read))
		return false;
	if (read && m->opt.no_stretch && !check_clock(m, c->hz, low_us, read))
		return false;
	/* A module that wants whole reads stretches the clock, and a STOP ends its answer. */
	if (len > 1 && !m->opt.whole_reads && !check_clock(m, c->hz, low_us, read))
		return false;
	if (!read || (m->opt.whole_reads && m->was_read))
		protocol_abandon_answer(m);
	m->was_read = read;
	return true;
}

int clocked_i2c_read(struct sim_module *m)
{
	return queue_len(&m->wire_out) ? protocol_transmit(m) : m->opt.idle_byte;
}
