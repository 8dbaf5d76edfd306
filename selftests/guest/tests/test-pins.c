// SPDX-License-Identifier: GPL-2.0
/* GPIO, ADC and backlight, on a panel with a 2x3 keypad and 32 shift registers. */
#include <linux/iio/events.h>
#include <linux/iio/types.h>
#include <poll.h>
#include <sys/stat.h>

#include "../lib/lines.h"

#define IIO		"edip-adc.*/iio:device*/"
#define THRESHOLD	IIO "events/in_voltage0_thresh_"
#define BACKLIGHT	"edip-backlight.*/backlight/*/"

static void lines_have_names_and_taken_ones_are_refused(void)
{
	static const struct { int line; const char *name; bool free;
	} lines[] = {
		{ 0, "OUT1" }, { 2, "OUT3" }, { 3, "OUT4", true },  { 5, "OUT6", true },
		{ 6, "OUT7" }, { 7, "OUT8" }, { 8, "IN1", true },   { 12, "IN5", true },
		{ 13, "IN6" }, { 15, "IN8" }, { 16, "EXT0", true }, { 271, "EXT255", true },
	};
	int chip = chip_open();

	for (size_t i = 0; i < sizeof(lines) / sizeof(*lines); i++) {
		struct gpio_v2_line_info info = { .offset = lines[i].line };
		int fd = lines_request(lines[i].line, 1, 0);

		CHECK_EQ(ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, &info), 0);
		CHECK(!strcmp(info.name, lines[i].name));
		CHECK_EQ(fd >= 0, lines[i].free);
		close(fd);
	}
	CHECK(lines_request(LINE_IN(1), 1, GPIO_V2_LINE_FLAG_OUTPUT) < 0);
	close(chip);
}

static void outputs_switch_and_return_after_a_reset(void)
{
	int out = lines_request(LINE_OUT(4), 3, GPIO_V2_LINE_FLAG_OUTPUT);
	int ext = lines_request(LINE_EXT(250), 6, GPIO_V2_LINE_FLAG_OUTPUT);

	CHECK_EQ(lines_set(out, 7, 5), 0);
	CHECK_EQ(lines_set(ext, 63, 0x2c), 0);
	CHECK_EQ(lines_get(out, 7), 5);
	for (int round = 0; round < 2; round++) {
		CHECK_EQ(sim("get outputs"), 5 << 3);
		for (int i = 0; i < 6; i++)
			CHECK_EQ(sim("extended %d", 250 + i), 0x2c >> i & 1);
		if (round)
			break;
		sim("reset");
		EVENTUALLY(sim("get outputs"));
	}
	close(out);
	close(ext);
}

static void rebinding_glitches_no_output(void)
{
	long outputs = sim("get outputs"), changes = sim("get output_changes");
	char name[64];

	CHECK(outputs);
	snprintf(name, sizeof(name), "%s", basename(find_path("edip-gpio.*")));
	CHECK_EQ(write_text("/sys/bus/platform/drivers/edip-gpio/unbind", "%s", name), 0);
	CHECK_EQ(write_text("/sys/bus/platform/drivers/edip-gpio/bind", "%s", name), 0);
	CHECK_EQ(sim("get outputs"), outputs);
	CHECK_EQ(sim("get output_changes"), changes);
}

static void inputs_are_read_and_raise_their_edges(void)
{
	int both = lines_request(LINE_IN(1), 4, BOTH_EDGES);
	int falling = lines_request(LINE_IN(5), 1,
				    GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_FALLING);

	CHECK_EQ(lines_get(both, 15), 15);
	sim("inputs 0xed");
	sim("inputs 0xff");
	sim("inputs 0xfb");
	CHECK_EQ(lines_get(both, 15), 11);
	CHECK_EQ(lines_next_edge(both, patience_ms()), 2 * LINE_IN(2));
	CHECK_EQ(lines_next_edge(both, patience_ms()), 2 * LINE_IN(2) + 1);
	CHECK_EQ(lines_next_edge(both, patience_ms()), 2 * LINE_IN(3));
	CHECK_EQ(lines_next_edge(falling, patience_ms()), 2 * LINE_IN(5));
	CHECK_EQ(lines_next_edge(falling, 200), -1);
	sim("inputs 0xff");
	CHECK_EQ(lines_get(both, 15), 15);
	close(both);
	close(falling);
}

static void analogue_inputs_are_read_and_calibrated(void)
{
	long writes = sim("get eeprom_writes");

	EVENTUALLY(find_path(IIO));
	sim("set analog1 1234");
	sim("set analog2 4000");
	/* Nobody has asked for this one. */
	sim("inject 1b440301ff03");
	CHECK_EQ(atoi(read_text(IIO "in_voltage0_raw")), 1234);
	CHECK_EQ(atoi(read_text(IIO "in_voltage_scale")), 1);
	CHECK(!strcmp(read_text(IIO "in_voltage1_label"), "AIN2"));
	CHECK_EQ(write_text(IIO "in_voltage1_calibrate", "100"), -ERANGE);
	CHECK_EQ(write_text(IIO "in_voltage1_calibrate", "4100"), 0);
	CHECK_EQ(atoi(read_text(IIO "in_voltage1_raw")), 4100);
	CHECK_EQ(sim("get eeprom_writes"), writes + 1);
}

