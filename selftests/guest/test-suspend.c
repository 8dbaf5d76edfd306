// SPDX-License-Identifier: GPL-2.0
/* System suspend. It ends the guest's access to the host's files, so it runs last, from memory. */
#include "panel.h"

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

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(an_upload_goes_on_after_suspend),
		CASE(a_module_that_lost_power_in_suspend_is_restored),
		{ 0 }
	};

	leave_host_files();
	panel_find();
	return run_cases(cases, argc, argv);
}
