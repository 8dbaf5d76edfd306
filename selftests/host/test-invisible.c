// SPDX-License-Identifier: GPL-2.0
/* One error that the checksum misses, on an otherwise clean line: nothing of it lasts. */
#include "check.h"
#include "pictures.h"
#include "rig.h"

#define MACRO		7
#define FAILSAFE	"displayvisions,failsafe-macro=7:2000"
#define ARMED_WITHIN_MS	5000
#define EXACT_WITHIN_MS	600000
/* From the ESC of an upload to its depth, and from its first pixel back to its width */
#define AT_DEPTH	10
#define BEFORE_WIDTH	8

static struct rig *rig;
static struct picture frame;
static const struct edip_bus_ops *clean_ops;

/* Changes a frame, and returns its new length; or 0 to wait for another frame. */
static size_t (*damage)(u8 *bytes, size_t len);
static ktime_t damaged_at;

static int write_damaged(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect)
{
	u8 bytes[EDIP_MAX_FRAME + 1];
	size_t damaged_len;

	memcpy(bytes, buf, len);
	damaged_len = damage && *buf == DC1 ? damage(bytes, len) : 0;
	if (!damaged_len)
		return clean_ops->write(bus, buf, len, expect);
	damage = NULL;
	damaged_at = ktime_get();
	return clean_ops->write(bus, bytes, damaged_len, expect);
}

static void start(const char *properties)
{
	static struct edip_bus_ops ops;

	if (rig)
		rig_close(rig);
	free(frame.pixels);
	damage = NULL;
	rig = rig_open_with("ediptft32,strict=0", BUS_UART, properties);
	rig->module->quiet = true;
	frame = picture_new(320, 240);
	CHECK(wire_load_macros(rig->module, "Macro: 7\n#YW 1,0\n#DF 3\n"));
	clean_ops = rig->wire.bus.ops;
	ops = *clean_ops;
	ops.write = write_damaged;
	rig->wire.bus.ops = &ops;
	CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
}

static bool sum_is_right(const u8 *bytes, size_t len)
{
	return bytes[1] + 3 <= len && edip_checksum(bytes, bytes[1] + 2) == bytes[bytes[1] + 2];
}

static size_t add_byte_at(u8 *bytes, size_t len, size_t at)
{
	memmove(bytes + at + 1, bytes + at, len - at);
	for (bytes[at] = 0; !sum_is_right(bytes, len); bytes[at]++)
		;
	return len + 1;
}

/* An extra byte, a shorter length, or two neighbours whose changes cancel out */
static size_t damage_somehow(u8 *bytes, size_t len)
{
	int at = 2 + random_below((int)len - 4), change = 1 + random_below(255);

	if (random_below(3))
		return 0;
	switch (random_below(3)) {
	case 0:
		return add_byte_at(bytes, len, at + random_below(2));
	case 1:
		while (--bytes[1])
			if (sum_is_right(bytes, len))
				return len;
		return 0;
	default:
		bytes[at] += change;
		bytes[at + 1] -= change;
		return len;
	}
}

static void draw_until_damaged(void)
{
	while (damage) {
		if (random_below(4))
			picture_change(&frame, 60);
		rig_show(rig, frame.pixels);
		msleep(random_below(60));
	}
}

static bool is_armed(void *unused)
{
	const struct sim_module *m = rig->module;

	return m->parser.step == P_IDLE && m->s.automatic.mode == SEQUENCE_ONCE &&
	       m->s.automatic.next == MACRO && m->s.automatic.due <= m->now + 2000000;
}

static bool is_exact(void)
{
	return !rig_wrong_pixels(rig, frame.pixels);
}

/* How long the module will not listen: the pause that it is in, or the raw pixels that it lacks */
static s64 deaf_ms(void)
{
	const struct incoming_image *image = &rig->module->parser.image;
	s64 bytes = (s64)(image->height - image->row) * image->width * image->depth / 8;

	if (rig->module->parser.step != P_IMAGE || image->rle)
		return max_t(s64, rig->module->busy_until - rig->module->now, 0) / 1000;
	return bytes * rig->wire.bus.byte_ns / NSEC_PER_MSEC;
}

