// SPDX-License-Identifier: GPL-2.0
/*
 * The streaming reply parser. Records have no checksum or end mark of their
 * own, and macros can echo any bytes between them. So a record counts only if
 * its type, length and content all make sense; if not, the search starts again
 * just after its ESC, and a damaged record cannot swallow a good one.
 *
 * That search would let a program forge events: it can make a reply hold an ESC,
 * and echo the rest of an event behind it. So while a program's replies arrive,
 * a record's header alone decides where it ends.
 */
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "reply.h"

#define TEXT			-1
#define ANY			-2
#define MAX_OPAQUE_IMAGE	65536

static const struct record_rule {
	u8 type;
	s16 len;
	u8 first_min, first_max;
} rules[] = {
	{ EDIP_REC_TOUCH, 5, 0, 2 },
	{ EDIP_REC_ECHO, 2, 0, 255 },
	{ EDIP_REC_TOUCH_KEY, 1, 1, 255 },
	{ EDIP_REC_BARGRAPH, 2, 1, 20 },
	{ EDIP_REC_ANALOG, 3, 1, 2 },
	{ EDIP_REC_EDIT_BOX, TEXT, 1, 15 },
	{ EDIP_REC_INSTRUMENT, 2, 1, 4 },
	{ EDIP_REC_RADIO_GROUP, 2, 0, 255 },
	{ EDIP_REC_INFO, ANY, 0, 255 },
	{ EDIP_REC_PROJECT, TEXT, 0, 255 },
	{ EDIP_REC_KEYBOARD, 1, 0, 255 },
	{ EDIP_REC_KEYPAD, 1, 0, 64 },
	{ EDIP_REC_MENU, 1, 0, 255 },
	{ EDIP_REC_PORT_CHANGE, 1, 0, 255 },
	{ EDIP_REC_MENU_REQUEST, 0 },
	{ EDIP_REC_VERSION, TEXT, 0, 255 },
	{ EDIP_REC_ANALOG_TEXT, TEXT, 1, 2 },
	{ EDIP_REC_SWITCH, 2, 0, 255 },
	{ EDIP_REC_PORT, 2, 0, 8 },
};

static const struct record_rule *find_rule(u8 type)
{
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (rules[i].type == type)
			return &rules[i];
	return NULL;
}

static bool holds_users_text(u8 type)
{
	return type == EDIP_REC_EDIT_BOX || type == EDIP_REC_ANALOG_TEXT;
}

/* Checks as much of the content as has arrived. */
static bool plausible(const struct record_rule *rule, const u8 *data, unsigned int len)
{
	if (len && (data[0] < rule->first_min || data[0] > rule->first_max))
		return false;
	if (rule->len == TEXT)
		return holds_users_text(rule->type) || !memchr(data, EDIP_ESC, len);
	/* No screen is wider than 1024 pixels, and no input above 6.9 V. */
	if (rule->type == EDIP_REC_TOUCH)
		return (len < 3 || data[2] < 4) && (len < 5 || data[4] < 4);
	return rule->type != EDIP_REC_ANALOG || len < 3 || data[2] < EDIP_ESC;
}

/* Returns the length of the record at p, 0 to wait for more, or -1 if there is none. */
static int measure(const u8 *p, unsigned int have)
{
	const struct record_rule *rule;

	if (p[0] != EDIP_ESC)
		return -1;
	if (have < EDIP_RECORD_HEADER)
		return 0;
	rule = find_rule(p[1]);
	if (!rule || (rule->len >= 0 && rule->len != p[2]))
		return -1;
	if (rule->len == ANY && (p[2] < EDIP_INFO_LEN / 2 || p[2] > 2 * EDIP_INFO_LEN))
		return -1;
	return have < EDIP_RECORD_HEADER + p[2] ? 0 : EDIP_RECORD_HEADER + p[2];
}

/* Is what stands in the place of this record's length the start of the next record? */
static bool is_cut_after_type(const u8 *p, unsigned int have)
{
	return have > 4 && p[2] == EDIP_ESC && find_rule(p[3]) && p[4] < ' ';
}

/* As measure(), but the record may have been cut short by the next. */
static int measure_warily(const u8 *p, unsigned int have, bool drained)
{
	int by_header = measure(p, have);
	const struct record_rule *rule;
	unsigned int len;

	if (by_header < 0 || have < EDIP_RECORD_HEADER)
		return by_header;
	rule = find_rule(p[1]);
	len = EDIP_RECORD_HEADER + p[2];
	if (rule->len < 0 && is_cut_after_type(p, have))
		return -1;
	if (!plausible(rule, p + EDIP_RECORD_HEADER, min(have, len) - EDIP_RECORD_HEADER))
		return -1;
	if (have < len)
		return 0;
	if (p[len - 1] != EDIP_ESC)
		return (int)len;

	/* That last byte may be the next record's ESC, if this one is cut short. */
	if (have == len)
		return drained ? (int)len : 0;
	return find_rule(p[len]) ? -1 : (int)len;
}

