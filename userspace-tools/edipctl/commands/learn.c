// SPDX-License-Identifier: GPL-2.0
/* learn: reads traces, pictures and console fonts, and writes a dictionary. */
#include <limits.h>

#include "../base/frames.h"
#include "../edipctl.h"
#include "../fonts/fonts.h"
#include "../learn/learn.h"

/* The forecast takes so many frames of each trace, and needs so many in all. */
#define FORECAST_FRAMES		100
#define FEWEST_FRAMES		8
#define ESSENTIAL		1000000
/* The opening commands, the blocks' headers and the ending */
#define FILE_OVERHEAD		4400

/* The inputs are read three times. */
enum reading { COUNT, FETCH, ESTIMATE };

struct input {
	const char *path;
	enum { TRACE, PICTURE, CONSOLE_FONT } kind;
};

/* What the frames that count have cost, with a dictionary or without */
struct forecast {
	struct estimate *estimate;
	long bytes;
	s64 *readable;
	size_t count;
};

/* A rehearsal learns from every other frame of the traces, and is judged on the rest. */
struct lesson {
	struct learner learner;
	bool is_rehearsal;
	struct input *inputs;
	size_t count;
	struct forecast without, with;
	long trace_frames;
};

static void take_frame(struct lesson *lesson, const struct frame *f, enum reading pass,
		       bool picture)
{
	if (pass == FETCH)
		tiles_fetch(&lesson->learner, f);
	else
		learn_frame(&lesson->learner, f, picture);
}

static void add_to_forecast(struct forecast *forecast, const struct frame *f, bool counts)
{
	struct cost cost = estimate_frame(forecast->estimate, f);

	if (!counts)
		return;
	forecast->bytes += cost.bytes;
	PUSH(forecast->readable, forecast->count) = cost.readable_ns;
}

static void judge_frame(struct lesson *lesson, const struct frame *f, bool counts)
{
	add_to_forecast(&lesson->without, f, counts);
	add_to_forecast(&lesson->with, f, counts);
}

static void read_trace(struct lesson *lesson, const char *path, enum reading pass)
{
	struct player *player = player_open(&lesson->learner, path);
	long most = lesson->is_rehearsal ? FORECAST_FRAMES : LONG_MAX;
	const struct frame *frame;

	for (long number = 0; number < most && (frame = player_next(player)); number++) {
		bool is_held_back = lesson->is_rehearsal && number % 2;

		if (pass == ESTIMATE)
			judge_frame(lesson, frame, is_held_back || !lesson->is_rehearsal);
		else if (!is_held_back)
			take_frame(lesson, frame, pass, false);
		lesson->trace_frames += pass == COUNT;
	}
	player_close(player);
}

/* A logo may be drawn anywhere, so it is stored in pieces as well. */
static void add_movable(struct learner *l, const struct image *image)
{
	u16 *pixels = image_centred(image, image->width, image->height, false, false);
	int across = DIV_ROUND_UP(image->width, DIV_ROUND_UP(image->width, EDIP_PIECE_SIDE));
	int down = DIV_ROUND_UP(image->height, DIV_ROUND_UP(image->height, EDIP_PIECE_SIDE / 2));
	struct family *family = family_new(l, false);

	for (int y = 0; y < image->height; y += down)
		for (int x = 0; x < image->width; x += across)
			family_add(l, family, pixels + (long)y * image->width + x, image->width,
				   (struct piece){ min(across, image->width - x),
						   min(down, image->height - y), NULL, GLYPH,
						   ESSENTIAL });
	release(pixels);
}

/* It is learned where 'edipctl show' and most splash screens put it: in the middle, on black. */
static void read_picture(struct lesson *lesson, const char *path, enum reading pass)
{
	struct learner *l = &lesson->learner;
	struct image image = image_load(path, (struct image_request){ 0, l->width, l->height });
	u16 *pixels = image_centred(&image, l->width, l->height, false, false);
	struct frame f = { l->width, l->height, pixels };

	if (pass == COUNT && (image.width < l->width || image.height < l->height))
		add_movable(l, &image);
	if (pass == ESTIMATE)
		judge_frame(lesson, &f, !lesson->is_rehearsal);
	else
		take_frame(lesson, &f, pass, true);
	release(pixels);
	image_release(&image);
}

/* ASCII comes first, so that it is in one font. */
static void read_console_font(struct learner *l, const char *path)
{
	struct psf psf = psf_read(read_file(path), path);
	int width = psf.glyphs->width, height = psf.glyphs->height;
	struct family *family = family_new(l, true);
	u16 *bits = allocate(sizeof(u16) * width * height);

	family_add_blanks(l, family, 0, height,
			  (int[]){ width, 2 * width, 4 * width, 8 * width, 0 });
	for (int i = 0; i < psf.count; i++) {
		struct piece piece = { width, height, .role = GLYPH, .worth = 10 };

		for (int code = ' '; code < 256; code++)
			if (psf.glyph_of_code[code] == i)
				piece.worth += !isascii(code) ? 1000 :
					       isalnum(code)  ? 2 * ESSENTIAL :
								ESSENTIAL;
		for (int at = 0; at < width * height; at++)
			bits[at] = psf.glyphs[i].pixels[at] == INK;
		family_add(l, family, bits, width, piece);
	}
	/* The console's cursor, under a space */
	for (int at = 0; at < width * height; at++)
		bits[at] = at / width >= height - (height < 10 ? 1 : 2);
	family_add(l, family, bits, width, (struct piece){ width, height, NULL, GLYPH, ESSENTIAL });
	psf_release(&psf);
}

