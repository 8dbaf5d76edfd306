// SPDX-License-Identifier: GPL-2.0
/*
 * Decides what goes into the next slice. In order: repairs after a fault, moved
 * content, stored pages, small fresh changes, a preview,
 * and the sweep over everything else. Of a new page, what makes it readable goes first.
 */
#include <linux/kernel.h>
#include <linux/log2.h>

#include "planner.h"

/* A change of up to this many tiles overtakes a sweep in progress. */
#define QUICK_TILES	48
#define MOVE_TILES	8
/* After this many slices without room for the sweep, it goes first. */
#define MAX_STARVED	2

/* Patches and quads may read past the last row. */
static size_t picture_bytes(const struct edip_model *model, int screens)
{
	return ALIGN((size_t)model->width * (screens * model->height + PATCH_HEIGHT + 1) * 2, 8);
}

static size_t dirty_bytes(const struct edip_model *model)
{
	return sizeof(u64) * max(DIV_ROUND_UP(model->width, 64) * model->height,
				 DIV_ROUND_UP(model->height, 64) * model->width);
}

static unsigned int index_bits(const struct edip_model *model)
{
	return model->paper ? 1 : ilog2(model->width * model->height / 15);
}

/**
 * edip_plan_size - all the memory that a planner needs
 * @model: the panel's model
 *
 * Return: bytes.
 */
size_t edip_plan_size(const struct edip_model *model)
{
	return sizeof(struct edip_planner) + dirty_bytes(model) + picture_bytes(model, 1) +
	       picture_bytes(model, 1 + model->has_layer) +
	       (sizeof(u32) * INDEX_WAYS << index_bits(model));
}

/**
 * edip_plan_init - make a planner for a panel whose content is unknown
 * @zeroed: edip_plan_size() bytes
 * @dialect: of the module; must outlive the planner
 * @rotation: of the panel. Frames and damage are as clients see them.
 *
 * Return: the planner, which wants a black picture and uses no shortcuts.
 */
struct edip_planner *edip_plan_init(void *zeroed, const struct edip_dialect *dialect, int rotation)
{
	const struct edip_model *model = dialect->model;
	struct edip_planner *p = zeroed;

	p->dialect = dialect;
	p->rotation = rotation;
	p->width = rotation % 180 ? model->height : model->width;
	p->height = rotation % 180 ? model->width : model->height;
	p->words = DIV_ROUND_UP(p->width, 64);
	p->index_bits = index_bits(model);
	p->options.limits = edip_image_limits(EDIP_MIN_PACKET);
	p->dirty = (u64 *)(p + 1);
	p->wanted = (u16 *)p->dirty + dirty_bytes(model) / 2;
	p->mirror = p->wanted + picture_bytes(model, 1) / 2;
	p->index = (u32 *)(p->mirror + picture_bytes(model, 1 + model->has_layer) / 2);
	edip_plan_forget(p);
	return p;
}

/* Takes the directions in which copies may overlap from the panel to the picture. */
static u32 turn_overlaps(int rotation, u32 can)
{
	u32 turned = can & ~EDIP_CAN_OVERLAP_ALL;

	for (int i = 0; i < 9; i++) {
		struct edip_rect cell = rect_move(edip_rect(0, 0, 1, 1), i % 3, i / 3);

		cell = edip_turn_rect(rotation, cell, 3, 3);
		if (can & BIT(3 * cell.y1 + cell.x1))
			turned |= BIT(i);
	}
	return turned;
}

void edip_plan_configure(struct edip_planner *p, const struct edip_plan_options *options)
{
	const struct edip_speeds *speeds = &options->found.speeds;

	p->options = *options;
	p->options.found.can = turn_overlaps(p->rotation, options->found.can);
	/* Drawing goes on while the next bytes arrive, so it counts half. */
	for (int work = 0; work < EDIP_WORKS; work++)
		p->price[work] = speeds->byte_ns ? 512 * speeds->pixel_ns[work] / speeds->byte_ns :
						   0;
	if (!p->dialect->model->has_layer)
		p->options.found.can &= ~EDIP_CAN_LAYER;
	p->layer_valid &= can(p, EDIP_CAN_LAYER);
}

