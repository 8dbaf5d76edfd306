// SPDX-License-Identifier: GPL-2.0
/* The planner, judged by the simulator's picture and byte counts. */
#include <stdlib.h>

#include "check.h"
#include "pictures.h"
#include "rig.h"

static struct rig *rig;
static struct picture frame;

static void start_turned(const char *spec, int seed, int rotation)
{
	char properties[20];

	if (rig)
		rig_close(rig);
	free(frame.pixels);
	snprintf(properties, sizeof(properties), "rotation=%d", rotation);
	rig_set_preview(false);
	rig = rig_open_with(spec, BUS_UART, properties);
	frame = picture_new(rig->display->mode.hdisplay, rig->display->mode.vdisplay);
	random_seed(seed);
}

static void start(const char *spec, int seed)
{
	start_turned(spec, seed, 0);
}

/* Returns the wire bytes that the frame took. */
static int show(void)
{
	int before = rig->module->stats.data_bytes;

	if (rig->model->four_greys)
		picture_to_greys(&frame);
	rig_show(rig, frame.pixels);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	CHECK_EQ(rig->module->stats.errors, 0);
	CHECK_EQ(rig->module->stats.padding, 0);
	return rig->module->stats.data_bytes - before;
}

static void paint_all(enum texture texture)
{
	picture_paint(&frame, 0, 0, frame.width, frame.height, texture);
}

static void show_random_frames(int count)
{
	paint_all(TEXTURE_GLYPHS);
	while (count--) {
		for (int n = random_below(3); n >= 0; n--)
			picture_change(&frame, 120);
		show();
	}
}

static void random_frames_arrive_exactly_on_every_model(void)
{
	static const char *const models[] = {
		"ediptft32", "ediptft43", "ediptft57", "ediptft70", "elabel20",
	};

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		start(models[i], i);
		show_random_frames(i == 1 ? 400 : 80);
	}
}

static void every_texture_fills_the_screen_exactly(void)
{
	start("ediptft43,receive_size=192,pixel_ns=200", 7);
	CHECK_EQ(rig->core->link.packet_size, 192);
	for (int texture = 0; texture < TEXTURES; texture++) {
		paint_all(texture);
		CHECK_LE(show(), 2 * rig_pixels(rig) * (texture == TEXTURE_HOSTILE ? 1.4 : 1.1));
	}
}

static void shifts_in_every_direction_are_copies(void)
{
	start("ediptft43", 8);
	for (int i = 0; i < 9; i++) {
		paint_all(i & 1 ? TEXTURE_PHOTO : TEXTURE_FEW_COLOURS);
		show();
		picture_shift(&frame, 0, 0, 480, 272, (i % 3 - 1) * 7, (i / 3 - 1) * 5);
		CHECK_LE(show(), 300);
	}
}

static void frames_that_arrive_in_mid_upload_end_exactly(void)
{
	start("ediptft57,broken_overlap=2", 9);
	rig_set_preview(true);
	for (int i = 0; i < 600; i++) {
		picture_change(&frame, i % 10 ? 100 : 400);
		rig_update(rig, frame.pixels);
		for (int n = random_below(4); n; n--)
			rig_step(rig);
		if (i % 100 == 99)
			show();
	}
}

static void each_missing_shortcut_is_found_and_avoided(void)
{
	static const struct { const char *option; u32 lacks; } cases[] = {
		{ "hardcopy_depth=8", 0 },
		{ "broken_overlap=1", BIT(0) }, { "broken_overlap=2", BIT(1) },
		{ "broken_overlap=4", BIT(2) }, { "broken_overlap=8", BIT(3) },
		{ "broken_overlap=32", BIT(5) }, { "broken_overlap=64", BIT(6) },
		{ "broken_overlap=128", BIT(7) }, { "broken_overlap=256", BIT(8) },
		{ "broken_overlap=511", EDIP_CAN_OVERLAP_ALL },
		{ "invert_mono=1", EDIP_CAN_MONO }, { "swap_16=1", EDIP_CAN_DIRECT },
		{ "no_transparency=1", EDIP_CAN_CLEAR }, { "no_zoom=1", EDIP_CAN_ZOOM },
		{ "no_layer=1", EDIP_CAN_LAYER },
		{ "broken_overlap=511,invert_mono,swap_16,no_transparency,no_zoom,no_layer",
		  EDIP_SHORTCUTS & ~EDIP_CAN_TURN },
	};
	char spec[128];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		bool layer = cases[i].lacks & EDIP_CAN_LAYER || !i;
		u32 expected = EDIP_SHORTCUTS & ~(cases[i].lacks | !layer * EDIP_CAN_LAYER);

		snprintf(spec, sizeof(spec), "ediptft%d,%s", layer ? 57 : 32, cases[i].option);
		start(spec, 100 + i);
		CHECK_EQ(rig->display->found.can & EDIP_SHORTCUTS, expected);
		rig_set_preview(true);
		picture_paint(&frame, 0, 0, 200, 150, TEXTURE_PHOTO);
		show();
		show_random_frames(40);
	}
}

