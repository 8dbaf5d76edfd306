// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <lz4.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "../../driver/commands/rect.h"
#include "yardstick.h"

#define G16_HEADER 30

static long on_the_wire(long payload)
{
	return payload + (payload + 254) / 255 * 4;
}

static struct edip_rect changed_box(const struct trace *trace, int index)
{
	const uint16_t *before = trace_frame(trace, index - 1), *after = trace_frame(trace, index);
	struct edip_rect box = { 0 };

	for (int y = 0; y < trace->height; y++)
		for (int x = 0; x < trace->width; x++)
			if (*before++ != *after++)
				box = rect_join(box, edip_rect(x, y, x + 1, y + 1));
	return box;
}

static long rle_row(const uint16_t *row, int width)
{
	long bytes = 0;

	for (int x = 0, run, literals = 0; x < width; x += run) {
		for (run = 1; run < 128 && x + run < width && row[x + run] == row[x]; run++)
			;
		bytes += run > 1 || literals % 128 == 0 ? 3 : 2;
		literals = run > 1 ? 0 : literals + 1;
	}
	return bytes;
}

struct yardsticks measure_yardsticks(const struct trace *trace)
{
	int size = 4 * trace->width * trace->height + 1024;
	char *box = malloc(size), *packed = malloc(size);
	struct yardsticks sum = { 0 };
	z_stream z = { 0 };

	if (!box || !packed || deflateInit(&z, 9) != Z_OK)
		errx(1, "out of memory");
	for (int i = 1; i < trace->count; i++) {
		struct edip_rect r = changed_box(trace, i);
		int len = 0;
		long rle = 0;

		if (rect_empty(r))
			continue;
		for (int y = r.y1; y < r.y2; y++, len += 2 * rect_w(r)) {
			const uint16_t *row = trace_frame(trace, i) + y * trace->width + r.x1;

			memcpy(box + len, row, 2 * rect_w(r));
			rle += rle_row(row, rect_w(r));
		}
		z.next_in = (Bytef *)box;
		z.avail_in = len;
		z.next_out = (Bytef *)packed;
		z.avail_out = size;
		deflate(&z, Z_SYNC_FLUSH);

		sum.raw += on_the_wire(G16_HEADER + len);
		sum.rle += on_the_wire(G16_HEADER + rle);
		sum.zlib += on_the_wire(size - z.avail_out);
		sum.lz4 += on_the_wire(LZ4_compress_default(box, packed, len, size));
	}
	deflateEnd(&z);
	free(box);
	free(packed);
	return sum;
}
