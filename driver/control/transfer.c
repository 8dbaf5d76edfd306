// SPDX-License-Identifier: GPL-2.0
/* Queues a program's commands, unless the program or the device is on its way out. */
#include <linux/freezer.h>
#include <linux/sched/signal.h>

#include "control.h"

int edip_control_transfer(struct edip_control *control, struct edip_xfer *xfer)
{
	struct edip_message message = {
		.xfer = *xfer, .priority = EDIP_PRIORITY_NATIVE, .abandon = &control->leaving,
	};
	int ret;

	if (READ_ONCE(control->leaving))
		return -ENODEV;
	if (fatal_signal_pending(current) || freezing(current))
		return -EINTR;
	ret = edip_run(control->edip, &message);
	*xfer = message.xfer;
	return ret;
}
