// SPDX-License-Identifier: GPL-2.0
/* The log names the true cause, and no other. test-lines.c has the causes on the line. */
#include <stdlib.h>

#include "causes.h"

#define LONG_ENOUGH_MS 60000

static struct sim_line line;
static struct rig *rig;

static void fit_module(const char *spec)
{
	if (line.count)
		module_free(line.modules[--line.count]);
	CHECK(wire_add_module(&line, spec));
	if (rig) {
		rig->module = line.modules[0];
		rig->wire.module = line.modules[0];
	}
	kernel_log_clear();
}

/* The node declares an eDIPTFT32. */
static void probe(const char *spec, const char *properties)
{
	line = (struct sim_line){ BUS_UART };
	rig = NULL;
	fit_module(spec);
	msleep(1000);
	line_advance(&line, ktime_get() / NSEC_PER_USEC);
	rig = rig_probe(&line, 0, NULL, properties);
}

static void finish(void)
{
	rig_close(rig);
	line_free(&line);
}

static void check_after_a_while(unsigned long causes, const char *trouble)
{
	msleep(LONG_ENOUGH_MS);
	check_causes(causes);
	if (strcmp(edip_trouble(rig->core), trouble) != 0)
		note("the trouble is '%s'", edip_trouble(rig->core));
	CHECK(!strcmp(edip_trouble(rig->core), trouble));
}

static void what_is_wrong_with_a_module_at_the_start_is_named(void)
{
	static const struct {
		const char *spec, *properties;
		unsigned long causes;
		const char *trouble;
	} modules[] = {
		{ "ediptft32", "", 0, "none" },
		{ "ediptft32,plugged=0", "", BIT(SAYS_SILENT), "silent" },
		{ "ediptft32,hung", "", BIT(SAYS_BUSY), "busy" },
		{ "ediptft32,info_ms=20000", "", BIT(SAYS_CHECKING_FLASH), "none" },
		{ "ediptft32,unmarked_touch", "", BIT(SAYS_NO_TOUCH), "none" },
		{ "ediptft32,unmarked_touch", "displayvisions,force-touch", 0, "none" },
		{ "ediptft32,no_rle", "", BIT(SAYS_TRIAL_FAILED), "none" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(modules); i++) {
		note("%s %s", modules[i].spec, modules[i].properties);
		probe(modules[i].spec, modules[i].properties);
		check_after_a_while(modules[i].causes, modules[i].trouble);
		finish();
	}
}

static void a_reset_and_a_module_that_stops_are_told_apart(void)
{
	probe("ediptft32", "");
	rig_wait_for_module(rig);
	module_reset(rig->module);
	check_after_a_while(BIT(SAYS_RESET), "none");

	kernel_log_clear();
	rig->module->opt.hung = 1;
	CHECK_EQ(rig_transfer(rig, "", 0, EDIP_XFER_SYNC), -ETIMEDOUT);
	check_after_a_while(BIT(SAYS_STOPPED) | BIT(SAYS_BUSY), "busy");
	finish();
}

static void another_model_is_named_and_the_right_one_taken_later(void)
{
	probe("ediptft32,plugged=0", "displayvisions,failsafe-macro=1:500");
	fit_module("ediptft43");
	check_after_a_while(BIT(SAYS_WRONG_MODEL), "other-model");
	CHECK_EQ(rig->module->stats.timed_macros, 0);

	fit_module("ediptft32");
	check_after_a_while(0, "none");
	CHECK(rig->dev.children);
	finish();
}

static void a_module_that_is_swapped_for_another_model_is_named(void)
{
	probe("ediptft32", "");
	rig_wait_for_module(rig);
	rig->module->opt.plugged = 0;
	check_after_a_while(BIT(SAYS_GONE), "silent");
	fit_module("ediptft57");
	check_after_a_while(BIT(SAYS_SWAPPED), "other-model");
	finish();
}

/* Each has the size of the model that is declared. */
static void a_monochrome_module_is_refused_before_it_is_drawn_on(void)
{
	static const int widths[] = { 128, 160, 240, 320 };

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		char spec[32];
		u32 picture;

		snprintf(spec, sizeof(spec), "ediptft32,monochrome=%d", widths[i]);
		probe(spec, "");
		picture = screen_sum(rig->module);
		check_after_a_while(BIT(SAYS_MONOCHROME), "other-model");
		CHECK_EQ(screen_sum(rig->module), picture);
		CHECK(!rig->dev.children);
		finish();
	}
}

