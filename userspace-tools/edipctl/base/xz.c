// SPDX-License-Identifier: GPL-2.0
/* Packs and unpacks traces with liblzma. */
#include <lzma.h>

#include "frames.h"

#define MAX_MEMORY	(256 << 20)
/* Quick enough for a small board, with a window of several frames */
#define PRESET		2

struct xz {
	lzma_stream stream;
	u8 buffer[65536];
};

const char *const packed_suffix = ".xz";

struct xz *xz_begin_reading(const char *path)
{
	struct xz *xz = allocate(sizeof(*xz));

	if (lzma_stream_decoder(&xz->stream, MAX_MEMORY, LZMA_CONCATENATED))
		refuse("%s: out of memory", path);
	return xz;
}

struct xz *xz_begin_writing(const char *path)
{
	struct xz *xz = allocate(sizeof(*xz));

	if (lzma_easy_encoder(&xz->stream, PRESET, LZMA_CHECK_CRC32))
		refuse("%s: out of memory", path);
	return xz;
}

size_t xz_read(struct frames *frames, void *to, size_t len)
{
	struct xz *xz = frames->xz;
	lzma_stream *stream = &xz->stream;
	lzma_ret ret = LZMA_OK;

	stream->next_out = to;
	stream->avail_out = len;
	while (stream->avail_out && ret == LZMA_OK) {
		if (!stream->avail_in) {
			stream->next_in = xz->buffer;
			stream->avail_in = fread(xz->buffer, 1, sizeof(xz->buffer), frames->file);
		}
		ret = lzma_code(stream, feof(frames->file) ? LZMA_FINISH : LZMA_RUN);
	}
	if (ret == LZMA_MEM_ERROR || ret == LZMA_MEMLIMIT_ERROR)
		refuse("%s: there is not enough memory to read it; the limit is %d MiB",
		       frames->path, MAX_MEMORY >> 20);
	if (ret != LZMA_OK && ret != LZMA_STREAM_END)
		refuse("%s: the xz data is damaged or cut short, after %ld frames", frames->path,
		       frames->count);
	return len - stream->avail_out;
}

void xz_write(struct frames *frames, const void *data, size_t len,
	      void (*put)(struct frames *frames, const void *data, size_t len))
{
	struct xz *xz = frames->xz;
	lzma_stream *stream = &xz->stream;
	lzma_ret ret = LZMA_OK;

	stream->next_in = data;
	stream->avail_in = len;
	while (ret == LZMA_OK) {
		stream->next_out = xz->buffer;
		stream->avail_out = sizeof(xz->buffer);
		ret = lzma_code(stream, data ? LZMA_SYNC_FLUSH : LZMA_FINISH);
		put(frames, xz->buffer, sizeof(xz->buffer) - stream->avail_out);
	}
	if (ret != LZMA_STREAM_END)
		refuse("%s: out of memory", frames->path);
}

void xz_end(struct xz *xz)
{
	lzma_end(&xz->stream);
	release(xz);
}
