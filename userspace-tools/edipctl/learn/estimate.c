// SPDX-License-Identifier: GPL-2.0
/* Runs the driver's planner over frames, without the new dictionary and with it. */
#include "../../../driver/planner/plan.h"
#include "learn.h"

#define LARGEST_PACKET 255

struct estimate {
	struct edip_dialect dialect;
	struct edip_planner *planner[2];
	long bytes[2];
	struct edip_slice slice;
};

struct estimate *estimate_new(const struct learner *l, const struct edip_flash *flash)
{
	struct edip_dictionary *dictionary = allocate(sizeof(*dictionary));
	struct estimate *e = allocate(sizeof(*e));
	struct edip_plan_options options = {
		.found = edip_guessed_findings(l->rotation),
		.limits = edip_image_limits(LARGEST_PACKET),
	};

	edip_dictionary_build(dictionary, flash, l->model, l->rotation);
	e->dialect = (struct edip_dialect){ l->model, 99 };
	for (int i = 0; i < 2; i++) {
		e->planner[i] = edip_plan_init(allocate(edip_plan_size(l->model)), &e->dialect,
					       l->rotation);
		edip_plan_configure(e->planner[i], &options);
		options.dictionary = dictionary;
	}
	return e;
}

void estimate_frame(struct estimate *e, const struct frame *f)
{
	for (int i = 0; i < 2; i++) {
		edip_plan_update(e->planner[i], f->pixels, edip_rect(0, 0, f->width, f->height));
		while (edip_plan_slice(e->planner[i], &e->slice, false))
			e->bytes[i] += (long)e->slice.len;
	}
}

void estimate_result(struct estimate *e, long *without, long *with)
{
	*without = e->bytes[0];
	*with = e->bytes[1];
}
