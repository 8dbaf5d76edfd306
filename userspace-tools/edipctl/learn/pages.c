// SPDX-License-Identifier: GPL-2.0
/*
 * The driver draws a tile only if it shows nothing that the frame lacks. So each page is also
 * stored bare: without its words, and without the needles and curves that its frames differ in.
 */
#include "learn.h"

#define MAX_PAGES	128
/* A frame shows a known page if less than this part of its pixels differ. */
#define CHANGED_PART	6
/* No stroke of a glyph is so long. */
#define PLAIN_RUN	24

static bool is_same_page(const u16 *page, const u16 *pixels, long count)
{
	long allowed = count / CHANGED_PART;

	for (long i = 0; i < count && allowed >= 0; i++)
		allowed -= page[i] != pixels[i];
	return allowed >= 0;
}

/* Where the two differ, the background is the colour that has more plain pixels in the page. */
static void keep_background(u16 *page, const u16 *pixels, long count)
{
	long *plain = allocate(sizeof(long) << 16);

	for (long i = PLAIN_RUN; i < count; i++)
		plain[page[i]] += !memcmp(page + i - PLAIN_RUN, page + i - PLAIN_RUN + 1,
					  PLAIN_RUN * sizeof(*page));
	for (long i = 0; i < count; i++)
		if (plain[pixels[i]] > plain[page[i]])
			page[i] = pixels[i];
	release(plain);
}

void pages_learn(struct learner *l, const struct frame *f)
{
	long count = (long)f->width * f->height;
	u16 *pixels;

	for (size_t i = l->page_count; i--;) {
		if (is_same_page(l->pages[i], f->pixels, count)) {
			keep_background(l->pages[i], f->pixels, count);
			return;
		}
	}
	if (l->page_count == MAX_PAGES)
		return;
	pixels = memcpy(allocate(sizeof(u16) * count), f->pixels, sizeof(u16) * count);
	PUSH(l->pages, l->page_count) = pixels;
}

static void erase_words(const struct frame *f, u16 *pixels)
{
	size_t count;
	struct word *words = find_words(f, &count);

	for (const struct word *w = words; w < words + count; w++)
		for (long y = w->rect.y1; y < w->rect.y2; y++)
			memset16(pixels + y * f->width + w->rect.x1, w->paper, rect_w(w->rect));
	release(words);
}

void pages_count_tiles(struct learner *l)
{
	for (size_t i = 0; i < l->page_count; i++) {
		struct frame f = { l->width, l->height, l->pages[i] };

		erase_words(&f, l->pages[i]);
		tiles_count(l, &f, true);
	}
}

/* These come before the frames' own tiles, since the driver indexes only so many that are alike. */
void pages_fetch_tiles(struct learner *l)
{
	for (size_t i = 0; i < l->page_count; i++)
		tiles_fetch(l, &(struct frame){ l->width, l->height, l->pages[i] });
}
