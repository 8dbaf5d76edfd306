/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A .DF flash file, and the directory inside it. Numbers are little-endian, and
 * Documentation/flash-format.rst has the evidence for each fact.
 *
 *	commands in ASCII form that set up a progress display
 *	ESC B A 1 n, ESC & D address length W, part D
 *	ESC B A 1 n, ESC & X address length W, a block of part X; and so on
 *	ESC X 2, ESC & D 0 0 J
 */
#ifndef EDIP_FLASH_H
#define EDIP_FLASH_H

#include "g16.h"
#include "model.h"

/* Addresses. Those below EDIP_FLASH_X are in part D. */
#define EDIP_FLASH_D_SIZE	0x002
#define EDIP_FLASH_X_SIZE	0x005
#define EDIP_FLASH_NAME		0x010
#define EDIP_FLASH_START_MACROS	0x050
#define EDIP_FLASH_DIRECTORY	0x080
#define EDIP_FLASH_TABLES	0x600
#define EDIP_FLASH_X		0x8000
#define EDIP_FLASH_NOWHERE	0xffffff

#define EDIP_FLASH_NAME_LEN	32
#define EDIP_FLASH_KINDS	16
#define EDIP_FLASH_PAGES	16
#define EDIP_FLASH_SLOT		5
#define EDIP_FLASH_FONTS	0
#define EDIP_FLASH_BLOCK_HEADER	15
#define EDIP_FLASH_ENDING	"\033X\2\033&D\0\0\0\0\0\0J"
#define EDIP_FLASH_ENDING_LEN	13

/* Where the firmware loader finds the copy of a module's flash, by its CRC and size */
#define EDIP_FLASH_COPY		"edip/%04x-%u.df"

/**
 * struct edip_flash - what a file stores
 * @memory: parts D and X, at their addresses
 * @d_size: bytes in part D
 * @x_size: bytes in part X
 * @crc: as part D states it
 * @opening: bytes of the file before its first block
 * @model: that the file names, or NULL
 * @name: of the project
 */
struct edip_flash {
	u8 *memory;
	u32 d_size, x_size;
	u16 crc;
	size_t opening;
	const struct edip_model *model;
	char name[EDIP_FLASH_NAME_LEN + 1];
};

/* The room that a file of this length needs in &edip_flash.memory */
static inline size_t edip_flash_memory(size_t len)
{
	return EDIP_FLASH_X + len;
}

static inline const u8 *edip_flash_slot(const struct edip_flash *flash, int kind, int page)
{
	return flash->memory + EDIP_FLASH_DIRECTORY +
	       (size_t)(kind * EDIP_FLASH_PAGES + page) * EDIP_FLASH_SLOT;
}

u16 edip_flash_crc(u16 crc, const u8 *data, size_t len);
size_t edip_flash_block_len(const u8 *file, size_t len);
int edip_flash_read(struct edip_flash *flash, const u8 *file, size_t len);
bool edip_flash_has_name(const struct edip_flash *flash, const char *reported);
size_t edip_flash_room(const struct edip_flash *flash, u32 address);
u32 edip_flash_find(const struct edip_flash *flash, int kind, int page, int number);

#endif
