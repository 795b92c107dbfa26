"""A study's estimates. Every value given to them is one child's."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev

import numpy as np


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% confidence interval. It is None where there are too few children."""

    n: int
    value: float | None = None
    low: float | None = None
    high: float | None = None


Limits = tuple[float, float] | None


def _interval(n: int, value: float, error: float, freedom: float) -> Estimate:
    from scipy import stats

    margin = error * float(stats.t.ppf(0.975, freedom))
    return Estimate(n, value, value - margin, value + margin)


def within(estimate: Estimate, limits: Limits) -> Estimate:
    """Cuts an estimate's interval to what the measure can be, such as 0 to 100%."""
    if limits is None or estimate.low is None or estimate.high is None:
        return estimate
    return replace(estimate, low=max(estimate.low, limits[0]), high=min(estimate.high, limits[1]))


def of_differences(limits: Limits) -> Limits:
    """Gives what a difference between two such measures can be."""
    return limits and (limits[0] - limits[1], limits[1] - limits[0])


def mean_of(values: Sequence[float]) -> Estimate:
    """Estimates a mean, with Student's t interval."""
    if (n := len(values)) < 2:
        return Estimate(n, values[0] if values else None)
    return _interval(n, fmean(values), stdev(values) / math.sqrt(n), n - 1)


def difference(values: Sequence[float], reference: Sequence[float]) -> Estimate:
    """Estimates a difference of means, with Welch's interval."""
    from scipy import stats

    groups, n = (values, reference), len(values) + len(reference)
    if not all(groups):
        return Estimate(n)
    value = fmean(values) - fmean(reference)
    if min(map(len, groups)) < 2 or not any(map(stdev, groups)):
        return Estimate(n, value)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of an arm whose values are all alike
        low, high = stats.ttest_ind(values, reference, equal_var=False).confidence_interval()
    return Estimate(n, value, float(low), float(high))


def adjusted_differences(
    arms: Sequence[Sequence[tuple[float, float]]], control: int
) -> list[Estimate]:
    """Estimates each arm less the `control`, by ANCOVA (Vickers and Altman 2001).

    An arm is its children's (baseline, end). The end is regressed on the arm and the baseline, so
    a difference that was there at the start is not taken for an effect.
    """
    others = [index for index, arm in enumerate(arms) if arm and index != control]
    if not (arms[control] and others):
        return [Estimate(0)] * len(arms)
    member = np.repeat(np.arange(len(arms)), [len(arm) for arm in arms])
    baseline, end = np.array([pair for arm in arms for pair in arm]).T
    columns = [*(member == index for index in others), np.ones(len(end))]
    design = np.column_stack(columns + [baseline - baseline.mean()] * bool(np.ptp(baseline)))
    n, terms = design.shape
    if np.linalg.matrix_rank(design) < terms:  # the baseline alone tells the arms apart
        return [Estimate(n)] * len(arms)
    effects = np.linalg.lstsq(design, end)[0]
    found = dict(zip(others, (Estimate(n, float(effect)) for effect in effects), strict=False))
    if n > terms:
        spread = ((end - design @ effects) ** 2).sum() / (n - terms)
        errors = np.sqrt(spread * np.linalg.inv(design.T @ design).diagonal())
        for index, effect, error in zip(others, effects, errors, strict=False):
            found[index] = _interval(n, float(effect), float(error), n - terms)
    return [found.get(index, Estimate(0)) for index in range(len(arms))]


def bang_index(right: int, wrong: int, unsure: int, choices: int = 2) -> Estimate:
    """Gives Bang's blinding index for one arm: 1 if all guess right, 0 at chance.

    With more than two choices a wrong guess weighs 1 / (choices - 1), which keeps chance at 0.
    """
    if not (n := right + wrong + unsure):
        return Estimate(0)
    weight = 1 / (choices - 1)
    index = (right - weight * wrong) / n
    spread = (right + weight**2 * wrong) / n - index**2
    if spread < 1e-12:  # all alike: the normal interval would claim certainty
        return Estimate(n, index)
    margin = 1.96 * math.sqrt(spread / n)
    return within(Estimate(n, index, index - margin, index + margin), (-weight, 1.0))
