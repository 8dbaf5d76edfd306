// SPDX-License-Identifier: GPL-2.0
/* The planner's time and memory against the size of the screen, and its off-screen page. */
#include "bench.h"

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

int bench_scaling(void)
{
	static const char *const names[TEXTURES] = {
		"flat",		"noise", "few colours", "glyphs",
		"checkerboard", "photo", "specks",	"commands",
	};
	double worst = 0, memory = 0;
	int misses = 0;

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
					   sizeof(struct edip_trials)) /
						      (2.0 * m->width * m->height));
	misses += judge("Memory per TFT panel, in RGB565 screens", memory, "", false, 5);
	return misses;
}

int bench_pages(const char *path)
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
	free(pages.pixels);
	rig_close(rig);
	return judge("Going back a page on the eDIPTFT57, against drawing it",
		     100.0 * cost[2] / cost[0], "%", false, 10);
}
