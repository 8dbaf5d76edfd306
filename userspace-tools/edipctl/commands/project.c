// SPDX-License-Identifier: GPL-2.0
/* compile and inspect */

#include "../../../driver/commands/font.h"
#include "../edipctl.h"
#include "../language/language.h"

/* Beside the source, under the name that it gives or its own */
static char *default_output(const char *source, const char *destination)
{
	const char *name = strrchr(source, '/') ? strrchr(source, '/') + 1 : source;
	const char *dot = strrchr(name, '.') ?: name + strlen(name);

	if (destination)
		return format_text("%.*s%s", (int)(name - source), source, destination);
	return format_text("%.*s.DF", (int)(dot - source), source);
}

void report_flash(const struct edip_flash *flash)
{
	struct bytes name = { 0 };

	append(&name, "", 0);
	for (const char *at = flash->name; *at; at++)
		append_character(&name, from_code_page("WINDOWS-1252", (u8)*at));
	report_text("model", flash->model->name);
	report_text("project", (char *)name.data);
	report_number("flash_used", flash->d_size + flash->x_size);
	report_crc("crc", flash->crc);
}

static const struct flash_file *read_back(struct bytes bytes)
{
	struct flash_file *file = allocate(sizeof(*file));
	bool recognised;

	if (flash_file_try(file, bytes, &recognised))
		errx(EXIT_MODULE, "the file that was built does not read back");
	return file;
}

void save_flash_file(const char *path, struct bytes bytes)
{
	const struct flash_file *file = read_back(bytes);

	write_file(path, bytes);
	if (!strcmp(path, "-"))
		exit(0);
	report_text("file", path);
	report_flash(&file->flash);
}

static struct compiled compile_project(const char *path)
{
	struct compiler *c = compiler_new((struct compiler_options){
		.dialect = { options.model }, .encoding = options.encoding, .project = true,
		.unconfirmed = options.unconfirmed });
	struct compiled result;

	compiler_read(c, read_file(path), path, path);
	result = compiler_finish(c);
	if (result.errors)
		refuse("%s: %d error%s; nothing was written", path, result.errors,
		       result.errors > 1 ? "s" : "");
	if (!result.project)
		refuse("%s: the project must start with its model, as in eDIPTFT43-A \"title\"",
		       path);
	return result;
}

/* --base names a flash file, or the source of one. */
const struct flash_file *load_base(void)
{
	if (!has_suffix(options.base, ".kmc"))
		return flash_file_load(options.base);
	return read_back(project_build(compile_project(options.base).project));
}

int run_compile(int count, char **args)
{
	const char *output = count > 1 ? args[1] : options.output;
	struct compiled result = compile_project(args[0]);

	output = output ?: default_output(args[0], result.destination);
	save_flash_file(output, project_build(result.project));
	report_end();
	return 0;
}

static void report_pictures(struct bytes data)
{
	struct edip_glyph glyph;
	struct edip_font font;
	int count = 0;

	if (has_at(data, EDIP_G16_PREFIX, "I16") && data.len > EDIP_G16_PALETTE) {
		font.depth = data.data[10];
		count = data.data[17] + 1 - data.data[16];
	} else if (edip_font_open(&font, data.data, data.len)) {
		for (int code = font.first; code <= font.last; code++)
			count += edip_glyph_open(&glyph, &font, code);
	} else {
		return;
	}
	report_number("pictures", count);
	report_number("first", data.data[16]);
	report_number("last", data.data[17]);
	report_number("width", word_at(data.data + 18));
	report_number("height", word_at(data.data + 20));
	report_number("depth", font.depth);
}

static void report_commands(const struct edip_model *model, struct bytes body)
{
	struct bytes text = { 0 };

	if (!describe_commands(&text, &(struct edip_dialect){ model, 99 }, body, ""))
		append_text(&text, "(not understood)\n");
	for (size_t i = 0; i < text.len; i++)
		if (text.data[i] == '\n')
			text.data[i] = i + 1 < text.len ? ' ' : 0;
	report_text("commands", (char *)text.data);
	release(text.data);
}

int run_inspect(int count, char **args)
{
	static const char *const grades[] = { "seen in real files", "strong guess", "weak guess" };
	const struct edip_flash *flash = &flash_file_load(args[0])->flash;
	size_t objects;
	const struct object *o = flash_objects(flash, &objects);

	report_flash(flash);
	report_end();
	report_on_one_line();
	for (; objects--; o++) {
		enum grade grade = o->place.page ? WEAK_GUESS : kinds[o->place.kind].grade;

		report_text("kind", kinds[o->place.kind].name);
		report_number("number", o->place.number);
		if (o->place.page || options.json)
			report_number("page", o->place.page);
		report_number("bytes", (long)o->data.len);
		if (!kind_has_length(o->place.kind))
			report_pictures(o->data);
		else if (o->place.kind != KIND_STRING)
			report_commands(flash->model, o->data);
		if (grade != SEEN_IN_FILES || options.json)
			report_text("evidence", grades[grade]);
		report_end();
	}
	for (int i = 0; i < START_MACROS; i++) {
		if (!flash_start_macro(flash, i).len)
			continue;
		report_text("kind", start_macro_names[i]);
		report_number("bytes", (long)flash_start_macro(flash, i).len);
		report_commands(flash->model, flash_start_macro(flash, i));
		report_end();
	}
	return 0;
}
