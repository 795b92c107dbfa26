"""An attempt's scores, each with its interval, and the change between two attempts.

The intervals hold the chance of which trials went well. They cannot hold how a child differs from
one day to the next, which one attempt does not show.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean, median, stdev
from typing import Any

from game.lookout.course import Trial
from game.lookout.timings import Part

SCORES = ("omissions", "commissions", "mean_rt", "sd_rt", "d_prime")
_OWN = 0.95
_FOR_CHANGE = 1 - 0.05 / len(SCORES)  # Bonferroni: the five changes are 95% sure together
_LEAST_TIMES = 6
_TAIL_KURTOSIS = 9.0
_RUN_TRIALS = 3  # how far apart two trials can be, and still share a spell of inattention
_NORMAL = NormalDist()

Range = tuple[float, float, float]  # a value, and its interval's low and high ends


@dataclass(frozen=True)
class Change:
    """A score less an earlier one."""

    value: float
    low: float
    high: float

    @property
    def clear(self) -> bool:
        """Whether it is larger than chance explains."""
        return self.low > 0 or self.high < 0


def score(trials: Sequence[Trial], correction: float = 0.5) -> dict[str, Any]:
    """Scores a whole attempt, as it is saved. Errors are counts, and times are in seconds.

    In `ranges` and `change_ranges`, errors are shares of the trials on which they could be made.
    """
    results: dict[str, Any] = _plain(trials, correction)
    for part in (Part.WATCH, Part.HOLD):
        results[part.value] = _plain([t for t in trials if t.part is part], correction)
    for key, level in (("ranges", _OWN), ("change_ranges", _FOR_CHANGE)):
        found = _ranges(trials, correction, level)
        results[key] = {name: [round(v, 4) for v in one] for name, one in found.items()}
    return results


def changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Change]:
    """Gives the change in each score that both attempts have, from their saved results.

    Its interval joins the two scores' own, by recovering their variances (Zou and Donner 2008).
    """
    found, earlier = {}, before["change_ranges"]
    for key, (new, new_low, new_high) in after["change_ranges"].items():
        if key in earlier:
            old, old_low, old_high = earlier[key]
            down = math.hypot(new - new_low, old_high - old)
            up = math.hypot(new_high - new, old - old_low)
            found[key] = Change(new - old, new - old - down, new - old + up)
    return found


def response_times(trials: Sequence[Trial]) -> list[float]:
    """Lists those of the hits, without any that a late frame made unsure."""
    return [t.response_time for t in trials if t.go and t.response_time is not None and not t.late]


def _errors(trials: Sequence[Trial], go: bool) -> list[float]:
    return [float(not trial.right) for trial in trials if trial.go == go]


def _rate(errors: Sequence[float], correction: float) -> float:
    return (sum(errors) + correction) / (len(errors) + 2 * correction)


def _d_prime(trials: Sequence[Trial], correction: float) -> float:
    missed, false = (_rate(_errors(trials, go), correction) for go in (True, False))
    return _NORMAL.inv_cdf(1 - missed) - _NORMAL.inv_cdf(false)


def _plain(trials: Sequence[Trial], correction: float) -> dict[str, Any]:
    go, no_go, times = _errors(trials, True), _errors(trials, False), response_times(trials)
    return {
        "omissions": round(sum(go)),
        "commissions": round(sum(no_go)),
        "mean_rt": round(fmean(times), 6) if times else None,
        "sd_rt": round(stdev(times), 6) if len(times) > 1 else None,
        "d_prime": round(_d_prime(trials, correction), 6),
        "go_trials": len(go),
        "no_go_trials": len(no_go),
    }


def _independent(values: Sequence[float]) -> float:
    """Gives how many independent trials these are worth, since lapses and slowness come in runs."""
    mean = fmean(values)
    centred = [value - mean for value in values]
    if not (total := sum(value**2 for value in centred)):
        return len(values)
    # Each lag's autocorrelation, with the 1/n that taking out the mean costs it put back.
    likeness = sum(
        sum(a * b for a, b in zip(centred, centred[lag:], strict=False)) / total + 1 / len(values)
        for lag in range(1, _RUN_TRIALS + 1)
    )
    return len(values) / (1 + 2 * min(max(likeness, 0.0), 1.5))


def _wilson(errors: Sequence[float], z: float) -> Range:
    share, n = fmean(errors), _independent(errors)
    middle = (share + z**2 / (2 * n)) / (1 + z**2 / n)
    margin = z * math.sqrt(share * (1 - share) / n + z**2 / (4 * n**2)) / (1 + z**2 / n)
    return share, max(middle - margin, 0.0), min(middle + margin, 1.0)


def _variance_of_z(errors: Sequence[float], correction: float) -> float:
    rate = _rate(errors, correction)
    return rate * (1 - rate) / _independent(errors) / _NORMAL.pdf(_NORMAL.inv_cdf(rate)) ** 2


def _ranges(trials: Sequence[Trial], correction: float, level: float) -> dict[str, Range]:
    from scipy.special import stdtrit  # slow to import

    z, go, no_go = _NORMAL.inv_cdf((1 + level) / 2), _errors(trials, True), _errors(trials, False)
    found = {"omissions": _wilson(go, z), "commissions": _wilson(no_go, z)}
    if len(times := response_times(trials)) >= _LEAST_TIMES:
        mean, sd, worth = fmean(times), stdev(times), max(_independent(times), 3.0)
        t = float(stdtrit(worth - 1, (1 + level) / 2))
        found["mean_rt"] = mean, mean - t * sd / worth**0.5, mean + t * sd / worth**0.5
        # The SD's interval rests on the kurtosis, which a few dozen times often understate. So it
        # is taken as no less than that of an exponential tail, which response times have.
        middle = median(times)
        kurtosis = fmean((time - middle) ** 4 for time in times) / sd**4 if sd else 0.0
        factor = math.exp(t / 2 * math.sqrt((max(kurtosis, _TAIL_KURTOSIS) - 1) / worth))
        found["sd_rt"] = sd, sd / factor, sd * factor
    value = _d_prime(trials, correction)
    margin = z * math.sqrt(sum(_variance_of_z(errors, correction) for errors in (go, no_go)))
    return found | {"d_prime": (value, value - margin, value + margin)}
