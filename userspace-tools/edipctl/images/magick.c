// SPDX-License-Identifier: GPL-2.0
/*
 * Reads, scales and reduces pictures with GraphicsMagick. It is told the format and
 * never the file's name, so that it runs none of its scripts or helper programs.
 */
#include <magick/api.h>

#include "images.h"

#define MAX_FRAMES 256

static const struct {
	const char *signature, *format;
} formats[] = {
	{ "\x89PNG", "PNG" }, { "\xff\xd8", "JPEG" }, { "BM", "BMP" }, { "GIF8", "GIF" },
};

static ExceptionInfo problem;

static void start_library(void)
{
	static bool started;

	if (started)
		DestroyExceptionInfo(&problem);
	else
		InitializeMagickEx(NULL, MAGICK_OPT_NO_SIGNAL_HANDER, NULL);
	started = true;
	GetExceptionInfo(&problem);
	SetMagickResourceLimit(DiskResource, 0);
	SetMagickResourceLimit(MapResource, 0);
	SetMagickResourceLimit(MemoryResource, 1100L << 20);
	SetMagickResourceLimit(ThreadsResource, 1);
}

static Image *checked(Image *result, const char *name)
{
	const char *reason = problem.reason ?: "no pixels";
	/* The JPEG reader only warns when its data ends early. */
	bool cut_short = strstr(reason, "remature end");

	if (result && problem.severity < ErrorException && !cut_short)
		return result;
	if (result)
		DestroyImageList(result);
	/* The JPEG library asks for a temporary file once its memory has run out. */
	if (strstr(reason, "Backing store"))
		refuse("%s: too large for a progressive JPEG, which must be unpacked whole; %s",
		       name, "save it smaller, or as a baseline JPEG");
	if (problem.severity == ResourceLimitError || problem.severity == CacheError)
		refuse("%s: there is not enough memory for this image (%s)", name, reason);
	refuse("%s: damaged or unsupported image (%s)", name, reason);
}

/* Takes the place of the first. */
static Image *replace(Image *old, Image *result, const char *name)
{
	DestroyImageList(old);
	return checked(result, name);
}

static const char *format_of(struct bytes file, const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (has_at(file, 0, formats[i].signature))
			return formats[i].format;
	/* TGA has no signature. */
	if (has_suffix(path, ".tga"))
		return "TGA";
	refuse("%s: not a PNG, JPEG, BMP, GIF, TGA or G16 image", path);
}

static Image *run_reader(struct bytes file, const char *path, const char *size, int frames)
{
	const char *format = format_of(file, path);
	ImageInfo *info;
	Image *result;

	start_library();
	info = CloneImageInfo(NULL);
	snprintf(info->filename, sizeof(info->filename), "%s:", format);
	snprintf(info->magick, sizeof(info->magick), "%s", format);
	if (size)
		CloneString(&info->size, size);
	info->subrange = max(frames, 1);
	result = frames ? BlobToImage(info, file.data, file.len, &problem) :
			  PingBlob(info, file.data, file.len, &problem);
	DestroyImageInfo(info);
	return checked(result, path);
}

/* A 16-bit BMP without masks has five bits a colour, but some releases of the library take 565. */
static struct bytes with_explicit_masks(struct bytes file)
{
	enum { OFFSET = 10, SIZE = 18, DEPTH = 28, COMPRESSION = 30, HEADERS = 54, BITFIELDS = 3 };
	struct bytes out = { 0 };

	if (!has_at(file, 0, "BM") || file.len < HEADERS || long_at(file.data + OFFSET + 4) < 40 ||
	    word_at(file.data + DEPTH) != 16 || long_at(file.data + COMPRESSION) ||
	    long_at(file.data + OFFSET) > file.len)
		return file;
	append(&out, "BM\0\0\0\0\0\0\0\0", OFFSET);
	append_number(&out, HEADERS + 12, 4);
	append_number(&out, 40, 4);
	append(&out, file.data + SIZE, COMPRESSION - SIZE);
	append_number(&out, BITFIELDS, 4);
	while (out.len < HEADERS)
		append_number(&out, 0, 1);
	for (int shift = 10; shift >= 0; shift -= 5)
		append_number(&out, 0x1f << shift, 4);
	append(&out, file.data + long_at(file.data + OFFSET),
	       file.len - long_at(file.data + OFFSET));
	return out;
}

static Image *decode(struct bytes file, const char *path, int side, int frames)
{
	Image *header = run_reader(file, path, NULL, 0);
	unsigned long width = header->columns, height = header->rows;
	/* The JPEG reader stops at the least of its scales that leaves this much. */
	bool shrinks = side && !strcmp(header->magick, "JPEG") && min(width, height) > 4UL * side;
	char size[32];

	DestroyImageList(header);
	if (max(width, height) > MAX_IMAGE_SIDE || (!shrinks && width * height > MAX_IMAGE_PIXELS))
		refuse("%s: %lux%lu pixels are over the limit of %d a side and %d million in all",
		       path, width, height, MAX_IMAGE_SIDE, MAX_IMAGE_PIXELS / 1000000);
	snprintf(size, sizeof(size), "%dx%d", 2 * side, 2 * side);
	return run_reader(file, path, shrinks ? size : NULL, frames);
}

