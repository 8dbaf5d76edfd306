// SPDX-License-Identifier: GPL-2.0
/* edip-sim: options and the event loop. */
#include <err.h>
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>

#include "server.h"

enum { IDLE_US = 20000, BUSY_US = 500, FRAME_US = 30000, FILM_US = 33333 };
enum { LINE_PORTS = 2, PORTS = LINE_PORTS + CONTROL_CLIENTS };

static const char usage[] =
	"Usage: edip-sim [OPTION...] [MODEL[,SETTING=VALUE...]]...\n"
	"Simulates eDIP modules on one line; by default one ediptft43.\n\n"
	"  --socket PATH    serve the UART on a Unix socket\n"
	"  --pty LINK       serve the UART on a pty, and link to it\n"
	"  --relay PATH     serve SPI, I2C, SBUF and RESET on a Unix socket\n"
	"  --control PATH   serve the control channel on a Unix socket\n"
	"  --bus BUS        uart (default), spi or i2c\n"
	"  --baud RATE      default 115200\n"
	"  --line HABITS    what the UART's line does, such as echo,before,delay_ms=16\n"
	"  --unpaced        move bytes as fast as they come\n"
	"  --window         show the first module in a window\n"
	"  --keys-to PATH   pass the window's keys to the QEMU at this QMP socket\n"
	"  --png FILE       save the first module's picture on exit\n"
	"  --film FILE      save what it shows, as raw RGB565 at 30 frames a second\n\n"
	"To preview a project: edip-sim --window ediptft43,df=PROJECT.DF\n"
	"With --png and nothing to serve, it saves the picture and exits.\n"
	"The exit status is 1 if the host broke the datasheets' rules.\n";

static const struct option options[] = {
	{ "socket", 1, NULL, 's' }, { "pty", 1, NULL, 't' }, { "relay", 1, NULL, 'r' },
	{ "control", 1, NULL, 'c' }, { "bus", 1, NULL, 'B' }, { "baud", 1, NULL, 'b' },
	{ "unpaced", 0, NULL, 'u' }, { "window", 0, NULL, 'w' }, { "keys-to", 1, NULL, 'k' },
	{ "png", 1, NULL, 'p' }, { "film", 1, NULL, 'f' }, { "help", 0, NULL, 'h' },
	{ "line", 1, NULL, 'l' }, { 0 }
};

static struct server server = {
	.uart = { -1, -1 }, .relay = { -1, -1 },
	.control = { [0 ... CONTROL_CLIENTS - 1] = { -1, -1 } },
	.baud = 115200, .paced = true,
};

static volatile sig_atomic_t signalled;
static const char *png_path;
static FILE *film;
static bool window;

static void on_signal(int number)
{
	signalled = number;
}

/* The modules were switched on at time 0, which is the first call. */
static int64_t clock_us(void)
{
	static int64_t start;
	struct timespec t;
	int64_t now;

	clock_gettime(CLOCK_MONOTONIC, &t);
	now = t.tv_sec * 1000000LL + t.tv_nsec / 1000;
	if (!start)
		start = now - 1;
	return now - start;
}

static enum sim_bus parse_bus(const char *name)
{
	if (!strcmp(name, "spi"))
		return BUS_SPI;
	if (!strcmp(name, "i2c"))
		return BUS_I2C;
	if (strcmp(name, "uart") != 0)
		errx(2, "unknown bus '%s': use uart, spi or i2c", name);
	return BUS_UART;
}

static void parse_option(int option)
{
	char *end;

	switch (option) {
	case 's':
		port_listen(&server.uart, optarg);
		break;
	case 't':
		port_open_pty(&server.uart, optarg);
		server.pty = true;
		break;
	case 'r':
		port_listen(&server.relay, optarg);
		break;
	case 'c':
		port_listen(&server.control[0], optarg);
		for (int i = 1; i < CONTROL_CLIENTS; i++)
			server.control[i].listener = server.control[0].listener;
		break;
	case 'B':
		server.line.bus = parse_bus(optarg);
		break;
	case 'b':
		server.baud = (int)strtol(optarg, &end, 10);
		if (*end)
			errx(2, "--baud takes a number, not '%s'", optarg);
		break;
	case 'l':
		if (!habits_set(&server.line, optarg))
			errx(2, "--line takes echo, before, after, %s, not '%s'",
			     "noise=, clip=, clip_bytes=, hum_us= and delay_ms=", optarg);
		break;
	case 'u':
		server.paced = false;
		break;
	case 'w':
		window = true;
		break;
	case 'k':
		server.qmp_path = optarg;
		break;
	case 'p':
		png_path = optarg;
		break;
	case 'f':
		film = fopen(optarg, "we");
		if (!film)
			err(2, "%s", optarg);
		break;
	default:
		fputs(usage, option == 'h' ? stdout : stderr);
		exit(option == 'h' ? 0 : 2);
	}
}

