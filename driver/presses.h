/* SPDX-License-Identifier: GPL-2.0 */
/* The queue between the module's touches or keys and their input device */
#ifndef EDIP_PRESSES_H
#define EDIP_PRESSES_H

#include <linux/device.h>
#include <linux/kfifo.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#define EDIP_SHORTEST_PRESS_MS	40
/* After an overflow, a finger that is still moving is heard of again in this time. */
#define EDIP_DOUBT_MS		150

/* A key, or a finger and its place */
struct edip_press {
	u16 x, y;
	u8 key;
	bool down;
};

/**
 * struct edip_presses - the changes of one input device
 * @report: passes a change on
 * @lock: protects the rest, and keeps reports whole
 * @queue: the changes that wait
 * @timer: runs when the first of them is due
 * @newest: the change that was added last
 * @limit: ends the newest press, if @limited
 * @limited: see edip_presses_end()
 * @last: the change that was reported last
 * @changed_at: when the last press or release was reported
 * @backlog: the queue has not been empty since a change had to wait
 */
struct edip_presses {
	void (*report)(struct edip_presses *presses, const struct edip_press *press);
	struct mutex lock;	/* see above */
	DECLARE_KFIFO(queue, struct edip_press, 256);
	struct delayed_work timer;
	struct edip_press newest;
	struct delayed_work limit;
	bool limited;
	struct edip_press last;
	ktime_t changed_at;
	bool backlog;
};

int devm_edip_presses_init(struct device *dev, struct edip_presses *presses);
void edip_presses_add(struct edip_presses *presses, struct edip_press press);
void edip_presses_end(struct edip_presses *presses, unsigned int ms);

#endif