static void expect_exact_picture(void)
{
	rig->repairs = true;
	edip_wake_worker(rig->display);
	while (!is_exact()) {
		CHECK_LE(ktime_ms_delta(ktime_get(), damaged_at), EXACT_WITHIN_MS);
		msleep(5000);
	}
}

static int judge_after_damage(void *result)
{
	s64 *ms = result;

	while (damage)
		fsleep(500);
	/* The packet has arrived, and what is left of it has been parsed. */
	fsleep(15000);
	while (!is_armed(NULL) && ktime_ms_delta(ktime_get(), damaged_at) < 3600000) {
		ms[0] = max(ms[0], deaf_ms());
		fsleep(1000);
	}
	ms[1] = ktime_ms_delta(ktime_get(), damaged_at);
	return 0;
}

/*
 * No host can shorten a pause that the error has made, and a module that waits for raw pixels
 * must be sent them all. Those errors are counted, and may take that long.
 * The picture is checked after each batch of errors, since it takes minutes to heal.
 */
static void after_a_thousand_errors_it_is_armed_and_the_picture_is_exact(void)
{
	int errors = atoi(getenv("EDIP_ERRORS") ?: "1000"), late = 0, runs = 0;
	s64 longest = 0, longest_late = 0;

	start(FAILSAFE);
	random_seed(atoi(getenv("EDIP_SEED") ?: "1"));
	for (int error = 1; error <= errors; error++) {
		s64 ms[2] = { 0, -1 };

		rig->repairs = false;
		damage = damage_somehow;
		wake_up_process(task_create(judge_after_damage, ms));
		draw_until_damaged();
		while (ms[1] < 0)
			msleep(20);
		CHECK_LE(ms[1], ms[0] < 2000 ? ARMED_WITHIN_MS : 2500 + ms[0] * 11 / 10);
		late += ms[1] > ARMED_WITHIN_MS;
		if (ms[1] > ARMED_WITHIN_MS)
			longest_late = max(longest_late, ms[1]);
		else
			longest = max(longest, ms[1]);

		msleep(150);
		if (rig->module->stats.macros_run != runs) {
			runs = rig->module->stats.macros_run;
			rig_settle(rig);
			CHECK_EQ(rig->gpio->get(rig->gpio, 0), 0);
			CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
		}
		CHECK_EQ(rig->gpio->get(rig->gpio, 0), 1);
		if (error % 200 == 0)
			expect_exact_picture();
	}
	note("armed within %lld ms; %d made it deaf for up to %lld ms; the macro ran %d times",
	     (long long)longest, late, (long long)longest_late, runs);
}

/* An image of 40x2 pixels becomes one of 296x98. */
static size_t enlarge_image(u8 *bytes, size_t len)
{
	u8 *image = memmem(bytes, len, "\033UL", 3), *width;

	if (!image || image[AT_DEPTH] != 16 || image + EDIP_G16_HEADER > bytes + len)
		return 0;
	width = image + EDIP_G16_HEADER - BEFORE_WIDTH;
	width[1] += 1;
	width[2] += 0x60;
	bytes[len - 1] = edip_checksum(bytes, len - 1);
	return len;
}

static void draw_noise_with(size_t (*how)(u8 *bytes, size_t len))
{
	random_seed(1);
	rig_set_preview(false);
	damage = how;
	picture_paint(&frame, 10, 10, 40, 2, TEXTURE_NOISE);
	rig_show(rig, frame.pixels);
	rig_set_preview(true);
	CHECK(!damage);
}

static void an_image_that_has_grown_does_not_swallow_the_renewals(void)
{
	start(FAILSAFE);
	draw_noise_with(enlarge_image);
	CHECK(!is_armed(NULL));
	msleep(ARMED_WITHIN_MS);
	CHECK(is_exact());
	CHECK_EQ(rig->module->s.outputs, 1);
	rig_unplug(rig, 2010);
	CHECK_EQ(rig->module->s.outputs, 0);
	rig_plug_in(rig);
}

