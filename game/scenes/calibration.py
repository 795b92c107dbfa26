"""Calibration: attention and rest in turn, with no feedback.

A decoder can learn the screen instead of the child, so the two cues give off the same light. The
"flying" ones stand over a flight that goes alike under both, and the "matched" ones over a still
sky. The "thesis" cues are the rocket, and its absence. Each gets one chime and one spoken word.
The checklist changes only between cycles, and in silence: a chime of its own would always fall on
the attention cue.
"""

import math
from collections.abc import Sequence

from pygame import FRect

from bci.feedback import TOP_SPEED, Cue, Feedback, Signal
from bci.language import _, spoken
from game.content.level import Planet
from game.content.outfit import Outfit
from game.flight.flight import cruise_speed
from game.scenes.cues import FADE_SECONDS, WORD_SECONDS, Plates, cue_words
from game.scenes.session import SessionScene
from game.scenes.signal_cue import SignalCue
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import COURSE_Y, ROCKET_X
from game.ui.planets import draw_planet
from game.ui.rocket import draw_rocket
from game.ui.scenery import draw_scenery
from game.ui.text import clock

_SPARKS = 6
SYSTEMS = 6
_EASING_SECONDS = 0.5
_PLATE = FRect(400, 130, 480, 450)
_RIM = 0.038  # the share of that rectangle taken by the edge and the round corners
_CENTRE = (theme.MIDDLE, 296)


