// SPDX-License-Identifier: GPL-2.0
/* Who may use the module now, and which file has the screen or the flash. */
#include <linux/capability.h>

#include "control.h"

/* Begins an operation on the module. */
int edip_control_enter(struct edip_control *control)
{
	if (mutex_lock_interruptible(&control->lock))
		return -ERESTARTSYS;
	if (control->edip)
		return 0;
	mutex_unlock(&control->lock);
	return -ENODEV;
}

void edip_control_leave(struct edip_control *control)
{
	mutex_unlock(&control->lock);
}

/* A screen that was taken through sysfs, or never claimed by Linux, is open to all. */
bool edip_control_may_draw(struct edip_control *control, const struct edip_file *file)
{
	/* An owner may be closing. Pairs with edip_control_set_screen(). */
	const struct edip_file *owner = smp_load_acquire(&control->owner);
	struct edip_status status;

	edip_get_status(control->edip, &status);
	return status.native && (!owner || owner == file);
}

/* The file is NULL for sysfs. */
int edip_control_set_screen(struct edip_control *control, struct edip_file *file, bool native)
{
	/* An owner may be closing. Pairs with the store below. */
	const struct edip_file *owner = smp_load_acquire(&control->owner);
	struct edip_status status;
	int ret;

	edip_get_status(control->edip, &status);
	if (owner == file && status.native == native)
		return 0;
	if (owner != file && (owner || status.native))
		return -EBUSY;

	ret = edip_screen_set_native(control->edip, native);
	/* Whoever sees that the owner has gone must also see that Linux has the screen. */
	smp_store_release(&control->owner, native && !ret ? file : NULL);
	return native ? ret : 0;
}

int edip_control_begin_flash(struct edip_file *file)
{
	struct edip_control *control = file->control;
	int ret = capable(CAP_SYS_RAWIO) ? edip_flash_begin(control->edip) : -EPERM;

	if (!ret) {
		control->flasher = file;
		file->flash_error = 0;
	}
	return ret;
}

int edip_control_end_flash(struct edip_file *file)
{
	int ret;

	if (file->control->flasher != file)
		return -EINVAL;
	file->control->flasher = NULL;
	ret = edip_flash_end(file->control->edip);
	return file->flash_error ?: ret;
}

/* Hands back whatever the file holds. Nobody else can change that meanwhile. */
void edip_control_let_go(struct edip_control *control, struct edip_file *file)
{
	lockdep_assert_held(&control->release_lock);
	if (file && control->flasher == file)
		edip_control_end_flash(file);
	if (file && control->owner == file)
		edip_control_set_screen(control, file, false);
	/* Setting the screen up again disables the macros that would swallow Linux's input. */
	else if (file && file->enabled_macros && control->edip)
		edip_screen_repaint(control->edip);
}
