"""A filter bank over one window: each band's analytic signal, at 20 samples a second."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats, Ints
from bci.signal.windows import WINDOW_SECONDS

Envelopes = NDArray[np.complex64]

POINTS = 40  # in a window; also the most FFT bins, and so 20 Hz, that a band may span
SLOW_BAND = (1.0, 4.0)  # where eyes and movement are strongest
MUSCLE_BAND = (30.0, 45.0)  # above the rhythms, below mains
_EDGE_SECONDS = 0.1

# Time constants, in seconds, with which a window's older points count less.
SHORT_MEMORY, LONG_MEMORY = 0.8, 4.0

# The window under `one_transform`, and its spectrum by sampling rate.
_shared: ContextVar[tuple[Floats, dict[float, NDArray[np.complexfloating]]] | None] = ContextVar(
    "shared", default=None
)


@lru_cache(maxsize=8)
def recency(memory: float) -> Floats:
    """Gives each point's weight."""
    weights = np.exp(np.arange(POINTS) * WINDOW_SECONDS / POINTS / memory)
    return np.asarray(weights / weights.sum())


@lru_cache(maxsize=8)
def _taper_and_mains(length: int, rate: float) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    times = np.arange(length) / rate
    edge = np.minimum(np.minimum(times, times[::-1]) / _EDGE_SECONDS, 1)
    taper = np.sin(np.pi / 2 * edge) ** 2 * rate / (2 * np.pi * 10) / length  # unit gain at 10 Hz
    # With a slope, since the grid is never exactly on 50 or 60 Hz.
    waves = [
        wave(2 * np.pi * hertz * times) * times**order
        for hertz in (50, 60)
        for wave in (np.sin, np.cos)
        for order in (0, 1)
    ]
    _, sizes, basis = np.linalg.svd(waves, full_matrices=False)
    return taper.astype(np.float32), basis[sizes > 1e-6 * sizes[0]].astype(np.float32)


@lru_cache(maxsize=8)
def _band_bins(bands: tuple[tuple[float, ...], ...]) -> Ints:
    """Gives each band's FFT bins, (bands, POINTS). Spare places point at bin 0, which is zeroed."""
    low, high = np.round(np.array(bands).T * WINDOW_SECONDS).astype(np.intp)
    index = low[:, None] + np.arange(POINTS)
    return np.where(index < high[:, None], index, 0)


def _slope_spectrum(window: Floats, rate: float) -> NDArray[np.complexfloating]:
    slope = np.empty(window.shape, np.float32)
    np.subtract(window[:, 1:], window[:, :-1], out=slope[:, 1:], dtype=np.float32)
    slope[:, 0] = slope[:, 1]
    taper, mains = _taper_and_mains(len(window.T), rate)
    slope -= (slope @ mains.T) @ mains
    slope *= taper
    spectrum = np.fft.rfft(slope)
    spectrum[:, 0] = 0
    return spectrum


@contextmanager
def one_transform(window: Floats) -> Iterator[None]:
    """Lets every bank over this very array share one FFT. The array must not change meanwhile."""
    token = _shared.set((window, {}))
    try:
        yield
    finally:
        _shared.reset(token)


def envelopes(window: Floats, rate: float, bands: Sequence[Sequence[float]]) -> Envelopes:
    """Gives each band's complex envelope, as (bands, channels, POINTS).

    The window is differentiated first. That flattens EEG's 1/f spectrum, so that slow waves
    neither leak into the bands nor let a band's low edge speak for all of it.
    """
    shared = _shared.get()
    spectra = shared[1] if shared and shared[0] is window else {}
    if rate not in spectra:
        spectra[rate] = _slope_spectrum(window, rate)
    bank = spectra[rate][:, _band_bins(tuple(map(tuple, bands)))].swapaxes(0, 1)
    return np.asarray(np.fft.ifft(bank, norm="forward"), np.complex64)
