// SPDX-License-Identifier: GPL-2.0
/* The time until a frame is exact, on modules that draw at different speeds. */
#include "bench.h"

#define SLOW		"pixel_ns=2000"
#define FRAME_NS	16666667
#define SCROLL_FRAMES	400

static void print_percentiles(double *ms, int count)
{
	printf("  %5.0f %5.0f %5.0f", percentile(ms, count, 50), percentile(ms, count, 95),
	       percentile(ms, count, 100));
}

static void print_times(const struct trace *trace, const char *speeds, const char *habits)
{
	static struct run run;
	int count = min(trace->count, MAX_FRAMES) - 1;

	run = (struct run){ .speeds = speeds, .habits = habits, .preview = true };
	play(trace, &run);
	print_percentiles(run.frame_ms + 1, count);
}

/* Prints a row of run.sh's table. The first frame counts only towards the instructions. */
int bench_board(int baud, const char *path, const char *dictionary)
{
	static struct run run = { PLAUSIBLE, .preview = true, .on_board = true };
	struct trace trace;
	int count;

	trace_load(&trace, path);
	count = min(trace.count, MAX_FRAMES) - 1;
	run.baud = baud;
	if (dictionary)
		run.dictionary = read_file(dictionary);
	play(&trace, &run);
	printf("%-24s %-4s %6d %7ld %8.1f", trace.name, dictionary ? "yes" : "no", baud, run.bytes,
	       run.plan_s * 1e3);
	for (int i = 1; getenv("EDIP_FRAMES") && i <= count; i++)
		fprintf(stderr, "frame %d: %.0f bytes, readable after %.0f ms, exact after %.0f\n",
			i, run.frame_bytes[i], run.readable_ms[i], run.frame_ms[i]);
	print_percentiles(run.readable_ms + 1, count);
	print_percentiles(run.frame_ms + 1, count);
	putchar('\n');
	return 0;
}

int bench_times(int count, char **paths)
{
	printf("\nMilliseconds until a frame is exact: median, 95th percentile, worst\n");
	printf("%-24s  %17s  %17s  %17s  %17s\n", "", "Instant module", "Plausible", "Slow",
	       "16 ms of latency");
	for (int i = 0; i < count; i++) {
		struct trace trace;

		trace_load(&trace, paths[i]);
		printf("%-24s", trace.name);
		print_times(&trace, NULL, NULL);
		print_times(&trace, PLAUSIBLE, NULL);
		print_times(&trace, SLOW, NULL);
		print_times(&trace, PLAUSIBLE, "delay_ms=16");
		putchar('\n');
		free(trace.pixels);
	}
	putchar('\n');
	return 0;
}

struct scrolling {
	double gpio_ms, exact_ms;
};

/* A program that switches an output now and then, beside the one that draws */
struct writer {
	struct rig *rig;
	double ms[SCROLL_FRAMES];
	int writes;
};

static int write_gpio(void *data)
{
	struct writer *w = data;

	while (!kthread_should_stop()) {
		ktime_t asked = ktime_get();

		if (w->rig->gpio->set(w->rig->gpio, 0, w->writes & 1))
			errx(1, "the GPIO write has failed");
		w->ms[w->writes++] = (double)(ktime_get() - asked) / 1e6;
		msleep(100 + random_below(200));
	}
	return 0;
}

/* Frames come 60 times a second, each a pixel further, whether or not the module keeps up. */
static struct scrolling scroll(int buffer)
{
	struct run run = { format_text(SLOW ",receive_size=%d", buffer), .preview = true };
	struct rig *rig = open_panel(480, 272, &run);
	struct picture page = picture_new(480, 272 + SCROLL_FRAMES);
	const u16 *last = page.pixels + (long)SCROLL_FRAMES * page.width;
	struct writer writer = { rig };
	struct task_struct *task = task_create(write_gpio, &writer);
	ktime_t start;
	struct scrolling result;

	random_seed(buffer);
	for (int y = 0; y + 16 <= page.height; y += 20)
		picture_paint(&page, 8, y, 64 + 8 * random_below(40), 16, TEXTURE_GLYPHS);
	rig_show(rig, page.pixels);
	rig_drain(rig);
	start = ktime_get();
	wake_up_process(task);

	for (long frame = 1; frame <= SCROLL_FRAMES; frame++) {
		task_sleep_ns(start + frame * FRAME_NS - ktime_get());
		rig_update(rig, page.pixels + frame * page.width);
	}
	rig_show(rig, last);
	if (rig_wrong_pixels(rig, last))
		errx(1, "the last frame did not arrive exactly");
	result.exact_ms = (double)(ktime_get() - start - (ktime_t)SCROLL_FRAMES * FRAME_NS) / 1e6;
	kthread_stop(task);
	result.gpio_ms = percentile(writer.ms, writer.writes, 95);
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
