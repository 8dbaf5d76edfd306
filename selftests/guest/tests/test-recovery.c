// SPDX-License-Identifier: GPL-2.0
/* Faults, resets and unplugging, through the kernel's bus. */
#include <sys/klog.h>

#include "../lib/panel.h"

#define LINK "edip-control.*/edip/*/link"

static void faults_leave_the_picture_exact_and_the_outputs_alone(void)
{
	long changes = sim("get output_changes"), goal = sim("get faults") + 40;
	struct picture picture = random_picture();
	int fd = fb_open();

	sim("faults 10 %d", 1 + sim_panel());
	while (sim("get faults") < goal) {
		picture_paint(&picture, random_below(200), random_below(200), 64, 16,
			      TEXTURE_HOSTILE);
		picture_paint(&picture, random_below(200), random_below(200), 40, 30,
			      TEXTURE_PHOTO);
		picture_shift(&picture, 0, 0, panel.width, panel.height, 0, -3);
		fb_show(fd, &picture);
		wait_until_idle();
		expect_picture(&picture);
	}
	sim("faults 0 0");
	CHECK(link_counter("doubtful") + link_counter("resyncs"));
	CHECK_EQ(sim("get output_changes"), changes);
	close(fd);
}

static long faults_seen(void)
{
	return link_counter("faults");
}

/*
 * The spoilt pixel stands for a fault that has passed the checksum. Returns false if the
 * line has had more than our one pause, since a busy host adds pauses of its own.
 */
static bool one_pause_leaves_a_spoilt_pixel(int fd, const struct picture *picture)
{
	long faults, repairs;
	bool mended;

	sim("reset");
	EVENTUALLY(sim("get area_count") && !strcmp(read_text(LINK), "up"));
	faults = faults_seen();
	repairs = display_counter("repairs");
	fb_show(fd, picture);
	sim("pause 400");
	expect_picture(picture);
	wait_until_idle();
	sim("feed 1b52494600460046004600");	/* #RI 70,70,70,70 */
	usleep(2000000);
	mended = panel_shows(picture) || display_counter("repairs") > repairs;
	if (faults_seen() > faults + 1)
		return false;
	CHECK(!mended);
	return true;
}

static void a_line_that_has_shown_faults_is_repaired_when_idle(void)
{
	struct picture picture = random_picture();
	long goal = sim("get faults") + 5, faults;
	int fd = fb_open();

	for (int try = 1; !one_pause_leaves_a_spoilt_pixel(fd, &picture); try++)
		CHECK_LE(try, 5);

	faults = faults_seen();
	sim("faults 5 7");
	EVENTUALLY(sim("get faults") >= goal && faults_seen() > faults + 1);
	sim("faults 0 0");
	expect_picture(&picture);
	CHECK(display_counter("repairs"));
	close(fd);
}

static void the_picture_returns_after_a_reset(void)
{
	struct picture picture = random_picture();
	int fd = fb_open();

	fb_show(fd, &picture);
	expect_picture(&picture);
	sim("set boot_ms 0");
	sim("reset");
	expect_picture(&picture);
	sim("set boot_ms 300");
	close(fd);
}

static int times_logged(const char *text)
{
	static char log[1 << 17];
	int len = klogctl(3, log, sizeof(log) - 1), lines = 0;

	log[len > 0 ? len : 0] = 0;
	for (const char *at = log; (at = strstr(at, text)); at++)
		lines++;
	return lines;
}

/* Whether our reset makes a loop with those of earlier tests depends on the host's speed. */
static int log_lines(void)
{
	return times_logged("the module ") - times_logged("times in a row");
}

static void an_unplugged_module_costs_one_log_line_and_comes_back(void)
{
	int fd = fb_open(), control = open_node("edip-control.*/edip/*", "/dev", O_RDWR), lines;
	struct picture picture = random_picture();

	wait_until_idle();
	EVENTUALLY(!strcmp(read_text(LINK), "up"));
	lines = log_lines();
	sim("set plugged 0");
	CHECK_EQ(write(control, "\033YS\002", 4), -1);
	CHECK_EQ(errno, ENOLINK);
	CHECK(!strcmp(read_text(LINK), "down"));
	for (int i = 0; i < 15; i++, usleep(100000))
		fb_show(fd, &picture);
	CHECK_EQ(log_lines(), lines + 1);

	sim("reset");
	sim("set plugged 1");
	expect_picture(&picture);
	CHECK_EQ(log_lines(), lines + 2);
	close(control);
	close(fd);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(faults_leave_the_picture_exact_and_the_outputs_alone),
		CASE(the_picture_returns_after_a_reset),
		CASE(an_unplugged_module_costs_one_log_line_and_comes_back),
		/* It takes long, and is the same on every bus. */
		CASE_BY_NAME(a_line_that_has_shown_faults_is_repaired_when_idle),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
