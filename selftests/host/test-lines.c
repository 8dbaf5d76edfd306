// SPDX-License-Identifier: GPL-2.0
/* The driver on serial lines with habits: it works through them, or names the cause. */
#include <stdlib.h>

#include "causes.h"
#include "pictures.h"
#include "rig.h"

#define MOST_MODULES	3
#define VERDICT_MS	5000

static struct sim_line line;
static struct edip_line shared;
static struct rig *rigs[MOST_MODULES];

/* One module has the line to itself. */
static void lay_line(int modules, const char *habits)
{
	line = (struct sim_line){ BUS_UART };
	shared = (struct edip_line){ 0 };
	if (modules == 1)
		CHECK(wire_add_module(&line, "ediptft32"));
	else
		CHECK(wire_add_three_modules(&line, &shared));
	line_advance(&line, ktime_get() / NSEC_PER_USEC);
	CHECK(habits_set(&line, habits));
	kernel_log_clear();
}

static void probe_all(void)
{
	for (int i = 0; i < line.count; i++)
		rigs[i] = rig_probe(&line, i, line.count > 1 ? &shared : NULL, "");
}

static void wait_for_all(void)
{
	for (int i = 0; i < line.count; i++)
		rig_wait_for_module(rigs[i]);
}

static void close_all(void)
{
	for (int i = 0; i < line.count; i++)
		rig_close(rigs[i]);
	line_free(&line);
}

static void plug_all(bool plugged)
{
	for (int i = 0; i < line.count; i++) {
		line.modules[i]->opt.plugged = plugged;
		line.modules[i]->excused_until = INT64_MAX;
	}
}

/* Waits, and returns the milliseconds from the start until the log first named the cause. */
static int check_cause(enum cause cause, ktime_t start)
{
	msleep(30000);
	check_causes(BIT(cause));
	CHECK_EQ(kernel_log_count(cause_words[cause]), line.count);
	return (int)ktime_ms_delta(kernel_log_time(cause_words[cause]), start);
}

static void check_touch(struct rig *rig, u8 x)
{
	const u8 touch[] = { 1, x, 0, 20, 0 };

	queue_clear(&rig->records);
	module_event(rig->module, EDIP_REC_TOUCH, touch, sizeof(touch));
	CHECK_EQ(rig_transfer(rig, "", 0, EDIP_XFER_SYNC), 0);
	CHECK_EQ(queue_len(&rig->records), 2 + sizeof(touch));
	CHECK(!memcmp(rig->records.data + rig->records.head + 2, touch, sizeof(touch)));
}

/* Pixels that look like ACKs and packets are the hard case for a line that echoes. */
static void draw_and_touch(struct rig *rig, int rounds)
{
	struct picture frame = picture_new(320, 240);

	for (int i = 0; i < rounds; i++) {
		picture_paint(&frame, random_below(250), random_below(200), 64, 40,
			      i & 1 ? TEXTURE_HOSTILE : TEXTURE_PHOTO);
		rig_show(rig, frame.pixels);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		check_touch(rig, i);
	}
	free(frame.pixels);
}

static long bytes_sent(void)
{
	long bytes = 0;

	for (int i = 0; i < line.count; i++)
		bytes += line.modules[i]->stats.data_bytes + line.modules[i]->stats.request_bytes;
	return bytes;
}

static long bytes_with(int modules, const char *habits, int one_fault_in)
{
	long bytes;

	lay_line(modules, habits);
	probe_all();
	wait_for_all();
	bytes = bytes_sent();
	random_seed(1);
	line.faults = (struct faults){ .one_in = one_fault_in, .random = 1 };
	for (int i = 0; i < modules; i++)
		draw_and_touch(rigs[i], (one_fault_in ? 150 : 12) / modules);
	bytes = bytes_sent() - bytes;
	for (int i = 0; i < modules; i++)
		CHECK_EQ(line.modules[i]->stats.errors, 0);
	check_causes(0);
	close_all();
	return bytes;
}

