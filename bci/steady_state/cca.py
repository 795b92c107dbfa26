"""Filter-bank canonical correlation analysis (Chen et al. 2015), the field's usual baseline."""

from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats
from bci.signal.filters import band_pass
from bci.steady_state.requirements import USABLE_BAND

_BANDS = _HARMONICS = 3  # fewer than the paper's, for headsets that sample at 128 Hz
_TOP_HERTZ = 90.0  # where the paper's sub-bands end
_BAND_STEP_HERTZ = 8.0  # between their lower edges, as in its design M3


def _span(rows: Floats) -> Floats:
    """An orthonormal basis of the rows. A flat or repeated row adds a row of zeros."""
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
        """(targets,): the weighted sum of squared canonical correlations of (channels, samples)."""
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
