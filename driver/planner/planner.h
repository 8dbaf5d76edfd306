/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The planner's inside. Each technique has a file, and draws through emit.c,
 * which keeps the mirror true. A technique returns false when the slice is full.
 */
#ifndef EDIP_PLANNER_H
#define EDIP_PLANNER_H

#include <linux/bitmap.h>
#include <linux/string.h>

#include "../commands/g16-write.h"
#include "dictionary.h"
#include "plan.h"

/* The cost model: bytes of each command. */
enum {
	COST_ANGLE = 4,
	COST_COLOUR = 7,
	COST_COPY = 15,
	COST_ECHO = 9,
	COST_FILL = 12,
	COST_IMAGE = EDIP_G16_HEADER,
	COST_MONO_COLOURS = 5,
	COST_FONT = 4,
	COST_STRING = 8,
	/* Room for one drawing command with all that it has to set first. */
	COST_SMALL_OP = EDIP_PALETTE_LEAD,
	/* A slice keeps room to end with the images upright. */
	COST_MAX_SLICE = EDIP_SLICE_BYTES - COST_ANGLE,
	COST_MAX_IMAGE = COST_MAX_SLICE - COST_SMALL_OP,
	COST_NEVER = 1 << 20,
};

/* A slice ends once the module would take this long to draw it. */
#define SLICE_NS	40000000
#define MAX_COLOURS	EDIP_MAX_PALETTE
#define MAX_PASSES	5
#define MAX_WIDTH	800
#define MAX_WORDS	((MAX_WIDTH + 63) / 64)
#define TILE		16
#define MAX_TILES	(MAX_WIDTH / TILE * 480 / TILE)
/* Colours 1 to 16 are predefined, and stored macros may rely on them. */
#define FIRST_SLOT	17
#define SLOTS		16
#define COLOUR_BUCKETS	512

enum edip_method { DRAW_FILL, DRAW_MONO, DRAW_PASS, DRAW_INDEXED, DRAW_DIRECT };

/**
 * struct edip_choice - the cheapest way to make an area right
 * @method: DRAW_MONO is a two-colour image. DRAW_PASS draws one colour through a
 *	1-bit mask, and leaves the rest to further passes.
 * @cost: estimated bytes, of all passes
 * @pixel_cost: those that are not headers
 * @rect: the area of this command
 * @colour: for the fill or the set bits, and for the cleared bits
 * @clear: pixels that are right already are transparent
 * @long_palette: the header is longer than a packet
 * @sideways: the image's rows are the picture's columns
 */
struct edip_choice {
	enum edip_method method;
	int cost, pixel_cost;
	struct edip_rect rect;
	u16 colour[2];
	bool clear, long_palette, sideways;
};

/* The colours of the area last surveyed. A bucket counts if its round is current. */
struct edip_colours {
	unsigned int count;
	u16 list[MAX_COLOURS + 1];
	u32 round;
	struct {
		u32 round;
		u16 colour;
		u8 index;
	} buckets[COLOUR_BUCKETS];
};

enum edip_stage {
	STAGE_RULES, STAGE_FILLS, STAGE_STRINGS, STAGE_BANDS, STAGE_DIVIDE, STAGE_STAMPS,
	STAGE_IMAGES,
	/* Stands alone: copies a band's first "period" rows over the rest of it. */
	STAGE_REPEAT,
};

/* An area to make right. A stage that runs out of room goes on from "row". */
struct edip_job {
	struct edip_rect rect;
	u8 stage, period;
	s16 row;
};

#define MAX_JOBS	96
#define MAX_LEAVES	160

/* Jobs, and the single images that the last of them was divided into. */
struct edip_lane {
	unsigned int jobs, leaves, next_leaf, passes;
	struct edip_job job[MAX_JOBS];
	struct edip_rect leaf[MAX_LEAVES];
};

struct edip_offset {
	s16 dx, dy;
};

/* Pixels in "rect" come from "rect" plus "from". */
struct edip_move {
	struct edip_rect rect;
	struct edip_offset from;
};

enum edip_fit_kind { FIT_FILL, FIT_COPY, FIT_BAND };

/* Gains count in sixteenths of a byte, which is about what a pixel of a flat area costs. */
#define GAIN_OF_BYTE	16
#define EDGE_WORTH	20

/**
 * struct edip_fit - something to paint, and the rectangle in which that does most good
 * @kind: what is painted
 * @rect: where
 * @colour: of a fill
 * @from: where a copy comes from
 * @top: a band repeats the wanted rows from here on
 * @period: so many of them
 * @edge_worth: the gain for each change of colour that no image need have any more
 * @price: the loss for each 256 pixels painted
 * @gain: the sum, since it began to grow
 * @work: the pixels looked at
 */
