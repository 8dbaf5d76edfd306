// SPDX-License-Identifier: GPL-2.0
/*
 * Sorts words into typefaces. Words that share a glyph are of one face, and the glyph
 * shows how their baselines lie. A face's line is as high as all its words need, and
 * each word, set in that line, is then cut into glyphs.
 */
#include "learn.h"

#define MAX_SAMPLES	60000
#define MAX_BYTES	(64 << 20)
#define MAX_FACES	2000
#define MAX_CLEARANCE	12
/* A glyph smaller than this, such as a dot, is found in many faces. */
#define TELLING_AREA	12
#define MAX_GAP		3

/* A word with its pixels */
struct sample {
	struct word word;
	u16 *pixels;
	bool mono;
	int above, below;	/* rows of paper around it */
	long seen;
	int glyphs;
	int face, y;		/* its face, from 1, and its top from that face's origin */
};

struct face {
	int top, bottom, first_height;
	int screen_y;		/* of its origin, in its first word */
	const struct sample *first;
	struct family *family;
};

struct words {
	struct table *known;
	struct sample *samples;
	size_t count, bytes;
	struct face *faces;
	size_t face_count;
	struct table *place_of_glyph;
};

static int width_of(const struct sample *s)
{
	return rect_w(s->word.rect);
}

static int height_of(const struct sample *s)
{
	return rect_h(s->word.rect);
}

static u16 paper_of(const struct sample *s)
{
	return s->mono ? 0 : s->word.paper;
}

static bool is_ink(const struct sample *s, int x, int y)
{
	return s->pixels[y * width_of(s) + x] != paper_of(s);
}

static bool has_ink(const struct sample *s, int x)
{
	for (int y = 0; y < height_of(s); y++)
		if (is_ink(s, x, y))
			return true;
	return false;
}

/* Smooth glyphs often stand in neighbouring columns, but seldom touch. */
static bool may_cut_before(const struct sample *s, int x)
{
	for (int y = 0; y < height_of(s); y++)
		if (is_ink(s, x - 1, y) && is_ink(s, x, y))
			return false;
	return !s->mono;
}

/* Finds the glyph at x or after it. It is empty if there is none. */
static struct edip_rect next_glyph(const struct sample *s, int x)
{
	struct edip_rect r = { 0 };
	int start;

	while (x < width_of(s) && !has_ink(s, x))
		x++;
	for (start = x; x < width_of(s) && has_ink(s, x); x++) {
		if (x > start + 1 && may_cut_before(s, x))
			break;
		for (int y = 0; y < height_of(s); y++)
			if (is_ink(s, x, y))
				r = rect_join(r, edip_rect(x, y, x + 1, y + 1));
	}
	return r;
}

static int clearance(const struct frame *f, const struct word *word, int y, int step)
{
	for (int rows = 0; rows < MAX_CLEARANCE; rows++, y += step)
		for (int x = word->rect.x1; x < word->rect.x2; x++)
			if (y < 0 || y >= f->height || *frame_at(f, x, y) != word->paper)
				return rows;
	return MAX_CLEARANCE;
}

static struct sample take_sample(const struct frame *f, const struct word *word)
{
	struct sample s = {
		*word, allocate(sizeof(u16) * rect_area(word->rect)), true,
		clearance(f, word, word->rect.y1 - 1, -1), clearance(f, word, word->rect.y2, 1),
	};
	int area = rect_area(word->rect), ink = -1;

	for (int i = 0; i < area; i++) {
		s.pixels[i] = *frame_at(f, word->rect.x1 + i % width_of(&s),
					word->rect.y1 + i / width_of(&s));
		if (s.pixels[i] != word->paper && ink < 0)
			ink = s.pixels[i];
		s.mono &= s.pixels[i] == word->paper || s.pixels[i] == ink;
	}
	for (int i = 0; s.mono && i < area; i++)
		s.pixels[i] = s.pixels[i] != word->paper;
	for (struct edip_rect r = next_glyph(&s, 0); r.x2; r = next_glyph(&s, r.x2))
		s.glyphs++;
	return s;
}

