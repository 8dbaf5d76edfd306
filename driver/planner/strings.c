// SPDX-License-Identifier: GPL-2.0
/*
 * Draws glyphs, words and icons from the module's flash. One piece that is found
 * near wrong pixels gives a font and a line. All the pieces of that font in that
 * line are then gathered, with blanks between them, and cut into strings.
 */
#include "planner.h"

/* How far from a wrong pixel a piece's anchors are looked for */
#define REACH_X		8
#define REACH_Y		10
#define LEADING_BLANKS	6
#define TRAILING_BLANKS	10
#define LEAST_CELL	48
/* A string that puts this many pixels right for each of its bytes needs no further thought. */
#define SURE_PIXELS	16

struct search {
	struct edip_planner *p;
	const struct edip_dictionary *d;
	int budget;		/* keeps the time linear in the area, whatever the picture */
};

static struct edip_rect around(const struct edip_planner *p, struct edip_rect r, int dx, int dy)
{
	return rect_clip(whole_screen(p), edip_rect(r.x1 - dx, r.y1 - dy, r.x2 + dx, r.y2 + dy));
}

static bool is_wrong(const struct edip_planner *p, struct edip_rect r)
{
	for (int y = r.y1; y < r.y2; y++)
		if (next_bit(dirty_row(p, y), r.x1, r.x2) < r.x2)
			return true;
	return false;
}

static bool matches(struct search *s, struct edip_piece *piece)
{
	s->budget -= rect_w(piece->rect) + 8;
	if (!edip_piece_matches(s->p, piece))
		return false;
	s->budget -= rect_area(piece->rect) / 4;
	return true;
}

static bool fits_in_line(struct search *s, struct edip_piece *piece, struct edip_rect line, int x)
{
	return edip_piece_place(s->p, piece, x, line.y1) && piece->rect.y2 == line.y2 &&
	       matches(s, piece);
}

static u32 key_at(const struct edip_planner *p, int x, int y, bool mono)
{
	const u16 *anchor = wanted_at(p, x, y);

	return mono ? edip_shape_key(anchor, p->width) : edip_colour_key(anchor, p->width);
}

/* Notes the piece in p->code_at, unless a wider one starts at the same place. */
static void note_piece(struct search *s, struct edip_piece piece, struct edip_rect line, int x)
{
	struct edip_planner *p = s->p;
	struct edip_piece before = piece;

	if (x < 0 || p->code_at[x] == piece.code || !edip_piece_place(p, &piece, x, line.y1))
		return;
	before.code = p->code_at[x];
	if (before.code && edip_piece_place(p, &before, x, line.y1) &&
	    before.rect.x2 >= piece.rect.x2)
		return;
	if (fits_in_line(s, &piece, line, x))
		p->code_at[x] = piece.code;
}

