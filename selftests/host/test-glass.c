// SPDX-License-Identifier: GPL-2.0
/* Nothing false shows and nothing still vanishes. The glass is looked at after every packet. */
#include "check.h"
#include "lesson.h"
#include "rig.h"

#define SLATE		0x2128
#define WHITE		0xffff
#define GREEN		0x07e0
/* Nothing else has this colour. */
#define MARKED		0xf81f
#define FRAME_NS	33333333

static struct rig *rig;
static struct picture frame;
static int faulty_packets;

static void start(const char *spec, int rotation)
{
	if (rig)
		rig_close(rig);
	free(frame.pixels);
	release_all();
	rig_set_preview(true);
	rig = rig_open_with(spec, BUS_UART, format_text("rotation=%d", rotation));
	frame = picture_new(rig->display->mode.hdisplay, rig->display->mode.vdisplay);
	faulty_packets = 0;
}

static void show(void)
{
	rig_show(rig, frame.pixels);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
}

static void watch_for_the_mark(struct sim_module *module)
{
	for (size_t i = 0; i < rig_pixels(rig); i++) {
		if (module->pixels[i] == MARKED) {
			faulty_packets++;
			return;
		}
	}
}

/* What has that colour stands still in every frame. */
static void watch_what_is_marked(struct sim_module *module)
{
	for (size_t i = 0; i < rig_pixels(rig); i++) {
		u16 shown = module->pixels[i], wanted = frame.pixels[i];

		if (shown != wanted && (shown == MARKED || wanted == MARKED)) {
			faulty_packets++;
			return;
		}
	}
}

/* A page has its own labels. Its readings, of many sizes, lie across the tiles' borders too. */
static void paint_dashboard(struct picture *p, int page, int run, u16 readings)
{
	picture_fill(p, 0, 0, p->width, p->height, SLATE + page);
	for (int y = 4, line = 0; y + 52 <= p->height; y += 52, line++) {
		picture_write(p, 6, y, p->width / 8 - 2, 1, 100 * page + line, WHITE - line);
		for (int x = 10 + 9 * line; x + 50 < p->width; x += 97)
			picture_write(p, x, y + 18, 1 + x % 3, 1 + line % 2, run * x, readings);
	}
}

static void readings_of_the_training_run_never_show(void)
{
	static const char *const specs[] = {
		"ediptft43", "ediptft32", "ediptft43,text_ns=300,fill_ns=40", "ediptft57",
	};

	for (int i = 0; i < 4; i++) {
		struct picture pages[2];
		const struct edip_plan_stats *stats;
		struct bytes file;

		start(specs[i], 90 * i);
		for (int page = 0; page < 2; page++) {
			pages[page] = picture_new(frame.width, frame.height);
			paint_dashboard(&pages[page], page, 1, MARKED);
		}
		file = learn_frames(rig->model, 90 * i, pages, 2);
		stats = edip_plan_stats(rig->display->planner);
		CHECK(rig_use_dictionary(rig, file.data, file.len));
		wire_watch = watch_for_the_mark;
		for (int run = 2; run < 8; run++) {
			u32 strings = stats->strings;

			paint_dashboard(&frame, run % 2, run, GREEN + run);
			show();
			if (!rig->model->has_layer)
				CHECK_GE(stats->strings, strings + 4);
		}
		CHECK_EQ(faulty_packets, 0);
		free(pages[0].pixels);
		free(pages[1].pixels);
	}
}

static void paint_list(int dx, int dy)
{
	struct picture sheet = picture_new(1200, 700);

	picture_fill(&sheet, 0, 0, sheet.width, sheet.height, SLATE);
	for (int y = 0; y + 16 < sheet.height; y += 19)
		for (int x = 0; x + 40 < sheet.width; x += 40)
			picture_write(&sheet, x + y % 7, y, 4, 1, x + y, WHITE - (x + 3 * y) % 997);
	for (int y = 0; y < frame.height; y++)
		memcpy(frame.pixels + y * frame.width, sheet.pixels + (y + dy) * sheet.width + dx,
		       frame.width * sizeof(u16));
	free(sheet.pixels);

	/* A button floats over it, and a bar lies across. */
	picture_fill(&frame, 380, 150, 64, 48, 0x0010);
	picture_write(&frame, 396, 158, 2, 2, 5, MARKED);
	picture_fill(&frame, 0, 60, frame.width, 34, 0);
	picture_write(&frame, 100, 69, 12, 1, 6, MARKED);
}

