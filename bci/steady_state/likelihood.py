"""The default decoder: a likelihood ratio against the person's own background.

At each harmonic the electrodes' Fourier coefficients are taken as complex Gaussian, with
covariance N if the light is not being looked at and N + R if it is. Both are learned from the
EEG so far, with no labels. N is the spectrum beside the line, plus whatever never leaves the
line itself (interference, or a resting rhythm). R is what comes and goes on the line.

The statistic is the estimator-correlator for a Gaussian signal in Gaussian noise (Kay 1998,
Fundamentals of Statistical Signal Processing: Detection Theory, chapter 5). The constants are
this project's, chosen on the recordings named in docs/rover.md, under "Measured".
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci.arrays import Floats
from bci.steady_state.detectors import Spectra
from bci.steady_state.requirements import MAINS_HERTZ, USABLE_BAND

# Chosen on the recordings named in docs/rover.md, under "Measured".
_HARMONICS = 5  # of a slow light, the later ones lie above alpha, where the background is low
_HIGHEST_HARMONIC_HERTZ = 48.0  # above it there is little response, and much mains and muscle
_NEIGHBOURHOOD_HERTZ = 4.0  # the standard deviation of the neighbours' weights
_TAPER = 0.05  # of the window, at each end
PIECE_SECONDS = 2.0  # the background is learned from a window of this length, once a second
_MEMORY = 120  # pieces, for what is on a line
_NOISE_MEMORY = 60  # pieces, for what is beside it
_STRANGE, _STRANGE_PIECES = 8.0, 15  # so far from the background's power, for so long, replaces it
_APART = 2  # pieces so far apart share no sample
_FEWEST = 6  # quiet pieces, from which a steady line is estimated
_CAUTION = 1.5  # a steady line is estimated from few pieces, and too little of it would steer
_QUIETEST = 1 / 3  # what is on a line even in this share of the pieces is not a response
_PAST = 0.6  # the background's weight in N; the rest is the window's own, which tracks artefacts
_PRIOR = 0.3  # signal-to-noise ratio, in any direction, of a fundamental not seen yet
_POOLED = 0.3  # of R, from the other targets: all are seen by the same cortex
_DUTY = 1 / 3  # the share of the time for which a target is taken to be looked at
_BREAK_PIECES, _BREAK_POWER = 3, 1 / 3  # so long under this share of its power, a line has ended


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
        """Gives the Fourier coefficient on each line, and the covariance of the bins beside it.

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


@dataclass(frozen=True)
class Evidence:
    """What one window says of each target, as natural logs of likelihood ratios."""

    total: Floats  # (targets,): the log of how much likelier the window is with that light watched
    fundamental: Floats  # the part of it that is not from harmonics
    loudness: float  # the window's power, over the background's


def _trace(matrices: Floats) -> Floats:
    return np.asarray(np.trace(matrices, axis1=-2, axis2=-1))


def _turned(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def _whitener(noise: Floats) -> Floats:
    """Whitens with a ridge, so that flat and bridged electrodes leave no singular covariance."""
    floor = 1e-9 * _trace(noise)[:, None, None] + 1e-30
    return np.linalg.inv(
        np.linalg.cholesky(noise + np.eye(noise.shape[1]) * (1e-4 * noise + floor))
    )


def _level(own: Floats, noise: Floats, whitener: Floats) -> Floats:
    """Gives each line's power in `own` against `noise`, over the directions that carry any."""
    gauge = _turned(whitener) @ whitener
    power, rank = ((gauge * each).sum(axis=(1, 2)) for each in (own, noise))
    return np.asarray((power + 1e-12) / (rank + 1e-12))


def _covariance(pieces: Spectra) -> Floats:
    parts = np.ascontiguousarray(pieces).view(np.float64)
    return np.asarray(parts @ _turned(parts) / pieces.shape[-1])


def _beyond(covariance: Floats, chance: float) -> Floats:
    """Gives what is left of a whitened covariance once its eigenvalues are lowered by `chance`."""
    values, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * np.maximum(values - chance, 0)[:, None] @ _turned(axes))


