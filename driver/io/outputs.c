// SPDX-License-Identifier: GPL-2.0
/*
 * The outputs. They cannot be read back, so we keep a level and a state for each. A line is
 * "on" while it does not have its safe level, and "listed" if displayvisions,safe-outputs
 * gives that. Documentation/outputs-and-keys.rst has the same table for users.
 *
 *	UNTOUCHED	the pin is not ours, and reads as 0
 *	SET		it has the level
 *	PENDING		it is to get the level as soon as possible, and is SET then
 *	NO_RESTORE	it is on, but its holder has tried to switch it off
 *
 * Event			UNTOUCHED	SET		PENDING		NO_RESTORE
 * ---------------------------------------------------------------------------------------
 * a write succeeds		SET		SET		SET		SET
 * it fails, and the kernel	PENDING		PENDING		PENDING		PENDING
 *   cannot say so
 * an "on" is refused		-		-		-		-
 * ... but may have arrived	PENDING off	PENDING off	-		-
 * an "off" is refused		-		NO_RESTORE	PENDING off	-
 * a new connection		-		sent again (1)	sent		-
 * the module has reset		-		sent again (2)	sent (2)	safe
 * its fail-safe may have run	-		safe		safe (3)	safe
 * a listed line is released,	(never)		safe		safe		safe
 *   times out, or is flashed,
 *   shut down or unbound
 *
 * "safe" is PENDING off for a listed line. Any other becomes UNTOUCHED, since the reset or
 * the macro has set its pin; but a reset leaves a 74HC4094 as it is, so there it is PENDING off.
 *
 * (1) An "on" is not, if a stored macro may have run since it was written.
 * (2) Such an "on" becomes safe, and so does one whose restoring keeps resetting the module.
 * (3) A PENDING off stays so.
 */
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "ports.h"

#include "../compat.h"

#define BYTES_PER_LINE	6
/* An output is left off once so many resets in a row have come this soon after restoring it. */
#define MOST_RESETS	5
#define SOON_MS		5000
/* How long a holder that lets go waits for the safe level */
#define RELEASE_WAIT	(HZ / 2)

enum edip_output_state {
	EDIP_OUTPUT_UNTOUCHED,
	EDIP_OUTPUT_SET,
	EDIP_OUTPUT_PENDING,
	EDIP_OUTPUT_NO_RESTORE,
};

/**
 * struct edip_output - one line
 * @state: an &enum edip_output_state
 * @level: what the line reads as
 * @resets: those in a row that restoring it may have caused
 * @written_at: when the last write that was not refused went to the module
 */
struct edip_output {
	u8 state;
	bool level;
	u8 resets;
	ktime_t written_at;
};

/**
 * struct edip_outputs - all of them
 * @listener: for the core
 * @dev: for messages
 * @count: the chip's lines
 * @safe: the properties
 * @work: sends what is pending
 * @timer: runs when a line may have timed out
 * @released: listed lines whose holder has let go; set without @lock, which may be held for long
 * @lock: protects the rest, and keeps writes in order
 * @line: the outputs; those of the inputs' numbers stay untouched
 * @seen: the status that @line has been brought up to date with
 * @blocked: the error that every write gets from now on, or 0
 * @deferred_at: when the oldest write was made that is still pending, or 0
 * @restored_at: when the outputs were last sent to a new connection
 * @lost_soon: the link went down soon after that
 * @commands: room to set them all
 */
struct edip_outputs {
	struct edip_listener listener;
	struct device *dev;
	unsigned int count;
	struct edip_safe_outputs safe;
	struct work_struct work;
	struct delayed_work timer;
	DECLARE_BITMAP(released, EDIP_MAX_LINES);

	struct mutex lock;	/* see above */
	struct edip_output line[EDIP_MAX_LINES];
	struct edip_status seen;
	int blocked;
	ktime_t deferred_at, restored_at;
	bool lost_soon;
	u8 commands[EDIP_MAX_LINES * BYTES_PER_LINE];
};

/**
 * struct edip_change - some lines and their new levels
 * @lines: the lines
 * @levels: their levels
 * @sent_at: out: when they were last sent, even if that has failed; or 0
 */
struct edip_change {
	const unsigned long *lines, *levels;
	ktime_t sent_at;
};

static bool edip_output_is_listed(const struct edip_outputs *outputs, unsigned int line)
{
	return test_bit(line, outputs->safe.listed);
}

static bool edip_output_safe_level(const struct edip_outputs *outputs, unsigned int line)
{
	return test_bit(line, outputs->safe.levels);
}

