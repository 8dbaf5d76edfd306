// SPDX-License-Identifier: GPL-2.0
/* Appends drawing commands to the slice, and does the same to the mirror. */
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

/* The module's palette serves as a cache; the colour used longest ago makes way. */
static u8 colour_number(struct edip_planner *p, u16 colour)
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
		/* The datasheets do not say when ESC FU looks its colours up. */
		if (pen->mono >> 8 == FIRST_SLOT + slot || (pen->mono & 0xff) == FIRST_SLOT + slot)
			pen->mono = 0;
		edip_batch_add(&p->batch, EDIP_OP_DEFINE_COLOUR, FIRST_SLOT + slot,
			       colour >> 8 & 0xf8, colour >> 3 & 0xfc, colour << 3 & 0xf8);
	}
	pen->used[slot] = ++pen->clock;
	return FIRST_SLOT + slot;
}

/* Records a command that has just been appended, and has changed r in the mirror. */
void edip_emit_done(struct edip_planner *p, struct edip_rect r)
{
	struct edip_slice *slice = p->slice;

	slice->ops[slice->count].end = p->batch.len;
	slice->ops[slice->count++].rect = r;
	edip_index_touch(p, r);
	if (r.y1 < p->height)
		edip_dirty_compare(p, r);
}

void edip_paint_mirror(struct edip_planner *p, struct edip_rect r, u16 colour)
{
	for (int y = r.y1; y < r.y2; y++)
		memset16(mirror_at(p, r.x1, y), colour, rect_w(r));
}

bool edip_emit_fill(struct edip_planner *p, struct edip_rect r, u16 colour)
{
	u8 number;

	if (!has_room(p, COST_COLOUR + COST_FILL))
		return false;
	number = colour_number(p, colour);
	edip_batch_add(&p->batch, EDIP_OP_FILL_AREA, r.x1, r.y1, r.x2 - 1, r.y2 - 1, number);
	edip_paint_mirror(p, r, colour);
	edip_emit_done(p, r);
	return true;
}

bool edip_emit_copy(struct edip_planner *p, struct edip_move move)
{
	static const u16 ops[2][2] = {
		{ EDIP_OP_COPY_AREA, EDIP_OP_LAYER_SAVE },
		{ EDIP_OP_LAYER_LOAD, EDIP_OP_LAYER_COPY },
	};
	struct edip_rect to = move.rect, from = rect_move(to, move.from.dx, move.from.dy);
	int h = p->height;

	if (!has_room(p, COST_COPY))
		return false;
	edip_batch_add(&p->batch, ops[from.y1 / h][to.y1 / h], from.x1, from.y1 % h, from.x2 - 1,
		       (from.y2 - 1) % h, to.x1, to.y1 % h);
	for (int n = 0; n < rect_h(to); n++) {
		int i = move.from.dy < 0 ? rect_h(to) - 1 - n : n;

		memmove(mirror_at(p, to.x1, to.y1 + i), mirror_at(p, from.x1, from.y1 + i),
			rect_w(to) * sizeof(u16));
	}
	edip_emit_done(p, to);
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

/*
 * Sends the "len" bytes in p->image. A zoomed image is not the wanted picture,
 * so its caller paints the mirror and calls edip_emit_done().
 */
bool edip_emit_image(struct edip_planner *p, const struct edip_choice *c, int len, int zoom)
{
	if (!has_room(p, len + COST_SMALL_OP))
		return false;
	if (p->pen.zoom != zoom)
		edip_batch_add(&p->batch, EDIP_OP_IMAGE_ZOOM, zoom, zoom);
	p->pen.zoom = zoom;
	/* The link can protect a long palette only at the start of a fenced transfer. */
	if (c->long_palette && p->batch.len)
		return false;
	p->slice->fenced |= c->long_palette;

	if (c->method == DRAW_MONO || c->method == DRAW_PASS) {
		u8 set = colour_number(p, c->colour[0]);
		u8 unset = c->method == DRAW_MONO ? colour_number(p, c->colour[1]) : 0;

		if (p->pen.mono != (set << 8 | unset))
			edip_batch_add(&p->batch, EDIP_OP_IMAGE_COLOURS, set, unset);
		p->pen.mono = set << 8 | unset;
	}
	edip_batch_put(&p->batch, p->image, len);
	if (zoom == 1) {
		mirror_image(p, c);
		edip_emit_done(p, c->rect);
	}
	return true;
}
