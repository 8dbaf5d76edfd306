// SPDX-License-Identifier: GPL-2.0
/* Still content beside regions that keep changing: films, readings and a lamp. */
#include <stdlib.h>

#include "check.h"
#include "pictures.h"
#include "rig.h"

#define TICK_NS		(NSEC_PER_SEC / 30)
#define LAMP		16
#define LAMP_TICKS	23
#define MOST_REGIONS	6
#define PROMPT_MS	500

struct region {
	struct edip_rect rect;
	enum texture texture;
	int ticks;		/* between its changes */
	bool scrolls;
};

static struct rig *rig;
static struct picture frame;
static u8 *changes;		/* for each pixel */
static struct region regions[MOST_REGIONS];
static int count;

static struct {
	struct edip_rect lamp;
	ktime_t switched_at, exact_at;
	int slowest_ms, spoilt_packets;
} seen;

static void start(const char *spec)
{
	if (rig)
		rig_close(rig);
	free(frame.pixels);
	free(changes);
	rig_set_preview(true);
	rig = rig_open(spec, BUS_UART);
	frame = picture_new(rig->model->width, rig->model->height);
	changes = calloc(rig_pixels(rig), 1);
	count = 0;
	memset(&seen, 0, sizeof(seen));
}

static void paint(struct edip_rect r, enum texture texture)
{
	picture_paint(&frame, r.x1, r.y1, rect_w(r), rect_h(r), texture);
}

/* It may be a draft. */
static bool is_lamp_readable(void)
{
	struct edip_rect r = rect_grow(seen.lamp, -1);

	for (int y = r.y1; y < r.y2; y++)
		for (int x = r.x1; x < r.x2; x++)
			if (!pixel_is_readable(rig->module->pixels, &frame, x, y))
				return false;
	return true;
}

static bool is_all_still_content_exact(void)
{
	for (int y = 0, at = 0; y < frame.height; y++) {
		for (int end = at + frame.width; at < end;) {
			u8 *next = memchr(changes + at, !changes[at], end - at);
			int len = next ? next - changes - at : end - at;

			if (!changes[at] &&
			    memcmp(rig->module->pixels + at, frame.pixels + at, len * sizeof(u16)))
				return false;
			at += len;
		}
	}
	return true;
}

static void watch(struct sim_module *module)
{
	if (seen.switched_at) {
		seen.slowest_ms = max_t(int, seen.slowest_ms,
					ktime_ms_delta(ktime_get(), seen.switched_at));
		if (is_lamp_readable())
			seen.switched_at = 0;
	}
	if (!is_all_still_content_exact())
		seen.spoilt_packets += seen.exact_at > 0;
	else if (!seen.exact_at)
		seen.exact_at = ktime_get();
}

/* Returns false if the place is taken. */
static bool claim(struct edip_rect r)
{
	for (int y = r.y1; y < r.y2; y++)
		if (memchr(changes + y * frame.width + r.x1, 1, rect_w(r)))
			return false;
	for (int y = r.y1; y < r.y2; y++)
		memset(changes + y * frame.width + r.x1, 1, rect_w(r));
	return true;
}

static struct edip_rect anywhere(int width, int height)
{
	return rect_move(edip_rect(0, 0, width, height), random_below(frame.width - width + 1),
			 random_below(frame.height - height + 1));
}

static void add_region(struct region region)
{
	if (claim(region.rect))
		regions[count++] = region;
}

static void play_tick(int tick)
{
	for (struct region *region = regions; region < regions + count; region++) {
		struct edip_rect r = region->rect;

		if (tick % region->ticks)
			continue;
		if (region->scrolls) {
			picture_shift(&frame, r.x1, r.y1, rect_w(r), rect_h(r), 0, -16);
			r.y1 = r.y2 - 16;
		}
		paint(r, region->texture);
	}
	if (tick % LAMP_TICKS == LAMP_TICKS - 1) {
		picture_fill(&frame, seen.lamp.x1, seen.lamp.y1, LAMP, LAMP, 0x1234 * tick);
		seen.switched_at = seen.switched_at ?: ktime_get();
	}
	rig_update(rig, frame.pixels);
	task_sleep_ns(TICK_NS);
}

/* Plays until the still content has been exact for some seconds. Returns when it became so. */
static int play(int most_seconds)
{
	ktime_t start = ktime_get();

	wire_watch = watch;
	for (int tick = 0, after = 0; after < 30 * 4; tick++, after += seen.exact_at > 0) {
		CHECK_LE(tick, 30 * (most_seconds + 4));
		play_tick(tick);
	}
	CHECK_EQ(seen.spoilt_packets, 0);
	CHECK_LE(seen.slowest_ms, PROMPT_MS);
	return ktime_ms_delta(seen.exact_at, start);
}

