// SPDX-License-Identifier: GPL-2.0
/* Looks for the usual reasons why there is no /dev/edipN. */
#include <ftw.h>
#include <glob.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "edipctl.h"

#define DEVICE_TREE "/sys/firmware/devicetree/base"

/* What the device tree has: nftw() takes no argument for its callback. */
static char *display_node, *bluetooth_node;

static void cause(const char *text)
{
	report_text("cause", text);
	report_end();
}

static bool is_enabled(const char *node)
{
	const char *status = read_attribute(format_text("%s/status", node));

	return !status || !strncmp(status, "ok", 2);
}

static int look_at_property(const char *path, const struct stat *status, int type, struct FTW *at)
{
	char *node, *compatible;

	if (strcmp(path + at->base, "compatible") != 0)
		return 0;
	node = duplicate(path, at->base - 1);
	compatible = read_attribute(path);
	if (!compatible || !is_enabled(node))
		return 0;
	if (strstr(compatible, "displayvisions,") && !display_node)
		display_node = node;
	if (!strcmp(last_part(node), "bluetooth"))
		bluetooth_node = node;
	return 0;
}

static bool matches(const char *pattern)
{
	glob_t found;
	bool any = !glob(pattern, 0, NULL, &found);

	globfree(&found);
	return any;
}

/* A UART that a driver has taken has no tty any more, but the console goes on using it. */
static void check_console(void)
{
	char *consoles = read_attribute("/sys/class/tty/console/active"), *name;

	if (!matches("/sys/bus/serial/drivers/edip/serial*"))
		return;
	while ((name = strsep(&consoles, " ")))
		if (*name && access(format_text("/sys/class/tty/%s", name), F_OK))
			cause(format_text("the kernel's console is on %s, %s", name,
					  "which the module cannot share"));
}

static void check_bluetooth(void)
{
	size_t port_len = last_part(display_node) - display_node;

	if (bluetooth_node && !strncmp(bluetooth_node, display_node, port_len))
		cause("Bluetooth has the same UART; on a Pi, dtoverlay=disable-bt frees it");
}

static void check_modules(void)
{
	bool is_found = matches("/sys/bus/platform/devices/edip-control.*");
	struct utsname system;
	const char *known;

	if (!access("/sys/module/edip_core", F_OK)) {
		if (is_found && access("/sys/class/edip", F_OK))
			cause("the kernel module edip-control is not loaded");
		return;
	}
	uname(&system);
	known = read_attribute(format_text("/lib/modules/%s/modules.dep", system.release));
	if (known && strstr(known, "edip-core.ko"))
		cause("the kernel module edip-core is installed but not loaded");
	else
		cause(format_text("the kernel modules are not installed for %s", system.release));
}

/* Returns whether the driver is bound to anything. */
static bool check_links(void)
{
	glob_t found;
	bool any = !glob("/sys/bus/*/drivers/edip*/*/edip_trouble", 0, NULL, &found);

	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *path = found.gl_pathv[i];
		const char *directory = duplicate(path, last_part(path) - path);
		const char *name = read_attribute(format_text("%sedip_name", directory));
		const char *trouble = explain_trouble(read_attribute(path));

		if (trouble)
			cause(format_text("%s (%s)", trouble, name ?: "gone"));
	}
	globfree(&found);
	return any;
}

static void show_last_message(void)
{
	const char *log = kernel_log(), *last;

	if (!log || !*log)
		return;
	last = log + strlen(log) - 1;
	while (last > log && last[-1] != '\n')
		last--;
	report_text("log", duplicate(last, strlen(last) - 1));
	report_end();
}

void explain_missing_module(void)
{
	bool is_bound = check_links();

	nftw(DEVICE_TREE, look_at_property, 16, FTW_PHYS);
	if (!is_bound && !display_node && !access(DEVICE_TREE, F_OK))
		cause("the overlay is missing from the device tree; see 'edipctl setup'");
	if (!is_bound && !display_node && matches("/dev/ttyUSB*"))
		cause("a module on a USB adapter needs 'edipctl attach /dev/ttyUSB0'");
	check_modules();
	check_console();
	if (display_node)
		check_bluetooth();
	show_last_message();
	warnx("there is no module");
}
