// SPDX-License-Identifier: GPL-2.0
/* A command file is refused, or gives whole and valid commands. errx() is wrapped at link time. */
#include <assert.h>
#include <setjmp.h>

#include "../../userspace-tools/edipctl/edipctl.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

struct options options;
static jmp_buf refused;
static void *text;

void __wrap_errx(int status, const char *format, ...)
{
	assert(status == EXIT_INPUT);
	longjmp(refused, 1);
}

/* The decoded text is the only allocation, and a refusal would leak it. */
void *allocate(size_t size)
{
	free(text);
	text = calloc(1, size);
	return text;
}

/* The input must not name files to open. */
struct image image_load(const char *path)
{
	free((char *)path);
	longjmp(refused, 1);
}

struct bytes image_to_g16(const struct image *image)
{
	abort();
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 buffer[400];
	struct edip_dialect dialect = { &edip_models[size % EDIP_MODELS], 17 };
	struct edip_batch batch = { &dialect, buffer, 0, sizeof(buffer) };
	struct edip_scan scan = { .dialect = &dialect };

	if (setjmp(refused))
		return 0;
	compile_commands(&batch, decode_text((struct bytes){ (u8 *)data, size }, "input"), "input");
	for (size_t i = 0; i < batch.len; i++)
		assert(edip_scan_byte(&scan, buffer[i]) <= EDIP_SCAN_END);
	assert(edip_scan_idle(&scan));
	return 0;
}
