// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <lzma.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "trace.h"

static uint8_t *grow(uint8_t *data, size_t size)
{
	data = realloc(data, size);
	if (!data)
		errx(1, "out of memory");
	return data;
}

static uint8_t *read_file(const char *path, size_t *len)
{
	FILE *file = fopen(path, "rb");
	uint8_t *data = NULL;

	if (!file)
		err(1, "%s", path);
	for (*len = 0; !feof(file) && !ferror(file); *len += fread(data + *len, 1, 1 << 22, file))
		data = grow(data, *len + (1 << 22));
	if (ferror(file))
		err(1, "%s", path);
	fclose(file);
	return data;
}

static uint8_t *unpack(const char *path, uint8_t *packed, size_t *len)
{
	lzma_stream xz = LZMA_STREAM_INIT;
	lzma_ret ret = lzma_stream_decoder(&xz, UINT64_MAX, LZMA_CONCATENATED);
	uint8_t *data = NULL;

	xz.next_in = packed;
	xz.avail_in = *len;
	while (ret == LZMA_OK) {
		xz.avail_out = 1 << 23;
		data = grow(data, xz.total_out + xz.avail_out);
		xz.next_out = data + xz.total_out;
		ret = lzma_code(&xz, LZMA_FINISH);
	}
	if (ret != LZMA_STREAM_END)
		errx(1, "%s: damaged xz data", path);
	*len = xz.total_out;
	lzma_end(&xz);
	free(packed);
	return data;
}

void trace_load(struct trace *trace, const char *path)
{
	const char *base = basename(path), *end = strstr(base, ".rgb565"), *size;
	size_t len, frame;
	uint8_t *data;

	snprintf(trace->name, sizeof(trace->name), "%.*s", end ? (int)(end - base) : 0, base);
	size = strrchr(trace->name, '.');
	if (!size || sscanf(size, ".%4dx%4d", &trace->width, &trace->height) != 2 ||
	    trace->width < 1 || trace->height < 1)
		errx(1, "%s: the name must end in .WIDTHxHEIGHT.rgb565 or .rgb565.xz", path);

	data = read_file(path, &len);
	if (strcmp(end, ".rgb565.xz") == 0)
		data = unpack(path, data, &len);
	frame = 2UL * trace->width * trace->height;
	if (len % frame || len < 2 * frame)
		errx(1, "%s: %zu bytes are not two or more whole frames", path, len);
	trace->count = len / frame;
	trace->pixels = (uint16_t *)data;
}

long trace_target(const struct trace *trace, const char *path)
{
	char name[4096];
	long target = 0;
	FILE *file;

	snprintf(name, sizeof(name), "%.*stargets", (int)(basename(path) - path), path);
	file = fopen(name, "r");
	if (!file)
		return 0;
	while (fscanf(file, "%127s %ld", name, &target) == 2 && strcmp(name, trace->name) != 0)
		target = 0;
	fclose(file);
	return target;
}
