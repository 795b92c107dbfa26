"""Measures a protocol's bands ten times a second, beside those that show artefacts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats, Samples
from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.feedback import Signal
from bci.language import _
from bci.signal.bridge import has_gap
from bci.signal.channels import channel_name, site
from bci.signal.filters import detrend
from bci.signal.quality import FLAT_UV
from bci.signal.windows import window_ends
from bci.sources.base import Stream

_MOST_NAMED = 12
Complex = NDArray[np.complex128]

_DRIFT_HERTZ = 0.7
# A wider band can have a steeper filter for the same delay, which is about 0.16 s.
_ORDER_PER_HERTZ, _ORDERS = 0.65, (2, 8)
_NOTCH_HERTZ = 1.2  # half of its width
_NOTCH_GAP = 1.5  # hertz from the alpha peak to a band's edge: a nearer band is meant to hear it
# Blinks and movement; theta, to tell a burst from them; and muscle, clear of mains.
SLOW, THETA, MUSCLE = (1.0, 3.0), (4.0, 7.0), (30.0, 43.0)
_ALPHA_HERTZ = 1.5  # on each side of its peak
_LATEST_SECONDS = 0.03  # of each envelope: enough to even out a wide band's flutter
_SETTLING = 6  # measurements, for the filters to forget a fault or a start


def derivations(sites: Sequence[str], channels: Sequence[str]) -> Floats:
    """Gives each site's weights, (sites, channels). Raises InputError if a site is missing.

    A headset's only channel, if its label names no place, is wherever the training says.
    """
    if len(channels) == len(sites) == 1 and not site(channels[0]):
        return np.ones((1, 1))
    rows = {name.casefold(): row for row, name in enumerate(channels)}
    weights = np.zeros((len(sites), len(channels)))
    for index, given in enumerate(sites):
        name = given if given.casefold() in rows else channel_name(given)
        ends = [name] if name.casefold() in rows else [end.strip() for end in name.split("-", 1)]
        for end, sign in zip(ends, (1, -1), strict=False):
            if end.casefold() not in rows:
                raise InputError(_missing(end, channels))
            weights[index, rows[end.casefold()]] += sign
        if not weights[index].any():
            message = _("The site {site} is an electrode less itself. Name two, as in C3-C4.")
            raise InputError(message.format(site=given))
    return weights


def _missing(name: str, channels: Sequence[str]) -> str:
    listed = ", ".join(channels[:_MOST_NAMED]) + "…" * (len(channels) > _MOST_NAMED)
    if not any(map(site, channels)):
        return _(
            "This training needs {site}, and the headset does not say where {channels} are. "
            "Choose Place sensors in the game's helmet check."
        ).format(site=name, channels=listed)
    return _(
        "This training needs a working electrode at {site}, and the headset has {channels}. Fit "
        "one there, or change the training's site."
    ).format(site=name, channels=listed)


def band_filter(band: tuple[float, float], rate: float, alpha: float | None = None) -> Complex:
    """Designs a Butterworth low-pass, moved up to the band's middle, as second-order sections.

    With `alpha`, a notch there keeps the largest rhythm out of its neighbours, with less delay than
    a steeper filter would bring. The gain is 1 in the middle.
    """
    from scipy.signal import butter

    low, high = band
    order = int(np.clip(round(_ORDER_PER_HERTZ * (high - low)), *_ORDERS))
    turn = np.exp(1j * np.pi * (low + high) / rate * np.array([0, 1, 2, 0, 1, 2]))
    sos = butter(order, (high - low) / 2, fs=rate, output="sos") * turn
    if alpha and not low - _NOTCH_GAP < alpha < high + _NOTCH_GAP:
        zero = np.exp(2j * np.pi * alpha / rate)
        pole = zero * np.exp(-2 * np.pi * _NOTCH_HERTZ / rate)
        sos = np.vstack([sos, [1, -zero, 0, 1, -pole, 0]])
        sos[0, :3] /= gain(sos, (low + high) / 2, rate)
    return np.asarray(sos)


def gain(sos: Complex, hertz: float, rate: float) -> float:
    """Gives the share of a sine's amplitude that passes."""
    delays = np.exp(-2j * np.pi * hertz / rate * np.arange(3))
    return float(np.abs((sos[:, :3] @ delays) / (sos[:, 3:] @ delays)).prod())


