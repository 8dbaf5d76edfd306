// SPDX-License-Identifier: GPL-2.0
/* Wherever the check of a write() sees a command end, so does the simulator's parser. */
#include "fuzz.h"

static void compare(const struct edip_dialect *dialect, const u8 *data, size_t size)
{
	static struct sim_module *modules[EDIP_MODELS];
	struct edip_scan scan = { .dialect = dialect };
	size_t id = dialect->model - edip_models;
	struct sim_module *m;
	size_t whole = 0;

	for (size_t i = 0; i < size; i++) {
		enum edip_scan_result result = edip_scan_byte(&scan, data[i]);

		if (result > EDIP_SCAN_END)
			break;
		if (result != EDIP_SCAN_MORE)
			whole = i + 1;
	}
	if (!whole)
		return;

	if (!modules[id])
		modules[id] = module_new(strchr(dialect->model->compatible, ',') + 1, BUS_UART);
	m = modules[id];
	m->quiet = true;
	m->opt.version = dialect->version;
	module_reset(m);
	scan = (struct edip_scan){ .dialect = dialect };
	for (size_t i = 0; i < whole; i++) {
		bool end = edip_scan_byte(&scan, data[i]) != EDIP_SCAN_MORE;
		bool in_image = m->parser.step == P_IMAGE;

		parser_feed(m, &m->parser, data[i]);
		/* The simulator gives an image up at details that do not affect its length. */
		if (in_image && m->parser.bad)
			break;
		assert(end == (m->parser.step == P_IDLE));
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct edip_dialect dialect = { &edip_models[take(&data, &size) % EDIP_MODELS], 17 };
	struct edip_batch plain = { .dialect = &dialect, .size = 2 * size };

	plain.buf = malloc(plain.size);
	edip_batch_put_unwrapped(&plain, data, size);
	assert(plain.len <= plain.size);
	compare(&dialect, plain.buf, plain.len);
	free(plain.buf);
	return 0;
}
