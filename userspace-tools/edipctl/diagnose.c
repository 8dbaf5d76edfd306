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
	if (!strcmp(basename(node), "bluetooth"))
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

static void check_serial_port(void)
{
	const char *consoles = read_attribute("/sys/class/tty/console/active") ?: "";
	const char *serial = strstr(consoles, "ttyAMA") ?: strstr(consoles, "ttyS");
	bool same_port = bluetooth_node && display_node &&
			 !strncmp(bluetooth_node, display_node,
				  basename(display_node) - display_node);

	if (serial)
		cause(format_text("the kernel's console is on %.*s, which the module cannot share",
				  (int)strcspn(serial, " "), serial));
	if (same_port || (bluetooth_node && !display_node))
		cause("Bluetooth has a UART; on a Raspberry Pi, dtoverlay=disable-bt frees UART0");
}

static void check_modules(void)
{
	struct utsname system;
	const char *known;

	if (!access("/sys/module/edip_core", F_OK)) {
		if (matches("/sys/kernel/debug/edip/*/link") && access("/sys/class/edip", F_OK))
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

static void check_log(void)
{
	const char *log = kernel_log(), *last;

	if (!log || !*log)
		return;
	last = log + strlen(log) - 1;
	while (last > log && last[-1] != '\n')
		last--;
	if (strstr(log, "no answer from the module"))
		cause("the module does not answer; check its supply, the wires and the speed");
	report_text("log", duplicate(last, strlen(last) - 1));
	report_end();
}

void explain_missing_module(void)
{
	nftw(DEVICE_TREE, look_at_property, 16, FTW_PHYS);
	if (!display_node && !access(DEVICE_TREE, F_OK))
		cause("the overlay is missing from the device tree; see 'edipctl setup'");
	if (!display_node && matches("/dev/ttyUSB*"))
		cause("a module on a USB adapter needs 'edipctl attach /dev/ttyUSB0'");
	check_modules();
	check_serial_port();
	check_log();
	warnx("there is no module");
}
