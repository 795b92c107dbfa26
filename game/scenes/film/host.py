"""Gives a film the screen: the veil and the bar come, and the game's own window steps aside."""

import pygame
from pygame.event import Event

from game.film.shade import opacity_for
from game.film.veil import Veil
from game.scenes.film.bar import Bar
from game.scenes.film.briefing import FilmBriefingScene
from game.scenes.film.watching import FilmScene
from game.scenes.notice import NoticeScene
from game.scenes.pause import PauseScene
from game.scenes.stage import Stage

_MINIMISING_SECONDS = 1.0
_BROUGHT_BACK = (pygame.WINDOWRESTORED, pygame.WINDOWMAXIMIZED)
_USED = (pygame.MOUSEBUTTONDOWN, pygame.KEYDOWN)


class FilmHost:
    """Keeps the windows as the top scene calls for. Any but the film's brings the game back."""

    def __init__(self, stage: Stage, window: pygame.Window) -> None:
        self._stage, self._window = stage, window
        self.veil: Veil | None = None
        self.bar: Bar | None = None  # while the game's window is aside
        self._away = False  # the desktop has said that the game's window is out of sight
        self._waited = 0.0  # for that
        self._on_top = False

    def takes(self, event: Event) -> bool:
        """Handles the event if it is the bar's or is about the film, and says whether it was."""
        scene, visit = self._stage.scenes[-1], self._stage.visit
        if self.bar and getattr(event, "window", None) is self.bar.window:
            if event.type == pygame.WINDOWEXPOSED:
                self.bar.forget()
            elif event.type == pygame.WINDOWLEAVE:
                scene.handle(Event(pygame.MOUSEMOTION, pos=(-1, -1)))
            elif hasattr(event, "pos") and isinstance(scene, FilmScene):
                at = self.bar.canvas.to_logical(event.pos)
                scene.handle(Event(event.type, {**event.dict, "pos": at}))
            return True
        if event.type in _USED and self._on_top:
            self._window.always_on_top = self._on_top = False
        if self.bar and event.type == pygame.WINDOWMINIMIZED:
            self._away = True
        elif self._away and event.type in _BROUGHT_BACK and visit and isinstance(scene, FilmScene):
            self._stage.push(PauseScene(self._stage, visit.mission))  # it now hides the film
        if self.bar and hasattr(event, "pos"):
            return True  # the bar's buttons are not in the game's window
        # The film's player is meant to take the focus.
        return event.type == pygame.WINDOWFOCUSLOST and bool(visit and visit.mission.film)

    def update(self, dt: float, spared: pygame.Window | None = None) -> None:
        """Runs one frame. `spared` is the therapist's window, which is not to be dimmed."""
        scene = self._stage.scenes[-1]
        if not isinstance(scene, FilmScene | FilmBriefingScene):
            self._close_veil()
        elif not self.veil:
            self.veil = Veil()
        elif trouble := self.veil.trouble:
            self._close_veil()
            self._stage.push(PauseScene(self._stage, scene.mission))
            self._stage.push(NoticeScene(self._stage, trouble))
        opacity = 0.0
        if self.veil and isinstance(scene, FilmScene):
            self._step_aside(dt).draw(scene)
            opacity = 0.0 if scene.mission.paused else opacity_for(scene.mission.feedback)
        elif self.bar:
            self._come_back()
        if self.veil:
            control = self.bar.window.handle if self.bar else 0
            self.veil.update(opacity, control, spared.handle if spared else 0)

    def close(self) -> None:
        self._close_veil()
        if self.bar:
            self.bar.close()
            self.bar = None

    def _step_aside(self, dt: float) -> Bar:
        if not self.bar:
            self.bar, self._waited = Bar(self._window), 0.0
            self._window.always_on_top = self._on_top = False
            self._window.minimize()  # and not hidden, so that the keyboard has a way back to it
        self._waited += dt
        if not self._away and self._waited > _MINIMISING_SECONDS:  # some desktops minimise nothing
            self._window.hide()
            self._away = True
        return self.bar

    def _come_back(self) -> None:
        """Keeps the game over the film until it is used, as a desktop may refuse it the focus."""
        assert self.bar
        self._window.show()
        self._window.restore()
        self._window.always_on_top = self._on_top = True
        self._window.focus()
        self.bar.close()
        self.bar, self._away = None, False

    def _close_veil(self) -> None:
        if self.veil:
            self.veil.close()
            self.veil = None
