// SPDX-License-Identifier: GPL-2.0
/*
 * Draws pages from the module's flash. They are stored as tiles on a grid. Each
 * block of a dirty tile votes for the stored tiles that have it too, and the best
 * of those is drawn if that leaves much less to draw. It may lack some of the target's
 * foreground, but shows none of its own, and no part of a word.
 */
#include "../colour.h"
#include "../technique.h"
#include "pieces.h"

#define CANDIDATES	32
#define FINALISTS	6
#define MIN_DIRTY	40
/* One row in so many is compared. */
#define SAMPLE		3
/* As in moves.c: a quad with detail costs this many flat ones, of which a byte buys 12. */
#define DETAIL		8
#define PER_BYTE	6

/* Glyphs this close may belong to one word, inside a tile and across its side. */
#define NEAR		16
#define SPACE		24
/* Text has this contrast, and a chart's grid has not. */
#define STRONG		(3 * INK)
#define TILE_SIDE	80
/* Two pixels of a plain area are no further apart. */
#define PLAIN		8

enum { LEFT, RIGHT };

/* The colour of some text in each row, or the background's if it has none */
struct edip_inks {
	u16 background, row[TILE_SIDE];
};

/**
 * struct edip_place - what a place on the grid will show
 * @piece: the tile, whose code is 0 if none is drawn
 * @saved: an estimate of the bytes that this saves
 * @shows: the tile's foreground at each side
 * @lacks: the foreground that the target has there, and the panel will not
 */
struct edip_place {
	struct edip_piece piece;
	int saved;
	struct edip_inks shows[2], lacks[2];
};

/* A row of the grid, and the pixels of one tile as clients see them */
struct edip_tile_row {
	struct edip_place place[MAX_SIDE / 60];
	u16 pixels[TILE_SIDE * TILE_SIDE];
};

struct candidate {
	u8 font, code;
	u16 votes;
};

static void vote(struct candidate *all, int *count, const struct edip_key *key, int weight)
{
	int i = 0;

	while (i < *count && (all[i].font != key->font || all[i].code != key->code))
		i++;
	if (i == CANDIDATES) {
		/* The weakest makes way, since a late block may be the telling one. */
		i = 0;
		for (int other = 1; other < CANDIDATES; other++)
			if (all[other].votes < all[i].votes)
				i = other;
		all[i] = (struct candidate){ key->font, key->code };
	} else if (i == *count) {
		all[(*count)++] = (struct candidate){ key->font, key->code };
	}
	all[i].votes += weight;
}

/* A block that few tiles have counts for more. */
static int hold_election(const struct edip_canvas *c, struct edip_rect r, struct candidate *all)
{
	const struct edip_dictionary *d = c->options.dictionary;
	int count = 0;

	for (int block = 0; block < EDIP_TILE_BLOCKS * EDIP_TILE_BLOCKS; block++) {
		u32 hash = edip_block_key(r, target_at(c, r.x1, r.y1), c->width, block);
		const struct edip_key *key = NULL;
		int alike = 0;

		while (hash && (key = edip_next_key(d, hash, key)))
			alike++;
		while (alike && (key = edip_next_key(d, hash, key)))
			vote(all, &count, key, 8 + 64 / alike);
	}
	return count;
}

/* What mending a row would take, if the panel had "shown" there */
static int row_cost(const struct edip_canvas *c, struct edip_walk walk, long y, const u16 *shown,
		    long shown_step, bool cheap_rules)
{
	const u16 *target = c->target + walk.start + y * walk.down;
	long step = walk.right;
	int cost = 0;

	for (int x = 0; x + 4 <= walk.width; x += 4, target += 4 * step, shown += 4 * shown_step) {
		bool dirty = false, flat = true;

		if (step == 1 && shown_step == 1) {
			dirty = quad(target) != quad(shown);
			flat = quad(target) == quad_of(*target) ||
			       (cheap_rules && y && quad(target) == quad(target - walk.down));
		} else {
			for (long i = 0; i < 4; i++) {
				dirty |= target[i * step] != shown[i * shown_step];
				flat &= target[i * step] == *target;
			}
		}
		if (dirty)
			cost += flat ? 1 : DETAIL;
	}
	return cost;
}

