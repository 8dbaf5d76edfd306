// SPDX-License-Identifier: GPL-2.0
/*
 * Sends a write that has been checked, in parts. I/O passes between the parts,
 * and a writer that is killed or frozen stops at the next. Nothing can pass a
 * command that the module is running, so a slow command ends its part, and a
 * long pause becomes many short ones. So do drawing and replies, once they add up.
 */
#include "control.h"

#define PART_BYTES		1024
/* A tenth of a second on a module that takes nearly a microsecond for each */
#define PART_PIXELS		120000
#define SLOWEST_PIXELS_A_MS	100
#define MACRO_MS		30000
#define TOUCH_ADJUST_MS		120000
#define LONGEST_PAUSE_STEPS	2

/**
 * struct part - some whole commands
 * @len: their bytes
 * @flags: their EDIP_XFER_*
 * @timeout_ms: how long they may take, beyond the usual
 * @hardcopy: they are one hardcopy, which is read in strips
 * @asks_for_rle: they end with ESC U R
 * @refreshes: they end with an ePaper's refresh
 * @pause_steps: if not 0, they are one long pause, which is not sent as it is
 */
struct part {
	size_t len;
	unsigned int flags;
	unsigned int timeout_ms;
	bool hardcopy, asks_for_rle, refreshes;
	unsigned int pause_steps;
};

/* Returns whether the command can take long. */
static bool note_slow_command(struct part *part, const struct edip_scan *scan)
{
	if (scan->command->flags & EDIP_RUNS_MACRO) {
		part->timeout_ms = MACRO_MS;
		part->flags |= EDIP_XFER_IMAGE;
		return true;
	}
	if (scan->op == EDIP_OP_HARDCOPY) {
		part->flags |= EDIP_XFER_IMAGE;
		return true;
	}
	if (scan->op == EDIP_OP_HARDCOPY_RLE) {
		part->asks_for_rle = true;
		return true;
	}
	if (scan->op == EDIP_OP_TOUCH_ADJUST) {
		part->timeout_ms = TOUCH_ADJUST_MS;
		return true;
	}
	if (scan->op == EDIP_OP_PAPER_REFRESH) {
		part->refreshes = true;
		return true;
	}
	return scan->op == EDIP_OP_WAIT;
}

static bool is_hardcopy(const struct edip_scan *scan, const u8 *command)
{
	const struct edip_model *model = scan->dialect->model;

	return scan->op == EDIP_OP_HARDCOPY && model->has_g16 &&
	       !rect_empty(edip_corners(model, command + 3));
}

static struct part next_part(struct edip_control *control, const u8 *buf, size_t len)
{
	const struct edip_dialect *dialect = control->edip->dialect;
	unsigned int room = edip_records_room(control);
	struct edip_scan scan = { .dialect = dialect };
	struct part part = { .flags = EDIP_XFER_SYNC };
	unsigned int pixels = 0, replies = 0;

	for (size_t at = 0; at < len && part.len < PART_BYTES && pixels < PART_PIXELS; at++) {
		enum edip_scan_result result = edip_scan_byte(&scan, buf[at]);
		bool command = result == EDIP_SCAN_END;
		bool pause = command && scan.op == EDIP_OP_WAIT && buf[at] > LONGEST_PAUSE_STEPS;

		if (pause || (command && is_hardcopy(&scan, buf + part.len))) {
			/* It stands alone, so it is the next part unless it is the first. */
			if (part.len)
				break;
			return (struct part){
				.len = at + 1,
				.hardcopy = !pause,
				.pause_steps = pause ? buf[at] : 0,
			};
		}
		if (command)
			replies += edip_command_reply(&scan, at + 1 - part.len);
		if (replies > room && part.len)
			break;
		if (result == EDIP_SCAN_TEXT)
			pixels += edip_terminal_effort(dialect->model, buf[at]);
		if (command)
			pixels += edip_command_effort(&scan, buf + part.len, at + 1 - part.len);
		if (edip_scan_idle(&scan))
			part.len = at + 1;
		if (command && note_slow_command(&part, &scan))
			break;
	}
	part.timeout_ms += min(pixels / SLOWEST_PIXELS_A_MS, (unsigned int)MACRO_MS);
	return part;
}

static int send_part(struct edip_control *control, const u8 *buf, const struct part *part)
{
	struct edip_xfer xfer = {
		.buf = buf, .len = part->len, .flags = part->flags, .timeout_ms = part->timeout_ms,
	};
	int ret;

	control->rle_asked |= part->asks_for_rle;
	ret = edip_control_transfer(control, &xfer);
	if (!ret && part->refreshes)
		edip_wait_for_refresh(control->edip, &xfer);
	return ret;
}

static int send_hardcopy(struct edip_control *control, const u8 *command)
{
	struct edip_rect area = edip_corners(control->edip->dialect->model, command + 3);
	bool rle = control->rle_asked;

	control->rle_asked = false;
	return edip_control_hardcopy(control, area, rle, NULL);
}

static int send_pause(struct edip_control *control, unsigned int steps)
{
	ktime_t end = ktime_add_ms(ktime_get(), steps * EDIP_PAUSE_STEP_MS);
	int left_ms;

	while ((left_ms = ktime_ms_delta(end, ktime_get())) > 0) {
		u8 buf[4];
		struct edip_batch batch = EDIP_BATCH(control->edip->dialect, buf);
		struct part part = { .flags = EDIP_XFER_SYNC };
		int ret;

		edip_batch_add(&batch, EDIP_OP_WAIT,
			       min(DIV_ROUND_UP(left_ms, EDIP_PAUSE_STEP_MS), LONGEST_PAUSE_STEPS));
		part.len = batch.len;
		ret = send_part(control, buf, &part);
		if (ret)
			return ret;
	}
	return 0;
}

/* Returns once the commands have run. */
int edip_control_send(struct edip_control *control, const u8 *buf, size_t len)
{
	while (len) {
		struct part part = next_part(control, buf, len);
		int ret;

		if (part.pause_steps)
			ret = send_pause(control, part.pause_steps);
		else if (part.hardcopy)
			ret = send_hardcopy(control, buf);
		else
			ret = send_part(control, buf, &part);
		if (ret)
			return ret;
		buf += part.len;
		len -= part.len;
	}
	return 0;
}
