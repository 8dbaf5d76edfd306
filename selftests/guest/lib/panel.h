/* SPDX-License-Identifier: GPL-2.0 */
/* The panel under test, as the guest's programs find it. EDIP_ROTATION tells its rotation. */
#ifndef GUEST_PANEL_H
#define GUEST_PANEL_H

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../../host/check.h"
#include "../../host/pictures.h"
#include "simulator.h"

extern struct panel {
	char dir[512];		/* of its bus device in sysfs */
	int width, height;	/* as clients see it */
	int rotation;
	bool paper;
} panel;

double now_ms(void);
/*
 * Waits count only the time in which the guest had nothing to do. On a slow or
 * busy host the guest is busy for longer, and so this clock stands still.
 */
double idle_ms(void);
/* How much of that may pass before something that should take a moment has failed */
double patience_ms(void);

#define EVENTUALLY(condition) \
	for (double start_ = idle_ms(); !(condition); usleep(10000)) \
		check_that(idle_ms() - start_ < patience_ms(), "==", 1, #condition, __LINE__)

/* Both wait for the panel's devices. The second also takes the console off all panels. */
void panel_wait(void);
void panel_find(void);
/* Paths may hold wildcards; relative ones start at panel.dir. NULL if nothing matches. */
const char *find_path(const char *format, ...) PRINTF_LIKE(1, 2);
const char *read_text(const char *pattern);
/* Returns 0 or -errno. */
int write_text(const char *pattern, const char *format, ...) PRINTF_LIKE(2, 3);
/* Opens the node in /dev that has the name of a directory in sysfs. */
int open_node(const char *pattern, const char *dev, int flags);
long link_counter(const char *name);
long display_counter(const char *name);

void console_bind(bool bind);
void to_panel(int *x, int *y);
bool panel_shows(const struct picture *picture);
void expect_picture(const struct picture *picture);
void wait_until_idle(void);
/* These return once the driver has noticed; the last two when a TFT has all its settings too. */
void panel_unplug(void);
void panel_plug_in(void);
void panel_wait_until_back(void);

/* fbdev, activated. fb_show() writes a whole picture. */
int fb_open(void);
void fb_show(int fd, const struct picture *picture);
struct picture random_picture(void);
/* Draws a random picture, and expects it. */
void expect_to_draw(void);
/* The second suspends the devices for a second, and needs the first before it. */
void leave_host_files(void);
void suspend_system(void);

#endif
