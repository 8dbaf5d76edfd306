// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the module, at probe and after it has reset or gone away. The search
 * never ends, since a module may be switched on at any time.
 */
#include <linux/ctype.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>

#include "core.h"

#include "../compat.h"

#define RESET_PULSE_US	10000
#define RETRY_MS	400
#define BUSY_RETRY_MS	50
/* A module that an earlier boot left in mid-packet needs this much silence. */
#define SILENCE_MS	2100
#define SILENCE_EVERY	8
/* After this many attempts, one silence among them, a module would have started. */
#define SEARCH_ATTEMPTS	3
#define RESET_ATTEMPTS	16
#define SAY_BUSY_MS	3000
/* Longer than the longest pause that one command can make, 25.5 s */
#define STUCK_MS	35000
/* The fail-safe is unarmed while the module swallows commands, so a reset is the lesser evil. */
#define UNARMED_MS	1000
/* The module may compute the CRC of its whole flash for ESC SI. */
#define FLASH_CHECK_MS	120000

/* Returns the length of the reply, which is 0 if there is none, or an error. */
static int ask(struct edip_core *core, unsigned int op, u8 type, u8 *reply, size_t size)
{
	u8 buf[4];
	struct edip_batch batch = EDIP_BATCH(&core->link.dialect, buf);
	struct edip_xfer xfer = {
		.buf = buf, .flags = EDIP_XFER_SYNC, .reply_type = type, .reply = reply,
		.reply_size = size, .timeout_ms = op == EDIP_OP_INFO ? FLASH_CHECK_MS : 0,
	};
	int ret;

	edip_batch_add(&batch, op);
	if (batch.error)
		return 0;
	xfer.len = batch.len;
	ret = edip_transfer(core, &xfer);
	return ret ? ret : (int)min(xfer.reply_len, size);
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

/* Fields that the reply lacks count as 0. Sets *by_size to the model with that screen, if any. */
static int ask_info(struct edip_core *core, struct edip_status *status,
		    const struct edip_model **by_size)
{
	u8 info[2 * EDIP_INFO_LEN] = { 0 };
	int len = ask(core, EDIP_OP_INFO, EDIP_REC_INFO, info, sizeof(info));

	core->outage.checks_flash = len == -ETIMEDOUT;
	if (len < 0)
		return len;
	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if (m->width == get_unaligned_le16(info + EDIP_INFO_AT_WIDTH) &&
		    m->height == get_unaligned_le16(info + EDIP_INFO_AT_HEIGHT))
			*by_size = m;
	status->touch = info[EDIP_INFO_AT_TOUCH_X] == '+' || info[EDIP_INFO_AT_TOUCH_Y] == '+' ||
			strstr(status->version, "TP+");
	status->flash_kb = get_unaligned_le16(info + EDIP_INFO_AT_FLASH_KB);
	status->flash_crc = get_unaligned_le16(info + EDIP_INFO_AT_FLASH_CRC);
	status->flash_crc_expected = get_unaligned_le16(info + EDIP_INFO_AT_FLASH_CRC_EXPECTED);
	status->flash_used = get_unaligned_le24(info + EDIP_INFO_AT_FLASH_USED);
	return 0;
}

/* Returns -ENODEV, with the version string in *status, if it is another module. */
static int identify(struct edip_core *core, struct edip_status *status)
{
	const struct edip_model *by_size = NULL;
	struct edip_dialect found = { };
	int ret;

	ret = ask_text(core, EDIP_OP_VERSION, EDIP_REC_VERSION, status->version,
		       sizeof(status->version));
	/* The eDIP320 has the size of an eDIPTFT32. */
	if (!ret && edip_is_monochrome(status->version))
		return -ENODEV;
	if (!ret)
		ret = ask_text(core, EDIP_OP_PROJECT, EDIP_REC_PROJECT, status->project,
			       sizeof(status->project));
	if (!ret)
		ret = ask_info(core, status, &by_size);
	if (ret)
		return ret;

	if (!edip_parse_version(status->version, &found))
		found.model = by_size;
	if (!found.model || (core->declared && found.model != core->declared))
		return -ENODEV;
	core->link.dialect.model = found.model;
	core->link.dialect.version = found.version;
	return 0;
}

/* A power-on macro, a flash file or an earlier boot may have disabled it. */
static int enable_failsafe_macro(struct edip_core *core)
{
	int macro = core->edip.failsafe_macro;
	u8 buf[8];
	struct edip_batch batch = EDIP_BATCH(&core->link.dialect, buf);
	struct edip_xfer xfer = { .buf = buf, .flags = EDIP_XFER_SYNC };

	if (macro < 0)
		return 0;
	edip_batch_add(&batch, EDIP_OP_MACRO_ENABLE, 'N', macro, macro);
	xfer.len = batch.len;
	return edip_transfer(core, &xfer);
}

/* What a shared line needs depends on its latency, which is known once a module has answered. */
static void edip_check_failsafe_time(struct edip_core *core)
{
	unsigned int least_ms = roundup(edip_link_longest_gap_ms(&core->link), 100);
	unsigned int ms = core->link.failsafe.ms;

	if (!ms || ms >= least_ms || core->said_failsafe_is_short)
		return;
	core->said_failsafe_is_short = true;
	dev_warn(core->edip.dev,
		 "displayvisions,failsafe-macro: this link can cause a silence of more than %u ms, so the macro may run without need; the least time that will do is %u ms\n",
		 ms, least_ms);
}

static void forget_attempts(struct edip_core *core, int cause)
{
	lockdep_assert_held(&core->link_lock);
	core->outage = (struct edip_outage){
		.cause = cause, .error = cause, .symptom = core->link.symptom,
	};
}

static void say_link_failed(struct edip_core *core, int error)
{
	if (error == -ENOLINK)
		edip_say_symptom(core, core->link.symptom);
	else if (error == -ECONNRESET)
		dev_warn_ratelimited(core->edip.dev, "the module has reset\n");
	else
		dev_warn_ratelimited(core->edip.dev, "the module has stopped running commands\n");
}

void edip_link_failed(struct edip_core *core, int error)
{
	forget_attempts(core, error);
	/* The next connection tells of the fail-safe. */
	if (error != -ETIME && !READ_ONCE(core->link.give_up_soon))
		say_link_failed(core, error);
	edip_state_down(core);
}

/* A reset clears the outputs and starts the power-on macro again, so there is one an outage. */
static void reset_once(struct edip_core *core)
{
	if (!core->reset || core->outage.reset_used)
		return;
	core->outage.reset_used = true;
	gpiod_set_value_cansleep(core->reset, 1);
	fsleep(RESET_PULSE_US);
	gpiod_set_value_cansleep(core->reset, 0);
}

/* Silence and garbled bytes may also be a module that is starting. */
static bool is_certain(const struct edip_core *core, enum edip_symptom symptom)
{
	const struct edip_outage *outage = &core->outage;
	/* These two are also what is left of the other symptoms in a short attempt. */
	bool is_explained = outage->said & EDIP_LINE_CAUSES;

	if (symptom == EDIP_SILENCE)
		return !is_explained && !core->found && outage->attempts >= SEARCH_ATTEMPTS;
	if (symptom == EDIP_GARBLED)
		return !is_explained && outage->symptom == EDIP_GARBLED;
	return true;
}

/* These return the milliseconds until the next attempt. */
static unsigned int after_silence(struct edip_core *core)
{
	enum edip_symptom symptom = core->link.symptom;
	bool is_alive = symptom == EDIP_CLIPPED || symptom == EDIP_LATE;
	unsigned int attempts = core->outage.attempts;

	if (attempts % SILENCE_EVERY == SEARCH_ATTEMPTS && edip_rescue_address(core))
		return 0;
	if (is_certain(core, symptom))
		edip_say_symptom(core, symptom);
	WRITE_ONCE(core->outage.symptom, symptom);
	if (!is_alive && attempts >= (core->found ? RESET_ATTEMPTS : SEARCH_ATTEMPTS))
		reset_once(core);
	if (core->found)
		return attempts % SILENCE_EVERY ? RETRY_MS : SILENCE_MS;

	/* On a shared line, the attempt before the verdict waits as long as for a live module. */
	if (attempts == SEARCH_ATTEMPTS - 1)
		edip_link_expect_module(&core->link, true);
	return attempts % SILENCE_EVERY == SEARCH_ATTEMPTS - 1 ? SILENCE_MS : RETRY_MS;
}

static unsigned int edip_after_swallowing(struct edip_core *core, s64 busy_ms)
{
	if (busy_ms >= STUCK_MS && edip_first_time(core, EDIP_CAUSE_BUSY))
		dev_err(core->edip.dev,
			"the module swallows all commands: reset it, in case it is inside a damaged image; if that does not help, it lacks ESC SB\n");
	if (busy_ms >= (core->link.failsafe.ms ? UNARMED_MS : STUCK_MS))
		reset_once(core);
	return 0;
}

static unsigned int after_busy(struct edip_core *core)
{
	s64 busy_ms = ktime_ms_delta(ktime_get(), core->outage.busy_since);

	if (core->link.padding.guessed >= EDIP_LARGEST_BUFFER && core->outage.error == -ETIMEDOUT)
		return edip_after_swallowing(core, busy_ms);
	if (core->outage.checks_flash && busy_ms < FLASH_CHECK_MS) {
		if (edip_first_time(core, EDIP_CAUSE_BUSY))
			dev_notice(core->edip.dev,
				   "waiting for the answer to ESC SI: the module may be checking its flash\n");
		return BUSY_RETRY_MS;
	}
	if (busy_ms >= SAY_BUSY_MS && edip_first_time(core, EDIP_CAUSE_BUSY))
		dev_notice(core->edip.dev,
			   "the module answers but runs no commands yet: waiting for a stored macro to end (if it loops, see pin DPOM; if there is none, it lacks ESC SB)\n");
	if (busy_ms >= STUCK_MS)
		reset_once(core);
	return BUSY_RETRY_MS;
}

static void note_failure(struct edip_core *core, int error, const struct edip_status *status)
{
	struct edip_outage *outage = &core->outage;
	bool busy = error == -EBUSY || error == -ETIMEDOUT || error == -ENOBUFS;
	unsigned int retry_ms;

	WRITE_ONCE(outage->error, error);
	/* A module that is found again in time has no need to run its fail-safe macro. */
	if (error == -ENOLINK && edip_failsafe_is_running(&core->link)) {
		WRITE_ONCE(outage->symptom, core->link.symptom);
		return;
	}
	WRITE_ONCE(outage->attempts, outage->attempts + 1);
	/* A module that is still sending an old hardcopy is not stuck. */
	if (!busy || core->link.waiting || outage->attempts == 1)
		outage->busy_since = ktime_get();

	if (error == -ENODEV)
		edip_say_other_model(core, status->version);

	if (busy)
		retry_ms = after_busy(core);
	else if (error == -ENODEV)
		retry_ms = SILENCE_MS;
	else if (error == -ENOLINK)
		retry_ms = after_silence(core);
	else
		retry_ms = RETRY_MS;
	outage->retry_at = ktime_add_ms(ktime_get(), retry_ms);
	wake_up_all(&core->edip.changed);
}

static void note_success(struct edip_core *core, struct edip_status *status)
{
	const struct edip_outage *outage = &core->outage;
	const struct edip_link *link = &core->link;

	if (!core->found)
		dev_info(core->edip.dev, "%s\n", status->version);
	else if (outage->said || (outage->cause && outage->cause != -ECONNRESET))
		dev_info_ratelimited(core->edip.dev, "the module is back\n");

	if (link->failsafe.expiries != core->status.failsafes)
		edip_say_failsafe(core, link->resets != core->status.resets);

	core->declared = core->link.dialect.model;
	WRITE_ONCE(core->old_faults, core->link.stats.faults);
	status->packet_size = core->link.packet_size;
	if (link->failsafe.ms)
		status->limits = edip_whole_image_limits(link->packet_size - EDIP_FAILSAFE_LEN);
	else
		status->limits = edip_image_limits(link->packet_size);
	status->failsafes = link->failsafe.expiries;
	status->connection = core->status.connection + 1;
	status->resets = core->link.resets;
	status->byte_ns = core->link.bus->byte_ns;
	forget_attempts(core, 0);
	edip_state_up(core, status);
}

/**
 * edip_connect - make one attempt to bring the module up
 * @core: the module, with its link_lock held
 *
 * Return: 0, -ENODEV for another model, or an error of edip_link_connect().
 */
int edip_connect(struct edip_core *core)
{
	struct edip_status status = { };
	int ret;

	lockdep_assert_held(&core->link_lock);
	ret = edip_connect_link(core);
	if (!ret)
		ret = identify(core, &status);
	if (!ret)
		ret = enable_failsafe_macro(core);
	/* That module's macros are not ours to run. */
	if (ret == -ENODEV)
		edip_link_pause_failsafe(&core->link);
	edip_check_failsafe_time(core);

	if (ret)
		note_failure(core, ret, &status);
	else
		note_success(core, &status);
	return ret;
}

/* Has the first search either found a module or logged why not? */
bool edip_search_has_verdict(void *data)
{
	struct edip_core *core = data;

	return READ_ONCE(core->found) || READ_ONCE(core->outage.said) ||
	       READ_ONCE(core->resets.in_a_row) >= EDIP_RESET_LOOP;
}
