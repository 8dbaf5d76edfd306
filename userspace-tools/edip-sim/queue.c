// SPDX-License-Identifier: GPL-2.0
/* Byte queues. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "module.h"

void *must_alloc(void *old, size_t size)
{
	void *p = old ? realloc(old, size) : calloc(1, size);

	if (!p)
		errx(1, "out of memory");
	return p;
}

size_t queue_len(const struct queue *q)
{
	return q->tail - q->head;
}

void queue_clear(struct queue *q)
{
	q->head = 0;
	q->tail = 0;
}

void queue_put(struct queue *q, const void *data, size_t len)
{
	if (!len)
		return;
	if (q->tail + len > q->size) {
		size_t used = queue_len(q);

		if (used)
			memmove(q->data, q->data + q->head, used);
		q->head = 0;
		q->tail = used;
		if (2 * (used + len) > q->size) {
			q->size = 2 * (used + len) + 512;
			q->data = must_alloc(q->data, q->size);
		}
	}
	memcpy(q->data + q->tail, data, len);
	q->tail += len;
}

void queue_put_byte(struct queue *q, int byte)
{
	uint8_t value = (uint8_t)byte;

	queue_put(q, &value, 1);
}

int queue_get(struct queue *q)
{
	return queue_len(q) ? q->data[q->head++] : -1;
}
