// SPDX-License-Identifier: GPL-2.0
/*
 * Draws one line at a time, so that no number is ever part old and part new, or lacks digits.
 * A line goes in one packet if it can. Otherwise the first of these applies:
 *
 *	it is long, and has a space in the old text and the new   it is cut there
 *	it is long, has one in the new, and known glyphs          it is cleared, and then cut
 *	any other                                                 strips across its whole width
 *
 * A shape has no digits, and is drawn in any order. A draft stands in for the target while its
 * line is drawn, so that any technique can draw it.
 */
#include "../colour.h"
#include "draft.h"

/* A cell from the dictionary may reach so far beyond the pixels that change. */
#define CELL_MARGIN	96
/* No number is so many times wider than it is high. A blank has none to be mixed with. */
#define LONG_LINE	7
#define LONG_ON_BLANK	4
/* From this shape on, a line on a blank is cut without trying one packet. */
#define VERY_LONG	16
/* No gap inside a number is so wide, against its height. */
#define SPACE_PERCENT	70
/* Less than this is not worth sending twice. */
#define DRAFT_BYTES	80
/* The exact picture takes about so many times the bytes of its draft. */
#define DRAFT_GAIN	3
/* Few photographs have so many equal pixels in two rows. */
#define FLAT_RUN	8
/* A page behind a dialog has less contrast. */
#define PROMINENT	200

/* Text has gaps between its glyphs. A curve or a photograph has none. */
static bool edip_is_shape(struct edip_canvas *c, struct edip_rect r, bool blank)
{
	r = edip_map_trim(c, c->stale, r);
	if (rect_h(r) > LINE_HEIGHT)
		return true;
	if (!blank && rect_w(r) < 3 * rect_h(r))
		return false;
	if (!blank && 2 * edip_map_count(c, c->stale, r) > rect_area(r))
		return false;
	edip_map_edges(c, around(c, r, 0, 1));
	for (int x = r.x1; x < r.x2; x += STRIP) {
		u64 used = edip_map_columns(c, c->stale, x, r.y1, r.y2) &
			   edip_map_columns(c, c->tops, x, r.y1, min(r.y2 + 1, c->height));

		if (~used & strip_mask(x, r.x2))
			return false;
	}
	return true;
}

static void edip_swap_draft(struct edip_canvas *c, struct edip_draft *draft)
{
	struct edip_rect r = draft->rect;

	c->drafting = !rect_empty(r) && !c->drafting;
	if (!rect_empty(r))
		edip_canvas_exchange(c, r, draft_at(draft, r.x1, r.y1), rect_w(draft->outer));
}

static void edip_line_set_limits(struct edip_canvas *c, const struct edip_text_line *line)
{
	int margin = CELL_MARGIN;

	do {
		c->clip = around(c, line->rect, margin, margin / 2);
		margin /= 2;
	} while (rect_area(c->clip) > GROUP_PIXELS);
	c->area = line->rect;
	c->in_strips = line->in_strips;
}

static void edip_line_begin(struct edip_text_line *line, bool in_strips)
{
	line->stage = EDIP_LINE_REUSE;
	line->in_strips = in_strips;
	line->queue.jobs = 0;
	if (!in_strips)
		edip_add_job(&line->queue, line->rect, BIT(EDIP_STRINGS) | BIT(EDIP_STAMPS));
}

/* A lamp has one, and so has the box of a reading. */
static bool edip_has_flat_part(const struct edip_canvas *c, struct edip_rect r)
{
	for (int x = r.x1; x < r.x2; x += STRIP - TILE) {
		for (long y = r.y1, row = y * c->pitch; y < r.y2; y++, row += c->pitch) {
			u64 flat = ~(bits_at(c->edges.bits + row, x) | bits_at(c->tops + row, x));

			flat &= bits_at(c->stale + row, x) & strip_mask(x, r.x2);
			if (has_run(flat, FLAT_RUN))
				return true;
		}
	}
	return false;
}

static void edip_line_begin_upload(struct edip_canvas *c, struct edip_text_line *line)
{
	struct edip_rect stale = edip_map_trim(c, c->stale, line->rect);
	struct edip_rect r = rect_clip(line->rect, rect_grow(stale, 1));
	struct edip_draft *draft = &line->draft;

	line->stage = EDIP_LINE_UPLOAD;
	line->outdated = false;
	if (rect_empty(stale))
		return;
	if (rect_empty(draft->rect) && line->may_draft &&
	    edip_map_bytes(c, c->dirty, r) > DRAFT_BYTES) {
		/* What has no draft is a photograph, and would hold up everything else. */
		if (!edip_quantise(c, draft, r) && line->may_wait && !edip_has_flat_part(c, r)) {
			edip_map_clear(c, c->stale, r);
			return;
		}
	}
	if (rect_empty(draft->rect)) {
		edip_add_job(&line->queue, r, EDIP_UPLOADS);
		return;
	}
	edip_map_clear(c, c->stale, draft->rect);
	edip_add_job(&line->queue, draft->rect,
		     EDIP_UPLOADS | (line->in_strips ? 0 : BIT(EDIP_STAMPS)));
}

