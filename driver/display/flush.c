// SPDX-License-Identifier: GPL-2.0
/* Feeds the planner's slices to the link, planning one while the last is sent. */
#include <linux/delay.h>
#include <linux/moduleparam.h>

#include "display.h"

/* While the planner waits for a transition to end, it is shown the frame this often. */
#define GLANCE_NS (4 * NSEC_PER_MSEC)

static bool preview = true;
module_param(preview, bool, 0644);
MODULE_PARM_DESC(preview, "Send a draft of each slow change first (default: on)");

/* Returns whether Linux may draw. */
bool edip_flush_begin(struct edip_display *display)
{
	struct edip_status status;

	edip_get_status(display->edip, &status);
	if (status.drawable && status.epoch != display->epoch) {
		display->epoch = status.epoch;
		display->paper.known = false;
		edip_plan_forget(display->planner);
	}
	return status.drawable;
}

void edip_flush_configure(struct edip_display *display)
{
	struct edip_plan_options options = {
		.found = display->found,
		.preview = READ_ONCE(preview),
	};
	struct edip_status status;

	edip_get_status(display->edip, &status);
	options.limits = status.limits;
	options.found.speeds = display->pace.speeds;
	if (display->dictionary.state == EDIP_DICTIONARY_IN_USE)
		options.dictionary = display->dictionary.index;
	edip_plan_configure(display->planner, &options);
}

void edip_flush_take_frame(struct edip_display *display)
{
	mutex_lock(&display->frame_lock);
	if (!rect_empty(display->damage)) {
		edip_plan_clock(display->planner, display->committed_at);
		edip_plan_update(display->planner, display->frame, display->damage);
	}
	display->damage = edip_rect(0, 0, 0, 0);
	display->paper.first_commit = 0;
	mutex_unlock(&display->frame_lock);
}

static void sleep_ns(s64 ns)
{
	if (ns > 0)
		fsleep(div_u64(min_t(s64, ns, NSEC_PER_SEC), NSEC_PER_USEC));
}

static void submit(struct edip_display *display, struct edip_message *message,
		   const struct edip_xfer *xfer)
{
	*message = (struct edip_message){
		.xfer = *xfer,
		.priority = EDIP_PRIORITY_DISPLAY,
		.epoch = display->epoch,
		/* An ePaper's last frame is sent after the worker has been stopped. */
		.abandon = display->model->refreshes ? NULL : &display->stop,
	};
	edip_submit(display->edip, message);
}

static void submit_slice(struct edip_display *display, unsigned int i)
{
	const struct edip_slice *slice = &display->slices[i];
	struct edip_xfer xfer = { .buf = slice->buf, .len = slice->len, .joined = slice->joined };

	if (slice->once)
		xfer.flags = EDIP_XFER_ONCE;
	if (slice->wait)
		xfer.flags = EDIP_XFER_SYNC;
	submit(display, &display->messages[i], &xfer);
	WRITE_ONCE(display->sent, display->sent + 1);
}

static int finish_slice(struct edip_display *display, unsigned int i)
{
	struct edip_message *message = &display->messages[i];
	struct edip_slice *slice = &display->slices[i];
	int ret = edip_wait(display->edip, message);

	if (!ret) {
		edip_pace_sent(&display->pace, slice, ktime_to_ns(message->xfer.started_at),
			       ktime_to_ns(message->xfer.ended_at));
		if (slice->wait)
			edip_flush_configure(display);
		return 0;
	}
	/* The shadow stays good but for this slice. */
	if (ret == -EIO)
		display->epoch = message->epoch;
	edip_plan_lost(display->planner, slice, message->xfer.done);
	WRITE_ONCE(display->lost, display->lost + 1);
	return ret;
}

/* Plans slice i, from the newest frame if @follow, and submits it. Is there one? */
static bool start_slice(struct edip_display *display, unsigned int i, bool ahead, bool follow)
{
	struct edip_slice *slice = &display->slices[i];
	struct edip_pace *pace = &display->pace;

	if (follow && READ_ONCE(display->stop))
		return false;
	if (ahead && !edip_pace_allows_ahead(pace, &display->slices[!i], ktime_get_ns()))
		return false;
	if (!ahead)
		sleep_ns(edip_pace_delay(pace, ktime_get_ns()));
	if (follow) {
		edip_flush_take_frame(display);
		edip_plan_clock(display->planner, ktime_get_ns());
	}
	if (!edip_plan_slice(display->planner, slice, ahead))
		return false;

	if (!ahead && !display->model->refreshes && edip_pace_wants_timing(pace, slice)) {
		sleep_ns(pace->idle_at - ktime_get_ns());
		slice->wait = true;
	}
	display->repair.drawn = true;
	submit_slice(display, i);
	return true;
}

/**
 * edip_flush_send - send slices until the panel is right or one is lost
 * @display: the display
 * @follow: take newer frames as they come, and return when told to stop
 *
 * Return: 0, or the error with which a slice was lost.
 */
int edip_flush_send(struct edip_display *display, bool follow)
{
	unsigned int oldest = 0, in_flight = 0;
	int error = 0, ret;

	edip_flush_configure(display);
	for (;;) {
		if (!error && in_flight < 2 &&
		    start_slice(display, (oldest + in_flight) % 2, in_flight, follow)) {
			in_flight++;
			continue;
		}
		if (!in_flight) {
			if (error || READ_ONCE(display->stop) || !edip_plan_waits(display->planner))
				return error;
			sleep_ns(GLANCE_NS);
			continue;
		}
		ret = finish_slice(display, oldest);
		if (!error)
			error = ret;
		oldest ^= 1;
		in_flight--;
		cond_resched();
	}
}

/* Sends display->slices[0], which the caller has planned. */
int edip_flush_one(struct edip_display *display)
{
	submit_slice(display, 0);
	return finish_slice(display, 0);
}

/* Runs commands that are not the planner's, in turn with the picture. */
int edip_flush_run(struct edip_display *display, struct edip_xfer *xfer)
{
	struct edip_message *message = &display->messages[0];
	int ret;

	submit(display, message, xfer);
	ret = edip_wait(display->edip, message);
	*xfer = message->xfer;
	return ret;
}
