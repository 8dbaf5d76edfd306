// SPDX-License-Identifier: GPL-2.0
/*
 * Checks that the module draws a dictionary's characters as the file has them. Strings
 * are as long as the planner's, and joined as it joins them. Only the last character of
 * each is read back, since any that goes wrong before it puts that one out of place.
 */
#include "trial.h"

#define WINDOW_WIDTH	40
#define MOST_STRINGS	6
#define TIMED_PIXELS	24000
#define WHOLE_SCREEN	1000000

/**
 * struct string - characters of one font that have been put into the batch
 * @last: the last of them
 * @x: its place
 * @y: its place
 * @pixels: of them all
 * @next: the code with which to go on
 */
struct string {
	struct edip_glyph last;
	int x, y, pixels, next;
};

/* Returns the first character from that code on that can be drawn, or 0. */
static int find_code(const struct edip_trials *t, int font, int from)
{
	for (int code = from; code < 256; code++)
		if (edip_fonts_usable(t->fonts, font, code))
			return code;
	return 0;
}

/* Puts characters from that code on, and round again, until the string or the screen is full. */
static struct string put_string(struct edip_trials *t, int font, int code, int most_pixels)
{
	const struct edip_model *model = t->dialect->model;
	struct edip_batch *b = &t->batch;
	struct string s = { .next = code };
	bool stacked = t->rotation % 180;

	edip_batch_text_defaults(b);
	edip_batch_add(b, EDIP_OP_TEXT_COLOURS, INK_SLOT, PAPER_SLOT);
	edip_batch_add(b, EDIP_OP_FONT, font);
	edip_batch_add(b, EDIP_OP_TEXT, 0, 0);
	for (int i = 0; i < t->found.longest_string && s.pixels < most_pixels; i++) {
		int x = stacked ? 0 : s.x + s.last.width, y = stacked ? s.y + s.last.height : 0;
		struct edip_glyph glyph = { 0 };

		code = find_code(t, font, code) ?: find_code(t, font, 1);
		edip_glyph_open(&glyph, &t->fonts->font[font], code);
		if (x + glyph.width > model->width || y + glyph.height > model->height)
			break;
		edip_batch_put(b, "|", i && stacked);
		edip_batch_put(b, (u8[]){ code++ }, 1);
		s = (struct string){ glyph, x, y, s.pixels + glyph.width * glyph.height,
				     code > s.next ? code : 256 };
	}
	edip_batch_put(b, "", 1);
	return s;
}

/* Finds the row whose end has most changes of colour. Of equal ones, the lowest wins. */
static int find_telling_row(struct edip_glyph glyph, int left, u16 *best)
{
	int most = 0, found = 0;
	u16 row[EDIP_PIECE_SIDE];

	for (int y = 0; y < glyph.height && edip_glyph_read_row(&glyph, row); y++) {
		int changes = 0;

		for (int x = left + 1; x < glyph.width; x++)
			changes += row[x] != row[x - 1];
		if (changes < most)
			continue;
		most = changes;
		found = y;
		memcpy(best, row + left, (glyph.width - left) * sizeof(*row));
	}
	return found;
}

/* Draws a string from *code on, and moves *code past it. */
static int try_string(struct edip_trials *t, int font, int *code)
{
	u16 expected[WINDOW_WIDTH] = { 0 };
	struct edip_rect window;
	struct string s;
	int left, ret;

	/* The string is put together twice, since the window must be wiped before it. */
	edip_trial_begin(t);
	s = put_string(t, font, *code, WHOLE_SCREEN);
	left = max(s.last.width - WINDOW_WIDTH, 0);
	window = rect_move(edip_rect(left, 0, s.last.width, 1), s.x,
			   s.y + find_telling_row(s.last, left, expected));
	edip_trial_begin(t);
	edip_trial_define_colours(t);
	edip_trial_fill(t, window, SPARE_SLOT);
	put_string(t, font, *code, WHOLE_SCREEN);
	*code = s.next;

	ret = edip_trial_read(t, window);
	if (ret)
		return ret;
	for (int x = 0; x < rect_w(window); x++) {
		if (s.last.font->depth == 1)
			expected[x] = expected[x] ? INK : PAPER;
		if (t->pixels[x] != expected[x])
			return -ENOMSG;
	}
	return 0;
}

static int try_font(struct edip_trials *t, int font, int strings)
{
	int code = 1, ret = 0;

	while (!ret && strings-- && find_code(t, font, code))
		ret = try_string(t, font, &code);
	return ret;
}

static int time_font(struct edip_trials *t, int font)
{
	int ret = 0;

	for (int round = 0; !ret && round < EDIP_TIMINGS; round++) {
		edip_trial_begin(t);
		ret = edip_trial_time(t, EDIP_WORK_TEXT,
				      put_string(t, font, 1, TIMED_PIXELS).pixels, round);
	}
	return ret;
}

/* What makes a font the hardest of its dictionary, in one respect */
enum { TALLEST, WIDEST, MOST_CODES, LONGEST_LINE, RESPECTS };

static int hardness(const struct edip_trials *t, int font, int respect)
{
	const struct edip_font *f = &t->fonts->font[font];
	int codes = 0, widest = 1, widths = 1;

	for (int code = 0; (code = find_code(t, font, code + 1)); codes++) {
		struct edip_glyph glyph = { 0 };

		edip_glyph_open(&glyph, f, code);
		widest = max(widest, glyph.width);
		widths += glyph.width;
	}
	if (!codes)
		return 0;
	switch (respect) {
	case TALLEST:
		return f->height;
	case WIDEST:
		return widest;
	case MOST_CODES:
		return codes * 256 - widest;
	default:
		return t->rotation % 180 ? 256 - f->height : 4096 * codes / widths;
	}
}

static int hardest_font(const struct edip_trials *t, int respect)
{
	int hardest = 0, most = 0;

	for (int font = 1; font < EDIP_FONTS; font++) {
		int value = t->fonts->font[font].base ? hardness(t, font, respect) : 0;

		if (value > most) {
			most = value;
			hardest = font;
		}
	}
	return hardest;
}

/* Tries the hardest fonts, and the last of each depth. */
int edip_try_dictionary(struct edip_trials *t, int way)
{
	static const u8 lengths[EDIP_STRING_LENGTHS] = { EDIP_MAX_STRING, 15, 2 };
	u32 depths = 0;
	int ret = 0;

	if (!hardest_font(t, TALLEST))
		return -ENOMSG;
	t->found.longest_string = lengths[way];
	for (int respect = 0; !ret && respect < RESPECTS; respect++)
		ret = try_font(t, hardest_font(t, respect),
			       respect == MOST_CODES ? MOST_STRINGS : 1);
	for (int font = EDIP_FONTS - 1; !ret && font > 0; font--) {
		if (!find_code(t, font, 1) || depths & BIT(t->fonts->font[font].depth))
			continue;
		depths |= BIT(t->fonts->font[font].depth);
		ret = try_font(t, font, 1);
	}
	if (ret || !can(t, EDIP_CAN_BE_TIMED))
		return ret;
	return time_font(t, hardest_font(t, TALLEST));
}
