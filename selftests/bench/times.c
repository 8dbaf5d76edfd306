// SPDX-License-Identifier: GPL-2.0
/* The time until a frame is exact, on modules that draw at different speeds. */
#include "bench.h"

#define SLOW		"pixel_ns=2000"
#define FRAME_NS	16666667
#define SCROLL_FRAMES	400

static void print_times(const struct trace *trace, const char *speeds)
{
	static struct run run;
	int count = min(trace->count, MAX_FRAMES) - 1;

	run = (struct run){ .speeds = speeds, .preview = true };
	play(trace, &run);
	printf("  %5.0f %5.0f %5.0f", percentile(run.frame_ms + 1, count, 50),
	       percentile(run.frame_ms + 1, count, 95), percentile(run.frame_ms + 1, count, 100));
}

/* Prints a row of run.sh's table. The first frame counts only towards the instructions. */
int bench_board(const char *path, const char *dictionary)
{
	static struct run run = { PLAUSIBLE, .preview = true, .on_board = true };
	struct trace trace;
	int count;

	trace_load(&trace, path);
	count = min(trace.count, MAX_FRAMES) - 1;
	if (dictionary)
		run.dictionary = read_file(dictionary);
	play(&trace, &run);
	printf("%-24s %-4s %7ld %8.1f", trace.name, dictionary ? "yes" : "no", run.bytes,
	       run.plan_s * 1e3);
	printf(" %6.0f %6.0f %6.0f\n", percentile(run.frame_ms + 1, count, 50),
	       percentile(run.frame_ms + 1, count, 95), percentile(run.frame_ms + 1, count, 100));
	return 0;
}

int bench_times(int count, char **paths)
{
	printf("\nMilliseconds until a frame is exact: median, 95th percentile, worst\n");
	printf("%-24s  %17s  %17s  %17s\n", "", "Instant module", "Plausible", "Slow");
	for (int i = 0; i < count; i++) {
		struct trace trace;

		trace_load(&trace, paths[i]);
		printf("%-24s", trace.name);
		print_times(&trace, NULL);
		print_times(&trace, PLAUSIBLE);
		print_times(&trace, SLOW);
		putchar('\n');
		free(trace.pixels);
	}
	putchar('\n');
	return 0;
}

struct scrolling {
	double gpio_ms, exact_ms;
};

/* A write waits for the slice on the wire, as in the driver's queue, and then for the module. */
static double write_gpio(struct rig *rig, ktime_t asked)
{
	if (rig_transfer(rig, "\033YW\1\2", 5, EDIP_XFER_SYNC))
		errx(1, "the GPIO write has failed");
	return (double)(ktime_get() - asked) / 1e6;
}

/* Frames come 60 times a second, each a pixel further, whether or not the module keeps up. */
static struct scrolling scroll(int buffer)
{
	static double gpio_ms[SCROLL_FRAMES];
	struct run run = { format_text(SLOW ",receive_size=%d", buffer), .preview = true };
	struct rig *rig = open_panel(480, 272, &run);
	struct picture page = picture_new(480, 272 + SCROLL_FRAMES);
	ktime_t start, next_write;
	int frame = 0, writes = 0;
	struct scrolling result;

	random_seed(buffer);
	for (int y = 0; y + 16 <= page.height; y += 20)
		picture_paint(&page, 8, y, 64 + 8 * random_below(40), 16, TEXTURE_GLYPHS);
	rig_show(rig, page.pixels);
	rig_drain(rig);
	start = ktime_get();
	next_write = start;

	while (frame < SCROLL_FRAMES) {
		int due = (int)min((ktime_get() - start) / FRAME_NS, (ktime_t)SCROLL_FRAMES);

		if (due > frame)
			rig_update(rig, page.pixels + (long)due * page.width);
		frame = due;
		if (ktime_get() >= next_write) {
			gpio_ms[writes++] = write_gpio(rig, next_write);
			next_write = ktime_get() + 100000000 + random_below(200000000);
		}
		if (!rig_step(rig))
			fsleep(1000);
	}
	while (rig_step(rig))
		;
	if (rig_wrong_pixels(rig, page.pixels + (long)frame * page.width))
		errx(1, "the last frame did not arrive exactly");
	result.exact_ms = (double)(ktime_get() - start - (ktime_t)SCROLL_FRAMES * FRAME_NS) / 1e6;
	result.gpio_ms = percentile(gpio_ms, writes, 95);
	free(page.pixels);
	rig_close(rig);
	return result;
}

int bench_scrolling(void)
{
	static const int buffers[] = { 192, 256, 512, 1024, 2048, 4096 };
	struct scrolling worst = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(buffers); i++) {
		struct scrolling result = scroll(buffers[i]);

		worst.gpio_ms = fmax(worst.gpio_ms, result.gpio_ms);
		worst.exact_ms = fmax(worst.exact_ms, result.exact_ms);
	}
	puts("Scrolling pixel by pixel on the slow module, worst of its buffer sizes:");
	return judge("GPIO write, 95th percentile", worst.gpio_ms, "ms", false, 250) +
	       judge("From the last frame until it is exact", worst.exact_ms, "ms", false, 600);
}
