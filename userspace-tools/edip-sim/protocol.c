// SPDX-License-Identifier: GPL-2.0
/* The small protocol, as the module sees it. */
#include <string.h>

#include "module.h"

#define REST_OF_PACKET_US 100000

static int at_most(size_t value, int limit)
{
	return value < (size_t)limit ? (int)value : limit;
}

static int free_space(const struct sim_module *m)
{
	return m->opt.receive_size - (int)(queue_len(&m->received) + queue_len(&m->unacknowledged));
}

static void answer(struct sim_module *m, int verdict)
{
	if (m->bus != BUS_UART)
		for (int i = 0; i < m->opt.ack_delay; i++)
			queue_put_byte(&m->wire_out, m->opt.idle_byte);
	queue_put_byte(&m->wire_out, verdict);
	m->stats.naks += verdict == NAK;
}

static void repeat_reply(struct sim_module *m)
{
	answer(m, ACK);
	queue_put(&m->wire_out, m->last_reply, m->last_reply_len);
	m->stats.request_bytes += m->last_reply_len;
}

static void reply(struct sim_module *m, int start, const uint8_t *data, int len)
{
	int sum = start + len;

	m->last_reply[0] = (uint8_t)start;
	m->last_reply[1] = (uint8_t)len;
	for (int i = 0; i < len; i++) {
		m->last_reply[2 + i] = data[i];
		sum += data[i];
	}
	m->last_reply[2 + len] = (uint8_t)sum;
	m->last_reply_len = len + 3;
	repeat_reply(m);
}

static void reply_send_buffer(struct sim_module *m)
{
	int len = at_most(at_most(queue_len(&m->to_send), m->s.packet_size), m->opt.reply_split);
	uint8_t data[128];

	for (int i = 0; i < len; i++)
		data[i] = (uint8_t)queue_get(&m->to_send);
	if (len || !m->opt.bare_empty_reply)
		reply(m, DC1, data, len);
	else
		answer(m, ACK);
}

static void note_request(struct sim_module *m)
{
	if (m->opt.requests_cancel)
		m->s.automatic.mode = SEQUENCE_OFF;
}

static void addressing(struct sim_module *m, int action, int address)
{
	if (action != 'S' && action != 'D') {
		module_error(m, "DC2 A with action 0x%02x", action);
	} else if (address == m->s.address) {
		note_request(m);
		m->s.selected = action == 'S';
		if (m->s.selected || !m->opt.silent_deselect)
			answer(m, ACK);
	} else if (action == 'S' && m->opt.select_deselects) {
		m->s.selected = 0;
	}
}

static void configure(struct sim_module *m, int packet_size, int timeout)
{
	int step = m->opt.timeout_step ? m->opt.timeout_step : 1;

	if (m->opt.fixed_settings)
		return;
	m->s.packet_size = packet_size;
	m->s.timeout = at_most((timeout + step - 1) / step * step, 255);
}

static void serve_request(struct sim_module *m, const uint8_t *data, int len)
{
	note_request(m);
	if (len == 1 && data[0] == 'S') {
		reply_send_buffer(m);
	} else if (len == 1 && data[0] == 'I') {
		int ready = m->now < m->reply_held_until ? 0 : at_most(queue_len(&m->to_send), 255);

		reply(m, DC2, (uint8_t[]){ ready, at_most(free_space(m), 255) }, 2);
	} else if (len == 1 && data[0] == 'P') {
		reply(m, DC2, (uint8_t[]){ 255, m->s.packet_size, m->s.timeout }, 3);
	} else if (len == 1 && data[0] == 'R') {
		repeat_reply(m);
	} else if (len == 3 && data[0] == 'D' && data[1] >= 1 && data[1] <= 128 && data[2]) {
		configure(m, data[1], data[2]);
		answer(m, ACK);
	} else {
		module_error(m, "unknown or malformed DC2 request of %d bytes", len);
		answer(m, NAK);
	}
}

