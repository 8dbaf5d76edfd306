// SPDX-License-Identifier: GPL-2.0
/* The driver, against a simulator whose line suffers every kind of fault. */
#include <stdlib.h>

#include "causes.h"
#include "pictures.h"
#include "rig.h"

#define TOGGLE_OUT8 "\033YW\010\002"
#define EVERY_HABIT "echo,before,after,hum_us=20000,delay_ms=2"

static void check_unharmed(struct rig *rig, const struct picture *frame, int toggles)
{
	CHECK_EQ(rig_wrong_pixels(rig, frame->pixels), 0);
	CHECK_EQ(rig->module->stats.errors, 0);
	CHECK_EQ(rig->module->stats.output_changes, toggles);
	CHECK_EQ(rig->module->s.outputs, toggles % 2 << 7);
	CHECK_EQ(rig->module->stats.eeprom_writes, 0);
}

/* Five silences in a row are an outage, and very many faults can bring that about. */
static void check_no_trouble(int faults)
{
	int outages = kernel_log_count(cause_words[SAYS_GONE]);

	CHECK_LE(outages, faults / 100000);
	check_causes(outages ? BIT(SAYS_GONE) : 0);
}

/* After a connection the driver also reads the inputs. */
static void check_only_key(struct rig *rig, u8 key)
{
	int keys = 0;

	while (queue_len(&rig->records)) {
		int type = queue_get(&rig->records), len = queue_get(&rig->records);

		if (type != EDIP_REC_PORT) {
			CHECK_EQ(type, EDIP_REC_KEYPAD);
			CHECK_EQ(rig->records.data[rig->records.head], key);
			keys++;
		}
		rig->records.head += len;
	}
	CHECK_EQ(keys, 1);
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
		rig_settle(rig);
		toggles = rig->module->stats.output_changes - 1;
	} else {
		check_only_key(rig, key);
	}
	queue_clear(&rig->records);
	check_unharmed(rig, frame, toggles + 1);
	return toggles + 1;
}

static void survive_with(const char *habits, const char *spec, enum sim_bus bus, int seed,
			 int count)
{
	struct rig *rig = rig_open(spec, bus);
	struct picture frame = picture_new(320, 240);
	struct faults *faults = &rig->wire.line->faults;

	CHECK(habits_set(rig->wire.line, habits));
	random_seed(seed);
	*faults = (struct faults){ .one_in = 12, .random = seed };
	for (int toggles = 0; faults->injected < count;)
		toggles = work_under_faults(rig, &frame, toggles);
	for (int kind = 0; kind < FAULT_KINDS; kind++)
		CHECK_GE(faults->by_kind[kind], count / 40);
	check_no_trouble(count);
	note("%s: %d faults; %d more were invisible to the checksum and left out", spec,
	     faults->injected, faults->invisible);
	free(frame.pixels);
	rig_close(rig);
}

static void survive(const char *spec, enum sim_bus bus, int seed, int count)
{
	survive_with("none", spec, bus, seed, count);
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
	CHECK(wire_add_three_modules(line, shared));
	for (int i = 0; i < 3; i++)
		rigs[i] = rig_attach(line, i, shared, "");
}

static void survive_on_a_shared_line(const char *habits, int seed, int count)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct picture frames[3];
	struct rig *rigs[3];
	int toggles[3] = { 0 };

	kernel_log_clear();
	CHECK(habits_set(&line, habits));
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
	}
	for (int i = 0; i < 3; i++)
		rig_close(rigs[i]);
	line_free(&line);
	check_no_trouble(count);
}

static void faults_on_a_shared_line_reach_no_neighbour(void)
{
	survive_on_a_shared_line("none", 6, 2000);
}

static void faults_on_a_line_with_habits_never_run_a_wrong_command(void)
{
	survive_with("echo", "ediptft32", BUS_UART, 10, 1000);
	survive_with("before,after,noise=0x55", "ediptft32", BUS_UART, 11, 500);
	survive_with("delay_ms=16,hum_us=20000", "ediptft32", BUS_UART, 12, 500);
	survive_on_a_shared_line(EVERY_HABIT, 13, 1000);
}

