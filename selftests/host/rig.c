// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <time.h>

#include "rig.h"

#define SPI_HZ	200000
#define I2C_HZ	100000

static ktime_t now = 1000000000;

ktime_t ktime_get(void)
{
	return now;
}

void fsleep(unsigned long us)
{
	now += us * 1000;
}

static struct rig *tick(struct edip_bus *bus, int64_t ns)
{
	struct rig *rig = container_of(bus, struct rig, bus);

	now += ns;
	line_advance(rig->line, now / 1000);
	if (rig->unplugged_until)
		rig->module->opt.plugged = now > rig->unplugged_until;
	if (rig->on_tick)
		rig->on_tick(rig);
	return rig;
}

static void count_down_to_outage(struct rig *rig)
{
	if (!rig->outage_in || --rig->outage_in)
		return;
	if (rig->outage_resets)
		module_reset(rig->module);
	else
		rig->unplugged_until = now + 3000000000LL;
}

static int spi_byte(struct rig *rig, int byte)
{
	struct clocking clocking = { rig->model->clocking[0].spi_hz, 80, 3, 1 };

	return clocked_spi(rig->line, rig->module, &clocking, byte);
}

static bool i2c_start(struct rig *rig, bool read, size_t len)
{
	return clocked_i2c_start(rig->module, &(struct clocking){ I2C_HZ, 80 }, read, len);
}

static int wire_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	if (tick(bus, 0)->line->bus == BUS_I2C && !i2c_start(tick(bus, bus->byte_ns), false, len))
		return -ENXIO;
	for (size_t i = 0; i < len; i++) {
		struct rig *rig = tick(bus, bus->byte_ns);

		count_down_to_outage(rig);
		if (rig->line->bus == BUS_SPI)
			spi_byte(rig, buf[i]);
		else
			line_send(rig->line, bus->clocked ? rig->module : NULL, buf[i]);
	}
	return 0;
}

static int next_byte(struct rig *rig)
{
	if (rig->line->bus == BUS_UART)
		return queue_get(&rig->line->answer);
	if (rig->line->bus == BUS_SPI)
		return spi_byte(rig, 0xff);
	return i2c_start(tick(&rig->bus, rig->bus.byte_ns), true, 1) ?
	       clocked_i2c_read(rig->module) : -1;
}

static int wire_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	struct rig *rig = tick(bus, 0);

	for (size_t i = 0; i < len; i++) {
		int byte = next_byte(rig);

		tick(bus, byte < 0 ? timeout_us * 1000LL : bus->byte_ns);
		if (byte < 0)
			return i;
		buf[i] = byte;
	}
	return len;
}

static void wire_wake(struct edip_bus *bus)
{
	wire_write(bus, (u8[]){ bus->clocked ? 0xff : 0 }, 1, 0);
}

static const struct edip_bus_ops wire_ops = { wire_write, wire_read, wire_wake };

static void on_record(struct edip_link *link, const struct edip_record *record)
{
	struct rig *rig = container_of(link, struct rig, link);

	queue_put(&rig->records, (u8[]){ record->type, record->len }, 2);
	queue_put(&rig->records, record->data, record->len);
}

static int run_trial(struct edip_trials *t)
{
	struct rig *rig = container_of(t, struct rig, trials);
	struct edip_xfer xfer = {
		.buf = t->commands, .len = t->batch.len,
		.flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE, .reply_type = EDIP_REC_HARDCOPY,
		.reply = t->reply, .reply_size = sizeof(t->reply),
	};
	int ret = edip_link_transfer(&rig->link, &xfer);

	edip_link_release(&rig->link);
	edip_plan_forget(rig->planner);
	t->reply_len = xfer.reply_len;
	t->elapsed = xfer.ended_at - xfer.started_at;
	return ret;
}

/* Frames are then as clients see them. */
void rig_rotate(struct rig *rig, int rotation)
{
	free(rig->planner);
	rig->rotation = rotation;
	rig->trials.rotation = rotation;
	rig->planner = edip_plan_init(must_alloc(NULL, edip_plan_size(rig->model)),
				      &rig->link.dialect, rotation);
	rig_allow(rig, rig->options.found.can);
}

bool rig_add_module(struct sim_line *line, const char *spec)
{
	int name = strcspn(spec, ",");
	char full[1024];

	snprintf(full, sizeof(full), "%.*s,strict,pixel_ns=0%s", name, spec, spec + name);
	if (!line_add(line, full))
		return false;
	/* The module was switched on just now. */
	line->modules[line->count - 1]->now = now / 1000;
	line->modules[line->count - 1]->busy_until += now / 1000;
	return true;
}

