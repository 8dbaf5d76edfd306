// SPDX-License-Identifier: GPL-2.0
/*
 * Prints the share of the line that payload can reach in this VM with no driver at all:
 * it writes a full packet of zeros to the UART, waits for the ACK, and writes the next.
 */
#include <err.h>
#include <sched.h>
#include <termios.h>

#include "../lib/panel.h"

#define PAYLOAD	255
#define PACKETS	400

static void exchange(int fd, const uint8_t *packet, size_t len)
{
	uint8_t answer = 0;

	if (write(fd, packet, len) != (ssize_t)len || read(fd, &answer, 1) != 1 || answer != 0x06)
		errx(1, "no ACK, but 0x%02x", answer);
}

int main(void)
{
	uint8_t packet[PAYLOAD + 3] = { 0x11, PAYLOAD };
	double baud = atof(getenv("EDIP_BAUD")), start;
	int fd = open("/dev/ttyS1", O_RDWR | O_NOCTTY);
	struct termios line;

	if (fd < 0 || tcgetattr(fd, &line))
		err(1, "/dev/ttyS1");
	cfmakeraw(&line);
	/* run.sh has made the divisor of 9600 baud mean 230400. */
	cfsetspeed(&line, baud == 230400 ? B9600 : B115200);
	tcsetattr(fd, TCSAFLUSH, &line);
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 50 });
	exchange(fd, (const uint8_t *)"\x11\x03\033TA\xc4", 6);
	packet[PAYLOAD + 2] = (uint8_t)(0x11 + PAYLOAD);

	start = now_ms();
	for (int i = 0; i < PACKETS; i++)
		exchange(fd, packet, sizeof(packet));
	printf("share: %.1f\n",
	       100.0 * PACKETS * PAYLOAD / (baud / 1e4 * (now_ms() - start)));
	return 0;
}
