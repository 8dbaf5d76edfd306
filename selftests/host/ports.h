/* SPDX-License-Identifier: GPL-2.0 */
/* One rig and its GPIO lines, for the tests of the outputs */
#ifndef HOST_PORTS_H
#define HOST_PORTS_H

#include "rig.h"

#define PINS (rig->module->s.outputs)

static struct rig *rig;

static inline void start(const char *properties)
{
	if (rig)
		rig_close(rig);
	kernel_hides_gpio_errors = false;
	rig = rig_open_with("ediptft32", BUS_UART, properties);
}

static inline int set(int line, int level)
{
	return rig->gpio->set(rig->gpio, line, level);
}

static inline int get(int line)
{
	return rig->gpio->get(rig->gpio, line);
}

static inline void reset(void)
{
	module_reset(rig->module);
	rig_settle(rig);
}

#endif
