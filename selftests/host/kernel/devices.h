/* SPDX-License-Identifier: GPL-2.0 */
/* Devices, their drivers and resources, module parameters and the log, for the host. */
#ifndef HOST_KERNEL_DEVICES_H
#define HOST_KERNEL_DEVICES_H

#include <stdlib.h>

#include "tasks.h"

#define __printf(text, first) __attribute__((__format__(printf, text, first)))

/* The properties are words such as "rotation=90" and "cells=1:2", with spaces between them. */
struct device {
	const char *name, *properties;
	struct device *parent, *children, *sibling;
	void *driver_data;
	struct resource *resources;
};

#define dev_name(dev)			((dev)->name)
#define dev_get_drvdata(dev)		((dev)->driver_data)
#define dev_set_drvdata(dev, data)	((dev)->driver_data = (data))
#define dev_fwnode(dev)			NULL
#define device_property_match_string(dev, name, value) (-EINVAL)

bool device_property_read_bool(const struct device *dev, const char *name);
/* Without values, this returns the number of cells. */
int device_property_read_u32_array(const struct device *dev, const char *name, u32 *values,
				   size_t count);
#define device_property_present			device_property_read_bool
#define device_property_read_u32(dev, name, to)	device_property_read_u32_array(dev, name, to, 1)
#define device_property_count_u32(dev, name)	device_property_read_u32_array(dev, name, NULL, 0)

int devm_add_action_or_reset(struct device *dev, void (*action)(void *data), void *data);
void *devm_kzalloc(struct device *dev, size_t size, int flags);
#define devm_kcalloc(dev, count, size, flags) devm_kzalloc(dev, (count) * (size), flags)
/* Runs the actions, as unbinding does. */
void device_release_resources(struct device *dev);

struct dev_pm_ops {
	int (*prepare)(struct device *dev);
	void (*complete)(struct device *dev);
	int (*suspend)(struct device *dev), (*resume)(struct device *dev);
	int (*freeze)(struct device *dev), (*thaw)(struct device *dev);
	int (*poweroff)(struct device *dev), (*restore)(struct device *dev);
	int (*runtime_suspend)(struct device *dev);
};

#define pm_sleep_ptr(pointer)			(pointer)
#define RUNTIME_PM_OPS(suspend, resume, idle)	.runtime_suspend = suspend
#define DEFINE_SIMPLE_DEV_PM_OPS(name, down, up) \
	const struct dev_pm_ops name = { .suspend = down, .resume = up }

struct platform_device {
	struct device dev;
};

struct platform_driver {
	struct {
		const char *name;
		const struct dev_pm_ops *pm;
		const void *dev_groups;
	} driver;
	int (*probe)(struct platform_device *pdev);
	void (*shutdown)(struct platform_device *pdev);
};

#define platform_get_drvdata(pdev)		dev_get_drvdata(&(pdev)->dev)
#define platform_set_drvdata(pdev, data)	dev_set_drvdata(&(pdev)->dev, data)

struct mfd_cell {
	const char *name;
};

/* A cell whose driver is not linked in gets no device. */
int mfd_add_cell(struct device *parent, const struct mfd_cell *cell);
#define mfd_add_devices(parent, id, cell, ...) mfd_add_cell(parent, cell)
void mfd_remove_devices(struct device *parent);
struct device *device_find_child_by_name(struct device *parent, const char *name);

/* Drivers and module parameters enter themselves in one list, before main() runs. */
void kernel_register(const char *name, const void *object);
void *kernel_find(const char *name);
#define KERNEL_REGISTER(id, name, object)				\
	static void __attribute__((constructor)) register_##id(void)	\
	{								\
		kernel_register(name, object);				\
	}

struct kernel_param {
	const struct kernel_param_ops *ops;
	void *arg;
};

struct kernel_param_ops {
	int (*set)(const char *value, const struct kernel_param *param);
	int (*get)(char *buffer, const struct kernel_param *param);
};

#define module_platform_driver(d)		    KERNEL_REGISTER(d, d.driver.name, &d)
#define module_param(name, type, mode)		    KERNEL_REGISTER(name, #name, &name)
#define module_param_array(name, type, count, mode) KERNEL_REGISTER(name, #name, name)
#define module_param_cb(name, ops, data, mode) \
	static const struct kernel_param param_##name = { ops, data }; \
	KERNEL_REGISTER(name, #name, &param_##name)
#define module_init(function)	KERNEL_REGISTER(function, #function, function)
#define module_exit		module_init
#define __init
#define __exit
#define THIS_MODULE		NULL
#define MODULE_ALIAS(text)
#define MODULE_DESCRIPTION(text)
#define MODULE_LICENSE(text)
#define MODULE_PARM_DESC(name, text)

/* EDIP_LOG=1 also prints each line. */
void kernel_log(const char *format, ...) __printf(1, 2);
int kernel_log_count(const char *text);
/* Of the first message with that text, or KTIME_MAX */
ktime_t kernel_log_time(const char *text);
void kernel_log_clear(void);
#define pr_err				kernel_log
#define dev_err(dev, ...)		((void)(dev), kernel_log(__VA_ARGS__))
#define dev_err_probe(dev, error, ...)	(dev_err(dev, __VA_ARGS__), (error))
#define dev_warn			dev_err
#define dev_notice			dev_err
#define dev_info			dev_err
#define dev_err_ratelimited		dev_err
#define dev_warn_ratelimited		dev_err
#define dev_info_ratelimited		dev_err
#define WARN_ON(condition)		((condition) ? (abort(), true) : false)

/* The one file that the firmware loader has, under any name, if its size is not 0 */
extern struct firmware {
	const u8 *data;
	size_t size;
} kernel_firmware;

#define request_firmware_direct(file, name, dev) \
	(*(file) = kernel_firmware.size ? &kernel_firmware : NULL)
#define release_firmware(file)

#endif
