"""Endless Gaussian noise of any spectrum."""

import math

import numpy as np

from bci.arrays import Floats


class Noise:
    """Overlap-adds random spectra: one row of unit variance for each row of `amplitudes`."""

    def __init__(self, amplitudes: Floats, rng: np.random.Generator) -> None:
        self._half = amplitudes.shape[1] - 1
        scale = self._half / np.linalg.norm(amplitudes, axis=1, keepdims=True)
        self._amplitudes = amplitudes * scale
        # Squares of this taper add to one at half overlap, so the variance does not pulse.
        self._taper = np.sin(np.pi * (np.arange(2 * self._half) + 0.5) / (2 * self._half))
        self._rng = rng
        self._ready, self._next, self._overlap = np.zeros((3, len(amplitudes), self._half))
        self._taken = self._rows = 0
        self._turn()  # the first piece only fades in
        self._turn()

    def take(self, count: int) -> Floats:
        end = min(self._taken + count, self._half)
        taken, self._taken = self._ready[:, self._taken : end].copy(), end
        # The next piece is made a row at a time: all at once, it would be a late frame.
        self._prepare(math.ceil(len(self._amplitudes) * end / self._half))
        if end == self._half:
            self._turn()
        missing = count - taken.shape[1]
        return np.hstack([taken, self.take(missing)]) if missing else taken

    def _turn(self) -> None:
        self._prepare(len(self._amplitudes))
        self._ready, self._next = self._next, self._ready
        self._taken = self._rows = 0

    def _prepare(self, until: int) -> None:
        if until == self._rows:
            return
        rows, self._rows = slice(self._rows, until), until
        amplitudes = self._amplitudes[rows]
        random = self._rng.standard_normal((len(amplitudes), 2 * amplitudes.shape[1]))
        piece = np.fft.irfft(random.view(np.complex128) * amplitudes) * self._taper
        self._next[rows] = self._overlap[rows] + piece[:, : self._half]
        self._overlap[rows] = piece[:, self._half :]


class Wander:
    """Factors around 1 that drift slowly: each one's log is an Ornstein-Uhlenbeck process."""

    def __init__(self, count: int, spread: float, seconds: float, rng: np.random.Generator) -> None:
        """`spread` is the log's standard deviation, and `seconds` its time constant."""
        self._spread, self._seconds, self._rng = spread, seconds, rng
        self._logs = rng.normal(0, spread, (count, 1))

    def step(self, dt: float) -> Floats:
        """(count, 1), after `dt` more seconds."""
        keep = math.exp(-dt / self._seconds)
        kick = self._spread * math.sqrt(1 - keep**2)
        self._logs = keep * self._logs + self._rng.normal(0, kick, self._logs.shape)
        return np.exp(self._logs)
