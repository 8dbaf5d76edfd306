/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core's inside. Each file calls only those above it in this list:
 *
 *	state.c		the states of module and screen, the epoch, and waiting for them
 *	events.c	the children's subscriptions
 *	queue.c		messages that wait for the link
 *	message.c	the children's calls that send commands
 *	macros.c	whether a stored macro may have run
 *	resets.c	loops of resets
 *	screen.c	who has the screen
 *	causes.c	what the log says when there is no connection
 *	rescue.c	a module that has lost its RS-485 address
 *	connect.c	finding the module, and finding it again
 *	flash.c		uploads
 *	thread.c	runs the link
 *	power.c		suspend, shutdown and the ePaper's power-down
 *	children.c	the child devices
 *	sysfs.c		the panel's lasting name, and why it is down
 *	probe.c		properties and wiring
 *
 * Locks nest in the order in which they are listed below.
 */
#ifndef EDIP_CORE_H
#define EDIP_CORE_H

#include <linux/completion.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "../edip.h"
#include "../link/link.h"

/* How often we check that the module has not reset. */
#define EDIP_CHECK_MS	1000

/*
 * The module, as the core treats it.
 *
 *	           connects            upload begins
 *	  DOWN -------------->  UP  ----------------> FLASHING
 *	   ^ ^ <--------------  ^                        |
 *	   | |   link error     | connects               |
 *	   | +-------------- RESUMING                    |
 *	   |    does not        ^                        |
 *	   +--------------------|--- upload ends --------+
 *	                        | resume
 *	  any state --------> STOPPED
 *	     suspend, shutdown, unbind
 *
 * It starts DOWN. An upload, and an ePaper that has kept its picture, go from
 * STOPPED back to the state that they had.
 */
enum edip_state {
	EDIP_DOWN,		/* messages fail; the thread keeps trying to connect */
	EDIP_UP,
	EDIP_FLASHING,		/* only a flash file is sent */
	EDIP_RESUMING,		/* messages wait for one attempt to connect */
	EDIP_STOPPED,		/* the bus is not used */
};

/*
 * Who has the screen.
 *
 *	          the thread sends the setup
 *	SETUP_DUE -------------------------> LINUX
 *	  ^  ^  ^ <------------------------- |  |
 *	  |  |  |    repaint, reconnection   |  |
 *	  |  |  +------- MACRO <-------------+  | taken
 *	  |  |   it ends          a macro runs  v
 *	  |  +------------------------------ NATIVE
 *	 start             given back
 */
enum edip_screen {
	EDIP_SCREEN_SETUP_DUE,	/* Linux's, once the settings that pixels depend on are sent */
	EDIP_SCREEN_LINUX,
	EDIP_SCREEN_MACRO,	/* Linux's, but a macro may be changing those settings */
	EDIP_SCREEN_NATIVE,
};

/* Offsets in the reply to ESC SI */
enum {
	EDIP_INFO_AT_WIDTH = 0,
	EDIP_INFO_AT_HEIGHT = 2,
	EDIP_INFO_AT_TOUCH_X = 6,
	EDIP_INFO_AT_TOUCH_Y = 7,
	EDIP_INFO_AT_FLASH_KB = 12,
	EDIP_INFO_AT_FLASH_CRC = 14,
	EDIP_INFO_AT_FLASH_CRC_EXPECTED = 16,
	EDIP_INFO_AT_FLASH_USED = 18,
};

/* Why there is no connection */
enum edip_cause {
	EDIP_CAUSE_SILENCE,
	EDIP_CAUSE_HUM,
	EDIP_CAUSE_GARBLED,
	EDIP_CAUSE_CLIPPED,
	EDIP_CAUSE_LATE,
	EDIP_CAUSE_BUSY,
	EDIP_CAUSE_OTHER_MODEL,
};

#define EDIP_LINE_CAUSES GENMASK(EDIP_CAUSE_LATE, EDIP_CAUSE_HUM)

/**
 * struct edip_outage - the attempts to connect since the module was last up
 * @cause: the error that began it, or 0 if none did
 * @error: of the last attempt, or @cause before the first
 * @symptom: of the last that had no answer
 * @attempts: their number
 * @said: bit mask of each &enum edip_cause that has been logged
 * @reset_used: the reset line has been pulsed
 * @has_seen_stranger: the module at RS-485 address 0 has proved not to be ours
 * @checks_flash: ESC SI has gone unanswered, so the module may be computing its CRC
 * @busy_since: when the module last did anything but stay busy
 * @retry_at: when the next attempt is due
 */
struct edip_outage {
	int cause;
	int error;
	enum edip_symptom symptom;
	unsigned int attempts;
	unsigned long said;
	bool reset_used, has_seen_stranger, checks_flash;
	ktime_t busy_since, retry_at;
};

/* So many resets in a row are a loop. A trial may cause one fewer, and has its own message. */
#define EDIP_RESET_LOOP 4

/**
 * struct edip_resets - what the log says about a loop of resets
 * @in_a_row: those that have followed each other closely
 * @is_expected: the next has a known cause, and does not count
 * @last_at: when the last was noticed
 * @during: what the module was doing when the link last went down
 */
struct edip_resets {
	unsigned int in_a_row;
	bool is_expected;
	ktime_t last_at;
	char during[64];
};

