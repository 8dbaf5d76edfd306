/* SPDX-License-Identifier: GPL-2.0 */
/* Traces: frames of little-endian RGB565 in a file named NAME.WIDTHxHEIGHT.rgb565[.xz]. */
#ifndef EDIPCTL_FRAMES_H
#define EDIPCTL_FRAMES_H

#include "base.h"

struct frames {
	const char *path;
	int width, height;
	long count;
	FILE *file;
	/* NULL if the file is not packed */
	struct xz *xz;
	/* A write has failed, so the file cannot be finished. */
	bool broken;
};

bool frames_size_in_name(const char *path, int *width, int *height);
bool is_trace(const char *path);
struct frames *frames_open(const char *path);
/* For a trace whose name does not state its size */
struct frames *frames_open_sized(const char *path, int width, int height);
/* Returns false after the last frame. */
bool frames_read(struct frames *frames, u16 *pixels);
void frames_close(struct frames *frames);

struct frames *frames_create(const char *path);
void frames_write(struct frames *frames, const u16 *pixels);
void frames_finish(struct frames *frames);

/* xz.c */
/* What a new trace's name ends in, after .rgb565 */
extern const char *const packed_suffix;
struct xz *xz_begin_reading(const char *path);
struct xz *xz_begin_writing(const char *path);
size_t xz_read(struct frames *frames, void *to, size_t len);
/* Passes all that belongs to the data on to put(). No data ends the stream. */
void xz_write(struct frames *frames, const void *data, size_t len,
	      void (*put)(struct frames *frames, const void *data, size_t len));
void xz_end(struct xz *xz);

#endif
