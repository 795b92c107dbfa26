"""Whether a measure has changed over a course by more than it varies from day to day.

A therapist looks after every session, so a test that is right once would be wrong in the end. The
interval here holds however often it is looked at: it inverts the Bayes factor of a straight line
against none, which passes 20 by chance with a probability of at most 5% (Ville's inequality).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

FEWEST_SESSIONS = 8
_EVIDENCE = 20.0
_PRIOR_SLOPE = 0.15  # the spread of the slopes that are expected, in day-to-day SDs a session
# The correlation of one day with the next. A few sessions cannot show that it is low.
_LEAST_LIKENESS, _MOST_LIKENESS = 0.15, 0.8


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
    order, levels = np.arange(count) - (count - 1) / 2, np.array(values) - np.mean(values)
    spread, free = float(order @ order), count - 2
    slope = float(order @ levels) / spread
    left = levels - slope * order
    variance = float(left @ left) / free
    # A run of like days, as in a week of poor sleep, is fewer days' evidence. The fitted line has
    # taken up some of that likeness, which the second term gives back.
    likeness = float(left[1:] @ left[:-1]) / max(float(left @ left), 1e-300)
    likeness = min(max(likeness + (2 + 4 * likeness) / count, _LEAST_LIKENESS), _MOST_LIKENESS)
    spread *= (1 - likeness) / (1 + likeness)
    shrink = 1 / (1 + spread * _PRIOR_SLOPE**2)
    bound = (math.sqrt(shrink) / _EVIDENCE) ** (2 / (free + 1))
    if bound <= shrink:  # no line could be evidence enough yet
        return None
    reach = math.sqrt(free * (1 - bound) / (bound - shrink) * variance / spread)
    steps = count - 1
    return Drift(steps * slope, steps * (slope - reach), steps * (slope + reach), variance**0.5)
