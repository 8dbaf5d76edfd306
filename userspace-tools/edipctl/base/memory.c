// SPDX-License-Identifier: GPL-2.0
/* Memory. It is counted, so that no input can take all of it, and a refusal loses none. */
#include "base.h"

#define MAX_TOTAL (1024UL << 20)

struct block {
	struct block *previous, *next;
	size_t size;
	max_align_t data[];
};

static struct block *newest;
static size_t total;

static struct block *block_of(void *memory)
{
	return container_of(memory, struct block, data);
}

void *allocate(size_t size)
{
	struct block *block = size < MAX_TOTAL - total ? calloc(1, sizeof(*block) + size) : NULL;

	if (!block)
		refuse("out of memory; the limit is %lu MiB", MAX_TOTAL >> 20);
	block->size = size;
	block->previous = newest;
	if (newest)
		newest->next = block;
	newest = block;
	total += size;
	return block->data;
}

void release(void *memory)
{
	struct block *block;

	if (!memory)
		return;
	block = block_of(memory);
	if (block->previous)
		block->previous->next = block->next;
	if (block->next)
		block->next->previous = block->previous;
	else
		newest = block->previous;
	total -= block->size;
	free(block);
}

void release_all(void)
{
	for (struct block *previous; newest; newest = previous) {
		previous = newest->previous;
		free(newest);
	}
	total = 0;
}

void *make_room(void *array, size_t items, size_t item_size)
{
	size_t had = array ? block_of(array)->size : 0;
	void *larger;

	if (array && items * item_size <= had)
		return array;
	larger = allocate(max(items * item_size, had + had / 2));
	if (array)
		memcpy(larger, array, had);
	release(array);
	return larger;
}

/* The copy is followed by a NUL. */
void *duplicate(const void *data, size_t len)
{
	struct bytes copy = { 0 };

	append(&copy, data, len);
	return copy.data;
}

void append(struct bytes *to, const void *data, size_t len)
{
	to->data = make_room(to->data, to->len + len + 1, 1);
	if (len)
		memcpy(to->data + to->len, data, len);
	to->len += len;
	to->data[to->len] = 0;
}

/* The lowest byte goes first. */
void append_number(struct bytes *to, long value, int size)
{
	for (int i = 0; i < size; i++)
		append(to, &(u8){ value >> 8 * i }, 1);
}

static void append_formatted(struct bytes *to, const char *format, va_list args)
{
	char *text;
	int len = vasprintf(&text, format, args);

	if (len < 0)
		errx(EXIT_MODULE, "out of memory");
	append(to, text, len);
	free(text);
}

void append_text(struct bytes *to, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	append_formatted(to, format, args);
	va_end(args);
}

char *format_text(const char *format, ...)
{
	struct bytes text = { 0 };
	va_list args;

	va_start(args, format);
	append_formatted(&text, format, args);
	va_end(args);
	return (char *)text.data;
}
