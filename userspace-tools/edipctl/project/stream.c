// SPDX-License-Identifier: GPL-2.0
/* The .DF file: the commands that carry a flash's contents to the module. */
#include "project.h"

/* The progress bar has this many steps, and a block is a whole number of units. */
#define STEPS		255
#define BLOCK_UNIT	1024
/* The terminal's font 2 */
#define CELL_WIDTH	8
#define CELL_HEIGHT	16

/* Returns NULL, or what is wrong. A file that is not recognised may be of a kind new to us. */
const char *flash_file_try(struct flash_file *to, struct bytes file, bool *recognised)
{
	int ret;

	*to = (struct flash_file){ file, { .memory = allocate(edip_flash_memory(file.len)) } };
	ret = edip_flash_read(&to->flash, file.data, file.len);
	to->error = ret;
	*recognised = ret != -ENOEXEC;
	switch (ret) {
	case 0:
		return NULL;
	case -ENOEXEC:
		return "it is not a .DF file as we know them";
	case -ENODATA:
		return "it is cut short";
	case -EBADMSG:
		return "it is damaged: its CRC is wrong";
	default:
		return "it is damaged, or its blocks are laid out in a way that is new to us";
	}
}

struct flash_file *flash_file_load(const char *path)
{
	struct flash_file *loaded = allocate(sizeof(*loaded));
	bool recognised;
	const char *problem = flash_file_try(loaded, read_file(path), &recognised);

	if (problem)
		refuse("%s: %s", path, problem);
	if (!loaded->flash.model || !loaded->flash.model->has_g16)
		refuse("%s: it names no eDIPTFT model", path);
	return loaded;
}

static u32 block_size(const struct edip_flash *flash)
{
	return ((flash->d_size + flash->x_size) / STEPS / BLOCK_UNIT + 1) * BLOCK_UNIT;
}

/* The name goes to the terminal, where it must not start a command. */
static void put_name(struct bytes *out, const char *name)
{
	for (; *name; name++)
		append(out, *name == '#' || (u8)*name < ' ' ? "?" : name, 1);
}

static void put_opening(struct bytes *out, const struct edip_flash *flash)
{
	const struct edip_model *model = flash->model;
	u32 total = flash->d_size + flash->x_size;
	u16 crc = edip_flash_crc(0, flash->memory, flash->d_size);

	append_text(out, "#MS0;#AA0;#YA0;#VA0;#TC0;#FT8,1;#TE#TW2,1,1,%d,%d;program %s-A\r\n\n",
		    model->width / CELL_WIDTH, model->height / CELL_HEIGHT, model->name);
	put_name(out, flash->name);
	append_text(out, "#TP%u,$8000;#TP%u,$%04X;#FB4,3,8;#BM0;", flash->d_size, total,
		    edip_flash_crc(crc, flash->memory + EDIP_FLASH_X, flash->x_size));
	for (int bar = 1; bar <= 2; bar++)
		append_text(out, "#BR%d,0,64,%d,90,0,%u,1;", bar, model->width - 1,
			    total / block_size(flash));
}

static void put_block(struct bytes *out, const struct edip_flash *flash, int step, u32 address,
		      u32 len)
{
	append_text(out, "\033BA\1%c\033&%c", min(step, STEPS), address ? 'X' : 'D');
	append_number(out, address, 3);
	append_number(out, len, 3);
	append(out, "W", 1);
	append(out, flash->memory + address, len);
}

static bool same_contents(const struct edip_flash *a, const struct edip_flash *b)
{
	return a->model == b->model && a->d_size == b->d_size && a->x_size == b->x_size &&
	       !memcmp(a->memory, b->memory, a->d_size) &&
	       !memcmp(a->memory + EDIP_FLASH_X, b->memory + EDIP_FLASH_X, a->x_size);
}

/* A base that has not changed comes back as it is, whatever its opening and its blocks. */
struct bytes flash_file_write(const struct edip_flash *flash, const struct flash_file *base)
{
	u32 size = block_size(flash);
	struct bytes out = { 0 };
	int step = 1;

	if (base && same_contents(flash, &base->flash)) {
		append(&out, base->file.data, base->file.len);
		return out;
	}
	put_opening(&out, flash);
	put_block(&out, flash, step++, 0, flash->d_size);
	for (u32 at = 0; at < flash->x_size; at += size)
		put_block(&out, flash, step++, EDIP_FLASH_X + at, min(size, flash->x_size - at));
	append(&out, EDIP_FLASH_ENDING, EDIP_FLASH_ENDING_LEN);
	return out;
}
