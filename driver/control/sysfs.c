// SPDX-License-Identifier: GPL-2.0
/* The attributes in /sys/class/edip. Documentation/ABI describes them. */
#include <linux/ctype.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "control.h"

#define MAX_PAGE	15
#define ALL_KINDS	EDIP_MACRO_KINDS

static struct edip_control *to_control(struct device *dev)
{
	return container_of(dev, struct edip_control, dev);
}

/* The attributes go before the module does, so reading needs no lock. */
static struct edip_info info_of(struct device *dev)
{
	struct edip_info info;

	edip_control_info(to_control(dev)->edip, &info);
	return info;
}

static ssize_t model_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", info_of(dev).model);
}
static DEVICE_ATTR_RO(model);

static ssize_t firmware_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", info_of(dev).version);
}
static DEVICE_ATTR_RO(firmware);

static ssize_t address_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	int address = to_control(dev)->edip->address;

	return address < 0 ? sysfs_emit(buf, "none\n") : sysfs_emit(buf, "%d\n", address);
}
static DEVICE_ATTR_RO(address);

static ssize_t rotation_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_control(dev)->edip->rotation);
}
static DEVICE_ATTR_RO(rotation);

static ssize_t failsafe_macro_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	int macro = to_control(dev)->edip->failsafe_macro;

	return macro < 0 ? sysfs_emit(buf, "none\n") : sysfs_emit(buf, "%d\n", macro);
}
static DEVICE_ATTR_RO(failsafe_macro);

static ssize_t project_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", info_of(dev).project);
}
static DEVICE_ATTR_RO(project);

static ssize_t flash_size_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", info_of(dev).flash_kb * 1024);
}
static DEVICE_ATTR_RO(flash_size);

static ssize_t flash_used_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", info_of(dev).flash_used);
}
static DEVICE_ATTR_RO(flash_used);

static ssize_t flash_valid_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct edip_info info = info_of(dev);

	return sysfs_emit(buf, "%d\n", info.flash_crc == info.flash_crc_expected);
}
static DEVICE_ATTR_RO(flash_valid);

static ssize_t link_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", info_of(dev).flags & EDIP_INFO_LINK_UP ? "up" : "down");
}
static DEVICE_ATTR_RO(link);

/* An attribute whose writes are an operation on the module */
struct action {
	struct device_attribute attr;
	int (*act)(struct edip_control *control, const char *text);
};

static ssize_t store(struct device *dev, struct device_attribute *attr, const char *buf, size_t len)
{
	struct edip_control *control = to_control(dev);
	int ret = edip_control_enter(control);

	if (ret)
		return ret;
	ret = container_of(attr, struct action, attr)->act(control, buf);
	edip_control_leave(control);
	return ret ? ret : len;
}

static int set_screen(struct edip_control *control, const char *text)
{
	static const char *const owners[] = { "linux", "native" };
	int native = sysfs_match_string(owners, text);

	return native < 0 ? native : edip_control_set_screen(control, NULL, native);
}

static ssize_t screen_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", READ_ONCE(to_control(dev)->owner) ? "program" :
			  info_of(dev).flags & EDIP_INFO_NATIVE ? "native" : "linux");
}

static struct action screen_action = { __ATTR(screen, 0644, screen_show, store), set_screen };

static int repaint(struct edip_control *control, const char *text)
{
	return sysfs_streq(text, "1") ? edip_screen_repaint(control->edip) : -EINVAL;
}

static struct action repaint_action = { __ATTR(repaint, 0200, NULL, store), repaint };

static ssize_t sync_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t len)
{
	u32 timeout_ms;
	int ret = kstrtou32(buf, 10, &timeout_ms);

	if (!ret)
		ret = edip_picture_sync(to_control(dev), timeout_ms);
	return ret ? ret : len;
}
static DEVICE_ATTR_WO(sync);

static ssize_t dictionary_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct edip_picture *picture = edip_control_get_picture(to_control(dev));
	char name[32] = "none";

	if (picture) {
		picture->dictionary(picture, name, sizeof(name));
		edip_control_put_picture(to_control(dev));
	}
	return sysfs_emit(buf, "%s\n", name);
}

static ssize_t dictionary_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t len)
{
	struct edip_picture *picture;

	if (!sysfs_streq(buf, "reload"))
		return -EINVAL;
	picture = edip_control_get_picture(to_control(dev));
	if (!picture)
		return -ENODEV;
	picture->reload(picture);
	edip_control_put_picture(to_control(dev));
	return len;
}
static DEVICE_ATTR_RW(dictionary);

