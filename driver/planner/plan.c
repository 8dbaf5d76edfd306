// SPDX-License-Identifier: GPL-2.0
/*
 * Decides what goes into the next slice; see the table of steps at the end.
 *
 * A change takes two passes. The first leaves no pixel stale, with a draft where the exact
 * picture would be slow, and small changes that come meanwhile overtake it. The second, the
 * refinement, leaves none dirty.
 */
#include <linux/kernel.h>

#include "changes.h"
#include "draft/draft.h"
#include "images/images.h"
#include "patience.h"

/* From this many tiles on, it is worth looking at a change as a whole. */
#define FRAME_TILES	8
/* A fade or a slide changes more than this part of the tiles. */
#define TRANSITION_PART	5
#define MOST_RESTARTS	4
/* Once something has kept moving for so many slices, every other one refines what is still. */
#define BUSY_SLICES	12

/**
 * struct edip_planner - the schedule
 * @canvas: the pictures
 * @repairs: entries in @repair
 * @repair: areas whose content is unknown
 * @frame: the change that is being looked at as a whole; it has no turns if there is none
 * @changes: tells the small ones
 * @small: the queue of those that overtake
 * @overtook: they had the whole of the last slice, so this one is for @first
 * @first: the queue of the first pass
 * @restarts: times that it has begun again since it last ended
 * @line: the line in hand, of either of those queues
 * @refinement: the queue of the second pass
 * @busy: slices that have had no refinement, less those that have had it out of turn
 * @refines: this slice has some of it
 * @has_refined: the last one had
 * @patience: whether @frame is to wait
 * @unjudged: the tiles of the frame for which that is still to be decided, or 0
 * @ahead: the slice before this one is still on its way
 */
struct edip_planner {
	struct edip_canvas canvas;
	unsigned int repairs;
	struct edip_rect repair[2 * EDIP_SLICE_OPS];
	struct edip_job frame;
	struct edip_changes changes;
	struct edip_queue small;
	bool overtook;
	struct edip_queue first;
	unsigned int restarts;
	struct edip_text_line *line;
	struct edip_queue refinement;
	unsigned int busy;
	bool refines, has_refined;
	struct edip_patience patience;
	int unjudged;
	bool ahead;
};

/**
 * edip_plan_size - all the memory that a planner needs
 * @model: the panel's model
 *
 * Return: bytes.
 */
size_t edip_plan_size(const struct edip_model *model)
{
	size_t uploads = sizeof(struct edip_images) + sizeof(struct edip_text_line);

	return sizeof(struct edip_planner) + edip_canvas_size(model) +
	       edip_state_offset(model, EDIP_TECHNIQUES) + (model->has_g16 ? uploads : 0);
}

/**
 * edip_plan_init - make a planner for a panel whose content is unknown
 * @zeroed: edip_plan_size() bytes
 * @dialect: of the module; must outlive the planner
 * @rotation: of the panel. Frames and damage are as clients see them.
 *
 * Return: the planner, which wants a black picture and uses only fills.
 */
struct edip_planner *edip_plan_init(void *zeroed, const struct edip_dialect *dialect, int rotation)
{
	struct edip_planner *p = zeroed;
	u8 *next = (u8 *)(p + 1);

	edip_canvas_init(&p->canvas, next, dialect, rotation);
	next += edip_canvas_size(dialect->model);
	p->canvas.states = next;
	next += edip_state_offset(dialect->model, EDIP_TECHNIQUES);
	if (dialect->model->has_g16) {
		p->canvas.images = (struct edip_images *)next;
		p->line = (struct edip_text_line *)(p->canvas.images + 1);
	}
	p->small.overtakes = true;
	edip_plan_forget(p);
	return p;
}

void edip_plan_configure(struct edip_planner *p, const struct edip_plan_options *options)
{
	edip_canvas_configure(&p->canvas, options);
}

const struct edip_plan_stats *edip_plan_stats(const struct edip_planner *p)
{
	return &p->canvas.stats;
}

const u16 *edip_plan_target(const struct edip_planner *p)
{
	return p->canvas.target;
}

