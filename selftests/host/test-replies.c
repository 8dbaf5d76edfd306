// SPDX-License-Identifier: GPL-2.0
/* The reply parser. */
#include <stdlib.h>

#include "check.h"
#include "pictures.h"
#include "rig.h"

static const struct edip_dialect tft = { &edip_models[EDIP_TFT43], 17 };
static struct queue got, junk;

static void collect(struct edip_replies *replies, const struct edip_record *record)
{
	if (record->type != EDIP_REC_RAW && record->type != EDIP_REC_HARDCOPY)
		queue_put(&got, (u8[]){ ESC, record->type, record->len }, 3);
	queue_put(record->type == EDIP_REC_RAW ? &junk : &got, record->data, record->len);
}

/* Feeds pieces of "step" bytes, after a first of "first" bytes. */
static void parse(const struct queue *in, size_t first, size_t step, bool hardcopy)
{
	struct edip_replies replies = { &tft, collect };

	replies.expect = hardcopy ? EDIP_EXPECT_IMAGES : EDIP_EXPECT_EVENTS;

	queue_clear(&got);
	queue_clear(&junk);
	for (size_t at = 0, len = first; at < queue_len(in); at += len, len = step) {
		len = min(len, queue_len(in) - at);
		edip_replies_feed(&replies, in->data + at, len);
	}
	edip_replies_drained(&replies);
}

static void check_got(const struct queue *expected)
{
	CHECK_EQ(queue_len(&got), queue_len(expected));
	CHECK(!memcmp(got.data, expected->data, queue_len(expected)));
}

static void put_event(struct queue *q)
{
	int x = random_below(480), y = random_below(272), kind = random_below(3);
	int value = random_below(8) ? 1 + random_below(64) : ESC;

	if (kind == 0)
		queue_put(q, (u8[]){ ESC, 'H', 5, random_below(3), x, x >> 8, y, y >> 8 }, 8);
	else
		queue_put(q, (u8[]){ ESC, kind == 1 ? 'M' : 'P', 1, value }, 4);
}

static void put_malformed(struct queue *q)
{
	static const char *const samples[] = {
		"\033",
		"\033H",
		"\033H\005",
		"\033H\005\001",
		"\033H\005\001\020\001",
		"\033H\005\001\020\001\020",
		"\033H\005\011\020\001\020\001",
		"\033H\002\001\001",
		"\033M\001",
		"\033M\001\377",
		"\033M\002\001\001",
		"\033P\001",
		"\033?\377",
		"\033V\310abc",
		"\033V",
		"\033Y\002",
		"\033D\003\001",
		"\033UL",
		"\033I\003",
		"\377\376",
	};
	const char *sample = samples[random_below(ARRAY_SIZE(samples))];

	queue_put(q, sample, strlen(sample));
}

static void no_event_is_lost_among_malformed_records_at_any_split(void)
{
	struct queue in = { 0 }, valid = { 0 };

	random_seed(1);
	for (int i = 0; i < 1000; i++) {
		size_t start;

		if (!random_below(3))
			put_malformed(&in);
		start = in.tail;
		put_event(&in);
		queue_put(&valid, in.data + start, in.tail - start);
	}
	for (size_t step = 1; step <= 128; step++) {
		parse(&in, 1 + step / 2, step, false);
		check_got(&valid);
		CHECK_EQ(queue_len(&got) + queue_len(&junk), queue_len(&in));
	}
	free(in.data);
	free(valid.data);
}

static void a_hardcopy_ends_where_its_pixels_do(void)
{
	static const char bytes[] = "\033UL\0\0\0\0G16\020\0\0\0\0\3\0\0\2\0\1\0\2\0\1\0\036\0\0\0"
				    "\033M\001\005\033M\001\006\033T\0";
	struct queue in = { 0 };

	queue_put(&in, bytes, sizeof(bytes) - 1);
	for (size_t step = 1; step < sizeof(bytes); step++) {
		parse(&in, step, step, true);
		check_got(&in);
		CHECK_EQ(queue_len(&junk), 0);
	}
	/* Unless one was asked for, it is junk. */
	parse(&in, 1, 1, false);
	CHECK_EQ(queue_len(&junk), 30);
	free(in.data);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(no_event_is_lost_among_malformed_records_at_any_split),
		CASE(a_hardcopy_ends_where_its_pixels_do),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
