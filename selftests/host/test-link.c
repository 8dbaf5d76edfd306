// SPDX-License-Identifier: GPL-2.0
/* The link, against a simulator whose line suffers every kind of fault. */
#include <stdlib.h>

#include "check.h"
#include "pictures.h"
#include "rig.h"

#define TOGGLE_OUT8 "\033YW\010\002"

static void check_unharmed(struct rig *rig, const struct picture *frame, int toggles)
{
	CHECK_EQ(rig_wrong_pixels(rig, frame->pixels), 0);

	/* The one complaint that the link cannot avoid: see Documentation/link.rst. */
	CHECK_LE(rig->module->stats.strays, EDIP_G16_ENTRY * (int)rig->link.stats.entries);
	CHECK_EQ(rig->module->stats.errors, rig->module->stats.strays);
	rig->module->stats.errors = 0;
	rig->module->stats.strays = 0;
	rig->link.stats.entries = 0;

	CHECK_EQ(rig->module->stats.output_changes, toggles);
	CHECK_EQ(rig->module->s.outputs, toggles % 2 << 7);
	CHECK_EQ(rig->module->stats.eeprom_writes, 0);
}

/* Draws, toggles an output and presses a key. Returns how often the toggle must have run. */
static int work_under_faults(struct rig *rig, struct picture *frame, int toggles)
{
	u8 key = 1 + random_below(26);
	int ret;

	picture_paint(frame, random_below(250), random_below(200), 64, 1 + random_below(40),
		      random_below(2) ? TEXTURE_HOSTILE : TEXTURE_PHOTO);
	picture_change(frame, 60);
	module_event(rig->module, 'M', &key, 1);
	rig_show(rig, frame->pixels);

	ret = rig_transfer(rig, TOGGLE_OUT8, 5, EDIP_XFER_SYNC);
	if (ret) {
		/* It was told of the doubt, and must not have run twice. */
		CHECK_LE(rig->module->stats.output_changes, toggles + 1);
		while (rig_connect(rig))
			;
		rig_show(rig, frame->pixels);
		toggles = rig->module->stats.output_changes - 1;
	} else {
		CHECK_EQ(queue_len(&rig->records), 3);
		CHECK_EQ(rig->records.data[rig->records.head + 2], key);
	}
	queue_clear(&rig->records);
	check_unharmed(rig, frame, toggles + 1);
	return toggles + 1;
}

static void survive(const char *spec, enum sim_bus bus, int seed, int count)
{
	struct rig *rig = rig_open(spec, bus);
	struct picture frame = picture_new(320, 240);
	struct faults *faults = &rig->line->faults;

	random_seed(seed);
	rig_try(rig, false);
	*faults = (struct faults){ .one_in = 12, .random = seed };
	for (int toggles = 0; faults->injected < count;)
		toggles = work_under_faults(rig, &frame, toggles);
	for (int kind = 0; kind < FAULT_KINDS; kind++)
		CHECK_GE(faults->by_kind[kind], count / 40);
	note("%s: %d faults; %d more were invisible to the checksum and left out", spec,
	     faults->injected, faults->invisible);
	free(frame.pixels);
	rig_close(rig);
}

static void faults_on_a_uart_never_run_a_wrong_command(void)
{
	survive("ediptft32", BUS_UART, 1, 8000);
	survive("ediptft32,receive_size=192,pixel_ns=2000,reply_split=3", BUS_UART, 2, 2000);
}

static void faults_on_spi_never_run_a_wrong_command(void)
{
	survive("ediptft32,ack_delay=2", BUS_SPI, 3, 2000);
	survive("ediptft32,idle_byte=0", BUS_SPI, 4, 1000);
}

static void faults_on_i2c_never_run_a_wrong_command(void)
{
	survive("ediptft32,ack_delay=2", BUS_I2C, 8, 2000);
}

static void faults_with_every_shortcut_missing(void)
{
	survive("ediptft32,broken_overlap=511,invert_mono,swap_16,no_transparency,no_zoom",
		BUS_UART, 5, 1000);
}

static void share_line(struct sim_line *line, struct edip_line *shared, struct rig *rigs[3])
{
	static const char *const specs[] = {
		"ediptft32,address=1",
		"ediptft32,address=2,select_deselects",
		"ediptft32,address=7",
	};

	for (int i = 0; i < 3; i++) {
		CHECK(rig_add_module(line, specs[i]));
		__set_bit(line->modules[i]->opt.address, shared->declared);
		__set_bit(line->modules[i]->opt.address, shared->selected);
	}
	for (int i = 0; i < 3; i++) {
		rigs[i] = rig_attach(line, i, shared);
		CHECK_EQ(rig_connect(rigs[i]), 0);
	}
}

