// SPDX-License-Identifier: GPL-2.0
/* No output takes a level that no successful write, safe level or reset accounts for. */
#include "check.h"
#include "pictures.h"
#include "ports.h"

/* OUT3 is safe when low, and OUT4 when high. */
#define SAFE		"displayvisions,safe-outputs=2:0:3:1"
#define LISTED		0x0c
#define SAFE_LEVELS	0x08
#define FAILSAFE	" displayvisions,failsafe-macro=1:1000"

static void a_write_into_a_pulled_cable_never_takes_effect(void)
{
	/* At first the driver does not know yet that the cable is out. */
	for (int wait_ms = 0; wait_ms <= 3000; wait_ms += 3000) {
		start("");
		rig_unplug(rig, wait_ms);
		CHECK_EQ(set(0, 1), -ENOLINK);
		CHECK_EQ(get(0), 0);
		msleep(20000);
		rig_plug_in(rig);
		reset();
		CHECK_EQ(rig->module->stats.output_changes, 0);
	}
}

static void nor_does_one_to_a_module_that_is_stuck(void)
{
	start("");
	rig->module->opt.hung = 1;
	CHECK_EQ(set(0, 1), -ETIMEDOUT);
	rig->module->opt.hung = 0;
	rig_settle(rig);
	CHECK_EQ(rig->module->stats.output_changes, 0);
}

static void pull_cable_once_switched(struct sim_module *m)
{
	if (!m->s.outputs)
		return;
	m->opt.plugged = 0;
	wire_watch = NULL;
}

static void one_whose_answer_was_lost_is_taken_back(void)
{
	start("");
	wire_watch = pull_cable_once_switched;
	CHECK_EQ(set(0, 1), -ENOLINK);
	rig_plug_in(rig);
	CHECK_EQ(PINS, 0);
}

static void a_write_during_an_upload_never_takes_effect(void)
{
	start("");
	CHECK_EQ(edip_flash_begin(&rig->core->edip), 0);
	CHECK_EQ(set(0, 1), -EBUSY);
	module_reset(rig->module);
	CHECK_EQ(edip_flash_end(&rig->core->edip), 0);
	rig_settle(rig);
	CHECK_EQ(rig->module->stats.output_changes, 0);
}

static void after_a_refused_off_a_reset_brings_no_on_back(void)
{
	start(SAFE);
	CHECK_EQ(set(0, 1) | set(1, 1) | set(2, 1) | set(3, 0), 0);
	rig_unplug(rig, 3000);
	CHECK(set(0, 0) && set(2, 0) && set(3, 1));
	rig_plug_in(rig);
	CHECK_EQ(PINS, 0x07);
	CHECK_EQ(get(0), 1);
	reset();
	CHECK_EQ(PINS, 0x02 | SAFE_LEVELS);
	CHECK_EQ(get(0), 0);
}

static void where_the_kernel_hides_the_failure_the_write_is_late(void)
{
	start("");
	kernel_hides_gpio_errors = true;
	CHECK_EQ(set(1, 1), 0);
	rig_unplug(rig, 3000);
	set(0, 1);
	set(1, 0);
	/* This one is told, on every kernel. */
	CHECK_EQ(rig->gpio->direction_output(rig->gpio, 2, 1), -ENOLINK);
	CHECK_EQ(kernel_log_count("OUT1 cannot be set now"), 1);
	rig_plug_in(rig);
	CHECK_EQ(PINS, 0x01);
	CHECK_EQ(kernel_log_count("ms late"), 1);
}

