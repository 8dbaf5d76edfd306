// SPDX-License-Identifier: GPL-2.0
/* What the log says when there is no connection. Each cause is named once in an outage. */
#include "core.h"

/* Returns true once in an outage for each cause. */
bool edip_first_time(struct edip_core *core, enum edip_cause cause)
{
	return !test_and_set_bit(cause, &core->outage.said);
}

static void say_silence(struct edip_core *core)
{
	struct device *dev = core->edip.dev;

	if (core->found)
		dev_warn_ratelimited(dev, "the module does not answer\n");
	else
		dev_err(dev, "no answer from the module: check its power, %s; pin DPROT must be open\n",
			core->link.bus->advice);
}

static void say_clipped(struct edip_core *core)
{
	dev_err_ratelimited(core->edip.dev,
			    "the answers lose their first byte: the host turns the RS-485 line round too late, so let the transceiver or the UART's hardware do that\n");
}

/* Names what is wrong with the line. */
void edip_say_symptom(struct edip_core *core, enum edip_symptom symptom)
{
	struct device *dev = core->edip.dev;

	switch (symptom) {
	case EDIP_SILENCE:
		if (edip_first_time(core, EDIP_CAUSE_SILENCE))
			say_silence(core);
		break;
	case EDIP_HUM:
		if (edip_first_time(core, EDIP_CAUSE_HUM))
			dev_err_ratelimited(dev, "the module does not answer, and the line hums: check its cable and power, and the line's pull-up or bias\n");
		break;
	case EDIP_GARBLED:
		if (edip_first_time(core, EDIP_CAUSE_GARBLED))
			dev_err_ratelimited(dev, "the answers are garbled: check the baud rate and the ground, and on RS-485 the addresses, A and B, and how soon the host turns the line round\n");
		break;
	case EDIP_CLIPPED:
		if (edip_first_time(core, EDIP_CAUSE_CLIPPED))
			say_clipped(core);
		break;
	case EDIP_LATE:
		if (edip_first_time(core, EDIP_CAUSE_LATE))
			dev_err_ratelimited(dev, "the answers come too late: the adapter or the line delays them by more than %u ms\n",
					    edip_link_patience_ms(&core->link));
		break;
	}
}

void edip_say_failsafe(struct edip_core *core, bool has_reset)
{
	struct device *dev = core->edip.dev;

	if (has_reset)
		dev_warn_ratelimited(dev, "the module has reset, and was away for longer than its fail-safe allows\n");
	else
		dev_warn_ratelimited(dev, "the module has heard nothing for too long, and has probably run its fail-safe macro\n");
}

void edip_say_other_model(struct edip_core *core, const char *version)
{
	struct device *dev = core->edip.dev;

	if (!edip_first_time(core, EDIP_CAUSE_OTHER_MODEL))
		return;
	if (edip_is_monochrome(version))
		dev_err(dev, "\"%s\" is a monochrome eDIP, which has other commands: this driver cannot drive it\n",
			version);
	else if (core->found)
		dev_err(dev, "another module is connected: \"%s\"\n", version);
	else if (core->declared)
		dev_err(dev, "check 'compatible': expected an %s, found \"%s\"\n",
			core->declared->name, version);
	else
		dev_err(dev, "\"%s\" is no model that this driver knows\n", version);
}

/* Why the link is down, in the words of Documentation/ABI. It may change at any time. */
const char *edip_trouble(struct edip_core *core)
{
	static const char *const symptoms[] = {
		[EDIP_SILENCE] = "silent", [EDIP_HUM] = "hum", [EDIP_GARBLED] = "garbled",
		[EDIP_CLIPPED] = "clipped", [EDIP_LATE] = "late",
	};

	if (READ_ONCE(core->state) != EDIP_DOWN)
		return "none";
	switch (READ_ONCE(core->outage.error)) {
	case -ENOLINK:
		return symptoms[READ_ONCE(core->outage.symptom)];
	case -ENODEV:
		return "other-model";
	case -EBUSY:
	case -ETIMEDOUT:
	case -ENOBUFS:
		return "busy";
	default:
		return "connecting";
	}
}

/* A line that clips only some answers stays up, but is very slow. */
void edip_explain_faults(struct edip_core *core)
{
	if (core->said_slow || core->link.symptom != EDIP_CLIPPED)
		return;
	core->said_slow = true;
	say_clipped(core);
}