struct rig *rig_attach(struct sim_line *line, int index, struct edip_line *shared)
{
	struct rig *rig = must_alloc(NULL, sizeof(*rig));
	struct edip_dialect dialect;

	rig->line = line;
	rig->module = line->modules[index];
	edip_parse_version(rig->module->model->name, &dialect);
	rig->model = dialect.model;
	rig->bus = (struct edip_bus){
		.ops = &wire_ops,
		.clocked = line->bus != BUS_UART,
		.byte_ns = line->bus == BUS_SPI ? 8000000000 / SPI_HZ :
			   line->bus == BUS_I2C ? 9000000000 / I2C_HZ : 10000000000 / RIG_BAUD,
		.line = shared,
		.address = rig->module->opt.address,
	};
	rig->link.name = "rig";
	rig->link.on_record = on_record;
	rig->link.poll_us = 80000;
	edip_link_init(&rig->link, &rig->bus, rig->model, 0);
	rig->link.dialect.version = rig->module->opt.version;
	rig->trials.dialect = &rig->link.dialect;
	rig->trials.transfer = run_trial;
	rig->trials.found.speeds.byte_ns = rig->bus.byte_ns;
	rig->pace.speeds.byte_ns = rig->bus.byte_ns;
	rig->options.found = edip_guessed_findings(0);
	rig->options.found.quarter_angle.setting = 0;
	rig_rotate(rig, 0);
	return rig;
}

int rig_transfer(struct rig *rig, const void *commands, size_t len, unsigned int flags)
{
	struct edip_xfer xfer = { .buf = commands, .len = len, .flags = flags };
	int ret = edip_link_transfer(&rig->link, &xfer);

	edip_link_release(&rig->link);
	return ret;
}

int rig_connect(struct rig *rig)
{
	const char *setup = rig->model->paper ? "\033TA\033DZ\0\0" : "\033TA\033TC\0";
	int ret = edip_link_connect(&rig->link);

	if (!ret)
		ret = rig_transfer(rig, setup, 7 + rig->model->paper, EDIP_XFER_SYNC);
	edip_link_release(&rig->link);
	rig->options.limits = edip_image_limits(rig->link.packet_size);
	rig->trials.limits = rig->options.limits;
	rig_allow(rig, rig->options.found.can);
	edip_plan_forget(rig->planner);
	return ret;
}

struct rig *rig_open(const char *spec, enum sim_bus bus)
{
	struct sim_line *line = must_alloc(NULL, sizeof(*line));
	struct rig *rig;

	line->bus = bus;
	if (!rig_add_module(line, spec))
		exit(1);
	rig = rig_attach(line, 0, NULL);
	rig->owns_line = true;
	if (rig_connect(rig))
		errx(1, "cannot connect to the simulated %s", spec);
	return rig;
}

void rig_close(struct rig *rig)
{
	if (rig->owns_line) {
		line_free(rig->line);
		free(rig->line);
	}
	free(rig->records.data);
	free(rig->planner);
	free(rig->dictionary);
	free(rig->flash.memory);
	free(rig);
}

u32 rig_try(struct rig *rig, bool timed)
{
	struct edip_trials *t = &rig->trials;
	int ret;

	edip_trials_connected(t, "", false);
	ret = edip_trials_run(t);
	if (ret)
		errx(1, "the trials have ended with error %d", ret);
	if (timed)
		edip_pace_init(&rig->pace, &t->found.speeds);
	rig->options.found = t->found;
	rig_allow(rig, t->found.can);
	return t->found.can;
}

int rig_use_dictionary(struct rig *rig, const void *file, size_t len)
{
	int ret;

	for (size_t i = 0; i < len; i++)
		parser_feed(rig->module, &rig->module->parser, ((const u8 *)file)[i]);
	fsleep(3000000);
	while (rig_connect(rig))
		;
	rig->flash.memory = must_alloc(NULL, edip_flash_memory(len));
	rig->dictionary = must_alloc(NULL, sizeof(*rig->dictionary));
	ret = edip_flash_read(&rig->flash, file, len);
	if (ret)
		return ret;
	edip_dictionary_build(rig->dictionary, &rig->flash, rig->model, rig->rotation);
	edip_trials_use_fonts(&rig->trials, &rig->dictionary->fonts);
	ret = rig_try(rig, false) & EDIP_CAN_DICTIONARY ? 0 : -ENOMSG;
	rig->options.dictionary = ret ? NULL : rig->dictionary;
	rig_allow(rig, rig->options.found.can);
	return ret;
}

void rig_allow(struct rig *rig, u32 can)
{
	rig->options.found.can = can;
	rig->options.found.speeds = rig->pace.speeds;
	edip_plan_configure(rig->planner, &rig->options);
}