static void scrolling_goes_in_strips_without_overlap(void)
{
	start("ediptft43,broken_overlap=511", 10);
	paint_all(TEXTURE_PHOTO);
	show();
	picture_shift(&frame, 0, 0, 480, 272, 0, -16);
	CHECK_LE(show(), 400);
	picture_shift(&frame, 0, 0, 480, 272, 2, 0);
	CHECK_LE(show(), 4500);
}

static void firmware_that_copies_in_chunks_scrolls_right(void)
{
	static const char *const specs[] = {
		"ediptft43,copy_chunk=16", "ediptft43,copy_chunk=256", "ediptft32,copy_chunk=4096",
	};

	for (size_t i = 0; i < ARRAY_SIZE(specs); i++) {
		start(specs[i], 14);
		CHECK(~rig->display->found.can & EDIP_CAN_OVERLAP_ALL);
		paint_all(TEXTURE_GLYPHS);
		show();
		for (int n = 0; n < 9; n++) {
			picture_shift(&frame, 0, 0, frame.width, frame.height, (n % 3 - 1) * 3,
				      (n / 3 - 1) * 2);
			show();
		}
	}
}

static void every_rotation_is_exact_however_the_module_turns(void)
{
	static const char *const specs[] = {
		"ediptft32", "ediptft32,clockwise", "ediptft32,no_angle", "ediptft57",
	};

	for (int i = 0; i < 4 * (int)ARRAY_SIZE(specs); i++) {
		bool turns = !strstr(specs[i / 4], "no_angle");
		int rotation = i % 4 * 90;

		start_turned(specs[i / 4], 20 + i, rotation);
		rig_set_preview(true);
		CHECK_EQ(!!rig->display->found.own_angle.setting, turns && rotation);
		CHECK_EQ(!!rig->display->found.quarter_angle.setting, turns && !(rotation % 180));
		show_random_frames(15);
	}
}

static void a_slow_module_is_never_far_behind(void)
{
	int64_t worst = 0;

	start("ediptft43,pixel_ns=2000,receive_size=4096", 15);
	CHECK_LE(abs((int)rig->display->pace.speeds.pixel_ns[EDIP_WORK_COPY] - 2000), 400);
	paint_all(TEXTURE_GLYPHS);
	show();
	for (int i = 0; i < 200; i++) {
		ktime_t asked;

		picture_shift(&frame, 0, 0, 480, 272, 0, -1);
		rig_update(rig, frame.pixels);
		rig_step(rig);
		asked = ktime_get();
		if (i % 20 == 19)
			CHECK_EQ(rig_transfer(rig, "", 0, EDIP_XFER_SYNC), 0);
		worst = max(worst, ktime_get() - asked);
	}
	/* The rig's time is virtual, so this is the same on every run. */
	CHECK_LE(worst, 150000000);
	show();
}

static void paint_chart(int step)
{
	for (int i = 0; i < 480 * 272; i++) {
		int x = i % 480, y = i / 480, t = x + 4 * step;
		int off = abs(y - 60 - abs(t * 7 % 260 - 130) - t * t % 5);

		frame.pixels[i] = 0xffff - (x % 40 == 16) * 0x2104 - (y % 40 == 10) * 0x2104;
		if (off < 5)
			frame.pixels[i] -= (5 - off) * 0x1000 + t % 3;
	}
}

static void a_chart_moves_over_its_grid_in_few_bytes(void)
{
	for (int turns = 0; turns < 2; turns++) {
		start(turns ? "ediptft43" : "ediptft43,no_angle", 16);
		for (int step = 0; step < 4; step++) {
			paint_chart(step);
			CHECK_LE(show(), !step ? 30000 : turns ? 2000 : 4500);
		}
	}
}

/* Its rows repeat after eight, as those of an ordered dither do. */
static void paint_gradient(int top, int height)
{
	for (int y = top; y < top + height; y++)
		for (int x = 0; x < frame.width; x++)
			frame.pixels[y * frame.width + x] = (x + (x ^ y) * 5 % 8) / 8 << 5;
}

static void a_gradient_that_is_replaced_on_its_way_ends_exactly(void)
{
	for (int slices = 0; slices < 12; slices++) {
		start("ediptft43,pixel_ns=2000", 18);
		show();
		paint_gradient(slices, 250);
		rig_update(rig, frame.pixels);
		for (int i = 0; i < slices && rig_step(rig); i++)
			CHECK_LE(rig->slice.pixels[EDIP_WORK_COPY] * 2000LL, 50000000);
		picture_paint(&frame, 0, 100 * (slices & 1), 400, 150, TEXTURE_GLYPHS);
		show();
	}
}

