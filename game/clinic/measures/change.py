"""Whether a measure has changed over a course by more than it varies from day to day.

A therapist looks after every session, so a test that is right once would be wrong in the end. The
interval here holds however often it is looked at: it inverts the Bayes factor of a straight line
against none, which passes 20 by chance with a probability of at most 5% (Ville's inequality).

A run of like days, as in a week of poor sleep, looks like a trend. So the days are taken as AR(1)
noise, and both sides of the factor are averaged over its correlation. The 5% is for that average.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats

FEWEST_SESSIONS = 12
_EVIDENCE = 20.0
# The slopes that are expected, in day-to-day SDs a session: the spread and the share of two
# normal priors. Most change is slow, and the wide one lets a steep change show early.
_PRIOR_SLOPES = (0.07, 0.8), (0.35, 0.2)
_LIKENESS = np.linspace(0, 0.9, 10)[:, None]  # the correlation of one day with the next
_PRIOR_LIKENESS = 1 - _LIKENESS  # sessions are days apart, so a low one is likelier
_TRIED = np.sinh(np.linspace(-6, 6, 601))  # slopes, in standard errors from the fitted one
_TINY = 1e-9  # for values that lie exactly on a line


@dataclass(frozen=True)
class Drift:
    """A measure's change along its fitted line, from the first session to the latest."""

    change: float
    low: float  # of its 95% interval
    high: float
    day_to_day: float  # the standard deviation about the line

    @property
    def clear(self) -> bool:
        """Whether it is a change, and larger than the days' own."""
        return (self.low > 0 or self.high < 0) and abs(self.change) > self.day_to_day


def drift_of(values: Sequence[float]) -> Drift | None:
    """Judges one value a session, oldest first. Gives None if there are too few."""
    if (count := len(values)) < FEWEST_SESSIONS:
        return None
    order: Floats = np.arange(count, dtype=float) - (count - 1) / 2
    levels = np.array(values) - np.mean(values)
    slope = float(order @ levels / (order @ order))
    left = levels - slope * order
    day_to_day = math.sqrt(left @ left / (count - 2))
    offsets = _TRIED * max(day_to_day, _TINY) / math.sqrt(order @ order)
    possible = (_log_evidence(order, left, offsets) < math.log(_EVIDENCE)) | (_TRIED == 0)
    if possible[0] or possible[-1]:  # no line could be evidence enough yet
        return None
    kept = np.flatnonzero(possible)
    low, high = (count - 1) * (slope + offsets[[kept[0] - 1, kept[-1] + 1]])  # rounded outwards
    return Drift((count - 1) * slope, float(low), float(high), day_to_day)


def _log_evidence(order: Floats, left: Floats, offsets: Floats) -> Floats:
    """Gives the log Bayes factor against each slope, as an offset from the fitted one.

    The level and the noise's size are integrated out. Rows are correlations, and columns slopes.
    """
    ones, x, y = map(_whitened, (np.ones(len(order)), order, left))
    x, y = (one - ones * _dot(ones, one) / _dot(ones, ones) for one in (x, y))
    xx, xy = _dot(x, x), _dot(x, y) - offsets * _dot(x, x)
    squares = _dot(y, y) - 2 * offsets * _dot(x, y) + offsets**2 * xx + _TINY**2
    power, new = (len(order) - 1) / 2, 1 - _LIKENESS**2
    shared = np.log(_PRIOR_LIKENESS * np.sqrt(new / _dot(ones, ones)))
    lines = []
    for spread, share in _PRIOR_SLOPES:
        prior = spread**2 / new  # in units of what is new in each day
        unexplained = squares - xy**2 / (xx + 1 / prior)
        lines.append(shared + np.log(share / np.sqrt(1 + prior * xx)) - power * np.log(unexplained))
    line = np.logaddexp.reduce(np.vstack(lines))
    return np.asarray(line - np.logaddexp.reduce(shared - power * np.log(squares)))


def _whitened(days: Floats) -> Floats:
    """Leaves what is new in each day, for each correlation (the Prais-Winsten transform)."""
    return np.hstack([np.sqrt(1 - _LIKENESS**2) * days[0], days[1:] - _LIKENESS * days[:-1]])


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray((a * b).sum(axis=1, keepdims=True))
