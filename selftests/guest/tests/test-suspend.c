// SPDX-License-Identifier: GPL-2.0
/* System suspend. It ends the guest's access to the host's files, so it runs last, from memory. */
#include "../lib/lines.h"

static void an_upload_goes_on_after_suspend(void)
{
	struct picture picture = random_picture();
	long padding = sim("get padding");
	int fd = fb_open();

	picture_paint(&picture, 0, 0, 200, 150, TEXTURE_PHOTO);
	fb_show(fd, &picture);
	usleep(300000);
	suspend_system();
	expect_picture(&picture);
	CHECK_EQ(sim("get light"), 1);
	CHECK_EQ(sim("get padding"), padding);
	close(fd);
}

static void a_module_that_lost_power_in_suspend_is_restored(void)
{
	struct picture picture = random_picture();
	int fd = fb_open();

	fb_show(fd, &picture);
	expect_picture(&picture);
	sim("set boot_ms 1500");
	sim("reset");
	suspend_system();
	expect_picture(&picture);
	EVENTUALLY(sim("get area_count") == 1);
	close(fd);
}

/* The module holds up the reconnecting link with a pause, which runs out during the suspend. */
static void a_reconnect_that_ends_while_suspending_restores_touch(void)
{
	for (int tenths = 3; tenths <= 6; tenths += 3) {
		long packets;

		EVENTUALLY(sim("get area_count") == 1);
		sim("set plugged 0");
		EVENTUALLY(!strcmp(read_text("edip-control.*/edip/*/link"), "down"));
		sim("reset");
		sim("set hung 1");
		sim("feed 1b58%02x", tenths);
		packets = sim("get packets");
		sim("set plugged 1");
		EVENTUALLY(sim("get packets") > packets);
		sim("set hung 0");
		suspend_system();
	}
	EVENTUALLY(sim("get area_count") == 1);
}

/* After hibernation the boot kernel has drawn, and has left no sign of a reset. */
static void resume_restores_what_another_kernel_has_changed(void)
{
	struct picture picture = random_picture();
	int fd = fb_open(), out4 = lines_request(LINE_OUT(4), 1, GPIO_V2_LINE_FLAG_OUTPUT);

	CHECK_EQ(lines_set(out4, 1, 1), 0);
	fb_show(fd, &picture);
	expect_picture(&picture);
	/* #DF 3 #YW 4,0 #AL 0,0 */
	sim("feed 1b4446031b595704001b414c0000");
	EVENTUALLY(!sim("get area_count"));
	suspend_system();
	expect_picture(&picture);
	EVENTUALLY(sim("get outputs") & 8 && sim("get area_count") == 1);
	close(out4);
	close(fd);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(an_upload_goes_on_after_suspend),
		CASE(resume_restores_what_another_kernel_has_changed),
		CASE(a_reconnect_that_ends_while_suspending_restores_touch),
		CASE(a_module_that_lost_power_in_suspend_is_restored),
		{ 0 }
	};

	leave_host_files();
	panel_find();
	return run_cases(cases, argc, argv);
}
