// SPDX-License-Identifier: GPL-2.0
/* What the traces cost with the dictionaries that run.sh has learned. */
#include <glob.h>

#include "bench.h"

static const char *traces, *dictionaries;

struct result {
	double ratio;		/* against the release */
	double page_bytes, page_ms, plain_page_ms;
};

static char *load(struct trace *trace, const char *name)
{
	char *path = format_text("%s/%s.rgb565.xz", traces, name);

	trace_load(trace, path);
	return path;
}

static struct bytes dictionary(const char *name)
{
	return read_file(format_text("%s/%s.DF", dictionaries, name));
}

static double median_page_change(const struct trace *trace, const double *of_frames)
{
	static double samples[MAX_FRAMES];
	int count = 0;

	for (int i = 1; i < min(trace->count, MAX_FRAMES); i++)
		if (is_page_change(trace, i))
			samples[count++] = of_frames[i];
	return count ? percentile(samples, count, 50) : 0;
}

static struct result measure(const char *path, struct bytes file)
{
	static struct run with, without;
	struct result result;
	struct trace trace;
	long before;

	trace_load(&trace, path);
	with = (struct run){ .dictionary = file, .preview = true };
	without = (struct run){ .preview = true };
	play(&trace, &with);
	play(&trace, &without);
	before = trace_figure(&trace, path, "released") ?: without.bytes;
	result = (struct result){
		(double)with.bytes / before,
		median_page_change(&trace, with.frame_bytes),
		median_page_change(&trace, with.frame_ms),
		median_page_change(&trace, without.frame_ms),
	};
	printf("%-24s %7ld %7ld %6.3f %7.1f %8.0f %8.0f %8.0f\n", trace.name, with.bytes, before,
	       result.ratio, with.plan_s * 1e3, result.page_bytes, result.page_ms,
	       result.plain_page_ms);
	if (getenv("EDIP_FRAMES"))
		for (int i = 1; i < min(trace.count, MAX_FRAMES); i++)
			printf("%.0f%c", with.frame_bytes[i], i + 1 < trace.count ? ' ' : '\n');
	free(trace.pixels);
	return result;
}

static struct result measure_named(const char *trace, const char *learned)
{
	return measure(format_text("%s/%s.rgb565.xz", traces, trace), dictionary(learned));
}

static void print_heading(void)
{
	printf("\n%-24s %7s %7s %6s %7s %8s %8s %8s\n", "With a dictionary", "Bytes", "Before",
	       "Ratio", "Plan ms", "Page, B", "Page, ms", "Without");
}

int bench_one_dictionary(const char *path, int count, char **paths)
{
	print_heading();
	for (int i = 0; i < count; i++)
		measure(paths[i], read_file(path));
	return 0;
}

static double consoles(const char *learned)
{
	return cbrt(measure_named("console-typing.480x272", learned).ratio *
		    measure_named("console-scroll.480x272", learned).ratio *
		    measure_named("console-monitor.480x272", learned).ratio);
}

static double learned_photograph(void)
{
	static struct run run;
	struct trace trace;

	load(&trace, "photo.480x272");
	run = (struct run){ .dictionary = dictionary("photo"), .preview = true };
	play(&trace, &run);
	free(trace.pixels);
	return percentile(run.frame_bytes + 1, trace.count - 1, 100);
}

/* Another program's dictionary, for the same model */
static const char *unsuited_to(const struct trace *trace)
{
	if (trace->width != 480)
		return trace->width == 320 ? "unsuited-32" : "unsuited-57";
	return strncmp(trace->name, "web-kiosk", 9) ? "web-kiosk" : "smooth-terminal";
}

static double least_plan_s(const struct trace *trace, struct run *run)
{
	double least = INFINITY;

	for (int i = 0; i < 3; i++) {
		play(trace, run);
		least = fmin(least, run->plan_s);
	}
	return least;
}

static int bench_all_traces(void)
{
	static struct run with, without;
	struct bytes full = dictionary("full");
	double extra = -100, with_s = 0, without_s = 0;
	glob_t found;

	glob(format_text("%s/*.xz", traces), 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct trace trace;

		trace_load(&trace, found.gl_pathv[i]);
		with = (struct run){ .dictionary = dictionary(unsuited_to(&trace)),
				     .preview = true };
		without = (struct run){ .preview = true };
		play(&trace, &with);
		play(&trace, &without);
		extra = fmax(extra, 100.0 * (with.bytes - without.bytes) / without.bytes);
		if (trace.width == 480) {
			with.dictionary = full;
			with_s += least_plan_s(&trace, &with);
			without_s += least_plan_s(&trace, &without);
		}
		free(trace.pixels);
	}
	globfree(&found);
	return judge("Extra bytes with an unsuited dictionary, worst trace", extra, "%", false, 1) +
	       judge("Size of the full dictionary", (double)full.len / (1 << 20), "MB", true, 3.9) +
	       judge("Planning time with it, against without", with_s / without_s, "", false, 2) +
	       judge("The kernel's memory for it, beyond the file's size",
		     (double)(sizeof(struct edip_dictionary) + edip_flash_memory(0)) / (1 << 20),
		     "MB", false, 2);
}

int bench_dictionaries(const char *trace_directory, const char *dictionary_directory)
{
	struct result kiosk, terminal, gtk;
	double from_font, from_trace;
	int misses = 0;

	traces = trace_directory;
	dictionaries = dictionary_directory;
	print_heading();
	kiosk = measure_named("web-kiosk.480x272", "web-kiosk");
	terminal = measure_named("smooth-terminal.480x272", "smooth-terminal");
	gtk = measure_named("gtk-demo.640x480", "gtk-demo");
	from_font = consoles("console-font");
	from_trace = measure_named("console-monitor.480x272", "console-trace").ratio;
	putchar('\n');

	misses += judge("web-kiosk against the release", kiosk.ratio, "", false, 0.45);
	misses += judge("Its median page change", kiosk.page_bytes, "B", false, 3000);
	misses += judge("smooth-terminal", terminal.ratio, "", false, 0.35);
	misses += judge("gtk-demo", gtk.ratio, "", false, 0.65);
	misses += judge("Three consoles from their font, geometric mean", from_font, "", false,
			0.45);
	misses += judge("console-monitor, from console-scroll's trace", from_trace, "", false,
			0.45);
	misses += judge("A learned photograph", learned_photograph(), "B", false, 200);
	return misses + bench_all_traces();
}
