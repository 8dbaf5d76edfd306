// SPDX-License-Identifier: GPL-2.0
#include <err.h>

#include "rig.h"

#define PATIENCE_MS	3600000
/* Any reset or outage is noticed in this time. */
#define NOTICE_MS	2500

static struct rig *rig_of(struct edip_display *display)
{
	return container_of(display->edip->dev, struct rig, dev);
}

/* In place of core/sysfs.c, display/kms.c and display/fbdev.c */

int devm_edip_add_attributes(struct edip_core *core)
{
	return 0;
}

int edip_kms_init(struct edip_display *display)
{
	display->mode = (struct drm_display_mode){ display->model->width, display->model->height };
	if (display->rotation % 180)
		swap(display->mode.hdisplay, display->mode.vdisplay);
	return 0;
}

int devm_edip_fbdev_setup(struct device *dev, struct edip_display *display)
{
	return 0;
}

void edip_fbdev_flush(struct drm_device *drm)
{
}

/* The linker leads two calls of the worker through here, so that we see how far it has got. */

typeof(edip_pace_sent) __real_edip_pace_sent, __wrap_edip_pace_sent;
typeof(edip_repair_step) __real_edip_repair_step, __wrap_edip_repair_step;

void __wrap_edip_pace_sent(struct edip_pace *pace, const struct edip_slice *slice, s64 started,
			   s64 ended)
{
	struct rig *rig = rig_of(container_of(pace, struct edip_display, pace));

	rig->slice = *slice;
	rig->slices++;
	__real_edip_pace_sent(pace, slice, started, ended);
}

bool __wrap_edip_repair_step(struct edip_display *display)
{
	struct rig *rig = rig_of(display);

	if (rect_empty(display->damage))
		rig->shown = display->commits;
	return rig->repairs && __real_edip_repair_step(display);
}

static void wait_for(bool (*condition)(void *data), struct rig *rig)
{
	if (!task_wait_for(condition, rig, PATIENCE_MS))
		errx(1, "the driver has not come to an end in an hour");
}

static void *child_data(struct rig *rig, const char *name)
{
	struct device *child = device_find_child_by_name(&rig->dev, name);

	return child ? dev_get_drvdata(child) : NULL;
}

static bool is_idle(void *data)
{
	struct rig *rig = data;
	struct edip_core *core = rig->core;

	if (core->state != EDIP_UP || core->screen == EDIP_SCREEN_SETUP_DUE)
		return false;
	if (work_busy(&core->discovery) || work_busy(&core->announce))
		return false;
	return !rig->display || !work_busy(&rig->display->work.work);
}

static void on_record(struct edip_listener *listener, const struct edip_record *record)
{
	struct rig *rig = container_of(listener, struct rig, listener);

	queue_put(&rig->records, (u8[]){ record->type, record->len }, 2);
	queue_put(&rig->records, record->data, record->len);
}

struct rig *rig_probe(struct sim_line *line, int index, struct edip_line *shared,
		      const char *properties)
{
	struct rig *rig = must_alloc(NULL, sizeof(*rig));

	wire_attach(&rig->wire, line, index, shared);
	rig->module = rig->wire.module;
	rig->model = rig->wire.model;
	strscpy(rig->properties, properties, sizeof(rig->properties));
	rig->dev = (struct device){ "rig", rig->properties };
	if (edip_probe(&rig->dev, &rig->wire.bus, rig->model, 0))
		errx(1, "the probe has failed; EDIP_LOG=1 says why");
	rig->core = rig->wire.bus.core;
	return rig;
}

void rig_wait_for_module(struct rig *rig)
{
	wait_for(is_idle, rig);

	rig->display = child_data(rig, "edip-drm");
	rig->gpio = child_data(rig, "edip-gpio");
	wait_for(is_idle, rig);
	rig->listener.record = on_record;
	devm_edip_subscribe(rig->display->drm.dev, &rig->listener);
}

struct rig *rig_attach(struct sim_line *line, int index, struct edip_line *shared,
		       const char *properties)
{
	struct rig *rig = rig_probe(line, index, shared, properties);

	rig_wait_for_module(rig);
	return rig;
}

struct rig *rig_open_with(const char *spec, enum sim_bus bus, const char *properties)
{
	struct sim_line *line = must_alloc(NULL, sizeof(*line));
	struct rig *rig;

	line->bus = bus;
	if (!wire_add_module(line, spec))
		exit(1);
	kernel_log_clear();
	rig = rig_attach(line, 0, NULL, properties);
	rig->owns_line = true;
	return rig;
}

