// SPDX-License-Identifier: GPL-2.0
/*
 * A module whose address straps are all 0 takes its RS-485 address from ESC KA in its start
 * macros. If the power fails while those are being programmed, it starts at address 0, where
 * nobody would look for it to program it again.
 *
 * Taking another module for ours would switch the wrong loads. So the one at address 0 gets
 * our address only if no node has address 0, every other node's module answers, it has our
 * model's screen, and its flash is incomplete.
 */
#include <linux/slab.h>

#include "core.h"

#include "../compat.h"

/* A link of its own keeps what we know of our module apart from a stranger's state. */
struct edip_rescue {
	struct edip_bus bus;
	struct edip_link link;
};

static void edip_rescue_drop_record(struct edip_link *link, const struct edip_record *record)
{
}

/* Returns 0 if the module is ours, -ENODEV if not, or an error of the link. */
static int edip_rescue_identify(struct edip_link *link)
{
	const struct edip_model *model = link->dialect.model;
	u8 buf[4], info[2 * EDIP_INFO_LEN] = { 0 };
	struct edip_batch batch = EDIP_BATCH(&link->dialect, buf);
	struct edip_xfer xfer = {
		.buf = buf, .flags = EDIP_XFER_SYNC, .reply_type = EDIP_REC_INFO, .reply = info,
		.reply_size = sizeof(info),
	};
	int ret;

	edip_batch_add(&batch, EDIP_OP_INFO);
	xfer.len = batch.len;
	ret = edip_link_transfer(link, &xfer);
	if (ret)
		return ret;
	if (get_unaligned_le16(info + EDIP_INFO_AT_WIDTH) != model->width ||
	    get_unaligned_le16(info + EDIP_INFO_AT_HEIGHT) != model->height)
		return -ENODEV;
	if (get_unaligned_le16(info + EDIP_INFO_AT_FLASH_CRC) ==
	    get_unaligned_le16(info + EDIP_INFO_AT_FLASH_CRC_EXPECTED))
		return -ENODEV;
	return 0;
}

static int edip_rescue_try(struct edip_rescue *rescue, struct edip_link *own)
{
	struct edip_link *link = &rescue->link;
	int ret;

	rescue->bus = *own->bus;
	rescue->bus.address = 0;
	link->name = own->name;
	link->on_record = edip_rescue_drop_record;
	link->poll_us = own->poll_us;
	edip_link_init(link, &rescue->bus, own->dialect.model, own->token);
	/* With other settings than its own, our link finds that the module has reset. */
	link->settings.reply_size--;
	edip_link_expect_module(link, false);
	edip_link_give_up_soon(link, true);

	ret = edip_link_connect(link);
	if (!ret)
		ret = edip_rescue_identify(link);
	if (!ret)
		ret = edip_link_move_module(link, own->bus->address);
	edip_link_release(link);
	return ret;
}

/* For a module that does not answer. Returns whether it may now. */
bool edip_rescue_address(struct edip_core *core)
{
	struct edip_link *own = &core->link;
	struct edip_rescue *rescue;
	int ret;

	lockdep_assert_held(&core->link_lock);
	if (!own->bus->line || test_bit(0, own->bus->line->declared))
		return false;
	if (core->outage.has_seen_stranger || !edip_link_alone_is_missing(own))
		return false;
	rescue = kzalloc_obj(*rescue);
	if (!rescue)
		return false;
	edip_link_release(own);
	ret = edip_rescue_try(rescue, own);
	kfree(rescue);

	core->outage.has_seen_stranger = ret == -ENODEV;
	if (ret)
		return false;
	dev_warn(core->edip.dev,
		 "the module was at address 0 with an incomplete flash: it has its address until it resets, so flash it again\n");
	return true;
}
