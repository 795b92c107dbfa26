"""Gives the live view its window or its panel, and the events that are meant for it."""

import pygame
from pygame.event import Event

from bci.language import _, current_language
from game.content.paths import ASSETS
from game.games import game_of
from game.scenes.live.layout import PANEL, WINDOW
from game.scenes.live.view import LiveView
from game.scenes.stage import Stage, Step, Visit
from game.ui import sdl, theme
from game.ui.canvas import Canvas
from game.ui.display import Display

_SMALLEST = (640, 360)
_CORNER = (16, 48)  # on the only monitor, where the game's window does not hide it
_KEYS = (pygame.KEYDOWN, pygame.TEXTINPUT)
_FLIP_EVERY = 4  # frames
_SLOW_FRAME = 0.1  # seconds: at such a rate, one card a frame would be too stale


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
        """Makes the window's surface without vsync: waiting for two refreshes would stutter."""
        with sdl.hints({"SDL_RENDER_VSYNC": "0"}):
            return self.window.get_surface()


class LiveViewHost:
    """The window stays open between flights, so that it need be put on its monitor only once."""

    def __init__(self, stage: Stage, display: Display) -> None:
        self._stage, self._display = stage, display
        self.window: SecondWindow | None = None
        self.view: LiveView | None = None
        self._last: LiveView | None = None  # the latest, though its flight may be over
        self._drawn: tuple[object, ...] = ()  # what was last drawn whole, and on what
        self._closed = False  # by hand: until the next flight
        self._typing = False  # the keyboard is the panel's
        self._frames = 0

    @property
    def canvas(self) -> Canvas | None:
        return self.window.canvas if self.window else self._display.panel

    def takes(self, event: Event) -> bool:
        """Handles the event if it is the live view's, and says whether it was."""
        self._follow()  # an earlier event of this frame may have ended or replaced the flight
        if self.window and getattr(event, "window", None) is self.window.window:
            if event.type == pygame.WINDOWCLOSE:
                self._closed = True
                if self.view:
                    self.view.controls.save_note()
            self._drawn = () if event.type == pygame.WINDOWEXPOSED else self._drawn
            self._pass_on(event, 0)
            return True
        if not (self.view and self._display.panel):
            return False
        left = self._display.canvas.size[0]
        if hasattr(event, "pos"):
            inside = event.pos[0] >= left
            self._typing = inside if event.type == pygame.MOUSEBUTTONDOWN else self._typing
            self._pass_on(event, left)
            return bool(inside)
        key = event.key if event.type == pygame.KEYDOWN else None
        if key == pygame.K_F2 or (key == pygame.K_ESCAPE and self._typing):
            self._typing = not self._typing
            self.view.form.focus = self.view.form.widgets[0] if self._typing else None
        elif self._typing and event.type in _KEYS:
            self._pass_on(event, left)
        else:
            return False
        return True

    def update(self, dt: float) -> None:
        """Opens or closes it as the station's setting and the session call for, and draws it."""
        self._follow()
        where = self._where
        self._display.split(PANEL.size if self.view and where == "panel" else None)
        if (where == "window" and not self._closed) != bool(self.window):
            self.close() if self.window else self._open()
        if canvas := self.canvas:
            self._draw(canvas, dt)

    def flip(self) -> None:
        self._frames += 1
        if self.window and self._frames % _FLIP_EVERY == 1:
            self.window.window.flip()

    def close(self) -> None:
        if self.window:
            self.window.window.destroy()
            self.window = None

    @property
    def _where(self) -> str:
        """The station's setting. A film puts the game's window away, so its panel is a window."""
        where, visit = self._stage.station.preferences.live_view, self._flight
        return "window" if where == "panel" and visit and visit.mission.film else where

    @property
    def _flight(self) -> Visit | None:
        visit = self._stage.visit
        watched = visit and game_of(visit.mission.game).has_live_view
        return visit if visit and watched and visit.step is not Step.RESULTS else None

    def _follow(self) -> None:
        """Keeps the view on the flight that is on stage."""
        where, visit = self._where, self._flight
        # When one flight hands on to the next, the window and the keyboard stay as they are.
        if visit and not (
            self.view and self.view.visit.mission.player.id == visit.mission.player.id
        ):
            self._closed = self._typing = False
        layout = WINDOW if where == "window" else PANEL
        if not visit or where == "off":
            self.view = None
        elif not (self.view and self.view.visit is visit and self.view.layout is layout):
            self.view = self._last = LiveView(self._stage, visit, layout, self._last)

    def _open(self) -> None:
        self.window = SecondWindow(_("Neurorocket: the therapist's live view"))
        self._display.window.focus()  # the child's keys go on working

    def _pass_on(self, event: Event, left: int) -> None:
        if self.view and (canvas := self.canvas):
            if hasattr(event, "pos"):
                at = canvas.to_logical((event.pos[0] - left, event.pos[1]))
                event = Event(event.type, {**event.dict, "pos": at})
            self.view.handle(event)

    def _draw(self, canvas: Canvas, dt: float) -> None:
        canvas.images.begin_frame(hurried=False)
        now = (canvas, self.view, current_language())
        fresh, self._drawn = now != self._drawn, now
        if self.view:
            self.view.update(dt)
            self.view.draw(canvas) if fresh or dt >= _SLOW_FRAME else self.view.draw_next(canvas)
        elif fresh:
            canvas.surface.fill(theme.INK)
            canvas.art("logo", (theme.MIDDLE, 300), 150)
            words = _("The live view begins with the next flight.")
            canvas.text(words, (theme.MIDDLE, 440), colour=theme.MUTED, align="centre")
