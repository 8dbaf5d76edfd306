/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ports: lines 0-7 are OUT1-8, 8-15 are IN1-8, and the rest are outputs of 74HC4094s.
 * gpio.c is the chip, outputs.c keeps the outputs true, safe.c reads their safe levels, and
 * inputs.c raises interrupts.
 */
#ifndef EDIP_PORTS_H
#define EDIP_PORTS_H

#include <linux/bitmap.h>
#include <linux/gpio/driver.h>

#include "../edip.h"

#define EDIP_FIRST_INPUT	8
#define EDIP_FIRST_EXTENDED	16
#define EDIP_MAX_LINES		(EDIP_FIRST_EXTENDED + 256)
#define EDIP_WHOLE_PORT		0
#define EDIP_LINE_NAME		16

static inline unsigned int edip_line_count(const struct edip *edip)
{
	return EDIP_FIRST_EXTENDED + EDIP_PINS * edip->shift_registers;
}

static inline bool edip_line_is_input(unsigned int line)
{
	return line >= EDIP_FIRST_INPUT && line < EDIP_FIRST_EXTENDED;
}

/* The keypad takes the last outputs and inputs, and the shift registers take OUT1 to OUT3. */
static inline bool edip_line_is_taken(const struct edip *edip, unsigned int line)
{
	if (line >= EDIP_FIRST_EXTENDED)
		return false;
	if (line >= EDIP_FIRST_INPUT)
		return line >= EDIP_FIRST_EXTENDED - edip->keypad_columns;
	if (edip->shift_registers && line < EDIP_SHIFT_REGISTER_PINS)
		return true;
	return line >= EDIP_PINS - edip->keypad_rows;
}

static inline char *edip_line_name(char name[EDIP_LINE_NAME], unsigned int line)
{
	if (line >= EDIP_FIRST_EXTENDED)
		snprintf(name, EDIP_LINE_NAME, "EXT%u", line - EDIP_FIRST_EXTENDED);
	else if (line >= EDIP_FIRST_INPUT)
		snprintf(name, EDIP_LINE_NAME, "IN%u", line - EDIP_FIRST_INPUT + 1);
	else
		snprintf(name, EDIP_LINE_NAME, "OUT%u", line + 1);
	return name;
}

/**
 * struct edip_safe_outputs - the properties that say when an output is safe
 * @listed: the lines of displayvisions,safe-outputs
 * @levels: their safe levels; that of any other line is the 0 of a reset
 * @timeout_ms: displayvisions,output-timeout-ms, or 0
 */
struct edip_safe_outputs {
	DECLARE_BITMAP(listed, EDIP_MAX_LINES);
	DECLARE_BITMAP(levels, EDIP_MAX_LINES);
	u32 timeout_ms;
};

/* safe.c */
int edip_safe_outputs_read(struct device *dev, struct edip_safe_outputs *safe);

/* outputs.c */
enum edip_on_failure {
	EDIP_REFUSE,	/* the caller is told, so the write must never take effect */
	EDIP_DEFER,	/* the caller believes that it has, so it must as soon as it can */
};

struct edip_outputs;

struct edip_outputs *devm_edip_outputs_create(struct device *dev);
int edip_outputs_set(struct edip_outputs *outputs, const unsigned long *lines,
		     const unsigned long *levels, enum edip_on_failure on_failure);
bool edip_outputs_get(const struct edip_outputs *outputs, unsigned int line);
bool edip_outputs_is_on(const struct edip_outputs *outputs, unsigned int line);
void edip_outputs_release(struct edip_outputs *outputs, unsigned int line);
void edip_outputs_suspend(struct edip_outputs *outputs);
void edip_outputs_shut_down(struct edip_outputs *outputs);

/* inputs.c. Pins count from 0, and a byte has a bit for each. */
struct edip_inputs;

struct edip_inputs *devm_edip_inputs_create(struct device *dev, struct gpio_chip *chip);
int devm_edip_inputs_start(struct device *dev, struct edip_inputs *inputs);
int edip_inputs_read(struct edip_inputs *inputs, u8 pins);
void edip_inputs_set_debounce(struct edip_inputs *inputs, unsigned int pin, u32 us);
void edip_inputs_set_edges(struct edip_inputs *inputs, unsigned int pin, bool rising, bool falling);
void edip_inputs_set_masked(struct edip_inputs *inputs, unsigned int pin, bool masked);

#endif
