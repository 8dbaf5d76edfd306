// SPDX-License-Identifier: GPL-2.0
/* Unbinding the module's driver under load. EDIP_CYCLES says how often; the default is 100. */
#include <poll.h>

#include "../lib/load.h"

static void cycle(void)
{
	struct files files = open_everything();
	pid_t load;

	CHECK_EQ(use_everything(&files, 0), 0);
	load = start_load(&files);
	usleep(random_below(60000));
	CHECK_EQ(bind_driver("unbind"), 0);
	stop_load(load);

	*files.map = 0;
	CHECK_GE(use_everything(&files, 1), 5);
	CHECK_EQ(poll(&(struct pollfd){ files.control }, 1, 0), 1);
	CHECK_EQ(bind_driver("bind"), 0);
	close_everything(&files);
	panel_find();
}

static void unbinding_with_every_file_open_is_safe(void)
{
	for (int i = atoi(getenv("EDIP_CYCLES") ?: "100"); i; i--)
		cycle();
	expect_to_draw();
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(unbinding_with_every_file_open_is_safe), { 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
