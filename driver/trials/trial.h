/* SPDX-License-Identifier: GPL-2.0 */
/* What the trials have in common. Only runner.c calls them. */
#ifndef EDIP_TRIAL_H
#define EDIP_TRIAL_H

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "../commands/turn.h"
#include "trials.h"

/* ESC FP cannot get these wrong, since each of their channels is off or full. */
enum { INK = 0x07e0, PAPER = 0xf800, WIPED = 0x001f };
/* The first and the last of the colour numbers that the planner uses, and one between */
enum { INK_SLOT = 17, PAPER_SLOT = 32, SPARE_SLOT = 24 };

static inline bool can(const struct edip_trials *t, u32 features)
{
	return (t->found.can & features) == features;
}

/* hardcopy.c */
struct edip_batch *edip_trial_begin(struct edip_trials *t);
void edip_trial_fill(struct edip_trials *t, struct edip_rect r, int slot);
void edip_trial_copy(struct edip_trials *t, unsigned int op, struct edip_rect r, int dx, int dy);
void edip_trial_define_colours(struct edip_trials *t);
int edip_trial_hardcopy(struct edip_trials *t, struct edip_rect r);
int edip_trial_read(struct edip_trials *t, struct edip_rect r);
u16 edip_trial_colour(unsigned int index);
void edip_trial_put_header(struct edip_trials *t, struct edip_rect r);

/* figure.c */
struct edip_rect edip_figure_window(const struct edip_trials *t);
struct edip_rect edip_figure_centre(const struct edip_trials *t);
bool edip_figure_is_ink(const struct edip_trials *t, int x, int y);
struct edip_batch *edip_figure_begin(struct edip_trials *t, int slot);
int edip_figure_judge(struct edip_trials *t);

/* The trials; see &edip_trial.run */
int edip_try_fills(struct edip_trials *t, int way);
int edip_try_hardcopy(struct edip_trials *t, int way);
int edip_try_decoding(struct edip_trials *t, int way);
int edip_try_copies(struct edip_trials *t, int way);
int edip_try_layer(struct edip_trials *t, int way);
int edip_try_points(struct edip_trials *t, int way);

#define EDIP_NUMBERINGS 5
int edip_try_uploads(struct edip_trials *t, int way);
int edip_try_depth_8(struct edip_trials *t, int way);
int edip_try_large(struct edip_trials *t, int way);
int edip_try_rle(struct edip_trials *t, int way);
int edip_try_direct(struct edip_trials *t, int way);
int edip_try_transparency(struct edip_trials *t, int way);
int edip_try_mono(struct edip_trials *t, int way);
int edip_try_zoom(struct edip_trials *t, int way);

int edip_try_colours(struct edip_trials *t, int way);
int edip_try_overlaps(struct edip_trials *t, int way);
int edip_try_turning(struct edip_trials *t, int way);
int edip_try_speeds(struct edip_trials *t, int way);

#define EDIP_STRING_LENGTHS 3
int edip_try_dictionary(struct edip_trials *t, int way);

#define EDIP_TIMINGS 3
int edip_trial_time(struct edip_trials *t, enum edip_work work, int pixels, int round);

#endif
