/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The input helpers read properties from an input device's parent, and devres
 * ties the device to that parent too. Ours are on the module's device, while
 * the input device must go with the child; so it changes parents in between.
 */
#ifndef EDIP_INPUT_H
#define EDIP_INPUT_H

#include <linux/input.h>

#include "../edip.h"
#include "../presses.h"

static inline struct input_dev *devm_edip_input_allocate(struct device *child, const char *name)
{
	struct input_dev *input = devm_input_allocate_device(child);

	if (input) {
		input->name = name;
		input->phys = dev_name(child->parent);
		input->id.bustype = BUS_HOST;
		input->dev.parent = child->parent;
	}
	return input;
}

static inline int edip_input_open(struct input_dev *input)
{
	struct edip *edip = input_get_drvdata(input);

	atomic_inc(&edip->watchers);
	return 0;
}

static inline void edip_input_close(struct input_dev *input)
{
	struct edip *edip = input_get_drvdata(input);

	atomic_dec(&edip->watchers);
}

static inline void edip_input_count_watchers(struct edip *edip, struct input_dev *input)
{
	input_set_drvdata(input, edip);
	input->open = edip_input_open;
	input->close = edip_input_close;
}

static inline int edip_input_register(struct device *child, struct input_dev *input)
{
	input->dev.parent = child;
	return input_register_device(input);
}

#endif
