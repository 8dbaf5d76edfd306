// SPDX-License-Identifier: GPL-2.0
/* The DRM device. The first three cases are the display tests that every bus and model takes. */
#include "../lib/card.h"

static struct card card;

static struct buffer show(uint32_t format, const struct picture *picture)
{
	struct buffer buffer = card_buffer(&card, format, panel.width, panel.height);

	buffer_fill(&buffer, picture, 0, 0);
	card_set(&card, &buffer, 0, 0);
	return buffer;
}

static void has_one_mode_with_a_physical_size(void)
{
	const drmModeModeInfo *mode = card.connector->modes;
	int width, height;

	free(sim_screen(&width, &height));
	CHECK(!strcmp(drmGetVersion(card.fd)->name, "edip"));
	CHECK_EQ(card.connector->connection, DRM_MODE_CONNECTED);
	CHECK_EQ(mode->hdisplay, panel.rotation % 180 ? height : width);
	CHECK_EQ(mode->vdisplay, panel.rotation % 180 ? width : height);
	/* The TFTs have about five pixels to the millimetre; the ePaper's size is unknown. */
	CHECK_LE(abs((int)card.connector->mmWidth * 10 -
		     (panel.paper ? 0 : mode->hdisplay * 19 / 10)),
		 80);
	CHECK_EQ(card.connector->mmWidth > card.connector->mmHeight,
		 !panel.paper && mode->hdisplay > mode->vdisplay);
}

static void only_dirty_rectangles_of_rgb565_appear(void)
{
	struct picture picture = random_picture(), other = random_picture();
	struct buffer buffer = show(DRM_FORMAT_RGB565, &picture);
	drmModeClip clips[] = {
		{ 1, 2, 30, 19 }, { panel.width - 7, panel.height - 9, panel.width, panel.height },
	};

	expect_picture(&picture);
	buffer_fill(&buffer, &other, 0, 0);
	CHECK_EQ(drmModeDirtyFB(card.fd, buffer.id, clips, 2), 0);
	for (const struct drm_clip_rect *c = clips; c < clips + 2; c++)
		for (int y = c->y1; y < c->y2; y++)
			memcpy(picture.pixels + y * panel.width + c->x1,
			       other.pixels + y * panel.width + c->x1, 2 * (c->x2 - c->x1));
	expect_picture(&picture);
}

static void many_clips_are_converted_once(void)
{
	struct picture picture = random_picture();
	struct buffer buffer = show(DRM_FORMAT_RGB565, &picture);
	struct drm_clip_rect clips[256];
	long before;

	expect_picture(&picture);
	for (int i = 0; i < 256; i++)
		clips[i] = (struct drm_clip_rect){ i % 5, i % 3, panel.width, panel.height };
	before = display_counter("converted_pixels");
	CHECK_EQ(drmModeDirtyFB(card.fd, buffer.id, clips, 256), 0);
	CHECK_LE(display_counter("converted_pixels") - before, 3 * panel.width * panel.height);
}

static void flipped_pages_of_xrgb8888_appear(void)
{
	struct picture first = random_picture(), second = random_picture();
	struct buffer back = card_buffer(&card, DRM_FORMAT_XRGB8888, panel.width, panel.height);

	show(DRM_FORMAT_XRGB8888, &first);
	if (!panel.paper)
		expect_picture(&first);
	buffer_fill(&back, &second, 0, 0);
	card_flip(&card, &back);
	expect_picture(&second);
}

static void shows_its_part_of_a_larger_buffer(void)
{
	struct buffer buffer =
		card_buffer(&card, DRM_FORMAT_XRGB8888, panel.width + 100, panel.height + 9);
	struct picture picture = random_picture();

	buffer_fill(&buffer, &picture, 99, 7);
	card_set(&card, &buffer, 99, 7);
	expect_picture(&picture);
}

static void shows_a_buffer_from_another_device(void)
{
	int other = open_node("/sys/devices/*/vgem/drm/card*", "/dev/dri", O_RDWR), shared;
	struct buffer buffer = dumb_buffer(other, DRM_FORMAT_XRGB8888, panel.width, panel.height);
	struct picture picture = random_picture();

	buffer_fill(&buffer, &picture, 0, 0);
	CHECK_EQ(drmPrimeHandleToFD(other, buffer.handle, DRM_RDWR, &shared), 0);
	CHECK_EQ(drmPrimeFDToHandle(card.fd, shared, &buffer.handle), 0);
	card_add(&card, &buffer, panel.width, panel.height);
	card_set(&card, &buffer, 0, 0);
	expect_picture(&picture);
}