static void check_cost(int modules, int one_fault_in)
{
	static const char *const habits[] = {
		"echo", "before", "before,noise=0xff", "before,noise=0x55", "after",
		"hum_us=20000", "delay_ms=16", "delay_ms=80",
		"echo,before,after,hum_us=20000,delay_ms=16",
	};
	long plain;

	/* Refinement sends short slices, each of which takes its turn on a shared line. */
	rig_set_preview(false);
	plain = bytes_with(modules, "none", one_fault_in);
	for (size_t i = 0; i < ARRAY_SIZE(habits); i++) {
		long bytes = bytes_with(modules, habits[i], one_fault_in);
		/* Each module's turn then lasts so long that the others are polled in between. */
		int percent = modules > 1 && !strcmp(habits[i], "delay_ms=80") ? 17 : 10;

		note("%s: %+.1f%% bytes", habits[i], 100.0 * (bytes - plain) / plain);
		CHECK_LE(bytes, plain * (100 + percent) / 100);
	}
}

static void habits_cost_at_most_a_tenth(void)
{
	check_cost(1, 0);
}

static void habits_cost_at_most_a_tenth_with_faults(void)
{
	check_cost(1, 100);
}

static void habits_cost_at_most_a_tenth_on_a_shared_line(void)
{
	check_cost(MOST_MODULES, 0);
}

static void habits_cost_at_most_a_tenth_on_a_shared_line_with_faults(void)
{
	check_cost(MOST_MODULES, 100);
}

static const struct trouble {
	const char *habits;
	bool plugged;
	enum cause at_the_start, later;
} troubles[] = {
	{ "none", false, SAYS_SILENT, SAYS_GONE },
	{ "echo,after", false, SAYS_SILENT, SAYS_GONE },
	{ "hum_us=20000", false, SAYS_HUM, SAYS_HUM },
	{ "hum_us=20000,echo", false, SAYS_HUM, SAYS_HUM },
	{ "hum_us=20000,noise=256", false, SAYS_HUM, SAYS_HUM },
	{ "hum_us=1000,noise=256", false, SAYS_HUM, SAYS_HUM },
	{ "hum_us=50,noise=256", false, SAYS_HUM, SAYS_HUM },
	{ "hum_us=50", false, SAYS_HUM, SAYS_HUM },
	{ "clip", true, SAYS_CLIPPED, SAYS_CLIPPED },
	{ "clip,before,echo", true, SAYS_CLIPPED, SAYS_CLIPPED },
	{ "clip,clip_bytes=2", true, SAYS_GARBLED, SAYS_GARBLED },
	{ "delay_ms=130", true, SAYS_LATE, SAYS_LATE },
	{ "delay_ms=150", true, SAYS_LATE, SAYS_LATE },
	{ "delay_ms=220", true, SAYS_LATE, SAYS_LATE },
	{ "delay_ms=300,echo,before", true, SAYS_LATE, SAYS_LATE },
	{ "delay_ms=500", true, SAYS_LATE, SAYS_LATE },
};

static void start_trouble(const struct trouble *trouble, int one_fault_in)
{
	line_advance(&line, ktime_get() / NSEC_PER_USEC);
	CHECK(habits_set(&line, trouble->habits));
	line.faults = (struct faults){ .one_in = one_fault_in, .random = 2 };
	plug_all(trouble->plugged);
}

static void end_trouble(void)
{
	CHECK(habits_set(&line, "none"));
	line.faults.one_in = 0;
	plug_all(true);
}

static void check_trouble_at_the_start(const struct trouble *trouble, int modules, int one_fault_in)
{
	ktime_t start;
	int ms;

	lay_line(modules, "none");
	msleep(1000);
	start = ktime_get();
	start_trouble(trouble, one_fault_in);
	probe_all();
	ms = check_cause(trouble->at_the_start, start);
	note("%s, %d modules: named after %d ms", trouble->habits, modules, ms);
	/* Modules that may just be starting take turns at being waited for. */
	CHECK_LE(ms, trouble->at_the_start == SAYS_SILENT ? modules * VERDICT_MS : VERDICT_MS);

	end_trouble();
	wait_for_all();
	draw_and_touch(rigs[0], 1);
	close_all();
}

static void trouble_at_the_start_is_named_within_5_s(void)
{
	for (const struct trouble *t = troubles; t < troubles + ARRAY_SIZE(troubles); t++) {
		check_trouble_at_the_start(t, 1, 0);
		check_trouble_at_the_start(t, 1, 12);
		check_trouble_at_the_start(t, MOST_MODULES, 0);
	}
}

