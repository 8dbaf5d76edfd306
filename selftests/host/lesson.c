// SPDX-License-Identifier: GPL-2.0
#include "lesson.h"

#define GLYPHS		40
#define TEXT_TOP	96
#define PAGE_PAPER	0x2104

static int paint_glyph(struct picture *page, enum script script, int glyph, int x, int y, u16 ink)
{
	int width = script == CONSOLE_SCRIPT ? 7 : 4 + glyph % 4, top = glyph % 3 ? 4 : 1;

	for (int row = top; row < 11; row++) {
		for (int column = 0; column < width; column++) {
			u64 bits = hash_with(hash_with(glyph + 1, row), column) >> 20;
			u16 *pixel = &page->pixels[(y + row) * page->width + x + column];

			if (script == SMOOTH_SCRIPT)
				*pixel = 0x4208 + bits % 6 * 0x2104;
			else if (bits & 1 || column == 3)
				*pixel = ink;
		}
	}
	return width + 1;
}

void paint_page(struct picture *page, enum script script, int seed)
{
	memset16(page->pixels, PAGE_PAPER, (size_t)page->width * page->height);
	random_seed(99);
	if (script == SMOOTH_SCRIPT)
		picture_paint(page, 0, 0, page->width, TEXT_TOP - 12, TEXTURE_PHOTO);
	random_seed(seed);
	for (int y = TEXT_TOP; y + 16 <= page->height; y += 16) {
		u16 ink = random_below(2) ? 0xffff : 0x8000 + random_below(0x7000);

		for (int x = 8; x + 16 < page->width;)
			x += random_below(6) ?
				     paint_glyph(page, script, random_below(GLYPHS), x, y, ink) :
				     8;
	}
}

struct bytes learn_pages(const struct edip_model *model, int rotation, enum script script)
{
	struct learner l = { model, rotation, model->width, model->height };
	struct packing p = { project_new(model), .room = 1 << 20 };
	struct picture page;

	if (rotation % 180)
		swap(l.width, l.height);
	page = picture_new(l.width, l.height + 1);
	page.height--;
	for (int seed = 1; seed <= 6; seed++, l.frames++) {
		struct frame f = { l.width, l.height, page.pixels };

		paint_page(&page, script, seed);
		if (seed == 1)
			tiles_count(&l, &f, false);
		if (!cells_learn(&l, &f))
			words_learn(&l, &f);
	}
	words_finish(&l);
	pack_families(&l, &p);
	tiles_choose(&l, p.room);
	paint_page(&page, script, 1);
	tiles_fetch(&l, &(struct frame){ l.width, l.height, page.pixels });
	pack_tiles(&l, &p);
	free(page.pixels);
	return project_build(p.project);
}

struct bytes learn_frames(const struct edip_model *model, int rotation, const struct picture *pages,
			  int count)
{
	struct learner l = learner_for(model, rotation);
	struct packing p = { project_new(model), .room = 1 << 20 };

	for (int i = 0; i < count; i++)
		learn_frame(&l, &(struct frame){ l.width, l.height, pages[i].pixels }, false);
	learn_choose(&l, &p);
	for (int i = 0; i < count; i++)
		tiles_fetch(&l, &(struct frame){ l.width, l.height, pages[i].pixels });
	pack_tiles(&l, &p);
	return project_build(p.project);
}

void paint_dots(struct picture *page, int pitch)
{
	for (int y = 0; y < page->height; y++)
		for (int x = 0; x < page->width; x++)
			page->pixels[y * page->width + x] = x % pitch || y % pitch ? 0xffff : 0;
}

struct bytes dotted_dictionary(const struct edip_model *model, int side, int fonts)
{
	struct picture dots = picture_new(side, side);
	struct project *project = project_new(model);

	for (int font = 0; font < fonts; font++) {
		struct album *album = album_new();

		album->mono = font % 2;
		paint_dots(&dots, 2 << font % 3);
		for (int code = ' '; code < ' ' + 24; code++) {
			struct image image = image_from_rgb565(dots.pixels, side,
							       edip_rect(0, 0, side, side));

			*pixel_at(&image, side - 1 - code % side, side - 1) = INK;
			album_put(album, code, image);
		}
		project_add(project, (struct object_id){ KIND_FONT, 0, 9 + font },
			    album_to_g16(album, RLE_IF_SMALLER));
		album_release(album);
	}
	free(dots.pixels);
	return project_build(project);
}
