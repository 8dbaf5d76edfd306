// SPDX-License-Identifier: GPL-2.0
/* edip-bench: what the driver's planner and link make of recorded screens. */
#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "../host/pictures.h"
#include "../host/rig.h"
#include "judge.h"
#include "yardstick.h"

#define BYTES_PER_SECOND	(RIG_BAUD / 10.0)
#define FAULT_SEEDS		10

struct run {
	bool preview, turned;
	int fault_seed;
	long bytes, payload;
	double plan_s, elapsed_s;
};

static int misses;

static struct rig *open_panel(int width, int height)
{
	for (int id = 0; id < EDIP_MODELS; id++) {
		const struct edip_model *model = &edip_models[id];

		if (width <= model->width && height <= model->height && !model->paper)
			return rig_open(strchr(model->compatible, ',') + 1, BUS_UART);
	}
	errx(1, "no model has %dx%d pixels", width, height);
}

static void play(const struct trace *trace, struct run *run)
{
	int w = trace->width, h = trace->height;
	struct rig *rig = run->turned ? open_panel(h, min(w, 480)) : open_panel(w, h);
	struct picture frame = picture_new(rig->model->width, rig->model->height);
	ktime_t start = 0;

	rig->options.preview = run->preview;
	rig_allow(rig, EDIP_CAN_ALL & ~(run->turned ? EDIP_CAN_LAYER : 0));
	for (int i = 0; i < trace->count; i++) {
		for (int n = 0; n < w * h; n++) {
			int x = run->turned ? h - 1 - n / w : n % w,
			    y = run->turned ? n % w : n / w;

			if (y < frame.height)
				frame.pixels[y * frame.width + x] = trace_frame(trace, i)[n];
		}
		rig_show(rig, frame.pixels);
		if (rig_wrong_pixels(rig, frame.pixels) || rig->module->stats.errors)
			errx(1, "%s: frame %d did not arrive exactly", trace->name, i);
		if (i)
			continue;
		rig->module->stats.data_bytes = 0;
		rig->module->stats.payload_bytes = 0;
		rig->plan_ns = 0;
		start = ktime_get();
		rig->line->faults = (struct faults){ run->fault_seed ? 100 : 0, run->fault_seed };
	}
	run->bytes = rig->module->stats.data_bytes;
	run->payload = rig->module->stats.payload_bytes;
	run->plan_s = rig->plan_ns / 1e9;
	run->elapsed_s = (ktime_get() - start) / 1e9;
	free(frame.pixels);
	rig_close(rig);
}

static struct {
	int count;
	double log_ratio, log_raw, log_lz4, worst, plan_s, wire_s;
	double clean_s, faulty_s, photo, preview, share;
} sum;

static void bench_trace(const char *path)
{
	struct run plain = { 0 }, shown = { .preview = true }, turned = { .turned = true };
	struct yardsticks others;
	struct trace trace;
	long target;
	bool photo;

	trace_load(&trace, path);
	target = trace_target(&trace, path);
	others = measure_yardsticks(&trace);
	play(&trace, &plain);
	play(&trace, &shown);
	play(&trace, &turned);
	for (int seed = 1; seed <= FAULT_SEEDS; seed++) {
		struct run faulty = { .fault_seed = seed };

		play(&trace, &faulty);
		sum.clean_s += plain.elapsed_s;
		sum.faulty_s += faulty.elapsed_s;
	}

	photo = target && !strncmp(trace.name, "photo.", 6);
	if (photo) {
		sum.photo = (double)plain.bytes / target;
		sum.share =
			100 * plain.payload / BYTES_PER_SECOND / (plain.elapsed_s + plain.plan_s);
		sum.preview = 100.0 * (shown.bytes - plain.bytes) / plain.bytes;
	} else {
		plain = shown;
		sum.plan_s += plain.plan_s;
		sum.wire_s += plain.bytes / BYTES_PER_SECOND;
	}
	if (target && !photo) {
		sum.count++;
		sum.worst = fmax(sum.worst, (double)plain.bytes / target);
		sum.log_ratio += log((double)plain.bytes / target);
		sum.log_raw += log((double)others.raw / plain.bytes);
		sum.log_lz4 += log((double)others.lz4 / plain.bytes);
	}
	printf("%-26s %7ld %6.2f %7.1f %9ld %8ld %8ld %7ld %7ld %7ld\n", trace.name, plain.bytes,
	       plain.bytes / BYTES_PER_SECOND, plain.plan_s * 1e3, others.raw, others.rle,
	       others.lz4, others.zlib, target, turned.bytes);
	free(trace.pixels);
}

