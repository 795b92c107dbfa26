"""What the default decoder learns in flight: ridge regression in the tangent space.

It errs differently from the filter bank's rhythms, and is quick enough to refit after each probe.
Its weights are turned into rhythms (Xu et al. 2020), so that `Leakage` watches them too.
"""

from dataclasses import replace

import numpy as np

from bci.arrays import Bools, Floats
from bci.attention.filter_bank import ALPHA, BROAD_BANDS, of_brain
from bci.attention.leakage import explained, spill
from bci.attention.rhythms import Rhythms, Spectra
from bci.signal.riemann import shrunk, symmetric_power, tangent_matrix, tangent_vector

_SHRINKAGE = 0.005
_RIDGE = 4.0  # of the windows' mean squared length
_AXES = 12  # the most that are kept of each band
_SUSPECT = 0.3  # of the effect: if blinks or muscle could explain more, their axes lose weight
_LEARNED_SHARE = 0.35  # of the vote, for what is refitted in flight


def _vectors(spectra: Spectra) -> tuple[Floats, Floats]:
    """Gives each window's tangent vector over all bands, and each band's whitener."""
    whitener = symmetric_power(shrunk(spectra.bank.references[:BROAD_BANDS], _SHRINKAGE), -0.5)
    whitened = whitener @ shrunk(spectra.covariances[:, :BROAD_BANDS], _SHRINKAGE) @ whitener
    return tangent_vector(whitened).reshape(len(whitened), -1), whitener


def _middle(values: Floats, attention: Bools, counts: Floats) -> Floats:
    """Gives the point halfway between the classes' means, with each window counted so often."""
    means = [np.average(values[cue], 0, counts[cue]) for cue in (attention, ~attention)]
    return np.asarray(np.mean(means, axis=0))


def _ridge(vectors: Floats, attention: Bools, counts: Floats) -> tuple[Floats, float]:
    """Gives weights and an offset, in the dual form: there are fewer windows than features."""
    middle, roots = _middle(vectors, attention, counts), np.sqrt(counts / counts.mean())
    centred = (vectors - middle) * roots[:, None]
    products = centred @ centred.T
    products += (_RIDGE * products.diagonal().mean() + 1e-9) * np.eye(len(products))
    weights = centred.T @ np.linalg.solve(products, np.where(attention, roots, -roots))
    return weights, -float(middle @ weights)


def _as_rhythms(
    spectra: Spectra,
    attention: Bools,
    counts: Floats,
    weights: Floats,
    whitener: Floats,
    size: float,
) -> Rhythms:
    """Turns tangent weights into rhythms, whose scores here have the standard deviation `size`."""
    values, axes = np.linalg.eigh([tangent_matrix(one) for one in weights.reshape(BROAD_BANDS, -1)])
    values[ALPHA] = values[ALPHA].clip(max=0)
    kept = np.abs(values) >= np.sort(np.abs(values))[:, -min(_AXES, values.shape[1]), None]
    kept[ALPHA] &= values[ALPHA] < 0
    filters, bands, values = (whitener @ axes).mT[kept], np.nonzero(kept)[0], values[kept]
    powers = spectra.powers(filters, bands)
    logs = np.log(powers[:, 0])
    values *= size / max(float((logs @ values).std()), 1e-9)
    artefacts = explained(powers, attention, spill(spectra.bank.bands[bands], values > 0))[:2]
    effects = logs[attention].mean(axis=0) - logs[~attention].mean(axis=0)
    if (artefacts @ values).max() > _SUSPECT * (effects @ values):
        values *= np.maximum(of_brain(effects, artefacts) / np.where(effects, effects, 1), 1e-6)
    rhythms = Rhythms.around(spectra, attention, filters, bands, values)
    middle = float(_middle(rhythms.scores(spectra), attention, counts))
    return replace(rhythms, offset=rhythms.offset - middle)


def _vote(
    one: Rhythms, other: Rhythms, share: float, spectra: Spectra, attention: Bools
) -> Rhythms:
    """Blends two decoders, and keeps zero where their own scores put it."""
    blend = one.blend(other, share, spectra, attention)
    wanted = (1 - share) * one.scores(spectra) + share * other.scores(spectra)
    return replace(blend, offset=blend.offset + float(np.median(wanted - blend.scores(spectra))))


def relearned(decoder: Rhythms, spectra: Spectra, attention: Bools, counts: Floats) -> Rhythms:
    """Blends in a new fit of these windows, on the same scale. Each counts `counts` times."""
    vectors, whitener = _vectors(spectra)
    weights, size = _ridge(vectors, attention, counts)[0], float(decoder.scores(spectra).std())
    fresh = _as_rhythms(spectra, attention, counts, weights, whitener, size)
    return _vote(decoder, fresh, _LEARNED_SHARE, spectra, attention)
