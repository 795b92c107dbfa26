"""A window's spectrum at each target's harmonics, and the noise on either side of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats
from bci.steady_state.detectors import Spectra
from bci.steady_state.requirements import MAINS_HERTZ, USABLE_BAND

# Chosen on the recordings named in docs/rover.md, under "Measured".
_HARMONICS = 5  # of a slow light, the later ones lie above alpha, where the background is low
_HIGHEST_HARMONIC_HERTZ = 48.0  # above it there is little response, and much mains and muscle
_NEIGHBOURHOOD_HERTZ = 4.0  # the standard deviation of the neighbours' weights
_TAPER = 0.05  # of the window, at each end


@dataclass(frozen=True)
class _Basis:
    hum: Floats  # (samples, n): orthonormal, spanning offset, drift and mains
    taper: Floats
    waves: Spectra  # (lines, samples)
    weights: Floats  # (lines, 1, bins)


class Lines:
    """The spectral lines at which a response is sought: each target's frequency and harmonics.

    `target`, `harmonic` (1 is the fundamental) and `hertz` each have a value for every line. A
    frequency that two targets share is a line of both, since it speaks for both against the rest.
    """

    def __init__(self, hertz: Sequence[float], rate: float) -> None:
        top = min(_HIGHEST_HARMONIC_HERTZ, USABLE_BAND * rate)
        every = [(k, n, n * f) for k, f in enumerate(hertz) for n in range(1, _HARMONICS + 1)]
        kept = [(k, n, at) for k, n, at in every if n == 1 or at <= top]
        self.target, self.harmonic, self.hertz = map(np.array, zip(*kept, strict=True))
        self._rate = rate
        self._bases: dict[tuple[int, float], _Basis] = {}

    def measure(self, window: Floats, alone: bool = False) -> tuple[Spectra, Floats]:
        """The Fourier coefficient on each line, and the covariance of the bins beside it.

        `window` is (channels, samples) in microvolts. Returns (lines, channels) and
        (lines, channels, channels). If this window `alone` must give the covariance, the
        neighbourhood widens until it spans a bin for each electrode.
        """
        channels, length = window.shape
        key = length, max(_NEIGHBOURHOOD_HERTZ, alone * channels * self._rate / length)
        if key not in self._bases:
            self._bases[key] = self._make(*key)
        basis = self._bases[key]
        # Differencing flattens EEG's falling spectrum, so that slow waves do not leak upwards.
        flat = np.diff(window, prepend=window[:, :1])
        flat = (flat - (flat @ basis.hum) @ basis.hum.T) * basis.taper
        bins = np.ascontiguousarray(np.fft.rfft(flat)[:, : basis.weights.shape[2] // 2])
        parts = bins.view(np.float64)
        return basis.waves @ flat.T, (basis.weights * parts) @ parts.T

    def _make(self, length: int, width: float) -> _Basis:
        rate, times = self._rate, np.arange(length) / self._rate
        ramp = np.linspace(-1, 1, length)
        hums = [np.exp(2j * np.pi * f * times) for f in MAINS_HERTZ if f < rate / 2]
        shapes = [np.ones(length), *(h.real for h in hums), *(h.imag for h in hums)]
        hum = np.linalg.qr(np.array([*shapes, *(ramp * shape for shape in shapes)]).T)[0]
        taper = np.sin(np.pi / 2 * np.minimum((1 - np.abs(ramp)) / (2 * _TAPER), 1)) ** 2
        grid = np.fft.rfftfreq(length, 1 / rate)
        grid = grid[grid < self.hertz.max() + 3 * width]
        apart = np.abs(grid - self.hertz[:, None])
        free = (apart.min(axis=0) > 0.9 * rate / length) & (grid > 3)
        free &= np.abs(grid - np.array(MAINS_HERTZ)[:, None]).min(axis=0) > 1.5
        weights = np.exp(-0.5 * (apart / width) ** 2) * (free + 1e-6)
        weights = np.repeat(weights / weights.sum(axis=1, keepdims=True), 2, axis=1)
        waves = np.exp(-2j * np.pi * self.hertz[:, None] * times)
        return _Basis(hum, taper / np.linalg.norm(taper), waves, weights[:, None])
