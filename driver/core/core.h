/* SPDX-License-Identifier: GPL-2.0 */
/* The core's inside. Locks nest in the order in which they are listed. */
#ifndef EDIP_CORE_H
#define EDIP_CORE_H

#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "../edip.h"
#include "link.h"

/* How often we check that the module has not reset. */
#define EDIP_CHECK_MS	1000

/**
 * struct edip_core - one module
 * @edip: what the children see
 * @reset: the optional RESET line
 * @irq: the optional SBUF interrupt, or 0
 * @power_down_mode: the ePaper's, or 0 for none
 * @thread: runs the link
 * @wait: wakes it
 * @polled: completed whenever it has emptied the send buffer
 * @announce: delivers @events
 * @events: bit mask of &enum edip_event that are due
 * @lit: the display is enabled
 *
 * @event_lock: held while events are delivered or the screen changes hands
 *
 * @link_lock: protects the members from here to @verified_at
 * @link: the link
 * @asleep: the ePaper has powered down
 * @retries: attempts to reconnect since the link was lost
 * @link_error: why the last one failed
 * @retry_at: when the next is due
 * @verified_at: when we last checked for a reset
 *
 * @record_lock: held while records are delivered
 * @listeners: changed under both @event_lock and @record_lock
 *
 * @lock: protects the rest
 * @queue: waiting messages, by priority
 * @overtaken: messages in a row that have gone before a waiting one
 * @status: as edip_get_status() tells it
 * @epoch: advances whenever the panel's content becomes uncertain
 * @unready: the settings that pixels depend on are being changed
 * @stopped: the system is suspended or going down, or the device is going away
 * @flashing: only a flash file may be sent
 */
struct edip_core {
	struct edip edip;
	struct gpio_desc *reset;
	int irq;
	u32 power_down_mode;
	struct task_struct *thread;
	wait_queue_head_t wait;
	struct completion polled;
	struct work_struct announce;
	unsigned long events;
	bool lit;

	struct mutex event_lock;	/* see above */

	struct mutex link_lock;		/* see above */
	struct edip_link link;
	bool asleep;
	unsigned int retries;
	int link_error;
	ktime_t retry_at, verified_at;

	struct mutex record_lock;	/* see above */
	struct list_head listeners;

	spinlock_t lock;		/* see above */
	struct list_head queue[EDIP_PRIORITIES];
	unsigned int overtaken;
	struct edip_status status;
	u32 epoch;
	bool unready;
	bool stopped;
	bool flashing;
};

static inline struct edip_core *to_core(struct edip *edip)
{
	return container_of(edip, struct edip_core, edip);
}

/* queue.c */
struct edip_message *edip_queue_next(struct edip_core *core);
bool edip_queue_empty(struct edip_core *core);
void edip_queue_finish(struct edip_core *core, struct edip_message *message, int status);

/* thread.c */
int devm_edip_start_thread(struct edip_core *core);

/* connect.c */
int edip_connect_first(struct edip_core *core, bool any_model);
void edip_reconnect(struct edip_core *core);
void edip_link_failed(struct edip_core *core, int error);

/* retry.c */
bool edip_retry_running(void);
int edip_retry_later(struct device *dev);
int edip_retry_init(void);
void edip_retry_exit(void);

/* events.c */
void edip_events_init(struct edip_core *core);
void edip_announce(struct edip_core *core, unsigned long events);
void edip_deliver(struct edip_core *core, enum edip_event event);

/* screen.c */
#define EDIP_SCREEN_SETUP_BYTES 96
void edip_screen_setup(struct edip_batch *batch);

/* power.c */
int devm_edip_enable_power_down(struct edip_core *core);
void edip_set_stopped(struct edip_core *core, bool stopped);

#endif