/* The best of three, in nanoseconds per pixel. */
static double time_texture(const char *model, enum texture texture)
{
	double best = INFINITY;

	for (int i = 0; i < 3; i++) {
		struct rig *rig = rig_open(model, BUS_UART);
		struct picture frame = picture_new(rig->model->width, rig->model->height);

		random_seed(1);
		picture_paint(&frame, 0, 0, frame.width, frame.height, texture);
		rig_show(rig, frame.pixels);
		best = fmin(best, (double)rig->plan_ns / rig_pixels(rig));
		free(frame.pixels);
		rig_close(rig);
	}
	return best;
}

static void bench_scaling(void)
{
	static const char *const names[TEXTURES] = {
		"flat",		"noise", "few colours", "glyphs",
		"checkerboard", "photo", "specks",	"commands",
	};
	double worst = 0, memory = 0;

	printf("\nPlanning time, ns per pixel    320x240  800x480\n");
	for (int texture = 0; texture < TEXTURES; texture++) {
		double small = time_texture("ediptft32", texture);
		double large = time_texture("ediptft70", texture);

		printf("%-28s %9.1f %8.1f\n", names[texture], small, large);
		worst = fmax(worst, large / small);
	}
	putchar('\n');
	misses += judge("Time per pixel with five times the pixels, worst ratio", worst, "", false,
			2);

	/* The DRM device adds one screen for the commits, and two slices. */
	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if (!m->paper)
			memory = fmax(memory,
				      1 + (edip_plan_size(m) + 2 * sizeof(struct edip_slice) +
					   sizeof(struct edip_proof)) /
						      (2.0 * m->width * m->height));
	misses += judge("Memory per TFT panel, in RGB565 screens", memory, "", false, 5);
}

static void bench_pages(const char *path)
{
	struct rig *rig = rig_open("ediptft57", BUS_UART);
	struct trace pages;
	int cost[3];

	trace_load(&pages, path);
	if (pages.width != 640 || pages.height != 480)
		errx(1, "%s: the pages must be 640x480", path);
	for (int i = 0; i < 3; i++) {
		rig->module->stats.data_bytes = 0;
		rig_show(rig, trace_frame(&pages, i == 1 ? pages.count - 1 : 0));
		cost[i] = rig->module->stats.data_bytes;
	}
	misses += judge("Going back a page on the eDIPTFT57, against drawing it",
			100.0 * cost[2] / cost[0], "%", false, 10);
	free(pages.pixels);
	rig_close(rig);
}

int main(int argc, char **argv)
{
	int first = argc > 2 && !strcmp(argv[1], "--pages") ? 3 : 1;

	if (first >= argc)
		errx(2, "usage: edip-bench [--pages TRACE] NAME.WIDTHxHEIGHT.rgb565[.xz]...");
	printf("%-26s %7s %6s %7s %9s %8s %8s %7s %7s %7s\n", "Trace", "Bytes", "Wire s", "Plan ms",
	       "Raw", "RLE", "LZ4", "zlib", "Target", "Turned");
	for (int i = first; i < argc; i++)
		bench_trace(argv[i]);

	putchar('\n');
	if (sum.count) {
		printf("UI traces with a Target: %.0f times fewer bytes than raw, %.1f than LZ4\n",
		       exp(sum.log_raw / sum.count), exp(sum.log_lz4 / sum.count));
		misses +=
			judge("Bytes against the Target, worst UI trace", sum.worst, "", false, 1);
		misses += judge("Bytes against the Target, geometric mean",
				exp(sum.log_ratio / sum.count), "", false, 0.8);
		misses += judge("Planning time against wire time, UI traces",
				100 * sum.plan_s / sum.wire_s, "%", false, 2);
	}
	if (sum.photo) {
		misses += judge("Photo against the Target, without preview", sum.photo, "", false,
				1.05);
		misses += judge("Added by the preview", sum.preview, "%", false, 10);
		misses += judge("Payload's share of the line, if the host turns at once", sum.share,
				"%", true, 90);
	}
	misses += judge("Throughput with one packet in 100 faulty",
			100 * sum.clean_s / sum.faulty_s, "%", true, 70);
	if (first > 1)
		bench_pages(argv[2]);
	bench_scaling();
	return !!misses;
}
