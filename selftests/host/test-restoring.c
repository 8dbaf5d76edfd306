// SPDX-License-Identifier: GPL-2.0
/* Outputs that time out, that a stored macro switches, or that a reset does not clear. */
#include "check.h"
#include "ports.h"

#define SAFE		"displayvisions,safe-outputs=0:0:3:1"
#define SAFE_LEVELS	0x08
#define TIMEOUT		" displayvisions,output-timeout-ms=3000"
#define FAILSAFE	" displayvisions,failsafe-macro=1:2000"
#define LATCHES		"displayvisions,shift-registers=1"
#define EXT0		16

static void a_listed_line_that_is_not_written_again_times_out(void)
{
	start(SAFE TIMEOUT);
	CHECK_EQ(set(1, 1) | set(3, 0), 0);
	for (int i = 0; i < 5; i++) {
		CHECK_EQ(set(0, 1), 0);
		msleep(2900);
	}
	CHECK_EQ(PINS, 0x03 | SAFE_LEVELS);
	msleep(120);
	CHECK_EQ(PINS, 0x02 | SAFE_LEVELS);
	CHECK_EQ(get(0), 0);
	CHECK_EQ(kernel_log_count("OUT1 has not been written for 3000 ms"), 1);

	CHECK_EQ(set(0, 1), 0);
	CHECK_EQ(PINS, 0x03 | SAFE_LEVELS);
}

static void neither_a_reset_nor_an_outage_prolongs_that(void)
{
	start(SAFE TIMEOUT);
	CHECK_EQ(set(0, 1), 0);
	module_reset(rig->module);
	msleep(2000);
	CHECK_EQ(PINS, 0x01 | SAFE_LEVELS);
	msleep(1020);
	CHECK_EQ(PINS, SAFE_LEVELS);

	CHECK_EQ(set(0, 1), 0);
	rig_unplug(rig, 2000);
	CHECK_EQ(set(0, 1), -ENOLINK);
	msleep(1100);
	CHECK_EQ(get(0), 0);
	rig_plug_in(rig);
	CHECK_EQ(PINS, SAFE_LEVELS);
}

static void a_suspend_is_a_time_out(void)
{
	const struct platform_driver *driver = kernel_find("edip-gpio");

	start(SAFE TIMEOUT);
	CHECK_EQ(set(0, 1), 0);
	CHECK_EQ(driver->driver.pm->suspend(rig->gpio->parent), 0);
	CHECK_EQ(PINS, SAFE_LEVELS);
}

static void a_time_out_needs_a_list(void)
{
	start(TIMEOUT);
	CHECK(!rig->gpio);
	CHECK_EQ(kernel_log_count("output-timeout-ms needs"), 1);
}

static void let_analogue_macro_cut_out1(void)
{
	start("");
	CHECK(wire_load_macros(rig->module, "AnalogMacro: 6\n#YW 1,0\n"));
	CHECK_EQ(rig_transfer(rig, "\033VK\1\0\226\144\033VA\1\033MUV\6\6", 17, EDIP_XFER_SYNC), 0);
	for (int line = 0; line < 8; line++)
		CHECK_EQ(set(line, line == 0), 0);
	rig->module->analog[0] = 3100;
	msleep(100);
	CHECK_EQ(PINS, 0);
}

static void what_a_macro_has_cut_stays_off(void)
{
	unsigned long lines[16] = { 0x06 };

	let_analogue_macro_cut_out1();
	reset();
	CHECK_EQ(PINS | get(0), 0);
	CHECK_EQ(kernel_log_count("a stored macro may have switched it off"), 1);

	let_analogue_macro_cut_out1();
	rig_unplug(rig, 3000);
	rig_plug_in(rig);
	CHECK_EQ(PINS, 0);

	let_analogue_macro_cut_out1();
	CHECK_EQ(rig->gpio->set_multiple(rig->gpio, lines, lines), 0);
	CHECK_EQ(PINS, 0x06);
}

static void only_an_on_that_is_older_than_a_macro_is_in_doubt(void)
{
	start("");
	CHECK(wire_load_macros(rig->module, "Macro: 2\n#YW 1,0\n"));
	CHECK_EQ(set(0, 1), 0);
	CHECK_EQ(rig_transfer(rig, "\033MN\2", 4, EDIP_XFER_SYNC), 0);
	CHECK_EQ(edip_screen_repaint(&rig->core->edip), 0);
	CHECK_EQ(set(1, 1), 0);
	reset();
	CHECK_EQ(PINS, 0x02);

	start("displayvisions,native-screen");
	CHECK_EQ(set(0, 1), 0);
	reset();
	CHECK_EQ(PINS | get(0), 0);
}

