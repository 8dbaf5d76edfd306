// SPDX-License-Identifier: GPL-2.0
#include <poll.h>

#include "lines.h"

int chip_open(void)
{
	return open_node("edip-gpio.*/gpiochip*", "/dev", O_RDWR);
}

int lines_request(int first, int count, uint64_t flags)
{
	struct gpio_v2_line_request request = {
		.config.flags = flags, .num_lines = count, .event_buffer_size = 1024,
	};
	int chip = chip_open(), ret;

	for (int i = 0; i < count; i++)
		request.offsets[i] = first + i;
	ret = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) ? -errno : request.fd;
	close(chip);
	return ret;
}

int lines_set(int fd, uint64_t mask, uint64_t bits)
{
	struct gpio_v2_line_values values = { bits, mask };

	return ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) ? -errno : 0;
}

int lines_get(int fd, uint64_t mask)
{
	struct gpio_v2_line_values values = { 0, mask };

	return ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) ? -errno : (int)values.bits;
}

int lines_next_edge(int fd, int timeout_ms)
{
	struct gpio_v2_line_event event;

	if (poll(&(struct pollfd){ fd, POLLIN }, 1, timeout_ms) != 1 ||
	    read(fd, &event, sizeof(event)) != sizeof(event))
		return -1;
	return 2 * event.offset + (event.id == GPIO_V2_LINE_EVENT_RISING_EDGE);
}
