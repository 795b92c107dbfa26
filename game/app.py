"""The one main loop: events, the station (which calls the BCI), the scene's update, its drawing."""

from __future__ import annotations

import math
import os
import time
from pathlib import Path
from typing import TYPE_CHECKING

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # stdout is kept for JSON

import pygame
from pygame.event import Event

from bci.errors import InputError
from bci.language import set_language
from game.preload import Preloader
from game.scenes.director import direct
from game.scenes.home.front import HomeScene
from game.scenes.menu import MenuScene
from game.scenes.narrator import Narrator
from game.scenes.notice import NoticeScene
from game.scenes.session import draw_badge
from game.scenes.stage import Scene, Stage, Step
from game.ui import sdl
from game.ui.canvas import Canvas
from game.ui.display import Display, Transition, has_display, in_pixels
from game.ui.pacing import Pacer
from game.ui.resolution import Resolution
from game.ui.screenshots import Screenshots
from game.ui.shortcuts import KeyRepeat
from game.ui.sky import Sky

if TYPE_CHECKING:
    from collections.abc import Callable

    from game.clinic.children.players import Player
    from game.scenes.film.host import FilmHost
    from game.scenes.live.host import LiveViewHost
    from game.session.activity import Activity
    from game.station import Station

__all__ = ["App", "has_display"]

_FRAME_RATE = 60
_FILM_FRAME_RATE = 12  # just over the decisions', with next to nothing to draw
_VIRTUAL_DT = 0.05
_FADING_ART_SECONDS = 0.004  # into a frame: later art can wait, since the fade hides it
_BUSY_SECONDS = 0.008  # into a frame: a new screen can wait for the next one
_LONGEST_DT = 0.25  # a dragged window stops the loop; the rocket must not leap afterwards


def _first_screen(stage: Stage) -> Scene:
    return HomeScene(stage) if stage.station.home else MenuScene(stage)


