"""The `modular` decoder: spatial coherence against a baseline (Nicacio 2019, section 3.5).

Each electrode's magnitude-squared coherence (MSC) at a stream's rate, less the baseline's, weights
that electrode's place on the scalp. The attention index is the left-right part of the sum. The
stream whose index is further from 0 is the answer. Nothing is learned from cued trials.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from bci.arrays import Floats, Ints
from bci.auditory.trial import Trial
from bci.signal.filters import detrend
from bci.steady_state.detectors import epoch_spectra, msc

EPOCHS = 3  # in one decision: her section 3.8
# Modulus A, and angle theta in degrees, from her table 3.1.
_PLACES = {
    "F7": (0.51, 144),
    "Fp1": (0.51, 108),
    "F3": (0.33, 129),
    "F8": (0.51, 36),
    "Fp2": (0.51, 72),
    "F4": (0.33, 51),
    "C3": (0.25, 180),
    "P3": (0.33, 231),
    "P4": (0.33, 309),
    "O2": (0.51, 288),
}
_FRONTAL = ("F7", "Fp1", "F3", "F8", "Fp2", "F4")  # of her online test
ELECTRODES = (*_FRONTAL, "Cz")  # the last is the reference


def _sideways(electrodes: Sequence[str]) -> Floats:
    """Gives the real part of each electrode's `A exp(j theta)`: how far to the right it lies."""
    size, angle = np.array([_PLACES[name] for name in electrodes]).T
    return np.asarray(size * np.cos(np.radians(angle)))


def _coherence(trial: Trial, rows: Ints, count: int) -> Floats:
    """Gives the MSC, (side, electrodes), of the first `count` rows against the others' mean.

    It is averaged over groups of three epochs, since its bias is 1/epochs.
    """
    stimulus, eeg = trial.stimulus, detrend(trial.eeg[rows])
    eeg = eeg[:count] - eeg[count:].mean(axis=0)
    spectra = epoch_spectra(eeg, stimulus.rate, stimulus.hertz, stimulus.epoch)
    whole = spectra[..., : trial.epochs // EPOCHS * EPOCHS]
    return np.asarray(msc(whole.reshape(2, count, -1, EPOCHS)).mean(axis=-1))


@dataclass(frozen=True)
class Modular:
    """A fitted `modular` decoder."""

    rows: Ints  # in the stream: the electrodes, then the reference
    baseline: Floats  # (side, electrodes): the MSC with neither sound attended
    sideways: Floats = field(default_factory=lambda: _sideways(_FRONTAL))  # (electrodes,)

    def score(self, trial: Trial) -> float:
        """Gives the right stream's absolute attention index, less the left's (her equation 3.6)."""
        change = _coherence(trial, self.rows, len(self.sideways)) - self.baseline
        left, right = np.abs(change @ self.sideways)
        return float(right - left)


def fit_modular(
    channels: Sequence[str],
    baseline: Trial,
    electrodes: Sequence[str] = _FRONTAL,
    reference: Sequence[str] = ("Cz",),
) -> Modular:
    """Fits on the baseline, whose rows are `channels`. Several references are averaged."""
    rows = np.array([channels.index(name) for name in (*electrodes, *reference)])
    return Modular(rows, _coherence(baseline, rows, len(electrodes)), _sideways(electrodes))
