// SPDX-License-Identifier: GPL-2.0
/*
 * The figure that most trials draw, and the trials that need no upload. Fills draw it
 * first, and their hardcopy is the reference. Whatever else draws it must give the same
 * bytes, so nothing depends on the hardcopy's format.
 *
 * The figure is four quarters of ink and paper, and the window shows where they meet:
 *
 *	###......
 *	...######
 */
#include <linux/swab.h>

#include "trial.h"

#define LEFT		3
#define RIGHT		6
/* From the centre to the screen's far edges */
#define MARGIN		8
/* Where the figure is kept in the layer */
#define ELSEWHERE	(-4)

/* The first pixel of the bottom right quarter */
struct edip_rect edip_figure_centre(const struct edip_trials *t)
{
	const struct edip_model *model = t->dialect->model;

	return rect_move(edip_rect(0, 0, 1, 1), model->width - MARGIN, model->height - MARGIN);
}

struct edip_rect edip_figure_window(const struct edip_trials *t)
{
	struct edip_rect c = edip_figure_centre(t);

	return edip_rect(c.x1 - LEFT, c.y1 - 1, c.x1 + RIGHT, c.y2);
}

bool edip_figure_is_ink(const struct edip_trials *t, int x, int y)
{
	struct edip_rect c = edip_figure_centre(t);

	return (x < c.x1) == (y < c.y1);
}

/* Begins a batch that fills the window, so that drawing nothing cannot pass. */
struct edip_batch *edip_figure_begin(struct edip_trials *t, int slot)
{
	edip_trial_begin(t);
	edip_trial_define_colours(t);
	edip_trial_fill(t, edip_figure_window(t), slot);
	return &t->batch;
}

static void fill_figure(struct edip_trials *t)
{
	struct edip_rect r = edip_figure_window(t);

	edip_trial_fill(t, r, PAPER_SLOT);
	edip_trial_fill(t, edip_rect(r.x1, r.y1, r.x1 + LEFT, r.y1 + 1), INK_SLOT);
	edip_trial_fill(t, edip_rect(r.x1 + LEFT, r.y1 + 1, r.x2, r.y2), INK_SLOT);
}

/* Runs the batch. Without a hardcopy, all that can be seen is that the module survives it. */
int edip_figure_judge(struct edip_trials *t)
{
	int ret;

	if (!can(t, EDIP_CAN_COMPARE))
		return t->transfer(t);
	ret = edip_trial_hardcopy(t, edip_figure_window(t));
	if (ret)
		return ret;
	if (t->reply_len != t->reference_len)
		return -ENOMSG;
	return memcmp(t->reply, t->reference, t->reply_len) ? -ENOMSG : 0;
}

int edip_try_fills(struct edip_trials *t, int way)
{
	edip_figure_begin(t, SPARE_SLOT);
	return t->transfer(t);
}

/* The same picture must give the same hardcopy, and another picture another. */
int edip_try_hardcopy(struct edip_trials *t, int way)
{
	int ret;

	edip_trial_begin(t);
	fill_figure(t);
	ret = edip_trial_hardcopy(t, edip_figure_window(t));
	if (ret)
		return ret;
	if (t->reply_len > sizeof(t->reference))
		return -ENOMSG;
	memcpy(t->reference, t->reply, t->reply_len);
	t->reference_len = t->reply_len;

	edip_trial_begin(t);
	ret = edip_figure_judge(t);
	if (ret)
		return ret;

	edip_figure_begin(t, SPARE_SLOT);
	ret = edip_figure_judge(t);
	if (ret == -ENOMSG)
		return 0;
	return ret ? ret : -ENOMSG;
}

/* The fills' colours are certain, so they show the hardcopy's own byte order. */
int edip_try_decoding(struct edip_trials *t, int way)
{
	struct edip_rect r = edip_figure_window(t);
	int ret;

	t->swapped = false;
	edip_trial_begin(t);
	fill_figure(t);
	ret = edip_trial_read(t, r);
	if (ret)
		return ret;

	t->swapped = t->pixels[0] == swab16(INK);
	for (int i = 0; i < rect_area(r); i++) {
		bool ink = edip_figure_is_ink(t, r.x1 + i % rect_w(r), r.y1 + i / rect_w(r));
		u16 pixel = t->swapped ? swab16(t->pixels[i]) : t->pixels[i];

		if (pixel != (ink ? INK : PAPER))
			return -ENOMSG;
	}
	return 0;
}

/* Copies an area with the figure in it, and returns where the figure is then. */
static struct edip_rect carry(struct edip_trials *t, struct edip_rect figure, struct edip_rect area,
			      int dx, int dy)
{
	edip_trial_fill(t, rect_move(figure, dx, dy), SPARE_SLOT);
	edip_trial_copy(t, EDIP_OP_COPY_AREA, area, dx, dy);
	return rect_move(figure, dx, dy);
}

/*
 * The figure makes a round trip, by odd and even steps in all four directions. It is in the
 * last row of one copy of half the screen, and in the first row of another.
 */
int edip_try_copies(struct edip_trials *t, int way)
{
	int width = t->dialect->model->width, half = t->dialect->model->height / 2;
	struct edip_rect home = edip_figure_window(t), at = home;

	edip_figure_begin(t, SPARE_SLOT);
	fill_figure(t);
	at = carry(t, at, edip_rect(1, half, width, home.y2), -1, -half);
	at = carry(t, at, at, -at.x1, 0);
	at = carry(t, at, at, 0, -at.y1);
	at = carry(t, at, edip_rect(0, 0, width - 1, half), 1, half);
	at = carry(t, at, at, 0, home.y1 - at.y1);
	carry(t, at, at, home.x1 - at.x1, 0);
	return edip_figure_judge(t);
}

/* The screen is wiped in between, in case the layer is only another name for it. */
int edip_try_layer(struct edip_trials *t, int way)
{
	const struct edip_model *model = t->dialect->model;
	struct edip_rect r = edip_figure_window(t), moved = rect_move(r, 0, ELSEWHERE);

	edip_figure_begin(t, SPARE_SLOT);
	fill_figure(t);
	edip_trial_copy(t, EDIP_OP_LAYER_SAVE, edip_rect(0, 0, model->width, model->height), 0, 0);
	edip_trial_copy(t, EDIP_OP_LAYER_COPY, r, 0, ELSEWHERE);
	edip_trial_fill(t, rect_join(r, moved), SPARE_SLOT);
	edip_trial_copy(t, EDIP_OP_LAYER_LOAD, moved, 0, -ELSEWHERE);
	return edip_figure_judge(t);
}

int edip_try_points(struct edip_trials *t, int way)
{
	struct edip_batch *b = edip_figure_begin(t, PAPER_SLOT);
	struct edip_rect r = edip_figure_window(t);

	edip_batch_add(b, EDIP_OP_LINE_COLOUR, INK_SLOT, INK_SLOT);
	for (int x = r.x1; x < r.x1 + LEFT; x++)
		edip_batch_add(b, EDIP_OP_POINT, x, r.y1);
	edip_batch_add(b, EDIP_OP_LINE, r.x1 + LEFT, r.y2 - 1, r.x2 - 1, r.y2 - 1);
	return edip_figure_judge(t);
}
