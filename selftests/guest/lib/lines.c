// SPDX-License-Identifier: GPL-2.0
#include <poll.h>

#include "lines.h"

int chip_open(void)
{
	return open_node("edip-gpio.*/gpiochip*", "/dev", O_RDWR);
}

static int request_with(int first, int count, struct gpio_v2_line_config config)
{
	struct gpio_v2_line_request request = {
		.config = config, .num_lines = count, .event_buffer_size = 1024,
	};
	int chip = chip_open(), ret;

	for (int i = 0; i < count; i++)
		request.offsets[i] = first + i;
	ret = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) ? -errno : request.fd;
	close(chip);
	return ret;
}

int lines_request(int first, int count, uint64_t flags)
{
	return request_with(first, count, (struct gpio_v2_line_config){ .flags = flags });
}

int lines_request_debounced(int line, uint32_t period_us)
{
	struct gpio_v2_line_config config = { .flags = BOTH_EDGES, .num_attrs = 1 };

	config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_DEBOUNCE;
	config.attrs[0].attr.debounce_period_us = period_us;
	config.attrs[0].mask = 1;
	return request_with(line, 1, config);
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
