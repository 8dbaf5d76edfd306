// SPDX-License-Identifier: GPL-2.0
/* selftest: tries on a real module what the datasheets leave open, for a report. */
#include <fcntl.h>

#include "../edipctl.h"
#include "../language/language.h"

#define ROUNDS	10

static struct device device;
static int failures, verdicts;
static struct bytes refuted;

static void send_notation(const char *text)
{
	struct compiler *c = compiler_new((struct compiler_options){
		.dialect = device.dialect, .most_bytes = EDIP_MAX_WRITE });
	struct bytes commands;

	compiler_read(c, (struct bytes){ (u8 *)text, strlen(text) }, "selftest", NULL);
	commands = compiler_finish(c).commands;
	device_write(&device,
		     &(struct edip_batch){ NULL, commands.data, commands.len, commands.len });
	release(commands.data);
}

/* An assumption that the driver can do without */
static bool verdict(const char *key, bool holds)
{
	report_flag(key, holds);
	verdicts++;
	if (!holds)
		append_text(&refuted, "%s%s", refuted.len ? ", " : "", key);
	return holds;
}

/* One whose loss makes the module all but useless */
static void require(const char *key, bool holds)
{
	failures += !verdict(key, holds);
}

static bool replies_with(u8 type, const char *data)
{
	struct bytes reply = device_replies(&device, type);
	bool same = reply.len == strlen(data) && !memcmp(reply.data, data, reply.len);

	release(reply.data);
	return same;
}

static long milliseconds_each(const char *commands)
{
	double start = seconds_now();

	for (int i = 0; i < ROUNDS; i++)
		send_notation(commands);
	return (long)((seconds_now() - start) * 1000 / ROUNDS);
}

static void measure_link(void)
{
	struct edip_batch batch;
	double start;

	send_notation("#SB \"echo\"");
	require("echo", replies_with(EDIP_RECORD_RAW, "echo"));
	report_number("round_trip_ms", milliseconds_each("#ZF 1"));
	report_number("full_screen_fill_ms", milliseconds_each("#DL"));

	batch = device_batch(&device.dialect);
	while (batch.len < 4000)
		edip_batch_add(&batch, EDIP_OP_FONT, 1);
	start = seconds_now();
	device_write(&device, &batch);
	report_number("bytes_per_second", (long)((double)batch.len / (seconds_now() - start)));
}

static void check_replies(void)
{
	struct edip_dialect named;
	struct bytes reply;
	double start;

	verdict("version_names_model", edip_parse_version(device.info.version, &named));
	start = seconds_now();
	send_notation("#SI");
	report_number("info_ms", (long)((seconds_now() - start) * 1000));
	reply = device_replies(&device, EDIP_REC_INFO);
	verdict("info_has_21_bytes", reply.len == EDIP_INFO_LEN);
	verdict("screen_size",
		word_at(reply.data) == device.info.width &&
		word_at(reply.data + 2) == device.info.height);
	verdict("flash_crc", device.info.flash_crc == device.info.flash_crc_expected);
	verdict("buffer_holds_192", device.info.packet_size >= 192);

	/* The driver polls meanwhile, and would have lost a module that did not answer. */
	send_notation("#X 2 #X 2 #X 2 #X 2 #SB \"late\"");
	verdict("answers_while_busy", replies_with(EDIP_RECORD_RAW, "late"));
}

static struct image read_back(int width, int height, int *depth)
{
	struct bytes reply = device_hardcopy(&device, edip_rect(0, 0, width, height));
	struct image image = image_from_g16(reply, "the module's hardcopy", 0);

	*depth = reply.data[10];
	release(reply.data);
	return image;
}

/* Long runs and literals, at the depth that this many colours need. */
static bool rle_arrives(int colours, int *depth)
{
	struct edip_batch batch = device_batch(&device.dialect);
	u32 pixels[2 * 300];
	struct image sent = { 300, 2, pixels }, got;
	struct bytes g16;
	bool same;

	for (int i = 0; i < 2 * 300; i++)
		pixels[i] = 0xff000000 | edip_widen((i < 290 ? 0 : i % colours) * 211);
	g16 = image_to_g16(&sent);
	edip_batch_put(&batch, g16.data, g16.len);
	device_write(&device, &batch);
	got = read_back(sent.width, sent.height, depth);
	same = got.width == sent.width && got.height == sent.height &&
	       !memcmp(got.pixels, pixels, sizeof(pixels));
	release(got.pixels);
	release(g16.data);
	return same;
}

static void report_trial(const struct edip_trials *t, int line)
{
	const struct edip_trial *trial = &edip_trial_table[line];
	enum edip_verdict result = t->records[line].verdict;

	if (trial->proves == EDIP_CAN_OVERLAP_ALL) {
		for (size_t bit = 0; bit < ARRAY_SIZE(edip_shortcut_names); bit++)
			if (trial->proves & BIT(bit))
				verdict(format_text("overlap_%s", edip_shortcut_names[bit]),
					t->found.can & BIT(bit));
	} else if (trial->proves & (EDIP_CAN_FILL | EDIP_CAN_COMPARE)) {
		require(trial->name, result == EDIP_PASSED);
	} else if (result != EDIP_UNTRIED) {
		verdict(trial->name, result == EDIP_PASSED);
	} else if (trial->proves & EDIP_SHORTCUTS) {
		report_flag(trial->name, false);
	}
	if (result == EDIP_CRASHED) {
		report_flag(format_text("%s_crashes", trial->name), true);
		append_text(&refuted, " (crashes)");
	}
}

