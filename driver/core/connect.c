// SPDX-License-Identifier: GPL-2.0
/* Finding the module, at probe and after it has reset or gone away. */
#include <linux/ctype.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/gpio/consumer.h>

#include "core.h"

#define RESET_PULSE_US	10000
#define START_UP_MS	2200
/* A module that an earlier boot left in mid-packet needs this much silence. */
#define SILENCE_MS	2100
#define EAGER_MS	500
#define RETRY_MS	400
#define SILENCE_EVERY	8
#define RESET_EVERY	16
#define INFO_TOUCH_X	6
#define INFO_TOUCH_Y	7

static int ask(struct edip_core *core, unsigned int op, u8 type, u8 *reply, size_t size)
{
	u8 buf[4];
	struct edip_batch batch = EDIP_BATCH(&core->link.dialect, buf);
	struct edip_xfer xfer = {
		.buf = buf, .flags = EDIP_XFER_SYNC, .reply_type = type, .reply = reply,
		.reply_size = size,
	};

	edip_batch_add(&batch, op);
	xfer.len = batch.len;
	return edip_link_transfer(&core->link, &xfer) ?: (int)min(xfer.reply_len, size);
}

static int ask_text(struct edip_core *core, unsigned int op, u8 type, char *text, size_t size)
{
	u8 reply[255] = { 0 };
	int len = ask(core, op, type, reply, sizeof(reply));

	memset(text, 0, size);
	for (int i = 0; i < len && i < size - 1 && reply[i]; i++)
		text[i] = isascii(reply[i]) && isprint(reply[i]) ? reply[i] : '?';
	return min(len, 0);
}

/* Returns -ENODEV, with the version string in *status, if it is another module. */
static int identify(struct edip_core *core, struct edip_status *status, bool any_model)
{
	struct edip_dialect found;
	int ret;

	ret = ask_text(core, EDIP_OP_VERSION, EDIP_REC_VERSION, status->version,
		       sizeof(status->version));
	if (ret)
		return ret;
	if (!edip_parse_version(status->version, &found) ||
	    (!any_model && found.model != core->link.dialect.model))
		return -ENODEV;
	core->link.dialect = found;

	ret = ask_text(core, EDIP_OP_PROJECT, EDIP_REC_PROJECT, status->project,
		       sizeof(status->project));
	ret = ret ?: ask(core, EDIP_OP_INFO, EDIP_REC_INFO, status->info, sizeof(status->info));
	return ret < 0 ? ret : ret == EDIP_INFO_LEN ? 0 : -ETIMEDOUT;
}

/* Brings the link up, and the screen into a known state if it is ours. */
static int connect(struct edip_core *core, struct edip_status *status, bool any_model)
{
	u8 buf[EDIP_SCREEN_SETUP_BYTES];
	struct edip_batch setup = EDIP_BATCH(&core->link.dialect, buf);
	int ret;

	core->asleep = false;
	ret = edip_link_connect(&core->link) ?: identify(core, status, any_model);
	if (!ret && !READ_ONCE(core->status.native)) {
		struct edip_xfer xfer = { .buf = buf, .flags = EDIP_XFER_SYNC };

		edip_screen_setup(&setup);
		xfer.len = setup.len;
		ret = edip_link_transfer(&core->link, &xfer);
	}
	edip_link_release(&core->link);
	if (ret)
		return ret;

	status->up = true;
	status->packet_size = core->link.packet_size;
	core->link.record_at = ktime_sub_ms(ktime_get(), 2 * EDIP_CHECK_MS);
	spin_lock(&core->lock);
	status->native = core->status.native;
	status->macros_held = !status->native;
	core->status = *status;
	core->epoch++;
	spin_unlock(&core->lock);
	return 0;
}

/* This also clears the outputs, so it is the last resort. */
static void pulse_reset(struct edip_core *core)
{
	gpiod_set_value_cansleep(core->reset, 1);
	fsleep(RESET_PULSE_US);
	gpiod_set_value_cansleep(core->reset, 0);
}

static int connect_within(struct edip_core *core, struct edip_status *status, bool any_model,
			  unsigned int ms)
{
	ktime_t start = ktime_get();

	for (;;) {
		int ret = connect(core, status, any_model);

		if (!ret || ret == -ENODEV || ktime_ms_delta(ktime_get(), start) > ms)
			return ret;
		msleep(50);
	}
}

