"""Fitting a model and testing it: from cued cycles, from an earlier day, and after practice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bci.attention.examples import Examples
from bci.attention.fitting import Fitting, Trainer
from bci.attention.guard import Guard
from bci.attention.methods import Method, fitting_of
from bci.attention.model import Model
from bci.attention.timings import MIN_CYCLES
from bci.attention.validation import FINAL_LEVEL, read_blocks, validate
from bci.errors import InputError
from bci.feedback import Signal, Validation
from bci.flight.decisions import Decision
from bci.flight.steps import Block
from bci.language import _
from bci.signal.windows import WINDOW_SECONDS
from bci.sources.base import Stream

__all__ = ["Calibration", "Method", "calibrate", "recentre", "refit"]

_MIN_WINDOWS = 10  # of each class


@dataclass(frozen=True)
class Calibration:
    """A model, with the result of its test."""

    model: Model  # to fly with
    tested: Model  # fitted without the validation cycles
    validation: Validation
    decisions: list[Decision]  # of `tested`, on the validation cycles
    returning: bool = False


def _enough(examples: Examples) -> bool:
    return bool(min(examples.attention.sum(), (~examples.attention).sum()) >= _MIN_WINDOWS)


def _later(blocks: Sequence[Block]) -> list[Block]:
    half = max(block.cycle for block in blocks) // 2
    return [block for block in blocks if block.cycle > half]


def _halves(blocks: Sequence[Block], rate: float) -> tuple[Examples, Examples]:
    examples = Examples.cut(blocks, rate)
    late = np.isin(examples.cycles, [block.cycle for block in _later(blocks)])
    halves = examples[~late], examples[late]
    if not all(map(_enough, halves)):
        raise InputError(
            _(
                "There is too little calibration data. It takes {cycles} cycles of attention "
                "and rest, in blocks of at least {seconds:g} s."
            ).format(cycles=MIN_CYCLES, seconds=WINDOW_SECONDS + 1)
        )
    return halves


def _trainable(guard: Guard, examples: Examples) -> Examples:
    """Gives the unbroken windows. Artefacts stay in, so that the fit learns to ignore them."""
    whole = examples[np.array([guard.unbroken(raw) for raw in examples.windows], bool)]
    return whole if _enough(whole) else examples  # then the test fails, and says why


def _tested(
    fitting: Fitting, trainer: Trainer, train: Examples, later: Sequence[Block], level: float
) -> Calibration:
    rate = trainer.stream.rate
    test = Examples.cut(later, rate)
    model = fitting.fit(trainer, train, test)
    suspect = fitting.follows_artefacts(model, test)
    readings = read_blocks(model, later, rate)
    calibration = Calibration(model, model, *validate(model, test, rate, level, suspect, readings))
    if not fitting.learns_from_test:
        return calibration
    everything = train + _trainable(trainer.guard, test)
    return replace(calibration, model=fitting.fit(trainer, everything, test))


def calibrate(
    blocks: Sequence[Block], stream: Stream, method: Method, level: float = FINAL_LEVEL
) -> Calibration:
    """Fits a model on the first half of the cycles, and tests it on the second."""
    train = _halves(blocks, stream.rate)[0]
    guard = Guard.fit(train, stream, artefacts=fitting_of(method).guarded)
    train, trainer = _trainable(guard, train), Trainer(guard, stream)
    return _tested(fitting_of(method), trainer, train, _later(blocks), level)


def recentre(
    blocks: Sequence[Block],
    stream: Stream,
    earlier: Model,
    level: float,
    method: Method = Method.DEFAULT,
) -> Calibration | None:
    """Re-centres an earlier day's decoder on today. Nothing is fitted, so every cycle tests it.

    None if today's working electrodes are not that day's.
    """
    first, second = _halves(blocks, stream.rate)
    examples, fitting = first + second, fitting_of(method)
    guard = Guard.fit(examples, stream, artefacts=fitting.guarded)
    if not np.array_equal(guard.picks, earlier.guard.picks):
        return None
    trainer = Trainer(guard, stream)
    if not (models := fitting.carry_over(trainer, earlier, _trainable(guard, examples))):
        return None
    tested, model = models
    suspect = fitting.follows_artefacts(tested, examples)
    readings = read_blocks(tested, blocks, stream.rate)
    verdict = validate(tested, examples, stream.rate, level, suspect, readings)
    return Calibration(model, tested, *verdict, returning=True)


def refit(
    blocks: Sequence[Block],
    practice: Sequence[Block],
    stream: Stream,
    method: Method,
    first: Calibration,
) -> Calibration | None:
    """Fits again with the attentive-looking practice windows, and tests on the same cycles.

    None if there is nothing to refit, or too little to refit on.
    """
    trainer = Trainer(first.model.guard, stream)
    good = [r.signal is Signal.GOOD for r in read_blocks(first.model, practice, stream.rate)]
    closed = Examples.cut(practice, stream.rate)[np.array(good, bool)]
    if len(closed) < _MIN_WINDOWS:
        return None
    cued = _trainable(trainer.guard, _halves(blocks, stream.rate)[0])
    train = fitting_of(method).with_practice(cued, closed, first.tested)
    if train is None or not _enough(train):
        return None
    second = _tested(fitting_of(method), trainer, train, _later(blocks), FINAL_LEVEL)
    return replace(second, decisions=[])
