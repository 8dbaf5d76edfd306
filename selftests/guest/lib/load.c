// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "../../../uapi/edip.h"
#include "evdev.h"
#include "lines.h"
#include "load.h"

struct files open_everything(void)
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

int use_everything(const struct files *f, int round)
{
	char text[EDIP_MAX_RECORD];

	for (int i = 0; i < 8000; i++)
		f->buffer.map[i] = random_below(256);
	return (drmModeDirtyFB(f->card.fd, f->buffer.id, NULL, 0) != 0) +
	       (lines_set(f->line, 1, round & 1) != 0) +
	       (pread(f->adc, text, sizeof(text), 0) < 0) + (write(f->control, "\033SV", 3) < 0) +
	       (read(f->control, text, sizeof(text)) < 0) +
	       (ioctl(f->touch, EVIOCGNAME(sizeof(text)), text) < 0);
}

void close_everything(const struct files *f)
{
	munmap(f->map, 4096);
	munmap(f->buffer.map, f->buffer.pitch * panel.height);
	for (const int *fd =
		     (int[]){ f->card.fd, f->fb, f->touch, f->line, f->adc, f->control, -1 };
	     *fd >= 0; fd++)
		close(*fd);
}

pid_t start_load(const struct files *f)
{
	pid_t load = fork();

	for (int round = 0; !load; round++) {
		use_everything(f, round);
		usleep(2000);
	}
	return load;
}

void stop_load(pid_t load)
{
	kill(load, SIGKILL);
	waitpid(load, NULL, 0);
}

int bind_driver(const char *action)
{
	static char *driver, *device;
	char path[600];

	if (!driver) {
		driver = realpath(find_path("driver"), NULL);
		device = strdup(basename(panel.dir));
	}
	snprintf(path, sizeof(path), "%s/%s", driver, action);
	return write_text(path, "%s", device);
}
