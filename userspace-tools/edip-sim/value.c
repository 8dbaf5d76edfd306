// SPDX-License-Identifier: GPL-2.0
/* User values: a bargraph's or an analogue input's number, in the user's own units. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum { MOST_DECIMALS = 4, UNIT = 10000, LARGEST = 19999, TEXT_SIZE = 24 };

/* One half of "raw=user;raw=user". The user's value counts in 1/UNIT. */
struct point {
	long raw;
	long long user;
	int decimals;
	char mark;
};

static bool take_point(const char **at, struct point *point)
{
	long long weight = UNIT;
	bool negative;
	char *end;

	point->raw = strtol(*at, &end, 10) % (LARGEST + 1);
	if (*end != '=')
		return false;
	end += 1 + strspn(end + 1, " +");
	negative = *end == '-';
	point->user = (long long)(strtoul(end + negative, &end, 10) % (LARGEST + 1)) * UNIT;
	if (*end == '.' || *end == ',')
		point->mark = *end++;
	for (; isdigit((uint8_t)*end) && point->decimals < MOST_DECIMALS; point->decimals++) {
		weight /= 10;
		point->user += (*end++ - '0') * weight;
	}
	if (negative)
		point->user = -point->user;
	*at = end + !!*end;
	return true;
}

/* Returns the text's length, or 0 if the format is malformed. The last digit is cut off. */
static int format_value(const char *format, int raw, char *text)
{
	struct point a = { 0 }, b = { 0 };
	const struct point *finer;
	long long user, step = UNIT;

	if (!take_point(&format, &a) || !take_point(&format, &b) || a.raw == b.raw)
		return 0;
	finer = a.decimals >= b.decimals ? &a : &b;
	for (int i = 0; i < finer->decimals; i++)
		step /= 10;
	user = a.user + (b.user - a.user) * (raw - a.raw) / (b.raw - a.raw);
	if (!finer->decimals)
		return snprintf(text, TEXT_SIZE, "%lld", user / UNIT);
	return snprintf(text, TEXT_SIZE, "%s%d%c%0*d", user <= -step ? "-" : "",
			(int)(llabs(user) / UNIT), finer->mark, finer->decimals % 5,
			(int)(llabs(user) % UNIT / step));
}

void draw_user_value(struct sim_module *m, struct user_value *value, int raw)
{
	char text[TEXT_SIZE];

	if (format_value(value->format, raw, text))
		draw_right_aligned(m, value, text);
	else if (*value->format)
		module_leave_out(m, "a user value, whose format is malformed");
}

static void analog_value(struct sim_module *m, const struct parser *p)
{
	struct user_value *value = &m->s.analog_values[p->arg[0] - 1];
	int raw = analog_millivolts(m, p->arg[0]);
	char reply[1 + TEXT_SIZE] = { (char)p->arg[0] };
	int len = format_value(value->format, raw, reply + 1);

	switch (p->name[1]) {
	case 'E':
		snprintf(value->format, sizeof(value->format), "%.39s", p->text);
		break;
	case 'S':
		module_respond(m, 'W', reply, 1 + len);
		break;
	case 'T':
		for (int i = 0; i < len; i++)
			terminal_print(m, reply[1 + i]);
		break;
	default:
		value->x = p->arg[1];
		value->y = p->arg[2];
		value->width = 0;
		draw_user_value(m, value, raw);
	}
}

const struct command value_commands[] = {
	{ "VE", "[1-2]s", TFT, analog_value },
	{ "VS", "[1-2]", TFT, analog_value },
	{ "VT", "[1-2]", TFT, analog_value },
	{ "VG", "[1-2]xy", TFT, analog_value },
	{ 0 }
};
