// SPDX-License-Identifier: GPL-2.0
/*
 * The cost model. One pass over an area's runs of equal colour estimates what
 * each way of drawing it would take. A run with a wrong pixel is drawn whole;
 * the others may be transparent.
 */
#include <linux/sched.h>

#include "planner.h"

/* From this length on, a run of bits is cheaper repeated than spelt out. */
#define MONO_RUN	28
#define NEIGHBOURHOOD	12
/* With fewer bytes of pixels, going sideways cannot pay for its two settings. */
#define LEAST_TO_TURN	16
/* For each pixel, where there are no uploads */
#define COST_STROKE	3
#define COST_SIDEWAYS	6

/* The RLE size at one depth. */
struct rle {
	int bytes;
	int repeat_end;		/* in units, within the row */
};

/* One colour's 1-bit mask. */
struct pass {
	struct edip_rect box;
	int pixels, bits, rows;
};

struct survey {
	struct edip_rect rect;	/* with the size of the image, if that is sideways */
	struct rle rle4, rle8, rle16;
	struct pass pass[MAX_PASSES];
	u16 seen[2];		/* the first two colours, wrong or not */
	int seen_count;		/* up to 3 */
	int mono_bits;
	bool clear;
};

static unsigned int find_bucket(const struct edip_colours *c, u16 colour)
{
	unsigned int at = (colour * 40503U >> 7) % COLOUR_BUCKETS;

	while (c->buckets[at].round == c->round && c->buckets[at].colour != colour)
		at = (at + 1) % COLOUR_BUCKETS;
	return at;
}

int edip_colour_index(const struct edip_colours *colours, u16 colour)
{
	return colours->buckets[find_bucket(colours, colour)].index;
}

static unsigned int add_colour(struct edip_colours *c, u16 colour)
{
	unsigned int at;

	if (c->count > MAX_COLOURS)
		return MAX_COLOURS;
	at = find_bucket(c, colour);
	if (c->buckets[at].round != c->round) {
		c->buckets[at].round = c->round;
		c->buckets[at].colour = colour;
		c->buckets[at].index = c->count;
		c->list[c->count++] = colour;
	}
	return c->buckets[at].index;
}

static void rle_literals(struct rle *rle, int end, int unit_bytes)
{
	int units = end - rle->repeat_end;

	rle->bytes += units * unit_bytes + (units + EDIP_G16_MAX_RUN - 1) / EDIP_G16_MAX_RUN;
}

static void rle_run(struct rle *rle, int start, int end, int unit_bytes)
{
	if (end - start < (unit_bytes == 2 ? 2 : 3))
		return;
	rle_literals(rle, start, unit_bytes);
	rle->bytes += (end - start + EDIP_G16_MAX_RUN - 1) / EDIP_G16_MAX_RUN * (1 + unit_bytes);
	rle->repeat_end = end;
}

static void rle_row_end(struct rle *rle, int units, int unit_bytes)
{
	rle_literals(rle, units, unit_bytes);
	rle->repeat_end = 0;
}

static void note_symbols(struct survey *s, int x, int end)
{
	if (end - x < 2)
		return;
	x -= s->rect.x1;
	end -= s->rect.x1;
	rle_run(&s->rle4, (x + 1) / 2, (end + (end == rect_w(s->rect))) / 2, 1);
	rle_run(&s->rle8, x, end, 1);
	rle_run(&s->rle16, x, end, 2);
}

static int mono_bits(int pixels)
{
	return min(pixels, MONO_RUN);
}

static void note_pass(struct pass *pass, int x, int end, int y, int *last_end)
{
	if (pass->box.y2 <= y)
		pass->rows++;
	else
		pass->bits += mono_bits(x - *last_end);
	pass->bits += mono_bits(end - x);
	pass->pixels += end - x;
	pass->box = rect_join(pass->box, edip_rect(x, y, end, y + 1));
	*last_end = end;
}

static void note_seen(struct survey *s, u16 colour, int pixels)
{
	s->mono_bits += mono_bits(pixels);
	if ((s->seen_count && colour == s->seen[0]) || (s->seen_count > 1 && colour == s->seen[1]))
		return;
	if (s->seen_count < 2)
		s->seen[s->seen_count] = colour;
	s->seen_count++;
}

static void survey_row(struct edip_planner *p, struct survey *s, struct edip_row line, int y)
{
	const u16 *row = line.pixels;
	const u64 *dirty = line.dirty;
	int x = s->rect.x1, x2 = s->rect.x2, width = x2 - x, drawn = x, wrong = -1;
	int last_end[MAX_PASSES] = { 0 };
	bool opaque = !can(p, EDIP_CAN_CLEAR);

	for (int end; x < x2; x = end) {
		unsigned int index;

		if (wrong < x)
			wrong = opaque ? x : next_bit(dirty, x, x2);
		/* With three colours seen, the right runs have nothing more to tell. */
		if (wrong > x && s->seen_count > 2) {
			if (wrong == x2)
				break;
			for (end = wrong; end > x && row[end - 1] == row[wrong]; end--)
				;
			x = end;
		}
		end = run_end(row, x, x2);
		if (s->seen_count <= 2)
			note_seen(s, row[x], end - x);
		if (wrong >= end)
			continue;

		s->clear |= drawn < x;
		note_symbols(s, drawn, x);
		note_symbols(s, x, end);
		drawn = end;
		index = add_colour(&p->colours, row[x]);
		if (p->colours.count <= MAX_PASSES)
			note_pass(&s->pass[index], x, end, y, &last_end[index]);
	}
	s->clear |= drawn < x2;
	note_symbols(s, drawn, x2);
	rle_row_end(&s->rle4, (width + 1) / 2, 1);
	rle_row_end(&s->rle8, width, 1);
	rle_row_end(&s->rle16, width, 2);
}

