// SPDX-License-Identifier: GPL-2.0
/* Carries the relay module's requests to the simulator, and the replies back. */
#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

#include "../../../userspace-tools/edip-sim/relay-wire.h"

int main(void)
{
	int port = open("/dev/edip-relay-port", O_RDWR), relay = open("/dev/edip-relay", O_RDWR);
	struct {
		struct relay_reply head;
		char data[sizeof(struct relay_request) + 2 * RELAY_MAX_BYTES];
	} buffer;
	FILE *replies;
	ssize_t len;

	if (port < 0 || relay < 0)
		err(1, "relay");
	/* It stands in for hardware, which does not wait for a busy processor. */
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 });
	if (!fork())
		while ((len = read(relay, &buffer, sizeof(buffer))) > 0)
			if (write(port, &buffer, len) != len)
				err(1, "relay request");

	replies = fdopen(port, "r");
	while (fread(&buffer.head, sizeof(buffer.head), 1, replies) &&
	       fread(buffer.data, 1, buffer.head.len, replies) == buffer.head.len)
		if (write(relay, &buffer, sizeof(buffer.head) + buffer.head.len) < 0)
			err(1, "relay reply");
	return 1;
}
