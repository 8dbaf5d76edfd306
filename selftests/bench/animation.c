// SPDX-License-Identifier: GPL-2.0
/*
 * Plays every frame of a program's animations at the program's own pace, whether or not the
 * link keeps up, and looks at the glass as each frame's time ends. At a rest the program waits
 * until the picture is exact. Documentation/figures.rst defines what is measured.
 */
#include <err.h>
#include <stdlib.h>

#include "bench.h"

#define FRAME_NS	33333333
/* The wait for an exact picture is timed to this part of a frame. */
#define GLANCES		8
#define REST_FRAMES	5
/* A panel that shows one of the last few frames is late, but not torn. */
#define LAST_FRAMES	8
#define WRONG_PERCENT	2

struct viewer {
	struct rig *rig;
	struct trace trace;
	size_t frame_bytes;
	bool is_rest[MAX_FRAMES];
	int old_rest, drawn, new_rest;
	ktime_t due, readable_at;
	u16 *seen;
	FILE *film;

	int rests, looks, torn_looks, still_looks, most_still_looks;
	ktime_t until_readable, until_exact;
};

static struct picture frame_of(const struct viewer *v, int index)
{
	return (struct picture){ v->trace.width, v->trace.height, trace_frame(&v->trace, index) };
}

/* Are too many pixels of the glass visibly wrong against both of these frames? */
static bool is_neither(const struct viewer *v, int one, int other)
{
	struct picture a = frame_of(v, one), b = frame_of(v, other);
	int allowed = (int)rig_pixels(v->rig) * WRONG_PERCENT / 100;
	const u16 *glass = v->rig->module->pixels;

	for (int y = 0; y < a.height && allowed >= 0; y++)
		for (int x = 0; x < a.width; x++)
			allowed -= pixel_is_visibly_wrong(glass, &b, x, y) &&
				   pixel_is_visibly_wrong(glass, &a, x, y);
	return allowed < 0;
}

static bool is_torn(const struct viewer *v)
{
	if (!is_neither(v, v->old_rest, v->new_rest))
		return false;
	for (int i = v->drawn; i > v->drawn - LAST_FRAMES && i >= 0; i--)
		if (!is_neither(v, i, i))
			return false;
	return true;
}

static bool is_exact(const struct viewer *v)
{
	wire_catch_up(&v->rig->wire);
	return !memcmp(v->rig->module->pixels, trace_frame(&v->trace, v->drawn), v->frame_bytes);
}

static void look(struct viewer *v)
{
	const u16 *glass = v->rig->module->pixels;
	bool exact = is_exact(v), moved = memcmp(v->seen, glass, v->frame_bytes);

	v->still_looks = exact || moved ? 0 : v->still_looks + 1;
	v->most_still_looks = max(v->most_still_looks, v->still_looks);
	v->looks++;
	v->torn_looks += !exact && is_torn(v);
	memcpy(v->seen, glass, v->frame_bytes);
	if (v->film && !fwrite(glass, v->frame_bytes, 1, v->film))
		err(1, "EDIP_FILM");
}

static void note_readability(struct viewer *v)
{
	struct picture frame = frame_of(v, v->drawn);

	wire_catch_up(&v->rig->wire);
	if (!picture_is_readable(v->rig->module->pixels, &frame))
		v->readable_at = 0;
	else if (!v->readable_at)
		v->readable_at = v->due;
}

/* Returns whether the picture is exact. With @until_exact, that ends the wait. */
static bool wait_a_frame(struct viewer *v, bool until_exact)
{
	for (int glance = 0; glance < GLANCES; glance++) {
		v->due += FRAME_NS / GLANCES;
		task_sleep_ns(v->due - ktime_get());
		if (!until_exact)
			continue;
		note_readability(v);
		if (is_exact(v))
			break;
	}
	look(v);
	return is_exact(v);
}

static bool are_alike(const struct viewer *v, int index, const u16 *frame)
{
	return index < v->trace.count &&
	       !memcmp(trace_frame(&v->trace, index), frame, v->frame_bytes);
}

