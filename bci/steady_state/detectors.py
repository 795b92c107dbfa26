"""Objective response detectors: is there a response at this frequency, at level `alpha`?

The critical values hold for Gaussian noise and epochs that do not overlap. Every function takes
any leading axes, so that many frequencies or trials are tested in one call. Equation numbers are
those of Tannus (2014).
"""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats

Spectra: TypeAlias = NDArray[np.complex128]

ALPHA = 0.05  # as in the thesis
_TINY = 1e-300


def epoch_spectra(eeg: Floats, rate: float, hertz: Sequence[float], length: int) -> Spectra:
    """(frequencies, channels, epochs): the DFT of consecutive epochs of `length` samples.

    Phase is counted from the first sample of `eeg`. With whole cycles in an epoch that is the
    usual DFT bin; without, a response still has the same phase in every epoch.
    """
    epochs = eeg.shape[1] // length
    cut = eeg[:, : epochs * length].reshape(len(eeg), epochs, length)
    times = np.arange(epochs * length).reshape(epochs, length) / rate
    waves = np.exp(-2j * np.pi * np.multiply.outer(np.asarray(hertz, float), times))
    return np.asarray(np.einsum("cet,fet->fce", cut - cut.mean(axis=2, keepdims=True), waves))


def msc(spectra: Spectra) -> Floats:
    """Magnitude-squared coherence, 0-1, of (..., epochs): how alike the epochs' phases are.

    Dobie and Wilson (1993); equation 3.7.
    """
    power = spectra.shape[-1] * (np.abs(spectra) ** 2).sum(axis=-1)
    return np.asarray(np.abs(spectra.sum(axis=-1)) ** 2 / (power + _TINY))


def msc_critical(epochs: int, alpha: float = ALPHA) -> float:
    """The MSC that noise exceeds with probability `alpha`; equation 3.8."""
    return float(1 - alpha ** (1 / (epochs - 1)))


def multiple_coherence(spectra: Spectra) -> Floats:
    """Multiple coherence, 0-1, of (..., channels, epochs): the MSC of the best mix of channels.

    It needs more epochs than channels. Miranda de Sá et al. (2008); equation 3.9.
    """
    total = spectra.sum(axis=-1, keepdims=True)
    cross = spectra @ spectra.conj().swapaxes(-1, -2)
    # A pseudo-inverse, so that a flat or repeated channel adds nothing rather than fails.
    weighted = np.linalg.pinv(cross, rcond=1e-12, hermitian=True) @ total
    return np.asarray((total.conj() * weighted).sum(axis=(-1, -2)).real / spectra.shape[-1])


def multiple_coherence_critical(epochs: int, channels: int, alpha: float = ALPHA) -> float:
    """The multiple coherence that noise exceeds with probability `alpha`.

    For M epochs and N channels, F has 2N and 2(M - N) degrees of freedom. Equation 3.12 prints 2M
    for 2N, which fires too often.
    """
    from scipy.special import fdtri

    f = fdtri(2 * channels, 2 * (epochs - channels), 1 - alpha)
    return float(f / (f + (epochs - channels) / channels))


def spectral_f(eeg: Floats, rate: float, hertz: Sequence[float], neighbours: int = 12) -> Floats:
    """The spectral F test: a bin's power over the mean of its neighbours, half on each side.

    (frequencies, channels), of (channels, samples). Zurek (1992); equation 3.13.
    """
    length = eeg.shape[-1]
    steps = np.arange(-(neighbours // 2), neighbours - neighbours // 2 + 1)
    grid = np.asarray(hertz, float)[:, None] + steps * rate / length
    waves = np.exp(-2j * np.pi / rate * np.multiply.outer(grid, np.arange(length)))
    power = np.abs(waves @ (eeg - eeg.mean(axis=-1, keepdims=True)).T) ** 2
    return np.asarray(power[:, neighbours // 2] / (power[:, steps != 0].mean(axis=1) + _TINY))


def spectral_f_critical(neighbours: int = 12, alpha: float = ALPHA) -> float:
    """The ratio that noise exceeds with probability `alpha`: F with 2 and 2L degrees (3.14)."""
    return neighbours * math.expm1(-math.log(alpha) / neighbours)
