"""What there is to find, and how far along the way each thing lies."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, cast

from game.content.level import Planet
from game.content.paths import LEVELS

SLOTS = ("paint", "fins", "flame", "sticker")  # the fields of an `Outfit`
_FIRST_STOP = 0.2  # near enough for the shortest first flight
_BEYOND_STEP = 2


class Reward(NamedTuple):
    kind: str  # planet, friend, a slot of the rocket, or a medal for flights or stars
    name: str  # for a medal, the count that earns it


@dataclass(frozen=True)
class Route:
    stops: dict[Reward, float]  # nearest first, with the distance to each
    medals: tuple[Reward, ...]

    def of_kind(self, kind: str) -> list[Reward]:
        return [reward for reward in (*self.stops, *self.medals) if reward.kind == kind]

    def friend_of(self, planet: Planet) -> str:
        """Who lives there: the first friend after it on the way."""
        reached = self.stops[Reward("planet", planet)]
        return next(one.name for one in self.of_kind("friend") if self.stops[one] > reached)

    @property
    def planets(self) -> list[Planet]:
        return [cast(Planet, reward.name) for reward in self.of_kind("planet")]


@cache
def route() -> Route:
    data = tomllib.loads((LEVELS / "journey" / "route.toml").read_text(encoding="utf-8"))
    stops = {Reward("planet", data["start"]): 0.0}
    for index, stop in enumerate(stop for leg in data["legs"] for stop in leg):
        stops[Reward(*stop.split(":"))] = _FIRST_STOP + index
    for stop in data["beyond"]:
        stops[Reward(*stop.split(":"))] = max(stops.values()) + _BEYOND_STEP
    medals = (Reward(kind, str(count)) for kind in ("flights", "stars") for count in data[kind])
    return Route(stops, tuple(medals))