int edip_connect_first(struct edip_core *core, bool any_model)
{
	const char *expected = any_model ? "eDIP" : core->link.dialect.model->name;
	struct device *dev = core->edip.dev;
	struct edip_status status = { };
	int ret;

	core->link.absent = true;
	if (any_model || edip_retry_running()) {
		ret = connect_within(core, &status, any_model, EAGER_MS);
	} else {
		core->link.hurry = true;
		ret = connect(core, &status, false);
		core->link.hurry = false;
		if (ret && ret != -ENODEV)
			return edip_retry_later(dev);
	}
	if (ret == -ENOLINK) {
		msleep(SILENCE_MS);
		core->link.absent = false;
		ret = connect_within(core, &status, any_model, 0);
	}
	if (ret && ret != -ENODEV && core->reset) {
		pulse_reset(core);
		ret = connect_within(core, &status, any_model, START_UP_MS);
	}

	if (ret == -ENOLINK)
		return dev_err_probe(dev, -ENXIO,
				     "no answer from the module: check its power, %s\n",
				     core->link.bus->advice);
	if (ret == -ENODEV)
		return dev_err_probe(dev, ret, "check 'compatible': expected an %s, found \"%s\"\n",
				     expected, status.version);
	if (ret)
		return dev_err_probe(dev, ret,
				     "the module answers but runs no commands: a stored macro may be looping (see pin DPOM)\n");

	core->edip.has_touch = !core->link.dialect.model->paper &&
			       (status.info[INFO_TOUCH_X] == '+' ||
				status.info[INFO_TOUCH_Y] == '+' || strstr(status.version, "TP+"));
	dev_info(dev, "%s\n", status.version);
	return 0;
}

static void mark_down(struct edip_core *core, int error)
{
	core->retries = 0;
	core->link_error = error;
	core->retry_at = ktime_get();
	spin_lock(&core->lock);
	core->status.up = false;
	core->epoch++;
	spin_unlock(&core->lock);
	edip_announce(core, BIT(EDIP_EVENT_LOST));
}

void edip_link_failed(struct edip_core *core, int error)
{
	const char *what = "has stopped running commands";

	lockdep_assert_held(&core->link_lock);

	if (error == -ECONNRESET)
		what = "has reset";
	if (error == -ENOLINK)
		what = "does not answer";
	if (!READ_ONCE(core->link.hurry))
		dev_warn_ratelimited(core->edip.dev, "the module %s\n", what);
	mark_down(core, error);
}

void edip_reconnect(struct edip_core *core)
{
	struct edip_status status = { };
	int ret = connect(core, &status, false);

	if (!ret) {
		if (core->link_error != -ECONNRESET)
			dev_info_ratelimited(core->edip.dev, "the module is back\n");
		edip_announce(core, BIT(EDIP_EVENT_RESTORE) | BIT(EDIP_EVENT_SCREEN));
		return;
	}
	if (ret == -ENODEV && core->link_error != ret)
		dev_err(core->edip.dev, "another module is connected: \"%s\"\n", status.version);
	core->link_error = ret;

	core->retries++;
	if (core->reset && ret != -ENODEV && (ret != -ENOLINK || !(core->retries % RESET_EVERY)))
		pulse_reset(core);
	core->retry_at = ktime_add_ms(ktime_get(),
				      core->retries % SILENCE_EVERY ? RETRY_MS : SILENCE_MS);
}

/**
 * edip_flash_begin - keep the link for a flash file, sent with EDIP_XFER_RAW
 * @edip: the module
 *
 * Return: 0, or -EBUSY if it is kept already.
 */
int edip_flash_begin(struct edip *edip)
{
	struct edip_core *core = to_core(edip);
	bool busy;

	spin_lock(&core->lock);
	busy = core->flashing;
	core->flashing = true;
	core->epoch++;
	spin_unlock(&core->lock);
	return busy ? -EBUSY : 0;
}
EXPORT_SYMBOL_GPL(edip_flash_begin);

/**
 * edip_flash_end - start afresh with whatever the flash file has made of the module
 * @edip: the module
 *
 * Return: 0 once the module is back and its status is read again, or an error.
 */
int edip_flash_end(struct edip *edip)
{
	struct edip_core *core = to_core(edip);
	struct edip_status status = { };
	int ret = -ESHUTDOWN;

	mutex_lock(&core->link_lock);
	mark_down(core, -ECONNRESET);
	if (!READ_ONCE(core->stopped))
		ret = connect_within(core, &status, false, 2 * START_UP_MS);
	spin_lock(&core->lock);
	core->flashing = false;
	spin_unlock(&core->lock);
	if (!ret)
		edip_announce(core, BIT(EDIP_EVENT_RESTORE) | BIT(EDIP_EVENT_SCREEN));
	WRITE_ONCE(core->link.attention, true);
	mutex_unlock(&core->link_lock);
	wake_up(&core->wait);
	return ret;
}
EXPORT_SYMBOL_GPL(edip_flash_end);

/**
 * edip_get_status - take a copy of the status
 * @edip: the module
 * @status: receives it
 */
void edip_get_status(struct edip *edip, struct edip_status *status)
{
	struct edip_core *core = to_core(edip);

	spin_lock(&core->lock);
	*status = core->status;
	spin_unlock(&core->lock);
}
EXPORT_SYMBOL_GPL(edip_get_status);
