"""Reward modes: how the velocity curve becomes the rocket's speed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from bci.attention.velocity import THRESHOLD_SPEED
from bci.feedback import TOP_SPEED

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
        """Band training has no practice. These speeds of its baseline stand in for one."""

    def take_off(self) -> None:
        """Practice is over and the flight begins."""
        self.holding = False


class Sham(Standard):
    """A boosted curve. Top speed, once reached, holds until non-attention is recognised."""

    def speed(self, curve: float, attending: bool) -> float:
        boosted = min(curve + _SHAM_BONUS, TOP_SPEED)
        self.holding = boosted >= TOP_SPEED or (self.holding and attending)
        return TOP_SPEED if self.holding else boosted


@dataclass
class Reward(Standard):
    """Top speed, once reached, holds while the curve stays above a speed set by practice."""

    release_speed: float | None = None
    _practice: list[float] = field(default_factory=list)

    def speed(self, curve: float, attending: bool) -> float:
        if self.release_speed is None:
            self._practice.append(curve)
            return curve
        self.holding = curve >= TOP_SPEED or (self.holding and curve > self.release_speed)
        return TOP_SPEED if self.holding else curve

    def hear_baseline(self, curves: Sequence[float]) -> None:
        self._practice += curves

    def take_off(self) -> None:
        fast = [speed for speed in self._practice if speed > THRESHOLD_SPEED] or [THRESHOLD_SPEED]
        usual = sum(fast) / len(fast)
        self.release_speed = usual + _RELEASE_SHARE * (TOP_SPEED - usual)