const u16 *edip_plan_shadow(const struct edip_planner *p)
{
	return p->canvas.shadow;
}

/* Is the first pass at work, or about to begin? */
static bool is_behind(const struct edip_planner *p)
{
	return p->frame.turns || p->first.jobs || (p->line && p->line->stage != EDIP_LINE_NONE);
}

static void look_at_frame(struct edip_planner *p, struct edip_rect changed)
{
	p->frame = (struct edip_job){
		.rect = p->frame.turns ? rect_join(p->frame.rect, changed) : changed,
		.turns = BIT(EDIP_MOVES) | BIT(EDIP_TILES),
		.settled = !p->first.jobs,
	};
}

/* A pass that keeps being restarted gets to its end all the same. */
static void restart_first_pass(struct edip_planner *p)
{
	if (!p->first.jobs || p->restarts++ >= MOST_RESTARTS)
		return;
	p->first.jobs = 0;
	if (p->line)
		edip_line_drop(&p->canvas, p->line);
}

/**
 * edip_plan_update - take a new frame
 * @p: the planner
 * @frame: the whole picture; on ePaper, of the four greys only
 * @damage: the part that may have changed
 */
void edip_plan_update(struct edip_planner *p, const u16 *frame, struct edip_rect damage)
{
	u64 tiles[TILE_ROWS] = { 0 };
	struct edip_canvas *c = &p->canvas;
	struct edip_rect changed = edip_canvas_update(c, frame, damage, tiles);
	bool behind = is_behind(p), has_photo = behind && count_tiles(c->photo);
	bool inexact = p->busy || p->refinement.jobs;
	int count = count_tiles(tiles), screen = c->width * c->height / (TILE * TILE);

	if (!count)
		return;
	c->is_behind = behind;
	c->scroll = edip_rect(0, 0, 0, 0);
	if (!p->repairs)
		c->is_new_page = !behind && 2 * count > screen;
	/* A new page needs its backgrounds first. */
	if (2 * count > screen && !has_photo)
		restart_first_pass(p);
	if (count > SMALL_TILES || (count >= FRAME_TILES && !behind))
		look_at_frame(p, changed);
	if (count > SMALL_TILES) {
		p->unjudged = 0;
		edip_patience_note_frame(&p->patience, behind || p->refinement.jobs);
		if (p->patience.now && TRANSITION_PART * count > screen && !has_photo)
			p->unjudged = count;
	}
	edip_changes_note(&p->changes, tiles, changed, behind, inexact);
}

/**
 * edip_plan_clock - tell the time, before each update and each slice
 * @p: the planner, which never waits if it is not told
 * @now: in nanoseconds
 */
void edip_plan_clock(struct edip_planner *p, s64 now)
{
	p->patience.now = now;
}

/* Is the panel dirty although there is no slice, because a transition is being waited out? */
bool edip_plan_waits(const struct edip_planner *p)
{
	return edip_patience_waits(&p->patience);
}

