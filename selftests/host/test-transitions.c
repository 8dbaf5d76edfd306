// SPDX-License-Identifier: GPL-2.0
/* What is waited out and what is followed, on the driver's own worker in virtual time. */
#include "check.h"
#include "pictures.h"
#include "rig.h"

#define WIDTH		480
#define HEIGHT		272
#define PIXELS		(WIDTH * HEIGHT)
#define FRAME_MS	33

static struct rig *rig;
static struct picture frame, sheet;
static u16 before[PIXELS];

static struct {
	ktime_t changed_at;
	int bytes, longest_ms;
} line;

/* Lines of digits with soft edges, of which a screen takes about a second */
static void start(void)
{
	if (rig)
		rig_close(rig);
	rig_set_preview(true);
	rig = rig_open("ediptft43", BUS_UART);
	if (frame.pixels)
		return;
	frame = picture_new(WIDTH, HEIGHT);
	sheet = picture_new(4 * WIDTH, 3 * HEIGHT);
	picture_fill(&sheet, 0, 0, sheet.width, sheet.height, 0x2128);
	random_seed(1);
	for (int y = 2; y + 34 < sheet.height; y += 34) {
		for (int x = 2; x + 18 < sheet.width; x += 22) {
			int digit = random_below(100);

			picture_write(&sheet, x + 1, y + 1, 1, 2, digit,
				      0x4208 + random_below(0x4000));
			picture_write(&sheet, x, y, 1, 2, digit, 0xf000 + random_below(0x1000));
		}
	}
}

static void view(int x, int y)
{
	for (int row = 0; row < HEIGHT; row++)
		memcpy(frame.pixels + row * WIDTH, sheet.pixels + (y + row) * sheet.width + x,
		       WIDTH * sizeof(u16));
}

/* In sixteenths */
static void dim(int light)
{
	for (u16 *pixel = frame.pixels; pixel < frame.pixels + PIXELS; pixel++)
		*pixel = (*pixel >> 11) * light / 16 << 11 | (*pixel >> 5 & 63) * light / 16 << 5 |
			 (*pixel & 31) * light / 16;
}

static void watch_the_line(struct sim_module *module)
{
	if (module->stats.data_bytes == line.bytes)
		return;
	line.longest_ms = max_t(int, line.longest_ms, ktime_ms_delta(ktime_get(), line.changed_at));
	line.bytes = module->stats.data_bytes;
	line.changed_at = ktime_get();
}

/* From here on, "line" has the bytes, and the longest time without any. */
static void rest(void)
{
	rig_show(rig, frame.pixels);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	msleep(500);
	memcpy(before, frame.pixels, sizeof(before));
	rig->module->stats.data_bytes = 0;
	line = (typeof(line)){ ktime_get() };
	wire_watch = watch_the_line;
}

static void commit(int ms)
{
	rig_update(rig, frame.pixels);
	task_sleep_ns(ms * NSEC_PER_MSEC);
}

enum transition { FADE, SLIDE, GATHERING_SLIDE, UPWARD_SLIDE, TRANSITIONS };

static void paint_step(enum transition kind, int step)
{
	int x = kind == SLIDE ? 60 * step : kind == GATHERING_SLIDE ? 7 * step * step : 0;

	view(x, kind == UPWARD_SLIDE ? 80 * step - 5 * step * step : 0);
	dim(kind == FADE ? 16 - step : 16);
}

static void a_fade_or_a_slide_becomes_one_cut(void)
{
	for (int i = 0; i < 2 * TRANSITIONS; i++) {
		int ms = i % 2 ? FRAME_MS : FRAME_MS / 2;

		start();
		view(0, 0);
		rest();
		for (int step = 1; step <= 8; step++) {
			paint_step(i / 2, step);
			commit(ms);
		}
		CHECK_EQ(line.bytes, 0);
		rig_show(rig, frame.pixels);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		CHECK_LE(line.longest_ms, 7 * ms + 75);
	}
}

