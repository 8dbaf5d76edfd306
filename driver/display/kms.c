// SPDX-License-Identifier: GPL-2.0
/* Mode setting. A commit copies pixels and returns; flips complete on a timer. */
#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_vblank.h>

#include "display.h"

#define MAX_REFRESH_HZ 1000

/* The test rig builds with another type for IGT, which has no name for this one. */
#ifndef EDIP_CONNECTOR_TYPE
#define EDIP_CONNECTOR_TYPE DRM_MODE_CONNECTOR_SPI
#endif

static int edip_plane_check(struct drm_plane *plane, struct drm_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_crtc_state *crtc = NULL;

	if (state->crtc)
		crtc = drm_atomic_get_new_crtc_state(commit, state->crtc);
	/* The plane must cover the screen, and may stay on a CRTC that is switched off. */
	return drm_atomic_helper_check_plane_state(state, crtc, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, false, true);
}

static void edip_plane_update(struct drm_plane *plane, struct drm_atomic_commit *commit)
{
	struct drm_plane_state *old = drm_atomic_get_old_plane_state(commit, plane);
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct edip_display *display = to_display(plane->dev);
	int index;

	if (!state->visible || !drm_dev_enter(plane->dev, &index))
		return;
	if (!drm_gem_fb_begin_cpu_access(state->fb, DMA_FROM_DEVICE)) {
		edip_frame_update(display, old, state);
		drm_gem_fb_end_cpu_access(state->fb, DMA_FROM_DEVICE);
	}
	drm_dev_exit(index);
}

static const struct drm_plane_helper_funcs edip_plane_helper_funcs = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = edip_plane_check,
	.atomic_update = edip_plane_update,
};

static const struct drm_plane_funcs edip_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

static enum drm_mode_status edip_crtc_mode_valid(struct drm_crtc *crtc,
						 const struct drm_display_mode *mode)
{
	/* The pace is fixed. But programs do make up their own timings for a size. */
	if (drm_mode_vrefresh(mode) > MAX_REFRESH_HZ)
		return MODE_CLOCK_HIGH;
	if (drm_mode_vrefresh(mode) < 1)
		return MODE_CLOCK_LOW;
	return drm_crtc_helper_mode_valid_fixed(crtc, mode, &to_display(crtc->dev)->mode);
}

static int edip_crtc_check(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	return drm_atomic_add_affected_planes(commit, crtc);
}

/* Without a plane the panel is dark. Its picture stays, so showing that again costs nothing. */
static void update_light(struct drm_device *drm, const struct drm_crtc_state *state)
{
	int index;

	if (!drm_dev_enter(drm, &index))
		return;
	edip_set_lit(to_display(drm)->edip, state->active && state->plane_mask);
	drm_dev_exit(index);
}

static void edip_crtc_enable(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	drm_crtc_vblank_on(crtc);
}

static void edip_crtc_disable(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	drm_crtc_vblank_off(crtc);
	edip_vblank_stop(to_display(crtc->dev));
}

static void edip_crtc_flush(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	struct drm_pending_vblank_event *event = crtc->state->event;

	update_light(crtc->dev, crtc->state);
	if (!event)
		return;
	crtc->state->event = NULL;
	spin_lock_irq(&crtc->dev->event_lock);
	if (crtc->state->active && !drm_crtc_vblank_get(crtc))
		drm_crtc_arm_vblank_event(crtc, event);
	else
		drm_crtc_send_vblank_event(crtc, event);
	spin_unlock_irq(&crtc->dev->event_lock);
}

static const struct drm_crtc_helper_funcs edip_crtc_helper_funcs = {
	.mode_valid = edip_crtc_mode_valid,
	.atomic_check = edip_crtc_check,
	.atomic_flush = edip_crtc_flush,
	.atomic_enable = edip_crtc_enable,
	.atomic_disable = edip_crtc_disable,
};

static const struct drm_crtc_funcs edip_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
	EDIP_VBLANK_FUNCS,
};

static int edip_connector_get_modes(struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector, &to_display(connector->dev)->mode);
}

static const struct drm_connector_helper_funcs edip_connector_helper_funcs = {
	.get_modes = edip_connector_get_modes,
};

static const struct drm_connector_funcs edip_connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