static void survive_on_a_shared_line(int seed, int count)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct picture frames[3];
	struct rig *rigs[3];
	int toggles[3] = { 0 };

	share_line(&line, &shared, rigs);
	for (int i = 0; i < 3; i++)
		frames[i] = picture_new(320, 240);
	random_seed(seed);
	line.faults = (struct faults){ .one_in = 12, .random = seed };
	for (int i = 0; line.faults.injected < count; i = (i + 1) % 3)
		toggles[i] = work_under_faults(rigs[i], &frames[i], toggles[i]);
	for (int i = 0; i < 3; i++) {
		check_unharmed(rigs[i], &frames[i], toggles[i]);
		free(frames[i].pixels);
		rig_close(rigs[i]);
	}
	line_free(&line);
}

static void faults_on_a_shared_line_reach_no_neighbour(void)
{
	survive_on_a_shared_line(6, 2000);
}

/* For faults.sh */
static void soak(void)
{
	const char *bus = getenv("EDIP_SOAK_BUS");
	int seed = atoi(getenv("EDIP_SOAK_SEED")), count = atoi(getenv("EDIP_SOAK_FAULTS"));

	if (!strcmp(bus, "rs485"))
		survive_on_a_shared_line(seed, count);
	else if (!strcmp(bus, "uart"))
		survive("ediptft32", BUS_UART, seed, count);
	else
		survive("ediptft32,ack_delay=2", strcmp(bus, "spi") ? BUS_I2C : BUS_SPI, seed,
			count);
}

static void a_refresh_mends_what_invisible_faults_have_left(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);
	struct picture frame = picture_new(320, 240);
	int spoilt = 0;

	rig->module->quiet = true;
	random_seed(9);
	rig->line->faults.keep_invisible = true;
	while (spoilt < 2) {
		ktime_t start;

		CHECK_LE(rig->line->faults.injected, 20000);
		rig->line->faults.one_in = 10;
		picture_paint(&frame, random_below(200), random_below(200), 120, 40, TEXTURE_NOISE);
		rig_show(rig, frame.pixels);
		rig->line->faults.one_in = 0;
		if (!rig_wrong_pixels(rig, frame.pixels))
			continue;
		spoilt++;
		note("wrong pixels after %d faults", rig->line->faults.injected);
		start = ktime_get();
		rig_refresh(rig);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		CHECK_LE(ktime_ms_delta(ktime_get(), start), 15000);
	}
	free(frame.pixels);
	rig_close(rig);
}

static void a_busy_module_is_sent_nothing_that_prints(void)
{
	for (int tenths = 10; tenths <= 250; tenths += 30) {
		struct rig *rig = rig_open("ediptft43", BUS_UART);
		int ret;

		module_reset(rig->module);
		fsleep(400000);
		queue_put(&rig->module->received, (u8[]){ ESC, 'X', tenths }, 3);
		do
			ret = rig_connect(rig);
		while (ret == -EBUSY);
		CHECK_EQ(ret, 0);
		CHECK_EQ(rig->module->stats.printed, 0);
		CHECK_EQ(rig->module->stats.errors, 0);
		rig_close(rig);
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
		struct rig *rig = rig_open("ediptft43,strict=0,analog1=27", BUS_UART);

		rig->module->opt.reply_split = split;
		rig->module->inputs = ESC;
		for (int i = 0; i < 300; i++) {
			queue_clear(&commands);
			for (int n = random_below(4); n >= 0; n--)
				put_forgery(&commands);
			CHECK_EQ(rig_transfer(rig, commands.data + commands.head,
					      queue_len(&commands),
					      EDIP_XFER_SYNC | EDIP_XFER_IMAGE),
				 0);
			CHECK(queue_len(&rig->records));
			while (queue_len(&rig->records)) {
				int type = queue_get(&rig->records), len = queue_get(&rig->records);

				CHECK(!type || !strchr("MPHA", type));
				rig->records.head += len;
			}
		}
		rig_close(rig);
	}
	free(commands.data);
}

static ktime_t time_to_show_a_photo(struct rig *rig)
{
	struct picture frame = picture_new(320, 240);
	ktime_t start = ktime_get();

	picture_paint(&frame, 0, 0, 160, 100, TEXTURE_NOISE);
	rig_show(rig, frame.pixels);
	free(frame.pixels);
	return ktime_get() - start;
}

