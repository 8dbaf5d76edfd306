/* SPDX-License-Identifier: GPL-2.0 */
/* The wire between a host and its modules, with the faults that happen on it. */
#ifndef SIM_LINE_H
#define SIM_LINE_H

#include "module.h"

#define MAX_MODULES 16

enum fault_kind {
	FAULT_LOSE_SENT, FAULT_CORRUPT_SENT, FAULT_EXTRA_SENT,
	FAULT_LOSE_ANSWERED, FAULT_CORRUPT_ANSWERED, FAULT_EXTRA_ANSWERED,
	FAULT_LOSE_ACK, FAULT_NAK_RUN, FAULT_KINDS,
};

/*
 * One packet in "one_in" suffers a fault. A fault that leaves a valid packet
 * or a valid answer cannot be seen by any host; it is counted as invisible
 * and drawn again, unless "keep_invisible" is set.
 */
struct faults {
	int one_in;
	uint64_t random;
	int injected, invisible, by_kind[FAULT_KINDS];
	uint8_t packet[260];
	int packet_len;
	bool keep_invisible;
	/* The host had read everything when it began this packet. */
	bool in_step;
};

/* Of a UART's line. Documentation/simulator.rst explains each. */
struct habits {
	int echo, before, after, noise, clip, clip_bytes, hum_us, delay_ms;
	int64_t next_hum;
	unsigned int seed;
};

struct sim_line {
	enum sim_bus bus;
	struct sim_module *modules[MAX_MODULES];
	int count;
	struct faults faults;
	struct habits habits;
	/* On a UART: what the modules have just said, what is on its way, and what has arrived */
	struct queue said, delayed, answer;
	int64_t now;
};

/* line.c */
bool line_add(struct sim_line *line, const char *spec);
void line_free(struct sim_line *line);
void line_advance(struct sim_line *line, int64_t now);
void line_deliver(struct sim_line *line, struct sim_module *target, const uint8_t *data, int len);
void line_send(struct sim_line *line, struct sim_module *target, int byte);

/* fault.c */
void fault_send(struct sim_line *line, struct sim_module *target, int byte);

/* habit.c */
bool habits_set(struct sim_line *line, const char *text);
void habit_echo(struct sim_line *line, int byte);
int habit_byte_behind_answer(const struct sim_line *line);
void habit_carry_answer(struct sim_line *line);
int64_t habit_next_arrival(const struct sim_line *line);
void habit_advance(struct sim_line *line);

/* clocked.c: how a byte was clocked on SPI or I2C */
struct clocking {
	int hz, pause_us;
	int spi_mode, lsb_first;
};

struct sim_module *clocked_find(struct sim_line *line, int address);
int clocked_spi(struct sim_line *line, struct sim_module *m, const struct clocking *c, int byte);
bool clocked_i2c_start(struct sim_module *m, const struct clocking *c, bool read, int len);
int clocked_i2c_read(struct sim_module *m);

#endif
