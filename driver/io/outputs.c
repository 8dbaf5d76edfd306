// SPDX-License-Identifier: GPL-2.0
/*
 * The outputs. They cannot be read back and a reset clears them, so we keep what each is to
 * be. Only a write that has not reported failure changes that, or a return to the safe level.
 * That level is in displayvisions,safe-outputs. For a line that is not listed there it is
 * the 0 of a reset, which we write unasked only to take back an "on" that has failed.
 */
#include <linux/property.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "ports.h"

#include "../compat.h"

#define BYTES_PER_LINE	6
#define TRIES		8
/* An output is left off once so many resets in a row have come this soon after restoring it. */
#define MOST_RESETS	5
#define SOON_MS		5000
/* How long a holder that lets go waits for the safe level */
#define RELEASE_WAIT	(HZ / 2)

enum output_state {
	UNTOUCHED,	/* the pin is not ours, and reads as 0 */
	SET,		/* it has the level, and gets it again at each connection */
	OWED,		/* it is to get the level as soon as possible */
	WITHDRAWN,	/* it has the level, but its holder has failed to make it safe */
};

/**
 * struct output - one line
 * @state: an &enum output_state
 * @level: see there
 * @listed: it is in displayvisions,safe-outputs
 * @safe: its safe level
 * @resets: those in a row that restoring it may have caused
 */
struct output {
	u8 state;
	bool level;
	bool listed, safe;
	u8 resets;
};

/**
 * struct edip_outputs - all of them
 * @listener: for the core
 * @dev: for messages
 * @count: the chip's lines
 * @work: sends what is owed
 * @released: listed lines whose holder has let go; set without @lock, which may be held for long
 * @lock: protects the rest, and keeps writes in order
 * @line: the outputs; those of the inputs' numbers stay untouched
 * @seen: the status that @line has been brought up to date with
 * @barred: the error that every write gets from now on, or 0
 * @deferred_at: when the oldest write was made that is still owed, or 0
 * @restored_at: when the outputs were last sent to a new connection
 * @lost_soon: the link went down soon after that
 * @commands: room to set them all
 */
struct edip_outputs {
	struct edip_listener listener;
	struct device *dev;
	unsigned int count;
	struct work_struct work;
	DECLARE_BITMAP(released, EDIP_MAX_LINES);

	struct mutex lock;	/* see above */
	struct output line[EDIP_MAX_LINES];
	struct edip_status seen;
	int barred;
	ktime_t deferred_at, restored_at;
	bool lost_soon;
	u8 commands[EDIP_MAX_LINES * BYTES_PER_LINE];
};

/**
 * struct change - some lines and their new levels
 * @lines: the lines
 * @levels: their levels
 * @in_doubt: out: the pins may have them, although sending them has failed
 */
struct change {
	const unsigned long *lines, *levels;
	bool in_doubt;
};

static void make_safe(struct output *output)
{
	WRITE_ONCE(output->level, output->safe);
	output->state = output->listed ? OWED : UNTOUCHED;
}

static void notice_reset(struct edip_outputs *outputs)
{
	char name[EDIP_LINE_NAME];

	for (unsigned int line = 0; line < outputs->count; line++) {
		struct output *output = &outputs->line[line];

		if (output->state == WITHDRAWN)
			make_safe(output);
		if (output->level == output->safe)
			continue;
		output->resets = outputs->lost_soon ? output->resets + 1 : 0;
		if (output->resets < MOST_RESETS)
			continue;
		make_safe(output);
		dev_err(outputs->dev,
			"%s is left off: the module has reset %d times soon after it was restored; check its load and the supply\n",
			edip_line_name(name, line), MOST_RESETS);
	}
	outputs->lost_soon = false;
}

/* The macro may have set any pin, and must not be overruled. An "off" that is owed still is. */
static void notice_failsafe(struct edip_outputs *outputs)
{
	char name[EDIP_LINE_NAME];

	for (unsigned int line = 0; line < outputs->count; line++) {
		struct output *output = &outputs->line[line];

		if (output->level != output->safe)
			dev_warn(outputs->dev, "%s is not switched on again after the fail-safe\n",
				 edip_line_name(name, line));
		else if (output->state == OWED)
			continue;
		make_safe(output);
	}
}