/* A cable leaves a module as selected as it was, and power selects address 7. */
static void a_module_that_returns_selected_runs_nothing_of_its_neighbours(void)
{
	for (int i = 0; i < 12; i++) {
		struct sim_line line = { BUS_UART };
		struct edip_line shared = { 0 };
		struct rig *rigs[3], *lost, *other;
		ktime_t undisturbed;

		share_line(&line, &shared, rigs);
		lost = rigs[i % 3];
		other = rigs[(i + 1) % 3];
		undisturbed = time_to_show_a_photo(other);
		CHECK_EQ(rig_transfer(lost, "", 0, EDIP_XFER_SYNC), 0);

		lost->module->opt.plugged = 0;
		if (i & 1)
			CHECK_EQ(rig_transfer(lost, "", 0, EDIP_XFER_SYNC), -ENOLINK);
		CHECK_EQ(rig_transfer(other, TOGGLE_OUT8, 5, EDIP_XFER_SYNC), 0);
		CHECK_LE(time_to_show_a_photo(other), undisturbed * 9 / 8);
		if (i >= 6) {
			module_reset(lost->module);
			fsleep(2000000);
		}
		lost->module->opt.plugged = 1;

		CHECK_EQ(rig_transfer(other, TOGGLE_OUT8, 5, EDIP_XFER_SYNC), 0);
		CHECK_EQ(rig_connect(lost), 0);
		for (int k = 0; k < 3; k++) {
			CHECK_EQ(rigs[k]->module->stats.output_changes, 2 * (rigs[k] == other));
			CHECK_EQ(rigs[k]->module->stats.errors, 0);
			rig_close(rigs[k]);
		}
		line_free(&line);
	}
}

/* Several faults in a row can leave the driver sure that a selected module is not. */
static void a_neighbour_that_answers_too_is_deselected_before_any_data(void)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct rig *rigs[3];

	share_line(&line, &shared, rigs);
	CHECK_EQ(rig_transfer(rigs[1], "", 0, EDIP_XFER_SYNC), 0);
	fsleep(1000000);
	rigs[0]->module->s.selected = 1;
	for (int i = 0; i < 3; i++)
		rigs[i]->module->excused_until = INT64_MAX;

	CHECK_EQ(rig_transfer(rigs[1], TOGGLE_OUT8, 5, EDIP_XFER_SYNC), 0);
	for (int i = 0; i < 3; i++) {
		CHECK_EQ(rigs[i]->module->stats.output_changes, i == 1);
		rig_close(rigs[i]);
	}
	line_free(&line);
}

static void a_neighbour_that_acknowledges_a_reminder_gets_no_more(void)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct rig *rigs[3];

	share_line(&line, &shared, rigs);
	__set_bit(rigs[0]->bus.address, shared.silent);
	for (int turn = 0; turn < 2; turn++)
		CHECK_EQ(rig_transfer(rigs[1], "", 0, EDIP_XFER_SYNC), 0);
	CHECK(!test_bit(rigs[0]->bus.address, shared.silent));
	for (int i = 0; i < 3; i++)
		rig_close(rigs[i]);
	line_free(&line);
}

static void a_command_left_half_sent_is_finished(void)
{
	static const struct { const char *bytes; size_t len;
	} halves[] = {
		{ "\033", 1 },
		{ "\033RF\001", 4 },
		{ "\033ZL\001\0\001\0abc", 10 },
		{ "#ZL1,1,abc", 10 },
		{ "\033SB\377", 4 },
		{ "\033UL\0\0\0\0G16\020\0\0\0\0\3\0\0\100\1\360\0\100\1\360\0\036\0\0\0", 30 },
		{ "\033UL\0\0\0\0G16\020\0\0\0\0\3\0\0\100\1\360\0\100\1\360\0\036\0\0\200", 30 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(halves); i++) {
		struct rig *rig = rig_open("ediptft32", BUS_UART);
		struct picture frame = picture_new(320, 240);

		rig->module->quiet = true;
		queue_put(&rig->module->received, halves[i].bytes, halves[i].len);
		CHECK_EQ(rig_connect(rig), 0);
		/* What the earlier host left is not ours to answer for. */
		rig->module->stats.errors = 0;
		rig->module->stats.strays = 0;
		picture_paint(&frame, 0, 0, 100, 100, TEXTURE_HOSTILE);
		rig_show(rig, frame.pixels);
		check_unharmed(rig, &frame, 0);
		free(frame.pixels);
		rig_close(rig);
	}
}

static void resets_and_unplugging_in_mid_image_are_harmless(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);
	struct picture frame = picture_new(320, 240);

	random_seed(7);
	for (int i = 0; i < 200; i++) {
		rig->outage_in = 1 + random_below(3000);
		rig->outage_resets = i & 1;
		while (rig->outage_in) {
			picture_paint(&frame, 0, 0, 128, 30,
				      i & 2 ? TEXTURE_HOSTILE : TEXTURE_PHOTO);
			rig_show(rig, frame.pixels);
		}
		check_unharmed(rig, &frame, 0);
	}
	CHECK_EQ(rig->module->stats.resets, 100);
	free(frame.pixels);
	rig_close(rig);
}

