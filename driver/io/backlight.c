// SPDX-License-Identifier: GPL-2.0
/* The backlight. Its level cannot be read, so we set it at probe. */
#include <linux/backlight.h>
#include <linux/capability.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "../edip.h"

#include "../compat.h"

#define MAX_BRIGHTNESS	100
#define FADE_STEP_MS	100
#define MAX_FADE_STEPS	31

/**
 * struct edip_backlight - the backlight
 * @listener: for the core
 * @edip: the module
 * @device: the class device, whose update_lock protects the rest
 * @level: the last brightness whose write has succeeded
 * @fade: tenths of a second from off to full
 * @in_charge: false while a stored macro project has never been overruled
 */
struct edip_backlight {
	struct edip_listener listener;
	struct edip *edip;
	struct backlight_device *device;
	u8 level, fade;
	bool in_charge;
};

static bool can_fade(const struct edip_backlight *light)
{
	return edip_syntax_find(light->edip->dialect, EDIP_OP_FADE_TIME);
}

/* Any connection will do for these commands. */
static int edip_backlight_switch(struct edip_backlight *light, const struct edip_batch *batch)
{
	struct edip_status status;
	ktime_t sent_at;
	int ret;

	do {
		edip_get_status(light->edip, &status);
		ret = edip_switch(light->edip, batch, status.connection, &sent_at);
	} while (ret == -ECANCELED);
	return ret;
}

/*
 * Blanking switches the light off and leaves the level, which is what gets saved. A new level
 * or fade is kept only if it has arrived, and cannot arrive later.
 */
static int edip_backlight_send(struct edip_backlight *light, u8 level, u8 fade, bool save)
{
	bool is_new = level != light->level || fade != light->fade || save;
	u8 buf[16];
	struct edip_batch batch = EDIP_BATCH(light->edip->dialect, buf);
	struct edip_status status;
	int ret;

	lockdep_assert_held(&light->device->update_lock);
	edip_get_status(light->edip, &status);
	light->in_charge |= !is_new;
	/* Patterns are hidden without a fade, but that must not be what gets saved. */
	if (can_fade(light))
		edip_batch_add(&batch, EDIP_OP_FADE_TIME, status.hidden && !save ? 0 : fade);
	edip_batch_add(&batch, EDIP_OP_BRIGHTNESS, level);
	edip_batch_add(&batch, EDIP_OP_LIGHT, status.lit && !backlight_is_blank(light->device));
	if (save)
		edip_batch_add(&batch, EDIP_OP_LIGHT_SAVE);
	ret = is_new ? edip_backlight_switch(light, &batch) : edip_send(light->edip, &batch);
	/* Without one of the commands, the others have run. */
	if (ret && ret != -EOPNOTSUPP)
		return ret;
	light->level = level;
	light->fade = fade;
	light->in_charge = true;
	return ret;
}

static int edip_backlight_update(struct backlight_device *device)
{
	struct edip_backlight *light = bl_get_data(device);
	int ret;

	light->device = device;
	ret = edip_backlight_send(light, device->props.brightness, light->fade, false);
	if (ret)
		device->props.brightness = light->level;
	return ret;
}

/* Blanking comes from our own display through the core, not from any framebuffer. */
static edip_controls_t edip_backlight_controls(struct backlight_device *device,
					       edip_blanked_t *display)
{
	return false;
}

static const struct backlight_ops edip_backlight_ops = {
	.options = BL_CORE_SUSPENDRESUME,
	.update_status = edip_backlight_update,
	.controls_device = edip_backlight_controls,
};

static int edip_backlight_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_backlight *light = container_of(listener, struct edip_backlight, listener);
	struct edip_status status;
	int ret;

	edip_get_status(light->edip, &status);
	if ((event != EDIP_EVENT_RESTORE && event != EDIP_EVENT_LIGHT) ||
	    (status.native && !READ_ONCE(light->in_charge)))
		return 0;
	mutex_lock(&light->device->update_lock);
	ret = edip_backlight_send(light, light->level, light->fade, false);
	mutex_unlock(&light->device->update_lock);
	return ret;
}

