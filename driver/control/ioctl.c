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
			 (model->refreshes ? EDIP_INFO_PAPER : 0) |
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

/* An ioctl's argument. It is copied outside the lock, since a page may stall for ever. */
struct request {
	union {
		struct edip_info info;
		struct edip_macro macro;
		struct edip_hardcopy area;
		u32 percent;
		u64 tag;
	};
	struct edip_batch image;
};

static int run_macro(struct edip_file *file, const struct edip_macro *macro)
{
	if (macro->reserved || edip_macro_kind(macro->kind) < 0)
		return -EINVAL;
	return edip_macro_run(file->control, file, edip_macro_kind(macro->kind), macro->number);
}

static int hardcopy(struct edip_control *control, const struct edip_hardcopy *area,
		    struct edip_batch *image)
{
	const struct edip_model *model = control->edip->dialect->model;
	bool rle = edip_syntax_find(control->edip->dialect, EDIP_OP_HARDCOPY_RLE);
	int right = area->x + area->width, bottom = area->y + area->height;

	if (area->reserved)
		return -EINVAL;
	if (!area->width || !area->height || right > model->width || bottom > model->height)
		return -ERANGE;
	image->size = EDIP_HARDCOPY_BYTES(area->width * area->height);
	image->buf = kvmalloc(image->size, GFP_KERNEL_ACCOUNT);
	if (!image->buf)
		return -ENOMEM;
	return edip_control_hardcopy(control, edip_rect(area->x, area->y, right, bottom), rle,
				     image);
}

static u32 current_epoch(struct edip_control *control)
{
	struct edip_status status;

	edip_get_status(control->edip, &status);
	return status.epoch;
}

static int set_tag(struct edip_file *file, u64 tag)
{
	struct edip_control *control = file->control;
	u32 epoch = current_epoch(control);

	if (!edip_control_may_draw(control, file))
		return -EACCES;
	control->tag = tag;
	control->tag_epoch = epoch;
	return 0;
}

static int dispatch(struct edip_file *file, unsigned int command, struct request *request)
{
	struct edip_control *control = file->control;
	int ret;

	switch (command) {
	case EDIP_IOC_INFO:
		edip_control_info(control->edip, &request->info);
		return 0;
	case EDIP_IOC_GET_BRIGHTNESS:
		ret = edip_brightness(control->edip, -1);
		request->percent = ret;
		return min(ret, 0);
	case EDIP_IOC_SET_BRIGHTNESS:
		if (request->percent > MAX_BRIGHTNESS)
			return -ERANGE;
		return edip_brightness(control->edip, request->percent);
	case EDIP_IOC_HARDCOPY:
		return hardcopy(control, &request->area, &request->image);
	case EDIP_IOC_RUN_MACRO:
		return run_macro(file, &request->macro);
	case EDIP_IOC_TAKE_SCREEN:
		return edip_control_set_screen(control, file, true);
	case EDIP_IOC_SHARE_SCREEN:
		return edip_control_share_screen(file);
	case EDIP_IOC_GIVE_SCREEN:
		return edip_control_set_screen(control, file, false);
	case EDIP_IOC_GET_TAG:
		request->tag = control->tag_epoch == current_epoch(control) ? control->tag : 0;
		return 0;
	case EDIP_IOC_SET_TAG:
		return set_tag(file, request->tag);
	case EDIP_IOC_FLASH_BEGIN:
		return edip_control_begin_flash(file);
	default:
		return edip_control_end_flash(file);
	}
}

static int check_mode(const struct file *filp, unsigned int command)
{
	switch (command) {
	case EDIP_IOC_INFO:
	case EDIP_IOC_GET_BRIGHTNESS:
	case EDIP_IOC_GET_TAG:
	case EDIP_IOC_SYNC:
		return 0;
	case EDIP_IOC_HARDCOPY:
	case EDIP_IOC_GET_FRAME:
		return filp->f_mode & FMODE_READ ? 0 : -EBADF;
	case EDIP_IOC_TAKE_SCREEN:
	case EDIP_IOC_SHARE_SCREEN:
	case EDIP_IOC_GIVE_SCREEN:
	case EDIP_IOC_FLASH_BEGIN:
	case EDIP_IOC_FLASH_END:
	case EDIP_IOC_RUN_MACRO:
	case EDIP_IOC_SET_BRIGHTNESS:
	case EDIP_IOC_SET_TAG:
		return filp->f_mode & FMODE_WRITE ? 0 : -EBADF;
	default:
		return -ENOTTY;
	}
}

static int return_image(const struct request *request, struct edip_hardcopy __user *user)
{
	const struct edip_batch *image = &request->image;

	if (put_user(image->len, &user->size))
		return -EFAULT;
	if (image->len > request->area.size)
		return -ENOSPC;
	return copy_to_user(u64_to_user_ptr(request->area.data), image->buf, image->len) ? -EFAULT :
											   0;
}

long edip_control_ioctl(struct file *filp, unsigned int command, unsigned long argument)
{
	struct edip_file *file = filp->private_data;
	void __user *user = (void __user *)argument;
	int ret = check_mode(filp, command);
	struct request request;
	size_t size = min_t(size_t, _IOC_SIZE(command), offsetof(struct request, image));

	if (ret)
		return ret;
	/* These do not use the link, and so need not wait for another file's operation. */
	if (command == EDIP_IOC_SYNC)
		return edip_picture_sync_ioctl(file->control, user);
	if (command == EDIP_IOC_GET_FRAME)
		return edip_picture_frame_ioctl(file->control, user);

	memset(&request, 0, sizeof(request));
	if (_IOC_DIR(command) & _IOC_WRITE && copy_from_user(&request, user, size))
		return -EFAULT;
	ret = edip_control_enter(file->control);
	if (ret)
		return ret;
	ret = dispatch(file, command, &request);
	edip_control_leave(file->control);

	if (!ret && command == EDIP_IOC_HARDCOPY)
		ret = return_image(&request, user);
	else if (!ret && _IOC_DIR(command) & _IOC_READ && copy_to_user(user, &request, size))
		ret = -EFAULT;
	kvfree(request.image.buf);
	return ret;
}
