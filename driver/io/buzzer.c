// SPDX-License-Identifier: GPL-2.0
/* The buzzer output, for the console bell. It has one pitch. */
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/workqueue.h>

#include "input.h"

#include "../compat.h"

/* The parameter of ESC YS. From 2 on, it is tenths of a second. */
enum { TONE_OFF, TONE_ON, TONE_SHORTEST };

/* Bits of edip_buzzer.state */
enum { BUZZER_ON, BUZZER_STARTED };

struct edip_buzzer {
	struct edip_listener listener;
	struct edip *edip;
	struct work_struct work;
	unsigned long state;
	bool sounding;
};

/* A bell may be over before the link gets to it; it must sound all the same. */
static void edip_buzzer_work(struct work_struct *work)
{
	struct edip_buzzer *buzzer = container_of(work, struct edip_buzzer, work);
	bool started = test_and_clear_bit(BUZZER_STARTED, &buzzer->state);
	bool on = test_bit(BUZZER_ON, &buzzer->state);
	int tone = TONE_OFF, ret;

	if (on)
		tone = TONE_ON;
	else if (started)
		tone = TONE_SHORTEST;
	else if (!buzzer->sounding)
		return;

	ret = edip_command(buzzer->edip, EDIP_OP_BUZZER, tone);
	/* After an error it may be on, and must be switched off later. */
	buzzer->sounding = on || ret;
}

static int edip_buzzer_sound(struct input_dev *input, unsigned int type, unsigned int code,
			     int value)
{
	struct edip_buzzer *buzzer = input_get_drvdata(input);

	if (type != EV_SND)
		return -EINVAL;
	assign_bit(BUZZER_ON, &buzzer->state, value);
	if (value)
		set_bit(BUZZER_STARTED, &buzzer->state);
	queue_work(system_dfl_wq, &buzzer->work);
	return 0;
}

static int edip_buzzer_event(struct edip_listener *listener, enum edip_event event)
{
	if (event == EDIP_EVENT_RESTORE)
		queue_work(system_dfl_wq,
			   &container_of(listener, struct edip_buzzer, listener)->work);
	return 0;
}

static void silence(void *data)
{
	struct edip_buzzer *buzzer = data;

	clear_bit(BUZZER_ON, &buzzer->state);
	clear_bit(BUZZER_STARTED, &buzzer->state);
	queue_work(system_dfl_wq, &buzzer->work);
	flush_work(&buzzer->work);
}

static int edip_buzzer_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip_buzzer *buzzer;
	struct input_dev *input;
	int ret;

	buzzer = devm_kzalloc(dev, sizeof(*buzzer), GFP_KERNEL);
	input = devm_edip_input_allocate(dev, "eDIP buzzer");
	if (!buzzer || !input)
		return -ENOMEM;
	platform_set_drvdata(pdev, buzzer);
	buzzer->edip = edip_from_child(dev);
	buzzer->listener.event = edip_buzzer_event;
	INIT_WORK(&buzzer->work, edip_buzzer_work);

	input->event = edip_buzzer_sound;
	input_set_drvdata(input, buzzer);
	input_set_capability(input, EV_SND, SND_BELL);
	input_set_capability(input, EV_SND, SND_TONE);

	ret = devm_add_action_or_reset(dev, silence, buzzer);
	if (ret)
		return ret;
	ret = edip_input_register(dev, input);
	if (ret)
		return ret;
	return devm_edip_subscribe(dev, &buzzer->listener);
}

static void edip_buzzer_shutdown(struct platform_device *pdev)
{
	silence(platform_get_drvdata(pdev));
}

static int edip_buzzer_suspend(struct device *dev)
{
	silence(dev_get_drvdata(dev));
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(edip_buzzer_pm_ops, edip_buzzer_suspend, NULL);

static struct platform_driver edip_buzzer_driver = {
	.driver = {
		.name = "edip-buzzer",
		.pm = pm_sleep_ptr(&edip_buzzer_pm_ops),
	},
	.probe = edip_buzzer_probe,
	.shutdown = edip_buzzer_shutdown,
};
module_platform_driver(edip_buzzer_driver);

MODULE_ALIAS("platform:edip-buzzer");
MODULE_DESCRIPTION("Buzzer of eDIP displays");
MODULE_LICENSE("GPL");
