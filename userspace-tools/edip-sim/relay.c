// SPDX-License-Identifier: GPL-2.0
/* Serves the relay protocol. */
#include <endian.h>
#include <err.h>
#include <string.h>

#include "relay-wire.h"
#include "server.h"

static void put_reply(struct queue *q, int kind, bool refused, const uint8_t *data, int len)
{
	struct relay_reply reply = { kind, refused, htole16(len) };

	queue_put(q, &reply, sizeof(reply));
	queue_put(q, data, len);
}

static void hold_in_reset(struct sim_line *line, int index, bool held)
{
	struct sim_module *m = index < line->count ? line->modules[index] : NULL;

	if (m && m->in_reset && !held) {
		m->opt.hung = 0;
		module_reset(m);
	}
	if (m)
		m->in_reset = held;
}

/* Returns the time that the transfer takes on the bus. */
static int64_t serve(struct server *server, const struct relay_request *request,
		     const uint8_t *pairs, int len)
{
	struct sim_line *line = &server->line;
	struct sim_module *m = clocked_find(line, request->address);
	struct clocking c = {
		.hz = (int)le32toh(request->hz),
		.pause_us = len ? pairs[1] : 255,
		.spi_mode = request->mode & 3,
		.lsb_first = !!(request->mode & RELAY_LSB_FIRST),
	};
	bool spi = request->kind == RELAY_SPI, read = request->kind == RELAY_I2C_READ;
	uint8_t data[RELAY_MAX_BYTES];
	int64_t pauses = 0;
	bool refused;

	if (request->kind == RELAY_RESET) {
		hold_in_reset(line, request->address, request->mode);
		put_reply(&server->relay.out, RELAY_RESET, false, NULL, 0);
		return 0;
	}

	refused = !spi && (!m || !clocked_i2c_start(m, &c, read, len));
	memset(data, 0xff, len);
	for (long i = 0; m && !refused && i < len; i++) {
		c.pause_us = pairs[2 * i + 1];
		pauses += i ? c.pause_us : 0;
		if (spi)
			data[i] = (uint8_t)clocked_spi(line, m, &c, pairs[2 * i]);
		else if (read)
			data[i] = (uint8_t)clocked_i2c_read(m);
		else
			line_send(line, m, pairs[2 * i]);
	}
	put_reply(&server->relay.out, request->kind, refused, data, spi || read ? len : 0);
	return c.hz > 0 ? pauses + (spi ? 8LL * len : 9LL * (len + 1)) * 1000000 / c.hz : 0;
}

static void report_sbuf(struct server *server)
{
	uint8_t levels[MAX_MODULES] = { 0 };

	for (int i = 0; i < server->line.count; i++)
		levels[i] = module_sbuf(server->line.modules[i]);
	if (server->relay.fd < 0 || !memcmp(levels, server->sbuf, sizeof(levels)))
		return;
	memcpy(server->sbuf, levels, sizeof(levels));
	put_reply(&server->relay.out, RELAY_SBUF, false, levels, sizeof(levels));
}

int64_t relay_run(struct server *server, int64_t now)
{
	struct queue *in = &server->relay.in;
	struct relay_request request;

	while (now >= server->relay_busy_until && queue_len(in) >= sizeof(request)) {
		size_t len;
		int64_t takes;

		memcpy(&request, in->data + in->head, sizeof(request));
		len = le32toh(request.len);
		if (len > RELAY_MAX_BYTES)
			errx(1, "relay request of %zu bytes; the limit is %d", len,
			     RELAY_MAX_BYTES);
		if (queue_len(in) < sizeof(request) + 2 * len)
			break;
		takes = serve(server, &request, in->data + in->head + sizeof(request), (int)len);
		in->head += sizeof(request) + 2 * len;
		if (server->paced)
			server->relay_busy_until = now + takes;
	}
	report_sbuf(server);
	return now < server->relay_busy_until ? server->relay_busy_until : INT64_MAX;
}
