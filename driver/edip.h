/* SPDX-License-Identifier: GPL-2.0 */
/* All that a child driver knows of the core. */
#ifndef EDIP_H
#define EDIP_H

#include <linux/device.h>
#include <linux/list.h>
#include <linux/rwsem.h>
#include <linux/wait.h>

#include "commands/limits.h"
#include "commands/reply.h"
#include "link/xfer.h"

/* Of each port. Shift registers take the first outputs. */
#define EDIP_PINS			8
#define EDIP_SHIFT_REGISTER_PINS	3

/**
 * struct edip - one module, as fixed at probe
 * @dev: the device on the bus, which has the properties
 * @dialect: its model and firmware
 * @debugfs: its directory
 * @has_touch: it reports a touch panel
 * @rotation: degrees that the panel is mounted counter-clockwise
 * @address: on an RS-485 line, or -1
 * @line: the same for all modules on such a line, and otherwise NULL; only to be compared
 * @keypad_rows: outputs that the keypad takes, from OUT8 downwards
 * @keypad_columns: inputs that it takes, from IN8 downwards
 * @shift_registers: 74HC4094s on OUT1 to OUT3
 * @failsafe_macro: the macro that runs when Linux falls silent, or -1
 * @refresh_ms: how long an ePaper's refresh may take
 * @sleeps_deeply: the ePaper's own controller is switched off between refreshes
 * @fonts_used: the display has changed the text settings; it may set this at any time
 * @keeps_release_macro: the keypad relies on EDIP_RELEASE_MACRO; it may set this at any time
 * @in_use: the &edip_listener.uses of all children; may change at any time
 * @record_age_ms: while a record is being delivered, how long it may have waited in the module
 * @changed: woken when a state changes, a message ends or events have been delivered. A
 *	child wakes it when it has set an &edip_message.abandon, and may wait on it too.
 * @picture_lock: protects @picture, and is held for reading while that is called
 * @picture: the display's services to the other children, or NULL
 * @watchers: open input devices and unmasked interrupts; the children count them
 */
struct edip {
	struct device *dev;
	const struct edip_dialect *dialect;
	struct dentry *debugfs;
	bool has_touch;
	u32 rotation;
	int address;
	const void *line;
	u32 keypad_rows, keypad_columns;
	u32 shift_registers;
	int failsafe_macro;
	u32 refresh_ms;
	bool sleeps_deeply;
	bool fonts_used;
	bool keeps_release_macro;
	unsigned int in_use;
	unsigned int record_age_ms;
	wait_queue_head_t changed;
	struct rw_semaphore picture_lock;
	struct edip_picture *picture;
	atomic_t watchers;
};

struct edip *edip_from_child(struct device *child);

/* The matrix macro that runs when a key is released, and the key that stands for that */
#define EDIP_RELEASED_KEY 0
#define EDIP_RELEASE_MACRO 0

/* The macro of that kind which the driver relies on, and nobody may disable; or -1 */
static inline int edip_kept_macro(const struct edip *edip, u8 kind)
{
	bool has_keypad = READ_ONCE(edip->in_use) & EDIP_USES_KEYPAD;

	if (kind == 'X' && has_keypad && READ_ONCE(edip->keeps_release_macro))
		return EDIP_RELEASE_MACRO;
	return kind == 'N' ? edip->failsafe_macro : -1;
}

void edip_batch_disable_macros(struct edip_batch *batch, const struct edip *edip, u8 kind,
			       int first, int last);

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
 * @epoch: with EDIP_PRIORITY_DISPLAY, from &edip_status; the message is
 *	cancelled if that has passed. After -EIO it is the epoch in which to go on.
 * @connection: with EDIP_XFER_NOW, likewise
 * @abandon: optional; the wait ends as soon as it can once this is true
 * @orphan: the core's
 * @status: the core's; -EINPROGRESS until the message has ended
 * @node: the core's
 */
struct edip_message {
	struct edip_xfer xfer;
	enum edip_priority priority;
	u32 epoch, connection;
	const bool *abandon;

	bool orphan;
	int status;
	struct list_head node;
};

void edip_submit(struct edip *edip, struct edip_message *message);
int edip_wait(struct edip *edip, struct edip_message *message);
void edip_wait_for_refresh(const struct edip *edip, const struct edip_xfer *xfer);
int edip_run(struct edip *edip, struct edip_message *message);
int edip_send(struct edip *edip, const struct edip_batch *batch);
int edip_switch(struct edip *edip, const struct edip_batch *batch, u32 connection,
		ktime_t *sent_at);
int edip_command(struct edip *edip, unsigned int op, ...);
int edip_query(struct edip *edip, unsigned int op, u8 argument, u8 type, u8 *reply, size_t len);

