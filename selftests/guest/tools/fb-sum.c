// SPDX-License-Identifier: GPL-2.0
/* Prints the checksum of /dev/fb0 that the simulator's "sum" gives for the same picture. */
#include <err.h>
#include <stdint.h>
#include <stdio.h>

int main(void)
{
	FILE *fb = fopen("/dev/fb0", "rb");
	uint32_t sum = 2166136261U;
	uint16_t pixel;
	long lit = 0;

	if (!fb)
		err(1, "/dev/fb0");
	for (long i = 0; i < 480 * 272 && fread(&pixel, sizeof(pixel), 1, fb); i++) {
		sum = (sum ^ pixel) * 16777619U;
		lit += pixel != 0;
	}
	printf("fb-sum: %u %ld\n", sum, lit);
	return 0;
}