static bool edip_output_is_on(const struct edip_outputs *outputs, unsigned int line)
{
	return outputs->line[line].level != edip_output_safe_level(outputs, line);
}

static bool edip_output_may_be_overruled(const struct edip_outputs *outputs, unsigned int line)
{
	return ktime_after(outputs->seen.macros_until, outputs->line[line].written_at);
}

static void edip_output_make_safe(struct edip_outputs *outputs, unsigned int line)
{
	struct edip_output *output = &outputs->line[line];

	WRITE_ONCE(output->level, edip_output_safe_level(outputs, line));
	output->state = edip_output_is_listed(outputs, line) ? EDIP_OUTPUT_PENDING :
							       EDIP_OUTPUT_UNTOUCHED;
}

/* A reset has cleared the module's own pins, but not those of a 74HC4094. */
static void edip_output_drop_after_reset(struct edip_outputs *outputs, unsigned int line)
{
	edip_output_make_safe(outputs, line);
	if (line >= EDIP_FIRST_EXTENDED)
		outputs->line[line].state = EDIP_OUTPUT_PENDING;
}

/* For a line that was on before a reset */
static bool edip_output_may_be_restored(struct edip_outputs *outputs, unsigned int line)
{
	struct edip_output *output = &outputs->line[line];
	char name[EDIP_LINE_NAME];

	if (output->state == EDIP_OUTPUT_NO_RESTORE)
		return false;
	if (edip_output_may_be_overruled(outputs, line)) {
		dev_warn(outputs->dev,
			 "%s is not switched on again after the reset: a stored macro may have switched it off\n",
			 edip_line_name(name, line));
		return false;
	}
	output->resets = outputs->lost_soon ? output->resets + 1 : 0;
	if (output->resets < MOST_RESETS)
		return true;
	dev_err(outputs->dev,
		"%s is left off: the module has reset %d times soon after it was restored; check its load and the supply\n",
		edip_line_name(name, line), MOST_RESETS);
	return false;
}

static void edip_outputs_note_reset(struct edip_outputs *outputs)
{
	for (unsigned int line = 0; line < outputs->count; line++)
		if (edip_output_is_on(outputs, line) && !edip_output_may_be_restored(outputs, line))
			edip_output_drop_after_reset(outputs, line);
	outputs->lost_soon = false;
}

/* The macro may have set any pin, and must not be overruled. After a reset that has no meaning. */
static void edip_outputs_note_failsafe(struct edip_outputs *outputs, bool has_reset)
{
	char name[EDIP_LINE_NAME];

	for (unsigned int line = 0; line < outputs->count; line++) {
		bool was_on = edip_output_is_on(outputs, line);

		if (!was_on && outputs->line[line].state == EDIP_OUTPUT_PENDING)
			continue;
		if (was_on)
			dev_warn(outputs->dev, "%s is not switched on again after the fail-safe\n",
				 edip_line_name(name, line));
		if (was_on && has_reset)
			edip_output_drop_after_reset(outputs, line);
		else
			edip_output_make_safe(outputs, line);
	}
}

/* Returns when the line times out, or KTIME_MAX. */
static ktime_t edip_output_deadline(const struct edip_outputs *outputs, unsigned int line)
{
	if (!outputs->safe.timeout_ms || !edip_output_is_listed(outputs, line) ||
	    !edip_output_is_on(outputs, line))
		return KTIME_MAX;
	return ktime_add_ms(outputs->line[line].written_at, outputs->safe.timeout_ms);
}

static void edip_outputs_note_timeouts(struct edip_outputs *outputs)
{
	char name[EDIP_LINE_NAME];

	for (unsigned int line = 0; line < outputs->count; line++) {
		if (ktime_before(ktime_get(), edip_output_deadline(outputs, line)))
			continue;
		edip_output_make_safe(outputs, line);
		dev_warn_ratelimited(outputs->dev,
				     "%s has not been written for %u ms, and takes its safe level\n",
				     edip_line_name(name, line), outputs->safe.timeout_ms);
		queue_work(system_dfl_wq, &outputs->work);
	}
}

static void edip_outputs_set_timer(struct edip_outputs *outputs)
{
	ktime_t first = KTIME_MAX;
	s64 left_ms;

	for (unsigned int line = 0; line < outputs->count; line++)
		first = min(first, edip_output_deadline(outputs, line));
	if (first == KTIME_MAX)
		return;
	/* A timer may be late by an eighth of its time, so a long one is set in steps. */
	left_ms = max_t(s64, ktime_ms_delta(first, ktime_get()), 1);
	left_ms -= left_ms >> 3;
	mod_delayed_work(system_dfl_wq, &outputs->timer, msecs_to_jiffies(left_ms));
}

