# SPDX-License-Identifier: GPL-2.0
"""A pygame program that is red, and prints what the finger does."""
import pygame

NAMES = {pygame.FINGERDOWN: "down", pygame.FINGERMOTION: "move", pygame.FINGERUP: "up"}

pygame.display.init()
screen = pygame.display.set_mode((0, 0), pygame.FULLSCREEN)
pygame.mouse.set_visible(False)
while (event := pygame.event.wait(500)).type != pygame.QUIT:
    if event.type == pygame.NOEVENT:
        screen.fill("red")
        pygame.display.flip()
    elif event.type in NAMES:
        print(NAMES[event.type], event.x * screen.get_width(), event.y * screen.get_height(), flush=True)
pygame.quit()
