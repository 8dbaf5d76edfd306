// SPDX-License-Identifier: GPL-2.0
/* Running stored macros, and keeping what users have set for them. */
#include <linux/string.h>

#include "control.h"

static const char letters[EDIP_MACRO_KINDS + 1] = "NTPBXCVM";

const char *const edip_macro_names[EDIP_MACRO_KINDS] = {
	"normal", "touch", "port", "bit", "matrix", "process", "analog", "menu",
};

int edip_macro_kind(u8 letter)
{
	const char *found = memchr(letters, letter, EDIP_MACRO_KINDS);

	return found ? found - letters : -EINVAL;
}

/* Is it off only because the core keeps it from swallowing events? */
static bool held_back(struct edip_control *control, int kind, u8 number)
{
	struct edip_macro_settings *macros = &control->macros;
	struct edip_status status;

	edip_get_status(control->edip, &status);
	return status.macros_held && strchr(EDIP_EVENT_MACROS, letters[kind]) &&
	       !(status.native && letters[kind] == EDIP_MACRO_TOUCH) &&
	       !test_bit(number, macros->enabled[kind]) &&
	       !test_bit(number, macros->disabled[kind]);
}

int edip_macro_run(struct edip_control *control, struct edip_file *file, int kind, u8 number)
{
	u8 buf[16];
	struct edip_batch batch = EDIP_BATCH(control->edip->dialect, buf);
	bool lift = held_back(control, kind, number);

	if (lift)
		edip_batch_add(&batch, EDIP_OP_MACRO_ENABLE, letters[kind], number, number);
	edip_batch_add(&batch, EDIP_OP_MACRO_RUN | letters[kind], number);
	if (lift)
		edip_batch_disable_macros(&batch, control->edip, letters[kind], number, number);
	if (batch.error)
		return batch.error;
	return edip_control_run(control, file, buf, batch.len);
}

static int switch_range(struct edip *edip, int kind, u8 first, u8 last, bool enable)
{
	u8 buf[16];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);

	if (enable)
		edip_batch_add(&batch, EDIP_OP_MACRO_ENABLE, letters[kind], first, last);
	else
		edip_batch_disable_macros(&batch, edip, letters[kind], first, last);
	return edip_send(edip, &batch);
}

int edip_macro_enable(struct edip_control *control, int kind, u8 first, u8 last, bool enable)
{
	struct edip_macro_settings *macros = &control->macros;
	int ret;

	if (!edip_syntax_find(control->edip->dialect, EDIP_OP_MACRO_RUN | letters[kind]))
		return -EOPNOTSUPP;
	if (mutex_lock_killable(&macros->lock))
		return -EINTR;
	ret = switch_range(control->edip, kind, first, last, enable);
	if (!ret) {
		bitmap_set(enable ? macros->enabled[kind] : macros->disabled[kind], first,
			   last - first + 1);
		bitmap_clear(enable ? macros->disabled[kind] : macros->enabled[kind], first,
			     last - first + 1);
	}
	mutex_unlock(&macros->lock);
	return ret;
}

int edip_macro_set_page(struct edip_control *control, u8 page)
{
	int ret;

	if (mutex_lock_killable(&control->macros.lock))
		return -EINTR;
	ret = edip_command(control->edip, EDIP_OP_MACRO_PAGE, page);
	if (!ret)
		control->macros.page = page;
	mutex_unlock(&control->macros.lock);
	return ret;
}

static int restore_ranges(struct edip *edip, int kind, const unsigned long *numbers, bool enable)
{
	unsigned int first, end;

	for_each_set_bitrange(first, end, numbers, EDIP_MACRO_NUMBERS) {
		int ret = switch_range(edip, kind, first, end - 1, enable);

		if (ret)
			return ret;
	}
	return 0;
}

/* The core sets macros up afresh whenever it announces the screen. */
int edip_macro_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_macro_settings *macros =
		&container_of(listener, struct edip_control, listener)->macros;
	struct edip *edip = listener->edip;
	int ret = 0;

	mutex_lock(&macros->lock);
	if (event == EDIP_EVENT_RESTORE && macros->page >= 0)
		ret = edip_command(edip, EDIP_OP_MACRO_PAGE, macros->page);
	for (int i = 0; !ret && event == EDIP_EVENT_SCREEN && i < EDIP_MACRO_KINDS; i++) {
		ret = restore_ranges(edip, i, macros->enabled[i], true);
		if (!ret)
			ret = restore_ranges(edip, i, macros->disabled[i], false);
	}
	mutex_unlock(&macros->lock);
	return ret;
}