static void a_lone_frame_is_not_delayed(void)
{
	start();
	view(0, 0);
	rest();
	for (int page = 1; page < 4; page++) {
		view(WIDTH * page, 17 * page);
		commit(20);
		CHECK_GE(line.bytes, 1);
		rest();
	}
	dim(6);
	commit(20);
	CHECK_GE(line.bytes, 1);
}

static void a_program_whose_frames_only_look_like_steps_waits_once(void)
{
	start();
	view(0, 0);
	rest();
	for (int step = 1; step < 4; step++) {
		view(80 * step, 0);
		commit(20);
		CHECK_EQ(line.bytes > 0, step > 1);
		rest();
	}
}

static void a_finger_is_followed(void)
{
	static const int speeds[][2] = { { 0, 3 }, { 0, 25 }, { 4, 0 }, { 25, 0 }, { 9, 9 } };

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		start();
		view(0, 0);
		rest();
		for (int step = 1; step <= 20; step++) {
			view(speeds[i][0] * step, speeds[i][1] * step);
			commit(FRAME_MS);
		}
		CHECK_GE(line.bytes, 1);
		CHECK_LE(line.longest_ms, 2 * FRAME_MS);
	}
}

static void a_cheap_fade_is_followed(void)
{
	start();
	for (int step = 0; step < 10; step++) {
		picture_fill(&frame, 0, 0, WIDTH, HEIGHT, 0x0841 * step);
		commit(FRAME_MS);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	}
}

static void a_film_that_never_rests_still_moves(void)
{
	for (int ms = 16; ms < 200; ms *= 2) {
		start();
		view(0, 0);
		rest();
		for (int step = 1; step * ms < 3000; step++) {
			view(0, 0);
			dim(15 - step % 8);
			commit(ms);
		}
		CHECK_LE(line.longest_ms, 450);
		CHECK_GE(line.bytes, 50000);
	}
}

static void a_button_reacts_beside_a_fade(void)
{
	start();
	view(0, 0);
	rest();
	for (int step = 1; step <= 6; step++) {
		view(0, 0);
		dim(16 - step);
		memcpy(frame.pixels + 200 * WIDTH, before + 200 * WIDTH, 72 * WIDTH * sizeof(u16));
		if (step >= 3)
			picture_fill(&frame, 20, 240, 60, 30, 0x07e0);
		commit(FRAME_MS);
		if (step >= 4)
			CHECK_EQ(rig->module->pixels[250 * WIDTH + 50], 0x07e0);
	}
	CHECK_EQ(memcmp(rig->module->pixels, before, 200 * WIDTH * sizeof(u16)), 0);
}

static bool has_all_of(u16 colour)
{
	for (int i = 0; i < PIXELS; i++)
		if (frame.pixels[i] == colour && rig->module->pixels[i] != colour)
			return false;
	return true;
}

static void the_text_of_a_dialog_comes_before_the_page_behind_it(void)
{
	int text_bytes;

	start();
	view(0, 0);
	rest();
	dim(5);
	picture_fill(&frame, 150, 170, 180, 90, 0x2128);
	for (int row = 0; row < 4; row++)
		picture_write(&frame, 160, 178 + 18 * row, 20, 1, row, 0xffff);
	rig_update(rig, frame.pixels);
	while (!has_all_of(0xffff))
		CHECK(rig_step(rig));
	text_bytes = line.bytes;
	rig_show(rig, frame.pixels);
	note("%d of %d bytes", text_bytes, line.bytes);
	CHECK_LE(text_bytes, line.bytes / 3);
}

static const struct test_case cases[] = {
	CASE(a_fade_or_a_slide_becomes_one_cut),
	CASE(a_lone_frame_is_not_delayed),
	CASE(a_program_whose_frames_only_look_like_steps_waits_once),
	CASE(a_finger_is_followed),
	CASE(a_cheap_fade_is_followed),
	CASE(a_film_that_never_rests_still_moves),
	CASE(a_button_reacts_beside_a_fade),
	CASE(the_text_of_a_dialog_comes_before_the_page_behind_it),
	{ }
};

int main(int argc, char **argv)
{
	return run_cases(cases, argc, argv);
}