static void a_photograph_behind_live_readings_becomes_exact(void)
{
	start("ediptft43");
	random_seed(1);
	paint(edip_rect(0, 0, 480, 272), TEXTURE_PHOTO);
	for (int i = 0; i < 4; i++)
		add_region((struct region){
			rect_move(edip_rect(4, 4, 124, 44), i % 2 * 352, i / 2 * 224),
			TEXTURE_GLYPHS, 30,
		});
	seen.lamp = edip_rect(200, 250, 200 + LAMP, 250 + LAMP);
	CHECK(claim(seen.lamp));
	note("exact after %d ms", play(14));
}

static void a_preview_has_no_holes(void)
{
	struct picture old = picture_new(480, 272);
	int left = 0;

	start("ediptft43");
	random_seed(1);
	paint(edip_rect(0, 0, 480, 272), TEXTURE_NOISE);
	rig_show(rig, frame.pixels);
	memcpy(old.pixels, frame.pixels, rig_pixels(rig) * sizeof(u16));
	/* A night sky, in which a block often has the colour of one of its pixels */
	for (int at = 0; at < 480 * 272; at++)
		frame.pixels[at] = 0x1082 + (random_below(65536) & 0x0821);
	rig_update(rig, frame.pixels);
	msleep(PROMPT_MS);
	for (int at = 0; at < 480 * 270; at += 4)
		left += !memcmp(rig->module->pixels + at, old.pixels + at, 8);
	free(old.pixels);
	CHECK_EQ(left, 0);
}

static void a_typed_character_is_exact_before_the_photograph_under_it(void)
{
	start("ediptft43");
	random_seed(1);
	paint(edip_rect(0, 0, 480, 272), TEXTURE_PHOTO);
	rig_update(rig, frame.pixels);
	msleep(PROMPT_MS);
	for (int x = 0; x < 400; x += 8) {
		int at = 271 * 480 + x + 7;
		ktime_t typed = ktime_get();

		paint(edip_rect(x, 256, x + 8, 272), TEXTURE_GLYPHS);
		rig_update(rig, frame.pixels);
		while (rig->module->pixels[at] != frame.pixels[at]) {
			fsleep(1000);
			wire_catch_up(&rig->wire);
			CHECK_LE(ktime_ms_delta(ktime_get(), typed), 200);
		}
		msleep(random_below(100));
	}
}

static void play_seed(int seed)
{
	static const int ticks[] = { 1, 1, 2, 3, 5, 12 };

	start(seed % 3 ? "ediptft32" : "ediptft43,fill_ns=40,copy_ns=120,image_ns=300");
	random_seed(seed);
	paint(edip_rect(0, 0, frame.width, frame.height), TEXTURE_FLAT);
	for (enum texture texture = 0; texture < TEXTURES; texture++)
		paint(anywhere(30 + random_below(150), 20 + random_below(90)), texture);
	for (int films = 1 + random_below(2); films; films--)
		add_region((struct region){
			anywhere(frame.width / 5 + random_below(frame.width / 2),
				 40 + random_below(160)),
			random_below(TEXTURES), ticks[random_below(6)], !random_below(4),
		});
	for (int readings = random_below(4); readings; readings--)
		add_region((struct region){
			anywhere(64, 32), TEXTURE_GLYPHS, 10 + random_below(21),
		});
	do
		seen.lamp = anywhere(LAMP, LAMP);
	while (!claim(seen.lamp));

	/* In every other run, the films begin on a panel that is right. */
	if (seed % 2)
		rig_show(rig, frame.pixels);
	note("seed %d", seed);
	play(40);
}

static void still_pixels_become_exact_and_stay_so_and_a_lamp_is_prompt(void)
{
	const char *more = getenv("EDIP_SEEDS");

	for (int seed = 1; seed <= (more ? atoi(more) : 24); seed++)
		play_seed(seed);
}

static void a_lamp_is_prompt_although_it_touches_a_film(void)
{
	for (int side = 96; side <= 240; side += 144) {
		struct region film = { edip_rect(5, 5, side + 77, side + 5), TEXTURE_NOISE, 1 };

		start("ediptft43");
		random_seed(side);
		add_region(film);
		seen.lamp = rect_move(edip_rect(0, 0, LAMP, LAMP), side + 77, side - 20);
		CHECK(claim(seen.lamp));
		play(1);
	}
}

static const struct test_case cases[] = {
	CASE(a_photograph_behind_live_readings_becomes_exact),
	CASE(a_preview_has_no_holes),
	CASE(a_typed_character_is_exact_before_the_photograph_under_it),
	CASE(still_pixels_become_exact_and_stay_so_and_a_lamp_is_prompt),
	CASE(a_lamp_is_prompt_although_it_touches_a_film),
	{ }
};

int main(int argc, char **argv)
{
	return run_cases(cases, argc, argv);
}
