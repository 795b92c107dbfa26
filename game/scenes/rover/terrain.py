"""The planet from above. It turns under the rover, so that left on screen is the rover's left."""

import cmath
import math
import random
from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np
import pygame

from game.content.level import Planet
from game.rover.world import World
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.theme import Colour, Point

_CENTRE = complex(640, 440)
_METRE = 78
_TILE = 20  # metres after which the ground's marks repeat
_TRACK_METRES = 0.22
_FLIGHT_SECONDS = 0.9  # of a crystal, to the counter
_RIM = np.exp(2j * np.pi * np.arange(144) / 144)
# Dark enough for the lights to stand out, and never red.
_GROUNDS: dict[Planet, Colour] = {
    "dune": (166, 112, 74),
    "ice": (84, 128, 172),
    "crystal": (92, 74, 158),
    "ringed": (122, 92, 150),
    "ocean": (48, 116, 132),
    "jungle": (62, 120, 84),
    "candy": (156, 100, 146),
    "volcano": (92, 78, 88),
    "robot": (100, 108, 134),
}


class _Marks:
    """Ornaments of one kind: their places in metres, and their radii in logical units."""

    def __init__(self, marks: Sequence[tuple[complex, float]]) -> None:
        self.places, self.radii = map(np.array, zip(*marks, strict=True))


class Terrain:
    def __init__(self, world: World) -> None:
        self._world = world
        rng = random.Random(world.layout.name)

        def anywhere() -> complex:
            return complex(rng.uniform(0, _TILE), rng.uniform(0, _TILE))

        def drift(start: complex) -> list[tuple[complex, float]]:
            """Makes a bent row of discs, which looks the same however the view turns."""
            way, sizes = rng.uniform(0, math.tau), enumerate((34, 54, 64, 46))
            return [(start + cmath.rect(0.5 * n, way + 0.16 * n), size) for n, size in sizes]

        grid = [complex(x, y) for x in range(0, _TILE, 4) for y in range(0, _TILE, 4)]
        self._craters = _Marks([(at + anywhere() / 8, rng.choice((24, 36, 52))) for at in grid])
        self._drifts = _Marks([disc for at in grid[::2] for disc in drift(at + anywhere() / 6)])
        self._pebbles = _Marks([(anywhere(), rng.choice((2.5, 3.5, 5))) for __ in range(150)])
        self._sprigs = _Marks([(anywhere(), 20) for __ in range(26)])
        self._tracks: deque[complex] = deque(maxlen=56)
        self._tracked = 0j
        self._flying: list[tuple[Point, float]] = []
        self._up = 1j

    def fly_crystal(self, start: Point | None = None) -> None:
        """Flies a crystal to the tally from `start`, or from where the last was picked up."""
        self._flying.append((start or self._at(self._world.collected[-1]), 0.0))

    def update(self, dt: float, still: bool) -> None:
        """Follows the rover. If `still`, the view does not turn, for those whom that makes ill."""
        world = self._world
        self._up = 1j if still else world.heading
        if abs(self._tracked - world.place) > _TRACK_METRES:
            self._tracked = world.place
            self._tracks += [world.place + world.heading * side for side in (0.52j, -0.52j)]
        self._flying = [(at, age + dt) for at, age in self._flying if age < _FLIGHT_SECONDS]

    def draw(self, canvas: Canvas, time: float) -> None:
        world = self._world
        self._draw_ground(canvas)
        for rock in world.rocks:
            canvas.art("rover-rock", self._at(rock), 84)
        for index, crystal in enumerate(world.crystals):
            x, y = self._at(crystal)
            canvas.art("glow", (x, y), 110, tint=theme.TEAL)
            canvas.art("rover-crystal", (x, y + 3 * math.sin(1.6 * time + index)), 64)
        angle = round(math.degrees(cmath.phase(world.heading / self._up)) / 2) * 2
        canvas.art("rover-top", (_CENTRE.real, _CENTRE.imag), 124, angle=angle)
        if (goal := world.nearest) is not None:
            self._draw_compass(canvas, complex(*self._at(goal)) - _CENTRE)

    def draw_flying(self, canvas: Canvas, counter: Point) -> None:
        for (x, y), age in self._flying:
            share = theme.ease(age / _FLIGHT_SECONDS)
            at = (x + (counter[0] - x) * share, y + (counter[1] - y) * share)
            canvas.art("rover-crystal", at, 64)

    def _at(self, place: complex) -> Point:
        point = _CENTRE + ((place - self._world.place) * 1j / self._up).conjugate() * _METRE
        return point.real, point.imag

    def _seen(self, canvas: Canvas, marks: _Marks) -> Iterator[tuple[Point, float]]:
        """Gives each mark's nearest repeat, if it is on the ground and in view."""
        world, away = self._world, marks.places - self._world.place
        away -= _TILE * np.round(away / _TILE)
        points = _CENTRE + np.conj(away * 1j / self._up) * _METRE
        left, top = canvas.to_logical((0, 0))
        seen = np.abs(points.real - theme.MIDDLE) < theme.MIDDLE - left + marks.radii
        seen &= np.abs(points.imag - theme.HEIGHT / 2) < theme.HEIGHT / 2 - top + marks.radii
        if not world.endless:
            seen &= np.abs(world.place + away) + marks.radii / _METRE < world.layout.radius - 0.2
        for point, radius in zip(points[seen].tolist(), marks.radii[seen].tolist(), strict=True):
            yield (point.real, point.imag), radius

    def _draw_ground(self, canvas: Canvas) -> None:
        world, ground = self._world, _GROUNDS[self._world.layout.planet]

        def spot(at: Point, radius: float, colour: Colour, width: int = 0) -> None:
            """Draws a disc unsmoothed, which is quicker and does not show between close shades."""
            centre = canvas.to_pixels(at)
            pygame.draw.circle(canvas.surface, colour, centre, radius * canvas.scale, width)

        pale, worn = theme.mix(ground, theme.WHITE, 0.25), theme.mix(ground, theme.INK, 0.22)
        if world.endless:
            canvas.surface.fill(ground)
        else:
            middle, radius = self._at(0j), world.layout.radius * _METRE
            spot(middle, radius, ground)
            spot(middle, radius + 1, pale, canvas.length(12))
            edge = complex(*canvas.to_pixels(middle)) + _RIM * (radius + 1) * canvas.scale
            pygame.draw.aalines(
                canvas.surface, pale, True, edge.view(float).reshape(-1, 2).tolist()
            )
        shade = theme.mix(ground, theme.WHITE, 0.08)
        for at, size in self._seen(canvas, self._drifts):
            spot(at, size, shade)
        for at, size in self._seen(canvas, self._craters):
            canvas.art("rover-crater", at, 2 * size)
        for at, size in self._seen(canvas, self._pebbles):
            spot(at, size, pale)
        for place in self._tracks:
            spot(self._at(place), 6, worn)
        bloom = theme.mix(ground, theme.GOLD, 0.7)
        for at, size in self._seen(canvas, self._sprigs):
            canvas.art("rover-sprig", at, 2 * size, tint=bloom)

    def _draw_compass(self, canvas: Canvas, towards: complex) -> None:
        way = towards / abs(towards)
        for colour, shape in (
            (theme.INK, (113, 80 + 19j, 86, 80 - 19j)),
            (theme.TEAL, (108, 85 + 12j, 90, 85 - 12j)),
        ):
            corners = (_CENTRE + way * corner for corner in shape)
            canvas.polygon([(corner.real, corner.imag) for corner in corners], colour)