class Envelopes:
    """Follows each band's amplitude by complex demodulation, with filters from `band_filter`."""

    def __init__(self, filters: Sequence[Complex], sites: int, rate: float) -> None:
        from scipy.signal import butter

        # It is fed differences, so one of the high-pass filter's two is taken out of it.
        self._drift = butter(2, _DRIFT_HERTZ, "highpass", fs=rate, output="sos")
        self._drift[0, 1:3] = -self._drift[0, 0], 0.0
        self._filters = filters
        self._drift_state = np.zeros((1, sites, 2))
        self._states = [np.zeros((len(sos), sites, 2), complex) for sos in self._filters]
        self._last: Floats = np.full((sites, 1), np.nan)
        self.waves: Floats = np.empty((sites, 0))  # the latest signals, without their drift

    def push(self, signals: Floats) -> Floats:
        """Filters (sites, samples) into (bands, samples) of squared amplitude, over the sites.

        An offset makes no transient, at the start or across a gap.
        """
        from scipy.signal import sosfilt

        steps = np.nan_to_num(np.diff(signals, prepend=self._last), posinf=0.0, neginf=0.0)
        self._last = signals[:, -1:]
        waves, self._drift_state = sosfilt(self._drift, steps, zi=self._drift_state)
        self.waves = waves
        powers = np.empty((len(self._filters), signals.shape[1]))
        for row, sos in enumerate(self._filters):
            analytic, self._states[row] = sosfilt(sos, waves, zi=self._states[row])
            powers[row] = 4 * (analytic.real**2 + analytic.imag**2).mean(axis=0)
        return powers


@dataclass(frozen=True)
class Measurement:
    """One measurement of the bands: squared peak amplitudes in µV², unsmoothed."""

    end: int  # the count of samples so far
    trained: Floats  # (bands,)
    watched: Floats  # (4,): slow waves, theta, alpha and muscle
    signal: Signal  # as far as the contact and the link go
    waves: Floats = field(default_factory=lambda: np.zeros((1, 0)))  # (sites, new samples)


class Meter:
    """The same however the samples are chunked."""

    def __init__(self, training: BandProtocol, stream: Stream) -> None:
        protocol = training  # under its released name
        weights, self._rate = derivations(protocol.site, stream.channels), stream.rate
        self._rows = np.flatnonzero(weights.any(axis=0))
        self._weights = weights[:, self._rows]
        rate, alpha = stream.rate, protocol.alpha_hertz
        filters = [band_filter((band.low, band.high), rate, alpha) for band in protocol.bands]
        self._trained = list(filters)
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
        waves = np.split(self._envelopes.waves, cuts[:-1], axis=1)
        return [
            self._measure(end, part, powers[:, cut - latest : cut].mean(axis=1), new)
            for end, part, cut, new in zip(ends, parts, cuts, waves, strict=True)
        ]

    def band_waves(self, eeg: Samples) -> list[Floats]:
        """Gives each trained band's wave at the first site, through the filter that measures it."""
        from scipy.signal import sosfilt

        wave = self._weights[0] @ detrend(eeg[self._rows])
        return [2 * sosfilt(sos, wave).real for sos in self._trained]

    def _measure(self, end: int, eeg: Samples, powers: Floats, waves: Floats) -> Measurement:
        if has_gap(eeg):
            self._fault, self._unsettled = Signal.LINK, _SETTLING
        elif not (np.ptp(eeg, axis=1) > FLAT_UV).all():  # NaN fails too
            self._fault, self._unsettled = Signal.CONTACT, _SETTLING
        signal = self._fault if self._unsettled else Signal.GOOD
        self._unsettled = max(self._unsettled - 1, 0)
        return Measurement(end, powers[:-4], powers[-4:], signal, waves)
