// SPDX-License-Identifier: GPL-2.0
/* The models, and a module's life: power-on, time and responses. */
#include <err.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "module.h"

static const struct sim_model models[] = {
	{ "ediptft32", "eDIPTFT32", M32, 320, 240, 12, 4096 },
	{ "ediptft43", "eDIPTFT43", M43, 480, 272, 17, 4128 },
	{ "ediptft57", "eDIPTFT57", M57, 640, 480, 12, 4096 },
	{ "ediptft70", "eDIPTFT70", M70, 800, 480, 12, 8192 },
	{ "elabel20", "eLABEL20", LABEL, 172, 72, 11, 64 },
};

static const struct sim_model *find_model(const char *key)
{
	for (size_t i = 0; key && i < COUNT_OF(models); i++)
		if (!strcmp(models[i].key, key))
			return &models[i];
	warnx("unknown model '%s': use ediptft32, ediptft43, ediptft57, ediptft70 or elabel20",
	      key ? key : "");
	return NULL;
}

static void set_defaults(struct sim_module *m)
{
	size_t bytes = sizeof(uint16_t) * m->model->width * m->model->height;

	m->opt = (struct sim_options){
		.address = m->bus == BUS_UART ? 7 : m->bus == BUS_I2C ? 0x6f : 0,
		.version = m->model->version,
		.touch = m->model->id != LABEL,
		.spi_mode = 3,
		.lsb_first = 1,
		.receive_size = 1024,
		.send_size = 256,
		.reply_split = 128,
		.idle_byte = 0xff,
		.boot_ms = 300,
		.refresh_blocks = 1,
		/* Nobody has published these. They suit a microcontroller with external memory. */
		.pixel_ns = { [WORK_FILL] = 40, [WORK_COPY] = 120, [WORK_IMAGE] = 300,
			      [WORK_TEXT] = 300 },
		.hardcopy_depth = 16,
		.quirk_times = -1,
		.plugged = 1,
	};
	m->inputs = 0xff;
	m->analog_gain[0] = 10000;
	m->analog_gain[1] = 10000;
	m->saved_brightness = 100;
	m->saved_fade = 5;
	m->pixels = must_alloc(NULL, bytes);
	m->layer = must_alloc(NULL, bytes);
	m->paper = must_alloc(NULL, bytes);
	m->next_paper = must_alloc(NULL, bytes);
	m->view = must_alloc(NULL, bytes);
}

/* The spec is a model, then any number of ",option=value". */
struct sim_module *module_new(const char *spec, enum sim_bus bus)
{
	char *copy = strdup(spec), *rest = copy;
	const struct sim_model *model = find_model(strsep(&rest, ","));
	struct sim_module *m = NULL;

	if (model) {
		m = must_alloc(NULL, sizeof(*m));
		m->model = model;
		m->bus = bus;
		set_defaults(m);
	}
	while (m && rest) {
		char *value = strsep(&rest, ","), *key = strsep(&value, "=");

		if (!module_set(m, key, value ? value : "1")) {
			warnx("bad module option '%s'", key);
			module_free(m);
			m = NULL;
		}
	}
	free(copy);
	if (m) {
		int boot_ms = m->opt.boot_ms;

		/* It was switched on a moment ago, and has just started. */
		m->opt.boot_ms = 0;
		module_reset(m);
		m->opt.boot_ms = boot_ms;
		m->excused_until = 0;
		m->stats.resets = 0;
	}
	return m;
}

void module_free(struct sim_module *m)
{
	while (m->macros) {
		struct macro *macro = m->macros;

		m->macros = macro->next;
		free(macro->body.data);
		free(macro);
	}
	if (m->log)
		fclose(m->log);
	free(m->wire_out.data);
	free(m->unacknowledged.data);
	free(m->received.data);
	free(m->to_send.data);
	free(m->pixels);
	free(m->layer);
	free(m->paper);
	free(m->next_paper);
	free(m->flash.bytes);
	free(m->flash.path);
	free(m->view);
	free(m);
}

void module_reset(struct sim_module *m)
{
	if (m->s.outputs)
		m->stats.output_changes++;
	m->s = (struct sim_state){
		.packet_size = 128, .timeout = 200,
		.address = m->opt.address,
		.selected = m->bus != BUS_UART || m->opt.address == 7,
		.terminal = 1, .cursor = 1,
		.brightness = m->saved_brightness, .fade = m->saved_fade, .light = 1,
		.port_scan = 1, .processes = 1,
		.touch_on = 1, .touch_beep = 1, .touch_sound = !!(m->model->id & BIG),
		.gauge_reports = 1, .menu_auto = 1, .held = -1,
	};
	m->left_out[0] = 0;
	screen_reset(m);
	terminal_reset(m);
	pins_reset(m);
	analog_reset(m);
	flash_save(m);
	queue_clear(&m->wire_out);
	queue_clear(&m->unacknowledged);
	queue_clear(&m->received);
	queue_clear(&m->to_send);
	m->parser.step = P_IDLE;
	m->packet_len = 0;
	m->last_reply_len = 0;
	m->flash.remaining = 0;
	m->to_swallow = 0;
	m->ready_at = m->now + m->opt.boot_ms * 1000LL;
	m->busy_until = m->ready_at;
	/* The host may be in mid-packet when the module starts to listen. */
	module_excuse(m, m->ready_at - m->now + 1000000);
	m->stats.resets++;
	macro_run(m, 'O', 0);
	m->watchdog_at = 0;
}

