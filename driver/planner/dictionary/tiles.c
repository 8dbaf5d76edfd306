// SPDX-License-Identifier: GPL-2.0
/*
 * Draws pages from the module's flash. They are stored as tiles on a grid. Each
 * block of a dirty tile votes for the stored tiles that have it too, and the best
 * of those is drawn if that leaves much less to mend.
 */
#include "../technique.h"
#include "pieces.h"

#define CANDIDATES	32
#define FINALISTS	3
#define MIN_DIRTY	40
/* One row in so many is compared. */
#define SAMPLE		3
/* As in moves.c: a quad with detail costs this many flat ones, of which a byte buys 12. */
#define DETAIL		8
#define PER_BYTE	6

/* Exact tiles of one font that follow each other. No screen has more across. */
struct gathered {
	struct edip_piece tile[MAX_SIDE / 60];
	int count;
	struct edip_mark mark;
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
	int cost = 0, afresh = 0;

	for (long y = 0, at = walk.start; y < walk.height; y += SAMPLE, at += SAMPLE * walk.down) {
		cost += row_cost(c, walk, y, c->shadow + at, walk.right, sparse);
		/* Fills make flat areas next to free, so only a change of colour counts. */
		for (long x = 4; x <= walk.width; x += 4)
			if (c->target[at + (x - 4) * walk.right] !=
				    c->target[at + (x - 1) * walk.right] ||
			    c->target[at + (x - 3) * walk.right] !=
				    c->target[at + (x - 2) * walk.right])
				afresh += DETAIL;
	}
	return min(SAMPLE * cost, SAMPLE * afresh + COST_FILL * PER_BYTE);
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

/* Returns an estimate of the bytes that the tile in *best saves, or 0 if none does. */
static int choose_tile(struct edip_canvas *c, struct edip_rect r, struct edip_piece *best)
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
	/* What is there already may yet be drawn from glyphs or copied, so ask for a margin. */
	least = now * 3 / 5 -
		PER_BYTE * (COST_STRING + time_cost(c, EDIP_WORK_TEXT, rect_area(r)));

	best->code = 0;
	for (int round = 0; round < min(count, FINALISTS) && least > 0; round++) {
		struct candidate *next = all;
		struct edip_piece piece;
		int cost;

		for (int i = 1; i < count; i++)
			if (all[i].votes > next->votes)
				next = &all[i];
		next->votes = 0;
		piece = (struct edip_piece){ .font = next->font, .code = next->code };
		/* Another kind of key may have the same hash. */
		if (!edip_piece_place(c, &piece, r.x1, r.y1) || piece.rect.x2 != r.x2 ||
		    piece.rect.y2 != r.y2 || edip_font_is_mono(c, piece.font))
			continue;
		cost = cost_with(c, &piece, least);
		if (cost < least) {
			least = cost;
			*best = piece;
		}
	}
	return best->code ? (now - least) / PER_BYTE : 0;
}

/* Draws the tiles that end before number "end". The job goes on with the first that is left. */
static bool draw_gathered(struct edip_canvas *c, struct gathered *g, struct edip_job *job, int end)
{
	int drawn = g->count ? edip_emit_string(c, g->tile, g->count) : 0, left = g->count - drawn;

	job->next_tile = (s16)(end - left);
	g->count = 0;
	return !left;
}

static enum edip_outcome tiles(struct edip_canvas *c, void *state, struct edip_job *job,
			       struct edip_queue *queue)
{
	const struct edip_dictionary *d = c->options.dictionary;
	struct gathered *g = state;
	int across, all;

	if (!d || !d->tiles)
		return EDIP_PASS_ON;
	across = c->width / d->tile.x2;
	all = across * (c->height / d->tile.y2);
	for (int i = job->next_tile; i < all; i++) {
		struct edip_rect r = rect_move(d->tile, i % across * d->tile.x2,
					       i / across * d->tile.y2);
		struct edip_piece piece;
		int saved = rect_empty(rect_clip(r, job->rect)) ? 0 : choose_tile(c, r, &piece);
		bool is_exact = saved && edip_piece_matches(c, &piece);
		bool joins = is_exact && g->count && i % across && piece.font == g->tile->font &&
			     g->count < c->options.found.longest_string;

		if (!joins && !draw_gathered(c, g, job, i))
			return EDIP_SLICE_FULL;
		if (is_exact)
			g->tile[g->count++] = piece;
		else if (saved && !edip_emit_near_tile(c, &piece, &g->mark))
			return EDIP_SLICE_FULL;
		c->stats.saved += saved;
	}
	return draw_gathered(c, g, job, all) ? EDIP_PASS_ON : EDIP_SLICE_FULL;
}

const struct edip_technique edip_tiles = {
	.needs = EDIP_CAN_DICTIONARY, .state_size = sizeof(struct gathered), .run = tiles,
};
