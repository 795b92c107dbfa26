"""The rover and its map, which is a TOML file in `levels/rover/`. Lengths are in metres."""

import cmath
import math
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from bci.errors import InputError
from bci.language import _
from bci.steady_state.feedback import Move
from game.content.level import Planet
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, shipped_files, shipped_or_file

MAPS = LEVELS / "rover"
Place = tuple[float, float]  # east, north; the rover starts at (0, 0), facing north
# A command comes a second or two after the glance, so the rover is slow and its reach is long.
SPEED = 0.7  # metres a second
_TURN = math.radians(17)  # a second
REACH = 1.25
_CLEARANCE = 1.0  # from a rock's centre, or from the edge
_EASING = 5.0  # how fast it takes up or loses speed
_ON_COURSE = math.radians(28)


class Map(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: str = Field(min_length=1, max_length=60)
    planet: Planet = "dune"
    radius: float = Field(default=9.0, ge=4, le=20)
    seconds: float = Field(default=240.0, ge=10, le=900, description="The time allowed.")
    crystals: tuple[Place, ...] = Field(min_length=1, max_length=40)
    rocks: tuple[Place, ...] = Field(default=(), max_length=80)

    @property
    def title(self) -> str:
        shipped = {
            "Sandy Plain": _("Sandy Plain"),
            "Frozen Lake": _("Frozen Lake"),
            "Crystal Canyon": _("Crystal Canyon"),
        }
        return shipped.get(self.name, self.name)


def load_map(name: str | Path) -> Map:
    path = shipped_or_file(name, MAPS, _("There is no map {name}. Use {shipped} or a TOML file."))
    found = load_toml(path, Map)
    if any(math.hypot(*place) > found.radius for place in found.crystals):
        message = _("{path} has a crystal beyond its radius. Move it, or widen the map.")
        raise InputError(message.format(path=path))
    return found


def shipped_maps() -> list[Map]:
    return [load_map(path) for path in shipped_files(MAPS).values()]


class World:
    """Places are complex numbers, east + j north."""

    def __init__(self, layout: Map, endless: bool = False) -> None:
        """Lays out a map; if `endless`, open ground for the test."""
        self.layout, self.endless = layout, endless
        self.place, self.heading = 0j, 1j
        self.crystals = [] if endless else [complex(*at) for at in layout.crystals]
        self.rocks = [] if endless else [complex(*at) for at in layout.rocks]
        self.collected: list[complex] = []
        self.speed = self._spin = 0.0

    @property
    def cleared(self) -> bool:
        return not (self.endless or self.crystals)

    @property
    def nearest(self) -> complex | None:
        return min(self.crystals, key=lambda at: abs(at - self.place), default=None)

    @property
    def advice(self) -> Move | None:
        """The way to the nearest crystal."""
        if (goal := self.nearest) is None:
            return None
        bearing = cmath.phase((goal - self.place) / self.heading)
        return (
            Move.FORWARD if abs(bearing) < _ON_COURSE else Move.LEFT if bearing > 0 else Move.RIGHT
        )

    def update(self, dt: float, move: Move) -> None:
        share = -math.expm1(-_EASING * dt)
        self.speed += (SPEED * (move is Move.FORWARD) - self.speed) * share
        self._spin += (_TURN * ((move is Move.LEFT) - (move is Move.RIGHT)) - self._spin) * share
        self.heading *= cmath.exp(1j * self._spin * dt)
        self.place += self.heading * self.speed * dt
        for rock in self.rocks:
            if abs(away := self.place - rock) < _CLEARANCE:
                # It slides round, even from head on: a child must never be stuck.
                side = math.copysign(self.speed * dt / 2, (self.heading * away.conjugate()).imag)
                self.place = rock + cmath.rect(_CLEARANCE, cmath.phase(away) + side)
        if not self.endless and abs(self.place) > (limit := self.layout.radius - _CLEARANCE):
            self.place *= limit / abs(self.place)
        found = [at for at in self.crystals if abs(at - self.place) < REACH]
        self.collected += found
        self.crystals = [at for at in self.crystals if at not in found]
