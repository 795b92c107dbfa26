"""The screens around band training's runs: the baseline, and the end of a transfer run."""

from collections.abc import Sequence
from dataclasses import replace

from pygame import FRect

from bci.feedback import TOP_SPEED, Cue
from bci.language import _, spoken
from game.scenes.calibration import Cruise
from game.scenes.cues import Plates, cue_words
from game.scenes.session import SessionScene
from game.scenes.signal_cue import SignalCue
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import ROCKET_X
from game.ui.text import clock
from game.ui.widgets import Button

# These are mean speeds. As in the baseline is about 57, and one star is for flying.
_MORE_STARS = (50.0, 62.0)
_BANNER_SECONDS = 5.0
_LEG_SECONDS = 10.0  # at one pace, so that a baseline sees the speeds that a run will


def transfer_stars(mean_speed: float) -> int:
    """Gives the stars, from 1 to 3, that a child is shown after a transfer run."""
    return 1 + sum(mean_speed >= bar for bar in _MORE_STARS)


class BaselineScene(SessionScene):
    """The child rests while the rocket flies by itself, or before a still moon.

    Moving stars change the EEG, so thresholds from a still picture would not suit the runs. The
    flight here follows the clock alone, and its banner goes once it has been read.
    """

    speaker_at = None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._signal, self._plates = SignalCue(), Plates()
        flying = self.mission.screens == "flying"
        self.cruise = Cruise(self.mission.level.planet, self.mission.outfit) if flying else None
        self.add_pause_button()

    @property
    def drift(self) -> float:
        return self.cruise.speed / TOP_SPEED if self.cruise else 0.0

    @property
    def portrait(self) -> str | None:
        return "baseline" if self.mission.feedback.progress >= 0.5 else None

    @property
    def speech(self) -> Sequence[str]:
        return self._signal.speech

    def update(self, dt: float) -> None:
        super().update(dt)
        feedback = self.mission.feedback
        self._signal.update(dt, feedback.signal)
        if self.cruise:
            leg, into_leg = divmod(self.time, _LEG_SECONDS)
            self.cruise.update(dt, replace(feedback, cycle=int(leg) + 1), into_leg)
            self.stage.sound.engine(self.cruise.speed)

    def draw(self, canvas: Canvas) -> None:
        feedback = self.mission.feedback
        if self.cruise:
            self._draw_flight(canvas, self.cruise)
        else:
            self._draw_moon(canvas)
        canvas.text(_("Tuning the rocket"), (400, 44), 18, bold=True)
        canvas.text(clock(feedback.seconds_left), (880, 44), 18, theme.MUTED, align="right")
        parts.bar(canvas, FRect(400, 66, 480, 12), feedback.progress)
        self._signal.draw(canvas, (ROCKET_X, 560) if self.cruise else (theme.MIDDLE, 632))

    def _draw_flight(self, canvas: Canvas, cruise: Cruise) -> None:
        cruise.draw(canvas, self.sway, self.stage.station.preferences.reduced_motion)
        canvas.art("moon", (356, 56), 52)
        if (shown := theme.ease(_BANNER_SECONDS - self.time)) and self._plates.match(canvas):
            with canvas.faded(self._plates.rect, shown):
                self._plates.draw(canvas, Cue.REST)

    def _draw_moon(self, canvas: Canvas) -> None:
        canvas.panel(FRect(400, 130, 480, 450), radius=60, edge=theme.EDGE, line=3)
        canvas.art("moon", (theme.MIDDLE, 296), 192)
        word, line = cue_words(Cue.REST)
        parts.heading(canvas, word, 488, 440)
        canvas.text(line, (theme.MIDDLE, 536), colour=theme.MUTED, align="centre", width=440)


class TransferScene(SessionScene):
    name = "transfer"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._stars = transfer_stars(self.mission.transfer_speed or 0.0)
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
