// SPDX-License-Identifier: GPL-2.0
/* The matrix keypad. The module reports only presses, so each is a press and a release. */
#include <linux/input/matrix_keypad.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "input.h"

#define MAX_KEYS		64
#define DEBOUNCE_STEP_MS	10
/* The datasheets' text allows 15 steps, but their tables only 7. */
#define MAX_DEBOUNCE_STEPS	7
#define DEFAULT_DEBOUNCE_MS	30

struct edip_keypad {
	struct edip_listener listener;
	struct input_dev *input;
	struct edip_presses presses;
	u32 debounce_ms;
	u8 last_key;
	ktime_t last_press;
	unsigned short code;
	unsigned short keymap[MAX_KEYS];
};

/* Without rows, the keys are wired to ground and form one row. */
static unsigned int keymap_rows(const struct edip *edip)
{
	return edip->keypad_rows ?: 1;
}

/* What the module cannot debounce is done here. */
static bool bounces(struct edip_keypad *keypad, u8 key)
{
	if (keypad->debounce_ms > MAX_DEBOUNCE_STEPS * DEBOUNCE_STEP_MS &&
	    key == keypad->last_key &&
	    ktime_ms_delta(ktime_get(), keypad->last_press) < keypad->debounce_ms)
		return true;
	keypad->last_key = key;
	keypad->last_press = ktime_get();
	return false;
}

static void report(struct edip_presses *presses, const struct edip_press *press)
{
	struct edip_keypad *keypad = container_of(presses, struct edip_keypad, presses);

	/* The key may be given another code while it is down. */
	if (press->down)
		keypad->code = READ_ONCE(keypad->keymap[press->key]);
	input_event(keypad->input, EV_MSC, MSC_SCAN, press->key);
	input_report_key(keypad->input, keypad->code, press->down);
	input_sync(keypad->input);
}

static void edip_keypad_record(struct edip_listener *listener, const struct edip_record *record)
{
	struct edip_keypad *keypad = container_of(listener, struct edip_keypad, listener);
	unsigned int columns = listener->edip->keypad_columns, key, scan;

	if (record->type != EDIP_REC_KEYPAD)
		return;
	key = record->data[0];
	if (!key || key > keymap_rows(listener->edip) * columns || bounces(keypad, key))
		return;

	scan = MATRIX_SCAN_CODE((key - 1) / columns, (key - 1) % columns, get_count_order(columns));
	edip_presses_add(&keypad->presses, (struct edip_press){ .key = scan, .down = true });
	edip_presses_add(&keypad->presses, (struct edip_press){ .key = scan });
}

static int edip_keypad_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_keypad *keypad = container_of(listener, struct edip_keypad, listener);
	u32 ms = min_t(u32, keypad->debounce_ms, MAX_DEBOUNCE_STEPS * DEBOUNCE_STEP_MS);
	struct edip *edip = listener->edip;

	if (event != EDIP_EVENT_RESTORE)
		return 0;
	return edip_command(edip, EDIP_OP_KEYPAD, edip->keypad_columns, edip->keypad_rows,
			    DIV_ROUND_UP(ms, DEBOUNCE_STEP_MS));
}

static int edip_keypad_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip *edip = edip_from_child(dev);
	struct edip_keypad *keypad;
	int ret;

	keypad = devm_kzalloc(dev, sizeof(*keypad), GFP_KERNEL);
	if (!keypad)
		return -ENOMEM;
	keypad->input = devm_edip_input_allocate(dev, "eDIP keypad");
	if (!keypad->input)
		return -ENOMEM;
	keypad->debounce_ms = DEFAULT_DEBOUNCE_MS;
	device_property_read_u32(edip->dev, "debounce-delay-ms", &keypad->debounce_ms);
	keypad->presses.report = report;
	keypad->listener.record = edip_keypad_record;
	keypad->listener.event = edip_keypad_event;
	keypad->listener.uses = EDIP_USES_KEYPAD;

	ret = matrix_keypad_build_keymap(NULL, NULL, keymap_rows(edip), edip->keypad_columns,
					 keypad->keymap, keypad->input);
	if (ret)
		return dev_err_probe(dev, ret,
				     "linux,keymap is missing or does not fit the keypad\n");
	input_set_capability(keypad->input, EV_MSC, MSC_SCAN);

	edip_input_count_watchers(edip, keypad->input);
	ret = edip_input_register(dev, keypad->input);
	if (ret)
		return ret;
	ret = devm_edip_presses_init(dev, &keypad->presses);
	if (ret)
		return ret;
	return devm_edip_subscribe(dev, &keypad->listener);
}

static struct platform_driver edip_keypad_driver = {
	.driver.name = "edip-keypad",
	.probe = edip_keypad_probe,
};
module_platform_driver(edip_keypad_driver);

MODULE_ALIAS("platform:edip-keypad");
MODULE_DESCRIPTION("Matrix keypad of eDIP displays");
MODULE_LICENSE("GPL");
