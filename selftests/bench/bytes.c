// SPDX-License-Identifier: GPL-2.0
/* What each trace costs without a dictionary. */
#include "bench.h"
#include "yardstick.h"

#define FAULT_SEEDS	10
/* The frames of web-kiosk in which its chart moves a step */
#define CHART_FIRST	10
#define CHART_LAST	18

static struct {
	double clean_s, faulty_s, share, against_budget, drafts, chart, turned;
} sum;

static void add_faults(const struct trace *trace, const struct run *clean)
{
	static struct run faulty;

	for (int seed = 1; seed <= FAULT_SEEDS; seed++) {
		faulty = (struct run){ .fault_seed = seed };
		play(trace, &faulty);
		sum.clean_s += clean->elapsed_s;
		sum.faulty_s += faulty.elapsed_s;
	}
}

static void bench_trace(const char *path)
{
	static struct run plain, shown, turned, guarded;
	struct yardsticks others;
	struct trace trace;
	long budget;

	trace_load(&trace, path);
	budget = trace_figure(&trace, path, "budgets");
	others = measure_yardsticks(&trace);
	plain = (struct run){ 0 };
	shown = (struct run){ .preview = true };
	turned = (struct run){ .preview = true, .turned = true };
	guarded = (struct run){ .preview = true, .failsafe = true };
	play(&trace, &plain);
	play(&trace, &shown);
	play(&trace, &turned);
	play(&trace, &guarded);
	add_faults(&trace, &plain);

	if (budget && !strncmp(trace.name, "photo.", 6))
		sum.share = 100 * plain.payload / BYTES_PER_SECOND / plain.elapsed_s;
	if (budget) {
		sum.against_budget = fmax(sum.against_budget, (double)plain.bytes / budget);
		sum.drafts = fmax(sum.drafts, 100.0 * shown.bytes / plain.bytes - 100);
	}
	if (budget && !strncmp(trace.name, "web-kiosk.", 10))
		sum.chart = percentile(plain.frame_bytes + CHART_FIRST,
				       CHART_LAST + 1 - CHART_FIRST, 50);
	/* A wider one does not fit on any turned panel. */
	if (!strncmp(trace.name, "console-", 8) && trace.width <= 480)
		sum.turned = fmax(sum.turned, (double)turned.bytes / shown.bytes);

	printf("%-24s %7ld %7ld %7ld %+8.0f%% %6.2f %9ld %8ld %7ld %6.1f %6.1f %6.1f\n", trace.name,
	       plain.bytes, shown.bytes, turned.bytes, 100.0 * guarded.bytes / shown.bytes - 100,
	       shown.bytes / BYTES_PER_SECOND, others.raw, others.lz4, others.zlib,
	       (double)others.raw / shown.bytes, (double)others.lz4 / shown.bytes,
	       (double)others.zlib / shown.bytes);
	if (getenv("EDIP_FRAMES"))
		for (int i = 1; i < min(trace.count, MAX_FRAMES); i++)
			printf("%.0f%c", plain.frame_bytes[i], i + 1 < trace.count ? ' ' : '\n');
	free(trace.pixels);
}

int bench_bytes(int count, char **paths)
{
	int misses = 0;

	printf("%-24s %7s %7s %7s %9s %6s %9s %8s %7s %6s %6s %6s\n", "Trace", "Plain", "Drafts",
	       "Turned", "Fail-safe", "Wire s", "Raw", "LZ4", "zlib", "Raw/", "LZ4/", "zlib/");
	for (int i = 0; i < count; i++)
		bench_trace(paths[i]);
	putchar('\n');
	if (sum.against_budget) {
		misses += judge("Plain bytes against the budget, worst trace", sum.against_budget,
				"", false, 1);
		misses += judge("Added by drafts, worst trace", sum.drafts, "%", false, 45);
		misses += judge("A turned console against an upright one, worst", sum.turned, "",
				false, 1.1);
	}
	if (sum.chart)
		misses += judge("A step of web-kiosk's chart, median", sum.chart, "B", false, 2000);
	if (sum.share)
		misses += judge("Payload's share of the line, if the host turns at once", sum.share,
				"%", true, 90);
	return misses + judge("Throughput with one packet in 100 faulty",
			      100 * sum.clean_s / sum.faulty_s, "%", true, 70);
}

int bench_pages(const char *path)
{
	struct rig *rig = rig_open("ediptft57", BUS_UART);
	struct trace pages;
	int cost[3];

	rig_set_preview(false);
	trace_load(&pages, path);
	if (pages.width != 640 || pages.height != 480)
		errx(1, "%s: the pages must be 640x480", path);
	for (int i = 0; i < 3; i++) {
		rig->module->stats.data_bytes = 0;
		rig_show(rig, trace_frame(&pages, i == 1 ? pages.count - 1 : 0));
		cost[i] = rig->module->stats.data_bytes;
	}
	free(pages.pixels);
	rig_close(rig);
	return judge("Going back a page on the eDIPTFT57, against drawing it",
		     100.0 * cost[2] / cost[0], "%", false, 10);
}
