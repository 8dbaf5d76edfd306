// SPDX-License-Identifier: GPL-2.0
/* The link alone, with no thread to poll between the steps of a test. */
#include <stdlib.h>

#include "../../driver/bus/flags.h"
#include "check.h"
#include "pictures.h"
#include "wire.h"

#define TOGGLE_OUT8 "\033YW\010\002"

/* The host's end of a wire */
struct end {
	struct wire wire;
	struct edip_link link;
	struct queue records;	/* type, length and data of each */
};

static void on_record(struct edip_link *link, const struct edip_record *record)
{
	struct end *end = container_of(link, struct end, link);

	queue_put(&end->records, (u8[]){ record->type, record->len }, 2);
	queue_put(&end->records, record->data, record->len);
}

static struct end *attach_end(struct sim_line *line, int index, struct edip_line *shared)
{
	struct end *end = must_alloc(NULL, sizeof(*end));

	wire_attach(&end->wire, line, index, shared);
	end->link = (struct edip_link){ .name = "test", .on_record = on_record, .poll_us = 80000 };
	edip_link_init(&end->link, &end->wire.bus, end->wire.model, 0);
	end->link.dialect.version = end->wire.module->opt.version;
	return end;
}

static int connect_end(struct end *end)
{
	int ret = edip_link_connect(&end->link);

	edip_link_release(&end->link);
	return ret;
}

static int transfer(struct end *end, const void *commands, size_t len, unsigned int flags)
{
	struct edip_xfer xfer = { .buf = commands, .len = len, .flags = flags };
	int ret = edip_link_transfer(&end->link, &xfer);

	edip_link_release(&end->link);
	return ret;
}

static struct end *open_end(const char *spec)
{
	struct sim_line *line = must_alloc(NULL, sizeof(*line));
	struct end *end;

	CHECK(wire_add_module(line, spec));
	end = attach_end(line, 0, NULL);
	CHECK_EQ(connect_end(end), 0);
	return end;
}

static void close_end(struct end *end)
{
	if (!end->wire.bus.line) {
		line_free(end->wire.line);
		free(end->wire.line);
	}
	free(end->records.data);
	free(end);
}

static void share_line(struct sim_line *line, struct edip_line *shared, struct end *ends[3])
{
	CHECK(wire_add_three_modules(line, shared));
	for (int i = 0; i < 3; i++) {
		ends[i] = attach_end(line, i, shared);
		CHECK_EQ(connect_end(ends[i]), 0);
	}
}

static void a_busy_module_is_sent_nothing_that_prints(void)
{
	for (int tenths = 10; tenths <= 250; tenths += 30) {
		struct end *end = open_end("ediptft43");
		int ret;

		module_reset(end->wire.module);
		fsleep(400000);
		queue_put(&end->wire.module->received, (u8[]){ ESC, 'X', tenths }, 3);
		do
			ret = connect_end(end);
		while (ret == -EBUSY);
		CHECK_EQ(ret, 0);
		CHECK_EQ(end->wire.module->stats.printed, 0);
		CHECK_EQ(end->wire.module->stats.errors, 0);
		close_end(end);
	}
}

static void put_random_bytes(struct queue *q, int count)
{
	static const char telling[] = "MPHA\1\1\5\2\0";

	while (count--)
		queue_put_byte(q, telling[random_below(sizeof(telling) - 1)]);
}

/* Commands whose replies hold a 27, and echoes that would make a record of what follows it */
static void put_forgery(struct queue *q)
{
	const struct literal parts[] = {
		BYTES("\033BR\1\0\0\0\0\144\0\12\0\0\144\0\033BA\1\033\033BS\1"),
		BYTES("\033BR\2\0\0\24\0\144\0\36\0\0\144\0\033BA\2\033\033BS\2"),
		BYTES("\033AK\0\0\50\0\24\0\74\0\033\0C\0\033AX\033"),
		BYTES("\033FP\21\110\240\330\033RF\0\0\0\0\3\0\0\0\21\033UH\0\0\0\0\3\0\0\0"),
		BYTES("\033YR\0"), BYTES("\033VD\1"), BYTES("\033SI"), BYTES("\033SV"),
	};
	struct literal part = parts[random_below(ARRAY_SIZE(parts))];
	int count = 1 + random_below(7);

	queue_put(q, part.data, part.len);
	queue_put(q, (u8[]){ ESC, 'S', 'B', count + 3 }, 4);
	queue_put(q, (u8[]){ "MP"[random_below(2)], 1, 1 + random_below(8) }, 3);
	put_random_bytes(q, count);
}

