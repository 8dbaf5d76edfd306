/* SPDX-License-Identifier: GPL-2.0 */
/* The simulator as a program: its sockets, clock and window. */
#ifndef SIM_SERVER_H
#define SIM_SERVER_H

#include "line.h"

/* A Unix socket that serves one client at a time, or a pty. */
struct port {
	int listener, fd;
	struct queue in, out;
};

#define CONTROL_CLIENTS 16

struct server {
	struct sim_line line;
	struct port uart, relay;
	/* These share one listener. */
	struct port control[CONTROL_CLIENTS];
	int baud;
	bool paced, pty, quit;
	/* When the byte at the head of each direction has crossed the wire. */
	int64_t sent_at, answered_at;
	int64_t relay_busy_until;
	uint8_t sbuf[MAX_MODULES];
	const char *qmp_path;
	/* A stopwatch that runs until a pixel has a colour, or until it loses ~colour. */
	struct {
		const uint16_t *pixel;
		int colour;
		int64_t start, elapsed;
	} watch;
};

static inline int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

/* port.c */
void port_listen(struct port *port, const char *path);
void port_open_pty(struct port *port, const char *link);
int port_connect(const char *path);
void port_service(struct port *port);
void port_flush(struct port *port);

/* uart.c, relay.c and control.c. The first two return when they are next due. */
int64_t uart_run(struct server *server, int64_t now);
int64_t relay_run(struct server *server, int64_t now);
void control_run(struct server *server);

/* snapshot.c */
bool snapshot_save(struct sim_module *m, const char *path);

/* window.c */
bool window_open(struct server *server);
void window_update(struct server *server);

#endif
