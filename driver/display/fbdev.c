// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's fbdev emulation loses damage in two ways. A write within one row
 * that reaches the right edge becomes an empty rectangle. Rows below the first
 * page are cut off. So before it passes damage on, we widen that to whole rows
 * and to the further pages. The planner finds what has really changed.
 */
#include <drm/drm_fb_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "display.h"

static void widen_damage(struct work_struct *work)
{
	struct drm_fb_helper *helper = container_of(work, struct drm_fb_helper, damage_work);
	const struct fb_var_screeninfo *var = &edip_fb_info(helper)->var;
	struct drm_clip_rect *clip = &helper->damage_clip;

	spin_lock_irq(&helper->damage_lock);
	clip->x1 = 0;
	clip->x2 = helper->fb->width;
	if (helper->fb->height > var->yres) {
		clip->y1 = min_t(u32, clip->y1, var->yres);
		clip->y2 = helper->fb->height;
	}
	spin_unlock_irq(&helper->damage_lock);
	to_display(helper->dev)->pass_damage_on(work);
}

static void stop_widening(void *data)
{
	struct edip_display *display = data;
	struct work_struct *work = &display->drm.fb_helper->damage_work;

	WRITE_ONCE(work->func, display->pass_damage_on);
	flush_work(work);
}

static struct fb_info *info_of(struct drm_device *drm)
{
	if (!IS_ENABLED(CONFIG_DRM_FBDEV_EMULATION) || !drm->fb_helper)
		return NULL;
	return edip_fb_info(drm->fb_helper);
}

int devm_edip_fbdev_setup(struct device *dev, struct edip_display *display)
{
	struct drm_device *drm = &display->drm;
	struct work_struct *work;

	drm_client_setup_with_fourcc(drm, DRM_FORMAT_RGB565);
	if (!info_of(drm))
		return 0;
	work = &drm->fb_helper->damage_work;
	display->pass_damage_on = work->func;
	/* The work may start on another processor at any time. */
	smp_store_release(&work->func, &widen_damage);
	return devm_add_action_or_reset(dev, stop_widening, display);
}

/* Writes to the framebuffer become commits only after a delay. */
void edip_fbdev_flush(struct drm_device *drm)
{
	struct fb_info *info = info_of(drm);

	if (!info)
		return;
#ifdef CONFIG_FB_DEFERRED_IO
	if (info->fbdefio)
		flush_delayed_work(&info->deferred_work);
#endif
	flush_work(&drm->fb_helper->damage_work);
}
