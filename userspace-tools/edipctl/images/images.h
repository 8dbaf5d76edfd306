/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures in memory and in files. */
#ifndef EDIPCTL_IMAGES_H
#define EDIPCTL_IMAGES_H

#include "../../../driver/commands/g16.h"
#include "../../../driver/commands/rect.h"
#include "../../../driver/planner/colour.h"
#include "../base/base.h"

#define OPAQUE	0xff000000U
/* How a picture of one bit a pixel is held */
#define INK	OPAQUE
#define PAPER	0xffffffffU

/* A 200-megapixel phone takes 16,320 x 12,240. A JPEG shrinks as it is decoded. */
#define MAX_IMAGE_BYTES		(128 << 20)
#define MAX_IMAGE_SIDE		20000
#define MAX_IMAGE_PIXELS	64000000

struct image {
	int width, height;
	u32 *pixels;		/* ARGB8888 */
	int delay;		/* of an animation's frame, in tenths of a second */
	/* If the file has a palette. Whatever changes the pixels drops it. */
	int colours;
	u32 *palette;
	u8 *indices;
};

/* The pictures of a G16 object, by number. One with no width is missing. */
struct album {
	int first, last;
	bool mono;
	struct image picture[256];
};

static inline size_t pixel_count(const struct image *image)
{
	return (size_t)image->width * image->height;
}

static inline u32 *pixel_at(const struct image *image, int x, int y)
{
	return image->pixels + (size_t)y * image->width + x;
}

static inline bool is_clear(u32 pixel)
{
	return pixel < 0x80000000U;
}

/* image.c */
struct image image_new(int width, int height, u32 colour);
struct image image_part(const struct image *image, struct edip_rect r);
struct edip_rect image_extent(const struct image *image, u32 margin);
struct image image_from_rgb565(const u16 *pixels, long pitch, struct edip_rect r);
void image_drop_palette(struct image *image);
void image_release(struct image *image);
void image_size_within(int *width, int *height, int most_across, int most_down);
u16 *image_centred(const struct image *image, int width, int height, bool paper, bool dither);
struct album *album_new(void);
void album_put(struct album *album, int number, struct image image);
void album_release(struct album *album);

/* load.c. A picture that is larger than the size given comes back smaller, in proportion. */
struct image_request {
	int picture;		/* which of a file's pictures, from 0 */
	int width, height;	/* 0 to take it as it is */
};

struct image image_load(const char *path, struct image_request request);
void image_resize(struct image *image, int width, int height);

/* magick.c */
struct image image_decode(struct bytes file, const char *path, struct image_request request);
struct album *image_load_frames(const char *path);
void image_scale(struct image *image, int width, int height);
void image_reduce(struct image *image, int colours);

/* png.c */
void image_add_png_palette(struct image *image, struct bytes file);
void image_save_png(const struct image *image, const char *path);

/* g16.c: one picture, as ESC UL takes it */
bool is_g16(struct bytes bytes);
struct image image_from_g16(struct bytes bytes, const char *name, int picture);
struct bytes image_to_g16(const struct image *image);

/* album.c: several pictures, as the flash stores them */
enum rle_choice { RLE_NEVER, RLE_ALWAYS, RLE_IF_SMALLER };

struct symbols {
	int depth, key;		/* the key is the transparent symbol, or -1 */
	unsigned int colours;
	u16 palette[256];
	u16 of_colour[65536];
};

struct symbols *choose_symbols(const struct image *images, int count);
struct symbols *true_colour_symbols(int key);
bool put_pixels(struct bytes *out, const struct symbols *s, const struct image *image,
		enum rle_choice choice);
struct bytes album_to_g16(const struct album *album, enum rle_choice rle);
struct album *album_from_g16(struct bytes bytes, const char *name);

#endif
