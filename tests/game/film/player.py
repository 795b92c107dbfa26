"""Another program's film: a white window, which prints each click and key that reaches it."""

import sys

import pygame


def play(full_screen):
    pygame.display.init()
    window = pygame.Window("A film", (600, 300), (0, 200), borderless=True)
    if full_screen:
        window.set_fullscreen(desktop=True)
    while True:
        window.get_surface().fill("white")
        window.flip()
        event = pygame.event.wait(500)
        if event.type == pygame.QUIT:
            return
        if event.type in (pygame.MOUSEBUTTONDOWN, pygame.KEYDOWN):
            print("key" if event.type == pygame.KEYDOWN else "click", flush=True)


if __name__ == "__main__":
    play("full" in sys.argv)
