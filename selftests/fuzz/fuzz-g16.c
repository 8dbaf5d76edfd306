// SPDX-License-Identifier: GPL-2.0
/* A picture whose end the stream's reader has found can be decoded from just those bytes. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u16 pixels[EDIP_G16_MAX_SIDE * EDIP_G16_MAX_SIDE];
	struct edip_g16_reader reader = { 0 };
	size_t len = EDIP_G16_PREFIX;
	struct edip_rect area;
	int ret = 0;

	while (!ret && len < size)
		ret = edip_g16_feed(&reader, data[len++]);
	if (!reader.in_pixels) {
		edip_g16_decode(data, size, edip_rect(0, 0, 8, 8), pixels);
		return 0;
	}
	area = edip_rect(0, 0, reader.width, reader.height);
	assert(edip_g16_decode(data, len, area, pixels) == (ret > 0));
	assert(!edip_g16_decode(data, len - 1, area, pixels));
	return 0;
}