struct edip_fit {
	enum edip_fit_kind kind;
	struct edip_rect rect;
	u16 colour;
	struct edip_offset from;
	int top, period;
	int edge_worth, price;
	int gain, work;
};

/* We turn an image by so many degrees, and the module turns it the rest of the way. */
struct edip_turning {
	int degrees;
	struct edip_angle angle;
};

/* One row of an image: the wanted pixels from x1 to x2, and a bit for each that is wrong */
struct edip_row {
	const u16 *pixels;
	const u64 *dirty;
	int x1, x2;
};

#define INDEX_WAYS	4
#define RECENT_OFFSETS	3
#define VOTE_BUCKETS	256

struct edip_vote {
	struct edip_move move;
	int votes;
};

/* What the module has been told. Zero stands for unknown. */
struct edip_pen {
	u16 colour[SLOTS];
	u32 used[SLOTS];
	u32 clock;
	u16 mono, text;
	u8 zoom, line;
	u16 angle, font;	/* plus 1 */
};

/* A character of the dictionary at its place. The colours are for depth 1. */
struct edip_piece {
	struct edip_rect rect;
	u8 font, code;
	u16 ink, paper;
	bool blank;
};

#define MAX_LINE_PIECES	320
#define MAX_PREVIEW	(COST_MAX_IMAGE / 2)
#define SEEN_LINES	256

/**
 * struct edip_planner - the planner's state
 * @dialect: of the module
 * @options: what may be used, with directions as in the picture
 * @price: what drawing 1024 pixels counts as, in bytes, by &enum edip_work
 * @stats: the counters
 * @rotation: of the panel
 * @width: of the picture as clients see it, and the pitch of all pictures
 * @height: of that picture
 * @words: pitch of @dirty
 * @wanted: the newest frame
 * @mirror: what the panel shows; rows from @height on are the off-screen layer
 * @dirty: a bit for each pixel in which those two differ
 * @index: where patterns are in @mirror
 * @index_bits: its size
 * @unindexed: tiles of @mirror that have changed since
 * @layer_valid: the layer's part of @mirror is known
 * @slice: the slice being planned
 * @batch: appends to it
 * @slice_ns: the time that the module will take to draw it
 * @long_fill: the rest of a fill that takes more than a slice's time
 * @long_fill_colour: its colour
 * @pen: the module's drawing state
 * @repairs: entries in @repair
 * @repair: areas whose content is unknown, to be filled before anything else
 * @bulk: works through @pending, sweep by sweep
 * @quick: works through @fresh
 * @trial: scratch space of lane.c
 * @pending: what has changed since the sweep began
 * @hurried: the sweep is of a new page, and leaves out what looks nearly right
 * @faint: the extent of that, for the next sweep
 * @moved: where to look for moved content
 * @fresh_box: the extent of the changes in @fresh
 * @fresh: tiles of small changes, which overtake the sweep
 * @next_fresh: the tile whose turn it is
 * @starved: slices in a row of which the sweep got nothing
 * @strips: the rest of a move that must go in strips
 * @frames: those taken since the last slice
 * @tiles: where stored pages are still to be looked for
 * @next_tile: the first tile of the screen that has not been tried
 * @stale: what is left of a refresh; it starts in the middle of a band
 * @stale_x: where it goes on in its first band
 * @preview: the rest of a coarse picture
 * @preview_zoom: its block size
 * @preview_pause: slices that the sweep gets before another preview
 * @recent: offsets that served lately
 * @votes: scratch space of moves.c
 * @colours: scratch space of cost.c
 * @wrong_in_column: scratch space of rules.c
 * @code_at: scratch space of strings.c
 * @line: scratch space of strings.c
 * @seen_lines: scratch space of strings.c
 * @blocks: scratch space of preview.c
 * @plain_row: scratch space of fit.c
 * @turned_pixels: scratch space of rows.c
 * @turned_dirty: scratch space of rows.c
 * @row: scratch space of encode.c
 * @image: scratch space for one image command
 */
struct edip_planner {
	const struct edip_dialect *dialect;
	struct edip_plan_options options;
	u32 price[EDIP_WORKS];
	struct edip_plan_stats stats;
	int rotation, width, height, words;
	u16 *wanted, *mirror;
	u64 *dirty;
	u32 *index;
	unsigned int index_bits;
	DECLARE_BITMAP(unindexed, 2 * MAX_TILES);
	bool layer_valid;

	struct edip_slice *slice;
	struct edip_batch batch;
	u64 slice_ns;
	struct edip_rect long_fill;
	u16 long_fill_colour;
	struct edip_pen pen;
	unsigned int repairs;
	struct edip_rect repair[2 * EDIP_SLICE_OPS];

