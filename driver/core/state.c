// SPDX-License-Identifier: GPL-2.0
/* Every change of the states that core.h draws, and of the epoch, happens here. */
#include <linux/export.h>
#include <linux/freezer.h>
#include <linux/sched/signal.h>

#include "core.h"

#define CREATE_TRACE_POINTS
#include "../link/trace.h"

#include "../compat.h"

/* How long a process that is exiting waits for what it has handed back */
#define EXIT_WAIT	(HZ / 2)
#define SIGNALLED_WAIT	(HZ / 10)

static const char *const state_names[] = {
	[EDIP_DOWN] = "down", [EDIP_UP] = "up", [EDIP_FLASHING] = "flashing",
	[EDIP_RESUMING] = "resuming", [EDIP_STOPPED] = "stopped",
};

static const char *const screen_names[] = {
	[EDIP_SCREEN_SETUP_DUE] = "setup-due", [EDIP_SCREEN_LINUX] = "linux",
	[EDIP_SCREEN_MACRO] = "macro", [EDIP_SCREEN_NATIVE] = "native",
};

static void announce(struct edip_core *core, unsigned long events)
{
	lockdep_assert_held(&core->lock);
	core->events |= events;
	queue_work(system_dfl_wq, &core->announce);
}

/* Delivers an event later, where the children may wait for the link. */
void edip_announce(struct edip_core *core, enum edip_event event)
{
	spin_lock(&core->lock);
	announce(core, BIT(event));
	spin_unlock(&core->lock);
}

static void publish(struct edip_core *core)
{
	trace_edip_state(&core->link, state_names[core->state], screen_names[core->screen],
			 core->epoch);
	wake_up_all(&core->edip.changed);
}

/* What the link finds out while it is being stopped is kept for the resume. */
static void enter(struct edip_core *core, enum edip_state state)
{
	if (core->state == EDIP_STOPPED)
		core->before_stop = state;
	else
		core->state = state;
	core->epoch++;
	publish(core);
}

void edip_state_up(struct edip_core *core, const struct edip_status *status)
{
	spin_lock(&core->lock);
	core->status = *status;
	if (core->screen == EDIP_SCREEN_LINUX)
		core->screen = EDIP_SCREEN_SETUP_DUE;
	enter(core, EDIP_UP);
	announce(core, BIT(EDIP_EVENT_RESTORE) | BIT(EDIP_EVENT_SCREEN));
	spin_unlock(&core->lock);
}

void edip_state_down(struct edip_core *core)
{
	spin_lock(&core->lock);
	enter(core, EDIP_DOWN);
	announce(core, BIT(EDIP_EVENT_LOST));
	spin_unlock(&core->lock);
}

int edip_state_flashing(struct edip_core *core)
{
	int ret = 0;

	spin_lock(&core->lock);
	if (core->state == EDIP_UP) {
		enter(core, EDIP_FLASHING);
		announce(core, BIT(EDIP_EVENT_LOST));
	} else {
		ret = core->state == EDIP_FLASHING ? -EBUSY : -ENOLINK;
	}
	spin_unlock(&core->lock);
	return ret;
}

void edip_state_stop(struct edip_core *core)
{
	spin_lock(&core->lock);
	if (core->state != EDIP_STOPPED)
		core->before_stop = core->state;
	core->state = EDIP_STOPPED;
	publish(core);
	spin_unlock(&core->lock);
}

void edip_state_resume(struct edip_core *core, bool reconnect)
{
	spin_lock(&core->lock);
	core->state = core->before_stop;
	if (core->state == EDIP_UP && reconnect)
		enter(core, EDIP_RESUMING);
	else
		publish(core);
	/* The children may have been told while nothing could be sent. */
	if (core->state == EDIP_UP)
		announce(core, BIT(EDIP_EVENT_RESTORE) | BIT(EDIP_EVENT_SCREEN));
	spin_unlock(&core->lock);
}

/* This cancels the slices that are queued. */
void edip_set_screen(struct edip_core *core, enum edip_screen screen)
{
	spin_lock(&core->lock);
	core->screen = screen;
	core->epoch++;
	publish(core);
	spin_unlock(&core->lock);
}

/* The setup counts only if nothing has happened since @epoch, when it began. */
void edip_setup_sent(struct edip_core *core, u32 epoch)
{
	spin_lock(&core->lock);
	core->status.macros_held = true;
	if (core->macros_until == KTIME_MAX)
		core->macros_until = ktime_get();
	if (core->epoch == epoch) {
		core->screen = EDIP_SCREEN_LINUX;
		announce(core, BIT(EDIP_EVENT_SCREEN) | BIT(EDIP_EVENT_LIGHT));
		publish(core);
	}
	spin_unlock(&core->lock);
}

/* Cancels the slices that build on this one, and tells it the epoch in which to go on. */
void edip_slice_lost(struct edip_core *core, struct edip_message *message)
{
	spin_lock(&core->lock);
	if (message->epoch == core->epoch) {
		message->epoch = ++core->epoch;
		publish(core);
	}
	spin_unlock(&core->lock);
}

/**
 * edip_get_status - take a copy of the status
 * @edip: the module
 * @status: receives it
 */
void edip_get_status(struct edip *edip, struct edip_status *status)
{
	struct edip_core *core = to_core(edip);

	spin_lock(&core->lock);
	*status = core->status;
	status->up = core->state != EDIP_DOWN;
	status->native = core->screen == EDIP_SCREEN_NATIVE;
	status->drawable = core->state == EDIP_UP && core->screen == EDIP_SCREEN_LINUX;
	status->epoch = core->epoch;
	status->macros_until = core->macros_until;
	spin_unlock(&core->lock);
	status->hidden = READ_ONCE(core->hidden) && !status->native;
	status->lit = (READ_ONCE(core->lit) || status->native) && !status->hidden;
	status->faults = READ_ONCE(core->link.stats.faults) - READ_ONCE(core->old_faults);
}
EXPORT_SYMBOL_GPL(edip_get_status);

/*
 * Returns 0 or -EINTR. A process that waits for the module must not hold up its own end,
 * or a suspend. Any other signal must not end the wait, since commands may be on their way.
 */
int edip_wait_until(struct edip_core *core, bool (*done)(void *data), void *data)
{
	wait_queue_head_t *changed = &core->edip.changed;

	if (current->flags & PF_EXITING)
		return wait_event_timeout(*changed, done(data), EXIT_WAIT) ? 0 : -EINTR;
	while (wait_event_interruptible(*changed, done(data))) {
		if (fatal_signal_pending(current) || freezing(current))
			return -EINTR;
		/* That other signal stays pending, and hides the next from us. */
		wait_event_timeout(*changed, done(data), SIGNALLED_WAIT);
	}
	return 0;
}

/**
 * edip_from_child - the module that a child device belongs to
 * @child: the child
 *
 * Return: the module, which outlives the child's driver.
 */
struct edip *edip_from_child(struct device *child)
{
	struct edip_bus *bus = dev_get_drvdata(child->parent);

	return &bus->core->edip;
}
EXPORT_SYMBOL_GPL(edip_from_child);
