"""Thresholds for a chosen share of time in reward, and the speed that a margin over them earns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bci.arrays import Floats
from bci.bands.protocol import Band
from bci.feedback import THRESHOLD_SPEED, TOP_SPEED
from bci.signal.windows import DECISIONS_PER_SECOND

_LEAST_SPREAD = 0.2  # of log amplitude: a steadier signal is not brain, and would make a switch
_FULL_MARGIN, _NO_MARGIN, _EDGE = 2.4, -1.5, 0.15  # in standard deviations
_AIMED_SPEED = 115.0  # beyond the top, which easing would otherwise never reach
# The speed is eased, and the amplitudes hardly: a large step then takes no longer than a small one.
_EASING_SECONDS = 0.26
_FLOOR_UV = 1e-3


def _signs(bands: Sequence[Band]) -> Floats:
    return np.array([1.0 if band.reward else -1.0 for band in bands])


def _parts(bands: Sequence[Band]) -> Floats:
    """Each band's part in the time without reward. Clinics are strictest with the reward bands."""
    parts = np.array(
        [3.0 if band.reward else 0.3 if band.catches_muscle else 0.7 for band in bands]
    )
    return np.asarray(parts / parts.sum())


@dataclass(frozen=True)
class Thresholds:
    bands: tuple[Band, ...]
    levels: Floats  # peak microvolts
    spreads: Floats  # of each band's log amplitude

    @classmethod
    def fit(cls, bands: Sequence[Band], amplitudes: Floats, reward_rate: float) -> "Thresholds":
        """Fits thresholds that are all met in `reward_rate` of these (readings, bands)."""
        logs, parts = np.log(amplitudes + _FLOOR_UV), _parts(bands)
        signs = _signs(bands)
        signed, strictness = logs * signs, np.linspace(0, len(bands) + 1, 200)[:, None]
        failing = 1 - reward_rate ** (strictness * parts)
        tried = np.transpose(
            [np.quantile(one, q) for one, q in zip(signed.T, failing.T, strict=True)]
        )
        rates = np.array([(signed > levels).all(axis=1).mean() for levels in tried])
        best = tried[np.abs(rates - reward_rate).argmin()]
        return cls(tuple(bands), np.exp(signs * best), logs.std(axis=0).clip(_LEAST_SPREAD))

    def moved(self, band: int, level: float) -> "Thresholds":
        return replace(
            self, levels=np.where(np.arange(len(self.bands)) == band, level, self.levels)
        )

    def score(self, amplitudes: Floats) -> float:
        """Scores the margin over the thresholds: above 0 only while every one is met."""
        margins = self._signs * np.log((amplitudes + _FLOOR_UV) / self.levels) / self.spreads
        if (least := float(margins.min())) > 0:  # it goes to 0 smoothly with any one margin
            return float(self._parts @ margins) * math.tanh(least / _EDGE)
        return float(np.sqrt(self._parts / self._parts.max()) @ margins.clip(max=0))

    @cached_property
    def _signs(self) -> Floats:
        return _signs(self.bands)

    @cached_property
    def _parts(self) -> Floats:
        return _parts(self.bands)


@dataclass
class Velocity:
    """Turns scores into a speed from 0 to 100, which is 40 at the thresholds and eases."""

    _eased: float = THRESHOLD_SPEED

    def speed(self, score: float, trusted: bool = True) -> float:
        """Gives the next speed. A score that is not `trusted` earns nothing."""
        way = math.sin(math.pi / 2 * min(score / (_FULL_MARGIN if score > 0 else _NO_MARGIN), 1))
        span = _AIMED_SPEED - THRESHOLD_SPEED if score > 0 else -THRESHOLD_SPEED
        aim = THRESHOLD_SPEED + span * way if trusted else min(self._eased, THRESHOLD_SPEED)
        self._eased += (aim - self._eased) * -math.expm1(
            -1 / DECISIONS_PER_SECOND / _EASING_SECONDS
        )
        return min(self._eased, TOP_SPEED)
