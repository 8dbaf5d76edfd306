// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's part in the VM:
 *
 *	measure bytes TRACE BYTES	the cost of a trace, against the host's figure
 *	measure feel PHOTOS		typing, preview, flips and outages
 *	measure io PHOTOS		touch, GPIO and ADC during an upload
 *	measure beside FILE.DF		the same beside programs that use /dev/edipN
 *	measure line PHOTOS		payload's share of the line
 *	measure play TRACE		nothing: it draws 30 frames a second, for a film
 */
#include <edip.h>
#include <poll.h>
#include <sys/wait.h>

#include "../../bench/judge.h"
#include "../../host/trace.h"
#include "../lib/card.h"
#include "../lib/evdev.h"
#include "../lib/lines.h"
#include "../lib/load.h"

#define SAMPLES 60

static struct trace trace;
static struct card card;
static struct buffer buffer;
static int misses, photo;

static struct picture load_frame(int index)
{
	struct picture frame = { trace.width, trace.height,
				 trace_frame(&trace, index % trace.count) };

	buffer_fill(&buffer, &frame, 0, 0);
	return frame;
}

static void commit(void)
{
	CHECK_EQ(drmModeDirtyFB(card.fd, buffer.id, NULL, 0), 0);
}

static void measure_bytes(long on_host)
{
	long start = 0, bytes;

	for (int i = 0; i < trace.count; i++) {
		struct picture frame = load_frame(i);

		commit();
		expect_picture(&frame);
		if (!i)
			start = sim("get data_bytes");
	}
	bytes = sim("get data_bytes") - start;
	printf("%s: %ld bytes through the VM, %ld on the host\n", trace.name, bytes, on_host);
	misses += judge("Difference", 100.0 * labs(bytes - on_host) / on_host, "%", false, 5);
}

static void play(void)
{
	double start = now_ms();

	for (int i = 0; i < trace.count; i++) {
		double early = start + i * 1000.0 / 30 - now_ms();

		if (early > 0)
			usleep(early * 1000);
		load_frame(i);
		commit();
	}
	wait_until_idle();
}

/* A photo takes at least 7 s, so this keeps the link busy. */
static void keep_uploading(void)
{
	static double started;

	if (now_ms() - started > 5000) {
		load_frame(++photo);
		commit();
		started = now_ms();
	}
	usleep(20000 + random_below(40000));
}

static double stopwatch_ms(void)
{
	do
		usleep(50000);
	while (sim("get stopwatch") < 0);
	return sim("get stopwatch") / 1e3;
}

static double type_character(int n)
{
	struct picture glyph = picture_new(8, 16);
	int x = 8 * (n % 60), y = 256;
	drmModeClip clip = { x, y, x + 8, y + 16 };

	picture_paint(&glyph, 0, 0, 8, 16, TEXTURE_GLYPHS);
	buffer_fill(&buffer, &glyph, x, y);
	sim("watch %d %d %d", x + 7, y + 15, glyph.pixels[8 * 16 - 1]);
	CHECK_EQ(drmModeDirtyFB(card.fd, buffer.id, &clip, 1), 0);
	free(glyph.pixels);
	return stopwatch_ms();
}

static double flips_per_second(void)
{
	struct buffer other = card_buffer(&card, DRM_FORMAT_RGB565, panel.width, panel.height);
	double start = now_ms();

	for (int i = 0; i < 240; i++)
		card_flip(&card, i & 1 ? &buffer : &other);
	return 240e3 / (now_ms() - start);
}

static double ms_until_link_is(const char *state)
{
	double start = now_ms();

	EVENTUALLY(!strcmp(read_text("edip-control.*/edip/*/link"), state));
	return now_ms() - start;
}

/* Payload bytes a second, while a photo is on its way */
static double payload_rate(void)
{
	double start = now_ms();
	long payload = sim("get payload_bytes");

	sleep(5);
	payload = sim("get payload_bytes") - payload;
	return 1e3 * payload / (now_ms() - start);
}

static void measure_upload(void)
{
	struct picture frame = load_frame(1);

	sim("watch %d %d -1", panel.width / 2, panel.height - 24);
	commit();
	misses += judge("Until the preview covers a photo", stopwatch_ms(), "ms", false, 1000);
	expect_picture(&frame);
}

