"""The steady-state stage: is the right stream's response larger than usual, or the left's?

It uses power and never phase, which a few milliseconds of a sound card's delay would scramble.
Each stream has the spatial filter that maximises its power over that of the neighbouring bins: a
generalised eigenvector, for the ratio that the spectral F test takes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats
from bci.auditory.event_related import whitener
from bci.auditory.trial import Trial
from bci.signal.filters import detrend
from bci.steady_state.detectors import Spectra

_NEIGHBOURS = np.array([0, -3, -2, -1, 1, 2, 3])  # bins from the stream's own, which comes first


def stream_spectra(trial: Trial) -> Spectra:
    """(side, bins, channels, epochs): each epoch's DFT, in µV, at and beside each rate."""
    stimulus = trial.stimulus
    cycles = np.rint(np.array(stimulus.hertz) * stimulus.epoch / stimulus.rate)
    turns = np.outer(np.arange(stimulus.epoch), cycles[:, None] + _NEIGHBOURS) / stimulus.epoch
    waves = np.exp(-2j * np.pi * turns) / stimulus.epoch
    epochs = detrend(trial.eeg.reshape(-1, stimulus.epoch))
    spectra = (epochs @ waves.view(np.float64)).view(np.complex128)
    return np.asarray(spectra.T.reshape(2, len(_NEIGHBOURS), len(trial.eeg), trial.epochs))


@dataclass(frozen=True)
class SteadyModel:
    """A spatial filter for each stream's steady-state response."""

    filters: Floats  # (side, channels), each scaled to give its stream a usual power of 1

    def score(self, spectra: Spectra) -> float:
        """The right stream's power less the left's, from `stream_spectra` of two epochs or more."""
        left, right = _power(np.einsum("sc,sce->se", self.filters, spectra[:, 0]))
        return float(right - left)


def _power(spectra: Spectra) -> Floats:
    """Of what the epochs share. Unlike MSC, it has no bias that depends on their number."""
    epochs = spectra.shape[-1]
    shared = np.abs(spectra.sum(axis=-1)) ** 2 - (np.abs(spectra) ** 2).sum(axis=-1)
    return np.asarray(shared / (epochs * (epochs - 1)))


def fit_steady(trials: Sequence[Spectra]) -> SteadyModel:
    """Needs no labels: each filter has the best ratio of its stream to the bins beside it."""
    filters = []
    for spectra in np.stack(trials, axis=1):  # (trials, bins, channels, epochs)
        noise = spectra[:, 1:].transpose(2, 0, 1, 3).reshape(spectra.shape[2], -1)
        white = whitener((noise @ noise.conj().T).real / noise.shape[1])
        means = white @ spectra[:, 0].mean(axis=-1).T
        best = np.linalg.eigh((means @ means.conj().T).real)[1][:, -1] @ white
        power = np.mean(np.abs(best @ spectra[:, 0].mean(axis=-1).T) ** 2)
        filters.append(best / np.sqrt(power + 1e-20))
    return SteadyModel(np.array(filters))