/* The usual tail gives up on a vblank after 100 ms, which a loaded system can exceed. */
static void edip_commit_tail(struct drm_atomic_commit *commit)
{
	struct drm_device *drm = commit->dev;

	drm_atomic_helper_commit_modeset_disables(drm, commit);
	drm_atomic_helper_commit_modeset_enables(drm, commit);
	drm_atomic_helper_commit_planes(drm, commit, 0);
	drm_atomic_helper_commit_hw_done(commit);
	drm_atomic_helper_wait_for_flip_done(drm, commit);
	drm_atomic_helper_cleanup_planes(drm, commit);
}

static const struct drm_mode_config_helper_funcs edip_mode_config_helper_funcs = {
	.atomic_commit_tail = edip_commit_tail,
};

static const struct drm_mode_config_funcs edip_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

static void init_mode(struct edip_display *display)
{
	const struct edip_model *m = display->model;
	struct drm_mode_config *config = &display->drm.mode_config;
	bool turned = display->rotation % 180;
	int width = turned ? m->height : m->width, height = turned ? m->width : m->height;

	display->mode = (struct drm_display_mode){
		DRM_MODE_INIT(EDIP_REFRESH_HZ, width, height, turned ? m->height_mm : m->width_mm,
			      turned ? m->width_mm : m->height_mm)
	};
	/* A smaller framebuffer may exist; the plane's check keeps it off the screen. */
	config->min_width = 1;
	config->min_height = 1;
	config->max_width = DRM_SHADOW_PLANE_MAX_WIDTH;
	config->max_height = DRM_SHADOW_PLANE_MAX_HEIGHT;
	config->preferred_depth = 16;
	config->funcs = &edip_mode_config_funcs;
	config->helper_private = &edip_mode_config_helper_funcs;
}

static int init_pipe(struct edip_display *display)
{
	static const u32 formats[] = { DRM_FORMAT_RGB565, DRM_FORMAT_XRGB8888 };
	static const u64 modifiers[] = { DRM_FORMAT_MOD_LINEAR, DRM_FORMAT_MOD_INVALID };
	struct drm_device *drm = &display->drm;
	int ret;

	ret = drm_universal_plane_init(drm, &display->plane, 0, &edip_plane_funcs, formats,
				       ARRAY_SIZE(formats), modifiers, DRM_PLANE_TYPE_PRIMARY,
				       NULL);
	if (ret)
		return ret;
	drm_plane_helper_add(&display->plane, &edip_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(&display->plane);

	ret = drm_crtc_init_with_planes(drm, &display->crtc, &display->plane, NULL,
					&edip_crtc_funcs, NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&display->crtc, &edip_crtc_helper_funcs);

	ret = drmm_encoder_init(drm, &display->encoder, NULL, DRM_MODE_ENCODER_NONE, NULL);
	if (ret)
		return ret;
	display->encoder.possible_crtcs = drm_crtc_mask(&display->crtc);

	ret = drm_connector_init(drm, &display->connector, &edip_connector_funcs,
				 EDIP_CONNECTOR_TYPE);
	if (ret)
		return ret;
	/* A change from "unknown" causes a late hotplug event, which undoes fbdev's panning. */
	display->connector.status = connector_status_connected;
	drm_connector_helper_add(&display->connector, &edip_connector_helper_funcs);
	return drm_connector_attach_encoder(&display->connector, &display->encoder);
}

static void stop_polling(struct drm_device *drm, void *unused)
{
	drm_kms_helper_poll_fini(drm);
}

int edip_kms_init(struct edip_display *display)
{
	struct drm_device *drm = &display->drm;
	int ret = drmm_mode_config_init(drm);

	if (ret)
		return ret;
	init_mode(display);
	ret = init_pipe(display);
	if (ret)
		return ret;
	ret = edip_vblank_init(display);
	if (ret)
		return ret;

	drm_mode_config_reset(drm);
	if (!display->plane.state || !display->crtc.state || !display->connector.state)
		return -ENOMEM;
	/* Nothing is polled, but the suspend helper of some kernels warns without this. */
	drm_kms_helper_poll_init(drm);
	return drmm_add_action_or_reset(drm, stop_polling, NULL);
}
