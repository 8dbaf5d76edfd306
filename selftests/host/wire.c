// SPDX-License-Identifier: GPL-2.0
#include <sys/mman.h>
#include <unistd.h>

#include "wire.h"

#define SPI_HZ	200000
#define I2C_HZ	100000

int wire_baud = WIRE_BAUD;
void (*wire_watch)(struct sim_module *module);

void wire_catch_up(struct wire *wire)
{
	line_advance(wire->line, ktime_get() / NSEC_PER_USEC);
	if (wire->unplugged_until)
		wire->module->opt.plugged = ktime_get() > wire->unplugged_until;
	if (wire->dips_left && wire->module->s.outputs & wire->heavy_outputs) {
		wire->dips_left--;
		module_reset(wire->module);
	}
}

static void take_time(struct wire *wire, s64 ns)
{
	task_sleep_ns(ns);
	wire_catch_up(wire);
}

static void count_down_to_outage(struct wire *wire)
{
	if (!wire->outage_in || --wire->outage_in)
		return;
	if (wire->outage_resets)
		module_reset(wire->module);
	else
		wire->unplugged_until = ktime_add_ms(ktime_get(), 3000);
}

static int spi_byte(struct wire *wire, int byte)
{
	struct clocking clocking = { wire->model->clocking[0].spi_hz, 80, 3, 1 };

	return clocked_spi(wire->line, wire->module, &clocking, byte);
}

static bool i2c_start(struct wire *wire, bool read, size_t len)
{
	take_time(wire, wire->bus.byte_ns);
	return clocked_i2c_start(wire->module, &(struct clocking){ I2C_HZ, 80 }, read, len);
}

static int wire_write(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	struct wire *wire = bus->context;

	wire_catch_up(wire);
	if (wire->line->bus == BUS_I2C && !i2c_start(wire, false, len))
		return -ENXIO;
	for (size_t i = 0; i < len; i++) {
		take_time(wire, bus->byte_ns);
		count_down_to_outage(wire);
		if (wire->line->bus == BUS_SPI)
			spi_byte(wire, buf[i]);
		else
			line_send(wire->line, bus->clocked ? wire->module : NULL, buf[i]);
	}
	wire->echoed = wire->line->habits.echo ? len : 0;
	if (wire_watch) {
		wire_catch_up(wire);
		wire_watch(wire->module);
	}
	return 0;
}

static int next_uart_byte(struct wire *wire, ktime_t deadline)
{
	struct sim_line *line = wire->line;

	while (!queue_len(&line->answer) && ktime_get() < deadline) {
		s64 arrival_us = min(habit_next_arrival(line), deadline / NSEC_PER_USEC + 1);

		take_time(wire, min(arrival_us * NSEC_PER_USEC, deadline) - ktime_get());
	}
	return queue_get(&line->answer);
}

static int next_byte(struct wire *wire, ktime_t deadline)
{
	if (wire->line->bus == BUS_UART)
		return next_uart_byte(wire, deadline);
	if (wire->line->bus == BUS_SPI)
		return spi_byte(wire, 0xff);
	return i2c_start(wire, true, 1) ? clocked_i2c_read(wire->module) : -1;
}

static int wire_read(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us)
{
	ktime_t deadline = ktime_add_us(ktime_get(), timeout_us);
	struct wire *wire = bus->context;

	wire_catch_up(wire);
	for (size_t i = 0; i < len; i++) {
		int byte = next_byte(wire, deadline);

		if (byte < 0)
			return i;
		if (wire->echoed)
			wire->echoed--;
		else
			take_time(wire, bus->byte_ns);
		buf[i] = byte;
	}
	return len;
}

static void wire_wake(struct edip_bus *bus)
{
	wire_write(bus, (u8[]){ bus->clocked ? 0xff : 0 }, 1, 0);
}

bool wire_add_module(struct sim_line *line, const char *spec)
{
	int name = strcspn(spec, ",");
	char full[1024];

	snprintf(full, sizeof(full), "%.*s,strict,pixel_ns=0%s", name, spec, spec + name);
	if (!line_add(line, full))
		return false;
	/* The module was switched on just now. */
	line->modules[line->count - 1]->now = ktime_get() / NSEC_PER_USEC;
	line->modules[line->count - 1]->busy_until += ktime_get() / NSEC_PER_USEC;
	return true;
}

bool wire_load_macros(struct sim_module *module, const char *text)
{
	int fd = memfd_create("macros", 0);
	char path[32];
	bool loaded;

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	loaded = write(fd, text, strlen(text)) > 0 && macros_load(module, path);
	close(fd);
	return loaded;
}

bool wire_add_three_modules(struct sim_line *line, struct edip_line *shared)
{
	static const char *const specs[] = {
		"ediptft32,address=1",
		"ediptft32,address=2,select_deselects",
		"ediptft32,address=7",
	};

	for (int i = 0; i < 3; i++) {
		if (!wire_add_module(line, specs[i]))
			return false;
		__set_bit(line->modules[i]->opt.address, shared->declared);
		__set_bit(line->modules[i]->opt.address, shared->selected);
	}
	return true;
}

void wire_attach(struct wire *wire, struct sim_line *line, int index, struct edip_line *shared)
{
	static const struct edip_bus_ops ops = { wire_write, wire_read, wire_wake };
	struct edip_dialect dialect;

	wire->line = line;
	wire->module = line->modules[index];
	edip_parse_version(wire->module->model->name, &dialect);
	wire->model = dialect.model;
	wire->bus = (struct edip_bus){
		.ops = &ops,
		.context = wire,
		.clocked = line->bus != BUS_UART,
		.byte_ns = line->bus == BUS_SPI ? 8 * NSEC_PER_SEC / SPI_HZ :
			   line->bus == BUS_I2C ? 9 * NSEC_PER_SEC / I2C_HZ :
						  10 * NSEC_PER_SEC / wire_baud,
		.line = shared,
		.address = wire->module->opt.address,
		.advice = "the test",
	};
}
