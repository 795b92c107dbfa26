"""The reward modes and the throttle: how a reading becomes the speed that the rocket is fed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import cycle

import numpy as np

from bci.arrays import Floats
from bci.feedback import THRESHOLD_SPEED, TOP_SPEED, Signal
from bci.flight.decisions import Reading
from bci.signal.windows import DECISIONS_PER_SECOND

_COAST_SECONDS = 1.0
_COAST = math.exp(-1 / (DECISIONS_PER_SECOND * _COAST_SECONDS))
# Like a real flight's: spells of attention and of rest, and a score that wanders around each.
_SPELL_SECONDS = {True: 15.0, False: 9.0}
_SHORTEST_SPELL_SECONDS = 2.0
_SCORE_MEAN = 1.2  # in standard deviations from the threshold
_SCORE_SECONDS = 1.0  # its time constant
_WINDOW_SECONDS = 0.4  # overlapping windows smooth it further
_SCORES, _SPEEDS = (-2.1, -1.3, 0.0, 1.3, 2.1), (0.0, 20.0, 40.0, 70.0, 100.0)
_SHAM_BONUS = 40.0
_RELEASE_SHARE = 0.8


class Mode(StrEnum):
    STANDARD = "standard"  # the thesis's G1
    SHAM = "sham"  # G2
    REWARD = "reward"  # G3
    YOKED = "yoked"


@dataclass
class Standard:
    """The curve as it is."""

    holding: bool = field(default=False, init=False)

    def speed(self, curve: float, attending: bool) -> float:
        return curve

    def hear_baseline(self, curves: Sequence[float]) -> None:
        """Takes the speeds of band training's baseline, which stand in for a practice."""

    def take_off(self) -> None:
        """Notes that practice is over, and that the flight begins."""
        self.holding = False


class Sham(Standard):
    """A boosted curve. Top speed, once reached, holds until non-attention is recognised."""

    def speed(self, curve: float, attending: bool) -> float:
        boosted = min(curve + _SHAM_BONUS, TOP_SPEED)
        self.holding = boosted >= TOP_SPEED or (self.holding and attending)
        return TOP_SPEED if self.holding else boosted


@dataclass
class Reward(Standard):
    """A rule that holds top speed while the curve stays above a speed set by practice."""

    release_speed: float | None = None
    _practice: list[float] = field(default_factory=list)

    def speed(self, curve: float, attending: bool) -> float:
        if self.release_speed is None:
            self._practice.append(curve)
            return curve
        self.holding = curve >= TOP_SPEED or (self.holding and curve > self.release_speed)
        return TOP_SPEED if self.holding else curve

    def hear_baseline(self, curves: Sequence[float]) -> None:
        self._practice = list(curves)  # a repeated baseline replaces the last

    def take_off(self) -> None:
        fast = [speed for speed in self._practice if speed > THRESHOLD_SPEED] or [THRESHOLD_SPEED]
        usual = sum(fast) / len(fast)
        self.release_speed = usual + _RELEASE_SHARE * (TOP_SPEED - usual)


class Yoked(Standard):
    """Plays earlier flights from a random point, or makes up a flight if there are none.

    The throttle still withholds feedback for this player's own artefacts.
    """

    def __init__(self, flights: Floats, seed: int) -> None:
        rng = np.random.default_rng([seed, 2])
        if len(flights):
            self._speeds: Iterator[float] = cycle(np.roll(flights, rng.integers(len(flights))))
        else:
            self._speeds = _made_up(rng)

    def speed(self, curve: float, attending: bool) -> float:
        return float(next(self._speeds))


def _made_up(rng: np.random.Generator) -> Iterator[float]:
    keep = math.exp(-1 / (DECISIONS_PER_SECOND * _SCORE_SECONDS))
    follow = -math.expm1(-1 / (DECISIONS_PER_SECOND * _WINDOW_SECONDS))
    attending, noise, score = True, 0.0, 0.0
    while True:
        seconds = _SHORTEST_SPELL_SECONDS + rng.exponential(_SPELL_SECONDS[attending])
        for _ in range(round(seconds * DECISIONS_PER_SECOND)):
            noise = keep * noise + math.sqrt(1 - keep**2) * rng.standard_normal()
            score += follow * ((_SCORE_MEAN if attending else -_SCORE_MEAN) + noise - score)
            yield float(np.interp(score, _SCORES, _SPEEDS))
        attending = not attending


class Throttle:
    """Applies a mode to clean readings, and withholds feedback for the others."""

    def __init__(self, rule: Standard) -> None:
        self.rule = rule
        self.speed = 0.0

    def apply(self, reading: Reading) -> float:
        if reading.signal is Signal.GOOD:
            self.speed = self.rule.speed(reading.curve, reading.score > 0)
        else:
            # Coast down: if speed were held, a clenched jaw could lock it at the top.
            self.speed *= _COAST
            self.rule.holding = False
        return self.speed


def reward_rule(mode: Mode, flights: Sequence[float] = (), seed: int = 0) -> Standard:
    """Makes the mode's rule. Only YOKED uses the speeds of earlier `flights`, and the seed."""
    if mode is Mode.YOKED:
        return Yoked(np.array(flights), seed)
    return {Mode.STANDARD: Standard, Mode.SHAM: Sham, Mode.REWARD: Reward}[mode]()
