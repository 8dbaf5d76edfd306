// SPDX-License-Identifier: GPL-2.0
/* The children's subscriptions, and the services that they offer each other. */
#include <linux/export.h>

#include "core.h"

#include "../compat.h"

#define EVENT_TRIES	4
/* With SBUF, polls are rare, but one follows each record soon. */
#define SBUF_AGE_MS	100

/* What somebody has done at the panel, as against a reply or a value */
static bool is_action(const struct edip_record *record)
{
	static const u8 actions[] = {
		EDIP_REC_TOUCH, EDIP_REC_TOUCH_KEY, EDIP_REC_KEYBOARD, EDIP_REC_KEYPAD,
		EDIP_REC_MENU, EDIP_REC_MENU_REQUEST, EDIP_REC_PORT_CHANGE,
	};

	return memchr(actions, record->type, sizeof(actions));
}

static void on_record(struct edip_link *link, const struct edip_record *record)
{
	struct edip_core *core = container_of(link, struct edip_core, link);
	s64 age_ms = ktime_ms_delta(ktime_get(), link->polled_at);
	struct edip_listener *listener;

	/* Connecting empties the send buffer of all that has waited there during an outage. */
	if (is_action(record) && READ_ONCE(core->state) != EDIP_UP)
		return;
	if (is_action(record) && link->backlog_is_old) {
		edip_link_note_overflow(link);
		return;
	}
	core->edip.record_age_ms = core->irq ? min_t(s64, age_ms, SBUF_AGE_MS) : age_ms;
	mutex_lock(&core->record_lock);
	list_for_each_entry(listener, &core->listeners, node)
		if (listener->record)
			listener->record(listener, record);
	mutex_unlock(&core->record_lock);
}

/* Any worse error than -EIO has brought the link down, and its return restores. */
static int tell(struct edip_listener *listener, enum edip_event event)
{
	int ret = listener->event ? -EIO : 0;

	for (int try = 0; ret == -EIO && try < EVENT_TRIES; try++)
		ret = listener->event(listener, event);
	return ret;
}

/* Delivers an event now. Returns the first error, after which nobody else is told. */
int edip_events_ask(struct edip_core *core, enum edip_event event)
{
	struct edip_listener *listener;

	lockdep_assert_held(&core->event_lock);
	list_for_each_entry(listener, &core->listeners, node) {
		int ret = tell(listener, event);

		if (ret)
			return ret;
	}
	return 0;
}

/* Returns the events that are due, and notes that they are being delivered. */
static unsigned long take_events(struct edip_core *core)
{
	unsigned long events;

	spin_lock(&core->lock);
	events = core->events;
	core->delivering = events;
	core->events = 0;
	spin_unlock(&core->lock);
	return events;
}

static void announce_work(struct work_struct *work)
{
	struct edip_core *core = container_of(work, struct edip_core, announce);
	struct edip_listener *listener;
	unsigned long events;
	unsigned int event;

	mutex_lock(&core->event_lock);
	while ((events = take_events(core)))
		for_each_set_bit(event, &events, BITS_PER_LONG)
			list_for_each_entry(listener, &core->listeners, node)
				tell(listener, event);
	mutex_unlock(&core->event_lock);
	wake_up_all(&core->edip.changed);
}

void edip_events_init(struct edip_core *core)
{
	init_rwsem(&core->edip.picture_lock);
	mutex_init(&core->event_lock);
	mutex_init(&core->record_lock);
	INIT_LIST_HEAD(&core->listeners);
	INIT_WORK(&core->announce, announce_work);
	core->link.on_record = on_record;
}

static void unsubscribe(void *data)
{
	struct edip_listener *listener = data;
	struct edip_core *core = to_core(listener->edip);

	mutex_lock(&core->event_lock);
	mutex_lock(&core->record_lock);
	list_del(&listener->node);
	WRITE_ONCE(core->edip.in_use, core->edip.in_use & ~listener->uses);
	mutex_unlock(&core->record_lock);
	mutex_unlock(&core->event_lock);
}

/**
 * devm_edip_subscribe - receive records and events until the child is unbound
 * @child: the child's device
 * @listener: its callbacks
 *
 * Return: 0 or -ENOMEM.
 */
int devm_edip_subscribe(struct device *child, struct edip_listener *listener)
{
	struct edip_core *core = to_core(edip_from_child(child));

	listener->edip = &core->edip;
	mutex_lock(&core->event_lock);
	mutex_lock(&core->record_lock);
	list_add_tail(&listener->node, &core->listeners);
	WRITE_ONCE(core->edip.in_use, core->edip.in_use | listener->uses);
	mutex_unlock(&core->record_lock);
	for (int event = EDIP_EVENT_RESTORE; event <= EDIP_EVENT_LIGHT; event++)
		tell(listener, event);
	mutex_unlock(&core->event_lock);
	return devm_add_action_or_reset(child, unsubscribe, listener);
}
EXPORT_SYMBOL_GPL(devm_edip_subscribe);

/**
 * edip_brightness - reach the backlight's driver
 * @edip: the module
 * @percent: the new level, or a negative number to ask for it
 *
 * Return: 0 or that level, -EOPNOTSUPP if there is no such driver, or another error.
 */
int edip_brightness(struct edip *edip, int percent)
{
	struct edip_core *core = to_core(edip);
	struct edip_listener *listener;
	int ret = -EOPNOTSUPP;

	if (mutex_lock_killable(&core->event_lock))
		return -EINTR;
	list_for_each_entry(listener, &core->listeners, node)
		if (listener->brightness)
			ret = listener->brightness(listener, percent);
	mutex_unlock(&core->event_lock);
	return ret;
}
EXPORT_SYMBOL_GPL(edip_brightness);
