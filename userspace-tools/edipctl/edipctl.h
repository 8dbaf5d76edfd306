/* SPDX-License-Identifier: GPL-2.0 */
/* edipctl's commands, and what only they share. */
#ifndef EDIPCTL_H
#define EDIPCTL_H

#include <signal.h>

#include "../../driver/commands/reply.h"
#include "../../driver/planner/dictionary/dictionary.h"
#include "../../driver/planner/plan.h"
#include "../../driver/trials/trials.h"
#include "base/base.h"
#include "edip.h"

extern struct options {
	const char *device, *file, *encoding, *output, *base, *boot, *firmware;
	const struct edip_model *model;
	bool json, native, dither, unconfirmed, fit, all, yes, undo, force, touch, if_different;
	bool failsafe;
	long count, picture, baud, rotation, ldisc, size, seconds, timeout, fps;
	int fit_width, fit_height;
} options;

/* Set by SIGINT and SIGTERM, and at the end of --seconds, after stop_gently() */
extern volatile sig_atomic_t stopping;
void stop_gently(void);

/* A command gets its arguments, without options, and returns the exit status. */
int run_attach(int count, char **args);
int run_beep(int count, char **args);
int run_calibrate(int count, char **args);
int run_compile(int count, char **args);
int run_convert(int count, char **args);
int run_copy(int count, char **args);
int run_estimate(int count, char **args);
int run_flash(int count, char **args);
int run_info(int count, char **args);
int run_inspect(int count, char **args);
int run_learn(int count, char **args);
int run_list(int count, char **args);
int run_macro(int count, char **args);
int run_monitor(int count, char **args);
int run_play(int count, char **args);
int run_record(int count, char **args);
int run_report(int count, char **args);
int run_screen(int count, char **args);
int run_screenshot(int count, char **args);
int run_selftest(int count, char **args);
int run_send(int count, char **args);
int run_setup(int count, char **args);
int run_show(int count, char **args);
int run_sync(int count, char **args);
int run_text(int count, char **args);
int run_trace(int count, char **args);
int run_tune(int count, char **args);
int run_unpack(int count, char **args);

/* fields.c: "key: value" lines, or a JSON object on one line */
void report_text(const char *key, const char *value);
void report_number(const char *key, long value);
void report_crc(const char *key, u16 value);
void report_flag(const char *key, bool value);
void report_end(void);
void report_on_one_line(void);

/* device.c. These exit on failure. */
struct device {
	int fd;
	char path[256];
	struct edip_info info;
	struct edip_dialect dialect;
};

const char *explain_trouble(const char *word);
bool device_exists(const char *name);
struct device device_open(const char *name, int flags);
void device_fail(const struct device *device, const char *action) NO_RETURN;
void device_ioctl(const struct device *device, unsigned long request, void *data,
		  const char *action);
void device_share_screen(const struct device *device);
u64 device_tag(const struct device *device);
void device_write(const struct device *device, const struct edip_batch *batch);
void device_write_on_screen(const struct device *device, const struct edip_batch *batch);
struct edip_batch device_batch(const struct edip_dialect *dialect);
struct bytes device_replies(const struct device *device, u8 type);
struct bytes device_hardcopy(const struct device *device, struct edip_rect area);
char *device_attribute(const struct device *device, const char *name);
int device_rotation(const struct device *device);
char *device_sibling(const struct device *device, const char *pattern);

/* trials.c: runs the driver's trials on a device that is open for reading, and non-blocking */
struct edip_trials *device_trials(const struct device *device, const struct edip_dialect *dialect,
				  u32 unwanted);

/* framebuffer.c */
struct framebuffer {
	int fd, width, height;
	size_t pixel_bytes, pitch;
	off_t start;
	struct bytes before;
};

bool framebuffer_open(struct framebuffer *fb, const struct device *device);
void framebuffer_draw(const struct framebuffer *fb, const u16 *pixels);
void framebuffer_close(const struct framebuffer *fb);

/* sample-pages.c and check-pages.c */
struct sample_view {
	enum { SAMPLE_LIST, SAMPLE_PANEL } page;
	int x, y;
};

void paint_sample_page(u16 *pixels, int width, int height, struct sample_view view);
bool check_pages(const struct device *checked, bool high_byte_first);

/* sysfs.c. Reading returns NULL on failure, and both leave the cause in errno. */
char *read_attribute(const char *path);
bool write_attribute(const char *path, const char *text);
char *kernel_log(void);

/* last-words.c: the text goes to standard error if the program ends before it is taken back */
void set_last_words(const char *text);
void take_last_words_back(void);

/* diagnose.c */
void explain_missing_module(void);

/* commands/info.c and commands/project.c */
void report_module(const struct device *device);
void report_flash(const struct edip_flash *flash);
void save_flash_file(const char *path, struct bytes bytes);
const struct flash_file *load_base(void);

/* commands/copy.c */
struct flash_copy {
	char *path;
	struct bytes file;
	bool is_new;
};

struct flash_copy flash_copy_for(u16 crc, u32 size, struct bytes file);
void flash_copy_write(void *flash_copy);

/* commands/flash.c: says what programming this file would put at risk */
void warn_of_risks(const struct device *device, const struct edip_flash *flash);

/* commands/record.c. Returns the number of frames, each of which the watcher sees. */
struct watcher {
	void (*see)(struct watcher *watcher, const u16 *pixels, long count);
};

long record_trace(const struct device *device, const char *path, struct watcher *watcher);

/* address.c: returns the file that keeps the module at its RS-485 address */
struct flash_file;
struct bytes keep_address(const struct device *device, const struct flash_file *file);

/* flash-screen.c: returns the commands to send in place of the file's opening */
struct bytes tidy_opening(const struct flash_file *file, int rotation);

/* model.c */
const struct edip_model *parse_model(const char *name);
const struct edip_model *model_of_trace(const char *path, const struct edip_model *model);
const struct edip_model *choose_model(const struct edip_model *model);

/* tracefs.c. Returns the directory of a trace buffer of our own, with the driver's events on. */
char *trace_begin(void);

/* trace-view.c: takes a line of the kernel's trace, and prints what it means */
void view_trace_line(const char *line);

#endif