static void check_baud(const struct sim_module *m)
{
	static const int rates[] = { 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400 };
	const int *first = m->model->id == LABEL ? rates : rates + 1;

	for (int i = 0; i < 8; i++)
		if (first[i] == server.baud)
			return;
	errx(2, "the %s has no strap for %d baud", m->model->name, server.baud);
}

static void wait_until(int64_t due)
{
	struct port *ports[PORTS] = { &server.uart, &server.relay };
	struct pollfd fds[PORTS];
	int64_t wait = due - clock_us();

	for (size_t i = 0; i < CONTROL_CLIENTS; i++)
		ports[LINE_PORTS + i] = &server.control[i];
	for (size_t i = 0; i < PORTS; i++) {
		struct port *port = ports[i];
		bool held = port == &server.relay && server.line.now < server.relay_busy_until;

		if (!held)
			port_flush(port);
		fds[i].fd = port->fd >= 0 ? port->fd : port->listener;
		fds[i].events = POLLIN | (!held && queue_len(&port->out) ? POLLOUT : 0);
	}
	if (ppoll(fds, COUNT_OF(fds), &(struct timespec){ 0, wait > 0 ? wait * 1000 : 0 }, NULL) <=
	    0)
		return;
	for (size_t i = 0; i < PORTS; i++)
		if (fds[i].revents & ~POLLOUT)
			port_service(ports[i]);
}

static bool has_port(void)
{
	return server.uart.fd >= 0 || server.uart.listener >= 0 || server.relay.listener >= 0 ||
	       server.control[0].listener >= 0;
}

/* With no host to serve, a module is there to be looked at. */
static bool add_module(const char *spec)
{
	size_t model = strcspn(spec, ",");
	char *full;
	bool added;

	if (asprintf(&full, "%.*s%s%s", (int)model, spec, has_port() ? "" : ",preview",
		     spec + model) < 0)
		return false;
	added = line_add(&server.line, full);
	free(full);
	return added;
}

static void name_what_is_left_out(const struct sim_module *m)
{
	for (const char *line = m->left_out; m->opt.preview && *line; line = strchr(line, '\n') + 1)
		warnx("the picture lacks %.*s", (int)strcspn(line, "\n"), line);
}

/* Without its light, a TFT is black. */
static void take_film_frame(struct sim_module *m)
{
	static const uint16_t black[800 * 480];
	const uint16_t *shown = m->s.light ? screen_view(m) : black;

	if (!fwrite(shown, sizeof(*shown) * m->width * m->height, 1, film) || fflush(film))
		err(2, "--film");
}

static void serve(void)
{
	int64_t next_frame = 0, next_film_frame = 0;

	while (!server.quit && !signalled) {
		int64_t now = clock_us(), due = now + IDLE_US;

		line_advance(&server.line, now);
		control_run(&server);
		if (window && now >= next_frame) {
			window_update(&server);
			next_frame = now + FRAME_US;
		}
		for (; film && now >= next_film_frame; next_film_frame += FILM_US)
			take_film_frame(server.line.modules[0]);
		if (film)
			due = earlier(due, next_film_frame);
		due = earlier(due, uart_run(&server, now));
		due = earlier(due, relay_run(&server, now));
		for (int i = 0; i < server.line.count; i++)
			if (queue_len(&server.line.modules[i]->received))
				due = earlier(due, now + BUSY_US);
		wait_until(due);
	}
}

int main(int argc, char **argv)
{
	int option, errors = 0;

	while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1)
		parse_option(option);
	do {
		if (server.line.count == MAX_MODULES)
			errx(2, "a line has up to %d modules", MAX_MODULES);
		if (!add_module(optind < argc ? argv[optind] : "ediptft43"))
			return 2;
		if (server.line.bus == BUS_UART)
			check_baud(server.line.modules[server.line.count - 1]);
	} while (++optind < argc);

	signal(SIGPIPE, SIG_IGN);
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	prctl(PR_SET_TIMERSLACK, 1);
	name_what_is_left_out(server.line.modules[0]);
	server.line.modules[0]->left_out[0] = 0;
	window = window && window_open(&server);
	if (!png_path || window || has_port())
		serve();

	name_what_is_left_out(server.line.modules[0]);
	for (int i = 0; i < server.line.count; i++)
		flash_save(server.line.modules[i]);
	if (png_path && !snapshot_save(server.line.modules[0], png_path))
		errx(2, "cannot write %s", png_path);
	for (int i = 0; i < server.line.count; i++) {
		const struct sim_module *m = server.line.modules[i];

		warnx("%s: %d bytes in data packets, %d in requests, %d errors", m->model->name,
		      m->stats.data_bytes, m->stats.request_bytes, m->stats.errors);
		errors += m->stats.errors;
	}
	return errors ? 1 : 0;
}
