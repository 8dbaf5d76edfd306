// SPDX-License-Identifier: GPL-2.0
/*
 * For the debug kernel. Each driver is bound over and over, and each time the next
 * allocation fails that it makes itself, or through a few levels of helpers.
 */
#include <err.h>

#include "panel.h"

#define FAILSLAB	"/sys/kernel/debug/failslab/"
#define MODULES_START	"0xffffffffa0000000"
#define STACK_DEPTH	7

/* Returns whether the bind got as far as that allocation. */
static bool bind_failing(const char *driver, const char *device, int nth, int *refusals)
{
	int counter = open("/proc/thread-self/fail-nth", O_RDWR), ret;
	char left[16] = "";

	write_text(find_path("%s/unbind", driver), "%s", device);
	CHECK(dprintf(counter, "%d", nth) > 0);
	ret = write_text(find_path("%s/bind", driver), "%s", device);
	CHECK(pread(counter, left, sizeof(left) - 1, 0) > 0);
	CHECK_EQ(pwrite(counter, "0", 1, 0), 1);
	close(counter);

	*refusals += ret != 0;
	CHECK(!ret || !atoi(left));
	return !atoi(left);
}

static void fail_each_allocation(const char *pattern)
{
	char *path = realpath(find_path("%s", pattern) ?: "", NULL), *driver;
	int nth = 1, refusals = 0;

	CHECK(path);
	driver = realpath(find_path("%s/driver", path) ?: "", NULL);
	CHECK(driver);
	while (bind_failing(driver, basename(path), nth, &refusals))
		nth++;
	note("%s: %d allocations failed, and %d probes", basename(path), nth - 1, refusals);
	CHECK(refusals);
	free(driver);
	free(path);
}

static void each_child_survives(void)
{
	static const char *const children[] = {
		"edip-adc.*", "edip-backlight.*", "edip-buzzer.*", "edip-control.*", "edip-drm.*",
		"edip-gpio.*", "edip-keypad.*", "edip-touch.*", NULL
	};

	for (const char *const *child = children; *child; child++)
		EVENTUALLY(find_path("%s/driver", *child));
	for (const char *const *child = children; *child; child++)
		fail_each_allocation(*child);
	panel_find();
	expect_to_draw();
}

/* The children have had their turn, and would only take time. */
static void the_core_survives(void)
{
	char *driver = realpath(find_path("driver"), NULL);

	CHECK_EQ(write_text("/sys/bus/platform/drivers_autoprobe", "0"), 0);
	fail_each_allocation(".");
	CHECK_EQ(write_text("/sys/bus/platform/drivers_autoprobe", "1"), 0);
	CHECK_EQ(write_text(find_path("%s/unbind", driver), "%s", basename(panel.dir)), 0);
	CHECK_EQ(write_text(find_path("%s/bind", driver), "%s", basename(panel.dir)), 0);
	panel_find();
	expect_to_draw();
	free(driver);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(each_child_survives), CASE(the_core_survives), { 0 }
	};

	panel_find();
	if (write_text(FAILSLAB "ignore-gfp-wait", "N") || write_text(FAILSLAB "verbose", "0") ||
	    write_text(FAILSLAB "require-start", MODULES_START) ||
	    write_text(FAILSLAB "stacktrace-depth", "%d", STACK_DEPTH))
		err(1, "this kernel cannot fail allocations");
	return run_cases(cases, argc, argv);
}
