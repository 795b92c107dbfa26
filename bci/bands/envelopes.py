"""Each band's amplitude, from causal filters: no window has to fill."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats

Complex = NDArray[np.complex128]

_DRIFT_HERTZ = 0.7
# A wider band can have a steeper filter for the same delay, which is about 0.16 s.
_ORDER_PER_HERTZ, _ORDERS = 0.65, (2, 8)
_NOTCH_HERTZ = 1.2  # half of its width
_NOTCH_GAP = 1.5  # hertz from the alpha peak to a band's edge: a nearer band is meant to hear it


def band_filter(band: tuple[float, float], rate: float, alpha: float | None = None) -> Complex:
    """Second-order sections of a Butterworth low-pass, moved up to the middle of the band.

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
    """The share of a sine's amplitude that passes."""
    delays = np.exp(-2j * np.pi * hertz / rate * np.arange(3))
    return float(np.abs((sos[:, :3] @ delays) / (sos[:, 3:] @ delays)).prod())


class Envelopes:
    """Complex demodulation, by filters from `band_filter`."""

    def __init__(self, filters: Sequence[Complex], sites: int, rate: float) -> None:
        from scipy.signal import butter

        # It is fed differences, so one of the high-pass filter's two is taken out of it.
        self._drift = butter(2, _DRIFT_HERTZ, "highpass", fs=rate, output="sos")
        self._drift[0, 1:3] = -self._drift[0, 0], 0.0
        self._filters = filters
        self._drift_state = np.zeros((1, sites, 2))
        self._states = [np.zeros((len(sos), sites, 2), complex) for sos in self._filters]
        self._last: Floats = np.full((sites, 1), np.nan)

    def push(self, signals: Floats) -> Floats:
        """(bands, samples): squared peak amplitude, averaged over the sites of (sites, samples).

        An offset makes no transient, at the start or across a gap.
        """
        from scipy.signal import sosfilt

        steps = np.nan_to_num(np.diff(signals, prepend=self._last), posinf=0.0, neginf=0.0)
        self._last = signals[:, -1:]
        waves, self._drift_state = sosfilt(self._drift, steps, zi=self._drift_state)
        powers = np.empty((len(self._filters), signals.shape[1]))
        for row, sos in enumerate(self._filters):
            analytic, self._states[row] = sosfilt(sos, waves, zi=self._states[row])
            powers[row] = 4 * (analytic.real**2 + analytic.imag**2).mean(axis=0)
        return powers
