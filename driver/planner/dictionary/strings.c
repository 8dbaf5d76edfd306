// SPDX-License-Identifier: GPL-2.0
/*
 * Draws glyphs, words and icons from the module's flash. One piece that is found
 * near dirty pixels gives a font and a line. All the pieces of that font in that
 * line are then gathered, with blanks between them, and cut into strings.
 */
#include "../images/images.h"
#include "../technique.h"
#include "pieces.h"

/* How far from a dirty pixel a piece's anchors are looked for */
#define REACH_X		8
#define REACH_Y		10
#define LEADING_BLANKS	6
#define TRAILING_BLANKS	10
#define LEAST_SAVING	8
/* A string that puts this many pixels right for each of its bytes needs no further thought. */
#define SURE_PIXELS	16

#define MAX_LINE_PIECES	320
#define SEEN_LINES	256

/**
 * struct search - for the strings in one area
 * @c: the canvas
 * @d: its dictionary
 * @most_work: where the search ends, which keeps the time linear in the area
 * @code_at: the piece of the line in hand that starts in each column, or 0
 * @line: those that follow each other
 * @seen_lines: the lines that have been drawn, by a hash
 */
struct search {
	struct edip_canvas *c;
	const struct edip_dictionary *d;
	u64 most_work;
	u8 code_at[MAX_SIDE];
	struct edip_piece line[MAX_LINE_PIECES];
	u32 seen_lines[SEEN_LINES];
};

static bool has_time(const struct search *s)
{
	return s->c->stats.work < s->most_work;
}

static bool fits_in_line(struct search *s, struct edip_piece *piece, struct edip_rect line, int x)
{
	return has_time(s) && edip_piece_place(s->c, piece, x, line.y1) &&
	       piece->rect.y2 == line.y2 && edip_piece_matches(s->c, piece);
}

static u32 key_at(const struct edip_canvas *c, int x, int y, bool mono)
{
	const u16 *anchor = target_at(c, x, y);

	return mono ? edip_shape_key(anchor, c->width) : edip_colour_key(anchor, c->width);
}

/* Notes the piece in s->code_at, unless a wider one starts at the same place. */
static void note_piece(struct search *s, struct edip_piece piece, struct edip_rect line, int x)
{
	struct edip_canvas *c = s->c;
	struct edip_piece before = piece;

	if (x < 0 || s->code_at[x] == piece.code || !edip_piece_place(c, &piece, x, line.y1))
		return;
	before.code = s->code_at[x];
	if (before.code && edip_piece_place(c, &before, x, line.y1) &&
	    before.rect.x2 >= piece.rect.x2)
		return;
	if (fits_in_line(s, &piece, line, x))
		s->code_at[x] = piece.code;
}

/* Takes the next anchor out of the corners of the strip from x on. Returns its column, or -1. */
static int take_anchor(const struct edip_canvas *c, u64 *corners, int x, int y)
{
	while (*corners) {
		int at = x + (int)take_bit(corners);

		if (at && edip_corner_is_anchor(target_at(c, at, y), c->width))
			return at;
	}
	return -1;
}

static void note_pieces_at(struct search *s, int font, struct edip_rect line, int x, int y)
{
	u32 hash = key_at(s->c, x, y, edip_font_is_mono(s->c, font));
	const struct edip_key *key = NULL;

	while (hash && (key = edip_next_key(s->d, hash, key))) {
		edip_spend(s->c, 2);
		if (key->font == font && key->y == y - line.y1)
			note_piece(s, (struct edip_piece){ .font = font, .code = key->code }, line,
				   x - key->x);
	}
}

static void survey_line(struct search *s, int font, struct edip_rect line)
{
	struct edip_canvas *c = s->c;

	memset(s->code_at, 0, sizeof(s->code_at));
	edip_map_edges(c, line);
	edip_spend(c, rect_area(line) / 2);
	for (int y = max_t(int, line.y1, 1); y < line.y2; y++) {
		for (int left = line.x1, x; left < line.x2; left += STRIP) {
			u64 corners = corners_at(c, left, y) & strip_mask(left, line.x2);

			while (has_time(s) && (x = take_anchor(c, &corners, left, y)) >= 0)
				note_pieces_at(s, font, line, x, y);
		}
	}
}

/* Finds the widest blank that starts at x, or ends there, and is at most "room" wide. */
static bool find_blank(struct search *s, struct edip_piece *piece, struct edip_rect line, int x,
		       int room, bool ending)
{
	for (const u8 *code = s->d->blank[piece->font]; *code; code++) {
		int width;

		piece->code = *code;
		edip_piece_place(s->c, piece, 0, line.y1);
		width = rect_w(piece->rect);
		if (width <= room && fits_in_line(s, piece, line, ending ? x - width : x)) {
			piece->blank = true;
			return true;
		}
	}
	return false;
}

