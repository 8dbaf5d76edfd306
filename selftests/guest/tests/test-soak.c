// SPDX-License-Identifier: GPL-2.0
/*
 * Everything at once, with faults, resets, suspend and rebinding, for
 * EDIP_SOAK_SECONDS. Suspend ends the access to the host's files, so it runs last.
 */
#include "../lib/load.h"

#define LEAKS "/sys/kernel/debug/kmemleak"
#define MAX_GROWTH_KB 2048

static long slab_kb(void)
{
	const char *at = strstr(read_text("/proc/meminfo"), "SUnreclaim:");

	CHECK(at);
	return atol(at + strlen("SUnreclaim:"));
}

/* The scenario has flashed a dictionary that has this frame's characters. */
static void expect_to_draw_from_the_flash(void)
{
	struct picture frame = picture_new(panel.width, panel.height);
	size_t size = sizeof(*frame.pixels) * panel.width * panel.height;
	int file = open("/dev/known-frame", O_RDONLY), fd = fb_open();
	long strings;

	EVENTUALLY(!strncmp(read_text("edip-control.*/edip/*/dictionary"), "edip/", 5));
	strings = display_counter("dictionary_strings");
	CHECK_EQ(read(file, frame.pixels, size), size);
	fb_show(fd, &frame);
	expect_picture(&frame);
	CHECK(display_counter("dictionary_strings") > strings);
	free(frame.pixels);
	close(file);
	close(fd);
}

static void one_round(int round)
{
	struct files files = open_everything();
	pid_t load = start_load(&files);

	sim("faults 100 %d", round);
	for (int i = 0; i < 40; i++) {
		sim("touch %s %d %d", i & 1 ? "up" : "down", random_below(200), random_below(200));
		sim("inputs %d", random_below(256));
		usleep(50000);
	}
	sim("faults 0 0");
	if (round % 4 == 1)
		sim("reset");
	if (round % 4 == 2)
		suspend_system();
	if (round % 4 == 3)
		CHECK_EQ(bind_driver("unbind") ?: bind_driver("bind"), 0);
	stop_load(load);
	close_everything(&files);
	panel_find();
	expect_to_draw();
	expect_to_draw_from_the_flash();
	CHECK_EQ(sim("get eeprom_writes"), 0);
}

/* Memory is compared between the second quarter and the last, at its lowest in each. */
static void everything_at_once_stays_right_and_memory_flat(void)
{
	double start = now_ms(), total = 1e3 * atof(getenv("EDIP_SOAK_SECONDS") ?: "1200");
	long lowest[4] = { 0 };
	int round = 0;

	for (int quarter; (quarter = 4 * (now_ms() - start) / total) < 4; round++) {
		long kb;

		one_round(round);
		kb = slab_kb();
		if (!lowest[quarter] || kb < lowest[quarter])
			lowest[quarter] = kb;
	}
	note("%d rounds, %lld faults; slab by quarter: %ld, %ld, %ld, %ld KiB", round,
	     sim("get faults"), lowest[0], lowest[1], lowest[2], lowest[3]);
	CHECK(lowest[1] && lowest[3]);
	CHECK_LE(lowest[3] - lowest[1], MAX_GROWTH_KB);

	for (int i = 0; i < 2; i++, sleep(6))
		CHECK_EQ(write_text(LEAKS, "scan"), 0);
	note("%s", read_text(LEAKS));
	CHECK(!*read_text(LEAKS));
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(everything_at_once_stays_right_and_memory_flat), { 0 }
	};

	leave_host_files();
	panel_find();
	return run_cases(cases, argc, argv);
}
