// SPDX-License-Identifier: GPL-2.0
/* The screen belongs either to Linux's picture or to native commands. */
#include <linux/export.h>

#include <linux/property.h>

#include "core.h"

#define SETUP_BYTES 128

/**
 * edip_batch_disable_macros - disable some macros, but not the one that edip_kept_macro() names
 * @batch: the batch
 * @edip: the module
 * @kind: their letter
 * @first: the number of the first
 * @last: that of the last
 */
void edip_batch_disable_macros(struct edip_batch *batch, const struct edip *edip, u8 kind,
			       int first, int last)
{
	int kept = edip_kept_macro(edip, kind);

	if (kept >= first && kept <= last) {
		if (kept > first)
			edip_batch_add(batch, EDIP_OP_MACRO_DISABLE, kind, first, kept - 1);
		first = kept + 1;
	}
	if (first <= last)
		edip_batch_add(batch, EDIP_OP_MACRO_DISABLE, kind, first, last);
}
EXPORT_SYMBOL_GPL(edip_batch_disable_macros);

/* Only the thread calls this, when the setup is due. */
int edip_screen_send_setup(struct edip_core *core)
{
	u8 buf[SETUP_BYTES];
	struct edip_batch batch = EDIP_BATCH(core->edip.dialect, buf);
	struct edip_xfer xfer = { .buf = buf, .flags = EDIP_XFER_SYNC };
	struct edip_status before;
	int ret;

	edip_get_status(&core->edip, &before);
	if (READ_ONCE(core->screen) != EDIP_SCREEN_SETUP_DUE)
		return 0;

	edip_batch_add(&batch, EDIP_OP_MACRO_PROCESSES, 0);
	for (const char *kind = EDIP_EVENT_MACROS; *kind; kind++)
		edip_batch_disable_macros(&batch, &core->edip, *kind, 0, 255);
	edip_batch_add(&batch, EDIP_OP_TOUCH_DELETE, 0, 0);
	edip_batch_drawing_defaults(&batch);
	xfer.len = batch.len;
	ret = edip_transfer(core, &xfer);
	if (!ret)
		edip_setup_sent(core, before.epoch);
	return ret;
}

static bool is_native(struct edip_core *core)
{
	return READ_ONCE(core->screen) == EDIP_SCREEN_NATIVE;
}

/* Has the last change of the screen reached the module and the children, or can it not? */
static bool has_settled(void *data)
{
	struct edip_core *core = data;
	bool reachable, settled;

	spin_lock(&core->lock);
	reachable = core->state == EDIP_UP || core->state == EDIP_RESUMING;
	settled = core->screen != EDIP_SCREEN_SETUP_DUE && !core->events && !core->delivering;
	spin_unlock(&core->lock);
	return settled || !reachable;
}

/* The thread does the work, so this takes effect even if the caller cannot wait. */
static int set_up_for_linux(struct edip_core *core)
{
	int ret;

	edip_set_screen(core, EDIP_SCREEN_SETUP_DUE);
	edip_wake_thread(core);
	ret = edip_wait_until(core, has_settled, core);
	if (ret)
		return ret;

	switch (READ_ONCE(core->state)) {
	case EDIP_UP:
		return 0;
	case EDIP_FLASHING:
		return -EBUSY;
	default:
		return -ENOLINK;
	}
}

static int hand_over(struct edip_core *core)
{
	enum { DEFAULT_FONT = 3, WHITE = 8, TRANSPARENT = 0 };
	u8 buf[SETUP_BYTES];
	struct edip_batch batch = EDIP_BATCH(core->edip.dialect, buf);
	struct edip_message message = {
		.xfer = { .buf = buf, .flags = EDIP_XFER_SYNC },
		.priority = EDIP_PRIORITY_NATIVE,
	};
	int ret;

	edip_batch_add(&batch, EDIP_OP_TOUCH_DELETE, 0, 0);
	edip_batch_native_defaults(&batch);
	edip_batch_add(&batch, EDIP_OP_TERMINAL_ON);
	if (READ_ONCE(core->edip.fonts_used)) {
		edip_batch_add(&batch, EDIP_OP_FONT, DEFAULT_FONT);
		edip_batch_add(&batch, EDIP_OP_TEXT_COLOURS, WHITE, TRANSPARENT);
	}
	edip_batch_add(&batch, EDIP_OP_MACRO_ENABLE, 'T', 0, 255);
	edip_batch_add(&batch, EDIP_OP_MACRO_PROCESSES, 1);
	if (READ_ONCE(core->hidden)) {
		edip_batch_add(&batch, EDIP_OP_CLEAR);
		edip_batch_add(&batch, EDIP_OP_LIGHT, 1);
	}
	message.xfer.len = batch.len;

	edip_set_screen(core, EDIP_SCREEN_NATIVE);
	ret = edip_run(&core->edip, &message);
	if (ret) {
		set_up_for_linux(core);
		return ret;
	}
	edip_announce(core, EDIP_EVENT_SCREEN);
	edip_announce(core, EDIP_EVENT_LIGHT);
	edip_wait_until(core, has_settled, core);
	return 0;
}

