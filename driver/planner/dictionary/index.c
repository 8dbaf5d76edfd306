// SPDX-License-Identifier: GPL-2.0
/* Builds the index of a flash file's fonts. */
#include <linux/sched.h>

#include "dictionary.h"

/* These bound the time for building the index, and for a look-up, whatever the file. */
#define MAX_TRIES	200
#define MAX_ALIKE	48
#define MAX_ALIKE_TILES	24
#define MAX_CHAIN	96
#define ANCHORS		4
#define PITCH		((long)EDIP_PIECE_PITCH)

static u32 finish(u64 hash)
{
	return (hash ^ hash >> 29) * MIX >> 32 ?: 1;
}

/* Where the colour changes down a column. It is never 0. */
u8 edip_column_signature(const u16 *top, long pitch, int height)
{
	u32 changes = 0;

	for (int n = min(height, 32) - 1; n > 0; n--, top += pitch)
		changes = 2 * changes + (*top != top[pitch]);
	return (changes * 2654435761U >> 24) ?: 1;
}

/* For a patch in any two colours. Returns 0 if it has more. */
u32 edip_shape_key(const u16 *anchor, long pitch)
{
	u64 ink = quad_of(anchor[0]), paper = quad_of(anchor[-1]), shape = 0;

	for (int i = 0; i < PATCH_HEIGHT; i++, anchor += pitch) {
		u64 not_ink = nonzero_pixels(quad(anchor - 1) ^ ink);

		if (not_ink & nonzero_pixels(quad(anchor - 1) ^ paper))
			return 0;
		shape = shape >> 1 | not_ink;
	}
	return finish(shape * MIX + 2);
}

/* For one of a tile's blocks, from every other row. Returns 0 if the block is flat. */
u32 edip_block_key(struct edip_rect tile, const u16 *pixels, long pitch, int block)
{
	int width = rect_w(tile) / EDIP_TILE_BLOCKS, height = rect_h(tile) / EDIP_TILE_BLOCKS;
	u64 hash = block + 3, differs = 0;

	pixels += (long)(block / EDIP_TILE_BLOCKS) * height * pitch +
		  (long)(block % EDIP_TILE_BLOCKS) * width;
	for (long y = 0; y < height; y += 2) {
		for (long x = 0; x + 4 <= width; x += 4) {
			u64 four = quad(pixels + y * pitch + x);

			differs |= four ^ quad_of(pixels[0]);
			hash = ((hash << 7 | hash >> 57) ^ four) * MIX;
		}
	}
	return differs ? finish(hash) : 0;
}

/* Returns how many keys have that hash, or MAX_CHAIN if its bucket is full. */
static int count_alike(const struct edip_dictionary *d, u32 hash)
{
	int alike = 0, chain = 0;

	for (u32 at = d->bucket[hash >> (32 - EDIP_KEY_BITS)]; at; at = d->key[at].next) {
		alike += d->key[at].hash == hash;
		chain++;
	}
	return chain < MAX_CHAIN ? alike : MAX_CHAIN;
}

static bool add_key(struct edip_dictionary *d, struct edip_key key, int most_alike)
{
	u32 *bucket = &d->bucket[key.hash >> (32 - EDIP_KEY_BITS)];

	if (!key.hash || d->keys == EDIP_MAX_KEYS || count_alike(d, key.hash) >= most_alike)
		return false;
	key.next = *bucket;
	d->key[++d->keys] = key;
	*bucket = d->keys;
	return true;
}

/* The piece being indexed starts one pixel inside the scratch space. */
static u16 *scratch_at(struct edip_dictionary *d, int x, int y)
{
	return d->cache + (y + 1) * PITCH + x + 1;
}

static bool unpack(struct edip_dictionary *d, struct edip_glyph *glyph, struct edip_rect size)
{
	struct edip_walk walk = edip_walk(d->rotation, size, PITCH);
	u16 row[EDIP_PIECE_SIDE];

	for (int y = 0; y < walk.height; y++) {
		u16 *to = scratch_at(d, 0, 0) + walk.start + y * walk.down;

		if (!edip_glyph_read_row(glyph, row))
			return false;
		for (int x = 0; x < walk.width; x++)
			to[x * walk.right] = row[x];
	}
	return true;
}

/* A glyph usually stands on its own paper, which its bottom right corner shows. */
static void surround_with_paper(struct edip_dictionary *d, struct edip_rect size, bool mono)
{
	u16 paper = mono ? 0 : *scratch_at(d, size.x2 - 1, size.y2 - 1);

	for (int y = -1; y < size.y2 + PATCH_HEIGHT; y++) {
		int from = y >= 0 && y < size.y2 ? size.x2 : 0;

		*scratch_at(d, -1, y) = paper;
		memset16(scratch_at(d, from, y), paper, size.x2 + 4 - from);
	}
}

static bool is_blank(struct edip_dictionary *d, struct edip_rect size, bool mono)
{
	for (int y = 0; y < size.y2; y++) {
		const u16 *row = scratch_at(d, 0, y);

		if ((mono && row[0]) || memcmp(row, row + 1, (size.x2 - 1) * sizeof(*row)) != 0)
			return false;
	}
	/* A wide piece is blank by its nature, and a narrow one only if it is flat. */
	for (int y = 1; size.x2 == 1 && y < size.y2; y++)
		if (*scratch_at(d, 0, y) != *scratch_at(d, 0, 0))
			return false;
	return true;
}