class Likelihood:
    """Learns a person's background with `learn`, and tests a window against it with `weigh`.

    A line that has always been there is taken for interference after `patience` pieces. One that
    starts later is taken for it once it has lasted, unbroken, for `longest_gaze` pieces.
    """

    def __init__(
        self,
        hertz: Sequence[float],
        rate: float,
        channels: int,
        patience: float = 0,
        longest_gaze: int | None = None,
    ) -> None:
        self._patience, self._longest_gaze = patience, longest_gaze
        self._lines, self._rate, self._targets = Lines(hertz, rate), rate, len(hertz)
        shape = (len(self._lines.hertz), channels, channels)
        self._noise, self._steady, self._response = (np.zeros(shape) for __ in range(3))
        self._whitener = np.zeros(shape)  # of the noise
        self._pieces: Spectra = np.zeros((*shape[:2], 0), complex)
        self._held = np.zeros(shape[0], bool)  # the lines that have outlasted any gaze
        self.learned = self._strange = 0  # pieces

    def learn(self, piece: Floats) -> None:
        """Adds `PIECE_SECONDS` of EEG, (channels, samples) in microvolts, to the background."""
        lines, own = self._lines.measure(piece)
        level = _level(own, self._noise, self._whitener)
        self._strange = 0 if 1 / _STRANGE < level.mean() < _STRANGE else self._strange + 1
        if self._strange > _STRANGE_PIECES:  # no artefact lasts so long: the contact has changed
            self.learned = self._strange = 0
            self._pieces = self._pieces[..., :0]
        self.learned += 1
        # An artefact may count for little more than an ordinary piece.
        loud = np.maximum(level / 1.5, 1) if self.learned > 1 else np.ones(len(lines))
        self._noise += (own / loud[:, None, None] - self._noise) / min(self.learned, _NOISE_MEMORY)
        self._pieces = np.dstack([self._pieces, lines / np.sqrt(loud)[:, None]])[..., -_MEMORY:]
        self._summarise()

    def weigh(self, window: Floats) -> Evidence:
        """The evidence in `window`, (channels, samples) in microvolts, which is not learned."""
        lines, own = self._lines.measure(window, alone=not self.learned)
        seconds = window.shape[1] / self._rate
        stretch = seconds / PIECE_SECONDS  # a line grows with the window
        prior = _PRIOR if self.learned else _PRIOR * seconds  # it then stands for all of R
        past = _PAST * self.learned / (self.learned + 1)
        noise = past * self._noise + (1 - past) * own
        level = _level(own, noise, _whitener(noise))
        whitener = _whitener(noise * level[:, None, None] + max(stretch, 1) * self._steady)
        gains, axes = np.linalg.eigh(whitener @ self._response @ _turned(whitener))
        gains = stretch * np.maximum(gains, 0) + prior / self._lines.harmonic[:, None]
        power = np.abs(_turned(axes) @ whitener @ lines[..., None])[..., 0] ** 2
        ratios = (power * gains / (1 + gains) - np.log1p(gains)).sum(axis=1)
        first = self._lines.harmonic == 1
        return Evidence(
            np.asarray(np.bincount(self._lines.target, ratios, self._targets), float),
            ratios[first],
            float(_level(own, self._noise, self._whitener).mean()),
        )

    def _summarise(self) -> None:
        whitener = self._whitener = _whitener(self._noise)
        colour: Floats = np.asarray(np.linalg.inv(whitener), float)
        white: Spectra = whitener @ self._pieces  # (lines, channels, pieces)
        channels, count = white.shape[1:]
        # A piece is judged quiet by the pieces before and after it, which it does not overlap.
        # Judged by itself, the quiet ones would understate any noise that is random.
        power = np.pad((np.abs(white) ** 2).sum(axis=1), ((0, 0), (_APART, _APART)), "reflect")
        around = power[:, : -2 * _APART] + power[:, 2 * _APART :]
        few = min(max(round(_QUIETEST * count), _FEWEST), count)
        quiet = np.take_along_axis(white, np.argsort(around)[:, None, :few], axis=2)
        steady = _beyond(_covariance(quiet), 1 + np.sqrt(channels / few))
        steady *= self.learned > self._patience
        response = _beyond(_covariance(white) - steady, 1 + np.sqrt(channels / count)) / _DUTY
        steady += self._unbroken(white)
        self._steady = _CAUTION * colour @ steady @ _turned(colour)
        response = colour @ response @ _turned(colour)
        size = _trace(self._noise)[:, None, None] + 1e-30
        alike = self._lines.harmonic[:, None] == self._lines.harmonic
        # Pooled, interference would tune the other targets to its own leakage.
        alike &= ~self._held | np.eye(len(alike), dtype=bool)
        pooled = np.tensordot(alike / alike.sum(axis=1, keepdims=True), response / size, 1) * size
        self._response = (1 - _POOLED) * response + _POOLED * pooled

    def _unbroken(self, white: Spectra) -> Floats | float:
        """The whitened covariance of each line that has outlasted any gaze; 0 for the others."""
        channels, count = white.shape[1], self._longest_gaze
        if count is None or white.shape[2] < count:
            self._held[:] = False
            return 0.0
        recent = white[..., -count:]
        # Noise alone gives eigenvalues up to the edge of the Marchenko-Pastur law.
        line = _beyond(_covariance(recent), (1 + np.sqrt(channels / count)) ** 2)
        excess = (recent.conj() * (line @ recent)).real.sum(axis=1) - _trace(line)[:, None]
        lasting = sliding_window_view(excess, _BREAK_PIECES, axis=1).mean(axis=2)
        usual = np.maximum(excess.mean(axis=1), 1e-12)
        present = lasting > _BREAK_POWER * usual[:, None]
        # A faint line dips by chance, so one that is held is let go only after a longer break.
        self._held = present.all(axis=1) | (self._held & present[:, -_BREAK_PIECES:].any(axis=1))
        # A gaze may come and go on top of it, so it counts only at its quiet level.
        share = np.clip(np.quantile(lasting, _QUIETEST, axis=1) / usual, 0, 1)
        return np.asarray(line * (share * self._held)[:, None, None])
