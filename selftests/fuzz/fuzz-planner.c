// SPDX-License-Identifier: GPL-2.0
/* Whatever is drawn, and whenever, the simulator ends with that picture. */
#include "../host/pictures.h"
#include "fuzz.h"

static int take_below(const u8 **data, size_t *size, int range)
{
	return take(data, size) * range / 256;
}

static void change(struct picture *frame, int kind, const u8 **data, size_t *size)
{
	int x = take_below(data, size, frame->width), y = take_below(data, size, frame->height);
	int w = 1 + take_below(data, size, min(frame->width - x, kind < TEXTURES ? 160 : 800));
	int h = 1 + take_below(data, size, min(frame->height - y, kind < TEXTURES ? 100 : 480));
	int dx = take_below(data, size, 33) - 16, dy = take_below(data, size, 33) - 16;

	if (kind < TEXTURES)
		picture_paint(frame, x, y, w, h, kind);
	else
		picture_shift(frame, x, y, w, h, dx, dy);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const char *const specs[] = {
		"ediptft32",
		"ediptft32,receive_size=192",
		"elabel20",
		"ediptft32,broken_overlap=511",
		"ediptft32,broken_overlap=130,invert_mono",
		"ediptft32,swap_16,no_zoom",
		"ediptft32,no_transparency",
		"ediptft57",
	};
	u8 mode = take(&data, &size);
	struct rig *rig = rig_open(specs[mode % 8], BUS_UART);
	struct picture frame = picture_new(rig->model->width, rig->model->height);

	random_seed(mode);
	rig_set_preview(mode & 8);
	rig->wire.line->faults = (struct faults){ mode & 16 ? 20 : 0, mode };
	for (int frames = 0; size && frames < 8; frames++) {
		u8 action = take(&data, &size);

		change(&frame, action % 12, &data, &size);
		if (rig->model->four_greys)
			picture_to_greys(&frame);
		rig_update(rig, frame.pixels);
		for (int slices = action / 12; slices && rig_step(rig); slices--)
			;
	}
	rig_show(rig, frame.pixels);
	/* Faults make the planner draw things again. */
	assert(mode & 16 || edip_plan_stats(rig->display->planner)->work <=
				    EDIP_MOST_WORK_A_PIXEL * rig_pixels(rig));
	assert(!rig_wrong_pixels(rig, frame.pixels));
	assert(!rig->module->stats.errors);
	free(frame.pixels);
	rig_close(rig);
	return 0;
}
