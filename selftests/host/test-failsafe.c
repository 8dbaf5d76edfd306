// SPDX-License-Identifier: GPL-2.0
/* The fail-safe macro is armed whichever packet is the last, and never runs while Linux is well. */
#include "../../driver/commands/g16-write.h"
#include "check.h"
#include "lesson.h"
#include "rig.h"

#define MACRO		7
#define FAILSAFE	"displayvisions,failsafe-macro=7:"
#define LOGGED		"has probably run its fail-safe macro"

static struct rig *rig;
static struct picture frame;

static void stop(void)
{
	if (rig)
		rig_close(rig);
	rig = NULL;
	free(frame.pixels);
}

static void start(const char *spec, enum sim_bus bus, const char *properties)
{
	const struct drm_display_mode *mode;

	rig = rig_open_with(spec, bus, properties);
	mode = &rig->display->mode;
	frame = picture_new(mode->hdisplay, mode->vdisplay);
	/* It also spoils the settings that the picture depends on. */
	CHECK(wire_load_macros(rig->module, "Macro: 7\n#YW 0,0\n#TE\n#UZ 2,2\n#DF 3\n"));
}

static void restart(const char *spec, enum sim_bus bus, const char *properties)
{
	stop();
	start(spec, bus, properties);
}

static void draw_something(void)
{
	int kind = random_below(8);

	if (kind == 0)
		paint_page(&frame, random_below(SCRIPTS), random_below(9));
	else if (kind == 1)
		picture_paint(&frame, 0, 0, 200, 150, TEXTURE_PHOTO + random_below(3));
	else
		picture_change(&frame, 120);
	rig_update(rig, frame.pixels);
}

static struct {
	int packets, unarmed;
} seen;

/* The module draws at once. On SPI and I2C, this sees what the packet before has left. */
static void look_at_timer(struct sim_module *m)
{
	bool armed = m->s.automatic.mode && m->s.automatic.next == MACRO;

	if (!m->stats.commands)
		return;
	seen.packets++;
	seen.unarmed += !armed || m->parser.step != P_IDLE;
}

static void it_is_armed_after_every_packet_from_the_first(void)
{
	static const struct { const char *spec, *properties; enum sim_bus bus; } panels[] = {
		{ "ediptft43", FAILSAFE "2000" },
		{ "ediptft32,receive_size=192", FAILSAFE "2000 rotation=90" },
		{ "ediptft70", FAILSAFE "2000", BUS_SPI },
		{ "ediptft57", FAILSAFE "2000 rotation=180", BUS_I2C },
	};

	for (size_t i = 0; i < ARRAY_SIZE(panels); i++) {
		u32 can;

		restart(panels[i].spec, panels[i].bus, strchr(panels[i].properties, ' ') ?: "");
		can = rig->display->found.can;
		stop();
		memset(&seen, 0, sizeof(seen));
		wire_watch = look_at_timer;
		start(panels[i].spec, panels[i].bus, panels[i].properties);
		CHECK_EQ(rig->display->found.can, can);
		random_seed(i);
		for (int step = 0; step < 60; step++) {
			draw_something();
			CHECK_EQ(rig->gpio->set(rig->gpio, 0, step & 1), 0);
			msleep(random_below(600));
		}
		picture_paint(&frame, 0, 0, frame.width, 130, TEXTURE_PHOTO);
		rig_show(rig, frame.pixels);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		CHECK_GE(seen.packets, 1000);
		CHECK_EQ(seen.unarmed, 0);
		CHECK_EQ(rig->module->stats.errors, 0);
	}
}

static void it_is_armed_while_drawing_from_a_dictionary(void)
{
	struct bytes file;

	restart("ediptft43", BUS_UART, FAILSAFE "2000");
	file = learn_pages(rig->model, 0, SMOOTH_SCRIPT);
	CHECK(rig_use_dictionary(rig, file.data, file.len));
	memset(&seen, 0, sizeof(seen));
	wire_watch = look_at_timer;
	for (int seed = 1; seed < 9; seed++) {
		paint_page(&frame, SMOOTH_SCRIPT, seed);
		rig_show(rig, frame.pixels);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	}
	CHECK_GE(edip_plan_stats(rig->display->planner)->strings, 1);
	CHECK_EQ(seen.unarmed, 0);
}

static void it_runs_in_time_and_the_picture_comes_back(void)
{
	restart("ediptft32,pixel_ns=300", BUS_UART, FAILSAFE "1000");
	random_seed(1);
	for (int round = 1; round <= 40; round++) {
		CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
		if (round & 1)
			draw_something();
		fsleep(random_below(300000));
		rig_unplug(rig, 1100);
		CHECK_EQ(rig->module->stats.timed_macros, round);
		CHECK_EQ(rig->module->s.outputs, 0);
		rig_plug_in(rig);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
		CHECK_EQ(rig->module->s.terminal, 0);
		CHECK_EQ(kernel_log_count(LOGGED), round);
	}
}