/**
 * enum edip_event - news from the core
 * @EDIP_EVENT_LOST: the module has stopped answering, or its flash is being programmed
 * @EDIP_EVENT_RESTORE: it may have lost its settings
 * @EDIP_EVENT_SCREEN: &edip_status.drawable or &edip_status.epoch has changed
 * @EDIP_EVENT_LIGHT: &edip_status.lit may have changed
 * @EDIP_EVENT_FAULT: &edip_status.faults has risen
 * @EDIP_EVENT_OVERFLOW: records may have been lost; those that were not have been delivered
 * @EDIP_EVENT_MACRO: a stored macro has been run for a program, and may have changed any setting
 * @EDIP_EVENT_FLASH: the flash is about to be programmed, unless a listener returns an error
 */
enum edip_event {
	EDIP_EVENT_LOST,
	EDIP_EVENT_RESTORE,
	EDIP_EVENT_SCREEN,
	EDIP_EVENT_LIGHT,
	EDIP_EVENT_FAULT,
	EDIP_EVENT_OVERFLOW,
	EDIP_EVENT_MACRO,
	EDIP_EVENT_FLASH,
};

/**
 * struct edip_listener - a child's callbacks; each is optional
 * @record: a response that no caller waits for. It runs in the link's thread,
 *	so it must not wait for a message.
 * @event: may send messages, and is called again if it returns -EIO. The events
 *	from EDIP_EVENT_RESTORE to EDIP_EVENT_LIGHT are also delivered once on subscribing.
 * @brightness: sets the backlight; or, if @percent is negative, returns its level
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
int edip_brightness(struct edip *edip, int percent);

/**
 * struct edip_picture - what the display offers to the other children
 * @sync: waits until the panel shows the newest frame. Returns 0 or an error.
 * @copy: copies that frame, as RGB565 in the clients' orientation, unless @pixels
 *	is NULL. Returns a number that changes with every commit.
 * @dictionary: writes the name of the dictionary in use, or "none"
 * @reload: makes the display look for its dictionary again
 */
struct edip_picture {
	int (*sync)(struct edip_picture *picture, unsigned int timeout_ms, const bool *abandon);
	u32 (*copy)(struct edip_picture *picture, u16 *pixels);
	void (*dictionary)(struct edip_picture *picture, char *name, size_t size);
	void (*reload)(struct edip_picture *picture);
};

/* Tenths of a second from off to full, as the modules are shipped */
#define EDIP_DEFAULT_FADE 5

/* The kinds of macro that would swallow events. They are off while Linux has the screen. */
#define EDIP_EVENT_MACROS "TPBXV"

int edip_screen_set_native(struct edip *edip, bool native);
int edip_screen_repaint(struct edip *edip);
void edip_screen_pause(struct edip *edip);
void edip_set_lit(struct edip *edip, bool lit);
int edip_hide_screen(struct edip *edip, bool hidden);

/**
 * struct edip_status - what can change after probe
 * @up: the module answers
 * @native: the screen is not Linux's
 * @drawable: the screen is Linux's, and can be reached
 * @hidden: see edip_hide_screen(); never while @native
 * @lit: there is something for the backlight to show: an enabled display, or a native screen
 * @epoch: stays the same for as long as what Linux has drawn is still there
 * @macros_held: EDIP_EVENT_MACROS are off; but for touch macros, while @native
 * @macros_until: the last time at which a stored macro may have run; KTIME_MAX while one can
 *	start by itself. Those that the driver relies on do not count.
 * @connection: counts the times that it has been connected
 * @resets: counts the times that it has reset
 * @failsafes: counts the times that the fail-safe macro may have run, each before a connection
 * @touch: it reports a touch panel
 * @packet_size: the link's
 * @limits: what an image may be
 * @byte_ns: the time that a byte takes on the link
 * @faults: damaged or missing answers since the module was connected
 * @version: the reply to ESC SV, as printable text
 * @project: the reply to ESC SJ, as printable text
 * @flash_kb: the size of the flash
 * @flash_crc: as the module has computed it
 * @flash_crc_expected: as the flash file stated it
 * @flash_used: bytes
 */
struct edip_status {
	bool up;
	bool native, drawable, hidden, lit;
	bool macros_held;
	ktime_t macros_until;
	u32 epoch, connection, resets, failsafes;
	bool touch;
	u8 packet_size;
	struct edip_image_limits limits;
	u32 byte_ns;
	u32 faults;
	char version[64];
	char project[64];
	u16 flash_kb, flash_crc, flash_crc_expected;
	u32 flash_used;
};

void edip_get_status(struct edip *edip, struct edip_status *status);
int edip_flash_begin(struct edip *edip);
int edip_flash_end(struct edip *edip);

#endif