/* In bytes a second: SPI at 200 kHz, I2C at 100 kHz with a ninth bit, or the UART */
static double line_rate(void)
{
	const char *bus = getenv("EDIP_BUS");

	if (!strcmp(bus, "spi"))
		return 200000 / 8.0;
	return strcmp(bus, "i2c") ? atof(getenv("EDIP_BAUD")) / 10 : 100000 / 9.0;
}

static void measure_line(void)
{
	load_frame(1);
	commit();
	sleep(1);
	printf("share: %.1f\n", 100 * payload_rate() / line_rate());
}

static void measure_feel(void)
{
	double idle[SAMPLES], busy[SAMPLES];

	for (int i = 0; i < SAMPLES; i++)
		idle[i] = type_character(i);
	misses += judge("Typed character, idle link, 95th percentile",
			percentile(idle, SAMPLES, 95), "ms", false, 30);
	measure_upload();
	photo = 1;
	for (int i = 0; i < SAMPLES; i++) {
		keep_uploading();
		busy[i] = type_character(i);
	}
	misses += judge("Typed character during an upload, 95th percentile",
			percentile(busy, SAMPLES, 95), "ms", false, 200);

	misses += judge("Flips per second, saturated link", flips_per_second(), "", true, 55);
	sim("set plugged 0");
	misses += judge("Until unplugging is noticed", ms_until_link_is("down"), "ms", false, 3000);
	misses += judge("Flips per second, dead link", flips_per_second(), "", true, 55);
	sim("set plugged 1");
	misses += judge("Until the module's return is noticed", ms_until_link_is("up"), "ms", false,
			3000);
	sim("reset");
	misses += judge("Until a reset is noticed and mended",
			ms_until_link_is("down") + ms_until_link_is("up"), "ms", false, 3000);
}

enum { TOUCH, GPIO, ADC, KINDS };

static int open_control(int flags)
{
	return open_node("edip-control.*/edip/*", "/dev", flags);
}

/* While a program has the screen, touches come from /dev/edipN instead of evdev. */
static void await_touch(int fd, bool native)
{
	uint8_t record[EDIP_MAX_RECORD] = { 0 };
	struct report report;

	if (!native)
		CHECK(evdev_next(fd, &report, patience_ms()));
	while (native && record[0] != 'H') {
		CHECK_EQ(poll(&(struct pollfd){ fd, POLLIN }, 1, patience_ms()), 1);
		CHECK(read(fd, record, sizeof(record)) > 0);
	}
}

/* The function runs before each sample. */
static void sample_io(double ms[KINDS][SAMPLES], void (*pause_a_little)(void), bool native)
{
	int touch = native ? open_control(O_RDONLY) : evdev_open("touch");
	int line = lines_request(LINE_OUT(1), 1, GPIO_V2_LINE_FLAG_OUTPUT);
	int adc = open(find_path("edip-adc.*/iio:device*/in_voltage0_raw") ?: "", O_RDONLY);
	char text[16];

	sleep(1);
	for (int i = 0; i < KINDS * SAMPLES; i++) {
		double start;

		pause_a_little();
		start = now_ms();
		if (i % KINDS == TOUCH) {
			sim("touch %s 10 10", i & 1 ? "up" : "down");
			await_touch(touch, native);
		} else if (i % KINDS == GPIO) {
			CHECK_EQ(lines_set(line, 1, i & 1), 0);
		} else {
			CHECK(pread(adc, text, sizeof(text), 0) > 0);
		}
		ms[i % KINDS][i / KINDS] = now_ms() - start;
	}
	close(touch);
	close(line);
	close(adc);
}

static void measure_io(void)
{
	double packet_ms = 259 * 1e4 / atof(getenv("EDIP_BAUD")), ms[KINDS][SAMPLES];

	sample_io(ms, keep_uploading, false);
	misses += judge("Touch to evdev during an upload, median",
			percentile(ms[TOUCH], SAMPLES, 50), "ms", false, 4 * packet_ms);
	misses += judge("GPIO write during an upload, 95th percentile",
			percentile(ms[GPIO], SAMPLES, 95), "ms", false, 8 * packet_ms);
	misses += judge("ADC read during an upload, 95th percentile",
			percentile(ms[ADC], SAMPLES, 95), "ms", false, 8 * packet_ms);
}

static void take_screenshot(int fd)
{
	static uint8_t image[1 << 20];
	struct edip_hardcopy area = {
		.width = panel.width, .height = panel.height, .size = sizeof(image),
		.data = (uintptr_t)image,
	};

	CHECK_EQ(ioctl(fd, EDIP_IOC_HARDCOPY, &area), 0);
}

