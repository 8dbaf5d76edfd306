// SPDX-License-Identifier: GPL-2.0
/* The order in which the learner's parts get the frames, and then the room in the flash. */
#include "learn.h"

void learn_frame(struct learner *l, const struct frame *f, bool is_picture)
{
	tiles_count(l, f, is_picture);
	if (!is_picture && !cells_learn(l, f)) {
		words_learn(l, f);
		artwork_learn(l, f);
		pages_learn(l, f);
	}
	l->frames++;
}

/* After this, each frame goes to tiles_fetch(), and pack_tiles() ends the work. */
void learn_choose(struct learner *l, struct packing *p)
{
	words_finish(l);
	pack_families(l, p);
	pack_artwork(l, p);
	pages_count_tiles(l);
	tiles_choose(l, p->room);
	pages_fetch_tiles(l);
}
