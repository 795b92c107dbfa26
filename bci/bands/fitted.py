"""Band filters that are fitted to the child's own baseline, so that feedback comes sooner.

Each is a complex FIR, fitted by least squares to an ideal band-pass with a short delay. The error
is weighted by the child's spectrum (Smetanin et al. 2020).
"""

from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats
from bci.bands.meter import Complex, Measurement
from bci.bands.protocol import Band, BandProtocol
from bci.feedback import Signal

DELAY_SECONDS = 0.1
_SECONDS, _GRID = 1.2, 8  # a filter's length; and points to the hertz in its fit
_WIDE_HERTZ, _EVENING_SECONDS = 5.0, 0.04  # a wide band flutters, so its latest power is averaged
# Artefacts may come that the baseline lacks, so their frequencies weigh at least this many times
# the band's own: all others, mains, and the baseline's alpha, which closing the eyes would raise.
_LEAST, _MAINS, _ALPHA = 0.3, 1e4, 1.5


def _spectrum(baseline: Sequence[Measurement], rate: float) -> tuple[Floats, Floats]:
    """Gives the hertz and the median power of the baseline's sound seconds, over its sites."""
    from scipy.signal import welch

    sound = [one for one in baseline if one.signal is Signal.GOOD] or baseline
    waves = np.hstack([one.waves for one in sound])
    hertz, power = welch(waves, rate, nperseg=min(round(rate), waves.shape[1]), average="median")
    return hertz, power.mean(axis=0) + 1e-12


def fit_filter(band: Band, hertz: Floats, power: Floats, rate: float, alpha: float) -> Complex:
    """Gives the taps, newest sample first. A sine in the middle of the band keeps its amplitude."""
    from scipy.linalg import solve_toeplitz

    grid = np.fft.fftfreq(round(_GRID * rate), 1 / rate)
    inside, size = (grid >= band.low) & (grid <= band.high), np.abs(grid)
    weights = np.exp(np.interp(size, hertz, np.log(power)))
    usual, outside = weights[inside].mean(), (size < band.low - 1) | (size > band.high + 1)
    weights = np.where(outside, np.maximum(weights, _LEAST * usual), weights)
    weights[outside & (np.abs(size - alpha) < 1)] *= _ALPHA
    weights[outside & (np.minimum(np.abs(size - 50), np.abs(size - 60)) < 0.3)] += _MAINS * usual
    count, ideal = round(_SECONDS * rate), inside * np.exp(-2j * np.pi * grid * DELAY_SECONDS)
    taps = solve_toeplitz(np.fft.ifft(weights).real[:count], np.fft.ifft(weights * ideal)[:count])
    middle = np.exp(-1j * np.pi * (band.low + band.high) * np.arange(count) / rate)
    return np.asarray(2 * taps / np.abs(taps @ middle))


class FittedBands:
    """Reads each band's power from measurements, which it must be given in their order."""

    def __init__(self, protocol: BandProtocol, baseline: Sequence[Measurement], rate: float):
        spectrum, self._starts = _spectrum(baseline, rate), []
        rows: list[Complex] = []
        lags = np.linspace(0, _EVENING_SECONDS * rate, 3).round().astype(int)
        for band in protocol.bands:
            taps = fit_filter(band, *spectrum, rate, protocol.alpha_hertz)[::-1]
            own = lags if band.high - band.low > _WIDE_HERTZ else lags[:1]
            self._starts.append(len(rows))
            rows += [np.pad(taps, (lags[-1] - lag, lag)) / np.sqrt(len(own)) for lag in own]
        self._taps = np.array(rows)
        self._waves: Floats = np.zeros((len(baseline[0].waves), self._taps.shape[1]))

    def read(self, measured: Measurement) -> Floats:
        """Gives each band's squared peak amplitude in µV², averaged over the sites."""
        self._waves = np.hstack([self._waves, measured.waves])[:, -self._taps.shape[1] :]
        powers = (np.abs(self._taps @ self._waves.T) ** 2).mean(axis=1)
        return np.add.reduceat(powers, self._starts)
