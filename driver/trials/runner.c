// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the trials in the order of their table, and guards the module against them.
 *
 * A trial can fail by drawing wrongly or nothing, which the hardcopy shows. It can also
 * stall the module, swallow the commands after it or crash the firmware, and then the
 * link goes down. A dip in the supply looks just the same, so the trial is repeated twice.
 * A verdict holds for as long as the firmware is the same, so later dips meet no trial.
 */
#include "trial.h"

#define MOST_CRASHES	3
/* A fault that the checksum has missed can spoil a hardcopy, so each way gets two goes. */
#define GOES		2

#define FILLS		EDIP_CAN_FILL
#define UPLOADS		(EDIP_CAN_UPLOAD | EDIP_CAN_COMPARE)

const struct edip_trial edip_trial_table[EDIP_TRIALS] = {
	{ "fills", EDIP_CAN_FILL, 0, edip_try_fills,
	  "nothing can be drawn without ESC FP and ESC RF" },
	{ "hardcopy", EDIP_CAN_COMPARE, FILLS, edip_try_hardcopy,
	  "drawing with fills, or nothing if ESC RF fails; edip_drm.shortcuts=none uploads" },
	{ "decoding", EDIP_CAN_DECODE, EDIP_CAN_COMPARE, edip_try_decoding,
	  "hardcopies are unreadable, so doing without overlaps, turning and the dictionary" },
	{ "copies", EDIP_CAN_COPY, FILLS, edip_try_copies, "sending again what has moved" },
	{ "uploads", EDIP_CAN_UPLOAD, EDIP_CAN_COMPARE, edip_try_uploads,
	  "drawing with fills and points, which is slow", EDIP_NUMBERINGS },
	{ "points", EDIP_CAN_POINTS, FILLS, edip_try_points, "using fills in their place" },
	{ "8-bit", EDIP_CAN_DEPTH_8, UPLOADS, edip_try_depth_8, "using other depths" },
	{ "large", EDIP_CAN_LARGE, UPLOADS, edip_try_large, "uploading in small pieces" },
	{ "rle", EDIP_CAN_RLE, UPLOADS, edip_try_rle, "uploading without compression" },
	{ "colours", EDIP_CAN_EXACT_COLOURS, UPLOADS, edip_try_colours,
	  "flat areas may be a shade off", EDIP_COLOUR_FORMS },
	{ "16-bit", EDIP_CAN_DIRECT, UPLOADS, edip_try_direct },
	{ "transparency", EDIP_CAN_CLEAR, UPLOADS, edip_try_transparency },
	{ "1-bit", EDIP_CAN_MONO, UPLOADS, edip_try_mono },
	{ "zoom", EDIP_CAN_ZOOM, UPLOADS, edip_try_zoom },
	{ "layer", EDIP_CAN_LAYER, EDIP_CAN_COMPARE, edip_try_layer },
	{ "overlaps", EDIP_CAN_OVERLAP_ALL, UPLOADS | EDIP_CAN_DECODE | EDIP_CAN_COPY,
	  edip_try_overlaps },
	{ "turning", EDIP_CAN_TURN, UPLOADS | EDIP_CAN_DECODE, edip_try_turning },
	{ "speeds", EDIP_CAN_BE_TIMED, FILLS, edip_try_speeds,
	  "the module's speed is learned while it draws" },
	/* This one is last, so that it can be run again alone. */
	{ "dictionary", EDIP_CAN_DICTIONARY, EDIP_CAN_DECODE,
	  IS_ENABLED(CONFIG_EDIP_DICTIONARY) ? edip_try_dictionary : NULL,
	  "drawing without the dictionary", EDIP_STRING_LENGTHS },
};

const char *const edip_shortcut_names[] = {
	"up-left", "up", "up-right", "left", NULL, "right", "down-left", "down", "down-right",
	"1-bit", "16-bit", "transparency", "zoom", "layer",
};

static bool is_wanted(const struct edip_trials *t, const struct edip_trial *trial)
{
	if (!can(t, trial->needs))
		return false;
	if (trial->proves & EDIP_SHORTCUTS && t->unchecked)
		return false;
	switch (trial->proves) {
	case EDIP_CAN_POINTS:
		return !can(t, EDIP_CAN_UPLOAD);
	case EDIP_CAN_LAYER:
		return t->dialect->model->has_layer;
	case EDIP_CAN_DICTIONARY:
		return t->fonts;
	default:
		return true;
	}
}

static int try_each_way(struct edip_trials *t, const struct edip_trial *trial, int first)
{
	int ways = max(trial->ways, 1), ret = 0;

	for (int i = 0; i < GOES * ways; i++) {
		t->found.can |= trial->proves;
		ret = trial->run(t, (first + i) % ways);
		if (ret != -ENOMSG && (ret || can(t, trial->proves)))
			break;
	}
	return ret;
}

