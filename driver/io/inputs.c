// SPDX-License-Identifier: GPL-2.0
/*
 * The inputs. The module reports each change, but only when it is polled, so a press may
 * arrive together with its release. Changes are debounced if a consumer has asked for that,
 * and then played to the interrupts' handlers one at a time.
 *
 * A consumer such as gpio-keys reads the level some time after the interrupt. So the pin is
 * held at that level for a while, and its next edges wait. Those of other pins do not.
 */
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kfifo.h>

#include "../presses.h"
#include "ports.h"

#include "../compat.h"

/* A pin is held so long if nobody reads it. */
#define READ_WAIT_MS	200
/* With more edges than this waiting, it is not held at all. */
#define FLOOD		32

/**
 * struct bounce - the debouncing of one pin
 * @period_us: how long a level must last, or 0
 * @left_at: the earliest time at which the pin can have left its settled level
 * @settles_at: when its present level will have lasted for long enough
 * @unsettled: that time has not come
 * @pulse: it has come back meanwhile, but may have been away for long enough
 */
struct bounce {
	u32 period_us;
	ktime_t left_at, settles_at;
	bool unsettled, pulse;
};

/**
 * struct edip_hold - a pin whose interrupt has just been raised
 * @until: it reads as it did then, and gives no edge, until this time
 * @backlog: the edges that wait for that
 */
struct edip_hold {
	ktime_t until;
	unsigned int backlog;
};

/**
 * struct edip_inputs - IN1 to IN8
 * @listener: for the core
 * @chip: has the interrupts
 * @unmasked: pins whose interrupt is enabled
 * @rising: those that want a rising edge
 * @falling: those that want a falling edge
 * @timer: runs when a pin has settled
 * @work: raises interrupts, whose handlers may wait for the link
 * @lock: protects the rest
 * @reported: the levels that the module reported last, or -1
 * @bounce: by pin
 * @settled: the levels after debouncing
 * @changes: their history, which @work has yet to play
 * @played: the levels that it has got to
 * @taken: the last that it has taken from @changes, which differ by the backlogs
 * @hold: by pin
 */
struct edip_inputs {
	struct edip_listener listener;
	struct gpio_chip *chip;
	unsigned long unmasked, rising, falling;
	struct delayed_work timer;
	struct delayed_work work;

	struct mutex lock;	/* see above */
	int reported;
	struct bounce bounce[EDIP_PINS];
	u8 settled;
	DECLARE_KFIFO(changes, u8, 1024);
	u8 played, taken;
	struct edip_hold hold[EDIP_PINS];
};

static void flip(struct edip_inputs *inputs, u8 pins)
{
	if (!pins)
		return;
	inputs->settled ^= pins;
	if (!kfifo_put(&inputs->changes, inputs->settled))
		dev_warn_ratelimited(inputs->chip->parent, "input changes were lost\n");
	mod_delayed_work(system_dfl_wq, &inputs->work, 0);
}

/* Does nothing for KTIME_MAX. */
static void edip_run_at(struct delayed_work *work, ktime_t time)
{
	s64 left_us = max_t(s64, ktime_us_delta(time, ktime_get()), 1);

	if (time != KTIME_MAX)
		mod_delayed_work(system_dfl_wq, work, usecs_to_jiffies(left_us));
}

static void set_timer(struct edip_inputs *inputs)
{
	ktime_t first = KTIME_MAX;

	for (unsigned int pin = 0; pin < EDIP_PINS; pin++)
		if (inputs->bounce[pin].unsettled)
			first = min(first, inputs->bounce[pin].settles_at);
	edip_run_at(&inputs->timer, first);
}

/* Returns the pins' levels now, or an error. Every earlier change has then been reported. */
static int query(struct edip_inputs *inputs)
{
	u8 reply[2];
	int ret = edip_query(inputs->listener.edip, EDIP_OP_PORT_READ, EDIP_WHOLE_PORT,
			     EDIP_REC_PORT, reply, sizeof(reply));

	return ret ? ret : reply[1];
}

/* Passes on the levels that have lasted. */
static void settle(struct work_struct *work)
{
	struct edip_inputs *inputs = container_of(work, struct edip_inputs, timer.work);
	ktime_t asked_at = ktime_get();

	/* Another bounce may be waiting in the module. */
	query(inputs);
	mutex_lock(&inputs->lock);
	for (unsigned int pin = 0; pin < EDIP_PINS; pin++) {
		struct bounce *bounce = &inputs->bounce[pin];

		if (!bounce->unsettled || ktime_after(bounce->settles_at, asked_at))
			continue;
		if (bounce->pulse && !((inputs->reported ^ inputs->settled) & BIT(pin)))
			flip(inputs, BIT(pin));
		flip(inputs, (inputs->reported ^ inputs->settled) & BIT(pin));
		bounce->unsettled = false;
		bounce->pulse = false;
	}
	set_timer(inputs);
	mutex_unlock(&inputs->lock);
}

