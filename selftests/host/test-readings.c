// SPDX-License-Identifier: GPL-2.0
/* Numbers that change. The panel is read after every packet, as a person would read it. */
#include "check.h"
#include "digits.h"
#include "lesson.h"
#include "rig.h"

#define MOST_FIELDS	48
#define LONGEST		56
#define HISTORY		64
#define FRAME_NS	33333333
#define FAILSAFE	"displayvisions,failsafe-macro=1:2000"

struct field {
	int x, y;
	struct colours colours;
	char drawn[HISTORY][LONGEST];
	int frames;
	char seen[LONGEST];	/* with '?' for what is not legible */
	bool lacks_digits;
	ktime_t behind_since;
};

static const u16 foregrounds[] = { 0xffff, 0xfa8a, 0x3e7f, 0xbdf7 };
static const u16 backgrounds[] = { 0x2128, 0x0000, 0x6000 };

static struct rig *rig;
static struct picture frame, panel, panel_before;
static struct digits digits;
static struct field fields[MOST_FIELDS];
static int count, length, faults, most_behind_ms;
/* Any line that the program has drawn may stand in any place. */
static bool is_log;

static void start(const char *properties, int baud, int typeface, int size)
{
	if (rig)
		rig_close(rig);
	free(frame.pixels);
	free(panel.pixels);
	free(panel_before.pixels);
	free(digits.coverage);
	wire_baud = baud;
	rig_set_preview(true);
	rig = rig_open_with("ediptft43", BUS_UART, properties);
	frame = picture_new(rig->display->mode.hdisplay, rig->display->mode.vdisplay);
	panel = picture_new(frame.width, frame.height);
	panel_before = picture_new(frame.width, frame.height);
	picture_fill(&frame, 0, 0, frame.width, frame.height, backgrounds[0]);
	digits = digits_load(typeface, size);
	count = 0;
	faults = 0;
	most_behind_ms = 0;
	is_log = false;
}

static void add_field(int x, int y)
{
	fields[count++] = (struct field){ x, y, { foregrounds[0], backgrounds[0] } };
}

static const char *newest(const struct field *f)
{
	return f->drawn[(f->frames - 1) % HISTORY];
}

static void write_field(struct field *f, const char *text)
{
	strscpy(f->drawn[f->frames++ % HISTORY], text, LONGEST);
	digits_write(&digits, &frame, f->x, f->y, text, f->colours);
	if (!f->behind_since && strcmp(f->seen, text))
		f->behind_since = ktime_get();
}

static bool was_drawn(const struct field *f, const char *text)
{
	for (const struct field *at = fields; at < fields + count; at++)
		for (int i = 0; i < HISTORY && (at == f || is_log); i++)
			if (!strcmp(at->drawn[i], text))
				return true;
	return false;
}

static bool has_changed_on_panel(const struct field *f)
{
	for (int at = f->y * panel.width + f->x, n = digits.height; n--; at += panel.width)
		if (memcmp(panel.pixels + at, panel_before.pixels + at, 2 * length * digits.width))
			return true;
	return false;
}

static void read_field(struct field *f)
{
	char text[LONGEST] = "";
	bool has_blank = false, has_digit = false;

	for (int i = 0; i < length; i++) {
		text[i] = digits_read(&digits, &panel, f->x + i * digits.width, f->y) ?: '?';
		has_blank |= text[i] == ' ' && newest(f)[i] != ' ';
		has_digit |= isdigit(text[i]);
	}
	f->lacks_digits = has_blank && has_digit && !was_drawn(f, text);
	if (!has_blank && !strchr(text, '?') && !was_drawn(f, text)) {
		note("'%s' shows between '%s' and '%s'", text, f->seen, newest(f));
		faults++;
	}
	if (strcmp(text, f->seen) && was_drawn(f, text))
		f->behind_since = strcmp(text, newest(f)) ? ktime_get() : 0;
	strscpy(f->seen, text, LONGEST);
}

static void read_panel(struct sim_module *module)
{
	struct edip_rect screen = edip_rect(0, 0, panel.width, panel.height);
	struct edip_walk walk = edip_walk(rig->display->rotation, screen, panel.width);
	const u16 *shown = module->pixels;
	bool has_changed;

	swap(panel.pixels, panel_before.pixels);
	if (!rig->display->rotation)
		memcpy(panel.pixels, shown, rig_pixels(rig) * sizeof(u16));
	for (int y = 0; rig->display->rotation && y < walk.height; y++)
		for (int x = 0; x < walk.width; x++)
			panel.pixels[walk.start + y * walk.down + x * walk.right] = *shown++;
	has_changed = memcmp(panel.pixels, panel_before.pixels, rig_pixels(rig) * sizeof(u16));

	for (struct field *f = fields; f < fields + count; f++) {
		if (f->behind_since)
			most_behind_ms = max_t(int, most_behind_ms,
					       ktime_ms_delta(ktime_get(), f->behind_since));
		if (has_changed && has_changed_on_panel(f)) {
			read_field(f);
		} else if (has_changed && f->lacks_digits) {
			note("'%s' stands for '%s' during other work", f->seen, newest(f));
			f->lacks_digits = false;
			faults++;
		}
	}
}

