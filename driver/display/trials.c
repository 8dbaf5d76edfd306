// SPDX-License-Identifier: GPL-2.0
/* Runs the trials over the link, logs what they cost, and lets the user overrule them. */
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "display.h"

#define AUTOMATIC (-1)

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

static u32 skipped;

static int set_skipped(const char *value, const struct kernel_param *param)
{
	char copy[EDIP_SHORTCUTS_TEXT], *rest = copy, *name;
	u32 lines = 0;

	if (strscpy(copy, value, sizeof(copy)) < 0)
		return -EINVAL;
	while ((name = strsep(&rest, ","))) {
		int line = 0;

		name = strim(name);
		while (line < EDIP_TRIALS && strcmp(edip_trial_table[line].name, name))
			line++;
		if (line < EDIP_TRIALS) {
			lines |= BIT(line);
		} else if (*name) {
			pr_err("edip: there is no trial named '%s'\n", name);
			return -EINVAL;
		}
	}
	WRITE_ONCE(skipped, lines);
	return 0;
}

static int get_skipped(char *buffer, const struct kernel_param *param)
{
	u32 lines = READ_ONCE(skipped);
	int len = 0;

	for (int line = 0; line < EDIP_TRIALS; line++)
		if (lines & BIT(line))
			len += sysfs_emit_at(buffer, len, "%s%s", len ? "," : "",
					     edip_trial_table[line].name);
	return len + sysfs_emit_at(buffer, len, "\n");
}

static const struct kernel_param_ops skipped_ops = {
	.set = set_skipped,
	.get = get_skipped,
};
module_param_cb(skip_trials, &skipped_ops, NULL, 0644);
MODULE_PARM_DESC(skip_trials, "Trials to leave out, with the features that they would prove");

static void report(struct edip_trials *t, int line)
{
	struct edip_display *display = container_of(t, struct edip_display, trials);
	const struct edip_trial_record *record = &t->records[line];
	const struct edip_trial *trial = &edip_trial_table[line];
	struct device *dev = display->edip->dev;
	char names[EDIP_SHORTCUTS_TEXT];

	if (record->verdict == EDIP_CRASHED) {
		dev_err(dev,
			"the trial '%s' crashes or stalls the module: %s (edip_drm.skip_trials=%s leaves it out from the start)\n",
			trial->name, trial->without ?: "doing without", trial->name);
	} else if (record->verdict == EDIP_FAILED && trial->without) {
		dev_warn(dev, "the trial '%s' has failed: %s\n", trial->name, trial->without);
	} else if (record->verdict == EDIP_FAILED) {
		edip_shortcuts_name(record->lost, names, sizeof(names));
		dev_info(dev, "shortcuts that failed their check: %s\n",
			 record->lost == trial->proves ? trial->name : names);
	}
}

static int transfer(struct edip_trials *t)
{
	struct edip_display *display = container_of(t, struct edip_display, trials);
	struct edip_xfer xfer = {
		.buf = t->commands,
		.len = t->batch.len,
		.flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE,
		.reply_type = EDIP_REC_HARDCOPY,
		.reply = t->reply,
		.reply_size = sizeof(t->reply),
	};
	int ret = edip_flush_run(display, &xfer);

	/* A trial that was still in the queue has not brought the link down. */
	if (!xfer.started_at)
		return -ECANCELED;
	t->reply_len = xfer.reply_len;
	t->elapsed = ktime_to_ns(ktime_sub(xfer.ended_at, xfer.started_at));
	return ret;
}

void edip_display_trials_init(struct edip_display *display)
{
	display->trials.dialect = display->edip->dialect;
	display->trials.rotation = display->rotation;
	display->trials.transfer = transfer;
	display->trials.report = report;
}

/* Whoever names the shortcuts vouches for the uploads too, unless those were seen to fail. */
static u32 with_chosen_shortcuts(u32 can, u32 shortcuts)
{
	if (!(can & EDIP_CAN_COMPARE))
		can |= EDIP_PLAIN_UPLOADS;
	return can | shortcuts;
}

static int run_due_trials(struct edip_display *display)
{
	u32 possible = EDIP_SHORTCUTS & ~(display->model->has_layer ? 0 : EDIP_CAN_LAYER);
	struct edip_trials *t = &display->trials;
	int ret;

	edip_plan_forget(display->planner);
	ret = edip_trials_run(t);
	if (ret)
		return ret;
	edip_pace_init(&display->pace, &t->found.speeds);
	if ((t->found.can & possible) == possible && (display->found.can & possible) != possible)
		dev_info(display->edip->dev, "shortcuts that failed their check: none\n");
	return 0;
}

/* Brings display->found up to date. Returns 0 or an error of the link. */
int edip_display_trials_run(struct edip_display *display)
{
	struct edip_trials *t = &display->trials;
	int shortcuts = READ_ONCE(chosen), ret;

	edip_trials_choose(t, READ_ONCE(skipped), shortcuts != AUTOMATIC);
	ret = t->next < EDIP_TRIALS ? run_due_trials(display) : 0;
	if (ret)
		return ret;

	display->found = t->found;
	if (shortcuts != AUTOMATIC)
		display->found.can = with_chosen_shortcuts(t->found.can, shortcuts);
	return 0;
}
