/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Chooses what to store in the flash. Frames and pieces are RGB565, as clients see them.
 *
 *	stages.c    runs the others; start here
 *	tiles.c     whole pages and backgrounds, on the planner's grid
 *	pages.c     those pages without what varies
 *	cells.c     the characters of a console or terminal, which stand in a grid
 *	words.c     finds any other text and icons on flat paper
 *	families.c  sorts those words into typefaces, and cuts them into glyphs
 *	artwork.c   small cells of what is neither, to be found at any place
 *	pack.c      turns the pieces and tiles into fonts
 */
#ifndef EDIPCTL_LEARN_H
#define EDIPCTL_LEARN_H

#include "../../../driver/planner/dictionary/dictionary.h"
#include "../project/project.h"

struct frame {
	int width, height;
	const u16 *pixels;
	const u16 *before;	/* NULL for a first frame */
};

static inline const u16 *frame_at(const struct frame *f, int x, int y)
{
	return f->pixels + (long)y * f->width + x;
}

/* What is stored as one character. At one bit a pixel, 1 is ink and 0 paper. */
enum role { BLANK, GLYPH, SHORTCUT };

struct piece {
	int width, height;
	u16 *pixels;
	enum role role;		/* a shortcut stands for several others */
	long worth;		/* about the bytes that it has saved in the recordings */
};

/* Pieces of one height, which can follow each other in a string */
struct family {
	bool mono;
	struct piece *pieces;
	size_t count;
	struct table *known;
};

/* Cells of one size, in the order in which they were found */
#define ARTWORK_SIZES 3
struct artwork {
	struct piece *cells;
	size_t count;
	struct table *known;
};

struct learner {
	const struct edip_model *model;
	int rotation, width, height;
	long frames;
	struct family **families;
	size_t family_count, piece_bytes;
	struct tiles *tiles;
	u16 **pages;
	size_t page_count;
	struct cells *cells;
	struct words *words;
	struct artwork artwork[ARTWORK_SIZES];
};

static inline struct learner learner_for(const struct edip_model *model, int rotation)
{
	if (rotation % 180)
		return (struct learner){ model, rotation, model->height, model->width };
	return (struct learner){ model, rotation, model->width, model->height };
}

/* table.c: maps hashes to numbers, which start as 0 */
struct table *table_new(void);
long *table_at(struct table *table, u64 hash);
long table_get(const struct table *table, u64 hash);
size_t table_count(const struct table *table);
void table_release(struct table *table);
u64 hash_pixels(const u16 *pixels, long pitch, int width, int height);
u64 hash_with(u64 hash, u64 value);

/* pieces.c */
bool has_changed(const struct frame *f, struct edip_rect r);
struct family *family_new(struct learner *l, bool mono);
long family_add(struct learner *l, struct family *family, const u16 *pixels, long pitch,
		struct piece piece);
void family_add_blanks(struct learner *l, struct family *family, u16 paper, int height,
		       const int *widths);
int image_cost(const u16 *pixels, long pitch, int width, int height, bool mono);

/* tiles.c. All frames are counted, and then all are offered again, in the same order. */
struct tile {
	u64 hash;
	long worth, bytes, order;
	bool chosen;
	u16 *pixels;
};

void tiles_count(struct learner *l, const struct frame *f, bool essential);
void tiles_choose(struct learner *l, long bytes);
void tiles_fetch(struct learner *l, const struct frame *f);
struct tile *tiles_all(const struct learner *l, size_t *count);

/* pages.c */
void pages_learn(struct learner *l, const struct frame *f);
void pages_count_tiles(struct learner *l);
void pages_fetch_tiles(struct learner *l);

/* cells.c. Returns false if the frame's changes are not text in a grid. */
bool cells_learn(struct learner *l, const struct frame *f);

/* words.c */
struct word {
	struct edip_rect rect;
	u16 paper;
};

struct word *find_words(const struct frame *f, size_t *count);

/* families.c */
void words_learn(struct learner *l, const struct frame *f);
void words_finish(struct learner *l);

/* artwork.c */
void artwork_learn(struct learner *l, const struct frame *f);

/* pack.c. These add fonts to the project, as far as its size allows. */
struct packing {
	struct project *project;
	bool taken[EDIP_FONTS];		/* font numbers */
	long room;			/* bytes */
	int fonts, glyphs, tiles, left_out;
	long glyph_bytes, tile_bytes;
};

void pack_families(struct learner *l, struct packing *p);
void pack_artwork(struct learner *l, struct packing *p);
void pack_tiles(struct learner *l, struct packing *p);

/* stages.c */
void learn_frame(struct learner *l, const struct frame *f, bool is_picture);
void learn_choose(struct learner *l, struct packing *p);

/* standard.c */
void add_standard_fonts(struct project *project);

/* player.c */
struct player *player_open(const struct learner *l, const char *path);
const struct frame *player_next(struct player *p);
void player_close(struct player *p);

/* estimate.c */

/**
 * struct line_model - what an estimate takes the link to be
 * @baud: its rate, or 0 for the highest
 * @failsafe: each packet also restarts the module's timer
 */
struct line_model {
	long baud;
	bool failsafe;
};

/**
 * struct cost - of a frame, or of a slice
 * @bytes: of its commands
 * @ns: their time on the line
 * @readable_ns: the part of that after which the picture is readable, or NOT_READABLE
 */
struct cost {
	long bytes;
	s64 ns, readable_ns;
};

#define NOT_READABLE	(-1)
#define HIGHEST_BAUD	230400

/* The flash may be NULL. */
struct estimate *estimate_new(const struct learner *l, const struct edip_flash *flash,
			      struct line_model line);
struct cost estimate_frame(struct estimate *e, const struct frame *f);
/* For an animation, the planner is told the time, and may wait as it does in the driver. */
void estimate_commit(struct estimate *e, const struct frame *f, s64 at_ns);
/* The next slice has no bytes if the picture is right, or if estimate_waits(). */
struct cost estimate_slice(struct estimate *e, s64 now_ns);
bool estimate_waits(const struct estimate *e);
/* The milliseconds that so many of 100 frames take at most. It sorts the times. */
long percentile_ms(s64 *ns, size_t count, int percent);
/* The costliest frame in grey, and in red where the bytes of all frames but the first went */
struct image estimate_picture(const struct estimate *e);

#endif