static void watch_from_here(void)
{
	rig_show(rig, frame.pixels);
	rig_drain(rig);
	read_panel(rig->module);
	most_behind_ms = 0;
	wire_watch = read_panel;
}

static void finish(void)
{
	rig_show(rig, frame.pixels);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	CHECK_EQ(faults, 0);
}

/* Some digits change, anywhere in the number. */
static void change_number(struct field *f)
{
	char text[LONGEST] = "";

	for (int i = 0; i < length; i++)
		text[i] = f->frames && random_below(2) ? newest(f)[i] : '0' + random_below(10);
	if (length > 3)
		text[length - 2] = '.';
	write_field(f, text);
}

static void change_readings(void)
{
	int kind = random_below(8);
	u16 background = backgrounds[random_below(ARRAY_SIZE(backgrounds))];

	if (!kind)
		picture_fill(&frame, 0, 0, frame.width, frame.height, background);
	for (struct field *f = fields; f < fields + count; f++) {
		if (!kind)
			f->colours.background = background;
		if (kind == 1)
			f->colours.foreground = foregrounds[random_below(ARRAY_SIZE(foregrounds))];
		change_number(f);
	}
}

/* It knows only some of the digits, and has pages with other numbers. */
static void learn_from_another_run(void)
{
	struct picture pages[4];
	struct bytes file;

	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		change_readings();
		pages[i] = picture_new(frame.width, frame.height + 1);
		memcpy(pages[i].pixels, frame.pixels, rig_pixels(rig) * sizeof(u16));
		pages[i].height--;
	}
	file = learn_frames(rig->model, rig->display->rotation, pages, ARRAY_SIZE(pages));
	CHECK(rig_use_dictionary(rig, file.data, file.len));
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++)
		free(pages[i].pixels);
	for (struct field *f = fields; f < fields + count; f++)
		*f = (struct field){ f->x, f->y, f->colours };
}

static void play_seed(int seed)
{
	int size, across, down;

	release_all();
	random_seed(seed);
	size = 12 + random_below(seed & 1 ? 69 : 24);
	start(format_text("rotation=%d %s", seed % 7 ? 0 : 90 * random_below(4),
			  seed & 2 ? FAILSAFE : ""),
	      115200, random_below(TYPEFACES), size);
	length = min(3 + random_below(4), frame.width / digits.width - 1);
	across = (length + 1 + random_below(4)) * digits.width;
	down = digits.height + random_below(12);
	for (int y = random_below(30); y + digits.height <= frame.height; y += down)
		for (int x = 3 + seed % 8; x + length * digits.width <= frame.width; x += across)
			if (count < (seed % 3 ? MOST_FIELDS : 1))
				add_field(x, y);
	note("seed %d: %d readings of %d pixels", seed, count, size);
	if (seed & 4)
		learn_from_another_run();
	change_readings();
	watch_from_here();
	for (int step = 0; step < (count > 1 ? 8 : 40); step++) {
		change_readings();
		rig_update(rig, frame.pixels);
		if (random_below(2))
			rig_show(rig, frame.pixels);
		else
			msleep(20 + random_below(300));
	}
	finish();
}

static void no_number_is_false_or_stands_with_digits_missing(void)
{
	const char *more = getenv("EDIP_SEEDS");

	for (int seed = 1; seed <= (more ? atoi(more) : 24); seed++)
		play_seed(seed);
}

static void a_large_reading_is_readable_within_1300_bytes(void)
{
	static const char *const texts[] = { "1234", "5678", "9031", "4862", "7805" };

	for (int failsafe = 0; failsafe < 2; failsafe++) {
		start(failsafe ? FAILSAFE : "", 115200, 0, 64);
		add_field(100, 100);
		for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
			int before = rig->module->stats.data_bytes;

			write_field(fields, texts[i]);
			rig_update(rig, frame.pixels);
			while (!picture_is_readable(rig->module->pixels, &frame)) {
				fsleep(500);
				wire_catch_up(&rig->wire);
			}
			if (i) {
				note("%d bytes", rig->module->stats.data_bytes - before);
				CHECK_LE(rig->module->stats.data_bytes - before, 1300);
			}
			finish();
		}
	}
}