static void no_permitted_write_makes_an_input_event(void)
{
	struct queue commands = { 0 };

	random_seed(10);
	for (int split = 1; split <= 64; split *= 4) {
		struct end *end = open_end("ediptft43,strict=0,analog1=27");

		end->wire.module->opt.reply_split = split;
		end->wire.module->inputs = ESC;
		for (int i = 0; i < 300; i++) {
			queue_clear(&commands);
			for (int n = random_below(4); n >= 0; n--)
				put_forgery(&commands);
			CHECK_EQ(transfer(end, commands.data + commands.head, queue_len(&commands),
					  EDIP_XFER_SYNC | EDIP_XFER_IMAGE),
				 0);
			CHECK(queue_len(&end->records));
			while (queue_len(&end->records)) {
				int type = queue_get(&end->records), len = queue_get(&end->records);

				CHECK(!type || !strchr("MPHA", type));
				end->records.head += len;
			}
		}
		close_end(end);
	}
	free(commands.data);
}

static ktime_t time_to_send_much(struct end *end)
{
	static char commands[32000];
	ktime_t start = ktime_get();

	for (size_t i = 0; i < sizeof(commands); i++)
		commands[i] = "\033ZF\1"[i % 4];
	CHECK_EQ(transfer(end, commands, sizeof(commands), 0), 0);
	return ktime_get() - start;
}

/* A cable leaves a module as selected as it was, and power selects address 7. */
static void a_module_that_returns_selected_runs_nothing_of_its_neighbours(void)
{
	for (int i = 0; i < 12; i++) {
		struct sim_line line = { BUS_UART };
		struct edip_line shared = { 0 };
		struct end *ends[3], *lost, *other;
		ktime_t undisturbed;

		share_line(&line, &shared, ends);
		lost = ends[i % 3];
		other = ends[(i + 1) % 3];
		undisturbed = time_to_send_much(other);
		CHECK_EQ(transfer(lost, "", 0, EDIP_XFER_SYNC), 0);

		lost->wire.module->opt.plugged = 0;
		if (i & 1)
			CHECK_EQ(transfer(lost, "", 0, EDIP_XFER_SYNC), -ENOLINK);
		CHECK_EQ(transfer(other, TOGGLE_OUT8, 5, EDIP_XFER_SYNC), 0);
		CHECK_LE(time_to_send_much(other), undisturbed * 9 / 8);
		if (i >= 6) {
			module_reset(lost->wire.module);
			fsleep(2000000);
		}
		lost->wire.module->opt.plugged = 1;

		CHECK_EQ(transfer(other, TOGGLE_OUT8, 5, EDIP_XFER_SYNC), 0);
		CHECK_EQ(connect_end(lost), 0);
		for (int k = 0; k < 3; k++) {
			CHECK_EQ(ends[k]->wire.module->stats.output_changes,
				 2 * (ends[k] == other));
			CHECK_EQ(ends[k]->wire.module->stats.errors, 0);
			close_end(ends[k]);
		}
		line_free(&line);
	}
}

/* Several faults in a row can leave the driver sure that a selected module is not. */
static void a_neighbour_that_answers_too_is_deselected_before_any_data(void)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct end *ends[3];

	share_line(&line, &shared, ends);
	CHECK_EQ(transfer(ends[1], "", 0, EDIP_XFER_SYNC), 0);
	fsleep(1000000);
	ends[0]->wire.module->s.selected = 1;
	for (int i = 0; i < 3; i++)
		ends[i]->wire.module->excused_until = INT64_MAX;

	CHECK_EQ(transfer(ends[1], TOGGLE_OUT8, 5, EDIP_XFER_SYNC), 0);
	for (int i = 0; i < 3; i++) {
		CHECK_EQ(ends[i]->wire.module->stats.output_changes, i == 1);
		close_end(ends[i]);
	}
	line_free(&line);
}

static void a_neighbour_that_acknowledges_a_reminder_gets_no_more(void)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct end *ends[3];

	share_line(&line, &shared, ends);
	__set_bit(ends[0]->wire.bus.address, shared.silent);
	for (int turn = 0; turn < 2; turn++)
		CHECK_EQ(transfer(ends[1], "", 0, EDIP_XFER_SYNC), 0);
	CHECK(!test_bit(ends[0]->wire.bus.address, shared.silent));
	for (int i = 0; i < 3; i++)
		close_end(ends[i]);
	line_free(&line);
}

