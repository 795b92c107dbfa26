"""The clean spectrum of a spell of rest, and how far a figure taken from it can be trusted.

This is Welch's method, with Hann epochs of 2 s that overlap by half. Each electrode keeps its own
clean epochs, so that a blink on the forehead costs Cz nothing.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats, Ints, Samples
from bci.feedback import Signal
from bci.signal.filters import detrend
from bci.signal.quality import contacts, is_usable
from bci.signal.windows import WINDOW_SECONDS, window_length

STEP = 1 / WINDOW_SECONDS
HERTZ = np.arange(1, 40 + STEP / 2, STEP)
LEAST_SECONDS = 20  # of clean EEG, for any figure
BLOCKS = 12  # of neighbouring epochs, which the jackknife leaves out in turn
_T = 2.201  # Student's, for 95% with BLOCKS - 1 degrees of freedom
_LEAST_SHARE = 0.3  # of a spell: if less is clean, what looks clean is only its least bad part
_SLOW, _MUSCLE = (1, 3), (25, 40)
_CALM = 30  # the percentile of an electrode's epochs that artefacts leave alone
_MOST_SLOW, _MOST_MUSCLE = 10.0, 3.0  # times the calm power
_WORST_UV = (100.0, 10.0)  # RMS of slow waves and of muscle that is never EEG, however steady
_LEAST_FALL = 2.0  # of power from 2-8 Hz to the muscle band: noise and tension have none
_LASTING = 4  # epochs
_CAUSES = (Signal.GOOD, Signal.LINK, Signal.CONTACT, Signal.MUSCLE, Signal.MOVEMENT)

Measure = Callable[[Floats], Floats]  # from spectra, (..., bins), to a figure for each


def between(low: float, high: float) -> Bools:
    """Marks the bins from `low` to `high` hertz, both included."""
    return np.asarray((low <= HERTZ) & (high >= HERTZ))


def band_power(power: Floats, low: float, high: float) -> Floats:
    """Integrates (..., bins) of µV²/Hz from `low` to `high` hertz."""
    inside = np.clip(np.minimum(HERTZ + STEP / 2, high) - np.maximum(HERTZ - STEP / 2, low), 0, 1)
    return np.asarray(power @ inside)


@dataclass(frozen=True)
class Estimate:
    """A figure with its standard error."""

    value: float
    error: float

    @property
    def low(self) -> float:
        """The lower end of its 95% interval."""
        return self.value - _T * self.error

    @property
    def high(self) -> float:
        return self.value + _T * self.error

    @property
    def clear(self) -> bool:
        """Whether its interval leaves out zero."""
        return self.low > 0 or self.high < 0

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, float(np.hypot(self.error, other.error)))


def jackknife_error(figures: Floats) -> Floats:
    """Gives the standard error, from the figures with each block left out, along the first axis."""
    return np.asarray(np.std(figures, axis=0) * np.sqrt(len(figures) - 1))


@dataclass(frozen=True)
class Spectrum:
    """The mean clean spectrum at one place, in µV²/Hz, and that of each block of its time."""

    blocks: Floats  # (BLOCKS, bins), each with as many epochs as can be
    seconds: int  # that are clean

    @property
    def power(self) -> Floats:
        return np.asarray(self.blocks.mean(axis=0))

    @property
    def left_out(self) -> Floats:
        """The spectrum without each block in turn, as (BLOCKS, bins)."""
        return np.asarray((self.blocks.sum(axis=0) - self.blocks) / (len(self.blocks) - 1))

    def estimate(self, measure: Measure) -> Estimate:
        """Takes a figure. Whole blocks are left out, so its error holds the EEG's slow changes."""
        return Estimate(float(measure(self.power)), float(jackknife_error(measure(self.left_out))))


