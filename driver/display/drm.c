// SPDX-License-Identifier: GPL-2.0
/* The DRM driver's life: probe, unbinding, suspend and shutdown. */
#include <linux/debugfs.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/seq_file.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper.h>

#include "display.h"

DEFINE_DRM_GEM_FOPS(edip_drm_fops);

static const struct drm_driver edip_drm_driver = {
	.driver_features = DRIVER_MODESET | DRIVER_GEM | DRIVER_ATOMIC,
	.fops = &edip_drm_fops,
	DRM_GEM_SHMEM_DRIVER_OPS,
	DRM_FBDEV_SHMEM_DRIVER_OPS,
	.gem_create_object = EDIP_GEM_CREATE_OBJECT,
	.name = "edip",
	.desc = "ELECTRONIC ASSEMBLY eDIP",
	.major = 1,
};

static int display_show(struct seq_file *m, void *unused)
{
	struct edip_display *display = m->private;
	const struct edip_plan_stats *stats = edip_plan_stats(display->planner);
	const u32 *ns = display->pace.speeds.pixel_ns;
	char names[EDIP_SHORTCUTS_TEXT];

	edip_shortcuts_name(READ_ONCE(display->found.can), names, sizeof(names));
	seq_printf(m, "busy %d\nslices %u\nlost_slices %u\nshortcuts %s\n",
		   !!work_busy(&display->work.work), READ_ONCE(display->sent),
		   READ_ONCE(display->lost), names);
	seq_printf(m, "image_angle %u\nsideways_angle %u\n", display->found.own_angle.setting,
		   display->found.quarter_angle.setting);
	seq_printf(m, "uploads %d\n", !!(READ_ONCE(display->found.can) & EDIP_CAN_UPLOAD));
	seq_printf(m, "converted_pixels %llu\nrepairs %u\n", display->converted,
		   READ_ONCE(display->repair.count));
	seq_printf(m, "fill_ns %u\ncopy_ns %u\nimage_ns %u\ntext_ns %u\n", ns[EDIP_WORK_FILL],
		   ns[EDIP_WORK_COPY], ns[EDIP_WORK_IMAGE], ns[EDIP_WORK_TEXT]);
	seq_printf(m, "dictionary_strings %u\ndictionary_pieces %u\n", stats->strings,
		   stats->pieces);
	seq_printf(m, "dictionary_bytes %u\ndictionary_saved_bytes %u\n", stats->bytes,
		   stats->saved);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(display);

static int edip_display_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_display *display = container_of(listener, struct edip_display, listener);

	if (event == EDIP_EVENT_SCREEN)
		edip_wake_worker(display);
	/* The worker decides when a TFT is repaired. */
	if (event == EDIP_EVENT_FAULT && !display->model->refreshes)
		edip_wake_worker(display);
	return 0;
}

static void look_for_dictionary(struct work_struct *work)
{
	edip_wake_worker(container_of(work, struct edip_display, dictionary.timer.work));
}

static void name_dictionary(struct edip_picture *picture, char *name, size_t size)
{
	struct edip_display *display = container_of(picture, struct edip_display, picture);

	mutex_lock(&display->frame_lock);
	strscpy(name, *display->dictionary.in_use ? display->dictionary.in_use : "none", size);
	mutex_unlock(&display->frame_lock);
}

static void reload_dictionary(struct edip_picture *picture)
{
	struct edip_display *display = container_of(picture, struct edip_display, picture);

	WRITE_ONCE(display->dictionary.reload, 1);
	edip_wake_worker(display);
}

static void free_memory(struct drm_device *drm, void *memory)
{
	kvfree(memory);
}

static void *allocate(struct edip_display *display, size_t size)
{
	void *memory = kvzalloc(size, GFP_KERNEL);

	if (!memory || drmm_add_action_or_reset(&display->drm, free_memory, memory))
		return NULL;
	return memory;
}

static int init_pictures(struct edip_display *display)
{
	const struct edip_model *model = display->model;
	void *planner = allocate(display, edip_plan_size(model));

	display->frame = allocate(display, sizeof(u16) * model->width * model->height);
	display->line = allocate(display, sizeof(u32) * model->width);
	if (!planner || !display->frame || !display->line)
		return -ENOMEM;
	display->planner = edip_plan_init(planner, display->edip->dialect, display->rotation);
	INIT_DELAYED_WORK(&display->work, model->refreshes ? edip_paper_work : edip_tft_work);
	edip_display_trials_init(display);
	INIT_DELAYED_WORK(&display->dictionary.timer, look_for_dictionary);
	edip_repair_init(display);
	return drmm_mutex_init(&display->drm, &display->frame_lock);
}

