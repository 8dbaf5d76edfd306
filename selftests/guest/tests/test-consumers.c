// SPDX-License-Identifier: GPL-2.0
/* Other device-tree nodes use the lines: gpio-leds has OUT1, and gpio-keys has IN1. */
#include "../lib/evdev.h"

#define DRIVERS "/sys/bus/platform/drivers/"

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

static void rebind(const char *driver, const char *device)
{
	char name[64], path[128];

	snprintf(name, sizeof(name), "%s", basename(find_path("%s/%s", driver, device)));
	snprintf(path, sizeof(path), "%s/unbind", driver);
	CHECK_EQ(write_text(path, "%s", name), 0);
	snprintf(path, sizeof(path), "%s/bind", driver);
	CHECK_EQ(write_text(path, "%s", name), 0);
}

/* As troubleshooting.rst advises; for a system with one panel */
static void they_work_again_once_they_are_bound_after_the_chip(void)
{
	rebind(DRIVERS "edip-gpio", "edip-gpio.*");
	rebind(DRIVERS "leds-gpio", "leds");
	rebind(DRIVERS "gpio-keys", "keys");
	an_led_node_drives_an_output();
	a_key_node_follows_an_input();
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(an_led_node_drives_an_output),
		CASE(a_key_node_follows_an_input),
		CASE_BY_NAME(they_work_again_once_they_are_bound_after_the_chip),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
