"""A study's report: pooled while blinded, and arm against arm afterwards. It names no child."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from bci.flight.steps import MARK, NOTE
from bci.language import _, using
from game.clinic.conflicts import list_conflicts
from game.clinic.home.following import reports_during
from game.clinic.measures.control import verdicts
from game.clinic.measures.figures import Summary
from game.clinic.measures.progress import Progress, summarise_all, trends_of
from game.clinic.measures.summary import UNREADABLE
from game.clinic.recordings.changes import read_changes
from game.clinic.recordings.sessions import SavedSession
from game.clinic.reports import arms, conduct
from game.clinic.reports.arms import Group, control_of
from game.clinic.reports.cred_nf import Facts, checklist
from game.clinic.reports.estimates import Estimate, adjusted_differences, mean_of
from game.clinic.reports.page import check_destination, damage_notes, log_report, write_page
from game.clinic.scores.assessments import (
    BASELINE,
    END,
    Assessment,
    Better,
    better,
    better_of,
    measure_name,
    timepoint_name,
)
from game.clinic.station.preferences import read_preferences
from game.clinic.storage.copying import part_of
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import Shown, shown_sessions
from game.clinic.trial.enrolments import Enrolment, everyone_randomised
from game.clinic.trial.measured import measured_scale
from game.clinic.trial.scores import admitted, left_out, scores_by_timepoint
from game.clinic.trial.studies import Study, get_study, secret_arm
from game.clinic.trial.treatment import deviations

_Pair = tuple[Assessment, Assessment]  # a child's baseline, and their later score
_STALE_DAYS = 365  # from a baseline to the later score


@dataclass(frozen=True)
class ArmOutcome:
    """One arm's outcome, over the children who have both scores."""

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
    way: Better = ""  # which is better, as the scores themselves say

    @property
    def title(self) -> str:
        measured = measured_scale(self.scale)
        return measured[0] if measured else measure_name(self.scale, self.rater)

    @property
    def when(self) -> str:
        return timepoint_name(self.timepoint)

    @property
    def better(self) -> Better:
        measured = measured_scale(self.scale)
        return measured[1] if measured else self.way or better(self.scale)


def outcomes(groups: Sequence[Group]) -> Iterator[Outcome]:
    """Yields an outcome for each scale, rater and timepoint that has a baseline to compare."""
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
        way = better_of([after for arm in pairs for __, after in arm])
        yield Outcome(*key, arms, stale if key[2] == END else 0, way)


def _pairs(group: Group, measure: tuple[str, str], timepoint: str) -> list[_Pair]:
    every = (child.scores.get(measure, {}) for child in group.children)
    return [(own[BASELINE], own[timepoint]) for own in every if own.keys() >= {BASELINE, timepoint}]


def _arm(group: Group, values: list[tuple[float, float]], adjusted: Estimate) -> ArmOutcome:
    columns = [a for a, __ in values], [b for __, b in values], [b - a for a, b in values]
    baseline, end, change = map(mean_of, columns)
    return ArmOutcome(group.name, baseline, end, change, adjusted)


def as_json(found: Sequence[Outcome], control: str) -> dict[str, Any]:
    """Gives the outcomes as JSON: `outcomes` are at the end, and `follow_ups` after it."""
    lists: dict[str, list[dict[str, Any]]] = {"outcomes": [], "follow_ups": [], "differences": []}
    for outcome in found:
        about = {"scale": outcome.scale, "rater": outcome.rater or None}
        about |= {"timepoint": outcome.timepoint, "better": outcome.better or None}
        for arm in outcome.arms:
            means = {key: getattr(arm, key).value for key in ("baseline", "end", "change")}
            row = {**about, "arm": arm.arm, "n": arm.end.n, **means}
            lists["outcomes" if outcome.timepoint == END else "follow_ups"].append(row)
            if arm.arm != control:
                value, low, high = arm.adjusted.value, arm.adjusted.low, arm.adjusted.high
                row = {**about, "arm": arm.arm, "control": control, "adjusted": value}
                lists["differences"].append(row | {"low": low, "high": high})
    return lists


def write_study_report(
    saves: Saves, study: Study, out: Path, progress: Progress | None = None
) -> dict[str, Any]:
    """Writes the report in the station's language, and gives its counts and outcomes as JSON."""
    check_destination(out)
    with using(read_preferences(saves).language):
        figures = _write(saves, get_study(saves, study.id), out, progress)
    log_report(saves, "study", study_id=study.id)
    return figures