int edip_raw_bytes(struct edip_rect r, int depth)
{
	return (rect_w(r) * depth + 7) / 8 * rect_h(r);
}

bool edip_rle_allowed(const struct edip_planner *p, struct edip_rect r, int depth)
{
	return can(p, EDIP_CAN_RLE) && edip_rle_size_allowed(edip_raw_bytes(r, depth), depth);
}

static int pixel_bytes(const struct edip_planner *p, struct edip_rect r, int depth, int rle)
{
	int raw = edip_raw_bytes(r, depth);

	return edip_rle_allowed(p, r, depth) ? min(rle, raw) : raw;
}

static void offer(struct edip_choice *best, struct edip_choice c)
{
	if (c.cost < best->cost && c.cost <= COST_MAX_IMAGE)
		*best = c;
}

static void offer_passes(struct edip_planner *p, const struct survey *s, struct edip_choice *best)
{
	struct edip_choice c = { DRAW_PASS, .rect = s->pass[0].box,
				 .colour = { p->colours.list[0] } };

	for (unsigned int i = 0; i < p->colours.count; i++) {
		const struct pass *pass = &s->pass[i];
		int rle = pass->bits / 8 + 2 * rect_h(pass->box) + 2 * pass->rows;
		int bytes = pixel_bytes(p, pass->box, 1, rle);

		c.cost += edip_colour_cost(p, p->colours.list[i]);
		if (pass->pixels == rect_area(pass->box)) {
			c.cost += COST_FILL;
			if (!i)
				c.method = DRAW_FILL;
			continue;
		}
		if (!can(p, EDIP_CAN_MONO) || COST_IMAGE + bytes > COST_MAX_IMAGE)
			return;
		c.cost += COST_IMAGE + COST_MONO_COLOURS + bytes;
		c.pixel_cost += bytes;
	}
	if (c.cost < best->cost)
		*best = c;
}

static void offer_indexed(struct edip_planner *p, const struct survey *s, struct edip_choice *best)
{
	struct edip_choice c = { DRAW_INDEXED, .rect = s->rect, .clear = s->clear };
	int entries = (int)p->colours.count + s->clear, depth = indexed_depth(entries);

	if (depth == 8 && !can(p, EDIP_CAN_DEPTH_8))
		return;
	if (COST_IMAGE + 2 * entries <= p->options.limits.header) {
		c.pixel_cost =
			pixel_bytes(p, c.rect, depth, depth == 4 ? s->rle4.bytes : s->rle8.bytes);
	} else if (edip_long_palette_allowed(&p->options.limits, rect_w(c.rect), rect_h(c.rect),
					     entries)) {
		c.pixel_cost = rect_area(c.rect) + COST_ECHO;
		c.long_palette = true;
	} else {
		return;
	}
	c.pixel_cost += 2 * entries;
	c.cost = COST_IMAGE + c.pixel_cost;
	offer(best, c);
}

static void offer_images(struct edip_planner *p, const struct survey *s, struct edip_choice *best)
{
	struct edip_choice c = { .rect = s->rect };

	if (s->seen_count == 2 && can(p, EDIP_CAN_MONO)) {
		c.method = DRAW_MONO;
		c.colour[0] = max(s->seen[0], s->seen[1]);
		c.colour[1] = min(s->seen[0], s->seen[1]);
		c.pixel_cost = pixel_bytes(p, c.rect, 1, s->mono_bits / 8 + rect_h(c.rect) * 3 / 2);
		c.cost = COST_IMAGE + COST_MONO_COLOURS / 2 + c.pixel_cost +
			 edip_colour_cost(p, s->seen[0]) + edip_colour_cost(p, s->seen[1]);
		offer(best, c);
	}
	offer_indexed(p, s, best);
	if (can(p, EDIP_CAN_DIRECT)) {
		c.method = DRAW_DIRECT;
		c.clear = s->clear;
		c.pixel_cost = pixel_bytes(p, c.rect, 16, s->rle16.bytes);
		c.cost = COST_IMAGE + c.pixel_cost;
		offer(best, c);
	}
}

