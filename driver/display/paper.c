// SPDX-License-Identifier: GPL-2.0
/*
 * The ePaper's worker. A refresh takes 2 s and wears the paper, so it happens
 * only for a whole frame that has settled and differs from the one on show.
 */
#include <linux/jhash.h>
#include <linux/moduleparam.h>

#include "display.h"

#define SETTLE_MS	300
#define MAX_SETTLE_MS	5000
#define MAX_REDRAWS	2
/* Going back and forth between two pictures doubles the interval, up to 128 times. */
#define MAX_REPEATS	7U

static unsigned int paper_interval_ms = 3000;
module_param(paper_interval_ms, uint, 0644);
MODULE_PARM_DESC(paper_interval_ms, "Least time between two ePaper refreshes (default: 3000)");

void edip_paper_schedule(struct edip_display *display)
{
	struct edip_paper *paper = &display->paper;

	mutex_lock(&display->frame_lock);
	WRITE_ONCE(paper->wanted, true);
	if (!paper->first_commit)
		paper->first_commit = jiffies | 1;
	if (time_before(jiffies, paper->first_commit + msecs_to_jiffies(MAX_SETTLE_MS)))
		mod_delayed_work(system_dfl_wq, &display->work, msecs_to_jiffies(SETTLE_MS));
	mutex_unlock(&display->frame_lock);
}

static int refresh(struct edip_display *display)
{
	u8 buf[4];
	struct edip_batch batch = EDIP_BATCH(display->edip->dialect, buf);
	struct edip_xfer xfer = { .buf = buf, .flags = EDIP_XFER_SYNC };
	int ret;

	edip_batch_add(&batch, EDIP_OP_PAPER_REFRESH);
	xfer.len = batch.len;
	ret = edip_flush_run(display, &xfer);
	if (!ret)
		edip_wait_for_refresh(display->edip, &xfer);
	return ret;
}

static u32 count_faults(struct edip_display *display)
{
	struct edip_status status;

	edip_get_status(display->edip, &status);
	return status.faults;
}

/* Faults that show come with others that do not, and a refresh would keep those for good. */
static bool draw(struct edip_display *display)
{
	for (int redraws = 0; ; redraws++) {
		if (edip_flush_send(display, false))
			return false;
		if (count_faults(display) == display->repair.faults || redraws == MAX_REDRAWS)
			return true;
		display->repair.faults = count_faults(display);
		edip_plan_forget(display->planner);
	}
}

/* Returns false if it must be tried again. */
static bool update(struct edip_display *display, bool at_once)
{
	const struct edip_model *model = display->model;
	struct edip_paper *paper = &display->paper;
	unsigned int repeats = 0;
	int asked = atomic_read(&display->syncs_asked);
	u64 due;
	u32 hash;

	edip_flush_take_frame(display);
	hash = jhash(edip_plan_target(display->planner), sizeof(u16) * model->width * model->height,
		     0);
	if (paper->known && hash == paper->shown[0]) {
		edip_sync_done(display, asked);
		return true;
	}

	if (hash == paper->shown[1])
		repeats = min(paper->repeats + 1, MAX_REPEATS);
	due = paper->refreshed_at +
	      ((u64)msecs_to_jiffies(READ_ONCE(paper_interval_ms)) << repeats);
	if (!at_once && paper->refreshed_at && time_before64(get_jiffies_64(), due)) {
		queue_delayed_work(system_dfl_wq, &display->work,
				   min_t(u64, due - get_jiffies_64(), 60 * HZ));
		return true;
	}

	/* Nothing says that the picture memory outlasts the deeper sleep. */
	if (display->edip->sleeps_deeply)
		edip_plan_forget(display->planner);
	if (!draw(display) || refresh(display))
		return false;
	paper->shown[1] = paper->shown[0];
	paper->shown[0] = hash;
	paper->known = true;
	paper->repeats = repeats;
	paper->refreshed_at = get_jiffies_64();
	edip_sync_done(display, asked);
	return true;
}

/* Until a client draws, the paper keeps the picture that it came with. */
void edip_paper_work(struct work_struct *work)
{
	struct edip_display *display = container_of(work, struct edip_display, work.work);
	int asked = atomic_read(&display->syncs_asked);

	if (!READ_ONCE(display->paper.wanted)) {
		edip_sync_done(display, asked);
		return;
	}
	while (!READ_ONCE(display->stop) && edip_flush_begin(display) && !update(display, false))
		cond_resched();
}

/* The last frame is what stays on the paper, so it does not wait for its turn. */
void edip_paper_finish(struct edip_display *display)
{
	if (READ_ONCE(display->paper.wanted) && edip_flush_begin(display))
		update(display, true);
}
