/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The few kernel helpers that the driver's portable files use, for building
 * those files into host programs. The build makes each <linux/...> header that
 * they include a link to this one.
 */
#ifndef KERNEL_SHIM_H
#define KERNEL_SHIM_H

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int16_t s16;
typedef int64_t s64;
typedef int64_t ktime_t;

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define CONFIG_CPU_BIG_ENDIAN 1
#else
#define CONFIG_CPU_BIG_ENDIAN 0
#endif

#define CONFIG_EDIP_DICTIONARY 1
#define IS_ENABLED(option)	(option)
#define EXPORT_SYMBOL_GPL(name)
#define TP_PROTO(...)		__VA_ARGS__
#define TRACE_EVENT(name, parameters, ...) static inline void trace_##name(parameters) { }
/* The benchmark defines this, to measure the stretches between two calls. */
void shim_yield(void);
#pragma weak shim_yield
#define cond_resched()		(shim_yield ? shim_yield() : (void)0)
#define READ_ONCE(x)		(x)
#define WRITE_ONCE(x, value)	((x) = (value))
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define ALIGN(n, to)		(DIV_ROUND_UP(n, to) * (to))
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define GENMASK(high, low)	((2UL << (high)) - (1UL << (low)))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

#define min(a, b)                              \
	({                                     \
		__auto_type min_a = (a);       \
		__auto_type min_b = (b);       \
		min_a < min_b ? min_a : min_b; \
	})
#define max(a, b)                              \
	({                                     \
		__auto_type max_a = (a);       \
		__auto_type max_b = (b);       \
		max_a > max_b ? max_a : max_b; \
	})
#define min_t(type, a, b)		min((type)(a), (type)(b))
#define max_t(type, a, b)		max((type)(a), (type)(b))
#define clamp(value, low, high)		min(max(value, low), high)
#define clamp_t(type, value, low, high)	min_t(type, max_t(type, value, low), high)
#define swap(a, b)	({ __auto_type swapped = (a); (a) = (b); (b) = swapped; })

#define div_u64(a, b)	((u64)(a) / (u32)(b))
#define swab16(x)	__builtin_bswap16(x)
#define __ffs64(x)	__builtin_ctzll(x)
#define fls64(x)	(64 - __builtin_clzll(x))
#define le64_to_cpu(x)	le64toh(x)
#define cpu_to_le64(x)	htole64(x)
#define le16_to_cpu(x)	le16toh(x)
#define cpu_to_le16(x)	htole16(x)
#define rol64(x, n)	({ u64 rolled = (x); rolled << (n) | rolled >> (64 - (n)); })
#define ilog2(x)	(fls64(x) - 1)

/* As the kernel's own, for processors that have no such instruction */
#define hweight32 hweight64

static inline unsigned int hweight64(u64 bits)
{
	bits -= bits >> 1 & 0x5555555555555555;
	bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
	return ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

static inline void *memchr_inv(const void *start, int byte, size_t len)
{
	const u8 *at = start;

	for (; len; len--, at++)
		if (*at != byte)
			return (void *)at;
	return NULL;
}

static inline void memset16(u16 *to, u16 value, size_t count)
{
	u64 four = value * 0x0001000100010001ULL;

	/* The kernel's own also stores whole words. */
	for (; count >= 4; count -= 4, to += 4)
		memcpy(to, &four, sizeof(four));
	while (count--)
		*to++ = value;
}

#define LONG_BITS			(8 * sizeof(long))
#define DECLARE_BITMAP(name, bits)	unsigned long name[DIV_ROUND_UP(bits, LONG_BITS)]
#define find_first_bit(map, size)	find_next_bit(map, size, 0)
#define find_next_bit(map, size, from)		shim_find_bit(map, size, from, 0)
#define find_next_zero_bit(map, size, from)	shim_find_bit(map, size, from, ~0UL)
#define for_each_set_bit(bit, map, size) \
	for ((bit) = 0; ((bit) = find_next_bit(map, size, bit)) < (size); (bit)++)

static inline unsigned int shim_find_bit(const unsigned long *map, size_t size, size_t from,
					 unsigned long invert)
{
	for (; from < size; from = (from | (LONG_BITS - 1)) + 1) {
		unsigned long word = (map[from / LONG_BITS] ^ invert) >> from % LONG_BITS;

		if (word)
			return min(size, from + __builtin_ctzl(word));
	}
	return size;
}

static inline bool test_bit(size_t bit, const unsigned long *map)
{
	return map[bit / LONG_BITS] >> bit % LONG_BITS & 1;
}

static inline void __set_bit(size_t bit, unsigned long *map)
{
	map[bit / LONG_BITS] |= BIT(bit % LONG_BITS);
}

static inline void __clear_bit(size_t bit, unsigned long *map)
{
	map[bit / LONG_BITS] &= ~BIT(bit % LONG_BITS);
}

static inline bool __test_and_set_bit(size_t bit, unsigned long *map)
{
	bool was = test_bit(bit, map);

	__set_bit(bit, map);
	return was;
}

static inline bool __test_and_clear_bit(size_t bit, unsigned long *map)
{
	bool was = test_bit(bit, map);

	__clear_bit(bit, map);
	return was;
}

static inline void bitmap_set(unsigned long *map, size_t from, size_t count)
{
	while (count--)
		__set_bit(from++, map);
}

static inline void bitmap_clear(unsigned long *map, size_t from, size_t count)
{
	while (count--)
		__clear_bit(from++, map);
}

static inline void bitmap_zero(unsigned long *map, size_t size)
{
	memset(map, 0, DIV_ROUND_UP(size, LONG_BITS) * sizeof(long));
}

static inline void bitmap_or(unsigned long *to, const unsigned long *a, const unsigned long *b,
			     size_t size)
{
	for (size_t i = 0; i < DIV_ROUND_UP(size, LONG_BITS); i++)
		to[i] = a[i] | b[i];
}

static inline unsigned int bitmap_weight(const unsigned long *map, size_t size)
{
	unsigned int weight = 0;

	for (size_t i = 0; i < DIV_ROUND_UP(size, LONG_BITS); i++)
		weight += __builtin_popcountl(map[i]);
	return weight;
}

/* Only the link needs these. The tests supply them, with a clock that runs on demand. */
ktime_t ktime_get(void);
void fsleep(unsigned long us);

#define ktime_add_us(time, us)	((time) + (us) * 1000LL)
#define ktime_add_ms(time, ms)	((time) + (ms) * 1000000LL)
#define ktime_before(a, b)	((a) < (b))
#define ktime_after(a, b)	((a) > (b))
#define ktime_us_delta(a, b)	(((a) - (b)) / 1000)
#define ktime_ms_delta(a, b)	(((a) - (b)) / 1000000)

struct semaphore {
	unsigned int tickets, served;
};

void shim_down(struct semaphore *semaphore);
void shim_up(struct semaphore *semaphore);

#define down(semaphore)	shim_down(semaphore)
#define up(semaphore)	shim_up(semaphore)

struct completion {
	bool done;
};

void complete(struct completion *completion);
void wait_for_completion(struct completion *completion);

#define init_completion(c)	((c)->done = false)

#endif
