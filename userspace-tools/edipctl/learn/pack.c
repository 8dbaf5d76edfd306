// SPDX-License-Identifier: GPL-2.0
/*
 * Makes fonts. The characters of a font have one height on the panel, and a string cannot
 * change its font. So a family gets a font of its own, and only small ones share.
 */
#include "learn.h"

/* The vendor's fonts start at the space, which may be given another width. */
#define FIRST_CODE	33
/* The codes from there on that edip_code_is_plain() allows */
#define CAPACITY	218
/* A family too large for one font repeats this many of its best glyphs in each. */
#define REPEATED	64
#define MAX_FONTS_EACH	6
#define LEAST_WORTH	30
/* A font's entry in the directory, and those of the numbers that it may skip */
#define DIRECTORY_BYTES	3

struct font_plan {
	bool mono;
	int stored_height, count, blanks;
	long worth;
	const struct piece *pieces[CAPACITY];
};

struct plans {
	struct font_plan *all;
	size_t count;
};

static struct image on_the_panel(const struct learner *l, const struct piece *piece, bool mono)
{
	struct edip_walk walk = edip_walk(l->rotation, edip_rect(0, 0, piece->width, piece->height),
					  piece->width);
	struct image image = image_new(walk.width, walk.height, 0);

	for (int y = 0; y < walk.height; y++) {
		for (int x = 0; x < walk.width; x++) {
			u16 pixel = piece->pixels[walk.start + y * walk.down + x * walk.right];

			*pixel_at(&image, x, y) = !mono ? OPAQUE | edip_widen(pixel) :
						  pixel ? INK : PAPER;
		}
	}
	return image;
}

static struct bytes encode(const struct learner *l, const struct font_plan *plan)
{
	struct album *album = album_new();
	struct bytes g16;

	album->mono = plan->mono;
	for (int i = 0, code = FIRST_CODE; i < plan->count; i++, code++) {
		while (!edip_code_is_plain(code))
			code++;
		album_put(album, code, on_the_panel(l, plan->pieces[i], plan->mono));
	}
	g16 = album_to_g16(album, RLE_IF_SMALLER);
	album_release(album);
	return g16;
}

/* Drops the plan's last pieces until it fits. Returns the bytes that it has taken. */
static long store(const struct learner *l, struct packing *p, struct font_plan *plan)
{
	int number = 1, wanted = plan->count;
	struct bytes g16 = { 0 };
	long bytes = 0;

	while (number < EDIP_FONTS && p->taken[number])
		number++;
	if (number == EDIP_FONTS)
		plan->count = 0;
	for (; plan->count > plan->blanks; plan->count -= 1 + plan->count / 16) {
		g16 = encode(l, plan);
		bytes = (long)g16.len + DIRECTORY_BYTES;
		if (bytes <= p->room)
			break;
		release(g16.data);
	}
	if (plan->count <= plan->blanks)
		plan->count = 0;
	p->left_out += wanted - plan->count;
	if (!plan->count)
		return 0;
	project_add(p->project, (struct object_id){ KIND_FONT, 0, number }, g16);
	p->taken[number] = true;
	p->room -= bytes;
	p->fonts++;
	return bytes;
}

static int stored_height(const struct learner *l, const struct piece *piece)
{
	return l->rotation % 180 ? piece->width : piece->height;
}

static int by_rank(const void *a, const void *b, void *learner)
{
	const struct piece *x = *(const struct piece *const *)a,
			   *y = *(const struct piece *const *)b;

	if (stored_height(learner, x) != stored_height(learner, y))
		return stored_height(learner, x) - stored_height(learner, y);
	if (x->role != y->role)
		return (int)x->role - (int)y->role;
	return x->worth != y->worth ? (x->worth < y->worth) - (x->worth > y->worth) :
				      (x > y) - (x < y);
}

static void put(struct font_plan *plan, const struct piece *piece, bool counts)
{
	plan->pieces[plan->count++] = piece;
	plan->blanks += piece->role == BLANK;
	plan->worth += counts ? piece->worth : 0;
}

static struct font_plan *plan_with_room(struct plans *plans, struct font_plan wanted)
{
	for (size_t i = 0; i < plans->count; i++) {
		struct font_plan *plan = &plans->all[i];

		if (plan->mono == wanted.mono && plan->stored_height == wanted.stored_height &&
		    plan->count + wanted.count <= CAPACITY &&
		    plan->blanks + wanted.blanks <= EDIP_BLANKS)
			return plan;
	}
	PUSH(plans->all, plans->count) = (struct font_plan){ wanted.mono, wanted.stored_height };
	return &plans->all[plans->count - 1];
}

