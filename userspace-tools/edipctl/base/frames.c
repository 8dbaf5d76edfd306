// SPDX-License-Identifier: GPL-2.0
/* Reads and writes traces a frame at a time, so that their length does not matter. */
#include <endian.h>
#include <sys/stat.h>

#include "frames.h"

#define MAX_SIDE	1024
#define XZ_MARK		"\3757zXZ"

bool frames_size_in_name(const char *path, int *width, int *height)
{
	const char *suffix = has_suffix(path, ".xz") ? ".rgb565.xz" : ".rgb565", *size;
	char *end;

	if (!has_suffix(path, suffix))
		return false;
	size = memrchr(path, '.', strlen(path) - strlen(suffix));
	if (!size)
		return false;
	*width = (int)min(strtoul(size + 1, &end, 10), MAX_SIDE + 1UL);
	if (*end != 'x')
		return false;
	*height = (int)min(strtoul(end + 1, &end, 10), MAX_SIDE + 1UL);
	return *end == '.' && min(*width, *height) > 0 && max(*width, *height) <= MAX_SIDE;
}

static struct frames *begin(const char *path, const char *mode, int width, int height)
{
	struct frames *frames = allocate(sizeof(*frames));

	frames->path = path;
	frames->width = width;
	frames->height = height;
	if (!width && !frames_size_in_name(path, &frames->width, &frames->height))
		refuse("%s: the name must end in .WIDTHxHEIGHT.rgb565 or .rgb565.xz", path);
	frames->file = fopen(path, mode);
	if (!frames->file)
		refuse("%s: %s", path, strerror(errno));
	return frames;
}

static size_t frame_bytes(const struct frames *frames)
{
	return sizeof(u16) * frames->width * frames->height;
}

static bool holds_xz(const char *path)
{
	struct stat status;
	char head[sizeof(XZ_MARK)] = "";
	FILE *file;

	/* A pipe cannot be read twice. */
	if (stat(path, &status) || !S_ISREG(status.st_mode))
		return has_suffix(path, ".xz");
	file = fopen(path, "rbe");
	if (!file)
		return false;
	if (!fread(head, sizeof(head) - 1, 1, file))
		*head = 0;
	fclose(file);
	return !strcmp(head, XZ_MARK);
}

bool is_trace(const char *path)
{
	const char *name = strrchr(path, '/') ?: path;

	return strcasestr(name, ".rgb565") || holds_xz(path);
}

struct frames *frames_open_sized(const char *path, int width, int height)
{
	bool packed = holds_xz(path);
	struct frames *frames = begin(path, "rbe", width, height);

	note_input(frames->file);
	if (packed)
		frames->xz = xz_begin_reading(path);
	return frames;
}

struct frames *frames_open(const char *path)
{
	return frames_open_sized(path, 0, 0);
}

bool frames_read(struct frames *frames, u16 *pixels)
{
	size_t size = frame_bytes(frames);
	size_t len = frames->xz ? xz_read(frames, pixels, size) :
				  fread(pixels, 1, size, frames->file);

	if (ferror(frames->file))
		refuse("%s: %s", frames->path, strerror(errno));
	if (!len && frames->count)
		return false;
	if (len < size)
		refuse("%s: frame %ld has %zu bytes of the %zu that %dx%d pixels take",
		       frames->path, frames->count + 1, len, size, frames->width, frames->height);
	for (size_t i = 0; i < size / sizeof(*pixels); i++)
		pixels[i] = le16toh(pixels[i]);
	frames->count++;
	return true;
}

void frames_close(struct frames *frames)
{
	if (frames->xz)
		xz_end(frames->xz);
	if (fclose(frames->file))
		refuse("%s: %s", frames->path, strerror(errno));
	release(frames);
}

/* An earlier recording is never overwritten. */
struct frames *frames_create(const char *path)
{
	struct xz *xz = has_suffix(path, ".xz") ? xz_begin_writing(path) : NULL;
	struct frames *frames = begin(path, "wbxe", 0, 0);

	frames->xz = xz;
	return frames;
}

static void put(struct frames *frames, const void *data, size_t len)
{
	if (fwrite(data, 1, len, frames->file) == len && !fflush(frames->file))
		return;
	frames->broken = true;
	refuse("%s: %s, after %ld frames", frames->path, strerror(errno), frames->count);
}

void frames_write(struct frames *frames, const u16 *pixels)
{
	size_t size = frame_bytes(frames);
	u16 *stored = allocate(size);

	for (size_t i = 0; i < size / sizeof(*pixels); i++)
		stored[i] = htole16(pixels[i]);
	/* Each frame reaches the file, so that a recording that is killed keeps it. */
	if (frames->xz)
		xz_write(frames, stored, size, put);
	else
		put(frames, stored, size);
	release(stored);
	frames->count++;
}

void frames_finish(struct frames *frames)
{
	if (frames->xz)
		xz_write(frames, NULL, 0, put);
	frames_close(frames);
}
