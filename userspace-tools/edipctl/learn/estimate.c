// SPDX-License-Identifier: GPL-2.0
/* Runs the driver's planner over frames, and notes where its bytes go. */
#include "../../common/likeness.h"
#include "learn.h"
#include "offline.h"

#define LARGEST_PACKET	255
/* A packet's framing and its ACK */
#define PACKET_EXTRA	4

struct estimate {
	struct edip_dialect dialect;
	struct line_model line;
	struct edip_planner *planner;
	struct edip_slice slice;
	struct edip_rect screen;
	long frames, bytes, most_bytes;	/* "bytes" are those since the picture was last right */
	float *bytes_at;	/* for each pixel */
	u16 *costliest;
	bool is_readable;
	u16 *shown, *shown_before;	/* after and before the last slice */
};

static s64 line_ns(struct line_model line, long bytes)
{
	long failsafe = line.failsafe ? EDIP_FAILSAFE_LEN : 0;
	s64 packets = DIV_ROUND_UP(bytes, LARGEST_PACKET - failsafe);

	return (bytes + packets * (PACKET_EXTRA + failsafe)) * 10 * 1000000000LL /
	       (line.baud ?: HIGHEST_BAUD);
}

struct estimate *estimate_new(const struct learner *l, const struct edip_flash *flash,
			      struct line_model line)
{
	struct estimate *e = allocate(sizeof(*e));
	struct edip_plan_options options = {
		.found = edip_guessed_findings(l->rotation),
		.limits = edip_image_limits(LARGEST_PACKET),
		.preview = true,
	};

	options.found.speeds.byte_ns = (u32)(10 * 1000000000LL / (line.baud ?: HIGHEST_BAUD));
	if (line.failsafe)
		options.limits = edip_whole_image_limits(LARGEST_PACKET - EDIP_FAILSAFE_LEN);
	if (flash) {
		options.dictionary = allocate(sizeof(*options.dictionary));
		edip_dictionary_build(options.dictionary, flash, l->model, l->rotation);
	}
	e->dialect = (struct edip_dialect){ l->model, 99 };
	e->planner = edip_plan_init(allocate(edip_plan_size(l->model)), &e->dialect, l->rotation);
	e->line = line;
	edip_plan_configure(e->planner, &options);
	e->screen = edip_rect(0, 0, l->width, l->height);
	e->bytes_at = allocate(sizeof(float) * l->width * l->height);
	e->costliest = allocate(sizeof(u16) * l->width * l->height);
	e->shown = allocate(sizeof(u16) * l->width * l->height);
	e->shown_before = allocate(sizeof(u16) * l->width * l->height);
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

/*
 * Takes back one command after the other, for as long as the picture stays readable. Returns
 * the bytes of those that are needed, or NOT_READABLE.
 */
static long bytes_until_readable(struct estimate *e)
{
	struct picture target = { e->screen.x2, e->screen.y2, (u16 *)edip_plan_target(e->planner) };
	size_t size = sizeof(u16) * rect_area(e->screen);
	long needed = NOT_READABLE;

	memcpy(e->shown, edip_plan_shadow(e->planner), size);
	for (unsigned int left = e->slice.count; picture_is_readable(e->shown, &target); left--) {
		struct edip_rect r;

		needed = left ? e->slice.ops[left - 1].end : 0;
		if (!left)
			break;
		r = rect_clip(e->slice.ops[left - 1].rect, e->screen);
		for (long y = r.y1, at = y * target.width + r.x1; y < r.y2; y++, at += target.width)
			memcpy(e->shown + at, e->shown_before + at, sizeof(u16) * rect_w(r));
	}
	return needed;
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
	e->is_readable = false;
}

bool estimate_waits(const struct estimate *e)
{
	return edip_plan_waits(e->planner);
}

static void note_exact(struct estimate *e)
{
	if (e->bytes >= e->most_bytes) {
		e->most_bytes = e->bytes;
		memcpy(e->costliest, edip_plan_target(e->planner),
		       sizeof(u16) * rect_area(e->screen));
	}
	e->bytes = 0;
}

struct cost estimate_slice(struct estimate *e, s64 now_ns)
{
	struct cost cost = { 0 };
	long needed;

	if (!e->is_readable)
		memcpy(e->shown_before, edip_plan_shadow(e->planner),
		       sizeof(u16) * rect_area(e->screen));
	edip_plan_clock(e->planner, now_ns);
	if (edip_plan_slice(e->planner, &e->slice, false))
		spread_bytes(e);
	else if (!estimate_waits(e))
		note_exact(e);
	cost.bytes = (long)e->slice.len;
	cost.ns = line_ns(e->line, cost.bytes);
	e->bytes += cost.bytes;

	needed = e->is_readable ? 0 : bytes_until_readable(e);
	e->is_readable = needed != NOT_READABLE;
	cost.readable_ns = e->is_readable ? line_ns(e->line, needed) : NOT_READABLE;
	return cost;
}

struct cost estimate_frame(struct estimate *e, const struct frame *f)
{
	struct cost sum = { .readable_ns = NOT_READABLE }, slice;

	estimate_commit(e, f, 0);
	do {
		slice = estimate_slice(e, 0);
		if (sum.readable_ns == NOT_READABLE && slice.readable_ns != NOT_READABLE)
			sum.readable_ns = sum.ns + slice.readable_ns;
		sum.bytes += slice.bytes;
		sum.ns += slice.ns;
	} while (slice.bytes);
	return sum;
}

static int ascending(const void *a, const void *b)
{
	return (*(const s64 *)a > *(const s64 *)b) - (*(const s64 *)a < *(const s64 *)b);
}

long percentile_ms(s64 *ns, size_t count, int percent)
{
	qsort(ns, count, sizeof(*ns), ascending);
	return (long)DIV_ROUND_UP(ns[DIV_ROUND_UP(count * percent, 100) - 1], 1000000);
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
