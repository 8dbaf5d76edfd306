// SPDX-License-Identifier: GPL-2.0
/*
 * Explains a loop of resets. A reset is far more likely a dip in the supply than a crash
 * of the firmware, so nothing is given up because of it. But each reset makes the driver
 * send the same settings again, and the log must tell the owner where to look.
 */
#include <linux/log2.h>

#include "core.h"

/* A reset that comes sooner than this after the last continues the loop. */
#define LOOP_MS 60000

static void name_commands(struct edip_core *core, const struct edip_xfer *xfer)
{
	struct edip_scan scan = { .dialect = &core->link.dialect };
	char *names = core->resets.during;

	strscpy(names, "ESC", sizeof(core->resets.during));
	for (size_t at = 0; at < xfer->len; at++) {
		char name[4];

		if (edip_scan_byte(&scan, xfer->buf[at]) != EDIP_SCAN_END)
			continue;
		snprintf(name, sizeof(name), " %s", scan.command->name);
		if (!strstr(names, name))
			strlcat(names, name, sizeof(core->resets.during));
	}
}

/* As edip_link_transfer(), but notes the commands during which the link goes down. */
int edip_transfer(struct edip_core *core, struct edip_xfer *xfer)
{
	int ret = edip_link_transfer(&core->link, xfer);

	lockdep_assert_held(&core->link_lock);
	if (ret && ret != -EIO && xfer->len && xfer->started_at && !(xfer->flags & EDIP_XFER_RAW))
		name_commands(core, xfer);
	return ret;
}

/* A flash file ends in a restart, and a suspend may switch the module's supply off. */
void edip_expect_reset(struct edip_core *core)
{
	mutex_lock(&core->link_lock);
	core->resets.is_expected = true;
	mutex_unlock(&core->link_lock);
}

static void count_reset(struct edip_core *core)
{
	struct edip_resets *resets = &core->resets;

	if (ktime_ms_delta(ktime_get(), resets->last_at) > LOOP_MS)
		resets->in_a_row = 0;
	resets->last_at = ktime_get();
	resets->in_a_row++;
	/* A loop that goes on is named less and less often. */
	if (resets->in_a_row >= EDIP_RESET_LOOP && is_power_of_2(resets->in_a_row))
		dev_err(core->edip.dev,
			"the module has reset %u times in a row, last during %s: check its supply and what its outputs switch; if the firmware is at fault, try edip_core.skip_commands or edip_drm.skip_trials\n",
			resets->in_a_row, resets->during);
}

/* As edip_link_connect(), but counts the reset that it may find. */
int edip_connect_link(struct edip_core *core)
{
	u32 before = core->link.resets;
	int ret = edip_link_connect(&core->link);
	bool has_reset = core->link.resets != before;

	if (has_reset && !core->resets.is_expected)
		count_reset(core);
	if (has_reset || !ret)
		core->resets.is_expected = false;
	if (!ret)
		strscpy(core->resets.during, "a pause", sizeof(core->resets.during));
	else if (has_reset)
		strscpy(core->resets.during, "the first echo (ESC SB)",
			sizeof(core->resets.during));
	return ret;
}