enum film { NOISY_CAMERA, MOVING_PICTURE, FILMS };

static void paint_film(enum film film, int margin, int tick)
{
	struct edip_rect box = edip_rect(0, 0, length * digits.width, digits.height);

	box = rect_move(rect_grow(box, margin), fields->x, fields->y);
	random_seed(film == NOISY_CAMERA ? 1 : 1000 + tick);
	picture_paint(&frame, 0, 0, frame.width, frame.height, TEXTURE_PHOTO);
	random_seed(2 + tick);
	for (size_t i = 0; film == NOISY_CAMERA && i < rig_pixels(rig); i++)
		frame.pixels[i] ^= random_below(0x10000) & 0x0021;
	picture_fill(&frame, box.x1, box.y1, rect_w(box), rect_h(box), backgrounds[0]);
}

static void a_counter_on_a_film_is_at_most_a_second_behind(void)
{
	static const int margins[] = { 0, 3, 8, 16, 32 };

	for (size_t i = 0; i < FILMS * ARRAY_SIZE(margins); i++) {
		start(i % 3 ? "" : FAILSAFE, 115200, 0, i % 4 < 2 ? 24 : 40);
		length = 5;
		add_field(150 + i, 100 + i);
		write_field(fields, "35995");
		watch_from_here();
		for (int tick = 0; tick < 30 * 5; tick++) {
			paint_film(i % FILMS, margins[i / FILMS], tick);
			if (tick % 15)
				digits_write(&digits, &frame, fields->x, fields->y, newest(fields),
					     fields->colours);
			else
				write_field(fields, format_text("%d", 35996 + tick / 15));
			rig_update(rig, frame.pixels);
			task_sleep_ns(FRAME_NS);
		}
		note("margin %d: %d ms", margins[i / FILMS], most_behind_ms);
		CHECK_LE(most_behind_ms, 1000);
		CHECK_EQ(faults, 0);
	}
}

/* An output is asked for, or a frame comes, just as a slice of refinement has begun. */
static void refinement_holds_nothing_up_for_more_than_two_packets(void)
{
	for (int failsafe = 0; failsafe < 2; failsafe++) {
		int slices = 0;

		start(failsafe ? FAILSAFE : "", 115200, 0, 30);
		length = 5;
		watch_from_here();
		wire_watch = NULL;
		for (int i = 0; i < 24; i++)
			add_field(8 + i % 4 * 116, 8 + i / 4 * 42);
		random_seed(1);
		for (int i = 0; i < count; i++) {
			fields[i].colours.foreground -= i;
			change_number(&fields[i]);
		}
		rig_update(rig, frame.pixels);
		while (!picture_is_readable(rig->module->pixels, &frame))
			rig_step(rig);
		rig_step(rig);
		for (; rig_wrong_pixels(rig, frame.pixels); slices++) {
			int before = rig->module->stats.data_bytes;

			rig_step(rig);
			CHECK_LE(rig->module->stats.data_bytes - before, 2 * (255 + 3));
		}
		CHECK_GE(slices, 10);
	}
}

static void add_log_line(int number)
{
	for (int i = 0; i + 1 < count; i++)
		write_field(&fields[i], format_text("%s", newest(&fields[i + 1])));
	write_field(&fields[count - 1],
		    format_text("10.%02d.%02d %d 4711 0815 %d.%02d 2027", number / 60, number % 60,
				random_below(3), 3 + random_below(2), random_below(4) * 25));
}

static void no_line_of_a_log_is_a_mixture_of_two(void)
{
	for (int failsafe = 0; failsafe < 2; failsafe++) {
		int number = 0;

		start(failsafe ? FAILSAFE : "", 115200, 2, 13);
		is_log = true;
		length = 30;
		for (int y = 0; y + digits.height <= frame.height; y += digits.height) {
			add_field(0, y);
			write_field(&fields[count - 1], "");
		}
		random_seed(1);
		while (number < count)
			add_log_line(number++);
		watch_from_here();
		for (int step = 0; step < 40; step++) {
			for (int lines = 1 + random_below(step % 4 ? 2 : 12); lines; lines--)
				add_log_line(number++);
			rig_show(rig, frame.pixels);
		}
		finish();
	}
}

static const struct test_case cases[] = {
	CASE(no_number_is_false_or_stands_with_digits_missing),
	CASE(a_large_reading_is_readable_within_1300_bytes),
	CASE(a_counter_on_a_film_is_at_most_a_second_behind),
	CASE(refinement_holds_nothing_up_for_more_than_two_packets),
	CASE(no_line_of_a_log_is_a_mixture_of_two),
	{ }
};

int main(int argc, char **argv)
{
	return run_cases(cases, argc, argv);
}