/* A glyph that touches its neighbours can lose all its anchors. Its place is known, though. */
static bool try_each_code(struct search *s, struct edip_piece *piece, struct edip_rect line, int x)
{
	const u8 *all = s->d->signature[piece->font];
	struct edip_canvas *c = s->c;

	if (!edip_dirty_any(c, edip_rect(x, line.y1, min(x + 4, c->width), line.y2)))
		return false;
	for (int column = min(EDIP_SIGNED_COLUMNS, c->width - x) - 1; column >= 0; column--) {
		u8 signature = edip_column_signature(target_at(c, x + column, line.y1), c->width,
						     rect_h(line));

		for (const u8 *at = all; (at = memchr(at, signature, all + 256 - at)); at++) {
			piece->code = at - all;
			edip_spend(c, 4);
			if (fits_in_line(s, piece, line, x))
				return true;
		}
	}
	return false;
}

static int next_known(const struct search *s, int x, int end)
{
	const u8 *found = x < end ? memchr_inv(s->code_at + x, 0, end - x) : NULL;

	return found ? (int)(found - s->code_at) : max(x, end);
}

/* Only a piece of depth 1 must be compared again, for its colours. */
static bool find_next(struct search *s, struct edip_piece *piece, struct edip_rect line, int x)
{
	if (piece->code && edip_font_is_mono(s->c, piece->font))
		return fits_in_line(s, piece, line, x);
	if (piece->code)
		return edip_piece_place(s->c, piece, x, line.y1);
	return find_blank(s, piece, line, x, next_known(s, x, s->c->width) - x, false) ||
	       try_each_code(s, piece, line, x);
}

/* Gathers the pieces in s->line that follow each other around x. Returns their number. */
static int gather_chain(struct search *s, int font, struct edip_rect line, int left, int x)
{
	struct edip_piece *pieces = s->line;
	int count = 0, blanks = 0;

	for (int start = x; count < LEADING_BLANKS; count++) {
		struct edip_piece piece = { .font = font };

		if (start <= line.x1 || !find_blank(s, &piece, line, start, start - left, true))
			break;
		memmove(pieces + 1, pieces, count * sizeof(*pieces));
		pieces[0] = piece;
		start = piece.rect.x1;
	}

	while (x < line.x2 && count < MAX_LINE_PIECES && blanks < TRAILING_BLANKS) {
		struct edip_piece piece = { .font = font, .code = s->code_at[x] };

		if (!find_next(s, &piece, line, x))
			break;
		blanks = piece.blank ? blanks + 1 : 0;
		pieces[count++] = piece;
		x = piece.rect.x2;
	}
	return count;
}

/*
 * Returns how many of the pieces make one string. It starts and ends with one that
 * is needed. At depth 1 a blank goes with any ink, and takes that of the string.
 */
static int cut_string(struct search *s, struct edip_piece *pieces, int count)
{
	bool mono = s->d->fonts.font[pieces->font].depth == 1;
	int len = 1, ink = pieces->blank ? -1 : pieces->ink;
	int most_idle = COST_STRING / (s->c->rotation % 180 ? 2 : 1);

	for (int i = 1;
	     i < min_t(int, count, s->c->options.found.longest_string) && i - len <= most_idle;
	     i++) {
		if (mono && pieces[i].paper != pieces->paper)
			break;
		if (mono && !pieces[i].blank && ink >= 0 && pieces[i].ink != ink)
			break;
		if (!pieces[i].blank)
			ink = pieces[i].ink;
		if (edip_dirty_any(s->c, pieces[i].rect))
			len = i + 1;
	}
	for (int i = 0; i < len; i++)
		pieces[i].ink = ink < 0 ? pieces->paper : ink;
	return len;
}

/* Returns an estimate of the bytes that the string saves. */
static int saving(struct edip_canvas *c, const struct edip_piece *pieces, int count)
{
	struct edip_rect r = rect_join(pieces->rect, pieces[count - 1].rect);
	int cost = edip_string_cost(c, pieces, count) + time_cost(c, EDIP_WORK_TEXT, rect_area(r));
	int dirty = edip_dirty_count(c, r);

	if (dirty > SURE_PIXELS * cost && !pieces->blank && count > 1)
		return dirty / (edip_font_is_mono(c, pieces->font) ? 4 : 1) - cost;
	return min(edip_saving(c, edip_dirty_trim(c, r)), 2 * rect_area(r) + COST_IMAGE) - cost;
}

static int stale_elsewhere(const struct edip_canvas *c, struct edip_rect r)
{
	return edip_map_count(c, c->stale, r) - edip_map_count(c, c->stale, rect_clip(r, c->area));
}

/* A cell of artwork may hold some digits of a number whose turn has not come. */
static bool parts_another_line(const struct edip_canvas *c, struct edip_rect r)
{
	int covered = rect_area(rect_clip(r, c->area)) < rect_area(r) ? stale_elsewhere(c, r) : 0;

	return covered && stale_elsewhere(c, around(c, r, 2 * rect_h(r), 0)) > covered;
}