const struct edip_plan_stats *edip_plan_stats(const struct edip_planner *p)
{
	return &p->stats;
}

const u16 *edip_plan_wanted(const struct edip_planner *p)
{
	return p->wanted;
}

/* Copies one row, marks the tiles that change, and returns their extent. */
static struct edip_rect update_row(struct edip_planner *p, const u16 *from, struct edip_rect r,
				   unsigned long *tiles)
{
	u16 *to = wanted_at(p, 0, r.y1);
	struct edip_rect changed = { 0 };

	if (!memcmp(to + r.x1, from + r.x1, rect_w(r) * sizeof(u16)))
		return changed;
	for (int x = r.x1, end; x < r.x2; x = end) {
		int at = x;

		end = min_t(int, (x | (TILE - 1)) + 1, r.x2);
		while (at + 4 <= end && quad(to + at) == quad(from + at))
			at += 4;
		while (at < end && to[at] == from[at])
			at++;
		if (at == end)
			continue;
		__set_bit(r.y1 / TILE * tiles_across(p) + x / TILE, tiles);
		changed = edip_rect(changed.x2 ? changed.x1 : at, r.y1, end, r.y2);
	}
	while (changed.x2 > changed.x1 && to[changed.x2 - 1] == from[changed.x2 - 1])
		changed.x2--;
	memcpy(to + changed.x1, from + changed.x1, rect_w(changed) * sizeof(u16));
	edip_dirty_compare(p, changed);
	return changed;
}

/**
 * edip_plan_update - take a new frame
 * @p: the planner
 * @frame: the whole picture; on ePaper, of the four greys only
 * @damage: the part that may have changed
 */
void edip_plan_update(struct edip_planner *p, const u16 *frame, struct edip_rect damage)
{
	DECLARE_BITMAP(tiles, MAX_TILES) = { 0 };
	struct edip_rect changed = { 0 };
	unsigned int count;

	damage = rect_clip(damage, whole_screen(p));
	for (int y = damage.y1; y < damage.y2 && damage.x1 < damage.x2; y++)
		changed = rect_join(changed,
				    update_row(p, frame + (long)y * p->width,
					       edip_rect(damage.x1, y, damage.x2, y + 1), tiles));

	count = bitmap_weight(tiles, MAX_TILES);
	p->frames += count > 0;
	if (count <= QUICK_TILES && !edip_lane_idle(&p->bulk)) {
		bitmap_or(p->fresh, p->fresh, tiles, MAX_TILES);
		p->fresh_box = rect_join(p->fresh_box, changed);
	} else if (count >= MOVE_TILES) {
		p->moved = rect_join(p->moved, changed);
	}
	p->pending = rect_join(p->pending, changed);
}

static void add_repair(struct edip_planner *p, struct edip_rect r)
{
	if (r.y1 >= p->height) {
		p->layer_valid = false;
		return;
	}
	for (unsigned int i = 0; i < p->repairs; i++) {
		struct edip_rect both = rect_join(r, p->repair[i]);

		if (rect_area(both) == max(rect_area(r), rect_area(p->repair[i])) ||
		    p->repairs == ARRAY_SIZE(p->repair)) {
			p->repair[i] = both;
			return;
		}
	}
	p->repair[p->repairs++] = r;
}

/**
 * edip_plan_lost - report a slice that did not arrive whole
 * @p: the planner
 * @slice: the slice; any that was planned after it must be reported too
 * @done: the commands in this many bytes have run; nobody knows of the others
 */
