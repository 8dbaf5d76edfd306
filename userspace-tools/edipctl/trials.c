// SPDX-License-Identifier: GPL-2.0
/* Runs the driver's trials through /dev/edipN. They draw on the screen. */
#include <errno.h>
#include <unistd.h>

#include "edipctl.h"

#define RETURN_SECONDS	60
#define MOST_FAULTS	100

struct device_trials {
	struct edip_trials trials;
	const struct device *device;
};

static int transfer(struct edip_trials *t)
{
	const struct device *device = container_of(t, struct device_trials, trials)->device;
	double start = seconds_now();
	int error = t->batch.len && write(device->fd, t->commands, t->batch.len) < 0 ? errno : 0;
	struct bytes reply;

	t->elapsed = (s64)((seconds_now() - start) * 1e9);
	reply = device_replies(device, EDIP_REC_HARDCOPY);
	memcpy(t->reply, reply.data, min(reply.len, sizeof(t->reply)));
	t->reply_len = reply.len;
	release(reply.data);
	/* The driver refuses a command that edip_core.skip_commands names. */
	return error == EOPNOTSUPP ? -ENOMSG : -error;
}

static void send_settings(const struct device *device, const struct edip_dialect *dialect)
{
	struct edip_batch batch = device_batch(dialect);

	edip_batch_drawing_defaults(&batch);
	device_write(device, &batch);
}

static void wait_for_return(const struct device *device)
{
	struct edip_info info = { 0 };

	for (double start = seconds_now(); !(info.flags & EDIP_INFO_LINK_UP); usleep(100000)) {
		device_ioctl(device, EDIP_IOC_INFO, &info, "wait for the module");
		errno = ENOLINK;
		if (seconds_now() - start > RETURN_SECONDS)
			device_fail(device, "go on with the trials");
	}
}

/* The trials of the unwanted EDIP_CAN_* are left out. */
struct edip_trials *device_trials(const struct device *device, const struct edip_dialect *dialect,
				  u32 unwanted)
{
	struct device_trials *all = allocate(sizeof(*all));
	struct edip_trials *t = &all->trials;
	u32 skip = 0;

	all->device = device;
	t->dialect = dialect;
	t->limits = edip_image_limits((int)device->info.packet_size);
	t->transfer = transfer;
	for (int line = 0; line < EDIP_TRIALS; line++)
		if (edip_trial_table[line].proves & unwanted)
			skip |= BIT(line);
	edip_trials_choose(t, skip, false);

	for (int faults = 0;; faults++) {
		edip_trials_connected(t, device->info.version, true);
		send_settings(device, dialect);
		errno = -edip_trials_run(t);
		if (!errno)
			return t;
		if (faults == MOST_FAULTS)
			device_fail(device, "run the trials");
		wait_for_return(device);
	}
}
