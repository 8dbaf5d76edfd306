// SPDX-License-Identifier: GPL-2.0
/*
 * The first module in an SDL window. The mouse is the finger. The strip below
 * the panel shows OUT1-8 (green), IN1-8 (blue; click to toggle), the buzzer
 * (red) and the backlight (yellow).
 */
#include <ctype.h>
#include <err.h>
#include <unistd.h>

#include "server.h"

#ifdef NO_WINDOW
bool window_open(struct server *server)
{
	warnx("no window: edip-sim was built without SDL; --png saves the picture");
	return false;
}

void window_update(struct server *server)
{
}
#else
#include <SDL.h>

enum { STRIP = 12, LAMP = 8, FIRST_INPUT = 9, BUZZER = 18, BACKLIGHT = 20 };

static SDL_Renderer *renderer;
static SDL_Texture *texture;
static int qmp = -1;

bool window_open(struct server *server)
{
	const struct sim_model *model = server->line.modules[0]->model;
	int scale = model->width > 480 ? 1 : model->width > 200 ? 2 : 4;
	SDL_Window *window;

	SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
	if (SDL_Init(SDL_INIT_VIDEO) ||
	    SDL_CreateWindowAndRenderer(model->width * scale, (model->height + STRIP) * scale,
					SDL_WINDOW_RESIZABLE, &window, &renderer)) {
		warnx("no window: %s", SDL_GetError());
		return false;
	}
	SDL_SetWindowTitle(window, model->name);
	SDL_RenderSetLogicalSize(renderer, model->width, model->height + STRIP);
	texture = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_RGB565, SDL_TEXTUREACCESS_STREAMING,
				    model->width, model->height);
	return texture;
}

/* QEMU's names for the keys that it does not name as SDL does. */
static const char *const key_names[SDL_NUM_SCANCODES] = {
	[SDL_SCANCODE_RETURN] = "ret",
	[SDL_SCANCODE_ESCAPE] = "esc",
	[SDL_SCANCODE_SPACE] = "spc",
	[SDL_SCANCODE_MINUS] = "minus",
	[SDL_SCANCODE_EQUALS] = "equal",
	[SDL_SCANCODE_LEFTBRACKET] = "bracket_left",
	[SDL_SCANCODE_RIGHTBRACKET] = "bracket_right",
	[SDL_SCANCODE_BACKSLASH] = "backslash",
	[SDL_SCANCODE_SEMICOLON] = "semicolon",
	[SDL_SCANCODE_APOSTROPHE] = "apostrophe",
	[SDL_SCANCODE_GRAVE] = "grave_accent",
	[SDL_SCANCODE_COMMA] = "comma",
	[SDL_SCANCODE_PERIOD] = "dot",
	[SDL_SCANCODE_SLASH] = "slash",
	[SDL_SCANCODE_PAGEUP] = "pgup",
	[SDL_SCANCODE_PAGEDOWN] = "pgdn",
	[SDL_SCANCODE_LCTRL] = "ctrl",
	[SDL_SCANCODE_RCTRL] = "ctrl_r",
	[SDL_SCANCODE_LALT] = "alt",
	[SDL_SCANCODE_LSHIFT] = "shift",
	[SDL_SCANCODE_RSHIFT] = "shift_r",
};

static void forward_key(const struct server *server, SDL_Scancode code, bool down)
{
	const char *name = key_names[code] ? key_names[code] : SDL_GetScancodeName(code);
	char key[32], ignored[4096];
	size_t len = 0;

	if (qmp < 0 && server->qmp_path) {
		qmp = port_connect(server->qmp_path);
		dprintf(qmp, "{\"execute\":\"qmp_capabilities\"}\n");
	}
	for (; name[len] && len < sizeof(key) - 1; len++)
		key[len] = (char)(isalnum(name[len]) ? tolower(name[len]) : '_');
	key[len] = 0;
	dprintf(qmp, "{\"execute\":\"input-send-event\",\"arguments\":{\"events\":[{\"type\":");
	dprintf(qmp,
		"\"key\",\"data\":{\"down\":%s,\"key\":{\"type\":\"qcode\",\"data\":\"%s\"}}}]}}\n",
		down ? "true" : "false", key);
	while (read(qmp, ignored, sizeof(ignored)) > 0)
		;
}

static void pointer(struct sim_module *m, int type, int x, int y)
{
	int input = x / LAMP - FIRST_INPUT;

	if (type == TOUCH_DOWN && y >= m->model->height) {
		if (input >= 0 && input < 8)
			pins_set_inputs(m, m->inputs ^ 1 << input);
		return;
	}
	touch_input(m, type, SDL_clamp(x, 0, m->model->width - 1),
		    SDL_clamp(y, 0, m->model->height - 1));
}

static void lamp(const struct sim_module *m, int position, uint32_t rgb, int percent)
{
	SDL_Rect square = { position * LAMP + 1, m->model->height + 3, 6, 6 };
	int level = 20 + percent * 80 / 100;

	SDL_SetRenderDrawColor(renderer, (rgb >> 16) * level / 100, (rgb >> 8 & 0xff) * level / 100,
			       (rgb & 0xff) * level / 100, 255);
	SDL_RenderFillRect(renderer, &square);
}

static void paint(struct sim_module *m)
{
	SDL_Rect screen = { 0, 0, m->model->width, m->model->height };
	int light = m->s.light ? m->s.brightness : 0, shade = 40 + light * 215 / 100;

	SDL_SetRenderDrawColor(renderer, 0, 0, 0, 255);
	SDL_RenderClear(renderer);
	SDL_UpdateTexture(texture, NULL, screen_view(m), m->model->width * 2);
	SDL_SetTextureColorMod(texture, shade, shade, shade);
	SDL_RenderCopy(renderer, texture, NULL, &screen);
	for (int bit = 0; bit < 8; bit++) {
		lamp(m, bit, 0x00ff00, 100 * (m->s.outputs >> bit & 1));
		lamp(m, FIRST_INPUT + bit, 0x4080ff, 100 * (m->inputs >> bit & 1));
	}
	lamp(m, BUZZER, 0xff0000, 100 * m->s.buzzer);
	lamp(m, BACKLIGHT, 0xffff00, light);
	SDL_RenderPresent(renderer);
}

void window_update(struct server *server)
{
	struct sim_module *m = server->line.modules[0];
	SDL_Event e;

	while (SDL_PollEvent(&e)) {
		if (e.type == SDL_QUIT)
			server->quit = true;
		else if (e.type == SDL_MOUSEBUTTONDOWN || e.type == SDL_MOUSEBUTTONUP)
			pointer(m, e.button.state ? TOUCH_DOWN : TOUCH_UP, e.button.x, e.button.y);
		else if (e.type == SDL_MOUSEMOTION && e.motion.state)
			pointer(m, TOUCH_DRAG, e.motion.x, e.motion.y);
		else if (e.type == SDL_KEYDOWN || e.type == SDL_KEYUP)
			forward_key(server, e.key.keysym.scancode, e.key.state);
	}
	paint(m);
}
#endif
