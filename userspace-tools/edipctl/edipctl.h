/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDIPCTL_H
#define EDIPCTL_H

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "../../driver/commands/reply.h"
#include "../../driver/planner/proof.h"
#include "edip.h"

enum { EXIT_MODULE = 1, EXIT_INPUT, EXIT_NO_DEVICE, EXIT_REFUSED };

/* Files over this size are refused, and so are images over EDIP_G16_MAX_SIDE. */
#define MAX_FILE_BYTES (16 << 20)

extern struct options {
	const char *device, *model, *file, *encoding;
	bool json, native, dither;
	long count, picture, baud, rotation, ldisc;
} options;

/* A command gets its arguments, without options, and returns the exit status. */
int run_attach(int count, char **args);
int run_beep(int count, char **args);
int run_calibrate(int count, char **args);
int run_convert(int count, char **args);
int run_flash(int count, char **args);
int run_info(int count, char **args);
int run_list(int count, char **args);
int run_macro(int count, char **args);
int run_monitor(int count, char **args);
int run_play(int count, char **args);
int run_screen(int count, char **args);
int run_screenshot(int count, char **args);
int run_selftest(int count, char **args);
int run_send(int count, char **args);
int run_show(int count, char **args);
int run_text(int count, char **args);

/* util.c. These exit on failure, as most functions here do. */
struct bytes {
	u8 *data;
	size_t len;
};

void *allocate(size_t size);
long parse_number(const char *text, const char *what, long low, long high);
struct bytes read_file(const char *path);
void write_file(const char *path, struct bytes bytes);
double seconds_now(void);

/* report.c: "key: value" lines, or a JSON object on one line */
void report_text(const char *key, const char *value);
void report_number(const char *key, long value);
void report_flag(const char *key, bool value);
void report_end(void);
void report_on_one_line(void);

/* device.c */
struct device {
	int fd;
	char path[64];
	struct edip_info info;
	struct edip_dialect dialect;
};

struct device device_open(const char *name, int flags);
void device_fail(const struct device *device, const char *action) __attribute__((__noreturn__));
void device_ioctl(const struct device *device, unsigned long request, void *data,
		  const char *action);
void device_share_screen(const struct device *device);
void device_write(const struct device *device, const struct edip_batch *batch);
void device_write_on_screen(const struct device *device, const struct edip_batch *batch);
struct edip_batch device_batch(const struct edip_dialect *dialect);
struct bytes device_replies(const struct device *device, u8 type);
struct bytes device_hardcopy(const struct device *device, int width, int height);
int device_prove(const struct device *device, const struct edip_dialect *dialect);

/* cmd-info.c */
void report_module(const struct device *device);

/* charset.c */
char *decode_text(struct bytes bytes, const char *name);
int next_character(const char **text);
int to_module_character(int unicode);
void from_module_text(const u8 *data, size_t len, char *utf8, size_t size);

/* notation.c. Returns the EDIP_USES_* of the commands. */
unsigned int compile_commands(struct edip_batch *batch, const char *text, const char *name);

/* image.c: pixels are ARGB8888 */
struct image {
	int width, height;
	u32 *pixels;
};

struct image image_from_g16(struct bytes bytes, const char *name);
struct image image_load(const char *path);
struct bytes image_to_g16(const struct image *image);
void image_save_png(const struct image *image, const char *path);

#endif
