// SPDX-License-Identifier: GPL-2.0
/* flash. The files hold their own programming commands, in an unpublished format. */
#include <fcntl.h>
#include <unistd.h>

#include "edipctl.h"

#define CHUNK		(16 * 255)
#define BAR_WIDTH	40

static void show_progress(size_t done, size_t total)
{
	static const char bar[BAR_WIDTH + 1] = "########################################";

	if (isatty(STDERR_FILENO))
		fprintf(stderr, "\r[%-*.*s] %3zu%%%s", BAR_WIDTH, (int)(done * BAR_WIDTH / total),
			bar, done * 100 / total, done == total ? "\n" : "");
}

int run_flash(int count, char **args)
{
	struct bytes file = read_file(args[0]);
	struct device device = device_open(options.device, O_WRONLY);
	const char *suffix = device.dialect.model->paper ? ".eep" : ".df";
	/* The programming commands make a file somewhat larger than what it stores. */
	size_t limit = device.info.flash_kb * 2048UL;
	bool valid;

	/* The module would run any other file's bytes as commands. */
	if (strcasecmp(strrchr(args[0], '.') ?: "", suffix) != 0)
		errx(EXIT_INPUT, "%s: the %s takes %s files from the vendor's compiler", args[0],
		     device.info.model, suffix);
	if (!file.len || file.len > limit)
		errx(EXIT_INPUT, "%s: has %zu bytes; the limit for this module is 1 to %zu",
		     args[0], file.len, limit);

	device_ioctl(&device, EDIP_IOC_FLASH_BEGIN, NULL, "start programming");
	for (size_t at = 0, len; at < file.len; at += len) {
		len = min_t(size_t, file.len - at, CHUNK);
		if (write(device.fd, file.data + at, len) < 0)
			device_fail(&device, "program the flash, which is now incomplete");
		show_progress(at + len, file.len);
	}
	free(file.data);
	device_ioctl(&device, EDIP_IOC_FLASH_END, NULL, "restart after programming");
	device_ioctl(&device, EDIP_IOC_INFO, &device.info, "check the flash");

	valid = device.info.flash_crc == device.info.flash_crc_expected;
	report_number("sent", (long)file.len);
	report_text("project", device.info.project);
	report_flag("flash_valid", valid);
	report_end();
	if (!valid)
		errx(EXIT_MODULE,
		     "the flash has CRC %04x instead of %04x: check pin WP, and try again",
		     device.info.flash_crc, device.info.flash_crc_expected);
	return 0;
}