static void a_shift_register_is_cleared_when_its_line_is_dropped(void)
{
	start(LATCHES);
	CHECK_EQ(set(EXT0, 1), 0);
	rig_unplug(rig, 3000);
	CHECK_EQ(set(EXT0, 0), -ENOLINK);
	module_reset(rig->module);
	CHECK_EQ(rig->module->extended[0], 1);
	rig_plug_in(rig);
	CHECK_EQ(get(EXT0) | rig->module->extended[0], 0);

	CHECK_EQ(set(EXT0, 1), 0);
	for (int i = 0; i < 7; i++) {
		module_reset(rig->module);
		msleep(2500);
	}
	CHECK_EQ(kernel_log_count("EXT0 is left off"), 1);
	CHECK_EQ(get(EXT0) | rig->module->extended[0], 0);
}

static void a_cable_that_breaks_before_an_upload_hides_no_failsafe(void)
{
	start(FAILSAFE);
	CHECK(wire_load_macros(rig->module, "Macro: 1\n#YW 0,0\n"));
	CHECK_EQ(set(0, 1), 0);
	rig_unplug(rig, 10);
	CHECK_EQ(edip_flash_begin(&rig->core->edip), -ENOLINK);
	rig_unplug(rig, 10000);
	rig_plug_in(rig);
	CHECK_EQ(PINS | get(0), 0);
	CHECK_EQ(kernel_log_count("has probably run its fail-safe"), 1);
}

/* After a longer absence nobody can tell whether the cable was out before the reset. */
static void a_slow_start_is_not_taken_for_the_failsafe(void)
{
	for (int boot_ms = 300; boot_ms <= 2700; boot_ms += 300) {
		start(SAFE FAILSAFE);
		rig->module->opt.boot_ms = boot_ms;
		CHECK_EQ(set(0, 1), 0);
		reset();
		CHECK_EQ(kernel_log_count("has probably run"), 0);
		CHECK_EQ(PINS & 1, get(0));
		if (boot_ms != 2100)
			CHECK_EQ(get(0), boot_ms < 2100);
	}
}

static void a_cable_that_is_back_in_time_costs_nothing(void)
{
	for (int out_ms = 500; out_ms <= 1600; out_ms += 100) {
		start(SAFE FAILSAFE);
		CHECK_EQ(set(0, 1), 0);
		rig_unplug(rig, out_ms);
		rig_plug_in(rig);
		CHECK_EQ(rig->module->stats.timed_macros, 0);
		CHECK_EQ(PINS, 0x01 | SAFE_LEVELS);
	}
}

static void a_brightness_that_was_refused_never_arrives(void)
{
	for (int is_hung = 0; is_hung < 2; is_hung++) {
		struct edip *edip;

		start("");
		edip = &rig->core->edip;
		CHECK_EQ(edip_brightness(edip, 70), 0);
		rig->module->opt.hung = is_hung;
		rig->module->opt.plugged = is_hung;
		CHECK_EQ(edip_brightness(edip, 10), is_hung ? -ETIMEDOUT : -ENOLINK);
		CHECK_EQ(edip_brightness(edip, -1), 70);
		rig->module->opt.hung = 0;
		rig_plug_in(rig);
		CHECK_EQ(rig->module->s.brightness, 70);
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_listed_line_that_is_not_written_again_times_out),
		CASE(neither_a_reset_nor_an_outage_prolongs_that),
		CASE(a_suspend_is_a_time_out),
		CASE(a_time_out_needs_a_list),
		CASE(what_a_macro_has_cut_stays_off),
		CASE(only_an_on_that_is_older_than_a_macro_is_in_doubt),
		CASE(a_shift_register_is_cleared_when_its_line_is_dropped),
		CASE(a_cable_that_breaks_before_an_upload_hides_no_failsafe),
		CASE(a_slow_start_is_not_taken_for_the_failsafe),
		CASE(a_cable_that_is_back_in_time_costs_nothing),
		CASE(a_brightness_that_was_refused_never_arrives),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
