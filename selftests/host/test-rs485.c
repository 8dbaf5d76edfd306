// SPDX-License-Identifier: GPL-2.0
/* Many panels on one RS-485 line: each keeps its fail-safe's deadline, whatever the others do. */
#include "check.h"
#include "pictures.h"
#include "rig.h"

#define FAILSAFE_MS	2000
#define LATENCY		"delay_ms=16"
#define HEATER		0
#define TOO_SHORT	"the least time that will do is "
#define ALL_PANELS	(BIT(line.count) - 1)

static struct sim_line line;
static struct edip_line shared;
static struct panel {
	struct rig *rig;
	struct sim_module *module;
	struct picture frame;
	struct task_struct *painter;
} panels[MAX_MODULES];

static struct panel *next_panel(struct panel *panel, unsigned long mask)
{
	for (panel = panel ? panel + 1 : panels; panel < panels + line.count; panel++)
		if (mask & BIT(panel - panels))
			return panel;
	return NULL;
}

#define for_each_panel(mask) for (struct panel *panel = NULL; (panel = next_panel(panel, mask));)

static void remove_line(void)
{
	for_each_panel(ALL_PANELS)
		if (panel->painter)
			kthread_stop(panel->painter);
	for_each_panel(ALL_PANELS) {
		rig_close(panel->rig);
		free(panel->frame.pixels);
	}
	line_free(&line);
	line = (struct sim_line){ BUS_UART };
	memset(panels, 0, sizeof(panels));
}

static void probe_line(int count, const char *habits, int failsafe_ms)
{
	char text[128];

	remove_line();
	shared = (struct edip_line){ 0 };
	kernel_log_clear();
	wire_baud = 115200;
	for (int i = 0; i < count; i++) {
		snprintf(text, sizeof(text), "ediptft32,address=%d,select_deselects=%d", 10 + i,
			 i & 1);
		CHECK(wire_add_module(&line, text));
		CHECK(wire_load_macros(line.modules[i], "Macro: 7\n#YW 1,0\n#DF 3\n"));
		line.modules[i]->quiet = true;
		__set_bit(10 + i, shared.declared);
		__set_bit(10 + i, shared.selected);
	}
	CHECK(habits_set(&line, habits));
	snprintf(text, sizeof(text),
		 "displayvisions,safe-outputs=0:0 displayvisions,failsafe-macro=7:%d", failsafe_ms);
	for (int i = 0; i < count; i++)
		panels[i] = (struct panel){
			rig_probe(&line, i, &shared, text), line.modules[i], picture_new(320, 240),
		};
}

static void lay_line(int count, const char *habits, int failsafe_ms)
{
	probe_line(count, habits, failsafe_ms);
	for_each_panel(ALL_PANELS)
		rig_wait_for_module(panel->rig);
}

static int paint(void *data)
{
	struct panel *panel = data;

	while (!kthread_should_stop()) {
		if (random_below(3))
			picture_change(&panel->frame, 120);
		else
			picture_paint(&panel->frame, 0, 0, 320, 120, TEXTURE_PHOTO);
		rig_update(panel->rig, panel->frame.pixels);
		msleep(200 + random_below(2000));
	}
	return 0;
}

static void start_painting(unsigned long mask)
{
	for_each_panel(mask) {
		panel->painter = task_create(paint, panel);
		wake_up_process(panel->painter);
	}
}

static void plug(unsigned long mask, bool plugged)
{
	wire_catch_up(&panels->rig->wire);
	for_each_panel(mask)
		panel->module->opt.plugged = plugged;
}

static bool is_up(void *rig)
{
	struct edip_core *core = ((struct rig *)rig)->core;

	return core->state == EDIP_UP && !work_busy(&core->announce) &&
	       edip_failsafe_is_running(&core->link);
}

static bool all_are_up(void *unused)
{
	for_each_panel(ALL_PANELS)
		if (!is_up(panel->rig))
			return false;
	return true;
}

static void switch_heaters_on(void)
{
	CHECK(task_wait_for(all_are_up, NULL, 90000));
	for_each_panel(ALL_PANELS) {
		if (!(panel->module->s.outputs & BIT(HEATER)))
			CHECK_EQ(panel->rig->gpio->set(panel->rig->gpio, HEATER, 1), 0);
		panel->module->stats.timed_macros = 0;
	}
}

static void cut_off(unsigned long mask)
{
	plug(mask, false);
	msleep(FAILSAFE_MS + 10);
	wire_catch_up(&panels->rig->wire);
	for_each_panel(mask) {
		CHECK_EQ(panel->module->stats.timed_macros, 1);
		CHECK_EQ(panel->module->s.outputs, 0);
	}
	msleep(random_below(6000));
	plug(mask, true);
	/* One that comes back selected may overhear a neighbour's ESC MG before it is found. */
	for_each_panel(mask) {
		CHECK(task_wait_for(is_up, panel->rig, 90000));
		panel->module->stats.timed_macros = 0;
	}
}