	struct edip_lane bulk, quick, trial;
	bool hurried;
	struct edip_rect pending, faint, moved, fresh_box;
	DECLARE_BITMAP(fresh, MAX_TILES);
	unsigned int next_fresh;
	unsigned int starved;
	struct edip_move strips;
	unsigned int frames;
	struct edip_rect tiles;
	int next_tile;
	struct edip_rect stale;
	int stale_x;
	struct edip_rect preview;
	int preview_zoom, preview_pause;
	struct edip_offset recent[RECENT_OFFSETS];

	struct edip_vote votes[VOTE_BUCKETS];
	struct edip_colours colours;
	u16 wrong_in_column[MAX_WIDTH];
	u8 code_at[MAX_WIDTH];
	struct edip_piece line[MAX_LINE_PIECES];
	u32 seen_lines[SEEN_LINES];
	u16 blocks[MAX_PREVIEW];
	u16 plain_row[MAX_WIDTH + 4];
	u16 turned_pixels[MAX_WIDTH];
	u64 turned_dirty[MAX_WORDS];
	u16 row[MAX_WIDTH + EDIP_G16_ROW_SLACK];
	u8 image[COST_MAX_IMAGE];
};

static inline u16 *wanted_at(const struct edip_planner *p, int x, int y)
{
	return p->wanted + (long)y * p->width + x;
}

static inline u16 *mirror_at(const struct edip_planner *p, int x, int y)
{
	return p->mirror + (long)y * p->width + x;
}

static inline u64 *dirty_row(const struct edip_planner *p, int y)
{
	return p->dirty + (long)y * p->words;
}

static inline bool is_dirty(const struct edip_planner *p, int x, int y)
{
	return dirty_row(p, y)[x >> 6] >> (x & 63) & 1;
}

/* Returns where the run of one colour that starts at x ends. */
static inline int run_end(const u16 *row, int x, int end)
{
	u16 colour = row[x++];

	if (x < end && row[x] == colour)
		while (x + 4 <= end && quad(row + x) == quad_of(colour))
			x += 4;
	while (x < end && row[x] == colour)
		x++;
	return x;
}

/* Returns the first set bit from x on, or end. */
static inline int next_bit(const u64 *bits, int x, int end)
{
	for (; x < end; x = (x | 63) + 1) {
		u64 word = bits[x >> 6] >> (x & 63);

		if (word)
			return min(x + (int)__ffs64(word), end);
	}
	return end;
}

static inline int indexed_depth(unsigned int entries)
{
	return entries <= 16 ? 4 : 8;
}

static inline bool can(const struct edip_planner *p, u32 shortcuts)
{
	return (p->options.found.can & shortcuts) == shortcuts;
}

static inline struct edip_rect whole_screen(const struct edip_planner *p)
{
	return edip_rect(0, 0, p->width, p->height);
}

static inline struct edip_rect whole_layer(const struct edip_planner *p)
{
	return rect_move(whole_screen(p), 0, p->height);
}

static inline int tiles_across(const struct edip_planner *p)
{
	return (p->width + TILE - 1) / TILE;
}

static inline struct edip_rect on_panel(const struct edip_planner *p, struct edip_rect r)
{
	return edip_turn_rect(p->rotation, r, p->width, p->height);
}

static inline bool has_room(const struct edip_planner *p, int bytes)
{
	return p->batch.len + bytes <= p->batch.size &&
	       p->slice->count < (p->options.one_by_one ? 1 : EDIP_SLICE_OPS) &&
	       p->slice_ns < SLICE_NS && rect_empty(p->long_fill);
}

/* What the time for drawing so many pixels is worth in bytes */
static inline int time_cost(const struct edip_planner *p, enum edip_work work, int pixels)
{
	return (int)min_t(u64, (u64)pixels * p->price[work] >> 10, COST_NEVER / 8);
}

/* The same time as a fit's price */
static inline int fit_price(const struct edip_planner *p, enum edip_work work)
{
	return time_cost(p, work, 256 * GAIN_OF_BYTE);
}

/* The module numbers the ePaper's greys from 1. The level is in the top bits of red. */
static inline u8 edip_grey_number(u16 colour)
{
	return 1 + (colour >> 14);
}

/* dirty.c */
void edip_dirty_compare(struct edip_planner *p, struct edip_rect r);
void edip_dirty_against(struct edip_planner *p, struct edip_rect r, u16 colour);
struct edip_rect edip_dirty_trim(const struct edip_planner *p, struct edip_rect r, u64 *columns);
int edip_dirty_count(const struct edip_planner *p, struct edip_rect r);
u16 edip_dominant_colour(const struct edip_planner *p, struct edip_rect r);

