"""The practice and the flight. Everything that moves follows the speed, and only the speed."""

from collections.abc import Sequence

from pygame import FRect

from bci.feedback import Phase, Signal
from bci.language import _
from game.scenes.cues import Probe
from game.scenes.session import SessionScene
from game.scenes.signal_cue import SignalCue, draw_advice
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.cockpit import Cockpit
from game.ui.course import ROCKET_X, Course
from game.ui.planets import draw_planet
from game.ui.scenery import draw_ground
from game.ui.text import clock

_TIP_SECONDS, _TAKE_OFF_SECONDS = 7.0, 1.8
_PAD_TOP, _SINKING, _FADING = 500, 50, 0.2  # the ground fades in the last of the take-off
_ADVICE_AT = (ROCKET_X, 584)
_ROUTE = FRect(448, 48, 340, 8)


class FlightScene(SessionScene):
    speaker_at = None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._signal = SignalCue()
        self._cockpit = Cockpit(self.mission.flight, self.mission.outfit)
        self._launched, self._probe = False, Probe()
        self.add_pause_button()

    @property
    def _still(self) -> bool:
        return self.stage.station.preferences.reduced_motion

    @property
    def drift(self) -> float:
        return 0.0 if self._still else self._cockpit.thrust + self._cockpit.warp

    @property
    def portrait(self) -> str | None:
        feedback = self.mission.feedback
        name = "transfer-run" if feedback.transfer else str(feedback.phase)
        return self._probe.portrait or (
            name if feedback.progress >= 0.5 and not feedback.probing else None
        )

    @property
    def speech(self) -> Sequence[str]:
        if self._probe.line:  # a cue comes before any advice
            return [self._probe.line]
        return self._signal.speech or ([self._tip] if self._tip else [])

    @property
    def _tip(self) -> str:
        """The level's own rule, as it begins."""
        return self._cockpit.look.tip if self.mission.flight.time <= _TIP_SECONDS else ""

    @property
    def _grounded(self) -> float:
        """How far the rocket is grounded: 1 on the launch pad, and 0 under way."""
        launching = self.mission.feedback.phase is Phase.FLIGHT and not self._still
        return 1 - theme.ease(self.mission.flight.time / _TAKE_OFF_SECONDS) if launching else 0.0

    def update(self, dt: float) -> None:
        super().update(dt)
        flight, feedback = self.mission.flight, self.mission.feedback
        signal = feedback.signal
        if self._cockpit.flight is not flight:  # the practice ran straight into the flight
            self._cockpit = Cockpit(flight, self.mission.outfit)
        if self._grounded > 0.9 and not self._launched:
            self._launched = True
            self.stage.sound.play("take-off")
        self._signal.update(dt, signal)
        sounds = self._cockpit.update(dt, lost=signal is Signal.LOST)
        # Under a cue only its own chime sounds, so that a star's cannot come with one of them.
        for name in [self._probe.update(dt, feedback), *(() if feedback.cue else sounds)]:
            if name:
                self.stage.sound.play(name)
        self.stage.sound.engine(None if signal is Signal.LOST else flight.speed)

    def draw(self, canvas: Canvas) -> None:
        flight, feedback = self.mission.flight, self.mission.feedback
        Course(canvas, flight, self._still).draw_rocks()
        nearer = 0.0 if self._still else feedback.progress
        diameter = 184 if feedback.phase is Phase.FLIGHT else 90
        draw_planet(canvas, flight.level.planet, (1100 - 70 * nearer, 206), diameter)
        # In the practice the ground is out of sight, and gets made in time for the take-off.
        if (grounded := self._grounded) or feedback.phase is Phase.PRACTICE:
            top, opacity = _PAD_TOP + _SINKING * (1 - grounded), min(grounded / _FADING, 1)
            draw_ground(canvas, flight.level.planet, top, opacity)
        self._cockpit.draw(canvas, self._still, grounded)
        self._draw_route(canvas)
        if feedback.transfer and not self._signal.speech:
            draw_advice(canvas, _("Autopilot is on. Keep your focus"), "target", _ADVICE_AT, 1.0)
        elif self._tip and not (self._signal.speech or grounded):
            self._draw_tip(canvas)
        self._probe.draw(canvas, _ADVICE_AT, (1100 - 70 * nearer, 206), self._still)
        if feedback.cue or not self._probe.line:
            self._signal.draw(canvas, _ADVICE_AT)
        self.draw_space_hint(canvas)

    def _draw_tip(self, canvas: Canvas) -> None:
        flight = self.mission.flight
        shown = theme.ease(min(flight.time, _TIP_SECONDS - flight.time) / 0.4)
        draw_advice(canvas, self._tip, self._cockpit.look.tip_icon, _ADVICE_AT, shown)

    def _draw_route(self, canvas: Canvas) -> None:
        """Draws how far there is to go, small and quiet, since it is more for the therapist."""
        level, feedback = self.mission.flight.level, self.mission.feedback
        title = _("Practice") if feedback.phase is Phase.PRACTICE else level.title
        if feedback.cycle and feedback.cycles > 1:
            title += f" · {feedback.cycle}/{feedback.cycles}"
        canvas.panel(FRect(424, 12, 432, 58), theme.INK, radius=24, edge=theme.RAISED)
        canvas.text(title, (_ROUTE.left, 31), theme.SMALL, theme.MUTED, width=280)
        left = clock(feedback.seconds_left)
        canvas.text(left, (_ROUTE.right, 31), theme.SMALL, theme.MUTED, align="right")
        parts.bar(canvas, _ROUTE, feedback.progress, theme.LILAC)
        draw_planet(canvas, level.planet, (_ROUTE.right + 35, 41), 30)