static bool draw_chain(struct search *s, int count)
{
	struct edip_canvas *c = s->c;

	for (int at = 0, len; at < count; at += len) {
		struct edip_piece *pieces = s->line + at;
		int saved;

		len = 1;
		if (!edip_dirty_any(c, pieces->rect))
			continue;
		len = cut_string(s, pieces, count - at);
		if (parts_another_line(c, rect_join(pieces->rect, pieces[len - 1].rect)))
			continue;
		saved = saving(c, pieces, len);
		/* A small saving is mostly lost again, because the images around it get harder. */
		if (saved <= LEAST_SAVING)
			continue;
		if (edip_emit_string(c, pieces, len) < len)
			return false;
		c->stats.saved += saved;
	}
	return true;
}

static bool draw_line(struct search *s, const struct edip_piece *seed, struct edip_rect area)
{
	struct edip_canvas *c = s->c;
	struct edip_rect line = edip_rect(area.x1, seed->rect.y1, area.x2, seed->rect.y2);
	struct edip_rect dirty = edip_dirty_trim(c, line);

	if (!rect_empty(dirty))
		line = around(c, edip_rect(dirty.x1, line.y1, dirty.x2, line.y2), 2 * REACH_X, 0);
	line = rect_join(line, seed->rect);
	survey_line(s, seed->font, line);
	note_piece(s, *seed, line, seed->rect.x1);

	for (int left = 0, x; (x = next_known(s, left, line.x2)) < line.x2;) {
		int count = gather_chain(s, seed->font, line, left, x);

		if (!draw_chain(s, count))
			return false;
		left = count ? max_t(int, s->line[count - 1].rect.x2, x + 1) : x + 1;
	}
	return true;
}

static u32 line_name(const struct edip_piece *piece)
{
	return piece->font << 20 | piece->rect.y1 << 10 | rect_h(piece->rect);
}

static u32 *seen_line(struct search *s, const struct edip_piece *piece)
{
	return &s->seen_lines[(line_name(piece) * 2654435761U >> 16) % SEEN_LINES];
}

/* Finds the largest piece with an anchor at x, y that is needed, in a line not yet seen. */
static bool find_seed(struct search *s, int x, int y, struct edip_piece *best)
{
	struct edip_canvas *c = s->c;

	*best = (struct edip_piece){ 0 };
	for (int mono = 0; mono < 2; mono++) {
		u32 hash = key_at(c, x, y, mono);
		const struct edip_key *key = NULL;

		while (hash && has_time(s) && (key = edip_next_key(s->d, hash, key))) {
			struct edip_piece piece = { .font = key->font, .code = key->code };

			edip_spend(c, 4);
			if (edip_piece_place(c, &piece, x - key->x, y - key->y) &&
			    rect_area(piece.rect) > rect_area(best->rect) &&
			    *seen_line(s, &piece) != line_name(&piece) &&
			    edip_dirty_any(c, piece.rect) && edip_piece_matches(c, &piece))
				*best = piece;
		}
	}
	return best->code;
}

/* The columns of the strip from x on that have a dirty pixel of the job's near row y */
static u64 near_dirty(const struct edip_canvas *c, struct edip_rect job, int x, int y)
{
	int y1 = max_t(int, y - REACH_Y / 2, job.y1), y2 = min_t(int, y + REACH_Y, job.y2);
	int x1 = max_t(int, x - REACH_X, job.x1);
	u64 near;

	if (x1 >= job.x2)
		return 0;
	near = (edip_dirty_columns(c, x1, y1, y2) & strip_mask(x1, job.x2)) << (x1 + REACH_X - x);
	for (int n = 1; n <= REACH_X; n *= 2)
		near |= near >> n;
	return near >> 1;
}

static enum edip_outcome strings(struct edip_canvas *c, void *state, struct edip_job *job,
				 struct edip_queue *queue)
{
	enum { COLUMNS = STRIP - 2 * REACH_X };
	struct edip_rect area = around(c, job->rect, REACH_X, REACH_Y);
	struct search *s = state;

	if (!c->options.dictionary)
		return EDIP_PASS_ON;
	s->c = c;
	s->d = c->options.dictionary;
	memset(s->seen_lines, 0, sizeof(s->seen_lines));
	edip_map_edges(c, area);
	s->most_work = c->stats.work + 24LL * rect_area(area) + 100000;

	for (int y = max_t(int, max(area.y1, job->next_row), 1); y < area.y2 && has_time(s); y++) {
		for (int left = area.x1, x; left < area.x2; left += COLUMNS) {
			u64 corners = corners_at(c, left, y) &
				      strip_mask(left, min_t(int, left + COLUMNS, area.x2));
			struct edip_piece seed;

			if (corners)
				corners &= near_dirty(c, job->rect, left, y);
			while ((x = take_anchor(c, &corners, left, y)) >= 0) {
				if (!find_seed(s, x, y, &seed))
					continue;
				if (!draw_line(s, &seed, job->rect)) {
					/* After progress, the line may be taken again. */
					job->next_row = (s16)(y + !c->slice->count);
					return EDIP_SLICE_FULL;
				}
				*seen_line(s, &seed) = line_name(&seed);
				corners &= near_dirty(c, job->rect, left, y);
			}
		}
	}
	return EDIP_PASS_ON;
}

const struct edip_technique edip_strings = {
	.needs = EDIP_CAN_DICTIONARY, .state_size = sizeof(struct search), .run = strings,
};
