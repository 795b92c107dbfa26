"""A study's scales: baseline, end and change by arm, and the difference adjusted for baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from game.clinic.reports.arms import Group, control_of
from game.clinic.reports.estimates import Estimate, adjusted_differences, mean_of
from game.clinic.scores.assessments import BASELINE, END, Assessment, measure_name, timepoint_name
from game.clinic.scores.scales import Better, better

_Pair = tuple[Assessment, Assessment]  # a child's baseline, and their later score
_STALE_DAYS = 365  # from a baseline to the later score


@dataclass(frozen=True)
class ArmOutcome:
    """Of the children who have both scores."""

    arm: str
    baseline: Estimate
    end: Estimate
    change: Estimate
    adjusted: Estimate  # this arm less the control


@dataclass(frozen=True)
class Outcome:
    scale: str
    rater: str
    timepoint: str  # `END`, or a follow-up
    arms: list[ArmOutcome]
    stale: int  # children whose baseline is over a year older than the later score

    @property
    def title(self) -> str:
        return measure_name(self.scale, self.rater)

    @property
    def when(self) -> str:
        return timepoint_name(self.timepoint)

    @property
    def better(self) -> Better:
        return better(self.scale)


def outcomes(groups: Sequence[Group]) -> Iterator[Outcome]:
    """One for each scale, rater and timepoint at which any child has a baseline to compare."""
    first: dict[tuple[str, str, str], date] = {}
    for child in (child for group in groups for child in group.children):
        for measure, scores in child.scores.items():
            for name in scores.keys() - {BASELINE} if BASELINE in scores else ():
                key = (*measure, name)
                first[key] = min(first.get(key, date.max), scores[name].day)
    for key in sorted(first, key=lambda key: (key[:2], key[2] != END, first[key])):
        pairs = [_pairs(group, key[:2], key[2]) for group in groups]
        values = [[(before.score, after.score) for before, after in arm] for arm in pairs]
        adjusted = adjusted_differences(values, control_of(groups))
        arms = [_arm(*parts) for parts in zip(groups, values, adjusted, strict=True)]
        stale = sum((b.day - a.day).days > _STALE_DAYS for arm in pairs for a, b in arm)
        yield Outcome(*key, arms, stale if key[2] == END else 0)


def _pairs(group: Group, measure: tuple[str, str], timepoint: str) -> list[_Pair]:
    every = (child.scores.get(measure, {}) for child in group.children)
    return [(own[BASELINE], own[timepoint]) for own in every if own.keys() >= {BASELINE, timepoint}]


def _arm(group: Group, values: list[tuple[float, float]], adjusted: Estimate) -> ArmOutcome:
    columns = [a for a, __ in values], [b for __, b in values], [b - a for a, b in values]
    baseline, end, change = map(mean_of, columns)
    return ArmOutcome(group.name, baseline, end, change, adjusted)


def as_json(found: Sequence[Outcome], control: str) -> dict[str, Any]:
    """`outcomes` are at the end, and `follow_ups` after it."""
    lists: dict[str, list[dict[str, Any]]] = {"outcomes": [], "follow_ups": [], "differences": []}
    for outcome in found:
        about = {"scale": outcome.scale, "rater": outcome.rater or None}
        about["timepoint"] = outcome.timepoint
        for arm in outcome.arms:
            means = {key: getattr(arm, key).value for key in ("baseline", "end", "change")}
            row = {**about, "arm": arm.arm, "n": arm.end.n, **means}
            lists["outcomes" if outcome.timepoint == END else "follow_ups"].append(row)
            if arm.arm != control:
                value, low, high = arm.adjusted.value, arm.adjusted.low, arm.adjusted.high
                row = {**about, "arm": arm.arm, "control": control, "adjusted": value}
                lists["differences"].append(row | {"low": low, "high": high})
    return lists