static void count_planning(struct rig *rig, bool counting)
{
	int64_t ns = rig->instructions ? rig->instructions(counting) : 0;

	rig->plan_ns += ns;
	rig->planned_until += ns;
}

/* Without take_frame(), the frame is new just now. */
void rig_update(struct rig *rig, const u16 *frame)
{
	if (!rig->take_frame) {
		rig->planned_until = max(rig->planned_until, now);
		rig->may_plan_ahead = false;
	}
	count_planning(rig, true);
	edip_plan_update(rig->planner, frame,
			 edip_rect(0, 0, rig->model->width, rig->model->width));
	count_planning(rig, false);
}

static void send_slice(struct rig *rig)
{
	struct edip_slice *slice = &rig->slice;
	struct edip_xfer xfer = {
		.buf = slice->buf, .len = slice->len,
		.flags = slice->wait ? EDIP_XFER_SYNC : slice->once ? EDIP_XFER_ONCE : 0,
	};
	int ret = edip_link_transfer(&rig->link, &xfer);

	edip_link_release(&rig->link);
	if (!ret)
		edip_pace_sent(&rig->pace, slice, xfer.started_at, xfer.ended_at);
	if (!ret && slice->wait)
		rig_allow(rig, rig->options.found.can);
	if (ret == -EIO)
		edip_plan_lost(rig->planner, slice, xfer.done);
	for (int try = 0; ret && ret != -EIO; try++) {
		if (try == 100)
			errx(1, "the link does not come back: error %d", ret);
		ret = rig_connect(rig) ? -ENOLINK : 0;
	}
}

static bool plan_from(struct rig *rig, ktime_t start, bool ahead)
{
	bool more;

	rig->planned_until = max(rig->planned_until, start);
	if (rig->take_frame)
		rig->take_frame(rig, rig->planned_until);
	count_planning(rig, true);
	more = edip_plan_slice(rig->planner, &rig->slice, ahead);
	count_planning(rig, false);
	return more;
}

/*
 * Plans and sends one slice, as display/flush.c does. Returns false if there was none.
 * On a board, it is planned while the one before is sent, wherever the driver does so.
 */
bool rig_step(struct rig *rig)
{
	bool ahead = rig->may_plan_ahead && plan_from(rig, rig->sent_from, true);
	bool more = ahead || plan_from(rig, now + edip_pace_delay(&rig->pace, now), false);
	struct edip_pace before = rig->pace;

	rig->may_plan_ahead = false;
	if (more || rig->instructions)
		now = max(now, rig->planned_until);
	if (!more)
		return false;
	if (!ahead && !rig->model->paper && edip_pace_wants_timing(&rig->pace, &rig->slice)) {
		now = max(now, rig->pace.idle_at);
		rig->slice.wait = true;
	}
	rig->sent_from = now;
	send_slice(rig);
	rig->may_plan_ahead = (rig->instructions || rig->take_frame) &&
			      edip_pace_allows_ahead(&before, &rig->slice, rig->sent_from);
	if (!rig->instructions)
		rig->planned_until = 0;
	return true;
}

void rig_refresh(struct rig *rig)
{
	for (int done = 0;;) {
		if (rig_step(rig))
			continue;
		if (!edip_plan_refresh_slice(rig->planner, &rig->slice, &done))
			return;
		send_slice(rig);
	}
}

void rig_drain(struct rig *rig)
{
	tick(&rig->bus, 0);
	while (queue_len(&rig->module->received) || rig->module->busy_until > now / 1000)
		tick(&rig->bus, 100000);
}

void rig_show(struct rig *rig, const u16 *frame)
{
	rig_update(rig, frame);
	while (rig_step(rig))
		;
}

size_t rig_pixels(const struct rig *rig)
{
	return (size_t)rig->model->width * rig->model->height;
}

size_t rig_wrong_pixels(struct rig *rig, const u16 *frame)
{
	int width = rig->rotation % 180 ? rig->model->height : rig->model->width;
	struct edip_walk walk = edip_walk(rig->rotation,
					  edip_rect(0, 0, width, rig_pixels(rig) / width), width);
	const u16 *shown = rig->module->pixels;
	size_t wrong = 0;

	rig_drain(rig);
	if (!rig->rotation && !memcmp(shown, frame, rig_pixels(rig) * sizeof(*frame)))
		return 0;
	for (int y = 0; y < walk.height; y++)
		for (int x = 0; x < walk.width; x++)
			wrong += *shown++ != frame[walk.start + y * walk.down + x * walk.right];
	return wrong;
}