/*
 * The next probe leaves a native screen as it finds it. So undo what Linux has
 * done to it, before a shutdown or an unbinding.
 */
void edip_screen_leave(struct edip_core *core)
{
	u8 buf[SETUP_BYTES];
	struct edip_batch batch = EDIP_BATCH(core->edip.dialect, buf);
	struct edip_status status;

	edip_get_status(&core->edip, &status);
	if (!status.up || !status.macros_held ||
	    !device_property_read_bool(core->edip.dev, "displayvisions,native-screen"))
		return;
	if (!status.native && hand_over(core))
		return;
	for (const char *kind = EDIP_EVENT_MACROS; *kind; kind++)
		edip_batch_add(&batch, EDIP_OP_MACRO_ENABLE, *kind, 0, 255);
	edip_batch_add(&batch, EDIP_OP_LIGHT, 1);
	edip_send(&core->edip, &batch);
}

/**
 * edip_screen_set_native - take the screen from Linux's picture, or give it back
 * @edip: the module
 * @native: who is to have it
 *
 * Callers serialise this with the functions below.
 *
 * Return: 0 or an error. Giving it back takes effect even then.
 */
int edip_screen_set_native(struct edip *edip, bool native)
{
	struct edip_core *core = to_core(edip);

	if (native == is_native(core))
		return 0;
	return native ? hand_over(core) : set_up_for_linux(core);
}
EXPORT_SYMBOL_GPL(edip_screen_set_native);

/**
 * edip_screen_repaint - set the screen up and draw it afresh, if it is Linux's
 * @edip: the module
 *
 * Return: 0 or an error.
 */
int edip_screen_repaint(struct edip *edip)
{
	struct edip_core *core = to_core(edip);

	return is_native(core) ? 0 : set_up_for_linux(core);
}
EXPORT_SYMBOL_GPL(edip_screen_repaint);

/**
 * edip_screen_pause - hold Linux's picture back for a macro, until edip_screen_repaint()
 * @edip: the module
 */
void edip_screen_pause(struct edip *edip)
{
	struct edip_core *core = to_core(edip);

	if (is_native(core))
		return;
	edip_set_screen(core, EDIP_SCREEN_MACRO);
	/* On a turned panel the display leaves images turned. A failure will hit the macro too. */
	if (edip->rotation)
		edip_command(edip, EDIP_OP_IMAGE_ANGLE, 0);
}
EXPORT_SYMBOL_GPL(edip_screen_pause);

/**
 * edip_set_lit - say whether the display is enabled; does not wait
 * @edip: the module
 * @lit: it is
 */
void edip_set_lit(struct edip *edip, bool lit)
{
	struct edip_core *core = to_core(edip);

	if (READ_ONCE(core->lit) == lit)
		return;
	WRITE_ONCE(core->lit, lit);
	edip_announce(core, EDIP_EVENT_LIGHT);
}
EXPORT_SYMBOL_GPL(edip_set_lit);

/**
 * edip_hide_screen - keep a TFT's light off, with or without the backlight's driver
 * @edip: the module
 * @hidden: true before test patterns are drawn, and false once they are gone
 *
 * Return: 0 or an error of the link.
 */
int edip_hide_screen(struct edip *edip, bool hidden)
{
	struct edip_core *core = to_core(edip);
	u8 buf[SETUP_BYTES];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);
	int ret;

	WRITE_ONCE(core->hidden, hidden);
	edip_announce(core, EDIP_EVENT_LIGHT);
	/* That driver knows whether the light is wanted. */
	if (hidden ? is_native(core) : READ_ONCE(edip->in_use) & EDIP_USES_LIGHT)
		return 0;
	edip_batch_add(&batch, EDIP_OP_FADE_TIME, hidden ? 0 : EDIP_DEFAULT_FADE);
	edip_batch_add(&batch, EDIP_OP_LIGHT, !hidden);
	ret = edip_send(edip, &batch);
	return ret == -EOPNOTSUPP ? 0 : ret;
}
EXPORT_SYMBOL_GPL(edip_hide_screen);
