// SPDX-License-Identifier: GPL-2.0
/*
 * A silent module may still be starting, and it takes 3 s to be sure that it is
 * not. Even an asynchronous probe would hold up every modprobe for that long.
 * So a probe that meets trouble fails at once, and is repeated from here, where
 * nobody waits for it.
 */
#include <linux/slab.h>

#include "core.h"

#include "../compat.h"

struct edip_retry {
	struct work_struct work;
	struct device *dev;
};

static struct workqueue_struct *edip_retry_queue;

static void edip_retry_work(struct work_struct *work)
{
	struct edip_retry *retry = container_of(work, struct edip_retry, work);

	if (device_attach(retry->dev) <= 0)
		dev_dbg(retry->dev, "not bound\n");
	put_device(retry->dev);
	kfree(retry);
}

/* Is this the probe that may take its time? */
bool edip_retry_running(void)
{
	return current_work() && current_work()->func == edip_retry_work;
}

/* Returns the error for the probe that is in progress. */
int edip_retry_later(struct device *dev)
{
	struct edip_retry *retry = kzalloc_obj(*retry);

	if (!retry)
		return -ENOMEM;
	retry->dev = get_device(dev);
	INIT_WORK(&retry->work, edip_retry_work);
	queue_work(edip_retry_queue, &retry->work);
	return -ENODEV;
}

int edip_retry_init(void)
{
	edip_retry_queue = alloc_workqueue("edip-probe", WQ_UNBOUND | WQ_FREEZABLE, 0);
	return edip_retry_queue ? 0 : -ENOMEM;
}

void edip_retry_exit(void)
{
	destroy_workqueue(edip_retry_queue);
}
