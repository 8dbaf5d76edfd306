// SPDX-License-Identifier: GPL-2.0
/* Drawing from the flash, judged by the simulator's picture and byte counts. */
#include "check.h"
#include "lesson.h"
#include "rig.h"

static struct rig *rig;
static struct picture frame;

static void start(const char *spec, int rotation)
{
	if (rig)
		rig_close(rig);
	free(frame.pixels);
	release_all();
	rig_set_preview(false);
	rig = rig_open_with(spec, BUS_UART, format_text("rotation=%d", rotation));
	frame = picture_new(rig->display->mode.hdisplay, rig->display->mode.vdisplay);
}

static bool use(struct bytes file)
{
	return rig_use_dictionary(rig, file.data, file.len);
}

static int show(void)
{
	int before = rig->module->stats.data_bytes;

	rig_show(rig, frame.pixels);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	return rig->module->stats.data_bytes - before;
}

static int cost_of_new_pages(enum script script)
{
	int bytes = 0;

	for (int seed = 10; seed < 13; seed++) {
		paint_page(&frame, script, seed);
		bytes += show();
	}
	CHECK_EQ(rig->module->stats.errors, 0);
	return bytes;
}

static void text_that_was_never_seen_comes_from_the_flash_at_every_rotation(void)
{
	for (int i = 0; i < 4 * SCRIPTS; i++) {
		int rotation = i % 4 * 90, without, with;
		enum script script = i / 4;

		start(i % 2 ? "ediptft32" : "ediptft43", rotation);
		without = cost_of_new_pages(script);
		CHECK(use(learn_pages(rig->model, rotation, script)));
		with = cost_of_new_pages(script);
		note("script %d at %d degrees: %d bytes, then %d", script, rotation, without, with);
		CHECK_LE(with, without / 2);
	}
}

static void stored_pieces_are_found_at_any_offset_and_mended(void)
{
	start("ediptft43", 0);
	CHECK(use(learn_pages(rig->model, 0, SMOOTH_SCRIPT)));
	for (int i = 0; i < 20; i++) {
		u32 pieces = edip_plan_stats(rig->display->planner)->pieces;

		paint_page(&frame, SMOOTH_SCRIPT, 20 + i);
		picture_shift(&frame, 0, 90, 480, 182, random_below(15) - 7, random_below(9) - 4);
		picture_change(&frame, 60);
		show();
		CHECK_GE(edip_plan_stats(rig->display->planner)->pieces, pieces + 200);
	}
	CHECK_EQ(rig->module->stats.errors, 0);
}

static void text_settings_that_a_program_has_left_do_no_harm(void)
{
	struct literal left = BYTES("\033ZZ\2\3\033ZY\4\5\033ZW\1\033ZJ\11\033ST\2\033FZ\3\0");

	start("ediptft43", 0);
	CHECK(use(learn_pages(rig->model, 0, CONSOLE_SCRIPT)));
	cost_of_new_pages(CONSOLE_SCRIPT);
	CHECK_EQ(rig_transfer(rig, left.data, left.len, EDIP_XFER_SYNC), 0);
	CHECK_EQ(edip_screen_repaint(&rig->core->edip), 0);
	cost_of_new_pages(CONSOLE_SCRIPT);
}

static void a_flash_that_differs_fails_the_check(void)
{
	start("ediptft43", 0);
	CHECK(use(learn_pages(rig->model, 0, SMOOTH_SCRIPT)));
	for (int at = EDIP_FLASH_X + 3000; at < rig->module->flash.size; at++)
		rig->module->flash.bytes[at] ^= 1;
	rig->module->quiet = true;
	rig->display->picture.reload(&rig->display->picture);
	rig_settle(rig);
	CHECK_EQ(rig->display->dictionary.state, EDIP_DICTIONARY_REFUSED);
	CHECK_EQ(kernel_log_count("the trial 'dictionary' has failed"), 1);
}

