// SPDX-License-Identifier: GPL-2.0
/* An SDL2 program that is red, and prints what the finger does. */
#include <SDL.h>

int main(void)
{
	static const char *const names[] = { "down", "up", "move" };
	SDL_Renderer *renderer;
	SDL_Window *window;
	SDL_Event e = { 0 };
	int width, height;

	setlinebuf(stdout);
	if (SDL_Init(SDL_INIT_VIDEO) ||
	    SDL_CreateWindowAndRenderer(0, 0, SDL_WINDOW_FULLSCREEN_DESKTOP, &window, &renderer)) {
		puts(SDL_GetError());
		return 1;
	}
	SDL_ShowCursor(SDL_DISABLE);
	SDL_SetRenderDrawColor(renderer, 255, 0, 0, 255);
	while (e.type != SDL_QUIT) {
		SDL_GetWindowSize(window, &width, &height);
		if (!SDL_WaitEventTimeout(&e, 500)) {
			SDL_RenderClear(renderer);
			SDL_RenderPresent(renderer);
		} else if (e.type >= SDL_FINGERDOWN && e.type <= SDL_FINGERMOTION) {
			printf("%s %.0f %.0f\n", names[e.type - SDL_FINGERDOWN],
			       e.tfinger.x * width, e.tfinger.y * height);
		}
	}
	SDL_Quit();
	return 0;
}
