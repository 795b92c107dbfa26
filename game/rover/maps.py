"""A map: what a TOML file in `levels/rover/` may say. Lengths are in metres from its centre."""

import math
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from bci.errors import InputError
from bci.language import _
from game.content.level import Planet
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, shipped_files, shipped_or_file

MAPS = LEVELS / "rover"
Place = tuple[float, float]  # east, north; the rover starts at (0, 0), facing north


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