/* Takes in what has happened to the module and to the lines' holders. */
static void bring_up_to_date(struct edip_outputs *outputs)
{
	struct edip_status now;
	unsigned int line;

	lockdep_assert_held(&outputs->lock);
	edip_get_status(outputs->listener.edip, &now);
	for_each_set_bit(line, outputs->released, outputs->count)
		make_safe(&outputs->line[line]);
	if (now.failsafes != outputs->seen.failsafes)
		notice_failsafe(outputs);
	if (now.resets != outputs->seen.resets)
		notice_reset(outputs);
	/* An upload ends with a new connection. */
	if (now.connection != outputs->seen.connection && outputs->barred == -EBUSY)
		outputs->barred = 0;
	outputs->seen = now;
}

/* Returns OUT1 to OUT8 as the change leaves them, or -1 if any of them is not ours to write. */
static int whole_port(const struct edip_outputs *outputs, const struct change *change)
{
	int port = 0;

	for (unsigned int line = 0; line < EDIP_PINS; line++) {
		if (test_bit(line, change->lines))
			port |= test_bit(line, change->levels) << line;
		else if (outputs->line[line].state == SET)
			port |= outputs->line[line].level << line;
		else
			return -1;
	}
	return port;
}

static void put_commands(const struct edip_outputs *outputs, const struct change *change,
			 struct edip_batch *batch)
{
	int port = whole_port(outputs, change);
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
static int send(struct edip_outputs *outputs, struct change *change)
{
	struct edip *edip = outputs->listener.edip;
	struct edip_batch batch = EDIP_BATCH(edip->dialect, outputs->commands);
	int ret = -EIO;

	put_commands(outputs, change, &batch);
	if (batch.error || !batch.len)
		return batch.error;
	if (outputs->barred)
		return outputs->barred;
	for (int try = 0; ret == -EIO && try < TRIES; try++) {
		struct edip_message message = {
			.xfer = { .buf = batch.buf, .len = batch.len, .flags = EDIP_XFER_SWITCH },
			.connection = outputs->seen.connection,
		};

		ret = edip_run(edip, &message);
		change->in_doubt |= ret && message.xfer.started_at;
	}
	return ret;
}

/* Sends the levels that are owed; or, to a new connection, all that are ours. */
static int catch_up(struct edip_outputs *outputs, bool all)
{
	DECLARE_BITMAP(released, EDIP_MAX_LINES);
	DECLARE_BITMAP(lines, EDIP_MAX_LINES) = { };
	DECLARE_BITMAP(levels, EDIP_MAX_LINES) = { };
	struct change change = { lines, levels };
	unsigned int line;
	int ret;

	bitmap_copy(released, outputs->released, EDIP_MAX_LINES);
	bring_up_to_date(outputs);
	for (line = 0; line < outputs->count; line++) {
		const struct output *output = &outputs->line[line];

		__assign_bit(line, lines, output->state == OWED || (all && output->state == SET));
		__assign_bit(line, levels, output->level);
	}
	ret = send(outputs, &change);
	for_each_set_bit(line, released, outputs->count)
		clear_bit(line, outputs->released);
	wake_up_all(&outputs->listener.edip->changed);
	if (ret)
		return ret;

	for_each_set_bit(line, lines, outputs->count)
		outputs->line[line].state = SET;
	if (outputs->deferred_at)
		dev_info(outputs->dev, "the outputs are up to date, %lld ms late\n",
			 (long long)ktime_ms_delta(ktime_get(), outputs->deferred_at));
	outputs->deferred_at = 0;
	return 0;
}

/* After any worse error than -EIO, the next connection does it. */
static void send_what_is_owed(struct work_struct *work)
{
	struct edip_outputs *outputs = container_of(work, struct edip_outputs, work);

	mutex_lock(&outputs->lock);
	if (catch_up(outputs, false) == -EIO)
		queue_work(system_dfl_wq, work);
	mutex_unlock(&outputs->lock);
}

static void note_accepted(struct output *output, bool level, enum output_state state)
{
	WRITE_ONCE(output->level, level);
	output->state = state;
	output->resets = 0;
}

static void note_refused(struct output *output, bool level, bool in_doubt)
{
	if (level == output->level)
		return;
	/* An "on" that may have arrived is taken back. */
	if (level != output->safe) {
		if (in_doubt)
			output->state = OWED;
		return;
	}
	/* The older "on" is no longer wanted, and must never be sent again. */
	if (output->state == OWED)
		WRITE_ONCE(output->level, level);
	else
		output->state = WITHDRAWN;
}

static void note_failure(struct edip_outputs *outputs, const struct change *change, bool defer)
{
	char name[EDIP_LINE_NAME];
	unsigned int line;

	for_each_set_bit(line, change->lines, outputs->count) {
		bool level = test_bit(line, change->levels);

		if (!defer) {
			note_refused(&outputs->line[line], level, change->in_doubt);
			continue;
		}
		note_accepted(&outputs->line[line], level, OWED);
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
	struct change change = { lines, levels };
	unsigned int line;
	int ret;

	if (mutex_lock_killable(&outputs->lock))
		return -EINTR;
	do {
		bring_up_to_date(outputs);
		ret = send(outputs, &change);
	} while (ret == -ECANCELED);

	/* Those were an earlier holder's. */
	for_each_set_bit(line, lines, outputs->count)
		clear_bit(line, outputs->released);
	if (!ret) {
		for_each_set_bit(line, lines, outputs->count)
			note_accepted(&outputs->line[line], test_bit(line, levels), SET);
	} else if (ret == -EOPNOTSUPP) {
		dev_err_ratelimited(outputs->dev, "cannot set an output without ESC YW\n");
	} else {
		/* A process that is being killed believes nothing any more. */
		note_failure(outputs, &change,
			     on_failure == EDIP_DEFER && !fatal_signal_pending(current));
	}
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
	return edip_outputs_get(outputs, line) || outputs->line[line].safe;
}

/* The holder may be dying, so the work sends the safe level, however long that takes. */
void edip_outputs_release(struct edip_outputs *outputs, unsigned int line)
{
	if (!outputs->line[line].listed)
		return;
	set_bit(line, outputs->released);
	queue_work(system_dfl_wq, &outputs->work);
	wait_event_timeout(outputs->listener.edip->changed, !test_bit(line, outputs->released),
			   RELEASE_WAIT);
}

/* Sends the safe levels. If that succeeds, later writes fail with this error. */
static int bar(struct edip_outputs *outputs, int error)
{
	bool any_listed = false;
	int ret;

	for (unsigned int line = 0; line < outputs->count; line++) {
		if (outputs->line[line].listed)
			make_safe(&outputs->line[line]);
		any_listed |= outputs->line[line].listed;
	}
	if (!any_listed)
		return 0;
	ret = catch_up(outputs, false);
	if (ret)
		queue_work(system_dfl_wq, &outputs->work);
	else
		outputs->barred = error;
	return ret;
}

/* For shutdown and unbinding. The outputs that are not listed keep their levels. */
void edip_outputs_shut_down(struct edip_outputs *outputs)
{
	int ret;

	mutex_lock(&outputs->lock);
	ret = bar(outputs, -ESHUTDOWN);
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
		ret = bar(outputs, -EBUSY);
	} else {
		outputs->restored_at = ktime_get();
		ret = catch_up(outputs, true);
	}
	mutex_unlock(&outputs->lock);
	return ret;
}

static int add_safe_output(struct edip_outputs *outputs, u32 line, u32 level)
{
	const char *problem = NULL;

	if (line >= outputs->count || edip_line_is_input(line))
		problem = "is no output";
	else if (edip_line_is_taken(outputs->listener.edip, line))
		problem = "is taken by the keypad or the shift registers";
	else if (outputs->line[line].listed)
		problem = "is listed twice";
	else if (level > 1)
		problem = "needs a level of 0 or 1";
	if (problem)
		return dev_err_probe(outputs->dev, -EINVAL,
				     "displayvisions,safe-outputs: line %u %s\n", line, problem);
	outputs->line[line] = (struct output){ .listed = true, .safe = level };
	make_safe(&outputs->line[line]);
	return 0;
}

static int read_safe_outputs(struct edip_outputs *outputs)
{
	static const char name[] = "displayvisions,safe-outputs";
	struct device *node = outputs->listener.edip->dev;
	int count = device_property_count_u32(node, name), ret;
	u32 *cells;

	if (!device_property_present(node, name))
		return 0;
	if (count <= 0 || count % 2)
		return dev_err_probe(outputs->dev, -EINVAL,
				     "%s takes pairs of a line and a level\n", name);
	cells = devm_kcalloc(outputs->dev, count, sizeof(*cells), GFP_KERNEL);
	if (!cells)
		return -ENOMEM;
	ret = device_property_read_u32_array(node, name, cells, count);
	for (int i = 0; !ret && i < count; i += 2)
		ret = add_safe_output(outputs, cells[i], cells[i + 1]);
	return ret;
}

static void stop(void *data)
{
	struct edip_outputs *outputs = data;

	edip_outputs_shut_down(outputs);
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
	INIT_WORK(&outputs->work, send_what_is_owed);

	ret = read_safe_outputs(outputs);
	if (!ret)
		ret = devm_add_action_or_reset(dev, stop, outputs);
	if (!ret)
		ret = devm_edip_subscribe(dev, &outputs->listener);
	return ret ? ERR_PTR(ret) : outputs;
}
