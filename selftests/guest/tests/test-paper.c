// SPDX-License-Identifier: GPL-2.0
/* The ePaper's refreshes and power-down. */
#include "../../../uapi/edip.h"
#include "../lib/panel.h"

#define INTERVAL	"/sys/module/edip_drm/parameters/paper_interval_ms"
#define REST_US		1500000

static int fb;

static void settle(const struct picture *picture)
{
	expect_picture(picture);
	EVENTUALLY(sim("get asleep"));
}

static void a_label_takes_one_refresh_and_then_it_powers_down(void)
{
	struct picture picture = picture_new(panel.width, panel.height);
	long bytes, refreshes;

	/* The paper starts black, so all black would seem to be there before it has been sent. */
	picture.pixels[0] = 0xffff;
	fb_show(fb, &picture);
	settle(&picture);
	bytes = sim("get data_bytes") + sim("get request_bytes");
	refreshes = sim("get refreshes");
	CHECK_GE(refreshes, 1);

	picture_price_label(&picture);
	fb_show(fb, &picture);
	settle(&picture);
	bytes = sim("get data_bytes") + sim("get request_bytes") - bytes;
	note("%ld bytes with polling", bytes);
	CHECK_LE(bytes, 6000);
	CHECK_EQ(sim("get refreshes"), refreshes + 1);
	EVENTUALLY(!strcmp(read_text("power/runtime_status"), "suspended"));

	bytes = sim("get request_bytes");
	fb_show(fb, &picture);
	usleep(REST_US);
	CHECK_EQ(sim("get refreshes"), refreshes + 1);
	CHECK_EQ(sim("get request_bytes"), bytes);
}

/* A refresh takes 2 s. Then come waits of 2 s, 4 s and 8 s, so 14 s hold only three. */
static void a_blinking_cursor_is_refreshed_ever_more_rarely(void)
{
	struct picture picture = random_picture();
	long refreshes = sim("get refreshes");
	double start = now_ms();

	CHECK_EQ(write_text(INTERVAL, "2000"), 0);
	while (now_ms() - start < 14000) {
		picture.pixels[1000] ^= 0xffff;
		fb_show(fb, &picture);
		usleep(450000);
	}
	CHECK_GE(sim("get refreshes"), refreshes + 1);
	CHECK_LE(sim("get refreshes"), refreshes + 3);
}

static void sync_waits_for_a_refresh_that_does_not_block(void)
{
	struct picture picture = random_picture();

	sim("set refresh_blocks 0");
	CHECK_EQ(write_text(INTERVAL, "0"), 0);
	fb_show(fb, &picture);
	CHECK_EQ(write_text("edip-control.*/edip/*/sync", "60000"), 0);
	CHECK(panel_shows(&picture));
	settle(&picture);
	sim("set refresh_blocks 1");
}

static void a_pause_in_an_upload_does_not_power_it_down(void)
{
	int fd = open_node("edip-control.*/edip/*", "/dev", O_RDWR);
	long bytes;

	CHECK_EQ(ioctl(fd, EDIP_IOC_FLASH_BEGIN), 0);
	CHECK_EQ(write(fd, "\033TS", 3), 3);
	bytes = sim("get data_bytes");
	usleep(3 * REST_US);
	CHECK_EQ(sim("get data_bytes"), bytes);
	CHECK_EQ(sim("get asleep"), 0);
	CHECK_EQ(ioctl(fd, EDIP_IOC_FLASH_END), 0);
	close(fd);
	wait_until_idle();
}

static void the_last_picture_stays_through_unbinding(void)
{
	struct picture picture = random_picture();
	char name[64];

	CHECK_EQ(write_text(INTERVAL, "3600000"), 0);
	fb_show(fb, &picture);
	usleep(REST_US);
	CHECK(!panel_shows(&picture));
	snprintf(name, sizeof(name), "%s", basename(panel.dir));
	CHECK_EQ(write_text("driver/unbind", "%s", name), 0);
	CHECK(panel_shows(&picture));
	EVENTUALLY(sim("get asleep"));
}

/* For a panel with displayvisions,dither */
static void dithering_keeps_the_mean(void)
{
	struct picture picture = picture_new(panel.width, panel.height);
	int width, height, sum = 0;
	uint16_t *pixels;

	/* 0x80 lies halfway between two greys. */
	for (int i = 0; i < panel.width * panel.height; i++)
		picture.pixels[i] = 0x8410;
	fb_show(fb, &picture);
	EVENTUALLY(sim("pixel 0 0") + sim("pixel 1 0") == 0x52aa + 0xad55 && sim("get asleep"));
	pixels = sim_screen(&width, &height);
	for (int i = 0; i < width * height; i++)
		sum += (pixels[i] >> 14) * 0x55;
	CHECK_LE(abs(sum / (width * height) - 0x82), 6);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_label_takes_one_refresh_and_then_it_powers_down),
		CASE(a_blinking_cursor_is_refreshed_ever_more_rarely),
		CASE(sync_waits_for_a_refresh_that_does_not_block),
		CASE(a_pause_in_an_upload_does_not_power_it_down),
		CASE(the_last_picture_stays_through_unbinding),
		CASE_BY_NAME(dithering_keeps_the_mean),
		{ 0 }
	};

	panel_find();
	fb = fb_open();
	return run_cases(cases, argc, argv);
}
