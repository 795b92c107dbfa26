"""The live half of the tangent space: pyRiemann fits the reference, and NumPy projects."""

import warnings
from functools import lru_cache

import numpy as np

from bci.arrays import Floats, Ints

_RANK_TOLERANCE = 1e-6  # of the largest variance: below it is only a file's rounding
_SMALLEST = 1e-10


@lru_cache(maxsize=8)
def _upper(size: int) -> tuple[Ints, Floats]:
    rows, columns = np.triu_indices(size)
    return rows * size + columns, np.where(rows == columns, 1.0, np.sqrt(2))


def signal_space(covariance: Floats) -> Floats:
    """Gives an orthonormal basis, (rank, channels). Bridges or average reference lower the rank."""
    variances, axes = np.linalg.eigh(covariance)
    kept = variances > _RANK_TOLERANCE * variances[-1]
    return np.eye(len(covariance)) if kept.all() else axes[:, kept].T


def mean_whitener(covariances: Floats) -> Floats:
    """Gives the inverse square root of the covariances' Riemannian mean: (rank, channels)."""
    from pyriemann.geometry.base import invsqrtm
    from pyriemann.geometry.mean import mean_riemann

    space = signal_space(covariances.mean(axis=0))
    reduced = space @ covariances @ space.T
    reduced += _SMALLEST * np.eye(len(space))
    with warnings.catch_warnings():
        # It stops at 50 steps, by then far nearer the mean than any window is.
        warnings.filterwarnings("ignore", "Convergence not reached")
        return np.asarray(invsqrtm(mean_riemann(reduced)) @ space)


def tangent_vector(whitened: Floats) -> Floats:
    """Maps whitened covariances to the tangent space (Barachant et al. 2012)."""
    values, vectors = np.linalg.eigh(whitened)
    log = (vectors * np.log(np.maximum(values, _SMALLEST))[..., None, :]) @ vectors.mT
    index, weights = _upper(whitened.shape[-1])
    return np.asarray(log.reshape(*log.shape[:-2], -1)[..., index] * weights)


def tangent_matrix(vector: Floats) -> Floats:
    """Gives the symmetric matrix that a tangent vector lists the upper half of."""
    size = int(np.sqrt(2 * len(vector)))
    index, weights = _upper(size)
    upper = np.zeros(size * size)
    upper[index] = vector / weights
    matrix = upper.reshape(size, size)
    return np.asarray(matrix + np.triu(matrix, 1).T)


def shrunk(covariances: Floats, share: float) -> Floats:
    """Plus a share of the mean variance on the diagonal, so never singular."""
    size = covariances.shape[-1]
    variance = np.trace(covariances, axis1=-2, axis2=-1)[..., None, None] / size
    return np.asarray(covariances + (share * variance + _SMALLEST) * np.eye(size))


def symmetric_power(covariances: Floats, power: float) -> Floats:
    values, vectors = np.linalg.eigh(covariances)
    return np.asarray((vectors * values[..., None, :] ** power) @ vectors.mT)


def transport(old: Floats, new: Floats) -> Floats:
    """Finds the T with `T @ new @ T == old` that moves least (optimal transport).

    A spatial filter `v` fitted around `old` becomes `v @ T` around `new`.
    """
    root, inverse_root = symmetric_power(new, 0.5), symmetric_power(new, -0.5)
    return np.asarray(inverse_root @ symmetric_power(root @ old @ root, 0.5) @ inverse_root)
