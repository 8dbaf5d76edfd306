// SPDX-License-Identifier: GPL-2.0
/*
 * Finds words and icons. Paper is any large area of one colour, a blot is whatever else
 * hangs together and has one paper all round, and a word is blots that stand close.
 */
#include "learn.h"

#define MAX_HEIGHT	72
#define MIXED		(-1)

/* Pixels side by side. The runs of an area point at one of them, which describes the area. */
struct run {
	int x1, x2, y, parent;
	struct edip_rect rect;
	int pixels;
	int colour;	/* of paper: its own; of a blot: that of the paper around it, or MIXED */
};

struct runs {
	struct run *all;
	size_t count;
};

static struct run *root(const struct runs *runs, int index)
{
	struct run *all = runs->all;

	while (all[index].parent != index) {
		all[index].parent = all[all[index].parent].parent;
		index = all[index].parent;
	}
	return &all[index];
}

static void add_run(struct runs *runs, int x1, int x2, int y, int colour)
{
	int index = (int)runs->count;

	PUSH(runs->all, runs->count) =
		(struct run){ x1, x2, y, index, edip_rect(x1, y, x2, y + 1), x2 - x1, colour };
}

static void unite(struct run *keep, struct run *other)
{
	if (keep == other)
		return;
	other->parent = keep->parent;
	keep->rect = rect_join(keep->rect, other->rect);
	keep->pixels += other->pixels;
	if (keep->colour != other->colour)
		keep->colour = MIXED;
}

/* Areas of paper join where they share an edge and a colour; blots even at a corner. */
static void join_rows(struct runs *runs, bool blots)
{
	const struct run *all = runs->all;

	for (int above = 0, i = 0; i < (int)runs->count; i++) {
		while (all[above].y < all[i].y - 1 ||
		       (all[above].y < all[i].y && all[above].x2 + blots <= all[i].x1))
			above++;
		for (int j = above; all[j].y < all[i].y && all[j].x1 < all[i].x2 + blots; j++)
			if (blots || all[j].colour == all[i].colour)
				unite(root(runs, j), root(runs, i));
	}
}

static bool is_paper(const struct run *area)
{
	int width = rect_w(area->rect), height = rect_h(area->rect);

	if (width > MAX_HEIGHT || height > MAX_HEIGHT)
		return true;
	return width >= 20 && height >= 10 && 10 * area->pixels >= 6 * width * height;
}

static struct runs find_colour_runs(const struct frame *f)
{
	struct runs runs = { 0 };

	for (int y = 0; y < f->height; y++) {
		const u16 *row = frame_at(f, 0, y);

		for (int x = 0, end; x < f->width; x = end) {
			for (end = x + 1; end < f->width && row[end] == row[x];)
				end++;
			add_run(&runs, x, end, y, row[x]);
		}
	}
	join_rows(&runs, false);
	return runs;
}

static struct runs find_blots(const struct frame *f)
{
	struct runs colours = find_colour_runs(f), blots = { 0 };

	for (int i = 0, end; i < (int)colours.count; i = end) {
		const struct run *first = &colours.all[i];
		int left, right;

		end = i + 1;
		if (is_paper(root(&colours, i)))
			continue;
		while (end < (int)colours.count && colours.all[end].x1 &&
		       !is_paper(root(&colours, end)))
			end++;
		left = first->x1 ? first[-1].colour : MIXED;
		right = colours.all[end - 1].x2 < f->width ? colours.all[end].colour : left;
		add_run(&blots, first->x1, colours.all[end - 1].x2, first->y,
			!first->x1 || left == right ? right : MIXED);
	}
	release(colours.all);
	join_rows(&blots, true);
	return blots;
}

static int by_left_edge(const void *a, const void *b)
{
	const struct edip_rect *x = &((const struct word *)a)->rect;
	const struct edip_rect *y = &((const struct word *)b)->rect;

	return x->x1 != y->x1 ? x->x1 - y->x1 : x->y1 - y->y1;
}

static int reach(struct edip_rect r)
{
	return max(3, rect_h(r) / 3);
}

static bool belong_together(const struct word *left, const struct word *right)
{
	struct edip_rect a = left->rect, b = right->rect, both = rect_join(a, b);
	int gap = b.x1 - a.x2, apart = max(a.y1, b.y1) - min(a.y2, b.y2);
	int small = min(rect_h(a), rect_h(b)), large = max(rect_h(a), rect_h(b));

	if (left->paper != right->paper || rect_h(both) > MAX_HEIGHT ||
	    rect_w(both) > EDIP_PIECE_SIDE)
		return false;
	if (apart < 0)
		return gap <= max(reach(a), reach(b));
	/* A dot or an accent */
	return gap < 0 && apart <= max(2, large / 5) && small <= max(2, large / 3);
}

/* The open words are those that a blot further right may still join. */
static size_t join_blots(struct word *words, size_t count)
{
	size_t *open = allocate(count * sizeof(*open)), opened = 0, kept = 0;

	for (size_t i = 0; i < count; i++) {
		struct word blot = words[i];

		for (size_t k = 0; k < opened; k++) {
			struct word *word = &words[open[k]];
			bool joins = belong_together(word, &blot);

			if (joins) {
				words[i].rect = rect_join(words[i].rect, word->rect);
				word->rect = (struct edip_rect){ 0 };
			}
			if (joins || word->rect.x2 + MAX_HEIGHT / 3 < blot.rect.x1)
				open[k--] = open[--opened];
		}
		open[opened++] = i;
	}
	release(open);
	for (size_t i = 0; i < count; i++)
		if (!rect_empty(words[i].rect) && rect_h(words[i].rect) <= MAX_HEIGHT &&
		    rect_w(words[i].rect) <= EDIP_PIECE_SIDE)
			words[kept++] = words[i];
	return kept;
}

struct word *find_words(const struct frame *f, size_t *count)
{
	struct runs blots = find_blots(f);
	struct word *words = allocate(0);

	*count = 0;
	for (int i = 0; i < (int)blots.count; i++) {
		const struct run *blot = &blots.all[i];

		if (blot->parent == i && blot->colour != MIXED &&
		    rect_h(blot->rect) <= MAX_HEIGHT && rect_w(blot->rect) <= EDIP_PIECE_SIDE)
			PUSH(words, *count) = (struct word){ blot->rect, blot->colour };
	}
	release(blots.all);
	qsort(words, *count, sizeof(*words), by_left_edge);
	*count = join_blots(words, *count);
	return words;
}