/* Does that leave the top left corner as a black screen has it? */
static bool leaves_corner_black(struct bytes commands)
{
	struct bytes before, after;

	send_notation("#FP 1,0,0,0 #FP 8,255,255,255 #FT 8,1 #TP 1,1 #DF 1");
	before = device_hardcopy(&device, edip_rect(0, 0, 8, 8));
	device_write(&device,
		     &(struct edip_batch){ NULL, commands.data, commands.len, commands.len });
	after = device_hardcopy(&device, edip_rect(0, 0, 8, 8));
	return same_bytes(before, after);
}

static void check_stray_drawing(void)
{
	u8 zeros[4] = { 0 }, buffer[16];
	struct edip_batch fill = EDIP_BATCH(&device.dialect, buffer);

	verdict("zeros_do_nothing", leaves_corner_black((struct bytes){ zeros, sizeof(zeros) }));
	edip_batch_add(&fill, EDIP_OP_FILL_AREA, -4, -4, 3, 3, 8);
	verdict("clips", !leaves_corner_black((struct bytes){ fill.buf, fill.len }));
}

static const struct edip_trials *check_images(void)
{
	/* Whether the eDIPTFT70 has a layer is one of the questions. */
	struct edip_model model = *device.dialect.model;
	struct edip_dialect dialect = { &model, device.dialect.version };
	const struct edip_trials *t;
	int depth = 0;

	model.has_layer = edip_syntax_find(&dialect, EDIP_OP_LAYER_SAVE);
	t = device_trials(&device, &dialect, EDIP_CAN_BE_TIMED);
	for (int line = 0; line < EDIP_TRIALS; line++)
		if (t->records[line].verdict != EDIP_SKIPPED)
			report_trial(t, line);
	if (t->found.can & EDIP_CAN_COMPARE)
		check_stray_drawing();
	if (!(t->found.can & EDIP_CAN_UPLOAD))
		return t;

	verdict("picture_number_0", !t->found.numbering.number);
	verdict("size_kind_3", t->found.numbering.size_kind == EDIP_G16_SAME_SIZE);
	verdict("colours_scaled_or_cut", t->found.colour_form == EDIP_COLOUR_SCALED);
	report_number("sideways_angle", t->found.quarter_angle.setting);
	if (~t->found.can & (EDIP_PLAIN_UPLOADS | EDIP_CAN_DECODE))
		return t;

	verdict("rle_4_bit", rle_arrives(15, &depth));
	verdict("rle_8_bit", rle_arrives(200, &depth));
	verdict("rle_16_bit", t->found.can & EDIP_CAN_DIRECT && rle_arrives(300, &depth));
	report_number("hardcopy_depth", depth);
	return t;
}

static void report_summary(void)
{
	char *result = refuted.len ? format_text("these do not hold: %s", refuted.data) : NULL;

	report_text("summary", format_text("%s: %d assumptions checked; %s", device.info.version,
					   verdicts, result ?: "all hold"));
}

static void check_orientation(void)
{
	struct image row;
	int depth;

	send_notation("#FP 1,0,0,0 #FP 8,255,255,255 #DF 1 #DO 1 #RF 0,0,0,0,8 #DO 0");
	row = read_back(device.info.width, 1, &depth);
	report_text("orientation_1", row.pixels[row.width - 1] & 0xffffff ? "clockwise" :
		    "counter-clockwise");
	release(row.pixels);
}

static void check_display(const struct edip_trials *trials)
{
	if (device.info.flags & EDIP_INFO_NATIVE) {
		report_text("pages", "not tried: run 'edipctl screen linux' first");
		return;
	}
	device_ioctl(&device, EDIP_IOC_GIVE_SCREEN, NULL, "give the screen back");
	if (check_pages(&device, trials->swapped))
		return;
	failures++;
	append_text(&refuted, "%spages", refuted.len ? ", " : "");
}

int run_selftest(int count, char **args)
{
	const struct edip_trials *trials = NULL;
	bool readable;

	if (!device_exists(options.device)) {
		explain_missing_module();
		return EXIT_NO_DEVICE;
	}
	device = device_open(options.device, O_RDWR | O_NONBLOCK);
	if (!(device.info.flags & EDIP_INFO_NATIVE))
		device_ioctl(&device, EDIP_IOC_TAKE_SCREEN, NULL, "take the screen");
	report_module(&device);

	if (device.dialect.model->refreshes)
		send_notation("#DZ 0,0");
	measure_link();
	check_replies();
	if (device.dialect.model->has_g16)
		trials = check_images();
	readable = trials && trials->found.can & EDIP_CAN_DECODE;
	if (readable && edip_syntax_find(&device.dialect, EDIP_OP_ORIENTATION))
		check_orientation();
	if (edip_syntax_find(&device.dialect, EDIP_OP('N', 'S'))) {
		send_notation("#ND 0,0,2,\"one|two\" #NS");
		verdict("menu_answers_n", replies_with(EDIP_REC_MENU, "\2"));
	}
	if (readable)
		check_display(trials);
	report_summary();
	report_end();
	return failures ? EXIT_MODULE : 0;
}
