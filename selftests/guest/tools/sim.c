// SPDX-License-Identifier: GPL-2.0
/* Sends its arguments to the simulator's control channel. "screen" writes raw pixels. */
#include <stdio.h>
#include <string.h>

#include "../lib/simulator.h"

int main(int argc, char **argv)
{
	const char *word[4] = { "", "", "", "" };
	int width, height;

	for (int i = 1; i < argc && i <= 4; i++)
		word[i - 1] = argv[i];
	if (!strcmp(word[0], "screen")) {
		uint16_t *pixels = sim_screen(&width, &height);

		return !fwrite(pixels, sizeof(*pixels) * width * height, 1, stdout);
	}
	word[0] = sim_text("%s %s %s %s", word[0], word[1], word[2], word[3]);
	return *word[0] && puts(word[0]) < 0;
}