static void a_silent_module_is_an_error_within_a_second(void)
{
	struct end *end = open_end("ediptft32");
	ktime_t start = ktime_get();

	end->wire.module->opt.plugged = 0;
	CHECK_EQ(transfer(end, TOGGLE_OUT8, 5, EDIP_XFER_SYNC), -ENOLINK);
	CHECK_LE(ktime_ms_delta(ktime_get(), start), 1000);
	close_end(end);
}

/* Only a serial line can deliver late, and nothing would end that suspicion on another bus. */
static void a_surplus_ack_on_i2c_is_no_sign_of_delay(void)
{
	struct sim_line line = { BUS_I2C };
	struct end *end;

	CHECK(wire_add_module(&line, "ediptft32"));
	end = attach_end(&line, 0, NULL);
	edip_symptom_note_unanswered(&end->link);
	edip_symptom_note_surplus(&end->link);
	CHECK(!edip_replies_have_been_late(&end->link));
	line_free(&line);
	free(end);
}

static void a_late_reply_does_not_reach_the_next_caller(void)
{
	struct end *end = open_end("ediptft32");
	u8 reply[8];
	struct edip_xfer xfer = {
		.buf = (const u8 *)"\033YR\0", .len = 4, .flags = EDIP_XFER_SYNC,
		.reply_type = EDIP_REC_PORT, .reply = reply, .reply_size = sizeof(reply),
	};

	/* An earlier request is held up behind a pause. */
	CHECK_EQ(transfer(end, "\033X\005\033YR\003", 7, 0), 0);
	end->wire.module->inputs = 0x5a;
	CHECK_EQ(edip_link_transfer(&end->link, &xfer), 0);
	CHECK_EQ(xfer.reply_len, 2);
	CHECK_EQ(reply[0] << 8 | reply[1], 0x5a);
	CHECK_EQ(queue_len(&end->records), 4);
	close_end(end);
}

/* At 9600 baud these replies take 20 s, four times what a command may. */
static void many_replies_on_a_slow_line_are_no_timeout(void)
{
	struct end *end = open_end("ediptft32");
	char queries[600 * 3];

	end->wire.bus.byte_ns = 1000000;
	for (size_t i = 0; i < sizeof(queries); i++)
		queries[i] = "\033SV"[i % 3];
	CHECK_EQ(transfer(end, queries, sizeof(queries), EDIP_XFER_SYNC), 0);
	CHECK_EQ(queue_len(&end->records), 600 * 31);
	close_end(end);
}

static void press_a_key(struct edip_link *link)
{
	module_event(container_of(link, struct end, link)->wire.module, 'M', (u8[]){ 1 }, 1);
}

static void endless_events_do_not_hide_a_stuck_module(void)
{
	struct end *end = open_end("ediptft32");

	end->link.on_poll = press_a_key;
	CHECK_EQ(transfer(end, "\033X\377", 3, EDIP_XFER_SYNC), -ETIMEDOUT);
	close_end(end);
}

static void a_byte_with_a_framing_error_is_no_ack_unless_its_whole_batch_is_marked(void)
{
	static const u8 data[] = { ACK, ACK, DC2, 0, ACK, NAK, ACK };
	static const u8 flags[] = { 2, 0, 0, 2, 2, 0, 1 };
	static const u8 trusted[] = { 0, ACK, DC2, 0, ACK, NAK, 0 };

	for (size_t at = 0; at < sizeof(data); at++)
		CHECK_EQ(edip_flagged_byte(data, flags, sizeof(data), at), trusted[at]);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_busy_module_is_sent_nothing_that_prints),
		CASE(no_permitted_write_makes_an_input_event),
		CASE(a_module_that_returns_selected_runs_nothing_of_its_neighbours),
		CASE(a_neighbour_that_answers_too_is_deselected_before_any_data),
		CASE(a_neighbour_that_acknowledges_a_reminder_gets_no_more),
		CASE(a_silent_module_is_an_error_within_a_second),
		CASE(a_surplus_ack_on_i2c_is_no_sign_of_delay),
		CASE(a_late_reply_does_not_reach_the_next_caller),
		CASE(many_replies_on_a_slow_line_are_no_timeout),
		CASE(endless_events_do_not_hide_a_stuck_module),
		CASE(a_byte_with_a_framing_error_is_no_ack_unless_its_whole_batch_is_marked),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
