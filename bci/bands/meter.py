"""Measures a training's bands ten times a second, beside those that show artefacts."""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats, Samples
from bci.bands.envelopes import Envelopes, band_filter
from bci.bands.sites import derivations
from bci.bands.training import BandTraining
from bci.feedback import Signal
from bci.signal.bridge import has_gap
from bci.signal.quality import FLAT_UV
from bci.signal.windows import window_ends
from bci.sources.base import Stream

# Blinks and movement; theta, to tell a burst from them; and muscle, clear of mains.
SLOW, THETA, MUSCLE = (1.0, 3.0), (4.0, 7.0), (30.0, 43.0)
_ALPHA_HERTZ = 1.5  # on each side of its peak
_LATEST_SECONDS = 0.03  # of each envelope: enough to even out a wide band's flutter
_SETTLING = 6  # measurements, for the filters to forget a fault or a start


@dataclass(frozen=True)
class Measurement:
    """Squared peak amplitudes in µV², unsmoothed."""

    end: int  # the count of samples so far
    trained: Floats  # (bands,)
    watched: Floats  # (4,): slow waves, theta, alpha and muscle
    signal: Signal  # as far as the contact and the link go


class Meter:
    """The same however the samples are chunked."""

    def __init__(self, training: BandTraining, stream: Stream) -> None:
        weights, self._rate = derivations(training.site, stream.channels), stream.rate
        self._rows = np.flatnonzero(weights.any(axis=0))
        self._weights = weights[:, self._rows]
        rate, alpha = stream.rate, training.alpha_hertz
        filters = [band_filter((band.low, band.high), rate, alpha) for band in training.bands]
        watched = [SLOW, THETA, (alpha - _ALPHA_HERTZ, alpha + _ALPHA_HERTZ), MUSCLE]
        filters += [band_filter(band, rate) for band in watched]
        self._envelopes = Envelopes(filters, len(weights), rate)
        self._waiting: Samples = np.empty((len(self._rows), 0), np.float32)
        self._samples = 0
        self._fault, self._unsettled = Signal.GOOD, 0

    def push(self, chunk: Samples) -> list[Measurement]:
        before, self._samples = self._samples, self._samples + chunk.shape[1]
        eeg = self._waiting = np.hstack([self._waiting, chunk[self._rows]])
        if not (ends := window_ends(before, self._samples, self._rate)):
            return []
        cuts = [end - self._samples + eeg.shape[1] for end in ends]
        *parts, self._waiting = np.split(eeg, cuts, axis=1)
        powers = self._envelopes.push(self._weights @ eeg[:, : cuts[-1]].astype(float))
        latest = max(round(_LATEST_SECONDS * self._rate), 1)
        return [
            self._measure(end, part, powers[:, cut - latest : cut].mean(axis=1))
            for end, part, cut in zip(ends, parts, cuts, strict=True)
        ]

    def _measure(self, end: int, eeg: Samples, powers: Floats) -> Measurement:
        if has_gap(eeg):
            self._fault, self._unsettled = Signal.LINK, _SETTLING
        elif not (np.ptp(eeg, axis=1) > FLAT_UV).all():  # NaN fails too
            self._fault, self._unsettled = Signal.CONTACT, _SETTLING
        signal = self._fault if self._unsettled else Signal.GOOD
        self._unsettled = max(self._unsettled - 1, 0)
        return Measurement(end, powers[:-4], powers[-4:], signal)