static void write_many(int fd, struct literal command, size_t count)
{
	static char buf[EDIP_MAX_WRITE];

	for (size_t i = 0; i < count; i++)
		memcpy(buf + i * command.len, command.data, command.len);
	CHECK_EQ(write(fd, buf, count * command.len), count * command.len);
}

static void write_hardcopies(int fd)
{
	write_many(fd, (struct literal)BYTES("\033UH\0\0\0\0\337\1\17\1"), 2);
}

static void draw_heavily(int fd)
{
	CHECK_EQ(ioctl(fd, EDIP_IOC_TAKE_SCREEN), 0);
	write_many(fd, (struct literal)BYTES("\033AH\0\0\0\0\337\1\17\1"), 1);
	write_many(fd, (struct literal)BYTES("\033DI"), 300);
}

static void load_dictionary(int fd)
{
	CHECK_EQ(write_text("edip-control.*/edip/*/dictionary", "reload"), 0);
	usleep(500000);
	EVENTUALLY(!strncmp(read_text("edip-control.*/edip/*/dictionary"), "edip/", 5));
}

static void pause_briefly(void)
{
	usleep(30000 + random_below(60000));
}

static void measure_beside(const char *name, void (*work)(int fd))
{
	static const char *const kinds[KINDS] = { "Touch", "GPIO write", "ADC read" };
	double ms[KINDS][SAMPLES];
	pid_t worker = fork();
	char what[80];

	if (!worker) {
		int fd = open_control(O_RDWR);

		for (;;)
			work(fd);
	}
	sample_io(ms, pause_briefly, work == draw_heavily);
	CHECK_EQ(waitpid(worker, NULL, WNOHANG), 0);
	stop_load(worker);
	for (int kind = 0; kind < KINDS; kind++) {
		snprintf(what, sizeof(what), "%s beside %s, 95th percentile", kinds[kind], name);
		misses += judge(what, percentile(ms[kind], SAMPLES, 95), "ms", false, 250);
	}
	wait_until_idle();
}

static void show_texture(enum texture texture)
{
	struct picture picture = picture_new(panel.width, panel.height);

	picture_paint(&picture, 0, 0, panel.width, panel.height, texture);
	buffer_fill(&buffer, &picture, 0, 0);
	commit();
	expect_picture(&picture);
	free(picture.pixels);
}

static void measure_beside_programs(const char *flash_file)
{
	int fd = open_control(O_RDONLY);
	struct edip_info info;
	char command[600];

	/* Its hardcopy cannot be compressed. */
	show_texture(TEXTURE_NOISE);
	measure_beside("screenshots", take_screenshot);
	measure_beside("written hardcopies", write_hardcopies);
	/* The rest would otherwise spend its time on repainting. */
	show_texture(TEXTURE_FLAT);
	sim("set pixel_ns 300");
	measure_beside("heavy drawing", draw_heavily);

	CHECK_EQ(ioctl(fd, EDIP_IOC_INFO, &info), 0);
	snprintf(command, sizeof(command), "install -D \"$FILE\" /lib/firmware/edip/%04x-%u.df",
		 info.flash_crc_expected, info.flash_used);
	setenv("FILE", flash_file, 1);
	CHECK_EQ(system(command), 0);
	measure_beside("dictionary loads", load_dictionary);
}

int main(int argc, char **argv)
{
	if (argc < 3)
		return 2;
	if (strcmp(argv[1], "beside") != 0)
		trace_load(&trace, argv[2]);
	panel_find();
	EVENTUALLY(find_path("edip-adc.*/iio:device*") && sim("get area_count"));
	card = card_open();
	buffer = card_buffer(&card, DRM_FORMAT_RGB565, panel.width, panel.height);
	card_set(&card, &buffer, 0, 0);
	wait_until_idle();

	if (argc == 4)
		measure_bytes(atol(argv[3]));
	else if (!strcmp(argv[1], "feel"))
		measure_feel();
	else if (!strcmp(argv[1], "beside"))
		measure_beside_programs(argv[2]);
	else if (!strcmp(argv[1], "play"))
		play();
	else if (!strcmp(argv[1], "line"))
		measure_line();
	else
		measure_io();
	/* Times in an emulator depend on the machine, so only bytes decide the status. */
	return argc == 4 && misses;
}
