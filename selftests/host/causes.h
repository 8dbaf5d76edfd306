/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that say why a module does not work, so that a test can rule out all the others. */
#ifndef HOST_CAUSES_H
#define HOST_CAUSES_H

#include "check.h"
#include "rig.h"

enum cause {
	SAYS_SILENT, SAYS_GONE, SAYS_HUM, SAYS_GARBLED, SAYS_CLIPPED, SAYS_LATE,
	SAYS_RESET, SAYS_RESET_LOOP, SAYS_STOPPED, SAYS_BUSY, SAYS_CHECKING_FLASH,
	SAYS_WRONG_MODEL, SAYS_SWAPPED, SAYS_MONOCHROME, SAYS_UNKNOWN_MODEL, SAYS_NO_TOUCH,
	SAYS_FAILSAFE, SAYS_TRIAL_FAILED, SAYS_TRIAL_CRASHES, CAUSES
};

static const char *const cause_words[CAUSES] = {
	[SAYS_SILENT] = "no answer from the module",
	[SAYS_GONE] = "the module does not answer\n",
	[SAYS_HUM] = "the line hums",
	[SAYS_GARBLED] = "the answers are garbled",
	[SAYS_CLIPPED] = "the answers lose their first byte",
	[SAYS_LATE] = "the answers come too late",
	[SAYS_RESET] = "the module has reset\n",
	[SAYS_RESET_LOOP] = "times in a row",
	[SAYS_STOPPED] = "has stopped running commands",
	[SAYS_BUSY] = "runs no commands yet",
	[SAYS_CHECKING_FLASH] = "may be checking its flash",
	[SAYS_WRONG_MODEL] = "check 'compatible'",
	[SAYS_SWAPPED] = "another module is connected",
	[SAYS_MONOCHROME] = "is a monochrome eDIP",
	[SAYS_UNKNOWN_MODEL] = "is no model that this driver knows",
	[SAYS_NO_TOUCH] = "reports no touch panel",
	[SAYS_FAILSAFE] = "run its fail-safe macro",
	[SAYS_TRIAL_FAILED] = "has failed",
	[SAYS_TRIAL_CRASHES] = "crashes or stalls",
};

/* The log has named each cause of this bit mask, and no other. */
static inline void check_causes(unsigned long expected)
{
	for (int cause = 0; cause < CAUSES; cause++) {
		bool said = kernel_log_count(cause_words[cause]), is_true = expected & BIT(cause);

		if (said != is_true)
			note("the log %s '%s'", said ? "says" : "lacks", cause_words[cause]);
		CHECK_EQ(said, is_true);
	}
}

#endif
