// SPDX-License-Identifier: GPL-2.0
/*
 * About one fault in 750 passes the checksum, and leaves wrong pixels that nothing else
 * would ever repair. So the whole picture is sent again while the link is idle: every few
 * minutes on any line, since the last refresh may have suffered too, and soon on a line that
 * has shown faults. One is not enough, because a host that pauses inside a packet causes one.
 */
#include "display.h"

#define IDLE_TIME	HZ
/* Between two refreshes, after new faults and after mere drawing on a line that has had some */
#define SHORT_REST	(10 * HZ)
#define LONG_REST	(30 * HZ)
#define ROUTINE_REST	(420UL * HZ)
#define SUSPECT_TIME	(600UL * HZ)

static void repair_timer(struct work_struct *work)
{
	struct edip_display *display = container_of(work, struct edip_display, repair.timer.work);

	WRITE_ONCE(display->repair.due, true);
	edip_wake_worker(display);
}

void edip_repair_init(struct edip_display *display)
{
	INIT_DELAYED_WORK(&display->repair.timer, repair_timer);
	display->repair.ended_at = jiffies;
}

/* Returns the jiffies that the line must rest after a refresh, or 0 if none is needed. */
static unsigned long rest_needed(struct edip_display *display, u32 faults)
{
	struct edip_repair *repair = &display->repair;

	if (faults - repair->faults > (repair->fault_at ? 0 : 1)) {
		repair->fault_at = jiffies | 1;
		return SHORT_REST;
	}
	if (repair->fault_at && time_after(jiffies, repair->fault_at + SUSPECT_TIME))
		repair->fault_at = 0;
	if (repair->fault_at && repair->drawn)
		return LONG_REST;
	/* Without uploads a refresh flickers. */
	return repair->drawn || display->found.can & EDIP_CAN_UPLOAD ? ROUTINE_REST : 0;
}

static void consider(struct edip_display *display)
{
	struct edip_repair *repair = &display->repair;
	unsigned long rest, delay = IDLE_TIME;
	struct edip_status status;

	edip_get_status(display->edip, &status);
	rest = rest_needed(display, status.faults);
	if (!rest)
		return;
	/* The first faults are repaired at once. */
	if (rest < ROUTINE_REST && !repair->count)
		rest = 0;
	if (rest && time_in_range(jiffies, repair->ended_at, repair->ended_at + rest)) {
		delay = max(delay, repair->ended_at + rest - jiffies + 1);
	} else if (READ_ONCE(repair->due)) {
		repair->faults = status.faults;
		repair->drawn = false;
		repair->running = true;
		WRITE_ONCE(repair->count, repair->count + 1);
		repair->done = 0;
		return;
	}
	if (rest != repair->rest)
		mod_delayed_work(system_dfl_wq, &repair->timer, delay);
	else
		queue_delayed_work(system_dfl_wq, &repair->timer, delay);
	repair->rest = rest;
}

/**
 * edip_repair_step - send a slice of a refresh, if one is due
 * @display: a TFT whose picture is up to date
 *
 * Return: whether there may be more to send.
 */
bool edip_repair_step(struct edip_display *display)
{
	struct edip_repair *repair = &display->repair;

	if (!repair->running && display->found.can & EDIP_CAN_FILL)
		consider(display);
	WRITE_ONCE(repair->due, false);
	if (!repair->running)
		return false;

	if (edip_plan_refresh_slice(display->planner, &display->slices[0], &repair->done)) {
		edip_flush_one(display);
	} else {
		repair->running = false;
		repair->ended_at = jiffies;
	}
	return true;
}
