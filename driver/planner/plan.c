// SPDX-License-Identifier: GPL-2.0
/*
 * Decides what goes into the next slice; see the table of steps at the end.
 *
 * Most of the work is a sweep, which takes all that has changed through the techniques, from
 * the top down. A small change that comes meanwhile overtakes it in a queue of its own.
 */
#include <linux/kernel.h>

#include "changes.h"
#include "images/images.h"
#include "patience.h"
#include "technique.h"

/* From this many tiles on, it is worth looking at a change as a whole. */
#define FRAME_TILES	8
/* A fade or a slide changes more than this part of the tiles. */
#define TRANSITION_PART	5
/* After this many slices without room for the sweep, it goes first. */
#define MOST_PASSED_OVER 2
#define MOST_RESTARTS	4
/* A small change is tiny if it takes no longer. */
#define TINY_NS		70000000
#define ANY_NS		1000000000000LL
#define SWEEP_ENDED	1000

/* Stands in for a technique that has not been built. No module can do all that it needs. */
static const struct edip_technique absent = { .needs = ~0U };

static const struct edip_technique *const techniques[EDIP_TECHNIQUES] = {
	[EDIP_MOVES] = &edip_moves,
	[EDIP_TILES] = IS_ENABLED(CONFIG_EDIP_DICTIONARY) ? &edip_tiles : &absent,
	[EDIP_PREVIEW] = &edip_preview,
	[EDIP_FILLS] = &edip_fills,
	[EDIP_STRINGS] = IS_ENABLED(CONFIG_EDIP_DICTIONARY) ? &edip_strings : &absent,
	[EDIP_DIVIDE] = &edip_divide,
	[EDIP_STAMPS] = &edip_stamps,
	[EDIP_STROKES] = &edip_strokes,
	[EDIP_SPLIT] = &edip_split,
	[EDIP_IMAGES] = &edip_images,
};

/**
 * struct edip_planner - the schedule
 * @canvas: the pictures
 * @states: the techniques' own
 * @repairs: entries in @repair
 * @repair: areas whose content is unknown
 * @frame: the change that is being looked at as a whole; empty if there is none
 * @sweep: the queue of the sweep
 * @passed_over: slices in a row of which it has had nothing
 * @restarts: times that it has begun again since it last ended
 * @hurry: of its latest round, an &enum edip_hurry
 * @wipes: its next follows a transition, and goes over the screen part by part
 * @changes: those that have come while it was at work
 * @small: the queue of the small ones
 * @tiny: that of those among them that are tiny, which a small film must not hold up
 * @patience: whether @frame is to wait
 * @unjudged: the tiles of the frame for which that is still to be decided, or 0
 * @ahead: the slice before this one is still on its way
 */
struct edip_planner {
	struct edip_canvas canvas;
	void *states[EDIP_TECHNIQUES];
	unsigned int repairs;
	struct edip_rect repair[2 * EDIP_SLICE_OPS];
	struct edip_job frame;
	struct edip_queue sweep;
	unsigned int passed_over, restarts;
	enum edip_hurry hurry;
	bool wipes;
	struct edip_changes changes;
	struct edip_queue small, tiny;
	struct edip_patience patience;
	int unjudged;
	bool ahead;
};

static size_t state_bytes(const struct edip_model *model, size_t technique)
{
	return !model->has_g16 && techniques[technique]->needs ? 0 :
	       ALIGN(techniques[technique]->state_size, 8);
}

/**
 * edip_plan_size - all the memory that a planner needs
 * @model: the panel's model
 *
 * Return: bytes.
 */
