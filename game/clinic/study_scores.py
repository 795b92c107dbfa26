"""Which of a child's scores belong to a study, and which are its baseline, end and follow-ups."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from bci.language import _
from game.clinic.assessments import BASELINE, END, Assessment, list_assessments, with_general_scores
from game.clinic.enrolments import Enrolment, enrolments_of
from game.clinic.saves import Saves

Scores = dict[tuple[str, str], dict[str, Assessment]]  # (scale, rater) -> timepoint -> score


def scores_in_study(saves: Saves, enrolment: Enrolment) -> list[Assessment]:
    """Oldest first. None that was entered after its end, but for a closed study's follow-ups."""
    own = enrolments_of(saves, enrolment.player_id)
    place = [one.study_id for one in own].index(enrolment.study_id)
    since = own[place - 1].ended if place else None
    next_study = own[place + 1].time if own[place + 1 :] else None

    def belongs(score: Assessment) -> bool:
        if score.timepoint and since and _entered_by(score, since):
            return False  # it is an earlier study's
        if score.timepoint not in ("", BASELINE, END):
            own_time = not (since and enrolment.time and _entered_by(score, enrolment.time))
            return own_time and _entered_by(score, enrolment.withdrawn or next_study)
        return _entered_by(score, enrolment.ended)

    return list(filter(belongs, list_assessments(saves, enrolment.player_id)))


def _entered_by(score: Assessment, time: datetime | None) -> bool:
    return time is None or score.entered is None or score.entered <= time


def timepoints(scores: Sequence[Assessment], enrolment: Enrolment) -> dict[str, Assessment]:
    """Of one child's scores on one scale, oldest first: the latest at each timepoint.

    Where none is named, the baseline is the last score up to the day of enrolment, and the end is
    the last after it and after the baseline.
    """
    assert enrolment.time
    day, found = enrolment.time.date(), {s.timepoint: s for s in scores if s.timepoint}
    unnamed = [score for score in scores if not score.timepoint]
    latest_baseline = min(day, found[END].day) if END in found else day
    if before := [score for score in unnamed if score.day <= latest_baseline]:
        found.setdefault(BASELINE, before[-1])
    start = max(day, found[BASELINE].day) if BASELINE in found else day
    if after := [score for score in unnamed if score.day > start]:
        found.setdefault(END, after[-1])
    return found


def scores_by_timepoint(saves: Saves, enrolments: Sequence[Enrolment]) -> dict[str, Scores]:
    """For each child of one study, by their id.

    Where only one rater is ever named on a scale, its scores with no rater are taken as theirs.
    """
    own = {one.player_id: with_general_scores(scores_in_study(saves, one)) for one in enrolments}
    raters = defaultdict(set)
    for score in (score for scores in own.values() for score in scores if score.rater):
        raters[score.scale].add(score.rater)
    only = {scale: named.pop() for scale, named in raters.items() if len(named) == 1}
    found = {}
    for enrolment in enrolments:
        measures = defaultdict(list)
        for score in own[enrolment.player_id]:
            measures[score.scale, score.rater or only.get(score.scale, "")].append(score)
        found[enrolment.player_id] = {key: timepoints(v, enrolment) for key, v in measures.items()}
    return found


def too_late(saves: Saves, score: Assessment) -> str:
    """A warning if this score was meant for a study that had frozen the child's data; else ""."""
    last = enrolments_of(saves, score.player_id)[-1:]
    if not (last and last[0].ended and score.timepoint) or score in scores_in_study(saves, last[0]):
        return ""
    return _("The score is saved, but is not in the study, which had frozen this child's data.")
