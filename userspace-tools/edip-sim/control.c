// SPDX-License-Identifier: GPL-2.0
/*
 * The control channel. A request is one line, "[@MODULE] VERB [ARGUMENT...]";
 * its answer is one line that starts with "ok" or "error".
 */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server.h"

#define MAX_WORDS 5

struct request {
	struct server *server;
	struct sim_module *m;
	char *word[MAX_WORDS];
	int number[MAX_WORDS];
	char result[256];
	bool with_pixels;
};

static bool __attribute__((__format__(printf, 2, 3))) result(struct request *r, const char *format,
							     ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(r->result, sizeof(r->result), format, args);
	va_end(args);
	return true;
}

static bool get(struct request *r)
{
	int value;

	if (!strcmp(r->word[1], "last_error"))
		return result(r, "%s", r->m->last_error);
	if (!strcmp(r->word[1], "faults"))
		return result(r, "%d", r->server->line.faults.injected);
	if (!strcmp(r->word[1], "backlog"))
		return result(r, "%d", queue_len(&r->m->received) || r->m->busy_until > r->m->now);
	if (!strcmp(r->word[1], "stopwatch"))
		return result(r, "%lld", (long long)r->server->watch.elapsed);
	return module_get(r->m, r->word[1], &value) && result(r, "%d", value);
}

static void excuse_line(struct sim_line *line, int64_t us)
{
	for (int i = 0; i < line->count; i++)
		module_excuse(line->modules[i], us);
}

static bool set(struct request *r)
{
	bool was_plugged = r->m->opt.plugged;

	if (!module_set(r->m, r->word[1], r->word[2]))
		return false;
	/* A module that is still selected joins whatever exchange is under way. */
	if (!was_plugged && r->m->opt.plugged && r->m->s.selected)
		excuse_line(&r->server->line, 1000000);
	return true;
}

static bool cable(struct request *r)
{
	if (!strcmp(r->word[1], "pull"))
		r->m->cable = CABLE_PULL;
	else if (!strcmp(r->word[1], "plug"))
		r->m->cable = CABLE_PLUG;
	else
		return false;
	return true;
}

static bool screen(struct request *r)
{
	r->with_pixels = true;
	return result(r, "%d %d", r->m->model->width, r->m->model->height);
}

static bool project(struct request *r)
{
	project_name(r->m, r->result);
	r->result[strcspn(r->result, "\n")] = 0;
	return true;
}

static bool sum(struct request *r)
{
	return result(r, "%u", screen_sum(r->m));
}

static bool on_screen(const struct request *r, int first)
{
	return r->number[first] >= 0 && r->number[first] < r->m->model->width &&
	       r->number[first + 1] >= 0 && r->number[first + 1] < r->m->model->height;
}

static bool pixel(struct request *r)
{
	return on_screen(r, 1) &&
	       result(r, "%d", r->m->pixels[r->number[2] * r->m->model->width + r->number[1]]);
}

static bool watch(struct request *r)
{
	struct server *server = r->server;

	if (!on_screen(r, 1))
		return false;
	server->watch.pixel = &r->m->pixels[r->number[2] * r->m->model->width + r->number[1]];
	server->watch.colour = r->number[3] < 0 ? ~*server->watch.pixel : r->number[3];
	server->watch.start = r->m->now;
	server->watch.elapsed = -1;
	return true;
}

static void check_watch(struct server *server)
{
	int colour = server->watch.colour;

	if (server->watch.pixel && (colour < 0 ? *server->watch.pixel != ~colour :
				    *server->watch.pixel == colour)) {
		server->watch.elapsed = server->line.now - server->watch.start;
		server->watch.pixel = NULL;
	}
}

static bool png(struct request *r)
{
	return snapshot_save(r->m, r->word[1]);
}

static bool touch(struct request *r)
{
	static const char *const types[] = { "up", "down", "drag" };

	for (int type = 0; type < (int)COUNT_OF(types); type++) {
		if (!strcmp(r->word[1], types[type]) && on_screen(r, 2)) {
			touch_input(r->m, type, r->number[2], r->number[3]);
			return true;
		}
	}
	return false;
}

static bool hold(struct request *r)
{
	return pins_press_key(r->m, r->number[1]);
}

static bool release(struct request *r)
{
	pins_release_key(r->m);
	return true;
}

static bool key(struct request *r)
{
	return hold(r) && release(r);
}

static bool inputs(struct request *r)
{
	pins_set_inputs(r->m, r->number[1] & 0xff);
	return true;
}

static bool extended(struct request *r)
{
	return result(r, "%d", r->m->extended[r->number[1] & 0xff]);
}