static void data_packet(struct sim_module *m, const uint8_t *data, int len)
{
	m->stats.packets++;
	if (m->opt.nak_run > 0) {
		m->opt.nak_run--;
		answer(m, NAK);
	} else if (len > free_space(m)) {
		answer(m, NAK);
	} else {
		m->stats.payload_bytes += len;
		queue_put(&m->unacknowledged, data, len);
		answer(m, ACK);
	}
}

static void whole_packet(struct sim_module *m)
{
	const uint8_t *data = m->packet + 2;
	int len = m->packet[1], sum = 0;
	bool intact;

	for (int i = 0; i < len + 2; i++)
		sum += m->packet[i];
	intact = (uint8_t)sum == data[len];
	/* A damaged length swallows the host's next packets, and ends in the middle of one. */
	if (!intact && m->first_byte <= m->excused_until)
		module_excuse(m, REST_OF_PACKET_US);

	if (intact && m->bus == BUS_UART && m->packet[0] == DC2 && len == 3 && data[0] == 'A') {
		addressing(m, data[1], data[2]);
		return;
	}
	if (!m->s.selected)
		return;

	*(m->packet[0] == DC1 ? &m->stats.data_bytes : &m->stats.request_bytes) += len + 4;
	if (!intact) {
		if (m->now > m->excused_until)
			module_error(m, "wrong checksum on a clean line");
		answer(m, NAK);
	} else if (m->packet[0] == DC1) {
		data_packet(m, data, len);
	} else {
		serve_request(m, data, len);
	}
}

/* The eLABEL hears nothing for 10 ms after it is woken. */
void protocol_wake(struct sim_module *m)
{
	m->needs_blanking |= m->s.asleep == 2;
	if (m->s.asleep == 2 && m->opt.sleep_forgets)
		memset(m->pixels, 0x55, sizeof(*m->pixels) * m->width * m->height);
	m->s.asleep = 0;
	m->ready_at = m->now + 10000;
}

static void outside_packet(struct sim_module *m, int byte)
{
	/* A zero wakes an eLABEL, which may be awake already or a neighbour. */
	bool usual = !byte || (m->bus == BUS_SPI && byte == 0xff);

	if (usual || !m->s.selected || m->now <= m->excused_until)
		return;
	/* On SPI it may be the dummy byte of a read. */
	if (m->bus == BUS_SPI)
		module_frown(m, "stray byte 0x%02x outside a packet", byte);
	else
		module_error(m, "stray byte 0x%02x outside a packet", byte);
}

bool protocol_listens(const struct sim_module *m)
{
	return m->opt.plugged && !m->in_reset && !m->watchdog_at && m->now >= m->ready_at;
}

void protocol_receive(struct sim_module *m, int byte)
{
	if (!protocol_listens(m))
		return;
	if (m->s.asleep) {
		protocol_wake(m);
		return;
	}

	if (m->packet_len && m->now - m->last_byte > m->s.timeout * 10000LL) {
		m->packet_len = 0;
		m->stats.timeouts++;
		module_excuse(m, 1000000);
	}
	m->last_byte = m->now;

	if (!m->packet_len && byte != DC1 && byte != DC2) {
		outside_packet(m, byte);
		return;
	}
	if (!m->packet_len)
		m->first_byte = m->now;
	m->packet[m->packet_len++] = (uint8_t)byte;
	if (m->packet_len > 2 && m->packet_len == m->packet[1] + 3) {
		m->packet_len = 0;
		whole_packet(m);
	}
}

/* Commands run only once their ACK has left the module. */
static void release_commands(struct sim_module *m)
{
	while (queue_len(&m->unacknowledged))
		queue_put_byte(&m->received, queue_get(&m->unacknowledged));
	module_advance(m, m->now);
}

/* Returns the module's next byte, or -1 if it has nothing to say. */
int protocol_transmit(struct sim_module *m)
{
	int byte = queue_get(&m->wire_out);

	if (byte == ACK)
		release_commands(m);
	return byte;
}

/* On SPI and I2C the host starts a packet without having read the answer. */
void protocol_abandon_answer(struct sim_module *m)
{
	if (queue_len(&m->unacknowledged) && m->now > m->excused_until)
		module_error(m, "the host did not read the ACK");
	while (protocol_transmit(m) >= 0)
		;
}
