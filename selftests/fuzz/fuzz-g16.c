// SPDX-License-Identifier: GPL-2.0
/* The G16 reader comes to the same verdict with and without a place for the pixels. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u16 pixels[4096];
	static u8 clear[4096];
	struct edip_g16_sink sink = { pixels, clear, ARRAY_SIZE(pixels) };
	struct edip_g16_reader decoder = { &sink, size ? data[0] % 4 : 0 },
			       checker = { NULL, decoder.picture };
	int ret = edip_g16_read(&decoder, data, size);

	if (ret != -EFBIG) {
		assert(edip_g16_read(&checker, data, size) == ret);
		assert(ret || checker.offset == decoder.offset);
	}
	return 0;
}
