// SPDX-License-Identifier: GPL-2.0
/* The child devices. They appear once the module has been found, during the probe or later. */
#include <linux/mfd/core.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "core.h"

#define REFRESH_MS 2100

static int add_cells(struct edip *edip)
{
	bool pins = edip->dialect->model->has_pins;
	const struct {
		const char *name;
		bool built, present;
	} children[] = {
		{ "edip-drm", IS_ENABLED(CONFIG_EDIP_DRM), true },
		{ "edip-backlight", IS_ENABLED(CONFIG_EDIP_BACKLIGHT), pins },
		{ "edip-touch", IS_ENABLED(CONFIG_EDIP_TOUCH), edip->has_touch },
		{ "edip-keypad", IS_ENABLED(CONFIG_EDIP_KEYPAD), pins && edip->keypad_columns },
		{ "edip-gpio", IS_ENABLED(CONFIG_EDIP_GPIO), pins },
		{ "edip-adc", IS_ENABLED(CONFIG_EDIP_ADC), pins },
		{ "edip-buzzer", IS_ENABLED(CONFIG_EDIP_BUZZER), true },
		{ "edip-control", IS_ENABLED(CONFIG_EDIP_CONTROL), true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(children); i++) {
		struct mfd_cell cell = { .name = children[i].name };
		int ret;

		if (!children[i].present)
			continue;
		if (!children[i].built)
			dev_warn(edip->dev, "%s was not built, so that part does not work; edip.config has the options\n",
				 cell.name);
		ret = mfd_add_devices(edip->dev, PLATFORM_DEVID_AUTO, &cell, 1, NULL, 0, NULL);
		if (ret)
			return dev_err_probe(edip->dev, ret, "cannot add %s\n", cell.name);
	}
	return 0;
}

/* No document says how a capacitive panel shows in the module's description of itself. */
static bool touch_is_forced(struct edip_core *core)
{
	return core->link.bus->touch ||
	       device_property_read_bool(core->edip.dev, "displayvisions,force-touch");
}

int edip_add_children(struct edip_core *core)
{
	struct edip *edip = &core->edip;
	const struct edip_model *model = edip->dialect->model;
	struct edip_status status;

	edip_get_status(edip, &status);
	edip->has_touch = model->has_pins && (status.touch || touch_is_forced(core));
	/* On a shared line, the neighbours' traffic would wake an ePaper at once. */
	if (model->powers_down && !core->link.bus->line)
		core->power_down_mode = core->wanted_power_down_mode;
	/* After mode 2, a refresh begins with an extra blank cycle. */
	edip->sleeps_deeply = core->power_down_mode == 2;
	edip->refresh_ms = edip->sleeps_deeply ? 2 * REFRESH_MS : REFRESH_MS;
	if (!edip->has_touch && model->has_pins)
		dev_info(edip->dev,
			 "the module reports no touch panel; if it has one, set displayvisions,force-touch or attach it with --touch\n");
	edip_power_down_enable(core);
	return add_cells(edip);
}

static void discovery_work(struct work_struct *work)
{
	edip_add_children(container_of(work, struct edip_core, discovery));
}

static void remove_children(void *data)
{
	struct edip_core *core = data;

	edip_link_give_up_soon(&core->link, true);
	/* From here on, finding the module adds nothing. */
	mutex_lock(&core->link_lock);
	core->found = true;
	mutex_unlock(&core->link_lock);
	cancel_work_sync(&core->discovery);

	mfd_remove_devices(core->edip.dev);
	edip_screen_leave(core);
	edip_power_down_disable(core);
}

int devm_edip_prepare_children(struct edip_core *core)
{
	INIT_WORK(&core->discovery, discovery_work);
	return devm_add_action_or_reset(core->edip.dev, remove_children, core);
}
