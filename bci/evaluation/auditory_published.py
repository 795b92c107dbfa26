"""The two theses' own comparisons, and the plain reference that ours is held against."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from bci.arrays import Bools, Floats
from bci.auditory.autoregressive import Reference, fit_hyperplane
from bci.auditory.modular import Modular, fit_modular
from bci.auditory.stimuli import Side, draw_cues, draw_stimulus
from bci.auditory.trial import Trial
from bci.signal.filters import band_pass, detrend
from bci.sources.simulator import Simulator
from bci.sources.simulator.hearing import Hearing

_BAND = (0.5, 10.0)
_LAGS = np.arange(0.05, 0.61, 0.05)
_TRAINING_TRIALS, _TRAINING_EPOCHS, _TEST_EPOCHS = 32, 5, 3
_ELECTRODE_SETS = (  # Nicacio (2019, sections 3.8, 4.2 and 4.3)
    ("F7", "Fp1", "F3", "F8", "Fp2", "F4"),
    ("F7", "Fp1", "F8", "Fp2", "F4"),
    ("C3", "P3", "F8", "P4", "O2"),
)
COMPONENTS, ORDERS = range(1, 5), range(1, 11)  # Pedrosa (2014, table 4)
_FOLDS = 4

Cell = tuple[int, int]  # principal components, and AR order


def montages(channels: Sequence[str], baseline: Trial) -> Iterator[tuple[str, str, Modular]]:
    """Yields the electrodes, reference and decoder of each of Nicacio's six that a cap has.

    On a cap with no Oz, the mean of O1 and O2 stands in for it.
    """
    occipital = ("Oz",) if "Oz" in channels else ("O1", "O2")
    for electrodes, reference in product(_ELECTRODE_SETS, (("Cz",), occipital)):
        if {*electrodes, *reference} <= {*channels}:
            model = fit_modular(channels, baseline, electrodes, reference)
            yield " ".join(electrodes), "+".join(reference), model


@dataclass(frozen=True)
class Grid:
    """Pedrosa's grid for one listener."""

    chosen: Cell  # by cross-validation within the training, blind to the questions
    answers: dict[Cell, list[Side]]  # to the questions, by a model of all the training


def _features(reference: Reference, trials: Sequence[Trial]) -> dict[Cell, Floats]:
    """Gives the features of every cell of the grid, as (trials, components x order)."""
    components = [reference.components(trial)[: COMPONENTS[-1]] for trial in trials]
    fits = {n: np.array([reference.coefficients(each, n) for each in components]) for n in ORDERS}
    return {(k, n): fits[n][:, :k].reshape(len(trials), -1) for k, n in product(COMPONENTS, ORDERS)}


def _predict(training: Floats, cues: Sequence[Side], unseen: Floats) -> Bools:
    weights, offset = fit_hyperplane(training, cues)
    return np.asarray(unseen @ weights + offset > 0)


def search_grid(
    reference: Reference, cued: Sequence[Trial], cues: Sequence[Side], questions: Sequence[Trial]
) -> Grid:
    """Searches the grid by nested selection, with the questions outside the folds of cued pairs."""
    training, asked = _features(reference, cued), _features(reference, questions)
    sides, folds = np.array(cues), np.arange(len(cues)) // 2 % _FOLDS

    def hits(cell: Cell) -> int:
        x, held_out = training[cell], (folds == fold for fold in range(_FOLDS))
        return sum(
            int((_predict(x[~out], sides[~out].tolist(), x[out]) == sides[out]).sum())
            for out in held_out
        )

    answers = {
        cell: [Side(int(right)) for right in _predict(training[cell], cues, asked[cell])]
        for cell in training
    }
    return Grid(max(training, key=hits), answers)


def _epochs(trial: Trial) -> Floats:
    """Cuts a trial's event epochs, as (pairs, side, features)."""
    rate, onsets = trial.stimulus.rate, trial.stimulus.onsets
    eeg = band_pass(detrend(trial.eeg), rate, _BAND)
    onsets = onsets[onsets.max(axis=1) + _LAGS[-1] < trial.seconds - 1 / rate]
    cut = eeg[:, np.rint((onsets[..., None] + _LAGS) * rate).astype(int)]
    return np.asarray(cut.transpose(1, 2, 0, 3).reshape(len(onsets), 2, -1))


def reference_accuracy(profile: str, person: int, tests: int = 100) -> float:
    """Scores shrinkage LDA on fresh trials of 5.1 s. It fixes the simulated effect's size."""
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    simulator, rng = Simulator(profile, person), np.random.default_rng(person)
    stream = simulator.stream()
    hearing = Hearing(profile, stream.channels, person, person)

    def listen(side: Side, epochs: int) -> Floats:
        stimulus = draw_stimulus(stream.rate, epochs, rng)
        eeg = simulator.read(stimulus.samples) + hearing.respond(stimulus, side)
        return _epochs(Trial(eeg.astype(np.float32), stimulus))

    heard = [(listen(side, _TRAINING_EPOCHS), side) for side in draw_cues(_TRAINING_TRIALS, rng)]
    attended = np.vstack([epochs[:, side] for epochs, side in heard])
    ignored = np.vstack([epochs[:, 1 - side] for epochs, side in heard])
    lda = LinearDiscriminantAnalysis("lsqr", "auto")
    lda.fit(np.vstack([ignored, attended]), np.repeat([0, 1], len(attended)))
    right = 0
    for side in draw_cues(tests, rng):
        left_sum, right_sum = (listen(side, _TEST_EPOCHS) @ lda.coef_[0]).sum(axis=0)
        right += (right_sum > left_sum) == side
    return float(right / tests)