static void survey_line(struct search *s, int font, struct edip_rect line)
{
	struct edip_planner *p = s->p;
	bool mono = s->d->fonts.font[font].depth == 1;

	memset(p->code_at, 0, sizeof(p->code_at));
	s->budget -= rect_area(line) / 2;
	for (int y = max_t(int, line.y1, 1); y < line.y2; y++) {
		const u16 *row = wanted_at(p, 0, y);

		for (int x = line.x1; (x = edip_next_anchor(row, p->width, x, line.x2)) < line.x2;
		     x++) {
			u32 hash = key_at(p, x, y, mono);
			const struct edip_key *key = NULL;

			while ((key = edip_next_key(s->d, hash, key))) {
				struct edip_piece piece = { .font = font, .code = key->code };

				if (key->font == font && key->y == y - line.y1)
					note_piece(s, piece, line, x - key->x);
			}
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
		edip_piece_place(s->p, piece, 0, line.y1);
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
	const struct edip_font *font = &s->d->fonts.font[piece->font];

	if (!is_wrong(s->p, edip_rect(x, line.y1, min(x + 4, s->p->width), line.y2)))
		return false;
	for (int code = font->first; code <= font->last && s->budget > 0; code++) {
		piece->code = code;
		if (edip_fonts_usable(&s->d->fonts, piece->font, code) && fits_in_line(s, piece, line, x))
			return true;
	}
	return false;
}

static int next_known(const struct edip_planner *p, int x, int end)
{
	while (x < end && !p->code_at[x])
		x++;
	return x;
}

/* Gathers the pieces in p->line that follow each other around x. Returns their number. */
static int gather_chain(struct search *s, int font, struct edip_rect line, int left, int x)
{
	struct edip_planner *p = s->p;
	struct edip_piece *pieces = p->line;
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
		struct edip_piece piece = { .font = font, .code = p->code_at[x] };

		if (piece.code)
			fits_in_line(s, &piece, line, x);
		else if (!find_blank(s, &piece, line, x, next_known(p, x, p->width) - x, false) &&
			 !try_each_code(s, &piece, line, x))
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
	int most_idle = COST_STRING / (s->p->rotation % 180 ? 2 : 1);

	for (int i = 1; i < min_t(int, count, s->p->options.found.longest_string) && i - len <= most_idle; i++) {
		if (mono && pieces[i].paper != pieces->paper)
			break;
		if (mono && !pieces[i].blank && ink >= 0 && pieces[i].ink != ink)
			break;
		if (!pieces[i].blank)
			ink = pieces[i].ink;
		if (is_wrong(s->p, pieces[i].rect))
			len = i + 1;
	}
	for (int i = 0; i < len; i++)
		pieces[i].ink = ink < 0 ? pieces->paper : ink;
	return len;
}

static bool is_cell(const struct edip_planner *p, const struct edip_piece *piece)
{
	struct edip_rect r = piece->rect;

	return p->options.dictionary->fonts.font[piece->font].depth == 1 && rect_area(r) >= LEAST_CELL &&
	       r.x1 % rect_w(r) == 0 && r.y1 % rect_h(r) == 0;
}

/* Returns an estimate of the bytes that the string saves. */
static int saving(struct edip_planner *p, const struct edip_piece *pieces, int count)
{
	struct edip_rect r = rect_join(pieces->rect, pieces[count - 1].rect);
	int cost = edip_string_cost(p, pieces, count) + time_cost(p, EDIP_WORK_TEXT, rect_area(r));
	int wrong = edip_dirty_count(p, r);

	/* What stands beside a whole console cell is mostly drawn without an image too. */
	if (!pieces->blank && is_cell(p, pieces))
		cost -= COST_IMAGE / 3;

	if (wrong > SURE_PIXELS * cost && !pieces->blank && count > 1)
		return wrong / (p->options.dictionary->fonts.font[pieces->font].depth == 1 ? 4 : 1) -
		       cost;
	return min(edip_saving(p, edip_dirty_trim(p, r, NULL)), 2 * rect_area(r) + COST_IMAGE) -
	       cost;
}

static bool draw_chain(struct search *s, int count)
{
	struct edip_planner *p = s->p;

	for (int at = 0, len; at < count; at += len) {
		struct edip_piece *pieces = p->line + at;
		int saved;

		len = 1;
		if (!is_wrong(p, pieces->rect))
			continue;
		len = cut_string(s, pieces, count - at);
		saved = saving(p, pieces, len);
		if (saved <= 0)
			continue;
		if (edip_emit_string(p, pieces, len) < len)
			return false;
		p->stats.saved += saved;
	}
	return true;
}

static bool draw_line(struct search *s, const struct edip_piece *seed, struct edip_rect area)
{
	struct edip_planner *p = s->p;
	struct edip_rect line = edip_rect(area.x1, seed->rect.y1, area.x2, seed->rect.y2);
	struct edip_rect wrong = edip_dirty_trim(p, line, NULL);

	if (!rect_empty(wrong))
		line = around(p, edip_rect(wrong.x1, line.y1, wrong.x2, line.y2), 2 * REACH_X, 0);
	line = rect_join(line, seed->rect);
	survey_line(s, seed->font, line);
	note_piece(s, *seed, line, seed->rect.x1);

	for (int left = 0, x; (x = next_known(p, left, line.x2)) < line.x2;) {
		int count = gather_chain(s, seed->font, line, left, x);

		if (!draw_chain(s, count))
			return false;
		left = max_t(int, p->line[count - 1].rect.x2, x + 1);
	}
	return true;
}

static u32 line_name(const struct edip_piece *piece)
{
	return piece->font << 20 | piece->rect.y1 << 10 | rect_h(piece->rect);
}

static u32 *seen_line(struct edip_planner *p, const struct edip_piece *piece)
{
	return &p->seen_lines[(line_name(piece) * 2654435761U >> 16) % SEEN_LINES];
}

/* Finds the largest piece with an anchor at x, y that is needed, in a line not yet seen. */
static bool find_seed(struct search *s, int x, int y, struct edip_piece *best)
{
	struct edip_planner *p = s->p;

	*best = (struct edip_piece){ 0 };
	for (int mono = 0; mono < 2; mono++) {
		u32 hash = key_at(p, x, y, mono);
		const struct edip_key *key = NULL;

		while (hash && (key = edip_next_key(s->d, hash, key))) {
			struct edip_piece piece = { .font = key->font, .code = key->code };

			s->budget -= 4;
			if (edip_piece_place(p, &piece, x - key->x, y - key->y) &&
			    rect_area(piece.rect) > rect_area(best->rect) &&
			    *seen_line(p, &piece) != line_name(&piece) &&
			    matches(s, &piece) && is_wrong(p, piece.rect))
				*best = piece;
		}
	}
	return best->code;
}

/* Sets a bit for each column that has a wrong pixel near row y. Returns their extent. */
static struct edip_rect wrong_near_row(const struct edip_planner *p, struct edip_rect area, int y,
				       u64 *columns)
{
	return edip_dirty_trim(p, rect_clip(area, edip_rect(area.x1, y - REACH_Y / 2, area.x2,
							    y + REACH_Y)), columns);
}

bool edip_strings(struct edip_planner *p, struct edip_job *job)
{
	struct edip_rect area = around(p, job->rect, REACH_X, REACH_Y);
	struct search s = { p, p->options.dictionary, 12 * rect_area(area) + 20000 };

	if (!s.d)
		return true;
	memset(p->seen_lines, 0, sizeof(p->seen_lines));
	for (int y = max_t(int, max(area.y1, job->row), 1); y < area.y2 && s.budget > 0; y++) {
		u64 columns[MAX_WORDS] = { 0 };
		struct edip_rect near = wrong_near_row(p, job->rect, y, columns);
		int x = max(near.x1 - REACH_X, 0), end = min(near.x2 + REACH_X, p->width);

		if (rect_empty(near))
			continue;
		for (; (x = edip_next_anchor(wanted_at(p, 0, y), p->width, x, end)) < end; x++) {
			int reach = min(x + REACH_X, p->width);
			struct edip_piece seed;

			if (next_bit(columns, max(x - REACH_X, 0), reach) == reach ||
			    !find_seed(&s, x, y, &seed))
				continue;
			if (!draw_line(&s, &seed, job->rect)) {
				/* A slice that has drawn something may take the same line again. */
				job->row = (s16)(y + (p->slice->count == 0));
				return false;
			}
			*seen_line(p, &seed) = line_name(&seed);
		}
	}
	return true;
}
