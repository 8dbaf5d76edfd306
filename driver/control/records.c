// SPDX-License-Identifier: GPL-2.0
/* Reading the module's responses. Each open file has its own queue. */
#include <linux/fs.h>
#include <linux/moduleparam.h>
#include <linux/poll.h>

#include "control.h"

#define QUEUE_BYTES	16384
#define OVERFLOW_BYTES	(sizeof(struct edip_record_header) + sizeof(u32))

static bool input_records = true;
module_param(input_records, bool, 0644);
MODULE_PARM_DESC(input_records,
		 "Let readers of /dev/edipN see touches, keys and input changes (default: on)");

int edip_records_open(struct edip_file *file)
{
	struct edip_control *control = file->control;
	int ret = kfifo_alloc(&file->records, QUEUE_BYTES, GFP_KERNEL_ACCOUNT);

	if (ret)
		return ret;
	mutex_init(&file->read_lock);
	mutex_lock(&control->readers_lock);
	list_add_tail(&file->node, &control->readers);
	mutex_unlock(&control->readers_lock);
	return 0;
}

void edip_records_close(struct edip_file *file)
{
	mutex_lock(&file->control->readers_lock);
	list_del(&file->node);
	mutex_unlock(&file->control->readers_lock);
	kfifo_free(&file->records);
}

/*
 * How many bytes of replies one transfer may ask for. A module may drop an event that finds its
 * send buffer full, so that is never filled while anyone but the caller could miss the event.
 * Nor may the fail-safe macro wait behind a reply that nobody fetches any more.
 */
unsigned int edip_records_room(struct edip_control *control)
{
	bool watched = READ_ONCE(control->owner) || atomic_read(&control->edip->watchers);

	watched |= control->edip->failsafe_macro >= 0;
	mutex_lock(&control->readers_lock);
	watched |= !list_is_singular(&control->readers);
	mutex_unlock(&control->readers_lock);
	return watched ? EDIP_POLITE_REPLY_BYTES : EDIP_MOST_REPLY_BYTES;
}

static void put_record(struct edip_file *file, u8 type, const void *data, u8 len)
{
	kfifo_put(&file->records, type);
	kfifo_put(&file->records, len);
	kfifo_in(&file->records, (const u8 *)data, len);
}

static void report_overflow(struct edip_file *file)
{
	if (!file->lost || kfifo_avail(&file->records) < OVERFLOW_BYTES + EDIP_MAX_RECORD)
		return;
	put_record(file, EDIP_RECORD_OVERFLOW, &file->lost, sizeof(file->lost));
	file->lost = 0;
}

/* Is it one of the records that evdev or the GPIO chip reports too? */
static bool is_input(struct edip *edip, const struct edip_record *record)
{
	struct edip_status status;

	if (record->type != EDIP_REC_TOUCH)
		return record->type == EDIP_REC_KEYPAD || record->type == EDIP_REC_PORT_CHANGE;
	edip_get_status(edip, &status);
	return !status.native;
}

void edip_records_add(struct edip_listener *listener, const struct edip_record *record)
{
	struct edip_control *control = container_of(listener, struct edip_control, listener);
	struct edip_file *file;

	if (!READ_ONCE(input_records) && is_input(listener->edip, record))
		return;
	mutex_lock(&control->readers_lock);
	list_for_each_entry(file, &control->readers, node) {
		if (file->lost || kfifo_avail(&file->records) < EDIP_MAX_RECORD)
			file->lost += file->lost < U32_MAX;
		else
			put_record(file, record->type, record->data, record->len);
	}
	mutex_unlock(&control->readers_lock);
	wake_up_interruptible(&control->wait);
}

/* The copy to user space may fault, so it happens outside the lock that the link takes. */
static ssize_t copy_record(struct edip_file *file, char __user *buf, size_t size)
{
	struct mutex *lock = &file->control->readers_lock;
	u8 record[EDIP_MAX_RECORD];
	size_t len;

	mutex_lock(lock);
	len = kfifo_out_peek(&file->records, record, sizeof(record));
	mutex_unlock(lock);
	if (!len)
		return -EAGAIN;
	len = sizeof(struct edip_record_header) + record[1];
	if (len > size)
		return -EMSGSIZE;
	if (copy_to_user(buf, record, len))
		return -EFAULT;

	mutex_lock(lock);
	len = kfifo_out(&file->records, record, len);
	report_overflow(file);
	mutex_unlock(lock);
	return len;
}

static ssize_t copy_records(struct edip_file *file, char __user *buf, size_t size)
{
	ssize_t done = 0, len;

	if (mutex_lock_interruptible(&file->read_lock))
		return -ERESTARTSYS;
	while ((len = copy_record(file, buf + done, size - done)) > 0)
		done += len;
	mutex_unlock(&file->read_lock);
	return done ? done : len;
}

static bool readable(struct edip_file *file)
{
	return !kfifo_is_empty(&file->records) || !READ_ONCE(file->control->edip);
}

ssize_t edip_records_read(struct file *filp, char __user *buf, size_t size, loff_t *pos)
{
	struct edip_file *file = filp->private_data;

	for (;;) {
		ssize_t ret = copy_records(file, buf, size);

		if (ret != -EAGAIN)
			return ret;
		if (!READ_ONCE(file->control->edip))
			return -ENODEV;
		if (filp->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(file->control->wait, readable(file)))
			return -ERESTARTSYS;
	}
}

__poll_t edip_records_poll(struct file *filp, struct poll_table_struct *table)
{
	struct edip_file *file = filp->private_data;

	poll_wait(filp, &file->control->wait, table);
	return (READ_ONCE(file->control->edip) ? EPOLLOUT | EPOLLWRNORM : EPOLLHUP | EPOLLERR) |
	       (kfifo_is_empty(&file->records) ? 0 : EPOLLIN | EPOLLRDNORM);
}
