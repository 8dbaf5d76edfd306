// SPDX-License-Identifier: GPL-2.0
/*
 * A group is commands that travel in one packet, so that the panel never stands between two
 * of them. Whether they fit is known only afterwards, so a group can be taken back.
 */
#include <linux/bitmap.h>

#include "../../link/frame.h"
#include "canvas.h"

/* The commands ask for more room than they take. */
#define GROUP_SLACK	(2 * COST_SMALL_OP)
/* As many as a packet can hold */
#define GROUP_OPS	(EDIP_MAX_PAYLOAD / COST_STRING)

/* Asks the link for one packet for the slice's bytes from @start on. Can it be done? */
bool edip_join_commands(struct edip_canvas *c, size_t start)
{
	size_t len = c->batch.len - start;
	u8 frame[EDIP_MAX_FRAME];

	if (len > c->options.limits.header)
		return false;
	if (edip_hidden_frame(frame, edip_frame(frame, EDIP_DC1, c->batch.buf + start, len)))
		return false;
	for (size_t at = start + 1; at < c->batch.len; at++)
		__set_bit(at, c->slice->joined);
	return true;
}

/**
 * edip_group_begin - begin a group
 * @c: the canvas, whose clip rectangle has at most GROUP_PIXELS
 * @group: receives all that drawing changes
 *
 * Return: false if the slice has no room for a packet.
 */
bool edip_group_begin(struct edip_canvas *c, struct edip_group *group)
{
	struct edip_rect r = c->clip;
	int room = c->options.limits.header + GROUP_SLACK;

	if (!has_room(c, room) || c->slice->count + GROUP_OPS > EDIP_SLICE_OPS)
		return false;
	edip_copy_rows(group->shadow, rect_w(r), shadow_at(c, r.x1, r.y1), c->width, r);
	group->batch = c->batch;
	group->slice_ns = c->slice_ns;
	group->state = c->state;
	group->stats = c->stats;
	group->count = c->slice->count;
	memcpy(group->pixels, c->slice->pixels, sizeof(group->pixels));
	c->batch.size = c->batch.len + room;
	return true;
}

/* Returns false if the commands cannot be one packet, and must be taken back. */
bool edip_group_commit(struct edip_canvas *c, const struct edip_group *group)
{
	c->batch.size = group->batch.size;
	return edip_join_commands(c, group->batch.len);
}

/* Takes the commands back. The work stays spent. */
void edip_group_abort(struct edip_canvas *c, const struct edip_group *group)
{
	struct edip_rect r = c->clip;
	u64 work = c->stats.work;

	edip_copy_rows(shadow_at(c, r.x1, r.y1), c->width, group->shadow, rect_w(r), r);
	while (c->slice->count > group->count)
		edip_note_overdrawn(c, c->slice->ops[--c->slice->count].rect);
	c->batch = group->batch;
	c->slice_ns = group->slice_ns;
	c->state = group->state;
	c->stats = group->stats;
	c->stats.work = work;
	memcpy(c->slice->pixels, group->pixels, sizeof(group->pixels));
	edip_forget_misses(c);
}
