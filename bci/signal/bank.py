"""Robust band covariances: a moment that does not look like this player's EEG hardly counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Bools, Floats
from bci.signal.envelopes import Envelopes, envelopes, recency
from bci.signal.riemann import shrunk, symmetric_power

_SHRINKAGE = 1e-4
_FLOOR = 1e-3
_ITERATIONS = 3


def _distances(whitened: Envelopes) -> NDArray[np.float32]:
    """Gives the squared Mahalanobis distance of each point, per channel."""
    return np.asarray((whitened.real**2 + whitened.imag**2).mean(axis=-2))


def _covariances(signals: Envelopes, weights: NDArray[np.floating]) -> Floats:
    roots = np.sqrt(weights / weights.sum(axis=-1, keepdims=True), dtype=np.float32)
    parts = np.ascontiguousarray(signals * roots[..., None, :]).view(np.float32).astype(np.float64)
    return parts @ parts.mT


@dataclass(frozen=True)
class Bank:
    rate: float
    bands: Floats  # (bands, 2) in Hz
    references: Floats  # (bands, channels, channels): the player's usual covariance
    usual: Floats  # (bands,): the median distance from it
    memory: float  # seconds

    @classmethod
    def fit(
        cls, signals: Envelopes, rate: float, bands: Sequence[Sequence[float]], memory: float
    ) -> "Bank":
        """Fits a Huber-type M-estimate, without labels, to (windows, bands, channels, points)."""
        references, usual = [], []
        for band in signals.swapaxes(0, 1):
            points = np.hstack(list(band))
            weights = np.ones(points.shape[1], np.float32)
            for _ in range(_ITERATIONS):
                reference = _covariances(points, weights)
                distances = _distances(_whiteners(reference) @ points)
                median = max(float(np.median(distances)), 1e-12)
                weights = 1 / np.maximum(distances / median, 1)
            references.append(reference)
            usual.append(median)
        return cls(rate, np.array(bands, float), np.array(references), np.array(usual), memory)

    def covariances(self, window: Floats) -> Floats:
        """Gives (bands, channels, channels). A dead electrode's row of zeros is filled in."""
        signals, unexplained = self.split(window)
        return self.weigh(signals)[0] + (0 if unexplained is None else unexplained)

    def split(self, window: Floats) -> tuple[Envelopes, Floats | None]:
        """Gives each band's signal, and the covariance missed by filling in dead electrodes."""
        signals = envelopes(window, self.rate, self.bands.tolist())
        alive = np.asarray(window.any(axis=1))
        if alive.all() or not alive.any():
            return signals, None
        spread, unexplained = completion(self.references, alive)
        return (spread @ signals).astype(np.complex64), unexplained

    def weights(self, signals: Envelopes) -> Floats:
        """Gives each moment's weight, (..., bands, points). An ordinary window's add up to 1."""
        distances = _distances(self._whiteners @ signals)
        return np.asarray(recency(self.memory) / np.maximum(distances, 1) ** 2)

    def weigh(self, signals: Envelopes) -> tuple[Floats, Floats]:
        """Gives each band's covariance, and how far to trust it (0-1)."""
        weights = self.weights(signals)
        return _covariances(signals, weights) + self.noise_floor, weights.sum(axis=-1)

    @cached_property
    def noise_floor(self) -> Floats:
        """A floor under the power, without which a leak into a silent direction is endless."""
        return shrunk(self.references, _FLOOR) - self.references

    @cached_property
    def _whiteners(self) -> Envelopes:
        scaled = _whiteners(self.references) / np.sqrt(self.usual)[:, None, None]
        return scaled.astype(np.complex64)


def _whiteners(references: Floats) -> Envelopes:
    return symmetric_power(shrunk(references, _SHRINKAGE), -0.5).astype(np.complex64)


def completion(references: Floats, alive: Bools) -> tuple[Floats, Floats]:
    """Gives the matrix that predicts every channel from those alive, and the covariance it misses.

    Without adding that back, a dead electrode would look like a fall in power, and earn speed.
    """
    spread = np.zeros_like(references)
    known = shrunk(references[..., alive, :][..., alive], _SHRINKAGE)
    spread[..., alive] = references[..., alive] @ np.linalg.inv(known)
    return spread, references - spread @ references @ spread.mT
