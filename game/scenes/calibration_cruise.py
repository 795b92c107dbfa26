"""The flight that goes on behind the calibration's cues."""

from bci.feedback import TOP_SPEED, Feedback, Signal
from game.flight.cruise import cruise_speed
from game.flight.level import Planet
from game.flight.outfit import Outfit
from game.ui import parts
from game.ui.canvas import Canvas
from game.ui.course import COURSE_Y, ROCKET_X
from game.ui.planets import draw_planet
from game.ui.rocket import draw_rocket
from game.ui.scenery import draw_scenery

_EASING_SECONDS = 0.5


class Cruise:
    """It has no stars to catch and no dial: nothing here may look like feedback."""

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
        """The planet comes nearer all the way, from a speck."""
        draw_scenery(canvas, self._planet, self._distance, still)
        at = (1100.0, 206.0) if still else (1180 - 110 * self._way, 150 + 56 * self._way)
        draw_planet(canvas, self._planet, at, 40 + 2 * round(40 * self._way))
        at, thrust = (ROCKET_X, COURSE_Y + 30 + parts.bob(time, 3)), self.speed / TOP_SPEED
        draw_rocket(canvas, at, 156, thrust=thrust, time=time, outfit=self._outfit)
