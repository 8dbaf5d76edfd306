// SPDX-License-Identifier: GPL-2.0
/* The simulator reads G16 as the vendor does, takes what real modules take, and can be strict. */
#include <stdlib.h>

#include "check.h"
#include "rig.h"

#define AT_ORIGIN	"\033UL\0\0\0\0G16"

static struct sim_line line;
static struct sim_module *m;

static void start(const char *spec, enum sim_bus bus)
{
	line_free(&line);
	line = (struct sim_line){ bus };
	CHECK(wire_add_module(&line, spec));
	m = line.modules[0];
	m->quiet = true;
	line_advance(&line, 1000000);
}

static void feed_part(const void *bytes, size_t len)
{
	queue_put(&m->received, bytes, len);
	module_advance(m, m->now);
}

static void feed(struct literal bytes)
{
	feed_part(bytes.data, bytes.len);
}

static void deliver(struct literal bytes)
{
	for (size_t i = 0; i < bytes.len; i++)
		line_send(&line, NULL, (u8)bytes.data[i]);
}

static void decodes_the_vendors_rle_examples(void)
{
	static const u8 bytes[] = { 0, 0, 0, 0, 0, 0x12, 0x34, 0x56, 0x78, 255, 255, 255, 255, 255,
				    255, 255 };
	static const u16 words[] = { 0, 0, 0, 0, 0, 0x1234, 0x5678, 0xabcd, 0xffff, 0xffff, 0xffff,
				     0xffff, 0xffff, 0xffff, 0xffff, 0xffff };

	start("ediptft43", BUS_UART);
	feed(BYTES(AT_ORIGIN "\1\0\0\0\0\3\0\0\200\0\1\0\200\0\1\0\036\0\0\200"
		   "\x84\x00\x03\x12\x34\x56\x78\x86\xff"));
	for (int x = 0; x < 128; x++)
		CHECK_EQ(m->pixels[x], bytes[x / 8] >> (7 - x % 8) & 1 ? 0 : 0xffff);
	feed(BYTES(AT_ORIGIN "\020\0\0\0\0\3\0\0\020\0\1\0\020\0\1\0\036\0\0\200"
		   "\x84\x00\x00\x02\x34\x12\x78\x56\xcd\xab\x87\xff\xff"));
	CHECK(!memcmp(m->pixels, words, sizeof(words)));
	CHECK_EQ(m->stats.commands, 2);
	CHECK_EQ(m->stats.errors, 0);
}

/* Uploads each picture of a font on its own, and compares with the driver's reader. */
static void decode_font(const char *name, int width, int height)
{
	static u8 file[32768], opaque[32768];
	struct edip_glyph glyph;
	struct edip_font font;
	u16 row[100], clear;
	size_t len, table;
	char path[4096];
	FILE *f;

	snprintf(path, sizeof(path), "%s/%s", getenv("EDIP_G16_DIR") ?: ".", name);
	f = fopen(path, "rb");
	if (!f)
		skip("the vendor's G16 files are not in EDIP_G16_DIR");
	len = fread(file, 1, sizeof(file), f);
	fclose(f);
	table = 22 + 2 * file[13];
	CHECK(edip_font_open(&font, memcpy(opaque, file, len), len));
	/* In the decoder's copy, the transparent entry gets the colour of the screen behind it. */
	start("ediptft43", BUS_UART);
	clear = m->s.palette[9];
	memcpy(opaque + 22 + 2 * file[12], &clear, sizeof(clear));

	for (int i = 0; i < 10; i++) {
		const u8 *entry = file + table + 8 * i;
		size_t from = entry[4] | entry[5] << 8,
		       to = i < 9 ? entry[12] | entry[13] << 8 : len;

		start("ediptft43", BUS_UART);
		feed(BYTES("\033DF\011"));
		feed_part(file, 17);
		feed_part(file + 16, 1);
		feed_part(file + 18, table - 18);
		feed_part(entry, 4);
		feed_part((u8[]){ table + 8, (table + 8) >> 8, 0, entry[7] }, 4);
		feed_part(file + from, to - from - 1);
		CHECK_EQ(m->stats.commands, 1);
		feed_part(file + to - 1, 1);
		CHECK_EQ(m->stats.commands, 2);
		CHECK_EQ(m->stats.errors, 0);

		CHECK(edip_glyph_open(&glyph, &font, font.first + i));
		CHECK_EQ(glyph.width * 1000 + glyph.height, width * 1000 + height);
		for (int y = 0; y < height; y++) {
			CHECK(edip_glyph_read_row(&glyph, row));
			for (int x = 0; x < width; x++)
				CHECK_EQ(m->pixels[y * 480 + x], row[x]);
		}
	}
}

