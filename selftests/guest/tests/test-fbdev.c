// SPDX-License-Identifier: GPL-2.0
/* /dev/fbN and the console on it. */
#include <linux/fb.h>
#include <sys/mman.h>

#include "../lib/panel.h"

static void written_pixels_appear(void)
{
	struct picture picture = random_picture();
	size_t row = 2 * panel.width;
	int fd = fb_open();

	fb_show(fd, &picture);
	expect_picture(&picture);
	memset(picture.pixels + 20 * panel.width, 0xff, row + 6);
	CHECK_EQ(pwrite(fd, picture.pixels + 20 * panel.width, row + 6, 20 * row), row + 6);
	expect_picture(&picture);
	close(fd);
}

static void mapped_pixels_appear(void)
{
	struct picture picture = random_picture();
	size_t size = 2 * panel.width * panel.height;
	int fd = fb_open();
	uint16_t *map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	CHECK(map != MAP_FAILED);
	memcpy(map, picture.pixels, size);
	expect_picture(&picture);
	munmap(map, size);
	close(fd);
}

static void show_page(int fd, int page)
{
	struct fb_var_screeninfo mode;

	CHECK_EQ(ioctl(fd, FBIOGET_VSCREENINFO, &mode), 0);
	mode.yoffset = page * mode.yres;
	CHECK_EQ(ioctl(fd, FBIOPAN_DISPLAY, &mode), 0);
}

/*
 * With drm_kms_helper.drm_fbdev_overalloc=200 there are two pages. A hotplug event
 * turns back to the first, and the kernel can send one as late as 10 s after the probe.
 */
static void the_second_page_stays_after_the_probe(void)
{
	struct picture picture = random_picture();
	size_t size = 2 * panel.width * panel.height;
	int fd = fb_open();

	CHECK_EQ(pwrite(fd, picture.pixels, size, size), size);
	show_page(fd, 1);
	expect_picture(&picture);
	sleep(11);
	wait_until_idle();
	CHECK(panel_shows(&picture));
	show_page(fd, 0);
	close(fd);
}

static void random_spans_appear_on_every_page(void)
{
	int fd = fb_open(), pages, count = panel.width * panel.height;
	struct picture all, shown = { panel.width, panel.height };
	struct fb_var_screeninfo mode;
	uint16_t *map;

	CHECK_EQ(ioctl(fd, FBIOGET_VSCREENINFO, &mode), 0);
	pages = mode.yres_virtual / mode.yres;
	CHECK_EQ(pages,
		 atoi(read_text("/sys/module/drm_kms_helper/parameters/drm_fbdev_overalloc")) /
			 100);
	all = picture_new(panel.width, pages * panel.height);
	fb_show(fd, &all);
	map = mmap(NULL, 2 * pages * count, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	CHECK(map != MAP_FAILED);
	for (int round = 0; round < 48; round++) {
		int at = random_below(pages * count), to_edge = panel.width - at % panel.width;
		int len = round % 3 ? to_edge : 1 + random_below(3 * panel.width);
		uint16_t colour = random_below(65536);

		if (round % 12 == 0) {
			show_page(fd, round / 12 % pages);
			shown.pixels = all.pixels + round / 12 % pages * count;
		}
		len = len < pages * count - at ? len : pages * count - at;
		for (int i = 0; i < len; i++)
			all.pixels[at + i] = colour;
		if (random_below(2))
			memcpy(map + at, all.pixels + at, 2 * len);
		else
			CHECK_EQ(pwrite(fd, all.pixels + at, 2 * len, 2 * at), 2 * len);
		expect_picture(&shown);
	}
	/* Opening forces a refresh, as LVGL can after each frame. */
	close(fb_open());
	wait_until_idle();
	expect_picture(&shown);
	show_page(fd, 0);
	munmap(map, 2 * pages * count);
	close(fd);
}

static bool shows_framebuffer(int fd, struct picture *picture)
{
	CHECK(pread(fd, picture->pixels, 2 * panel.width * panel.height, 0) > 0);
	return panel_shows(picture);
}

static void the_console_scrolls_by_copying(void)
{
	struct picture before = picture_new(panel.width, panel.height), after = before;
	struct fb_con2fbmap map = { .console = 1 };
	int fd = fb_open(), tty = open("/dev/tty1", O_WRONLY), shifted = 0;
	long bytes;

	after.pixels = malloc(2 * panel.width * panel.height);
	CHECK_EQ(sscanf(basename(find_path("edip-drm.*/graphics/fb*")), "fb%u", &map.framebuffer),
		 1);
	console_bind(true);
	CHECK_EQ(ioctl(fd, FBIOPUT_CON2FBMAP, &map), 0);
	dprintf(tty, "\033[?25l\033[2J");
	for (int line = 0; line < 60; line++)
		dprintf(tty, "\r\n\033[3%dm%x line", 1 + line % 7, random_below(1 << 30));
	wait_until_idle();
	EVENTUALLY(shows_framebuffer(fd, &before));

	bytes = sim("get data_bytes");
	dprintf(tty, "\r\nlast");
	wait_until_idle();
	EVENTUALLY(shows_framebuffer(fd, &after));
	CHECK_LE(sim("get data_bytes") - bytes, 600);
	for (int rows = 8; rows <= 32; rows *= 2)
		shifted += !memcmp(after.pixels, before.pixels + rows * panel.width,
				   2 * 64 * panel.width);
	CHECK_EQ(shifted, 1);
	console_bind(false);
	close(tty);
	close(fd);
}

int main(int argc, char **argv)
{
	static struct test_case cases[] = {
		CASE(written_pixels_appear),
		CASE(mapped_pixels_appear),
		CASE(the_console_scrolls_by_copying),
		CASE_BY_NAME(the_second_page_stays_after_the_probe),
		CASE_BY_NAME(random_spans_appear_on_every_page),
		{ 0 }
	};

	panel_find();
	/* The ePaper has no area copy, and has a console test of its own. */
	if (panel.paper)
		cases[2].name = NULL;
	return run_cases(cases, argc, argv);
}
