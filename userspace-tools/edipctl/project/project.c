// SPDX-License-Identifier: GPL-2.0
/* A project's list of objects. */
#include "project.h"

const struct kind_facts kinds[EDIP_FLASH_KINDS] = {
	{ "Font", SEEN_IN_FILES }, { "Pattern", SEEN_IN_FILES }, { "Border", SEEN_IN_FILES },
	{ "Button", STRONG_GUESS }, { "Picture", STRONG_GUESS }, { "Animation", STRONG_GUESS },
	{ "Instrument", SEEN_IN_FILES }, { "Macro", WEAK_GUESS }, { "TouchMacro", WEAK_GUESS },
	{ "PortMacro", WEAK_GUESS }, { "BitMacro", WEAK_GUESS }, { "MatrixMacro", WEAK_GUESS },
	{ "AnalogMacro", WEAK_GUESS }, { "ProcessMacro", WEAK_GUESS }, { "MenuMacro", WEAK_GUESS },
	{ "String", WEAK_GUESS },
};

const char *const start_macro_names[START_MACROS] = {
	"PowerOnMacro", "ResetMacro", "WatchdogMacro", "BrownOutMacro",
};

/* Of part X */
size_t flash_capacity(const struct edip_model *model)
{
	return (model->id == EDIP_TFT70 ? 8UL : 4UL) << 20;
}

struct project *project_new(const struct edip_model *model)
{
	struct project *project = allocate(sizeof(*project));

	project->model = model;
	return project;
}

struct object *project_find(const struct project *project, struct object_id place)
{
	u32 position = project->position[place.kind][place.page][place.number];

	return position ? &project->objects[position - 1] : NULL;
}

/* The project takes the data over. */
void project_add(struct project *project, struct object_id place, struct bytes data)
{
	struct object *object = project_find(project, place);
	size_t bytes = project->bytes - (object ? object->data.len : 0) + data.len;

	if (bytes > flash_capacity(project->model) + EDIP_FLASH_X) {
		release(data.data);
		refuse("with this the project has %zu bytes, too large for the %zu MiB of flash",
		       bytes, flash_capacity(project->model) >> 20);
	}
	project->bytes = bytes;
	if (object) {
		release(object->data.data);
		object->data = data;
		return;
	}
	PUSH(project->objects, project->count) = (struct object){ place, data };
	project->position[place.kind][place.page][place.number] = project->count;
}