static void flash(struct panel *panel)
{
	struct edip *edip = &panel->rig->core->edip;
	u8 pauses[999];

	for (size_t i = 0; i < sizeof(pauses); i++)
		pauses[i] = "\033X"[i % 3];
	CHECK_EQ(edip_flash_begin(edip), 0);
	for (int i = 0; i < 4; i++)
		CHECK_EQ(rig_transfer(panel->rig, pauses, sizeof(pauses), EDIP_XFER_RAW), 0);
	module_reset(panel->module);
	CHECK_EQ(edip_flash_end(edip), 0);
}

enum trouble { CUT, RESET, HANG, FLASH, TROUBLES };

/* Returns the panels that it has struck. */
static unsigned long cause(enum trouble trouble)
{
	int first = random_below(line.count);
	unsigned long mask = BIT(first);

	if (trouble != FLASH && random_below(2))
		mask = random_below(3) ? mask | random_below(ALL_PANELS) : ALL_PANELS & ~mask;
	for_each_panel(mask) {
		if (trouble == RESET)
			module_reset(panel->module);
		panel->module->opt.hung = trouble == HANG;
	}
	if (trouble == CUT)
		cut_off(mask);
	if (trouble == FLASH)
		flash(&panels[first]);
	msleep(trouble == HANG ? random_below(8000) : 0);
	for_each_panel(mask)
		panel->module->opt.hung = 0;
	msleep(4000);
	return mask;
}

static void mix_troubles(int seed)
{
	bool is_slow = seed & 1;
	int most = is_slow ? 8 : 16;

	random_seed(seed);
	lay_line(seed % 4 < 2 ? most : 2 + random_below(most - 1), is_slow ? LATENCY : "none",
		 FAILSAFE_MS);
	CHECK_EQ(kernel_log_count(TOO_SHORT) + kernel_log_count("fail-safe"), 0);
	start_painting(seed % 3 ? random_below(ALL_PANELS + 1) : ALL_PANELS);
	for (int round = 0; round < 6; round++) {
		enum trouble trouble = round % 3 ? random_below(TROUBLES) : CUT;
		unsigned long struck;

		switch_heaters_on();
		fsleep(random_below(1000000));
		struck = cause(trouble);
		CHECK(task_wait_for(all_are_up, NULL, 90000));
		for_each_panel(ALL_PANELS) {
			bool is_spared = !(struck & BIT(panel - panels));
			int heater = panel->rig->gpio->get(panel->rig->gpio, HEATER);

			if (panel->module->stats.timed_macros || (is_spared && !heater))
				note("seed %d, round %d, trouble %d: panel %td of %d", seed, round,
				     trouble, panel - panels, line.count);
			CHECK_EQ(panel->module->stats.timed_macros, 0);
			CHECK(heater || !is_spared);
			CHECK_EQ(panel->module->s.outputs & BIT(HEATER), heater);
		}
	}
}

static void only_the_panels_that_are_cut_off_run_their_macros(void)
{
	int first = atoi(getenv("EDIP_SEED") ?: "0"), seeds = atoi(getenv("EDIP_SEEDS") ?: "6");

	for (int seed = first; seed < first + seeds; seed++)
		mix_troubles(seed);
}

static bool has_record(void *rig)
{
	return queue_len(&((struct rig *)rig)->records);
}

/* Each key is pressed just after a poll, which is the worst time. Returns the longest delay. */
static int press_keys_for(int ms)
{
	ktime_t end = ktime_add_ms(ktime_get(), ms);
	int longest = 0;

	while (ktime_get() < end) {
		ktime_t start = ktime_get();

		queue_clear(&panels->rig->records);
		module_event(panels->module, EDIP_REC_KEYPAD, (u8[]){ 1 }, 1);
		CHECK(task_wait_for(has_record, panels->rig, 10000));
		longest = max_t(int, longest, ktime_ms_delta(ktime_get(), start));
		fsleep(line.habits.delay_ms * 1000 + 1500);
	}
	return longest;
}

