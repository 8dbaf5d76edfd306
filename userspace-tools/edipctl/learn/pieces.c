// SPDX-License-Identifier: GPL-2.0
/* The pieces that have been found so far, by family. */
#include "learn.h"

/* Many times what a flash holds. Beyond it, only known pieces are counted. */
#define MAX_PIECE_BYTES	(64 << 20)
#define IMAGE_OVERHEAD	20

bool has_changed(const struct frame *f, struct edip_rect r)
{
	for (int y = r.y1; f->before && y < r.y2; y++)
		if (memcmp(frame_at(f, r.x1, y), f->before + (long)y * f->width + r.x1,
			   sizeof(u16) * rect_w(r)) != 0)
			return true;
	return !f->before;
}

/* About what those pixels cost on the wire as a part of an image */
int image_cost(const u16 *pixels, long pitch, int width, int height, bool mono)
{
	int changes = 0;

	if (mono)
		return width * height / 8;
	for (int y = 0; y < height; y++, pixels += pitch)
		for (int x = 1; x < width; x++)
			changes += pixels[x] != pixels[x - 1];
	return IMAGE_OVERHEAD + changes;
}

struct family *family_new(struct learner *l, bool mono)
{
	struct family *family = allocate(sizeof(*family));

	family->mono = mono;
	family->known = table_new();
	l->families = make_room(l->families, l->family_count + 1, sizeof(struct family *));
	l->families[l->family_count++] = family;
	return family;
}

/* Copies the pixels, or adds to the worth of a known piece. Returns its index, or -1. */
long family_add(struct learner *l, struct family *family, const u16 *pixels, long pitch,
		struct piece piece)
{
	u64 hash = hash_pixels(pixels, pitch, piece.width, piece.height);
	size_t row = sizeof(u16) * piece.width;
	long index = table_get(family->known, hash) - 1;

	if (index >= 0) {
		family->pieces[index].worth += piece.worth;
		family->pieces[index].role = min(family->pieces[index].role, piece.role);
		return index;
	}
	if (l->piece_bytes > MAX_PIECE_BYTES || max(piece.width, piece.height) > EDIP_PIECE_SIDE)
		return -1;
	l->piece_bytes += row * piece.height + 128;
	piece.pixels = allocate(row * piece.height);
	for (long y = 0; y < piece.height; y++)
		memcpy(piece.pixels + y * piece.width, pixels + y * pitch, row);
	PUSH(family->pieces, family->count) = piece;
	*table_at(family->known, hash) = (long)family->count;
	return (long)family->count - 1;
}

/* The widths end with a 0. */
void family_add_blanks(struct learner *l, struct family *family, u16 paper, int height,
		       const int *widths)
{
	u16 row[EDIP_PIECE_SIDE];

	memset16(row, paper, ARRAY_SIZE(row));
	for (; *widths && *widths <= EDIP_PIECE_SIDE; widths++)
		family_add(l, family, row, 0, (struct piece){ *widths, height, .role = BLANK });
}
