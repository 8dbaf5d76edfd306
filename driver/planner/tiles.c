// SPDX-License-Identifier: GPL-2.0
/*
 * Draws pages from the module's flash. They are stored as tiles on a grid. Each
 * block of a wrong tile votes for the stored tiles that have it too, and the best
 * of those is drawn if that leaves much less to mend.
 */
#include "planner.h"

#define CANDIDATES	32
#define FINALISTS	3
#define MIN_WRONG	40
/* As in moves.c: a quad with detail costs this many flat ones, of which a byte buys 12. */
#define DETAIL		8
#define PER_BYTE	6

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
static int hold_election(const struct edip_planner *p, struct edip_rect r, struct candidate *all)
{
	const struct edip_dictionary *d = p->options.dictionary;
	int count = 0;

	for (int block = 0; block < EDIP_TILE_BLOCKS * EDIP_TILE_BLOCKS; block++) {
		u32 hash = edip_block_key(r, wanted_at(p, r.x1, r.y1), p->width, block);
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
static int row_cost(const struct edip_planner *p, struct edip_walk walk, long y, const u16 *shown,
		    long shown_step, bool cheap_rules)
{
	const u16 *wanted = p->wanted + walk.start + y * walk.down;
	long step = walk.right;
	int cost = 0;

	for (int x = 0; x + 4 <= walk.width; x += 4, wanted += 4 * step, shown += 4 * shown_step) {
		bool wrong = false, flat = true;

		if (step == 1 && shown_step == 1) {
			wrong = quad(wanted) != quad(shown);
			flat = quad(wanted) == quad_of(*wanted) ||
			       (cheap_rules && y && quad(wanted) == quad(wanted - walk.down));
		} else {
			for (long i = 0; i < 4; i++) {
				wrong |= wanted[i * step] != shown[i * shown_step];
				flat &= wanted[i * step] == *wanted;
			}
		}
		if (wrong)
			cost += flat ? 1 : DETAIL;
	}
	return cost;
}

static int cost_as_it_is(const struct edip_planner *p, struct edip_rect r)
{
	struct edip_walk walk = edip_walk(p->rotation, r, p->width);
	/* If little is wrong, upright rules are cheap: as a sideways image, or from rules.c. */
	bool sparse = edip_dirty_count(p, r) < rect_area(r) / 12;
	int cost = 0, afresh = 0;

	for (long y = 0, at = walk.start; y < walk.height; y++, at += walk.down) {
		cost += row_cost(p, walk, y, p->mirror + at, walk.right, sparse);
		/* Fills make flat areas next to free, so only a change of colour counts. */
		for (long x = 4; x <= walk.width; x += 4)
			if (p->wanted[at + (x - 4) * walk.right] !=
				    p->wanted[at + (x - 1) * walk.right] ||
			    p->wanted[at + (x - 3) * walk.right] !=
				    p->wanted[at + (x - 2) * walk.right])
				afresh += DETAIL;
	}
	return min(cost, afresh + COST_FILL * PER_BYTE);
}

/* Stops counting at the limit. */
static int cost_with(struct edip_planner *p, const struct edip_piece *piece, int limit)
{
	struct edip_walk walk = edip_walk(p->rotation, piece->rect, p->width);
	struct edip_glyph glyph = { 0 };
	int cost = 0;

	edip_glyph_open(&glyph, &p->options.dictionary->fonts.font[piece->font], piece->code);
	for (long y = 0; y < walk.height && cost < limit; y++) {
		if (!edip_glyph_read_row(&glyph, p->row))
			return limit;
		cost += row_cost(p, walk, y, p->row, 1, false);
	}
	return cost;
}

/* Returns an estimate of the bytes that the tile in *best saves, or 0 if none does. */
static int choose_tile(struct edip_planner *p, struct edip_rect r, struct edip_piece *best)
{
	struct candidate all[CANDIDATES];
	int count, now, least;

	if (edip_dirty_count(p, r) < MIN_WRONG)
		return 0;
	count = hold_election(p, r, all);
	if (!count)
		return 0;
	now = cost_as_it_is(p, r);
	/* What is there already may yet be drawn from glyphs or copied, so ask for a margin. */
	least = now * 2 / 3 -
		PER_BYTE * (COST_STRING + time_cost(p, EDIP_WORK_TEXT, rect_area(r)));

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
		if (!edip_piece_place(p, &piece, r.x1, r.y1) || piece.rect.x2 != r.x2 ||
		    piece.rect.y2 != r.y2 || p->options.dictionary->fonts.font[piece.font].depth == 1)
			continue;
		cost = cost_with(p, &piece, least);
		if (cost < least) {
			least = cost;
			*best = piece;
		}
	}
	return best->code ? (now - least) / PER_BYTE : 0;
}

/* Draws the tiles gathered in p->line, which end before tile number "end". */
static bool draw_gathered(struct edip_planner *p, int *count, int end)
{
	int drawn = *count ? edip_emit_string(p, p->line, *count) : 0;
	bool all = drawn == *count;

	if (drawn)
		p->pending = rect_join(p->pending,
				       rect_join(p->line->rect, p->line[drawn - 1].rect));
	p->next_tile = end - (*count - drawn);
	*count = 0;
	return all;
}

/* Works through p->tiles. */
bool edip_tiles(struct edip_planner *p)
{
	const struct edip_dictionary *d = p->options.dictionary;
	int across, all, count = 0;

	if (!d || !d->tiles || rect_empty(p->tiles))
		return true;
	across = p->width / d->tile.x2;
	all = across * (p->height / d->tile.y2);

	for (int i = p->next_tile; i < all; i++) {
		struct edip_rect r = rect_move(d->tile, i % across * d->tile.x2,
					       i / across * d->tile.y2);
		struct edip_piece piece;
		int saved = rect_empty(rect_clip(r, p->tiles)) ? 0 : choose_tile(p, r, &piece);
		bool joins = saved && count && i % across && piece.font == p->line->font &&
			     count < p->options.found.longest_string;

		if (!joins && !draw_gathered(p, &count, i))
			return false;
		if (saved)
			p->line[count++] = piece;
		p->stats.saved += saved;
	}
	return draw_gathered(p, &count, all);
}