static void a_move_goes_round_what_stands_still(void)
{
	static const int steps[][2] = { { 0, 7 }, { 0, -30 }, { 12, 0 }, { -25, 0 }, { 9, -11 } };

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		int page, moved = 0;

		start(i % 2 ? "ediptft43,copy_ns=300" : "ediptft43", 0);
		rig->module->stats.data_bytes = 0;
		paint_list(200, 200);
		show();
		page = rig->module->stats.data_bytes;
		wire_watch = watch_what_is_marked;
		for (int n = 1; n <= 4; n++) {
			rig->module->stats.data_bytes = 0;
			paint_list(200 + n * steps[i][0], 200 + n * steps[i][1]);
			show();
			moved += rig->module->stats.data_bytes;
		}
		note("%d bytes, then %d a step", page, moved / 4);
		CHECK_LE(moved / 4, page * 3 / 4);
		CHECK_EQ(faulty_packets, 0);
	}
}

static void watch_for_a_second_label(struct sim_module *module)
{
	for (int y = 0; y < frame.height; y++)
		for (int x = 0; x < frame.width / 2; x++)
			faulty_packets += module->pixels[y * frame.width + x] == MARKED;
}

/* The patterned tab can be copied to its new place, but its old label must not come along. */
static void a_copy_brings_no_label_that_belongs_elsewhere(void)
{
	start("ediptft43", 0);
	for (int i = 0; i < 2; i++) {
		int x = i ? 20 : 280;

		picture_fill(&frame, 0, 0, frame.width, frame.height, SLATE);
		random_seed(1);
		picture_paint(&frame, x, 100, 160, 70, TEXTURE_PHOTO);
		picture_write(&frame, x + 40, 120, 5, 2, i, i ? WHITE : MARKED);
		rig->module->stats.data_bytes = 0;
		wire_watch = watch_for_a_second_label;
		show();
	}
	CHECK_EQ(faulty_packets, 0);
	CHECK_LE(rig->module->stats.data_bytes, 6000);
}

/* With soft edges, a label takes several packets, and differs on each paper. */
static void paint_soft_label(int x, int y, int digits, u16 paper)
{
	picture_write(&frame, x - 1, y - 1, digits, 2, digits, paper + 0x2104);
	picture_write(&frame, x + 1, y + 1, digits, 2, digits, paper + 0x4208);
	picture_write(&frame, x, y, digits, 2, digits, MARKED);
}

static void a_label_stays_while_its_button_changes_colour(void)
{
	for (int width = 100; width <= 480; width += 38) {
		start("ediptft43", 0);
		for (int step = 0; step < 8; step++) {
			picture_fill(&frame, 0, 20, width, width / 2, 0x0841 * step);
			paint_soft_label(8, 30, width / 20, 0x0841 * step);
			rig_update(rig, frame.pixels);
			task_sleep_ns(step % 4 ? FRAME_NS : 30 * FRAME_NS);
			wire_watch = watch_what_is_marked;
		}
		show();
		CHECK_EQ(faulty_packets, 0);
	}
}

static int ink_in_reading(const u16 *pixels)
{
	int ink = 0;

	for (int at = 0; at < 120 * 64; at++)
		ink += pixels[(100 + at / 120) * frame.width + 100 + at % 120] != SLATE;
	return ink;
}

static void watch_the_reading(struct sim_module *module)
{
	faulty_packets += 2 * ink_in_reading(module->pixels) < ink_in_reading(frame.pixels);
}

