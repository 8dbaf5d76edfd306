// SPDX-License-Identifier: GPL-2.0
/* Keeps the link for the upload of a flash file, and finds the module again afterwards. */
#include <linux/export.h>

#include "core.h"

/* The file ends in a pause and a restart. These attempts take about 7 s. */
#define RESTART_ATTEMPTS 10

static bool has_resumed(void *data)
{
	struct edip_core *core = data;

	return READ_ONCE(core->state) != EDIP_RESUMING;
}

/**
 * edip_flash_begin - keep the link for a flash file, sent with EDIP_XFER_RAW
 * @edip: the module
 *
 * Return: 0, -EBUSY if it is kept already, or another error.
 */
int edip_flash_begin(struct edip *edip)
{
	struct edip_core *core = to_core(edip);
	int ret = edip_wait_until(core, has_resumed, core);

	if (ret)
		return ret;
	if (mutex_lock_killable(&core->event_lock))
		return -EINTR;
	ret = edip_events_ask(core, EDIP_EVENT_FLASH);
	if (!ret)
		ret = edip_state_flashing(core);
	mutex_unlock(&core->event_lock);
	if (ret)
		return ret;
	mutex_lock(&core->link_lock);
	ret = edip_link_pause_failsafe(&core->link);
	if (ret)
		edip_link_failed(core, ret);
	edip_link_release(&core->link);
	mutex_unlock(&core->link_lock);
	if (ret)
		edip_wake_thread(core);
	else
		edip_expect_reset(core);
	return ret;
}
EXPORT_SYMBOL_GPL(edip_flash_begin);

/* The new project's power-on macro may take as long as it likes. */
static bool restart_is_over(void *data)
{
	struct edip_core *core = data;

	if (READ_ONCE(core->state) != EDIP_DOWN || READ_ONCE(core->link.give_up_soon))
		return true;
	return READ_ONCE(core->outage.attempts) >= RESTART_ATTEMPTS &&
	       READ_ONCE(core->outage.error) != -EBUSY;
}

/**
 * edip_flash_end - start afresh with whatever the flash file has made of the module
 * @edip: the module
 *
 * The thread does the work, so this takes effect even if the caller cannot wait.
 * Without an upload it does nothing.
 *
 * Return: 0 once the module is back and its status is read again, or an error.
 */
int edip_flash_end(struct edip *edip)
{
	struct edip_core *core = to_core(edip);
	int ret;

	if (READ_ONCE(core->state) != EDIP_FLASHING)
		return 0;
	edip_state_down(core);
	edip_wake_thread(core);
	ret = edip_wait_until(core, restart_is_over, core);
	if (ret)
		return ret;
	return READ_ONCE(core->state) == EDIP_UP ? 0 : -ENOLINK;
}
EXPORT_SYMBOL_GPL(edip_flash_end);