static void read_inputs(struct lesson *lesson, enum reading pass)
{
	for (const struct input *in = lesson->inputs; in < lesson->inputs + lesson->count; in++) {
		if (in->kind == TRACE)
			read_trace(lesson, in->path, pass);
		else if (in->kind == PICTURE)
			read_picture(lesson, in->path, pass);
		else if (pass == COUNT)
			read_console_font(&lesson->learner, in->path);
	}
}

/* Returns the model that the traces are of, or else the one given. */
static const struct edip_model *list_inputs(struct lesson *lesson, int count, char **args,
					    const struct edip_model *model)
{
	for (int i = 0; i < count; i++) {
		struct input in = { args[i], TRACE };

		if (!options.output && has_suffix(in.path, ".df")) {
			options.output = in.path;
			continue;
		}
		if (is_trace(in.path)) {
			model = model_of_trace(in.path, model);
		} else {
			struct bytes file = read_file_up_to(in.path, MAX_IMAGE_BYTES);

			in.kind = is_psf(file) ? CONSOLE_FONT : PICTURE;
			release(file.data);
		}
		PUSH(lesson->inputs, lesson->count) = in;
	}
	if (!options.output || !lesson->count)
		refuse("usage: edipctl learn -o FILE.DF TRACE|PICTURE|FONT...");
	return model;
}

static struct packing begin_project(const struct edip_model *model, const struct flash_file *base)
{
	struct packing p = { project_new(model) };
	long capacity = (long)flash_capacity(model),
	     limit = min(options.size ?: capacity, capacity);
	long used;

	if (base) {
		p.project->base = base;
		memcpy(p.project->name, base->flash.name, sizeof(p.project->name));
	} else {
		snprintf(p.project->name, sizeof(p.project->name), "edip dictionary");
		add_standard_fonts(p.project);
	}
	/* A project's macros may count on fonts 1 to 8, even if it lacks them. */
	for (int number = 1; number < EDIP_FONTS; number++) {
		p.taken[number] = number <= 8;
		for (int page = 0; base && page < EDIP_FLASH_PAGES; page++)
			p.taken[number] |= edip_flash_find(&base->flash, KIND_FONT, page, number) !=
					   EDIP_FLASH_NOWHERE;
	}
	used = base ? base->flash.d_size + base->flash.x_size : EDIP_FLASH_TABLES;
	p.room = limit - used - (long)p.project->bytes - FILE_OVERHEAD - 3L * EDIP_FONTS;
	if (p.room <= 0)
		refuse("%ld bytes leave no room beside %s", limit,
		       base ? "the base" : "the standard fonts");
	return p;
}

static struct packing learn(struct lesson *lesson, const struct flash_file *base)
{
	struct learner *l = &lesson->learner;
	struct packing p = begin_project(l->model, base);

	read_inputs(lesson, COUNT);
	learn_choose(l, &p);
	read_inputs(lesson, FETCH);
	pack_tiles(l, &p);
	return p;
}

/* On the frames that it has learned from, any dictionary saves nearly everything. */
static void report_saving(struct lesson *lesson, const struct flash_file *base, struct bytes bytes)
{
	struct line_model line = { options.baud, options.failsafe };
	struct flash_file file;
	long without, with;
	bool recognised;

	if (lesson->trace_frames >= FEWEST_FRAMES) {
		lesson->learner = learner_for(lesson->learner.model, lesson->learner.rotation);
		lesson->is_rehearsal = true;
		bytes = project_build(learn(lesson, base).project);
	}
	flash_file_try(&file, bytes, &recognised);
	lesson->without.estimate = estimate_new(&lesson->learner, NULL, line);
	lesson->with.estimate = estimate_new(&lesson->learner, &file.flash, line);
	read_inputs(lesson, ESTIMATE);
	without = lesson->without.bytes;
	with = lesson->with.bytes;
	if (!without)
		return;
	report_number("bytes_without", without);
	report_number("bytes_with", with);
	report_number("baud", options.baud ?: HIGHEST_BAUD);
	report_number("readable_ms_without",
		      percentile_ms(lesson->without.readable, lesson->without.count, 95));
	report_number("readable_ms_with",
		      percentile_ms(lesson->with.readable, lesson->with.count, 95));
	report_text("saving", format_text("%ld%% on %s", 100 - 100 * with / without,
					  lesson->is_rehearsal ? "frames that were held back" :
					  "these very frames; other runs save less"));
}

int run_learn(int count, char **args)
{
	const struct flash_file *base = options.base ? load_base() : NULL;
	const struct edip_model *model = options.model;
	struct lesson lesson = { 0 };
	struct learner *l = &lesson.learner;
	struct packing p;
	struct bytes file;

	if (base && model && model != base->flash.model)
		refuse("%s: it is for the %s", options.base, base->flash.model->name);
	model = choose_model(list_inputs(&lesson, count, args, base ? base->flash.model : model));
	if (!model->has_g16)
		refuse("the %s is not supported: its .EEP files are unknown", model->name);
	if (model->id != EDIP_TFT43)
		warnx("note: that the %s has the 43's flash layout is a strong guess", model->name);
	*l = learner_for(model, (int)options.rotation);
	p = learn(&lesson, base);
	if (!p.fonts)
		refuse("%s",
		       p.left_out ? "nothing fits in that size" : "nothing here is worth storing");

	file = project_build(p.project);
	save_flash_file(options.output, file);
	report_number("frames", l->frames);
	report_number("fonts", p.fonts);
	report_number("glyphs_and_icons", p.glyphs);
	report_number("glyph_bytes", p.glyph_bytes);
	report_number("page_tiles", p.tiles);
	report_number("tile_bytes", p.tile_bytes);
	report_number("left_out", p.left_out);
	report_saving(&lesson, base, file);
	report_end();
	if (!base)
		warnx("flashing this replaces the factory's fonts, patterns and borders; %s",
		      "fonts 1 to 8 are this system's instead");
	return 0;
}