void edip_plan_lost(struct edip_planner *p, const struct edip_slice *slice, size_t done)
{
	for (unsigned int i = 0; i < slice->count; i++)
		if (slice->ops[i].end > done)
			add_repair(p, slice->ops[i].rect);
	memset(&p->pen, 0, sizeof(p->pen));
}

/**
 * edip_plan_forget - report that nothing is known of the panel any more
 * @p: the planner
 */
void edip_plan_forget(struct edip_planner *p)
{
	memset(&p->pen, 0, sizeof(p->pen));
	p->repairs = 0;
	p->strips.rect = edip_rect(0, 0, 0, 0);
	p->long_fill = edip_rect(0, 0, 0, 0);
	p->moved = whole_screen(p);
	add_repair(p, whole_screen(p));
	add_repair(p, whole_layer(p));
}

/* A fill makes an unknown area known, so the mirror never has holes. */
static bool repair(struct edip_planner *p)
{
	for (; p->repairs; p->repairs--) {
		struct edip_rect r = p->repair[p->repairs - 1];

		if (!edip_emit_fill(p, r, edip_dominant_colour(p, r)))
			return false;
		p->pending = rect_join(p->pending, r);
	}
	return true;
}

static bool take_fresh_row(struct edip_planner *p, int first, int count)
{
	if ((int)find_next_zero_bit(p->fresh, first + count, first) < first + count)
		return false;
	bitmap_clear(p->fresh, first, count);
	return true;
}

/* Takes the next block of fresh tiles, going round the screen. */
static bool take_fresh(struct edip_planner *p)
{
	int first = (int)find_next_bit(p->fresh, MAX_TILES, p->next_fresh);
	int across = tiles_across(p), count, rows = 0, x, y;
	struct edip_rect block;

	if (first == MAX_TILES)
		first = (int)find_first_bit(p->fresh, MAX_TILES);
	if (first == MAX_TILES)
		return false;
	x = first % across;
	y = first / across;
	count = (int)find_next_zero_bit(p->fresh, first - x + across, first) - first;
	while ((y + rows) * TILE < p->height && take_fresh_row(p, first + rows * across, count))
		rows++;

	p->next_fresh = first + count;
	block = edip_rect(x * TILE, y * TILE, (x + count) * TILE, (y + rows) * TILE);
	edip_lane_push(&p->quick, rect_clip(p->fresh_box, block), STAGE_RULES);
	return true;
}

static bool run_quick(struct edip_planner *p)
{
	do {
		if (!edip_lane_run(p, &p->quick))
			return false;
	} while (take_fresh(p));
	p->fresh_box = edip_rect(0, 0, 0, 0);
	return true;
}

/* What a hurried sweep has left out gets one that is not hurried, so nothing waits for ever. */
static void begin_sweep(struct edip_planner *p)
{
	struct edip_rect r = rect_join(p->pending, p->faint);

	if (rect_empty(r))
		return;
	p->hurried = rect_empty(p->faint) && edip_dirty_count(p, r) > p->width * p->height / 8;
	p->pending = edip_rect(0, 0, 0, 0);
	p->faint = edip_rect(0, 0, 0, 0);
	edip_lane_push(&p->bulk, r, STAGE_RULES);
}

static bool run_bulk(struct edip_planner *p)
{
	for (;;) {
		/* The sweep starts even behind a preview, so that small changes overtake both. */
		if (edip_lane_idle(&p->bulk))
			begin_sweep(p);
		if (!edip_preview(p))
			return false;
		if (!edip_lane_run(p, &p->bulk)) {
			p->preview_pause -= p->preview_pause > 0;
			return false;
		}
		p->preview_pause = 0;
		if (rect_empty(p->pending) && rect_empty(p->faint))
			return true;
	}
}

static bool run_moves(struct edip_planner *p)
{
	struct edip_rect damage = edip_dirty_trim(p, p->moved, NULL);

	p->moved = edip_rect(0, 0, 0, 0);
	if (rect_empty(damage))
		return true;
	p->tiles = rect_join(p->tiles, damage);
	p->next_tile = 0;
	return edip_moves(p, damage, edip_lane_idle(&p->bulk));
}

