// SPDX-License-Identifier: GPL-2.0
/* Native commands from user space. A write is checked whole before any of it is sent. */
#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/slab.h>

#include "control.h"

#define MAX_PAUSE_MS		300000
#define ECHO_HEADER		4

/* What a write needs, gathered over its commands. */
struct needs {
	unsigned int flags;
	unsigned int pause_ms;
	bool enables_macros;
};

/* The reply parser could not find the end of a larger image, and would read pixels as events. */
static bool hardcopy_is_too_large(const struct edip_dialect *dialect, const u8 *command)
{
	const u8 *corners = command + 3;

	if (!dialect->model->wide_coordinates)
		return false;
	for (int axis = 0; axis < 2; axis++) {
		s16 first = get_unaligned_le16(corners + 2 * axis);
		s16 second = get_unaligned_le16(corners + 2 * axis + 4);

		if (abs(second - first) >= EDIP_G16_MAX_SIDE)
			return true;
	}
	return false;
}

/* The parameters are a kind, or 'A' for all, and two numbers. */
static bool disables_kept_macro(const struct edip *edip, const u8 *parameters)
{
	for (const char *kind = "NX"; *kind; kind++) {
		int kept = edip_kept_macro(edip, *kind);

		if (parameters[0] != *kind && parameters[0] != 'A')
			continue;
		if (kept >= parameters[1] && kept <= parameters[2])
			return true;
	}
	return false;
}

/* The parameters are a key and its macro. */
static bool takes_release_away(const struct edip *edip, const u8 *parameters)
{
	int kept = edip_kept_macro(edip, 'X');

	return kept >= 0 && parameters[0] == EDIP_RELEASED_KEY && parameters[1] != kept;
}

static int note_command(const struct edip *edip, struct needs *needs, const struct edip_scan *scan,
			const u8 *bytes, size_t len)
{
	needs->flags |= scan->command->flags;

	switch (scan->op) {
	case EDIP_OP_HARDCOPY:
		return hardcopy_is_too_large(scan->dialect, bytes) ? -ERANGE : 0;
	case EDIP_OP_MACRO_DISABLE:
		return disables_kept_macro(edip, bytes + 3) ? -EBUSY : 0;
	case EDIP_OP_KEY_MACRO:
		return takes_release_away(edip, bytes + 3) ? -EBUSY : 0;
	case EDIP_OP_MACRO_ENABLE:
		needs->enables_macros = true;
		return 0;
	case EDIP_OP_WAIT:
		needs->pause_ms += bytes[len - 1] * EDIP_PAUSE_STEP_MS;
		return needs->pause_ms > MAX_PAUSE_MS ? -ERANGE : 0;
	case EDIP_OP_ECHO:
		/* An echoed ESC could forge a key press, or one of the link's echoes. */
		return memchr(bytes + ECHO_HEADER, EDIP_ESC, len - ECHO_HEADER) ? -EPROTO : 0;
	default:
		return 0;
	}
}

static int check_syntax(const struct edip *edip, const u8 *buf, size_t len, struct needs *needs)
{
	static const int errors[] = {
		[EDIP_SCAN_STRAY] = -EILSEQ, [EDIP_SCAN_UNKNOWN] = -EOPNOTSUPP,
		[EDIP_SCAN_RANGE] = -ERANGE, [EDIP_SCAN_IMAGE] = -EBADMSG,
	};
	struct edip_scan scan = { .dialect = edip->dialect };

	for (size_t i = 0, start = 0; i < len; i++) {
		enum edip_scan_result result = edip_scan_byte(&scan, buf[i]);
		int ret = errors[result];

		if (result == EDIP_SCAN_TEXT)
			needs->flags |= EDIP_USES_SCREEN;
		if (result == EDIP_SCAN_END)
			ret = note_command(edip, needs, &scan, buf + start, i + 1 - start);
		if (ret)
			return ret;
		if (edip_scan_idle(&scan))
			start = i + 1;
	}
	return edip_scan_idle(&scan) ? 0 : -ENODATA;
}

static int check_rights(struct edip_control *control, const struct edip_file *file,
			unsigned int flags)
{
	const struct edip_file *owner = READ_ONCE(control->owner);

	if (flags & EDIP_USES_LINK)
		return -EPROTO;
	if (flags & READ_ONCE(control->edip->in_use))
		return -EBUSY;
	if (flags & EDIP_USES_EEPROM && !capable(CAP_SYS_RAWIO))
		return -EPERM;
	if (flags & EDIP_USES_SCREEN && !edip_control_may_draw(control, file))
		return -EACCES;
	/* A macro may draw, so it must not run over another program's screen. */
	if (flags & EDIP_RUNS_MACRO && owner && owner != file)
		return -EACCES;
	return 0;
}

/* The file is NULL for sysfs. Returns once the commands have run. */
int edip_control_run(struct edip_control *control, struct edip_file *file, const u8 *buf,
		     size_t len)
{
	struct needs needs = { };
	int ret;

	lockdep_assert_held(&control->lock);
	ret = check_syntax(control->edip, buf, len, &needs);
	if (ret)
		return ret;
	ret = check_rights(control, file, needs.flags);
	if (ret)
		return ret;
	if (needs.flags & (EDIP_USES_SCREEN | EDIP_RUNS_MACRO))
		control->tag = 0;
	if (!(needs.flags & EDIP_RUNS_MACRO)) {
		if (file && needs.enables_macros)
			file->enabled_macros = true;
		return edip_control_send(control, buf, len);
	}

	edip_screen_pause(control->edip);
	ret = edip_control_send(control, buf, len);
	edip_screen_repaint(control->edip);
	return ret;
}

static int write_commands(struct edip_file *file, const u8 *buf, size_t len)
{
	struct edip_batch plain = { .dialect = file->control->edip->dialect, .size = 2 * len };
	int ret;

	plain.buf = kvmalloc(plain.size, GFP_KERNEL_ACCOUNT);
	if (!plain.buf)
		return -ENOMEM;
	edip_batch_put_unwrapped(&plain, buf, len);
	ret = edip_control_run(file->control, file, plain.buf, plain.len);
	kvfree(plain.buf);
	return ret;
}

/* After a gap, the rest of a flash file would mean something else. */
static int write_flash(struct edip_file *file, const u8 *buf, size_t len)
{
	struct edip_xfer xfer = { .buf = buf, .len = len, .flags = EDIP_XFER_RAW };

	if (!file->flash_error)
		file->flash_error = edip_control_transfer(file->control, &xfer);
	return file->flash_error;
}

ssize_t edip_control_write(struct file *filp, const char __user *data, size_t len, loff_t *pos)
{
	struct edip_file *file = filp->private_data;
	struct edip_control *control = file->control;
	u8 *buf;
	int ret;

	if (!len || len > EDIP_MAX_WRITE)
		return len ? -EMSGSIZE : 0;
	buf = vmemdup_user(data, len);
	if (IS_ERR(buf))
		return PTR_ERR(buf);

	ret = edip_control_enter(control);
	if (!ret) {
		if (file->flashing)
			ret = write_flash(file, buf, len);
		else
			ret = write_commands(file, buf, len);
		edip_control_leave(control);
	}
	kvfree(buf);
	return ret ? ret : len;
}
