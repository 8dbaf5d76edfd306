// SPDX-License-Identifier: GPL-2.0
/* The thread that runs the link: it sends messages, polls and reconnects. */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kthread.h>

#include "../link/trace.h"
#include "core.h"

/* Without SBUF, poll fast while someone is at the panel and slowly once they have left. */
#define POLL_ACTIVE_MS	10
#define POLL_NORMAL_MS	40
#define POLL_BUSY_MS	80
#define POLL_IDLE_MS	100
#define ACTIVE_FOR_MS	2000
#define IDLE_AFTER_MS	30000
#define SBUF_STUCK_MS	10
/* An ePaper may start a refresh by itself 0.3 s after a change. */
#define REFRESH_MARGIN_MS 900
#define NEVER		(-1)

/* During a transfer, each poll takes the place of pixels. */
static unsigned int poll_interval_ms(struct edip_core *core, bool busy)
{
	s64 quiet_ms = ktime_ms_delta(ktime_get(), core->link.record_at);

	if (!core->link.dialect.model->has_pins || (core->irq && !core->link.settings.hide_resets))
		return EDIP_CHECK_MS;
	if (quiet_ms < ACTIVE_FOR_MS)
		return busy ? POLL_NORMAL_MS : POLL_ACTIVE_MS;
	if (busy)
		return POLL_BUSY_MS;
	return quiet_ms < IDLE_AFTER_MS ? POLL_NORMAL_MS : POLL_IDLE_MS;
}

static void note_error(struct edip_core *core, int error)
{
	if (error && error != -EIO)
		edip_link_failed(core, error);
}

static void serve(struct edip_core *core, struct edip_message *message)
{
	struct edip_link *link = &core->link;
	int ret;

	link->poll_us = poll_interval_ms(core, true) * USEC_PER_MSEC;
	ret = edip_transfer(core, &message->xfer);
	if (message->priority != EDIP_PRIORITY_DISPLAY && !(message->xfer.flags & EDIP_XFER_RAW))
		edip_note_macros(core, &message->xfer);
	/* Connecting would put commands into an upload, so that waits for its end. */
	if (!(message->xfer.flags & EDIP_XFER_RAW))
		note_error(core, ret);

	if (message->priority != EDIP_PRIORITY_IO)
		core->awake_until = ktime_add_ms(link->sent_at,
						 core->edip.refresh_ms + REFRESH_MARGIN_MS);
	if (message->priority == EDIP_PRIORITY_DISPLAY) {
		trace_edip_slice(link, &message->xfer, ret);
		if (ret == -EIO)
			edip_slice_lost(core, message);
	}
	edip_queue_finish(core, message, ret);
	if (edip_queue_empty(core))
		edip_link_linger(link);
}

/* These return the milliseconds until more is due, or NEVER. */
static s64 reconnect(struct edip_core *core)
{
	s64 wait_ms = ktime_ms_delta(core->outage.retry_at, ktime_get());

	if (wait_ms > 0)
		return wait_ms;
	if (!edip_connect(core) && !core->found) {
		queue_work(system_freezable_wq, &core->discovery);
		WRITE_ONCE(core->found, true);
		wake_up_all(&core->edip.changed);
	}
	return 0;
}

static s64 poll_when_due(struct edip_core *core)
{
	struct edip_link *link = &core->link;
	s64 wait_ms = min(poll_interval_ms(core, false), edip_failsafe_interval_ms(link));
	int ret;

	/* A transfer may end in a poll too. On a shared line a deselection would follow anyway. */
	if (link->failsafe.ms && !link->bus->line &&
	    ktime_after(link->polled_at, link->failsafe.renewed_at)) {
		note_error(core, edip_link_renew(link));
		return 0;
	}
	wait_ms -= ktime_ms_delta(ktime_get(), link->polled_at);
	if (wait_ms > 0 && !link->waiting && !READ_ONCE(link->attention))
		return wait_ms;
	ret = edip_link_poll(link);
	/* No document says whether a poll stops the fail-safe timer, so set it after each. */
	if (!ret && link->failsafe.ms)
		ret = edip_link_renew(link);
	/* On a slow line the next poll is due at once, and would keep the turn. */
	if (edip_queue_empty(core))
		edip_link_release(link);
	note_error(core, ret);
	return 0;
}

