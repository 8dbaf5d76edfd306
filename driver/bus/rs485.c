// SPDX-License-Identifier: GPL-2.0
/* Makes a device of each child node of an RS-485 line. The core does the selecting. */
#include <linux/platform_device.h>
#include <linux/property.h>

#include "uart.h"

static void remove_module(void *data)
{
	platform_device_unregister(data);
}

static int add_module(struct device *dev, struct fwnode_handle *node, const struct edip_bus *bus)
{
	struct platform_device_info info = {
		.parent = dev,
		.fwnode = node,
		.name = EDIP_UART_MODULE,
		.id = PLATFORM_DEVID_AUTO,
		.data = bus,
		.size_data = sizeof(*bus),
	};
	struct platform_device *pdev = platform_device_register_full(&info);

	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	return devm_add_action_or_reset(dev, remove_module, pdev);
}

static int declare(struct device *dev, struct fwnode_handle *node, struct edip_line *line)
{
	u32 address;

	if (fwnode_property_read_u32(node, "reg", &address) || address >= EDIP_ADDRESSES ||
	    __test_and_set_bit(address, line->declared))
		return dev_err_probe(dev, -EINVAL,
				     "%pfwP needs a 'reg' of its own, from 0 to 255\n", node);
	return 0;
}

int devm_edip_add_rs485_modules(struct device *dev, struct edip_uart *uart)
{
	struct edip_bus bus = uart->bus;
	struct fwnode_handle *node;
	int ret = 0;

	bus.line = devm_kzalloc(dev, sizeof(*bus.line), GFP_KERNEL);
	if (!bus.line)
		return -ENOMEM;
	sema_init(&bus.line->lock, 1);
	device_for_each_child_node(dev, node)
		if (!ret)
			ret = declare(dev, node, bus.line);

	/* An earlier boot may have left any of them selected. */
	bitmap_copy(bus.line->selected, bus.line->declared, EDIP_ADDRESSES);
	__set_bit(EDIP_DEFAULT_ADDRESS, bus.line->selected);
	if (test_bit(EDIP_DEFAULT_ADDRESS, bus.line->declared) &&
	    bitmap_weight(bus.line->declared, EDIP_ADDRESSES) > 1)
		dev_warn(dev, "avoid address 7: after a reset it runs what is meant for others\n");

	device_for_each_child_node(dev, node) {
		u32 address = 0;

		fwnode_property_read_u32(node, "reg", &address);
		bus.address = address;
		if (!ret)
			ret = add_module(dev, node, &bus);
	}
	return ret;
}