/* Adds the area's colours to p->colours. Returns false if no image of a slice's size will do. */
static bool survey(struct edip_planner *p, struct survey *s, struct edip_rect r, int degrees)
{
	const struct edip_colours *colours = &p->colours;
	bool huge = edip_raw_bytes(r, 4) > EDIP_MAX_PADDING / 2;

	*s = (struct survey){ .rect = degrees ? edip_rect(0, 0, rect_h(r), rect_w(r)) : r };
	for (int n = 0; n < rect_h(s->rect); n++) {
		survey_row(p, s, image_row(p, r, degrees, n), s->rect.y1 + n);
		if (colours->count <= MAX_PASSES)
			continue;
		if (huge)
			return false;
		if ((colours->count > 16 ? s->rle8.bytes : s->rle4.bytes) > 5 * COST_MAX_IMAGE / 4)
			return false;
	}
	return true;
}

static void choose_upright(struct edip_planner *p, struct edip_rect r, struct edip_choice *choice)
{
	struct edip_colours *colours = &p->colours;
	struct survey s;

	*choice = (struct edip_choice){ .cost = COST_NEVER, .pixel_cost = COST_NEVER };
	/* Every search comes through here, and the link must not wait for it to end. */
	cond_resched();
	colours->count = 0;
	if (!++colours->round) {
		memset(colours, 0, sizeof(*colours));
		colours->round = 1;
	}
	if (!survey(p, &s, r, 0))
		return;

	if (s.seen_count == 1) {
		*choice = (struct edip_choice){ .method = DRAW_FILL, .rect = r };
		choice->colour[0] = s.seen[0];
		choice->cost = COST_FILL + edip_colour_cost(p, s.seen[0]);
		return;
	}
	if (!can(p, EDIP_CAN_LARGE) && max(rect_w(r), rect_h(r)) > EDIP_SMALL_SIDE)
		return;
	offer_images(p, &s, choice);
	if (colours->count <= MAX_PASSES && can(p, EDIP_CAN_CLEAR))
		offer_passes(p, &s, choice);
}

/* The area has the same colours either way, so the palette serves whichever wins. */
static void offer_sideways(struct edip_planner *p, struct edip_rect r, struct edip_choice *best)
{
	struct edip_choice c = { .cost = best->cost - COST_SIDEWAYS };
	struct survey s;

	if (!can(p, EDIP_CAN_LARGE))
		return;
	if (!edip_can_go_sideways(p) || best->pixel_cost < LEAST_TO_TURN || !edip_rle_allowed(p, r, 4))
		return;
	/* No trial shows what a module makes of an image that fits its screen only turned. */
	if (max(rect_w(r), rect_h(r)) > min(p->width, p->height))
		return;
	if (!survey(p, &s, r, edip_turning(p, true).degrees))
		return;
	offer_images(p, &s, &c);
	/* A long palette must come first in its slice, before any change of angle. */
	if (rect_empty(c.rect) || c.long_palette)
		return;
	*best = c;
	best->cost += COST_SIDEWAYS;
	best->rect = r;
	best->sideways = true;
}

/**
 * edip_choose - find a cheap way to make an area right without dividing it
 * @p: the planner, in whose @colours the area's palette is left
 * @r: the area, trimmed to its wrong pixels
 * @choice: the result; its cost is COST_NEVER if no image of a slice's size will do
 *
 * Going through columns is slow, so this tries a sideways image only for a tall area.
 */
void edip_choose(struct edip_planner *p, struct edip_rect r, struct edip_choice *choice)
{
	choose_upright(p, r, choice);
	if (rect_h(r) >= rect_w(r))
		offer_sideways(p, r, choice);
}

/* The same, but both ways whatever the shape: for an area that is about to be drawn. */
void edip_choose_best(struct edip_planner *p, struct edip_rect r, struct edip_choice *choice)
{
	choose_upright(p, r, choice);
	offer_sideways(p, r, choice);
}

static bool anything_wrong(const struct edip_planner *p, struct edip_rect r)
{
	return !rect_empty(edip_dirty_trim(p, rect_clip(r, whole_screen(p)), NULL));
}

/*
 * The bytes that images would save if something else made an area right. One that
 * stands alone saves an image's header; one between others leaves a hole.
 */
int edip_saving(struct edip_planner *p, struct edip_rect r)
{
	bool left = anything_wrong(p, edip_rect(r.x1 - NEIGHBOURHOOD, r.y1, r.x1, r.y2));
	bool right = anything_wrong(p, edip_rect(r.x2, r.y1, r.x2 + NEIGHBOURHOOD, r.y2));
	bool stacked = anything_wrong(p, edip_rect(r.x1, r.y1 - 1, r.x2, r.y1)) ||
		       anything_wrong(p, edip_rect(r.x1, r.y2, r.x2, r.y2 + 1));
	struct edip_choice c;
	int saved;

	if (!can(p, EDIP_CAN_UPLOAD))
		return min(COST_STROKE * edip_dirty_count(p, r), rect_area(r));
	edip_choose(p, r, &c);
	saved = left || right || stacked ? c.pixel_cost : c.cost;
	/* The image around it has most of the palette anyway. */
	if (c.method == DRAW_INDEXED && (left || right || stacked))
		saved -= (int)p->colours.count * 3 / 2;
	if (left && right)
		saved -= min_t(int, COST_IMAGE, 2 * rect_h(r));
	if (stacked)
		saved -= saved / 4;
	return saved + time_cost(p, EDIP_WORK_IMAGE, rect_area(r));
}
