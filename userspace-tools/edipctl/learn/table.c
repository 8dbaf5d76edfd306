// SPDX-License-Identifier: GPL-2.0
/* A hash table. Its keys are 64-bit hashes, which are taken to be unique. */
#include "learn.h"

struct table {
	size_t size, count;
	struct {
		u64 hash;
		long value;
	} *slots;
};

u64 hash_with(u64 hash, u64 value)
{
	hash = (hash ^ value) * MIX;
	return hash ^ hash >> 31;
}

u64 hash_pixels(const u16 *pixels, long pitch, int width, int height)
{
	u64 hash = hash_with(width, (u64)height << 32);

	for (int y = 0; y < height; y++, pixels += pitch) {
		int x = 0;

		for (; x + 4 <= width; x += 4)
			hash = hash_with(hash, quad(pixels + x));
		for (; x < width; x++)
			hash = hash_with(hash, pixels[x]);
	}
	return hash;
}

static void make_slots(struct table *table, size_t size)
{
	table->size = size;
	table->slots = allocate(size * sizeof(*table->slots));
}

struct table *table_new(void)
{
	struct table *table = allocate(sizeof(*table));

	make_slots(table, 16);
	return table;
}

/* A hash of 0 marks a free slot, so every key gets its lowest bit set. */
static size_t find(const struct table *table, u64 hash)
{
	size_t at = (hash * MIX >> 32) & (table->size - 1);

	while (table->slots[at].hash && table->slots[at].hash != hash)
		at = (at + 1) & (table->size - 1);
	return at;
}

static void grow(struct table *table)
{
	struct table old = *table;

	make_slots(table, 4 * old.size);
	for (size_t i = 0; i < old.size; i++)
		if (old.slots[i].hash)
			table->slots[find(table, old.slots[i].hash)] = old.slots[i];
	release(old.slots);
}

/* The pointer holds until the next call. */
long *table_at(struct table *table, u64 hash)
{
	size_t at;

	if (2 * table->count >= table->size)
		grow(table);
	at = find(table, hash | 1);
	table->count += !table->slots[at].hash;
	table->slots[at].hash = hash | 1;
	return &table->slots[at].value;
}

long table_get(const struct table *table, u64 hash)
{
	return table->slots[find(table, hash | 1)].value;
}

size_t table_count(const struct table *table)
{
	return table->count;
}

void table_release(struct table *table)
{
	release(table->slots);
	release(table);
}
