// SPDX-License-Identifier: GPL-2.0
/* Appends drawing commands to the slice, and does the same to the mirror. */
#include <linux/kernel.h>

#include "planner.h"

static int find_slot(const struct edip_pen *pen, u16 colour)
{
	for (int i = 0; i < SLOTS; i++)
		if (pen->used[i] && pen->colour[i] == colour)
			return i;
	return -1;
}

int edip_colour_cost(const struct edip_planner *p, u16 colour)
{
	return find_slot(&p->pen, colour) < 0 ? COST_COLOUR : 0;
}

/* The datasheets do not say when ESC FU and ESC FZ look their colours up. */
static void forget_if_it_uses(u16 *pair, int number)
{
	if (*pair >> 8 == number || (*pair & 0xff) == number)
		*pair = 0;
}

/* The module's palette serves as a cache; the colour used longest ago makes way. */
u8 edip_colour_number(struct edip_planner *p, u16 colour)
{
	struct edip_pen *pen = &p->pen;
	int slot = find_slot(pen, colour);

	if (p->dialect->model->paper)
		return edip_grey_number(colour);
	if (slot < 0) {
		slot = 0;
		for (int i = 1; i < SLOTS; i++)
			if (pen->used[i] < pen->used[slot])
				slot = i;
		pen->colour[slot] = colour;
		forget_if_it_uses(&pen->mono, FIRST_SLOT + slot);
		forget_if_it_uses(&pen->text, FIRST_SLOT + slot);
		if (pen->line == FIRST_SLOT + slot)
			pen->line = 0;
		edip_batch_define_colour(&p->batch, FIRST_SLOT + slot, colour,
					 p->options.found.colour_form);
	}
	pen->used[slot] = ++pen->clock;
	return FIRST_SLOT + slot;
}

/* How many rows of this width the slice has time for. A tenth of its time is always left. */
int edip_rows_in_time(const struct edip_planner *p, enum edip_work work, int width)
{
	u32 left_ns = SLICE_NS - min_t(u64, p->slice_ns, SLICE_NS - SLICE_NS / 10);
	u32 row_ns = width * p->options.found.speeds.pixel_ns[work];

	return row_ns > left_ns / MAX_WIDTH ? (int)DIV_ROUND_UP(left_ns, row_ns) : MAX_WIDTH;
}

/* Records a command that has just been appended, and has changed r in the mirror. */
void edip_emit_done(struct edip_planner *p, struct edip_rect r, enum edip_work work)
{
	struct edip_slice *slice = p->slice;

	slice->ops[slice->count].end = p->batch.len;
	slice->ops[slice->count++].rect = r;
	slice->pixels[work] += rect_area(r);
	p->slice_ns += (u64)rect_area(r) * p->options.found.speeds.pixel_ns[work];
	edip_index_touch(p, r);
	if (r.y1 < p->height)
		edip_dirty_compare(p, r);
}

void edip_paint_mirror(struct edip_planner *p, struct edip_rect r, u16 colour)
{
	for (int y = r.y1; y < r.y2; y++)
		memset16(mirror_at(p, r.x1, y), colour, rect_w(r));
}

/* What the slice has no time for is left in p->long_fill, and comes first in the next. */
bool edip_emit_fill(struct edip_planner *p, struct edip_rect r, u16 colour)
{
	int rows = edip_rows_in_time(p, EDIP_WORK_FILL, rect_w(r));
	struct edip_rect place;
	u8 number;

	if (!has_room(p, COST_COLOUR + COST_FILL))
		return false;
	if (rows < rect_h(r)) {
		p->long_fill = edip_rect(r.x1, r.y1 + rows, r.x2, r.y2);
		p->long_fill_colour = colour;
		r.y2 = p->long_fill.y1;
	}
	place = on_panel(p, r);
	number = edip_colour_number(p, colour);
	edip_batch_add(&p->batch, EDIP_OP_FILL_AREA, place.x1, place.y1, place.x2 - 1, place.y2 - 1,
		       number);
	edip_paint_mirror(p, r, colour);
	edip_emit_done(p, r, EDIP_WORK_FILL);
	return true;
}

/* For the start of a slice. Returns whether the fill is complete. */
bool edip_emit_long_fill(struct edip_planner *p)
{
	struct edip_rect r = p->long_fill;

	if (rect_empty(r))
		return true;
	p->long_fill = edip_rect(0, 0, 0, 0);
	p->pending = rect_join(p->pending, r);
	edip_emit_fill(p, r, p->long_fill_colour);
	return rect_empty(p->long_fill);
}

static struct edip_rect on_its_surface(const struct edip_planner *p, struct edip_rect r)
{
	return on_panel(p, r.y1 < p->height ? r : rect_move(r, 0, -p->height));
}

