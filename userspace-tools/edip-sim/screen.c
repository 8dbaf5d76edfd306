// SPDX-License-Identifier: GPL-2.0
/* The display memory, and what a person in front of the panel sees of it. */
#include <string.h>

#include "module.h"

#define RGB(r, g, b) ((uint16_t)(((r) >> 3) << 11 | ((g) >> 2) << 5 | (b) >> 3))
#define PAPER_REFRESH_US 2000000

static const uint16_t tft_palette[] = {
	0, RGB(0, 0, 0), RGB(0, 0, 255), RGB(255, 0, 0), RGB(0, 255, 0), RGB(255, 0, 255),
	RGB(0, 255, 255), RGB(255, 255, 0), RGB(255, 255, 255), RGB(111, 111, 111),
	RGB(255, 143, 0), RGB(143, 0, 255), RGB(255, 0, 143), RGB(0, 255, 143), RGB(143, 255, 0),
	RGB(0, 143, 255), RGB(175, 175, 175),
};

static const uint16_t paper_palette[] = {
	0, RGB(0, 0, 0), RGB(0x55, 0x55, 0x55), RGB(0xaa, 0xaa, 0xaa), RGB(255, 255, 255),
};

void screen_reset(struct sim_module *m)
{
	bool paper = m->model->id == LABEL;
	struct sim_state *s = &m->s;

	m->width = m->model->width;
	m->height = m->model->height;
	if (paper)
		memcpy(s->palette, paper_palette, sizeof(paper_palette));
	else
		memcpy(s->palette, tft_palette, sizeof(tft_palette));
	s->display_fg = paper ? 1 : 8;
	s->display_bg = paper ? 4 : 1;
	s->line_fg = s->display_fg;
	s->text = (struct text_style){ 3, s->display_fg, paper ? 4 : 0, 1, 1 };
	s->label = (struct text_style){ 5, s->display_fg, 0, 1, 1 };
	s->bar_text = (struct text_style){ 5, 8, 1, 1, 1 };
	s->instrument_text = s->bar_text;
	for (int i = 0; i < 2; i++)
		s->analog_values[i] =
			(struct user_value){ "0=0.00;5000=5.00", .style = s->bar_text };
	memcpy(s->bar_colours, (int[]){ 8, 1, 8 }, sizeof(s->bar_colours));
	s->bar_border = 1;
	s->border = (struct border_style){ 1, { s->display_fg, s->display_bg, s->display_bg } };
	s->key_border = (struct border_style){ 1, { 8, 1, 2 } };
	s->pattern_fg = s->display_fg;
	s->pattern_bg = s->display_bg;
	s->button = 1;
	s->image_fg = 1;
	s->image_bg = 8;
	s->zoom_x = 1;
	s->zoom_y = 1;
	s->dot_x = 1;
	s->dot_y = 1;
	s->transparency = 2;
	s->clip_update = 1;
	s->auto_delay = 3;
	s->auto_force = 50;
	m->first_change = 0;

	/* Stripes stand in for the start-up picture, which a host must not rely on. */
	for (int i = 0; i < m->width * m->height; i++) {
		m->pixels[i] = s->palette[(i % m->width + i / m->width) / 8 % 2 ? 2 : 3];
		if (m->opt.preview)
			m->pixels[i] = s->palette[s->display_bg];
		m->layer[i] = (uint16_t)(i * 40503U);
	}
}

uint16_t *screen_at(struct sim_module *m, uint16_t *surface, int x, int y)
{
	int w = m->model->width, h = m->model->height;

	switch (m->opt.clockwise ? m->s.orientation : (4 - m->s.orientation) % 4) {
	case 1:
		return &surface[x * w + w - 1 - y];
	case 2:
		return &surface[(h - 1 - y) * w + w - 1 - x];
	case 3:
		return &surface[(h - 1 - x) * w + y];
	default:
		return &surface[y * w + x];
	}
}

/* Returns whether anything is left. */
bool screen_clip(const struct sim_module *m, struct box *b)
{
	b->x1 = b->x1 < 0 ? 0 : b->x1;
	b->y1 = b->y1 < 0 ? 0 : b->y1;
	b->x2 = b->x2 < m->width ? b->x2 : m->width - 1;
	b->y2 = b->y2 < m->height ? b->y2 : m->height - 1;
	return b->x1 <= b->x2 && b->y1 <= b->y2;
}

/* A negative colour leaves the pixel alone. */
void screen_plot(struct sim_module *m, int x, int y, int rgb)
{
	if (rgb >= 0 && x >= 0 && y >= 0 && x < m->width && y < m->height)
		*screen_at(m, m->pixels, x, y) = (uint16_t)rgb;
}

/* Accounts for the time that drawing an area takes. */
void screen_touched(struct sim_module *m, struct box b, enum work work)
{
	if (!screen_clip(m, &b))
		return;
	m->busy_until += (int64_t)(b.x2 - b.x1 + 1) * (b.y2 - b.y1 + 1) * m->opt.pixel_ns[work] /
			 1000;
	m->last_change = m->now;
	if (!m->first_change)
		m->first_change = m->now + 1;
}

/* Colour 0 inverts. */
void screen_fill(struct sim_module *m, struct box b, int colour)
{
	if (!screen_clip(m, &b))
		return;
	for (int y = b.y1; y <= b.y2; y++) {
		for (int x = b.x1; x <= b.x2; x++) {
			uint16_t *pixel = screen_at(m, m->pixels, x, y);

			*pixel = colour ? m->s.palette[colour] : (uint16_t)~*pixel;
		}
	}
	screen_touched(m, b, WORK_FILL);
}

/* The paper shows the picture when the refresh has ended. */
void screen_refresh_paper(struct sim_module *m)
{
	memcpy(m->next_paper, m->pixels, sizeof(uint16_t) * m->width * m->height);
	m->first_change = 0;
	/* Nothing says how long the blank cycle after power-down mode 2 takes. */
	m->refresh_ends = m->now + (m->needs_blanking ? 2LL : 1LL) * PAPER_REFRESH_US;
	m->needs_blanking = false;
	if (m->opt.refresh_blocks)
		m->busy_until = m->refresh_ends;
	m->stats.refreshes++;
}

const uint16_t *screen_view(struct sim_module *m)
{
	int id = m->model->id, width = m->model->width;

	memcpy(m->view, id == LABEL ? m->paper : m->pixels,
	       sizeof(uint16_t) * width * m->model->height);
	terminal_overlay(m);
	/* A terminal layer covers the picture; elsewhere only the cursor does. */
	if (m->s.terminal && (m->s.cursor || (id & (BIG | LABEL))))
		for (int y = 0; y < 16; y++)
			for (int x = 0; x < 8; x++)
				m->view[y * width + x] ^= 0xffff;
	return m->view;
}

/* FNV-1a over the visible pixels. */
uint32_t screen_sum(struct sim_module *m)
{
	const uint16_t *view = screen_view(m);
	uint32_t sum = 2166136261U;

	for (int i = 0; i < m->width * m->height; i++)
		sum = (sum ^ view[i]) * 16777619U;
	return sum;
}
