"""The screens around band training's runs: the baseline, and the end of a transfer run."""

from collections.abc import Sequence

from pygame import FRect

from bci.language import _, spoken
from game.scenes.session import SessionScene
from game.scenes.signal_cue import SignalCue
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.text import clock
from game.ui.widgets import Button

_MORE_STARS = (
    50.0,
    62.0,
)  # mean speeds. As in the baseline is about 57, and one star is for flying


class BaselineScene(SessionScene):
    speaker_at = None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._signal = SignalCue()
        self.add_pause_button()

    @property
    def drift(self) -> float:
        return 0.0

    @property
    def portrait(self) -> str | None:
        return "baseline" if self.mission.feedback.progress >= 0.5 else None

    @property
    def speech(self) -> Sequence[str]:
        return self._signal.speech

    def update(self, dt: float) -> None:
        super().update(dt)
        self._signal.update(dt, self.mission.feedback.signal)

    def draw(self, canvas: Canvas) -> None:
        feedback, middle = self.mission.feedback, theme.MIDDLE
        canvas.panel(FRect(400, 130, 480, 450), radius=60, edge=theme.EDGE, line=3)
        canvas.art("moon", (middle, 296), 192)
        parts.heading(canvas, _("Rest"), 488, 440)
        line = _("Eyes open, let your mind wander")
        canvas.text(line, (middle, 536), colour=theme.MUTED, align="centre", width=440)
        canvas.text(_("Tuning the rocket"), (400, 44), 18, bold=True)
        canvas.text(clock(feedback.seconds_left), (880, 44), 18, theme.MUTED, align="right")
        parts.bar(canvas, FRect(400, 66, 480, 12), feedback.progress)
        self._signal.draw(canvas, (middle, 632))


class TransferScene(SessionScene):
    name = "transfer"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._stars = 1 + sum((self.mission.transfer_speed or 0.0) >= bar for bar in _MORE_STARS)
        stage.sound.play("bonus")
        button = Button(
            FRect(490, 596, 300, 72), spoken("Done"), self.go_on, icon="check", primary=True
        )
        self.form.add(button, focus=True)
        self.add_pause_button()

    @property
    def speech(self) -> tuple[str, ...]:
        return spoken("The autopilot is off again"), spoken("This is what your focus earned.")

    def draw(self, canvas: Canvas) -> None:
        title, words = self.speech
        parts.heading(canvas, title, 90, 1000)
        parts.card(canvas, FRect(300, 170, 680, 380))
        for index in range(self._stars):
            x = theme.MIDDLE + 200 * (index - (self._stars - 1) / 2)
            canvas.art("glow", (x, 320), 260, tint=theme.GOLD, alpha=130)
            canvas.art("star", (x, 320 + parts.bob(self.sway + index)), 150)
        canvas.text(words, (theme.MIDDLE, 480), 27, bold=True, align="centre", width=620, lines=2)

    def go_on(self) -> None:
        self.mission.leave_transfer_result()
