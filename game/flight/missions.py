"""The missions beyond collecting stars. Each sees only the speed, and asks for something else.

Towing asks for unbroken spells, a race for a good average, and beaming for bursts. Nothing that is
won is ever lost.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from bci.feedback import TOP_SPEED
from game.content.level import Beam, Level, Race, Tow

GHOST_RATE = 10  # speeds a second
_GRACE_SECONDS = 1.0  # a blink or a wobble does not drop the tow line
_BUILT_BY_ATTENDANCE, _MOST_BUILT = 3, 4


@dataclass(frozen=True)
class Past:
    """What earlier sessions bring to a mission."""

    ghost: Sequence[float] = ()  # an earlier flight's speeds; with none, the ghost is made up
    town: int = 0  # buildings so far
    flights: int = 0  # complete ones
    attendance_only: bool = False  # a blinded study: nothing that lasts may follow the speed
    seconds: float = 300.0  # how long today's flight is meant to be


class Quest(Protocol):
    """One mission's rules."""

    won: int  # bonuses: legs towed, laps won or charges sent
    moments: int  # smaller things that deserve a sound
    points: int  # for each bonus
    goal: float | None  # the speed to stay above

    @property
    def share(self) -> float:
        """The share of the way to the next bonus, from 0 to 1."""

    def tick(self, dt: float, speed: float) -> None: ...


class Towing:
    """The line holds while the speed stays up. Each whole spell is a leg of the way home."""

    def __init__(self, rules: Tow) -> None:
        self._rules, self.points = rules, rules.points
        self.goal: float | None = rules.speed
        self.won = self.moments = 0
        self.hooked = False
        self.pull = 0.0  # how taut the line looks, from 0 to 1
        self._spell = self._below = 0.0

    @property
    def share(self) -> float:
        return self._spell / self._rules.spell_seconds

    def tick(self, dt: float, speed: float) -> None:
        if speed >= self._rules.speed:
            self.moments += not self.hooked
            self.hooked, self._below, self._spell = True, 0.0, self._spell + dt
        else:
            self._below += dt
            self.hooked &= self._below < _GRACE_SECONDS
        if not self.hooked:
            self._spell = max(self._spell - 8 * dt, 0.0)  # quickly, but not at a stroke
        elif self._spell >= self._rules.spell_seconds:
            self.won, self._spell = self.won + 1, 0.0
        self.pull = min(max(self.pull + (1.5 * dt if self.hooked else -dt), 0.0), 1.0)


def made_up_ghost(seed: int) -> list[float]:
    """Makes up a minute of middling flight, in spells of a few seconds."""
    chance = random.Random(seed)
    waves = [(chance.randint(low, 2 * low), chance.uniform(0, math.tau)) for low in (2, 5)]
    turns = (math.tau * step / (60 * GHOST_RATE) for step in range(60 * GHOST_RATE))
    return [45 + sum(14 * math.sin(count * turn + at) for count, at in waves) for turn in turns]


class Racing:
    """A race of short laps, each from a level start, so that the ghost is never out of reach."""

    def __init__(self, rules: Race, past: Past) -> None:
        self._rules, self.points = rules, rules.points
        self._ghost = past.ghost or made_up_ghost(past.flights)
        self.goal: float | None = None
        self.won = self.moments = 0
        self.lead = 0.0  # over the ghost in this lap, in seconds at full speed
        self.shown_lead = 0.0  # the same, eased across the start of a lap
        self._time = self._lap = 0.0
        self._behind = False

    @property
    def share(self) -> float:
        return self._lap / self._rules.lap_seconds

    @property
    def to_the_line(self) -> float:
        """The seconds to the lap's end; below 0 since the last one's, if that is nearer."""
        just_passed = self._time > self._rules.lap_seconds and self.share < 0.5
        return -self._lap if just_passed else self._rules.lap_seconds - self._lap

    def tick(self, dt: float, speed: float) -> None:
        ghost = self._ghost[int(self._time * GHOST_RATE) % len(self._ghost)] * self._rules.ghost
        self._time, self._lap = self._time + dt, self._lap + dt
        self.lead += (speed - ghost) * dt / TOP_SPEED
        self.moments += self._behind and self.lead > 0
        self._behind = self.lead < -0.2 or (self._behind and self.lead <= 0)
        if self._lap >= self._rules.lap_seconds:
            self.won += self.lead > 0
            self.lead, self._lap, self._behind = 0.0, 0.0, False
        self.shown_lead += (self.lead - self.shown_lead) * min(2.5 * dt, 1.0)


class Beaming:
    """A battery that fills with speed above the pointer, faster for more. It never drains."""

    def __init__(self, rules: Beam, past: Past) -> None:
        self._rules, self._past, self.points = rules, past, rules.points
        self.goal: float | None = rules.speed
        self.won = 0
        self.moments = 0  # the buildings that today has added
        self.glow = 0.0  # how bright the beam looks, from 0 to 1
        self._charge = self._time = 0.0

    @property
    def share(self) -> float:
        return self._charge

    @property
    def town(self) -> int:
        return self._past.town + self.moments

    def tick(self, dt: float, speed: float) -> None:
        rules, past = self._rules, self._past
        above = (speed - rules.speed) / (TOP_SPEED - rules.speed)
        power = 0.4 + 0.6 * above if above >= 0 else 0.0
        self._time, self._charge = self._time + dt, self._charge + power * dt / rules.charge_seconds
        if self._charge >= 1:
            self.won, self._charge = self.won + 1, 0.0
        self.glow += (power - self.glow) * min(2 * dt, 1.0)
        flown = self._time / past.seconds + 0.1  # the last one rises while it can still be seen
        if past.attendance_only:
            self.moments = min(int(_BUILT_BY_ATTENDANCE * flown), _BUILT_BY_ATTENDANCE)
        else:  # a whole flight builds one, whatever its speed
            self.moments = min(self.won // rules.charges_per_building + (flown >= 1), _MOST_BUILT)


def quest_of(level: Level, past: Past) -> Quest | None:
    match level.mission:
        case "tow":
            return Towing(level.tow)
        case "race":
            return Racing(level.race, past)
        case "beam":
            return Beaming(level.beam, past)
    return None
