/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Trials show what a TFT module really does. Each draws on the panel, reads a little
 * of it back, and leaves the rest to be repainted. They need the settings of
 * edip_batch_drawing_defaults(). runner.c has their table.
 */
#ifndef EDIP_TRIALS_H
#define EDIP_TRIALS_H

#include "../commands/font.h"
#include "../commands/limits.h"
#include "findings.h"

#define EDIP_TRIAL_PIXELS	800
#define EDIP_TRIAL_BYTES	1200
#define EDIP_TRIAL_REPLY	(3 * EDIP_TRIAL_PIXELS + 600)
/* Room for a few pixels behind a header with a full palette */
#define EDIP_TRIAL_REFERENCE	700
#define EDIP_TRIALS		19

enum edip_verdict {
	EDIP_UNTRIED,		/* it needs something that has failed, or it is not needed */
	EDIP_PASSED,
	EDIP_FAILED,		/* the module has drawn something else, in part or whole */
	EDIP_CRASHED,		/* it has reset or stalled too often, and is spared the trial */
	EDIP_SKIPPED,		/* the user has asked for that */
};

struct edip_trials;

/**
 * struct edip_trial - a line of the table
 * @name: as users write it
 * @proves: the EDIP_CAN_* that depend on it
 * @needs: those that it uses
 * @run: tries one way. Returns 0, -ENOMSG if the module draws something else, or an error
 *	of the link. It may take some of @proves out of the findings, and still return 0.
 * @without: what becomes of the picture if it fails, in words; NULL for a mere shortcut
 * @ways: how many there are to try, if more than one
 */
struct edip_trial {
	const char *name;
	u32 proves, needs;
	int (*run)(struct edip_trials *t, int way);
	const char *without;
	int ways;
};

extern const struct edip_trial edip_trial_table[EDIP_TRIALS];

/**
 * struct edip_trial_record - what has become of one trial
 * @verdict: the latest
 * @lost: the part of &edip_trial.proves that it has cost
 * @crashes: resets and stalls that it has ended in
 */
struct edip_trial_record {
	enum edip_verdict verdict;
	u32 lost;
	int crashes;
};

/**
 * struct edip_trials - a way to run trials, their findings and their working space
 * @dialect: of the module
 * @rotation: of the panel
 * @limits: what an image may be
 * @transfer: sends @batch, and waits until it has run. Sets @reply and @reply_len to the
 *	hardcopy, and @elapsed to the nanoseconds it took. Returns 0 or an error.
 * @report: optional; called when a trial has lost something that it had not lost before
 *
 * @fonts: see edip_trials_use_fonts()
 * @skip: see edip_trials_choose()
 * @unchecked: likewise
 * @found: the findings
 * @records: by line of the table
 * @next: the line to go on with
 * @interruption: the link's error that ended the last run, or 0
 * @version: the firmware that all this is about
 * @swapped: a hardcopy's pixels have their high byte first
 * @reference: the hardcopy of the figure as fills draw it
 * @reference_len: its length
 *
 * @batch: the commands
 * @commands: its buffer
 * @reply: the hardcopy
 * @reply_len: its length, which may be more than fits
 * @elapsed: see @transfer
 * @pixels: the hardcopy, decoded; or a row of an image
 * @palette: of that image
 *
 * The caller sets the first group in a zeroed structure, and the link's speed in @found.
 */
struct edip_trials {
	const struct edip_dialect *dialect;
	int rotation;
	struct edip_image_limits limits;
	int (*transfer)(struct edip_trials *t);
	void (*report)(struct edip_trials *t, int line);

	const struct edip_fonts *fonts;
	u32 skip;
	bool unchecked;
	struct edip_findings found;
	struct edip_trial_record records[EDIP_TRIALS];
	int next, interruption;
	char version[64];
	bool swapped;
	u8 reference[EDIP_TRIAL_REFERENCE];
	size_t reference_len;

	struct edip_batch batch;
	u8 commands[EDIP_TRIAL_BYTES];
	u8 reply[EDIP_TRIAL_REPLY];
	size_t reply_len;
	s64 elapsed;
	u16 pixels[EDIP_TRIAL_PIXELS + EDIP_G16_ROW_SLACK];
	u16 palette[256];
};

/**
 * struct edip_trial_results - what the trials have shown of a firmware, without the dictionary
 * @found: as in &struct edip_trials, like the rest
 * @records: by line of the table
 * @swapped: the hardcopy's byte order
 */
struct edip_trial_results {
	struct edip_findings found;
	struct edip_trial_record records[EDIP_TRIALS - 1];
	bool swapped;
};

/* The names of the shortcuts that users may choose, by the number of their EDIP_CAN_* bit */
extern const char *const edip_shortcut_names[14];

void edip_trials_connected(struct edip_trials *t, const char *version, bool has_reset);
void edip_trials_choose(struct edip_trials *t, u32 skip, bool unchecked);
void edip_trials_use_fonts(struct edip_trials *t, const struct edip_fonts *fonts);
int edip_trials_run(struct edip_trials *t);
void edip_trials_export(const struct edip_trials *t, struct edip_trial_results *results);
void edip_trials_import(struct edip_trials *t, const struct edip_trial_results *results);

#endif