class Rest:
    """The epochs of one state, such as eyes closed, however the samples are chunked."""

    def __init__(self, channels: Sequence[str], rate: float) -> None:
        self.channels, self._rate = tuple(channels), rate
        self._length = length = window_length(rate)
        taper = np.hanning(length + 1)[:-1]
        self._taper = taper * np.sqrt(2 / rate / (taper**2).sum())
        self._waiting: Samples = np.empty((len(channels), 0), np.float32)
        self._power: list[Floats] = []  # each (channels, bins)
        self._levels: list[Floats] = []  # each (5, channels): what an epoch is judged by
        self._judged = np.empty((0, len(channels)), np.intp)

    def push(self, chunk: Samples) -> None:
        """Takes the next samples, (channels, samples) in microvolts, with NaN for any lost."""
        self._waiting = np.hstack([self._waiting, chunk])
        while self._waiting.shape[1] >= self._length:
            self._add(self._waiting[:, : self._length])
            self._waiting = self._waiting[:, self._length // 2 :]

    def cut(self) -> None:
        """Notes a break in the samples, which no epoch may span."""
        self._waiting = self._waiting[:, :0]

    @property
    def seconds(self) -> int:
        """How much has been heard. Each epoch adds one second."""
        return len(self._power)

    def clean_seconds(self, rows: Sequence[int]) -> int:
        """Counts the epochs that are clean at half or more of these electrodes."""
        return int(((self._causes[:, rows] == 0).mean(axis=1) >= 0.5).sum())

    def latest(self, rows: Sequence[int]) -> Signal:
        """Says what has lately spoilt these electrodes; GOOD if it was no more than a blink."""
        causes = self._causes[-_LASTING:, rows]
        return (
            _commonest(causes) if (causes > 0).sum() > 0.8 * _LASTING * len(rows) else Signal.GOOD
        )

    def commonest_fault(self, rows: Sequence[int]) -> Signal:
        """Names what spoilt these electrodes most; GOOD if nothing did."""
        causes = self._causes[:, rows]
        return _commonest(causes[causes > 0])

    def usable(self) -> list[int]:
        """Lists the electrodes that have enough that is clean for a figure."""
        least = max(LEAST_SECONDS, _LEAST_SHARE * self.seconds)
        return np.flatnonzero((self._causes == 0).sum(axis=0) >= least).tolist()

    def spectrum(self, rows: Sequence[int]) -> Spectrum:
        """Gives the mean over these usable electrodes."""
        clean, blocks = self._causes == 0, np.zeros((BLOCKS, len(HERTZ)))
        for row in rows:
            epochs = np.array([self._power[at][row] for at in np.flatnonzero(clean[:, row])])
            blocks += [part.mean(axis=0) for part in np.array_split(epochs, BLOCKS)]
        return Spectrum(blocks / len(rows), int(np.median(clean[:, rows].sum(axis=0))))

    def _add(self, epoch: Samples) -> None:
        parts = np.fft.rfft(detrend(epoch) * self._taper)
        power = np.abs(parts[:, (HERTZ * WINDOW_SECONDS).round().astype(int)]) ** 2
        loose = [not is_usable(contact) for contact in contacts(epoch, self._rate)]
        lost = ~np.isfinite(epoch).all(axis=1)
        self._power.append(power + 1e-12)
        levels = [lost, loose, band_power(power, *_MUSCLE), band_power(power, *_SLOW)]
        self._levels.append(np.array([*levels, np.median(power[:, between(2, 8)], axis=1)], float))

    @property
    def _causes(self) -> Ints:
        """Each epoch's place in `_CAUSES`, as (epochs, channels). A new one can move the calm."""
        if len(self._judged) != self.seconds:
            lost, loose, muscle, slow, low = np.moveaxis(np.array(self._levels), 1, 0)
            sound = (lost == 0) & (loose == 0)
            calm = _calm(muscle, sound)
            level = _calm(low, sound) * np.ptp(_MUSCLE) < _LEAST_FALL * calm / 2
            faults = [
                lost > 0,
                loose > 0,
                muscle > np.minimum(_MOST_MUSCLE * calm, _WORST_UV[1] ** 2),
                slow > np.minimum(_MOST_SLOW * _calm(slow, sound), _WORST_UV[0] ** 2),
                np.broadcast_to(level, sound.shape),
            ]
            self._judged = np.select(faults, [1, 2, 3, 4, 2], 0)
        return self._judged


def _calm(levels: Floats, sound: Bools) -> Floats:
    """Gives each electrode's calm level, from its sound epochs."""
    ordered = np.sort(np.where(sound, levels, np.inf), axis=0)
    return np.asarray(ordered[sound.sum(axis=0) * _CALM // 100, np.arange(levels.shape[1])])


def _commonest(causes: Ints) -> Signal:
    counts = Counter(causes.ravel().tolist())
    return _CAUSES[counts.most_common(1)[0][0]] if counts else Signal.GOOD
