// SPDX-License-Identifier: GPL-2.0
/* Converts text with the C library's iconv. */
#include <iconv.h>

#include "base.h"

size_t recode(const char *to, const char *from, const void *in, size_t *len, void *out,
	      size_t size)
{
	iconv_t converter = iconv_open(to, from);
	char *source = (char *)in, *target = out;

	if ((intptr_t)converter == -1)
		refuse("cannot convert text from %s to %s", from, to);
	iconv(converter, &source, len, &target, &size);
	iconv(converter, NULL, NULL, &target, &size);
	iconv_close(converter);
	return target - (char *)out;
}
