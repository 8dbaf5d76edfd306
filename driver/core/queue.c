// SPDX-License-Identifier: GPL-2.0
/* Messages that wait for the link. */
#include <linux/pm_runtime.h>
#include <linux/slab.h>

#include "core.h"

#define MAX_OVERTAKEN	8

/* Returns why the message must not be sent, or 0. */
static int check_message(struct edip_core *core, const struct edip_message *message)
{
	bool flash_file = message->xfer.flags & EDIP_XFER_RAW;

	lockdep_assert_held(&core->lock);

	if (core->state == EDIP_STOPPED)
		return -ESHUTDOWN;
	if (core->state == EDIP_DOWN)
		return -ENOLINK;
	if (core->state == EDIP_FLASHING ? !flash_file : flash_file)
		return -EBUSY;
	if (message->priority == EDIP_PRIORITY_DISPLAY && message->epoch != core->epoch)
		return -ECANCELED;
	if (message->xfer.flags & EDIP_XFER_NOW && message->connection != core->status.connection)
		return -ECANCELED;
	return 0;
}

void edip_queue_finish(struct edip_core *core, struct edip_message *message, int status)
{
	bool orphan;

	if (core->power_down_mode) {
		pm_runtime_mark_last_busy(core->edip.dev);
		pm_runtime_put_autosuspend(core->edip.dev);
	}
	spin_lock(&core->lock);
	orphan = message->orphan;
	/* Its owner may free the message as soon as it sees this. */
	smp_store_release(&message->status, status);
	spin_unlock(&core->lock);
	wake_up_all(&core->edip.changed);
	if (orphan)
		kvfree(message);
}

/* The highest priority goes first, unless a lower one has been overtaken too often. */
static struct edip_message *dequeue(struct edip_core *core)
{
	struct edip_message *message;
	int next = -1;

	for (int i = 0; i < EDIP_PRIORITIES; i++) {
		if (list_empty(&core->queue[i]))
			continue;
		if (next < 0 || core->overtaken[i] >= MAX_OVERTAKEN)
			next = i;
		core->overtaken[i]++;
	}
	if (next < 0)
		return NULL;
	core->overtaken[next] = 0;
	message = list_first_entry(&core->queue[next], struct edip_message, node);
	list_del_init(&message->node);
	return message;
}

/* Returns the next message to send, having failed those that must not be. */
struct edip_message *edip_queue_next(struct edip_core *core)
{
	for (;;) {
		struct edip_message *message;
		int status;

		spin_lock(&core->lock);
		message = dequeue(core);
		status = message ? check_message(core, message) : 0;
		spin_unlock(&core->lock);
		if (!status)
			return message;
		edip_queue_finish(core, message, status);
	}
}

bool edip_queue_empty(struct edip_core *core)
{
	bool empty = true;

	spin_lock(&core->lock);
	for (int i = 0; i < EDIP_PRIORITIES; i++)
		empty &= list_empty(&core->queue[i]);
	spin_unlock(&core->lock);
	return empty;
}

void edip_queue_add(struct edip_core *core, struct edip_message *message)
{
	int status;

	message->status = -EINPROGRESS;
	INIT_LIST_HEAD(&message->node);
	message->xfer.done = 0;
	message->xfer.reply_len = 0;
	if (core->power_down_mode)
		pm_runtime_get(core->edip.dev);

	spin_lock(&core->lock);
	status = check_message(core, message);
	if (!status)
		list_add_tail(&message->node, &core->queue[message->priority]);
	spin_unlock(&core->lock);

	if (status)
		edip_queue_finish(core, message, status);
	else
		wake_up(&core->wait);
}

/* Finishes a message unsent, unless the link has begun with it. */
void edip_queue_withdraw(struct edip_core *core, struct edip_message *message, int status)
{
	bool waiting;

	spin_lock(&core->lock);
	waiting = !list_empty(&message->node);
	list_del_init(&message->node);
	spin_unlock(&core->lock);
	if (waiting)
		edip_queue_finish(core, message, status);
}