static int cost_as_it_is(const struct edip_canvas *c, struct edip_rect r)
{
	struct edip_walk walk = edip_walk(c->rotation, r, c->width);
	/* If little is dirty, upright rules are cheap as a sideways image. */
	bool sparse = edip_dirty_count(c, r) < rect_area(r) / 12;
	int cost = 0;

	for (long y = 0, at = walk.start; y < walk.height; y += SAMPLE, at += SAMPLE * walk.down)
		cost += SAMPLE * row_cost(c, walk, y, c->shadow + at, walk.right, sparse);
	return cost;
}

/* Stops counting at the limit. */
static int cost_with(struct edip_canvas *c, const struct edip_piece *piece, int limit)
{
	struct edip_walk walk = edip_walk(c->rotation, piece->rect, c->width);
	int cost = 0;

	for (int y = 0; y < walk.height && cost < limit; y += SAMPLE) {
		const u16 *row = edip_piece_pixels(c, piece, y + 1) + (long)y * walk.width;

		cost += SAMPLE * row_cost(c, walk, y, row, 1, false);
	}
	return cost;
}

static void edip_unpack_tile(struct edip_canvas *c, const struct edip_piece *tile, u16 *to)
{
	struct edip_rect r = rect_move(tile->rect, -tile->rect.x1, -tile->rect.y1);
	struct edip_walk walk = edip_walk(c->rotation, r, rect_w(r));
	const u16 *from = edip_piece_pixels(c, tile, walk.height);

	for (long y = 0; y < walk.height; y++)
		for (long x = 0; x < walk.width; x++)
			to[walk.start + y * walk.down + x * walk.right] = *from++;
}

/* Has the tile an edge that the target lacks? A curve may hide one of its grid, though. */
static bool edip_stands_out_more(u16 stored, u16 target, u16 neighbour)
{
	if (edip_contrast(stored, neighbour) >= STRONG)
		return true;
	return edip_visibly_differ(stored, neighbour) && edip_distance(target, neighbour) <= PLAIN;
}

static bool edip_is_same_ink(u16 other, u16 ink, u16 background)
{
	int contrast = edip_contrast(ink, background);

	return contrast >= STRONG && 5 * edip_contrast(other, ink) < contrast;
}

/* Would the tile show other glyphs of the word whose colour it lacks at x? */
static bool edip_has_colour_near(const u16 *row, int x, int width, u16 colour)
{
	for (int at = max(x - NEAR, 0); at < min(x + NEAR, width); at++)
		if (row[at] != row[x] && edip_is_same_ink(row[at], colour, row[x]))
			return true;
	return false;
}

/* Is it plain wherever it is unlike the target? Nor may it wipe a label that stays. */
static bool edip_lacks_only_foreground(const struct edip_canvas *c, struct edip_rect r,
				       const u16 *row)
{
	int width = rect_w(r), wiped = 0;

	for (int y = r.y1; y < r.y2; y++, row += width) {
		const u16 *target = target_at(c, r.x1, y);

		for (int x = 0; (x += same_pixels(row + x, target + x, width - x)) < width; x++) {
			if (!edip_visibly_differ(row[x], target[x]))
				continue;
			if (x && edip_stands_out_more(row[x], target[x], row[x - 1]))
				return false;
			if (y > r.y1 && edip_stands_out_more(row[x], target[x], row[x - width]))
				return false;
			if (edip_has_colour_near(row, x, width, target[x]))
				return false;
			wiped += is_dirty(c, r.x1 + x, y) ? -1 : 2;
		}
	}
	return wiped <= 0;
}

