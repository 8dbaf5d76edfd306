// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <time.h>

#include "rig.h"

#define SPI_HZ 200000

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

static int wire_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	for (size_t i = 0; i < len; i++) {
		struct rig *rig = tick(bus, bus->byte_ns);

		count_down_to_outage(rig);
		if (bus->clocked)
			spi_byte(rig, buf[i]);
		else
			line_send(rig->line, NULL, buf[i]);
	}
	return 0;
}

static int wire_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	struct rig *rig = tick(bus, 0);

	for (size_t i = 0; i < len; i++) {
		int byte = bus->clocked ? spi_byte(rig, 0xff) : queue_get(&rig->line->answer);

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
		.clocked = line->bus == BUS_SPI,
		.byte_ns = line->bus == BUS_SPI ? 8000000000 / SPI_HZ : 10000000000 / RIG_BAUD,
		.line = shared,
		.address = rig->module->opt.address,
	};
	rig->link.on_record = on_record;
	rig->link.poll_us = 60000;
	edip_link_init(&rig->link, &rig->bus, rig->model, 0);
	rig->link.dialect.version = rig->module->opt.version;
	rig->planner = edip_plan_init(must_alloc(NULL, edip_plan_size(rig->model)),
				      &rig->link.dialect);
	rig->options.can = EDIP_CAN_ALL;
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
	rig->options.packet_size = rig->link.packet_size;
	rig_allow(rig, rig->options.can);
	edip_plan_forget(rig->planner);
	return ret;
}

struct rig *rig_open(const char *spec, enum sim_bus bus)
{
	struct sim_line *line = must_alloc(NULL, sizeof(*line));
	struct rig *rig;

	line->bus = bus;
	if (!line_add(line, spec))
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
	free(rig);
}

int rig_prove(struct rig *rig)
{
	struct edip_proof proof;
	struct edip_xfer xfer = {
		.buf = proof.commands, .len = edip_proof_draw(&proof, &rig->link.dialect),
		.flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE, .reply_type = EDIP_REC_HARDCOPY,
		.reply = proof.reply, .reply_size = sizeof(proof.reply),
	};

	edip_plan_forget(rig->planner);
	return edip_link_transfer(&rig->link, &xfer) ?: edip_proof_judge(&proof, xfer.reply_len);
}

void rig_allow(struct rig *rig, u32 can)
{
	rig->options.can = can;
	edip_plan_configure(rig->planner, &rig->options);
}

static int64_t cpu_ns(void)
{
	struct timespec t;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
	return t.tv_sec * 1000000000LL + t.tv_nsec;
}

void rig_update(struct rig *rig, const u16 *frame)
{
	rig->plan_ns -= cpu_ns();
	edip_plan_update(rig->planner, frame,
			 edip_rect(0, 0, rig->model->width, rig->model->height));
	rig->plan_ns += cpu_ns();
}

/* Plans and sends one slice. Returns false if there was nothing to send. */
bool rig_step(struct rig *rig)
{
	struct edip_xfer xfer = { .buf = rig->slice.buf };
	bool more;
	int ret;

	rig->plan_ns -= cpu_ns();
	more = edip_plan_slice(rig->planner, &rig->slice, false);
	rig->plan_ns += cpu_ns();
	if (!more)
		return false;

	xfer.len = rig->slice.len;
	xfer.flags = rig->slice.fenced ? EDIP_XFER_ONCE : 0;
	ret = edip_link_transfer(&rig->link, &xfer);
	edip_link_release(&rig->link);
	if (ret == -EIO)
		edip_plan_lost(rig->planner, &rig->slice, xfer.done);
	for (int try = 0; ret && ret != -EIO; try++) {
		if (try == 100)
			errx(1, "the link does not come back: error %d", ret);
		ret = rig_connect(rig) ? -ENOLINK : 0;
	}
	return true;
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
	size_t wrong = 0;

	while (queue_len(&rig->module->received))
		tick(&rig->bus, 1000000);
	if (!memcmp(rig->module->pixels, frame, rig_pixels(rig) * sizeof(*frame)))
		return 0;
	for (size_t i = 0; i < rig_pixels(rig); i++)
		wrong += rig->module->pixels[i] != frame[i];
	return wrong;
}