/* We know the time of a change only roughly, so a pulse counts unless it was surely too short. */
static void note_bounce(struct edip_inputs *inputs, unsigned int pin, bool has_left)
{
	struct bounce *bounce = &inputs->bounce[pin];
	ktime_t now = ktime_get();

	if (has_left)
		bounce->left_at = ktime_sub_ms(now, inputs->listener.edip->record_age_ms);
	else if (ktime_us_delta(now, bounce->left_at) >= bounce->period_us)
		bounce->pulse = true;
	bounce->settles_at = ktime_add_us(now, bounce->period_us);
	bounce->unsettled = true;
}

static void note_levels(struct edip_inputs *inputs, u8 levels)
{
	unsigned long changed = inputs->reported ^ levels;
	unsigned int pin;
	u8 at_once = 0;

	for_each_set_bit(pin, &changed, EDIP_PINS) {
		if (inputs->bounce[pin].period_us || inputs->bounce[pin].unsettled)
			note_bounce(inputs, pin, (levels ^ inputs->settled) & BIT(pin));
		else
			at_once |= BIT(pin);
	}
	inputs->reported = levels;
	flip(inputs, at_once);
	set_timer(inputs);
}

static void edip_inputs_record(struct edip_listener *listener, const struct edip_record *record)
{
	struct edip_inputs *inputs = container_of(listener, struct edip_inputs, listener);
	u8 levels;

	if (record->type != EDIP_REC_PORT_CHANGE &&
	    (record->type != EDIP_REC_PORT || record->data[0] != EDIP_WHOLE_PORT))
		return;
	levels = record->data[record->len - 1];

	mutex_lock(&inputs->lock);
	if (inputs->reported < 0) {
		inputs->reported = levels;
		inputs->settled = levels;
		inputs->played = levels;
		inputs->taken = levels;
	}
	note_levels(inputs, levels);
	mutex_unlock(&inputs->lock);
}

static bool edip_hold_is_over(const struct edip_hold *hold)
{
	return hold->backlog >= FLOOD || !ktime_before(ktime_get(), hold->until);
}

/* Returns the pins that have an edge to give now, and takes it from their backlogs. */
static u8 edip_inputs_take_due(struct edip_inputs *inputs)
{
	u8 pins = 0;

	for (unsigned int pin = 0; pin < EDIP_PINS; pin++) {
		struct edip_hold *hold = &inputs->hold[pin];

		if (!hold->backlog || !edip_hold_is_over(hold))
			continue;
		hold->backlog--;
		pins |= BIT(pin);
	}
	return pins;
}

/* Returns the pins that change next, or 0. */
static u8 edip_inputs_take_change(struct edip_inputs *inputs)
{
	u8 pins = edip_inputs_take_due(inputs), levels;

	while (!pins && kfifo_get(&inputs->changes, &levels)) {
		for (unsigned int pin = 0; pin < EDIP_PINS; pin++)
			inputs->hold[pin].backlog += !!((levels ^ inputs->taken) & BIT(pin));
		inputs->taken = levels;
		pins = edip_inputs_take_due(inputs);
	}
	return pins;
}

/* Changes those pins, and returns the interrupts that they raise. */
static u8 edip_inputs_play(struct edip_inputs *inputs, u8 pins)
{
	u8 levels = inputs->played ^ pins;
	u8 wanted = (levels & inputs->rising) | (~levels & inputs->falling);
	u8 edges = pins & inputs->unmasked & wanted;
	/* Whoever wants both edges has to read the level to tell them apart. */
	unsigned long held = edges & inputs->rising & inputs->falling;
	unsigned int pin;

	inputs->played = levels;
	for_each_set_bit(pin, &held, EDIP_PINS)
		inputs->hold[pin].until = ktime_add_ms(ktime_get(), READ_WAIT_MS);
	return edges;
}

/* Makes the work run when the first pin with a backlog is no longer held. */
static void edip_inputs_schedule_backlog(struct edip_inputs *inputs)
{
	ktime_t first = KTIME_MAX;

	for (unsigned int pin = 0; pin < EDIP_PINS; pin++)
		if (inputs->hold[pin].backlog)
			first = min(first, inputs->hold[pin].until);
	edip_run_at(&inputs->work, first);
}

static void edip_inputs_work(struct work_struct *work)
{
	struct edip_inputs *inputs = container_of(work, struct edip_inputs, work.work);
	unsigned int pin;
	u8 pins;

	mutex_lock(&inputs->lock);
	while ((pins = edip_inputs_take_change(inputs))) {
		unsigned long edges = edip_inputs_play(inputs, pins);

		mutex_unlock(&inputs->lock);
		for_each_set_bit(pin, &edges, EDIP_PINS)
			handle_nested_irq(irq_find_mapping(inputs->chip->irq.domain,
							   EDIP_FIRST_INPUT + pin));
		mutex_lock(&inputs->lock);
	}
	edip_inputs_schedule_backlog(inputs);
	mutex_unlock(&inputs->lock);
}