static void add_repair(struct edip_planner *p, struct edip_rect r)
{
	if (r.y1 >= p->canvas.height) {
		p->canvas.layer_valid = false;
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
	p->canvas.state = (struct edip_draw_state){ 0 };
}

/**
 * edip_plan_forget - report that nothing is known of the panel any more
 * @p: the planner
 */
void edip_plan_forget(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;

	memset(c->states, 0, edip_state_offset(c->dialect->model, EDIP_TECHNIQUES));
	if (p->line)
		p->line->stage = EDIP_LINE_NONE;
	p->first.jobs = 0;
	c->state = (struct edip_draw_state){ 0 };
	c->long_fill = edip_rect(0, 0, 0, 0);
	c->is_new_page = true;
	p->repairs = 0;
	look_at_frame(p, whole_screen(c));
	add_repair(p, whole_screen(c));
	add_repair(p, whole_layer(c));
}

/* The steps return false when the slice is to end. */

static bool finish_long_fill(struct edip_planner *p)
{
	return edip_emit_long_fill(&p->canvas);
}

/* A fill makes an unknown area known, so the shadow never has holes. */
static bool repair(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;

	for (; p->repairs; p->repairs--) {
		struct edip_rect r = p->repair[p->repairs - 1];

		if (!edip_emit_fill(c, r, edip_dominant_colour(c, r)))
			return false;
	}
	return true;
}

/* What follows a transition is drawn as a new page. */
static bool judge_new_frame(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;
	enum edip_patience_state state = p->patience.state;
	struct edip_step step = { p->frame.rect, p->unjudged };

	if (p->unjudged && (state == EDIP_WATCHING || state == EDIP_WONDERING)) {
		step.motion = edip_find_motion(c, c->states, step.rect);
		edip_patience_judge(&p->patience, c, step);
	}
	p->unjudged = 0;
	if (edip_plan_waits(p)) {
		p->first.jobs = 0;
		edip_patience_check_time(&p->patience);
		c->is_new_page = p->patience.state == EDIP_WATCHING;
		if (c->is_new_page)
			p->changes = (struct edip_changes){ 0 };
	}
	return true;
}

/* If a slice planned ahead is dropped, its areas are repainted. Those of a move are large. */
static bool look_at_new_frame(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;
	u32 copied = c->slice->pixels[EDIP_WORK_COPY];
	bool room;

	if (edip_plan_waits(p))
		return true;
	if (p->ahead && p->frame.turns & BIT(EDIP_MOVES))
		return false;
	edip_lift_limits(c);
	room = edip_run_job(c, &p->frame, NULL);
	/* After a scroll, the jobs are no longer where the stale pixels are. */
	if (c->slice->pixels[EDIP_WORK_COPY] != copied)
		restart_first_pass(p);
	return room;
}

/* Without drafts, a change takes the way of the fewest bytes, which leaves nothing dirty. */
static void add_change(struct edip_planner *p, struct edip_queue *queue, struct edip_rect r)
{
	queue->fidelity = EDIP_UNDECIDED;
	edip_add_job(queue, r, p->canvas.options.preview ? 0 : EDIP_EXACTLY);
}

static bool run_queue(struct edip_planner *p, struct edip_queue *queue)
{
	return edip_lines_run(&p->canvas, p->line, queue, 0);
}

/* A reading does not stay a draft until a whole photograph has been refined. */
static void refine_soon(struct edip_planner *p, struct edip_rect r)
{
	unsigned int jobs = p->refinement.jobs;

	r = edip_map_trim(&p->canvas, p->canvas.stale, r);
	if (rect_empty(r) || rect_area(r) > SMALL_TILES * TILE * TILE)
		return;
	if (jobs && jobs < EDIP_MAX_JOBS * 3 / 4)
		edip_add_job(&p->refinement, around(&p->canvas, r, 4, 4), EDIP_EXACTLY);
}

/* What is being waited out, if anything */
static struct edip_rect transition(const struct edip_planner *p)
{
	return edip_plan_waits(p) ? p->patience.last.rect : edip_rect(0, 0, 0, 0);
}

/* A long line makes way for a lamp, and its rest is laid out afresh. */
static bool finish_line(struct edip_planner *p)
{
	struct edip_text_line *line = p->line;
	struct edip_rect lamp = { 0 };

	if (!line)
		return true;
	if (line->stage == EDIP_LINE_NONE || line->may_yield)
		lamp = edip_changes_take_lamp(&p->changes, &p->canvas, transition(p));
	if (rect_empty(lamp))
		return edip_line_continue(&p->canvas, line);
	if (line->stage != EDIP_LINE_NONE)
		edip_add_job(line->may_wait ? &p->first : &p->small, edip_line_rest(line), 0);
	edip_line_drop(&p->canvas, line);
	add_change(p, &p->small, lamp);
	refine_soon(p, lamp);
	return edip_lines_run(&p->canvas, line, &p->small, p->small.jobs - 1);
}

static bool draw_small_changes(struct edip_planner *p)
{
	if (p->overtook) {
		p->overtook = false;
		return true;
	}
	while (run_queue(p, &p->small)) {
		struct edip_rect r;

		if (!edip_changes_take(&p->changes, &p->canvas, transition(p), &r))
			return true;
		add_change(p, &p->small, r);
		refine_soon(p, r);
	}
	p->overtook = p->first.jobs;
	return false;
}

static void begin_first_pass(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;
	struct edip_rect r;

	if (!edip_release_film(c))
		return;
	r = edip_map_trim(c, c->stale, whole_screen(c));
	add_change(p, &p->first, whole_screen(c));
	refine_soon(p, r);
	if (c->options.preview)
		edip_add_job(&p->first, r, BIT(EDIP_COARSE) | BIT(EDIP_FILLS));
	/* Nobody reads a list that outruns the link, and drafts would hide its next move. */
	if (p->patience.is_overrun)
		edip_add_job(&p->first, c->scroll, EDIP_EXACTLY);
}

static bool run_first_pass(struct edip_planner *p)
{
	if (edip_plan_waits(p))
		return true;
	do {
		if (!run_queue(p, &p->first))
			return false;
		begin_first_pass(p);
	} while (p->first.jobs);
	p->restarts = 0;
	return true;
}

/* It is never planned ahead, since a new frame would have to wait for both slices. */
static bool refine(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;
	size_t before = c->batch.len;
	bool ended;

	if (edip_plan_waits(p) || (p->ahead && c->options.preview))
		return false;
	ended = edip_refine(c, &p->refinement, false);
	p->refines = c->batch.len > before;
	if (ended || p->refines)
		p->busy = 0;
	return false;
}

/* What stands still beside a film must become exact too. */
static bool refine_if_overdue(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;

	if (p->busy < BUSY_SLICES || edip_plan_waits(p) || !c->options.preview)
		return true;
	if (p->has_refined && (p->small.jobs || count_tiles(p->changes.small)))
		return true;
	if (p->ahead || c->batch.len)
		return false;
	edip_sieve_stale(c);
	edip_refine(c, &p->refinement, true);
	p->refines = c->batch.len;
	p->busy = p->refines ? min(p->busy, 2U * BUSY_SLICES) - 1 : BUSY_SLICES / 2;
	return !p->refines;
}

/* In order of urgency */
static bool (*const steps[])(struct edip_planner *p) = {
	finish_long_fill, repair, judge_new_frame, look_at_new_frame, finish_line,
	refine_if_overdue, draw_small_changes, run_first_pass, refine,
};

/**
 * edip_plan_slice - plan the next commands
 * @p: the planner, which takes them to have run unless told otherwise
 * @slice: receives them
 * @ahead: the slice before this one is still on its way
 *
 * Return: whether there are any. If not, and @ahead is false, the panel is right or
 * edip_plan_waits().
 */
bool edip_plan_slice(struct edip_planner *p, struct edip_slice *slice, bool ahead)
{
	p->ahead = ahead;
	p->refines = false;
	edip_emit_begin(&p->canvas, slice);
	for (size_t i = 0; i < ARRAY_SIZE(steps) && steps[i](p); i++)
		;
	edip_emit_end(&p->canvas);
	if (slice->len) {
		p->canvas.frames = 0;
		p->has_refined = p->refines;
		p->busy += !p->has_refined;
	}
	if (!is_behind(p)) {
		p->patience.state = EDIP_WATCHING;
		p->patience.deadline = 0;
	}
	return slice->len;
}

/**
 * edip_plan_refresh_slice - plan the next commands that send a TFT's whole picture again
 * @p: the planner, for which edip_plan_slice() has just had nothing to send
 * @slice: receives them
 * @done: how far it has got; 0 at first
 *
 * Return: whether there are any.
 */
bool edip_plan_refresh_slice(struct edip_planner *p, struct edip_slice *slice, int *done)
{
	struct edip_canvas *c = &p->canvas;

	edip_emit_begin(c, slice);
	edip_lift_limits(c);
	edip_refresh(c, done);
	edip_emit_end(c);
	/* Without uploads there is no way round the flicker. */
	if (slice->len && !can(c, EDIP_CAN_UPLOAD))
		edip_plan_forget(p);
	return slice->len;
}