static void check_trouble_later(const struct trouble *trouble, int modules)
{
	struct picture frame = picture_new(320, 240);
	ktime_t start;
	int ms;

	lay_line(modules, "none");
	probe_all();
	wait_for_all();
	picture_paint(&frame, 0, 0, 320, 100, TEXTURE_PHOTO);
	for (int i = 0; i < modules; i++)
		rig_update(rigs[i], frame.pixels);
	msleep(300);
	/* An outage in the middle of a palette leaves an image that cannot be finished properly. */
	for (int i = 0; i < modules; i++)
		line.modules[i]->quiet = true;
	start = ktime_get();
	start_trouble(trouble, 0);
	msleep(VERDICT_MS);
	for (int i = 0; i < modules && !trouble->plugged; i++)
		CHECK_EQ(rigs[i]->core->state, EDIP_DOWN);
	ms = check_cause(trouble->later, start);
	note("%s, %d modules: named after %d ms", trouble->habits, modules, ms);
	CHECK_LE(ms, VERDICT_MS);
	for (int i = 0; i < 20 && trouble->later == SAYS_HUM; i++) {
		CHECK(!strcmp(edip_trouble(rigs[0]->core), "hum"));
		msleep(400);
	}

	end_trouble();
	for (int i = 0; i < modules; i++) {
		rig_settle(rigs[i]);
		CHECK_EQ(rig_wrong_pixels(rigs[i], frame.pixels), 0);
		CHECK_EQ(line.modules[i]->stats.output_changes, 0);
	}
	close_all();
	free(frame.pixels);
}

static void trouble_in_mid_picture_is_named_within_5_s(void)
{
	for (const struct trouble *t = troubles; t < troubles + ARRAY_SIZE(troubles); t++) {
		check_trouble_later(t, 1);
		check_trouble_later(t, MOST_MODULES);
	}
}

static void hum_holds_up_neither_a_caller_nor_an_unbinding(void)
{
	for (const struct trouble *t = troubles; t < troubles + ARRAY_SIZE(troubles); t++) {
		for (int calls = 0; calls < 2 && t->later == SAYS_HUM; calls++) {
			ktime_t start;

			lay_line(1, "none");
			probe_all();
			wait_for_all();
			start = ktime_get();
			start_trouble(t, 0);
			if (calls)
				CHECK_EQ(rig_transfer(rigs[0], "\033YW\1\1", 5, EDIP_XFER_SYNC),
					 -ENOLINK);
			close_all();
			CHECK_LE(ktime_ms_delta(ktime_get(), start), VERDICT_MS);
		}
	}
}

static void a_line_that_clips_some_answers_is_exact_and_says_why_it_is_slow(void)
{
	lay_line(1, "clip=4");
	probe_all();
	wait_for_all();
	random_seed(3);
	draw_and_touch(rigs[0], 4);
	check_causes(BIT(SAYS_CLIPPED));
	close_all();
}

/* The line stands still for a while, as when the host or its adapter is busy. */
static void a_stall_now_and_then_is_no_outage(void)
{
	struct picture frame = picture_new(320, 240);
	char habits[32];

	lay_line(1, "none");
	probe_all();
	wait_for_all();
	random_seed(4);
	for (int stall_ms = 100; stall_ms <= 450; stall_ms += 10) {
		picture_paint(&frame, 0, 0, 200, 50, TEXTURE_PHOTO);
		rig_update(rigs[0], frame.pixels);
		msleep(50 + random_below(500));
		snprintf(habits, sizeof(habits), "delay_ms=%d", stall_ms);
		CHECK(habits_set(&line, habits));
		msleep(30);
		CHECK(habits_set(&line, "none"));
		rig_settle(rigs[0]);
		CHECK_EQ(rig_wrong_pixels(rigs[0], frame.pixels), 0);
	}
	CHECK_GE(rigs[0]->core->link.stats.doubtful, 20);
	CHECK_EQ(line.modules[0]->stats.errors, 0);
	check_causes(0);
	close_all();
	free(frame.pixels);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(habits_cost_at_most_a_tenth),
		CASE(habits_cost_at_most_a_tenth_with_faults),
		CASE(habits_cost_at_most_a_tenth_on_a_shared_line),
		CASE(habits_cost_at_most_a_tenth_on_a_shared_line_with_faults),
		CASE(trouble_at_the_start_is_named_within_5_s),
		CASE(trouble_in_mid_picture_is_named_within_5_s),
		CASE(hum_holds_up_neither_a_caller_nor_an_unbinding),
		CASE(a_line_that_clips_some_answers_is_exact_and_says_why_it_is_slow),
		CASE(a_stall_now_and_then_is_no_outage),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