/* Reads "[KIND] [NUMBER [NUMBER]]". Returns how many numbers there were, or an error. */
static int parse_macros(const char *text, int *kind, u8 numbers[2])
{
	char copy[32], *rest = copy, *word;
	int count = 0;

	if (strscpy(copy, text, sizeof(copy)) < 0)
		return -EINVAL;
	*kind = -1;
	while ((word = strsep(&rest, " \t\r\n"))) {
		if (!*word)
			continue;
		if (*kind < 0 && !count && !isdigit(*word)) {
			*kind = strcmp(word, "all") ?
					match_string(edip_macro_names, ALL_KINDS, word) :
					ALL_KINDS;
			if (*kind < 0)
				return -EINVAL;
		} else if (count == 2 || kstrtou8(word, 10, &numbers[count++])) {
			return -EINVAL;
		}
	}
	return count;
}

static int run_macro(struct edip_control *control, const char *text)
{
	u8 numbers[2];
	int kind;

	if (parse_macros(text, &kind, numbers) != 1 || kind == ALL_KINDS)
		return -EINVAL;
	return edip_macro_run(control, NULL, max(kind, 0), numbers[0]);
}

static struct action macro_run_action = { __ATTR(macro_run, 0200, NULL, store), run_macro };

static int switch_macros(struct edip_control *control, const char *text, bool enable)
{
	u8 range[2] = { 0, 255 };
	int kind, count = parse_macros(text, &kind, range), ret = 0;

	if (count == 1)
		range[1] = range[0];
	if (count < 0 || kind < 0 || range[0] > range[1])
		return -EINVAL;
	if (kind < ALL_KINDS)
		return edip_macro_enable(control, kind, range[0], range[1], enable);

	for (kind = 0; kind < ALL_KINDS && !ret; kind++)
		ret = edip_macro_enable(control, kind, range[0], range[1], enable);
	/* Menu macros come last, and only some models have them. */
	return ret == -EOPNOTSUPP && kind == ALL_KINDS ? 0 : ret;
}

static int enable_macros(struct edip_control *control, const char *text)
{
	return switch_macros(control, text, true);
}

static int disable_macros(struct edip_control *control, const char *text)
{
	return switch_macros(control, text, false);
}

static struct action macro_enable_action = {
	__ATTR(macro_enable, 0200, NULL, store), enable_macros
};

static struct action macro_disable_action = {
	__ATTR(macro_disable, 0200, NULL, store), disable_macros
};

static int stop_macros(struct edip_control *control, const char *text)
{
	bool stop;

	if (kstrtobool(text, &stop))
		return -EINVAL;
	if (!stop && !edip_control_may_draw(control, NULL))
		return -EACCES;
	return edip_command(control->edip, EDIP_OP_MACRO_PROCESSES, !stop);
}

static struct action macro_stop_action = { __ATTR(macro_stop, 0200, NULL, store), stop_macros };

static int set_page(struct edip_control *control, const char *text)
{
	u8 page;
	int ret = kstrtou8(text, 10, &page);

	if (ret)
		return ret;
	if (page > MAX_PAGE)
		return -ERANGE;
	return edip_macro_set_page(control, page);
}

static ssize_t macro_page_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", max(READ_ONCE(to_control(dev)->macros.page), 0));
}

static struct action macro_page_action = {
	__ATTR(macro_page, 0644, macro_page_show, store), set_page
};

static struct attribute *edip_control_attrs[] = {
	&dev_attr_model.attr,
	&dev_attr_firmware.attr,
	&dev_attr_address.attr,
	&dev_attr_rotation.attr,
	&dev_attr_failsafe_macro.attr,
	&dev_attr_project.attr,
	&dev_attr_flash_size.attr,
	&dev_attr_flash_used.attr,
	&dev_attr_flash_valid.attr,
	&dev_attr_link.attr,
	&screen_action.attr.attr,
	&repaint_action.attr.attr,
	&dev_attr_sync.attr,
	&dev_attr_dictionary.attr,
	&macro_run_action.attr.attr,
	&macro_enable_action.attr.attr,
	&macro_disable_action.attr.attr,
	&macro_stop_action.attr.attr,
	&macro_page_action.attr.attr,
	NULL
};

static const struct attribute_group edip_control_group = {
	.attrs = edip_control_attrs,
};

const struct attribute_group *edip_control_groups[] = { &edip_control_group, NULL };