/* No document rules that out. */
static void it_runs_on_a_module_whose_polls_cancel_it(void)
{
	restart("ediptft32,requests_cancel", BUS_UART, FAILSAFE "1000");
	msleep(1020);
	rig_unplug(rig, 1010);
	CHECK_EQ(rig->module->stats.timed_macros, 1);
	rig_plug_in(rig);

	/* A write ends with polls. */
	CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
	fsleep(2000);
	rig_unplug(rig, 1010);
	CHECK_EQ(rig->module->stats.timed_macros, 2);
	rig_plug_in(rig);
}

/* The link never sees an error here. */
static void a_hang_of_linux_is_noticed_afterwards(void)
{
	restart("ediptft32", BUS_UART, FAILSAFE "1000");
	random_seed(2);
	for (int round = 1; round <= 10; round++) {
		draw_something();
		fsleep(random_below(200000));
		task_hang_ms(1100);
		rig_settle(rig);
		CHECK_EQ(rig->module->stats.timed_macros, round);
		CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	}
}

static void work_for(int seconds)
{
	ktime_t end = ktime_add_ms(ktime_get(), 1000L * seconds);

	while (ktime_get() < end) {
		int what = random_below(50);

		draw_something();
		if (what == 0)
			rig_transfer(rig, "\033X\036", 3, EDIP_XFER_SYNC);
		else if (what == 1)
			rig_transfer(rig, "\033UH\0\0\0\0\77\0\40\0", 11,
				     EDIP_XFER_SYNC | EDIP_XFER_IMAGE);
		else if (what == 2)
			msleep(20000);
		else
			rig->gpio->set(rig->gpio, 1, what & 1);
		queue_clear(&rig->records);
		msleep(random_below(3000));
	}
}

static void expect_no_run(void)
{
	rig->wire.line->faults.one_in = 0;
	rig_settle(rig);
	CHECK_EQ(rig->module->stats.timed_macros, 0);
	CHECK_EQ(kernel_log_count(LOGGED), 0);
	CHECK_EQ(rig->module->s.outputs & 1, 1);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	CHECK_EQ(rig->module->stats.errors, 0);
}

static void an_hour_under_load_with_faults_never_runs_it(void)
{
	restart("ediptft32,pixel_ns=300", BUS_UART, FAILSAFE "1000");
	rig->repairs = true;
	random_seed(3);
	CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
	rig->wire.line->faults = (struct faults){ .one_in = 50, .random = 1 };
	work_for(3600);
	note("%d faults in %d packets", rig->wire.line->faults.injected,
	     rig->module->stats.packets);
	CHECK_GE(rig->wire.line->faults.injected, 3000);
	expect_no_run();
}

static void nor_does_a_small_slow_module_on_any_bus(void)
{
	for (enum sim_bus bus = BUS_UART; bus <= BUS_I2C; bus++) {
		restart("ediptft32,receive_size=192,pixel_ns=5000", bus, FAILSAFE "2000");
		random_seed(bus);
		CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
		rig->wire.line->faults = (struct faults){ .one_in = 20, .random = bus };
		work_for(120);
		expect_no_run();
	}
}

static void on_a_shared_line_only_the_module_that_is_cut_off_runs_it(void)
{
	struct sim_line line = { BUS_UART };
	struct edip_line shared = { 0 };
	struct picture noise = picture_new(320, 240);
	struct rig *rigs[3];

	CHECK(wire_add_three_modules(&line, &shared));
	for (int i = 0; i < 3; i++)
		rigs[i] = rig_attach(&line, i, &shared, FAILSAFE "2000");
	random_seed(1);
	line.faults = (struct faults){ .one_in = 50, .random = 1 };
	for (int round = 0; round < 6; round++) {
		picture_paint(&noise, 0, 0, 320, 240, TEXTURE_NOISE);
		rig_update(rigs[0], noise.pixels);
		line.modules[1]->opt.plugged = round < 3;
		msleep(10000);
	}
	for (int i = 0; i < 3; i++)
		CHECK_EQ(line.modules[i]->stats.timed_macros, i == 1);
	for (int i = 0; i < 3; i++)
		rig_close(rigs[i]);
	free(noise.pixels);
	line_free(&line);
}

