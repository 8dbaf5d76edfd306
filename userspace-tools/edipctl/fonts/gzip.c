// SPDX-License-Identifier: GPL-2.0
/* Unpacks the console's fonts with zlib. */
#include <zlib.h>

#include "fonts.h"

#define MAX_BYTES (8 << 20)

struct bytes gunzip(struct bytes file, const char *name)
{
	z_stream z = { .next_in = file.data, .avail_in = file.len };
	struct bytes out = { 0 };
	u8 part[4096];
	int ret;

	ret = inflateInit2(&z, 16 + MAX_WBITS);
	while (ret == Z_OK && out.len < MAX_BYTES) {
		z.next_out = part;
		z.avail_out = sizeof(part);
		ret = inflate(&z, Z_NO_FLUSH);
		append(&out, part, sizeof(part) - z.avail_out);
	}
	inflateEnd(&z);
	if (ret != Z_STREAM_END)
		refuse("%s: the gzip data is damaged, or over %d MiB", name, MAX_BYTES >> 20);
	return out;
}
