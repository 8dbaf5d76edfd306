/* SPDX-License-Identifier: GPL-2.0 */
/* All that a child driver knows of the core. */
#ifndef EDIP_H
#define EDIP_H

#include <linux/completion.h>
#include <linux/device.h>
#include <linux/list.h>

#include "core/reply.h"
#include "core/xfer.h"

/**
 * struct edip - one module, as fixed at probe
 * @dev: the device on the bus, which has the properties
 * @dialect: its model and firmware
 * @debugfs: its directory
 * @has_touch: it reports a touch panel
 * @rotation: degrees that the panel is mounted counter-clockwise
 * @keypad_rows: outputs that the keypad takes, from OUT8 downwards
 * @keypad_columns: inputs that it takes, from IN8 downwards
 * @shift_registers: 74HC4094s on OUT1 to OUT3
 */
struct edip {
	struct device *dev;
	const struct edip_dialect *dialect;
	struct dentry *debugfs;
	bool has_touch;
	u32 rotation;
	u32 keypad_rows, keypad_columns;
	u32 shift_registers;
};

struct edip *edip_from_child(struct device *child);

enum edip_priority {
	EDIP_PRIORITY_IO,
	EDIP_PRIORITY_NATIVE,
	EDIP_PRIORITY_DISPLAY,
	EDIP_PRIORITIES
};

/**
 * struct edip_message - a transfer in the queue
 * @xfer: the commands, which must be whole and valid
 * @priority: its place in the queue
 * @epoch: with EDIP_PRIORITY_DISPLAY, from edip_screen_epoch(); the message is
 *	cancelled if that has passed. One that fails with -EIO advances it by one.
 * @status: the core's
 * @node: the core's
 * @done: the core's
 */
struct edip_message {
	struct edip_xfer xfer;
	enum edip_priority priority;
	u32 epoch;

	int status;
	struct list_head node;
	struct completion done;
};

void edip_submit(struct edip *edip, struct edip_message *message);
int edip_wait(struct edip *edip, struct edip_message *message);
int edip_run(struct edip *edip, struct edip_message *message);
int edip_send(struct edip *edip, const struct edip_batch *batch);
int edip_command(struct edip *edip, unsigned int op, ...);
int edip_query(struct edip *edip, unsigned int op, u8 argument, u8 type, u8 *reply, size_t len);

/**
 * enum edip_event - news from the core
 * @EDIP_EVENT_LOST: the module has stopped answering
 * @EDIP_EVENT_RESTORE: it may have lost its settings
 * @EDIP_EVENT_SCREEN: edip_screen_epoch() has a new answer
 * @EDIP_EVENT_LIGHT: edip_is_lit() may have a new answer
 */
enum edip_event {
	EDIP_EVENT_LOST,
	EDIP_EVENT_RESTORE,
	EDIP_EVENT_SCREEN,
	EDIP_EVENT_LIGHT,
};

/**
 * struct edip_listener - a child's callbacks; each is optional
 * @record: a response that no caller waits for. It runs in the link's thread,
 *	so it must not wait for a message.
 * @event: may send messages, and is called again if it returns -EIO. Every
 *	event but EDIP_EVENT_LOST is also delivered once on subscribing.
 * @brightness: sets the backlight unless @percent is negative, and returns its
 *	level or an error
 * @uses: EDIP_USES_*: commands that programs must leave to this child
 * @edip: the core's
 * @node: the core's
 */
struct edip_listener {
	void (*record)(struct edip_listener *listener, const struct edip_record *record);
	int (*event)(struct edip_listener *listener, enum edip_event event);
	int (*brightness)(struct edip_listener *listener, int percent);
	unsigned int uses;

	struct edip *edip;
	struct list_head node;
};

int devm_edip_subscribe(struct device *child, struct edip_listener *listener);
unsigned int edip_in_use(struct edip *edip);
int edip_brightness(struct edip *edip, int percent);

/* The kinds of macro that would swallow events. They are off while Linux has the screen. */
#define EDIP_EVENT_MACROS "TPBXV"

bool edip_screen_epoch(struct edip *edip, u32 *epoch);
int edip_screen_set_native(struct edip *edip, bool native);
int edip_screen_repaint(struct edip *edip);
int edip_screen_run_macro(struct edip *edip, struct edip_message *message);
void edip_set_lit(struct edip *edip, bool lit);
bool edip_is_lit(struct edip *edip);

/**
 * struct edip_status - what can change after probe
 * @up: the module answers
 * @native: the screen is not Linux's
 * @macros_held: EDIP_EVENT_MACROS are off; but for touch macros, while @native
 * @packet_size: the link's
 * @version: the reply to ESC SV, as printable text
 * @project: the reply to ESC SJ, as printable text
 * @info: the reply to ESC SI
 */
struct edip_status {
	bool up;
	bool native;
	bool macros_held;
	u8 packet_size;
	char version[64];
	char project[64];
	u8 info[EDIP_INFO_LEN];
};

void edip_get_status(struct edip *edip, struct edip_status *status);
int edip_flash_begin(struct edip *edip);
int edip_flash_end(struct edip *edip);

#endif
