/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's lists, bitmaps, strings and memory, as far as kernel-shim.h lacks them. */
#ifndef HOST_KERNEL_LIBRARY_H
#define HOST_KERNEL_LIBRARY_H

#include <linux/types.h>
#include <stdio.h>
#include <stdlib.h>

#include "tasks.h"

#define U8_MAX		UINT8_MAX
#define ERESTARTSYS	512
#define EPROBE_DEFER	517
#define ENOTSUPP	524
#define ERR_PTR(error)	((void *)(long)(error))
#define IS_ERR(pointer)	((unsigned long)(pointer) >= -4095UL)
#define PTR_ERR(pointer) ((long)(pointer))
#define DIV_ROUND_CLOSEST(n, d) (((n) + (d) / 2) / (d))
#define roundup			ALIGN
#define is_power_of_2(n) (hweight64(n) == 1)
#define get_random_u16() 0

#define GFP_KERNEL		0
#define __GFP_NOWARN		0
#define kvmalloc(size, flags)	malloc(size)
#define kvzalloc(size, flags)	calloc(1, size)
#define kvfree			free
#define kzalloc_obj(object)	calloc(1, sizeof(object))
#define kfree			free

#define le32_to_cpu(x)		le32toh(x)
#define get_unaligned_le16(p)	((p)[0] | (p)[1] << 8)
#define get_unaligned_le24(p)	(get_unaligned_le16(p) | (p)[2] << 16)

struct list_head {
	struct list_head *next, *prev;
};

#define INIT_LIST_HEAD(head)	(*(head) = (struct list_head){ head, head })
#define LIST_HEAD(name)		struct list_head name = { &(name), &(name) }
#define list_empty(head)	((head)->next == (head))
#define list_del		list_del_init
#define list_first_entry(head, type, member) container_of((head)->next, type, member)
#define list_for_each_entry(entry, head, member)					\
	for (struct list_head *at = (head)->next;					\
	     at != (head) && ((entry) = container_of(at, typeof(*(entry)), member));	\
	     at = at->next)

static inline void list_add_tail(struct list_head *entry, struct list_head *head)
{
	*entry = (struct list_head){ head, head->prev };
	head->prev->next = entry;
	head->prev = entry;
}

static inline void list_del_init(struct list_head *entry)
{
	entry->prev->next = entry->next;
	entry->next->prev = entry->prev;
	INIT_LIST_HEAD(entry);
}

#define DECLARE_KFIFO(name, type, size)	struct { type data[size]; size_t in, out; } name
#define DECLARE_KFIFO_PTR(name, type)	DECLARE_KFIFO(name, type, 1)
#define INIT_KFIFO(fifo)		((fifo).in = (fifo).out)
#define kfifo_len(fifo)			((fifo)->in - (fifo)->out)
#define kfifo_slot(fifo, index)		((fifo)->data[(index) % ARRAY_SIZE((fifo)->data)])
#define kfifo_put(fifo, value) ((fifo)->in - (fifo)->out < ARRAY_SIZE((fifo)->data) && \
				(kfifo_slot(fifo, (fifo)->in++) = (value), true))
#define kfifo_get(fifo, to) \
	((fifo)->in != (fifo)->out && (*(to) = kfifo_slot(fifo, (fifo)->out++), true))

#define BITS_PER_LONG			LONG_BITS
#define hweight8			hweight64
#define set_bit				__set_bit
#define clear_bit			__clear_bit
#define bitmap_copy(to, from, size)	bitmap_or(to, from, from, size)
#define test_and_set_bit		__test_and_set_bit
#define test_and_clear_bit		__test_and_clear_bit
#define __assign_bit(bit, map, value)	((value) ? __set_bit(bit, map) : __clear_bit(bit, map))
#define assign_bit			__assign_bit
#define bitmap_get_value8(map, start)	((map)[(start) / LONG_BITS] >> (start) % LONG_BITS & 0xff)
#define for_each_set_bit_from(bit, map, size) \
	for (; ((bit) = find_next_bit(map, size, bit)) < (size); (bit)++)

#define scnprintf(to, size, ...)	min_t(int, snprintf(to, size, __VA_ARGS__), (size) - 1)
#define sysfs_emit(to, ...)		sprintf(to, __VA_ARGS__)
#define sysfs_emit_at(to, at, ...)	sprintf((to) + (at), __VA_ARGS__)
#define kstrtouint(text, base, value)	(sscanf(text, "%u", value) == 1 ? 0 : -EINVAL)
#define kstrtobool(text, value)		(*(value) = *(text) == '1', 0)

/* Byte by byte: in strnlen() and memcpy(), gcc -O1 sees an overread of short constant strings. */
static inline long strscpy(char *to, const char *from, size_t size)
{
	size_t len;

	for (len = 0; len < size - 1 && from[len]; len++)
		to[len] = from[len];
	to[len] = 0;
	return from[len] ? -E2BIG : (long)len;
}

#define strlcat(to, from, size) strscpy((to) + strlen(to), from, (size) - strlen(to))

static inline char *strim(char *text)
{
	for (size_t len = strlen(text); len && isspace(text[len - 1]);)
		text[--len] = 0;
	return text + strspn(text, " \t\n");
}

/* Any hash will do. */
static inline u32 jhash(const void *data, size_t len, u32 hash)
{
	for (const u8 *byte = data; len; len--)
		hash = (hash ^ *byte++) * 16777619 + 1;
	return hash;
}

#endif
