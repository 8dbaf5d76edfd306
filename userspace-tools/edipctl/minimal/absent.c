// SPDX-License-Identifier: GPL-2.0
/* The minimal edipctl links this in place of each file that needs a library. */
#include "../base/frames.h"
#include "../fonts/fonts.h"

#define LACKS	"this minimal edipctl lacks "
#define REMEDY	"; use the full one, on any computer"

const char *const packed_suffix = "";

/* This ends the program, since a refusal would let "tune" take a sound recording for damaged. */
static void NO_RETURN lack_xz(const char *path)
{
	errx(EXIT_INPUT, "%s: " LACKS "liblzma, and knows only traces without .xz", path);
}

struct xz *xz_begin_reading(const char *path)
{
	lack_xz(path);
}

struct xz *xz_begin_writing(const char *path)
{
	lack_xz(path);
}

size_t xz_read(struct frames *frames, void *to, size_t len)
{
	lack_xz(frames->path);
}

void xz_write(struct frames *frames, const void *data, size_t len,
	      void (*put)(struct frames *frames, const void *data, size_t len))
{
	lack_xz(frames->path);
}

void xz_end(struct xz *xz)
{
}

struct bytes gunzip(struct bytes file, const char *name)
{
	refuse("%s: " LACKS "zlib; unpack the font with gunzip", name);
}

struct album *font_from_system(struct font_request *request)
{
	refuse(LACKS "FreeType and fontconfig, for the font \"%s\"" REMEDY, request->face);
}

struct image image_decode(struct bytes file, const char *path, struct image_request request)
{
	refuse("%s: " LACKS "GraphicsMagick, and reads only G16 images; %s", path,
	       "make one with 'convert' of the full edipctl");
}

struct album *image_load_frames(const char *path)
{
	refuse("%s: " LACKS "GraphicsMagick, to read an animation" REMEDY, path);
}

void image_scale(struct image *image, int width, int height)
{
	refuse(LACKS "GraphicsMagick, to scale %dx%d pixels to %dx%d" REMEDY, image->width,
	       image->height, width, height);
}

void image_reduce(struct image *image, int colours)
{
	refuse(LACKS "GraphicsMagick, to reduce a picture's colours" REMEDY);
}

void image_add_png_palette(struct image *image, struct bytes file)
{
	refuse(LACKS "libpng" REMEDY);
}

void image_save_png(const struct image *image, const char *path)
{
	refuse("%s: " LACKS "libpng, to write a PNG file", path);
}
