/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The first pass over a change, which leaves no pixel stale. coarse.c covers photographs and
 * fills.c backgrounds. layout.c cuts the rest into lines of text and other small pieces, and
 * lines.c draws each: exactly if that is cheap, or else as the draft that quantise.c makes.
 * refine.c is the second pass.
 */
#ifndef EDIP_DRAFT_H
#define EDIP_DRAFT_H

#include "../technique.h"

/* No line is larger. */
#define LINE_PIXELS	13000
/* A draft is judged with so many pixels around it. */
#define DRAFT_BORDER	2
#define DRAFT_PIXELS	(LINE_PIXELS + 2 * DRAFT_BORDER * (MAX_SIDE + LINE_HEIGHT))

/* With transparency, that is all that an image of depth 4 has. */
#define DRAFT_COLOURS	15

/* Which pixels a draft may leave as the panel has them */
enum edip_draft_mode {
	DRAFT_OVERLAY,		/* any: the background is right */
	DRAFT_ERASE,		/* those that are not stale */
	DRAFT_OPAQUE,		/* none */
};

/**
 * struct edip_draft - a likeness of part of the target, in few colours
 * @rect: that part; empty if there is no draft
 * @outer: with its border
 * @mode: what it leaves as it is
 * @background: of the target
 * @missed: the colour that it lacks most, if it is not readable
 * @colours: entries in @palette
 * @palette: its colours
 * @errors: working space for three rows
 * @pixels: those of @outer
 */
struct edip_draft {
	struct edip_rect rect, outer;
	enum edip_draft_mode mode;
	u16 background, missed;
	int colours;
	u16 palette[DRAFT_COLOURS];
	u64 errors[3][MAX_SIDE + 2];
	u16 pixels[DRAFT_PIXELS];
};

static inline bool draft_may_keep(const struct edip_draft *draft, bool is_stale)
{
	return draft->mode == DRAFT_OVERLAY || (draft->mode == DRAFT_ERASE && !is_stale);
}

static inline u16 *draft_at(struct edip_draft *draft, int x, int y)
{
	return draft->pixels + (long)(y - draft->outer.y1) * rect_w(draft->outer) + x -
	       draft->outer.x1;
}

enum edip_line_stage {
	EDIP_LINE_NONE,
	EDIP_LINE_REUSE,	/* strings and stamps draw what they can */
	EDIP_LINE_UPLOAD,	/* images draw the rest, or its draft */
};

/**
 * struct edip_text_line - the line in hand, which may take several slices
 * @rect: its area
 * @stage: how far it has got
 * @in_strips: see &edip_canvas
 * @may_draft: the change is slow enough for drafts
 * @may_wait: what has no draft is left to the refinement
 * @may_yield: it lacks no digits meanwhile, so a small change may overtake it
 * @outdated: the target has changed since @draft was made
 * @queue: the jobs of its stage
 * @draft: what it draws in place of the target
 * @group: takes it back if it does not fit one packet
 */
struct edip_text_line {
	struct edip_rect rect;
	enum edip_line_stage stage;
	bool in_strips, may_draft, may_wait, may_yield, outdated;
	struct edip_queue queue;
	struct edip_draft draft;
	struct edip_group group;
};

/* layout.c */
struct edip_offset edip_layout_cut(struct edip_canvas *c, struct edip_rect r);
struct edip_rect edip_whole_rows(struct edip_canvas *c, struct edip_rect r);
struct edip_rect edip_whole_words(struct edip_canvas *c, struct edip_rect r);
int edip_find_space(struct edip_canvas *c, struct edip_rect r, const u8 *map, int space);

/* lines.c. Those that draw return false when the slice is full. */
struct edip_rect edip_line_rest(const struct edip_text_line *line);
void edip_line_drop(struct edip_canvas *c, struct edip_text_line *line);
bool edip_line_continue(struct edip_canvas *c, struct edip_text_line *line);
bool edip_lines_run(struct edip_canvas *c, struct edip_text_line *line, struct edip_queue *queue,
		    unsigned int left);

/* quantise.c */
u16 edip_foreground(const struct edip_canvas *c, struct edip_rect r, u16 background);
bool edip_quantise(struct edip_canvas *c, struct edip_draft *draft, struct edip_rect r);

/* readable.c */
bool edip_make_readable(struct edip_canvas *c, struct edip_draft *draft);

/* refine.c */
bool edip_refine(struct edip_canvas *c, struct edip_queue *queue, bool still_only);

/* sieve.c */
void edip_sieve_stale(struct edip_canvas *c);
struct edip_rect edip_film_in(const struct edip_canvas *c, struct edip_rect r);
bool edip_release_film(struct edip_canvas *c);

/* slow.c */
bool edip_change_is_slow(struct edip_canvas *c, struct edip_rect r);

#endif
