// SPDX-License-Identifier: GPL-2.0
/*
 * The trials take seconds of a line, and their verdicts hold for a firmware. So of the modules
 * on one RS-485 line that have the same, the first runs them and the others take its results.
 */
#include <linux/string.h>

#include "display.h"

#define RECHECK_TIME	(HZ / 20)

/* Protects the list, and each &struct edip_twin */
static DEFINE_MUTEX(edip_twins_lock);
static LIST_HEAD(edip_twins);

static void edip_twin_describe(struct edip_display *display)
{
	struct edip_twin_kind *kind = &display->twin.kind;
	const struct edip_trials *t = &display->trials;

	memset(kind, 0, sizeof(*kind));
	kind->line = display->edip->line;
	memcpy(kind->version, t->version, sizeof(kind->version));
	kind->limits = t->limits;
	kind->rotation = t->rotation;
	kind->skip = t->skip;
	kind->unchecked = t->unchecked;
}

/* Returns false while a twin is still running the trials. */
static bool edip_twins_take_or_offer(struct edip_display *display)
{
	struct edip_twin *own = &display->twin, *other;

	lockdep_assert_held(&edip_twins_lock);
	list_del_init(&own->node);
	edip_twin_describe(display);
	list_for_each_entry(other, &edip_twins, node) {
		if (memcmp(&other->kind, &own->kind, sizeof(own->kind)))
			continue;
		if (other->is_ready)
			edip_trials_import(&display->trials, &other->results);
		return other->is_ready;
	}
	own->is_ready = false;
	list_add_tail(&own->node, &edip_twins);
	return true;
}

/**
 * edip_twins_consult - take a twin's results, or else let twins wait for ours
 * @display: a display whose trials are due
 *
 * Return: 0, after which the caller must publish or withdraw; or -ECANCELED.
 */
int edip_twins_consult(struct edip_display *display)
{
	/* The last trial is the dictionary's, which is each module's own. */
	if (!display->edip->line || display->trials.next >= EDIP_TRIALS - 1)
		return 0;
	while (!READ_ONCE(display->stop)) {
		bool is_settled;

		mutex_lock(&edip_twins_lock);
		is_settled = edip_twins_take_or_offer(display);
		mutex_unlock(&edip_twins_lock);
		if (is_settled)
			return 0;
		wait_event_idle_timeout(display->edip->changed, READ_ONCE(display->stop),
					RECHECK_TIME);
	}
	return -ECANCELED;
}

void edip_twins_publish(struct edip_display *display)
{
	mutex_lock(&edip_twins_lock);
	edip_trials_export(&display->trials, &display->twin.results);
	display->twin.is_ready = true;
	mutex_unlock(&edip_twins_lock);
}

void edip_twins_withdraw(struct edip_display *display)
{
	mutex_lock(&edip_twins_lock);
	list_del_init(&display->twin.node);
	mutex_unlock(&edip_twins_lock);
}
