// SPDX-License-Identifier: GPL-2.0
/* G16 images, drawn as their bytes arrive. Offsets count from the command's ESC. */
#include <string.h>

#include "module.h"

enum { PREFIX = 7, HEADER = 22, ENTRY = 8 };

static int word(const uint8_t *p)
{
	return p[0] | p[1] << 8;
}

void image_begin(struct incoming_image *image, int x, int y, bool to_layer)
{
	memset(&image->have, 0, sizeof(*image) - offsetof(struct incoming_image, have));
	image->have = PREFIX;
	image->need = HEADER;
	image->x = x;
	image->y = y;
	image->to_layer = to_layer;
}

static int bad_image(struct sim_module *m, const char *why)
{
	module_error(m, "malformed image: %s", why);
	return -1;
}

static int read_header(struct sim_module *m, struct incoming_image *image)
{
	const uint8_t *h = image->head;

	image->depth = h[10];
	if (memcmp(h + 7, "G16", 3) != 0)
		return bad_image(m, "no G16 mark");
	if (h[10] != 1 && h[10] != 4 && h[10] != 8 && h[10] != 16)
		return bad_image(m, "unknown depth");
	if (h[11] > 1)
		return bad_image(m, "impossible transparency flag");
	if (h[14] || h[15] > 3 || (h[10] == 1 && (h[11] || h[12] || h[13])))
		module_frown(m, "odd image: reserved header field");
	if (h[10] == 4 || h[10] == 8)
		image->colours = h[13] ? h[13] : 256;
	if (h[10] == 4 && image->colours > 16)
		module_frown(m, "odd image: more than 16 colours at depth 4");
	image->key = !h[11] ? -1 : h[10] == 16 ? word(h + 12) : h[12];
	if (image->colours && image->key >= image->colours)
		module_frown(m, "odd image: the transparent index is outside the palette");
	if (h[17] != h[16])
		return bad_image(m, "several pictures in an upload");
	image->need = HEADER + 2 * image->colours + ENTRY;
	return 0;
}

static struct box extent(const struct sim_module *m, const struct incoming_image *image)
{
	int w = image->width * m->s.zoom_x, h = image->height * m->s.zoom_y;

	return (struct box){ image->x, image->y, image->x + (m->s.angle & 1 ? h : w) - 1,
			     image->y + (m->s.angle & 1 ? w : h) - 1 };
}

/* Such an image is taken in, and draws nothing. */
static bool is_beyond_firmware(const struct sim_module *m, const struct incoming_image *image)
{
	const struct sim_options *o = &m->opt;

	if (o->no_uploads || (o->first_picture && image->head[16] != o->first_picture))
		return true;
	if ((o->no_rle && image->rle) || (o->no_depth_8 && image->depth == 8))
		return true;
	return o->largest_image &&
	       (image->width > o->largest_image || image->height > o->largest_image);
}

static int read_entry(struct sim_module *m, struct incoming_image *image)
{
	const uint8_t *entry = image->head + image->need - ENTRY;
	struct box b;

	image->width = word(entry);
	image->height = word(entry + 2);
	image->rle = entry[7] & 0x80;
	image->in_pixels = true;
	image->unseen = is_beyond_firmware(m, image);
	b = extent(m, image);
	if (!image->width || !image->height)
		return bad_image(m, "no pixels");
	if (image->width > word(image->head + 18) || image->height > word(image->head + 20))
		module_frown(m, "odd image: the picture's size contradicts the header");
	if ((word(entry + 4) | entry[6] << 16) != image->need)
		return bad_image(m, "wrong data offset");
	if (b.x2 >= m->width || b.y2 >= m->height)
		module_frown(m, "odd image: it leaves the screen");
	return 0;
}

/* Returns the RGB565 value to draw, or -1 to leave the pixel alone. */
static int colour_of(struct sim_module *m, struct incoming_image *image, int value)
{
	const struct sim_state *s = &m->s;
	int mode = m->opt.no_transparency ? 0 : s->transparency;

	if (image->depth == 1) {
		int number = value != m->opt.invert_mono ? s->image_fg : s->image_bg;

		return number || m->opt.no_transparency ? s->palette[number] : -1;
	}
	if (mode == 1 ? value == image->first : mode && value == image->key)
		return mode == 3 ? s->palette[s->display_bg] : -1;
	return image->depth == 16 ? value : word(image->head + HEADER + 2L * value);
}

static void put_pixel(struct sim_module *m, struct incoming_image *image, int column, int value)
{
	int zoom_x = m->s.zoom_x, zoom_y = m->s.zoom_y, colour;
	int w = image->width * zoom_x, h = image->height * zoom_y;

	if (!column && !image->row)
		image->first = value;
	colour = image->unseen ? -1 : colour_of(m, image, value);
	if (m->s.mirror)
		column = image->width - 1 - column;

	for (int i = 0; colour >= 0 && i < zoom_x * zoom_y; i++) {
		int u = column * zoom_x + i % zoom_x, v = image->row * zoom_y + i / zoom_x;
		int x[] = { u, v, w - 1 - u, h - 1 - v }, y[] = { v, w - 1 - u, h - 1 - v, u };
		int to_x = image->x + x[m->s.angle], to_y = image->y + y[m->s.angle];

		if (to_x >= 0 && to_y >= 0 && to_x < m->width && to_y < m->height)
			*screen_at(m, image->to_layer ? m->layer : m->pixels, to_x, to_y) =
				(uint16_t)colour;
	}
}

static int pixels_per_unit(const struct incoming_image *image)
{
	return image->depth < 8 ? 8 / image->depth : 1;
}

static int put_unit(struct sim_module *m, struct incoming_image *image, int unit)
{
	for (int i = pixels_per_unit(image) - 1; i >= 0 && image->column < image->width; i--) {
		int value = unit >> i * image->depth & ((1 << image->depth) - 1);

		if (image->colours && value >= image->colours)
			return bad_image(m, "a pixel is outside the palette");
		put_pixel(m, image, image->column++, value);
	}
	if (image->column == image->width) {
		image->column = 0;
		image->row++;
	}
	return 0;
}

static int read_pixels(struct sim_module *m, struct incoming_image *image, int byte)
{
	int per_unit = pixels_per_unit(image);

	if (image->rle && !image->run) {
		image->run = (byte & 0x7f) + 1;
		image->repeat = byte & 0x80;
		if (image->run > (image->width - image->column + per_unit - 1) / per_unit)
			return bad_image(m, "a run crosses a row");
		return 0;
	}
	if (image->depth == 16 && !image->unit_bytes++) {
		image->unit = byte;
		return 0;
	}
	if (image->depth == 16)
		byte = m->opt.swap_16 ? image->unit << 8 | byte : byte << 8 | image->unit;
	image->unit_bytes = 0;

	do {
		if (put_unit(m, image, byte))
			return -1;
	} while (image->rle && --image->run && image->repeat);

	if (image->row < image->height)
		return 0;
	screen_touched(m, extent(m, image), WORK_IMAGE);
	if (image->to_layer)
		m->s.clip = extent(m, image);
	return 1;
}

/* Returns 0 while the image needs more bytes, 1 at its end and -1 if it is malformed. */
int image_feed(struct sim_module *m, struct incoming_image *image, int byte)
{
	if (image->in_pixels)
		return read_pixels(m, image, byte);
	image->head[image->have++] = (uint8_t)byte;
	if (image->have < image->need)
		return 0;
	return image->have == HEADER ? read_header(m, image) : read_entry(m, image);
}
