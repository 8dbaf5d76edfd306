// SPDX-License-Identifier: GPL-2.0
/* Reads a .DF flash file, which it does not trust. */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "flash.h"

#define MAX_OPENING	1024
/* Offsets in a block's header */
enum { AT_PROGRAM = 5, AT_PART = 7, AT_ADDRESS = 8, AT_LENGTH = 11, AT_ACTION = 14 };

/* CRC-16/XMODEM. The kernel's own is an option that a board may lack. */
u16 edip_flash_crc(u16 crc, const u8 *data, size_t len)
{
	while (len--) {
		u8 top = crc >> 8 ^ *data++;

		top ^= top >> 4;
		crc = crc << 8 ^ top << 12 ^ top << 5 ^ top;
	}
	return crc;
}

/* Returns the length of the block at the start, with its header, or 0 if none is there. */
size_t edip_flash_block_len(const u8 *file, size_t len)
{
	if (len < EDIP_FLASH_BLOCK_HEADER || memcmp(file, "\033BA\1", 4) != 0 ||
	    memcmp(file + AT_PROGRAM, "\033&", 2) != 0 || file[AT_ACTION] != 'W')
		return 0;
	return EDIP_FLASH_BLOCK_HEADER + edip_le24(file + AT_LENGTH);
}

static int read_opening(struct edip_flash *flash, const u8 *file, size_t len)
{
	static const char start[] = "#MS0;#AA0;#YA0;#VA0;", mark[] = "program ";
	const u8 *end = memchr(file, '\033', min_t(size_t, len, MAX_OPENING));

	if (!len || memcmp(file, start, min(len, sizeof(start) - 1)) != 0) {
		/* Blocks behind a damaged opening are still a .DF file. */
		return end && edip_flash_block_len(end, len - (end - file)) ? -EILSEQ : -ENOEXEC;
	}
	if (!end)
		return len < MAX_OPENING ? -ENODATA : -EILSEQ;
	flash->opening = end - file;

	for (const u8 *at = file; at + sizeof(mark) + 16 < end && !flash->model; at++) {
		if (memcmp(at, mark, sizeof(mark) - 1) != 0)
			continue;
		for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
			if (!memcmp(at + sizeof(mark) - 1, m->name, strlen(m->name)))
				flash->model = m;
	}
	return 0;
}

/* Part D comes first and whole, and the blocks of part X follow each other. */
static int store_block(struct edip_flash *flash, const u8 *block, u32 size)
{
	u32 address = edip_le24(block + AT_ADDRESS);

	if (!flash->d_size) {
		if (block[AT_PART] != 'D' || address || size < EDIP_FLASH_TABLES ||
		    size > EDIP_FLASH_X)
			return -EILSEQ;
		flash->d_size = size;
	} else {
		if (block[AT_PART] != 'X' || address != EDIP_FLASH_X + flash->x_size)
			return -EILSEQ;
		flash->x_size += size;
	}
	memcpy(flash->memory + address, block + EDIP_FLASH_BLOCK_HEADER, size);
	return 0;
}

static int check_contents(struct edip_flash *flash)
{
	const u8 *d = flash->memory;
	u16 crc;

	if (!flash->d_size || edip_le24(d + EDIP_FLASH_D_SIZE) != flash->d_size ||
	    edip_le24(d + EDIP_FLASH_X_SIZE) != flash->x_size)
		return -EILSEQ;
	flash->crc = edip_le16(d);
	memcpy(flash->name, d + EDIP_FLASH_NAME, EDIP_FLASH_NAME_LEN);
	crc = edip_flash_crc(0, d + EDIP_FLASH_D_SIZE, flash->d_size - EDIP_FLASH_D_SIZE);
	crc = edip_flash_crc(crc, d + EDIP_FLASH_X, flash->x_size);
	return crc == flash->crc ? 0 : -EBADMSG;
}

/**
 * edip_flash_read - take a file apart
 * @flash: zeroed, but for @memory, which has edip_flash_memory() bytes
 * @file: the file
 * @len: its length
 *
 * Return: 0; -ENOEXEC if it is no .DF file as we know them; or, if it is,
 * -ENODATA if it is cut short, -EILSEQ if it is malformed, -EBADMSG for a wrong CRC.
 */
int edip_flash_read(struct edip_flash *flash, const u8 *file, size_t len)
{
	int ret = read_opening(flash, file, len);
	size_t at = flash->opening, size;

	while (!ret && (size = edip_flash_block_len(file + at, len - at))) {
		if (size > len - at)
			return -ENODATA;
		ret = store_block(flash, file + at, size - EDIP_FLASH_BLOCK_HEADER);
		at += size;
	}
	if (ret)
		return ret;
	if (len - at == EDIP_FLASH_ENDING_LEN && !memcmp(file + at, EDIP_FLASH_ENDING, len - at))
		return check_contents(flash);
	return len - at < EDIP_FLASH_BLOCK_HEADER && len - at != EDIP_FLASH_ENDING_LEN ? -ENODATA :
											 -EILSEQ;
}

/* The core has replaced what is not printable ASCII, and either name may be padded with spaces. */
bool edip_flash_has_name(const struct edip_flash *flash, const char *reported)
{
	const char *name = flash->name;

	for (; *name && *reported; name++, reported++)
		if (*reported != (*name >= ' ' && *name <= '~' ? *name : '?'))
			return false;
	return !name[strspn(name, " ")] && !reported[strspn(reported, " ")];
}

/* Returns the bytes from an address to the end of its part, or 0 if it is in neither. */
size_t edip_flash_room(const struct edip_flash *flash, u32 address)
{
	if (address < flash->d_size)
		return flash->d_size - address;
	if (address >= EDIP_FLASH_X && address - EDIP_FLASH_X < flash->x_size)
		return EDIP_FLASH_X + flash->x_size - address;
	return 0;
}

/* Returns an object's address, or EDIP_FLASH_NOWHERE. Not for macros, whose tables differ. */
u32 edip_flash_find(const struct edip_flash *flash, int kind, int page, int number)
{
	const u8 *slot = edip_flash_slot(flash, kind, page);
	u32 entry = edip_le24(slot + 2) + 3 * (number - slot[0]), address;

	if (number < slot[0] || number > slot[1] || edip_flash_room(flash, entry) < 3)
		return EDIP_FLASH_NOWHERE;
	address = edip_le24(flash->memory + entry);
	return edip_flash_room(flash, address) ? address : EDIP_FLASH_NOWHERE;
}
