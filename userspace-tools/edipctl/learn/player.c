// SPDX-License-Identifier: GPL-2.0
/* Gives the frames of a trace as the learner and the planner take them. */
#include "../base/frames.h"
#include "learn.h"

struct player {
	const struct learner *learner;
	struct frames *trace;
	struct frame frame;
	u16 *pixels, *before, *spare;
};

/* A trace may also be as a panel on its side has it. */
static void turn_upright(const struct learner *l, const u16 *from, u16 *to)
{
	struct edip_walk walk = edip_walk(l->rotation, edip_rect(0, 0, l->width, l->height),
					  l->width);

	for (long y = 0; y < walk.height; y++)
		for (long x = 0; x < walk.width; x++)
			to[walk.start + y * walk.down + x * walk.right] = *from++;
}

/* A trace whose name states no size is taken to be as large as the screen. */
struct player *player_open(const struct learner *l, const char *path)
{
	/* Looking for anchors reads a little beyond a frame. */
	size_t size = sizeof(u16) * l->width * (l->height + 1);
	struct player *p = allocate(sizeof(*p));
	int width, height;

	p->learner = l;
	if (frames_size_in_name(path, &width, &height))
		p->trace = frames_open(path);
	else
		p->trace = frames_open_sized(path, l->width, l->height);
	if (p->trace->width * p->trace->height != l->width * l->height)
		refuse("%s: its frames are not the size of the %s", path, l->model->name);
	p->pixels = allocate(size);
	p->before = allocate(size);
	p->spare = allocate(size);
	return p;
}

/* Returns NULL after the last frame. */
const struct frame *player_next(struct player *p)
{
	const struct learner *l = p->learner;

	swap(p->pixels, p->before);
	if (!frames_read(p->trace, p->pixels))
		return NULL;
	if (p->trace->width != l->width) {
		turn_upright(l, p->pixels, p->spare);
		swap(p->pixels, p->spare);
	}
	p->frame = (struct frame){ l->width, l->height, p->pixels };
	if (p->trace->count > 1)
		p->frame.before = p->before;
	return &p->frame;
}

void player_close(struct player *p)
{
	frames_close(p->trace);
	release(p->pixels);
	release(p->before);
	release(p->spare);
	release(p);
}
