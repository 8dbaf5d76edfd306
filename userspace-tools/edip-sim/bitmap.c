// SPDX-License-Identifier: GPL-2.0
/* The settings of bitmaps and animations, and hardcopies. */
#include <stdlib.h>

#include "commands.h"

static void put_word(struct queue *q, int value)
{
	queue_put(q, (uint8_t[]){ value, value >> 8 }, 2);
}

static int palette_index(const uint16_t *palette, int count, uint16_t colour)
{
	int i = 0;

	while (i < count && palette[i] != colour)
		i++;
	return i;
}

/* Returns 0 if the hardcopy is to have 16 bits. */
static int gather_palette(struct sim_module *m, struct box b, uint16_t *palette)
{
	int count = 0;

	for (int y = b.y1; m->opt.hardcopy_depth < 16 && y <= b.y2; y++) {
		for (int x = b.x1; x <= b.x2; x++) {
			uint16_t colour = *screen_at(m, m->pixels, x, y);

			if (palette_index(palette, count, colour) < count)
				continue;
			if (count == 256)
				return 0;
			palette[count++] = colour;
		}
	}
	return count;
}

static void hardcopy_g16(struct sim_module *m, struct box b)
{
	int w = b.x2 - b.x1 + 1, h = b.y2 - b.y1 + 1;
	struct queue *q = &m->to_send;
	uint16_t palette[256];
	int count = gather_palette(m, b, palette);
	bool swapped = m->opt.swap_16 || m->opt.swap_hardcopy;

	put_word(q, b.x1);
	put_word(q, b.y1);
	queue_put(q, (uint8_t[]){ 'G', '1', '6', count ? 8 : 16, 0, 0, count, 0, 3 }, 9);
	put_word(q, m->opt.first_picture * 0x101);
	put_word(q, w);
	put_word(q, h);
	for (int i = 0; i < count; i++)
		put_word(q, palette[i]);
	put_word(q, w);
	put_word(q, h);
	put_word(q, 30 + 2 * count);
	put_word(q, m->s.hardcopy_rle ? 0x8000 : 0);

	for (int y = b.y1; y <= b.y2; y++) {
		for (int x = b.x1, run; x <= b.x2; x += run) {
			uint16_t colour = *screen_at(m, m->pixels, x, y);

			run = 1;
			while (m->s.hardcopy_rle && run < 128 && x + run <= b.x2 &&
			       *screen_at(m, m->pixels, x + run, y) == colour)
				run++;
			if (m->s.hardcopy_rle)
				queue_put_byte(q, run > 1 ? 0x7f + run : 0);
			if (count)
				queue_put_byte(q, palette_index(palette, count, colour));
			else
				put_word(q, swapped ? colour >> 8 | colour << 8 : colour);
		}
	}
	m->s.hardcopy_rle = 0;
}

/* BLG is unpublished, so the eLABEL's stand-in is one colour number per pixel. */
static void hardcopy_stand_in(struct sim_module *m, struct box b)
{
	queue_put(&m->to_send, (uint8_t[]){ b.x1, b.y1 }, 2);
	for (int y = b.y1; y <= b.y2; y++)
		for (int x = b.x1; x <= b.x2; x++)
			queue_put_byte(&m->to_send, 1 + (*screen_at(m, m->pixels, x, y) >> 14));
}

static void hardcopy_bare(struct sim_module *m, struct box b)
{
	put_word(&m->to_send, b.x1);
	put_word(&m->to_send, b.y1);
	for (int y = b.y1; y <= b.y2; y++)
		for (int x = b.x1; x <= b.x2; x++)
			put_word(&m->to_send, *screen_at(m, m->pixels, x, y));
}

static void hardcopy(struct sim_module *m, const struct parser *p)
{
	struct box b = box_at(p, 0);

	if (!screen_clip(m, &b))
		return;
	queue_put(&m->to_send, "\033UL", 3);
	if (m->model->id == LABEL)
		hardcopy_stand_in(m, b);
	else if (m->opt.odd_hardcopy)
		hardcopy_bare(m, b);
	else
		hardcopy_g16(m, b);
}

static void image_option(struct sim_module *m, const struct parser *p)
{
	struct sim_state *s = &m->s;

	switch (p->name[1]) {
	case 'U':
		set_colour(&s->image_fg, p->arg[0]);
		set_colour(&s->image_bg, p->arg[1]);
		break;
	case 'Z':
		s->zoom_x = m->opt.no_zoom ? 1 : p->arg[0];
		s->zoom_y = m->opt.no_zoom ? 1 : p->arg[1];
		break;
	case 'W':
		s->angle = m->opt.no_angle ? 0 : p->arg[0];
		if (m->opt.clockwise)
			s->angle = (4 - s->angle) % 4;
		break;
	case 'X':
		s->mirror = p->arg[0];
		break;
	case 'T':
		s->transparency = p->arg[0];
		break;
	default:
		s->hardcopy_rle = 1;
	}
}

/* An image is drawn as its bytes arrive. */
static void loaded(struct sim_module *m, const struct parser *p)
{
}

static void loaded_to_layer(struct sim_module *m, const struct parser *p)
{
	if (m->s.clip_update)
		draw_copy(m, m->pixels, m->layer, m->s.clip, p->arg[0], p->arg[1]);
}

const struct command image_commands[] = {
	{ "UL", "xyg", ALL, loaded },
	{ "FU", "cc", ALL, image_option },
	{ "UZ", "[1-8][1-8]", TFT, image_option },
	{ "UZ", "[1-4][1-4]", LABEL, image_option },
	{ "UW", "[0-3]", TFT, image_option },
	{ "UW", "[0-1]", LABEL, image_option },
	{ "UX", "[0-1]", TFT, image_option },
	{ "UT", "[0-3]", TFT, image_option },
	{ "UR", "", TFT, image_option, 15, 12 },
	{ "UH", "r", ALL, hardcopy },
	{ "CL", "xyg", BIG, loaded_to_layer },

	{ "FW", "cc", TFT },
	{ "WZ", "[1-8][1-8]", TFT },
	{ "WW", "[0-3]", TFT },
	{ "WX", "[0-1]", TFT },
	{ "WT", "[0-3]", TFT },
	{ "WY", "[1-4][1-7]", TFT },
	{ "WC", "[1-4]b", TFT },
	{ "WN", "[1-4]", TFT },
	{ "WP", "[1-4]", TFT },
	{ "WF", "[1-4]b", TFT },
	{ "WM", "[1-4]b", TFT },
	{ "WL", "[1-4]", TFT },
	{ 0 }
};