static void stop_worker(struct edip_display *display)
{
	WRITE_ONCE(display->stop, true);
	wake_up_all(&display->edip->changed);
	/* The worker and the timers start each other, but a stopped worker starts nothing. */
	cancel_delayed_work_sync(&display->work);
	cancel_delayed_work_sync(&display->repair.timer);
	cancel_delayed_work_sync(&display->dictionary.timer);
	cancel_delayed_work_sync(&display->work);
	if (display->model->refreshes)
		edip_paper_finish(display);
}

static void stop_for_good(void *data)
{
	struct edip_display *display = data;

	debugfs_lookup_and_remove("display", display->edip->debugfs);
	stop_worker(display);
	edip_twins_withdraw(display);
	if (display->has_patterns)
		edip_hide_screen(display->edip, false);
	edip_dictionary_free(display);
}

static void withdraw_picture(void *data)
{
	struct edip_display *display = data;

	WRITE_ONCE(display->leaving, true);
	wake_up_all(&display->edip->changed);
	down_write(&display->edip->picture_lock);
	display->edip->picture = NULL;
	up_write(&display->edip->picture_lock);
}

static void unplug(void *data)
{
	struct edip_display *display = data;

	drm_dev_unplug(&display->drm);
	drm_atomic_helper_shutdown(&display->drm);
	edip_set_lit(display->edip, true);
}

static int edip_drm_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip *edip = edip_from_child(dev);
	struct edip_display *display;
	int ret;

	display = devm_drm_dev_alloc(dev, &edip_drm_driver, struct edip_display, drm);
	if (IS_ERR(display))
		return PTR_ERR(display);
	platform_set_drvdata(pdev, display);
	display->edip = edip;
	display->model = edip->dialect->model;
	display->rotation = edip->rotation;
	display->dither = device_property_read_bool(edip->dev, "displayvisions,dither");
	display->listener.event = edip_display_event;

	/* Importing a buffer maps it for this device, though only the CPU reads it. */
	dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));

	ret = init_pictures(display);
	if (ret)
		return ret;
	ret = edip_kms_init(display);
	if (ret)
		return dev_err_probe(dev, ret, "cannot set up mode setting\n");
	ret = devm_add_action_or_reset(dev, stop_for_good, display);
	if (ret)
		return ret;
	ret = devm_edip_subscribe(dev, &display->listener);
	if (ret)
		return ret;
	debugfs_create_file("display", 0444, edip->debugfs, display, &display_fops);
	ret = drm_dev_register(&display->drm, 0);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the DRM device\n");
	ret = devm_add_action_or_reset(dev, unplug, display);
	if (ret)
		return ret;

	ret = devm_edip_fbdev_setup(dev, display);
	if (ret)
		return ret;
	display->picture = (struct edip_picture){
		.sync = edip_sync_wait,
		.copy = edip_frame_read,
		.dictionary = name_dictionary,
		.reload = reload_dictionary,
	};
	down_write(&edip->picture_lock);
	edip->picture = &display->picture;
	up_write(&edip->picture_lock);
	return devm_add_action_or_reset(dev, withdraw_picture, display);
}

static void edip_drm_shutdown(struct platform_device *pdev)
{
	struct edip_display *display = platform_get_drvdata(pdev);

	drm_atomic_helper_shutdown(&display->drm);
	stop_worker(display);
}

static int edip_drm_suspend(struct device *dev)
{
	struct edip_display *display = dev_get_drvdata(dev);
	int ret = drm_mode_config_helper_suspend(&display->drm);

	if (!ret)
		stop_worker(display);
	return ret;
}

static int edip_drm_resume(struct device *dev)
{
	struct edip_display *display = dev_get_drvdata(dev);

	/* While the system resumes, its file systems may not answer yet. */
	display->dictionary.retry_at = jiffies + 10 * HZ;
	WRITE_ONCE(display->stop, false);
	edip_wake_worker(display);
	return drm_mode_config_helper_resume(&display->drm);
}

static DEFINE_SIMPLE_DEV_PM_OPS(edip_drm_pm_ops, edip_drm_suspend, edip_drm_resume);

static struct platform_driver edip_drm_platform_driver = {
	.driver = {
		.name = "edip-drm",
		.pm = pm_sleep_ptr(&edip_drm_pm_ops),
	},
	.probe = edip_drm_probe,
	.shutdown = edip_drm_shutdown,
};
module_platform_driver(edip_drm_platform_driver);

MODULE_ALIAS("platform:edip-drm");
MODULE_DESCRIPTION("DRM driver for eDIP displays");
MODULE_LICENSE("GPL");