/* Returns the result of a probe that nothing else follows. */
static int probe_alone(const char *spec, const char *properties, bool is_declared)
{
	struct device dev = { "alone", properties };
	struct wire wire = { 0 };
	int ret;

	line = (struct sim_line){ BUS_UART };
	rig = NULL;
	fit_module(spec);
	wire_attach(&wire, &line, 0, NULL);
	if (!is_declared)
		wire.module->width = 128;
	ret = edip_probe(&dev, &wire.bus, is_declared ? wire.model : NULL, 0);
	device_release_resources(&dev);
	line_free(&line);
	return ret;
}

static void a_module_of_unknown_name_and_size_is_refused(void)
{
	CHECK_EQ(probe_alone("ediptft32,odd_version", "", false), -ENXIO);
	check_causes(BIT(SAYS_UNKNOWN_MODEL));
}

static void a_wrong_property_is_named_and_no_other(void)
{
	static const char *const properties[][2] = {
		{ "rotation=45", "rotation must be" },
		{ "displayvisions,power-down-mode=3", "power-down-mode must be" },
		{ "keypad,num-rows=9", "a keypad has" },
		{ "displayvisions,shift-registers=33", "up to 32 shift registers" },
		{ "displayvisions,failsafe-macro=1", "takes a macro's number and a time" },
		{ "displayvisions,failsafe-macro=1:1", "takes a macro of 0 to 255" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(properties); i++) {
		CHECK_EQ(probe_alone("ediptft32", properties[i][0], true), -EINVAL);
		for (size_t k = 0; k < ARRAY_SIZE(properties); k++)
			CHECK_EQ(kernel_log_count(properties[k][1]), i == k);
		check_causes(0);
	}
}

static void a_command_that_is_ruled_out_is_named_where_it_is_missed(void)
{
	static char *const skipped[][3] = {
		{ "MG", "displayvisions,failsafe-macro=1:2000", "needs ESC MG" },
		{ "SB", "", "cannot skip 'SB'" },
		{ "YW", "", "cannot set an output without ESC YW" },
		{ NULL, "default-brightness=101", "default-brightness must be" },
	};
	char **skip_commands = kernel_find("skip_commands");

	for (size_t i = 0; i < ARRAY_SIZE(skipped); i++) {
		*skip_commands = skipped[i][0];
		probe("ediptft32", skipped[i][1]);
		*skip_commands = NULL;
		rig_wait_for_module(rig);
		rig->gpio->direction_output(rig->gpio, 0, 1);
		for (size_t k = 0; k < ARRAY_SIZE(skipped); k++)
			CHECK_EQ(kernel_log_count(skipped[k][2]), i == k);
		check_causes(0);
		finish();
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(what_is_wrong_with_a_module_at_the_start_is_named),
		CASE(a_reset_and_a_module_that_stops_are_told_apart),
		CASE(another_model_is_named_and_the_right_one_taken_later),
		CASE(a_module_that_is_swapped_for_another_model_is_named),
		CASE(a_monochrome_module_is_refused_before_it_is_drawn_on),
		CASE(a_module_of_unknown_name_and_size_is_refused),
		CASE(a_wrong_property_is_named_and_no_other),
		CASE(a_command_that_is_ruled_out_is_named_where_it_is_missed),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
