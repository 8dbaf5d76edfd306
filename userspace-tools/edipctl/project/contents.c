// SPDX-License-Identifier: GPL-2.0
/* Lists what a flash holds. */
#include "project.h"

/* An entry with an address and a length. What is not wholly in the flash is empty. */
static struct bytes counted(const struct edip_flash *flash, u32 entry)
{
	u32 address, len;

	if (edip_flash_room(flash, entry) < 6)
		return (struct bytes){ 0 };
	address = edip_le24(flash->memory + entry);
	len = edip_le24(flash->memory + entry + 3);
	if (!len || edip_flash_room(flash, address) < len)
		return (struct bytes){ 0 };
	return (struct bytes){ flash->memory + address, len };
}

struct bytes flash_start_macro(const struct edip_flash *flash, int index)
{
	return counted(flash, EDIP_FLASH_START_MACROS + index * START_MACRO_ENTRY);
}

/* It is empty if there is no such object. */
struct bytes flash_object(const struct edip_flash *flash, struct object_id place)
{
	const u8 *slot = edip_flash_slot(flash, place.kind, place.page);
	u32 address;

	if (place.number < slot[0] || place.number > slot[1])
		return (struct bytes){ 0 };
	if (kind_has_length(place.kind))
		return counted(flash, edip_le24(slot + 2) + 6 * (place.number - slot[0]));
	address = edip_flash_find(flash, place.kind, place.page, place.number);
	if (address == EDIP_FLASH_NOWHERE)
		return (struct bytes){ 0 };
	return (struct bytes){ flash->memory + address, edip_flash_room(flash, address) };
}

/* Returns the number of the macro that only sends CHECK_TEXT, or -1. */
int flash_check_macro(const struct edip_flash *flash)
{
	struct bytes body = { (u8 *)CHECK_MACRO, strlen(CHECK_MACRO) };

	for (int number = 255; number >= 0; number--)
		if (same_bytes(flash_object(flash, (struct object_id){ KIND_MACRO, 0, number }),
			       body))
			return number;
	return -1;
}

static int by_address(const void *a, const void *b)
{
	const u8 *first = ((const struct object *)a)->data.data;
	const u8 *second = ((const struct object *)b)->data.data;

	return (first > second) - (first < second);
}

/* Returns them in the order of their addresses. */
struct object *flash_objects(const struct edip_flash *flash, size_t *count)
{
	struct object *objects = allocate(0);

	*count = 0;
	for (int i = 0; i < EDIP_FLASH_KINDS * EDIP_FLASH_PAGES; i++) {
		struct object_id place = { i / EDIP_FLASH_PAGES, i % EDIP_FLASH_PAGES };
		const u8 *slot = edip_flash_slot(flash, place.kind, place.page);

		for (place.number = slot[0]; place.number <= slot[1]; place.number++) {
			struct object object = { place, flash_object(flash, place) };

			if (object.data.len)
				PUSH(objects, *count) = object;
		}
	}
	qsort(objects, *count, sizeof(*objects), by_address);

	for (size_t i = 0, next = 0; i < *count; i++) {
		struct bytes *data = &objects[i].data;

		while (next < *count && objects[next].data.data <= data->data)
			next++;
		if (next < *count && !kind_has_length(objects[i].place.kind))
			data->len = min_t(size_t, data->len, objects[next].data.data - data->data);
	}
	return objects;
}
