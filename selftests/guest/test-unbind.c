// SPDX-License-Identifier: GPL-2.0
/* Unbinding the module's driver under load. EDIP_CYCLES says how often; the default is 100. */
#include <poll.h>

#include "load.h"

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

/* For a kernel with CONFIG_FAILSLAB. Each allocation of a probe fails in turn. */
static void probing_survives_each_failed_allocation(void)
{
	int nth = 1, left = 0;
	char text[16];

	CHECK_EQ(write_text("/sys/kernel/debug/failslab/ignore-gfp-wait", "N"), 0);
	CHECK_EQ(write_text("/sys/kernel/debug/failslab/verbose", "0"), 0);
	for (int step = atoi(getenv("EDIP_STEP") ?: "1"), fd; !left; nth += step) {
		bind_driver("unbind");
		fd = open("/proc/thread-self/fail-nth", O_RDWR);
		CHECK(dprintf(fd, "%d", nth) > 0);
		bind_driver("bind");
		left = pread(fd, text, sizeof(text), 0) > 2;
		CHECK_EQ(pwrite(fd, "0", 1, 0), 1);
		close(fd);
	}
	note("a probe makes up to %d allocations", nth);
	CHECK_GE(nth, 100);
	panel_find();
	expect_to_draw();
}

int main(int argc, char **argv)
{
	static struct test_case cases[] = {
		CASE(unbinding_with_every_file_open_is_safe),
		CASE(probing_survives_each_failed_allocation),
		{ 0 }
	};

	if (argc == 1)
		cases[1].name = NULL;
	panel_find();
	return run_cases(cases, argc, argv);
}
