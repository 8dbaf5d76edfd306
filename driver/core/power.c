// SPDX-License-Identifier: GPL-2.0
/* Suspend, shutdown and the ePaper's power-down. The supply stays on, so outputs hold. */
#include <linux/export.h>
#include <linux/interrupt.h>
#include <linux/pm_runtime.h>

#include "core.h"

#define POWER_DOWN_DELAY_MS 1000

static struct edip_core *dev_core(struct device *dev)
{
	struct edip_bus *bus = dev_get_drvdata(dev);

	return bus ? bus->core : NULL;
}

/* Once stopped, the link is between transfers, so the module is between commands. */
void edip_set_stopped(struct edip_core *core, bool stopped)
{
	spin_lock(&core->lock);
	core->stopped = stopped;
	spin_unlock(&core->lock);

	mutex_lock(&core->link_lock);
	/* This fails all that waits, since nothing may be sent. */
	if (stopped)
		edip_queue_next(core);
	core->link.verified = false;
	WRITE_ONCE(core->link.attention, true);
	mutex_unlock(&core->link_lock);
	wake_up(&core->wait);
}

static int power_down(struct edip_core *core)
{
	u8 buf[4];
	struct edip_batch batch = EDIP_BATCH(core->edip.dialect, buf);
	int ret = 0;

	edip_batch_add(&batch, EDIP_OP_POWER_DOWN, core->power_down_mode);
	mutex_lock(&core->link_lock);
	if (!edip_queue_empty(core)) {
		ret = -EBUSY;
	} else if (core->status.up && !core->asleep) {
		/* If the packet's fate is unknown, so be it: waking does no harm. */
		edip_link_send(&core->link, buf, batch.len);
		core->asleep = true;
	}
	mutex_unlock(&core->link_lock);
	return ret;
}

static void stop(struct edip_core *core)
{
	edip_set_stopped(core, true);
	if (core->power_down_mode)
		power_down(core);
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

/* If the module lost power meanwhile, the first poll finds that out. */
static int edip_resume(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (!core)
		return 0;
	edip_set_stopped(core, false);
	if (core->irq)
		enable_irq(core->irq);
	return 0;
}

static int edip_runtime_suspend(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	return core && core->power_down_mode ? power_down(core) : 0;
}

/* There is no resume callback: the thread wakes the module for its next message. */
const struct dev_pm_ops edip_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(edip_suspend, edip_resume)
	RUNTIME_PM_OPS(edip_runtime_suspend, NULL, NULL)
};
EXPORT_SYMBOL_GPL(edip_pm_ops);

/**
 * edip_shutdown - stop using the bus
 * @dev: as given to edip_probe()
 */
void edip_shutdown(struct device *dev)
{
	struct edip_core *core = dev_core(dev);

	if (!core)
		return;
	WRITE_ONCE(core->link.hurry, true);
	stop(core);
}
EXPORT_SYMBOL_GPL(edip_shutdown);

static void power_down_for_good(void *data)
{
	struct edip_core *core = data;

	stop(core);
	pm_runtime_set_suspended(core->edip.dev);
}

int devm_edip_enable_power_down(struct edip_core *core)
{
	struct device *dev = core->edip.dev;
	int ret;

	if (!core->power_down_mode)
		return 0;
	ret = devm_add_action_or_reset(dev, power_down_for_good, core);
	if (ret)
		return ret;
	pm_runtime_set_active(dev);
	pm_runtime_set_autosuspend_delay(dev, POWER_DOWN_DELAY_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	return devm_pm_runtime_enable(dev);
}
