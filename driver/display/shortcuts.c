// SPDX-License-Identifier: GPL-2.0
/* Decides which shortcuts the planner may take: those proven, or those the user names. */
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "display.h"

#define AUTOMATIC (-1)

/* In edip_trials.reported */
#define NOTHING_YET (-1)
#define UNREADABLE (-2)

static int chosen = AUTOMATIC;

void edip_shortcuts_name(u32 can, char *text, size_t size)
{
	size_t len = 0;

	strscpy(text, "none", size);
	for (const struct edip_shortcut *s = edip_shortcuts; s->name; s++)
		if (can & s->bits)
			len += scnprintf(text + len, size - len, "%s%s", len ? "," : "", s->name);
}

static int set_shortcuts(const char *value, const struct kernel_param *param)
{
	char copy[EDIP_SHORTCUTS_TEXT], *rest = copy, *name;
	int can = 0;

	if (strscpy(copy, value, sizeof(copy)) < 0)
		return -EINVAL;
	while ((name = strsep(&rest, ","))) {
		const struct edip_shortcut *s = edip_shortcuts;

		name = strim(name);
		while (s->name && strcmp(s->name, name))
			s++;
		if (!strcmp(name, "auto")) {
			can = AUTOMATIC;
		} else if (!s->name && strcmp(name, "none")) {
			pr_err("edip: there is no shortcut named '%s'\n", name);
			return -EINVAL;
		}
		can |= s->bits;
	}
	WRITE_ONCE(chosen, can);
	return 0;
}

static int get_shortcuts(char *buffer, const struct kernel_param *param)
{
	char names[EDIP_SHORTCUTS_TEXT] = "auto";
	int can = READ_ONCE(chosen);

	if (can != AUTOMATIC)
		edip_shortcuts_name(can, names, sizeof(names));
	return sysfs_emit(buffer, "%s\n", names);
}

static const struct kernel_param_ops shortcuts_ops = {
	.set = set_shortcuts,
	.get = get_shortcuts,
};
module_param_cb(shortcuts, &shortcuts_ops, NULL, 0644);
MODULE_PARM_DESC(shortcuts, "Shortcuts to use unchecked, or none (default: auto, those proven)");

static void report(struct edip_display *display)
{
	u32 possible = EDIP_CAN_ALL & ~(display->model->has_layer ? 0 : EDIP_CAN_LAYER);
	struct edip_trials *trials = &display->trials;
	int can = trials->found.readable ? trials->found.can : UNREADABLE;
	char names[EDIP_SHORTCUTS_TEXT];

	if (can == trials->reported)
		return;
	trials->reported = can;
	edip_shortcuts_name(possible & ~can, names, sizeof(names));
	if (can == UNREADABLE)
		dev_warn(display->edip->dev, "cannot read the screen back: using no shortcuts\n");
	else
		dev_info(display->edip->dev, "shortcuts that failed their check: %s\n", names);
}

static int run_trial(struct edip_proof *proof)
{
	struct edip_display *display = container_of(proof, struct edip_display, trials.proof);
	struct edip_xfer xfer = {
		.buf = proof->commands,
		.len = proof->batch.len,
		.flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE,
		.reply_type = EDIP_REC_HARDCOPY,
		.reply = proof->reply,
		.reply_size = sizeof(proof->reply),
	};
	int ret = edip_flush_run(display, &xfer);

	proof->reply_len = xfer.reply_len;
	proof->elapsed = ktime_to_ns(ktime_sub(xfer.ended_at, xfer.started_at));
	return ret;
}

void edip_shortcuts_init(struct edip_display *display)
{
	display->trials.proof.dialect = display->edip->dialect;
	display->trials.proof.run = run_trial;
	display->trials.reported = NOTHING_YET;
}

/* Returns false if the link has failed. */
static bool run_trials(struct edip_display *display, bool automatic)
{
	struct edip_trials *trials = &display->trials;
	struct edip_status status;

	edip_get_status(display->edip, &status);
	edip_plan_forget(display->planner);
	display->pace.speeds.byte_ns = status.byte_ns;

	trials->tried = false;
	if (automatic) {
		if (edip_prove_all(&trials->proof, display->rotation, status.version,
				   &trials->found))
			return false;
		trials->tried = true;
		report(display);
	}
	return !edip_measure_speeds(&trials->proof, &display->pace);
}

/* Returns false if the trials must be run again. */
bool edip_shortcuts_update(struct edip_display *display)
{
	struct edip_trials *trials = &display->trials;
	int can = READ_ONCE(chosen);

	if (can == AUTOMATIC && !trials->tried)
		trials->due = true;
	if (trials->due && !run_trials(display, can == AUTOMATIC))
		return false;
	trials->due = false;
	WRITE_ONCE(display->can, can == AUTOMATIC ? trials->found.can : can);
	display->poses = can == AUTOMATIC ? trials->found.poses : (struct edip_poses){ };
	return true;
}
