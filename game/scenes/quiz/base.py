"""What the quiz's screens share: the headphones, and waiting for the voice."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import pygame
from pygame import FRect

from bci.language import _
from game.quiz.view import Screen
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.quiz.quiz import Quiz
    from game.quiz.sounds import Rendering

_READING_SECONDS = 2.0  # with no voice to wait for


class QuizScene(ActivityScene):
    mission: Quiz
    music = False

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._waiting: Rendering | None = None
        self._channel: pygame.mixer.Channel | None = None
        self._said: tuple[str, ...] = ()
        self._quiet = 0.0
        self.add_pause_button()

    @property
    def playing(self) -> bool:
        return self._waiting is not None or self._channel is not None

    @property
    def in_trial(self) -> bool:
        return self.mission.view.screen is Screen.LISTENING

    def quiet_for(self, seconds: float) -> bool:
        """Says whether all that this screen has to say was over that long ago."""
        return self._quiet >= seconds + (0 if self.stage.sound.audible else _READING_SECONDS)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.mission.view.done:
            self.stage.finish()
            return
        if self._waiting and self._waiting.done():
            self.play_now(self._waiting)
        elif self._channel and not self._channel.get_busy():
            self.hush()
        lines = tuple(self.speech)
        busy = self.stage.sound.speaking or self.playing or lines != self._said
        self._said, self._quiet = lines, 0.0 if busy else self._quiet + dt

    def play(self, rendering: Rendering) -> None:
        """Plays a sound as soon as it is ready."""
        self._waiting = rendering

    def play_now(self, rendering: Rendering) -> None:
        self._waiting, self._channel = None, self.stage.sound.take_channel()
        self.mission.on_silence(self.hush)
        if self._channel:
            self._channel.play(pygame.mixer.Sound(buffer=rendering.result().data))
        else:
            self.hush()

    def hush(self) -> None:
        self._waiting = self._channel = None
        self._quiet = 0.0
        self.stage.sound.release_channel()

    def go_on(self) -> None:
        self.hush()
        self.mission.proceed()

    def add_main_button(self, label: str, action: Callable[[], None], icon: str = "next") -> Button:
        button = Button(FRect(936, 620, 320, 76), label, action, icon=icon, primary=True)
        return self.form.add(button, focus=True)

    def draw_heading(self, canvas: Canvas, title: str, note: str = "") -> None:
        parts.heading(canvas, title, 50, 860)
        canvas.text(note, (theme.MIDDLE, 98), 19, theme.MUTED, align="centre", width=1100)
        if self.mission.simulated and not self.stage.sound.audible:
            parts.chip(canvas, _("No sound"), (24, 94), theme.GOLD, "speaker")
