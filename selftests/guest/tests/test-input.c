// SPDX-License-Identifier: GPL-2.0
/* Touch, keypad and buzzer. The keypad has 2 rows of 3 keys: 1 2 3 and Q W E. */
#include "../lib/evdev.h"
#include "../lib/lines.h"

#define QUIET_MS 300
#define SHORTEST_PRESS_MS 40

static void touch_at(const char *action, int x, int y)
{
	to_panel(&x, &y);
	sim("touch %s %d %d", action, x, y);
}

static void expect_touch(int fd, struct report *r, int touching, int x, int y)
{
	CHECK(evdev_next(fd, r, patience_ms()));
	CHECK_EQ(r->touching, touching);
	CHECK_EQ(r->x, x);
	CHECK_EQ(r->y, y);
	CHECK_EQ(r->in_slot, touching);
	CHECK_EQ(r->slot_x, x);
	CHECK_EQ(r->slot_y, y);
}

static int open_touch(struct report *r)
{
	int fd = evdev_open("touch");
	struct input_absinfo x, y;

	EVENTUALLY(sim("get area_count") == 1);
	CHECK_EQ(ioctl(fd, EVIOCGABS(ABS_X), &x) | ioctl(fd, EVIOCGABS(ABS_Y), &y), 0);
	*r = (struct report){ x.value, y.value, .slot_x = x.value, .slot_y = y.value };
	return fd;
}

static void expect_key(int fd, int key, int scan)
{
	struct report r = { 0 };

	for (int pressed = 1; pressed >= 0; pressed--) {
		double before = r.ms;

		CHECK(evdev_next(fd, &r, patience_ms()));
		CHECK_EQ(r.key, key);
		CHECK_EQ(r.scan, scan);
		CHECK_EQ(r.pressed, pressed);
		CHECK_GE(r.ms - before, SHORTEST_PRESS_MS);
	}
}

static void each_corner_is_touched_where_it_is_drawn(void)
{
	struct input_absinfo x, y;
	struct report r;
	int fd = open_touch(&r), properties = 0;

	CHECK_EQ(ioctl(fd, EVIOCGABS(ABS_X), &x) | ioctl(fd, EVIOCGABS(ABS_Y), &y), 0);
	CHECK_EQ(x.maximum * 1000 + y.maximum, (panel.width - 1) * 1000 + panel.height - 1);
	CHECK(ioctl(fd, EVIOCGPROP(sizeof(properties)), &properties) > 0);
	CHECK_EQ(properties, 1 << INPUT_PROP_DIRECT);
	for (int i = 0; i < 4; i++) {
		int cx = i & 1 ? x.maximum : 0, cy = i & 2 ? y.maximum : 0;

		touch_at("down", cx, cy);
		touch_at("up", cx, cy);
		expect_touch(fd, &r, 1, cx, cy);
		expect_touch(fd, &r, 0, cx, cy);
	}
	CHECK_EQ(sim("get beeps"), 0);
	close(fd);
}

static void a_finger_drags_and_never_sticks(void)
{
	struct report r;
	int fd = open_touch(&r);

	touch_at("down", 10, 20);
	touch_at("drag", 30, 40);
	expect_touch(fd, &r, 1, 10, 20);
	expect_touch(fd, &r, 1, 30, 40);
	/* The release is lost. */
	touch_at("down", 50, 60);
	expect_touch(fd, &r, 0, 30, 40);
	expect_touch(fd, &r, 1, 50, 60);
	sim("reset");
	expect_touch(fd, &r, 0, 50, 60);
	EVENTUALLY(sim("get area_count") == 1);
	wait_until_idle();
	close(fd);
}

static void taps_that_arrive_together_last_long_enough(void)
{
	struct report r;
	int fd = open_touch(&r);

	sim("inject 1b480501050005001b480500050005001b480501090009001b48050009000900");
	for (int i = 0; i < 4; i++) {
		double before = r.ms;

		expect_touch(fd, &r, !(i & 1), i < 2 ? 5 : 9, i < 2 ? 5 : 9);
		CHECK_GE(r.ms - before, SHORTEST_PRESS_MS);
	}
	close(fd);
}

/* For a panel with touchscreen-inverted-x, touchscreen-swapped-x-y and displayvisions,touch-beep */
static void the_touchscreen_properties_apply(void)
{
	struct report r;
	int fd = open_touch(&r);

	touch_at("down", 10, 20);
	expect_touch(fd, &r, 1, 20, panel.width - 11);
	CHECK_EQ(sim("get beeps"), 1);
	close(fd);
}

