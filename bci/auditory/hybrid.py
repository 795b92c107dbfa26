"""The default decoder: event-related and steady-state evidence, weighted for this person.

Kaongoen and Jo (2017) combined the same two responses. Here each stage gives a z score, and the two
are added by Stouffer's weighted method. The constants are our own choices.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats
from bci.auditory.event_related import SPAN_SECONDS, EventModel, cut_epochs, fit_events, whitener
from bci.auditory.stimuli import Side
from bci.auditory.trial import FIRST_LOOK, Trial
from bci.signal.filters import detrend
from bci.steady_state.detectors import Spectra

_NEIGHBOURS = np.array([0, -3, -2, -1, 1, 2, 3])  # bins from the stream's own, which comes first
_FOLDS = 4  # of the cross-validation, by whole pairs of trials
_CLIP = 3.5  # SDs: no single pair of events can decide an answer
_LOUD, _QUIET = 3.0, 0.1  # times the baseline's amplitude
_SPOILT_SHARE = 0.5  # of a trial's epochs


def stream_spectra(trial: Trial) -> Spectra:
    """Gives each epoch's DFT in µV, at and beside each rate: (side, bins, channels, epochs)."""
    stimulus = trial.stimulus
    cycles = np.rint(np.array(stimulus.hertz) * stimulus.epoch / stimulus.rate)
    turns = np.outer(np.arange(stimulus.epoch), cycles[:, None] + _NEIGHBOURS) / stimulus.epoch
    waves = np.exp(-2j * np.pi * turns) / stimulus.epoch
    epochs = detrend(trial.eeg.reshape(-1, stimulus.epoch))
    spectra = (epochs @ waves.view(np.float64)).view(np.complex128)
    return np.asarray(spectra.T.reshape(2, len(_NEIGHBOURS), len(trial.eeg), trial.epochs))


@dataclass(frozen=True)
class SteadyModel:
    """A spatial filter for each stream's steady-state response.

    It uses power and never phase, which a few milliseconds of a sound card's delay would scramble.
    Each filter maximises its stream's power over that of the neighbouring bins: a generalised
    eigenvector, for the ratio that the spectral F test takes.
    """

    filters: Floats  # (side, channels), each scaled to give its stream a usual power of 1

    def score(self, spectra: Spectra) -> float:
        """The right stream's power less the left's, from `stream_spectra` of two epochs or more."""
        left, right = _power(np.einsum("sc,sce->se", self.filters, spectra[:, 0]))
        return float(right - left)


def _power(spectra: Spectra) -> Floats:
    """Gives the power that the epochs share. Unlike MSC, it is not biased by their number."""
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


def _pairs(trial: Trial) -> Floats:
    """Cuts the pairs whose responses are over, as (pairs, side, channels, lags)."""
    onsets = trial.stimulus.onsets
    heard = onsets[onsets.max(axis=1) + SPAN_SECONDS <= trial.seconds]
    return cut_epochs(trial.eeg, trial.stimulus.rate, heard)


def _amplitudes(trial: Trial) -> Floats:
    """Gives (slow or fast, channels, epochs). Movement shows in the first, muscle in the second."""
    epochs = detrend(trial.eeg.reshape(-1, trial.stimulus.epoch))
    both = np.array([np.einsum("et,et->e", x, x) for x in (epochs, np.diff(epochs))])
    return np.asarray(np.sqrt(both / trial.stimulus.epoch).reshape(2, len(trial.eeg), -1))


@dataclass(frozen=True)
class ArtefactRule:
    """Rejects a trial whose EEG is far louder or flatter than the baseline's."""

    usual: Floats  # (slow or fast, channels, 1): RMS of the EEG and of its first difference, in µV

    @classmethod
    def learn(cls, baseline: Trial) -> "ArtefactRule":
        """Takes each electrode's median epoch as usual."""
        return cls(np.median(_amplitudes(baseline), axis=2, keepdims=True) + 1e-9)

    def spoils(self, trial: Trial) -> bool:
        """Says whether most electrodes were spoilt for most of the time. Less only weighs less."""
        ratio = np.median(_amplitudes(trial) / self.usual, axis=1)
        return bool(((ratio > _LOUD) | (ratio < _QUIET)).any(axis=0).mean() > _SPOILT_SHARE)