/**
 * struct edip_core - one module
 * @edip: what the children see
 * @declared: the model that it must be, or NULL for any
 * @reset: the optional RESET line
 * @irq: the optional SBUF interrupt, or 0
 * @wanted_power_down_mode: the property
 * @power_down_mode: the one in use, or 0 for none
 * @thread: runs the link
 * @wait: wakes it
 * @polled: completed whenever the thread has emptied the send buffer
 * @announce: delivers @events
 * @discovery: adds the children of a module that was found after the probe
 * @reboot: tells the link to give up soon
 * @lit: the display is enabled
 * @hidden: the panel has test patterns
 *
 * @event_lock: held while events are delivered
 *
 * @link_lock: protects the members from here to @awake_until
 * @link: the link
 * @found: the module has been up at some time
 * @outage: the attempts to connect
 * @said_slow: the log has said why the link has so many faults
 * @said_failsafe_is_short: it has said that the link cannot keep the fail-safe's time
 * @resets: its latest resets
 * @old_faults: the link's count of faults when it was connected
 * @checked_at: when we last checked for a reset
 * @awake_until: the ePaper may be refreshing until then
 *
 * @record_lock: held while records are delivered
 * @listeners: changed under both @event_lock and @record_lock
 *
 * @lock: protects the rest
 * @queue: waiting messages, by priority
 * @overtaken: for each priority, the messages that have gone before its first
 * @state: of the module
 * @before_stop: the state that EDIP_STOPPED has interrupted
 * @screen: who has it
 * @epoch: advances whenever the panel's content becomes uncertain; only in state.c
 * @macros_until: see &struct edip_status
 * @events: bit mask of &enum edip_event that are due
 * @delivering: those that are being delivered
 * @status: the rest of what edip_get_status() tells
 */
struct edip_core {
	struct edip edip;
	const struct edip_model *declared;
	struct gpio_desc *reset;
	int irq;
	u32 wanted_power_down_mode, power_down_mode;
	struct task_struct *thread;
	wait_queue_head_t wait;
	struct completion polled;
	struct work_struct announce, discovery;
	struct notifier_block reboot;
	bool lit, hidden;

	struct mutex event_lock;	/* see above */

	struct mutex link_lock;		/* see above */
	struct edip_link link;
	bool found;
	struct edip_outage outage;
	bool said_slow, said_failsafe_is_short;
	struct edip_resets resets;
	u32 old_faults;
	ktime_t checked_at, awake_until;

	struct mutex record_lock;	/* see above */
	struct list_head listeners;

	spinlock_t lock;		/* see above */
	struct list_head queue[EDIP_PRIORITIES];
	unsigned int overtaken[EDIP_PRIORITIES];
	enum edip_state state, before_stop;
	enum edip_screen screen;
	u32 epoch;
	ktime_t macros_until;
	unsigned long events, delivering;
	struct edip_status status;
};

static inline struct edip_core *to_core(struct edip *edip)
{
	return container_of(edip, struct edip_core, edip);
}

static inline void edip_wake_thread(struct edip_core *core)
{
	/* The thread must see the change of state that this is about. */
	smp_store_release(&core->link.attention, true);
	wake_up(&core->wait);
}

/* state.c */
void edip_announce(struct edip_core *core, enum edip_event event);
void edip_state_up(struct edip_core *core, const struct edip_status *status);
void edip_state_down(struct edip_core *core);
int edip_state_flashing(struct edip_core *core);
void edip_state_stop(struct edip_core *core);
void edip_state_resume(struct edip_core *core, bool reconnect);
void edip_set_screen(struct edip_core *core, enum edip_screen screen);
void edip_setup_sent(struct edip_core *core, u32 epoch);
void edip_slice_lost(struct edip_core *core, struct edip_message *message);
int edip_wait_until(struct edip_core *core, bool (*done)(void *data), void *data);

/* events.c */
void edip_events_init(struct edip_core *core);
int edip_events_ask(struct edip_core *core, enum edip_event event);

/* queue.c */
void edip_queue_add(struct edip_core *core, struct edip_message *message);
void edip_queue_withdraw(struct edip_core *core, struct edip_message *message, int status);
struct edip_message *edip_queue_next(struct edip_core *core);
bool edip_queue_empty(struct edip_core *core);
void edip_queue_finish(struct edip_core *core, struct edip_message *message, int status);

/* macros.c */
void edip_note_macros(struct edip_core *core, const struct edip_xfer *xfer);

/* resets.c */
void edip_expect_reset(struct edip_core *core);
int edip_transfer(struct edip_core *core, struct edip_xfer *xfer);
int edip_connect_link(struct edip_core *core);

/* screen.c */
int edip_screen_send_setup(struct edip_core *core);
void edip_screen_leave(struct edip_core *core);

/* causes.c */
bool edip_first_time(struct edip_core *core, enum edip_cause cause);
void edip_say_symptom(struct edip_core *core, enum edip_symptom symptom);
void edip_say_failsafe(struct edip_core *core, bool has_reset);
void edip_say_other_model(struct edip_core *core, const char *version);
const char *edip_trouble(struct edip_core *core);
void edip_explain_faults(struct edip_core *core);

/* rescue.c */
bool edip_rescue_address(struct edip_core *core);

/* connect.c */
void edip_link_failed(struct edip_core *core, int error);
int edip_connect(struct edip_core *core);
bool edip_search_has_verdict(void *data);

/* thread.c */
int devm_edip_create_thread(struct edip_core *core);
void edip_stop_link(struct edip_core *core);

/* power.c */
int devm_edip_watch_reboot(struct edip_core *core);
void edip_power_down_enable(struct edip_core *core);
void edip_power_down_disable(struct edip_core *core);

/* children.c */
int devm_edip_prepare_children(struct edip_core *core);
int edip_add_children(struct edip_core *core);

/* sysfs.c */
int devm_edip_add_attributes(struct edip_core *core);

#endif
