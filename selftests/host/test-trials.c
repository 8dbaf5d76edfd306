// SPDX-License-Identifier: GPL-2.0
/* The trials' runner: what a failure costs, and how often a module is asked to crash. */
#include <stdio.h>
#include <stdlib.h>

#include "check.h"
#include "pictures.h"
#include "rig.h"

/* Of an eDIPTFT32 without a dictionary, on which uploads work */
#define WORKING (EDIP_CAN_ALL & ~(EDIP_CAN_LAYER | EDIP_CAN_DICTIONARY | EDIP_CAN_POINTS))

static struct rig *rig;
static struct edip_trials *trials;
static int (*real_transfer)(struct edip_trials *t);
/* Transfers count from 0. The spoilt one ends in the error; -ENOMSG only empties its hardcopy. */
static int transfers, spoilt, error, reports, crashing_line = -1;

static int transfer_or_spoil(struct edip_trials *t)
{
	int ret = real_transfer(t);

	if (t->next == crashing_line)
		return -ECONNRESET;
	if (transfers++ != spoilt)
		return ret;
	t->reply_len = 0;
	return error == -ENOMSG ? ret : error;
}

static void count_report(struct edip_trials *t, int line)
{
	reports++;
}

static int connect_and_try(const char *version, bool has_reset, int transfer, int with_error)
{
	transfers = 0;
	spoilt = transfer;
	error = with_error;
	edip_trials_connected(trials, version, has_reset);
	return edip_trials_run(trials);
}

/* Returns the transfers that all trials take on a new firmware. */
static int start(const char *spec)
{
	if (rig)
		rig_close(rig);
	rig = rig_open(spec, BUS_UART);
	trials = &rig->display->trials;
	real_transfer = trials->transfer;
	trials->transfer = transfer_or_spoil;
	trials->report = count_report;
	reports = 0;
	CHECK_EQ(connect_and_try("first", false, -1, 0), 0);
	return transfers;
}

static const char *new_firmware(void)
{
	static char version[20];
	static int count;

	snprintf(version, sizeof(version), "%d", ++count);
	return version;
}

static void one_mishap_in_any_transfer_costs_nothing(void)
{
	static const int errors[] = { -ENOMSG, -ECONNRESET, -ETIMEDOUT, -ENOLINK, -EIO };
	int all = start("ediptft32");

	for (int i = 0; i < all * (int)ARRAY_SIZE(errors); i++) {
		const char *version = new_firmware();

		connect_and_try(version, false, i % all, errors[i / all]);
		CHECK_EQ(connect_and_try(version, true, -1, 0), 0);
		CHECK_EQ(trials->found.can, WORKING);
	}
}

static void a_trial_that_keeps_crashing_is_given_up_for_that_firmware(void)
{
	start("ediptft32");
	for (int line = 0; line < EDIP_TRIALS; line++) {
		u32 proves = edip_trial_table[line].proves;
		const char *version = new_firmware();
		int crashes = 0;

		if (!(proves & WORKING))
			continue;
		reports = 0;
		crashing_line = line;
		while (connect_and_try(version, true, -1, 0))
			CHECK_LE(++crashes, 3);
		CHECK_EQ(crashes, 3);

		crashing_line = -1;
		CHECK_EQ(connect_and_try(version, true, -1, 0), 0);
		CHECK_EQ(trials->found.can & proves, 0);
		CHECK_EQ(reports, 1);
		CHECK_EQ(connect_and_try(new_firmware(), false, -1, 0), 0);
		CHECK_EQ(trials->found.can, WORKING);
	}
}

static void a_loose_cable_costs_nothing(void)
{
	start("ediptft32");
	for (int i = 0; i < 10; i++)
		CHECK_EQ(connect_and_try("second", false, 0, -ENOLINK), -ENOLINK);
	CHECK_EQ(connect_and_try("second", false, -1, 0), 0);
	CHECK_EQ(trials->found.can, WORKING);
}

static void nothing_is_tried_twice_for_one_firmware(void)
{
	start("ediptft32,no_zoom");
	CHECK_EQ(connect_and_try("first", true, -1, 0), 0);
	CHECK_EQ(transfers, 0);
	CHECK_EQ(trials->found.can, WORKING & ~EDIP_CAN_ZOOM);
}

/* 11,500 bytes are a second at 115200 baud. */
static void the_trials_are_brief(void)
{
	const struct sim_stats *stats;

	start("ediptft43");
	stats = &rig->module->stats;
	rig->module->stats = (struct sim_stats){ 0 };
	CHECK_EQ(connect_and_try(new_firmware(), false, -1, 0), 0);
	note("%d bytes", stats->data_bytes + stats->request_bytes);
	CHECK_LE(stats->data_bytes + stats->request_bytes, 16000);
}

