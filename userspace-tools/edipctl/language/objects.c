// SPDX-License-Identifier: GPL-2.0
/* The directives that store an object from a file. */
#include "../fonts/fonts.h"
#include "compiler.h"

#define MAX_FILES 256

struct files {
	char *path[MAX_FILES];
	int count;
};

static void take_files(struct compiler *c, struct files *files, int most)
{
	do {
		char *name = take_file_name(c);

		if (strchr(name, '?'))
			refuse("only an Instrument takes a numbered series of images");
		if (files->count == most)
			refuse("that is one file too many");
		files->path[files->count++] = find_file(c, name);
		release(name);
	} while (!at_end(c));
}

/* A G16 file is checked, and then stored as it is. */
static struct bytes checked_g16(struct bytes file, const char *path)
{
	album_release(album_from_g16(file, path));
	return file;
}

static struct bytes load_font(struct compiler *c, const char *path)
{
	struct bytes file = read_file(path), g16;
	struct album *font;

	if (is_g16(file))
		return checked_g16(file, path);
	font = is_psf(file) ? font_from_psf(file, path) : font_from_fxt(file, path);
	g16 = album_to_g16(font, c->conversion.rle);
	album_release(font);
	release(file.data);
	return g16;
}

static struct bytes load_artwork(const struct files *files, enum object_kind kind)
{
	struct image images[2] = { 0 };
	struct bytes data;

	for (int i = 0; i < files->count; i++)
		images[i] = image_load(files->path[i], (struct image_request){ 0 });
	data = kind == KIND_PATTERN ? pattern_from_image(images) :
				      border_from_images(images, files->count);
	image_release(&images[0]);
	image_release(&images[1]);
	return data;
}

static struct bytes load_pictures(struct compiler *c, const struct files *files,
				  enum object_kind kind)
{
	/* This spares the conversion a huge photograph, and leaves it the margins. */
	struct image_request request = { 0, 2 * EDIP_G16_MAX_SIDE, 2 * EDIP_G16_MAX_SIDE };
	struct bytes file = read_file_up_to(files->path[0], MAX_IMAGE_BYTES);
	struct album *album;

	if (is_g16(file) && files->count == 1)
		return checked_g16(file, files->path[0]);
	release(file.data);

	if (kind == KIND_ANIMATION && files->count == 1) {
		album = image_load_frames(files->path[0]);
		count_work(c, pixel_count(album->picture) * (album->last + 1));
		return convert_album(c, album);
	}
	album = album_new();
	for (int i = 0; i < files->count; i++) {
		album_put(album, i, image_load(files->path[i], request));
		count_work(c, pixel_count(&album->picture[i]));
	}
	for (int i = 0; kind != KIND_ANIMATION && i < files->count; i++)
		album->picture[i].delay = 0;
	return convert_album(c, album);
}

/* Puts the number in place of the question marks. */
static char *numbered(const char *pattern, int number)
{
	const char *marks = strchr(pattern, '?');
	int digits = (int)strspn(marks, "?");

	return format_text("%.*s%0*d%s", (int)(marks - pattern), pattern, digits, number,
			   marks + digits);
}

/* The series starts at 0, and ends before the first number that has no file. */
static struct bytes load_series(struct compiler *c, const char *pattern)
{
	const char *directory = c->source->path ?: c->source->directory;
	struct album *album = album_new();
	struct bytes data;
	int count = 0;

	for (; !count || find_path(directory, numbered(pattern, count)); count++) {
		char *path = find_file(c, numbered(pattern, count));
		struct image image = image_load(path, (struct image_request){ 0 });

		if (count == MAX_FILES || max(image.width, image.height) > EDIP_G16_MAX_SIDE)
			refuse("%s: an instrument has at most %d pictures, of %d pixels a side",
			       path, MAX_FILES, EDIP_G16_MAX_SIDE);
		if (count && (image.width != album->picture->width ||
			      image.height != album->picture->height))
			refuse("%s: it is not the size of picture 0", path);
		count_work(c, pixel_count(&image));
		/* In the real project, an opaque needle has lost its corner's colour in RGB565. */
		for (u32 *pixel = image.pixels; pixel < image.pixels + pixel_count(&image); pixel++)
			*pixel = (*pixel & OPAQUE) | edip_widen(edip_narrow(*pixel));
		make_transparent(c, &image, c->conversion.transparent_spot ?: !!count);
		album_put(album, count, image);
	}
	if (count < MAX_FILES && find_path(directory, numbered(pattern, count + 1)))
		refuse("%s is missing from the series", numbered(pattern, count));
	data = instrument_from_series(album);
	album_release(album);
	return data;
}

static bool at_series(const struct compiler *c)
{
	return c->source->at[strcspn(c->source->at, "?>\n")] == '?';
}

static struct bytes load(struct compiler *c, enum object_kind kind)
{
	static const int most[] = {
		[KIND_FONT] = 1, [KIND_PATTERN] = 1, [KIND_BORDER] = 2, [KIND_BUTTON] = 2,
		[KIND_PICTURE] = 1, [KIND_ANIMATION] = MAX_FILES, [KIND_INSTRUMENT] = 1,
	};
	struct files files = { 0 };
	struct bytes data, file;

	if (kind == KIND_INSTRUMENT && at_series(c))
		return load_series(c, take_file_name(c));
	take_files(c, &files, most[kind]);
	switch (kind) {
	case KIND_FONT:
		data = load_font(c, files.path[0]);
		break;
	case KIND_PATTERN:
	case KIND_BORDER:
		data = load_artwork(&files, kind);
		break;
	case KIND_INSTRUMENT:
		file = read_file(files.path[0]);
		data = instrument_from_file(file, files.path[0]);
		release(file.data);
		break;
	default:
		data = load_pictures(c, &files, kind);
	}
	while (files.count)
		release(files.path[--files.count]);
	return data;
}

void store_object(struct compiler *c, struct object_id place, struct bytes data, const char *where)
{
	struct project *project = c->result.project;

	if (project_find(project, place))
		tell(c, where, "warning: this replaces the earlier %s %d", kinds[place.kind].name,
		     place.number);
	count_work(c, data.len);
	if (place.kind == KIND_FONT)
		c->font_characters[place.number] = NULL;
	/* If it is refused, every later object would be too. */
	c->given_up = true;
	project_add(project, place, data);
	c->given_up = false;
}

void take_object(struct compiler *c, enum object_kind kind)
{
	const char *start = c->source->at;
	struct object_id place = take_place(c, kind);
	struct bytes data = { 0 };

	check_guess(c, place, start);
	if (kind == KIND_STRING) {
		take_pieces(c, &data);
		if (memchr(data.data, 0, data.len))
			fail(c, start, "a stored string must not hold NUL");
		append_number(&data, 0, 1);
	} else {
		data = load(c, kind);
	}
	store_object(c, place, data, start);
}