struct rig *rig_open(const char *spec, enum sim_bus bus)
{
	return rig_open_with(spec, bus, "");
}

void rig_close(struct rig *rig)
{
	wire_watch = NULL;
	device_release_resources(&rig->dev);
	if (rig->owns_line) {
		line_free(rig->wire.line);
		free(rig->wire.line);
	}
	free(rig->records.data);
	free(rig);
	kernel_firmware.size = 0;
}

void rig_set_preview(bool on)
{
	*(bool *)kernel_find("preview") = on;
}

int rig_set_parameter(const char *name, const char *value)
{
	const struct kernel_param *param = kernel_find(name);

	return param->ops->set(value, param);
}

int rig_transfer(struct rig *rig, const void *commands, size_t len, unsigned int flags)
{
	struct edip_message message = {
		.xfer = { .buf = commands, .len = len, .flags = flags },
		.priority = EDIP_PRIORITY_NATIVE,
	};

	return edip_run(&rig->core->edip, &message);
}

bool rig_use_dictionary(struct rig *rig, const void *file, size_t len)
{
	kernel_firmware = (struct firmware){ file, len };
	if (edip_flash_begin(&rig->core->edip))
		errx(1, "the module cannot be flashed");
	/* The wire would take minutes for this. */
	for (size_t i = 0; i < len; i++)
		parser_feed(rig->module, &rig->module->parser, ((const u8 *)file)[i]);
	edip_flash_end(&rig->core->edip);
	rig_settle(rig);
	return rig->display->dictionary.state == EDIP_DICTIONARY_IN_USE;
}

void rig_update(struct rig *rig, const u16 *frame)
{
	const struct drm_display_mode *mode = &rig->display->mode;
	struct drm_framebuffer fb = { { { { sizeof(u16) } } }, { sizeof(u16) * mode->hdisplay } };
	struct drm_plane_state state = {
		.fb = &fb, .data = { { frame } }, .damage.x2 = mode->hdisplay,
		.damage.y2 = mode->vdisplay,
	};

	edip_frame_update(rig->display, &state, &state);
}

static bool has_been_sent(void *data)
{
	struct rig *rig = data;

	return rig->model->refreshes ? is_idle(rig) : rig->shown == rig->display->commits;
}

static bool has_stepped(void *data)
{
	struct rig *rig = data;

	return rig->slices || has_been_sent(rig);
}

bool rig_step(struct rig *rig)
{
	rig->slices = 0;
	wait_for(has_stepped, rig);
	wire_catch_up(&rig->wire);
	return rig->slices;
}

void rig_show(struct rig *rig, const u16 *frame)
{
	rig_update(rig, frame);
	wait_for(has_been_sent, rig);
}

void rig_settle(struct rig *rig)
{
	u32 epoch;

	do {
		wait_for(is_idle, rig);
		epoch = rig->core->epoch;
		msleep(NOTICE_MS);
	} while (epoch != rig->core->epoch || !is_idle(rig));
}

void rig_unplug(struct rig *rig, int wait_ms)
{
	rig->module->opt.plugged = 0;
	for (; wait_ms > 0; wait_ms -= 10) {
		fsleep(10000);
		wire_catch_up(&rig->wire);
	}
}

void rig_plug_in(struct rig *rig)
{
	wire_catch_up(&rig->wire);
	rig->module->opt.plugged = 1;
	rig->module->excused_until = rig->module->now + USEC_PER_MSEC * NOTICE_MS;
	rig_settle(rig);
}

void rig_drain(struct rig *rig)
{
	wire_catch_up(&rig->wire);
	while (queue_len(&rig->module->received) || rig->module->busy_until > rig->module->now) {
		fsleep(100);
		wire_catch_up(&rig->wire);
	}
}

size_t rig_pixels(const struct rig *rig)
{
	return (size_t)rig->model->width * rig->model->height;
}

size_t rig_wrong_pixels(struct rig *rig, const u16 *frame)
{
	const struct drm_display_mode *mode = &rig->display->mode;
	int rotation = rig->display->rotation;
	struct edip_rect screen = edip_rect(0, 0, mode->hdisplay, mode->vdisplay);
	struct edip_walk walk = edip_walk(rotation, screen, mode->hdisplay);
	const u16 *shown = rig->module->pixels;
	size_t wrong = 0;

	rig_drain(rig);
	if (!rotation && !memcmp(shown, frame, rig_pixels(rig) * sizeof(*frame)))
		return 0;
	for (int y = 0; y < walk.height; y++)
		for (int x = 0; x < walk.width; x++)
			wrong += *shown++ != frame[walk.start + y * walk.down + x * walk.right];
	return wrong;
}