/* The caller has made sure of the room. */
void edip_put_copy(struct edip_planner *p, struct edip_move move)
{
	static const u16 ops[2][2] = {
		{ EDIP_OP_COPY_AREA, EDIP_OP_LAYER_SAVE },
		{ EDIP_OP_LAYER_LOAD, EDIP_OP_LAYER_COPY },
	};
	struct edip_rect to = move.rect, from = rect_move(to, move.from.dx, move.from.dy);
	struct edip_rect source = on_its_surface(p, from), target = on_its_surface(p, to);

	edip_batch_add(&p->batch, ops[from.y1 / p->height][to.y1 / p->height], source.x1, source.y1,
		       source.x2 - 1, source.y2 - 1, target.x1, target.y1);
	for (int n = 0; n < rect_h(to); n++) {
		int i = move.from.dy < 0 ? rect_h(to) - 1 - n : n;

		memmove(mirror_at(p, to.x1, to.y1 + i), mirror_at(p, from.x1, from.y1 + i),
			rect_w(to) * sizeof(u16));
	}
	if (max(from.y1, to.y1) >= p->height)
		p->slice->uses |= EDIP_CAN_LAYER;
	else if (rect_empty(rect_clip(from, to)))
		p->slice->uses |= EDIP_CAN_COPY;
	else
		p->slice->uses |= EDIP_CAN_OVERLAP_ALL;
	edip_emit_done(p, to, EDIP_WORK_COPY);
}

bool edip_emit_copy(struct edip_planner *p, struct edip_move move)
{
	if (!has_room(p, COST_COPY))
		return false;
	edip_put_copy(p, move);
	return true;
}

/* A pass covers whole runs of its colour, but only the wrong pixels change. */
static void mirror_image(struct edip_planner *p, const struct edip_choice *c)
{
	struct edip_rect r = c->rect;

	for (int y = r.y1; y < r.y2; y++) {
		const u16 *wanted = wanted_at(p, 0, y);
		u16 *shown = mirror_at(p, 0, y);

		if (c->method != DRAW_PASS) {
			memcpy(shown + r.x1, wanted + r.x1, rect_w(r) * sizeof(u16));
			continue;
		}
		for (int x = r.x1; x < r.x2; x++)
			shown[x] = wanted[x] == c->colour[0] ? wanted[x] : shown[x];
	}
}

static void set_angle(struct edip_planner *p, int angle)
{
	if (p->pen.angle != angle + 1)
		edip_batch_add(&p->batch, EDIP_OP_IMAGE_ANGLE, angle);
	p->pen.angle = angle + 1;
}

/* Ends a slice. A stored macro may run next, and its pictures must not lie on their side. */
void edip_emit_end(struct edip_planner *p)
{
	p->batch.size = EDIP_SLICE_BYTES;
	if (p->pen.angle && !p->options.found.own_angle.setting)
		set_angle(p, 0);
	p->slice->len = p->batch.len;
}

/* Read off the header in p->image */
static u32 features_of_image(const struct edip_planner *p, struct edip_rect r, int zoom)
{
	const u8 *header = p->image;
	int depth = header[10], colours = depth == 4 || depth == 8 ? header[13] : 0;
	u32 uses = depth == 1 ? EDIP_CAN_MONO : depth == 16 ? EDIP_CAN_DIRECT :
		   depth == 8 ? EDIP_CAN_DEPTH_8 : 0;

	uses |= header[11] ? EDIP_CAN_CLEAR : 0;
	uses |= header[EDIP_G16_HEADER + 2 * colours - 1] & EDIP_G16_RLE ? EDIP_CAN_RLE : 0;
	uses |= max(rect_w(r), rect_h(r)) > EDIP_SMALL_SIDE ? EDIP_CAN_LARGE : 0;
	uses |= zoom > 1 ? EDIP_CAN_ZOOM : 0;
	uses |= p->pen.angle > 1 ? EDIP_CAN_TURN : 0;
	return uses ?: EDIP_CAN_UPLOAD;
}

/*
 * Sends the "len" bytes in p->image. A zoomed image is not the wanted picture,
 * so its caller paints the mirror and calls edip_emit_done().
 */
bool edip_emit_image(struct edip_planner *p, const struct edip_choice *c, int len, int zoom)
{
	if (!has_room(p, len + COST_SMALL_OP))
		return false;
	set_angle(p, zoom == 1 ? edip_turning(p, c->sideways).angle.setting : 0);
	if (p->pen.zoom != zoom)
		edip_batch_add(&p->batch, EDIP_OP_IMAGE_ZOOM, zoom, zoom);
	p->pen.zoom = zoom;
	/* A long palette is safe only at the start of a transfer that runs exactly once. */
	if (c->long_palette && p->batch.len)
		return false;
	p->slice->once |= c->long_palette;

	if (c->method == DRAW_MONO || c->method == DRAW_PASS) {
		u8 set = edip_colour_number(p, c->colour[0]);
		u8 unset = c->method == DRAW_MONO ? edip_colour_number(p, c->colour[1]) : 0;

		if (p->pen.mono != (set << 8 | unset))
			edip_batch_add(&p->batch, EDIP_OP_IMAGE_COLOURS, set, unset);
		p->pen.mono = set << 8 | unset;
	}
	edip_batch_put(&p->batch, p->image, len);
	p->slice->uses |= features_of_image(p, c->rect, zoom);
	if (zoom == 1) {
		mirror_image(p, c);
		edip_emit_done(p, c->rect, EDIP_WORK_IMAGE);
	}
	return true;
}
