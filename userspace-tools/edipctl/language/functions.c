// SPDX-License-Identifier: GPL-2.0
/* The functions that an expression may call. */
#include <math.h>

#include "../../../driver/commands/font.h"
#include "compiler.h"

#define MAX_ARGUMENTS 256

struct call {
	struct compiler *c;
	const char *name, *where;
	struct bytes text;	/* the first argument, if it is a string constant */
	long arg[MAX_ARGUMENTS];
	int count;
};

static long in_range(const struct call *call, int index, long low, long high)
{
	long value = index < call->count ? call->arg[index] : 0;

	if (value < low || value > high)
		fail(call->c, call->where, "argument %d of %s must be from %ld to %ld, not %ld",
		     index + 1, call->name, low, high, value);
	return value;
}

static long byte_of(const struct call *call, int shift)
{
	return call->arg[0] >> shift & 0xff;
}

static long extreme(const struct call *call, int greatest)
{
	long value = call->arg[0];

	for (int i = 1; i < call->count; i++)
		value = greatest ? max(value, call->arg[i]) : min(value, call->arg[i]);
	return value;
}

static long average(const struct call *call, int unused)
{
	long long sum = 0;

	for (int i = 0; i < call->count; i++)
		sum += call->arg[i];
	return (long)(sum / call->count);
}

/* The numbers are the same each time, so that a project always gives the same file. */
static long random_value(const struct call *call, int unused)
{
	struct compiler *c = call->c;
	long long low = call->arg[0], high = in_range(call, 1, call->arg[0], INT32_MAX);

	if (call->count == 3) {
		long long last = clamp((long long)c->last_random, low, high);

		low = max(low, last - in_range(call, 2, 0, INT32_MAX));
		high = min(high, last + call->arg[2]);
	}
	c->last_random = (long)(low + rand_r(&c->seed) % (high + 1 - low));
	return c->last_random;
}

/* The angle is in tenths of a degree. */
static long circular(const struct call *call, int letter)
{
	double angle = (double)(call->arg[0] % 3600) * M_PI / 1800;
	double ratio = letter == 'S' ? sin(angle) : letter == 'C' ? cos(angle) : tan(angle);
	double value = round(ratio * (double)call->arg[1]);

	if (fabs(value) > INT32_MAX)
		fail(call->c, call->where, "the value does not fit in 32 bits");
	return (long)value;
}

static struct bytes object_data(const struct call *call, enum object_kind kind, int number,
				int page)
{
	const struct project *project = call->c->result.project;
	struct object_id place = { kind, (int)in_range(call, page, 0, EDIP_FLASH_PAGES - 1),
			       (int)in_range(call, number, 0, 255) };
	const struct object *object = project ? project_find(project, place) : NULL;

	/* Page 0 stands in for the others. */
	place.page = 0;
	if (!object && project)
		object = project_find(project, place);
	if (!object)
		fail(call->c, call->where, "%s needs %s %d, which no earlier line has stored",
		     call->name, kinds[kind].name, place.number);
	return object->data;
}

static bool asks_for_height(const struct call *call)
{
	return has_suffix(call->name, "_H");
}

/* G16 and I16 have the size at the same place. */
static long object_size(const struct call *call, int kind)
{
	return word_at(object_data(call, kind, 0, 1).data + (asks_for_height(call) ? 20 : 18));
}

/* What STRING_P packs, from the lowest bits up */
enum { ZOOM_X, ZOOM_Y, MORE_WIDTH, MORE_HEIGHT, SPACE, STRING_CODE, SETTINGS };
static const struct {
	int low, bits;
} settings[SETTINGS] = { { 1, 3 }, { 1, 3 }, { 0, 4 }, { 0, 4 }, { 0, 8 }, { 0, 8 } };

static long pack_settings(const struct call *call, int unused)
{
	long packed = 0;

	for (int i = SETTINGS - 1; i >= 0; i--) {
		long low = settings[i].low, high = low + (1L << settings[i].bits) - 1;

		packed = packed << settings[i].bits | (in_range(call, i, low, high) - low);
	}
	return packed;
}

static long setting(const struct call *call, int which)
{
	long packed = call->arg[1];

	for (int i = 0; i < which; i++)
		packed >>= settings[i].bits;
	return settings[which].low + (packed & ((1L << settings[which].bits) - 1));
}

