/* SPDX-License-Identifier: GPL-2.0 */
/* For running the driver's planner without a module. */
#ifndef EDIPCTL_OFFLINE_H
#define EDIPCTL_OFFLINE_H

#include "../../../driver/planner/dictionary/dictionary.h"
#include "../../../driver/planner/plan.h"

/* The module that we have guessed, for estimates. Which way it turns makes no difference there. */
static inline struct edip_findings edip_guessed_findings(int rotation)
{
	return (struct edip_findings){
		.can = EDIP_CAN_ALL,
		.numbering = EDIP_G16_USUAL_NUMBERING,
		.own_angle.setting = rotation / 90,
		.quarter_angle.setting = 1,
		.longest_string = EDIP_MAX_STRING,
	};
}

static inline void edip_dictionary_build(struct edip_dictionary *zeroed,
					 const struct edip_flash *flash,
					 const struct edip_model *model, int rotation)
{
	edip_dictionary_begin(zeroed, flash, model, rotation);
	while (edip_dictionary_add_next(zeroed))
		;
}

#endif
