"""Filters of one window. They keep no state, so a bad sample is forgotten with its window."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats, Samples

EEG_BAND = (1.0, 30.0)


@lru_cache(maxsize=8)
def _line(length: int) -> Floats:
    """Gives an orthonormal basis, (2, length), of straight lines."""
    basis = np.stack([np.ones(length), np.linspace(-1, 1, length)])
    return np.asarray(basis / np.linalg.norm(basis, axis=1, keepdims=True))


def detrend(window: Samples | Floats) -> Floats:
    """Removes offset and drift, which would leak into every bin of an FFT. Bridges over NaN."""
    clean = window.astype(np.float64)
    line = _line(clean.shape[1])
    if not np.isfinite(clean.sum()):
        for row in clean:
            known = np.flatnonzero(np.isfinite(row))
            row[:] = np.interp(np.arange(row.size), known, row[known]) if known.size else 0.0
    clean -= (clean @ line.T) @ line
    return clean


def bins(band: tuple[float, float], length: int, rate: float) -> slice:
    """Gives the FFT bins from `band[0]` to `band[1]` Hz, both included."""
    low, high = (edge * length / rate for edge in band)
    return slice(int(np.ceil(low - 1e-9)), int(high + 1e-9) + 1)


def spectrum(window: Floats) -> NDArray[np.complex128]:
    """Gives the FFT, scaled so that a band's power in µV² is the sum of its squared magnitudes."""
    return np.asarray(np.fft.rfft(window) * (np.sqrt(2) / window.shape[-1]))


def band_pass(window: Floats, rate: float, band: tuple[float, float] = EEG_BAND) -> Floats:
    """Filters by zeroing everything outside the band in the window's FFT."""
    length = window.shape[-1]
    whole = np.fft.rfft(window)
    kept = np.zeros_like(whole)
    inside = bins(band, length, rate)
    kept[..., inside] = whole[..., inside]
    return np.fft.irfft(kept, length)


def band_covariance(window: Floats, rate: float, band: tuple[float, float] = EEG_BAND) -> Floats:
    """Gives the sample covariance of `band_pass(window)`; by Parseval it needs no inverse FFT."""
    length = window.shape[-1]
    parts = np.ascontiguousarray(np.fft.rfft(window)[:, bins(band, length, rate)]).view(np.float64)
    return np.asarray(parts @ parts.T * (2 / length**2))
