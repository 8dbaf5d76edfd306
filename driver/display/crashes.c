// SPDX-License-Identifier: GPL-2.0
/*
 * A trial is small, so a feature can pass and still crash the module in a real picture.
 * The driver would then draw that picture again for ever. So resets are counted until
 * a picture is complete. After two, its commands go one by one, and a third reset
 * shows which features to give up.
 */
#include "display.h"

static void give_up(struct edip_display *display, u32 features)
{
	char names[EDIP_SHORTCUTS_TEXT];
	size_t len = 0;

	display->crashes.avoided |= features;
	for (const struct edip_trial *t = edip_trial_table; t < edip_trial_table + EDIP_TRIALS; t++)
		if (t->proves & features)
			len += scnprintf(names + len, sizeof(names) - len, "%s%s", len ? "," : "",
					 t->name);
	dev_err(display->edip->dev,
		"the picture crashes the module: doing without %s (edip_drm.skip_trials=%s does so from the start)\n",
		names, names);
}

void edip_crashes_note_reset(struct edip_display *display)
{
	struct edip_crashes *crashes = &display->crashes;

	if (!crashes->drawing || ++crashes->count < EDIP_MOST_CRASHES)
		return;
	/* A fill has no suspects. It has passed its trial, and there is nothing below it. */
	if (crashes->suspects)
		give_up(display, crashes->suspects);
	crashes->count = 0;
}
