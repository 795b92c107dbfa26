"""What the rocket meets: stars, gates and visitors."""

import math

from game.flight.flight import Flight
from game.flight.gates import Gate
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.dials import draw_ring
from game.ui.scenery import draw_scenery, visitor_art
from game.ui.theme import Point

ROCKET_X, NOSE_X, COURSE_Y = 560, 668, 366
_LANE_REACH = 22  # small, so that the eyes can stay where they are
_DISTANCE_UNIT = 210  # on screen
_GATE_HEIGHT = 430
_VISITOR_OFFSET = 236


class Course:
    """One frame's view of a flight. If `still`, nothing sways, weaves or drifts."""

    def __init__(self, canvas: Canvas, flight: Flight, still: bool) -> None:
        self._canvas, self._flight, self._still = canvas, flight, still
        self._reach = 0 if still else _LANE_REACH
        self._right = canvas.to_logical(canvas.size)[0]

    def place(self, ahead: float) -> Point:
        return NOSE_X + ahead * _DISTANCE_UNIT, COURSE_Y + self._flight.lane(ahead) * self._reach

    @property
    def climb(self) -> float:
        """The course's angle at the rocket, in degrees."""
        rise = self.place(0)[1] - self.place(0.1)[1]
        return round(math.degrees(math.atan2(rise, 0.1 * _DISTANCE_UNIT)))  # few turns to draw

    def draw_rocks(self) -> None:
        """Draws the planet's scenery, behind all else."""
        flight = self._flight
        draw_scenery(self._canvas, flight.level.planet, flight.distance, self._still)

    def draw_behind_rocket(self) -> None:
        self._draw_visitor()
        for star in self._flight.upcoming((self._right + 60 - NOSE_X) / _DISTANCE_UNIT):
            at = self.place(star.ahead)
            sway = 0 if self._still else 2 * round(4 * math.sin(2.2 * star.ahead))
            self._canvas.art("glow", at, 124, tint=theme.GOLD)
            self._canvas.art("star", at, 64, angle=sway)
        for gate, at, alpha in self._gates():
            self._canvas.art("gate-back", at, _GATE_HEIGHT, alpha=alpha)
            shut = 1 - theme.ease((gate.cleared_for or 0) / 0.5) if gate.opened else 1
            self._canvas.art("gate-field", at, _GATE_HEIGHT, alpha=round(alpha * shut))

    def draw_before_rocket(self) -> None:
        for gate, at, alpha in self._gates():
            since = gate.cleared_for or 0
            self._canvas.art("gate-front", at, _GATE_HEIGHT, alpha=alpha)
            if shown := round(alpha * (1 - theme.ease(since / 0.6) if gate.opened else 1)):
                draw_ring(self._canvas, at, 112, gate.charge, theme.GOLD, shown)
                self._canvas.art("padlock-open" if gate.opened else "padlock", at, 46, alpha=shown)
            if since and not gate.opened:
                helper = (at[0] + 92, at[1] - _GATE_HEIGHT / 2 + 20)
                arrived = theme.ease(since / 0.3)
                self._canvas.art("computer", helper, 110, alpha=round(alpha * arrived))

    def _gates(self) -> list[tuple[Gate, Point, int]]:
        """Lists the gates in sight, each with its place and opacity."""
        run, seen = self._flight.gates, []
        for gate in filter(None, (run.previous, run.gate) if run else ()):
            ahead = gate.position - self._flight.position
            (x, y), shown = self.place(ahead), theme.ease((ahead + 2.4) / 1.4)
            if gate.cleared_for and not gate.opened:
                shown *= 1 - theme.ease((gate.cleared_for - 0.4) / 1.2)
                y -= 0 if self._still else 340 * theme.ease(gate.cleared_for / 1.4)
            if shown and x < self._right + 90:
                seen.append((gate, (x, y), round(255 * shown)))
        return seen

    def _draw_visitor(self) -> None:
        parade = self._flight.parade
        if parade is None or not 0 < (passed := parade.passed(self._flight.time)) < 1:
            return
        visitor = parade.visitor
        y = COURSE_Y + visitor.side * _VISITOR_OFFSET
        at = (260, y) if self._still else (1180 - 1080 * passed, y + 10 * math.sin(9 * passed))
        alpha = round(255 * theme.ease(min(passed, 1 - passed) / 0.12))
        self._canvas.art(visitor_art(self._flight.level.planet, visitor.kind), at, 124, alpha=alpha)
