"""Spatial filters whose power differs between attention and rest, in two kinds.

The few sharpest find an effect that lives in one or two sources. The many broad ones find an
effect that is spread thinly over the scalp, and need less data.
"""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.attention.rhythms import Spectra
from bci.signal.riemann import shrunk, symmetric_power

BANDS = ((4, 8), (8, 13), (13, 20), (16, 24), (20, 30), (13, 30))
ALPHA = 1  # closed eyes raise it, and nothing else gives them away, so it may only fall
_BROAD_BANDS = 5  # the last band repeats the three before it
_SHARP_SHRINKAGE, _BROAD_SHRINKAGE = 1e-3, 0.05


@dataclass(frozen=True)
class Candidates:
    """Rhythms that a decoder may weigh."""

    filters: Floats  # (rhythms, channels)
    bands: Ints  # (rhythms,)
    signs: Ints  # (rhythms,): 1 if it rises with attention, -1 if it falls


def class_means(spectra: Spectra, attention: Bools, rows: Bools) -> Floats:
    """(2, bands, channels, channels): attention's covariances, then rest's, over these rows."""
    weights = spectra.trust**2 * np.array([rows & attention, rows & ~attention])[..., None]
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(np.einsum("cwb,wbij->cbij", weights, spectra.covariances))


def sharp_filters(means: Floats) -> Candidates:
    """Common spatial patterns (Ang et al. 2008): the two that fall most, and the one that rises."""
    whitener = symmetric_power(shrunk(means.sum(axis=0), _SHARP_SHRINKAGE), -0.5)
    _, axes = np.linalg.eigh(whitener @ (means[0] - means[1]) @ whitener)
    places = (0, 1, -1) if means.shape[-1] > 1 else (0, -1)
    pairs = [(b, place) for b in range(len(BANDS)) for place in places if (b, place) != (ALPHA, -1)]
    bands, columns = np.array(pairs).T
    return Candidates((whitener @ axes)[bands, :, columns], bands, np.where(columns < 0, 1, -1))


def broad_filters(means: Floats, references: Floats) -> Candidates:
    """Every axis of the two classes' difference in the tangent space at `references`.

    Their log powers decode as well as the tangent vector itself (Xu et al. 2020), need no
    eigendecomposition in flight, and can each be watched for artefacts.
    """
    from pyriemann.geometry.base import logm

    size = means.shape[-1]
    whitener = symmetric_power(shrunk(references[:_BROAD_BANDS], _BROAD_SHRINKAGE), -0.5)
    # The identity keeps a nearly silent direction from speaking loudest in the logarithm.
    attention, rest = logm(whitener @ means[:, :_BROAD_BANDS] @ whitener + np.eye(size))
    changes, axes = np.linalg.eigh(attention - rest)
    bands = np.arange(_BROAD_BANDS).repeat(size)
    signs = np.where((changes.ravel() > 0) & (bands != ALPHA), 1, -1)
    return Candidates((whitener @ axes).mT.reshape(-1, size), bands, signs)