static void a_dead_neighbour_delays_a_key_by_250_ms_at_most(void)
{
	static const struct { const char *habits; int count, dead; bool draws; } lines[] = {
		{ "none", 2, 1 }, { "none", 3, 1, true }, { "none", 4, 3 }, { "none", 16, 1 },
		{ "none", 16, 1, true }, { "none", 16, 8 },
		{ LATENCY, 2, 1 }, { LATENCY, 8, 1, true }, { LATENCY, 8, 7 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		int usual, worst = 0;

		random_seed(i);
		lay_line(lines[i].count, lines[i].habits, FAILSAFE_MS);
		start_painting(lines[i].draws ? ALL_PANELS & ~1UL : 0);
		usual = press_keys_for(12000);
		for (int round = 0; round < 4; round++) {
			unsigned long dead = (BIT(lines[i].dead) - 1) << 1;

			plug(dead, false);
			worst = max(worst, press_keys_for(5000));
			plug(dead, true);
			CHECK(task_wait_for(all_are_up, NULL, 90000));
			press_keys_for(1000 + random_below(100));
		}
		note("%d of %d dead, %s: %d ms instead of %d", lines[i].dead, line.count,
		     lines[i].habits, worst, usual);
		CHECK_LE(worst, usual + 250);
	}
}

static bool has_display(void *rig)
{
	return device_find_child_by_name(&((struct rig *)rig)->dev, "edip-drm");
}

static void eight_panels_behind_latency_show_a_page_within_30_s(void)
{
	ktime_t start;

	remove_line();
	start = ktime_get();
	probe_line(8, LATENCY, FAILSAFE_MS);
	for_each_panel(ALL_PANELS) {
		CHECK(task_wait_for(has_display, panel->rig, 60000));
		panel->rig->display =
			dev_get_drvdata(device_find_child_by_name(&panel->rig->dev, "edip-drm"));
		picture_fill(&panel->frame, 0, 0, 320, 40, 0x21b0);
		for (int row = 0; row < 4; row++)
			picture_write(&panel->frame, 20, 60 + 40 * row, 6, 2, row, 0xffff);
		rig_update(panel->rig, panel->frame.pixels);
	}
	for_each_panel(ALL_PANELS)
		while (rig_wrong_pixels(panel->rig, panel->frame.pixels) || !panel->module->s.light)
			msleep(50);
	note("after %lld ms", (long long)ktime_ms_delta(ktime_get(), start));
	CHECK_LE(ktime_ms_delta(ktime_get(), start), 30000);
	for_each_panel(ALL_PANELS)
		CHECK_EQ(panel->module->stats.timed_macros, 0);
}

static void a_time_that_cannot_be_kept_is_named_with_one_that_can(void)
{
	int ms = 2000;

	probe_line(16, LATENCY, ms);
	CHECK(kernel_log_count(TOO_SHORT));
	for (char text[64] = "-"; !kernel_log_count(text) || ms == 2000; CHECK_LE(ms, 4000))
		snprintf(text, sizeof(text), TOO_SHORT "%d ms", ms += 100);

	random_seed(1);
	lay_line(16, LATENCY, ms);
	CHECK_EQ(kernel_log_count(TOO_SHORT), 0);
	start_painting(ALL_PANELS);
	msleep(15000);
	plug(BIT(3), false);
	msleep(15000);
	note("%d ms", ms);
	for_each_panel(ALL_PANELS)
		CHECK_EQ(panel->module->stats.timed_macros, panel == &panels[3]);
}

/* Panel 1 has had its address from ESC KA, and starts without it. */
static void lose_address(bool is_complete, unsigned long unplugged)
{
	lay_line(3, "none", FAILSAFE_MS);
	plug(unplugged, false);
	panels[1].module->opt.address = 0;
	panels[1].module->opt.bad_flash = !is_complete;
	module_reset(panels[1].module);
	msleep(20000);
}

static void a_module_that_a_power_cut_has_left_at_address_0_is_fetched_back(void)
{
	lose_address(false, 0);
	CHECK(is_up(panels[1].rig));
	CHECK_EQ(panels[1].module->s.address, 11);
	CHECK_EQ(panels[1].rig->core->status.resets, 1);
	for_each_panel(ALL_PANELS)
		CHECK_EQ(panel->module->stats.timed_macros + panel->module->stats.errors, 0);
}

static void but_not_if_it_may_be_another(void)
{
	lose_address(true, 0);
	CHECK_EQ(panels[1].module->s.address, 0);
	CHECK_EQ(panels[1].module->s.selected, 0);
	lose_address(false, BIT(2));
	CHECK_EQ(panels[1].module->s.address, 0);
}

static void twins_run_the_trials_once_and_another_firmware_for_itself(void)
{
	int bytes[3];

	lay_line(3, "none", FAILSAFE_MS);
	for (int i = 0; i < 3; i++)
		bytes[i] = panels[i].module->stats.payload_bytes;
	CHECK_LE(bytes[1] + bytes[2], bytes[0] / 2);
	CHECK_EQ(panels[2].rig->display->found.can, panels[0].rig->display->found.can);

	panels[2].module->opt.version++;
	panels[2].module->opt.no_rle = 1;
	module_reset(panels[2].module);
	rig_settle(panels[2].rig);
	CHECK(!(panels[2].rig->display->found.can & EDIP_CAN_RLE));
	CHECK(panels[1].rig->display->found.can & EDIP_CAN_RLE);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(only_the_panels_that_are_cut_off_run_their_macros),
		CASE(a_dead_neighbour_delays_a_key_by_250_ms_at_most),
		CASE(eight_panels_behind_latency_show_a_page_within_30_s),
		CASE(a_time_that_cannot_be_kept_is_named_with_one_that_can),
		CASE(a_module_that_a_power_cut_has_left_at_address_0_is_fetched_back),
		CASE(but_not_if_it_may_be_another),
		CASE(twins_run_the_trials_once_and_another_firmware_for_itself),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
