/* SPDX-License-Identifier: GPL-2.0 */
/* A CRC would stop a fuzzer at the door, so its input spoils a good flash, which is then sealed. */
#ifndef FUZZ_MUTATE_H
#define FUZZ_MUTATE_H

#include "../../userspace-tools/edipctl/project/project.h"

/* Each four bytes name a place, mostly near the directory or an object's start, and a value. */
static inline struct bytes spoilt_file(struct bytes good, const u8 *data, size_t size)
{
	struct flash_file file;
	struct edip_flash *flash = &file.flash;
	bool recognised;

	flash_file_try(&file, good, &recognised);
	for (; size >= 4; data += 4, size -= 4) {
		u32 font = edip_flash_find(flash, KIND_FONT, 0, data[0] / 4 % 8),
		    at = word_at(data + 1);

		if (data[0] % 4 == 0)
			at = EDIP_FLASH_NAME + at % (flash->d_size - EDIP_FLASH_NAME);
		else if (data[0] % 4 == 1 || font == EDIP_FLASH_NOWHERE)
			at = EDIP_FLASH_X + at % flash->x_size;
		else
			at = font + at % min_t(size_t, edip_flash_room(flash, font), 256);
		if (at >= EDIP_FLASH_NAME)
			flash->memory[at] = data[3];
	}
	flash->crc = edip_flash_crc(0, flash->memory + 2, flash->d_size - 2);
	flash->crc = edip_flash_crc(flash->crc, flash->memory + EDIP_FLASH_X, flash->x_size);
	flash->memory[0] = flash->crc;
	flash->memory[1] = flash->crc >> 8;
	return flash_file_write(flash, NULL);
}

#endif
