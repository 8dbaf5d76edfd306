// SPDX-License-Identifier: GPL-2.0
/* /dev/fbN and the console on it. */
#include <linux/fb.h>
#include <sys/mman.h>

#include "panel.h"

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
		{ 0 }
	};

	panel_find();
	/* The ePaper has no area copy, and has a console test of its own. */
	if (panel.paper)
		cases[2].name = NULL;
	return run_cases(cases, argc, argv);
}