/* Takes in what has happened to the module and to the lines' holders. */
static void edip_outputs_update(struct edip_outputs *outputs)
{
	struct edip_status *seen = &outputs->seen;
	u32 failsafes = seen->failsafes, resets = seen->resets, connection = seen->connection;
	unsigned int line;

	lockdep_assert_held(&outputs->lock);
	edip_get_status(outputs->listener.edip, seen);
	for_each_set_bit(line, outputs->released, outputs->count)
		edip_output_make_safe(outputs, line);
	edip_outputs_note_timeouts(outputs);
	if (seen->failsafes != failsafes)
		edip_outputs_note_failsafe(outputs, seen->resets != resets);
	if (seen->resets != resets)
		edip_outputs_note_reset(outputs);
	/* An upload ends with a new connection. */
	if (seen->connection != connection && outputs->blocked == -EBUSY)
		outputs->blocked = 0;
}

/* Returns OUT1 to OUT8 as the change leaves them, or -1 if we cannot be sure of them all. */
static int edip_outputs_whole_port(const struct edip_outputs *outputs,
				   const struct edip_change *change)
{
	int port = 0;

	for (unsigned int line = 0; line < EDIP_PINS; line++) {
		if (test_bit(line, change->lines)) {
			port |= test_bit(line, change->levels) << line;
			continue;
		}
		if (outputs->line[line].state != EDIP_OUTPUT_SET ||
		    edip_output_may_be_overruled(outputs, line))
			return -1;
		port |= outputs->line[line].level << line;
	}
	return port;
}

static void edip_outputs_put_commands(const struct edip_outputs *outputs,
				      const struct edip_change *change, struct edip_batch *batch)
{
	int port = edip_outputs_whole_port(outputs, change);
	unsigned int line = 0;

	/* This changes several at the same instant. */
	if (port >= 0 && hweight8(bitmap_get_value8(change->lines, 0)) > 1) {
		edip_batch_add(batch, EDIP_OP_PORT_WRITE, EDIP_WHOLE_PORT, port);
		line = EDIP_FIRST_EXTENDED;
	}
	for_each_set_bit_from(line, change->lines, outputs->count) {
		int level = test_bit(line, change->levels);
		unsigned int first = line;

		if (line < EDIP_FIRST_INPUT) {
			edip_batch_add(batch, EDIP_OP_PORT_WRITE, line + 1, level);
			continue;
		}
		while (line + 1 < outputs->count && test_bit(line + 1, change->lines) &&
		       test_bit(line + 1, change->levels) == level)
			line++;
		edip_batch_add(batch, EDIP_OP_PORT_EXTENDED, first - EDIP_FIRST_EXTENDED,
			       line - EDIP_FIRST_EXTENDED, level);
	}
}

/* Returns -ECANCELED, having sent nothing, if outputs->seen is out of date. */
static int edip_outputs_send(struct edip_outputs *outputs, struct edip_change *change)
{
	struct edip *edip = outputs->listener.edip;
	struct edip_batch batch = EDIP_BATCH(edip->dialect, outputs->commands);

	edip_outputs_put_commands(outputs, change, &batch);
	if (batch.error || !batch.len)
		return batch.error;
	if (outputs->blocked)
		return outputs->blocked;
	return edip_switch(edip, &batch, outputs->seen.connection, &change->sent_at);
}

static bool edip_output_is_due(const struct edip_outputs *outputs, unsigned int line, bool restore)
{
	u8 state = outputs->line[line].state;

	if (state != EDIP_OUTPUT_SET || !restore)
		return state == EDIP_OUTPUT_PENDING;
	return !edip_output_is_on(outputs, line) || !edip_output_may_be_overruled(outputs, line);
}

/* Sends the levels that are pending; and if @restore, those that a new connection gets again. */
static int edip_outputs_sync(struct edip_outputs *outputs, bool restore)
{
	DECLARE_BITMAP(released, EDIP_MAX_LINES);
	DECLARE_BITMAP(lines, EDIP_MAX_LINES) = { };
	DECLARE_BITMAP(levels, EDIP_MAX_LINES) = { };
	struct edip_change change = { lines, levels };
	unsigned int line;
	int ret;

	bitmap_copy(released, outputs->released, EDIP_MAX_LINES);
	edip_outputs_update(outputs);
	for (line = 0; line < outputs->count; line++) {
		__assign_bit(line, lines, edip_output_is_due(outputs, line, restore));
		__assign_bit(line, levels, outputs->line[line].level);
	}
	ret = edip_outputs_send(outputs, &change);
	for_each_set_bit(line, released, outputs->count)
		clear_bit(line, outputs->released);
	wake_up_all(&outputs->listener.edip->changed);
	if (ret)
		return ret;

	for_each_set_bit(line, lines, outputs->count)
		outputs->line[line].state = EDIP_OUTPUT_SET;
	if (outputs->deferred_at)
		dev_info(outputs->dev, "the outputs are up to date, %lld ms late\n",
			 (long long)ktime_ms_delta(ktime_get(), outputs->deferred_at));
	outputs->deferred_at = 0;
	return 0;
}