/* Returns the direction of the next event of AIN1, or -1 if none comes in time. */
static int next_threshold(int events, int timeout_ms)
{
	struct iio_event_data event;

	if (poll(&(struct pollfd){ events, POLLIN }, 1, timeout_ms) != 1)
		return -1;
	CHECK_EQ(read(events, &event, sizeof(event)), sizeof(event));
	CHECK_EQ(IIO_EVENT_CODE_EXTRACT_TYPE(event.id), IIO_EV_TYPE_THRESH);
	CHECK_EQ(IIO_EVENT_CODE_EXTRACT_CHAN(event.id), 0);
	return IIO_EVENT_CODE_EXTRACT_DIR(event.id);
}

/* Returns once the driver has compared the new level. Each reading is three commands. */
static void apply(int millivolts)
{
	long commands;

	sim("set analog1 %d", millivolts);
	commands = sim("get commands");
	EVENTUALLY(sim("get commands") >= commands + 9);
}

static void thresholds_give_events_and_poll_only_while_enabled(void)
{
	int fd = open_node("edip-adc.*/iio:device*", "/dev", O_RDONLY), events;
	double start = idle_ms();
	long commands;

	CHECK_EQ(ioctl(fd, IIO_GET_EVENT_FD_IOCTL, &events), 0);
	close(fd);
	CHECK_EQ(write_text(THRESHOLD "rising_value", "5001"), -EINVAL);
	CHECK_EQ(write_text(THRESHOLD "rising_value", "3000"), 0);
	CHECK_EQ(write_text(THRESHOLD "rising_hysteresis", "100"), 0);
	CHECK_EQ(write_text(THRESHOLD "falling_value", "1500"), 0);
	CHECK_EQ(write_text(THRESHOLD "rising_en", "1"), 0);
	CHECK_EQ(write_text(THRESHOLD "falling_en", "1"), 0);
	CHECK_EQ(next_threshold(events, patience_ms()), IIO_EV_DIR_FALLING);
	apply(3001);
	CHECK_EQ(next_threshold(events, patience_ms()), IIO_EV_DIR_RISING);
	apply(2950);
	apply(3050);
	CHECK_EQ(next_threshold(events, 0), -1);
	apply(2900);
	apply(3050);
	CHECK_EQ(next_threshold(events, patience_ms()), IIO_EV_DIR_RISING);

	CHECK_EQ(write_text(THRESHOLD "rising_en", "0"), 0);
	CHECK_EQ(write_text(THRESHOLD "falling_en", "0"), 0);
	sim("set analog1 1234");
	do {
		commands = sim("get commands");
		CHECK_EQ(next_threshold(events, 400), -1);
		CHECK_LE(idle_ms() - start, 3 * patience_ms());
	} while (sim("get commands") != commands);
	close(events);
}

static void a_trigger_fills_the_buffer(void)
{
	uint16_t samples[2];
	int fd;

	mkdir("/sys/kernel/config/iio/triggers/hrtimer/test", 0755);
	CHECK_EQ(write_text(IIO "trigger/current_trigger", "test"), 0);
	CHECK_EQ(write_text(IIO "scan_elements/in_voltage0_en", "1"), 0);
	CHECK_EQ(write_text(IIO "scan_elements/in_voltage1_en", "1"), 0);
	fd = open_node("edip-adc.*/iio:device*", "/dev", O_RDONLY);
	CHECK_EQ(write_text(IIO "buffer/enable", "1"), 0);
	for (int i = 0; i < 3; i++) {
		CHECK_EQ(read(fd, samples, sizeof(samples)), sizeof(samples));
		CHECK_EQ(samples[0] * 10000 + samples[1], 12344100);
	}
	CHECK_EQ(write_text(IIO "buffer/enable", "0"), 0);
	close(fd);
}

static void the_backlight_is_saved_only_on_request(void)
{
	long writes = sim("get eeprom_writes");

	close(fb_open());
	CHECK_EQ(atoi(read_text(BACKLIGHT "max_brightness")), 100);
	CHECK_EQ(write_text(BACKLIGHT "brightness", "101"), -EINVAL);
	CHECK_EQ(write_text(BACKLIGHT "brightness", "37"), 0);
	CHECK_EQ(write_text("edip-backlight.*/fade_ms", "3200"), -ERANGE);
	CHECK_EQ(write_text("edip-backlight.*/fade_ms", "1200"), 0);
	CHECK_EQ(atoi(read_text("edip-backlight.*/fade_ms")), 1200);
	CHECK_EQ(write_text(BACKLIGHT "bl_power", "4"), 0);
	CHECK_EQ(sim("get light"), 0);
	CHECK_EQ(write_text(BACKLIGHT "bl_power", "0"), 0);
	CHECK_EQ(sim("get light"), 1);

	sim("reset");
	EVENTUALLY(sim("get brightness") == 37 && sim("get fade") == 12);
	CHECK_EQ(sim("get eeprom_writes"), writes);
	CHECK_EQ(write_text("edip-backlight.*/save", "1"), 0);
	CHECK_EQ(sim("get saved_brightness"), 37);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(lines_have_names_and_taken_ones_are_refused),
		CASE(outputs_switch_and_return_after_a_reset),
		CASE(rebinding_glitches_no_output),
		CASE(inputs_are_read_and_raise_their_edges),
		CASE(analogue_inputs_are_read_and_calibrated),
		CASE(thresholds_give_events_and_poll_only_while_enabled),
		CASE(a_trigger_fills_the_buffer),
		CASE(the_backlight_is_saved_only_on_request),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
