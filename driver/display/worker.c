// SPDX-License-Identifier: GPL-2.0
/* A TFT's worker: trials after each connection, the picture, and repairs while it is idle. */
#include "display.h"

/* The module acknowledges a command before it has drawn it. Returns false after a fault. */
static bool confirm(struct edip_display *display, int asked)
{
	struct edip_xfer nothing = { .flags = EDIP_XFER_SYNC };

	if (asked == display->syncs_done)
		return true;
	if (edip_flush_run(display, &nothing))
		return false;
	edip_sync_done(display, asked);
	return true;
}

/* Returns whether there is more to do. */
static bool step(struct edip_display *display)
{
	int asked = atomic_read(&display->syncs_asked);

	if (!edip_shortcuts_update(display) || !edip_store_update(display))
		return true;
	if (!edip_flush_send(display, true) || READ_ONCE(display->stop))
		return true;
	if (!confirm(display, asked))
		return true;
	return edip_repair_step(display);
}

void edip_tft_work(struct work_struct *work)
{
	struct edip_display *display = container_of(work, struct edip_display, work.work);

	while (!READ_ONCE(display->stop) && edip_flush_begin(display) && step(display))
		cond_resched();
}
