// SPDX-License-Identifier: GPL-2.0
/* The planner's instructions and memory on the worst of inputs. It runs under callgrind. */
#include "../../userspace-tools/edipctl/learn/offline.h"
#include "../host/lesson.h"
#include "bench.h"

static struct {
	bool is_counting;
	int64_t total, longest;
} stretches;

/* At 0, no change is slow enough for a draft. */
static u32 byte_ns;

static void end_stretch(void)
{
	int64_t count = count_instructions(false);

	stretches.total += count;
	stretches.longest = max(stretches.longest, count);
}

/* The kernel lets others run here. */
void shim_yield(void)
{
	if (!stretches.is_counting)
		return;
	end_stretch();
	count_instructions(true);
}

static void set_counting(bool on)
{
	stretches.is_counting = on;
	if (on)
		count_instructions(true);
	else
		end_stretch();
}

static struct edip_planner *new_planner(int model, struct bytes file)
{
	static struct edip_dialect dialect;
	struct edip_plan_options options = {
		edip_guessed_findings(0), edip_image_limits(255), .preview = true,
	};
	struct edip_planner *planner;

	options.found.speeds.byte_ns = byte_ns;
	dialect = (struct edip_dialect){ &edip_models[model], 99 };
	if (file.len) {
		struct edip_flash *flash = allocate(sizeof(*flash));

		flash->memory = allocate(edip_flash_memory(file.len));
		if (edip_flash_read(flash, file.data, file.len))
			errx(1, "the dictionary is malformed");
		options.dictionary = allocate(sizeof(*options.dictionary));
		edip_dictionary_begin(options.dictionary, flash, dialect.model, 0);
		set_counting(true);
		while (edip_dictionary_add_next(options.dictionary))
			shim_yield();
		set_counting(false);
	}
	planner = edip_plan_init(allocate(edip_plan_size(dialect.model)), &dialect, 0);
	edip_plan_configure(planner, &options);
	return planner;
}

/* Returns the instructions. The driver also yields after each slice. */
static double plan(struct edip_planner *planner, const u16 *pixels, int width, int height)
{
	static struct edip_slice slice;

	stretches.total = 0;
	set_counting(true);
	edip_plan_update(planner, pixels, edip_rect(0, 0, width, height));
	while (edip_plan_slice(planner, &slice, false))
		shim_yield();
	set_counting(false);
	return (double)stretches.total;
}

static double plan_texture(int model, enum texture texture)
{
	struct picture frame = picture_new(edip_models[model].width, edip_models[model].height);
	double count;

	random_seed(1);
	picture_paint(&frame, 0, 0, frame.width, frame.height, texture);
	count = plan(new_planner(model, (struct bytes){ 0 }), frame.pixels, frame.width,
		     frame.height);
	free(frame.pixels);
	return count / (frame.width * frame.height);
}

static int judge_textures(void)
{
	static const char *const names[TEXTURES] = {
		"flat", "noise", "few colours", "glyphs", "checkerboard", "photo", "specks",
		"commands",
	};
	double worst = 0;

	/* The sizes may differ in what is drafted, so drafts count only towards the stretches. */
	byte_ns = NSEC_PER_SEC / BYTES_PER_SECOND;
	for (int texture = 0; texture < TEXTURES; texture++)
		plan_texture(EDIP_TFT70, texture);
	byte_ns = 0;
	printf("\nInstructions per pixel         320x240  800x480\n");
	for (int texture = 0; texture < TEXTURES; texture++) {
		double small = plan_texture(EDIP_TFT32, texture);
		double large = plan_texture(EDIP_TFT70, texture);

		printf("%-28s %9.1f %8.1f\n", names[texture], small, large);
		worst = fmax(worst, large / small);
	}
	putchar('\n');
	return judge("Per pixel with five times the pixels, worst ratio", worst, "", false, 2);
}

static double plan_trace(const struct trace *trace, struct bytes dictionary)
{
	struct edip_planner *planner = new_planner(EDIP_TFT43, dictionary);
	double count = 0;

	if (trace->width != 480 || trace->height != 272)
		errx(1, "%s: the trace must be 480x272", trace->name);
	for (int i = 0; i < trace->count; i++)
		count += plan(planner, trace_frame(trace, i), trace->width, trace->height);
	return count;
}

static void plan_crafted(int side)
{
	struct edip_planner *planner =
		new_planner(EDIP_TFT70, dotted_dictionary(&edip_models[EDIP_TFT70], side, 6));
	struct picture frame = picture_new(800, 480);

	for (int pitch = 2; pitch <= 8; pitch *= 2) {
		paint_dots(&frame, pitch);
		plan(planner, frame.pixels, frame.width, frame.height);
	}
	free(frame.pixels);
}

/* The DRM device adds one screen for the commits, and two slices. */
static double screens_of_memory(void)
{
	size_t others = 2 * sizeof(struct edip_slice) + sizeof(struct edip_trials);
	double most = 0;

	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if (m->has_g16)
			most = fmax(most, 1 + (edip_plan_size(m) + others) /
						      (2.0 * m->width * m->height));
	return most;
}

int bench_limits(const char *path, const char *full_dictionary)
{
	struct bytes full = read_file(full_dictionary);
	int misses = judge_textures();
	struct trace trace;

	trace_load(&trace, path);
	misses +=
		judge("Size of the full dictionary", (double)full.len / (1 << 20), "MB", true, 3.9);
	misses += judge("Instructions with it, against without",
			plan_trace(&trace, full) / plan_trace(&trace, (struct bytes){ 0 }), "",
			false, 2);
	plan_crafted(16);
	plan_crafted(240);
	misses += judge("Longest stretch without yielding, in instructions",
			(double)stretches.longest / 1e6, "M", false, 20);
	misses +=
		judge("Memory per TFT panel, in RGB565 screens", screens_of_memory(), "", false, 5);
	return misses + judge("The kernel's memory for a dictionary, beyond the file",
			      (double)(sizeof(struct edip_dictionary) + edip_flash_memory(0)) /
				      (1 << 20), "MB", false, 2);
}
