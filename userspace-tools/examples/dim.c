// SPDX-License-Identifier: GPL-2.0
/*
 * Dims the backlight when nobody has touched the panel for a while. The touch that wakes it
 * is kept from all other programs, so that it presses nothing.
 *
 *	dim /dev/input/edip-touch /sys/class/backlight/NAME/brightness SECONDS
 */
#include <err.h>
#include <fcntl.h>
#include <linux/input.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define DIMMED	"5"
#define AXES	4

static const int axes[AXES] = { ABS_MT_POSITION_X, ABS_MT_POSITION_Y, ABS_X, ABS_Y };

/* Returns false if the panel stays quiet for so long. */
static bool read_events(int touch, int timeout_ms)
{
	struct input_event events[64];

	if (!poll(&(struct pollfd){ touch, POLLIN }, 1, timeout_ms))
		return false;
	if (read(touch, events, sizeof(events)) < 0)
		err(1, "cannot read the touch device");
	return true;
}

static bool is_touched(int touch)
{
	unsigned char keys[KEY_CNT / 8] = { 0 };

	if (ioctl(touch, EVIOCGKEY(sizeof(keys)), keys) < 0)
		err(1, "cannot ask the touch device");
	return keys[BTN_TOUCH / 8] >> BTN_TOUCH % 8 & 1;
}

/* During an outage this fails, but the level still arrives when the module is back. */
static void set_light(int light, const char *level)
{
	if (dprintf(light, "%s", level) < 0)
		warn("cannot set the brightness");
}

/*
 * The kernel reports only the coordinates that change, so it must forget those that the
 * others have not seen. A second touch in the same place would land where they last saw one.
 */
static void put_back(int touch, const int *values)
{
	struct input_event events[AXES + 1] = { [AXES] = { .type = EV_SYN, .code = SYN_REPORT } };

	for (int i = 0; i < AXES; i++)
		events[i] = (struct input_event){
			.type = EV_ABS, .code = axes[i], .value = values[i],
		};
	if (write(touch, events, sizeof(events)) < 0)
		err(1, "cannot write to the touch device");
}

static void sleep_until_touched(int touch, int light)
{
	struct input_absinfo axis = { 0 };
	char level[16] = "";
	int values[AXES];

	for (int i = 0; i < AXES; i++) {
		ioctl(touch, EVIOCGABS(axes[i]), &axis);
		values[i] = axis.value;
	}
	if (pread(light, level, sizeof(level) - 1, 0) < 0)
		err(1, "cannot read the brightness");
	set_light(light, DIMMED);
	read_events(touch, -1);
	set_light(light, level);
	while (is_touched(touch))
		read_events(touch, -1);
	put_back(touch, values);
}

int main(int argc, char **argv)
{
	long seconds = argc == 4 ? strtol(argv[3], NULL, 10) : 0;
	int touch, light;

	if (seconds < 1 || seconds > 86400)
		errx(2, "usage: dim TOUCH_DEVICE BRIGHTNESS_FILE SECONDS");
	touch = open(argv[1], O_RDWR);
	if (touch < 0)
		err(1, "%s", argv[1]);
	light = open(argv[2], O_RDWR);
	if (light < 0)
		err(1, "%s", argv[2]);

	for (;;) {
		if (read_events(touch, (int)seconds * 1000) || is_touched(touch))
			continue;
		if (ioctl(touch, EVIOCGRAB, 1))
			err(1, "cannot grab the touch device");
		/* The others must see the end of a touch that began a moment ago. */
		if (!read_events(touch, 0))
			sleep_until_touched(touch, light);
		ioctl(touch, EVIOCGRAB, 0);
	}
}
