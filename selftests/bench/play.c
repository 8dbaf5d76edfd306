// SPDX-License-Identifier: GPL-2.0
/* Plays a trace through the driver, and checks each frame on the simulator. */
#include "bench.h"

struct reader {
	struct rig *rig;
	const struct picture *frame;
	ktime_t since;
};

static const struct edip_model *model_for(int width, int height)
{
	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if (width <= m->width && height <= m->height && m->has_g16)
			return m;
	errx(1, "no model has %dx%d pixels", width, height);
}

/* For a picture of that size. A turned panel may be too narrow for it. */
struct rig *open_panel(int width, int height, const struct run *run)
{
	const struct edip_model *model = run->turned ? model_for(height, min(width, 480)) :
						       model_for(width, height);
	struct rig *rig;
	char spec[200], properties[100];

	snprintf(spec, sizeof(spec), "%s%s%s", strchr(model->compatible, ',') + 1,
		 run->speeds ? "," : "", run->speeds ?: "");
	snprintf(properties, sizeof(properties), "rotation=%d %s", run->turned ? 90 : 0,
		 run->failsafe ? "displayvisions,failsafe-macro=1:2000" : "");
	charge_for_planning(false);
	wire_baud = run->baud ?: WIRE_BAUD;
	rig_set_preview(run->preview);
	rig = rig_open_with(spec, BUS_UART, properties);
	rig->repairs = true;
	habits_set(rig->wire.line, run->habits ?: "none");
	if (run->dictionary.len &&
	    !rig_use_dictionary(rig, run->dictionary.data, run->dictionary.len))
		errx(1, "the dictionary has failed its check");
	charge_for_planning(run->on_board);
	return rig;
}

/* Looks at the panel every millisecond, and notes from when on it has been readable. */
static int watch_readability(void *data)
{
	struct reader *reader = data;
	struct sim_module *module = reader->rig->module;
	int seen = -1;

	while (!kthread_should_stop()) {
		wire_catch_up(&reader->rig->wire);
		if (seen != module->stats.commands + module->stats.payload_bytes) {
			seen = module->stats.commands + module->stats.payload_bytes;
			if (!picture_is_readable(module->pixels, reader->frame))
				reader->since = 0;
			else if (!reader->since)
				reader->since = ktime_get();
		}
		task_sleep_ns(NSEC_PER_MSEC);
	}
	return 0;
}

/* Returns when the frame is exact. */
static void show(struct rig *rig, const struct picture *frame, struct run *run, int number)
{
	struct reader reader = { rig, frame };
	struct task_struct *task = run->on_board ? task_create(watch_readability, &reader) : NULL;
	long before = rig->module->stats.data_bytes;
	ktime_t start = ktime_get();

	if (task)
		wake_up_process(task);
	rig_show(rig, frame->pixels);
	rig_drain(rig);
	run->frame_bytes[number] = (double)(rig->module->stats.data_bytes - before);
	run->frame_ms[number] = (double)(ktime_get() - start) / 1e6;
	run->readable_ms[number] = (double)((reader.since ?: ktime_get()) - start) / 1e6;
	if (task)
		kthread_stop(task);
}

void play(const struct trace *trace, struct run *run)
{
	struct rig *rig = open_panel(trace->width, trace->height, run);
	const struct edip_model *model = rig->model;
	struct picture frame = run->turned ? picture_new(model->height, model->width) :
					     picture_new(model->width, model->height);
	ktime_t start = 0;

	for (int i = 0; i < trace->count; i++) {
		for (long y = 0; y < trace->height; y++)
			memcpy(frame.pixels + y * frame.width,
			       trace_frame(trace, i) + y * trace->width,
			       sizeof(u16) * min(trace->width, frame.width));
		show(rig, &frame, run, i % MAX_FRAMES);
		if (rig_wrong_pixels(rig, frame.pixels) || rig->module->stats.errors)
			errx(1, "%s: frame %d did not arrive exactly", trace->name, i);
		if (i)
			continue;
		rig->module->stats.data_bytes = 0;
		rig->module->stats.payload_bytes = 0;
		start = ktime_get();
		if (run->fault_seed)
			rig->wire.line->faults = (struct faults){ 100, run->fault_seed };
	}
	run->bytes = rig->module->stats.data_bytes;
	run->payload = rig->module->stats.payload_bytes;
	run->plan_s = planning_ns() / 1e9;
	run->elapsed_s = (ktime_get() - start) / 1e9;
	free(frame.pixels);
	rig_close(rig);
}

/* More than a quarter of the pixels change. */
bool is_page_change(const struct trace *trace, int frame)
{
	const u16 *now = trace_frame(trace, frame), *before = trace_frame(trace, frame - 1);
	int pixels = trace->width * trace->height, changed = 0;

	for (int i = 0; i < pixels; i++)
		changed += now[i] != before[i];
	return changed > pixels / 4;
}