/* emit.c */
int edip_colour_cost(const struct edip_planner *p, u16 colour);
u8 edip_colour_number(struct edip_planner *p, u16 colour);
int edip_rows_in_time(const struct edip_planner *p, enum edip_work work, int width);
void edip_emit_done(struct edip_planner *p, struct edip_rect r, enum edip_work work);
void edip_paint_mirror(struct edip_planner *p, struct edip_rect r, u16 colour);
bool edip_emit_fill(struct edip_planner *p, struct edip_rect r, u16 colour);
bool edip_emit_long_fill(struct edip_planner *p);
void edip_put_copy(struct edip_planner *p, struct edip_move move);
bool edip_emit_copy(struct edip_planner *p, struct edip_move move);
bool edip_emit_image(struct edip_planner *p, const struct edip_choice *c, int len, int zoom);
void edip_emit_end(struct edip_planner *p);

/* rows.c */
bool edip_can_go_sideways(const struct edip_planner *p);
struct edip_turning edip_turning(const struct edip_planner *p, bool sideways);
struct edip_row edip_turned_row(struct edip_planner *p, struct edip_rect r, int degrees, int n);

static inline struct edip_row image_row(struct edip_planner *p, struct edip_rect r, int degrees,
					int n)
{
	if (degrees)
		return edip_turned_row(p, r, degrees, n);
	return (struct edip_row){ wanted_at(p, 0, r.y1 + n), dirty_row(p, r.y1 + n), r.x1, r.x2 };
}

/* fit.c */
void edip_fit_grow(struct edip_planner *p, struct edip_fit *f, struct edip_rect limit);

/* cost.c */
void edip_choose(struct edip_planner *p, struct edip_rect r, struct edip_choice *choice);
void edip_choose_best(struct edip_planner *p, struct edip_rect r, struct edip_choice *choice);
int edip_saving(struct edip_planner *p, struct edip_rect r);
int edip_colour_index(const struct edip_colours *colours, u16 colour);
int edip_raw_bytes(struct edip_rect r, int depth);
bool edip_rle_allowed(const struct edip_planner *p, struct edip_rect r, int depth);

/* encode.c */
int edip_encode(struct edip_planner *p, const struct edip_choice *c);

/* pieces.c */
bool edip_piece_place(const struct edip_planner *p, struct edip_piece *piece, int x, int y);
bool edip_piece_matches(struct edip_planner *p, struct edip_piece *piece);
int edip_string_cost(const struct edip_planner *p, const struct edip_piece *pieces, int count);
int edip_emit_string(struct edip_planner *p, const struct edip_piece *pieces, int count);

/* split.c */
bool edip_split(const struct edip_planner *p, struct edip_rect r, bool at_gaps,
		struct edip_rect half[2]);
int edip_partition(struct edip_planner *p, struct edip_lane *lane, struct edip_rect r, int limit);

/* divide.c */
bool edip_divide(const struct edip_planner *p, struct edip_rect r, bool freely,
		 struct edip_rect half[2]);
bool edip_is_faint(const struct edip_planner *p, struct edip_rect r);

/* lane.c */
bool edip_lane_idle(const struct edip_lane *lane);
void edip_lane_push(struct edip_lane *lane, struct edip_rect r, enum edip_stage stage);
bool edip_lane_run(struct edip_planner *p, struct edip_lane *lane);

/* index.c */
enum edip_patch { PATCH_NARROW, PATCH_WIDE };
void edip_index_touch(struct edip_planner *p, struct edip_rect r);
void edip_index_refresh(struct edip_planner *p);
int edip_index_find(const struct edip_planner *p, enum edip_patch patch, int x, int y,
		    struct edip_offset *found);
struct edip_rect edip_reach(const struct edip_planner *p, struct edip_offset from, int y);

/* The techniques */
bool edip_rules(struct edip_planner *p, struct edip_job *job);
bool edip_fills(struct edip_planner *p, struct edip_job *job);
bool edip_find_band(struct edip_planner *p, struct edip_job *job, struct edip_job *found);
bool edip_repeat_band(struct edip_planner *p, struct edip_job *job);
bool edip_stamps(struct edip_planner *p, struct edip_job *job);
bool edip_moves(struct edip_planner *p, struct edip_rect damage, bool settled);
bool edip_strips(struct edip_planner *p);
bool edip_pages(struct edip_planner *p);
void edip_preview_consider(struct edip_planner *p, struct edip_rect damage);
bool edip_preview(struct edip_planner *p);
bool edip_strokes(struct edip_planner *p, struct edip_rect r);
bool edip_strings(struct edip_planner *p, struct edip_job *job);
bool edip_tiles(struct edip_planner *p);
void edip_refresh(struct edip_planner *p);

#endif
