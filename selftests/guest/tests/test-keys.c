// SPDX-License-Identifier: GPL-2.0
/* Every press gets its release. The keypad has displayvisions,key-release and autorepeat. */
#include <signal.h>
#include <sys/wait.h>

#include "../../../uapi/edip.h"
#include "../lib/evdev.h"

#define QUIET_MS	300
#define CONTROL		"edip-control.*/edip/*/"
#define BRIGHTNESS	"edip-backlight.*/backlight/*/brightness"

enum { RELEASED, PRESSED, REPEATED };

static int keypad, touch;
static struct report finger;

static void expect_key(int key, int pressed)
{
	struct report r = { 0 };

	do
		CHECK(evdev_next(keypad, &r, patience_ms()));
	while (r.pressed == REPEATED && pressed != REPEATED);
	CHECK_EQ(r.key, key);
	CHECK_EQ(r.pressed, pressed);
}

static void hold_key_1(void)
{
	sim("hold 1");
	expect_key(KEY_1, PRESSED);
	expect_key(KEY_1, REPEATED);
}

static void expect_finger(int touching)
{
	CHECK(evdev_next(touch, &finger, patience_ms()));
	CHECK_EQ(finger.touching, touching);
}

/* The key repeats only once: more would overflow evdev's buffer while the test is not reading. */
static void hold_key_and_finger(void)
{
	unsigned int repeat_ms[] = { [REP_DELAY] = 250, [REP_PERIOD] = 3600000 };

	CHECK_EQ(ioctl(keypad, EVIOCSREP, repeat_ms), 0);
	hold_key_1();
	sim("touch down 10 10");
	expect_finger(1);
}

static void expect_both_to_end(void)
{
	expect_key(KEY_1, RELEASED);
	expect_finger(0);
}

static void reset(void)
{
	sim("reset");
	panel_wait_until_back();
}

static void a_key_repeats_until_it_is_released_or_another_is_pressed(void)
{
	hold_key_1();
	for (int i = 0; i < 20; i++)
		expect_key(KEY_1, REPEATED);
	sim("hold 2");
	expect_key(KEY_1, RELEASED);
	expect_key(KEY_2, PRESSED);
	sim("release");
	expect_key(KEY_2, RELEASED);
}

static void expect_a_hold_to_end(void)
{
	double start;

	hold_key_1();
	start = idle_ms();
	sim("release");
	expect_key(KEY_1, RELEASED);
	CHECK_LE(idle_ms() - start, 30000);
}

/* The simulator is fed what a macro would send. */
static void a_macro_cannot_take_the_release_away(void)
{
	sim("feed 1b59580005");
	CHECK_EQ(write_text(CONTROL "macro_run", "255"), 0);
	expect_a_hold_to_end();

	CHECK_EQ(write_text(CONTROL "macro_enable", "analog"), 0);
	sim("feed 1b59580005");
	expect_a_hold_to_end();
	CHECK_EQ(write_text(CONTROL "macro_disable", "analog"), 0);
}

static void a_reset_ends_a_press(void)
{
	hold_key_and_finger();
	reset();
	expect_both_to_end();
}

static void so_does_an_outage_whose_keys_are_dropped(void)
{
	hold_key_and_finger();
	panel_unplug();
	expect_both_to_end();
	sim("key 2");
	sim("hold 3");
	panel_plug_in();
	CHECK(!evdev_next(keypad, &(struct report){ 0 }, QUIET_MS));
}

static void so_does_a_send_buffer_with_no_room_for_the_release(void)
{
	char zeros[2 * 250 + 1];

	hold_key_and_finger();
	sim("inject %s", (char *)memset(memset(zeros, 0, sizeof(zeros)), '0', sizeof(zeros) - 1));
	expect_both_to_end();
}

static void a_screenshot_ends_none_but_an_upload_does(void)
{
	int fd = open_node("edip-control.*/edip/*", "/dev", O_RDWR);
	static char image[8192];
	struct edip_hardcopy area = { 0, 0, 100, 20, (uintptr_t)image, sizeof(image) };

	hold_key_and_finger();
	CHECK_EQ(ioctl(fd, EDIP_IOC_HARDCOPY, &area), 0);
	CHECK(!evdev_next(touch, &finger, QUIET_MS));
	CHECK_EQ(ioctl(fd, EDIP_IOC_FLASH_BEGIN), 0);
	expect_both_to_end();
	CHECK_EQ(ioctl(fd, EDIP_IOC_FLASH_END), 0);
	close(fd);
	panel_wait_until_back();
}

