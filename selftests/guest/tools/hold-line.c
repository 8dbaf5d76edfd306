// SPDX-License-Identifier: GPL-2.0
/* Sets an output high, and holds it until it is killed: hold-line LINE */
#include <err.h>

#include "../lib/lines.h"

int main(int argc, char **argv)
{
	int fd;

	if (argc != 2)
		errx(2, "usage: hold-line LINE");
	panel_wait();
	fd = lines_request(atoi(argv[1]), 1, GPIO_V2_LINE_FLAG_OUTPUT);
	if (fd < 0 || lines_set(fd, 1, 1))
		errx(1, "cannot set line %s", argv[1]);
	return pause();
}