static void keys_are_pressed_released_and_remapped(void)
{
	unsigned int remap[2] = { 4, KEY_F1 };
	int fd = evdev_open("keypad");

	EVENTUALLY(sim("get key_inputs") == 3);
	CHECK_EQ(sim("get key_outputs") * 10 + sim("get debounce"), 22);
	sim("key 3");
	expect_key(fd, KEY_3, 2);
	CHECK_EQ(ioctl(fd, EVIOCSKEYCODE, remap), 0);
	sim("key 4");
	expect_key(fd, KEY_F1, 4);
	remap[1] = KEY_Q;
	CHECK_EQ(ioctl(fd, EVIOCSKEYCODE, remap), 0);
	close(fd);
}

/* For a panel with no rows, the keys 1 2 3 and a debounce time of 60 s */
static void keys_wired_to_ground_are_debounced(void)
{
	int fd = evdev_open("keypad");

	EVENTUALLY(sim("get key_inputs") == 3);
	CHECK_EQ(sim("get key_outputs") * 10 + sim("get debounce"), 7);
	sim("key 2");
	sim("key 2");
	sim("key 3");
	expect_key(fd, KEY_2, 1);
	expect_key(fd, KEY_3, 2);
	close(fd);
}

static void the_bell_sounds_the_buzzer(void)
{
	struct input_event tone = { .type = EV_SND, .code = SND_TONE, .value = 440 };
	int fd = evdev_open("buzzer"), tty = open("/dev/tty1", O_WRONLY);
	long beeps;

	CHECK_EQ(write(fd, &tone, sizeof(tone)), sizeof(tone));
	EVENTUALLY(sim("get buzzer"));
	tone.value = 0;
	CHECK_EQ(write(fd, &tone, sizeof(tone)), sizeof(tone));
	EVENTUALLY(!sim("get buzzer"));

	beeps = sim("get beeps");
	CHECK_EQ(write(tty, "\a", 1), 1);
	EVENTUALLY(sim("get beeps") > beeps);
	EVENTUALLY(!sim("get buzzer"));
	close(tty);
	close(fd);
}

enum { BATCH = 10, BURST = 1000 };

/* Writes event number n in hex, perhaps after a malformed record. */
static char *put_event(char *hex, int n)
{
	static const char *const malformed[] = { "", "1b48050110", "1b4d01", "1b3fff",
						 "", "00ff",	   "1b5002" };

	hex += sprintf(hex, "%s", malformed[n % 7]);
	if (n % 3 == 0)
		return hex + sprintf(hex, "1b480502%02x00%02x00", 1 + n % 200, 1 + n % 100);
	if (n % 3 == 1)
		return hex + sprintf(hex, "1b4d01%02x", 1 + n % 2);
	return hex + sprintf(hex, "1b5001%02x", 0xfe | (n / 3 & 1));
}

/* Packets of 1 to 13 bytes put a boundary at every place in every kind of record. */
static void a_burst_loses_and_reorders_nothing(void)
{
	struct report r;
	int touch = open_touch(&r), keypad = evdev_open("keypad");
	int in1 = lines_request(LINE_IN(1), 1, BOTH_EDGES);

	CHECK_GE(in1, 0);
	for (int first = 0; first < BURST; first += BATCH) {
		char hex[BATCH * 32], *end = hex;

		for (int n = first; n < first + BATCH; n++)
			end = put_event(end, n);
		sim("set reply_split %d", 1 + first / BATCH % 13);
		sim("inject %s", hex);
		for (int n = first; n < first + BATCH; n++) {
			if (n % 3 == 0)
				expect_touch(touch, &r, 1, 1 + n % 200, 1 + n % 100);
			else if (n % 3 == 1)
				expect_key(keypad, KEY_1 + n % 2, n % 2);
			else
				CHECK_EQ(lines_next_edge(in1, patience_ms()),
					 2 * LINE_IN(1) + (n / 3 & 1));
		}
	}
	sim("set reply_split 128");
	sim("inject 1b48050001000100");
	expect_touch(touch, &r, 0, 1, 1);
	CHECK(!evdev_next(keypad, &r, QUIET_MS));
	CHECK_EQ(lines_next_edge(in1, 0), -1);
	close(in1);
	close(keypad);
	close(touch);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(each_corner_is_touched_where_it_is_drawn),
		CASE(a_finger_drags_and_never_sticks),
		CASE(taps_that_arrive_together_last_long_enough),
		CASE(keys_are_pressed_released_and_remapped),
		CASE(the_bell_sounds_the_buzzer),
		CASE(a_burst_loses_and_reorders_nothing),
		/* These need other properties. */
		CASE_BY_NAME(the_touchscreen_properties_apply),
		CASE_BY_NAME(keys_wired_to_ground_are_debounced),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