static void expect_short_presses(const char *why)
{
	char command[100];

	snprintf(command, sizeof(command), "dmesg | grep -q 'matrix macro 0 %s'", why);
	EVENTUALLY(!system(command));
	panel_wait_until_back();
	sim("hold 1");
	expect_key(KEY_1, PRESSED);
	expect_key(KEY_1, RELEASED);
}

static void without_the_macro_presses_are_short(void)
{
	sim("set no_numbered_macros 1");
	reset();
	expect_short_presses("does not send");
	sim("set no_numbered_macros 0");
	reset();
	hold_key_1();
	sim("release");
	expect_key(KEY_1, RELEASED);
}

static void a_macro_that_crashes_costs_no_picture(void)
{
	sim("set crash MX");
	sim("reset");
	expect_short_presses("crashes");
	CHECK_EQ(sim("get crashes"), 3);
	expect_to_draw();
	sim("set crash none");
}

static void a_release_that_was_lost_without_a_trace_comes_after_a_minute(void)
{
	double start = now_ms();

	hold_key_1();
	expect_key(KEY_1, RELEASED);
	CHECK_GE(now_ms() - start, 59000);
}

static void tap(int x, int y)
{
	sim("touch down %d %d", x, y);
	sim("touch up %d %d", x, y);
}

static bool is_grabbed(void)
{
	int failed = ioctl(touch, EVIOCGRAB, 1);

	ioctl(touch, EVIOCGRAB, 0);
	return failed;
}

/* The manual's recipe */
static void dim_hides_the_touch_that_wakes_the_light(void)
{
	char device[64];
	pid_t dim;

	snprintf(device, sizeof(device), "/dev/input/%s",
		 basename(find_path("edip-touch.*/input/*/event*")));
	CHECK_EQ(write_text(BRIGHTNESS, "80"), 0);
	dim = fork();
	if (!dim)
		_exit(execlp("dim", "dim", device, find_path(BRIGHTNESS), "1", NULL));
	EVENTUALLY(sim("get brightness") == 5);
	tap(200, 100);
	EVENTUALLY(sim("get brightness") == 80);

	/* It is stopped while awake, so that a slow host cannot let it fall asleep again. */
	for (bool awake = false; !awake; usleep(10000)) {
		kill(dim, SIGSTOP);
		waitpid(dim, NULL, WUNTRACED);
		awake = !is_grabbed();
		if (!awake && sim("get brightness") == 5)
			tap(200, 100);
		if (!awake)
			kill(dim, SIGCONT);
	}
	CHECK(!evdev_next(touch, &finger, 0));
	tap(200, 100);
	expect_finger(1);
	kill(dim, SIGKILL);
	CHECK_EQ(finger.x * 1000 + finger.y, 200100);
	CHECK_EQ(finger.slot_x * 1000 + finger.slot_y, 200100);
	expect_finger(0);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		/* These two come first, since hold_key_and_finger() slows the repeats for good. */
		CASE(a_key_repeats_until_it_is_released_or_another_is_pressed),
		CASE(a_macro_cannot_take_the_release_away),
		CASE(a_reset_ends_a_press),
		CASE(so_does_an_outage_whose_keys_are_dropped),
		CASE(so_does_a_send_buffer_with_no_room_for_the_release),
		CASE(a_screenshot_ends_none_but_an_upload_does),
		CASE(without_the_macro_presses_are_short),
		CASE(a_macro_that_crashes_costs_no_picture),
		CASE(dim_hides_the_touch_that_wakes_the_light),
		/* It takes a minute. */
		CASE_BY_NAME(a_release_that_was_lost_without_a_trace_comes_after_a_minute),
		{ 0 }
	};

	panel_find();
	keypad = evdev_open("keypad");
	touch = evdev_open("touch");
	panel_wait_until_back();
	return run_cases(cases, argc, argv);
}