static void the_safe_levels_come_at_probe_release_upload_and_unbinding(void)
{
	struct sim_line line = { BUS_UART };
	struct sim_module *m;

	start("");
	rig_close(rig);
	CHECK(wire_add_module(&line, "ediptft32"));
	m = line.modules[0];
	m->s.outputs = 0x05;
	rig = rig_attach(&line, 0, NULL, SAFE);
	CHECK_EQ(PINS, 0x01 | SAFE_LEVELS);
	CHECK_EQ(get(3), 1);

	CHECK_EQ(set(1, 1) | set(2, 1) | set(3, 0), 0);
	for (int i = 0; i < 4; i++)
		rig->gpio->free(rig->gpio, i);
	CHECK_EQ(PINS, 0x03 | SAFE_LEVELS);

	CHECK_EQ(set(2, 1) | set(3, 0), 0);
	CHECK_EQ(edip_flash_begin(&rig->core->edip), 0);
	CHECK_EQ(PINS, 0x03 | SAFE_LEVELS);
	module_reset(m);
	CHECK_EQ(edip_flash_end(&rig->core->edip), 0);
	rig_settle(rig);
	CHECK_EQ(PINS, 0x02 | SAFE_LEVELS);

	CHECK_EQ(set(2, 1) | set(3, 0), 0);
	rig_close(rig);
	rig = NULL;
	CHECK_EQ(m->s.outputs, 0x02 | SAFE_LEVELS);
	line_free(&line);
}

static void a_holder_that_goes_during_an_outage_leaves_a_safe_line(void)
{
	start(SAFE);
	kernel_hides_gpio_errors = true;
	CHECK_EQ(set(2, 1), 0);
	rig_unplug(rig, 3000);
	set(3, 0);
	rig->gpio->free(rig->gpio, 2);
	rig->gpio->free(rig->gpio, 3);
	rig->module->stats.output_changes = 0;
	rig_plug_in(rig);
	CHECK_EQ(PINS, SAFE_LEVELS);
	CHECK_EQ(rig->module->stats.output_changes, 1);
}

static void no_upload_begins_while_a_line_cannot_be_made_safe(void)
{
	start(SAFE);
	CHECK_EQ(set(2, 1), 0);
	rig->module->opt.hung = 1;
	CHECK_EQ(edip_flash_begin(&rig->core->edip), -ETIMEDOUT);
	rig->module->opt.hung = 0;
	rig_settle(rig);
	CHECK_EQ(PINS, SAFE_LEVELS);
	CHECK_EQ(set(2, 1), 0);
}

/* edipctl does this after a fault on the line. */
static void an_upload_or_a_write_can_follow_an_upload_at_once(void)
{
	start(SAFE);
	for (int i = 0; i < 2; i++) {
		CHECK_EQ(edip_flash_begin(&rig->core->edip), 0);
		CHECK_EQ(edip_flash_end(&rig->core->edip), 0);
	}
	CHECK_EQ(set(2, 1), 0);
}