/* Sixty frames of noise are 15 MB. With the module refusing all data, none can have gone. */
static void flips_never_wait_and_the_newest_frame_wins(void)
{
	struct picture picture = random_picture(), noise = picture_new(panel.width, panel.height);
	struct buffer last = show(DRM_FORMAT_RGB565, &picture), noisy[2];
	long payload;

	expect_picture(&picture);
	for (int i = 0; i < 2; i++) {
		picture_paint(&noise, 0, 0, panel.width, panel.height, TEXTURE_NOISE);
		noisy[i] = card_buffer(&card, DRM_FORMAT_RGB565, panel.width, panel.height);
		buffer_fill(&noisy[i], &noise, 0, 0);
	}
	sim("set nak_run 1000000");
	payload = sim("get payload_bytes");
	for (int i = 0; i < 60; i++)
		card_flip(&card, &noisy[i % 2]);
	card_flip(&card, &last);
	CHECK_EQ(sim("get payload_bytes"), payload);
	sim("set nak_run 0");
	wait_until_idle();
	expect_picture(&picture);
	CHECK_LE(sim("get payload_bytes") - payload, 20000);
}

static void the_backlight_follows_dpms(void)
{
	struct picture picture = random_picture();
	struct buffer buffer = show(DRM_FORMAT_RGB565, &picture);

	EVENTUALLY(sim("get light"));
	CHECK_EQ(drmModeSetCrtc(card.fd, card.crtc, 0, 0, 0, NULL, 0, NULL), 0);
	EVENTUALLY(!sim("get light"));
	picture = random_picture();
	buffer_fill(&buffer, &picture, 0, 0);
	card_set(&card, &buffer, 0, 0);
	EVENTUALLY(sim("get light"));
	expect_picture(&picture);
}

static void a_crtc_without_a_plane_is_dark_and_keeps_its_picture(void)
{
	struct picture picture = random_picture();
	struct buffer buffer = show(DRM_FORMAT_RGB565, &picture);
	long bytes;

	wait_until_idle();
	bytes = sim("get data_bytes");
	CHECK_EQ(drmModeRmFB(card.fd, buffer.id), 0);
	CHECK(drmModeGetCrtc(card.fd, card.crtc)->mode_valid);
	EVENTUALLY(!sim("get light"));

	card_add(&card, &buffer, panel.width, panel.height);
	card_set(&card, &buffer, 0, 0);
	EVENTUALLY(sim("get light"));
	expect_picture(&picture);
	CHECK_LE(sim("get data_bytes") - bytes, 200);
}

static uint32_t property(uint32_t object, const char *name)
{
	drmModeObjectProperties *all = drmModeObjectGetProperties(card.fd, object,
								  DRM_MODE_OBJECT_ANY);

	for (uint32_t i = 0; all && i < all->count_props; i++)
		if (!strcmp(drmModeGetProperty(card.fd, all->props[i])->name, name))
			return all->props[i];
	return 0;
}

static void the_crtc_can_be_switched_off_under_its_plane(void)
{
	struct picture picture = random_picture();
	uint32_t connector = card.connector->connector_id;
	drmModeAtomicReq *off = drmModeAtomicAlloc();

	show(DRM_FORMAT_RGB565, &picture);
	CHECK_EQ(drmSetClientCap(card.fd, DRM_CLIENT_CAP_ATOMIC, 1), 0);
	drmModeAtomicAddProperty(off, card.crtc, property(card.crtc, "ACTIVE"), 0);
	drmModeAtomicAddProperty(off, card.crtc, property(card.crtc, "MODE_ID"), 0);
	drmModeAtomicAddProperty(off, connector, property(connector, "CRTC_ID"), 0);
	CHECK_EQ(drmModeAtomicCommit(card.fd, off, DRM_MODE_ATOMIC_ALLOW_MODESET, NULL), 0);
	EVENTUALLY(!sim("get light"));

	picture = random_picture();
	show(DRM_FORMAT_RGB565, &picture);
	expect_picture(&picture);
	EVENTUALLY(sim("get light"));
}

int main(int argc, char **argv)
{
	static struct test_case cases[] = {
		CASE(has_one_mode_with_a_physical_size),
		CASE(only_dirty_rectangles_of_rgb565_appear),
		CASE(flipped_pages_of_xrgb8888_appear),
		CASE(shows_its_part_of_a_larger_buffer),
		CASE(shows_a_buffer_from_another_device),
		CASE(flips_never_wait_and_the_newest_frame_wins),
		CASE(many_clips_are_converted_once),
		CASE(the_backlight_follows_dpms),
		CASE(a_crtc_without_a_plane_is_dark_and_keeps_its_picture),
		CASE(the_crtc_can_be_switched_off_under_its_plane),
		{ 0 }
	};

	panel_find();
	card = card_open();
	if (argc == 2 && !strcmp(argv[1], "--basic")) {
		cases[3].name = NULL;
		argc = 1;
	}
	return run_cases(cases, argc, argv);
}
