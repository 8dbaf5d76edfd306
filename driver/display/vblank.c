// SPDX-License-Identifier: GPL-2.0
/*
 * The modules have no vertical blank to tell of, so a timer plays one. Its ticks
 * fall on multiples of the period, and are stamped with those times and not with
 * when they ran, so that the pace is steady however late the timer is.
 */
#include <linux/math64.h>

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "display.h"

static u32 period_ns(const struct edip_display *display)
{
	const struct drm_display_mode *mode = &display->mode;

	return div_u64((u64)mode->htotal * mode->vtotal * NSEC_PER_MSEC, mode->clock);
}

static ktime_t last_tick(const struct edip_display *display)
{
	return div_u64(ktime_get_ns(), period_ns(display)) * period_ns(display);
}

static void start_tick(struct edip_display *display)
{
	hrtimer_start(&display->vblank.timer, ktime_add_ns(last_tick(display), period_ns(display)),
		      HRTIMER_MODE_ABS);
}

static enum hrtimer_restart edip_vblank_tick(struct hrtimer *timer)
{
	struct edip_display *display = container_of(timer, struct edip_display, vblank.timer);

	drm_crtc_handle_vblank(&display->crtc);
	if (READ_ONCE(display->vblank.on))
		start_tick(display);
	return HRTIMER_NORESTART;
}

int edip_vblank_enable(struct drm_crtc *crtc)
{
	WRITE_ONCE(to_display(crtc->dev)->vblank.on, true);
	start_tick(to_display(crtc->dev));
	return 0;
}

/* The caller holds a lock that the tick takes, so the timer is left to run out. */
void edip_vblank_disable(struct drm_crtc *crtc)
{
	WRITE_ONCE(to_display(crtc->dev)->vblank.on, false);
}

bool edip_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq)
{
	*time = last_tick(to_display(crtc->dev));
	return true;
}

void edip_vblank_stop(struct edip_display *display)
{
	WRITE_ONCE(display->vblank.on, false);
	hrtimer_cancel(&display->vblank.timer);
}

static void stop_for_good(struct drm_device *drm, void *unused)
{
	edip_vblank_stop(to_display(drm));
}

int edip_vblank_init(struct edip_display *display)
{
	int ret;

	hrtimer_setup(&display->vblank.timer, edip_vblank_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	ret = drm_vblank_init(&display->drm, 1);
	if (ret)
		return ret;
	return drmm_add_action_or_reset(&display->drm, stop_for_good, NULL);
}
