// SPDX-License-Identifier: GPL-2.0
/*
 * Makes presses last. One poll may bring a press together with its release, and
 * a program that looks at the state 30 times a second would never see it. So a
 * release waits until its press is old enough, and what follows waits in order.
 */
#include "../presses.h"
#include "../compat.h"

static bool must_wait(const struct edip_presses *presses, const struct edip_press *next)
{
	if (ktime_ms_delta(ktime_get(), presses->changed_at) >= EDIP_SHORTEST_PRESS_MS)
		return false;
	if (presses->last.down)
		return !next->down;
	/* Two taps that have waited together would look like one without a gap. */
	return presses->backlog && next->key == presses->last.key;
}

static void report(struct edip_presses *presses, struct edip_press press)
{
	presses->report(presses, &press);
	if (press.down != presses->last.down)
		presses->changed_at = ktime_get();
	presses->last = press;
}

static void report_what_is_due(struct edip_presses *presses)
{
	struct edip_press next;

	while (kfifo_peek(&presses->queue, &next)) {
		if (must_wait(presses, &next)) {
			s64 left_ms = EDIP_SHORTEST_PRESS_MS -
				      ktime_ms_delta(ktime_get(), presses->changed_at);

			presses->backlog = true;
			queue_delayed_work(system_highpri_wq, &presses->timer,
					   msecs_to_jiffies(max_t(s64, left_ms, 1)));
			return;
		}
		kfifo_skip(&presses->queue);
		report(presses, next);
	}
	presses->backlog = false;
}

static void on_timer(struct work_struct *work)
{
	struct edip_presses *presses = container_of(work, struct edip_presses, timer.work);

	mutex_lock(&presses->lock);
	report_what_is_due(presses);
	mutex_unlock(&presses->lock);
}

static void add(struct edip_presses *presses, struct edip_press press)
{
	struct edip_press oldest;

	/* In a flood, a short press is better than a lost one. */
	if (kfifo_is_full(&presses->queue) && kfifo_get(&presses->queue, &oldest))
		report(presses, oldest);
	kfifo_put(&presses->queue, press);
	presses->newest = press;
	presses->limited = false;
	report_what_is_due(presses);
}

static void release(struct edip_presses *presses)
{
	struct edip_press press = presses->newest;

	if (!press.down)
		return;
	press.down = false;
	add(presses, press);
}

static void on_limit(struct work_struct *work)
{
	struct edip_presses *presses = container_of(work, struct edip_presses, limit.work);

	mutex_lock(&presses->lock);
	/* If the work is pending again, the limit is that of a newer press. */
	if (presses->limited && !delayed_work_pending(&presses->limit))
		release(presses);
	mutex_unlock(&presses->lock);
}

/**
 * edip_presses_add - report a change now, or as soon as its turn comes
 * @presses: the queue
 * @press: the change
 */
void edip_presses_add(struct edip_presses *presses, struct edip_press press)
{
	mutex_lock(&presses->lock);
	add(presses, press);
	mutex_unlock(&presses->lock);
}
EXPORT_SYMBOL_GPL(edip_presses_add);

/**
 * edip_presses_end - release whatever is down
 * @presses: the queue
 * @ms: 0 to do it now; or after how long, unless a change is added first
 */
void edip_presses_end(struct edip_presses *presses, unsigned int ms)
{
	mutex_lock(&presses->lock);
	if (!ms) {
		release(presses);
	} else if (presses->newest.down) {
		presses->limited = true;
		mod_delayed_work(system_highpri_wq, &presses->limit, msecs_to_jiffies(ms));
	}
	mutex_unlock(&presses->lock);
}
EXPORT_SYMBOL_GPL(edip_presses_end);

static void stop(void *data)
{
	struct edip_presses *presses = data;

	cancel_delayed_work_sync(&presses->limit);
	cancel_delayed_work_sync(&presses->timer);
}

/**
 * devm_edip_presses_init - prepare a queue, after its input device and before subscribing
 * @dev: the child's device
 * @presses: the queue, zeroed except for &edip_presses.report
 *
 * Return: 0 or -ENOMEM.
 */
int devm_edip_presses_init(struct device *dev, struct edip_presses *presses)
{
	mutex_init(&presses->lock);
	INIT_KFIFO(presses->queue);
	INIT_DELAYED_WORK(&presses->timer, on_timer);
	INIT_DELAYED_WORK(&presses->limit, on_limit);
	return devm_add_action_or_reset(dev, stop, presses);
}
EXPORT_SYMBOL_GPL(devm_edip_presses_init);
