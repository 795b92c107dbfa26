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
    parts: Floats | None = None  # each band's part in the score, if not the usual

    @classmethod
    def fit(
        cls,
        bands: Sequence[Band],
        amplitudes: Floats,
        reward_rate: float,
        inhibit_rates: Sequence[float] = (),
        hold_seconds: float = 0.0,
    ) -> "Thresholds":
        """Fits thresholds that reward `reward_rate` of these (readings, bands), in their order.

        With `inhibit_rates`, each inhibit band is over its threshold for that share of them, and
        the reward bands take what is left. A reward must first be held for `hold_seconds`.
        """
        logs, parts = np.log(amplitudes + _FLOOR_UV), _parts(bands)
        signs = _signs(bands)
        signed, strictness = logs * signs, np.linspace(0, len(bands) + 1, 200)[:, None]
        failing = 1 - reward_rate ** (strictness * parts)
        if inhibit_rates:
            failing[:, signs < 0] = inhibit_rates
            parts[signs < 0] = np.log1p(-np.array(inhibit_rates)) / math.log(reward_rate)
            parts[signs > 0] = (1 - parts[signs < 0].sum()) / max((signs > 0).sum(), 1)
        tried = np.transpose(
            [np.quantile(one, q) for one, q in zip(signed.T, failing.T, strict=True)]
        )
        hold = min(_readings(hold_seconds) + 1, len(signed))
        least = np.lib.stride_tricks.sliding_window_view(signed, hold, axis=0).min(axis=-1)
        rates = np.array([(least > levels).all(axis=1).mean() for levels in tried])
        best, spreads = tried[np.abs(rates - reward_rate).argmin()], logs.std(axis=0)
        own = parts / parts.sum() if inhibit_rates else None
        return cls(tuple(bands), np.exp(signs * best), spreads.clip(_LEAST_SPREAD), own)

    @property
    def weights(self) -> Floats:
        """The weights of the log amplitudes in the trained signal, whose unit is its spread.

        A band that is there to catch muscle has none, unless there is no other.
        """
        trained = np.array([not band.catches_muscle for band in self.bands])
        parts = self._parts * (trained if trained.any() else 1)
        return np.asarray(self._signs * parts / np.linalg.norm(parts) / self.spreads)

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
        return _parts(self.bands) if self.parts is None else self.parts


def _readings(seconds: float) -> int:
    return round(seconds * DECISIONS_PER_SECOND)


@dataclass
class Hold:
    """Keeps the score under 0 until every threshold has been met for `seconds` on end."""

    seconds: float
    _met: int = 0

    def apply(self, score: float, trusted: bool = True) -> float:
        self._met = self._met + 1 if score > 0 and trusted else 0
        return min(score, -1e-6) if self.seconds and self._met <= _readings(self.seconds) else score


@dataclass
class Velocity:
    """Turns scores into a speed from 0 to 100, which is 40 at the thresholds and eases."""

    _eased: float = THRESHOLD_SPEED
    seconds: float = 0.26  # the easing's time constant

    def speed(self, score: float, trusted: bool = True) -> float:
        """Gives the next speed. A score that is not `trusted` earns nothing."""
        way = math.sin(math.pi / 2 * min(score / (_FULL_MARGIN if score > 0 else _NO_MARGIN), 1))
        span = _AIMED_SPEED - THRESHOLD_SPEED if score > 0 else -THRESHOLD_SPEED
        aim = THRESHOLD_SPEED + span * way if trusted else min(self._eased, THRESHOLD_SPEED)
        self._eased += (aim - self._eased) * -math.expm1(-1 / DECISIONS_PER_SECOND / self.seconds)
        return min(self._eased, TOP_SPEED)
