// SPDX-License-Identifier: GPL-2.0
/* Reads and writes traces a frame at a time, so that their length does not matter. */
#include <endian.h>
#include <sys/stat.h>

#include "frames.h"

#define MAX_SIDE	1024
#define MAX_XZ_MEMORY	(256 << 20)
/* Quick enough for a small board, with a window of several frames */
#define XZ_PRESET	2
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
	frames->packed = packed;
	if (packed && lzma_stream_decoder(&frames->xz, MAX_XZ_MEMORY, LZMA_CONCATENATED))
		refuse("%s: out of memory", path);
	return frames;
}

struct frames *frames_open(const char *path)
{
	return frames_open_sized(path, 0, 0);
}

static size_t unpack(struct frames *frames, void *to, size_t len)
{
	lzma_stream *xz = &frames->xz;
	lzma_ret ret = LZMA_OK;

	xz->next_out = to;
	xz->avail_out = len;
	while (xz->avail_out && ret == LZMA_OK) {
		if (!xz->avail_in) {
			xz->next_in = frames->buffer;
			xz->avail_in = fread(frames->buffer, 1, sizeof(frames->buffer),
					     frames->file);
		}
		ret = lzma_code(xz, feof(frames->file) ? LZMA_FINISH : LZMA_RUN);
	}
	if (ret == LZMA_MEM_ERROR || ret == LZMA_MEMLIMIT_ERROR)
		refuse("%s: there is not enough memory to read it; the limit is %d MiB",
		       frames->path, MAX_XZ_MEMORY >> 20);
	if (ret != LZMA_OK && ret != LZMA_STREAM_END)
		refuse("%s: the xz data is damaged or cut short, after %ld frames", frames->path,
		       frames->count);
	return len - xz->avail_out;
}

bool frames_read(struct frames *frames, u16 *pixels)
{
	size_t size = frame_bytes(frames);
	size_t len = frames->packed ? unpack(frames, pixels, size) :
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
	lzma_end(&frames->xz);
	if (fclose(frames->file))
		refuse("%s: %s", frames->path, strerror(errno));
	release(frames);
}

/* An earlier recording is never overwritten. */
struct frames *frames_create(const char *path)
{
	struct frames *frames = begin(path, "wbxe", 0, 0);

	frames->packed = has_suffix(path, ".xz");
	if (frames->packed && lzma_easy_encoder(&frames->xz, XZ_PRESET, LZMA_CHECK_CRC32))
		refuse("%s: out of memory", path);
	return frames;
}

static void put(struct frames *frames, const void *data, size_t len)
{
	if (fwrite(data, 1, len, frames->file) == len && !fflush(frames->file))
		return;
	frames->broken = true;
	refuse("%s: %s, after %ld frames", frames->path, strerror(errno), frames->count);
}

static void pack(struct frames *frames, const void *data, size_t len, lzma_action action)
{
	lzma_stream *xz = &frames->xz;
	lzma_ret ret = LZMA_OK;

	xz->next_in = data;
	xz->avail_in = len;
	while (ret == LZMA_OK) {
		xz->next_out = frames->buffer;
		xz->avail_out = sizeof(frames->buffer);
		ret = lzma_code(xz, action);
		put(frames, frames->buffer, sizeof(frames->buffer) - xz->avail_out);
	}
	if (ret != LZMA_OK && ret != LZMA_STREAM_END)
		refuse("%s: out of memory", frames->path);
}

void frames_write(struct frames *frames, const u16 *pixels)
{
	size_t size = frame_bytes(frames);
	u16 *stored = allocate(size);

	for (size_t i = 0; i < size / sizeof(*pixels); i++)
		stored[i] = htole16(pixels[i]);
	/* Each frame reaches the file, so that a recording that is killed keeps it. */
	if (frames->packed)
		pack(frames, stored, size, LZMA_SYNC_FLUSH);
	else
		put(frames, stored, size);
	release(stored);
	frames->count++;
}

void frames_finish(struct frames *frames)
{
	if (frames->packed)
		pack(frames, NULL, 0, LZMA_FINISH);
	frames_close(frames);
}