static void decodes_the_vendors_files_to_their_last_byte(void)
{
	decode_font("Arial_Color_0-9.G16", 58, 73);
	decode_font("ZIF70colorTransparent.G16", 56, 70);
}

static void reports_what_the_datasheets_forbid(void)
{
	const struct {
		const char *spec;
		struct literal bytes;
		const char *why;
	} bad[] = {
		{ "ediptft43", BYTES("\033QQ"), "unknown command" },
		{ "ediptft43", BYTES("\033TAx"), "stray byte" },
		{ "ediptft43", BYTES("\033GP\340\001\0\0"), "off the screen" },
		{ "ediptft43", BYTES("\033RL\5\0\0\0\4\0\0\0"), "before the first corner" },
		{ "ediptft43", BYTES("\033RC\0\0\0\0\5\0\5\0\337\1\0\0"), "leaves the screen" },
		{ "ediptft43", BYTES("\033YH\145"), "out of range" },
		{ "ediptft43", BYTES("\033CB"), "unknown command" },
		{ "ediptft32", BYTES("\033DO"), "unknown command" },
		{ "ediptft43,version=14", BYTES("\033ST\0"), "needs firmware 1.5" },
		{ "elabel20", BYTES("\033RC"), "unknown command" },
		{ "ediptft43", BYTES(AT_ORIGIN "\2\0\0\0\0\3\0\0\1\0\1\0"), "unknown depth" },
		{ "ediptft43", BYTES(AT_ORIGIN "\1\0\0\0\0\3\0\0\1\0\1\0\1\0\1\0\037\0\0\0"),
		  "offset" },
		{ "ediptft43", BYTES(AT_ORIGIN "\1\0\0\0\0\3\0\0\1\0\2\0\1\0\2\0\036\0\0\200\201"),
		  "crosses a row" },
		{ "ediptft43", BYTES(AT_ORIGIN "\10\0\0\1\0\3\0\0\1\0\1\0\0\0\1\0\1\0\040\0\0\0\1"),
		  "outside the palette" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		start(bad[i].spec, BUS_UART);
		feed(bad[i].bytes);
		CHECK_EQ(m->stats.errors, 1);
		CHECK(strstr(m->last_error, bad[i].why));
	}
}

static void takes_what_real_programs_send_on_every_tft(void)
{
	for (const struct edip_model *model = edip_models; model->has_g16; model++) {
		struct edip_dialect dialect = { model, 17 };
		int w = model->width, h = model->height;
		u8 buffer[128];
		struct edip_batch b = EDIP_BATCH(&dialect, buffer);

		start(strchr(model->compatible, ',') + 1, BUS_UART);
		m->opt.strict = 0;
		edip_batch_add(&b, EDIP_OP_TOUCH_FREE_AREA, 0, 0, w, h);
		edip_batch_add(&b, EDIP_OP_LINE_COLOUR, 3, 0);
		edip_batch_add(&b, EDIP_OP_LINE, 0, 20, w, 20);
		edip_batch_add(&b, EDIP_OP_LINE, 9, -45, 9, 9);
		edip_batch_add(&b, EDIP_OP_FILL_AREA, w + 5, h, w - 2, h - 2, 2);
		edip_batch_add(&b, EDIP_OP('B', 'O'), 1, 10, 90, 30, 40, 0, 100, 1);
		feed_part(buffer, b.len);
		CHECK_EQ(m->stats.errors + m->stats.ignored, 0);
		CHECK_EQ(m->s.area_count, 1);
		CHECK_EQ(m->pixels[21 * w - 1], 0xf800);
		CHECK_EQ(m->pixels[9], 0xf800);
		CHECK_EQ(m->pixels[w * h - 1], 0x001f);
		CHECK(m->s.gauges[1].defined);
	}
}

static void the_terminal_prints_what_is_no_command(void)
{
	uint32_t blank;

	start("ediptft43,strict=0", BUS_UART);
	feed(BYTES("\033TC\0\f"));
	blank = screen_sum(m);
	feed(BYTES("hello##\r\n\0"));
	CHECK_EQ(m->stats.printed, 7);
	CHECK(screen_sum(m) != blank);
	feed(BYTES("\f"));
	CHECK_EQ(screen_sum(m), blank);
	CHECK_EQ(m->stats.errors, 0);
}

static void any_dummy_byte_reads_spi(void)
{
	for (int dummy = 0; dummy < 256; dummy++) {
		struct clocking clock = { 200000, 6, 3, 1 };
		u8 got[4];

		start("ediptft43", BUS_SPI);
		for (const char *byte = "\x12\x01S\x66"; *byte; byte++)
			clocked_spi(&line, m, &clock, (u8)*byte);
		for (int i = 0; i < 4; i++)
			got[i] = clocked_spi(&line, m, &clock, dummy);
		CHECK(!memcmp(got, "\x06\x11\x00\x11", 4));
		CHECK_EQ(m->stats.errors, 0);
	}
}

static void answers_packets_as_the_datasheet_shows(void)
{
	u8 frame[EDIP_MAX_FRAME], pause[200] = "\033X\377";

	start("ediptft43,receive_size=256", BUS_UART);
	deliver(BYTES("\x12\x01S\x66"));
	CHECK_EQ(queue_len(&line.answer), 4);
	CHECK(!memcmp(line.answer.data, "\x06\x11\x00\x11", 4));
	queue_clear(&line.answer);

	for (int i = 0; i < 2; i++) {
		deliver((struct literal){ (char *)frame, edip_frame(frame, DC1, pause, 200) });
		CHECK_EQ(queue_get(&line.answer), i ? NAK : ACK);
	}
	CHECK_EQ(m->stats.errors, 0);
	deliver(BYTES("\x11\x01\x00\x13"));
	CHECK_EQ(queue_get(&line.answer), NAK);
	deliver(BYTES("x"));
	CHECK_EQ(m->stats.errors, 2);
}

static bool host_has(struct literal bytes)
{
	bool same = queue_len(&line.answer) == bytes.len;

	for (size_t i = 0; same && i < bytes.len; i++)
		same = queue_get(&line.answer) == (u8)bytes.data[i];
	queue_clear(&line.answer);
	return same;
}

static void a_damaged_length_is_excused_until_its_packet_ends(void)
{
	start("ediptft43", BUS_UART);
	module_excuse(m, 1000000);
	deliver(BYTES("\x12\x14P\x63"));
	for (int i = 0; i < 5; i++) {
		line_advance(&line, line.now + 1000000);
		deliver(BYTES("\x12\x01P\x63"));
	}
	CHECK_EQ(queue_get(&line.answer), NAK);
	CHECK_EQ(m->stats.errors, 0);
	line_advance(&line, line.now + 1000000);
	deliver(BYTES("\x12\x01P\x64"));
	CHECK_EQ(m->stats.errors, 1);
}

static void the_line_has_its_habits(void)
{
	const struct {
		const char *habits;
		struct literal at_once, within_50_ms;
	} tries[] = {
		{ "none", BYTES("\x06\x11\x00\x11") },
		{ "echo", BYTES("\x12\x01S\x66\x06\x11\x00\x11") },
		{ "before", BYTES("\x00\x06\x11\x00\x11") },
		{ "after,noise=0xfe", BYTES("\x06\x11\x00\x11\xfe") },
		{ "clip", BYTES("\x11\x00\x11") },
		{ "hum_us=20000", BYTES("\x06\x11\x00\x11"), BYTES("\0\0\0") },
		{ "delay_ms=50", BYTES(""), BYTES("\x06\x11\x00\x11") },
		{ "delay_ms=51" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(tries); i++) {
		start("ediptft43", BUS_UART);
		CHECK(habits_set(&line, tries[i].habits));
		deliver(BYTES("\x12\x01S\x66"));
		CHECK(host_has(tries[i].at_once));
		line_advance(&line, line.now + 50000);
		CHECK(host_has(tries[i].within_50_ms));
	}
	CHECK(!habits_set(&line, "echo,hum"));
	CHECK(!habits_set(&line, "delay_ms=-1"));
	CHECK(!line.habits.echo);
}

static void a_pause_before_the_start_is_none_after_the_address(void)
{
	start("ediptft43,no_stretch", BUS_I2C);
	CHECK(clocked_i2c_start(m, &(struct clocking){ 83000, 255 }, true, 1));
	CHECK(!clocked_i2c_start(m, &(struct clocking){ 100000, 255 }, true, 1));
	CHECK(strstr(m->last_error, "missing pause"));
}

static void rejects_a_wrong_spi_mode_a_fast_clock_and_a_missing_pause(void)
{
	static const struct { const char *spec; struct clocking c; const char *why; } tries[] = {
		{ "ediptft43", { 200000, 6, 3, 1 }, "" },
		{ "ediptft43", { 3000000, 100, 3, 1 }, "" },
		{ "elabel20,turbo", { 100000, 10, 3, 1 }, "" },
		{ "ediptft43", { 200000, 6, 0, 1 }, "wrong SPI mode" },
		{ "ediptft43", { 200000, 6, 3, 0 }, "stray byte" },
		{ "ediptft43", { 3000001, 100, 3, 1 }, "too fast" },
		{ "elabel20", { 100000, 100, 3, 1 }, "too fast" },
		{ "ediptft43", { 200001, 99, 3, 1 }, "missing pause" },
		{ "ediptft43", { 200000, 5, 3, 1 }, "missing pause" },
		{ "elabel20", { 38000, 79, 3, 1 }, "missing pause" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(tries); i++) {
		int answer = 0;

		start(tries[i].spec, BUS_SPI);
		for (const char *byte = "\x12\x01S\x66\xff"; *byte; byte++)
			answer = clocked_spi(&line, m, &tries[i].c, (u8)*byte);
		CHECK_EQ(answer == ACK, !*tries[i].why);
		CHECK_EQ(!m->stats.errors, !*tries[i].why);
		CHECK(strstr(m->last_error, tries[i].why));
	}

	start("ediptft43", BUS_I2C);
	CHECK(clocked_i2c_start(m, &(struct clocking){ 100000, 6 }, true, 1));
	CHECK(!clocked_i2c_start(m, &(struct clocking){ 100000, 6 }, true, 4));
	CHECK(clocked_i2c_start(m, &(struct clocking){ 400000, 100 }, true, 1));
	CHECK(!clocked_i2c_start(m, &(struct clocking){ 100000, 5 }, true, 4));
	CHECK(!clocked_i2c_start(m, &(struct clocking){ 400000, 100 }, false, 4));
	CHECK(!clocked_i2c_start(m, &(struct clocking){ 1000000, 100 }, false, 1));
}

/* Each macro sends its own number. Returns those that have run so many ms later. */
static const char *macros_within(int ms)
{
	static char ran[32];
	size_t count = 0;

	for (; ms; ms -= 10)
		line_advance(&line, line.now + 10000);
	while (queue_len(&m->to_send) && count < sizeof(ran) - 1)
		ran[count++] = (char)queue_get(&m->to_send);
	ran[count] = 0;
	return ran;
}

static void timed_macros_run_until_a_command_comes(void)
{
	start("ediptft32", BUS_UART);
	CHECK(wire_load_macros(m, "Macro: 1\n#SB 1,49\nMacro: 2\n#SB 1,50\nMacro: 3\n#SB 1,51\n"
				  "ProcessMacro: 1\n#SB 1,112\nTouchMacro: 1\n#SB 1,116\n"));
	feed(BYTES("\033MG\2\5"));
	CHECK(!strcmp(macros_within(490), ""));
	deliver(BYTES("\x12\x01I\x5c"));
	CHECK(!strcmp(macros_within(10), "2"));
	CHECK(!strcmp(macros_within(2000), ""));

	feed(BYTES("\033MG\2\5\0"));
	CHECK(!strcmp(macros_within(2000), ""));
	feed(BYTES("\033MG\2\5"));
	macro_run(m, 'T', 1);
	CHECK(!strcmp(macros_within(2000), "t"));

	feed(BYTES("\033ME\1\3\1"));
	CHECK(!strcmp(macros_within(650), "123"));
	feed(BYTES("\033MA\1\3\1"));
	CHECK(!strcmp(macros_within(650), "1231231"));
	feed(BYTES("\033MJ\1\3\1"));
	CHECK(!strcmp(macros_within(650), "1232123"));

	feed(BYTES("\033MD\1\2\1\1\2\033X\0"));
	CHECK(!strcmp(macros_within(650), "ppp"));
	feed(BYTES("\033MS\0"));
	CHECK(!strcmp(macros_within(650), ""));
	CHECK_EQ(m->stats.errors, 0);
}

static void two_switches_let_more_than_commands_stop_the_timer(void)
{
	start("ediptft32,requests_cancel,keys_cancel", BUS_UART);
	CHECK(wire_load_macros(m, "Macro: 2\n#SB 1,50\nMatrixMacro: 0\n#SB 1,114\n"));
	feed(BYTES("\033MG\2\5"));
	pins_release_key(m);
	CHECK(!strcmp(macros_within(2000), "r"));
	feed(BYTES("\033MG\2\5"));
	deliver(BYTES("\022\003AD\007\241"));
	CHECK(!strcmp(macros_within(2000), ""));
}

static const char *macros_at(int millivolts)
{
	m->analog[0] = millivolts;
	return macros_within(10);
}

static void analogue_macros_run_at_the_limits(void)
{
	start("ediptft32,analog1=2000", BUS_UART);
	feed(BYTES("\033VK\1\62\226\144\033VA\1"));
	CHECK(wire_load_macros(m, "AnalogMacro: 3\n#SB 1,51\nAnalogMacro: 5\n#SB 1,53\n"
				  "AnalogMacro: 6\n#SB 1,54\nAnalogMacro: 8\n#SB 1,56\n"));
	CHECK(!strcmp(macros_at(3000), ""));
	CHECK(!strcmp(macros_at(3001), "6"));
	CHECK(!strcmp(macros_at(2901), ""));
	CHECK(!strcmp(macros_at(2900), "58"));
	CHECK(!strcmp(macros_at(999), "3"));
	feed(BYTES("\033VM\6\3"));
	CHECK(!strcmp(macros_at(4000), "3"));
	feed(BYTES("\033VA\0"));
	CHECK(!strcmp(macros_at(2000), ""));
}

static void keys_and_edges_can_be_given_other_macros(void)
{
	start("ediptft32", BUS_UART);
	CHECK(wire_load_macros(m, "MatrixMacro: 9\n#SB 1,107\nBitMacro: 99\n#SB 1,98\n"));
	feed(BYTES("\033YX\0\11\033YD\2\0\143"));
	pins_release_key(m);
	pins_set_inputs(m, 0xfd);
	CHECK(!strcmp(macros_within(10), "kb"));
}

static void a_command_without_effect_is_counted(void)
{
	start("ediptft32", BUS_UART);
	feed(BYTES("\033GM\0"));
	CHECK_EQ(m->stats.unsimulated, 0);
	feed(BYTES("\033GM\1\033VR\1"));
	CHECK_EQ(m->stats.unsimulated, 2);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(decodes_the_vendors_rle_examples),
		CASE(decodes_the_vendors_files_to_their_last_byte),
		CASE(reports_what_the_datasheets_forbid),
		CASE(takes_what_real_programs_send_on_every_tft),
		CASE(the_terminal_prints_what_is_no_command),
		CASE(any_dummy_byte_reads_spi),
		CASE(answers_packets_as_the_datasheet_shows),
		CASE(a_damaged_length_is_excused_until_its_packet_ends),
		CASE(the_line_has_its_habits),
		CASE(a_pause_before_the_start_is_none_after_the_address),
		CASE(rejects_a_wrong_spi_mode_a_fast_clock_and_a_missing_pause),
		CASE(timed_macros_run_until_a_command_comes),
		CASE(two_switches_let_more_than_commands_stop_the_timer),
		CASE(analogue_macros_run_at_the_limits),
		CASE(keys_and_edges_can_be_given_other_macros),
		CASE(a_command_without_effect_is_counted),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
