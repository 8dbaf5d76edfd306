// SPDX-License-Identifier: GPL-2.0
/*
 * A touch key that fills a bargraph, drawn by a TFT module itself. However the
 * program ends, Linux's picture comes back.
 *
 *	cc counter.c -o counter && ./counter /dev/edip0
 */
#include <edip.h>
#include <err.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define ESC		0x1b
#define KEY_CODE	1

/* Coordinates have two bytes, the low one first. */
static const unsigned char screen[] = {
	ESC, 'D', 'L',
	ESC, 'A', 'T', 20, 0, 20, 0, 140, 0, 70, 0, KEY_CODE, 0, 'C', 'M', 'o', 'r', 'e', 0,
	ESC, 'B', 'R', 1, 20, 0, 100, 0, 220, 0, 130, 0, 0, 100, 1,
};

static void send_commands(int fd, const unsigned char *commands, size_t len)
{
	if (write(fd, commands, len) < 0)
		err(1, "write");
}

int main(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : "/dev/edip0";
	unsigned char records[EDIP_MAX_RECORD], value = 0;
	int fd = open(path, O_RDWR);
	ssize_t len;

	if (fd < 0 || ioctl(fd, EDIP_IOC_TAKE_SCREEN))
		err(1, "%s", path);
	send_commands(fd, screen, sizeof(screen));

	/* A record is a type, a length and the data. */
	while ((len = read(fd, records, sizeof(records))) > 0) {
		for (const unsigned char *r = records; r < records + len; r += 2 + r[1]) {
			if (r[0] != 'A' || r[2] != KEY_CODE)
				continue;
			value = (value + 25) % 125;
			send_commands(fd, (const unsigned char[]){ ESC, 'B', 'A', 1, value }, 5);
		}
	}
	err(1, "read");
}