def _sessions(saves: Saves, enrolment: Enrolment) -> list[Shown]:
    """Lists a child's sessions. None is too late: a station that knows of the end flies none."""
    return [
        s for s in shown_sessions(saves, enrolment.player_id) if s.study_id == enrolment.study_id
    ]


def _irregular(saves: Saves, study: Study, everyone: list[Enrolment]) -> dict[str, int]:
    """Counts what a reader must know to trust data that came from several stations."""
    return {
        "left_out": len(left_out(saves, study.id)),
        "admitted": admitted(saves, study.id),
        "randomised_twice": sum(one.twin for one in everyone),
        "conflicts": sum(one.study_id == study.id for one in list_conflicts(saves)),
    }


def _summaries(saves: Saves, sessions: list[Shown], progress: Progress) -> list[Summary]:
    pairs = zip(summarise_all(saves, sessions, progress), sessions, strict=True)
    return [replace(one, marks=("moved", *one.marks)) if s.flown_as else one for one, s in pairs]


def _steered(saves: Saves, session: SavedSession) -> bool:
    """Says whether a threshold or the runs were changed from the live view."""
    try:
        return any(c.words and c.name not in (MARK, NOTE) for c in read_changes(saves, session))
    except UNREADABLE:
        return False


def _groups(
    saves: Saves, study: Study, progress: Progress | None
) -> tuple[list[arms.Group], list[Shown]]:
    """Gives the arms, or one pool while blinded; and the flights that count."""
    everyone = everyone_randomised(saves, study.id)
    present = [one for one in everyone if one.player_id]
    groups = {arm: arms.Group(arm.name, arm, []) for arm in study.arms}
    pool = arms.Group(_("All children"), None, [])
    scores, flights = scores_by_timepoint(saves, present), []
    children: dict[str, arms.Child] = {}
    for index, one in enumerate(everyone):
        group = pool if study.blinded else groups[secret_arm(study, one.place)]
        if not one.player_id:
            group.erased.append(one)
            continue
        sessions, share = _sessions(saves, one), 0.95 / len(present)
        summaries = _summaries(
            saves, sessions, part_of(progress, index * share, (index + 1) * share)
        )
        trends = {trend.key: trend for trend in trends_of(summaries, [])}
        child = arms.Child(summaries, trends, bool(one.withdrawn), scores[one.player_id], Counter())
        child = replace(child, unwell=reports_during(saves, one))
        group.children.append(children.setdefault(one.player_id, child))
        counted = {summary.id for summary in child.counted}
        flights += [session for session in sessions if session.id in counted]
    differing = deviations(flights, study.treatment)
    for flight in flights:
        steered = ["live_view"] * _steered(saves, flight)
        children[flight.player_id].deviations.update([*differing[flight.id], *steered])
    return [pool] if study.blinded else list(groups.values()), flights


def _write(saves: Saves, study: Study, out: Path, progress: Progress | None) -> dict[str, Any]:
    groups, flights = _groups(saves, study, progress)
    everyone, scales = everyone_randomised(saves, study.id), list(outcomes(groups))
    guesses, control = list(arms.guesses(groups)), groups[arms.control_of(groups)]
    facts = Facts(
        unblinded=sum(bool(one.unblinded) for one in everyone),
        guessed=any(guess.index.n for guess in guesses),
        deviating=sum(bool(child.deviations) for group in groups for child in group.children),
        generated=sum(group.yoked["generated"] for group in groups if group.yoked),
        outcomes=bool(scales),
    )
    irregular = _irregular(saves, study, everyone)
    learners = {group.name: group.learners for group in groups if group.arm and study.probes}
    write_page(
        "study.html",
        out,
        study=study,
        groups=groups,
        control=control.name,
        flow=[conduct.flow(group) for group in groups],
        unblinded=facts.unblinded,
        irregular=irregular,
        damage=damage_notes(
            saves, [s for one in everyone if one.player_id for s in _sessions(saves, one)]
        ),
        outcomes=scales,
        learners=learners,
        verdicts=verdicts(),
        conduct=list(conduct.counts(groups)),
        averages=list(arms.averages(groups)),
        changes=list(arms.changes(groups)),
        artefacts=list(arms.artefacts(groups)),
        curves=list(arms.learning_curves(groups)),
        guesses=guesses if facts.guessed else [],
        strategies=[group.strategies for group in groups],
        checklist=checklist(study, flights, len(everyone), facts),
    )
    if progress:
        progress(1.0)
    return (
        conduct.as_json(groups)
        | irregular
        | (
            {"learners": {arm: {v: n[v] for v in verdicts()} for arm, n in learners.items()}}
            if learners
            else {}
        )
        | ({} if study.blinded else as_json(scales, control.name))
    )