/* The picture is exact either way. */
static void firmware_that_draws_text_otherwise_is_found_out(void)
{
	static const struct {
		const char *spec;
		enum script script;
		bool used;
	} cases[] = {
		{ "ediptft43,longest_string=20", CONSOLE_SCRIPT, true },
		{ "ediptft43,longest_string=4", SMOOTH_SCRIPT, true },
		{ "ediptft43,lowest_code=32", CONSOLE_SCRIPT, true },
		{ "ediptft43,swap_hardcopy", SMOOTH_SCRIPT, true },
		{ "ediptft43,lowest_code=40", CONSOLE_SCRIPT, false },
		{ "ediptft43,largest_character=64", SMOOTH_SCRIPT, false },
		{ "ediptft43,swap_fonts", SMOOTH_SCRIPT, false },
		{ "ediptft43,swap_fonts,swap_16,hardcopy_depth=8", SMOOTH_SCRIPT, false },
		{ "ediptft43,ignore=FZ", CONSOLE_SCRIPT, false },
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		int rotation = i % 2 * 90;

		start(cases[i / 2].spec, rotation);
		CHECK_EQ(use(learn_pages(rig->model, rotation, cases[i / 2].script)),
			 cases[i / 2].used);
		paint_page(&frame, cases[i / 2].script, 1);
		show();
		cost_of_new_pages(cases[i / 2].script);
	}
}

static void strings_never_run_as_commands_after_a_fault(void)
{
	for (int script = 0; script < SCRIPTS; script++) {
		start("ediptft32,pixel_ns=300", 0);
		CHECK(use(learn_pages(rig->model, 0, script)));
		rig->wire.line->faults = (struct faults){ .one_in = 5, .random = 11 };
		for (int seed = 30; rig->wire.line->faults.injected < 400; seed++) {
			paint_page(&frame, script, seed);
			show();
		}
		CHECK_EQ(rig->module->stats.errors, 0);
		CHECK_EQ(rig->module->stats.output_changes + rig->module->stats.eeprom_writes, 0);
	}
}

static void slow_text_is_sent_in_short_slices(void)
{
	start("ediptft43,text_ns=5000", 0);
	CHECK(use(learn_pages(rig->model, 0, SMOOTH_SCRIPT)));
	paint_page(&frame, SMOOTH_SCRIPT, 1);
	rig_update(rig, frame.pixels);
	while (rig_step(rig))
		CHECK_LE(rig->slice.pixels[EDIP_WORK_TEXT] * 5000LL, 80000000);
	CHECK(edip_plan_stats(rig->display->planner)->strings);
	show();
}

static void crafted_fonts_and_frames_take_bounded_work(void)
{
	static const int sides[] = { 16, 60, 240 };

	for (size_t i = 0; i < ARRAY_SIZE(sides); i++) {
		start("ediptft43", 0);
		CHECK(use(dotted_dictionary(rig->model, sides[i], 6)));
		CHECK_LE(rig->display->dictionary.index->work,
			 EDIP_MAX_INDEX_WORK + 2 * EDIP_PIECE_SIDE * EDIP_PIECE_SIDE);
		for (int pitch = 2; pitch <= 8; pitch *= 2) {
			u64 before = edip_plan_stats(rig->display->planner)->work, work;

			paint_dots(&frame, pitch);
			show();
			work = edip_plan_stats(rig->display->planner)->work - before;
			CHECK_LE(work, EDIP_MOST_WORK_A_PIXEL * rig_pixels(rig));
		}
	}
}

static void padding_is_no_part_of_a_projects_name(void)
{
	struct edip_flash flash = { .name = "Pump\344 2  " };

	CHECK(edip_flash_has_name(&flash, "Pump? 2"));
	CHECK(edip_flash_has_name(&flash, "Pump? 2      "));
	CHECK(!edip_flash_has_name(&flash, "Pump?"));
	CHECK(!edip_flash_has_name(&flash, "Pump? 2 b"));
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(text_that_was_never_seen_comes_from_the_flash_at_every_rotation),
		CASE(stored_pieces_are_found_at_any_offset_and_mended),
		CASE(text_settings_that_a_program_has_left_do_no_harm),
		CASE(a_flash_that_differs_fails_the_check),
		CASE(firmware_that_draws_text_otherwise_is_found_out),
		CASE(strings_never_run_as_commands_after_a_fault),
		CASE(slow_text_is_sent_in_short_slices),
		CASE(crafted_fonts_and_frames_take_bounded_work),
		CASE(padding_is_no_part_of_a_projects_name),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
