// SPDX-License-Identifier: GPL-2.0
/* The screen belongs either to Linux's picture or to native commands. */
#include <linux/export.h>

#include "core.h"

#define TRANSPARENT_IF_DEFINED 2

/* Undoes whatever a macro project or a program may have set that pixels depend on. */
void edip_screen_setup(struct edip_batch *batch)
{
	edip_batch_add(batch, EDIP_OP_MACRO_PROCESSES, 0);
	for (const char *kind = EDIP_EVENT_MACROS; *kind; kind++)
		edip_batch_add(batch, EDIP_OP_MACRO_DISABLE, *kind, 0, 255);
	edip_batch_add(batch, EDIP_OP_PAPER_AUTO, 0, 0);
	edip_batch_add(batch, EDIP_OP_CURSOR, 0);
	edip_batch_add(batch, EDIP_OP_TERMINAL_OFF);
	edip_batch_add(batch, EDIP_OP_TOUCH_DELETE, 0, 0);
	edip_batch_add(batch, EDIP_OP_ORIENTATION, 0);
	edip_batch_add(batch, EDIP_OP_DOT_SIZE, 1, 1);
	edip_batch_add(batch, EDIP_OP_IMAGE_ZOOM, 1, 1);
	edip_batch_add(batch, EDIP_OP_IMAGE_ANGLE, 0);
	edip_batch_add(batch, EDIP_OP_IMAGE_MIRROR, 0);
	edip_batch_add(batch, EDIP_OP_IMAGE_TRANSPARENCY, TRANSPARENT_IF_DEFINED);
	if (batch->dialect->model->has_layer)
		edip_batch_add(batch, EDIP_OP_LAYER_KEY, 0);
}

static void hand_over(struct edip_batch *batch)
{
	edip_batch_add(batch, EDIP_OP_TOUCH_DELETE, 0, 0);
	edip_batch_native_defaults(batch);
	edip_batch_add(batch, EDIP_OP_MACRO_ENABLE, 'T', 0, 255);
	edip_batch_add(batch, EDIP_OP_MACRO_PROCESSES, 1);
}

static void set_owner(struct edip_core *core, bool native)
{
	spin_lock(&core->lock);
	core->status.native = native;
	core->status.macros_held |= !native;
	spin_unlock(&core->lock);
}

/* Cancels the slices that are queued, and allows no more until the setup has run. */
static void set_unready(struct edip_core *core, bool unready)
{
	spin_lock(&core->lock);
	core->unready = unready;
	core->epoch++;
	spin_unlock(&core->lock);
}

static int change_hands(struct edip_core *core, bool native)
{
	u8 buf[EDIP_SCREEN_SETUP_BYTES];
	struct edip_batch batch = EDIP_BATCH(core->edip.dialect, buf);
	struct edip_message message = { .xfer = { .buf = buf, .flags = EDIP_XFER_SYNC } };
	int ret;

	if (native)
		hand_over(&batch);
	else
		edip_screen_setup(&batch);
	message.xfer.len = batch.len;

	set_unready(core, true);
	/* From here on a reconnection does the setup, should this message fail. */
	set_owner(core, native);
	ret = edip_run(&core->edip, &message);
	if (ret)
		set_owner(core, false);
	set_unready(core, false);

	edip_deliver(core, EDIP_EVENT_SCREEN);
	edip_deliver(core, EDIP_EVENT_LIGHT);
	return ret;
}

/**
 * edip_screen_set_native - take the screen from Linux's picture, or give it back
 * @edip: the module
 * @native: who is to have it
 *
 * Return: 0 or an error. Giving it back takes effect even then.
 */
int edip_screen_set_native(struct edip *edip, bool native)
{
	struct edip_core *core = to_core(edip);
	int ret = 0;

	mutex_lock(&core->event_lock);
	if (native != READ_ONCE(core->status.native))
		ret = change_hands(core, native);
	mutex_unlock(&core->event_lock);
	return ret;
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
	int ret = 0;

	mutex_lock(&core->event_lock);
	if (!READ_ONCE(core->status.native))
		ret = change_hands(core, false);
	mutex_unlock(&core->event_lock);
	return ret;
}
EXPORT_SYMBOL_GPL(edip_screen_repaint);

/**
 * edip_screen_run_macro - run commands that may change the picture or its settings
 * @edip: the module
 * @message: the commands
 *
 * Callers serialise this with the two functions above.
 *
 * Return: as edip_run().
 */
int edip_screen_run_macro(struct edip *edip, struct edip_message *message)
{
	int ret;

	set_unready(to_core(edip), true);
	ret = edip_run(edip, message);
	edip_screen_repaint(edip);
	return ret;
}
EXPORT_SYMBOL_GPL(edip_screen_run_macro);

/**
 * edip_screen_epoch - may Linux draw, and is what it drew still there?
 * @edip: the module
 * @epoch: receives a number that stays the same for as long as it is
 *
 * Return: whether the screen is Linux's and can be reached.
 */
bool edip_screen_epoch(struct edip *edip, u32 *epoch)
{
	struct edip_core *core = to_core(edip);
	bool usable;

	spin_lock(&core->lock);
	*epoch = core->epoch;
	usable = core->status.up && !core->status.native && !core->unready && !core->stopped &&
		 !core->flashing;
	spin_unlock(&core->lock);
	return usable;
}
EXPORT_SYMBOL_GPL(edip_screen_epoch);

/**
 * edip_set_lit - say whether the display is enabled; does not wait
 * @edip: the module
 * @lit: it is
 */
void edip_set_lit(struct edip *edip, bool lit)
{
	WRITE_ONCE(to_core(edip)->lit, lit);
	edip_announce(to_core(edip), BIT(EDIP_EVENT_LIGHT));
}
EXPORT_SYMBOL_GPL(edip_set_lit);

/**
 * edip_is_lit - is there anything for the backlight to show?
 * @edip: the module
 *
 * Return: true unless Linux has the screen and has disabled it.
 */
bool edip_is_lit(struct edip *edip)
{
	return READ_ONCE(to_core(edip)->lit) || READ_ONCE(to_core(edip)->status.native);
}
EXPORT_SYMBOL_GPL(edip_is_lit);