static long advance(const struct call *call, const struct edip_font *font, int code)
{
	long space = code == ' ' ? setting(call, SPACE) : 0, width = space;
	struct edip_glyph glyph;

	/* A space of 1 is as wide as a digit. */
	if (space < 2 && !edip_glyph_open(&glyph, font, space ? '0' : code))
		return 0;
	if (space < 2)
		width = glyph.width;
	return width * setting(call, ZOOM_X) + setting(call, MORE_WIDTH);
}

static long text_size(const struct call *call, int unused)
{
	struct bytes text = call->text.data ? call->text : object_data(call, KIND_STRING, 0, 3);
	struct bytes file = object_data(call, KIND_FONT, 2, 3);
	long lines = 1, width = 0, widest = 0;
	struct edip_font font = { 0 };

	edip_font_open(&font, file.data, file.len);
	count_work(call->c, text.len);
	for (size_t i = 0; i < text.len && text.data[i]; i++) {
		if (text.data[i] == setting(call, STRING_CODE))
			fail(call->c, call->where,
			     "%s of a text that calls strings is not supported", call->name);
		if (text.data[i] == '|') {
			lines++;
			width = 0;
			continue;
		}
		i += text.data[i] == '\\' && i + 1 < text.len;
		width += advance(call, &font, text.data[i]);
		widest = max(widest, width);
	}
	if (asks_for_height(call))
		return lines * (font.height * setting(call, ZOOM_Y) + setting(call, MORE_HEIGHT));
	return widest;
}

static const struct function {
	const char *name;
	int least, most;
	long (*value)(const struct call *call, int variant);
	int variant;
} functions[] = {
	{ "LO", 1, 1, byte_of, 0 },
	{ "HI", 1, 1, byte_of, 8 },
	{ "MIN", 1, MAX_ARGUMENTS, extreme, false },
	{ "MAX", 1, MAX_ARGUMENTS, extreme, true },
	{ "AVG", 1, MAX_ARGUMENTS, average },
	{ "RANDOM", 2, 3, random_value },
	{ "SIN", 2, 2, circular, 'S' },
	{ "COS", 2, 2, circular, 'C' },
	{ "TAN", 2, 2, circular, 'T' },
	{ "PICTURE_W", 1, 2, object_size, KIND_PICTURE },
	{ "PICTURE_H", 1, 2, object_size, KIND_PICTURE },
	{ "BUTTON_W", 1, 2, object_size, KIND_BUTTON },
	{ "BUTTON_H", 1, 2, object_size, KIND_BUTTON },
	{ "ANIMATION_W", 1, 2, object_size, KIND_ANIMATION },
	{ "ANIMATION_H", 1, 2, object_size, KIND_ANIMATION },
	{ "INSTRUMENT_W", 1, 2, object_size, KIND_INSTRUMENT },
	{ "INSTRUMENT_H", 1, 2, object_size, KIND_INSTRUMENT },
	{ "STRING_P", SETTINGS, SETTINGS, pack_settings },
	{ "STRING_W", 3, 4, text_size },
	{ "STRING_H", 3, 4, text_size },
};

long take_function(struct compiler *c, const char *name, const char *where)
{
	const struct function *f = functions;
	struct call call = { c, name, where };
	long value;

	while (f < functions + ARRAY_SIZE(functions) && strcmp(f->name, name) != 0)
		f++;
	if (f == functions + ARRAY_SIZE(functions))
		fail(c, where, "there is no function %s", name);

	do {
		if (call.count == f->most)
			fail(c, where, "%s takes at most %d arguments", name, f->most);
		if (f->value == text_size && !call.count && *c->source->at == '!')
			take_string_name(c, &call.text);
		else
			call.arg[call.count] = take_expression(c);
		call.count++;
	} while (take(c, ","));
	skip_blanks(c);
	if (*c->source->at != ')')
		fail(c, c->source->at, "expected )");
	c->source->at++;
	if (call.count < f->least)
		fail(c, where, "%s needs %d arguments", name, f->least);
	value = f->value(&call, f->variant);
	release(call.text.data);
	return value;
}