static void a_bad_list_is_named(void)
{
	static const struct { const char *cells, *message; } lists[] = {
		{ "0", "takes pairs" }, { "8:0", "line 8 is no output" },
		{ "16:0", "line 16 is no output" }, { "0:2", "line 0 needs a level" },
		{ "1:0:1:1", "line 1 is listed twice" },
		{ "0:0 displayvisions,output-timeout-ms=0", "must be 1 to" },
		{ "7:0 keypad,num-rows=1 keypad,num-columns=1", "line 7 is taken" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		char properties[100];

		snprintf(properties, sizeof(properties), "displayvisions,safe-outputs=%s",
			 lists[i].cells);
		start(properties);
		CHECK(!rig->gpio);
		CHECK_EQ(kernel_log_count(lists[i].message), 1);
	}
}

/* The macro clears OUT1 and OUT3, and lights a lamp on OUT5. */
static void after_the_failsafe_nothing_switches_on_by_itself(void)
{
	start(SAFE FAILSAFE);
	kernel_hides_gpio_errors = true;
	CHECK(wire_load_macros(rig->module, "Macro: 1\n#YW 1,0\n#YW 3,0\n#YW 5,1\n"));
	CHECK_EQ(set(0, 1) | set(2, 1) | set(3, 0) | set(4, 0) | set(6, 1), 0);
	rig_unplug(rig, 3000);
	set(5, 1);
	set(6, 0);
	rig_plug_in(rig);
	CHECK_EQ(PINS, 0x10 | SAFE_LEVELS);
	CHECK_EQ(get(0) | get(2) | get(5), 0);
	CHECK_EQ(kernel_log_count("OUT1 is not switched on again"), 1);
	reset();
	CHECK_EQ(PINS, SAFE_LEVELS);
	CHECK_EQ(set(0, 1), 0);
	CHECK_EQ(PINS, 0x01 | SAFE_LEVELS);
}

static void nor_after_a_suspend(void)
{
	start(SAFE FAILSAFE);
	CHECK(wire_load_macros(rig->module, "Macro: 1\n#YW 0,0\n"));
	CHECK_EQ(set(0, 1) | set(2, 1), 0);
	CHECK_EQ(edip_pm_ops.suspend(&rig->dev), 0);
	/* Linux's clock stands still meanwhile. */
	rig->module->s.automatic.due = 0;
	wire_catch_up(&rig->wire);
	CHECK_EQ(PINS, 0);
	CHECK_EQ(edip_pm_ops.resume(&rig->dev), 0);
	rig_settle(rig);
	CHECK_EQ(PINS, SAFE_LEVELS);
}

static void a_short_dip_is_no_failsafe(void)
{
	start(SAFE FAILSAFE);
	CHECK_EQ(set(0, 1) | set(2, 1), 0);
	reset();
	CHECK_EQ(PINS, 0x05 | SAFE_LEVELS);
}

static void an_output_whose_restoring_resets_the_module_is_left_off(void)
{
	int resets;

	start(SAFE);
	CHECK_EQ(set(0, 1), 0);
	rig->wire.heavy_outputs = 0x01;
	rig->wire.dips_left = 1000;
	msleep(60000);
	resets = rig->module->stats.resets;
	CHECK_LE(resets, 6);
	CHECK_EQ(kernel_log_count("OUT1 is left off"), 1);
	CHECK_EQ(PINS, SAFE_LEVELS);
	CHECK_EQ(get(0), 0);

	rig->wire.dips_left = 0;
	CHECK_EQ(set(0, 1), 0);
	reset();
	CHECK_EQ(PINS, 0x01 | SAFE_LEVELS);
}

/*
 * What the holders know. For each line a bit:
 * @asked: the level of the last write that was not refused, or the safe one if that came later
 * @withdrawn: since then, a write of the other level has been refused that would have made it safe
 * @writing: a write is under way, of the level in @written
 * @doubtful: a refused write has changed the pin before it returned
 */
static struct {
	int asked, withdrawn, writing, written, doubtful;
	int pins, resets, writes, refusals, doubts, lies;
} known;

static int with_bit(int bits, int line, int level)
{
	return (bits & ~(1 << line)) | level << line;
}

static void look_at_pins(struct sim_module *m)
{
	int pins = m->s.outputs, changed, as_asked, being_written, as_safe;

	if (m->stats.resets != known.resets)
		known.pins = 0;
	changed = pins ^ known.pins;
	as_asked = ~(pins ^ known.asked) & ~known.withdrawn;
	being_written = ~(pins ^ known.written) & known.writing;
	as_safe = ~(pins ^ SAFE_LEVELS) & (LISTED | known.doubtful);
	known.lies += !!(changed & ~as_asked & ~being_written & ~as_safe);
	known.pins = pins;
	known.resets = m->stats.resets;
}

static void write_line(int line, int level)
{
	int before = PINS, resets = rig->module->stats.resets, bit = 1 << line, ret;

	known.writing |= bit;
	known.written = with_bit(known.written, line, level);
	ret = set(line, level);
	known.writing &= ~bit;
	if (!ret || kernel_hides_gpio_errors) {
		known.asked = with_bit(known.asked, line, level);
		known.withdrawn &= ~bit;
		known.writes++;
		if (!ret && resets == rig->module->stats.resets)
			known.lies += !!(PINS & bit) != level;
		return;
	}
	known.refusals++;
	if (level == !!(SAFE_LEVELS & bit) && level != !!(known.asked & bit))
		known.withdrawn |= bit;
	if (resets == rig->module->stats.resets && (before ^ PINS) & bit & ~known.withdrawn) {
		known.doubtful |= bit;
		known.doubts++;
	}
}

static void note_safe(int lines)
{
	known.asked = (known.asked & ~lines) | (SAFE_LEVELS & lines);
	known.withdrawn &= ~lines;
}

static int hold_line(void *data)
{
	int line = (int)(long)data;

	while (!kthread_should_stop()) {
		if (random_below(4)) {
			write_line(line, random_below(2));
		} else {
			rig->gpio->free(rig->gpio, line);
			note_safe(LISTED & 1 << line);
		}
		msleep(random_below(random_below(2) ? 200 : 6000));
	}
	return 0;
}

static void upload(void)
{
	if (edip_flash_begin(&rig->core->edip))
		return;
	known.lies += (PINS & LISTED) != SAFE_LEVELS;
	msleep(random_below(3000));
	module_reset(rig->module);
	edip_flash_end(&rig->core->edip);
}

static void cause_trouble(void)
{
	switch (random_below(5)) {
	case 0:
		module_reset(rig->module);
		break;
	case 1:
		rig_unplug(rig, random_below(5000));
		rig->module->opt.plugged = 1;
		break;
	case 2:
		/* This strikes in the middle of an exchange. */
		rig->wire.outage_resets = random_below(2);
		rig->wire.outage_in = 1 + random_below(200);
		while (rig->wire.outage_in || !rig->module->opt.plugged)
			fsleep(10000);
		rig->wire.unplugged_until = 0;
		rig->module->opt.plugged = 1;
		break;
	case 3:
		upload();
		break;
	default:
		rig->wire.line->faults.one_in = random_below(2) * 20;
	}
}

static void mix_everything(int seed)
{
	struct task_struct *holders[6];

	start(SAFE);
	random_seed(seed);
	rig->module->quiet = true;
	rig->wire.line->faults.random = seed;
	kernel_hides_gpio_errors = seed % 3 == 2;
	memset(&known, 0, sizeof(known));
	known.asked = SAFE_LEVELS;
	known.pins = SAFE_LEVELS;
	wire_watch = look_at_pins;
	for (long line = 0; line < ARRAY_SIZE(holders); line++) {
		holders[line] = task_create(hold_line, (void *)line);
		wake_up_process(holders[line]);
	}
	for (int round = 0; round < 60; round++) {
		cause_trouble();
		msleep(random_below(8000));
	}
	for (size_t line = 0; line < ARRAY_SIZE(holders); line++)
		kthread_stop(holders[line]);
	rig->wire.line->faults.one_in = 0;
	rig_settle(rig);
}

static void writes_outages_resets_releases_and_uploads_in_any_order(void)
{
	int seeds = atoi(getenv("EDIP_SEEDS") ?: "12"), writes = 0, refusals = 0, doubts = 0;

	for (int seed = 0; seed < seeds; seed++) {
		mix_everything(seed);
		if (known.lies)
			note("seed %d", seed);
		CHECK_EQ(known.lies, 0);
		for (int line = 0; line < 8; line++)
			if (!(known.withdrawn & 1 << line))
				CHECK_EQ(PINS >> line & 1, get(line));
		for (int line = 0; line < 8; line++)
			rig->gpio->free(rig->gpio, line);
		CHECK_EQ(PINS & LISTED, SAFE_LEVELS);
		writes += known.writes;
		refusals += known.refusals;
		doubts += known.doubts;
	}
	note("%d writes, and %d refused, of which %d had lost only their answer", writes, refusals,
	     doubts);
	CHECK_GE(refusals, 50 * seeds);
	CHECK_LE(doubts, refusals / 100);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_write_into_a_pulled_cable_never_takes_effect),
		CASE(nor_does_one_to_a_module_that_is_stuck),
		CASE(one_whose_answer_was_lost_is_taken_back),
		CASE(a_write_during_an_upload_never_takes_effect),
		CASE(after_a_refused_off_a_reset_brings_no_on_back),
		CASE(where_the_kernel_hides_the_failure_the_write_is_late),
		CASE(the_safe_levels_come_at_probe_release_upload_and_unbinding),
		CASE(a_holder_that_goes_during_an_outage_leaves_a_safe_line),
		CASE(no_upload_begins_while_a_line_cannot_be_made_safe),
		CASE(an_upload_or_a_write_can_follow_an_upload_at_once),
		CASE(a_bad_list_is_named),
		CASE(after_the_failsafe_nothing_switches_on_by_itself),
		CASE(nor_after_a_suspend),
		CASE(a_short_dip_is_no_failsafe),
		CASE(an_output_whose_restoring_resets_the_module_is_left_off),
		CASE(writes_outages_resets_releases_and_uploads_in_any_order),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
