// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps &edip_status.macros_until. The module does not say that a stored macro has run, and
 * one may switch any output. So we watch for the commands that run or enable them. From then
 * on anything may happen, until the screen's setup has disabled them all again.
 */
#include "core.h"

enum edip_macro_effect {
	EDIP_MACROS_UNAFFECTED,
	EDIP_MACROS_ENABLED,
	EDIP_MACROS_RUN,
};

/* The command ends with the byte at @last. */
static enum edip_macro_effect edip_macro_effect(const struct edip *edip,
						const struct edip_scan *scan, const u8 *last)
{
	int kept = edip_kept_macro(edip, 'X');

	if (scan->op == EDIP_OP_MACRO_PROCESSES)
		return *last ? EDIP_MACROS_ENABLED : EDIP_MACROS_UNAFFECTED;
	if (scan->op == EDIP_OP_MACRO_ENABLE) {
		u8 kind = last[-2];

		/* A normal macro has to be called. */
		if (kind == 'N' || (kind == 'X' && *last == kept))
			return EDIP_MACROS_UNAFFECTED;
		return EDIP_MACROS_ENABLED;
	}
	if (scan->op == (EDIP_OP_MACRO_RUN | 'X') && *last == kept)
		return EDIP_MACROS_UNAFFECTED;
	return scan->command->flags & EDIP_RUNS_MACRO ? EDIP_MACROS_RUN : EDIP_MACROS_UNAFFECTED;
}

/* For a transfer that has ended, whether it has succeeded or not */
void edip_note_macros(struct edip_core *core, const struct edip_xfer *xfer)
{
	struct edip_scan scan = { .dialect = core->edip.dialect };
	enum edip_macro_effect effect = EDIP_MACROS_UNAFFECTED;

	for (size_t at = 0; at < xfer->len; at++) {
		enum edip_macro_effect own;

		if (edip_scan_byte(&scan, xfer->buf[at]) != EDIP_SCAN_END)
			continue;
		own = edip_macro_effect(&core->edip, &scan, xfer->buf + at);
		effect = max(effect, own);
	}
	if (effect == EDIP_MACROS_UNAFFECTED)
		return;
	spin_lock(&core->lock);
	core->macros_until = KTIME_MAX;
	spin_unlock(&core->lock);
	if (effect == EDIP_MACROS_RUN)
		edip_announce(core, EDIP_EVENT_MACRO);
}
