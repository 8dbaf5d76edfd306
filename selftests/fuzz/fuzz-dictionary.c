// SPDX-License-Identifier: GPL-2.0
/* The kernel's reader and index. Whatever the file, the planner ends, and sends only drawing. */
#include "../../userspace-tools/edipctl/learn/offline.h"
#include "../host/lesson.h"
#include "fuzz.h"
#include "mutate.h"

static struct bytes good_file(int rotation, enum script script)
{
	static struct bytes files[4][SCRIPTS];
	struct bytes *file = &files[rotation / 90][script], learned;

	if (!file->data) {
		learned = learn_pages(&edip_models[EDIP_TFT32], rotation, script);
		*file = (struct bytes){ memcpy(malloc(learned.len), learned.data, learned.len),
					learned.len };
	}
	return *file;
}

static void check_commands(const struct edip_dialect *dialect, const struct edip_slice *slice)
{
	struct edip_scan scan = { .dialect = dialect };

	for (size_t i = 0; i < slice->len; i++) {
		enum edip_scan_result result = edip_scan_byte(&scan, slice->buf[i]);

		assert(result == EDIP_SCAN_MORE ||
		       (result == EDIP_SCAN_END && scan.command->flags == EDIP_USES_SCREEN));
	}
	assert(edip_scan_idle(&scan));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static struct edip_slice slice;
	const struct edip_dialect dialect = { &edip_models[EDIP_TFT32], 17 };
	int mode = take(&data, &size), rotation = mode % 4 * 90, script = mode / 4 % SCRIPTS;
	struct bytes file = spoilt_file(good_file(rotation, script), data, size);
	struct edip_flash flash = { .memory = allocate(edip_flash_memory(file.len)) };
	struct edip_dictionary *dictionary = allocate(sizeof(*dictionary));
	struct picture page = rotation % 180 ? picture_new(240, 320) : picture_new(320, 240);
	struct edip_planner *p = edip_plan_init(allocate(edip_plan_size(dialect.model)), &dialect,
						rotation);
	struct edip_plan_options options = {
		edip_guessed_findings(rotation), edip_image_limits(255), dictionary,
	};

	assert(!edip_flash_read(&flash, file.data, file.len));
	edip_dictionary_build(dictionary, &flash, dialect.model, rotation);
	edip_plan_configure(p, &options);
	paint_page(&page, script, mode / 8);
	edip_plan_update(p, page.pixels, edip_rect(0, 0, page.width, page.height));
	while (edip_plan_slice(p, &slice, false))
		check_commands(&dialect, &slice);
	assert(dictionary->work <= EDIP_MAX_INDEX_WORK + 2 * EDIP_PIECE_SIDE * EDIP_PIECE_SIDE);
	assert(edip_plan_stats(p)->work <= EDIP_MOST_WORK_A_PIXEL * 320ULL * 240);
	free(page.pixels);
	release_all();
	return 0;
}
