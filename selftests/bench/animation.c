// SPDX-License-Identifier: GPL-2.0
/*
 * Plays every frame of a program's animations at the program's own pace, whether or not the
 * link keeps up. At a rest the program waits, here until the picture is exact.
 */
#include <err.h>
#include <stdlib.h>

#include "../../driver/planner/colour.h"
#include "bench.h"

#define FRAME_NS	33333333
/* A panel that shows one of the last few frames is late, but not wrong. */
#define LAST_FRAMES	8
#define VISIBLY		48
#define WRONG_PERCENT	2

struct animation {
	double exact_ms;	/* after a rest, at the 95th percentile */
	int wrong_frames;
};

static struct {
	const struct trace *trace;
	bool is_rest[MAX_FRAMES];
	int drawn;
	struct animation *result;
} player;

static int count_visibly_wrong(const u16 *shown, const u16 *frame, int pixels, int limit)
{
	int wrong = 0;

	for (int i = 0; i < pixels && wrong <= limit; i++) {
		u32 a, b;

		if (shown[i] == frame[i])
			continue;
		a = edip_widen(shown[i]);
		b = edip_widen(frame[i]);
		wrong += abs((int)(a >> 16) - (int)(b >> 16)) + abs((u8)(a >> 8) - (u8)(b >> 8)) +
			 abs((u8)a - (u8)b) > VISIBLY;
	}
	return wrong;
}

static void look_at_panel(struct rig *rig)
{
	int pixels = (int)rig_pixels(rig), limit = pixels * WRONG_PERCENT / 100, least = pixels;
	const char *directory = getenv("EDIP_WORST");

	wire_catch_up(&rig->wire);
	for (int i = player.drawn; i > player.drawn - LAST_FRAMES && i >= 0 && least > limit; i--)
		least = min(least,
			    count_visibly_wrong(rig->module->pixels, trace_frame(player.trace, i),
						pixels, least));
	if (least <= limit)
		return;
	player.result->wrong_frames++;
	if (directory)
		write_file(format_text("%s/%06d-%d.rgb565", directory, least, player.drawn),
			   (struct bytes){ (u8 *)rig->module->pixels, sizeof(u16) * pixels });
}

static void find_rests(const struct trace *all, const struct trace *rests)
{
	size_t bytes = sizeof(u16) * all->width * all->height;

	if (all->count > MAX_FRAMES || rests->width != all->width || rests->height != all->height)
		errx(1, "%s is too long, or not of the size of %s", all->name, rests->name);
	for (int i = 0; i < all->count; i++) {
		player.is_rest[i] = i == all->count - 1;
		for (int k = 0; k < rests->count; k++)
			player.is_rest[i] |=
				!memcmp(trace_frame(all, i), trace_frame(rests, k), bytes);
	}
}

/* The panel is judged as each frame's time ends. Returns when the rest was due. */
static ktime_t play_until_rest(struct rig *rig)
{
	ktime_t due = ktime_get();

	while (!player.is_rest[++player.drawn]) {
		rig_update(rig, trace_frame(player.trace, player.drawn));
		due += FRAME_NS;
		task_sleep_ns(due - ktime_get());
		look_at_panel(rig);
	}
	rig_show(rig, trace_frame(player.trace, player.drawn));
	return due;
}

static struct animation play_animation(const struct trace *all, const struct trace *rests,
				       const struct run *run)
{
	static double exact_ms[MAX_FRAMES];
	struct rig *rig = open_panel(all->width, all->height, run);
	struct animation result = { 0 };
	int count = 0;

	if ((size_t)all->width * all->height != rig_pixels(rig))
		errx(1, "%s is not of a model's size", all->name);
	find_rests(all, rests);
	rig_show(rig, trace_frame(all, 0));
	player.trace = all;
	player.result = &result;
	player.drawn = 0;

	while (player.drawn + 1 < all->count) {
		ktime_t rest_at = play_until_rest(rig);

		if (rig_wrong_pixels(rig, trace_frame(all, player.drawn)))
			errx(1, "%s: frame %d did not arrive exactly", all->name, player.drawn);
		exact_ms[count++] = (double)(ktime_get() - rest_at) / 1e6;
	}
	result.exact_ms = percentile(exact_ms, count, 95);
	rig_close(rig);
	return result;
}

/* Prints a row of run.sh's table: without the time for planning, and with it. */
int bench_animation(const char *all_path, const char *rests_path, const char *dictionary)
{
	static struct run run = { PLAUSIBLE, .preview = true };
	struct animation alone, on_board;
	struct trace all, rests;

	trace_load(&all, all_path);
	trace_load(&rests, rests_path);
	if (dictionary)
		run.dictionary = read_file(dictionary);
	alone = play_animation(&all, &rests, &run);
	run.on_board = true;
	on_board = play_animation(&all, &rests, &run);
	printf("%-24s %-4s %6d %8.0f %6d %8.0f %6d\n", rests.name, dictionary ? "yes" : "no",
	       all.count, alone.exact_ms, alone.wrong_frames, on_board.exact_ms,
	       on_board.wrong_frames);
	return 0;
}
