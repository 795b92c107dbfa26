"""The system of Tannus (2014): a detector on each window, and a vote over the windows."""

import math
from collections.abc import Sequence

import numpy as np

from bci.arrays import Bools, Floats
from bci.steady_state import detectors
from bci.steady_state.methods import Method
from bci.steady_state.requirements import USABLE_BAND

DETECTED = -math.log(detectors.ALPHA)  # a score above it is a statistic above its critical value
_BAND, _ORDER = (2.0, 40.0), 6  # hertz; section 4.3.1
_NEIGHBOURS = 12  # bins, for the spectral F test
_EPOCHS = 11  # aimed at, for a frequency that the thesis did not use; section 4.2
_CYCLES = {10.0: 5, 8.0: 1, 7.75: 2}  # in an epoch, for the thesis's 8, 32 and 15 epochs in 4 s
_VOTES, _IN_A_ROW, _RESET_SECONDS = 5, 3, 10.0  # section 4.3.3


class BandPass:
    """The thesis's 2-40 Hz Butterworth filter, widened if one of `hertz` would not pass."""

    def __init__(self, hertz: Sequence[float], rate: float) -> None:
        from scipy import signal

        top = min(max(_BAND[1], max(hertz) + 5), (USABLE_BAND + 0.02) * rate)
        self._sections = signal.butter(_ORDER, (_BAND[0], top), "band", fs=rate, output="sos")
        self._filter = signal.sosfilt

    def __call__(self, eeg: Floats) -> Floats:
        """Filters (channels, samples) forwards, starting from rest."""
        return np.asarray(self._filter(self._sections, eeg - eeg[:, :1]))


class Detector:
    """Tests a window for a response at each frequency, by `mc`, `msc` or `sft` (section 4.3.2)."""

    def __init__(self, method: Method, hertz: Sequence[float], rate: float) -> None:
        from scipy import special

        self._method, self._hertz, self._rate = method, hertz, rate
        self._filter, self._beta = BandPass(hertz, rate), special.betainc

    def score(self, window: Floats) -> Floats:
        """Scores each target in (channels, samples) of microvolts.

        A score is -log p, which can be compared whatever each frequency's number of epochs.
        """
        eeg = self._filter(window)
        if self._method is Method.SFT:
            ratios = detectors.spectral_f(eeg, self._rate, self._hertz, _NEIGHBOURS)
            chances = [_any_of((1 + row / _NEIGHBOURS) ** -_NEIGHBOURS) for row in ratios]
        else:
            chances = [self._coherent(eeg, one) for one in self._hertz]
        return np.asarray(-np.log(np.maximum(chances, 1e-300)))

    def _coherent(self, eeg: Floats, hertz: float) -> float:
        seconds = eeg.shape[1] / self._rate
        cycles = max(int(hertz * seconds / _EPOCHS), 1)
        cycles = _CYCLES.get(hertz, cycles) if seconds >= 3.99 else cycles
        length = round(cycles * self._rate / hertz)
        spectra = detectors.epoch_spectra(eeg, self._rate, [hertz], length)[0]
        epochs = spectra.shape[1]
        if self._method is Method.MSC:
            return _any_of(np.maximum(1 - detectors.msc(spectra), 0) ** (epochs - 1))
        spectra = spectra[: epochs - 1]  # it needs more epochs than electrodes
        rest = max(1 - float(detectors.multiple_coherence(spectra)), 0)
        return float(self._beta(epochs - len(spectra), len(spectra), min(rest, 1)))


def _any_of(chances: Floats) -> float:
    """Gives the best electrode's p, corrected for there being several (Bonferroni)."""
    return min(float(chances.min()) * len(chances), 1.0)


class Vote:
    """The published vote: five detections in 10 s, three of them in a row, make a command.

    The rule is that of Braga et al. (2012), as Tannus (2014, section 4.3.3) gives it.
    """

    def __init__(self, targets: int) -> None:
        self._counts, self._run, self._longest = np.zeros((3, targets), int)
        self._since: float | None = None

    def reset(self) -> None:
        """Starts every target's count again."""
        self._counts[:] = self._run[:] = self._longest[:] = 0
        self._since = None

    def add(self, time: float, detected: Bools) -> Bools:
        """Counts one window's detections, (targets,), at `time` seconds. Returns who has won."""
        if self._since is not None and time - self._since >= _RESET_SECONDS:
            self.reset()
        if self._since is None and detected.any():
            self._since = time
        self._counts += detected
        self._run = (self._run + 1) * detected
        self._longest = np.maximum(self._longest, self._run)
        won = (self._counts >= _VOTES) & (self._longest >= _IN_A_ROW)
        if won.any():
            self.reset()
        return np.asarray(won)
