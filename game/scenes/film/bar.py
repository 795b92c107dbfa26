"""The bar's window, which stays over the film and never takes the keyboard from its player."""

import ctypes
import sys
from ctypes import c_int, c_uint32, c_void_p

import pygame

from game.scenes.film.watching import BAR, FilmScene
from game.ui import sdl, theme
from game.ui.canvas import Canvas

TITLE = "Neurorocket bar"
_SHARE, _NARROWEST = 0.42, 680  # of the monitor's width; and in pixels
# X11's window manager would put a full-screen player over any window that it handles.
_HINTS = {"SDL_X11_FORCE_OVERRIDE_REDIRECT": "1", "SDL_RENDER_VSYNC": "0"}


def _monitor_of(window: pygame.Window) -> pygame.Rect:
    """Gives the place of the monitor that a window is on, which pygame does not."""
    find = sdl.function("SDL_GetWindowFromID", c_void_p, c_uint32)
    index = sdl.function("SDL_GetWindowDisplayIndex", c_int, c_void_p)
    bounds = sdl.function("SDL_GetDisplayUsableBounds", c_int, c_int, c_void_p)
    found = (c_int * 4)()
    if find and index and bounds and not bounds(index(find(window.id)), ctypes.byref(found)):
        return pygame.Rect(*found)
    return pygame.Rect((0, 0), pygame.display.get_desktop_sizes()[0])


class Bar:
    """A strip at the top of the monitor that the game's window is on."""

    def __init__(self, game: pygame.Window) -> None:
        monitor = _monitor_of(game)
        width = min(max(round(_SHARE * monitor.w), _NARROWEST), monitor.w)
        size = width, round(width * BAR[1] / BAR[0])
        place = monitor.centerx - width // 2, monitor.top
        with sdl.hints(_HINTS):
            self.window = pygame.Window(
                TITLE, size, place, borderless=True, always_on_top=True, hidden=True
            )
            self.canvas = Canvas(self.window.get_surface(), BAR)
        if sys.platform == "win32":
            from game.film.windows import float_over

            float_over(self.window.handle)
        self.window.show()
        self._drawn: object = None

    def draw(self, scene: FilmScene) -> None:
        """Draws the scene, unless it looks as it last did."""
        if self._drawn == (look := scene.look):
            return
        self._drawn, canvas = look, self.canvas
        canvas.surface = self.window.get_surface()
        canvas.images.begin_frame(hurried=False)
        canvas.surface.fill(theme.INK)
        scene.draw(canvas)
        scene.form.draw(canvas)
        self.window.flip()

    def forget(self) -> None:
        """Has the next frame drawn whatever it looks like."""
        self._drawn = None

    def close(self) -> None:
        self.window.destroy()
