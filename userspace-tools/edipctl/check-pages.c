// SPDX-License-Identifier: GPL-2.0
/*
 * The check for what no trial foresees. Pages go through the display driver, and hardcopies
 * are compared with them. After a difference, the driver does without one feature after
 * the other, until the pages are right.
 */
#include <linux/swab.h>
#include <sys/ioctl.h>

#include "edipctl.h"

#define PARAMETERS	"/sys/module/edip_drm/parameters/"
/* A whole hardcopy takes many seconds, and a mistake is seldom in few rows. */
#define ROWS		24
#define SYNC_MS		120000

enum outcome { RIGHT, WRONG, OVERDRAWN };

static const struct step {
	struct sample_view view;
	bool compared;
} steps[] = {
	{ { SAMPLE_LIST, 8, 0 } },
	{ { SAMPLE_LIST, 8, 1 } },
	{ { SAMPLE_LIST, 8, 15 } },
	{ { SAMPLE_LIST, 8, 8 } },
	{ { SAMPLE_LIST, 3, 8 } },
	{ { SAMPLE_LIST, 14, 11 }, true },
	{ { SAMPLE_PANEL, 0, 0 }, true },
	{ { SAMPLE_LIST, 14, 11 }, true },
};

/* Trials to skip, from the smallest loss to the greatest */
static const char *const suspects[] = {
	"layer", "turning", "16-bit", "transparency", "1-bit", "dictionary", "overlaps", "8-bit",
	"rle", "large", "copies", "uploads",
};

static const struct device *device;
static struct framebuffer fb;
static bool swapped;
static u16 *page, *committed;
/* The parameters as they were, if they have been changed */
static const char *old_skipped, *old_shortcuts;

static struct edip_frame read_frame(void)
{
	struct edip_frame frame = {
		.size = sizeof(u16) * fb.width * fb.height, .data = (uintptr_t)committed,
	};

	device_ioctl(device, EDIP_IOC_GET_FRAME, &frame, "read Linux's picture");
	return frame;
}

static void read_row(int y, u16 *row)
{
	int width = device->info.width;
	struct edip_rect area = edip_rect(0, y, width, y + 1);
	struct bytes hardcopy = device_hardcopy(device, area);

	if (!edip_g16_decode(hardcopy.data, hardcopy.len, area, row))
		errx(EXIT_MODULE, "%s: the hardcopy of row %d is malformed", device->path, y);
	for (int x = 0; swapped && x < width; x++)
		row[x] = swab16(row[x]);
	release(hardcopy.data);
}

/* Pixels that someone else has drawn over, such as a console's cursor, do not count. */
static enum outcome compare(void)
{
	int width = device->info.width, height = device->info.height, step = height / ROWS | 1;
	u16 *shown = allocate(sizeof(u16) * width * height);
	int compared = 0, overdrawn = 0, wrong = 0;
	struct edip_walk walk;

	for (int y = step / 2; y < height; y += step)
		read_row(y, shown + (long)y * width);
	walk = edip_walk(read_frame().rotation, edip_rect(0, 0, fb.width, fb.height), fb.width);
	for (long y = step / 2; y < height; y += step) {
		for (long x = 0; x < width; x++, compared++) {
			long at = walk.start + y * walk.down + x * walk.right;

			if (committed[at] != page[at])
				overdrawn++;
			else
				wrong += shown[y * width + x] != page[at];
		}
	}
	release(shown);
	if (overdrawn > compared / 100)
		return OVERDRAWN;
	return wrong ? WRONG : RIGHT;
}

static enum outcome draw_and_compare(void)
{
	for (const struct step *step = steps; step < steps + ARRAY_SIZE(steps); step++) {
		enum outcome outcome;

		paint_sample_page(page, fb.width, fb.height, step->view);
		framebuffer_draw(&fb, page);
		if (stopping)
			errx(EXIT_INPUT, "the selftest was interrupted");
		device_ioctl(device, EDIP_IOC_SYNC, &(struct edip_sync){ SYNC_MS }, "draw a page");
		outcome = step->compared ? compare() : RIGHT;
		if (outcome != RIGHT)
			return outcome;
	}
	return RIGHT;
}

static void put_everything_back(void)
{
	if (old_skipped)
		write_attribute(PARAMETERS "skip_trials", format_text("%s\n", old_skipped));
	if (old_shortcuts)
		write_attribute(PARAMETERS "shortcuts", old_shortcuts);
	framebuffer_close(&fb);
}

static bool is_right_with(const char *parameter, const char *value)
{
	if (!write_attribute(format_text(PARAMETERS "%s", parameter), value))
		return false;
	return write_attribute(device_attribute(device, "repaint"), "1") &&
	       draw_and_compare() == RIGHT;
}

static const char *find_remedy(void)
{
	const char *skipped = read_attribute(PARAMETERS "skip_trials");
	const char *shortcuts = read_attribute(PARAMETERS "shortcuts"), *automatic = "";

	if (!skipped || !shortcuts || !write_attribute(PARAMETERS "shortcuts", shortcuts))
		return "unknown: only root can try the settings";
	old_skipped = skipped;
	old_shortcuts = shortcuts;
	if (strcmp(shortcuts, "auto") != 0) {
		if (is_right_with("shortcuts", "auto"))
			return "edip_drm.shortcuts=auto";
		automatic = "edip_drm.shortcuts=auto ";
	}
	for (size_t i = 0; i < ARRAY_SIZE(suspects); i++) {
		char *list = format_text("%s%s%s", skipped, *skipped ? "," : "", suspects[i]);

		if (is_right_with("skip_trials", list))
			return format_text("%sedip_drm.skip_trials=%s", automatic, list);
	}
	return "none was found";
}

/**
 * check_pages - draw pages on Linux's screen, and report whether they arrive
 * @checked: the device, whose screen is Linux's
 * @high_byte_first: its hardcopies have their pixels so
 *
 * Return: false if they are wrong. The picture and the parameters are put back at the exit.
 */
bool check_pages(const struct device *checked, bool high_byte_first)
{
	enum outcome outcome;

	device = checked;
	swapped = high_byte_first;
	if (!framebuffer_open(&fb, device)) {
		report_text("pages", format_text("not tried: no framebuffer: %s", strerror(errno)));
		return true;
	}
	page = allocate(sizeof(u16) * fb.width * fb.height);
	committed = allocate(sizeof(u16) * fb.width * fb.height);
	stop_gently();
	atexit(put_everything_back);

	outcome = draw_and_compare();
	if (outcome == OVERDRAWN) {
		report_text("pages", "not tried: another program draws on the display");
		return true;
	}
	report_text("pages", outcome == RIGHT ? "right" : "wrong");
	if (outcome == WRONG)
		report_text("remedy", find_remedy());
	return outcome == RIGHT;
}
