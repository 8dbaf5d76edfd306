// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <glob.h>
#include <linux/fb.h>
#include <time.h>

#include "panel.h"

struct panel panel;

double now_ms(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1e3 + t.tv_nsec / 1e6;
}

double idle_ms(void)
{
	FILE *file = fopen("/proc/uptime", "re");
	double idle;

	if (!file || fscanf(file, "%*f %lf", &idle) != 1)
		errx(1, "cannot read /proc/uptime");
	fclose(file);
	return 1e3 * idle;
}

double patience_ms(void)
{
	return 40000 * atoi(getenv("EDIP_SLOW") ?: "1");
}

static long debug_counter(const char *file, const char *name)
{
	char path[600];
	const char *at;

	snprintf(path, sizeof(path), "/sys/kernel/debug/edip/%s/%s", basename(panel.dir), file);
	at = strstr(read_text(path), name);
	CHECK(at);
	return atol(at + strlen(name));
}

long link_counter(const char *name)
{
	return debug_counter("link", name);
}

long display_counter(const char *name)
{
	return debug_counter("display", name);
}

/* fbdev passes damage on after a delay, so one idle look is not enough. */
void wait_until_idle(void)
{
	for (int i = 0; i < 2; i++) {
		usleep(80000);
		EVENTUALLY(!debug_counter("display", "busy"));
	}
}

void console_bind(bool bind)
{
	write_text("/sys/class/vtconsole/vtcon1/bind", "%d", bind);
}

static bool locate(void)
{
	char project[80];
	glob_t found;

	snprintf(project, sizeof(project), "%s", sim_text("project"));
	*panel.dir = 0;
	if (glob("/sys/class/edip/*/project", 0, NULL, &found))
		return false;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		char *path = found.gl_pathv[i], *dir;

		if (strcmp(read_text(path), project) != 0)
			continue;
		strcpy(strrchr(path, '/'), "/device");
		dir = realpath(path, NULL);
		if (dir)
			snprintf(panel.dir, sizeof(panel.dir), "%.*s",
				 (int)(strrchr(dir, '/') - dir), dir);
		free(dir);
	}
	globfree(&found);
	return *panel.dir && find_path("edip-drm.*/graphics/fb*") &&
	       find_path("edip-buzzer.*/input/*");
}

void panel_wait(void)
{
	for (double start = idle_ms(); !locate(); usleep(50000))
		if (idle_ms() - start > patience_ms())
			errx(1, "panel %d does not appear", sim_panel());
}

void panel_find(void)
{
	panel_wait();
	if (sscanf(read_text("edip-drm.*/drm/card*/card*/modes"), "%dx%d", &panel.width,
		   &panel.height) != 2)
		errx(1, "the framebuffer has no size");
	panel.rotation = atoi(getenv("EDIP_ROTATION") ?: "0");
	panel.paper = !strcmp(read_text("edip-control.*/edip/*/model"), "eLABEL20");
	random_seed(1 + sim_panel());
	console_bind(false);
}

/* Each quarter turn of the panel, counter-clockwise, takes its top right corner to the top left. */
void to_panel(int *x, int *y)
{
	int height = panel.height, width = panel.width;

	for (int turn = 0; turn < panel.rotation; turn += 90) {
		int old_x = *x, old_width = width;

		*x = height - 1 - *y;
		*y = old_x;
		width = height;
		height = old_width;
	}
}

static uint32_t expected_sum(const struct picture *picture)
{
	int count = panel.width * panel.height,
	    pitch = panel.rotation % 180 ? panel.height : panel.width;
	struct picture turned = picture_new(count, 1);
	uint32_t sum = 2166136261U;

	for (int i = 0; i < count; i++) {
		int x = i % panel.width, y = i / panel.width;

		to_panel(&x, &y);
		turned.pixels[y * pitch + x] = picture->pixels[i];
	}
	for (int i = 0; i < count; i++)
		sum = (sum ^ turned.pixels[i]) * 16777619U;
	free(turned.pixels);
	return sum;
}

bool panel_shows(const struct picture *picture)
{
	return sim("sum") == expected_sum(picture);
}

void expect_picture(const struct picture *picture)
{
	uint32_t sum = expected_sum(picture);

	EVENTUALLY(sim("sum") == sum);
	CHECK_EQ(sim("get errors"), 0);
}

void panel_unplug(void)
{
	sim("set plugged 0");
	EVENTUALLY(!strcmp(read_text("edip-control.*/edip/*/link"), "down"));
}

void panel_plug_in(void)
{
	sim("set plugged 1");
	panel_wait_until_back();
}

/* Taking the screen for Linux waits until every child has had its events. */
void panel_wait_until_back(void)
{
	EVENTUALLY(sim("get area_count") == 1 && !write_text("edip-control.*/edip/*/repaint", "1"));
}

int fb_open(void)
{
	int fd = open_node("edip-drm.*/graphics/fb*", "/dev", O_RDWR);
	struct fb_var_screeninfo mode;

	CHECK_EQ(ioctl(fd, FBIOGET_VSCREENINFO, &mode), 0);
	CHECK_EQ(mode.bits_per_pixel, 16);
	mode.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
	CHECK_EQ(ioctl(fd, FBIOPUT_VSCREENINFO, &mode), 0);
	return fd;
}

void fb_show(int fd, const struct picture *picture)
{
	size_t len = sizeof(uint16_t) * picture->width * picture->height;

	CHECK_EQ(pwrite(fd, picture->pixels, len, 0), len);
}

/* Quick to send, with something of its own in every corner. */
struct picture random_picture(void)
{
	struct picture p = picture_new(panel.width, panel.height);

	picture_paint(&p, 0, 0, p.width, p.height, TEXTURE_FLAT);
	picture_paint(&p, 3, 5, 61, 40, TEXTURE_GLYPHS);
	picture_paint(&p, p.width / 2 - 20, p.height / 2 - 10, 41, 21, TEXTURE_PHOTO);
	for (int i = 0; i < 4; i++)
		picture_paint(&p, i & 1 ? p.width - 5 : 0, i & 2 ? p.height - 3 : 0, 5, 3,
			      TEXTURE_NOISE);
	if (panel.paper)
		picture_to_greys(&p);
	return p;
}

void expect_to_draw(void)
{
	struct picture picture = random_picture();
	int fd = fb_open();

	fb_show(fd, &picture);
	expect_picture(&picture);
	free(picture.pixels);
	close(fd);
}
