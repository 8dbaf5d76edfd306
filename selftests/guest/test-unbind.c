// SPDX-License-Identifier: GPL-2.0
/* Unbinding the module's driver under load. EDIP_CYCLES says how often; the default is 100. */
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "../../uapi/edip.h"
#include "card.h"
#include "evdev.h"
#include "lines.h"

struct files {
	struct card card;
	struct buffer buffer;
	int fb, touch, line, adc, control;
	uint16_t *map;
};

static char driver[600], device[128];

static void bind_driver(const char *action)
{
	char path[640];

	snprintf(path, sizeof(path), "%s/%s", driver, action);
	CHECK_EQ(write_text(path, "%s", device), 0);
}

static struct files open_everything(void)
{
	struct files f = { .fb = fb_open(), .touch = evdev_open("touch") };

	f.map = mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, f.fb, 0);
	f.card = card_open();
	f.buffer = card_buffer(&f.card, DRM_FORMAT_RGB565, panel.width, panel.height);
	f.line = lines_request(LINE_OUT(5), 1, GPIO_V2_LINE_FLAG_OUTPUT);
	f.adc = open(find_path("edip-adc.*/iio:device*/in_voltage0_raw") ?: "", O_RDONLY);
	f.control = open_node("edip-control.*/edip/*", "/dev", O_RDWR | O_NONBLOCK);
	CHECK(f.map != MAP_FAILED && f.line >= 0 && f.adc >= 0);
	card_set(&f.card, &f.buffer, 0, 0);
	return f;
}

/* Any of these may fail; none may harm the kernel. Returns how many did. */
static int use_everything(const struct files *f, int round)
{
	char text[EDIP_MAX_RECORD];

	for (int i = 0; i < 8000; i++)
		f->buffer.map[i] = random_below(256);
	return (drmModeDirtyFB(f->card.fd, f->buffer.id, NULL, 0) != 0) +
	       (lines_set(f->line, 1, round & 1) != 0) + (pread(f->adc, text, sizeof(text), 0) < 0) +
	       (write(f->control, "\033SV", 3) < 0) + (read(f->control, text, sizeof(text)) < 0) +
	       (ioctl(f->touch, EVIOCGNAME(sizeof(text)), text) < 0);
}

static void close_everything(const struct files *f)
{
	munmap(f->map, 4096);
	munmap(f->buffer.map, f->buffer.pitch * panel.height);
	for (const int *fd = (int[]){ f->card.fd, f->fb, f->touch, f->line, f->adc, f->control, -1 };
	     *fd >= 0; fd++)
		close(*fd);
}

static void cycle(void)
{
	struct files files = open_everything();
	pid_t load;

	CHECK_EQ(use_everything(&files, 0), 0);
	load = fork();
	for (int round = 0; !load; round++) {
		use_everything(&files, round);
		usleep(2000);
	}
	usleep(random_below(60000));
	bind_driver("unbind");
	kill(load, SIGKILL);
	waitpid(load, NULL, 0);

	*files.map = 0;
	CHECK_GE(use_everything(&files, 1), 5);
	CHECK_EQ(poll(&(struct pollfd){ files.control }, 1, 0), 1);
	bind_driver("bind");
	close_everything(&files);
	panel_find();
}

static void unbinding_with_every_file_open_is_safe(void)
{
	struct picture picture = random_picture();
	int fd;

	for (int i = atoi(getenv("EDIP_CYCLES") ?: "100"); i; i--)
		cycle();
	fd = fb_open();
	fb_show(fd, &picture);
	expect_picture(&picture);
	close(fd);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = { CASE(unbinding_with_every_file_open_is_safe), { 0 } };

	panel_find();
	snprintf(device, sizeof(device), "%s", basename(panel.dir));
	snprintf(driver, sizeof(driver), "%s", realpath(find_path("driver"), NULL));
	return run_cases(cases, argc, argv);
}