static void a_silent_module_is_an_error_within_a_second(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);
	ktime_t start = ktime_get();

	rig->module->opt.plugged = 0;
	CHECK_EQ(rig_transfer(rig, TOGGLE_OUT8, 5, EDIP_XFER_SYNC), -ENOLINK);
	CHECK_LE(ktime_ms_delta(ktime_get(), start), 1000);
	rig_close(rig);
}

static void a_late_reply_does_not_reach_the_next_caller(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);
	u8 reply[8];
	struct edip_xfer xfer = {
		.buf = (const u8 *)"\033YR\0", .len = 4, .flags = EDIP_XFER_SYNC,
		.reply_type = EDIP_REC_PORT, .reply = reply, .reply_size = sizeof(reply),
	};

	/* An earlier request is held up behind a pause. */
	CHECK_EQ(rig_transfer(rig, "\033X\005\033YR\003", 7, 0), 0);
	rig->module->inputs = 0x5a;
	CHECK_EQ(edip_link_transfer(&rig->link, &xfer), 0);
	CHECK_EQ(xfer.reply_len, 2);
	CHECK_EQ(reply[0] << 8 | reply[1], 0x5a);
	CHECK_EQ(queue_len(&rig->records), 4);
	rig_close(rig);
}

/* At 9600 baud these replies take 20 s, four times what a command may. */
static void many_replies_on_a_slow_line_are_no_timeout(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);
	char queries[600 * 3];

	rig->bus.byte_ns = 1000000;
	for (size_t i = 0; i < sizeof(queries); i++)
		queries[i] = "\033SV"[i % 3];
	CHECK_EQ(rig_transfer(rig, queries, sizeof(queries), EDIP_XFER_SYNC), 0);
	CHECK_EQ(queue_len(&rig->records), 600 * 31);
	rig_close(rig);
}

static void press_a_key(struct edip_link *link)
{
	module_event(container_of(link, struct rig, link)->module, 'M', (u8[]){ 1 }, 1);
}

static void endless_events_do_not_hide_a_stuck_module(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);

	rig->link.on_poll = press_a_key;
	CHECK_EQ(rig_transfer(rig, "\033X\377", 3, EDIP_XFER_SYNC), -ETIMEDOUT);
	rig_close(rig);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(faults_on_a_uart_never_run_a_wrong_command),
		CASE(faults_on_spi_never_run_a_wrong_command),
		CASE(faults_on_i2c_never_run_a_wrong_command),
		CASE(a_refresh_mends_what_invisible_faults_have_left),
		CASE(a_busy_module_is_sent_nothing_that_prints),
		CASE(no_permitted_write_makes_an_input_event),
		CASE(faults_with_every_shortcut_missing),
		CASE(faults_on_a_shared_line_reach_no_neighbour),
		CASE(a_module_that_returns_selected_runs_nothing_of_its_neighbours),
		CASE(a_neighbour_that_answers_too_is_deselected_before_any_data),
		CASE(a_neighbour_that_acknowledges_a_reminder_gets_no_more),
		CASE(a_command_left_half_sent_is_finished),
		CASE(resets_and_unplugging_in_mid_image_are_harmless),
		CASE(a_silent_module_is_an_error_within_a_second),
		CASE(a_late_reply_does_not_reach_the_next_caller),
		CASE(many_replies_on_a_slow_line_are_no_timeout),
		CASE(endless_events_do_not_hide_a_stuck_module),
		{ 0 }
	};

	if (getenv("EDIP_SOAK_BUS"))
		return run_cases((struct test_case[]){ CASE(soak), { 0 } }, argc, argv);
	return run_cases(cases, argc, argv);
}
