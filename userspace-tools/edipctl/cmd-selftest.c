// SPDX-License-Identifier: GPL-2.0
/* selftest: tries on a real module what the datasheets leave open, for a report. */
#include <fcntl.h>

#include "edipctl.h"
#include "language/language.h"

#define ROUNDS	10

static struct device device;
static int failures;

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

/* The driver has no way round these. */
static void require(const char *key, bool ok)
{
	report_flag(key, ok);
	failures += !ok;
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

static struct image read_back(int width, int height, int *depth)
{
	struct bytes reply = device_hardcopy(&device, width, height);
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

static void check_images(void)
{
	/* Whether the eDIPTFT70 has a layer is one of the questions. */
	struct edip_model model = *device.dialect.model;
	struct edip_dialect dialect = { &model, device.dialect.version };
	char key[64];
	int can, depth;

	model.has_layer = edip_syntax_find(&dialect, EDIP_OP_LAYER_SAVE);
	can = device_prove(device_trials(&device, &dialect));
	require("hardcopy", can >= 0);
	if (can < 0)
		return;
	for (const struct edip_shortcut *s = edip_shortcuts; s->name; s++) {
		snprintf(key, sizeof(key), "%s%s", s->bits & EDIP_CAN_OVERLAP_ALL ? "overlap_" : "",
			 s->name);
		report_flag(key, can & s->bits);
	}
	require("rle_4_bit", rle_arrives(15, &depth));
	require("rle_8_bit", rle_arrives(200, &depth));
	report_flag("rle_16_bit", rle_arrives(300, &depth));
	report_number("hardcopy_depth", depth);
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

int run_selftest(int count, char **args)
{
	if (!device_exists(options.device)) {
		explain_missing_module();
		return EXIT_NO_DEVICE;
	}
	device = device_open(options.device, O_RDWR | O_NONBLOCK);
	if (!(device.info.flags & EDIP_INFO_NATIVE))
		device_ioctl(&device, EDIP_IOC_TAKE_SCREEN, NULL, "take the screen");
	report_module(&device);

	if (device.dialect.model->paper)
		send_notation("#DZ 0,0");
	measure_link();
	if (!device.dialect.model->paper)
		check_images();
	if (!device.dialect.model->paper && !failures &&
	    edip_syntax_find(&device.dialect, EDIP_OP_ORIENTATION))
		check_orientation();
	if (edip_syntax_find(&device.dialect, EDIP_OP('N', 'S'))) {
		send_notation("#ND 0,0,2,\"one|two\" #NS");
		report_flag("menu_answers_n", replies_with(EDIP_REC_MENU, "\2"));
	}
	report_end();
	return failures ? EXIT_MODULE : 0;
}
