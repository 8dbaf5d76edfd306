// SPDX-License-Identifier: GPL-2.0
#include "../../userspace-tools/edipctl/base/frames.h"
#include "trace.h"

void trace_load(struct trace *trace, const char *path)
{
	struct frames *frames = frames_open(path);
	const char *base = basename(path);

	*trace = (struct trace){ .width = frames->width, .height = frames->height, .count = -1 };
	snprintf(trace->name, sizeof(trace->name), "%.*s", (int)(strstr(base, ".rgb565") - base),
		 base);
	do {
		trace->count++;
		trace->pixels = reallocarray(trace->pixels, trace->count + 1,
					     sizeof(uint16_t) * trace->width * trace->height);
		if (!trace->pixels)
			errx(1, "out of memory");
	} while (frames_read(frames, trace_frame(trace, trace->count)));
	frames_close(frames);
	if (trace->count < 2)
		errx(1, "%s: a trace has two or more frames", path);
}

long trace_figure(const struct trace *trace, const char *path, const char *list)
{
	char name[4096];
	long figure = 0;
	FILE *file;

	snprintf(name, sizeof(name), "%.*s%s", (int)(basename(path) - path), path, list);
	file = fopen(name, "r");
	if (!file)
		return 0;
	while (fscanf(file, "%127s %ld", name, &figure) == 2 && strcmp(name, trace->name) != 0)
		figure = 0;
	fclose(file);
	return figure;
}