/* Returns a verdict, or an error of the link. */
static int run_guarded(struct edip_trials *t, int line)
{
	const struct edip_trial *trial = &edip_trial_table[line];
	struct edip_trial_record *record = &t->records[line];
	/* One crash may be a dip. After two, the next way goes first. */
	int first_way = record->crashes == MOST_CRASHES - 1;
	int ret;

	if (record->crashes >= MOST_CRASHES)
		return EDIP_CRASHED;
	if (!is_wanted(t, trial))
		return EDIP_UNTRIED;
	if (t->skip & BIT(line))
		return EDIP_SKIPPED;

	ret = try_each_way(t, trial, first_way);
	if (ret == -ENOMSG)
		return EDIP_FAILED;
	return ret ? ret : EDIP_PASSED;
}

static void withdraw(struct edip_trials *t, u32 features)
{
	t->found.can &= ~features;
	if (features & EDIP_CAN_TURN) {
		t->found.own_angle.setting = 0;
		t->found.quarter_angle.setting = 0;
	}
	if (features & EDIP_CAN_UPLOAD)
		t->found.numbering = EDIP_G16_USUAL_NUMBERING;
}

static void note_verdict(struct edip_trials *t, int line, enum edip_verdict verdict)
{
	struct edip_trial_record *record = &t->records[line];
	u32 lost = edip_trial_table[line].proves & ~t->found.can;
	bool news;

	if (verdict == EDIP_PASSED && lost)
		verdict = EDIP_FAILED;
	news = verdict != record->verdict || lost != record->lost;
	record->verdict = verdict;
	record->lost = lost;
	if (news && verdict > EDIP_PASSED && t->report)
		t->report(t, line);
}

/**
 * edip_trials_run - run the trials that are due
 * @t: the trials
 *
 * Return: 0 once @t->found is complete, or an error of the link. The next call goes on
 * from there.
 */
int edip_trials_run(struct edip_trials *t)
{
	for (; t->next < EDIP_TRIALS; t->next++) {
		int verdict = run_guarded(t, t->next);

		if (verdict != EDIP_PASSED)
			withdraw(t, edip_trial_table[t->next].proves);
		t->interruption = min(verdict, 0);
		if (verdict < 0)
			return verdict;
		note_verdict(t, t->next, verdict);
	}
	return 0;
}

/**
 * edip_trials_export - copy the results for other modules with the same firmware
 * @t: trials that have all run
 * @results: receives them
 */
void edip_trials_export(const struct edip_trials *t, struct edip_trial_results *results)
{
	results->found = t->found;
	results->found.can &= ~EDIP_CAN_DICTIONARY;
	memcpy(results->records, t->records, sizeof(results->records));
	results->swapped = t->swapped;
}

/**
 * edip_trials_import - take such results; only the dictionary's trial is then left to run
 * @t: the trials
 * @results: from the same firmware, rotation, limits and choice of trials
 */
void edip_trials_import(struct edip_trials *t, const struct edip_trial_results *results)
{
	t->found = results->found;
	t->swapped = results->swapped;
	for (t->next = 0; t->next < ARRAY_SIZE(results->records); t->next++)
		note_verdict(t, t->next, results->records[t->next].verdict);
}

static void start_over(struct edip_trials *t)
{
	t->found = (struct edip_findings){
		.numbering = EDIP_G16_USUAL_NUMBERING,
		.speeds.byte_ns = t->found.speeds.byte_ns,
	};
	t->next = 0;
}

/* A cable that has been pulled is no fault of the trial's. */
static bool was_a_crash(int error, bool has_reset)
{
	if (error == -ENOLINK)
		return has_reset;
	return error == -ECONNRESET || error == -ETIMEDOUT || error == -ENOBUFS;
}

/**
 * edip_trials_connected - note a new connection; all trials are due if the firmware is new
 * @t: the trials
 * @version: its version string
 * @has_reset: it has reset since the last call
 */
void edip_trials_connected(struct edip_trials *t, const char *version, bool has_reset)
{
	if (was_a_crash(t->interruption, has_reset))
		t->records[t->next].crashes++;
	t->interruption = 0;
	if (!strncmp(t->version, version, sizeof(t->version) - 1))
		return;
	memset(t->version, 0, sizeof(t->version));
	memcpy(t->version, version, strnlen(version, sizeof(t->version) - 1));
	memset(t->records, 0, sizeof(t->records));
	start_over(t);
}

/**
 * edip_trials_choose - leave some trials out; all are due again if that is a change
 * @t: the trials
 * @skip: a bit for each line of the table that is to be left out
 * @unchecked: the user has named the shortcuts, so they are not tried
 */
void edip_trials_choose(struct edip_trials *t, u32 skip, bool unchecked)
{
	if (skip != t->skip || unchecked != t->unchecked)
		start_over(t);
	t->skip = skip;
	t->unchecked = unchecked;
}

/**
 * edip_trials_use_fonts - make the dictionary's trial due, unless it has its verdict
 * @t: the trials
 * @fonts: the fonts in the module's flash; NULL for another flash, which voids that verdict
 */
void edip_trials_use_fonts(struct edip_trials *t, const struct edip_fonts *fonts)
{
	t->fonts = fonts;
	if (!fonts)
		t->records[EDIP_TRIALS - 1] = (struct edip_trial_record){ };
	else if (t->records[EDIP_TRIALS - 1].verdict == EDIP_UNTRIED)
		t->next = min(t->next, EDIP_TRIALS - 1);
}
