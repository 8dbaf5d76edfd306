// SPDX-License-Identifier: GPL-2.0
/* Decides which shortcuts the planner may take: those proven, or those the user names. */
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

static void report(struct edip_display *display, int can)
{
	u32 possible = EDIP_CAN_ALL & ~(display->model->has_layer ? 0 : EDIP_CAN_LAYER);
	char names[EDIP_SHORTCUTS_TEXT];

	edip_shortcuts_name(possible & ~can, names, sizeof(names));
	if (can < 0)
		dev_warn(display->edip->dev, "cannot read the screen back: using no shortcuts\n");
	else
		dev_info(display->edip->dev, "shortcuts that failed their check: %s\n", names);
}

static bool prove(struct edip_display *display)
{
	struct edip_proof *proof = &display->proof;
	struct edip_message message = {
		.xfer = {
			.buf = proof->commands,
			.len = edip_proof_draw(proof, display->edip->dialect),
			.flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE,
			.reply_type = EDIP_REC_HARDCOPY,
			.reply = proof->reply,
			.reply_size = sizeof(proof->reply),
		},
		.priority = EDIP_PRIORITY_DISPLAY,
		.epoch = display->epoch,
	};
	int ret = edip_run(display->edip, &message), can;

	edip_plan_forget(display->planner);
	if (ret && ret != -ETIMEDOUT)
		return false;

	can = ret ?: edip_proof_judge(proof, message.xfer.reply_len);
	if (can != display->proven)
		report(display, can);
	display->proven = can;
	return !ret;
}

/* Returns false if the check must be made again. */
bool edip_shortcuts_update(struct edip_display *display)
{
	int can = READ_ONCE(chosen);

	/* A module that has choked on the check is not sent it again. */
	if (can == AUTOMATIC && READ_ONCE(display->unproven) && display->proven != -ETIMEDOUT) {
		if (!prove(display))
			return false;
		WRITE_ONCE(display->unproven, false);
	}
	WRITE_ONCE(display->can, can == AUTOMATIC ? max(display->proven, 0) : can);
	return true;
}
