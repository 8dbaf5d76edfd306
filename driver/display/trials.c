// SPDX-License-Identifier: GPL-2.0
/* Runs the trials over the link, logs what they cost, and lets the user overrule them. */
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "display.h"

/* In the parameter "shortcuts", this bit stands for those that the trials prove. */
#define AUTOMATIC_BIT	31
#define AUTOMATIC	BIT(AUTOMATIC_BIT)

/**
 * struct name_set - a module parameter that is a list of names
 * @kind: what they are names of
 * @name_of: returns the name of a bit, or NULL
 * @empty: what is shown if there are none
 * @bits: the value
 */
struct name_set {
	const char *kind;
	const char *(*name_of)(int bit);
	const char *empty;
	u32 bits;
};

static const char *shortcut_name(int bit)
{
	if (bit == AUTOMATIC_BIT)
		return "auto";
	return bit < ARRAY_SIZE(edip_shortcut_names) ? edip_shortcut_names[bit] : NULL;
}

static const char *trial_name(int line)
{
	return line < EDIP_TRIALS ? edip_trial_table[line].name : NULL;
}

static struct name_set chosen = { "shortcut", shortcut_name, "none", AUTOMATIC };
static struct name_set skipped = { "trial", trial_name, "" };

static void write_names(const struct name_set *set, u32 bits, char *text, size_t size)
{
	size_t len = 0;

	strscpy(text, set->empty, size);
	for (int bit = 0; bit <= AUTOMATIC_BIT; bit++)
		if (bits & BIT(bit) && set->name_of(bit))
			len += scnprintf(text + len, size - len, "%s%s", len ? "," : "",
					 set->name_of(bit));
}

void edip_shortcuts_name(u32 can, char *text, size_t size)
{
	write_names(&chosen, can, text, size);
}

/* Returns the bit with that name, or -EINVAL. */
static int find_name(const struct name_set *set, const char *name)
{
	for (int bit = 0; bit <= AUTOMATIC_BIT; bit++)
		if (set->name_of(bit) && !strcmp(set->name_of(bit), name))
			return bit;
	pr_err("edip: there is no %s named '%s'\n", set->kind, name);
	return -EINVAL;
}

static int set_names(const char *value, const struct kernel_param *param)
{
	char copy[EDIP_SHORTCUTS_TEXT], *rest = copy, *name;
	struct name_set *set = param->arg;
	u32 bits = 0;
	int bit;

	if (strscpy(copy, value, sizeof(copy)) < 0)
		return -EINVAL;
	while ((name = strsep(&rest, ","))) {
		name = strim(name);
		if (!strcmp(name, set->empty))
			continue;
		bit = find_name(set, name);
		if (bit < 0)
			return bit;
		bits |= BIT(bit);
	}
	WRITE_ONCE(set->bits, bits & AUTOMATIC ? AUTOMATIC : bits);
	return 0;
}

static int get_names(char *buffer, const struct kernel_param *param)
{
	const struct name_set *set = param->arg;
	char names[EDIP_SHORTCUTS_TEXT];

	write_names(set, READ_ONCE(set->bits), names, sizeof(names));
	return sysfs_emit(buffer, "%s\n", names);
}

static const struct kernel_param_ops name_set_ops = { .set = set_names, .get = get_names };

module_param_cb(shortcuts, &name_set_ops, &chosen, 0644);
MODULE_PARM_DESC(shortcuts, "Shortcuts to use unchecked, or none (default: auto, those proven)");
module_param_cb(skip_trials, &name_set_ops, &skipped, 0644);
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
	INIT_LIST_HEAD(&display->twin.node);
}

/* Whoever names the shortcuts vouches for the uploads too, unless those were seen to fail. */
static u32 with_chosen_shortcuts(u32 can, u32 shortcuts)
{
	if (!(can & EDIP_CAN_COMPARE))
		can |= EDIP_PLAIN_UPLOADS;
	return can | shortcuts;
}

static bool edip_trials_draw(const struct edip_trials *t)
{
	return t->next < EDIP_TRIALS - 1 || t->fonts;
}

static int run_due_trials(struct edip_display *display)
{
	u32 possible = EDIP_SHORTCUTS & ~(display->model->has_layer ? 0 : EDIP_CAN_LAYER);
	struct edip_trials *t = &display->trials;
	int ret;

	edip_plan_forget(display->planner);
	ret = edip_twins_consult(display);
	if (!ret && edip_trials_draw(t)) {
		display->has_patterns = true;
		ret = edip_hide_screen(display->edip, true);
	}
	if (!ret)
		ret = edip_trials_run(t);
	if (ret) {
		edip_twins_withdraw(display);
		return ret;
	}
	edip_twins_publish(display);
	edip_pace_init(&display->pace, &t->found.speeds);
	if ((t->found.can & possible) == possible && (display->found.can & possible) != possible)
		dev_info(display->edip->dev, "shortcuts that failed their check: none\n");
	return 0;
}

/* The light comes on over a black screen, while the picture is being drawn. */
static int remove_patterns(struct edip_display *display)
{
	enum { BLACK = 1 };
	struct edip_trials *t = &display->trials;
	int ret;

	t->batch = EDIP_BATCH(t->dialect, t->commands);
	if (t->found.can & EDIP_CAN_FILL)
		edip_batch_add(&t->batch, EDIP_OP_FILL_AREA, 0, 0, display->model->width - 1,
			       display->model->height - 1, BLACK);
	ret = transfer(t) ?: edip_hide_screen(display->edip, false);
	display->has_patterns = ret;
	return ret;
}

/* Brings display->found up to date. Returns 0 or an error of the link. */
int edip_display_trials_run(struct edip_display *display)
{
	struct edip_trials *t = &display->trials;
	u32 shortcuts = READ_ONCE(chosen.bits);
	int ret;

	edip_trials_choose(t, READ_ONCE(skipped.bits), shortcuts != AUTOMATIC);
	ret = t->next < EDIP_TRIALS ? run_due_trials(display) : 0;
	if (!ret && display->has_patterns)
		ret = remove_patterns(display);
	if (ret)
		return ret;

	display->found = t->found;
	if (shortcuts != AUTOMATIC)
		display->found.can = with_chosen_shortcuts(t->found.can, shortcuts);
	return 0;
}