size_t edip_plan_size(const struct edip_model *model)
{
	size_t size = sizeof(struct edip_planner) + edip_canvas_size(model);

	for (size_t i = 0; i < EDIP_TECHNIQUES; i++)
		size += state_bytes(model, i);
	return size + (model->has_g16 ? sizeof(struct edip_images) : 0);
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
	for (size_t i = 0; i < EDIP_TECHNIQUES; i++) {
		p->states[i] = next;
		next += state_bytes(dialect->model, i);
	}
	p->canvas.images = (struct edip_images *)next;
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

static void look_at_frame(struct edip_planner *p, struct edip_rect changed)
{
	p->frame =
		(struct edip_job){ rect_join(p->frame.rect, changed), .settled = !p->sweep.jobs };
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
	bool behind = p->sweep.jobs || !rect_empty(p->frame.rect);
	int count = count_tiles(tiles), screen = c->width * c->height / (TILE * TILE);

	if (!count)
		return;
	c->is_behind = behind;
	c->is_small = count <= SMALL_TILES;
	if (!p->repairs)
		c->is_new_page = !behind && 2 * count > screen;
	edip_changes_note(&p->changes, tiles, changed, behind);
	if (count > SMALL_TILES || (count >= FRAME_TILES && !behind))
		look_at_frame(p, changed);
	if (count > SMALL_TILES) {
		edip_patience_note_frame(&p->patience, behind);
		p->unjudged = p->patience.now && TRANSITION_PART * count > screen ? count : 0;
	}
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

	for (size_t i = 0; i < EDIP_TECHNIQUES; i++)
		memset(p->states[i], 0, state_bytes(c->dialect->model, i));
	c->state = (struct edip_draw_state){ 0 };
	c->long_fill = edip_rect(0, 0, 0, 0);
	c->is_new_page = true;
	memset(c->unseen, 0xff, sizeof(c->unseen));
	p->repairs = 0;
	look_at_frame(p, whole_screen(c));
	add_repair(p, whole_screen(c));
	add_repair(p, whole_layer(c));
}

/* Gives a job to the technique whose turn it is, and moves it on if that is through with it. */
static enum edip_outcome take_turn(struct edip_planner *p, struct edip_job *job,
				   struct edip_queue *queue)
{
	const struct edip_technique *technique = techniques[job->technique];
	enum edip_outcome outcome = EDIP_PASS_ON;

	if (can(&p->canvas, technique->needs))
		outcome = technique->run(&p->canvas, p->states[job->technique], job, queue);
	if (outcome == EDIP_PASS_ON) {
		job->technique++;
		job->next_row = 0;
	}
	return outcome;
}

/* These and the steps return false when the slice is to end. */

static bool run_job(struct edip_planner *p, struct edip_queue *queue)
{
	struct edip_job job = queue->job[--queue->jobs];
	struct edip_canvas *c = &p->canvas;
	enum edip_outcome outcome = EDIP_PASS_ON;

	for (int drawn = -1; outcome == EDIP_PASS_ON && job.technique < EDIP_TECHNIQUES;) {
		if (drawn != (int)c->slice->count)
			job.rect = edip_dirty_trim(c, job.rect);
		if (rect_empty(job.rect))
			return true;
		drawn = (int)c->slice->count;
		edip_map_edges(c, job.rect);
		outcome = take_turn(p, &job, queue);
	}
	/* What the last technique cannot draw any more begins again with the next sweep. */
	if (outcome == EDIP_PASS_ON)
		c->changed = rect_join(c->changed, job.rect);
	if (outcome == EDIP_SLICE_FULL)
		queue->job[queue->jobs++] = job;
	return outcome != EDIP_SLICE_FULL;
}

static bool run_queue(struct edip_planner *p, struct edip_queue *queue)
{
	while (queue->jobs)
		if (!run_job(p, queue))
			return false;
	return true;
}

/* Takes the new frame as a whole through the techniques before @end. */
static bool run_frame(struct edip_planner *p, enum edip_turn end)
{
	while (!rect_empty(p->frame.rect) && p->frame.technique < end)
		if (take_turn(p, &p->frame, NULL) == EDIP_SLICE_FULL)
			return false;
	if (p->frame.technique == EDIP_FILLS)
		p->frame = (struct edip_job){ 0 };
	return true;
}

static enum edip_hurry choose_hurry(const struct edip_planner *p, struct edip_rect r)
{
	const struct edip_canvas *c = &p->canvas;

	if (!rect_empty(p->sweep.left_out))
		return p->hurry == EDIP_TEXT_ONLY ? EDIP_VISIBLE_ONLY : EDIP_EVERYTHING;
	if (edip_dirty_count(c, r) <= c->width * c->height / 8)
		return EDIP_EVERYTHING;
	return p->wipes ? EDIP_IN_PARTS : EDIP_TEXT_ONLY;
}

static void begin_sweep(struct edip_planner *p)
{
	struct edip_rect r = rect_join(p->canvas.changed, p->sweep.left_out);
	enum edip_turn first = EDIP_FILLS;

	if (rect_empty(r))
		return;
	p->hurry = choose_hurry(p, r);
	/* What has merely been left out has had its fills. A wipe's come part by part. */
	if (p->hurry == EDIP_IN_PARTS || rect_empty(p->canvas.changed))
		first = EDIP_DIVIDE;
	edip_add_job(&p->sweep, &(struct edip_job){ .hurry = p->hurry }, r, first);
	p->canvas.changed = edip_rect(0, 0, 0, 0);
	p->sweep.left_out = edip_rect(0, 0, 0, 0);
	p->wipes = false;
}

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
		c->changed = rect_join(c->changed, r);
	}
	return true;
}

static void give_up_sweep(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;

	while (p->sweep.jobs)
		c->changed = rect_join(c->changed, p->sweep.job[--p->sweep.jobs].rect);
}