/* No two digits are alike, so they take many packets. */
static void digits_stay_while_a_dial_turns(void)
{
	start("ediptft43", 0);
	random_seed(1);
	for (int step = 0; step < 12; step++) {
		picture_fill(&frame, 0, 0, frame.width, frame.height, SLATE);
		picture_fill(&frame, 100 + 8 * step, 80, 16, 16, WHITE);
		picture_write(&frame, 100 + step % 2 * 5, 100 + step % 2 * 4, 4, 3, step, MARKED);
		for (size_t i = 0; i < rig_pixels(rig); i++)
			if (frame.pixels[i] == MARKED)
				frame.pixels[i] = WHITE - 0x0841 * random_below(12);
		show();
		wire_watch = watch_the_reading;
	}
	CHECK_EQ(faulty_packets, 0);
}

static int dark_packets, logo_resets;

/* The program's frame has one colour. A logo is whatever the module shows by itself. */
static void watch_for_lit_patterns(struct sim_module *module)
{
	static u16 logo[320 * 240];

	if (logo_resets != module->stats.resets)
		memcpy(logo, module->pixels, sizeof(logo));
	logo_resets = module->stats.resets;
	for (size_t i = 0; i < ARRAY_SIZE(logo); i++) {
		u16 pixel = module->pixels[i];

		if (pixel && pixel != logo[i] && pixel != MARKED) {
			faulty_packets += module->s.light || module->s.fade;
			dark_packets++;
			return;
		}
	}
}

static void check_that_patterns_were_dark(void)
{
	rig_settle(rig);
	CHECK_GE(dark_packets, 1);
	CHECK_EQ(faulty_packets, 0);
	CHECK(rig->module->s.light && rig->module->s.fade);
	dark_packets = 0;
}

static void boot_from_a_logo(void)
{
	struct sim_line *line = must_alloc(NULL, sizeof(*line));

	start("ediptft32", 0);
	rig_close(rig);
	line->bus = BUS_UART;
	CHECK(wire_add_module(line, "ediptft32"));
	memset16(line->modules[0]->pixels, SLATE, 320 * 240);
	logo_resets = -1;
	wire_watch = watch_for_lit_patterns;
	rig = rig_attach(line, 0, NULL, "");
	rig->owns_line = true;
	picture_fill(&frame, 0, 0, frame.width, frame.height, MARKED);
	show();
	check_that_patterns_were_dark();
}

static void no_pattern_is_lit_from_the_logo_on(void)
{
	struct bytes file;

	boot_from_a_logo();
	/* The trials are known now. */
	for (int resets = 0; resets < 2; resets++) {
		rig->wire.outage_resets = resets;
		rig->wire.outage_in = 1;
		rig_settle(rig);
		show();
		CHECK_EQ(dark_packets, 0);
	}
	file = learn_pages(rig->model, 0, CONSOLE_SCRIPT);
	CHECK(rig_use_dictionary(rig, file.data, file.len));
	check_that_patterns_were_dark();
}

static void no_pattern_is_lit_if_the_trials_are_interrupted(void)
{
	for (int i = 0; i < 8; i++) {
		struct device *light;

		boot_from_a_logo();
		/* Half of the runs are without the backlight's driver. */
		light = device_find_child_by_name(&rig->dev, "edip-backlight");
		if (i >= 4)
			device_release_resources(light);
		rig->wire.outage_resets = i % 2;
		rig->wire.outage_in = 500 + 900 * i;
		CHECK_EQ(rig_set_parameter("skip_trials", "zoom"), 0);
		show();
		check_that_patterns_were_dark();
		CHECK_EQ(rig->wire.outage_in, 0);
		CHECK_EQ(rig_set_parameter("skip_trials", ""), 0);
	}
}

static const struct test_case cases[] = {
	CASE(readings_of_the_training_run_never_show),
	CASE(a_move_goes_round_what_stands_still),
	CASE(a_copy_brings_no_label_that_belongs_elsewhere),
	CASE(a_label_stays_while_its_button_changes_colour),
	CASE(digits_stay_while_a_dial_turns),
	CASE(no_pattern_is_lit_from_the_logo_on),
	CASE(no_pattern_is_lit_if_the_trials_are_interrupted),
	{ }
};

int main(int argc, char **argv)
{
	return run_cases(cases, argc, argv);
}
