// SPDX-License-Identifier: GPL-2.0
/* The worker that feeds the planner's slices to the link, planning one while the last is sent. */
#include <linux/moduleparam.h>

#include "display.h"

static bool preview = true;
module_param(preview, bool, 0644);
MODULE_PARM_DESC(preview, "Show large photographs coarsely first (default: on)");

/* Returns whether Linux may draw. */
bool edip_flush_begin(struct edip_display *display)
{
	u32 epoch;

	if (!edip_screen_epoch(display->edip, &epoch))
		return false;
	if (epoch != display->epoch) {
		display->epoch = epoch;
		display->paper.known = false;
		edip_plan_forget(display->planner);
	}
	return true;
}

static void configure(struct edip_display *display)
{
	struct edip_plan_options options = { .can = display->can, .preview = READ_ONCE(preview) };
	struct edip_status status;

	edip_get_status(display->edip, &status);
	options.packet_size = status.packet_size;
	edip_plan_configure(display->planner, &options);
}

void edip_flush_take_frame(struct edip_display *display)
{
	mutex_lock(&display->frame_lock);
	if (!rect_empty(display->damage))
		edip_plan_update(display->planner, display->frame, display->damage);
	display->damage = edip_rect(0, 0, 0, 0);
	display->paper.first_commit = 0;
	mutex_unlock(&display->frame_lock);
}

static bool start_slice(struct edip_display *display, unsigned int i, bool ahead)
{
	struct edip_slice *slice = &display->slices[i];

	if (!edip_plan_slice(display->planner, slice, ahead))
		return false;
	display->messages[i] = (struct edip_message){
		.xfer = { .buf = slice->buf, .len = slice->len,
			  .flags = slice->fenced ? EDIP_XFER_ONCE : 0 },
		.priority = EDIP_PRIORITY_DISPLAY,
		.epoch = display->epoch,
	};
	edip_submit(display->edip, &display->messages[i]);
	WRITE_ONCE(display->sent, display->sent + 1);
	return true;
}

static bool finish_slice(struct edip_display *display, unsigned int i)
{
	int ret = edip_wait(display->edip, &display->messages[i]);

	if (!ret)
		return true;
	/* That step of the epoch is ours, and the mirror stays good but for this slice. */
	if (ret == -EIO)
		display->epoch++;
	edip_plan_lost(display->planner, &display->slices[i], display->messages[i].xfer.done);
	WRITE_ONCE(display->lost, display->lost + 1);
	return false;
}

/**
 * edip_flush_send - send slices until the panel is right or one is lost
 * @display: the display
 * @follow: take newer frames as they come, and return when told to stop
 *
 * Return: false if a slice was lost.
 */
bool edip_flush_send(struct edip_display *display, bool follow)
{
	unsigned int oldest = 0, in_flight = 0;
	bool ok = true;

	configure(display);
	for (;;) {
		if (ok && in_flight < 2 && !(follow && READ_ONCE(display->stop))) {
			if (follow)
				edip_flush_take_frame(display);
			if (start_slice(display, (oldest + in_flight) % 2, in_flight)) {
				in_flight++;
				continue;
			}
		}
		if (!in_flight)
			return ok;
		ok &= finish_slice(display, oldest);
		oldest ^= 1;
		in_flight--;
		cond_resched();
	}
}

void edip_flush_work(struct work_struct *work)
{
	struct edip_display *display = container_of(work, struct edip_display, work.work);

	while (!READ_ONCE(display->stop) && edip_flush_begin(display))
		if (edip_shortcuts_update(display) && edip_flush_send(display, true))
			break;
}