/* The renewals fill the module's buffer meanwhile. */
static void nor_does_a_long_command(void)
{
	struct edip_message pause = {
		.xfer = { .buf = (u8 *)"\033X\377", 3, EDIP_XFER_SYNC, .timeout_ms = 30000 },
	};

	restart("ediptft32,receive_size=192", BUS_UART, FAILSAFE "500");
	CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
	CHECK_EQ(edip_run(&rig->core->edip, &pause), 0);
	expect_no_run();
}

static void refuse_once_inside_image(struct sim_module *m)
{
	if (m->parser.step != P_IMAGE)
		return;
	m->opt.nak_run = 40;
	wire_watch = NULL;
}

/* Nothing may be put inside it, not even while its packets are refused. */
static void a_programs_long_image_arrives_whole(void)
{
	enum { SIDE = 40 };
	static u8 buf[EDIP_G16_HEADER + 2 * SIDE * SIDE];
	struct edip_g16_image image = { edip_rect(0, 0, SIDE, SIDE), 16, .key = -1 };
	struct edip_batch batch;

	restart("ediptft32", BUS_UART, FAILSAFE "2000");
	batch = EDIP_BATCH(rig->core->edip.dialect, buf);
	picture_paint(&frame, 0, 0, SIDE, SIDE, TEXTURE_NOISE);
	edip_g16_put_header(&batch, &image, EDIP_G16_USUAL_NUMBERING);
	for (long y = 0; y < SIDE; y++)
		edip_batch_put(&batch, frame.pixels + y * frame.width, 2 * SIDE);
	wire_watch = refuse_once_inside_image;
	CHECK_EQ(rig_transfer(rig, buf, batch.len, EDIP_XFER_SYNC), 0);
	CHECK_GE(rig->module->stats.naks, 40);
	CHECK_EQ(rig_wrong_pixels(rig, frame.pixels), 0);
	CHECK_EQ(rig->module->stats.errors, 0);
	CHECK(rig->module->s.automatic.mode);
}

static void an_upload_stops_the_timer_and_its_end_starts_it(void)
{
	struct edip *edip;

	restart("ediptft32", BUS_UART, FAILSAFE "1000");
	edip = &rig->core->edip;
	CHECK_EQ(edip_flash_begin(edip), 0);
	msleep(5000);
	CHECK_EQ(rig_transfer(rig, "\033MLA\0\377", 6, EDIP_XFER_RAW), 0);
	msleep(5000);
	CHECK_EQ(edip_flash_end(edip), 0);
	rig_settle(rig);
	CHECK_EQ(rig->module->stats.timed_macros + kernel_log_count(LOGGED), 0);

	CHECK_EQ(rig->gpio->set(rig->gpio, 0, 1), 0);
	rig_unplug(rig, 1100);
	CHECK_EQ(rig->module->s.outputs, 0);
	rig_plug_in(rig);
}

static void a_bad_property_is_named(void)
{
	static const char *const cells[] = { "7", "7:1000:1", "256:1000", "7:400", "7:25501" };

	restart("ediptft32", BUS_UART, "");
	for (size_t i = 0; i < ARRAY_SIZE(cells); i++) {
		struct wire wire;
		char properties[64];
		struct device dev = { "bad", properties };

		snprintf(properties, sizeof(properties), "displayvisions,failsafe-macro=%s",
			 cells[i]);
		wire_attach(&wire, rig->wire.line, 0, NULL);
		kernel_log_clear();
		CHECK_EQ(edip_probe(&dev, &wire.bus, wire.model, 0), -EINVAL);
		CHECK_EQ(kernel_log_count("failsafe-macro takes"), 1);
		device_release_resources(&dev);
	}
	restart("ediptft32", BUS_UART, FAILSAFE "500");
	CHECK_EQ(kernel_log_count("can cause a silence"), 1);
	restart("ediptft32", BUS_UART, FAILSAFE "1000");
	CHECK_EQ(kernel_log_count("can cause a silence"), 0);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(it_is_armed_after_every_packet_from_the_first),
		CASE(it_is_armed_while_drawing_from_a_dictionary),
		CASE(it_runs_in_time_and_the_picture_comes_back),
		CASE(it_runs_on_a_module_whose_polls_cancel_it),
		CASE(a_hang_of_linux_is_noticed_afterwards),
		CASE(an_hour_under_load_with_faults_never_runs_it),
		CASE(nor_does_a_small_slow_module_on_any_bus),
		CASE(on_a_shared_line_only_the_module_that_is_cut_off_runs_it),
		CASE(nor_does_a_long_command),
		CASE(a_programs_long_image_arrives_whole),
		CASE(an_upload_stops_the_timer_and_its_end_starts_it),
		CASE(a_bad_property_is_named),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
