"""The two theses' own comparisons: Nicacio's electrodes and references, and Pedrosa's grid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from bci.arrays import Bools, Floats
from bci.auditory.autoregressive import Reference, fit_hyperplane
from bci.auditory.modular import Modular, fit_modular
from bci.auditory.stimuli import Side
from bci.auditory.trial import Trial

_ELECTRODE_SETS = (  # Nicacio (2019, sections 3.8, 4.2 and 4.3)
    ("F7", "Fp1", "F3", "F8", "Fp2", "F4"),
    ("F7", "Fp1", "F8", "Fp2", "F4"),
    ("C3", "P3", "F8", "P4", "O2"),
)
COMPONENTS, ORDERS = range(1, 5), range(1, 11)  # Pedrosa (2014, table 4)
_FOLDS = 4

Cell = tuple[int, int]  # principal components, and AR order


def montages(channels: Sequence[str], baseline: Trial) -> Iterator[tuple[str, str, Modular]]:
    """The electrodes, the reference and the decoder of each of Nicacio's six that a cap has.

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
    """(trials, components x order) for every cell."""
    components = [reference.components(trial)[: COMPONENTS[-1]] for trial in trials]
    fits = {n: np.array([reference.coefficients(each, n) for each in components]) for n in ORDERS}
    return {(k, n): fits[n][:, :k].reshape(len(trials), -1) for k, n in product(COMPONENTS, ORDERS)}


def _predict(training: Floats, cues: Sequence[Side], unseen: Floats) -> Bools:
    weights, offset = fit_hyperplane(training, cues)
    return np.asarray(unseen @ weights + offset > 0)


def search_grid(
    reference: Reference, cued: Sequence[Trial], cues: Sequence[Side], questions: Sequence[Trial]
) -> Grid:
    """Nested selection: the inner folds are pairs of cued trials, and the questions are outside."""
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