/* Goes on with the line in hand, if there is one. */
bool edip_line_continue(struct edip_canvas *c, struct edip_text_line *line)
{
	struct edip_draft *draft = &line->draft;
	bool done;

	if (line->stage == EDIP_LINE_NONE)
		return true;
	edip_line_set_limits(c, line);
	if (line->stage == EDIP_LINE_REUSE) {
		if (!edip_run_queue(c, &line->queue))
			return false;
		edip_line_begin_upload(c, line);
	}
	line->outdated |= edip_map_any(c, c->stale, draft->rect);
	edip_swap_draft(c, draft);
	done = edip_run_queue(c, &line->queue);
	edip_swap_draft(c, draft);
	edip_map_clear(c, c->stale, draft->rect);
	if (!done)
		return false;
	if (line->outdated)
		edip_note_overdrawn(c, draft->rect);
	line->stage = EDIP_LINE_NONE;
	return true;
}

/* The rows that are still to be drawn */
struct edip_rect edip_line_rest(const struct edip_text_line *line)
{
	struct edip_rect rest = { 0 };

	for (unsigned int i = 0; i < line->queue.jobs; i++)
		rest = rect_join(rest, line->queue.job[i].rect);
	return edip_rect(line->rect.x1, rest.y1, line->rect.x2, rest.y2);
}

void edip_line_drop(struct edip_canvas *c, struct edip_text_line *line)
{
	if (line->stage != EDIP_LINE_NONE)
		edip_note_overdrawn(c, line->draft.rect);
	line->stage = EDIP_LINE_NONE;
}

/* The group has begun. Returns false, having drawn nothing, if the line takes more. */
static bool edip_line_in_one_packet(struct edip_canvas *c, struct edip_text_line *line,
				    bool *reused)
{
	int most = 2 * c->options.limits.header * (line->may_draft ? DRAFT_GAIN : 1);
	bool room;

	edip_line_begin(line, false);
	room = edip_run_queue(c, &line->queue);
	*reused = c->slice->count > line->group.count;
	room = room && edip_map_bytes(c, c->dirty, line->rect) < most;
	if (room && edip_line_continue(c, line) && edip_group_commit(c, &line->group))
		return true;

	edip_group_abort(c, &line->group);
	edip_note_overdrawn(c, line->draft.rect);
	edip_sieve_stale(c);
	line->stage = EDIP_LINE_NONE;
	/* The draft has left out what is gone again. */
	if (*reused)
		line->draft.rect = edip_rect(0, 0, 0, 0);
	return false;
}

/* The parts keep all of the job's area, since a later frame may change more of their digits. */
static bool edip_cut_job(struct edip_queue *queue, struct edip_offset at)
{
	struct edip_rect r = queue->job[queue->jobs - 1].rect, half[] = { r, r };

	if (!at.dx && !at.dy)
		return false;
	if (at.dx) {
		half[0].x2 = at.dx;
		half[1].x1 = at.dx;
	} else {
		half[0].y2 = at.dy;
		half[1].y1 = at.dy;
	}
	queue->jobs--;
	edip_add_halves(queue, half, 0);
	return true;
}

/* Clears whole words, but no button that floats over them. Unchanged text has no long runs. */
static bool edip_clear_line(struct edip_canvas *c, struct edip_rect r)
{
	u16 background = edip_dominant_colour(c, r);

	edip_map_misses(c, r, (struct edip_paint){ .colour = background });
	for (int x = r.x1; x < r.x2; x += STRIP - TILE) {
		for (long y = r.y1, row = y * c->pitch; y < r.y2; y++, row += c->pitch) {
			u64 still = bits_at(c->misses.bits + row, x) & ~bits_at(c->dirty + row, x) &
				    strip_mask(x, r.x2);

			if (has_run(still, TILE))
				return false;
		}
	}
	edip_put_fill(c, r, background);
	return true;
}

/* Replaces the last job by the two parts of its line, if that has a space so wide. */
static bool edip_cut_at_space(struct edip_canvas *c, struct edip_queue *queue, struct edip_rect r,
			      int space)
{
	struct edip_offset at = { (s16)edip_find_space(c, r, c->stale, space) };

	return edip_cut_job(queue, at);
}