static void without_a_failsafe_it_is_noticed_too(void)
{
	start("");
	draw_noise_with(enlarge_image);
	CHECK_EQ(rig->module->parser.step, P_IMAGE);
	msleep(8000);
	CHECK_EQ(rig->module->parser.step, P_IDLE);
	CHECK(is_exact());
}

static size_t make_image_huge(u8 *bytes, size_t len)
{
	if (!enlarge_image(bytes, len))
		return 0;
	((u8 *)memmem(bytes, len, "\033UL", 3))[EDIP_G16_HEADER - BEFORE_WIDTH + 1] = 0xff;
	bytes[len - 1] = edip_checksum(bytes, len - 1);
	return len;
}

static void reset_module(int level)
{
	wire_catch_up(&rig->wire);
	if (!level)
		module_reset(rig->module);
}

static void the_reset_line_ends_an_image_that_would_take_minutes(void)
{
	kernel_reset_line = reset_module;
	start(FAILSAFE " reset");
	draw_noise_with(make_image_huge);
	CHECK_GE(deaf_ms(), 60000);
	msleep(ARMED_WITHIN_MS - 50);
	CHECK(is_armed(NULL));
	CHECK(is_exact());
	CHECK_EQ(rig->module->s.outputs, rig->gpio->get(rig->gpio, 0));
}

static size_t change_two_pixels(u8 *bytes, size_t len)
{
	if (len < 100)
		return 0;
	bytes[60]++;
	bytes[61]--;
	return len;
}

/* The second error strikes the refresh itself. */
static void wrong_pixels_go_within_ten_minutes(void)
{
	start("");
	draw_noise_with(change_two_pixels);
	CHECK(!is_exact());
	expect_exact_picture();
	damage = change_two_pixels;
	while (damage)
		msleep(1000);
	CHECK(!is_exact());
	expect_exact_picture();
	CHECK_EQ(rig->core->link.stats.faults, 0);
}

static size_t add_byte_before_delay(u8 *bytes, size_t len)
{
	return add_byte_at(bytes, len, len - 2);
}

static size_t add_byte_before_macro(u8 *bytes, size_t len)
{
	return add_byte_at(bytes, len, len - 3);
}

/* Nothing would show that the macro has run. Each colour gives the packet another checksum. */
static void an_extra_byte_in_the_renewal_does_not_run_the_macro(void)
{
	start(FAILSAFE);
	for (int i = 0; i < 1024; i++) {
		picture_fill(&frame, 0, 0, 8 + i / 4, 20, i * 97 + 1);
		damage = i & 1 ? add_byte_before_delay : add_byte_before_macro;
		rig_show(rig, frame.pixels);
		msleep(120);
	}
	CHECK_EQ(rig->module->stats.macros_run, 0);
}

static void a_module_that_is_only_busy_is_left_in_peace(void)
{
	u32 connection;

	start(FAILSAFE);
	connection = rig->core->status.connection;
	queue_put(&rig->module->received, "\033X\310", 3);
	msleep(25000);
	CHECK(is_armed(NULL));
	CHECK_EQ(rig->core->status.connection, connection);
	CHECK_EQ(rig->module->stats.printed + rig->module->stats.timed_macros, 0);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(after_a_thousand_errors_it_is_armed_and_the_picture_is_exact),
		CASE(an_image_that_has_grown_does_not_swallow_the_renewals),
		CASE(without_a_failsafe_it_is_noticed_too),
		CASE(the_reset_line_ends_an_image_that_would_take_minutes),
		CASE(wrong_pixels_go_within_ten_minutes),
		CASE(an_extra_byte_in_the_renewal_does_not_run_the_macro),
		CASE(a_module_that_is_only_busy_is_left_in_peace),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
