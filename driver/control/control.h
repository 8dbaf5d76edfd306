/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDIP_CONTROL_H
#define EDIP_CONTROL_H

#include <linux/bitmap.h>
#include <linux/cdev.h>
#include <linux/kfifo.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/wait.h>

#include "../../uapi/edip.h"
#include "../commands/rect.h"
#include "../edip.h"

#include "../compat.h"

#define EDIP_MACRO_KINDS	8
#define EDIP_MACRO_NUMBERS	256
#define EDIP_PAUSE_STEP_MS	100
/* The replies to one transfer: these take a tenth of a second at 230400 baud */
#define EDIP_MOST_REPLY_BYTES	2400
/* RLE takes up to three bytes a pixel, after a header with a full palette. */
#define EDIP_HARDCOPY_BYTES(pixels) (3 * (pixels) + EDIP_G16_HEADER + 2 * 256)

/**
 * struct edip_macro_settings - what users have asked for, to be put back after a reset
 * @lock: protects the rest; nests inside every other lock
 * @enabled: macros that they have enabled, by kind
 * @disabled: macros that they have disabled
 * @page: the page, or -1 if they have chosen none
 */
struct edip_macro_settings {
	struct mutex lock;	/* see above */
	DECLARE_BITMAP(enabled[EDIP_MACRO_KINDS], EDIP_MACRO_NUMBERS);
	DECLARE_BITMAP(disabled[EDIP_MACRO_KINDS], EDIP_MACRO_NUMBERS);
	int page;
};

/**
 * struct edip_control - /dev/edipN; it lives as long as any file is open
 * @dev: the class device
 * @cdev: the character device
 * @listener: for the core
 * @macros: the macro settings
 * @leaving: the driver is being unbound, so operations are to end
 * @edip_lock: protects @edip; every user holds it for reading
 * @edip: the module, or NULL once it is unbound
 * @lock: held for each operation on the module; protects the next three
 * @rle_asked: a program has sent ESC U R for its next hardcopy
 * @tag: what a program has called the native picture, or 0
 * @tag_epoch: the core's epoch at that time; in any other, the tag is void
 * @screen_lock: protects @owner, and is held while a file takes the screen or hands it back.
 *	A closing file must not wait for @lock, which another process may hold for minutes.
 * @owner: the file that has taken the screen, or NULL
 * @readers_lock: protects @readers and their queues
 * @readers: the files that are open for reading
 * @wait: woken for a new record, and when @edip goes
 *
 * Locks nest in the order in which they are listed.
 */
struct edip_control {
	struct device dev;
	struct cdev cdev;
	struct edip_listener listener;
	struct edip_macro_settings macros;

	bool leaving;
	struct rw_semaphore edip_lock;
	struct edip *edip;

	struct mutex lock;		/* see above */
	bool rle_asked;
	u64 tag;
	u32 tag_epoch;

	struct mutex screen_lock;	/* see above */
	struct edip_file *owner;

	struct mutex readers_lock;	/* see above */
	struct list_head readers;
	wait_queue_head_t wait;
};

/**
 * struct edip_file - an open file
 * @control: its device
 * @node: in &edip_control.readers
 * @read_lock: keeps concurrent reads apart
 * @records: those not read yet
 * @lost: records dropped since the last that was queued
 * @enabled_macros: it has enabled macros, which may swallow keys and port changes
 * @flashing: it is sending a flash file
 * @flash_error: why the flash file in progress is incomplete, or 0
 */
struct edip_file {
	struct edip_control *control;
	struct list_head node;
	struct mutex read_lock;	/* see above */
	DECLARE_KFIFO_PTR(records, u8);
	u32 lost;
	bool enabled_macros, flashing;
	int flash_error;
};

/* owner.c */
int edip_control_get(struct edip_control *control);
void edip_control_put(struct edip_control *control);
int edip_control_enter(struct edip_control *control);
void edip_control_leave(struct edip_control *control);
bool edip_control_may_draw(struct edip_control *control, const struct edip_file *file);
int edip_control_set_screen(struct edip_control *control, struct edip_file *file, bool native);
int edip_control_share_screen(struct edip_file *file);
int edip_control_begin_flash(struct edip_file *file);
int edip_control_end_flash(struct edip_file *file);
void edip_control_let_go(struct edip_file *file);
void edip_control_let_all_go(struct edip_control *control);

/* picture.c */
struct edip_picture *edip_control_get_picture(struct edip_control *control);
void edip_control_put_picture(struct edip_control *control);
int edip_picture_sync(struct edip_control *control, u32 timeout_ms);
int edip_picture_sync_ioctl(struct edip_control *control, const struct edip_sync __user *from);
int edip_picture_frame_ioctl(struct edip_control *control, struct edip_frame __user *user);

/* effort.c */
struct edip_rect edip_corners(const struct edip_model *model, const u8 *bytes);
unsigned int edip_terminal_effort(const struct edip_model *model, u8 character);
unsigned int edip_command_effort(const struct edip_scan *scan, const u8 *bytes, size_t len);
unsigned int edip_command_reply(const struct edip_scan *scan, size_t len);

/* hardcopy.c */
int edip_control_hardcopy(struct edip_control *control, struct edip_rect area, bool rle,
			  struct edip_batch *to);

/* transfer.c */
int edip_control_transfer(struct edip_control *control, struct edip_xfer *xfer);

/* run.c */
int edip_control_send(struct edip_control *control, const u8 *buf, size_t len);

/* records.c */
struct poll_table_struct;
int edip_records_open(struct edip_file *file);
void edip_records_close(struct edip_file *file);
unsigned int edip_records_room(struct edip_control *control);
void edip_records_add(struct edip_listener *listener, const struct edip_record *record);
ssize_t edip_records_read(struct file *filp, char __user *buf, size_t size, loff_t *pos);
__poll_t edip_records_poll(struct file *filp, struct poll_table_struct *table);

/* write.c */
ssize_t edip_control_write(struct file *filp, const char __user *data, size_t len, loff_t *pos);
int edip_control_run(struct edip_control *control, struct edip_file *file, const u8 *buf,
		     size_t len);

/* ioctl.c */
long edip_control_ioctl(struct file *filp, unsigned int command, unsigned long argument);
void edip_control_info(struct edip *edip, struct edip_info *info);

/* macros.c */
extern const char *const edip_macro_names[EDIP_MACRO_KINDS];
int edip_macro_kind(u8 letter);
int edip_macro_run(struct edip_control *control, struct edip_file *file, int kind, u8 number);
int edip_macro_enable(struct edip_control *control, int kind, u8 first, u8 last, bool enable);
int edip_macro_set_page(struct edip_control *control, u8 page);
int edip_macro_event(struct edip_listener *listener, enum edip_event event);

/* sysfs.c */
extern const struct attribute_group *edip_control_groups[];

#endif
