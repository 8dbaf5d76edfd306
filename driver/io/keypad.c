// SPDX-License-Identifier: GPL-2.0
/*
 * The matrix keypad. The module reports only presses, so each is a press and a release. With
 * displayvisions,key-release a macro in its flash reports releases too, as key 0. That does
 * not say which key it was, so only one is down at a time.
 */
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
/* The last resort, for a release that was lost without a trace */
#define LONGEST_HOLD_MS		60000
/* A macro that has brought the link down so often in a row is left alone for a while. */
#define MOST_CRASHES		3
#define CRASH_MEMORY_MS		60000

/**
 * struct edip_keypad - the keypad
 * @listener: for the core
 * @input: the input device
 * @presses: what is still to be reported
 * @claim: makes sure that a release runs our macro
 * @debounce_ms: the property
 * @last_key: the key that was pressed last
 * @last_press: when that was
 * @wants_releases: displayvisions,key-release
 * @has_releases: the module has reported one since it was connected
 * @crashes: checks of the macro in a row that have brought the link down
 * @crashed_at: when the last of them did
 * @code: of the key that is down
 * @keymap: the codes, by scan code
 */
struct edip_keypad {
	struct edip_listener listener;
	struct input_dev *input;
	struct edip_presses presses;
	struct work_struct claim;
	u32 debounce_ms;
	u8 last_key;
	ktime_t last_press;
	bool wants_releases, has_releases;
	unsigned int crashes;
	ktime_t crashed_at;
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

/* Any other macro may have disabled ours, or have given the release to another with ESC YX. */
static void edip_keypad_put_claim(struct edip_batch *batch)
{
	edip_batch_add(batch, EDIP_OP_MACRO_ENABLE, 'X', EDIP_RELEASE_MACRO, EDIP_RELEASE_MACRO);
	edip_batch_add(batch, EDIP_OP_KEY_MACRO, EDIP_RELEASED_KEY, EDIP_RELEASE_MACRO);
}

static int edip_keypad_claim(struct edip_keypad *keypad)
{
	u8 buf[12];
	struct edip_batch batch = EDIP_BATCH(keypad->listener.edip->dialect, buf);

	if (!READ_ONCE(keypad->has_releases))
		return 0;
	edip_keypad_put_claim(&batch);
	return edip_send(keypad->listener.edip, &batch);
}

static void edip_keypad_claim_work(struct work_struct *work)
{
	edip_keypad_claim(container_of(work, struct edip_keypad, claim));
}

static void edip_keypad_record(struct edip_listener *listener, const struct edip_record *record)
{
	struct edip_keypad *keypad = container_of(listener, struct edip_keypad, listener);
	unsigned int columns = listener->edip->keypad_columns, key, scan;
	struct edip_status status;

	if (record->type != EDIP_REC_KEYPAD)
		return;
	key = record->data[0];
	if (key == EDIP_RELEASED_KEY) {
		WRITE_ONCE(keypad->has_releases, keypad->wants_releases);
		edip_presses_end(&keypad->presses, 0);
		return;
	}
	if (key > keymap_rows(listener->edip) * columns || bounces(keypad, key))
		return;

	scan = MATRIX_SCAN_CODE((key - 1) / columns, (key - 1) % columns, get_count_order(columns));
	edip_presses_end(&keypad->presses, 0);
	edip_presses_add(&keypad->presses, (struct edip_press){ .key = scan, .down = true });
	edip_presses_end(&keypad->presses, READ_ONCE(keypad->has_releases) ? LONGEST_HOLD_MS : 0);

	edip_get_status(listener->edip, &status);
	if (status.macros_until == KTIME_MAX)
		queue_work(system_highpri_wq, &keypad->claim);
}

/* Where macros are in the flash is a guess, so running one may crash the module. */
static int run_release_macro(struct edip_keypad *keypad)
{
	struct edip *edip = keypad->listener.edip;
	u8 buf[16];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);
	int ret;

	if (keypad->crashes >= MOST_CRASHES &&
	    ktime_ms_delta(ktime_get(), keypad->crashed_at) < CRASH_MEMORY_MS)
		return 0;
	WRITE_ONCE(edip->keeps_release_macro, true);
	edip_keypad_put_claim(&batch);
	edip_batch_add(&batch, EDIP_OP_MACRO_RUN | 'X', EDIP_RELEASE_MACRO);
	ret = edip_send(edip, &batch);
	if (!ret || ret == -EOPNOTSUPP) {
		keypad->crashes = 0;
		return 0;
	}
	if (ret == -ECONNRESET || ret == -ENOLINK || ret == -ETIMEDOUT) {
		keypad->crashes++;
		keypad->crashed_at = ktime_get();
	}
	return ret;
}

static int check_release_macro(struct edip_keypad *keypad)
{
	struct edip *edip = keypad->listener.edip;
	struct edip_status status;
	int ret = run_release_macro(keypad);

	if (ret || READ_ONCE(keypad->has_releases))
		return ret;
	dev_warn_ratelimited(edip->dev,
			     "matrix macro 0 %s, so keys cannot be held: each press is short\n",
			     keypad->crashes ? "crashes or stalls the module" :
					       "does not send ESC M 1 0");

	/* It is some other macro, and is treated as all the others are. */
	WRITE_ONCE(edip->keeps_release_macro, false);
	edip_get_status(edip, &status);
	if (!status.macros_held)
		return 0;
	return edip_command(edip, EDIP_OP_MACRO_DISABLE, 'X', EDIP_RELEASE_MACRO,
			    EDIP_RELEASE_MACRO);
}

static int edip_keypad_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_keypad *keypad = container_of(listener, struct edip_keypad, listener);
	u32 ms = min_t(u32, keypad->debounce_ms, MAX_DEBOUNCE_STEPS * DEBOUNCE_STEP_MS);
	struct edip *edip = listener->edip;
	int ret;

	if (event == EDIP_EVENT_OVERFLOW)
		edip_presses_end(&keypad->presses, EDIP_DOUBT_MS);
	if (event == EDIP_EVENT_MACRO)
		return edip_keypad_claim(keypad);
	if (event == EDIP_EVENT_FLASH)
		keypad->crashes = 0;
	if (event != EDIP_EVENT_LOST && event != EDIP_EVENT_RESTORE)
		return 0;
	WRITE_ONCE(keypad->has_releases, false);
	edip_presses_end(&keypad->presses, 0);
	if (event == EDIP_EVENT_LOST)
		return 0;

	ret = edip_command(edip, EDIP_OP_KEYPAD, edip->keypad_columns, edip->keypad_rows,
			   DIV_ROUND_UP(ms, DEBOUNCE_STEP_MS));
	if (ret || !keypad->wants_releases)
		return ret;
	return check_release_macro(keypad);
}

static void edip_keypad_stop(void *data)
{
	struct edip_keypad *keypad = data;

	cancel_work_sync(&keypad->claim);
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
	keypad->wants_releases = device_property_read_bool(edip->dev, "displayvisions,key-release");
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
	if (keypad->wants_releases && device_property_read_bool(edip->dev, "autorepeat"))
		__set_bit(EV_REP, keypad->input->evbit);

	edip_input_count_watchers(edip, keypad->input);
	ret = edip_input_register(dev, keypad->input);
	if (ret)
		return ret;
	ret = devm_edip_presses_init(dev, &keypad->presses);
	if (ret)
		return ret;
	INIT_WORK(&keypad->claim, edip_keypad_claim_work);
	ret = devm_add_action_or_reset(dev, edip_keypad_stop, keypad);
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