/* After any worse error than -EIO, the next connection does it. */
static void edip_outputs_work(struct work_struct *work)
{
	struct edip_outputs *outputs = container_of(work, struct edip_outputs, work);

	mutex_lock(&outputs->lock);
	if (edip_outputs_sync(outputs, false) == -EIO)
		queue_work(system_dfl_wq, work);
	mutex_unlock(&outputs->lock);
}

static void edip_outputs_timer(struct work_struct *work)
{
	struct edip_outputs *outputs = container_of(work, struct edip_outputs, timer.work);

	mutex_lock(&outputs->lock);
	edip_outputs_note_timeouts(outputs);
	edip_outputs_set_timer(outputs);
	mutex_unlock(&outputs->lock);
}

static void edip_output_accept(struct edip_output *output, bool level,
			       enum edip_output_state state, ktime_t time)
{
	WRITE_ONCE(output->level, level);
	output->state = state;
	output->resets = 0;
	output->written_at = time;
}

static void edip_output_refuse(struct edip_outputs *outputs, unsigned int line, bool level,
			       bool may_have_arrived)
{
	struct edip_output *output = &outputs->line[line];

	if (level == output->level)
		return;
	if (level != edip_output_safe_level(outputs, line)) {
		if (may_have_arrived)
			output->state = EDIP_OUTPUT_PENDING;
		return;
	}
	/* The older "on" is no longer wanted, and must never be sent again. */
	if (output->state == EDIP_OUTPUT_PENDING)
		WRITE_ONCE(output->level, level);
	else
		output->state = EDIP_OUTPUT_NO_RESTORE;
}

static void edip_outputs_note_failure(struct edip_outputs *outputs,
				      const struct edip_change *change, bool defer)
{
	char name[EDIP_LINE_NAME];
	unsigned int line;

	for_each_set_bit(line, change->lines, outputs->count) {
		bool level = test_bit(line, change->levels);

		if (!defer) {
			edip_output_refuse(outputs, line, level, change->sent_at);
			continue;
		}
		edip_output_accept(&outputs->line[line], level, EDIP_OUTPUT_PENDING, ktime_get());
		dev_warn_ratelimited(outputs->dev, "%s cannot be set now, and will be later\n",
				     edip_line_name(name, line));
		if (!outputs->deferred_at)
			outputs->deferred_at = ktime_get();
	}
	queue_work(system_dfl_wq, &outputs->work);
}

/* Returns 0 once the pins have the levels, or an error. */
int edip_outputs_set(struct edip_outputs *outputs, const unsigned long *lines,
		     const unsigned long *levels, enum edip_on_failure on_failure)
{
	struct edip_change change = { lines, levels };
	unsigned int line;
	int ret;

	if (mutex_lock_killable(&outputs->lock))
		return -EINTR;
	do {
		edip_outputs_update(outputs);
		ret = edip_outputs_send(outputs, &change);
	} while (ret == -ECANCELED);

	/* Those were an earlier holder's. */
	for_each_set_bit(line, lines, outputs->count)
		clear_bit(line, outputs->released);
	if (!ret) {
		for_each_set_bit(line, lines, outputs->count)
			edip_output_accept(&outputs->line[line], test_bit(line, levels),
					   EDIP_OUTPUT_SET, change.sent_at);
	} else if (ret == -EOPNOTSUPP) {
		dev_err_ratelimited(outputs->dev, "cannot set an output without ESC YW\n");
	} else {
		/* A process that is being killed believes nothing any more. */
		edip_outputs_note_failure(outputs, &change, on_failure == EDIP_DEFER &&
					  !fatal_signal_pending(current));
	}
	edip_outputs_set_timer(outputs);
	mutex_unlock(&outputs->lock);
	return ret;
}

bool edip_outputs_get(const struct edip_outputs *outputs, unsigned int line)
{
	return READ_ONCE(outputs->line[line].level);
}

/* Would it matter if the line could not be written for a while, or a reset cleared it? */
bool edip_outputs_is_on(const struct edip_outputs *outputs, unsigned int line)
{
	return edip_outputs_get(outputs, line) || edip_output_safe_level(outputs, line);
}

