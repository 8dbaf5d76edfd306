// SPDX-License-Identifier: GPL-2.0
/*
 * For the debug kernel. Each driver is bound over and over, and each time the next
 * allocation fails that it makes itself, or through a few levels of helpers.
 */
#include <err.h>

#include "../lib/panel.h"

#define FAILSLAB	"/sys/kernel/debug/failslab/"
#define SYMBOLS		"/run/edip-symbols"
#define STACK_DEPTH	7

/* The kernel's own modules, fbdev above all, do not survive each of their allocations failing. */
static void aim_at(const char *module)
{
	unsigned long long low = ~0ULL, high = 0, address;
	char line[512], owner[64], type;
	FILE *symbols = fopen(SYMBOLS, "r");

	CHECK(symbols);
	while (fgets(line, sizeof(line), symbols)) {
		if (sscanf(line, "%llx %c %*s [%63[^]]", &address, &type, owner) != 3 ||
		    (type != 't' && type != 'T') || strcmp(owner, module))
			continue;
		low = address < low ? address : low;
		high = address > high ? address : high;
	}
	fclose(symbols);
	CHECK(high);
	CHECK_EQ(write_text(FAILSLAB "require-start", "%#llx", low), 0);
	CHECK_EQ(write_text(FAILSLAB "require-end", "%#llx", high | 4095), 0);
}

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

static void fail_each_allocation(const char *module, const char *pattern)
{
	char *path = realpath(find_path("%s", pattern) ?: "", NULL), *driver;
	int nth = 1, refusals = 0;

	CHECK(path);
	driver = realpath(find_path("%s/driver", path) ?: "", NULL);
	CHECK(driver);
	aim_at(module);
	while (bind_failing(driver, basename(path), nth, &refusals))
		nth++;
	note("%s: %d allocations failed, and %d probes", module, nth - 1, refusals);
	CHECK(refusals);
	free(driver);
	free(path);
}

static void each_child_survives(void)
{
	static const char *const children[] = {
		"adc", "backlight", "buzzer", "control", "drm", "gpio", "keypad", "touch", NULL
	};

	for (const char *const *child = children; *child; child++) {
		char module[32], device[32];

		snprintf(module, sizeof(module), "edip_%s", *child);
		snprintf(device, sizeof(device), "edip-%s.*", *child);
		EVENTUALLY(find_path("%s/driver", device));
		fail_each_allocation(module, device);
	}
	panel_find();
	expect_to_draw();
}

/* The children have had their turn, and would only take time. */
static void the_core_survives(void)
{
	char *driver = realpath(find_path("driver"), NULL);

	CHECK_EQ(write_text("/sys/bus/platform/drivers_autoprobe", "0"), 0);
	fail_each_allocation("edip_serdev", ".");
	fail_each_allocation("edip_core", ".");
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
	    write_text(FAILSLAB "stacktrace-depth", "%d", STACK_DEPTH))
		err(1, "this kernel cannot fail allocations");
	/* One reading of the kernel's symbols takes half a minute. */
	if (system("grep -F '[edip_' /proc/kallsyms >" SYMBOLS))
		errx(1, "cannot find the modules' symbols");
	return run_cases(cases, argc, argv);
}