static s64 step(struct edip_core *core)
{
	enum edip_state state = READ_ONCE(core->state);
	struct edip_link *link = &core->link;
	struct edip_message *message;

	if (ktime_ms_delta(ktime_get(), core->checked_at) >= EDIP_CHECK_MS) {
		core->checked_at = ktime_get();
		edip_link_suspect_reset(link);
	}
	if (state == EDIP_RESUMING) {
		if (edip_connect(core))
			edip_state_down(core);
		return 0;
	}
	if (state == EDIP_UP && edip_failsafe_has_expired(link)) {
		note_error(core, -ETIME);
		return 0;
	}
	if (state == EDIP_UP && READ_ONCE(core->screen) == EDIP_SCREEN_SETUP_DUE) {
		note_error(core, edip_screen_send_setup(core));
		return 0;
	}

	if (state == EDIP_UP && link->contact != EDIP_ASLEEP) {
		int ret = edip_link_check_parser(link);

		note_error(core, ret);
		if (ret)
			return 0;
	}

	message = edip_queue_next(core);
	if (message) {
		serve(core, message);
		return 0;
	}
	if (state == EDIP_UP && link->contact != EDIP_ASLEEP)
		return poll_when_due(core);

	/* Whoever asks for attention after this has changed a state first. */
	smp_store_mb(link->attention, false);
	if (READ_ONCE(core->state) != state)
		return 0;
	if (state == EDIP_UP && READ_ONCE(core->screen) == EDIP_SCREEN_SETUP_DUE)
		return 0;
	return state == EDIP_DOWN ? reconnect(core) : NEVER;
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
		u32 faults;

		mutex_lock(&core->link_lock);
		faults = core->link.stats.faults;
		wait_ms = step(core);
		if (wait_ms)
			edip_link_release(&core->link);
		if (faults != core->link.stats.faults && READ_ONCE(core->state) == EDIP_UP) {
			edip_explain_faults(core);
			edip_announce(core, EDIP_EVENT_FAULT);
		}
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
	struct edip_core *core = container_of(link, struct edip_core, link);

	if (edip_link_take_overflow(link))
		edip_announce(core, EDIP_EVENT_OVERFLOW);
	complete(&core->polled);
}

/* SBUF is a level. It stays masked until the thread has polled. */
static irqreturn_t edip_sbuf_irq(int irq, void *data)
{
	struct edip_core *core = data;
	u32 fetched = READ_ONCE(core->link.stats.fetches);

	reinit_completion(&core->polled);
	edip_wake_thread(core);
	wait_for_completion_timeout(&core->polled, msecs_to_jiffies(POLL_IDLE_MS));

	/* A line that is stuck low must not fill the link with polls. */
	if (fetched == READ_ONCE(core->link.stats.fetches))
		msleep(SBUF_STUCK_MS);
	return IRQ_HANDLED;
}

/* Fails the messages that wait, and returns once the link is between transfers. */
void edip_stop_link(struct edip_core *core)
{
	edip_state_stop(core);
	mutex_lock(&core->link_lock);
	edip_queue_next(core);
	edip_link_suspect_reset(&core->link);
	/* The fail-safe timer runs on, while our clock may stand still. */
	edip_failsafe_expire(&core->link);
	edip_link_release(&core->link);
	mutex_unlock(&core->link_lock);
}

static void stop_thread(void *data)
{
	struct edip_core *core = data;

	edip_link_give_up_soon(&core->link, true);
	edip_stop_link(core);
	kthread_stop(core->thread);
}

static int request_sbuf(struct edip_core *core)
{
	struct device *dev = core->edip.dev;
	unsigned long flags = IRQF_ONESHOT;
	int ret;

	if (!irq_get_trigger_type(core->irq))
		flags |= IRQF_TRIGGER_LOW;
	ret = devm_request_threaded_irq(dev, core->irq, NULL, edip_sbuf_irq, flags, dev_name(dev),
					core);
	if (ret)
		return dev_err_probe(dev, ret, "cannot use the SBUF interrupt\n");
	return 0;
}

/* The thread runs once wake_up_process() is called for it. */
int devm_edip_create_thread(struct edip_core *core)
{
	struct device *dev = core->edip.dev;
	int ret;

	core->link.on_poll = on_poll;
	core->thread = kthread_create(edip_thread, core, "edip/%s", dev_name(dev));
	if (IS_ERR(core->thread))
		return PTR_ERR(core->thread);
	/* The line stands still for as long as the thread waits for a processor. */
	set_user_nice(core->thread, MIN_NICE);
	ret = devm_add_action_or_reset(dev, stop_thread, core);
	if (ret || !core->irq)
		return ret;
	return request_sbuf(core);
}
