// SPDX-License-Identifier: GPL-2.0
/* The touch panel, as one free touch area over the whole screen. */
#include <linux/input.h>
#include <linux/input/mt.h>
#include <linux/input/touchscreen.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "input.h"

#include "../compat.h"

enum { TOUCH_UP, TOUCH_DOWN, TOUCH_DRAG };
enum { ALL_TOUCH_SOUNDS = 0, NO_SOUND = 0, SAME_VOLUME = 255 };

/**
 * struct edip_touch - the touch panel
 * @listener: for the core
 * @input: the input device
 * @properties: the touchscreen-* properties
 * @beep: let the module beep at each touch
 * @presses: what is still to be reported
 * @lock: protects @ours
 * @ours: the touch areas on the module are ours
 */
struct edip_touch {
	struct edip_listener listener;
	struct input_dev *input;
	struct touchscreen_properties properties;
	bool beep;
	struct edip_presses presses;
	struct mutex lock;	/* see above */
	bool ours;
};

/* Some programs read only the multi-touch slot, and others only the plain axes. */
static void report(struct edip_presses *presses, const struct edip_press *finger)
{
	struct edip_touch *touch = container_of(presses, struct edip_touch, presses);
	struct input_dev *input = touch->input;

	if (finger->down)
		input_mt_report_slot_state(input, MT_TOOL_FINGER, true);
	touchscreen_report_pos(input, &touch->properties, finger->x, finger->y, true);
	if (!finger->down)
		input_mt_report_slot_inactive(input);
	touchscreen_report_pos(input, &touch->properties, finger->x, finger->y, false);
	input_report_key(input, BTN_TOUCH, finger->down);
	input_sync(input);
}

static void add_finger(struct edip_touch *touch, unsigned int x, unsigned int y, bool down)
{
	const struct edip *edip = touch->listener.edip;
	unsigned int right = edip->dialect->model->width - 1,
		     bottom = edip->dialect->model->height - 1;

	x = min(x, right);
	y = min(y, bottom);
	if (edip->rotation == 90 || edip->rotation == 180)
		x = right - x;
	if (edip->rotation >= 180)
		y = bottom - y;
	if (edip->rotation % 180)
		swap(x, y);
	edip_presses_add(&touch->presses, (struct edip_press){ .x = x, .y = y, .down = down });
}

static void edip_touch_record(struct edip_listener *listener, const struct edip_record *record)
{
	struct edip_touch *touch = container_of(listener, struct edip_touch, listener);

	if (record->type != EDIP_REC_TOUCH)
		return;

	mutex_lock(&touch->lock);
	if (touch->ours) {
		/* A second press means that the release was lost; a drag does for a press. */
		if (record->data[0] == TOUCH_DOWN)
			edip_presses_end(&touch->presses, 0);
		add_finger(touch, get_unaligned_le16(record->data + 1),
			   get_unaligned_le16(record->data + 3), record->data[0] != TOUCH_UP);
	}
	mutex_unlock(&touch->lock);
}

static void start_over(struct edip_touch *touch, bool ours)
{
	mutex_lock(&touch->lock);
	touch->ours = ours;
	edip_presses_end(&touch->presses, 0);
	mutex_unlock(&touch->lock);
}

static int edip_touch_event(struct edip_listener *listener, enum edip_event event)
{
	struct edip_touch *touch = container_of(listener, struct edip_touch, listener);
	struct edip *edip = listener->edip;
	const struct edip_model *model = edip->dialect->model;
	u8 buf[40];
	struct edip_batch batch = EDIP_BATCH(edip->dialect, buf);
	struct edip_status status;

	if (event == EDIP_EVENT_OVERFLOW)
		edip_presses_end(&touch->presses, EDIP_DOUBT_MS);
	if (event != EDIP_EVENT_LOST && event != EDIP_EVENT_SCREEN)
		return 0;
	edip_get_status(edip, &status);
	start_over(touch, event == EDIP_EVENT_SCREEN && status.drawable);
	if (!touch->ours)
		return 0;

	edip_batch_add(&batch, EDIP_OP_TOUCH_DELETE, 0, 0);
	edip_batch_add(&batch, EDIP_OP_TOUCH_BEEP, touch->beep);
	if (!touch->beep && edip_syntax_find(edip->dialect, EDIP_OP_TOUCH_SOUND))
		edip_batch_add(&batch, EDIP_OP_TOUCH_SOUND, ALL_TOUCH_SOUNDS, NO_SOUND,
			       SAME_VOLUME);
	edip_batch_add(&batch, EDIP_OP_TOUCH_FREE_AREA, 0, 0, model->width - 1, model->height - 1);
	edip_batch_add(&batch, EDIP_OP_TOUCH_ENABLE, 1);
	return edip_send(edip, &batch);
}

static void set_axis(struct input_dev *input, unsigned int axis, int pixels, int mm)
{
	input_set_abs_params(input, axis, 0, pixels - 1, 0, 0);
	input_abs_set_res(input, axis, DIV_ROUND_CLOSEST(pixels, mm));
}

static int edip_touch_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip *edip = edip_from_child(dev);
	const struct edip_model *model = edip->dialect->model;
	bool turned = edip->rotation % 180;
	struct edip_touch *touch;
	int ret;

	touch = devm_kzalloc(dev, sizeof(*touch), GFP_KERNEL);
	if (!touch)
		return -ENOMEM;
	touch->input = devm_edip_input_allocate(dev, "eDIP touchscreen");
	if (!touch->input)
		return -ENOMEM;
	mutex_init(&touch->lock);
	touch->beep = device_property_read_bool(edip->dev, "displayvisions,touch-beep");
	touch->presses.report = report;
	touch->listener.record = edip_touch_record;
	touch->listener.event = edip_touch_event;

	set_axis(touch->input, turned ? ABS_MT_POSITION_Y : ABS_MT_POSITION_X, model->width,
		 model->width_mm);
	set_axis(touch->input, turned ? ABS_MT_POSITION_X : ABS_MT_POSITION_Y, model->height,
		 model->height_mm);
	touchscreen_parse_properties(touch->input, true, &touch->properties);
	ret = input_mt_init_slots(touch->input, 1, INPUT_MT_DIRECT);
	if (ret)
		return ret;
	input_abs_set_fuzz(touch->input, ABS_X,
			   input_abs_get_fuzz(touch->input, ABS_MT_POSITION_X));
	input_abs_set_fuzz(touch->input, ABS_Y,
			   input_abs_get_fuzz(touch->input, ABS_MT_POSITION_Y));

	edip_input_count_watchers(edip, touch->input);
	ret = edip_input_register(dev, touch->input);
	if (ret)
		return ret;
	ret = devm_edip_presses_init(dev, &touch->presses);
	if (ret)
		return ret;
	return devm_edip_subscribe(dev, &touch->listener);
}

static struct platform_driver edip_touch_driver = {
	.driver.name = "edip-touch",
	.probe = edip_touch_probe,
};
module_platform_driver(edip_touch_driver);

MODULE_ALIAS("platform:edip-touch");
MODULE_DESCRIPTION("Touch panel of eDIP displays");
MODULE_LICENSE("GPL");
