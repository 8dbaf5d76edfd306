/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>
#include <stdlib.h>

#include "../host/rig.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* Takes the next byte of the input, or 0 at its end. */
static inline u8 take(const u8 **data, size_t *size)
{
	if (!*size)
		return 0;
	--*size;
	return *(*data)++;
}

#endif
