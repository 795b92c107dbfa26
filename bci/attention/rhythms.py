"""A decoder that weighs rhythms: the log power of a band, seen through a spatial filter."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.attention.decoder import Decoder, Evidence, TrainedBand
from bci.attention.leakage import MOST_EXPLAINED, Leakage, explained, spill
from bci.signal.bank import Bank
from bci.signal.envelopes import MUSCLE_BAND, SLOW_BAND, Envelopes, envelopes
from bci.signal.riemann import shrunk, transport

_ALPHA_TOP = 13.0
_SLOW_MARGIN = 0.5  # slow bands wax and wane by themselves
SLOW, MUSCLE = -2, -1  # every bank ends with these two bands, which are watched but not rewarded
_ALPHA_HERTZ = 10.0
_ALPHA_MARGIN = 1.3  # closed eyes reach further beside alpha than the usual skirts do
_MOST_RHYTHMS = 160  # so that a returning player's model does not grow from day to day


@dataclass(frozen=True)
class Discount:
    """Keeps artefacts from earning speed in release 0.1.0's models. Later ones use `Leakage`.

    An artefact only adds power, so it can only slow the rocket through a rhythm that falls with
    attention. A rhythm that rises is discounted by any excess that its own spatial filter sees in
    the bands where artefacts are strong: those up to alpha, and muscle. `powers` is always
    (..., bands, rhythms): every band's log power through every filter.
    """

    bands: Ints  # (rhythms,): each one's own
    limits: Floats  # (bands, rhythms): where excess starts; infinite where none is counted
    ceilings: Floats  # (bands, rhythms): the top of the usual range
    floors: Floats  # (rhythms,): a rhythm's level at rest, below which it is not discounted

    @classmethod
    def fit(
        cls, powers: Floats, attention: Bools, edges: Floats, bands: Ints, rising: Bools
    ) -> "Discount":
        # The calmer cue sets the limit, in case the artefact came with the other.
        cues = powers[attention], powers[~attention]
        high, ceilings = np.min([np.percentile(cue, [75, 95], axis=0) for cue in cues], axis=0)
        muscle, slow = edges[:, :1] >= MUSCLE_BAND[0], edges[:, 1:] <= _ALPHA_TOP
        limits = np.where(muscle, high, np.where(slow, ceilings + _SLOW_MARGIN, np.inf))
        floors = np.median(cues[1], axis=0)[bands, np.arange(len(bands))]
        return cls(bands, np.where(rising, limits, np.inf), ceilings, floors)

    def apply(self, powers: Floats) -> Floats:
        """Gives each rhythm's log power in its own band: (..., rhythms)."""
        own = powers[..., self.bands, np.arange(len(self.bands))]
        # Eyes and muscle have steep spectra, so a rise that every band shares is not theirs.
        shared = (powers - self.ceilings).min(axis=-2).clip(0)
        excess = ((powers - self.limits).max(axis=-2) - shared).clip(0)
        return np.asarray(np.maximum(own - excess, np.minimum(own, self.floors)))


def log_powers(covariances: Floats, filters: Floats) -> Floats:
    """Gives the log power of every band through every filter: (..., bands, rhythms)."""
    return np.asarray(np.log(((filters @ covariances) * filters).sum(axis=-1)))


def _watching(bank: Bank) -> list[int]:
    """Gives the bands that `Leakage` listens to."""
    return [SLOW, MUSCLE, int(np.abs(bank.bands.mean(axis=1) - _ALPHA_HERTZ).argmin())]


class _Filters:
    """Spatial filters, sorted once into the bands that they listen to."""

    def __init__(self, bank: Bank, filters: Floats, bands: Ints) -> None:
        order, watching = np.argsort(bands, kind="stable"), _watching(bank)
        self._places, self._groups, start = np.argsort(order), [], 0
        for band in np.unique(bands).tolist():
            own = filters[bands == band].astype(np.float32)
            rows, start = slice(start, start + len(own)), start + len(own)
            self._groups.append((band, np.array([band, *watching]), own, rows))

    def powers(self, signals: Envelopes, weights: Floats) -> Floats:
        """Gives each filter's power in its own band and the watching ones: (..., 4, rhythms).

        All are taken over the moments that count in its own band, so an artefact cannot reach the
        rhythm at a moment when nothing is watching.
        """
        powers = np.empty((*signals.shape[:-3], 4, len(self._places)))
        parts = np.ascontiguousarray(signals).view(np.float32)  # real and imaginary, side by side
        shares = (weights / weights.sum(axis=-1, keepdims=True)).astype(np.float32).repeat(2, -1)
        for band, listened, filters, rows in self._groups:
            heard = filters @ parts.take(listened, axis=-3)
            np.square(heard, out=heard)
            powers[..., rows] = (heard @ shares[..., band, None, :, None])[..., 0]
        return powers.take(self._places, axis=-1)