static u32 argb(const PixelPacket *pixel, bool has_alpha)
{
	u32 alpha = has_alpha ? 255 - ScaleQuantumToChar(pixel->opacity) : 255;

	return alpha << 24 | ScaleQuantumToChar(pixel->red) << 16 |
	       ScaleQuantumToChar(pixel->green) << 8 | ScaleQuantumToChar(pixel->blue);
}

static struct image from_library(Image *from)
{
	struct image image = image_new((int)from->columns, (int)from->rows, 0);
	size_t at = 0;

	if (from->colorspace == CMYKColorspace)
		TransformColorspace(from, RGBColorspace);
	image.delay = (int)min((from->delay + 5) / 10, 127UL);
	if (from->storage_class == PseudoClass && from->colors <= 256) {
		image.colours = (int)from->colors;
		image.palette = allocate(sizeof(u32) * 256);
		image.indices = allocate(pixel_count(&image));
	}
	for (int i = 0; i < image.colours; i++)
		image.palette[i] = argb(&from->colormap[i], false);

	for (int y = 0; y < image.height; y++) {
		const PixelPacket *row = AcquireImagePixels(from, 0, y, image.width, 1, &problem);
		const IndexPacket *indices = image.colours ? AccessImmutableIndexes(from) : NULL;

		for (int x = 0; row && x < image.width; x++, at++) {
			image.pixels[at] = argb(&row[x], from->matte);
			if (!indices)
				continue;
			image.indices[at] = indices[x];
			image.palette[image.indices[at]] = image.pixels[at];
		}
	}
	return image;
}

static Image *to_library(const struct image *image)
{
	start_library();
	return checked(ConstituteImage(image->width, image->height,
				       CONFIG_CPU_BIG_ENDIAN ? "ARGB" : "BGRA", CharPixel,
				       image->pixels, &problem), "the picture");
}

/* Puts the result in the place of the image's pixels. */
static void take_result(struct image *image, Image *result)
{
	int delay = image->delay;

	image_release(image);
	*image = from_library(result);
	image->delay = delay;
	image_drop_palette(image);
	DestroyImageList(result);
}

static Image *scaled(Image *from, int width, int height, const char *name)
{
	if (width == (int)from->columns && height == (int)from->rows)
		return from;
	return replace(from, ResizeImage(from, width, height, LanczosFilter, 1, &problem), name);
}

void image_scale(struct image *image, int width, int height)
{
	take_result(image, scaled(to_library(image), width, height, "the picture"));
}

void image_reduce(struct image *image, int colours)
{
	Image *result = to_library(image);
	QuantizeInfo how;

	GetQuantizeInfo(&how);
	how.number_colors = colours;
	how.dither = false;
	how.colorspace = TransparentColorspace;
	QuantizeImage(&how, result);
	take_result(image, result);
}

/* An animation's frames become whole pictures. */
static Image *decode_frames(struct bytes file, const char *path, int side, int frames)
{
	struct bytes mended = with_explicit_masks(file);
	Image *all = decode(mended, path, side, frames);

	if (mended.data != file.data)
		release(mended.data);
	return all->next ? replace(all, CoalesceImages(all, &problem), path) : all;
}

struct image image_decode(struct bytes file, const char *path, struct image_request request)
{
	Image *all = decode_frames(file, path, max(request.width, request.height),
				   request.picture + 1);
	int frames = (int)GetImageListLength(all), width, height;
	struct image image;

	if (frames <= request.picture) {
		DestroyImageList(all);
		refuse("%s: has pictures 0 to %d only", path, frames - 1);
	}
	while (all->next && request.picture--)
		DeleteImageFromList(&all);
	width = (int)all->columns;
	height = (int)all->rows;

	/* Scaling comes first, as it leaves less to turn. */
	if (request.width && all->orientation >= LeftTopOrientation)
		swap(request.width, request.height);
	if (request.width)
		image_size_within(&width, &height, request.width, request.height);
	all = scaled(all, width, height, path);
	if (all->orientation > TopLeftOrientation)
		all = replace(all, AutoOrientImage(all, all->orientation, &problem), path);
	image = from_library(all);
	DestroyImageList(all);
	return image;
}

struct album *image_load_frames(const char *path)
{
	struct bytes file = read_file_up_to(path, MAX_IMAGE_BYTES);
	Image *all = decode_frames(file, path, 0, MAX_FRAMES + 1);
	struct album *album = album_new();
	int count = 0;

	release(file.data);
	if (GetImageListLength(all) > MAX_FRAMES) {
		DestroyImageList(all);
		refuse("%s: has more than %d frames", path, MAX_FRAMES);
	}
	for (Image *frame = all; frame; frame = frame->next)
		album_put(album, count++, from_library(frame));
	DestroyImageList(all);
	return album;
}
