// SPDX-License-Identifier: GPL-2.0
/*
 * The flash: its programming commands, its directory, and the file that keeps it.
 * Documentation/flash-format.rst says which of this is known and which is a guess.
 */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum {
	PART_X = 0x8000, SIZE_OF_D = 2, SIZE_OF_X = 5, DIRECTORY = 0x80, PAGES = 16,
	NO_ADDRESS = 0xffffff,
};

static int capacity(const struct sim_module *m)
{
	return PART_X + m->model->flash_kb / 1024 * 1024 * 1024;
}

static void make_blank(struct sim_module *m)
{
	if (m->flash.bytes)
		return;
	m->flash.size = capacity(m);
	m->flash.bytes = memset(must_alloc(NULL, m->flash.size), 0xff, m->flash.size);
}

/* Up to three bytes, the lowest first. What is outside reads as erased. */
int flash_read(const struct sim_module *m, long address, int bytes)
{
	int value = 0;

	for (long at = address + bytes - 1; at >= address; at--)
		value = value << 8 | (at >= 0 && at < m->flash.size ? m->flash.bytes[at] : 0xff);
	return value;
}

static long find_on_page(const struct sim_module *m, int kind, int page, int number, int *length)
{
	long slot = DIRECTORY + 5L * (kind * PAGES + page), entry;
	int first = flash_read(m, slot, 1), address;

	if (!m->flash.bytes || number < first || number > flash_read(m, slot + 1, 1))
		return -1;
	entry = flash_read(m, slot + 2, 3) + (number - first) * (kind >= STORED_MACROS ? 6L : 3L);
	address = flash_read(m, entry, 3);
	if (length)
		*length = flash_read(m, entry + 3, 3);
	return address == NO_ADDRESS ? -1 : address;
}

/* Returns the object's address, or -1. Only macros have a length. */
long flash_find(const struct sim_module *m, int kind, int number, int *length)
{
	long address = find_on_page(m, kind, m->s.macro_page, number, length);

	return address < 0 ? find_on_page(m, kind, 0, number, length) : address;
}

/* As flash_find(), for something that is about to be drawn */
long flash_need(struct sim_module *m, int kind, int number)
{
	static const char *const names[] = {
		"Font", "Pattern", "Border", "Button", "Picture", "Animation", "Instrument",
	};
	long address = flash_find(m, kind, number, NULL);

	if (address < 0)
		module_leave_out(m, "%s %d, which is not in the flash", names[kind], number);
	return address;
}

static int crc_of(const struct sim_module *m, int crc, long from, long to)
{
	for (; from < to && from < m->flash.size; from++) {
		crc ^= m->flash.bytes[from] << 8;
		for (int bit = 0; bit < 8; bit++)
			crc = (crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
	}
	return crc;
}

int flash_crc(const struct sim_module *m)
{
	int crc = crc_of(m, 0, SIZE_OF_D, flash_read(m, SIZE_OF_D, 3));

	return crc_of(m, crc, PART_X, PART_X + flash_read(m, SIZE_OF_X, 3));
}

int flash_used(const struct sim_module *m)
{
	return m->flash.bytes ? flash_read(m, SIZE_OF_D, 3) + flash_read(m, SIZE_OF_X, 3) : 0;
}

void flash_take_byte(struct sim_module *m, int byte)
{
	struct flash *flash = &m->flash;

	flash->remaining--;
	m->stats.flash_bytes++;
	if (m->opt.write_protect || flash->address >= capacity(m))
		return;
	make_blank(m);
	flash->bytes[flash->address++] = (uint8_t)byte;
	flash->unsaved = true;
}

/* ESC & D or X, an address, a length, and W to write or J to restart */
static void program(struct sim_module *m, const struct parser *p)
{
	int address = p->arg[0] | p->arg[1] << 8 | p->arg[2] << 16;
	int length = p->arg[3] | p->arg[4] << 8 | p->arg[5] << 16;
	bool in_d = p->name[1] == 'D';

	if (p->arg[6] == 'J' && in_d && !address && !length) {
		module_reset(m);
		return;
	}
	if (p->arg[6] != 'W') {
		module_error(m, "ESC %s: no real file has action 0x%02x here", p->name, p->arg[6]);
		return;
	}
	if (address < (in_d ? 0 : PART_X) || address + length > (in_d ? PART_X : capacity(m)))
		module_error(m, "ESC %s: %d bytes at 0x%x are outside the memory", p->name, length,
			     address);
	m->flash.address = address;
	m->flash.remaining = length;
}

/* The file is the memory as it is. One that does not exist yet stands for the factory's. */
bool flash_use_file(struct sim_module *m, const char *path)
{
	FILE *file = fopen(path, "rbe");
	bool fits = true;

	free(m->flash.path);
	m->flash.path = strdup(path);
	if (!file && errno != ENOENT) {
		warn("%s", path);
		return false;
	}
	if (!file)
		return true;

	make_blank(m);
	if (fread(m->flash.bytes, 1, m->flash.size, file) != (size_t)m->flash.size ||
	    fgetc(file) != EOF) {
		warnx("%s: not the flash of a simulated %s; a .DF file goes in df=", path,
		      m->model->name);
		fits = false;
	}
	fclose(file);
	return fits;
}

void flash_save(struct sim_module *m)
{
	char *partial;
	FILE *file;
	bool ok;

	if (!m->flash.unsaved || !m->flash.path || asprintf(&partial, "%s.part", m->flash.path) < 0)
		return;
	file = fopen(partial, "wbe");
	ok = file && fwrite(m->flash.bytes, 1, m->flash.size, file) == (size_t)m->flash.size;
	if (file && fclose(file))
		ok = false;
	if (ok && !rename(partial, m->flash.path))
		m->flash.unsaved = false;
	else
		warn("%s", m->flash.path);
	free(partial);
}

/* The file's opening prints the name of its model. */
static bool names_another_model(const struct sim_module *m, FILE *file)
{
	char opening[256] = "";
	size_t len = fread(opening, 1, sizeof(opening) - 1, file);
	const char *name = memmem(opening, len, "program eDIP", 12);

	rewind(file);
	return name && strncmp(name + 8, m->model->name, strlen(m->model->name)) != 0;
}

/* A .DF file is a stream of commands, so the module runs it. */
bool flash_program_file(struct sim_module *m, const char *path)
{
	int errors = m->stats.errors, resets, byte;
	FILE *file = fopen(path, "rbe");

	if (!file) {
		warn("%s", path);
		return false;
	}
	if (names_another_model(m, file)) {
		warnx("%s: it is for another model than the %s", path, m->model->name);
		fclose(file);
		return false;
	}
	module_reset(m);
	resets = m->stats.resets;
	while (m->stats.errors == errors && (byte = fgetc(file)) != EOF)
		parser_feed(m, &m->parser, byte);
	fclose(file);
	if (m->stats.errors != errors || m->stats.resets == resets)
		warnx("%s: not a whole .DF file for the %s", path, m->model->name);
	else if (!m->opt.write_protect && flash_crc(m) != flash_read(m, 0, 2))
		warnx("%s: it is damaged: its CRC is wrong", path);
	else
		return true;
	return false;
}

const struct command flash_commands[] = {
	{ "&D", "bbbbbbb", TFT, program },
	{ "&X", "bbbbbbb", TFT, program },
	{ 0 }
};
