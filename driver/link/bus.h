/* SPDX-License-Identifier: GPL-2.0 */
/* All that the core knows of a bus. */
#ifndef EDIP_BUS_H
#define EDIP_BUS_H

#include <linux/bitmap.h>
#include <linux/ktime.h>
#include <linux/semaphore.h>

#include "../commands/model.h"

#include "frame.h"
#define EDIP_ADDRESSES		256
/* The module with this address is selected after a reset. */
#define EDIP_DEFAULT_ADDRESS	7

struct device;
struct edip_bus;
struct edip_link;

/**
 * struct edip_bus_ops - moves bytes; never called concurrently
 * @write: send a frame, to which an answer of up to @expect bytes is due.
 *	Returns 0 or a negative error.
 * @read: receive up to @len bytes, waiting up to @timeout_us in all. Returns
 *	their number or a negative error. A clocked bus never waits, and returns
 *	0x00 or 0xff while the module has nothing to say.
 * @wake: wake a module that has powered down
 * @try_other_way: optional; changes between two ways of moving bytes, because the
 *	module is not understood. Returns false if there is no point in that.
 */
struct edip_bus_ops {
	int (*write)(struct edip_bus *bus, const u8 *buf, size_t len, size_t expect);
	int (*read)(struct edip_bus *bus, u8 *buf, size_t len, unsigned int timeout_us);
	void (*wake)(struct edip_bus *bus);
	bool (*try_other_way)(struct edip_bus *bus);
};

/**
 * struct edip_evidence - what shows that a line clips or delays the answers, or the host hangs
 * @bare: a bit for each of the last replies, set if it lacked its ACK; bit 0 is the newest
 * @unanswered: a frame has had no answer since the last reply that was late
 * @in_step: replies since anything was missing or surplus
 * @late: times that replies have come late, since the line was last well in step
 * @active_at: when the host last sent a frame or read an answer
 * @hangs: times that it has done neither for long
 */
struct edip_evidence {
	u32 bare;
	bool unanswered;
	u8 in_step, late;
	ktime_t active_at;
	u32 hangs;
};

/**
 * struct edip_line - an RS-485 line that several modules share
 * @lock: protects the members from here to @heard_at, and the &edip_turn of each link that waits
 * @holder: the link whose turn it is, or NULL; it has the members after @heard_at to itself
 * @waiting: the first of the links that wait
 * @failsafe_ms: the shortest fail-safe time on the line, or 0
 * @retry_at: before this, the line is not for modules that do not answer
 * @stalled_at: when one of those last gave it back
 * @heard_at: when a module that does answer last did
 * @declared: the modules' addresses; never changes
 * @selected: those that may be selected
 * @last_selected: the one that was last meant to be
 * @silent: those that have stopped answering while selected, and may come back so
 * @missing: those that have not answered their selection, but may just have heard it
 * @reminded: the one of those that was last told to deselect itself
 * @unsettled: a late answer may still arrive
 * @acks_expected: deselections since the last request whose ACK, if any, is still on its way
 * @answer_us: how long a selection usually takes, or 0 until one has been acknowledged
 * @evidence: of what is wrong with the line
 * @glitches: answers that were lost although their module was well, each soon after the last
 * @glitch_at: when the last was
 */
struct edip_line {
	struct semaphore lock;
	struct edip_link *holder, *waiting;
	unsigned int failsafe_ms;
	ktime_t retry_at, stalled_at, heard_at;
	DECLARE_BITMAP(declared, EDIP_ADDRESSES);
	DECLARE_BITMAP(selected, EDIP_ADDRESSES);
	DECLARE_BITMAP(silent, EDIP_ADDRESSES);
	DECLARE_BITMAP(missing, EDIP_ADDRESSES);
	unsigned int last_selected, reminded;
	bool unsettled;
	unsigned int acks_expected;
	unsigned int answer_us;
	struct edip_evidence evidence;
	unsigned int glitches;
	ktime_t glitch_at;
};

/**
 * struct edip_bus - one module's connection
 * @ops: the operations
 * @context: the bus driver's
 * @core: the core's
 * @byte_ns: time that a byte takes
 * @max_frame: longest frame that one transfer carries, or 0 for any
 * @max_answer: longest answer that one transfer carries, or 0 for any
 * @clocked: SPI or I2C, where the host must ask for each byte
 * @line: the shared line, or NULL if the module is alone
 * @address: the module's address on @line or on I2C, or its SPI chip select
 * @advice: what to check if the module does not answer
 * @rotation: stands in for the property, on a module without a firmware node
 * @native: likewise for "displayvisions,native-screen"
 * @touch: likewise for "displayvisions,force-touch"
 *
 * A managed software node cannot carry the last three: the GPIO and IIO devices
 * share the module's node, and each would drop its reference when removed.
 */
struct edip_bus {
	const struct edip_bus_ops *ops;
	void *context;
	struct edip_core *core;
	unsigned int byte_ns;
	unsigned int max_frame;
	unsigned int max_answer;
	bool clocked;
	struct edip_line *line;
	u8 address;
	const char *advice;
	u32 rotation;
	bool native, touch;
};

/* A table of struct of_device_id with every model, and then the given entries */
#define EDIP_OF_IDS(...) {				\
	{ .compatible = "displayvisions,ediptft32" },	\
	{ .compatible = "displayvisions,ediptft43" },	\
	{ .compatible = "displayvisions,ediptft57" },	\
	{ .compatible = "displayvisions,ediptft70" },	\
	{ .compatible = "displayvisions,elabel20" },	\
	__VA_ARGS__ }

int edip_probe(struct device *dev, struct edip_bus *bus, const struct edip_model *model, int irq);
void edip_shutdown(struct device *dev);
const struct edip_model *edip_declared_model(struct device *dev, const char *name);

extern const struct dev_pm_ops edip_pm_ops;

#endif
