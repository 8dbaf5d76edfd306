/* SPDX-License-Identifier: GPL-2.0 */
/* The backlight class, for the host. */
#ifndef HOST_KERNEL_BACKLIGHT_H
#define HOST_KERNEL_BACKLIGHT_H

#include "devices.h"

enum { BACKLIGHT_RAW = 1, BACKLIGHT_SCALE_LINEAR, BL_CORE_SUSPENDRESUME };

struct backlight_properties {
	int type, max_brightness, scale, brightness;
};

struct backlight_device {
	const struct backlight_ops *ops;
	struct backlight_properties props;
	struct mutex update_lock;	/* held around the operations */
	bool blank;
	void *data;
};

struct backlight_ops {
	int options;
	int (*update_status)(struct backlight_device *device);
	bool (*controls_device)(struct backlight_device *device, struct device *display);
};

#define bl_get_data(device)		((device)->data)
#define backlight_is_blank(device)	((device)->blank)
#define backlight_enable(device)	((device)->blank = false, backlight_update_status(device))
#define backlight_disable(device)	((device)->blank = true, backlight_update_status(device))
#define backlight_device_set_brightness(device, level) \
	((device)->props.brightness = (level), backlight_update_status(device))

static inline int backlight_update_status(struct backlight_device *device)
{
	int ret;

	mutex_lock(&device->update_lock);
	ret = device->ops->update_status(device);
	mutex_unlock(&device->update_lock);
	return ret;
}

static inline struct backlight_device *
devm_backlight_device_register(struct device *dev, const char *name, struct device *parent,
			       void *data, const struct backlight_ops *ops,
			       const struct backlight_properties *properties)
{
	struct backlight_device *device = devm_kzalloc(dev, sizeof(*device), 0);

	*device = (struct backlight_device){ ops, *properties, .data = data };
	return device;
}

#endif