/* A bare page gets few votes, but the learner stores those first. */
static struct candidate *next_finalist(struct candidate *all, int count, bool first_stored)
{
	struct candidate *best = all;

	for (struct candidate *next = all + 1; next < all + count; next++) {
		bool is_better = next->votes > best->votes;

		if (first_stored && next->votes && best->votes)
			is_better = (next->font << 8 | next->code) < (best->font << 8 | best->code);
		if (is_better)
			best = next;
	}
	return best;
}

/* Returns an estimate of the bytes that the tile in *best saves, or 0 if none does. */
static int choose_tile(struct edip_canvas *c, struct edip_rect r, struct edip_piece *best,
		       u16 *pixels)
{
	struct candidate all[CANDIDATES];
	int count, now, least;

	if (edip_dirty_count(c, r) < MIN_DIRTY)
		return 0;
	edip_spend(c, rect_area(r));
	count = hold_election(c, r, all);
	if (!count)
		return 0;
	now = cost_as_it_is(c, r);
	least = now - PER_BYTE * (COST_STRING + time_cost(c, EDIP_WORK_TEXT, rect_area(r)));

	best->code = 0;
	for (int round = 0; round < min(count, FINALISTS) && least > 0; round++) {
		struct candidate *next = next_finalist(all, count, round % 2);
		struct edip_piece piece;
		int cost;

		next->votes = 0;
		piece = (struct edip_piece){ .font = next->font, .code = next->code };
		/* Another kind of key may have the same hash. */
		if (!edip_piece_place(c, &piece, r.x1, r.y1) || piece.rect.x2 != r.x2 ||
		    piece.rect.y2 != r.y2 || edip_font_is_mono(c, piece.font))
			continue;
		cost = cost_with(c, &piece, least);
		if (cost >= least)
			continue;
		edip_unpack_tile(c, &piece, pixels);
		if (edip_lacks_only_foreground(c, r, pixels)) {
			least = cost;
			*best = piece;
		}
	}
	return best->code ? (now - least) / PER_BYTE : 0;
}

static void edip_note_ink(struct edip_inks *inks, int y, u16 colour)
{
	if (edip_contrast(colour, inks->background) > edip_contrast(inks->row[y], inks->background))
		inks->row[y] = colour;
}

/* Follows the target's foreground inwards from one side, up to the first space. */
static void edip_survey_row(struct edip_place *place, int side, int y, const u16 *row,
			    const u16 *target)
{
	int width = rect_w(place->piece.rect), step = side == LEFT ? 1 : -1;
	int x = side == LEFT ? 0 : width - 1, plain = 0;

	for (int n = 0; n + 1 < width && plain < SPACE; n++, x += step, plain++) {
		bool lacks;

		if (n && target[x] == target[x - step] && row[x] == row[x - step])
			continue;
		lacks = edip_visibly_differ(row[x], target[x]);
		edip_note_ink(lacks ? &place->lacks[side] : &place->shows[side], y, target[x]);
		if (n && edip_visibly_differ(target[x], target[x - step]))
			plain = 0;
	}
}

/* Looks at both sides of a place that is to show these pixels. */
static void edip_survey_sides(const struct edip_canvas *c, struct edip_place *place,
			      struct edip_rect r, const u16 *row, long pitch)
{
	u16 background = edip_dominant_colour(c, r);

	for (int side = LEFT; side <= RIGHT; side++) {
		place->shows[side].background = background;
		memset16(place->shows[side].row, background, TILE_SIDE);
		place->lacks[side] = place->shows[side];
		for (int y = 0; y < rect_h(r); y += SAMPLE)
			edip_survey_row(place, side, y, row + y * pitch,
					target_at(c, r.x1, r.y1 + y));
	}
}

/* Text has one colour, which stands out. */
static bool edip_is_one_word(const struct edip_inks *shown, const struct edip_inks *lacking)
{
	for (int y = 0; y < TILE_SIDE; y += SAMPLE) {
		if (edip_contrast(shown->row[y], shown->background) >= INK &&
		    edip_is_same_ink(shown->row[y], lacking->row[y], lacking->background))
			return true;
	}
	return false;
}

