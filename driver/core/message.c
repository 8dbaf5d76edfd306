// SPDX-License-Identifier: GPL-2.0
/*
 * The children's calls that send commands. The link cannot stop in the middle of
 * a command, and some take minutes. So edip_run() sends a copy of its message,
 * which a caller that has to leave can hand over to the core.
 */
#include <linux/export.h>
#include <linux/slab.h>

#include "core.h"

#define COMMAND_BYTES	16
#define SWITCH_TRIES	8

static bool has_ended(struct edip_message *message)
{
	/* Pairs with edip_queue_finish(). */
	return smp_load_acquire(&message->status) != -EINPROGRESS;
}

static bool has_ended_or_is_abandoned(void *data)
{
	struct edip_message *message = data;

	return has_ended(message) || (message->abandon && READ_ONCE(*message->abandon));
}

/**
 * edip_submit - queue a message
 * @edip: the module
 * @message: the message, for which edip_wait() must be called
 */
void edip_submit(struct edip *edip, struct edip_message *message)
{
	message->orphan = false;
	edip_queue_add(to_core(edip), message);
}
EXPORT_SYMBOL_GPL(edip_submit);

/**
 * edip_wait - wait for a message, whatever signals come
 * @edip: the module
 * @message: a submitted message
 *
 * Return: 0, or an error if any of its commands may not have run.
 */
int edip_wait(struct edip *edip, struct edip_message *message)
{
	wait_event_idle(edip->changed, has_ended_or_is_abandoned(message));
	edip_queue_withdraw(to_core(edip), message, -ECANCELED);
	wait_event_idle(edip->changed, has_ended(message));
	return message->status;
}
EXPORT_SYMBOL_GPL(edip_wait);

/* One allocation holds the message, its commands and the room for its reply. */
static struct edip_message *copy_message(const struct edip_message *message)
{
	const struct edip_xfer *xfer = &message->xfer;
	struct edip_message *copy;
	u8 *commands;

	copy = kvmalloc(sizeof(*copy) + xfer->len + xfer->reply_size, GFP_KERNEL);
	if (!copy)
		return NULL;
	*copy = *message;
	commands = (u8 *)(copy + 1);
	copy->xfer.buf = memcpy(commands, xfer->buf, xfer->len);
	if (xfer->reply)
		copy->xfer.reply = commands + xfer->len;
	return copy;
}

/* Returns false if the message has been finished meanwhile, and so is still the caller's. */
static bool leave(struct edip_core *core, struct edip_message *message)
{
	bool orphan;

	/* It must not run once its caller has been told of a failure. */
	if (message->xfer.flags & EDIP_XFER_NOW) {
		edip_queue_withdraw(core, message, -EINTR);
		wait_event_idle(core->edip.changed, has_ended(message));
		return false;
	}
	/* Nobody else would send a setting such as the buzzer's "off", so that is still sent. */
	if (message->priority != EDIP_PRIORITY_IO || message->xfer.reply)
		edip_queue_withdraw(core, message, -EINTR);

	spin_lock(&core->lock);
	orphan = !has_ended(message);
	message->orphan = orphan;
	spin_unlock(&core->lock);
	return orphan;
}

/**
 * edip_run - queue a message and wait for it
 * @edip: the module
 * @message: the message
 *
 * Return: 0, or an error if any of its commands may not have run. After -EINTR,
 * for a fatal signal, a suspend or &edip_message.abandon, they may yet run, but not
 * with EDIP_XFER_NOW.
 */
int edip_run(struct edip *edip, struct edip_message *message)
{
	struct edip_message *copy = copy_message(message);
	struct edip_xfer *xfer = &message->xfer;
	int status;

	if (!copy)
		return -ENOMEM;
	edip_submit(edip, copy);
	edip_wait_until(to_core(edip), has_ended_or_is_abandoned, copy);
	if (!has_ended(copy) && leave(to_core(edip), copy))
		return -EINTR;

	status = copy->status;
	xfer->done = copy->xfer.done;
	xfer->started_at = copy->xfer.started_at;
	xfer->ended_at = copy->xfer.ended_at;
	xfer->reply_len = copy->xfer.reply_len;
	if (xfer->reply && xfer->reply_len <= xfer->reply_size)
		memcpy(xfer->reply, copy->xfer.reply, xfer->reply_len);
	kvfree(copy);
	return status;
}
EXPORT_SYMBOL_GPL(edip_run);

/**
 * edip_send - run commands exactly once, ahead of the picture
 * @edip: the module
 * @batch: the commands
 *
 * Return: 0 once they have run, an error of edip_run(), or the batch's own if the
 * others have run without a command that the module does not know.
 */
int edip_send(struct edip *edip, const struct edip_batch *batch)
{
	struct edip_message message = {
		.xfer = { .buf = batch->buf, .len = batch->len, .flags = EDIP_XFER_SYNC },
	};
	int ret = 0;

	if (WARN_ON(batch->len > batch->size))
		return -EMSGSIZE;
	if (batch->len)
		ret = edip_run(edip, &message);
	return ret ? ret : batch->error;
}
EXPORT_SYMBOL_GPL(edip_send);

/**
 * edip_switch - run commands at once or never
 * @edip: the module
 * @batch: commands that may be repeated
 * @connection: from the &edip_status that they are based on
 * @sent_at: is set to when they were last sent, even if that has failed; or left alone
 *
 * Return: -ECANCELED if @connection has passed, and otherwise as edip_send(). After an error
 * they do not run any more, but they may have.
 */
int edip_switch(struct edip *edip, const struct edip_batch *batch, u32 connection, ktime_t *sent_at)
{
	int ret = -EIO;

	for (int try = 0; ret == -EIO && try < SWITCH_TRIES; try++) {
		struct edip_message message = {
			.xfer = { .buf = batch->buf, .len = batch->len, .flags = EDIP_XFER_SWITCH },
			.connection = connection,
		};

		ret = edip_run(edip, &message);
		if (message.xfer.started_at)
			*sent_at = message.xfer.started_at;
	}
	return ret ? ret : batch->error;
}
EXPORT_SYMBOL_GPL(edip_switch);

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

	va_start(args, op);
	edip_batch_vadd(&batch, op, args);
	va_end(args);
	return edip_send(edip, &batch);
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
	if (batch.error)
		return batch.error;
	message.xfer.len = batch.len;
	ret = edip_run(edip, &message);
	if (!ret && (message.xfer.reply_len != len || reply[0] != argument))
		return -EBADMSG;
	return ret;
}
EXPORT_SYMBOL_GPL(edip_query);
