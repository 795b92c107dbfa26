"""A message about something that could not be done, and the way back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.training.mission import Mission


def back_button(action: Callable[[], None]) -> Button:
    return Button(FRect(620, 570, 260, 68), spoken("Back"), action, icon="back", primary=True)


def draw_notice(canvas: Canvas, title: str, message: str, time: float) -> None:
    parts.speech(canvas, FRect(360, 160, 780, 370), time)
    parts.token(canvas, "alert", (426, 220), 22, theme.CORAL)
    canvas.text(title, (464, 220), theme.LARGE, bold=True, width=640)
    canvas.text(message, (404, 380), width=692, lines=8)


class NoticeScene(Scene):
    name = "notice"

    def __init__(self, stage: Stage, message: str) -> None:
        super().__init__(stage)
        self.message = message
        self.form.add(back_button(stage.pop), focus=True)

    @property
    def speech(self) -> Sequence[str]:
        if self.stage.station.home:
            return (spoken("Something needs fixing. Please ask a grown-up."),)
        return (spoken("Something needs fixing. Please call your therapist."),)

    def draw(self, canvas: Canvas) -> None:
        draw_notice(canvas, _("That did not work"), self.message, self.sway)


class NoFlightScene(NoticeScene):
    """Says that a plan for home allows no flight now, which is nobody's fault."""

    name = "no-flight"

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("The rocket is resting now. You can still visit the hangar!"),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 160, 780, 370), self.sway)
        canvas.text(self.speech[0], (404, 266), 34, bold=True, width=692, lines=3)
        canvas.text(self.message, (404, 420), colour=theme.MUTED, width=692, lines=3)


def draw_for_adult(canvas: Canvas, stage: Stage, at: theme.Point) -> None:
    """Marks words on a child's screen as being for the adult who is there."""
    whom = _("For a grown-up") if stage.station.home else _("For the therapist")
    parts.chip(canvas, whom, at, theme.GOLD, "person")


def launch(stage: Stage, start: Callable[[], Mission]) -> None:
    """Begins a session, or says why it cannot."""
    try:
        stage.enter(start())
    except InputError as error:
        stage.push(NoticeScene(stage, str(error)))
