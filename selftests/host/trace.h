/* SPDX-License-Identifier: GPL-2.0 */
/* Screen traces: files named NAME.WIDTHxHEIGHT.rgb565, perhaps with .xz. */
#ifndef HOST_TRACE_H
#define HOST_TRACE_H

#include <stddef.h>
#include <stdint.h>

struct trace {
	char name[128];
	int width, height, count;
	uint16_t *pixels;
};

/* Exits with a message if the file is no trace. */
void trace_load(struct trace *trace, const char *path);
/* Returns the trace's figure in a list beside it, such as "budgets", or 0. */
long trace_figure(const struct trace *trace, const char *path, const char *list);

static inline uint16_t *trace_frame(const struct trace *trace, int index)
{
	return trace->pixels + (size_t)index * trace->width * trace->height;
}

#endif