static int width_in_picture(const struct edip_dictionary *d, int font, int code)
{
	struct edip_glyph glyph = { 0 };

	edip_glyph_open(&glyph, &d->fonts.font[font], code);
	return d->rotation % 180 ? glyph.height : glyph.width;
}

static void add_blank(struct edip_dictionary *d, int font, u8 code)
{
	u8 *blank = d->blank[font];

	for (int i = 0; i < EDIP_BLANKS && code; i++)
		if (!blank[i] ||
		    width_in_picture(d, font, blank[i]) < width_in_picture(d, font, code))
			swap(blank[i], code);
}

/*
 * Indexes anchors whose patch lies inside the piece, where no neighbour can spoil
 * it, or those whose patch does not. Returns how many more are target.
 */
static int add_anchors(struct edip_dictionary *d, struct edip_key key, struct edip_rect size,
		       bool inside, int target)
{
	bool mono = d->fonts.font[key.font].depth == 1;
	/* The anchors of a large piece are spread over its height. */
	int skip = size.y2 / (4 * ANCHORS) * 3, tries = 0;

	for (int y = 0; y < size.y2 && target && tries < MAX_TRIES; y++) {
		const u16 *row = scratch_at(d, -1, y);

		for (int at = 1; target; at++) {
			at = edip_next_anchor(row, PITCH, at, size.x2 + 1);
			if (at > size.x2)
				break;
			key.x = at - 1;
			key.y = y;
			if (inside != (key.x && y && key.x + 3 <= size.x2 &&
				       y + PATCH_HEIGHT <= size.y2))
				continue;
			key.hash = mono ? edip_shape_key(row + at, PITCH) :
					  edip_colour_key(row + at, PITCH);
			tries++;
			d->work += MAX_CHAIN;
			if (!add_key(d, key, MAX_ALIKE))
				continue;
			target--;
			y += skip;
			if (skip)
				break;
		}
	}
	return target;
}

static void add_tile(struct edip_dictionary *d, struct edip_key key)
{
	d->tiles++;
	for (int block = 0; block < EDIP_TILE_BLOCKS * EDIP_TILE_BLOCKS; block++) {
		key.hash = edip_block_key(d->tile, scratch_at(d, 0, 0), PITCH, block);
		add_key(d, key, MAX_ALIKE_TILES);
	}
}

/* Returns the pixels that it has read. */
static int add_piece(struct edip_dictionary *d, int font, int code)
{
	struct edip_key key = { .font = font, .code = code };
	bool mono = d->fonts.font[font].depth == 1;
	struct edip_glyph glyph;
	struct edip_rect size;
	int signed_column;

	/* With characters of several heights, nothing says where in its line each goes. */
	if (!edip_code_is_plain(code) || !edip_glyph_open(&glyph, &d->fonts.font[font], code) ||
	    glyph.height != d->fonts.font[font].height ||
	    max(glyph.width, glyph.height) > EDIP_PIECE_SIDE)
		return 0;
	size = d->rotation % 180 ? edip_rect(0, 0, glyph.height, glyph.width) :
				   edip_rect(0, 0, glyph.width, glyph.height);
	if (!unpack(d, &glyph, size))
		return rect_area(size);

	d->fonts.usable[font][code / 8] |= 1 << code % 8;
	d->pieces++;
	signed_column = min_t(int, size.x2, EDIP_SIGNED_COLUMNS) - 1;
	d->signature[font][code] =
		edip_column_signature(scratch_at(d, signed_column, 0),
				      PITCH, size.y2);
	surround_with_paper(d, size, mono);
	if (!mono && size.x2 == d->tile.x2 && size.y2 == d->tile.y2)
		add_tile(d, key);
	if (is_blank(d, size, mono))
		add_blank(d, font, code);
	else
		add_anchors(d, key, size, false, add_anchors(d, key, size, true, ANCHORS));
	return rect_area(size);
}

/* A font that another page overrides would depend on the page that a user has chosen. */
static bool open_font(struct edip_font *font, const struct edip_flash *flash, int number)
{
	u32 address = edip_flash_find(flash, EDIP_FLASH_FONTS, 0, number);

	if (address == EDIP_FLASH_NOWHERE)
		return false;
	for (int page = 1; page < EDIP_FLASH_PAGES; page++)
		if (edip_flash_find(flash, EDIP_FLASH_FONTS, page, number) != EDIP_FLASH_NOWHERE)
			return false;
	return edip_font_open(font, flash->memory + address, edip_flash_room(flash, address)) &&
	       !font->keyed;
}

/**
 * edip_dictionary_begin - start to index whatever can be drawn exactly
 * @d: the dictionary, zeroed
 * @flash: the file, whose memory must outlive the dictionary
 * @model: of the module
 * @rotation: of the panel
 */
void edip_dictionary_begin(struct edip_dictionary *d, const struct edip_flash *flash,
			   const struct edip_model *model, int rotation)
{
	d->flash = flash;
	d->rotation = rotation;
	d->tile = edip_tile_size(model, rotation);
	/* Font 0 is the terminal's on some models. */
	d->next = 256;
}

/* Indexes one more character. Returns false if there is none, or no time for it. */
bool edip_dictionary_add_next(struct edip_dictionary *d)
{
	int font = d->next / 256, code = d->next % 256, pixels;

	if (font == EDIP_FONTS || d->work >= EDIP_MAX_INDEX_WORK)
		return false;
	if (!code && !open_font(&d->fonts.font[font], d->flash, font)) {
		d->fonts.font[font].base = NULL;
		d->next += 256;
		return true;
	}
	pixels = add_piece(d, font, code);
	d->work += pixels;
	d->next++;
	return true;
}
