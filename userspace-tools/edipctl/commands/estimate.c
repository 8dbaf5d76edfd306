// SPDX-License-Identifier: GPL-2.0
/* estimate: how long the frames of a trace take on the line, and where the bytes go. */
#include "../edipctl.h"
#include "../learn/learn.h"

#define SLOWEST_LISTED	3
/* 'record' saves no frame twice, so a trace in which one stands this long has them all. */
#define STANDING_FRAMES	5
#define USUAL_FPS	30
#define MS		1000000LL
#define GLANCE_NS	(4 * MS)

/* The time from a frame until the panel shows it exactly */
struct arrival {
	long frame;
	s64 ns;
};

/**
 * struct run - a trace on the line
 * @estimate: its planner
 * @costs: of the frames that change something and arrive
 * @readable: the times of the frames that become readable
 * @count: entries in @costs
 * @readable_count: and in @readable
 * @changes: the frames that change something
 * @bytes: of all their commands
 * @now: in an animation, when the line is free
 * @pending: the newest change, with the time of its commit; its number is 0 once it has arrived
 * @is_readable: that change is in @readable
 */
struct run {
	struct estimate *estimate;
	struct arrival *costs;
	s64 *readable;
	size_t count, readable_count;
	long changes, bytes;
	s64 now;
	struct arrival pending;
	bool is_readable;
};

static long milliseconds(s64 ns)
{
	return (long)DIV_ROUND_UP(ns, MS);
}

static bool is_repeat(const struct frame *f)
{
	return f->before && !memcmp(f->pixels, f->before, sizeof(u16) * f->width * f->height);
}

/* Returns 0 for a trace of settled frames. */
static long frames_a_second(const struct learner *l, const char *path)
{
	struct player *player = player_open(l, path);
	const struct frame *frame;
	int standing = 1;

	while (!options.fps && standing < STANDING_FRAMES && (frame = player_next(player)))
		standing = is_repeat(frame) ? standing + 1 : 1;
	player_close(player);
	return options.fps ?: standing == STANDING_FRAMES ? USUAL_FPS : 0;
}

static void play_settled(struct run *run, const struct frame *frame, long number)
{
	struct cost cost = estimate_frame(run->estimate, frame);

	run->bytes += cost.bytes;
	if (!cost.bytes)
		return;
	PUSH(run->costs, run->count) = (struct arrival){ number, cost.ns };
	PUSH(run->readable, run->readable_count) = cost.readable_ns;
}

/* Lets the line work until the next frame is due. */
static void send_until(struct run *run, s64 due)
{
	while (run->pending.frame && run->now < due) {
		struct cost slice = estimate_slice(run->estimate, run->now);

		if (!run->is_readable && slice.readable_ns != NOT_READABLE) {
			run->is_readable = true;
			PUSH(run->readable, run->readable_count) =
				run->now + slice.readable_ns - run->pending.ns;
		}
		run->now += slice.ns;
		run->bytes += slice.bytes;
		if (slice.bytes)
			continue;
		if (estimate_waits(run->estimate)) {
			run->now += GLANCE_NS;
			continue;
		}
		run->pending.ns = run->now - run->pending.ns;
		PUSH(run->costs, run->count) = run->pending;
		run->pending.frame = 0;
	}
}

/* The program does not wait for the line, so a frame may be replaced before it has arrived. */
static void play_animated(struct run *run, const struct frame *frame, long number, long fps)
{
	s64 due = number * 1000 * MS / fps;

	send_until(run, due);
	run->now = max(run->now, due);
	run->pending = (struct arrival){ number, due };
	run->is_readable = false;
	estimate_commit(run->estimate, frame, due);
}

static int costliest_first(const void *a, const void *b)
{
	const struct arrival *first = a, *second = b;

	return (second->ns > first->ns) - (second->ns < first->ns) ?:
	       (int)(first->frame - second->frame);
}

static void report_times(struct arrival *costs, size_t count)
{
	struct bytes slowest = { 0 };

	qsort(costs, count, sizeof(*costs), costliest_first);
	for (size_t i = 0; i < min_t(size_t, count, SLOWEST_LISTED); i++)
		append_text(&slowest, "%sframe %ld in %ld ms", i ? ", " : "", costs[i].frame,
			    milliseconds(costs[i].ns));
	report_number("median_ms", milliseconds(costs[count / 2].ns));
	report_number("95th_percentile_ms", milliseconds(costs[count / 20].ns));
	report_number("slowest_ms", milliseconds(costs->ns));
	report_text("slowest", (char *)slowest.data);
}

static void report_readable(s64 *ns, size_t count)
{
	report_number("readable_median_ms", percentile_ms(ns, count, 50));
	report_number("readable_95th_percentile_ms", percentile_ms(ns, count, 95));
	report_number("readable_slowest_ms", percentile_ms(ns, count, 100));
}

static char *picture_name(const char *trace)
{
	const char *name = strrchr(trace, '/') ? strrchr(trace, '/') + 1 : trace;

	return format_text("%.*s-bytes.png", (int)strcspn(name, "."), name);
}

int run_estimate(int count, char **args)
{
	const char *dictionary = count > 1 ? args[1] : options.base;
	const struct edip_flash *flash = dictionary ? &flash_file_load(dictionary)->flash : NULL;
	const struct edip_model *model = flash ? flash->model : options.model;
	struct learner l = learner_for(choose_model(model_of_trace(args[0], model)),
				       (int)options.rotation);
	const char *picture = options.output ?: picture_name(args[0]);
	long fps = frames_a_second(&l, args[0]);
	struct line_model line = { options.baud, options.failsafe };
	struct run run = { estimate_new(&l, flash, line) };
	struct player *player = player_open(&l, args[0]);
	const struct frame *frame = player_next(player);
	struct cost first = estimate_frame(run.estimate, frame);
	struct image image;

	for (long number = 2; (frame = player_next(player)); number++) {
		if (is_repeat(frame))
			continue;
		run.changes++;
		if (fps)
			play_animated(&run, frame, number, fps);
		else
			play_settled(&run, frame, number);
	}
	send_until(&run, INT64_MAX);
	player_close(player);
	image = estimate_picture(run.estimate);
	image_save_png(&image, picture);

	report_number("baud", options.baud ?: HIGHEST_BAUD);
	report_number("bytes", first.bytes + run.bytes);
	report_number("first_frame_ms", milliseconds(first.ns));
	report_number("changes", run.changes);
	if (fps) {
		report_number("frames_a_second", fps);
		report_number("dropped", run.changes - (long)run.count);
	}
	if (run.count) {
		report_readable(run.readable, run.readable_count);
		report_times(run.costs, run.count);
	}
	report_text("picture", picture);
	report_end();
	return 0;
}