def _steady_powers(bank: Bank, covariances: Floats, filters: Floats, bands: Ints) -> Floats:
    """Gives the same powers as `_Filters.powers`, (4, rhythms), from each band's covariance."""
    powers = ((filters @ covariances) * filters).sum(axis=-1)
    return np.vstack([powers[bands, np.arange(len(bands))], powers[_watching(bank)]])


@dataclass(frozen=True)
class Spectra:
    """The training windows, split into bands by a filter bank."""

    bank: Bank
    signals: Envelopes
    covariances: Floats  # (windows, bands, channels, channels)
    trust: Floats  # (windows, bands)

    @classmethod
    def of(
        cls, windows: Iterable[Floats], rate: float, bands: Sequence[Sequence[float]], memory: float
    ) -> "Spectra":
        """Splits the windows with a bank that is fitted on them."""
        bands = [*bands, SLOW_BAND, MUSCLE_BAND]
        signals = np.array([envelopes(window, rate, bands) for window in windows])
        return cls._through(Bank.fit(signals, rate, bands, memory), signals)

    @classmethod
    def through(cls, bank: Bank, windows: Iterable[Floats]) -> "Spectra":
        """Splits the windows with a bank that is fitted already."""
        return cls._through(bank, np.array([bank.split(window)[0] for window in windows]))

    def with_memory(self, memory: float) -> "Spectra":
        """Gives the same windows, with their older parts counting for more or for less."""
        return self._through(replace(self.bank, memory=memory), self.signals)

    def powers(self, filters: Floats, bands: Ints) -> Floats:
        """Gives each filter's power as `Leakage` takes it: (windows, 4, rhythms)."""
        floor = _steady_powers(self.bank, self.bank.noise_floor, filters, bands)
        return _Filters(self.bank, filters, bands).powers(self.signals, self._weights) + floor

    @cached_property
    def _weights(self) -> Floats:
        return np.array([self.bank.weights(signals) for signals in self.signals])

    @classmethod
    def _through(cls, bank: Bank, signals: Envelopes) -> "Spectra":
        covariances, trust = zip(*map(bank.weigh, signals), strict=True)
        return cls(bank, signals, np.array(covariances), np.array(trust))


