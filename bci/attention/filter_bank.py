"""Weighs a player's rhythms. Sharp and broad ones each vote as well as they cross-validate."""

from dataclasses import dataclass, replace

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.attention.leakage import Leakage, explained, spill
from bci.attention.rhythms import Rhythms, Spectra, midpoint
from bci.signal.envelopes import SHORT_MEMORY
from bci.signal.riemann import shrunk, symmetric_power

BANDS = ((4, 8), (8, 13), (13, 20), (16, 24), (20, 30), (13, 30))
ALPHA = 1  # closed eyes raise it, and nothing else gives them away, so it may only fall
BROAD_BANDS = 5  # the last band repeats the three before it
_SHARP_SHRINKAGE, _BROAD_SHRINKAGE = 1e-3, 0.05
_FOLDS = 5
_RIDGE = 3.0  # of the broad rhythms' mean variance
_VOTE_POWER = 1.5  # of a kind's separation
_OPTIMISM = (
    0.5  # in the sharp rhythms' separation, since their weights saw the folds that test them
)
_AMPLE = 4.0  # a separation, in standard deviations, that gives about 98% accuracy


@dataclass(frozen=True)
class Candidates:
    """Rhythms that a decoder may weigh, through spatial filters of one of two kinds.

    The few sharpest find an effect that lives in one or two sources. The many broad ones find an
    effect that is spread thinly over the scalp, and need less data.
    """

    filters: Floats  # (rhythms, channels)
    bands: Ints  # (rhythms,)
    signs: Ints  # (rhythms,): 1 if it rises with attention, -1 if it falls


def class_means(spectra: Spectra, attention: Bools, rows: Bools) -> Floats:
    """Gives attention's mean covariances, then rest's: (2, bands, channels, channels)."""
    weights = spectra.trust**2 * np.array([rows & attention, rows & ~attention])[..., None]
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(np.einsum("cwb,wbij->cbij", weights, spectra.covariances))


def sharp_filters(means: Floats) -> Candidates:
    """Finds common spatial patterns (Ang et al. 2008): two that fall most, and one that rises."""
    whitener = symmetric_power(shrunk(means.sum(axis=0), _SHARP_SHRINKAGE), -0.5)
    _, axes = np.linalg.eigh(whitener @ (means[0] - means[1]) @ whitener)
    places = (0, 1, -1) if means.shape[-1] > 1 else (0, -1)
    pairs = [(b, place) for b in range(len(BANDS)) for place in places if (b, place) != (ALPHA, -1)]
    bands, columns = np.array(pairs).T
    return Candidates((whitener @ axes)[bands, :, columns], bands, np.where(columns < 0, 1, -1))


def broad_filters(means: Floats, references: Floats) -> Candidates:
    """Finds every axis of the two classes' difference in the tangent space at `references`.

    Their log powers decode as well as the tangent vector itself (Xu et al. 2020), need no
    eigendecomposition in flight, and can each be watched for artefacts.
    """
    from pyriemann.geometry.base import logm

    size = means.shape[-1]
    whitener = symmetric_power(shrunk(references[:BROAD_BANDS], _BROAD_SHRINKAGE), -0.5)
    # The identity keeps a nearly silent direction from speaking loudest in the logarithm.
    attention, rest = logm(whitener @ means[:, :BROAD_BANDS] @ whitener + np.eye(size))
    changes, axes = np.linalg.eigh(attention - rest)
    bands = np.arange(BROAD_BANDS).repeat(size)
    signs = np.where((changes.ravel() > 0) & (bands != ALPHA), 1, -1)
    return Candidates((whitener @ axes).mT.reshape(-1, size), bands, signs)


@dataclass(frozen=True)
class Fitted:
    """A decoder, and how it scores windows that it has not seen."""

    decoder: Rhythms
    scores: Floats  # of the training windows, each by filters that never saw its cycle
    suspect: bool = False  # what separates the classes looks like eyes or muscle


def _effects(values: Floats, attention: Bools) -> tuple[Floats, Floats]:
    """Gives each feature's rise with attention, and the features' covariance within a class."""
    effects = values[attention].mean(axis=0) - values[~attention].mean(axis=0)
    return effects, np.atleast_2d(np.cov((values - attention[:, None] * effects).T))


def _weigh(effects: Floats, covariance: Floats, prior: Floats, signs: Ints) -> Floats:
    """Fits an LDA of unit variance, with `prior` added to the variances and each sign fixed."""
    from scipy.optimize import nnls

    root = np.linalg.cholesky(covariance * np.outer(signs, signs) + np.diag(prior + 1e-9))
    sizes = nnls(root.T, np.linalg.solve(root, signs * effects), maxiter=50 * len(signs))[0]
    if not sizes.any():  # nothing carries over between cycles; the test will say so
        sizes = np.ones(len(signs))
    weights = signs * sizes
    return np.asarray(weights / np.sqrt(weights @ covariance @ weights + 1e-12))


def of_brain(effects: Floats, artefacts: Floats) -> Floats:
    """Shrinks each effect: kept whole if `artefacts` explain under half of it, and 0 if all."""
    shares = (np.sign(effects) * artefacts).max(axis=0) / (np.abs(effects) + 1e-9)
    return np.asarray(effects * (2 - 2 * shares).clip(0, 1))


