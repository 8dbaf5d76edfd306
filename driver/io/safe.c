// SPDX-License-Identifier: GPL-2.0
/* Reads and checks displayvisions,safe-outputs and displayvisions,output-timeout-ms. */
#include <linux/property.h>
#include <linux/slab.h>

#include "ports.h"

#define LIST			"displayvisions,safe-outputs"
#define TIMEOUT			"displayvisions,output-timeout-ms"
#define LONGEST_TIMEOUT_MS	86400000

static int edip_safe_add(struct device *dev, struct edip_safe_outputs *safe, u32 line, u32 level)
{
	const struct edip *edip = edip_from_child(dev);
	const char *problem = NULL;

	if (line >= edip_line_count(edip) || edip_line_is_input(line))
		problem = "is no output";
	else if (edip_line_is_taken(edip, line))
		problem = "is taken by the keypad or the shift registers";
	else if (test_bit(line, safe->listed))
		problem = "is listed twice";
	else if (level > 1)
		problem = "needs a level of 0 or 1";
	if (problem)
		return dev_err_probe(dev, -EINVAL, LIST ": line %u %s\n", line, problem);
	__set_bit(line, safe->listed);
	__assign_bit(line, safe->levels, level);
	return 0;
}

static int edip_safe_read_list(struct device *dev, struct edip_safe_outputs *safe)
{
	struct device *node = edip_from_child(dev)->dev;
	int count = device_property_count_u32(node, LIST), ret;
	u32 *cells;

	if (!device_property_present(node, LIST))
		return 0;
	if (count <= 0 || count % 2)
		return dev_err_probe(dev, -EINVAL, LIST " takes pairs of a line and a level\n");
	cells = devm_kcalloc(dev, count, sizeof(*cells), GFP_KERNEL);
	if (!cells)
		return -ENOMEM;
	ret = device_property_read_u32_array(node, LIST, cells, count);
	for (int i = 0; !ret && i < count; i += 2)
		ret = edip_safe_add(dev, safe, cells[i], cells[i + 1]);
	return ret;
}

static int edip_safe_read_timeout(struct device *dev, struct edip_safe_outputs *safe)
{
	struct device *node = edip_from_child(dev)->dev;

	if (!device_property_present(node, TIMEOUT))
		return 0;
	if (!device_property_present(node, LIST))
		return dev_err_probe(dev, -EINVAL, TIMEOUT " needs " LIST "\n");
	device_property_read_u32(node, TIMEOUT, &safe->timeout_ms);
	if (!safe->timeout_ms || safe->timeout_ms > LONGEST_TIMEOUT_MS)
		return dev_err_probe(dev, -EINVAL, TIMEOUT " must be 1 to %d\n",
				     LONGEST_TIMEOUT_MS);
	return 0;
}

/* Fills in a zeroed structure. An error has been logged. */
int edip_safe_outputs_read(struct device *dev, struct edip_safe_outputs *safe)
{
	return edip_safe_read_list(dev, safe) ?: edip_safe_read_timeout(dev, safe);
}
