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
from bci.signal.filters import band_pass
from bci.steady_state.requirements import USABLE_BAND

_BANDS = _HARMONICS = 3  # fewer than the paper's, for headsets that sample at 128 Hz
_TOP_HERTZ = 90.0  # where the paper's sub-bands end
_BAND_STEP_HERTZ = 8.0  # between their lower edges, as in its design M3
Spectra: TypeAlias = NDArray[np.complex128]

ALPHA = 0.05  # as in the thesis
_TINY = 1e-300


def epoch_spectra(eeg: Floats, rate: float, hertz: Sequence[float], length: int) -> Spectra:
    """Gives the DFT of consecutive epochs of `length` samples: (frequencies, channels, epochs).

    Phase is counted from the first sample of `eeg`. With whole cycles in an epoch that is the
    usual DFT bin; without, a response still has the same phase in every epoch.
    """
    epochs = eeg.shape[1] // length
    cut = eeg[:, : epochs * length].reshape(len(eeg), epochs, length)
    times = np.arange(epochs * length).reshape(epochs, length) / rate
    waves = np.exp(-2j * np.pi * np.multiply.outer(np.asarray(hertz, float), times))
    return np.asarray(np.einsum("cet,fet->fce", cut - cut.mean(axis=2, keepdims=True), waves))


def msc(spectra: Spectra) -> Floats:
    """Gives the magnitude-squared coherence, 0-1, of (..., epochs): how alike their phases are.

    Dobie and Wilson (1993); equation 3.7.
    """
    power = spectra.shape[-1] * (np.abs(spectra) ** 2).sum(axis=-1)
    return np.asarray(np.abs(spectra.sum(axis=-1)) ** 2 / (power + _TINY))


def msc_critical(epochs: int, alpha: float = ALPHA) -> float:
    """Gives the MSC that noise exceeds with probability `alpha`; equation 3.8."""
    return float(1 - alpha ** (1 / (epochs - 1)))


def multiple_coherence(spectra: Spectra) -> Floats:
    """Gives the multiple coherence, 0-1, of (..., channels, epochs): the best mix's MSC.

    It needs more epochs than channels. Miranda de Sá et al. (2008); equation 3.9.
    """
    total = spectra.sum(axis=-1, keepdims=True)
    cross = spectra @ spectra.conj().swapaxes(-1, -2)
    # A pseudo-inverse, so that a flat or repeated channel adds nothing rather than fails.
    weighted = np.linalg.pinv(cross, rcond=1e-12, hermitian=True) @ total
    return np.asarray((total.conj() * weighted).sum(axis=(-1, -2)).real / spectra.shape[-1])


def multiple_coherence_critical(epochs: int, channels: int, alpha: float = ALPHA) -> float:
    """Gives the multiple coherence that noise exceeds with probability `alpha`.

    For M epochs and N channels, F has 2N and 2(M - N) degrees of freedom. Equation 3.12 prints 2M
    for 2N, which fires too often.
    """
    from scipy.special import fdtri

    f = fdtri(2 * channels, 2 * (epochs - channels), 1 - alpha)
    return float(f / (f + (epochs - channels) / channels))


def spectral_f(eeg: Floats, rate: float, hertz: Sequence[float], neighbours: int = 12) -> Floats:
    """Gives the spectral F: a bin's power over the mean of its neighbours, half on each side.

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


def _span(rows: Floats) -> Floats:
    """Gives an orthonormal basis of the rows. A flat or repeated row adds a row of zeros."""
    __, sizes, axes = np.linalg.svd(rows, full_matrices=False)
    return np.asarray(axes * (sizes > 1e-8 * sizes[0])[:, None])


class FilterBankCca:
    """Correlates sub-bands of the EEG with sines and cosines at each target's harmonics.

    Sub-band n has the weight n ** -1.25 + 0.25 (Chen et al. 2015, J. Neural Eng. 12, 046008).
    """

    def __init__(self, hertz: Sequence[float], rate: float) -> None:
        self._hertz, self._rate = hertz, rate
        self._top = min(max(_TOP_HERTZ, max(hertz) + 3), USABLE_BAND * rate)

    def score(self, window: Floats) -> Floats:
        """Scores each target by its weighted squared canonical correlations (Chen et al. 2015)."""
        times = np.arange(window.shape[1]) / self._rate
        references = []
        for one in self._hertz:
            lines = [n * one for n in range(1, _HARMONICS + 1) if n * one <= self._top]
            angles = 2 * np.pi * np.outer(lines, times)
            references.append(_span(np.vstack([np.sin(angles), np.cos(angles)])))
        scores = np.zeros(len(references))
        for band in range(1, _BANDS + 1):
            if (low := min(self._hertz) - 2 + (band - 1) * _BAND_STEP_HERTZ) < self._top - 4:
                eeg = _span(band_pass(window, self._rate, (low, self._top)))
                best = np.array([np.linalg.norm(eeg @ one.T, 2) for one in references])
                scores += (band**-1.25 + 0.25) * best**2
        return scores