void words_learn(struct learner *l, const struct frame *f)
{
	size_t count;
	struct word *found = find_words(f, &count);
	struct words *w;

	if (!l->words) {
		l->words = allocate(sizeof(*l->words));
		l->words->known = table_new();
	}
	w = l->words;
	for (const struct word *word = found; word < found + count; word++) {
		struct edip_rect r = word->rect;
		u64 hash;
		long index;

		if (!has_changed(f, r))
			continue;
		hash = hash_with(hash_pixels(frame_at(f, r.x1, r.y1), f->width, rect_w(r),
					     rect_h(r)),
				 word->paper);
		index = table_get(w->known, hash);
		if (!index && w->count < MAX_SAMPLES && w->bytes < MAX_BYTES) {
			PUSH(w->samples, w->count) = take_sample(f, word);
			w->bytes += sizeof(u16) * rect_area(r);
			index = (long)w->count;
			*table_at(w->known, hash) = index;
		}
		if (index)
			w->samples[index - 1].seen++;
	}
	release(found);
}

static u64 glyph_hash(const struct sample *s, struct edip_rect r)
{
	return hash_with(hash_pixels(s->pixels + (long)r.y1 * width_of(s) + r.x1, width_of(s),
				     rect_w(r), rect_h(r)), s->mono ? 1 << 16 : s->word.paper);
}

/* A face's number and a y, in one value that is never 0 */
static long place(int face, int y)
{
	return face * 1024L + y + 512;
}

/* The face's line must not reach beyond the word's paper, or grow to twice its height. */
static bool may_join(const struct face *face, const struct sample *s, int y)
{
	int top = min(face->top, y), bottom = max(face->bottom, y + height_of(s));

	return y - top <= s->above && bottom - y - height_of(s) <= s->below &&
	       bottom - top <= 2 * face->first_height;
}

static void join_by_glyphs(struct words *w, struct sample *s)
{
	struct table *votes = table_new();
	long most = 0;

	for (struct edip_rect r = next_glyph(s, 0); r.x2; r = next_glyph(s, r.x2)) {
		long at = table_get(w->place_of_glyph, glyph_hash(s, r)), *sum;
		int face = (int)(at / 1024), y = (int)(at % 1024) - 512 - r.y1;

		if (!at || !may_join(&w->faces[face - 1], s, y))
			continue;
		sum = table_at(votes, hash_with(1, place(face, y)));
		*sum += rect_area(r);
		if (*sum > most && (*sum >= TELLING_AREA || s->glyphs == 1)) {
			most = *sum;
			s->face = face;
			s->y = y;
		}
	}
	table_release(votes);
}

/* A number that changes may share no digit with the one before it. */
static void join_by_position(struct words *w, struct sample *s)
{
	for (size_t i = 0; i < w->face_count && !s->face; i++) {
		const struct face *face = &w->faces[i];
		const struct sample *first = face->first;
		int y = s->word.rect.y1 - face->screen_y;

		if (first->mono != s->mono || first->word.paper != s->word.paper ||
		    abs(first->word.rect.y2 - s->word.rect.y2) > 1 || y < face->top - 2 ||
		    abs(first->word.rect.x1 - s->word.rect.x1) > 8 * height_of(first) ||
		    !may_join(face, s, y))
			continue;
		s->face = (int)i + 1;
		s->y = y;
	}
}

static void settle(struct words *w, struct sample *s)
{
	struct face *face = &w->faces[s->face - 1];

	face->top = min(face->top, s->y);
	face->bottom = max(face->bottom, s->y + height_of(s));
	for (struct edip_rect r = next_glyph(s, 0); r.x2; r = next_glyph(s, r.x2)) {
		long *at = table_at(w->place_of_glyph, glyph_hash(s, r));

		if (!*at)
			*at = place(s->face, s->y + r.y1);
	}
}

