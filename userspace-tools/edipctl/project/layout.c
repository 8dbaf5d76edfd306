// SPDX-License-Identifier: GPL-2.0
/* Gives a project's objects their addresses, and fills in the directory. */
#include "project.h"

struct layout {
	const struct project *project;
	struct edip_flash flash;
};

static void set_u24(u8 *at, size_t value)
{
	for (int i = 0; i < 3; i++)
		at[i] = value >> 8 * i;
}

static u8 *slot_of(struct layout *l, enum object_kind kind, int page)
{
	return (u8 *)edip_flash_slot(&l->flash, kind, page);
}

static size_t entry_size(enum object_kind kind)
{
	return kind_has_length(kind) ? 6 : 3;
}

/* Returns the object's entry in its table, or NULL. */
static u8 *find_entry(struct layout *l, const u8 *slot, struct object_id place)
{
	u32 at = edip_le24(slot + 2) + (place.number - slot[0]) * entry_size(place.kind);

	if (place.number < slot[0] || place.number > slot[1] ||
	    edip_flash_room(&l->flash, at) < entry_size(place.kind))
		return NULL;
	return l->flash.memory + at;
}

static bool is_stored_at(struct layout *l, const u8 *entry, struct bytes data, bool has_length)
{
	if (!entry || (has_length && edip_le24(entry + 3) != data.len))
		return false;
	return edip_flash_room(&l->flash, edip_le24(entry)) >= data.len &&
	       !memcmp(l->flash.memory + edip_le24(entry), data.data, data.len);
}

static u32 take_from_d(struct layout *l, size_t len)
{
	if (len > EDIP_FLASH_X - l->flash.d_size)
		refuse("the tables and macros are too large for their %d KiB of flash",
		       EDIP_FLASH_X >> 10);
	l->flash.d_size += len;
	return l->flash.d_size - len;
}

static u32 take_from_x(struct layout *l, size_t len)
{
	size_t capacity = flash_capacity(l->flash.model);

	if (l->flash.x_size + len > capacity)
		refuse("the project is too large for the %zu MiB of flash", capacity >> 20);
	l->flash.x_size += len;
	return EDIP_FLASH_X + l->flash.x_size - len;
}

static void store(struct layout *l, u8 *entry, struct bytes data, bool in_d)
{
	u32 address = in_d ? take_from_d(l, data.len) : take_from_x(l, data.len);

	memcpy(l->flash.memory + address, data.data, data.len);
	set_u24(entry, address);
	if (in_d)
		set_u24(entry + 3, data.len);
}

/* Makes a table that has all the project's numbers, if the one in the slot does not. */
static void widen_table(struct layout *l, enum object_kind kind, int page)
{
	u8 *slot = slot_of(l, kind, page), old[EDIP_FLASH_SLOT];
	bool complete = true;
	int first = 256, last = -1;

	memcpy(old, slot, sizeof(old));
	for (struct object_id place = { kind, page }; place.number < 256; place.number++) {
		const struct object *object = project_find(l->project, place);
		bool wanted = object && object->data.len, there = find_entry(l, old, place);

		if (!wanted && !there)
			continue;
		complete &= there;
		first = min(first, place.number);
		last = place.number;
	}
	if (complete)
		return;

	slot[0] = first;
	slot[1] = last;
	set_u24(slot + 2, take_from_d(l, (last + 1 - first) * entry_size(kind)));
	for (struct object_id place = { kind, page, first }; place.number <= last; place.number++)
		if (find_entry(l, old, place))
			memcpy(find_entry(l, slot, place), find_entry(l, old, place),
			       entry_size(kind));
}

