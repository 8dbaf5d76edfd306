// SPDX-License-Identifier: GPL-2.0
/* A font file of any kind is refused, or survives a trip through G16. */
#include <assert.h>

#include "../../userspace-tools/edipctl/fonts/fonts.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void try_font(void *input)
{
	struct bytes file = *(struct bytes *)input;
	struct album *font, *again;

	if (is_g16(file))
		font = album_from_g16(file, "input");
	else
		font = is_psf(file) ? font_from_psf(file, "input") : font_from_fxt(file, "input");
	again = album_from_g16(album_to_g16(font, file.len % 3), "output");
	for (int code = 0; code < 256; code++) {
		const struct image *a = &font->picture[code], *b = &again->picture[code];

		assert(a->width == b->width && a->height == b->height);
		for (size_t i = 0; i < pixel_count(a); i++)
			assert(is_clear(b->pixels[i]) || a->pixels[i] == b->pixels[i]);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	attempt(try_font, &(struct bytes){ duplicate(data, size), size });
	release_all();
	return 0;
}
