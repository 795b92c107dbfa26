"""Tells a head from an empty or shorted amplifier, hum, a signal generator and a bad lead.

Between its steady lines, a head has a background that is large enough, and that is not level from
2 to 34 Hz. None of those others has both. Noise that is shaped like EEG cannot be told from it.
"""

from collections import deque
from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise

import numpy as np

from bci.arrays import Bools, Floats, Samples
from bci.language import _
from bci.signal.bridge import has_gap
from bci.signal.filters import detrend
from bci.signal.quality import MAINS_UV, MIN_CHANNELS
from bci.signal.windows import WINDOW_SECONDS, window_length

_EDGES = np.array([3, 14, 26, 44, 68])  # of four bands, in bins of 0.5 Hz
_MAINS = np.array([[99, 100, 101], [119, 120, 121]])
_ALPHA = np.arange(16, 27)
_SPANS = (3, 8, 20)  # windows, a second apart: a plain head shows at once, and a faint one later
_STEADY_DB = 2.5  # a bin's standard deviation over time: noise and EEG have 5.6, and a line none
_EXACT_DB, _ALL_LINES = 0.7, 0.85  # a generator: bins this steady hold this share of the power
_BIN_DB = 9.0  # what one bin of one window adds to a band's error, given their overlap
# Unevenness of the bands, in standard errors. White noise averages 1.4, and never nears the first.
_HEAD, _LEVEL = 5.5, 2.0
_SILENT_DB, _LOUD_DB = -16.0, 15.0  # re 1 µV²/Hz: below any head's alpha; above its beta
_LINE_DB = 20.0  # over the background, for a line to be named as the cause


class Fault(StrEnum):
    """What an electrode reads in place of a head."""

    SILENCE = "silence"
    NOISE = "noise"
    HUM = "hum"
    TONE = "tone"