static void emit(struct edip_replies *r, u8 type, const u8 *data, unsigned int len)
{
	struct edip_record record = { .type = type, .len = len, .data = data };

	if (type == EDIP_REC_HARDCOPY)
		r->hardcopy_bytes += len;
	r->emit(r, &record);
}

/* Listeners may rely on a record's content being in range. */
static void emit_record(struct edip_replies *r, const u8 *p)
{
	const u8 *data = p + EDIP_RECORD_HEADER;

	if (plausible(find_rule(p[1]), data, p[2])) {
		emit(r, p[1], data, p[2]);
		return;
	}
	emit(r, EDIP_REC_RAW, p, EDIP_RECORD_HEADER);
	emit(r, EDIP_REC_RAW, data, p[2]);
}

/* Returns the bytes that belong to the image. */
static unsigned int take_g16(struct edip_replies *r, const u8 *p, unsigned int have,
			     unsigned int skip)
{
	unsigned int len = skip;

	while (r->in_hardcopy && !r->opaque && len < min(have, 255U)) {
		bool in_header = !r->image.in_pixels;
		int ret = edip_g16_feed(&r->image, p[len++]);

		r->opaque = ret < 0 && in_header;
		r->in_hardcopy = !ret || r->opaque;
	}
	emit(r, EDIP_REC_HARDCOPY, p, len);
	return len;
}

/* An image that is no G16, such as the eLABEL's, runs up to the next echo. */
static unsigned int take_opaque(struct edip_replies *r, const u8 *p, unsigned int have)
{
	static const u8 echo[] = { EDIP_ESC, EDIP_REC_ECHO, 2 };
	unsigned int len = 0;

	while (len < min(have, 255U) &&
	       memcmp(p + len, echo, min_t(size_t, have - len, sizeof(echo))) != 0)
		len++;
	if (!len && have >= sizeof(echo))
		r->in_hardcopy = false;
	if (len)
		emit(r, EDIP_REC_HARDCOPY, p, len);
	/* An image without an end mark must not be able to run for ever. */
	r->image.offset += len;
	if (r->image.offset > MAX_OPAQUE_IMAGE)
		edip_replies_expect_events(r);
	return len;
}

static bool starts_hardcopy(const u8 *p, unsigned int have)
{
	return have >= EDIP_RECORD_HEADER && p[0] == EDIP_ESC &&
	       EDIP_OP(p[1], p[2]) == EDIP_OP_IMAGE;
}

/* Returns the bytes consumed, or 0 to wait for more. */
static unsigned int take(struct edip_replies *r, const u8 *p, unsigned int have, bool drained)
{
	unsigned int skip = 0;
	int len;

	if (!r->in_hardcopy && r->expect == EDIP_EXPECT_IMAGES && starts_hardcopy(p, have)) {
		if (have < EDIP_G16_PREFIX + 3)
			return 0;
		r->image = (struct edip_g16_reader){ };
		r->in_hardcopy = true;
		r->opaque = !r->dialect->model->has_g16 ||
			    memcmp(p + EDIP_G16_PREFIX, "G16", 3) != 0;
		skip = EDIP_G16_PREFIX;
	}
	if (r->in_hardcopy && !r->opaque)
		return take_g16(r, p, have, skip);
	if (r->in_hardcopy) {
		skip = take_opaque(r, p, have);
		if (skip || r->in_hardcopy)
			return skip;
	}

	len = r->expect == EDIP_EXPECT_EVENTS ? measure_warily(p, have, drained) : measure(p, have);
	if (len > 0)
		emit_record(r, p);
	if (len >= 0)
		return len;

	for (len = 1; len < min_t(int, have, 255) && p[len] != EDIP_ESC; len++)
		;
	emit(r, EDIP_REC_RAW, p, len);
	return len;
}

static void parse(struct edip_replies *r, bool drained)
{
	unsigned int at = 0, used = 1;

	while (at < r->len && used) {
		used = take(r, r->buf + at, r->len - at, drained);
		at += used;
	}
	r->len -= at;
	memmove(r->buf, r->buf + at, r->len);
}

/**
 * edip_replies_feed - take the next bytes of the send buffer
 * @r: the parser
 * @data: a packet's payload
 * @len: its length
 */
void edip_replies_feed(struct edip_replies *r, const u8 *data, u8 len)
{
	memcpy(r->buf + r->len, data, len);
	r->len += len;
	parse(r, false);
}

/**
 * edip_replies_drained - note that the send buffer is empty
 * @r: the parser
 */
void edip_replies_drained(struct edip_replies *r)
{
	parse(r, true);
}
