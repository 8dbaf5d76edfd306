// SPDX-License-Identifier: GPL-2.0
/*
 * unpack: turns a .DF file into a project. Each object is written in the most editable
 * form that compiles back to the same bytes. If the whole does not, the project gets the
 * original as its base, which keeps whatever we do not understand.
 */
#include <dirent.h>
#include <unistd.h>

#include "../edipctl.h"
#include "../fonts/fonts.h"
#include "../language/language.h"

struct unpacking {
	const struct flash_file *from;
	const char *directory;
	struct bytes title, lines;
	/* The form being tried */
	const struct object *object;
	struct bytes line;
	char *files[2];
};

static struct project *compile_text(const struct unpacking *u, struct bytes lines)
{
	struct compiler *c = compiler_new((struct compiler_options){
		.project = true, .unconfirmed = true, .quiet = true });
	char *path = format_text("%s/project.kmc", u->directory);
	struct compiled result;

	compiler_read(c, u->title, path, path);
	compiler_read(c, lines, path, path);
	result = compiler_finish(c);
	release(path);
	if (result.errors)
		refuse("%s: the unpacked project does not compile", u->directory);
	return result.project;
}

/* Adds a file's name to the line, and returns its path. */
static const char *name_file(struct unpacking *u, int index, const char *suffix)
{
	struct object_id place = u->object->place;
	char *name = format_text("%c%s-%d%s%s.%s", tolower(*kinds[place.kind].name),
				 kinds[place.kind].name + 1, place.number,
				 place.page ? format_text("-page-%d", place.page) : "",
				 index ? "-pressed" : "", suffix);

	append_text(&u->line, ", <%s>", name);
	u->files[index] = format_text("%s/%s", u->directory, name);
	return u->files[index];
}

static void write_editable(struct unpacking *u)
{
	enum object_kind kind = u->object->place.kind;
	struct image images[2];
	struct album *album;

	if (kind == KIND_PATTERN || kind == KIND_BORDER) {
		for (int i = 0, count = artwork_to_images(u->object, images); i < count; i++)
			image_save_png(&images[i], name_file(u, i, "png"));
		return;
	}
	album = album_from_g16(u->object->data, "the object");
	if (kind == KIND_FONT && album->mono)
		write_file(name_file(u, 0, "fxt"), font_to_fxt(album));
	for (int i = 0; kind != KIND_FONT && i < 2 && album->picture[i].width; i++) {
		struct image *image = &album->picture[i];

		/* Two colours in a palette make a picture of one bit. */
		if (album->mono) {
			image->colours = 2;
			image->palette = duplicate((u32[]){ PAPER, INK }, 2 * sizeof(u32));
			image->indices = allocate(pixel_count(image));
		}
		for (size_t at = 0; album->mono && at < pixel_count(image); at++)
			image->indices[at] = image->pixels[at] == INK;
		image_save_png(image, name_file(u, i, "png"));
	}
	album_release(album);
}

static void write_verbatim(struct unpacking *u)
{
	bool instrument = u->object->place.kind == KIND_INSTRUMENT;
	struct bytes file = { 0 };

	if (instrument)
		append_number(&file, (long)u->object->data.len, 4);
	append(&file, u->object->data.data, u->object->data.len);
	write_file(name_file(u, 0, instrument ? "I16" : "G16"), file);
	release(file.data);
}

static void write_in_line(struct unpacking *u)
{
	struct bytes data = u->object->data;

	if (u->object->place.kind == KIND_STRING) {
		append_text(&u->line, ", ");
		describe_text(&u->line, (struct bytes){ data.data, data.len - 1 });
		return;
	}
	append_text(&u->line, "\n");
	describe_commands(&u->line, &(struct edip_dialect){ u->from->flash.model, 99 }, data, "\t");
}

struct trial {
	struct unpacking *u;
	void (*write)(struct unpacking *u);
};

static void write_and_compare(void *data)
{
	const struct trial *trial = data;
	struct unpacking *u = trial->u;
	struct bytes stored = u->object->data;
	const struct object *again;
	struct project *project;
	bool same;

	trial->write(u);
	append_text(&u->line, "\n");
	project = compile_text(u, u->line);
	again = project_find(project, u->object->place);
	if (again && !kind_has_length(again->place.kind))
		stored.len = min(stored.len, again->data.len);
	same = again && same_bytes(again->data, stored);
	release(project);
	if (!same)
		refuse("the bytes differ");
}