/* What follows a transition is drawn as a new page. */
static bool judge_new_frame(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;
	enum edip_patience_state state = p->patience.state;
	struct edip_step step = { p->frame.rect, p->unjudged };

	if (p->unjudged && (state == EDIP_WATCHING || state == EDIP_WONDERING)) {
		step.motion = edip_find_motion(c, p->states[EDIP_MOVES], step.rect);
		edip_patience_judge(&p->patience, c, step);
		p->changes.large_box = edip_rect(0, 0, 0, 0);
	}
	p->unjudged = 0;
	if (edip_plan_waits(p)) {
		give_up_sweep(p);
		c->changed = rect_join(c->changed, p->sweep.left_out);
		p->sweep.left_out = edip_rect(0, 0, 0, 0);
		p->passed_over = 0;
		edip_patience_check_time(&p->patience);
		c->is_new_page = p->patience.state == EDIP_WATCHING;
		p->wipes = c->is_new_page && !p->patience.dims;
	}
	return true;
}

/* If a slice planned ahead is dropped, its areas are repainted. Those of a move are large. */
static bool look_at_new_frame(struct edip_planner *p)
{
	u32 copied = p->canvas.slice->pixels[EDIP_WORK_COPY];
	bool room;

	if (edip_plan_waits(p))
		return true;
	if (p->ahead && !rect_empty(p->frame.rect) && p->frame.technique == EDIP_MOVES)
		return false;
	room = run_frame(p, EDIP_PREVIEW);
	/* Between stored tiles, the old page would stand in patches until the wipe came. */
	if (p->canvas.slice->pixels[EDIP_WORK_TEXT])
		p->wipes = false;
	/*
	 * After a scroll, the sweep's jobs are no longer where the dirty pixels are, and lines
	 * would stand twice. One that keeps being restarted gets to its end all the same.
	 */
	if (p->canvas.slice->pixels[EDIP_WORK_COPY] != copied && p->sweep.jobs &&
	    p->restarts++ < MOST_RESTARTS)
		give_up_sweep(p);
	return room;
}

static bool draw_changes(struct edip_planner *p, struct edip_queue *queue, s64 most_ns)
{
	bool waits = edip_plan_waits(p);

	while (run_queue(p, queue)) {
		struct edip_rect r = edip_changes_take(&p->changes, &p->canvas, most_ns, waits);

		if (rect_empty(r))
			return true;
		edip_add_job(queue, &(struct edip_job){ 0 }, r, EDIP_FILLS);
	}
	return false;
}

static bool draw_small_changes(struct edip_planner *p)
{
	edip_changes_sort(&p->changes, &p->canvas);
	return draw_changes(p, &p->tiny, TINY_NS) && draw_changes(p, &p->small, ANY_NS);
}

static bool sweep(struct edip_planner *p)
{
	struct edip_canvas *c = &p->canvas;
	size_t len = c->batch.len;
	bool room = true;

	if (edip_plan_waits(p))
		return true;
	/* The sweep begins even behind a preview, so that small changes overtake both. */
	while (room) {
		if (!p->sweep.jobs)
			begin_sweep(p);
		room = run_frame(p, EDIP_FILLS);
		if (!room || !p->sweep.jobs)
			break;
		room = run_queue(p, &p->sweep);
		c->swept += room ? SWEEP_ENDED : 1;
		if (room && rect_empty(p->sweep.left_out))
			p->restarts = 0;
	}
	if (room || c->batch.len > len)
		p->passed_over = 0;
	return room;
}

static bool sweep_if_overdue(struct edip_planner *p)
{
	return p->passed_over++ < MOST_PASSED_OVER || sweep(p);
}

/* In order of urgency */
static bool (*const steps[])(struct edip_planner *p) = {
	finish_long_fill, repair, judge_new_frame, look_at_new_frame, sweep_if_overdue,
	draw_small_changes, sweep,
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
	edip_emit_begin(&p->canvas, slice);
	for (size_t i = 0; i < ARRAY_SIZE(steps) && steps[i](p); i++)
		;
	edip_emit_end(&p->canvas);
	if (slice->len)
		p->canvas.frames = 0;
	if (!p->sweep.jobs && rect_empty(p->frame.rect)) {
		p->patience.state = EDIP_WATCHING;
		p->patience.deadline = 0;
		memset(p->changes.large, 0, sizeof(p->changes.large));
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
	edip_refresh(c, done);
	edip_emit_end(c);
	/* Without uploads there is no way round the flicker. */
	if (slice->len && !can(c, EDIP_CAN_UPLOAD))
		edip_plan_forget(p);
	return slice->len;
}