class App:
    """The frame loop: one session for a `player`, or without one the whole game from its menu."""

    def __init__(
        self,
        station: Station,
        *,
        player: Player | None = None,
        start: Callable[[Player], Activity] | None = None,  # the game; by default, the flight
        headless: bool = False,
        screenshots: Path | None = None,
        size: tuple[int, int] | None = None,
    ) -> None:
        self.stage = Stage(station)
        self.stage.first_screen = _first_screen
        self._station = station
        self._headless = headless
        self._one_session = player is not None
        self._screenshots = Screenshots(screenshots) if screenshots else None
        self.display = Display(headless=headless, size=size)
        self._sky = Sky()
        self._transition = Transition()
        self.resolution = Resolution()
        self._preloader: Preloader | None = None
        self._ordinary_work: float | None = None  # the last frame's seconds, unless it had extra
        self._repeat = KeyRepeat()
        self._clock = pygame.Clock()
        self._pacer = Pacer()
        self._narrator = Narrator(self.stage)
        self._last_scene: Scene | None = None
        self.live_view: LiveViewHost | None = None  # once one has been asked for
        self.film: FilmHost | None = None  # once a session has been on one
        self._frames = 0
        self._due = math.inf  # when this frame began, if it is on the real clock
        self._held = 0.0  # seconds that the last frame spent on its events
        self._full_screen = False
        if screenshots or not headless:  # otherwise its words reach only the command line
            set_language(lambda: self.stage.language)
        if player is None:
            self.stage.push(_first_screen(self.stage))
            if not headless:  # its art takes longer to make than a frame may
                self.draw(self.display.canvas)
            return
        try:
            self.stage.enter((start or station.start_mission)(player))
        except InputError:
            self.close()
            raise
        direct(self.stage)

    @property
    def running(self) -> bool:
        return bool(self.stage.scenes)

    @property
    def scene(self) -> Scene:
        return self.stage.scenes[-1]

    @property
    def loading(self) -> bool:
        """Whether the games are still to be loaded behind the menu."""
        return not self._one_session and (self._preloader is None or self._preloader.busy)

    def run(self) -> None:
        try:
            while self.running:
                if self._headless and not self._station.live:
                    self.step(_VIRTUAL_DT)
                else:
                    self.step(self.wait_for_frame())
        finally:
            try:
                self._station.end_mission()
            finally:
                self.close()
        if self._one_session and self.stage.trouble:
            raise InputError(self.stage.trouble)

    def close(self) -> None:
        set_language("en")
        if self._preloader:
            self._preloader.close()
        if self.film:
            self.film.close()
        self.stage.sound.close()
        if self.live_view:
            self.live_view.close()
        self.display.close()

    def wait_for_frame(self) -> float:
        """Sleeps until the next frame is due, and returns the seconds since the last."""
        self._keep_up()
        if flickering := self.running and self.scene.every_refresh:
            self._pacer.wait()
        idle = self._aside and not (self.live_view and self.live_view.window)
        self._clock.tick(0 if flickering else _FILM_FRAME_RATE if idle else _FRAME_RATE)
        elapsed = self._pacer.mark()
        self._tell_of_stall(elapsed - self._held)
        self._held, self._due = 0.0, time.perf_counter()
        return min(elapsed, _LONGEST_DT)

    def step(self, dt: float) -> None:
        """Runs one frame."""
        self.work(dt)
        if self.running and not self._headless:
            if not self._aside:
                self.display.window.flip()
            if self._last_scene:
                self._last_scene.flipped()
            if self.live_view:
                self.live_view.flip()
            self._frames += 1
            if self._frames == 1:  # a sound card can be slow to open, so the picture comes first
                self.stage.sound.open(self._station.saves.folder)

    def work(self, dt: float) -> None:
        """Does all of a frame but the flip, whose time is the display's."""
        began = time.perf_counter()
        for event in self._repeat.extend(sdl.events(), dt):
            if self.running:
                try:
                    self._handle(in_pixels(event))
                except InputError as error:
                    self.stage.push(NoticeScene(self.stage, str(error)))
                direct(self.stage)
        if not self.running:
            return
        # Now, and not in the next frame: what came during a drag must not be decoded as if live.
        self._held = time.perf_counter() - began
        self._tell_of_stall(self._held)
        if self.stage.sound.speaker_changed() and self.stage.visit:
            self.stage.visit.mission.sound_changed()
        self._station.update(dt)
        direct(self.stage)
        scene, visit = self.scene, self.stage.visit
        if fresh := scene is not self._last_scene:
            self._last_scene = scene
            self.stage.sound.engine(None)
        scene.follow_language()
        scene.update(dt)
        self._narrator.update(scene, dt)
        self.stage.sound.planet = visit.mission.planet if visit else None
        self._sky.look = visit.mission.sky if visit else "violet"
        self._sky.reduced_motion = self._station.preferences.reduced_motion
        self._sky.update(dt, scene.drift)
        self._photograph(scene)
        due, self._due = self._due, math.inf
        if not self._headless:
            self._show_film(dt)
        if self._aside:
            self._show_live_view(dt)
        elif not self._headless:
            # A fade starts from the last picture, so a frame that is short of time leaves that up.
            busy = time.perf_counter() - due > _BUSY_SECONDS
            if scene.in_trial or not (fresh and busy):
                self._show(scene, dt, began)
        elif visit and visit.trouble:
            raise InputError(visit.trouble)
        else:
            scene.go_on()
            direct(self.stage)

    def draw(self, canvas: Canvas) -> None:
        if not self.scene.covers_sky:
            self._sky.draw(canvas)
        self.scene.draw(canvas)
        self.scene.form.draw(canvas)
        if self.stage.visit:
            draw_badge(canvas, self.stage.visit)

    def _keep_up(self) -> None:
        """Does what keeps frames on time, after an ordinary frame on the real clock."""
        work, self._ordinary_work = self._ordinary_work, None
        if work is None or not self.running:
            return
        if self.loading:  # which slows the frames for a moment, and says nothing of the screen
            self._preloader = self._preloader or Preloader()
        elif not self._sharp:
            self.resolution.hear(work, self.display.canvas.size[1])

    def _tell_of_stall(self, seconds: float) -> None:
        if mission := self._station.mission:
            mission.headset.stall(seconds)

    def _show(self, scene: Scene, dt: float, began: float) -> None:
        if self._full_screen != self._station.preferences.full_screen:
            self._full_screen = not self._full_screen
            self.display.toggle_full_screen()
        window, rows = self.display.window, self.display.window.most_rows
        if not scene.in_trial:
            rows = None if self._sharp else self.resolution.most_rows
        # A new size needs its art made anew, so it fades in as a new screen does.
        self._transition.notice((scene.form, rows), self.display.canvas.surface)
        window.most_rows = rows
        self._show_live_view(dt)
        canvas = self.display.canvas
        deadline = began + _FADING_ART_SECONDS if self._transition.fading else math.inf
        canvas.images.begin_frame(hurried=True, deadline=deadline)
        self.draw(canvas)
        self._transition.draw(canvas.surface, dt)
        settled = self._sharp or rows == self.resolution.most_rows
        if settled and not (self._transition.fading or canvas.images.behind):
            self._ordinary_work = time.perf_counter() - began

    def _show_film(self, dt: float) -> None:
        if not self.film and self.stage.visit and self.stage.visit.mission.film:
            from game.scenes.film.host import FilmHost  # the menu must open fast

            self.film = FilmHost(self.stage, self.display.window)
        if self.film:
            second = self.live_view and self.live_view.window
            self.film.update(dt, second.window if second else None)

    def _show_live_view(self, dt: float) -> None:
        if not self.live_view and self._station.preferences.live_view != "off":
            from game.scenes.live.host import LiveViewHost  # the menu must open fast

            self.live_view = LiveViewHost(self.stage, self.display)
        if self.live_view:
            self.live_view.update(dt)

    def _photograph(self, scene: Scene) -> None:
        if self._screenshots and (name := scene.portrait) and name not in self._screenshots:
            canvas = self.display.canvas
            canvas.images.begin_frame(hurried=False)
            self.draw(canvas)
            self._screenshots.save(name, canvas.surface)

    def _handle(self, event: Event) -> None:
        visit = self.stage.visit
        key = event.key if event.type in (pygame.KEYDOWN, pygame.KEYUP) else None
        down = event.type == pygame.KEYDOWN
        if self.live_view and self.live_view.takes(event):
            return
        if self.film and self.film.takes(event):
            return
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.stage.quit()
        elif event.type in (pygame.AUDIODEVICEADDED, pygame.AUDIODEVICEREMOVED):
            if visit and not event.iscapture:
                visit.mission.sound_changed()
        elif self.scene.intercept(event):
            return
        elif visit and (key == pygame.K_SPACE or event.type == pygame.WINDOWFOCUSLOST):
            visit.mission.hold_attention(down)  # so in a session Space presses no button
        elif down and key == pygame.K_F11:
            self.stage.prefer("full_screen", not self._station.preferences.full_screen)
        elif down and (key == pygame.K_ESCAPE or (key == pygame.K_p and self._can_pause)):
            self.scene.escape()
        elif hasattr(event, "pos"):
            at = self.display.canvas.to_logical(event.pos)
            self.scene.handle(Event(event.type, {**event.dict, "pos": at}))
        else:
            self.scene.handle(event)

    @property
    def _aside(self) -> bool:
        """Whether the window has made way for a film, and so is not drawn."""
        return bool(self.film and self.film.bar)

    @property
    def _sharp(self) -> bool:
        """Whether the console is open, perhaps under a keyboard or the list of headsets."""
        floor = self.stage.visit.floor if self.stage.visit else 0
        return any(scene.sharp for scene in self.stage.scenes[floor:])

    @property
    def _can_pause(self) -> bool:
        visit = self.stage.visit
        return visit is not None and visit.step is not Step.RESULTS and not visit.mission.error
