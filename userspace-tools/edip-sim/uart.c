// SPDX-License-Identifier: GPL-2.0
/* Moves bytes between the UART port and the line, at the baud rate if paced. */
#include <sys/ioctl.h>
/* musl has no TCGETS2 of its own. */
#include <asm/ioctls.h>
#include <asm/termbits.h>

#include "server.h"

/* Only a pty tells us the host's baud rate. */
static bool baud_matches(const struct server *server)
{
	struct termios2 termios;

	return !server->pty || ioctl(server->uart.fd, TCGETS2, &termios) ||
	       (int)termios.c_ospeed == server->baud;
}

/* Bytes move in batches of a UART's FIFO, which saves a wake-up for each. */
static int64_t batch_due(const struct queue *q, int64_t first_ns, int64_t byte_ns)
{
	int64_t more = queue_len(q) > 16 ? 15 : (int64_t)queue_len(q) - 1;

	return (first_ns + more * byte_ns) / 1000 + 1;
}

/* sent_at and answered_at are in nanoseconds, since a byte is no whole number of us. */
int64_t uart_run(struct server *server, int64_t now)
{
	int64_t byte_ns = server->paced ? 10000000000LL / server->baud : 0, now_ns = now * 1000;
	struct queue *in = &server->uart.in, *answer = &server->line.answer;
	bool understood = !queue_len(in) || baud_matches(server);
	int64_t due;

	if (!server->answered_at && queue_len(answer))
		server->answered_at = now_ns + byte_ns;
	if (!server->sent_at && queue_len(in))
		server->sent_at = now_ns + byte_ns;
	while (queue_len(in) && server->sent_at <= now_ns) {
		int byte = queue_get(in);

		if (understood)
			line_send(&server->line, NULL, byte);
		if (!server->answered_at && queue_len(answer))
			server->answered_at = server->sent_at + byte_ns;
		server->sent_at += byte_ns;
	}
	while (queue_len(answer) && server->answered_at <= now_ns) {
		queue_put_byte(&server->uart.out, queue_get(answer));
		server->answered_at += byte_ns;
	}

	due = habit_next_arrival(&server->line);
	if (queue_len(in))
		due = earlier(due, batch_due(in, server->sent_at, byte_ns));
	else
		server->sent_at = 0;
	if (queue_len(answer))
		due = earlier(due, batch_due(answer, server->answered_at, byte_ns));
	else
		server->answered_at = 0;
	return due;
}
