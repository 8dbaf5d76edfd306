// SPDX-License-Identifier: GPL-2.0
/* Suspend, shutdown and the ePaper's power-down. The supply stays on, so outputs hold. */
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/interrupt.h>
#include <linux/pm_runtime.h>
#include <linux/reboot.h>

#include "core.h"

#define POWER_DOWN_DELAY_MS 1000

static struct edip_core *dev_core(struct device *dev)
{
	struct edip_bus *bus = dev_get_drvdata(dev);

	return bus ? bus->core : NULL;
}

static s64 refresh_left_ms(struct edip_core *core)
{
	return ktime_ms_delta(core->awake_until, ktime_get());
}

/**
 * edip_wait_for_refresh - return when an ePaper's refresh has ended
 * @edip: the module
 * @xfer: the refresh command, which has been sent with EDIP_XFER_SYNC
 *
 * Nothing says whether the module holds later commands back until then.
 */
void edip_wait_for_refresh(const struct edip *edip, const struct edip_xfer *xfer)
{
	if (ktime_ms_delta(xfer->ended_at, xfer->started_at) < edip->refresh_ms / 4)
		msleep(edip->refresh_ms);
}
EXPORT_SYMBOL_GPL(edip_wait_for_refresh);

static void power_down(struct edip_core *core)
{
	lockdep_assert_held(&core->link_lock);
	if (core->link.contact != EDIP_ASLEEP)
		edip_link_power_down(&core->link, core->power_down_mode);
}

static void stop(struct edip_core *core)
{
	edip_stop_link(core);
	if (!core->power_down_mode)
		return;

	mutex_lock(&core->link_lock);
	if (READ_ONCE(core->before_stop) == EDIP_UP) {
		msleep(max_t(s64, refresh_left_ms(core), 0));
		power_down(core);
	}
	mutex_unlock(&core->link_lock);
}

/* The children suspend before us, and their last messages must not wait for a long command. */
static int edip_prepare(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (core)
		edip_link_give_up_soon(&core->link, true);
	return 0;
}

static void edip_complete(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (core)
		edip_link_give_up_soon(&core->link, false);
}

static int edip_suspend(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (!core)
		return 0;
	flush_work(&core->announce);
	if (core->irq)
		disable_irq(core->irq);
	stop(core);
	return 0;
}

static void start(struct edip_core *core, bool reconnect)
{
	edip_expect_reset(core);
	edip_link_give_up_soon(&core->link, false);
	edip_state_resume(core, reconnect);
	edip_wake_thread(core);
	if (core->irq)
		enable_irq(core->irq);
}

/*
 * After hibernation another kernel has used the module, and has given it the
 * very settings whose loss would reveal a reset. So nothing is taken on trust.
 */
static int edip_restore(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (core)
		start(core, true);
	return 0;
}

/* Nobody else has used an ePaper meanwhile, and a refresh at each resume would wear it. */
static int edip_resume(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (core)
		start(core, !core->edip.dialect->model->refreshes);
	return 0;
}

static int edip_runtime_suspend(struct device *dev)
{
	struct edip_core *core = dev_core(dev);
	enum edip_state state;
	int ret = 0;

	if (!core || !core->power_down_mode)
		return 0;

	mutex_lock(&core->link_lock);
	state = READ_ONCE(core->state);
	if (state == EDIP_FLASHING || !edip_queue_empty(core) || refresh_left_ms(core) > 0) {
		/* This makes the PM core try again after the delay. */
		pm_runtime_mark_last_busy(dev);
		ret = -EBUSY;
	} else if (state == EDIP_UP) {
		power_down(core);
	}
	mutex_unlock(&core->link_lock);
	return ret;
}

/* There is no runtime resume: the link wakes the module for its next transfer. */
const struct dev_pm_ops edip_pm_ops = {
	.prepare = pm_sleep_ptr(edip_prepare),
	.complete = pm_sleep_ptr(edip_complete),
	.suspend = pm_sleep_ptr(edip_suspend),
	.resume = pm_sleep_ptr(edip_resume),
	.freeze = pm_sleep_ptr(edip_suspend),
	.thaw = pm_sleep_ptr(edip_restore),
	.poweroff = pm_sleep_ptr(edip_suspend),
	.restore = pm_sleep_ptr(edip_restore),
	RUNTIME_PM_OPS(edip_runtime_suspend, NULL, NULL)
};
EXPORT_SYMBOL_GPL(edip_pm_ops);

/* As with suspend, the children shut down before us. */
static int edip_before_reboot(struct notifier_block *block, unsigned long action, void *data)
{
	edip_link_give_up_soon(&container_of(block, struct edip_core, reboot)->link, true);
	return NOTIFY_DONE;
}

int devm_edip_watch_reboot(struct edip_core *core)
{
	core->reboot.notifier_call = edip_before_reboot;
	return devm_register_reboot_notifier(core->edip.dev, &core->reboot);
}

/**
 * edip_shutdown - stop using the bus
 * @dev: as given to edip_probe()
 */
void edip_shutdown(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (!core)
		return;
	edip_link_give_up_soon(&core->link, true);
	edip_screen_leave(core);
	stop(core);
}
EXPORT_SYMBOL_GPL(edip_shutdown);

void edip_power_down_enable(struct edip_core *core)
{
	struct device *dev = core->edip.dev;

	if (!core->power_down_mode)
		return;
	pm_runtime_set_active(dev);
	pm_runtime_set_autosuspend_delay(dev, POWER_DOWN_DELAY_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_enable(dev);
}

/* Stops the link, and leaves an ePaper powered down. */
void edip_power_down_disable(struct edip_core *core)
{
	struct device *dev = core->edip.dev;

	if (!core->power_down_mode)
		return;
	pm_runtime_dont_use_autosuspend(dev);
	pm_runtime_disable(dev);
	stop(core);
	pm_runtime_set_suspended(dev);
}
