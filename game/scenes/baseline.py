"""Band training's baseline: rest with open eyes, before a still picture."""

from collections.abc import Sequence

from pygame import FRect

from bci.language import _
from game.scenes.session import SessionScene
from game.scenes.signal_cue import SignalCue
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.text import clock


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
