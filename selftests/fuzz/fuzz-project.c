// SPDX-License-Identifier: GPL-2.0
/* A source is refused, or gives valid commands, or a file that reads back. */
#include <assert.h>

#include "../../userspace-tools/edipctl/language/compiler.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* The input must not name files to open, so these are replaced at link time. */
char *__wrap_find_path(const char *directory, const char *name)
{
	return NULL;
}

char *__wrap_find_file(struct compiler *c, const char *name)
{
	refuse("no files");
}

char *__wrap_take_file(struct compiler *c)
{
	refuse("no files");
}

struct album *__wrap_font_from_system(void *request)
{
	refuse("no fonts");
}

static struct compiler_options options;
static struct compiler *compiler;

static void compile(void *source)
{
	compiler_read(compiler, *(struct bytes *)source, "input", "/nonexistent/input");
}

static void finish(void *unused)
{
	struct compiled result = compiler_finish(compiler);
	struct bytes text = { 0 };
	struct flash_file file;
	bool recognised;

	assert(describe_commands(&text, &options.dialect, result.commands, ""));
	if (!result.errors && result.project)
		assert(!flash_file_try(&file, project_build(result.project), &recognised));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	options = (struct compiler_options){
		{ &edip_models[size % EDIP_MODELS], 17 }, .project = size % 2, .unconfirmed = true,
		.quiet = true, .most_bytes = 400,
	};
	compiler = compiler_new(options);
	attempt(compile, &(struct bytes){ (u8 *)data, size });
	attempt(finish, NULL);
	release_all();
	return 0;
}
