// SPDX-License-Identifier: GPL-2.0
/* The command queue, and the children's calls that fill it. */
#include <linux/export.h>
#include <linux/pm_runtime.h>

#include "core.h"

/* After this many, the lowest priority gets a turn. */
#define MAX_OVERTAKEN	8
#define COMMAND_BYTES	16

/* Returns why the message must not be sent, or 0. */
static int objection(struct edip_core *core, const struct edip_message *message)
{
	lockdep_assert_held(&core->lock);

	if (core->stopped)
		return -ESHUTDOWN;
	if (!core->status.up)
		return -ENOLINK;
	if (core->flashing != !!(message->xfer.flags & EDIP_XFER_RAW))
		return -EBUSY;
	if (message->priority == EDIP_PRIORITY_DISPLAY && message->epoch != core->epoch)
		return -ECANCELED;
	return 0;
}

void edip_queue_finish(struct edip_core *core, struct edip_message *message, int status)
{
	if (status == -EIO && message->priority == EDIP_PRIORITY_DISPLAY) {
		spin_lock(&core->lock);
		core->epoch++;
		spin_unlock(&core->lock);
	}
	if (core->power_down_mode) {
		pm_runtime_mark_last_busy(core->edip.dev);
		pm_runtime_put_autosuspend(core->edip.dev);
	}
	message->status = status;
	complete(&message->done);
}

static struct edip_message *dequeue(struct edip_core *core)
{
	struct list_head *first = NULL, *last = NULL;
	struct edip_message *message;

	for (int i = 0; i < EDIP_PRIORITIES; i++) {
		if (!list_empty(&core->queue[i])) {
			last = &core->queue[i];
			first = first ?: last;
		}
	}
	if (!first)
		return NULL;
	core->overtaken = first == last ? 0 : (core->overtaken + 1) % (MAX_OVERTAKEN + 1);
	message = list_first_entry(core->overtaken ? first : last, struct edip_message, node);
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
		status = message ? objection(core, message) : 0;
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

/**
 * edip_submit - queue a message
 * @edip: the module
 * @message: the message, for which edip_wait() must be called
 */
void edip_submit(struct edip *edip, struct edip_message *message)
{
	struct edip_core *core = to_core(edip);
	int status;

	init_completion(&message->done);
	INIT_LIST_HEAD(&message->node);
	message->xfer.done = 0;
	message->xfer.reply_len = 0;
	if (core->power_down_mode)
		pm_runtime_get(edip->dev);

	spin_lock(&core->lock);
	status = objection(core, message);
	if (!status)
		list_add_tail(&message->node, &core->queue[message->priority]);
	spin_unlock(&core->lock);

	if (status)
		edip_queue_finish(core, message, status);
	else
		wake_up(&core->wait);
}
EXPORT_SYMBOL_GPL(edip_submit);

/**
 * edip_wait - wait for a message
 * @edip: the module
 * @message: a submitted message
 *
 * Return: 0, -EINTR if a fatal signal came before its turn, or another error
 * if any of its commands may not have run.
 */
int edip_wait(struct edip *edip, struct edip_message *message)
{
	struct edip_core *core = to_core(edip);
	bool waiting;

	/* A dying process must still be able to hand back what it holds. */
	if (message->priority == EDIP_PRIORITY_NATIVE &&
	    !wait_for_completion_killable(&message->done))
		return message->status;

	spin_lock(&core->lock);
	waiting = message->priority == EDIP_PRIORITY_NATIVE && !list_empty(&message->node);
	if (waiting)
		list_del_init(&message->node);
	spin_unlock(&core->lock);
	if (waiting)
		edip_queue_finish(core, message, -EINTR);

	/* In steps, since a hardcopy on a slow link outlasts the hung-task check. */
	while (!wait_for_completion_timeout(&message->done, 10 * HZ))
		;
	return message->status;
}
EXPORT_SYMBOL_GPL(edip_wait);

/**
 * edip_run - queue a message and wait for it
 * @edip: the module
 * @message: the message
 *
 * Return: as edip_wait().
 */
int edip_run(struct edip *edip, struct edip_message *message)
{
	edip_submit(edip, message);
	return edip_wait(edip, message);
}
EXPORT_SYMBOL_GPL(edip_run);

/**
 * edip_send - run commands exactly once, ahead of the picture
 * @edip: the module
 * @batch: the commands
 *
 * Return: 0 once they have run, or an error.
 */
int edip_send(struct edip *edip, const struct edip_batch *batch)
{
	struct edip_message message = {
		.xfer = { .buf = batch->buf, .len = batch->len, .flags = EDIP_XFER_SYNC },
	};

	if (WARN_ON(batch->len > batch->size))
		return -EMSGSIZE;
	return batch->len ? edip_run(edip, &message) : 0;
}
EXPORT_SYMBOL_GPL(edip_send);

/**
 * edip_command - run one command, as edip_send() does
 * @edip: the module
 * @op: an &enum edip_op
 * @...: its numbers
 *
 * Return: 0, -EOPNOTSUPP if this module does not know it, or another error.
 */
int edip_command(struct edip *edip, unsigned int op, ...)
{
	u8 buf[COMMAND_BYTES];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);
	va_list args;
	bool known;

	va_start(args, op);
	known = edip_batch_vadd(&batch, op, args);
	va_end(args);
	return known ? edip_send(edip, &batch) : -EOPNOTSUPP;
}
EXPORT_SYMBOL_GPL(edip_command);

/**
 * edip_query - run a command and receive its reply
 * @edip: the module
 * @op: an &enum edip_op that takes one number
 * @argument: that number, which the reply repeats in its first byte
 * @type: the reply's &enum edip_record_type
 * @reply: receives its data
 * @len: their length
 *
 * Return: 0, -EBADMSG if the reply is missing or not the one asked for, or
 * another error.
 */
int edip_query(struct edip *edip, unsigned int op, u8 argument, u8 type, u8 *reply, size_t len)
{
	u8 buf[COMMAND_BYTES];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);
	struct edip_message message = {
		.xfer = { .buf = buf, .flags = EDIP_XFER_SYNC, .reply_type = type, .reply = reply,
			  .reply_size = len },
	};
	int ret;

	edip_batch_add(&batch, op, argument);
	message.xfer.len = batch.len;
	ret = edip_run(edip, &message);
	if (!ret && (message.xfer.reply_len != len || reply[0] != argument))
		return -EBADMSG;
	return ret;
}
EXPORT_SYMBOL_GPL(edip_query);
