"""Whether probes show control: in one session, and over a course however often it is looked at.

`differences` is always (pairs, readings): each pair's trained signal under the target less that
under the moon, in its own standard deviations. The first column is as measured. Each other one is
less what one artefact could account for, and control must show in every column.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from bci.arrays import Floats

Differences = Sequence[Sequence[float]]

ALPHA = 0.05  # of the two-sided interval, so a false verdict of control has at most half of it
ENOUGH_SESSIONS, ENOUGH_PAIRS = 8, 24  # to say that there is no sign
_EXACT_PAIRS, _DRAWS = 14, 2**14
_PRIOR = 3.0  # the sum of squared differences around which the interval is narrowest


class Verdict(StrEnum):
    CONTROLS = "controls"
    NO_SIGN = "no_sign"
    TOO_EARLY = "too_early"


@dataclass(frozen=True)
class Course:
    """A child's probes on one protocol."""

    verdict: Verdict
    pairs: int
    sessions: int
    effect: float | None = None  # the mean difference
    low: float | None = None  # its 95% interval; None while it has no end on that side
    high: float | None = None
    artefacts: bool = False  # the cues do differ, but muscle or eyes could account for it


def sign_flip_p(differences: Differences) -> float:
    """Gives the one-sided p of flipping the pairs' signs; the largest of any column's.

    It is exact for up to 14 pairs. Beyond that, it draws a fixed sample of the flips.
    """
    if not (count := len(differences)):
        return 1.0
    if count <= _EXACT_PAIRS:
        flips = np.arange(2**count)[:, None] >> np.arange(count) & 1
    else:
        flips = np.random.default_rng(0).integers(2, size=(_DRAWS, count))
        flips[0] = 0
    # A flip does at least as well as what happened if the pairs that it turns add up to 0 or less.
    return float((flips @ np.array(differences) <= 1e-12).mean(axis=0).max())


def interval(values: Floats) -> tuple[float, float]:
    """Gives a 95% confidence sequence for the centre of symmetric values. It may be endless.

    It inverts de la Peña's self-normalised martingale with a normal mixture (Howard et al. 2021),
    so it holds at every look at once, whatever the values' spread.
    """
    mean, count = values.mean(), len(values)
    distances = np.geomspace(1e-3, 1e2, 1200)
    spread = _PRIOR + ((values - mean) ** 2).sum() + count * distances**2
    rejected = (count * distances) ** 2 >= spread * np.log(spread / _PRIOR / ALPHA**2)
    width = distances[rejected.argmax()] if rejected.any() else np.inf
    return float(mean - width), float(mean + width)


def judge(sessions: Sequence[Differences]) -> Course:
    """Gives the verdict on a child's sessions. It stays valid however often it is asked for."""
    sessions = [session for session in sessions if len(session)]
    if not sessions:
        return Course(Verdict.TOO_EARLY, 0, 0)
    columns = np.vstack(sessions).T
    intervals = [interval(column) for column in columns]
    low, high = min(ends[0] for ends in intervals), intervals[0][1]
    enough = len(sessions) >= ENOUGH_SESSIONS and columns.shape[1] >= ENOUGH_PAIRS
    return Course(
        Verdict.CONTROLS if low > 0 else Verdict.NO_SIGN if enough else Verdict.TOO_EARLY,
        columns.shape[1],
        len(sessions),
        float(columns[0].mean()),
        low if np.isfinite(low) else None,
        high if np.isfinite(high) else None,
        artefacts=low <= 0 < intervals[0][0],
    )
