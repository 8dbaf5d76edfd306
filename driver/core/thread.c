// SPDX-License-Identifier: GPL-2.0
/* The thread that runs the link: it sends messages, polls and reconnects. */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kthread.h>

#include "core.h"

/* Without SBUF, poll fast while someone is at the panel and slowly once they have left. */
#define POLL_ACTIVE_MS	10
#define POLL_NORMAL_MS	40
#define POLL_BUSY_MS	60
#define POLL_IDLE_MS	100
#define ACTIVE_FOR_MS	2000
#define IDLE_AFTER_MS	30000
#define SBUF_STUCK_MS	10

/* During a transfer, each poll takes the place of pixels. */
static unsigned int poll_interval_ms(struct edip_core *core, bool busy)
{
	s64 quiet_ms = ktime_ms_delta(ktime_get(), core->link.record_at);

	if (core->irq || core->link.dialect.model->paper)
		return EDIP_CHECK_MS;
	if (quiet_ms < ACTIVE_FOR_MS)
		return busy ? POLL_NORMAL_MS : POLL_ACTIVE_MS;
	if (busy)
		return POLL_BUSY_MS;
	return quiet_ms < IDLE_AFTER_MS ? POLL_NORMAL_MS : POLL_IDLE_MS;
}

static void serve(struct edip_core *core, struct edip_message *message)
{
	struct edip_link *link = &core->link;
	int ret;

	if (core->asleep) {
		edip_link_wake(link);
		link->verified = false;
		core->asleep = false;
	}
	link->poll_us = poll_interval_ms(core, true) * USEC_PER_MSEC;
	ret = edip_link_transfer(link, &message->xfer);
	if (ret && ret != -EIO)
		edip_link_failed(core, ret);
	edip_queue_finish(core, message, ret);
}

/* Does what is due, and returns the milliseconds until more is, or -1 for never. */
static s64 step(struct edip_core *core)
{
	struct edip_message *message = edip_queue_next(core);
	struct edip_link *link = &core->link;
	s64 wait_ms;
	int ret;

	if (ktime_ms_delta(ktime_get(), core->verified_at) >= EDIP_CHECK_MS) {
		core->verified_at = ktime_get();
		link->verified = false;
	}
	if (message) {
		serve(core, message);
		return 0;
	}
	if (READ_ONCE(core->stopped) || core->asleep || READ_ONCE(core->flashing)) {
		WRITE_ONCE(link->attention, false);
		return -1;
	}
	if (!core->status.up) {
		if (!ktime_after(core->retry_at, ktime_get()))
			edip_reconnect(core);
		WRITE_ONCE(link->attention, false);
		wait_ms = ktime_ms_delta(core->retry_at, ktime_get());
		return core->status.up ? 0 : max_t(s64, wait_ms, 1);
	}

	wait_ms = poll_interval_ms(core, false) - ktime_ms_delta(ktime_get(), link->polled_at);
	if (wait_ms > 0 && !link->waiting && !READ_ONCE(link->attention))
		return wait_ms;
	ret = edip_link_poll(link);
	if (ret)
		edip_link_failed(core, ret);
	return 0;
}

static bool has_work(struct edip_core *core)
{
	return kthread_should_stop() || READ_ONCE(core->link.attention) || !edip_queue_empty(core);
}

static int edip_thread(void *data)
{
	struct edip_core *core = data;

	while (!kthread_should_stop()) {
		s64 wait_ms;

		mutex_lock(&core->link_lock);
		wait_ms = step(core);
		edip_link_release(&core->link);
		mutex_unlock(&core->link_lock);

		if (wait_ms < 0)
			wait_event_idle(core->wait, has_work(core));
		else if (wait_ms)
			wait_event_idle_timeout(core->wait, has_work(core),
						msecs_to_jiffies(wait_ms));
		else
			cond_resched();
	}
	return 0;
}

static void on_poll(struct edip_link *link)
{
	complete(&container_of(link, struct edip_core, link)->polled);
}

/* SBUF is a level. It stays masked until the thread has polled. */
static irqreturn_t edip_sbuf_irq(int irq, void *data)
{
	struct edip_core *core = data;
	u32 fetched = READ_ONCE(core->link.stats.fetches);

	reinit_completion(&core->polled);
	WRITE_ONCE(core->link.attention, true);
	wake_up(&core->wait);
	wait_for_completion_timeout(&core->polled, msecs_to_jiffies(POLL_IDLE_MS));

	/* A line that is stuck low must not fill the link with polls. */
	if (fetched == READ_ONCE(core->link.stats.fetches))
		msleep(SBUF_STUCK_MS);
	return IRQ_HANDLED;
}

static void stop_thread(void *data)
{
	struct edip_core *core = data;

	edip_set_stopped(core, true);
	kthread_stop(core->thread);
	cancel_work_sync(&core->announce);
}

int devm_edip_start_thread(struct edip_core *core)
{
	struct device *dev = core->edip.dev;
	unsigned long flags = IRQF_ONESHOT;
	int ret;

	core->link.on_poll = on_poll;
	core->thread = kthread_run(edip_thread, core, "edip/%s", dev_name(dev));
	if (IS_ERR(core->thread))
		return PTR_ERR(core->thread);
	/* The line stands still for as long as the thread waits for a processor. */
	set_user_nice(core->thread, MIN_NICE);
	ret = devm_add_action_or_reset(dev, stop_thread, core);
	if (ret || !core->irq)
		return ret;

	if (!irq_get_trigger_type(core->irq))
		flags |= IRQF_TRIGGER_LOW;
	ret = devm_request_threaded_irq(dev, core->irq, NULL, edip_sbuf_irq, flags, dev_name(dev),
					core);
	return ret ? dev_err_probe(dev, ret, "cannot use the SBUF interrupt\n") : 0;
}