static void begin(struct layout *l)
{
	const struct project *project = l->project;
	const struct edip_flash *base = project->base ? &project->base->flash : NULL;
	size_t size = EDIP_FLASH_X + max(flash_capacity(project->model), base ? base->x_size : 0UL);

	l->flash.model = project->model;
	l->flash.memory = allocate(size);
	memset(l->flash.memory, 0xff, EDIP_FLASH_X);
	if (base) {
		l->flash.d_size = base->d_size;
		l->flash.x_size = base->x_size;
		memcpy(l->flash.memory, base->memory, base->d_size);
		memcpy(l->flash.memory + EDIP_FLASH_X, base->memory + EDIP_FLASH_X, base->x_size);
	} else {
		l->flash.d_size = EDIP_FLASH_TABLES;
		for (int i = 0; i < EDIP_FLASH_KINDS * EDIP_FLASH_PAGES; i++)
			slot_of(l, 0, i)[1] = 0;
	}
	memcpy(l->flash.name, project->name, sizeof(l->flash.name));
	if (!base || strcmp(base->name, project->name) != 0)
		memcpy(l->flash.memory + EDIP_FLASH_NAME, project->name, EDIP_FLASH_NAME_LEN);
}

static void seal(struct edip_flash *flash)
{
	u8 *d = flash->memory;

	set_u24(d + EDIP_FLASH_D_SIZE, flash->d_size);
	set_u24(d + EDIP_FLASH_X_SIZE, flash->x_size);
	flash->crc = edip_flash_crc(0, d + EDIP_FLASH_D_SIZE, flash->d_size - EDIP_FLASH_D_SIZE);
	flash->crc = edip_flash_crc(flash->crc, d + EDIP_FLASH_X, flash->x_size);
	d[0] = flash->crc;
	d[1] = flash->crc >> 8;
}

static struct bytes lay_out(const struct project *project)
{
	struct layout l = { project };
	struct bytes file;

	begin(&l);
	for (int kind = 0; kind < EDIP_FLASH_KINDS; kind++)
		for (int page = 0; page < EDIP_FLASH_PAGES; page++)
			widen_table(&l, kind, page);

	for (long i = 0; i < START_MACROS; i++) {
		u8 *entry = l.flash.memory + EDIP_FLASH_START_MACROS + i * START_MACRO_ENTRY;
		struct bytes body = project->start_macros[i];

		if (body.len && !is_stored_at(&l, entry, body, true))
			store(&l, entry, body, true);
	}
	for (const struct object *o = project->objects; o && o < project->objects + project->count;
	     o++) {
		u8 *entry = find_entry(&l, slot_of(&l, o->place.kind, o->place.page), o->place);
		bool in_d = kind_has_length(o->place.kind);

		if (entry && o->data.len && !is_stored_at(&l, entry, o->data, in_d))
			store(&l, entry, o->data, in_d);
	}

	seal(&l.flash);
	file = flash_file_write(&l.flash, project->base);
	release(l.flash.memory);
	return file;
}

/* Both real files have all four. Whether the firmware takes an erased entry for none is unknown. */
static void add_start_macros(struct project *project)
{
	for (int i = 0; i < START_MACROS; i++) {
		bool in_base = project->base && flash_start_macro(&project->base->flash, i).len;

		if (!project->start_macros[i].len && !in_base)
			append(&project->start_macros[i], "\033MN\0", 4);
	}
}

static bool base_has(const struct project *project, struct object_id place)
{
	return project->base && flash_object(&project->base->flash, place).len;
}

/* A project that rests on weak guesses gets a macro by which a module can confirm them. */
static void add_check_macro(struct project *project)
{
	struct bytes body = { (u8 *)CHECK_MACRO, strlen(CHECK_MACRO) };
	struct object_id place = { KIND_MACRO, 0, 255 };
	bool needed = false;

	for (size_t i = 0; i < project->count; i++) {
		const struct object *o = &project->objects[i];

		if (same_bytes(o->data, body))
			return;
		needed |= o->place.page || kinds[o->place.kind].grade == WEAK_GUESS;
	}
	if (!needed || (project->base && flash_check_macro(&project->base->flash) >= 0))
		return;
	while (place.number && (project_find(project, place) || base_has(project, place)))
		place.number--;
	/* The start macros call macro 0. */
	if (place.number)
		project_add(project, place,
			    (struct bytes){ duplicate(body.data, body.len), body.len });
}

struct bytes project_build(struct project *project)
{
	if (project->base) {
		struct bytes file = lay_out(project);

		if (same_bytes(file, project->base->file))
			return file;
		release(file.data);
	}
	add_start_macros(project);
	add_check_macro(project);
	return lay_out(project);
}