@dataclass(frozen=True)
class Hybrid:
    """A fitted default decoder: its two stages, and what turns their scores into z scores.

    Every figure beside the two stages comes from trials that those were not fitted on.
    """

    events: EventModel
    steady: SteadyModel
    lean: float  # a pair's mean score over both sides: what the ears give, with no attention
    spread: float  # a pair's SD
    pairs: int  # that these two were measured on
    steady_lean: Floats  # after FIRST_LOOK epochs, one more, and so on
    steady_spread: Floats
    weights: Floats  # each stage's z in a training trial: event-related, steady-state

    def score(self, trial: Trial) -> float:
        """Gives a z score, above 0 for the right ear. With neither attended it is about N(0, 1)."""
        steps = (np.diff(self.events.score(_pairs(trial)))[:, 0] - self.lean) / self.spread
        steps, count = np.clip(steps, -_CLIP, _CLIP), len(steps)
        # A trial noisier than the training is judged by its own noise; and the lean is itself
        # only an estimate, whose error gathers with every pair.
        variance = max(float(steps.var()), 1.0) * count * (1 + count / self.pairs)
        events = steps.sum() / np.sqrt(variance)
        # The steady state is credited with no more time than it was measured for.
        look = min(trial.epochs - FIRST_LOOK, len(self.steady_lean) - 1)
        steady = self.steady.score(stream_spectra(trial)) if self.weights[1] else 0.0
        steady = np.clip((steady - self.steady_lean[look]) / self.steady_spread[look], -2, 2)
        weights = self.weights * np.sqrt([trial.epochs, look + FIRST_LOOK])
        return float(weights @ (events, steady) / np.linalg.norm(weights))


def _stages(
    pairs: Sequence[Floats], spectra: Sequence[Spectra], sides: Sequence[int]
) -> tuple[EventModel, SteadyModel]:
    epochs = np.concatenate(pairs)
    cued = np.repeat(sides, [len(trial) for trial in pairs])
    attended = (cued[:, None] == np.arange(2)).ravel()
    return fit_events(epochs.reshape(-1, *epochs.shape[2:]), attended), fit_steady(spectra)


def _lean_spread_effect(scores: Floats, signs: Floats) -> tuple[Floats, Floats, Floats]:
    right, left = scores[signs > 0].mean(axis=0), scores[signs < 0].mean(axis=0)
    lean, effect = (right + left) / 2, (right - left) / 2
    residue = scores - lean - np.multiply.outer(signs, effect)
    return lean, residue.std(axis=0, ddof=2) + 1e-20, effect


def fit_hybrid(trials: Sequence[Trial], sides: Sequence[Side]) -> Hybrid:
    """Fits the default decoder on four trials or more, of equal length, cued in pairs."""
    pairs, spectra = [_pairs(t) for t in trials], [stream_spectra(t) for t in trials]
    looks = range(FIRST_LOOK, trials[0].epochs + 1)
    folds = np.arange(len(trials)) // 2 % _FOLDS
    steps: dict[int, Floats] = {}
    powers = np.zeros((len(trials), len(looks)))
    events, steady = _stages(pairs, spectra, sides)
    for fold in np.unique(folds):
        rest = np.flatnonzero(folds != fold).tolist()
        its_events, its_steady = _stages(
            [pairs[i] for i in rest], [spectra[i] for i in rest], [sides[i] for i in rest]
        )
        for index in np.flatnonzero(folds == fold):
            steps[int(index)] = np.diff(its_events.score(pairs[index]))[:, 0]
            powers[index] = [its_steady.score(spectra[index][..., :look]) for look in looks]
    signs = 2.0 * np.array(sides) - 1
    pair_signs = np.concatenate([np.full(len(steps[i]), signs[i]) for i in steps])
    lean, spread, effect = _lean_spread_effect(np.concatenate(list(steps.values())), pair_signs)
    steady_lean, steady_spread, steady_effect = _lean_spread_effect(powers, signs)
    event_z = effect / spread * np.sqrt(len(pair_signs) / len(trials))
    # Less a standard error, so that luck in a few dozen trials earns no weight.
    steady_z = steady_effect[-1] / steady_spread[-1] - 1 / np.sqrt(len(trials))
    weights = np.array([max(float(event_z), 0.3), max(float(steady_z), 0.0)])
    return Hybrid(
        events,
        steady,
        float(lean),
        float(spread),
        len(pair_signs),
        steady_lean,
        steady_spread,
        weights,
    )
