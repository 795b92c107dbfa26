"""Keeps the threshold between attention and rest as the EEG drifts, without cancelling effort.

Following the mean score would pay the same whatever the child did. Instead a hidden Markov model
explains the scores: the child is resting, attending, or going to and fro; the first two levels lie
a known distance apart; and they drift together. One long spell could be drift or could be effort,
so the threshold learns only while the score is visiting both sides of it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bci.arrays import Bools, Floats
from bci.signal.windows import DECISIONS_PER_SECOND

_STATES = np.array([[-1.0], [1.0], [0.0]])  # rest, attention, to and fro
_SHRINK = 0.85  # later EEG never keeps all of a calibration's separation
_TO_AND_FRO = 0.7  # the variance that it adds, as a share of jumping from level to level
_SPELL_SECONDS = 100.0  # that a state is expected to last
_INDEPENDENT_SECONDS = 2.0  # overlapping windows give one fresh score in this time
_FREEDOM = 7  # of the Student's t that scores follow: a wild one proves little
# In units of half the separation, so the threshold never passes either calibrated level.
_SHIFTS = np.linspace(-1, 1, 21)
_FIRST_SPREAD = 0.8
_WANDER = 0.025  # in a second
_LATELY_SECONDS = 5.0  # a spell on one side has stopped teaching after a few times this


@dataclass(frozen=True)
class Levels:
    """The classes' score levels on unseen windows. The calibrated threshold is halfway, at 0."""

    separation: float  # between the two cues' medians
    spread: float  # the standard deviation under one cue

    @classmethod
    def fit(cls, scores: Floats, attention: Bools) -> "Levels":
        """Estimates the levels from the scores of a decoder that was not fitted on them."""
        rest, focus = scores[~attention], scores[attention]
        spread = max(float(np.sqrt((rest.var() + focus.var()) / 2)), 1e-6)
        # A fainter effect than this is measured too poorly for its size to be trusted.
        return cls(max(float(np.median(focus) - np.median(rest)), spread), spread)


def _chain(size: int, neighbours: Floats) -> Floats:
    """Gives a transition matrix from the chances of leaving each place for each other."""
    return np.asarray(neighbours + np.eye(size) * (1 - neighbours.sum(axis=1)))


@lru_cache(maxsize=1)
def _transitions() -> tuple[Floats, Floats]:
    """Gives the chances, in one decision, of each change of state and of each change of shift."""
    states, shifts = len(_STATES), len(_SHIFTS)
    leave = 1 / (_SPELL_SECONDS * DECISIONS_PER_SECOND * (states - 1))
    slip = (_WANDER / (_SHIFTS[1] - _SHIFTS[0])) ** 2 / (2 * DECISIONS_PER_SECOND)
    beside = np.eye(shifts, k=1) + np.eye(shifts, k=-1)
    return _chain(states, leave * (1 - np.eye(states))), _chain(shifts, slip * beside)


class Threshold:
    """The forward filter of that model. It hears scores alone, never a cue."""

    def __init__(self, levels: Levels) -> None:
        half = levels.separation / 2
        self._shifts = half * _SHIFTS
        self._means = self._shifts + _STATES * _SHRINK * half
        swing = _TO_AND_FRO * (_SHRINK * half) ** 2
        self._spreads = np.sqrt(levels.spread**2 + swing * (_STATES == 0))
        self._belief = np.exp(-0.5 * (_SHIFTS / _FIRST_SPREAD) ** 2) * np.ones_like(_STATES)
        self._above = 0.5  # the share of late scores that were over the threshold
        self.shift = 0.0  # of the threshold since calibration, in the score's units

    def hear(self, score: float, trust: float = 1.0) -> None:
        """Takes in the next score, which counts in proportion to `trust`, 0-1."""
        states, shifts = _transitions()
        misfit = np.log1p(((score - self._means) / self._spreads) ** 2 / _FREEDOM)
        surprise = (_FREEDOM + 1) / 2 * misfit + np.log(self._spreads)
        likelihood = np.exp(-trust * surprise / (_INDEPENDENT_SECONDS * DECISIONS_PER_SECOND))
        before = states @ self._belief @ shifts
        belief = before * likelihood
        self._above += ((score > self.shift) - self._above) / (
            _LATELY_SECONDS * DECISIONS_PER_SECOND
        )
        # The state is always inferred, but the evidence on the shift fades in a long spell.
        held = 1 - 4 * self._above * (1 - self._above)
        belief *= (before.sum(axis=0) / belief.sum(axis=0)) ** held
        self._belief = belief / belief.sum()
        self.shift = float(self._belief.sum(axis=0) @ self._shifts)