static void run_timers(struct sim_module *m)
{
	struct sim_state *s = &m->s;

	if (m->buzzer_off && m->now >= m->buzzer_off) {
		s->buzzer = 0;
		m->buzzer_off = 0;
	}
	if (m->light_off && m->now >= m->light_off) {
		s->light = 0;
		m->light_off = 0;
	}
	if (m->refresh_ends && m->now >= m->refresh_ends) {
		memcpy(m->paper, m->next_paper, sizeof(uint16_t) * m->width * m->height);
		m->refresh_ends = 0;
	}
	if (m->model->id == LABEL && m->first_change &&
	    ((s->auto_delay && m->now >= m->last_change + s->auto_delay * 100000LL) ||
	     (s->auto_force && m->now >= m->first_change + s->auto_force * 100000LL)))
		screen_refresh_paper(m);
}

static bool runs_commands(const struct sim_module *m)
{
	if (m->busy_until > m->now || m->s.asleep || m->opt.hung || m->watchdog_at)
		return false;
	/* A full send buffer holds up the commands behind the one that filled it. */
	return queue_len(&m->to_send) <= (size_t)m->opt.send_size;
}

void module_advance(struct sim_module *m, int64_t now)
{
	/* Whatever is in the buffer has been there since the last call. */
	if (m->busy_until < m->now)
		m->busy_until = m->now;
	m->now = now;
	run_timers(m);
	if (m->watchdog_at && now >= m->watchdog_at)
		module_reset(m);

	while (queue_len(&m->received) && runs_commands(m)) {
		m->s.automatic.mode = SEQUENCE_OFF;
		parser_feed(m, &m->parser, queue_get(&m->received));
		if (m->opt.drop_replies && queue_len(&m->to_send) > (size_t)m->opt.send_size)
			m->to_send.tail = m->to_send.head + m->opt.send_size;
	}
	pins_scan(m);
	if (!runs_commands(m) || m->parser.step != P_IDLE || m->flash.remaining)
		return;
	analog_scan(m);
	timed_run(m);
}

bool module_sbuf(const struct sim_module *m)
{
	return m->opt.plugged && !m->opt.no_sbuf && queue_len(&m->to_send);
}

void module_respond(struct sim_module *m, int type, const void *data, int len)
{
	uint8_t head[] = { ESC, (uint8_t)type, (uint8_t)len };

	queue_put(&m->to_send, head, sizeof(head));
	queue_put(&m->to_send, data, len);
}

/* Nobody asked for an event, so it cannot wait for room. */
void module_event(struct sim_module *m, int type, const void *data, int len)
{
	if (queue_len(&m->to_send) + 3 + len > (size_t)m->opt.send_size)
		m->stats.lost_events++;
	else
		module_respond(m, type, data, len);
}

static void complain(struct sim_module *m, const char *format, va_list args)
{
	vsnprintf(m->last_error, sizeof(m->last_error), format, args);
	if (m->stats.errors++ < 20 && !m->quiet)
		warnx("%s at address %d: %s", m->model->name, m->opt.address, m->last_error);
}

/* For so long, no host can avoid stray bytes and wrong checksums. */
void module_excuse(struct sim_module *m, int64_t us)
{
	if (m->excused_until < m->now + us)
		m->excused_until = m->now + us;
}

/* For what no module can be expected to take */
void module_error(struct sim_module *m, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(m, format, args);
	va_end(args);
}

/* For what real programs do, but a careful host does not: an error only if "strict" */
void module_frown(struct sim_module *m, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (m->opt.strict)
		complain(m, format, args);
	va_end(args);
}

/* Notes, once, something that the picture lacks or that only stands in. Is it new? */
bool module_leave_out(struct sim_module *m, const char *format, ...)
{
	size_t used = strlen(m->left_out), len;
	char line[100];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line) - 1, format, args);
	va_end(args);
	len = strlen(line);
	memcpy(line + len, "\n", 2);
	if (strstr(m->left_out, line) || used + len + 2 > sizeof(m->left_out))
		return false;
	memcpy(m->left_out + used, line, len + 2);
	return true;
}

/* For a command that a real module would obey. A preview names those at its end. */
void module_cannot_simulate(struct sim_module *m, const char *command)
{
	bool is_new = module_leave_out(m, "the effect of #%s, which is not simulated", command);

	m->stats.unsimulated++;
	if (is_new && !m->opt.preview && !m->quiet)
		warnx("%s at address %d: ESC %s is not simulated, and has no effect here",
		      m->model->name, m->opt.address, command);
}
