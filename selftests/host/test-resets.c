// SPDX-License-Identifier: GPL-2.0
/* A dip in the supply costs nothing for good, and a loop of resets is explained. */
#include "check.h"
#include "lesson.h"
#include "rig.h"

#define LOOP_MESSAGE "times in a row"

static struct rig *rig;
static struct picture frame;

static void start(const char *spec, enum sim_bus bus)
{
	if (rig)
		rig_close(rig);
	free(frame.pixels);
	rig = rig_open(spec, bus);
	frame = picture_new(rig->model->width, rig->model->height);
}

static int set_output(int line, int level)
{
	return rig->gpio->set(rig->gpio, line, level);
}

static void animate(int ms)
{
	for (; ms > 0; ms -= 33) {
		picture_change(&frame, 100);
		rig_update(rig, frame.pixels);
		msleep(33);
	}
}

static int bytes_of_a_page(void)
{
	int before;

	picture_paint(&frame, 0, 0, frame.width, frame.height, TEXTURE_FLAT);
	rig_show(rig, frame.pixels);
	rig_settle(rig);
	before = rig->module->stats.data_bytes;
	paint_page(&frame, SMOOTH_SCRIPT, 1);
	rig_show(rig, frame.pixels);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	return rig->module->stats.data_bytes - before;
}

static void resets_during_an_animation_cost_no_feature(void)
{
	int bytes;
	u32 can;

	start("ediptft43", BUS_UART);
	can = rig->display->found.can;
	random_seed(1);
	bytes = bytes_of_a_page();
	for (int resets = 0; resets < 6; resets++) {
		animate(20000);
		module_reset(rig->module);
	}
	rig_settle(rig);
	CHECK_EQ(rig->display->found.can, can);
	CHECK_LE(bytes_of_a_page(), bytes * 102 / 100);
	CHECK_EQ(kernel_log_count("crashes"), 0);
}

static void a_load_that_browns_the_module_out_costs_no_later_write(void)
{
	u32 can;

	start("ediptft43", BUS_UART);
	can = rig->display->found.can;
	rig->wire.heavy_outputs = 1;
	for (int tries = 0; tries < 8; tries++) {
		rig->wire.dips_left = 2;
		set_output(0, 1);
		rig_settle(rig);
		rig->wire.dips_left = 0;
		CHECK_EQ(set_output(0, 0), 0);
	}
	CHECK_GE(rig->module->stats.resets, 8);
	CHECK_GE(kernel_log_count("last during ESC YW: check its supply"), 1);

	for (int level = 0; level < 2; level++) {
		CHECK_EQ(set_output(0, level), 0);
		CHECK_EQ(set_output(3, !level), 0);
		CHECK_EQ(rig->module->s.outputs, level ? 1 : 8);
	}
	CHECK_EQ(rig->display->found.can, can);
}

static void start_without(char *command)
{
	char **skip_commands = kernel_find("skip_commands");

	*skip_commands = command;
	start("ediptft32", BUS_UART);
	*skip_commands = NULL;
}

static void a_write_that_needs_a_skipped_command_fails(void)
{
	u8 reply[2];

	start_without("YW");
	CHECK_EQ(set_output(0, 1), -EOPNOTSUPP);
	CHECK_EQ(rig->module->s.outputs, 0);

	start_without("YH");
	CHECK_EQ(edip_brightness(&rig->core->edip, 30), -EOPNOTSUPP);
	edip_set_lit(&rig->core->edip, false);
	rig_settle(rig);
	CHECK_EQ(rig->module->s.light, 0);

	start_without("YZ");
	CHECK_EQ(edip_brightness(&rig->core->edip, 30), 0);
	CHECK_EQ(rig->module->s.brightness, 30);

	start_without("YR");
	CHECK_EQ(edip_query(&rig->core->edip, EDIP_OP_PORT_READ, 0, EDIP_REC_PORT, reply, 2),
		 -EOPNOTSUPP);
}

static void a_refused_output_does_not_keep_the_inputs_from_being_read(void)
{
	start_without("YW");
	CHECK_EQ(set_output(0, 1), -EOPNOTSUPP);
	queue_clear(&rig->records);
	module_reset(rig->module);
	rig_settle(rig);
	CHECK_EQ(queue_get(&rig->records), EDIP_REC_PORT);
}