def draw_checklist(canvas: Canvas, ready: int) -> None:
    """Draws the checklist with `ready` ticks. It is dim and still, so that it draws no glances."""
    systems = (
        ("power", _("Power")),
        ("flask", _("Fuel")),
        ("signal", _("Radio")),
        ("target", _("Radar")),
        ("flag", _("Route")),
        ("bolt", _("Engine")),
    )
    for index, (icon, name) in enumerate(systems):
        right, done = index % 2, index < ready
        rect = FRect(916 if right else 124, 212 + 108 * (index // 2), 240, 70)
        edge = theme.mix(theme.PANEL, theme.TEAL, 0.6) if done else theme.RAISED
        canvas.panel(FRect(880 if right else rect.right, rect.centery - 3, 36, 6), edge, radius=1)
        canvas.panel(rect, theme.PANEL if done else theme.INK, radius=35, edge=edge)
        colour = theme.WHITE if done else theme.MUTED
        canvas.icon(icon, (rect.left + 36, rect.centery), 28, colour)
        canvas.text(name, (rect.left + 62, rect.centery), 19, colour, bold=True, width=124)
        box = (rect.right - 34, rect.centery)
        if done:
            parts.token(canvas, "check", box, 17, theme.TEAL)
        else:
            ring = FRect(box[0] - 17, box[1] - 17, 34, 34)
            canvas.panel(ring, theme.INK, edge=theme.MUTED if index == ready else edge, line=3)


class Cruise:
    """The flight behind the cues. It has no stars or dial: nothing may look like feedback."""

    def __init__(self, planet: Planet, outfit: Outfit) -> None:
        self._planet, self._outfit = planet, outfit
        self.speed = self._distance = self._way = 0.0

    def update(self, dt: float, feedback: Feedback, into_block: float) -> None:
        flying = feedback.signal is not Signal.LOST
        wanted = cruise_speed(feedback.cycle, into_block) if flying else 0.0
        self.speed += (wanted - self.speed) * min(dt / _EASING_SECONDS, 1.0)
        self._distance += self.speed / TOP_SPEED * dt
        self._way = feedback.progress

    def draw(self, canvas: Canvas, time: float, still: bool) -> None:
        """Draws the flight. The planet comes nearer all the way, from a speck."""
        draw_scenery(canvas, self._planet, self._distance, still)
        at = (1100.0, 206.0) if still else (1180 - 110 * self._way, 150 + 56 * self._way)
        draw_planet(canvas, self._planet, at, 40 + 2 * round(40 * self._way))
        at, thrust = (ROCKET_X, COURSE_Y + 30 + parts.bob(time, 3)), self.speed / TOP_SPEED
        draw_rocket(canvas, at, 156, thrust=thrust, time=time, outfit=self._outfit)


def _draw_words(canvas: Canvas, cue: Cue | None) -> None:
    word, line = cue_words(cue)
    parts.heading(canvas, word, 488, 440)
    canvas.text(line, (theme.MIDDLE, 536), colour=theme.MUTED, align="centre", width=440)


def _draw_emblem(canvas: Canvas, cue: Cue | None) -> None:
    if cue is Cue.ATTENTION:
        canvas.art("rocket", _CENTRE, 226, angle=12)
    elif cue is Cue.REST:
        canvas.art("moon", _CENTRE, 192)
    _draw_words(canvas, cue)


class CalibrationScene(SessionScene):
    speaker_at = None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._signal = SignalCue()
        self._cue = self._last_cue = self.mission.feedback.cue
        self._cue_age = 0.0
        self._chimed: Cue | None = None
        flying = self.mission.screens == "flying"
        self.cruise = Cruise(self.mission.level.planet, self.mission.outfit) if flying else None
        self._matched = self.mission.screens != "thesis"
        self._plates = Plates() if flying else Plates(_PLATE, _RIM, 60, _draw_emblem)
        self._plate = self._plates.rect
        self.add_pause_button()

    @property
    def drift(self) -> float:
        return self.cruise.speed / TOP_SPEED if self.cruise else 0.0

    @property
    def portrait(self) -> str | None:
        return f"calibration-{self._cue}" if self._cue and self._cue_age > 1 else None

    @property
    def speech(self) -> Sequence[str]:
        if self._cue_age < WORD_SECONDS:  # the cue comes before any advice
            return [cue_words(self._cue)[0]]
        return self._signal.speech

    def update(self, dt: float) -> None:
        super().update(dt)
        feedback = self.mission.feedback
        self._signal.update(dt, feedback.signal)
        self._cue_age += dt
        if feedback.cue is not self._cue:
            self._last_cue, self._cue, self._cue_age = self._cue, feedback.cue, 0.0
        if self._cue and self._cue is not self._chimed:
            self.stage.sound.play(f"cue-{self._cue}" if self.cruise else "cue")
        self._chimed = self._cue
        if self.cruise:
            self.cruise.update(dt, feedback, self._cue_age)
            self.stage.sound.engine(self.cruise.speed)

    def draw(self, canvas: Canvas) -> None:
        feedback = self.mission.feedback
        if self.cruise:
            self.cruise.draw(canvas, self.sway, self.stage.station.preferences.reduced_motion)
        if self._matched and not self._plates.match(canvas):
            return
        if self._matched and not self.cruise:
            passed = max(feedback.cycle - 1, 0) / max(feedback.cycles, 1)
            draw_checklist(canvas, int(SYSTEMS * passed + 1e-9))
        arrived = theme.ease(self._cue_age / FADE_SECONDS)
        if arrived < 1:
            with canvas.faded(self._plate, 1.0 if self._matched else 1 - arrived):
                self._draw_cue(canvas, self._last_cue)
        with canvas.faded(self._plate, arrived):
            self._draw_cue(canvas, self._cue)
        step = _("Launch check {cycle} of {cycles}").format(
            cycle=max(feedback.cycle, 1), cycles=feedback.cycles
        )
        canvas.text(step, (400, 44), 18, bold=True)
        canvas.text(clock(feedback.seconds_left), (880, 44), 18, theme.MUTED, align="right")
        parts.bar(canvas, FRect(400, 66, 480, 12), feedback.progress)
        self._signal.draw(canvas, (ROCKET_X, 560) if self.cruise else (theme.MIDDLE, 632))
        self.draw_space_hint(canvas)

    def _draw_cue(self, canvas: Canvas, cue: Cue | None) -> None:
        if self._matched:
            self._plates.draw(canvas, cue)
            return
        if cue is Cue.ATTENTION:
            draw_rocket(canvas, (672, 290), 190, thrust=0.2, time=self.sway, angle=20)
        _draw_words(canvas, cue)


class FittingScene(SessionScene):
    name = "fitting"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self.add_pause_button()
        stage.sound.play("check")

    @property
    def speech(self) -> Sequence[str]:
        return (
            spoken("Tuning the engine to you…"),
            spoken("Take a slow breath. This will not be long."),
        )

    def draw(self, canvas: Canvas) -> None:
        time = self.sway
        draw_checklist(canvas, SYSTEMS - 1)  # the engine is not ticked: its test may yet fail
        canvas.panel(FRect(400, 130, 480, 450), radius=60, edge=theme.EDGE, line=3)
        canvas.art("glow", (theme.MIDDLE, 294), 320, tint=theme.TEAL, alpha=170)
        canvas.art("computer", (theme.MIDDLE, 294 + parts.bob(time)), 200)
        for index in range(_SPARKS):
            turn = 0.5 * time + math.tau * index / _SPARKS
            at = (theme.MIDDLE + 164 * math.cos(turn), 294 + 130 * math.sin(turn))
            canvas.art("sparkle", at, 28, tint=theme.GOLD if index % 2 else theme.TEAL)
        title, wait = self.speech
        canvas.text(title, (theme.MIDDLE, 480), theme.LARGE, bold=True, align="centre", width=450)
        canvas.text(wait, (theme.MIDDLE, 528), 18, theme.MUTED, align="centre", width=430, lines=2)
