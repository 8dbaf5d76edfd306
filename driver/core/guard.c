// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a command of the driver's own from crashing the module again and again. Each
 * reset makes the driver send its settings anew, so one bad command would be a loop.
 *
 *	        a transfer ends in a reset           one command does so twice more
 *	TRUSTING -------------------------> CAREFUL --------------------------------> it is avoided
 *	         <------------------------- each command goes alone
 *	           the module stays up
 *
 * The display guards its own commands, since it can tell their options apart.
 */
#include <linux/moduleparam.h>

#include "core.h"

#define MOST_CRASHES	3
#define CAREFUL_MS	5000

static char *skip_commands[EDIP_MAX_AVOIDED];
module_param_array(skip_commands, charp, NULL, 0444);
MODULE_PARM_DESC(skip_commands, "Commands that are never sent, by their two letters");

static bool avoid(struct edip_core *core, u16 op)
{
	u16 *avoided = core->link.dialect.avoided;

	for (int i = 0; i < EDIP_MAX_AVOIDED; i++) {
		if (!avoided[i]) {
			WRITE_ONCE(avoided[i], op);
			return true;
		}
	}
	return false;
}

void edip_guard_init(struct edip_core *core)
{
	for (int i = 0; i < EDIP_MAX_AVOIDED && skip_commands[i]; i++) {
		const char *name = skip_commands[i];

		/* The link cannot do without its echoes. */
		if (strlen(name) == 2 && EDIP_OP(name[0], name[1]) != EDIP_OP_ECHO)
			avoid(core, EDIP_OP(name[0], name[1]));
		else
			dev_warn(core->edip.dev, "skip_commands: cannot skip '%s'\n", name);
	}
}

/* Returns the length of the first command, and its name in *op. */
static size_t first_command(struct edip_core *core, const u8 *buf, size_t len, u16 *op)
{
	struct edip_scan scan = { .dialect = &core->link.dialect };
	size_t at = 0;

	while (at < len && edip_scan_byte(&scan, buf[at++]) == EDIP_SCAN_MORE)
		;
	*op = scan.op;
	return at;
}

/* The name is 0 if there are several commands. */
static int send_watched(struct edip_core *core, struct edip_xfer *xfer, u16 op)
{
	struct edip_guard *guard = &core->guard;
	int ret = edip_link_transfer(&core->link, xfer);

	if (ret && ret != -EIO) {
		guard->interrupted = true;
		guard->suspect = op;
	} else if (!ret && op && op == guard->culprit) {
		guard->crashes = 0;
	}
	return ret;
}

/* As edip_link_transfer(), for commands with EDIP_XFER_SYNC */
int edip_guarded_transfer(struct edip_core *core, struct edip_xfer *xfer)
{
	size_t len;
	u16 op;

	lockdep_assert_held(&core->link_lock);
	if (first_command(core, xfer->buf, xfer->len, &op) == xfer->len)
		return send_watched(core, xfer, op);
	if (xfer->reply || ktime_after(ktime_get(), core->guard.careful_until))
		return send_watched(core, xfer, 0);

	for (xfer->done = 0; xfer->done < xfer->len; xfer->done += len) {
		struct edip_xfer one = { .buf = xfer->buf + xfer->done, .flags = xfer->flags };
		int ret;

		len = first_command(core, one.buf, xfer->len - xfer->done, &op);
		one.len = len;
		ret = send_watched(core, &one, op);
		if (ret)
			return ret;
	}
	return 0;
}

/* Call it when the link has been configured. A cable that was pulled is nobody's fault. */
void edip_guard_connected(struct edip_core *core)
{
	struct edip_guard *guard = &core->guard;
	bool crashed = guard->interrupted && guard->resets != core->link.resets;
	u16 op = guard->suspect;

	guard->interrupted = false;
	guard->resets = core->link.resets;
	guard->careful_until = ktime_add_ms(ktime_get(), crashed ? CAREFUL_MS : 0);
	if (!crashed)
		return;

	/* A crash among several commands counts for whichever is found out next. */
	if (guard->culprit && guard->culprit != op)
		guard->crashes = 0;
	guard->culprit = op;
	guard->crashes = op ? guard->crashes + 1 : 1;
	if (guard->crashes < MOST_CRASHES || !avoid(core, op))
		return;
	guard->crashes = 0;
	dev_err(core->edip.dev,
		"ESC %c%c crashes the module: doing without it (edip_core.skip_commands=%c%c does so from the start)\n",
		op >> 8, op & 0xff, op >> 8, op & 0xff);
}