/* The pieces have one stored height, and are ranked: blanks, glyphs, shortcuts. */
static void plan_group(struct plans *plans, struct font_plan wanted, const struct piece **ranked,
		       int count)
{
	int at = 0;
	long worth = 0;

	for (int i = 0; i < count; i++) {
		wanted.blanks += ranked[i]->role == BLANK;
		worth += ranked[i]->worth;
	}
	if (worth < LEAST_WORTH)
		return;
	for (int fonts = 0; fonts < MAX_FONTS_EACH && at < count; fonts++) {
		int repeated = at ? wanted.blanks + REPEATED : 0;
		struct font_plan *plan;

		if (at && ranked[at]->role == SHORTCUT)
			return;
		wanted.count = min(repeated + count - at, CAPACITY);
		plan = plan_with_room(plans, wanted);
		for (int i = 0; i < repeated; i++)
			put(plan, ranked[i], false);
		for (int i = repeated; i < wanted.count; i++)
			put(plan, ranked[at++], true);
	}
}

static void plan_family(struct learner *l, struct plans *plans, const struct family *family)
{
	const struct piece **ranked = allocate(family->count * sizeof(struct piece *));

	for (size_t i = 0; i < family->count; i++)
		ranked[i] = &family->pieces[i];
	qsort_r(ranked, family->count, sizeof(struct piece *), by_rank, l);
	for (size_t at = 0, end = 0; at < family->count; at = end) {
		struct font_plan wanted = { family->mono, stored_height(l, ranked[at]) };

		while (end < family->count && stored_height(l, ranked[end]) == wanted.stored_height)
			end++;
		plan_group(plans, wanted, ranked + at, (int)(end - at));
	}
	release(ranked);
}

static int by_worth(const void *a, const void *b)
{
	const struct font_plan *x = a, *y = b;

	return (x->worth < y->worth) - (x->worth > y->worth);
}

/* Some font numbers, and some keys of the driver's index, are kept for the tiles. */
static bool has_font_to_spare(const struct packing *p)
{
	int free = 0;

	for (int number = 1; number < EDIP_FONTS; number++)
		free += !p->taken[number];
	return (free > 24 || p->fonts < 8) && p->glyphs <= EDIP_MAX_KEYS / 9;
}

void pack_families(struct learner *l, struct packing *p)
{
	struct plans plans = { allocate(0) };

	for (size_t i = 0; i < l->family_count; i++)
		plan_family(l, &plans, l->families[i]);
	qsort(plans.all, plans.count, sizeof(*plans.all), by_worth);

	for (struct font_plan *plan = plans.all; plan < plans.all + plans.count; plan++) {
		if (!has_font_to_spare(p)) {
			p->left_out += plan->count;
			continue;
		}
		p->glyph_bytes += store(l, p, plan);
		p->glyphs += plan->count;
	}
	release(plans.all);
}

/* It may take half of the room that is left. Pages need the rest. */
void pack_artwork(struct learner *l, struct packing *p)
{
	long keep = p->room / 2;

	for (const struct artwork *art = l->artwork; art < l->artwork + ARTWORK_SIZES; art++) {
		size_t at = 0;

		while (at < art->count && p->room > keep && has_font_to_spare(p)) {
			struct font_plan plan = { 0 };

			while (at < art->count && plan.count < CAPACITY)
				put(&plan, &art->cells[at++], false);
			p->glyph_bytes += store(l, p, &plan);
			p->glyphs += plan.count;
		}
		p->left_out += (int)(art->count - at);
	}
}

static int by_order(const void *a, const void *b)
{
	const struct tile *x = a, *y = b;

	return x->pixels && y->pixels ? (int)(x->order - y->order) : !x->pixels - !y->pixels;
}

/* The tiles of a page come one after the other, and so mostly share a font. */
void pack_tiles(struct learner *l, struct packing *p)
{
	struct edip_rect size = edip_tile_size(l->model, l->rotation);
	struct piece pieces[CAPACITY];
	size_t count, at = 0;
	struct tile *tiles = tiles_all(l, &count);

	if (count)
		qsort(tiles, count, sizeof(*tiles), by_order);
	while (at < count && tiles[at].pixels) {
		struct font_plan plan = { 0 };

		for (; at < count && tiles[at].pixels && plan.count < CAPACITY; at++) {
			pieces[plan.count] = (struct piece){ size.x2, size.y2, tiles[at].pixels,
							     GLYPH };
			put(&plan, &pieces[plan.count], false);
		}
		p->tile_bytes += store(l, p, &plan);
		p->tiles += plan.count;
	}
	p->left_out += (int)(count - at);
}
