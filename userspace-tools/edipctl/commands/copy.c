// SPDX-License-Identifier: GPL-2.0
/* The driver's copy of a flash file, which is named after the CRC and the size of its contents. */
#include <unistd.h>

#include "../edipctl.h"
#include "../project/project.h"

struct flash_copy flash_copy_for(u16 crc, u32 size, struct bytes file)
{
	return (struct flash_copy){
		format_text("%s/" EDIP_FLASH_COPY, options.firmware, crc, size), file,
	};
}

/* One that is there already is left alone, as a read-only system needs. */
void flash_copy_write(void *flash_copy)
{
	struct flash_copy *copy = flash_copy;

	if (!access(copy->path, R_OK) && same_bytes(read_file(copy->path), copy->file))
		return;
	for (const char *at = copy->path; (at = strchr(at + 1, '/'));)
		make_directory(duplicate(copy->path, at - copy->path));
	replace_file(copy->path, copy->file);
	copy->is_new = true;
}

int run_copy(int count, char **args)
{
	const struct flash_file *from = flash_file_load(args[0]);
	const struct edip_flash *flash = &from->flash;
	struct flash_copy copy =
		flash_copy_for(flash->crc, flash->d_size + flash->x_size, from->file);

	flash_copy_write(&copy);
	report_text("copy", copy.path);
	report_crc("flash_crc", flash->crc);
	report_end();
	return 0;
}