/* For faults.sh */
static void soak(void)
{
	const char *bus = getenv("EDIP_SOAK_BUS");
	int seed = atoi(getenv("EDIP_SOAK_SEED")), count = atoi(getenv("EDIP_SOAK_FAULTS"));

	if (!strcmp(bus, "rs485"))
		survive_on_a_shared_line("none", seed, count);
	else if (!strcmp(bus, "rs485-habits"))
		survive_on_a_shared_line(EVERY_HABIT, seed, count);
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
	rig->wire.line->faults.keep_invisible = true;
	while (spoilt < 2) {
		CHECK_LE(rig->wire.line->faults.injected, 20000);
		rig->wire.line->faults.one_in = 10;
		picture_paint(&frame, random_below(200), random_below(200), 120, 40, TEXTURE_NOISE);
		rig_show(rig, frame.pixels);
		rig->wire.line->faults.one_in = 0;
		if (!rig_wrong_pixels(rig, frame.pixels))
			continue;
		spoilt++;
		note("wrong pixels after %d faults", rig->wire.line->faults.injected);
		rig->repairs = true;
		rig_show(rig, frame.pixels);
		msleep(15000);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		rig->repairs = false;
	}
	free(frame.pixels);
	rig_close(rig);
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
		struct picture frame = picture_new(320, 240);
		struct sim_line line = { BUS_UART };
		struct rig *rig;

		CHECK(wire_add_module(&line, "ediptft32"));
		line.modules[0]->quiet = true;
		queue_put(&line.modules[0]->received, halves[i].bytes, halves[i].len);
		rig = rig_attach(&line, 0, NULL, "");
		CHECK_EQ(rig->module->stats.resets, 0);
		/* What the earlier host left is not ours to answer for. */
		rig->module->stats.errors = 0;
		picture_paint(&frame, 0, 0, 100, 100, TEXTURE_HOSTILE);
		rig_show(rig, frame.pixels);
		check_unharmed(rig, &frame, 0);
		free(frame.pixels);
		rig_close(rig);
		line_free(&line);
	}
}

static void half_a_command_in_ascii_form_is_finished_without_an_unknown_one(void)
{
	static const char *const halves[] = {
		"#", "#ZF3", "#ZL4,", "#ZL4,4,ab", "#RF1,2,", "#RF$1", "#RF1,2,3,4,5",
		"#SB255,", "#YW",
	};
	struct picture frame = picture_new(320, 240);

	for (size_t i = 0; i < ARRAY_SIZE(halves); i++) {
		struct sim_line line = { BUS_UART };
		ktime_t start = ktime_get();
		struct rig *rig;

		CHECK(wire_add_module(&line, "ediptft32,strict=0"));
		queue_put(&line.modules[0]->received, halves[i], strlen(halves[i]));
		rig = rig_attach(&line, 0, NULL, "");
		CHECK_LE(ktime_ms_delta(ktime_get(), start), 6000);
		CHECK_EQ(rig->module->stats.errors, 0);
		CHECK_EQ(rig->module->stats.output_changes, 0);
		CHECK_EQ(rig->module->stats.resets, 0);
		picture_paint(&frame, 0, 0, 100, 100, TEXTURE_HOSTILE);
		rig_show(rig, frame.pixels);
		check_unharmed(rig, &frame, 0);
		rig_close(rig);
		line_free(&line);
	}
	free(frame.pixels);
}

static void resets_and_unplugging_in_mid_image_are_harmless(void)
{
	struct rig *rig = rig_open("ediptft32", BUS_UART);
	struct picture frame = picture_new(320, 240);

	random_seed(7);
	for (int i = 0; i < 200; i++) {
		rig->wire.outage_in = 1 + random_below(3000);
		rig->wire.outage_resets = i & 1;
		while (rig->wire.outage_in) {
			picture_paint(&frame, 0, 0, 128, 30,
				      i & 2 ? TEXTURE_HOSTILE : TEXTURE_PHOTO);
			rig_show(rig, frame.pixels);
		}
		rig_settle(rig);
		check_unharmed(rig, &frame, 0);
	}
	CHECK_EQ(rig->module->stats.resets, 100);
	free(frame.pixels);
	rig_close(rig);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(faults_on_a_uart_never_run_a_wrong_command),
		CASE(faults_on_spi_never_run_a_wrong_command),
		CASE(faults_on_i2c_never_run_a_wrong_command),
		CASE(a_refresh_mends_what_invisible_faults_have_left),
		CASE(faults_with_every_shortcut_missing),
		CASE(faults_on_a_shared_line_reach_no_neighbour),
		CASE(faults_on_a_line_with_habits_never_run_a_wrong_command),
		CASE(a_command_left_half_sent_is_finished),
		CASE(half_a_command_in_ascii_form_is_finished_without_an_unknown_one),
		CASE(resets_and_unplugging_in_mid_image_are_harmless),
		{ 0 }
	};

	if (getenv("EDIP_SOAK_BUS"))
		return run_cases((struct test_case[]){ CASE(soak), { 0 } }, argc, argv);
	return run_cases(cases, argc, argv);
}