/* Begins the line of the queue's last job. Returns false if the slice has no room for that. */
static bool edip_line_start(struct edip_canvas *c, struct edip_text_line *line,
			    struct edip_queue *queue, struct edip_rect r)
{
	struct edip_job *job = &queue->job[queue->jobs - 1];
	bool blank = edip_is_blank(c, r), reused;
	int height = rect_h(blank ? r : edip_whole_rows(c, r));
	int space = height * SPACE_PERCENT / 100;
	bool is_long = rect_w(r) > (blank ? LONG_ON_BLANK : LONG_LINE) * height;

	line->rect = r;
	line->may_draft = queue->fidelity != EDIP_EXACT;
	line->may_wait = !queue->overtakes;
	line->may_yield = true;
	line->draft.rect = edip_rect(0, 0, 0, 0);
	if (edip_is_shape(c, r, blank)) {
		edip_line_begin(line, false);
		queue->jobs--;
		return true;
	}
	if (blank && rect_w(r) > VERY_LONG * height && edip_cut_at_space(c, queue, r, space))
		return true;

	edip_line_set_limits(c, line);
	if (!edip_group_begin(c, &line->group))
		return false;
	if (!edip_line_in_one_packet(c, line, &reused)) {
		if (is_long && edip_cut_at_space(c, queue, r, space))
			return true;
		if (is_long && !blank && reused) {
			struct edip_rect words = edip_whole_words(c, r);

			words = rect_join(r, rect_clip(words, job->rect));
			words.y1 = r.y1;
			words.y2 = r.y2;
			blank = rect_area(words) <= LINE_PIXELS && edip_clear_line(c, words);
			if (blank && edip_cut_at_space(c, queue, words, space))
				return true;
			if (blank)
				line->rect = words;
		}
		line->may_draft = queue->fidelity != EDIP_EXACT || (reused && !blank);
		edip_line_begin(line, !(blank && reused));
		line->may_yield = line->in_strips;
	}
	queue->jobs--;
	return true;
}

/* The faint edges of glyphs are not stale, but belong to them. */
static struct edip_rect edip_with_faint_edges(struct edip_canvas *c, struct edip_rect r)
{
	struct edip_rect grown = around(c, r, 1, 1);

	if (edip_map_count(c, c->stale, grown) > edip_map_count(c, c->stale, r))
		return r;
	return edip_dirty_trim(c, grown);
}

/* A lamp has no foreground, but costs next to nothing. */
static bool edip_is_prominent(struct edip_canvas *c, struct edip_rect r)
{
	u16 background = edip_dominant_colour(c, r);

	if (edip_map_bytes(c, c->dirty, r) < DRAFT_BYTES / 2)
		return true;
	return edip_contrast(edip_foreground(c, r, background), background) >= PROMINENT;
}

/* Takes a step with the queue's last job. Returns false if the slice has no room for one. */
static bool edip_lines_step(struct edip_canvas *c, struct edip_text_line *line,
			    struct edip_queue *queue)
{
	struct edip_job *job = &queue->job[queue->jobs - 1];
	struct edip_rect r;

	edip_sieve_stale(c);
	r = edip_map_trim(c, c->stale, job->rect);
	edip_spend(c, rect_area(job->rect) / 16 + 50);
	if (queue->fidelity == EDIP_DRAFT_PROMINENT && queue->jobs == 1)
		queue->fidelity = EDIP_DRAFT;

	if (rect_empty(r)) {
		queue->jobs--;
	} else if (queue->fidelity == EDIP_UNDECIDED && !edip_change_is_slow(c, r)) {
		queue->fidelity = EDIP_EXACT;
	} else if (queue->fidelity == EDIP_UNDECIDED) {
		queue->fidelity = EDIP_DRAFT_PROMINENT;
		edip_add_job(queue, job->rect, 0);
	} else if (edip_cut_job(queue, edip_layout_cut(c, r))) {
		return true;
	} else if (queue->fidelity == EDIP_DRAFT_PROMINENT && !edip_is_prominent(c, r)) {
		queue->jobs--;
	} else {
		return edip_line_start(c, line, queue, edip_with_faint_edges(c, r));
	}
	return true;
}

/*
 * Works through a queue until it has only so many jobs left. One without turns is an area to
 * draw line by line. A module without images has no @line, and gets no such job.
 */
bool edip_lines_run(struct edip_canvas *c, struct edip_text_line *line, struct edip_queue *queue,
		    unsigned int left)
{
	bool room = true;

	while (room && queue->jobs > left) {
		edip_lift_limits(c);
		if (queue->job[queue->jobs - 1].turns)
			room = edip_run_next(c, queue);
		else
			room = edip_lines_step(c, line, queue) && edip_line_continue(c, line);
	}
	return room;
}
