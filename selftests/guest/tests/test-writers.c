// SPDX-License-Identifier: GPL-2.0
/* Whatever a program writes to /dev/edipN, the link stays up and the input alive. For a 43. */
#include <edip.h>
#include <sys/wait.h>

#include "../../../driver/commands/font.h"
#include "../lib/evdev.h"
#include "../lib/load.h"

#define WRITE(to, text) CHECK_EQ(write(to, text, sizeof(text) - 1), sizeof(text) - 1)

static int open_control(void)
{
	return open_node("edip-control.*/edip/*", "/dev", O_RDWR | O_NONBLOCK);
}

static void random_valid_writes_never_drop_the_link(void)
{
	const struct literal pieces[] = {
		BYTES("\033DL"), BYTES("\033DI"), BYTES("\f"), BYTES("text\n"), BYTES("\033DF\3"),
		BYTES("\033RI\0\0\0\0\337\1\17\1"), BYTES("\033GD\0\0\0\0\337\1\17\1"),
		BYTES("\033ZL\5\0\5\0Hello\0"), BYTES("\033SV"), BYTES("\033UH\0\0\0\0\77\0\77\0"),
	};
	long resets = sim("get resets"), resyncs = link_counter("resyncs");
	int fd = open_control();

	CHECK_EQ(ioctl(fd, EDIP_IOC_TAKE_SCREEN), 0);
	for (int round = 0; round < 4; round++) {
		char buf[4096];
		size_t len = 0;

		/* The first write alone draws for longer than a part may take. */
		for (int i = 0; i < (round ? 40 : 160); i++) {
			struct literal piece = pieces[random_below(round ? 10 : 3)];

			memcpy(buf + len, piece.data, piece.len);
			len += piece.len;
		}
		CHECK_EQ(write(fd, buf, len), len);
	}
	CHECK_EQ(sim("get resets"), resets);
	CHECK_EQ(link_counter("resyncs"), resyncs);
	close(fd);
	expect_to_draw();
}

static void a_hardcopy_in_strips_is_one_image(void)
{
	static uint8_t whole[16384], records[16384];
	struct edip_hardcopy area = {
		.width = 100, .height = 50, .size = sizeof(whole), .data = (uintptr_t)whole,
	};
	int fd = open_control();
	size_t len = 0;
	ssize_t got;

	expect_to_draw();
	CHECK_EQ(ioctl(fd, EDIP_IOC_HARDCOPY, &area), 0);
	CHECK_EQ(whole[22] * 1000 + whole[24], 100050);
	WRITE(fd, "\033UR\033UH\143\0\61\0\0\0\0\0");
	got = read(fd, records, sizeof(records));
	for (ssize_t at = 0; at < got; at += 2 + records[at + 1]) {
		CHECK(!memcmp(records + at + 2, whole + len, records[at + 1]));
		len += records[at + 1];
	}
	CHECK_EQ(len, area.size);
	close(fd);
}

static void take_hardcopy(int fd, struct picture *to)
{
	static uint8_t image[65536];
	struct edip_hardcopy area = {
		.x = 7, .y = 3, .width = to->width, .height = to->height, .size = sizeof(image),
		.data = (uintptr_t)image,
	};

	CHECK_EQ(ioctl(fd, EDIP_IOC_HARDCOPY, &area), 0);
	CHECK(edip_g16_decode(image, area.size, edip_rect(0, 0, to->width, to->height),
			      to->pixels));
}

/* The simulator drops an event that finds the send buffer full. */
static void long_replies_leave_room_for_touches(void)
{
	struct picture screen = picture_new(panel.width, panel.height), copy = picture_new(150, 9);
	int fb = fb_open(), touch = evdev_open("touch"), fd = open_control();
	long lost = sim("get lost_events");
	struct report report;
	pid_t asker;

	picture_paint(&screen, 0, 0, 160, 12, TEXTURE_NOISE);
	fb_show(fb, &screen);
	expect_picture(&screen);
	take_hardcopy(fd, &copy);
	for (int y = 0; y < copy.height; y++)
		CHECK(!memcmp(copy.pixels + y * copy.width,
			      screen.pixels + (y + 3) * screen.width + 7, 2 * copy.width));

	asker = fork();
	while (!asker) {
		char versions[3 * 60];

		for (size_t at = 0; at < sizeof(versions); at += 3)
			memcpy(versions + at, "\033SV", 3);
		take_hardcopy(fd, &copy);
		CHECK_EQ(write(fd, versions, sizeof(versions)), sizeof(versions));
	}
	for (int i = 0; i < 40; i++) {
		usleep(random_below(30000));
		sim("touch %s 10 10", i & 1 ? "up" : "down");
		if (sim("get lost_events") != lost)
			break;
		CHECK(evdev_next(touch, &report, patience_ms()));
	}
	CHECK_EQ(waitpid(asker, NULL, WNOHANG), 0);
	stop_load(asker);
	CHECK_EQ(sim("get lost_events"), lost);
	close(fd);
	close(touch);
	close(fb);
}

static void terminal_text_needs_no_end_and_stays_text(void)
{
	long beeps = sim("get beeps"), blank;
	int fd = open_control();

	CHECK_EQ(ioctl(fd, EDIP_IOC_TAKE_SCREEN), 0);
	WRITE(fd, "\f");
	blank = sim("sum");
	WRITE(fd, "\033ZT#YS3,");
	CHECK(sim("sum") != blank);
	CHECK_EQ(sim("get beeps"), beeps);
	WRITE(fd, "\033ZTab\033YS\2");
	CHECK_EQ(sim("get beeps"), beeps + 1);
	close(fd);
}

static void enabled_macros_end_with_the_file(void)
{
	int fd = open_control();
	long locked = sim("get locked_macros");

	WRITE(fd, "\033MUX\0\377");
	CHECK(sim("get locked_macros") < locked);
	close(fd);
	EVENTUALLY(sim("get locked_macros") == locked);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_hardcopy_in_strips_is_one_image),
		CASE(long_replies_leave_room_for_touches),
		CASE(enabled_macros_end_with_the_file),
		CASE(terminal_text_needs_no_end_and_stays_text),
		CASE(random_valid_writes_never_drop_the_link),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