@dataclass(frozen=True)
class Rhythms(Decoder):
    """The score is a weighted sum of the rhythms' log powers, plus an offset."""

    bank: Bank
    filters: Floats  # (rhythms, channels)
    bands: Ints  # (rhythms,)
    weights: Floats  # (rhythms,)
    discount: Leakage | Discount  # keeps artefacts from earning speed
    offset: float = 0.0

    @classmethod
    def around(
        cls, spectra: Spectra, attention: Bools, filters: Floats, bands: Ints, weights: Floats
    ) -> "Rhythms":
        """Builds a decoder whose median score on these windows is zero."""
        powers = spectra.powers(filters, bands)
        leakage = Leakage.fit(powers, attention, spectra.bank.bands, bands, weights > 0)
        offset = -float(np.median(leakage.terms(powers, weights).sum(axis=-1)))
        return cls(spectra.bank, filters, bands, weights, leakage, offset)

    def read(self, window: Floats) -> Evidence:
        if isinstance(self.discount, Discount):
            powers = log_powers(self.bank.covariances(window), self.filters)
            pattern = self.weights * self.discount.apply(powers)
            return Evidence(pattern, self.score(pattern))
        powers = self.powers(window)
        pattern = self.discount.terms(powers, self.weights)
        exposure = self.discount.exposure(powers, self.weights)
        return Evidence(pattern, self.score(pattern), exposure, powers)

    def contrast(self, powers: Floats, attention: Bools) -> tuple[float, Floats]:
        """Gives the score's rise with attention, and what each of three artefacts could make."""
        scores = np.log(powers[:, 0]) @ self.weights
        gains = spill(self.bank.bands[self.bands], self.weights > 0)
        effect = float(scores[attention].mean() - scores[~attention].mean())
        return effect, explained(powers, attention, gains) @ self.weights

    def alpha_part(self, powers: Floats, attention: Bools) -> float:
        """Gives the part of the score's rise with attention that a fall in alpha could make."""
        logs, edges = np.log(powers[:, 0]), self.bank.bands[self.bands]
        own = (logs[attention].mean(axis=0) - logs[~attention].mean(axis=0)) * self.weights
        skirts = explained(powers, attention, spill(edges, self.weights < 0))[2] * self.weights
        is_alpha = (edges[:, 0] < _ALPHA_HERTZ) & (edges[:, 1] > _ALPHA_HERTZ)
        beside = np.minimum(skirts / MOST_EXPLAINED, own.clip(0))
        return _ALPHA_MARGIN * float(np.where(is_alpha, own, beside).sum())

    def pattern(self, window: Floats) -> Floats:
        return self.read(window).pattern

    def score(self, pattern: Floats) -> float:
        return float(pattern.sum() + self.offset)

    def describe(self) -> list[TrainedBand]:
        described, sizes = [], np.abs(self.weights)
        for band in np.unique(self.bands[sizes > 0]):
            rows, usual = self.bands == band, self.bank.references[band]
            edges, share = self.bank.bands[band].tolist(), float(sizes[rows].sum() / sizes.sum())
            described.append(
                TrainedBand.of(edges, self.filters[rows], self.weights[rows], usual, share)
            )
        return sorted(described, key=lambda band: (band.high, -band.low))

    def powers(self, window: Floats) -> Floats:
        """Gives each filter's power as `Leakage` takes it: (4, rhythms)."""
        signals, unexplained = self.bank.split(window)
        powers = self._filters.powers(signals, self.bank.weights(signals))
        if unexplained is not None:
            powers += _steady_powers(self.bank, unexplained, self.filters, self.bands)
        return powers + self._floor

    def scores(self, spectra: Spectra) -> Floats:
        """Scores windows that went through this decoder's bank."""
        if isinstance(self.discount, Discount):
            powers = log_powers(spectra.covariances, self.filters)
            terms = self.weights * self.discount.apply(powers)
        else:
            terms = self.discount.terms(spectra.powers(self.filters, self.bands), self.weights)
        return np.asarray(terms.sum(axis=-1) + self.offset)

    def centred(self, spectra: Spectra, attention: Bools) -> "Rhythms":
        """Gives a copy whose zero is halfway between the two classes."""
        return replace(self, offset=self.offset - midpoint(self.scores(spectra), attention))

    def recentred(self, today: Spectra, attention: Bools) -> "Rhythms":
        """Gives a copy for another day's cap and contact. No label moves a filter or weight."""
        old, new = (shrunk(bank.references, 1e-3) for bank in (self.bank, today.bank))
        filters = np.einsum("rc,rcd->rd", self.filters, transport(old, new)[self.bands])
        return Rhythms.around(today, attention, filters, self.bands, self.weights)

    def blend(self, other: "Rhythms", share: float, today: Spectra, attention: Bools) -> "Rhythms":
        """Gives a weighted vote of two decoders, both already centred on `today`."""
        weights = np.concatenate([(1 - share) * self.weights, share * other.weights])
        kept = np.argsort(-np.abs(weights), kind="stable")[:_MOST_RHYTHMS]
        filters = np.vstack([self.filters, other.filters])
        bands = np.concatenate([self.bands, other.bands])
        return Rhythms.around(today, attention, filters[kept], bands[kept], weights[kept])

    @cached_property
    def _filters(self) -> _Filters:
        return _Filters(self.bank, self.filters, self.bands)

    @cached_property
    def _floor(self) -> Floats:
        return _steady_powers(self.bank, self.bank.noise_floor, self.filters, self.bands)


def midpoint(scores: Floats, attention: Bools) -> float:
    """Gives the point halfway between the two classes' median scores."""
    return float(np.median(scores[attention]) + np.median(scores[~attention])) / 2
