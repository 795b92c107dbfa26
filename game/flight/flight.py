"""One flight. Attention sets the speed; the rocket steers itself from star to star."""

import math
import random
from dataclasses import dataclass

from bci.feedback import TOP_SPEED
from game.content.level import Distractions, Level
from game.flight.gates import GateRun
from game.flight.missions import Past, quest_of

_LEVELS = (35.0, 75.0, 50.0, 85.0, 25.0, 62.0)  # by cycle, so that even a short check spans them
_SWELL = 13.0
_KINDS = ("whale", "saucer", "jelly", "cat")
_FAST_SHARE = 0.6  # of a passing: a blink or a wobble does not cost the bonus
_EASING_SECONDS = 0.15
_WARP_SPEED = 0.98 * TOP_SPEED  # easing only ever approaches the top
_WARP_EXIT_SPEED = 0.9 * TOP_SPEED
_WARP_TICKS = 20  # at top speed, before the warp drive starts
_TICK = 0.04  # seconds. Rules are judged on this grid, wherever the frames fall


@dataclass
class Visitor:
    kind: str
    side: int  # -1 above the course, 1 below
    arrives: float  # on the flight's clock
    ignored: float = 0.0  # the bonus is earned at 1


class Parade:
    """One visitor at a time. They keep to the clock, so every pilot meets the same ones."""

    def __init__(self, rules: Distractions, chance: random.Random) -> None:
        self._rules, self._chance = rules, chance
        self._coming: list[str] = []
        self.visitor = self._next(0.0)
        self.ignored = 0

    def passed(self, time: float) -> float:
        """Says how far the visitor has come: under 0 before it is in sight, and 1 as it leaves."""
        return (time - self.visitor.arrives) / self._rules.pass_seconds

    def tick(self, dt: float, speed: float, time: float) -> None:
        visitor, passed = self.visitor, self.passed(time)
        if passed >= 1:
            self.visitor = self._next(time)
        elif passed >= 0 and speed >= self._rules.speed and visitor.ignored < 1:
            gain = dt / (_FAST_SHARE * self._rules.pass_seconds)
            visitor.ignored = min(visitor.ignored + gain, 1.0)
            self.ignored += visitor.ignored >= 1

    def _next(self, time: float) -> Visitor:
        self._coming = self._coming or self._chance.sample(_KINDS, len(_KINDS))
        gap = self._rules.gap_seconds * self._chance.uniform(0.6, 1.4)
        return Visitor(self._coming.pop(), self._chance.choice((-1, 1)), time + gap)


@dataclass(frozen=True)
class Star:
    ahead: float  # of the rocket, in units of distance
    lane: float  # across the course, from -1 to 1


class Flight:
    """The unit of distance is the way covered in one second at full speed.

    The rules see nothing but the speed that is fed, so they treat every arm of a trial alike.
    """

    def __init__(self, level: Level, seed: int | None, past: Past | None = None) -> None:
        self.level = level
        self.speed = 0.0
        self.time = 0.0
        self.distance = 0.0  # the integral of speed, which a gate does not hold back
        self.position = 0.0  # along the course
        self.warp = False
        course = random.Random(seed)
        self._phases = (course.uniform(0, math.tau), course.uniform(0, math.tau))
        self.parade = Parade(level.distractions, course) if level.difficulty == "medium" else None
        self.gates = GateRun(level) if level.difficulty == "hard" else None
        self.quest = quest_of(level, past or Past())
        self._ticks = self._ticks_at_top = 0

    def update(self, dt: float, target_speed: float) -> None:
        target = min(max(target_speed, 0.0), TOP_SPEED) if math.isfinite(target_speed) else 0.0
        end = self.time + dt
        while (due := (self._ticks + 1) * _TICK) <= end:
            self._move(due, target)
            self._tick()
        self._move(end, target)

    def _move(self, until: float, target: float) -> None:
        dt, self.time = until - self.time, until
        # The exact solution and its integral, so the frame rate changes nothing.
        change = (target - self.speed) * -math.expm1(-dt / _EASING_SECONDS)
        way = max(target * dt - change * _EASING_SECONDS, 0.0) / TOP_SPEED
        self.distance += way
        self.position += way * self.gates.headway if self.gates else way
        self.speed += change

    def _tick(self) -> None:
        self._ticks += 1
        at_top = self.speed >= (_WARP_EXIT_SPEED if self.warp else _WARP_SPEED)
        self._ticks_at_top = self._ticks_at_top + 1 if at_top else 0
        self.warp = self._ticks_at_top >= _WARP_TICKS
        if self.parade:
            self.parade.tick(_TICK, self.speed, self.time)
        if self.gates:
            self.gates.tick(_TICK, self.speed, self.position)
        if self.quest:
            self.quest.tick(_TICK, self.speed)

    @property
    def stars(self) -> int:
        return int(self.position / self.level.star_spacing)

    @property
    def bonuses(self) -> int:
        """Distractions ignored, gates opened, or whatever the mission counts."""
        if self.quest:
            return self.quest.won
        return self.parade.ignored if self.parade else self.gates.opened if self.gates else 0

    @property
    def bonus_points(self) -> int:
        """The points for each bonus."""
        if self.quest:
            return self.quest.points
        return self.level.distractions.points if self.parade else self.level.gates.points

    @property
    def goal(self) -> float | None:
        """The speed to stay above, if the level has one."""
        if self.quest:
            return self.quest.goal
        rules = self.level.gates if self.gates else self.level.distractions
        return rules.speed if self.gates or self.parade else None

    @property
    def score(self) -> int:
        way = int(self.distance * self.level.distance_points)
        return self.stars * self.level.star_points + self.bonuses * self.bonus_points + way

    def lane(self, ahead: float = 0.0) -> float:
        """Says where the course runs, from -1 to 1, at some distance ahead of the rocket."""
        along = self.position + ahead
        slow, quick = self._phases
        return 0.6 * math.sin(0.37 * along + slow) + 0.4 * math.sin(0.83 * along + quick)

    def upcoming(self, horizon: float) -> list[Star]:
        """Gives the stars still to be collected within `horizon`, nearest first."""
        spacing = self.level.star_spacing
        last = int((self.position + horizon) / spacing)
        gaps = (number * spacing - self.position for number in range(self.stars + 1, last + 1))
        return [Star(gap, self.lane(gap)) for gap in gaps]


def cruise_speed(cycle: int, seconds: float) -> float:
    """Gives the speed so far into a block of calibration. It knows neither the cue nor the EEG.

    Moving stars can lower alpha. A model that had only seen still screens could take that for
    attention, and speed would feed itself. So both cues of a cycle are flown on the same course.
    """
    period = random.Random(cycle).uniform(3.5, 6.0)
    return _LEVELS[(cycle - 1) % len(_LEVELS)] + _SWELL * math.sin(math.tau * seconds / period)
