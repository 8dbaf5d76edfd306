// SPDX-License-Identifier: GPL-2.0
/* Other device-tree nodes use the lines: gpio-leds has OUT1, and gpio-keys has IN1. */
#include "../lib/evdev.h"

static void an_led_node_drives_an_output(void)
{
	EVENTUALLY(find_path("/sys/class/leds/out1/brightness"));
	for (int on = 1; on >= 0; on--) {
		CHECK_EQ(write_text("/sys/class/leds/out1/brightness", "%d", on), 0);
		EVENTUALLY(sim("get outputs") == on);
	}
}

static void a_key_node_follows_an_input(void)
{
	int fd = open_node("/sys/devices/platform/keys/input/*/event*", "/dev/input", O_RDONLY);
	struct report report;

	for (int pressed = 1; pressed >= 0; pressed--) {
		sim("inputs %d", 0xff - pressed);
		CHECK(evdev_next(fd, &report, patience_ms()));
		CHECK_EQ(report.key, KEY_F1);
		CHECK_EQ(report.pressed, pressed);
	}

	/* A short press arrives together with its release. */
	sim("inject 1b5001fe1b5001ff");
	for (int pressed = 1; pressed >= 0; pressed--) {
		CHECK(evdev_next(fd, &report, patience_ms()));
		CHECK_EQ(report.pressed, pressed);
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(an_led_node_drives_an_output),
		CASE(a_key_node_follows_an_input),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
