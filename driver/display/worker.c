// SPDX-License-Identifier: GPL-2.0
/* A TFT's worker: trials for a new firmware, the picture, and repairs while it is idle. */
#include "display.h"

/* After a reset, an upload or an outage, it may be another module. */
static void notice_connection(struct edip_display *display)
{
	struct edip_status status;
	bool has_reset;

	edip_get_status(display->edip, &status);
	if (status.connection == display->connection)
		return;
	has_reset = status.resets != display->resets;
	display->connection = status.connection;
	display->resets = status.resets;
	display->repair.faults = 0;
	display->repair.fault_at = 0;
	display->dictionary.state = EDIP_DICTIONARY_DUE;
	display->trials.limits = status.limits;
	display->trials.found.speeds.byte_ns = status.byte_ns;
	edip_trials_connected(&display->trials, status.version, has_reset);
}

/* The module acknowledges a command before it has drawn it. */
static int confirm(struct edip_display *display, int asked)
{
	struct edip_xfer nothing = { .flags = EDIP_XFER_SYNC };
	int ret;

	if (asked == display->syncs_done)
		return 0;
	ret = edip_flush_run(display, &nothing);
	if (ret)
		return ret;
	edip_sync_done(display, asked);
	return 0;
}

/* Returns 0 once the panel shows the newest frame, or as much of it as this module can. */
static int show_picture(struct edip_display *display)
{
	int asked = atomic_read(&display->syncs_asked);
	int ret;

	notice_connection(display);
	edip_dictionary_find(display);
	ret = edip_display_trials_run(display);
	if (ret)
		return ret;
	edip_dictionary_take_verdict(display);
	if (display->found.can & EDIP_CAN_FILL)
		ret = edip_flush_send(display, true);
	if (ret)
		return ret;
	if (READ_ONCE(display->stop))
		return -ECANCELED;
	return confirm(display, asked);
}

void edip_tft_work(struct work_struct *work)
{
	struct edip_display *display = container_of(work, struct edip_display, work.work);

	while (!READ_ONCE(display->stop) && edip_flush_begin(display)) {
		int ret = show_picture(display);

		if (!ret && !edip_repair_step(display))
			return;
		cond_resched();
	}
}