static bool try_form(struct unpacking *u, void (*write)(struct unpacking *u))
{
	struct object_id place = u->object->place;

	u->line.len = 0;
	memset(u->files, 0, sizeof(u->files));
	append_text(&u->line, "%s: %d", kinds[place.kind].name, place.number);
	if (place.page)
		append_text(&u->line, "[%d]", place.page);
	if (!attempt(write_and_compare, &(struct trial){ u, write })) {
		append(&u->lines, u->line.data, u->line.len);
		return true;
	}
	for (int i = 0; i < 2 && u->files[i]; i++)
		unlink(u->files[i]);
	return false;
}

static void unpack_object(struct unpacking *u, const struct object *object)
{
	u->object = object;
	if (kind_has_length(object->place.kind) ? try_form(u, write_in_line) :
	    try_form(u, write_editable) || try_form(u, write_verbatim))
		return;
	append_text(&u->lines, "; %s %d on page %d is not understood, and stays in the base.\n",
		    kinds[object->place.kind].name, object->place.number, object->place.page);
}

static void check_start_macro(void *data)
{
	struct unpacking *u = data;
	struct project *project = compile_text(u, u->line);

	if (!same_bytes(project->start_macros[u->object->place.number], u->object->data))
		refuse("the bytes differ");
}

static void unpack_start_macro(struct unpacking *u, int index)
{
	struct object macro = { { .number = index }, flash_start_macro(&u->from->flash, index) };

	if (!macro.data.len)
		return;
	u->object = &macro;
	u->line.len = 0;
	append_text(&u->line, "\n%s:", start_macro_names[index]);
	write_in_line(u);
	if (attempt(check_start_macro, u))
		append_text(&u->lines, "\n; %s is not understood, and stays in the base.\n",
			    start_macro_names[index]);
	else
		append(&u->lines, u->line.data, u->line.len);
	u->object = NULL;
}

/* A title that cannot be written leaves that of the base. */
static void write_title(struct unpacking *u)
{
	const char *name = u->from->flash.name;
	const char *quote = strchr(name, '"') ? "'" : "\"";
	bool plain = !strstr(name, quote);

	for (const char *at = name; *at; at++)
		plain &= from_code_page("WINDOWS-1252", (u8)*at) >= ' ';
	append_text(&u->title, "%s-A %s", u->from->flash.model->name, plain ? quote : "");
	for (const char *at = name; plain && *at; at++)
		append_character(&u->title, from_code_page("WINDOWS-1252", (u8)*at));
	append_text(&u->title, "%s\n\nMaxSize: %d,%d,1\nDithering: 0\n\n", plain ? quote : "",
		    EDIP_G16_MAX_SIDE, EDIP_G16_MAX_SIDE);
}

static void make_empty_directory(const char *path)
{
	struct dirent **entries;
	int count;

	make_directory(path);
	count = scandir(path, &entries, NULL, NULL);
	if (count < 0)
		refuse("%s: %s", path, strerror(errno));
	for (int i = 0; i < count; i++)
		free(entries[i]);
	free(entries);
	if (count > 2)
		refuse("%s: the directory is not empty", path);
}

static void check_whole(void *data)
{
	struct unpacking *u = data;

	if (!same_bytes(project_build(compile_text(u, u->lines)), u->from->file))
		refuse("%s: the unpacked project does not compile to the same file", u->directory);
}

int run_unpack(int count, char **args)
{
	struct unpacking u = { flash_file_load(args[0]), count > 1 ? args[1] : options.output };
	size_t objects;
	struct object *object = flash_objects(&u.from->flash, &objects);
	char *path;

	if (!u.directory)
		refuse("usage: edipctl unpack FILE.DF DIRECTORY");
	make_empty_directory(u.directory);
	write_title(&u);
	for (size_t i = 0; i < objects; i++)
		unpack_object(&u, &object[i]);
	for (int i = 0; i < START_MACROS; i++)
		unpack_start_macro(&u, i);

	if (attempt(check_whole, &u)) {
		write_file(format_text("%s/base.DF", u.directory), u.from->file);
		append_text(&u.title,
			    "; All of this file stays. What differs below is added to it.\n");
		append_text(&u.title, "Base: <base.DF>\n\n");
		check_whole(&u);
	}
	append(&u.title, u.lines.data, u.lines.len);
	path = format_text("%s/project.kmc", u.directory);
	write_file(path, u.title);
	report_text("project", path);
	report_number("objects", (long)objects);
	report_end();
	return 0;
}
