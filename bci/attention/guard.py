"""Stands between the raw window and the decoder, and says when the window is not to be trusted."""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats, Ints, Samples
from bci.attention.examples import Examples
from bci.errors import InputError
from bci.feedback import Signal
from bci.signal.artefacts import Artefacts
from bci.signal.filters import detrend
from bci.signal.quality import FLAT_UV, MIN_CHANNELS, contact_problem, is_usable, usual_contacts
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream

_PARTS = 4  # of a window, each judged by itself
_WILD_UV = 1000.0  # peak to peak in one part
_MOST_DEAD = 0.25  # share of the electrodes that a flight can do without


def _swings(window: Samples) -> Samples:
    """Gives the peak-to-peak swing of (channels, parts); NaN where a sample is missing."""
    edges = np.arange(_PARTS) * (window.shape[1] // _PARTS)
    with np.errstate(invalid="ignore"):
        return np.maximum.reduceat(window, edges, 1) - np.minimum.reduceat(window, edges, 1)


@dataclass(frozen=True)
class Guard:
    picks: Ints  # the electrodes that worked in calibration
    wild: Floats  # (picks, 1): a swing that no scalp makes
    artefacts: Artefacts | None  # the classic method watches for none

    @classmethod
    def fit(cls, examples: Examples, stream: Stream, artefacts: bool) -> "Guard":
        sample = examples[np.arange(0, len(examples), DECISIONS_PER_SECOND // 2)]
        states = usual_contacts(sample.windows, stream.rate)
        if problem := contact_problem(stream.channels, states):
            raise InputError(problem)
        picks = np.flatnonzero([is_usable(state) for state in states])
        swings = np.nan_to_num(np.hstack([_swings(raw[picks]) for raw in sample.windows]))
        wild = np.maximum(_WILD_UV, 5.0 * np.median(swings, axis=1, keepdims=True))
        if not artefacts:
            return cls(picks, wild, None)
        windows = [detrend(raw[picks]) for raw in sample.windows]
        names = [stream.channels[pick] for pick in picks]
        return cls(picks, wild, Artefacts.fit(windows, sample.attention, names, stream.rate))

    def clean(self, raw: Samples) -> Floats:
        return self.contact(raw)[0]

    def unbroken(self, raw: Samples) -> bool:
        return self.contact(raw)[1] is Signal.GOOD

    def check(self, raw: Samples) -> tuple[Floats, Signal]:
        """Gives the window to decode, with zeros for a dead electrode, and its state."""
        window, signal = self.contact(raw)
        if signal is Signal.GOOD and self.artefacts:
            signal = self.artefacts.find(window)
        return window, signal

    def contact(self, raw: Samples) -> tuple[Floats, Signal]:
        """Does as `check` does, but judges only the electrodes' contact."""
        picked = raw if len(self.picks) == len(raw) else raw[self.picks]
        swings, window = _swings(picked), detrend(picked)
        sound = (swings > FLAT_UV) & (swings < self.wild)  # NaN fails both
        if sound.all():
            return window, Signal.GOOD
        # While an electrode is failing, feedback waits. Once it has failed, the rest carry on.
        dead = ~sound.any(axis=1)
        spared = dead.mean() <= _MOST_DEAD and (~dead).sum() >= MIN_CHANNELS
        window[dead & spared] = 0.0
        return window, Signal.GOOD if spared and sound[~dead].all() else Signal.CONTACT
