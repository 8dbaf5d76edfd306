// SPDX-License-Identifier: GPL-2.0
/* Writes the simulator's stand-in for a flash file, and its sum to standard error. */
#include <stdio.h>
#include <stdlib.h>

#include "../host/pictures.h"

int main(int argc, char **argv)
{
	uint32_t size = argc == 2 ? atoi(argv[1]) : 0;
	unsigned long long sum = 0;

	printf("\033\376%c%c%c%c", size, size >> 8, size >> 16, size >> 24);
	while (size--)
		sum = (sum * 31 + putchar(random_below(256))) % 1000000007;
	fprintf(stderr, "%llu\n", sum);
	return 0;
}