/* A trace that has repeats shows its rests by them. Any other needs a list of its rests. */
static void find_rests(struct viewer *v, const struct trace *rests)
{
	const struct trace *all = &v->trace;
	bool has_repeats = false;

	for (int i = 0, stands; i < all->count; i += stands) {
		for (stands = 1; are_alike(v, i + stands, trace_frame(all, i));)
			stands++;
		v->is_rest[i] = stands >= REST_FRAMES;
		has_repeats |= v->is_rest[i];
	}
	for (int i = 0; i < all->count && !has_repeats; i++)
		for (int k = 0; k < rests->count; k++)
			v->is_rest[i] |= are_alike(v, i, trace_frame(rests, k));
}

static void play_transition(struct viewer *v)
{
	int first_look = v->looks, torn_before = v->torn_looks;
	ktime_t rest_at;

	v->old_rest = v->drawn;
	for (v->new_rest = v->drawn + 1; v->new_rest + 1 < v->trace.count; v->new_rest++)
		if (v->is_rest[v->new_rest])
			break;
	while (++v->drawn < v->new_rest) {
		rig_update(v->rig, trace_frame(&v->trace, v->drawn));
		wait_a_frame(v, false);
	}
	rig_update(v->rig, trace_frame(&v->trace, v->drawn));
	rest_at = v->due;
	v->readable_at = 0;
	for (int frames = 0; !wait_a_frame(v, true); frames++)
		if (frames == MAX_FRAMES)
			errx(1, "%s: frame %d does not arrive", v->trace.name, v->drawn);
	v->until_readable += v->readable_at - rest_at;
	v->until_exact += v->due - rest_at;
	v->rests++;
	if (getenv("EDIP_FRAMES"))
		fprintf(stderr, "rest %d: looks %d to %d, %d torn, exact after %lld ms\n", v->drawn,
			first_look, v->looks - 1, v->torn_looks - torn_before,
			(long long)(v->due - rest_at) / 1000000);
}

/* Prints a row of run.sh's table. EDIP_FILM names a trace to write all looks to. */
int bench_animation(const char *all_path, const char *rests_path, const char *dictionary)
{
	static struct run run = { PLAUSIBLE, .preview = true, .on_board = true };
	const char *film = getenv("EDIP_FILM");
	static struct viewer viewer;
	struct viewer *v = &viewer;
	struct trace rests;

	trace_load(&v->trace, all_path);
	trace_load(&rests, rests_path);
	if (v->trace.count > MAX_FRAMES || rests.width != v->trace.width ||
	    rests.height != v->trace.height)
		errx(1, "%s is too long, or not of the size of %s", all_path, rests_path);
	if (dictionary)
		run.dictionary = read_file(dictionary);
	v->rig = open_panel(rests.width, rests.height, &run);
	if ((size_t)rests.width * rests.height != rig_pixels(v->rig))
		errx(1, "%s is not of a model's size", all_path);
	v->frame_bytes = sizeof(u16) * rig_pixels(v->rig);
	v->seen = allocate(v->frame_bytes);
	v->film = film ? fopen(film, "we") : NULL;
	if (film && !v->film)
		err(1, "%s", film);
	find_rests(v, &rests);

	rig_show(v->rig, trace_frame(&v->trace, 0));
	rig_settle(v->rig);
	v->rig->module->stats.data_bytes = 0;
	v->due = ktime_get();
	while (v->drawn + 1 < v->trace.count)
		play_transition(v);
	printf("%-24s %-4s %6d %6d %7d %6.0f %8.0f %6.0f %6.0f\n", rests.name,
	       dictionary ? "yes" : "no", v->trace.count, v->rests,
	       v->rig->module->stats.data_bytes, v->torn_looks * (FRAME_NS / 1e6),
	       (double)v->until_readable / v->rests / 1e6, (double)v->until_exact / v->rests / 1e6,
	       v->most_still_looks * (FRAME_NS / 1e6));
	return 0;
}
