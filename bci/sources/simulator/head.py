"""The simulated child's head: where each source lies, how strong it is, and how days differ."""

import math
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats
from bci.signal.channels import position

_MONTAGE = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
CHANNELS = tuple(_MONTAGE.split())
_BACKGROUND_SOURCES = 30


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
        """Starts the drift. `spread` is the log's SD, and `seconds` its time constant."""
        self._spread, self._seconds, self._rng = spread, seconds, rng
        self._logs = rng.normal(0, spread, (count, 1))

    def step(self, dt: float) -> Floats:
        """Gives the factors, (count, 1), after `dt` more seconds."""
        keep = math.exp(-dt / self._seconds)
        kick = self._spread * math.sqrt(1 - keep**2)
        self._logs = keep * self._logs + self._rng.normal(0, kick, self._logs.shape)
        return np.exp(self._logs)


@dataclass(frozen=True)
class _Rhythm:
    place: tuple[float, float]
    hertz: float
    bandwidth: float
    microvolts: float  # RMS at the nearest electrode, at rest
    response: float  # change of log amplitude with attention, per unit of the profile's effect
    closed_eyes: float = 1.0  # times its amplitude with the eyes open


_RHYTHMS = (
    _Rhythm((0.0, 0.3), 6.0, 1.0, 7.0, -0.6),  # fronto-central theta
    _Rhythm((-0.25, -0.6), 9.5, 0.8, 9.0, -0.8, 2.0),  # posterior alpha, left and right
    _Rhythm((0.25, -0.6), 9.5, 0.8, 9.0, -0.8, 2.0),
    _Rhythm((-0.4, 0.0), 10.5, 0.8, 4.0, 0.0),  # mu, left and right
    _Rhythm((0.4, 0.0), 10.5, 0.8, 4.0, 0.0),
    _Rhythm((0.1, 0.0), 13.5, 0.9, 2.0, 0.5),  # sensorimotor rhythm
    _Rhythm((0.0, 0.25), 19.0, 2.5, 2.5, 0.6),  # frontal beta
)


class Head:
    """One person's scalp patterns on one day, as (channels, sources) in microvolts."""

    def __init__(self, person: np.random.Generator, day: np.random.Generator) -> None:
        # The cap never sits quite the same, nor do the electrodes conduct quite the same.
        self._sites = np.array([position(name) for name in CHANNELS])
        self._sites += day.normal(0, 0.03, 2) + day.normal(0, 0.01, self._sites.shape)
        self._gains = np.exp(day.normal(0, 0.1, (len(CHANNELS), 1)))

        def sizes(count: int) -> Floats:
            return np.exp(person.normal(0, 0.2, count) + day.normal(0, 0.15, count))

        places = person.uniform(-0.8, 0.8, (_BACKGROUND_SOURCES, 2))
        self.background = self._patterns(places, 0.35) * 7.0 * sizes(_BACKGROUND_SOURCES)
        places = np.array([r.place for r in _RHYTHMS]) + person.normal(0, 0.08, (len(_RHYTHMS), 2))
        microvolts = np.array([r.microvolts for r in _RHYTHMS]) * sizes(len(_RHYTHMS))
        self.rhythms = self._patterns(places, 0.35) * microvolts
        pace = 1 + person.normal(0, 0.05) + day.normal(0, 0.015)
        self.hertz = np.array([r.hertz for r in _RHYTHMS]) * pace
        self.bandwidths = np.array([r.bandwidth for r in _RHYTHMS])
        self.responses = np.array([r.response for r in _RHYTHMS])
        self.closed_eyes = np.array([r.closed_eyes for r in _RHYTHMS])
        self.eyes = self._patterns(np.array([[-0.25, 1.0], [0.25, 1.0]]), 0.4).sum(axis=1) / 1.3
        jaw = np.array([[-0.9, 0.1], [0.9, 0.1], [-0.75, 0.5], [0.75, 0.5]])
        self.jaw = self._patterns(jaw, 0.45)
        self.mains = day.uniform(1, 6, len(CHANNELS))
        self.offsets = day.normal(0, 300, len(CHANNELS))

    def _patterns(self, places: Floats, spread: float) -> Floats:
        distances = np.linalg.norm(self._sites[:, None] - places, axis=2)
        return np.asarray(self._gains * np.exp(-0.5 * (distances / spread) ** 2))