static void images_are_upright_again_after_every_slice(void)
{
	int sideways = 0;

	start("ediptft43", 19);
	paint_chart(0);
	rig_update(rig, frame.pixels);
	while (rig_step(rig)) {
		rig_drain(rig);
		CHECK_EQ(rig->module->s.angle, 0);
		sideways += memmem(rig->slice.buf, rig->slice.len, "\033UW\1", 4) ||
			    memmem(rig->slice.buf, rig->slice.len, "\033UW\3", 4);
	}
	CHECK(sideways);
}

static void a_new_page_gets_its_text_before_what_is_faint(void)
{
	const int text = 240 * 480;
	int bytes;

	start("ediptft43", 20);
	rig_set_preview(true);
	show();
	for (int i = 0; i < 480 * 100; i++)
		frame.pixels[i] = random_below(8) << 5;
	picture_paint(&frame, 0, 240, 480, 32, TEXTURE_GLYPHS);
	bytes = rig->module->stats.data_bytes;
	rig_update(rig, frame.pixels);
	while (memcmp(rig->module->pixels + text, frame.pixels + text, 2 * 480 * 32)) {
		CHECK(rig_step(rig));
		rig_drain(rig);
	}
	bytes = rig->module->stats.data_bytes - bytes;
	CHECK_LE(3 * bytes, show());
}

static void a_small_change_overtakes_a_photo(void)
{
	start("ediptft43", 11);
	show();
	paint_all(TEXTURE_PHOTO);
	rig_update(rig, frame.pixels);
	for (int i = 0; i < 10; i++) {
		rig_step(rig);
		picture_paint(&frame, 460 - 8 * i, 250, 8, 16, TEXTURE_GLYPHS);
		rig_update(rig, frame.pixels);
		/* One slice is on the wire and one has been planned, so it is in the third. */
		for (int slices = 0; slices < 3; slices++)
			rig_step(rig);
		CHECK(!memcmp(rig->module->pixels + 257 * 480 + 460 - 8 * i,
			      frame.pixels + 257 * 480 + 460 - 8 * i, 16));
	}
	show();
}

static void constant_change_starves_nothing(void)
{
	for (int side = 40; side <= 240; side += 200) {
		start("ediptft43", side);
		rig_set_preview(true);
		show();
		paint_all(TEXTURE_GLYPHS);
		for (int i = 0; i < 600; i++) {
			picture_paint(&frame, 0, 0, side, side, TEXTURE_NOISE);
			rig_update(rig, frame.pixels);
			rig_step(rig);
		}
		for (int y = 0; y < 272; y++)
			CHECK(!memcmp(rig->module->pixels + y * 480 + 256,
				      frame.pixels + y * 480 + 256, 2 * (480 - 256)));
	}
}

static void the_previous_page_comes_back_from_the_layer(void)
{
	struct picture pages[2] = { picture_new(640, 480), picture_new(640, 480) };
	int cost[2];

	start("ediptft57", 12);
	for (int i = 0; i < 6; i++) {
		if (i < 2)
			picture_paint(&pages[i], 0, 32, 640, 448,
				      i ? TEXTURE_PHOTO : TEXTURE_GLYPHS);
		memcpy(frame.pixels, pages[i % 2].pixels, 2 * rig_pixels(rig));
		if (i < 2)
			cost[i] = show();
		else
			CHECK_LE(show(), cost[i % 2] / 10);
	}
	free(pages[0].pixels);
	free(pages[1].pixels);
}

static void a_price_label_takes_under_6000_bytes(void)
{
	int bytes;

	start("elabel20", 13);
	picture_price_label(&frame);
	bytes = show();
	note("%d bytes", bytes);
	CHECK_LE(bytes, 6000);
	CHECK_EQ(show(), 0);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(random_frames_arrive_exactly_on_every_model),
		CASE(every_texture_fills_the_screen_exactly),
		CASE(shifts_in_every_direction_are_copies),
		CASE(frames_that_arrive_in_mid_upload_end_exactly),
		CASE(each_missing_shortcut_is_found_and_avoided),
		CASE(scrolling_goes_in_strips_without_overlap),
		CASE(firmware_that_copies_in_chunks_scrolls_right),
		CASE(every_rotation_is_exact_however_the_module_turns),
		CASE(a_slow_module_is_never_far_behind),
		CASE(a_chart_moves_over_its_grid_in_few_bytes),
		CASE(a_gradient_that_is_replaced_on_its_way_ends_exactly),
		CASE(images_are_upright_again_after_every_slice),
		CASE(a_new_page_gets_its_text_before_what_is_faint),
		CASE(a_small_change_overtakes_a_photo),
		CASE(constant_change_starves_nothing),
		CASE(the_previous_page_comes_back_from_the_layer),
		CASE(a_price_label_takes_under_6000_bytes),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
