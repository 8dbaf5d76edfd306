// SPDX-License-Identifier: GPL-2.0
/* What each trace costs without a dictionary. */
#include "bench.h"
#include "yardstick.h"

#define FAULT_SEEDS	10
/* The frames of web-kiosk in which its chart moves a step */
#define CHART_FIRST	10
#define CHART_LAST	18

static struct {
	int count;
	double log_ratio, log_raw, log_lz4, worst, plan_s, wire_s;
	double clean_s, faulty_s, photo, preview, share;
	double against_release, kiosk, chart, turned;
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

static void add_interface(const struct trace *trace, const struct run *run, long target,
			  struct yardsticks others)
{
	sum.plan_s += run->plan_s;
	sum.wire_s += run->bytes / BYTES_PER_SECOND;
	if (!target)
		return;
	sum.count++;
	sum.worst = fmax(sum.worst, (double)run->bytes / target);
	sum.log_ratio += log((double)run->bytes / target);
	sum.log_raw += log((double)others.raw / run->bytes);
	sum.log_lz4 += log((double)others.lz4 / run->bytes);
}

static void bench_trace(const char *path)
{
	static struct run plain, shown, turned;
	const struct run *run = &shown;
	struct yardsticks others;
	struct trace trace;
	long target, released;

	trace_load(&trace, path);
	target = trace_figure(&trace, path, "targets");
	released = trace_figure(&trace, path, "released");
	others = measure_yardsticks(&trace);
	plain = (struct run){ 0 };
	shown = (struct run){ .preview = true };
	turned = (struct run){ .preview = true, .turned = true };
	play(&trace, &plain);
	play(&trace, &shown);
	play(&trace, &turned);
	add_faults(&trace, &plain);

	if (target && !strncmp(trace.name, "photo.", 6)) {
		run = &plain;
		sum.photo = (double)plain.bytes / target;
		sum.share = 100 * plain.payload / BYTES_PER_SECOND /
			    (plain.elapsed_s + plain.plan_s);
		sum.preview = 100.0 * (shown.bytes - plain.bytes) / plain.bytes;
	} else {
		add_interface(&trace, run, target, others);
	}
	if (released)
		sum.against_release = fmax(sum.against_release, (double)run->bytes / released);
	if (released && !strncmp(trace.name, "web-kiosk.", 10)) {
		sum.kiosk = (double)run->bytes / released;
		sum.chart = percentile(shown.frame_bytes + CHART_FIRST,
				       CHART_LAST + 1 - CHART_FIRST, 50);
	}
	/* A wider one does not fit on any turned panel. */
	if (!strncmp(trace.name, "console-", 8) && trace.width <= 480)
		sum.turned = fmax(sum.turned, (double)turned.bytes / shown.bytes);

	printf("%-24s %7ld %7ld %7ld %6.2f %7.1f %9ld %8ld %7ld %7ld\n", trace.name, run->bytes,
	       released, turned.bytes, run->bytes / BYTES_PER_SECOND, run->plan_s * 1e3, others.raw,
	       others.lz4, others.zlib, target);
	if (getenv("EDIP_FRAMES"))
		for (int i = 1; i < min(trace.count, MAX_FRAMES); i++)
			printf("%.0f%c", plain.frame_bytes[i], i + 1 < trace.count ? ' ' : '\n');
	free(trace.pixels);
}

int bench_bytes(int count, char **paths)
{
	int misses = 0;

	printf("%-24s %7s %7s %7s %6s %7s %9s %8s %7s %7s\n", "Trace", "Bytes", "Release", "Turned",
	       "Wire s", "Plan ms", "Raw", "LZ4", "zlib", "Target");
	for (int i = 0; i < count; i++)
		bench_trace(paths[i]);
	putchar('\n');

	if (sum.count) {
		printf("UI traces with a Target: %.0f times fewer bytes than raw, %.1f than LZ4\n",
		       exp(sum.log_raw / sum.count), exp(sum.log_lz4 / sum.count));
		misses += judge("Bytes against the Target, worst UI trace", sum.worst, "", false,
				1);
		misses += judge("Bytes against the Target, geometric mean",
				exp(sum.log_ratio / sum.count), "", false, 0.8);
		misses += judge("Planning time against wire time, UI traces",
				100 * sum.plan_s / sum.wire_s, "%", false, 2);
		misses += judge("Bytes against the release, worst trace", sum.against_release, "",
				false, 1.02);
		misses += judge("A turned console against an upright one, worst", sum.turned, "",
				false, 1.1);
	}
	if (sum.kiosk) {
		misses += judge("web-kiosk against the release", sum.kiosk, "", false, 0.8);
		misses += judge("A step of its chart, median", sum.chart, "B", false, 2000);
	}
	if (sum.photo) {
		misses += judge("Photo against the Target, without preview", sum.photo, "", false,
				1.05);
		misses += judge("Added by the preview", sum.preview, "%", false, 10);
		misses += judge("Payload's share of the line, if the host turns at once", sum.share,
				"%", true, 90);
	}
	return misses + judge("Throughput with one packet in 100 faulty",
			      100 * sum.clean_s / sum.faulty_s, "%", true, 70);
}