/* The holder may be dying, so the work sends the safe level, however long that takes. */
void edip_outputs_release(struct edip_outputs *outputs, unsigned int line)
{
	if (!edip_output_is_listed(outputs, line))
		return;
	set_bit(line, outputs->released);
	queue_work(system_dfl_wq, &outputs->work);
	wait_event_timeout(outputs->listener.edip->changed, !test_bit(line, outputs->released),
			   RELEASE_WAIT);
}

/* Returns whether any line is listed. */
static bool edip_outputs_make_safe(struct edip_outputs *outputs)
{
	unsigned int line;

	for_each_set_bit(line, outputs->safe.listed, outputs->count)
		edip_output_make_safe(outputs, line);
	return find_first_bit(outputs->safe.listed, outputs->count) < outputs->count;
}

/* Sends the safe levels. If that succeeds, later writes fail with this error. */
static int edip_outputs_block(struct edip_outputs *outputs, int error)
{
	int ret;

	if (!edip_outputs_make_safe(outputs))
		return 0;
	ret = edip_outputs_sync(outputs, false);
	if (ret)
		queue_work(system_dfl_wq, &outputs->work);
	else
		outputs->blocked = error;
	return ret;
}

/* No program writes while the system sleeps, and no timer runs. So the time-out comes first. */
void edip_outputs_suspend(struct edip_outputs *outputs)
{
	if (!outputs->safe.timeout_ms)
		return;
	mutex_lock(&outputs->lock);
	edip_outputs_make_safe(outputs);
	edip_outputs_sync(outputs, false);
	mutex_unlock(&outputs->lock);
}

/* For shutdown and unbinding. The outputs that are not listed keep their levels. */
void edip_outputs_shut_down(struct edip_outputs *outputs)
{
	int ret;

	mutex_lock(&outputs->lock);
	ret = edip_outputs_block(outputs, -ESHUTDOWN);
	mutex_unlock(&outputs->lock);
	/* If a signal has ended the wait, the work is sending them. */
	flush_work(&outputs->work);
	/* During an upload they have their safe levels already. */
	if (ret && ret != -EINTR && ret != -EBUSY)
		dev_err(outputs->dev, "cannot set the safe outputs: error %d\n", ret);
}

static int edip_outputs_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_outputs *outputs = container_of(listener, struct edip_outputs, listener);
	int ret = 0;

	if (event != EDIP_EVENT_LOST && event != EDIP_EVENT_RESTORE && event != EDIP_EVENT_FLASH)
		return 0;
	mutex_lock(&outputs->lock);
	if (event == EDIP_EVENT_LOST) {
		outputs->lost_soon = ktime_ms_delta(ktime_get(), outputs->restored_at) < SOON_MS;
	} else if (event == EDIP_EVENT_FLASH) {
		ret = edip_outputs_block(outputs, -EBUSY);
	} else {
		outputs->restored_at = ktime_get();
		ret = edip_outputs_sync(outputs, true);
	}
	mutex_unlock(&outputs->lock);
	return ret;
}

static void edip_outputs_stop(void *data)
{
	struct edip_outputs *outputs = data;

	edip_outputs_shut_down(outputs);
	cancel_delayed_work_sync(&outputs->timer);
	cancel_work_sync(&outputs->work);
}

/* The listed lines take their safe levels now, and again when the device is unbound. */
struct edip_outputs *devm_edip_outputs_create(struct device *dev)
{
	struct edip_outputs *outputs = devm_kzalloc(dev, sizeof(*outputs), GFP_KERNEL);
	struct edip *edip = edip_from_child(dev);
	int ret;

	if (!outputs)
		return ERR_PTR(-ENOMEM);
	outputs->listener = (struct edip_listener){
		.event = edip_outputs_event, .uses = EDIP_USES_GPIO, .edip = edip,
	};
	outputs->dev = dev;
	outputs->count = edip_line_count(edip);
	mutex_init(&outputs->lock);
	INIT_WORK(&outputs->work, edip_outputs_work);
	INIT_DELAYED_WORK(&outputs->timer, edip_outputs_timer);

	ret = edip_safe_outputs_read(dev, &outputs->safe);
	if (ret)
		return ERR_PTR(ret);
	edip_outputs_make_safe(outputs);
	ret = devm_add_action_or_reset(dev, edip_outputs_stop, outputs);
	if (!ret)
		ret = devm_edip_subscribe(dev, &outputs->listener);
	return ret ? ERR_PTR(ret) : outputs;
}