/* What is neither moved nor stored may deserve a preview. */
static bool run_tiles(struct edip_planner *p)
{
	if (rect_empty(p->tiles))
		return true;
	if (!edip_tiles(p))
		return false;
	edip_preview_consider(p, p->tiles);
	p->tiles = edip_rect(0, 0, 0, 0);
	return true;
}

/*
 * A move that takes several slices is finished even if newer frames come, or a
 * scroll would never reach the bottom. Once they stop, the last one wins.
 */
static void drop_outdated_move(struct edip_planner *p)
{
	if (rect_empty(p->strips.rect) || rect_empty(p->moved) || p->frames)
		return;
	p->moved = rect_join(p->moved, p->strips.rect);
	p->strips.rect = edip_rect(0, 0, 0, 0);
}

static void fill_slice(struct edip_planner *p, bool ahead)
{
	size_t len;

	if (!edip_emit_long_fill(p))
		return;
	if (!repair(p))
		return;
	if (p->dialect->model->paper) {
		edip_strokes(p, whole_screen(p));
		return;
	}
	/* If a slice planned ahead is dropped, its areas are repainted. A move's is large. */
	if (ahead && (!rect_empty(p->moved) || !rect_empty(p->strips.rect)))
		return;
	drop_outdated_move(p);
	if (!edip_strips(p))
		return;

	if (p->starved >= MAX_STARVED) {
		p->starved = 0;
		if (!run_bulk(p))
			return;
	}
	p->starved++;
	if (!run_moves(p) || !run_tiles(p) || !run_quick(p))
		return;
	len = p->batch.len;
	if (run_bulk(p) || p->batch.len > len)
		p->starved = 0;
}

static void begin_slice(struct edip_planner *p, struct edip_slice *slice)
{
	memset(slice, 0, offsetof(struct edip_slice, ops));
	p->slice = slice;
	p->batch = EDIP_BATCH(p->dialect, slice->buf);
	p->batch.size = COST_MAX_SLICE;
	p->slice_ns = 0;
}

/**
 * edip_plan_slice - plan the next commands
 * @p: the planner, which takes them to have run unless told otherwise
 * @slice: receives them
 * @ahead: the slice before this one is still on its way
 *
 * Return: whether there are any. If not, and @ahead is false, the panel is right.
 */
bool edip_plan_slice(struct edip_planner *p, struct edip_slice *slice, bool ahead)
{
	begin_slice(p, slice);
	fill_slice(p, ahead);
	edip_emit_end(p);
	if (slice->len)
		p->frames = 0;
	return slice->len;
}

/**
 * edip_plan_begin_refresh - start to send a TFT's whole picture again
 * @p: the planner
 */
void edip_plan_begin_refresh(struct edip_planner *p)
{
	/* Without uploads there is no way round the flicker. */
	if (!can(p, EDIP_CAN_UPLOAD)) {
		edip_plan_forget(p);
		return;
	}
	p->stale = whole_screen(p);
	p->stale_x = -1;
}

/**
 * edip_plan_refresh_slice - plan the next commands of that refresh
 * @p: the planner, for which edip_plan_slice() has just had nothing to send
 * @slice: receives them
 *
 * Return: whether there are any.
 */
bool edip_plan_refresh_slice(struct edip_planner *p, struct edip_slice *slice)
{
	begin_slice(p, slice);
	if (p->stale_x < 0) {
		/* Pixels that ran as commands may have changed anything. */
		memset(&p->pen, 0, sizeof(p->pen));
		p->layer_valid = false;
		edip_batch_drawing_defaults(&p->batch);
		slice->wait = true;
		p->stale_x = 0;
	} else {
		edip_refresh(p);
	}
	edip_emit_end(p);
	return slice->len;
}
