"""The test of a calibration: on cycles that the model was not fitted on, and by blocks."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from bci.attention.examples import Examples, thinned
from bci.attention.model import Model, Reader
from bci.evaluation.metrics import balanced_accuracy, block_p_value, kappa
from bci.feedback import Cause, Phase, Signal, Validation
from bci.flight.decisions import Decision, Reading
from bci.flight.steps import Block
from bci.signal.windows import window_length, windows_in

# The 5% of false passes that a calibration may have: its last test, and all earlier looks.
FINAL_LEVEL, EARLY_LEVEL = 0.03, 0.02
_LEAST_ACCURACY = 0.6
_MOST_WITHHELD = 0.6  # of either cue's windows
_MUCH_WITHHELD = 0.3
_HINT_P_VALUE = 0.2


def read_blocks(model: Model, blocks: Iterable[Block], rate: float) -> list[Reading]:
    """Gives a reading for each window inside a block.

    The windows that span two blocks are read as well, and dropped. So drift is followed just as in
    a flight, with no hint of where a cue changes.
    """
    reader, length, readings = Reader(model), window_length(rate), []
    tail, position = None, None
    for block in blocks:
        joined = tail is not None and position == block.start
        eeg = np.hstack([tail, block.eeg]) if tail is not None and joined else block.eeg
        tail, position = eeg[:, 1 - length :], block.start + block.eeg.shape[1]
        for end, window in windows_in(eeg, position - eeg.shape[1], rate):
            reading = reader.read(window)
            if end - length >= block.start:
                readings.append(reading)
    return readings


def _commonest_fault(withheld: NDArray[np.str_]) -> Cause:
    loose, lost = (int((withheld == signal).sum()) for signal in (Signal.CONTACT, Signal.LINK))
    if loose + lost <= len(withheld) / 2:
        return Cause.ARTEFACTS
    return Cause.LINK if lost > loose else Cause.CONTACT


def _came_with_a_cue(model: Model, test: Examples) -> bool:
    """Says whether the electrodes had an artefact under one cue, though the decoder ignored it."""
    test = thinned(test)
    spoilt = np.array([model.guard.check(raw)[1] is not Signal.GOOD for raw in test.windows])
    return bool(
        abs(spoilt[test.attention].mean() - spoilt[~test.attention].mean()) > _MUCH_WITHHELD
    )


def validate(
    model: Model,
    test: Examples,
    rate: float,
    level: float,
    suspect: bool = False,
    readings: Sequence[Reading] | None = None,
) -> tuple[Validation, list[Decision]]:
    """Gives the verdict on `readings` of the test windows; without them, reads each by itself."""
    readings = readings or [model.read(raw) for raw in test.windows]
    scores = np.array([reading.score for reading in readings])
    signals = np.array([reading.signal for reading in readings])
    good, attention = signals == Signal.GOOD, test.attention
    # Accuracy counts every window. The test counts clean ones, so no artefact can pass it.
    accuracy = balanced_accuracy(attention, scores > 0)
    p_value = block_p_value(scores[good], attention[good], test.cycles[good])
    spoilt = 1 - min(good[attention].mean(), good[~attention].mean())
    cause = None
    if suspect or spoilt > _MOST_WITHHELD or p_value > level or accuracy < _LEAST_ACCURACY:
        if suspect or spoilt > _MUCH_WITHHELD:
            cause = Cause.ARTEFACTS if suspect else _commonest_fault(signals[~good])
        elif _came_with_a_cue(model, test):
            cause = Cause.ARTEFACTS
        else:
            cause = Cause.TOO_SHORT if p_value < _HINT_P_VALUE else Cause.NO_DIFFERENCE
    validation = Validation(
        accuracy, kappa(attention, scores > 0), p_value, not cause, float(1 - good.mean()), cause
    )
    decisions = [
        Decision(end / rate, Phase.CALIBRATION, reading, reading.curve if sound else 0.0)
        for end, reading, sound in zip(test.ends.tolist(), readings, good, strict=True)
    ]
    return validation, decisions