static int edip_backlight_brightness(struct edip_listener *listener, int percent)
{
	struct backlight_device *device =
		container_of(listener, struct edip_backlight, listener)->device;

	if (percent < 0)
		return READ_ONCE(device->props.brightness);
	return backlight_device_set_brightness(device, percent);
}

static ssize_t fade_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct edip_backlight *light = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(light->fade) * FADE_STEP_MS);
}

static ssize_t fade_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t len)
{
	struct edip_backlight *light = dev_get_drvdata(dev);
	unsigned int ms;
	int ret = kstrtouint(buf, 10, &ms);

	if (ret || ms > MAX_FADE_STEPS * FADE_STEP_MS)
		return ret ? ret : -ERANGE;
	if (!can_fade(light))
		return -EOPNOTSUPP;
	if (mutex_lock_killable(&light->device->update_lock))
		return -EINTR;
	ret = edip_backlight_send(light, light->level, DIV_ROUND_CLOSEST(ms, FADE_STEP_MS), false);
	mutex_unlock(&light->device->update_lock);
	return ret ? ret : len;
}
static DEVICE_ATTR_RW(fade_ms);

static ssize_t save_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t len)
{
	struct edip_backlight *light = dev_get_drvdata(dev);
	bool save;
	int ret;

	if (kstrtobool(buf, &save) || !save)
		return -EINVAL;
	if (!capable(CAP_SYS_RAWIO))
		return -EPERM;
	if (mutex_lock_killable(&light->device->update_lock))
		return -EINTR;
	ret = edip_backlight_send(light, light->level, light->fade, true);
	mutex_unlock(&light->device->update_lock);
	return ret ? ret : len;
}
static DEVICE_ATTR_WO(save);

static struct attribute *edip_backlight_attrs[] = {
	&dev_attr_fade_ms.attr,
	&dev_attr_save.attr,
	NULL
};
ATTRIBUTE_GROUPS(edip_backlight);

static int edip_backlight_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct backlight_properties properties = {
		.type = BACKLIGHT_RAW,
		.max_brightness = MAX_BRIGHTNESS,
		.scale = BACKLIGHT_SCALE_LINEAR,
	};
	u32 brightness = MAX_BRIGHTNESS;
	struct edip_backlight *light;
	struct backlight_device *device;

	light = devm_kzalloc(dev, sizeof(*light), GFP_KERNEL);
	if (!light)
		return -ENOMEM;
	platform_set_drvdata(pdev, light);
	light->edip = edip_from_child(dev);
	light->fade = EDIP_DEFAULT_FADE;
	light->listener.event = edip_backlight_event;
	light->listener.brightness = edip_backlight_brightness;
	light->listener.uses = EDIP_USES_LIGHT;
	device_property_read_u32(light->edip->dev, "default-brightness", &brightness);
	if (brightness > MAX_BRIGHTNESS)
		return dev_err_probe(dev, -EINVAL, "default-brightness must be 0 to 100\n");
	properties.brightness = brightness;
	light->level = brightness;

	device = devm_backlight_device_register(dev, dev_name(dev), dev, light, &edip_backlight_ops,
						&properties);
	if (IS_ERR(device))
		return PTR_ERR(device);
	light->device = device;
	return devm_edip_subscribe(dev, &light->listener);
}

static void edip_backlight_shutdown(struct platform_device *pdev)
{
	struct edip_backlight *light = platform_get_drvdata(pdev);

	/* The next probe leaves the light of a native screen as it finds it. */
	if (!device_property_read_bool(light->edip->dev, "displayvisions,native-screen"))
		backlight_disable(light->device);
	else if (READ_ONCE(light->in_charge))
		backlight_enable(light->device);
}

static struct platform_driver edip_backlight_driver = {
	.driver = {
		.name = "edip-backlight",
		.dev_groups = edip_backlight_groups,
	},
	.probe = edip_backlight_probe,
	.shutdown = edip_backlight_shutdown,
};
module_platform_driver(edip_backlight_driver);

MODULE_ALIAS("platform:edip-backlight");
MODULE_DESCRIPTION("Backlight of eDIP displays");
MODULE_LICENSE("GPL");
