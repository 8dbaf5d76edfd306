// SPDX-License-Identifier: GPL-2.0
/* Brings a client's pixels into the newest frame, in the panel's colours. */
#include <linux/iosys-map.h>

#include <drm/drm_damage_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_rect.h>

#include "../planner/colour.h"
#include "display.h"

#define MAX_CLIPS 256

/* Converts count pixels of display->line, which are to go to x, y. */
static void convert_row(const struct edip_display *display, bool wide, int x, int y, int count)
{
	u16 *to = display->frame + y * display->mode.hdisplay + x;
	const __le16 *rgb = display->line;
	const __le32 *xrgb = display->line;

	if (display->model->four_greys)
		for (int i = 0; i < count; i++)
			to[i] = edip_to_grey(wide ? le32_to_cpu(xrgb[i]) :
						    edip_widen(le16_to_cpu(rgb[i])),
					     x + i, y, display->dither);
	else if (wide)
		for (int i = 0; i < count; i++)
			to[i] = edip_narrow(le32_to_cpu(xrgb[i]));
	else
		for (int i = 0; i < count; i++)
			to[i] = le16_to_cpu(rgb[i]);
}

/* The clip is in the buffer's coordinates. */
static void copy_clip(struct edip_display *display, struct drm_plane_state *state,
		      const struct drm_rect *clip)
{
	const struct iosys_map *pixels = to_drm_shadow_plane_state(state)->data;
	const struct drm_framebuffer *fb = state->fb;
	int left = (state->src.x1 >> 16) - state->dst.x1;
	int top = (state->src.y1 >> 16) - state->dst.y1;
	size_t cpp = fb->format->cpp[0];
	bool as_it_is = cpp == 2 && !display->model->four_greys &&
			!IS_ENABLED(CONFIG_CPU_BIG_ENDIAN);
	struct edip_rect screen = edip_rect(0, 0, display->mode.hdisplay, display->mode.vdisplay);
	struct edip_rect r = edip_rect(clip->x1, clip->y1, clip->x2, clip->y2);

	r = rect_clip(screen, rect_move(r, -left, -top));
	if (rect_empty(r))
		return;
	for (int y = r.y1; y < r.y2; y++) {
		u16 *to = display->frame + y * display->mode.hdisplay + r.x1;

		iosys_map_memcpy_from(as_it_is ? to : display->line, pixels,
				      (size_t)(y + top) * fb->pitches[0] + (r.x1 + left) * cpp,
				      rect_w(r) * cpp);
		if (!as_it_is)
			convert_row(display, cpp == 4, r.x1, y, rect_w(r));
	}
	display->damage = rect_join(display->damage, r);
	display->converted += rect_area(r);
}

/* Clips may overlap, and a client may give any number of them. */
static bool box_is_less_work(const struct drm_plane_state *old, const struct drm_plane_state *state,
			     const struct drm_rect *box)
{
	int pixels = drm_rect_width(box) * drm_rect_height(box), clips = 0;
	struct drm_atomic_helper_damage_iter iter;
	struct drm_rect clip;

	drm_atomic_helper_damage_iter_init(&iter, old, state);
	drm_atomic_for_each_plane_damage(&iter, &clip) {
		pixels -= drm_rect_width(&clip) * drm_rect_height(&clip);
		if (pixels <= 0 || ++clips > MAX_CLIPS)
			return true;
	}
	return false;
}

/**
 * edip_frame_update - take the damaged parts of the plane into the frame, for the worker
 * @display: the display
 * @old: the plane's state before the commit
 * @state: its new state
 */
void edip_frame_update(struct edip_display *display, const struct drm_plane_state *old,
		       struct drm_plane_state *state)
{
	struct drm_atomic_helper_damage_iter iter;
	struct drm_rect clip;
	bool whole_box;

	if (!drm_atomic_helper_damage_merged(old, state, &clip))
		return;
	whole_box = box_is_less_work(old, state, &clip);

	/* The worker must not see half of a commit. */
	mutex_lock(&display->frame_lock);
	if (whole_box) {
		copy_clip(display, state, &clip);
	} else {
		drm_atomic_helper_damage_iter_init(&iter, old, state);
		drm_atomic_for_each_plane_damage(&iter, &clip)
			copy_clip(display, state, &clip);
	}
	display->commits++;
	if (!display->model->refreshes)
		display->committed_at = ktime_get_ns();
	mutex_unlock(&display->frame_lock);

	if (display->model->refreshes)
		edip_paper_schedule(display);
	else
		edip_wake_worker(display);
}

u32 edip_frame_read(struct edip_picture *picture, u16 *pixels)
{
	struct edip_display *display = container_of(picture, struct edip_display, picture);
	u32 commits;

	mutex_lock(&display->frame_lock);
	if (pixels)
		memcpy(pixels, display->frame,
		       sizeof(*pixels) * display->model->width * display->model->height);
	commits = display->commits;
	mutex_unlock(&display->frame_lock);
	return commits;
}
