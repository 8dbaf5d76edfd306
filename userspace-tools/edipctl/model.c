// SPDX-License-Identifier: GPL-2.0
/* Finds out which model a command without a module is meant for. */
#include <fcntl.h>

#include "base/frames.h"
#include "edipctl.h"

static bool has_screen(const struct edip_model *model, int width, int height)
{
	if (model->width == width && model->height == height)
		return true;
	return options.rotation % 180 && model->width == height && model->height == width;
}

/* Returns the model given, which may be NULL, if the name states no size. */
const struct edip_model *model_of_trace(const char *path, const struct edip_model *model)
{
	int width, height;

	if (!frames_size_in_name(path, &width, &height))
		return model;
	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if ((!model || m == model) && has_screen(m, width, height))
			return m;
	refuse("%s: %s has no screen of %dx%d pixels%s", path, model ? model->name : "any model",
	       width, height, height > width ? "; a panel on its side needs --rotation" : "");
}

const struct edip_model *choose_model(const struct edip_model *model)
{
	if (!model && (options.device || device_exists(NULL)))
		model = device_open(options.device, O_RDONLY).dialect.model;
	if (!model) {
		model = &edip_models[EDIP_TFT43];
		warnx("assuming the %s; --model chooses another", model->name);
	}
	return model;
}

const struct edip_model *parse_model(const char *name)
{
	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if (!strcasecmp(name, m->name))
			return m;
	refuse("unknown model '%s': use ediptft32, ediptft43, ediptft57, ediptft70 or elabel20",
	       name);
}