static void every_loop_of_resets_is_explained_and_ends_with_its_cause(void)
{
	static const struct { const char *command, *during; } loops[] = {
		{ "SB", "the first echo (ESC SB):" }, { "SI", "ESC SI:" }, { "UX", " UX" },
		{ "YZ", "ESC YZ" }, { "FP", "times in a row" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(loops); i++) {
		u32 can;

		start("ediptft32", BUS_UART);
		can = rig->display->found.can;
		CHECK(module_set(rig->module, "crash", loops[i].command));
		module_reset(rig->module);
		msleep(60000);
		CHECK_GE(kernel_log_count(loops[i].during), 1);
		CHECK_LE(kernel_log_count(LOOP_MESSAGE), 5);

		CHECK(module_set(rig->module, "crash", "none"));
		msleep(5000);
		CHECK_EQ(rig->core->state, EDIP_UP);
		rig_settle(rig);
		CHECK_EQ(rig->display->found.can, can);
	}
}

static void resets_that_are_far_apart_are_no_loop(void)
{
	start("ediptft32", BUS_UART);
	for (int resets = 0; resets < 8; resets++) {
		module_reset(rig->module);
		msleep(120000);
	}
	CHECK_EQ(kernel_log_count(LOOP_MESSAGE), 0);
}

static void the_restart_after_flashing_is_no_loop(void)
{
	struct bytes file;

	start("ediptft32", BUS_UART);
	file = learn_pages(rig->model, 0, CONSOLE_SCRIPT);
	for (int i = 0; i < EDIP_RESET_LOOP; i++)
		CHECK(rig_use_dictionary(rig, file.data, file.len));
	CHECK_EQ(rig->module->stats.resets, EDIP_RESET_LOOP);
	CHECK_EQ(kernel_log_count(LOOP_MESSAGE), 0);

	for (int i = 0; i < EDIP_RESET_LOOP; i++) {
		module_reset(rig->module);
		rig_settle(rig);
	}
	CHECK_EQ(kernel_log_count(LOOP_MESSAGE), 1);
}

static void a_supply_that_is_off_in_each_suspend_is_no_loop(void)
{
	start("ediptft32", BUS_UART);
	for (int i = 0; i < EDIP_RESET_LOOP; i++) {
		CHECK_EQ(edip_pm_ops.suspend(&rig->dev), 0);
		module_reset(rig->module);
		CHECK_EQ(edip_pm_ops.resume(&rig->dev), 0);
		rig_settle(rig);
	}
	CHECK_EQ(rig->core->link.resets, EDIP_RESET_LOOP);
	CHECK_EQ(kernel_log_count(LOOP_MESSAGE), 0);
}

/* Until it has our settings, the module waits 2 s for the rest of a damaged packet. */
static void faults_just_after_a_reset_are_recovered_from(void)
{
	start("ediptft32", BUS_UART);
	for (int seed = 1; seed <= 500; seed++) {
		rig->wire.line->faults = (struct faults){ .one_in = 3, .random = seed };
		module_reset(rig->module);
		msleep(1000);
		rig->wire.line->faults.one_in = 0;
		msleep(10000);
		CHECK_EQ(rig->core->state, EDIP_UP);
	}
	CHECK_EQ(rig->module->stats.errors, 0);
}

/* A dip and a crash look alike, but a crash comes in the same trial three times. */
static void dips_during_the_first_trials_cost_no_feature(void)
{
	struct edip_findings before;

	start("ediptft32", BUS_UART);
	before = rig->display->found;
	random_seed(2);
	for (int round = 0; round < 20; round++) {
		/* Another version has its own trials. */
		rig->module->opt.version++;
		for (int dips = 0; dips < 3; dips++) {
			module_reset(rig->module);
			msleep(800 + random_below(1200));
		}
		rig_settle(rig);
		CHECK_EQ(rig->display->found.can, before.can);
	}
}

static void a_trial_that_always_crashes_costs_three_resets(void)
{
	static const char *const specs[] = {
		"ediptft32,crash=UL", "ediptft32,crash=UH", "ediptft32,crash=RC:overlap",
		"ediptft32,crash=UL:1,quirk_pixels=20000",
	};

	for (size_t i = 0; i < ARRAY_SIZE(specs); i++) {
		start(specs[i], BUS_UART);
		animate(3000);
		module_reset(rig->module);
		rig_settle(rig);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		CHECK_EQ(rig->module->stats.crashes, 3);
		CHECK_EQ(kernel_log_count("crashes or stalls"), 1);
	}
}

/* The levels of the writes that have succeeded, and the lines whose last write has not */
static struct {
	int levels, in_doubt, writes, lies;
} outputs;

static int write_outputs(void *unused)
{
	while (!kthread_should_stop()) {
		int line = random_below(8), level = random_below(2);
		int resets = rig->module->stats.resets;

		outputs.in_doubt |= 1 << line;
		if (!set_output(line, level)) {
			outputs.in_doubt &= ~(1 << line);
			outputs.levels = (outputs.levels & ~(1 << line)) | level << line;
			outputs.writes++;
			/* A reset may have cleared the pin again since. */
			if (resets == rig->module->stats.resets)
				outputs.lies += (rig->module->s.outputs >> line & 1) != level;
		}
		msleep(random_below(300));
	}
	return 0;
}

static int use_the_rest(void *unused)
{
	while (!kthread_should_stop()) {
		edip_brightness(&rig->core->edip, random_below(101));
		rig->gpio->get(rig->gpio, 8);
		rig_transfer(rig, "\033SV\033UH\0\0\0\0\40\0\4\0", 14,
			     EDIP_XFER_SYNC | EDIP_XFER_IMAGE);
		module_event(rig->module, 'M', (u8[]){ 1 }, 1);
		queue_clear(&rig->records);
		msleep(random_below(500));
	}
	return 0;
}

static void reset_at_random_moments(int seed)
{
	struct task_struct *writer = task_create(write_outputs, NULL);
	struct task_struct *user = task_create(use_the_rest, NULL);

	random_seed(seed);
	wake_up_process(writer);
	wake_up_process(user);
	for (int resets = 0; resets < 40; resets++) {
		/* The short gaps hit the search, and the restoring of settings and picture. */
		int gap_ms = random_below(random_below(2) ? 2000 : 6000);

		if (random_below(4))
			animate(gap_ms);
		else
			msleep(gap_ms);
		fsleep(random_below(33000));
		module_reset(rig->module);
	}
	kthread_stop(writer);
	kthread_stop(user);
}

/* Resets that follow each other closely by chance look like those that a load causes. */
static int outputs_left_off(void)
{
	int left_off = 0;

	for (int line = 0; line < EDIP_PINS; line++)
		if (kernel_log_count(format_text("OUT%d is left off", line + 1)))
			left_off |= BIT(line);
	return left_off & ~rig->module->s.outputs;
}

static void random_resets_leave_every_feature_and_every_write(void)
{
	static const enum sim_bus buses[] = { BUS_UART, BUS_SPI, BUS_I2C };

	for (int seed = 0; seed < 6; seed++) {
		struct edip_findings before;
		struct bytes file;

		start(seed & 1 ? "ediptft32,pixel_ns=300" : "ediptft32", buses[seed % 3]);
		file = learn_pages(rig->model, 0, CONSOLE_SCRIPT);
		CHECK(rig_use_dictionary(rig, file.data, file.len));
		before = rig->display->found;
		memset(&outputs, 0, sizeof(outputs));

		reset_at_random_moments(seed);
		rig_settle(rig);
		CHECK_EQ(rig->display->found.can, before.can);
		CHECK_EQ(rig->display->found.longest_string, before.longest_string);
		CHECK_EQ(rig->display->dictionary.state, EDIP_DICTIONARY_IN_USE);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		CHECK_GE(outputs.writes, 50);
		CHECK_EQ(outputs.lies, 0);
		outputs.levels &= ~outputs_left_off();
		CHECK_EQ((rig->module->s.outputs ^ outputs.levels) & ~outputs.in_doubt, 0);
		CHECK_EQ(rig->module->s.brightness, edip_brightness(&rig->core->edip, -1));
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(resets_during_an_animation_cost_no_feature),
		CASE(a_load_that_browns_the_module_out_costs_no_later_write),
		CASE(a_write_that_needs_a_skipped_command_fails),
		CASE(a_refused_output_does_not_keep_the_inputs_from_being_read),
		CASE(every_loop_of_resets_is_explained_and_ends_with_its_cause),
		CASE(resets_that_are_far_apart_are_no_loop),
		CASE(the_restart_after_flashing_is_no_loop),
		CASE(a_supply_that_is_off_in_each_suspend_is_no_loop),
		CASE(faults_just_after_a_reset_are_recovered_from),
		CASE(dips_during_the_first_trials_cost_no_feature),
		CASE(a_trial_that_always_crashes_costs_three_resets),
		CASE(random_resets_leave_every_feature_and_every_write),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
