/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fonts in the module's flash, indexed so that the planner can find their
 * characters in a picture. They are stored as the panel has them, and indexed as
 * clients see them. A character is found in four ways:
 *
 *	at any place, by the patch at one of its anchors
 *	at the place of a tile, by any of its blocks, if it has a tile's size
 *	next to another of its font, if it is a blank: all its columns are alike
 *	next to another of its font, by the signature of one of its first columns
 */
#ifndef EDIP_DICTIONARY_H
#define EDIP_DICTIONARY_H

#include "../../commands/flash.h"
#include "../../commands/font.h"
#include "../../commands/turn.h"
#include "../canvas/anchor.h"

#define EDIP_BLANKS		24
#define EDIP_KEY_BITS		16
#define EDIP_MAX_KEYS		100000
/* The index ends once &edip_dictionary.work has got this far. */
#define EDIP_MAX_INDEX_WORK	(48 << 20)
/* Room for a piece with the neighbours that its patches reach */
#define EDIP_PIECE_PITCH	(EDIP_PIECE_SIDE + 8)
#define EDIP_TILE_BLOCKS	4
#define EDIP_SIGNED_COLUMNS	3
#define EDIP_CACHE_ENTRIES	1024
#define EDIP_CACHE_PIXELS	(144 << 10)

/* The place of an anchor in its character. The index starts from 1. */
struct edip_key {
	u32 next;
	u32 hash;
	u8 font, code;
	u8 x, y;
};

/**
 * struct edip_unpacked - a character in the cache
 * @glyph: reads its next row
 * @name: the round of the cache, its font and its code
 * @rows: those that have been unpacked
 * @pixels: they, as the panel has them
 * @first: at depth 1, the offsets in the picture of a pixel of paper and one of ink
 */
struct edip_unpacked {
	struct edip_glyph glyph;
	u32 name;
	int rows;
	u16 *pixels;
	int first[2];
};

/**
 * struct edip_dictionary - the index
 * @flash: the file
 * @next: the next character to be indexed, as 256 times its font plus its code
 * @work: counts what building the index has taken, in pixels
 * @rotation: of the panel
 * @tile: the size of a tile as clients see it, at the origin
 * @pieces: characters that can be drawn
 * @tiles: those of them that have a tile's size
 * @keys: entries in @key
 * @fonts: the fonts
 * @blank: the codes of each font's blanks, the widest first, up to a 0
 * @bucket: the first key for each hash
 * @key: the keys
 * @signature: of each character
 * @unpacked: the characters that have been used lately, by a hash
 * @round: counts the times that the cache has been emptied
 * @cached: pixels of @cache that are in use
 * @cache: their pixels; while the index is built, the character in hand
 */
struct edip_dictionary {
	const struct edip_flash *flash;
	int next;
	u32 work;
	int rotation;
	struct edip_rect tile;
	unsigned int pieces, tiles, keys;
	struct edip_fonts fonts;
	u8 blank[EDIP_FONTS][EDIP_BLANKS + 1];
	u32 bucket[1 << EDIP_KEY_BITS];
	struct edip_key key[EDIP_MAX_KEYS + 1];
	u8 signature[EDIP_FONTS][256];
	struct edip_unpacked unpacked[EDIP_CACHE_ENTRIES];
	u8 round;
	int cached;
	u16 cache[EDIP_CACHE_PIXELS + 4];
};

/* A page is stored as tiles on a grid. Their size divides every model's screen. */
static inline struct edip_rect edip_tile_size(const struct edip_model *model, int rotation)
{
	int across = 80, down = model->height % 60 ? 68 : 60;

	return rotation % 180 ? edip_rect(0, 0, down, across) : edip_rect(0, 0, across, down);
}

/* Returns the next key with that hash, or the first if @key is NULL. */
static inline const struct edip_key *edip_next_key(const struct edip_dictionary *d, u32 hash,
						   const struct edip_key *key)
{
	u32 at = key ? key->next : d->bucket[hash >> (32 - EDIP_KEY_BITS)];

	while (at && d->key[at].hash != hash)
		at = d->key[at].next;
	return at ? &d->key[at] : NULL;
}

/* Keys are never 0. This one is for a patch in exactly these colours. */
static inline u32 edip_colour_key(const u16 *anchor, long pitch)
{
	return edip_patch_hash(anchor, pitch, 0) >> 32 ?: 1;
}

u8 edip_column_signature(const u16 *top, long pitch, int height);
u32 edip_shape_key(const u16 *anchor, long pitch);
u32 edip_block_key(struct edip_rect tile, const u16 *pixels, long pitch, int block);
void edip_dictionary_begin(struct edip_dictionary *zeroed, const struct edip_flash *flash,
			   const struct edip_model *model, int rotation);
bool edip_dictionary_add_next(struct edip_dictionary *d);

#endif
