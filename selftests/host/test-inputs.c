// SPDX-License-Identifier: GPL-2.0
/* The inputs' interrupts: short presses count, bounces do not, and nothing old is replayed. */
#include "check.h"
#include "pictures.h"
#include "rig.h"

#define IN1 8

static struct rig *rig;
static struct work_struct reader;
static unsigned long read_delay;
/* The levels that the consumer has seen, as digits */
static char seen[64];

static void read_level(struct work_struct *work)
{
	size_t len = strlen(seen);

	seen[min(len, sizeof(seen) - 2)] = (char)('0' + rig->gpio->get(rig->gpio, IN1));
}

/* gpio-keys reads the level later, and the character device at once. */
static void on_interrupt(unsigned int line)
{
	if (read_delay)
		work_queue(&reader, read_delay);
	else
		read_level(NULL);
}

static void start(unsigned long debounce_ms, int read_delay_ms)
{
	struct irq_data irq = { IN1 };

	if (rig)
		rig_close(rig);
	rig = rig_open("ediptft32", BUS_UART);
	memset(seen, 0, sizeof(seen));
	INIT_WORK(&reader, read_level);
	read_delay = msecs_to_jiffies(read_delay_ms);
	kernel_interrupt = on_interrupt;
	irq.chip_data = rig->gpio;
	CHECK_EQ(rig->gpio->irq.chip->irq_set_type(&irq, IRQ_TYPE_EDGE_BOTH), 0);
	rig->gpio->irq.chip->irq_unmask(&irq);
	CHECK_EQ(rig->gpio->set_config(rig->gpio, IN1,
				       debounce_ms * 1000 << 8 | PIN_CONFIG_INPUT_DEBOUNCE), 0);
}

static void hold(int level, int ms)
{
	pins_set_inputs(rig->module, 0xfe | level);
	msleep(ms);
}

static void ten_short_presses_beside_a_photograph_are_ten(void)
{
	for (int debounce_ms = 0; debounce_ms <= 40; debounce_ms += 5) {
		struct picture frame = picture_new(320, 240);

		start(debounce_ms, 5);
		random_seed(debounce_ms);
		picture_paint(&frame, 0, 0, 320, 240, TEXTURE_NOISE);
		rig_update(rig, frame.pixels);
		for (int i = 0; i < 10; i++) {
			hold(0, 50);
			hold(1, 500 + random_below(100));
		}
		CHECK(!strcmp(seen, "01010101010101010101"));
		free(frame.pixels);
	}
}

static void a_contact_that_bounces_gives_one_edge(void)
{
	start(10, 0);
	random_seed(1);
	for (int i = 0; i < 10; i++) {
		for (int bounce = 0; bounce < 5; bounce++)
			hold((i ^ bounce) & 1, 1);
		msleep(300 + random_below(100));
	}
	CHECK(!strcmp(seen, "0101010101"));
}

static void a_pulse_that_is_surely_too_short_gives_none(void)
{
	start(200, 0);
	hold(0, 100);
	CHECK_EQ(rig->gpio->get(rig->gpio, IN1), 1);
	hold(1, 1000);
	CHECK(!*seen);
	hold(0, 150);
	CHECK(!*seen);
	msleep(150);
	CHECK(!strcmp(seen, "0"));

	/* The next holder has not asked for it. */
	rig->gpio->free(rig->gpio, IN1);
	hold(1, 1);
	hold(0, 100);
	CHECK(!strcmp(seen, "010"));
}

static void an_outage_leaves_only_the_present_level(void)
{
	start(0, 0);
	rig_unplug(rig, 2000);
	for (int i = 0; i < 5; i++)
		hold(i & 1, 1000);
	module_event(rig->module, 'M', (u8[]){ 1 }, 1);
	module_event(rig->module, 'A', (u8[]){ 1 }, 1);
	queue_clear(&rig->records);
	rig_plug_in(rig);
	CHECK(!strcmp(seen, "0"));
	CHECK_EQ(queue_get(&rig->records), EDIP_REC_PORT);
	CHECK_EQ(queue_len(&rig->records), 3);
}

static void lose_the_rising_edge(struct sim_module *m)
{
	while (!m->stats.lost_events)
		module_event(m, 'M', (u8[]){ 1 }, 1);
	pins_set_inputs(m, 0xff);
	wire_watch = NULL;
}

