// SPDX-License-Identifier: GPL-2.0
/*
 * The attributes of the module's own device. Unlike those in /sys/class/edip, they exist
 * before the module has been found, and udev sees them from every child device.
 */
#include <linux/device.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core.h"

/* These buses number their devices in the order in which they appear. */
static bool is_hardware(const struct device *dev)
{
	static const char *const numbered[] = { "serial", "serial-base", "usb-serial" };

	if (!dev->bus || !dev->driver)
		return false;
	return match_string(numbered, ARRAY_SIZE(numbered), dev->bus->name) < 0;
}

/* The UART, USB interface or controller. A pseudo-terminal has none. */
static const char *port_name(const struct device *dev)
{
	for (const struct device *port = dev->parent; port; port = port->parent)
		if (is_hardware(port))
			return dev_name(port);
	return dev_name(dev);
}

static ssize_t edip_name_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct edip_bus *bus = dev_get_drvdata(dev);

	if (!bus->line && !bus->clocked)
		return sysfs_emit(buf, "%s\n", port_name(dev));
	return sysfs_emit(buf, "%s@%x\n", port_name(dev), bus->address);
}
static DEVICE_ATTR_RO(edip_name);

static ssize_t edip_trouble_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct edip_bus *bus = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", edip_trouble(bus->core));
}
static DEVICE_ATTR_RO(edip_trouble);

static struct attribute *edip_core_attrs[] = {
	&dev_attr_edip_name.attr,
	&dev_attr_edip_trouble.attr,
	NULL
};

static const struct attribute_group edip_core_group = {
	.attrs = edip_core_attrs,
};

/* A driver's dev_groups would come after the children, too late for udev. */
int devm_edip_add_attributes(struct edip_core *core)
{
	struct device *dev = core->edip.dev;

	/* The device's own name, which begins each message, does not tell which module it is. */
	if (core->link.bus->line)
		dev_info(dev, "is %s@%x\n", port_name(dev), core->link.bus->address);
	return devm_device_add_group(dev, &edip_core_group);
}