def _median(values: Floats, kept: Bools) -> Floats:
    """Gives each row's median over its kept values; or if there are none, its least value."""
    ordered = np.sort(np.where(kept, values, np.inf), axis=1)
    middle = ordered[np.arange(len(values)), kept.sum(axis=1) // 2]
    return np.asarray(np.where(kept.any(axis=1), middle, values.min(axis=1)))


def _background(decibels: Floats) -> tuple[Floats, Floats]:
    """Gives the bands' levels between the lines, (4, rows), and how uneven they are, (rows,).

    `decibels` is (windows, rows, bins). The mean is of logs, so that one jolt counts for little.
    """
    mean, moving = decibels.mean(axis=0), decibels.std(axis=0, ddof=1) > _STEADY_DB
    bands = [slice(low, high) for low, high in pairwise(_EDGES)]
    levels = np.array([_median(mean[:, band], moving[:, band]) for band in bands])
    counts = len(decibels) * np.array([moving[:, band].sum(axis=1) for band in bands]) + 1e-9
    spread = (counts * (levels - np.average(levels, axis=0, weights=counts)) ** 2).sum(axis=0)
    return levels, np.sqrt(spread) / _BIN_DB


class HeadCheck:
    """Judges each electrode once a second, the same however the samples are chunked.

    All the `needed` rows must read a head; if none is named, any two. A check that is `trusting`
    starts from the helmet check's word, and so has a head until it finds otherwise.
    """

    def __init__(
        self,
        channels: Sequence[str],
        rate: float,
        needed: Sequence[int] = (),
        trusting: bool = False,
    ) -> None:
        self.rows = list(needed or range(len(channels)))
        self.names = [channels[row] for row in self.rows]
        self._least = len(needed) or min(MIN_CHANNELS, len(channels))
        self._length = length = window_length(rate)
        self._taper = np.hanning(length) * np.sqrt(2 / rate / (np.hanning(length) ** 2).sum())
        self._waiting: Samples = np.empty((len(self.rows), 0), np.float32)
        self._start = 0  # the number of the first sample that is waiting
        self._recent: deque[Floats] = deque(maxlen=_SPANS[-1])
        self._heads = np.full(len(self.rows), trusting)
        self._lost_for = np.full(len(self.rows), _SPANS[-1])  # windows since each read a head
        self._possible = len(self.rows)  # how many may yet show a head
        self._changes = [(0, trusting)]

    def push(self, chunk: Samples) -> None:
        """Takes the next samples, (channels, samples) in microvolts."""
        self._waiting = np.hstack([self._waiting, chunk[self.rows]])
        while self._waiting.shape[1] >= self._length:
            if not has_gap(window := self._waiting[:, : self._length]):
                self._judge(window)
            if (found := bool(self._heads.sum() >= self._least)) != self.found:
                self._changes.append((self._start + self._length, found))
            hop = round(self._length / WINDOW_SECONDS)
            self._waiting, self._start = self._waiting[:, hop:], self._start + hop

    @property
    def found(self) -> bool:
        """Whether a head is there now."""
        return self._changes[-1][1]

    def found_at(self, sample: int) -> bool:
        """Says whether a head was there once this many samples had come."""
        return next(found for since, found in reversed(self._changes) if since <= sample)

    @property
    def hopeless(self) -> bool:
        """Whether it has listened long enough to say that there is no head."""
        return not self.found and (self._possible < self._least or len(self._recent) == _SPANS[-1])

    @property
    def could_be_alpha(self) -> bool:
        """Whether a strong rhythm at 8-13 Hz has not yet been heard long enough to be a tone."""
        if not 0 < len(self._recent) < _SPANS[1]:
            return False
        mean = np.mean(self._recent, axis=0)[:, _EDGES[0] :]
        alpha = mean[:, _ALPHA - _EDGES[0]].max(axis=1)
        strong = (alpha == mean.max(axis=1)) & (alpha > np.median(mean, axis=1) + _LINE_DB)
        return bool(strong.sum() >= self._least > 1)

    def faults(self) -> dict[str, Fault]:
        """Names what each electrode that reads no head has in its place."""
        if len(self._recent) < _SPANS[0]:
            return {}
        recent = np.array(self._recent)[-_SPANS[0] :]
        level, mean = _background(recent)[0][1], recent.mean(axis=0)
        causes = {
            Fault.HUM: _hum(mean) > np.minimum(10 ** ((level + _LINE_DB).clip(10) / 20), MAINS_UV),
            Fault.TONE: mean[:, _EDGES[0] : _MAINS.min()].max(axis=1) > level.clip(-20) + _LINE_DB,
            Fault.SILENCE: level < _SILENT_DB,
        }
        return {
            name: next((fault for fault, found in causes.items() if found[row]), Fault.NOISE)
            for row, name in enumerate(self.names)
            if not self._heads[row]
        }

    def problem(self) -> str:
        """Words the commonest fault with its remedy, which is never the child's."""
        faults = self.faults()
        fault = max(Fault, key=list(faults.values()).count)
        names = [name for name in faults if faults[name] is fault]
        return {
            Fault.SILENCE: _(
                "This is not EEG: {names} is almost silent, as a shorted input is. Check the lead, "
                "the reference and the unit."
            ),
            Fault.NOISE: _(
                "This is not EEG: {names} has only noise, as an open input has. Check the lead, "
                "and seat the electrode, the reference and the ground again."
            ),
            Fault.HUM: _(
                "This is not EEG: {names} has mains hum and noise, as a bad lead has. Seat the "
                "electrode, the reference and the ground again, or change the lead."
            ),
            Fault.TONE: _(
                "This is not EEG: {names} has a steady tone, as from a signal generator. Turn the "
                "amplifier's test signal off."
            ),
        }[fault].format(
            names=names[0] + f" (+{len(names) - 1})" * (len(names) > 1) if names else ""
        )

    def _judge(self, window: Samples) -> None:
        power = np.abs(np.fft.rfft(detrend(window) * self._taper)[:, : _MAINS.max() + 1]) ** 2
        self._recent.append(10 * np.log10(power + 1e-12))
        if (count := len(self._recent)) < _SPANS[0]:
            return
        recent = np.array(self._recent)
        (levels, now), (__, lately), (__, long) = (_background(recent[-n:]) for n in _SPANS)
        bad_lead = (_hum(recent[-_SPANS[0] :].mean(axis=0)) > MAINS_UV) & (levels[3] > _LOUD_DB)
        ruled_out = (levels[1] < _SILENT_DB) | bad_lead | _is_generated(recent[-_SPANS[1] :])
        ruled_out |= (count >= _SPANS[1]) & (lately < _LEVEL) & (now < _HEAD)
        # A span counts only if it is all since the head was lost, or the old one would show in it.
        spans = zip(_SPANS, (now, lately, long), strict=True)
        shown = np.any([(z > _HEAD) & (self._lost_for >= n) for n, z in spans], axis=0)
        self._heads, self._possible = (self._heads | shown) & ~ruled_out, int((~ruled_out).sum())
        self._lost_for = np.where(self._heads, 0, self._lost_for + 1)


def _hum(decibels: Floats) -> Floats:
    """Gives each row's RMS at 50 or 60 Hz, in microvolts."""
    power = 10 ** (decibels[:, _MAINS.clip(max=decibels.shape[1] - 1)] / 10)
    return np.asarray(np.sqrt(power.sum(axis=2).max(axis=1) / WINDOW_SECONDS))


def _is_generated(decibels: Floats) -> Bools:
    """Says of each row whether nearly all its power below mains is in lines that never change."""
    below = decibels[..., _EDGES[0] : _MAINS.min() - 4]
    power, exact = 10 ** (below.mean(axis=0) / 10), below.std(axis=0, ddof=1) < _EXACT_DB
    return np.asarray((power * exact).sum(axis=1) > _ALL_LINES * power.sum(axis=1))
