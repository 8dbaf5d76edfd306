// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "simulator.h"

int sim_panel(void)
{
	return atoi(getenv("EDIP_PANEL") ?: "0");
}

/* A virtio port takes one opener at a time, which keeps requests apart. */
static FILE *open_channel(void)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *path = getenv("EDIP_SIM");
	int fd;

	if (path) {
		snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);
		fd = socket(AF_UNIX, SOCK_STREAM, 0);
		if (connect(fd, (struct sockaddr *)&address, sizeof(address)))
			err(1, "%s", path);
		return fdopen(fd, "r");
	}
	while ((fd = open("/dev/edip-sim", O_RDWR | O_CLOEXEC)) < 0 && errno == EBUSY)
		usleep(500);
	if (fd < 0)
		err(1, "/dev/edip-sim");
	return fdopen(fd, "r");
}

static const char *ask(FILE *channel, const char *request)
{
	static char answer[512];

	dprintf(fileno(channel), "@%d %s\n", sim_panel(), request);
	if (!fgets(answer, sizeof(answer), channel) || strncmp(answer, "ok ", 3) != 0)
		errx(1, "the simulator refuses '%.60s': %s", request, answer);
	answer[strcspn(answer, "\n")] = 0;
	return answer + 3;
}

const char *sim_text(const char *format, ...)
{
	FILE *channel = open_channel();
	const char *answer;
	va_list args;
	char *request;

	va_start(args, format);
	if (vasprintf(&request, format, args) < 0)
		errx(1, "out of memory");
	va_end(args);
	answer = ask(channel, request);
	free(request);
	fclose(channel);
	return answer;
}

uint16_t *sim_screen(int *width, int *height)
{
	FILE *channel = open_channel();
	uint16_t *pixels;

	if (sscanf(ask(channel, "screen"), "%d %d", width, height) != 2)
		errx(1, "the simulator gives no size");
	pixels = calloc(*width * *height, sizeof(*pixels));
	if (!pixels || !fread(pixels, sizeof(*pixels) * *width * *height, 1, channel))
		errx(1, "the simulator gives no picture");
	fclose(channel);
	return pixels;
}