/* "inject" fills the send buffer; "feed" fills the receive buffer, as an earlier host did. */
static bool put_hex(struct request *r)
{
	struct queue *q = r->word[0][0] == 'i' ? &r->m->to_send : &r->m->received;
	const char *hex = r->word[1];

	if (strlen(hex) % 2 || hex[strspn(hex, "0123456789abcdefABCDEF")])
		return false;
	for (; *hex; hex += 2)
		queue_put_byte(q, (int)strtol((char[]){ hex[0], hex[1], 0 }, NULL, 16));
	module_advance(r->m, r->m->now);
	return true;
}

/* No byte moves for a while, as on a host that is held up. */
static bool pause_line(struct request *r)
{
	usleep(1000 * (r->number[1] % 10000U));
	return true;
}

static bool reset(struct request *r)
{
	/* Address 7 wakes up selected, and then talks over its neighbours. */
	excuse_line(&r->server->line, 5000000);
	module_reset(r->m);
	return true;
}

static bool faults(struct request *r)
{
	r->server->line.faults.one_in = r->number[1];
	r->server->line.faults.random = r->number[2];
	return r->number[1] >= 0;
}

static bool habits(struct request *r)
{
	return habits_set(&r->server->line, r->word[1]);
}

static bool invisible(struct request *r)
{
	r->server->line.faults.keep_invisible = r->number[1];
	return true;
}

static bool quit(struct request *r)
{
	r->server->quit = true;
	return true;
}

/* The last "numbers" of a verb's arguments must be numbers. */
static const struct verb {
	const char *name;
	int arguments, numbers;
	bool (*run)(struct request *r);
} verbs[] = {
	{ "get", 1, 0, get }, { "set", 2, 0, set }, { "screen", 0, 0, screen },
	{ "sum", 0, 0, sum }, { "pixel", 2, 2, pixel }, { "png", 1, 0, png },
	{ "touch", 3, 2, touch }, { "key", 1, 1, key }, { "inputs", 1, 1, inputs },
	{ "extended", 1, 1, extended }, { "inject", 1, 0, put_hex }, { "feed", 1, 0, put_hex },
	{ "reset", 0, 0, reset }, { "faults", 2, 2, faults }, { "quit", 0, 0, quit },
	{ "watch", 3, 3, watch }, { "invisible", 1, 1, invisible }, { "project", 0, 0, project },
	{ "cable", 1, 0, cable }, { "pause", 1, 1, pause_line },
	{ "hold", 1, 1, hold }, { "release", 0, 0, release }, { "line", 1, 0, habits },
};

static bool run_verb(struct request *r, const struct verb *verb, int count)
{
	for (int i = count - verb->numbers; count == verb->arguments + 1 && i < count; i++) {
		if (!parse_integer(r->word[i], &r->number[i])) {
			result(r, "'%s' is not a number", r->word[i]);
			return false;
		}
	}
	if (count == verb->arguments + 1 && verb->run(r))
		return true;
	result(r, "bad arguments for '%s', which takes %d", verb->name, verb->arguments);
	return false;
}

static bool run_line(struct request *r, char *text)
{
	long index = *text == '@' ? strtol(text + 1, &text, 10) : 0;
	int count = 0;
	char *rest;

	if (index < 0 || index >= r->server->line.count) {
		result(r, "there is no module %ld", index);
		return false;
	}
	r->m = r->server->line.modules[index];
	for (char *word = strtok_r(text, " \t\r", &rest); word && count < MAX_WORDS;
	     word = strtok_r(NULL, " \t\r", &rest))
		r->word[count++] = word;

	for (size_t i = 0; count && i < COUNT_OF(verbs); i++)
		if (!strcmp(verbs[i].name, r->word[0]))
			return run_verb(r, &verbs[i], count);
	result(r, "unknown request");
	return false;
}

static void serve_client(struct server *server, struct port *client)
{
	struct queue *in = &client->in, *out = &client->out;

	/* Half a request must not become the start of the next client's. */
	if (client->fd < 0)
		queue_clear(in);
	while (queue_len(in)) {
		char *text = (char *)in->data + in->head, *end = memchr(text, '\n', queue_len(in));
		struct request r = { .server = server };
		const char *verdict;

		if (!end)
			return;
		*end = 0;
		in->head += end - text + 1;
		verdict = run_line(&r, text) ? "ok " : "error ";
		queue_put(out, verdict, strlen(verdict));
		queue_put(out, r.result, strlen(r.result));
		queue_put_byte(out, '\n');
		if (r.with_pixels)
			queue_put(out, screen_view(r.m),
				  sizeof(uint16_t) * r.m->width * r.m->height);
	}
}

void control_run(struct server *server)
{
	check_watch(server);
	for (int i = 0; i < CONTROL_CLIENTS; i++)
		serve_client(server, &server->control[i]);
}