class _Fold:
    """One cross-validation fold: both kinds of filter, and the broad ones' weights."""

    def __init__(self, spectra: Spectra, attention: Bools, rows: Bools) -> None:
        means = class_means(spectra, attention, rows)
        self.sharp, broad = sharp_filters(means), broad_filters(means, spectra.bank.references)
        self.filters = np.vstack([self.sharp.filters, broad.filters])
        self.bands = np.concatenate([self.sharp.bands, broad.bands])
        self.powers, self.rows = spectra.powers(self.filters, self.bands), rows
        rising = np.concatenate([self.sharp.signs, broad.signs]) > 0
        self.gains, self._attention = spill(spectra.bank.bands[self.bands], rising), attention
        edges = spectra.bank.bands
        self._leakage = Leakage.fit(self.powers[rows], attention[rows], edges, self.bands, rising)
        self._count = len(self.sharp.bands)
        self._broad = self._weigh_broad(broad)

    def sharp_powers(self) -> Floats:
        """Gives the sharp filters' log powers, centred, since each fold has its own scale."""
        powers = self.powers[..., : self._count]
        cues = (self.rows & cue for cue in (self._attention, ~self._attention))
        high, low = (np.median(powers[cue, 0], axis=0) for cue in cues)
        return np.asarray(powers / np.sqrt(high * low))

    def weights(self, sharp: Floats, broad_share: float) -> Floats:
        return np.concatenate([sharp, broad_share * self._broad])

    def scores(self, weights: Floats) -> Floats:
        """Scores every window, with zero between the classes of the training windows."""
        scores = self._leakage.terms(self.powers, weights).sum(axis=-1)
        return np.asarray(scores - midpoint(scores[self.rows], self._attention[self.rows]))

    def _weigh_broad(self, broad: Candidates) -> Floats:
        powers, labels = self.powers[self.rows, :, self._count :], self._attention[self.rows]
        effects, covariance = _effects(np.log(powers[:, 0]), labels)
        artefacts = explained(powers, labels, self.gains[:, self._count :])
        prior = np.full(len(effects), _RIDGE * covariance.diagonal().mean())
        return _weigh(of_brain(effects, artefacts), covariance, prior, broad.signs)


def fit_filter_bank(spectra: Spectra, attention: Bools, cycles: Ints) -> Fitted:
    """Folds are whole cycles. Practice (cycle 0) has no rest to test against: it only trains."""
    cued, numbers = cycles > 0, np.unique(cycles[cycles > 0])
    held = [np.isin(cycles, part) for part in np.array_split(numbers, min(_FOLDS, len(numbers)))]
    everything, labels = np.ones_like(attention), attention[cued]
    folds = [
        _Fold(spectra, attention, ~out if 0 < attention[~out].sum() < (~out).sum() else everything)
        for out in held
    ]

    def unseen(by_fold: list[Floats]) -> Floats:
        """Gives each cued window's value from the fold that left it out."""
        return np.asarray(np.array(by_fold)[np.argmax(held, axis=0)[cued], np.flatnonzero(cued)])

    whole = _Fold(spectra, attention, everything)
    signs, gains = whole.sharp.signs, whole.gains[:, : len(whole.sharp.signs)]
    powers = unseen([fold.sharp_powers() for fold in folds])
    effects, covariance = _effects(np.log(powers[:, 0]), labels)
    effects = of_brain(effects, explained(powers, labels, gains))
    sharp = _weigh(effects, covariance, covariance.diagonal(), signs)

    kinds = (sharp, 0.0), (np.zeros_like(sharp), 1.0)
    votes = [unseen([fold.scores(fold.weights(*kind)) for fold in folds]) for kind in kinds]
    effects, covariance = _effects(np.transpose(votes), labels)
    spreads = np.sqrt(covariance.diagonal() + 1e-12)
    shares = (effects / spreads - (_OPTIMISM, 0)).clip(0.1) ** _VOTE_POWER / spreads
    shares /= np.sqrt(shares @ covariance @ shares + 1e-12)
    mix = shares[0] * sharp, shares[1]

    scores, weights = unseen([f.scores(f.weights(*mix)) for f in folds]), whole.weights(*mix)
    used = weights != 0
    rhythms = whole.filters[used], whole.bands[used], weights[used]
    decoder = Rhythms.around(spectra, attention, *rhythms).centred(spectra, attention)
    bias = midpoint(scores, labels)  # unseen windows do not centre quite where training ones do
    return Fitted(replace(decoder, offset=decoder.offset - bias), scores - bias)


def fit_quickest(spectra: Spectra, attention: Bools, cycles: Ints) -> Fitted:
    """Fits with the shortest memory that the effect can afford, so that feedback is quick."""
    from scipy.stats import median_abs_deviation

    fitted = fit_filter_bank(spectra, attention, cycles)
    classes = [fitted.scores[attention[cycles > 0] == label] for label in (True, False)]
    # Medians, so that the child's lapses do not hide how clear the effect is.
    spread = np.mean([median_abs_deviation(scores, scale="normal") for scores in classes])
    if np.median(classes[0]) - np.median(classes[1]) < _AMPLE * spread:
        return fitted
    return fit_filter_bank(spectra.with_memory(SHORT_MEMORY), attention, cycles)
