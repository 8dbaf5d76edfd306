// SPDX-License-Identifier: GPL-2.0
/* Plays a trace through the driver, and checks each frame on the simulator. */
#include "bench.h"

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

void play(const struct trace *trace, struct run *run)
{
	struct rig *rig = open_panel(trace->width, trace->height, run);
	const struct edip_model *model = rig->model;
	struct picture frame = run->turned ? picture_new(model->height, model->width) :
					     picture_new(model->width, model->height);
	ktime_t start = 0;

	for (int i = 0; i < trace->count; i++) {
		long before = rig->module->stats.data_bytes;
		ktime_t shown = ktime_get();

		for (long y = 0; y < trace->height; y++)
			memcpy(frame.pixels + y * frame.width,
			       trace_frame(trace, i) + y * trace->width,
			       sizeof(u16) * min(trace->width, frame.width));
		rig_show(rig, frame.pixels);
		if (rig_wrong_pixels(rig, frame.pixels) || rig->module->stats.errors)
			errx(1, "%s: frame %d did not arrive exactly", trace->name, i);
		run->frame_bytes[i % MAX_FRAMES] = (double)(rig->module->stats.data_bytes - before);
		run->frame_ms[i % MAX_FRAMES] = (double)(ktime_get() - shown) / 1e6;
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
