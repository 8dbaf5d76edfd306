// SPDX-License-Identifier: GPL-2.0
/* Suspending the guest, and living with what QEMU's devices make of that. */
#include <err.h>
#include <poll.h>
#include <sys/mman.h>

#include "panel.h"

#define CONSOLE_DRIVER "/sys/bus/virtio/drivers/virtio_console/"

/* The host's files do not come back from suspend, and any path through them would hang. */
void leave_host_files(void)
{
	if (mlockall(MCL_CURRENT) || chroot("/proc/1/root") || chdir("/"))
		err(1, "cannot move to the initramfs");
}

/* On Linux 7.3 the simulator's virtio port comes back from suspend disconnected. */
static void reconnect_simulator(void)
{
	struct pollfd port = { open("/dev/edip-sim", O_WRONLY), POLLOUT };
	char *device = realpath(find_path("/sys/class/virtio-ports/vport*/device"), NULL);

	for (int i = 0; i < 20 && poll(&port, 1, 100) >= 0 && port.revents != POLLOUT; i++)
		usleep(100000);
	close(port.fd);
	if (port.revents != POLLOUT) {
		CHECK_EQ(write_text(CONSOLE_DRIVER "unbind", "%s", basename(device)), 0);
		CHECK_EQ(write_text(CONSOLE_DRIVER "bind", "%s", basename(device)), 0);
		EVENTUALLY((port.fd = open("/dev/edip-sim", O_WRONLY)) >= 0);
		close(port.fd);
	}
	free(device);
}

void suspend_system(void)
{
	CHECK_EQ(write_text("/sys/power/pm_test", "devices"), 0);
	write_text("/sys/module/suspend/parameters/pm_test_delay", "1");
	CHECK_EQ(write_text("/sys/power/state", "freeze"), 0);
	reconnect_simulator();
}