/* Before a word founds a face, the others get the chance to join one and link it in. */
static void sort_into_faces(struct words *w)
{
	for (size_t next = 0; next < w->count; next++) {
		struct sample *s = &w->samples[next];
		size_t ahead = min(w->count, next + 400);

		if (s->face)
			continue;
		join_by_glyphs(w, s);
		for (size_t i = next + 1; !s->face && next && i < ahead; i++) {
			if (w->samples[i].face)
				continue;
			join_by_glyphs(w, &w->samples[i]);
			if (w->samples[i].face)
				settle(w, &w->samples[i]);
		}
		if (!s->face)
			join_by_glyphs(w, s);
		join_by_position(w, s);
		if (!s->face && w->face_count == MAX_FACES)
			return;
		if (!s->face) {
			PUSH(w->faces, w->face_count) =
				(struct face){ 0, 0, height_of(s), s->word.rect.y1, s };
			s->face = (int)w->face_count;
		}
		settle(w, s);
	}
}

static void add_columns(struct learner *l, struct family *family, const u16 *line, int pitch,
			struct edip_rect r, enum role role, long worth)
{
	family_add(l, family, line + r.x1, pitch,
		   (struct piece){ rect_w(r), r.y2, .role = role, .worth = worth });
}

/* Adds each glyph, each with the gap behind it, and the whole word. */
static void cut(struct learner *l, const struct face *face, const struct sample *s)
{
	int width = width_of(s), height = face->bottom - face->top;
	u16 *line = allocate(sizeof(u16) * width * height);

	memset16(line, paper_of(s), (size_t)width * height);
	memcpy(line + (long)(s->y - face->top) * width, s->pixels,
	       sizeof(u16) * rect_area(s->word.rect));
	for (struct edip_rect r = next_glyph(s, 0); r.x2; r = next_glyph(s, r.x2)) {
		struct edip_rect next = next_glyph(s, r.x2);
		long cost = image_cost(line + r.x1, width, rect_w(r), height, s->mono);

		add_columns(l, face->family, line, width, edip_rect(r.x1, 0, r.x2, height), GLYPH,
			    s->seen * cost);
		if (next.x1 > r.x2 && next.x1 <= r.x2 + MAX_GAP)
			add_columns(l, face->family, line, width,
				    edip_rect(r.x1, 0, next.x1, height), SHORTCUT, s->seen);
	}
	if (s->glyphs > 2 && s->seen > 1)
		add_columns(l, face->family, line, width, edip_rect(0, 0, width, height), SHORTCUT,
			    (s->seen - 1) * s->glyphs * (l->rotation % 180 ? 10 : 1));
	release(line);
}

static int longest_first(const void *a, const void *b)
{
	const struct sample *x = a, *y = b;

	if (x->glyphs != y->glyphs)
		return y->glyphs - x->glyphs;
	return memcmp(&x->word.rect, &y->word.rect, sizeof(x->word.rect));
}

void words_finish(struct learner *l)
{
	static const int gaps[] = { 1, 2, 3, 4, 5, 6, 7, 8, 12, 24, 0 };
	struct words *w = l->words;

	if (!w || !w->count)
		return;
	w->place_of_glyph = table_new();
	qsort(w->samples, w->count, sizeof(*w->samples), longest_first);
	sort_into_faces(w);

	for (struct sample *s = w->samples; s < w->samples + w->count; s++) {
		struct face *face = s->face ? &w->faces[s->face - 1] : NULL;

		if (face && !face->family) {
			face->family = family_new(l, s->mono);
			if (s->glyphs > 1)
				family_add_blanks(l, face->family, paper_of(s),
						  face->bottom - face->top, gaps);
		}
		if (face)
			cut(l, face, s);
	}
}
