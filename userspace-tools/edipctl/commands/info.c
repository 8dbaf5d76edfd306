// SPDX-License-Identifier: GPL-2.0
/* list and info */
#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

#include "../edipctl.h"

static void report_basics(const struct device *device)
{
	report_text("device", device->path);
	report_text("model", device->info.model);
	report_text("link", device->info.flags & EDIP_INFO_LINK_UP ? "up" : "down");
	report_text("screen", device->info.flags & EDIP_INFO_NATIVE ? "native" : "linux");
	report_text("project", device->info.project);
}

/* The panel's other devices, whose numbers need not match its own */
static const struct sibling {
	const char *key, *in_sysfs, *directory;
} siblings[] = {
	{ "framebuffer", "edip-drm.*/graphics/fb*", "/dev" },
	{ "card", "edip-drm.*/drm/card*", "/dev/dri" },
	{ "touchscreen", "edip-touch.*/input/input*/event*", "/dev/input" },
	{ "keypad", "edip-keypad.*/input/input*/event*", "/dev/input" },
	{ "buzzer", "edip-buzzer.*/input/input*/event*", "/dev/input" },
	{ "gpiochip", "edip-gpio.*/gpiochip*", "/dev" },
	{ "iio", "edip-adc.*/iio:device*", "/sys/bus/iio/devices" },
	{ "backlight", "edip-backlight.*/backlight/*", "/sys/class/backlight" },
};

static void report_names(const struct device *device)
{
	const char *name = read_attribute(device_attribute(device, "device/../edip_name"));

	if (name)
		report_text("name", name);
	for (const struct sibling *s = siblings; s < siblings + ARRAY_SIZE(siblings); s++) {
		const char *path = device_sibling(device, s->in_sysfs);

		if (path)
			report_text(s->key, format_text("%s/%s", s->directory, last_part(path)));
	}
}

int run_list(int count, char **args)
{
	glob_t found;

	if (glob("/dev/edip[0-9]*", 0, NULL, &found))
		return 0;
	report_on_one_line();
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct device device = device_open(found.gl_pathv[i], O_RDONLY);

		report_basics(&device);
		if (options.all)
			report_names(&device);
		report_end();
		close(device.fd);
	}
	globfree(&found);
	return 0;
}

void report_module(const struct device *device)
{
	const struct edip_info *info = &device->info;

	report_basics(device);
	report_text("version", info->version);
	report_number("width", info->width);
	report_number("height", info->height);
	report_flag("touch", info->flags & EDIP_INFO_TOUCH);
	report_number("flash_size", info->flash_kb * 1024L);
	report_number("flash_used", info->flash_used);
	report_flag("flash_valid", info->flash_crc == info->flash_crc_expected);
	report_number("packet_size", info->packet_size);
	report_crc("flash_crc", info->flash_crc);
}

int run_info(int count, char **args)
{
	struct device device = device_open(options.device, O_RDONLY);

	report_module(&device);
	report_names(&device);
	report_end();
	return 0;
}
