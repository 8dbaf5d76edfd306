// SPDX-License-Identifier: GPL-2.0
/* Runs the driver's planner over frames, and notes where its bytes go. */
#include "learn.h"
#include "offline.h"

#define LARGEST_PACKET 255

struct estimate {
	struct edip_dialect dialect;
	struct edip_plan_options options;
	struct edip_planner *planner;
	struct edip_slice slice;
	struct edip_rect screen;
	long frames, bytes, most_bytes;	/* "bytes" are those since the picture was last right */
	float *bytes_at;	/* for each pixel */
	u16 *costliest;
};

struct estimate *estimate_new(const struct learner *l, const struct edip_flash *flash)
{
	struct estimate *e = allocate(sizeof(*e));
	struct edip_plan_options options = {
		.found = edip_guessed_findings(l->rotation),
		.limits = edip_image_limits(LARGEST_PACKET),
	};

	if (flash) {
		options.dictionary = allocate(sizeof(*options.dictionary));
		edip_dictionary_build(options.dictionary, flash, l->model, l->rotation);
	}
	e->dialect = (struct edip_dialect){ l->model, 99 };
	e->planner = edip_plan_init(allocate(edip_plan_size(l->model)), &e->dialect, l->rotation);
	e->options = options;
	edip_plan_configure(e->planner, &options);
	e->screen = edip_rect(0, 0, l->width, l->height);
	e->bytes_at = allocate(sizeof(float) * l->width * l->height);
	e->costliest = allocate(sizeof(u16) * l->width * l->height);
	return e;
}

/* A command's bytes are shared among the pixels that it draws. */
static void spread_bytes(struct estimate *e)
{
	const struct edip_slice *slice = &e->slice;

	for (unsigned int i = 0; i < slice->count; i++) {
		struct edip_rect r = rect_clip(slice->ops[i].rect, e->screen);
		float bytes = (float)(slice->ops[i].end - (i ? slice->ops[i - 1].end : 0));

		for (long y = r.y1; y < r.y2; y++)
			for (long x = r.x1; x < r.x2; x++)
				e->bytes_at[y * e->screen.x2 + x] +=
					bytes / (float)(rect_w(r) * rect_h(r));
	}
}

void estimate_set_speed(struct estimate *e, long byte_ns)
{
	e->options.found.speeds.byte_ns = (u32)byte_ns;
	edip_plan_configure(e->planner, &e->options);
}

void estimate_commit(struct estimate *e, const struct frame *f, s64 at_ns)
{
	/* The first frame is drawn only once, so it counts only if no other follows. */
	if (e->frames++ == 1) {
		memset(e->bytes_at, 0, sizeof(float) * f->width * f->height);
		e->most_bytes = 0;
	}
	edip_plan_clock(e->planner, at_ns);
	edip_plan_update(e->planner, f->pixels, e->screen);
}

long estimate_slice(struct estimate *e, s64 now_ns)
{
	edip_plan_clock(e->planner, now_ns);
	if (edip_plan_slice(e->planner, &e->slice, false)) {
		e->bytes += (long)e->slice.len;
		spread_bytes(e);
		return (long)e->slice.len;
	}
	if (edip_plan_waits(e->planner))
		return ESTIMATE_WAITS;
	if (e->bytes >= e->most_bytes) {
		e->most_bytes = e->bytes;
		memcpy(e->costliest, edip_plan_target(e->planner),
		       sizeof(u16) * rect_area(e->screen));
	}
	e->bytes = 0;
	return 0;
}

long estimate_frame(struct estimate *e, const struct frame *f)
{
	long bytes = 0;

	estimate_commit(e, f, 0);
	for (long more; (more = estimate_slice(e, 0));)
		bytes += more;
	return bytes;
}

struct image estimate_picture(const struct estimate *e)
{
	struct image image = image_from_rgb565(e->costliest, e->screen.x2, e->screen);
	float sum = 0, drawn = 0;

	for (size_t i = 0; i < pixel_count(&image); i++) {
		sum += e->bytes_at[i];
		drawn += e->bytes_at[i] > 0 ? 1 : 0;
	}
	for (size_t i = 0; i < pixel_count(&image); i++) {
		/* A pixel that costs twice the mean is half red. */
		float heat = sum > 0 ? e->bytes_at[i] / (e->bytes_at[i] + 2 * sum / drawn) : 0;
		float grey = (float)(image.pixels[i] >> 8 & 0xff) * 0.6F * (1 - heat);

		image.pixels[i] = OPAQUE | (u32)(grey + 255 * heat) << 16 | (u32)grey * 0x101;
	}
	return image;
}