static void each_oddity_costs_only_its_own_feature(void)
{
	enum { NEEDS_DECODING = EDIP_CAN_DECODE | EDIP_CAN_OVERLAP_ALL | EDIP_CAN_TURN };
	enum { WITHOUT_UPLOADS = EDIP_PLAIN_UPLOADS | EDIP_SHORTCUTS | EDIP_CAN_EXACT_COLOURS };
	static const struct {
		const char *option;
		u32 lacks;
	} cases[] = {
		{ "first_picture" }, { "swap_hardcopy" }, { "colour_rounding=1" },
		{ "colour_rounding=2" }, { "colour_rounding=3" }, { "receive_size=64" },
		{ "no_rle", EDIP_CAN_RLE }, { "no_depth_8", EDIP_CAN_DEPTH_8 },
		{ "largest_image=200", EDIP_CAN_LARGE }, { "odd_hardcopy", NEEDS_DECODING },
		{ "odd_hardcopy,first_picture", NEEDS_DECODING }, { "no_uploads", WITHOUT_UPLOADS },
		{ "ignore=RC", EDIP_CAN_COPY | EDIP_CAN_OVERLAP_ALL },
		{ "even_copies", EDIP_CAN_COPY | EDIP_CAN_OVERLAP_ALL },
		{ "largest_copy=65536", EDIP_CAN_COPY | EDIP_CAN_OVERLAP_ALL },
		{ "largest_copy=131072", EDIP_CAN_OVERLAP_ALL },
		{ "ignore=UH", WITHOUT_UPLOADS | EDIP_CAN_COMPARE | EDIP_CAN_DECODE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct picture frame = picture_new(320, 240);
		char spec[80];

		snprintf(spec, sizeof(spec), "ediptft32,%s", cases[i].option);
		start(spec);
		CHECK_EQ(rig->display->found.can & WORKING, WORKING & ~cases[i].lacks);
		CHECK_LE(reports, 2 * !!cases[i].lacks);

		random_seed(i);
		picture_paint(&frame, 0, 0, 320, 240, TEXTURE_GLYPHS);
		for (int n = 0; n < 30; n++) {
			picture_change(&frame, 120);
			rig_show(rig, frame.pixels);
			CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		}
		picture_paint(&frame, 0, 0, 320, 240, TEXTURE_GLYPHS);
		for (int step = 0; step < 4; step++) {
			rig_show(rig, frame.pixels);
			CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
			picture_shift(&frame, 0, 0, 320, 240, step % 2 * 3, (1 - step) * 5);
		}
		CHECK_EQ(rig->module->stats.errors, 0);
		free(frame.pixels);
	}
}

static bool parameter_reads(const char *name, const char *value)
{
	const struct kernel_param *param = kernel_find(name);
	char text[200];

	param->ops->get(text, param);
	return !strcmp(text, value);
}

static void the_parameters_take_lists_of_names(void)
{
	CHECK(parameter_reads("shortcuts", "auto\n") && parameter_reads("skip_trials", "\n"));
	CHECK_EQ(rig_set_parameter("skip_trials", "zoom, rle\n"), 0);
	CHECK_EQ(rig_set_parameter("skip_trials", "rle,up"), -EINVAL);
	CHECK_EQ(kernel_log_count("there is no trial named 'up'"), 1);
	CHECK(parameter_reads("skip_trials", "rle,zoom\n"));
	start("ediptft32");
	CHECK_EQ(rig->display->found.can, WORKING & ~(EDIP_CAN_RLE | EDIP_CAN_ZOOM));
	CHECK_EQ(rig_set_parameter("skip_trials", "\n"), 0);

	CHECK_EQ(rig_set_parameter("shortcuts", "layer,right,up-left"), 0);
	CHECK_EQ(rig_set_parameter("shortcuts", "rle"), -EINVAL);
	CHECK(parameter_reads("shortcuts", "up-left,right,layer\n"));
	start("ediptft32");
	CHECK_EQ(rig->display->found.can & EDIP_SHORTCUTS,
		 EDIP_CAN_OVERLAP(-1, -1) | EDIP_CAN_OVERLAP(1, 0) | EDIP_CAN_LAYER);
	CHECK_EQ(rig_set_parameter("shortcuts", "none"), 0);
	CHECK(parameter_reads("shortcuts", "none\n"));
	CHECK_EQ(rig_set_parameter("shortcuts", "up,auto"), 0);
	CHECK(parameter_reads("shortcuts", "auto\n"));
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(one_mishap_in_any_transfer_costs_nothing),
		CASE(a_trial_that_keeps_crashing_is_given_up_for_that_firmware),
		CASE(a_loose_cable_costs_nothing),
		CASE(nothing_is_tried_twice_for_one_firmware),
		CASE(the_trials_are_brief),
		CASE(each_oddity_costs_only_its_own_feature),
		CASE(the_parameters_take_lists_of_names),
		{ 0 }
	};

	/* Some tests run the trials themselves, so no search for a file may wake the worker. */
	*(bool *)kernel_find("dictionary") = false;
	return run_cases(cases, argc, argv);
}
