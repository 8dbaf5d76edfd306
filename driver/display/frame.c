// SPDX-License-Identifier: GPL-2.0
/*
 * Brings a client's pixels into the panel's orientation and colours. Rotating
 * here works on every model, and does not depend on which way ESC DO turns.
 */
#include <linux/iosys-map.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_rect.h>

#include "colour.h"
#include "display.h"

/* Converts count pixels of display->line, which start at x, y, to every step-th of "to". */
static void convert_row(const struct edip_display *display, bool wide, int x, int y, int count,
			u16 *to, long step)
{
	const __le16 *rgb = display->line;
	const __le32 *xrgb = display->line;

	if (display->model->paper)
		for (int i = 0; i < count; i++, to += step)
			*to = edip_to_grey(wide ? le32_to_cpu(xrgb[i]) :
						  edip_widen(le16_to_cpu(rgb[i])),
					   x + i, y, display->dither);
	else if (wide)
		for (int i = 0; i < count; i++, to += step)
			*to = edip_narrow(le32_to_cpu(xrgb[i]));
	else
		for (int i = 0; i < count; i++, to += step)
			*to = le16_to_cpu(rgb[i]);
}

/* With a rotation of 90, the panel's right side is up. */
static struct edip_rect on_panel(const struct edip_display *display, struct edip_rect r)
{
	int w = display->model->width, h = display->model->height;

	switch (display->rotation) {
	case 90:
		return edip_rect(w - r.y2, r.x1, w - r.y1, r.x2);
	case 180:
		return edip_rect(w - r.x2, h - r.y2, w - r.x1, h - r.y1);
	case 270:
		return edip_rect(r.y1, h - r.x2, r.y2, h - r.x1);
	default:
		return r;
	}
}

static long offset_on_panel(const struct edip_display *display, int x, int y)
{
	struct edip_rect pixel = on_panel(display, edip_rect(x, y, x + 1, y + 1));

	return (long)pixel.y1 * display->model->width + pixel.x1;
}

/**
 * edip_frame_copy - take a damaged part of the plane into the frame
 * @display: the display, with its frame_lock held
 * @state: the plane's
 * @pixels: its buffer
 * @clip: the part, in the buffer's coordinates
 */
void edip_frame_copy(struct edip_display *display, const struct drm_plane_state *state,
		     const struct iosys_map *pixels, const struct drm_rect *clip)
{
	const struct drm_framebuffer *fb = state->fb;
	int left = (state->src.x1 >> 16) - state->dst.x1;
	int top = (state->src.y1 >> 16) - state->dst.y1;
	long step = offset_on_panel(display, 1, 0) - offset_on_panel(display, 0, 0);
	size_t cpp = fb->format->cpp[0];
	struct edip_rect screen = edip_rect(0, 0, display->mode.hdisplay, display->mode.vdisplay);
	struct edip_rect r = edip_rect(clip->x1, clip->y1, clip->x2, clip->y2);

	lockdep_assert_held(&display->frame_lock);
	r = rect_clip(screen, rect_move(r, -left, -top));
	if (rect_empty(r))
		return;
	for (int y = r.y1; y < r.y2; y++) {
		iosys_map_memcpy_from(display->line, pixels,
				      (size_t)(y + top) * fb->pitches[0] + (r.x1 + left) * cpp,
				      rect_w(r) * cpp);
		convert_row(display, cpp == 4, r.x1, y, rect_w(r),
			    display->frame + offset_on_panel(display, r.x1, y), step);
	}
	display->damage = rect_join(display->damage, on_panel(display, r));
}
