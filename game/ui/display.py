"""The window, real or not, the canvas that fits it, and the fade between screens."""

import os
import sys
from contextlib import suppress

import pygame
from pygame import Surface

from bci.errors import InputError
from game.content.paths import ASSETS
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.window import ScalingWindow

_SECONDS = 0.3
_HEADLESS_SIZE = (1366, 768)
_SMALLEST = (640, 360)
_WIDEST_PANEL = 0.34  # of the window
_UNSEEN = ("dummy", "offscreen", "evdev")


# Without this Windows stretches the window on a dense screen, and blurs it.
os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
# A flip then waits for the display's refresh, without which flicker tears and stutters. On Windows
# the `Pacer` waits for it, and two waits would halve the frame rate.
os.environ.setdefault("SDL_RENDER_VSYNC", "0" if sys.platform == "win32" else "1")
# SDL would drop the click that brings a window forward, such as the live view's.
os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
# SDL would ask an X11 desktop to stop its compositor, without which no film can be dimmed.
os.environ.setdefault("SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR", "0")


def has_display() -> bool:
    """Says whether a window that someone can see would open."""
    # Asking SDL with no desktop to find makes Wayland's library complain on stderr.
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER")
    if sys.platform == "linux" and not any(map(os.environ.get, hints)):
        return False
    was_started = pygame.display.get_init()
    with suppress(pygame.error):
        pygame.display.init()
        if pygame.display.get_driver() not in _UNSEEN:
            pygame.Window(size=(1, 1), hidden=True).destroy()
            # Left connected: a bare X server resets when its last client goes, refusing the next.
            return True
    if not was_started:
        pygame.display.quit()
    return False


def in_pixels(event: pygame.Event) -> pygame.Event:
    """Converts the mouse's place to the picture's pixels, which may not be the window's points."""
    if not ((window := getattr(event, "window", None)) and hasattr(event, "pos")):
        return event
    try:
        density = window.get_surface().width / window.size[0]
    except pygame.error:  # it has been closed since
        return event
    return pygame.Event(event.type, {**event.dict, "pos": tuple(density * p for p in event.pos)})


def _comfortable_size() -> tuple[int, int]:
    width, height = pygame.display.get_desktop_sizes()[0]
    unit = int(0.85 * min(width / 16, height / 9))
    return 16 * unit, 9 * unit


def _start_unseen() -> None:
    """Starts SDL with no window, and unsets the driver, which would blind every later window."""
    before = os.environ.get("SDL_VIDEODRIVER")
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    try:
        pygame.display.quit()
        pygame.display.init()
    finally:
        if before is None:
            del os.environ["SDL_VIDEODRIVER"]
        else:
            os.environ["SDL_VIDEODRIVER"] = before


class Display:
    def __init__(self, *, headless: bool, size: tuple[int, int] | None = None) -> None:
        try:
            (_start_unseen if headless else pygame.display.init)()
            asked = headless or os.environ.get("SDL_VIDEODRIVER")
            if pygame.display.get_driver() in _UNSEEN and not asked:
                raise InputError("There is no display. Run it on a desktop, or use --headless.")
            size = size or (_HEADLESS_SIZE if headless else _comfortable_size())
            self.window = ScalingWindow("Neurorocket", size)
            surface = self.window.get_surface()
        except pygame.error as error:
            raise InputError(f"No window could be opened ({error}). Try --headless.") from error
        pygame.font.init()
        pygame.key.start_text_input()
        self.window.minimum_size = _SMALLEST
        self.window.set_icon(pygame.image.load(ASSETS / "art" / "star.svg"))
        self._canvas = self._spare = Canvas(surface)
        self._full_screen = False
        self._panel_size: tuple[int, int] | None = None
        self._panel: Canvas | None = None

    @property
    def canvas(self) -> Canvas:
        """The game's canvas: the whole window, but for any panel."""
        surface = self.window.get_surface()
        if self._panel_size:
            surface = surface.subsurface(0, 0, self._divide(surface), surface.height)
        if surface.get_size() != self._canvas.size:
            # The last size's art is kept: the console and the game may take turns.
            kept = self._spare if self._spare.size == surface.get_size() else Canvas(surface)
            self._canvas, self._spare = kept, self._canvas
        self._canvas.surface = surface
        self._canvas.window_size = self.window.pixels
        return self._canvas

    @property
    def panel(self) -> Canvas | None:
        """The right of the window, while it is split."""
        if not self._panel_size:
            return None
        whole = self.window.get_surface()
        left = self._divide(whole)
        surface = whole.subsurface(left, 0, whole.width - left, whole.height)
        if not self._panel or surface.get_size() != self._panel.size:
            self._panel = Canvas(surface, self._panel_size)
        self._panel.surface = surface
        return self._panel

    def split(self, panel_size: tuple[int, int] | None) -> None:
        """Makes room for a panel of this logical size, or with None give it back."""
        self._panel_size = panel_size

    def _divide(self, surface: pygame.Surface) -> int:
        across, down = self._panel_size or (0, 1)
        width, height = surface.get_size()
        return width - round(min(height * across / down, _WIDEST_PANEL * width))

    def toggle_full_screen(self) -> None:
        self._full_screen = not self._full_screen
        if self._full_screen:
            self.window.set_fullscreen(desktop=True)
        else:
            self.window.set_windowed()

    def close(self) -> None:
        self.window.destroy()
        pygame.display.quit()


class Transition:
    def __init__(self) -> None:
        self._screen: object = None
        self._before: Surface | None = None  # kept: fresh memory costs more than the copy
        self._age = _SECONDS

    @property
    def fading(self) -> bool:
        return self._age < _SECONDS

    def notice(self, screen: object, surface: Surface) -> None:
        """Starts a fade if the screen is new. Call it while `surface` holds the last frame."""
        if screen == self._screen:
            return
        self._screen, self._age = screen, 0.0
        if self._before and self._before.size == surface.size:
            self._before.blit(surface)
        else:
            self._before = surface.copy()

    def draw(self, surface: Surface, dt: float) -> None:
        self._age += dt
        if self._before and self.fading:
            if self._before.size != surface.size:
                self._before = pygame.transform.scale(self._before, surface.size)
            self._before.set_alpha(round(255 * (1 - theme.ease(self._age / _SECONDS))))
            surface.blit(self._before)