/* The second time, the buffer fills after the poll has seen how full it is. */
static void a_change_that_found_the_send_buffer_full_is_made_up_for(void)
{
	for (int in_mid_poll = 0; in_mid_poll < 2; in_mid_poll++) {
		start(0, 0);
		hold(0, 100);
		module_event(rig->module, 'M', (u8[]){ 1 }, 1);
		if (in_mid_poll)
			wire_watch = lose_the_rising_edge;
		else
			lose_the_rising_edge(rig->module);
		msleep(300);
		CHECK_EQ(rig->module->stats.lost_events, 2);
		CHECK(!strcmp(seen, "01"));
	}
}

static void stay_busy(unsigned int line)
{
	msleep(60000);
}

static void a_consumer_that_falls_far_behind_is_told_of_the_loss(void)
{
	start(0, 0);
	kernel_interrupt = stay_busy;
	kernel_log_clear();
	for (int i = 0; i < 1000; i++)
		hold(i & 1, 40);
	CHECK_EQ(kernel_log_count("input changes were lost"), 0);
	for (int i = 0; i < 100; i++)
		hold(i & 1, 40);
	CHECK(kernel_log_count("input changes were lost"));
}

static ktime_t in2_at;

static void note_in2(unsigned int line)
{
	if (line == IN1 + 1)
		in2_at = ktime_get();
}

/* The consumer of IN1 never reads its level, so each of its edges is held for the longest. */
static void one_input_does_not_delay_another(void)
{
	struct irq_data irq = { IN1 + 1 };
	ktime_t fell_at;

	start(0, 0);
	kernel_interrupt = note_in2;
	irq.chip_data = rig->gpio;
	CHECK_EQ(rig->gpio->irq.chip->irq_set_type(&irq, IRQ_TYPE_EDGE_FALLING), 0);
	rig->gpio->irq.chip->irq_unmask(&irq);
	for (int i = 0; i < 30; i++)
		hold(i & 1, 10);
	fell_at = ktime_get();
	pins_set_inputs(rig->module, 0xfd);
	msleep(10000);
	CHECK(ktime_after(in2_at, fell_at));
	CHECK_LE(ktime_ms_delta(in2_at, fell_at), 20);
}

static void an_input_keeps_its_level_in_an_outage(void)
{
	start(0, 0);
	hold(0, 500);
	rig_unplug(rig, 10);
	hold(1, 0);
	CHECK_EQ(rig->gpio->get(rig->gpio, IN1), 0);
	msleep(3000);
	CHECK_EQ(rig->gpio->get(rig->gpio, IN1), 0);
	rig_plug_in(rig);
	CHECK(!strcmp(seen, "01"));
}

/* More than four packets of them are waiting. */
static void what_was_pressed_while_linux_hung_is_dropped(void)
{
	start(0, 0);
	rig->module->opt.reply_split = 16;
	for (int i = 0; i < 21; i++) {
		module_event(rig->module, 'M', (u8[]){ 1 }, 1);
		pins_set_inputs(rig->module, 0xfe | (i & 1));
	}
	queue_clear(&rig->records);
	task_hang_ms(5000);
	msleep(1000);
	CHECK(!strcmp(seen, "0"));
	CHECK_EQ(queue_get(&rig->records), EDIP_REC_PORT);
	CHECK_EQ(queue_len(&rig->records), 3);

	module_event(rig->module, 'M', (u8[]){ 1 }, 1);
	queue_clear(&rig->records);
	task_hang_ms(500);
	msleep(1000);
	CHECK_EQ(queue_get(&rig->records), EDIP_REC_KEYPAD);
}

static void three_changes_a_second_arrive_from_a_module_that_takes_no_more(void)
{
	start(10, 5);
	rig->module->opt.input_ms = 330;
	for (int i = 0; i < 10; i++)
		hold(i & 1, 334);
	CHECK(!strcmp(seen, "0101010101"));
	for (int i = 0; i < 5; i++)
		hold(i & 1, 20);
	msleep(1000);
	CHECK(!strcmp(seen, "01010101010"));
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(ten_short_presses_beside_a_photograph_are_ten),
		CASE(a_contact_that_bounces_gives_one_edge),
		CASE(a_pulse_that_is_surely_too_short_gives_none),
		CASE(an_outage_leaves_only_the_present_level),
		CASE(a_change_that_found_the_send_buffer_full_is_made_up_for),
		CASE(a_consumer_that_falls_far_behind_is_told_of_the_loss),
		CASE(one_input_does_not_delay_another),
		CASE(an_input_keeps_its_level_in_an_outage),
		CASE(what_was_pressed_while_linux_hung_is_dropped),
		CASE(three_changes_a_second_arrive_from_a_module_that_takes_no_more),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
