"""A window for the therapist, on a second monitor if there is one."""

import os

import pygame

from game.paths import ASSETS
from game.ui.canvas import Canvas

_SMALLEST = (640, 360)
_CORNER = (16, 48)  # on the only monitor, where the game's window does not hide it
_VSYNC = "SDL_RENDER_VSYNC"


class SecondWindow:
    def __init__(self, title: str) -> None:
        monitors = pygame.display.get_desktop_sizes()
        monitor = min(1, len(monitors) - 1)
        unit = int(
            (0.8 if monitor else 0.5) * min(monitors[monitor][0] / 16, monitors[monitor][1] / 9)
        )
        size = max((16 * unit, 9 * unit), _SMALLEST)
        middle = pygame.WINDOWPOS_CENTERED | monitor  # as SDL names a monitor
        place = (middle, middle) if monitor else _CORNER
        self.window = pygame.Window(title, size, place, resizable=True, allow_high_dpi=True)
        self.window.minimum_size = _SMALLEST
        self.window.set_icon(pygame.image.load(ASSETS / "art" / "star.svg"))
        self._canvas = Canvas(self._surface())

    @property
    def canvas(self) -> Canvas:
        if (surface := self._surface()).get_size() != self._canvas.size:
            self._canvas = Canvas(surface)
        self._canvas.surface = surface
        return self._canvas

    def _surface(self) -> pygame.Surface:
        """SDL reads this setting as it makes a surface. Waiting for two refreshes would stutter."""
        before, os.environ[_VSYNC] = os.environ.get(_VSYNC, "1"), "0"
        try:
            return self.window.get_surface()
        finally:
            os.environ[_VSYNC] = before
