// SPDX-License-Identifier: GPL-2.0
/* The ioctls of /dev/edipN. */
#include <linux/fs.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "control.h"

#define MAX_BRIGHTNESS 100

void edip_control_info(struct edip *edip, struct edip_info *info)
{
	const struct edip_model *model = edip->dialect->model;
	struct edip_status status;

	edip_get_status(edip, &status);
	*info = (struct edip_info){
		.width = model->width,
		.height = model->height,
		.firmware = edip->dialect->version,
		.flags = (edip->has_touch ? EDIP_INFO_TOUCH : 0) |
			 (model->paper ? EDIP_INFO_PAPER : 0) |
			 (status.up ? EDIP_INFO_LINK_UP : 0) |
			 (status.native ? EDIP_INFO_NATIVE : 0),
		.packet_size = status.packet_size,
		.flash_kb = status.flash_kb,
		.flash_crc = status.flash_crc,
		.flash_crc_expected = status.flash_crc_expected,
		.flash_used = status.flash_used,
	};
	strscpy(info->model, model->name, sizeof(info->model));
	strscpy(info->version, status.version, sizeof(info->version));
	strscpy(info->project, status.project, sizeof(info->project));
}

static int get_info(struct edip *edip, struct edip_info __user *to)
{
	struct edip_info info;

	edip_control_info(edip, &info);
	return copy_to_user(to, &info, sizeof(info)) ? -EFAULT : 0;
}

static int run_macro(struct edip_file *file, const struct edip_macro __user *from)
{
	struct edip_macro macro;

	if (copy_from_user(&macro, from, sizeof(macro)))
		return -EFAULT;
	if (macro.reserved || edip_macro_kind(macro.kind) < 0)
		return -EINVAL;
	return edip_macro_run(file->control, file, edip_macro_kind(macro.kind), macro.number);
}

static int get_brightness(struct edip *edip, u32 __user *to)
{
	int ret = edip_brightness(edip, -1);

	return ret < 0 ? ret : put_user(ret, to);
}

static int set_brightness(struct edip *edip, const u32 __user *from)
{
	u32 percent;

	if (get_user(percent, from))
		return -EFAULT;
	return percent > MAX_BRIGHTNESS ? -ERANGE : min(edip_brightness(edip, percent), 0);
}

static int fetch_hardcopy(struct edip_control *control, const struct edip_hardcopy *area,
			  struct edip_xfer *reply)
{
	struct edip *edip = control->edip;
	u8 buf[16];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);
	struct edip_message message = {
		.xfer = *reply, .priority = EDIP_PRIORITY_NATIVE, .abandon = &control->leaving,
	};
	int ret;

	edip_batch_add(&batch, EDIP_OP_HARDCOPY_RLE);
	edip_batch_add(&batch, EDIP_OP_HARDCOPY, area->x, area->y, area->x + area->width - 1,
		       area->y + area->height - 1);
	message.xfer.buf = buf;
	message.xfer.len = batch.len;
	message.xfer.flags = EDIP_XFER_SYNC | EDIP_XFER_IMAGE;
	message.xfer.reply_type = EDIP_REC_HARDCOPY;
	ret = edip_run(edip, &message);
	reply->reply_len = message.xfer.reply_len;
	if (!ret && (!reply->reply_len || reply->reply_len > reply->reply_size))
		return -EBADMSG;
	return ret;
}

static int hardcopy(struct edip_control *control, struct edip_hardcopy __user *user)
{
	const struct edip_model *model = control->edip->dialect->model;
	struct edip_hardcopy area;
	struct edip_xfer reply = { };
	int ret;

	if (copy_from_user(&area, user, sizeof(area)))
		return -EFAULT;
	if (area.reserved)
		return -EINVAL;
	if (!area.width || !area.height || area.x + area.width > model->width ||
	    area.y + area.height > model->height)
		return -ERANGE;

	/* RLE takes up to three bytes a pixel, after a header with a full palette. */
	reply.reply_size = 3 * area.width * area.height + EDIP_G16_HEADER + 2 * 256;
	reply.reply = kvmalloc(reply.reply_size, GFP_KERNEL);
	if (!reply.reply)
		return -ENOMEM;
	ret = fetch_hardcopy(control, &area, &reply);
	if (!ret)
		ret = put_user(reply.reply_len, &user->size);
	if (!ret && reply.reply_len > area.size)
		ret = -ENOSPC;
	if (!ret && copy_to_user(u64_to_user_ptr(area.data), reply.reply, reply.reply_len))
		ret = -EFAULT;
	kvfree(reply.reply);
	return ret;
}

static int change(struct edip_file *file, unsigned int command, void __user *argument)
{
	struct edip_control *control = file->control;

	switch (command) {
	case EDIP_IOC_RUN_MACRO:
		return run_macro(file, argument);
	case EDIP_IOC_SET_BRIGHTNESS:
		return set_brightness(control->edip, argument);
	case EDIP_IOC_TAKE_SCREEN:
		return edip_control_set_screen(control, file, true);
	case EDIP_IOC_SHARE_SCREEN:
		if (control->owner == file)
			control->owner = NULL;
		return edip_control_set_screen(control, NULL, true);
	case EDIP_IOC_GIVE_SCREEN:
		return edip_control_set_screen(control, control->owner ? file : NULL, false);
	case EDIP_IOC_FLASH_BEGIN:
		return edip_control_begin_flash(file);
	default:
		return edip_control_end_flash(file);
	}
}

static int dispatch(struct file *filp, unsigned int command, void __user *argument)
{
	struct edip_file *file = filp->private_data;
	struct edip *edip = file->control->edip;

	switch (command) {
	case EDIP_IOC_INFO:
		return get_info(edip, argument);
	case EDIP_IOC_GET_BRIGHTNESS:
		return get_brightness(edip, argument);
	case EDIP_IOC_HARDCOPY:
		return filp->f_mode & FMODE_READ ? hardcopy(file->control, argument) : -EBADF;
	case EDIP_IOC_TAKE_SCREEN:
	case EDIP_IOC_SHARE_SCREEN:
	case EDIP_IOC_GIVE_SCREEN:
	case EDIP_IOC_FLASH_BEGIN:
	case EDIP_IOC_FLASH_END:
	case EDIP_IOC_RUN_MACRO:
	case EDIP_IOC_SET_BRIGHTNESS:
		return filp->f_mode & FMODE_WRITE ? change(file, command, argument) : -EBADF;
	default:
		return -ENOTTY;
	}
}

long edip_control_ioctl(struct file *filp, unsigned int command, unsigned long argument)
{
	struct edip_control *control = ((struct edip_file *)filp->private_data)->control;
	int ret;

	/* These do not use the link, and so need not wait for another file's operation. */
	if (command == EDIP_IOC_SYNC)
		return edip_picture_sync_ioctl(control, (void __user *)argument);
	if (command == EDIP_IOC_GET_FRAME && !(filp->f_mode & FMODE_READ))
		return -EBADF;
	if (command == EDIP_IOC_GET_FRAME)
		return edip_picture_frame_ioctl(control, (void __user *)argument);

	ret = edip_control_enter(control);
	if (ret)
		return ret;
	ret = dispatch(filp, command, (void __user *)argument);
	edip_control_leave(control);
	return ret;
}
