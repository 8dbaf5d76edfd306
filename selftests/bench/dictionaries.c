// SPDX-License-Identifier: GPL-2.0
/* What the traces cost with the dictionaries that run.sh has learned. */
#include <glob.h>

#include "bench.h"

static const char *traces, *dictionaries;

struct result {
	double bytes;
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

	trace_load(&trace, path);
	with = (struct run){ .dictionary = file, .preview = true };
	without = (struct run){ .preview = true };
	play(&trace, &with);
	play(&trace, &without);
	result = (struct result){
		(double)with.bytes,
		median_page_change(&trace, with.frame_bytes),
		median_page_change(&trace, with.frame_ms),
		median_page_change(&trace, without.frame_ms),
	};
	printf("%-24s %7ld %7ld %8.0f %8.0f %8.0f\n", trace.name, with.bytes, without.bytes,
	       result.page_bytes, result.page_ms, result.plain_page_ms);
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
	printf("\n%-24s %7s %7s %8s %8s %8s\n", "With a dictionary", "Bytes", "Without",
	       "Page, B", "Page, ms", "Without");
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
	return cbrt(measure_named("console-typing.480x272", learned).bytes *
		    measure_named("console-scroll.480x272", learned).bytes *
		    measure_named("console-monitor.480x272", learned).bytes);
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

static double most_extra_percent(void)
{
	static struct run with, without;
	double extra = -100;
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
		free(trace.pixels);
	}
	globfree(&found);
	return extra;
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
	from_trace = measure_named("console-monitor.480x272", "console-trace").bytes;
	putchar('\n');
	misses += judge("web-kiosk", kiosk.bytes, "B", false, 112000);
	misses += judge("Its median page change", kiosk.page_bytes, "B", false, 5400);
	misses += judge("smooth-terminal", terminal.bytes, "B", false, 11900);
	misses += judge("gtk-demo", gtk.bytes, "B", false, 7700);
	misses += judge("Three consoles from their font, geometric mean", from_font, "B", false,
			4600);
	misses += judge("console-monitor, from console-scroll's trace", from_trace, "B", false,
			20800);
	misses += judge("A learned photograph", learned_photograph(), "B", false, 200);
	return misses + judge("Extra bytes with an unsuited dictionary, worst trace",
			      most_extra_percent(), "%", false, 1);
}
