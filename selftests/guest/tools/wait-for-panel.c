// SPDX-License-Identifier: GPL-2.0
/* Waits for the panel's devices. With --idle, also until it is up to date. */
#include "../lib/panel.h"

int main(int argc, char **argv)
{
	panel_wait();
	if (argc > 1)
		wait_until_idle();
	return 0;
}
