// SPDX-License-Identifier: GPL-2.0
/* The reader of .DF files, and all that edipctl then does with their contents. */
#include <assert.h>

#include "../../userspace-tools/edipctl/language/language.h"
#include "mutate.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static struct bytes good_file(void)
{
	struct project *project = project_new(&edip_models[EDIP_TFT43]);
	struct image border = image_new(BORDER_SIDE, BORDER_SIDE, INK);
	struct album *font = album_new();

	album_put(font, 'A', image_new(5, 7, OPAQUE | 0x123456));
	album_put(font, 'C', image_new(9, 7, 0));
	project_add(project, (struct object_id){ KIND_FONT, 0, 1 }, album_to_g16(font, RLE_ALWAYS));
	project_add(project, (struct object_id){ KIND_BORDER, 0, 1 },
		    border_from_images(&border, 1));
	append_text(&project->start_macros[0], "\033ZL1234text\r\033MN1");
	return project_build(project);
}

static void decode(void *data)
{
	const struct object *object = data;
	struct image images[2];
	struct bytes text = { 0 };

	if (kind_has_length(object->place.kind))
		describe_commands(&text, &(struct edip_dialect){ edip_models, 99 }, object->data,
				  "");
	else if (object->place.kind == KIND_PATTERN || object->place.kind == KIND_BORDER)
		artwork_to_images(object, images);
	else
		album_from_g16(object->data, "the object");
}

/* Adding a font must leave part X as it is. */
static void add_to(void *data)
{
	const struct flash_file *base = data;
	struct project *project = project_new(base->flash.model);
	struct flash_file result;
	bool recognised;

	project->base = base;
	project_add(project, (struct object_id){ KIND_FONT, 0, 200 },
		    (struct bytes){ allocate(9), 9 });
	assert(!flash_file_try(&result, project_build(project), &recognised));
	assert(!memcmp(result.flash.memory + EDIP_FLASH_X, base->flash.memory + EDIP_FLASH_X,
		       base->flash.x_size));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct bytes bytes = spoilt_file(good_file(), data, size);
	struct flash_file file;
	struct object *objects;
	bool recognised;
	size_t count;

	assert(!flash_file_try(&file, bytes, &recognised));
	objects = flash_objects(&file.flash, &count);
	for (size_t i = 0; i < min_t(size_t, count, 20); i++)
		attempt(decode, &objects[i]);
	attempt(decode, &(struct object){ { KIND_MACRO }, flash_start_macro(&file.flash, 0) });
	attempt(add_to, &file);

	/* Then the stream itself, spoilt and cut */
	for (size_t i = 0; i + 3 <= min_t(size_t, size, 12); i += 3)
		bytes.data[word_at(data + i) % bytes.len] = data[i + 2];
	bytes.len -= size % 2 ? size % bytes.len : 0;
	flash_file_try(&file, (struct bytes){ duplicate(bytes.data, bytes.len), bytes.len },
		       &recognised);
	release_all();
	return 0;
}
