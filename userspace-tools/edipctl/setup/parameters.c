// SPDX-License-Identifier: GPL-2.0
/* Reads the overlay's parameters, each by itself, and writes them as lines of config.txt. */
#include <limits.h>

#include "setup.h"

/* Every module has these, on an RS-485 line with its digit behind the name. */
#define PORT_PARAMETERS " safe_outputs failsafe_macro failsafe_ms keypad_rows keypad_columns " \
			"keymap key_release autorepeat touch output_timeout_ms "
/* The overlays hold the two lists in these. */
#define LIST_PARTS	" safe_a safe_b safe_c safe_d safe_e safe_f safe_g safe_h " \
			"key_a key_b key_c key_d key_e key_f key_g key_h "

#define FLAGS		" touch turbo key_release autorepeat "
/* Only a Compute Module has those above 27. */
#define HIGHEST_PIN	45

static const struct range {
	const char *name;
	long low, high;
} ranges[] = {
	{ "rotation", 0, 270 }, { "speed", 1200, INT_MAX }, { "delay_us", 1, 1000 },
	{ "addr", 0, 255 }, { "failsafe_macro", 0, 255 }, { "failsafe_ms", 500, 25500 },
	{ "keypad_rows", 0, 8 }, { "keypad_columns", 1, 8 }, { "output_timeout_ms", 1, 86400000 },
	{ "sbuf_pin", 0, HIGHEST_PIN }, { "reset_pin", 0, HIGHEST_PIN },
	{ "sda_pin", 0, HIGHEST_PIN }, { "scl_pin", 0, HIGHEST_PIN },
};

static bool is_among(const char *name, const char *names)
{
	return *name && !strchr(name, ' ') && strstr(names, format_text(" %s ", name));
}

bool is_flag(const char *name)
{
	return is_among(name, FLAGS);
}

/* On a shared line, a module's parameters end in its digit. */
static struct parameter split_name(const struct bus *bus, const char *text)
{
	size_t len = strcspn(text, "=");
	const char *whole = duplicate(text, len), *value = text + len + !!text[len];
	bool is_shared = bus->id == BUS_RS485;
	bool has_digit = is_shared && len && strchr("123", whole[len - 1]);
	struct parameter parameter = { duplicate(text, len - has_digit), whole + len - has_digit,
				       value };

	if (is_among(whole, bus->parameters))
		return parameter;
	if (has_digit == is_shared && is_among(parameter.name, PORT_PARAMETERS LIST_PARTS))
		return parameter;
	refuse("'%s' is none of this overlay's parameters:%s%s%s", text, bus->parameters,
	       is_shared ? "and, with a module's digit, " : "", &PORT_PARAMETERS[1]);
}

static bool is_hexadecimal(const char *value)
{
	return value[0] == '0' && value[1] == 'x' && value[2] &&
	       !value[2 + strspn(value + 2, "0123456789abcdef")];
}

static void read_number(struct parameter *to, const struct range *range)
{
	const char *what = format_text("%s%s", to->name, to->module);

	if (is_hexadecimal(to->value)) {
		to->number = parse_number(format_text("%llu", strtoull(to->value, NULL, 16)), what,
					  range->low, range->high);
		return;
	}
	to->number = parse_number(to->value, what, range->low, range->high);
	/* The firmware would read a leading 0 as octal. */
	to->value = format_text("%ld", to->number);
}

static void read_flag(struct parameter *to)
{
	to->number = !*to->value || is_among(to->value, " on yes y true 1 ");
	if (!to->number && !is_among(to->value, " off no n false 0 "))
		refuse("%s%s is on or off, not '%s'", to->name, to->module, to->value);
}

static void read_value(struct parameter *to)
{
	char *value = format_text("%s", to->value);

	for (char *at = value; *at; at++)
		*at = (char)tolower((u8)*at);
	if (strlen(value) > 18 || value[strspn(value, "abcdefghijklmnopqrstuvwxyz0123456789")])
		refuse("'%s%s=%s': a value is a number, or a model", to->name, to->module,
		       to->value);
	to->value = value;

	for (const struct range *r = ranges; r < ranges + ARRAY_SIZE(ranges); r++)
		if (!strcmp(to->name, r->name))
			read_number(to, r);
	if (is_flag(to->name))
		read_flag(to);
	if (!strcmp(to->name, "model"))
		to->number = parse_model(value)->id;
	if (!strcmp(to->name, "rotation") && to->number % 90)
		refuse("rotation%s is 0, 90, 180 or 270", to->module);
	if (is_among(to->name, LIST_PARTS) && !is_hexadecimal(value) &&
	    (!*value || value[strspn(value, "0123456789")]))
		refuse("%s%s must be a number, not '%s'", to->name, to->module, value);
}

void add_parameter(struct parameters *p, const char *text)
{
	struct parameter parameter = split_name(p->bus, text);

	if (!is_among(parameter.name, " safe_outputs keymap "))
		read_value(&parameter);
	PUSH(p->all, p->count) = parameter;
}

/* As in the firmware, the last of a name counts. Returns NULL if there is none. */
const struct parameter *find_parameter(const struct parameters *p, const char *name,
				       const char *module)
{
	for (size_t i = p->count; i--;)
		if (!strcmp(p->all[i].name, name) && !strcmp(p->all[i].module, module))
			return &p->all[i];
	return NULL;
}

long number_or(const struct parameters *p, const char *name, const char *module, long otherwise)
{
	const struct parameter *found = find_parameter(p, name, module);

	return found ? found->number : otherwise;
}

void put_parameters(struct bytes *lines, const struct parameters *p)
{
	for (size_t i = 0; i < p->count; i++) {
		const struct parameter *each = &p->all[i];

		if (each != find_parameter(p, each->name, each->module) || put_list(lines, p, each))
			continue;
		append_text(lines, "dtparam=%s%s%s%s\n", each->name, each->module,
			    *each->value ? "=" : "", each->value);
	}
}
