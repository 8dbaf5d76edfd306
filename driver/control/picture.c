// SPDX-License-Identifier: GPL-2.0
/* What programs can ask about Linux's picture: when it has arrived, and what it is. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "control.h"

/* Returns the display's services, to be given back with edip_control_put_picture(), or NULL. */
struct edip_picture *edip_control_get_picture(struct edip_control *control)
{
	if (edip_control_get(control))
		return NULL;
	down_read(&control->edip->picture_lock);
	if (control->edip->picture)
		return control->edip->picture;
	edip_control_put_picture(control);
	return NULL;
}

void edip_control_put_picture(struct edip_control *control)
{
	up_read(&control->edip->picture_lock);
	edip_control_put(control);
}

int edip_picture_sync(struct edip_control *control, u32 timeout_ms)
{
	struct edip_picture *picture = edip_control_get_picture(control);
	int ret;

	if (!picture)
		return -ENODEV;
	ret = picture->sync(picture, timeout_ms, &control->leaving);
	edip_control_put_picture(control);
	return ret;
}

int edip_picture_sync_ioctl(struct edip_control *control, const struct edip_sync __user *from)
{
	struct edip_sync request;

	if (copy_from_user(&request, from, sizeof(request)))
		return -EFAULT;
	if (request.reserved)
		return -EINVAL;
	return edip_picture_sync(control, request.timeout_ms);
}

/* Fills in *frame, and *pixels if it asks for them. The caller frees those. */
static int copy_frame(struct edip_control *control, struct edip_frame *frame, u16 **pixels)
{
	struct edip_picture *picture = edip_control_get_picture(control);
	const struct edip_model *model;
	u32 room = frame->size;
	int ret = 0;

	if (!picture)
		return -ENODEV;
	model = control->edip->dialect->model;
	frame->rotation = control->edip->rotation;
	frame->width = frame->rotation % 180 ? model->height : model->width;
	frame->height = frame->rotation % 180 ? model->width : model->height;
	frame->size = sizeof(u16) * frame->width * frame->height;

	if (frame->data && room < frame->size) {
		ret = -ENOSPC;
	} else if (frame->data) {
		*pixels = kvmalloc(frame->size, GFP_KERNEL);
		if (!*pixels)
			ret = -ENOMEM;
	}
	frame->sequence = picture->copy(picture, *pixels);
	edip_control_put_picture(control);
	return ret;
}

int edip_picture_frame_ioctl(struct edip_control *control, struct edip_frame __user *user)
{
	struct edip_frame frame;
	u16 *pixels = NULL;
	int ret;

	if (copy_from_user(&frame, user, sizeof(frame)))
		return -EFAULT;
	if (frame.reserved)
		return -EINVAL;
	ret = copy_frame(control, &frame, &pixels);
	if (copy_to_user(user, &frame, sizeof(frame)))
		ret = -EFAULT;
	if (pixels && copy_to_user(u64_to_user_ptr(frame.data), pixels, frame.size))
		ret = -EFAULT;
	kvfree(pixels);
	return ret;
}