static void edip_leave_place(const struct edip_canvas *c, struct edip_place *place,
			     struct edip_rect r)
{
	*place = (struct edip_place){ .piece.rect = r };
	edip_survey_sides(c, place, r, shadow_at(c, r.x1, r.y1), c->width);
}

static void edip_choose_place(struct edip_canvas *c, struct edip_tile_row *s,
			      struct edip_place *place, struct edip_rect r)
{
	*place = (struct edip_place){ .piece.rect = r };
	place->saved = choose_tile(c, r, &place->piece, s->pixels);
	if (!place->saved)
		return;
	edip_unpack_tile(c, &place->piece, s->pixels);
	edip_survey_sides(c, place, r, s->pixels, rect_w(r));
}

/* A tile is left out if a word goes on in a neighbour that will not show the rest of it. */
static void edip_keep_words_whole(const struct edip_canvas *c, struct edip_place *all, int count)
{
	for (int i = 0; i < count; i++)
		if (!all[i].piece.code)
			edip_leave_place(c, &all[i], all[i].piece.rect);
	for (int i = 0; i < count; i++) {
		bool left = i && edip_is_one_word(&all[i].shows[LEFT], &all[i - 1].lacks[RIGHT]);
		bool right = i + 1 < count &&
			     edip_is_one_word(&all[i].shows[RIGHT], &all[i + 1].lacks[LEFT]);

		if (all[i].piece.code && (left || right)) {
			edip_leave_place(c, &all[i], all[i].piece.rect);
			i = max(i - 2, -1);
		}
	}
}

/* Tiles of one font that follow each other make a string. Returns false if the slice is full. */
static bool edip_draw_places(struct edip_canvas *c, const struct edip_place *all, int count)
{
	struct edip_piece string[MAX_SIDE / 60];

	for (int i = 0, len; i < count; i += max(len, 1)) {
		int most = min_t(int, count - i, c->options.found.longest_string);

		for (len = 0; len < most; len++) {
			string[len] = all[i + len].piece;
			if (!string[len].code || string[len].font != string->font)
				break;
		}
		if (!len)
			continue;
		len = edip_emit_string(c, string, len);
		if (!len)
			return false;
		for (int n = 0; n < len; n++) {
			int rows = rect_h(on_panel(c, string[n].rect));

			edip_text_shows(c, string[n].rect, edip_piece_pixels(c, &string[n], rows));
			c->stats.saved += all[i + n].saved;
		}
	}
	return true;
}

static enum edip_outcome tiles(struct edip_canvas *c, void *state, struct edip_job *job,
			       struct edip_queue *queue)
{
	const struct edip_dictionary *d = c->options.dictionary;
	struct edip_tile_row *s = state;

	if (!d || !d->tiles)
		return EDIP_PASS_ON;
	for (; job->next_row < job->rect.y2; job->next_row += d->tile.y2) {
		int across = c->width / d->tile.x2, chosen = 0;
		size_t start = c->batch.len;

		if (job->next_row + d->tile.y2 <= job->rect.y1)
			continue;
		if (!has_room(c, c->options.limits.header))
			return EDIP_SLICE_FULL;
		for (int i = 0; i < across; i++) {
			edip_choose_place(c, s, &s->place[i],
					  rect_move(d->tile, i * d->tile.x2, job->next_row));
			chosen += !!s->place[i].piece.code;
		}
		if (!chosen)
			continue;
		edip_keep_words_whole(c, s->place, across);
		if (!edip_draw_places(c, s->place, across))
			return EDIP_SLICE_FULL;
		edip_join_commands(c, start);
	}
	return EDIP_PASS_ON;
}

const struct edip_technique edip_tiles = {
	.needs = EDIP_CAN_DICTIONARY, .state_size = sizeof(struct edip_tile_row), .run = tiles,
};
