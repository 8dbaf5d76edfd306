// SPDX-License-Identifier: GPL-2.0
/* Who may use the module now, and which file has the screen or the flash. */
#include <linux/capability.h>

#include "control.h"

/* Keeps the module bound, until edip_control_put(). */
int edip_control_get(struct edip_control *control)
{
	down_read(&control->edip_lock);
	if (control->edip)
		return 0;
	up_read(&control->edip_lock);
	return -ENODEV;
}

void edip_control_put(struct edip_control *control)
{
	up_read(&control->edip_lock);
}

/* Begins an operation on the module. */
int edip_control_enter(struct edip_control *control)
{
	int ret = edip_control_get(control);

	if (ret || !mutex_lock_interruptible(&control->lock))
		return ret;
	edip_control_put(control);
	return -ERESTARTSYS;
}

void edip_control_leave(struct edip_control *control)
{
	mutex_unlock(&control->lock);
	edip_control_put(control);
}

/* A screen that was taken through sysfs, or never claimed by Linux, is open to all. */
bool edip_control_may_draw(struct edip_control *control, const struct edip_file *file)
{
	/* An owner may be closing. Pairs with set_screen(). */
	const struct edip_file *owner = smp_load_acquire(&control->owner);
	struct edip_status status;

	edip_get_status(control->edip, &status);
	return status.native && (!owner || owner == file);
}

static int set_screen(struct edip_control *control, struct edip_file *file, bool native)
{
	struct edip_status status;
	int ret;

	lockdep_assert_held(&control->screen_lock);
	edip_get_status(control->edip, &status);
	if (control->owner && control->owner != file)
		return -EBUSY;
	/* Nobody may keep an open screen for themselves. */
	if (!control->owner && file && native && status.native)
		return -EBUSY;

	ret = edip_screen_set_native(control->edip, native);
	/* Whoever sees that the owner has gone must also see that Linux has the screen. */
	smp_store_release(&control->owner, native && !ret ? file : NULL);
	return native ? ret : 0;
}

/* The file is NULL for sysfs. */
int edip_control_set_screen(struct edip_control *control, struct edip_file *file, bool native)
{
	int ret;

	if (mutex_lock_interruptible(&control->screen_lock))
		return -ERESTARTSYS;
	ret = set_screen(control, file, native);
	mutex_unlock(&control->screen_lock);
	return ret;
}

int edip_control_share_screen(struct edip_file *file)
{
	struct edip_control *control = file->control;
	int ret;

	if (mutex_lock_interruptible(&control->screen_lock))
		return -ERESTARTSYS;
	if (control->owner == file)
		WRITE_ONCE(control->owner, NULL);
	ret = set_screen(control, NULL, true);
	mutex_unlock(&control->screen_lock);
	return ret;
}

int edip_control_begin_flash(struct edip_file *file)
{
	int ret = capable(CAP_SYS_RAWIO) ? edip_flash_begin(file->control->edip) : -EPERM;

	if (ret)
		return ret;
	file->flashing = true;
	file->flash_error = 0;
	return 0;
}

int edip_control_end_flash(struct edip_file *file)
{
	int ret;

	if (!file->flashing)
		return -EINVAL;
	file->flashing = false;
	ret = edip_flash_end(file->control->edip);
	return file->flash_error ? file->flash_error : ret;
}

/* Hands back whatever a closing file holds. */
void edip_control_let_go(struct edip_file *file)
{
	struct edip_control *control = file->control;

	edip_control_end_flash(file);
	if (READ_ONCE(control->owner) != file && !file->enabled_macros)
		return;
	mutex_lock(&control->screen_lock);
	/* Setting the screen up again disables the macros that would swallow Linux's input. */
	if (control->owner == file)
		set_screen(control, file, false);
	else
		edip_screen_repaint(control->edip);
	mutex_unlock(&control->screen_lock);
}

/* The same for all files, when the driver is unbound. */
void edip_control_let_all_go(struct edip_control *control)
{
	edip_flash_end(control->edip);
	mutex_lock(&control->screen_lock);
	if (control->owner)
		set_screen(control, control->owner, false);
	mutex_unlock(&control->screen_lock);
}