/* Returns those of the pins that are held. Their level has been read, so that soon ends. */
static u8 edip_inputs_note_read(struct edip_inputs *inputs, unsigned long pins, bool in_handler)
{
	ktime_t now = ktime_get(), end = ktime_add_ms(now, in_handler ? 0 : EDIP_SHORTEST_PRESS_MS);
	unsigned int pin;
	u8 held = 0;

	for_each_set_bit(pin, &pins, EDIP_PINS) {
		struct edip_hold *hold = &inputs->hold[pin];

		if (!ktime_before(now, hold->until))
			continue;
		hold->until = min(hold->until, end);
		held |= BIT(pin);
	}
	if (held && !kfifo_len(&inputs->changes))
		edip_inputs_schedule_backlog(inputs);
	return in_handler ? pins : held;
}

/* The module is out of reach, as against having answered wrongly or the caller being killed. */
static bool edip_is_outage(int error)
{
	return error == -ENOLINK || error == -ECONNRESET || error == -ETIME;
}

/* Returns a byte in which those pins have their levels, or an error. */
int edip_inputs_read(struct edip_inputs *inputs, u8 pins)
{
	u8 held, played;
	int levels;

	mutex_lock(&inputs->lock);
	held = edip_inputs_note_read(inputs, pins, current_work() == &inputs->work.work);
	played = inputs->played;
	mutex_unlock(&inputs->lock);
	if (!(pins & ~held))
		return played;

	levels = query(inputs);
	mutex_lock(&inputs->lock);
	if (edip_is_outage(levels) && inputs->reported >= 0)
		levels = inputs->settled;
	for (unsigned int pin = 0; levels >= 0 && pin < EDIP_PINS; pin++)
		if (inputs->bounce[pin].unsettled)
			levels = (levels & ~BIT(pin)) | (inputs->settled & BIT(pin));
	mutex_unlock(&inputs->lock);
	return levels < 0 ? levels : (levels & ~held) | (played & held);
}

void edip_inputs_set_debounce(struct edip_inputs *inputs, unsigned int pin, u32 us)
{
	mutex_lock(&inputs->lock);
	inputs->bounce[pin].period_us = us;
	mutex_unlock(&inputs->lock);
}

void edip_inputs_set_edges(struct edip_inputs *inputs, unsigned int pin, bool rising, bool falling)
{
	assign_bit(pin, &inputs->rising, rising);
	assign_bit(pin, &inputs->falling, falling);
}

void edip_inputs_set_masked(struct edip_inputs *inputs, unsigned int pin, bool masked)
{
	atomic_t *watchers = &inputs->listener.edip->watchers;

	if (masked && test_and_clear_bit(pin, &inputs->unmasked))
		atomic_dec(watchers);
	if (!masked && !test_and_set_bit(pin, &inputs->unmasked))
		atomic_inc(watchers);
}

/* The reply to ESC YR comes as a record, in order with the changes, and makes up for lost ones. */
static int edip_inputs_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_inputs *inputs = container_of(listener, struct edip_inputs, listener);
	u8 buf[12];
	struct edip_batch batch = EDIP_BATCH(listener->edip->dialect, buf);

	if (event == EDIP_EVENT_OVERFLOW && READ_ONCE(inputs->unmasked))
		return edip_command(listener->edip, EDIP_OP_PORT_READ, EDIP_WHOLE_PORT);
	if (event != EDIP_EVENT_RESTORE)
		return 0;
	edip_batch_add(&batch, EDIP_OP_PORT_INVERT, 0);
	edip_batch_add(&batch, EDIP_OP_PORT_SCAN, 1);
	edip_batch_add(&batch, EDIP_OP_PORT_READ, EDIP_WHOLE_PORT);
	return edip_send(listener->edip, &batch);
}

/* For before the chip is added */
struct edip_inputs *devm_edip_inputs_create(struct device *dev, struct gpio_chip *chip)
{
	struct edip_inputs *inputs = devm_kzalloc(dev, sizeof(*inputs), GFP_KERNEL);

	if (!inputs)
		return NULL;
	inputs->listener = (struct edip_listener){
		.record = edip_inputs_record,
		.event = edip_inputs_event,
		.edip = edip_from_child(dev),
	};
	inputs->chip = chip;
	inputs->reported = -1;
	INIT_DELAYED_WORK(&inputs->timer, settle);
	INIT_DELAYED_WORK(&inputs->work, edip_inputs_work);
	mutex_init(&inputs->lock);
	INIT_KFIFO(inputs->changes);
	return inputs;
}

static void stop(void *data)
{
	struct edip_inputs *inputs = data;

	cancel_delayed_work_sync(&inputs->timer);
	/* A read would start the work again for these. */
	mutex_lock(&inputs->lock);
	INIT_KFIFO(inputs->changes);
	memset(inputs->hold, 0, sizeof(inputs->hold));
	mutex_unlock(&inputs->lock);
	cancel_delayed_work_sync(&inputs->work);
}

/* For afterwards, so that the interrupts end before the chip goes */
int devm_edip_inputs_start(struct device *dev, struct edip_inputs *inputs)
{
	int ret = devm_add_action_or_reset(dev, stop, inputs);

	return ret ? ret : devm_edip_subscribe(dev, &inputs->listener);
}
