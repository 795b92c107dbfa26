"""Which of a child's scores belong to a study, and which are its baseline, end and follow-ups."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from bci.errors import InputError
from bci.language import _
from game.clinic.scores.assessments import (
    BASELINE,
    END,
    Assessment,
    list_assessments,
    with_general_scores,
)
from game.clinic.scores.known_events import endings, enrolled, known_at_entry, set_known, withdrawn
from game.clinic.storage.audit import log, tidy_reason
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import Enrolment, enrolments_in, enrolments_of
from game.clinic.trial.measured import measured_scores
from game.clinic.trial.studies import Study, get_study

_ADMITTED = "admit scores"
Scores = dict[tuple[str, str], dict[str, Assessment]]  # (scale, rater) -> timepoint -> score


def _neighbours(saves: Saves, enrolment: Enrolment) -> tuple[list[Enrolment], set[str]]:
    """Gives the child's earlier enrolments, and the events of their later ones."""
    own = enrolments_of(saves, enrolment.player_id)
    place = [one.study_id for one in own].index(enrolment.study_id)
    return own[:place], {enrolled(one) for one in own[place + 1 :]}


def _with_known(saves: Saves, player_id: str) -> dict[Assessment, set[str]]:
    """Gives a child's typed and measured scores, oldest first, with the events each came after."""
    own = enrolments_of(saves, player_id)
    waived = [(key, endings(one)) for one in own for key in _admitted(saves, one.study_id)]
    at_entry = known_at_entry(saves, player_id)
    found = {score: at_entry[score.id] for score in list_assessments(saves, player_id)}
    found |= measured_scores(saves, player_id, waived)
    return dict(sorted(found.items(), key=lambda item: item[0].day))


def all_scores(saves: Saves, player_id: str) -> list[Assessment]:
    """Lists a child's scores, oldest first: those that were typed, and those a game measured."""
    return list(_with_known(saves, player_id))


def scores_in_study(saves: Saves, enrolment: Enrolment) -> list[Assessment]:
    """Lists, oldest first, those that were entered before their station learned of its end.

    A closed study's follow-ups come later, and belong to it too.
    """
    earlier, moved_on = _neighbours(saves, enrolment)
    at_entry = _with_known(saves, enrolment.player_id)

    def belongs(score: Assessment) -> bool:
        known = at_entry[score]
        since_earlier = not earlier or enrolled(enrolment) in known
        if score.timepoint not in ("", BASELINE, END):
            ended = {withdrawn(enrolment)} & endings(enrolment)
            return since_earlier and not known & (ended | moved_on)
        if score.timepoint and not (since_earlier or known & endings(earlier[-1])):
            return False  # it is an earlier study's
        return not known & (endings(enrolment) | moved_on)

    return list(filter(belongs, at_entry))


def left_out(saves: Saves, study_id: str) -> list[Assessment]:
    """Lists the scores that look meant for a study, but were entered knowing that it had ended."""
    ended = (one for one in enrolments_in(saves, study_id) if one.ended)
    return [score for enrolment in ended for score in _left_out(saves, enrolment)]


def _left_out(saves: Saves, enrolment: Enrolment) -> Iterator[Assessment]:
    assert enrolment.ended
    inside, (__, moved_on) = scores_in_study(saves, enrolment), _neighbours(saves, enrolment)
    for score, known in _with_known(saves, enrolment.player_id).items():
        if score in inside or known & moved_on or not known & endings(enrolment):
            continue
        if score.timepoint:
            meant = score.timepoint != BASELINE or not moved_on
        else:  # not every later score of a child's care: only one that the study would have used
            found = timepoints([one for one in inside if one.scale == score.scale], enrolment)
            meant = score.day <= enrolment.ended.date() or found.keys() == {BASELINE}
        if meant:
            yield score


def admit(saves: Saves, study: Study, reason: str) -> int:
    """Takes the left-out scores into a study, while nobody can know which arm they would favour.

    Returns how many. Those of a child who was unblinded in an emergency stay out.
    """
    reason = tidy_reason(reason)
    with saves.transaction():
        if not get_study(saves, study.id).blinded:
            message = _(
                "The arms of {study} are shown, so its data can no longer be chosen. The report "
                "counts what was left out."
            )
            raise InputError(message.format(study=study.name))
        hidden = {one.player_id: one for one in enrolments_in(saves, study.id) if not one.unblinded}
        if not (scores := [s for s in left_out(saves, study.id) if s.player_id in hidden]):
            message = _("{study} has no left-out score that can be admitted.")
            raise InputError(message.format(study=study.name))
        for score in scores:
            # A measured score has no row to change: the entry in the log admits it.
            known = known_at_entry(saves, score.player_id).get(score.id, set())
            set_known(saves, score.id, known - endings(hidden[score.player_id]))
        log(saves, _ADMITTED, ", ".join(s.id for s in scores), study_id=study.id, reason=reason)
    return len(scores)


def admitted(saves: Saves, study_id: str) -> int:
    """Counts the scores that a therapist has admitted to a study."""
    return len(_admitted(saves, study_id))


def _admitted(saves: Saves, study_id: str) -> set[str]:
    sql = "SELECT detail FROM audit WHERE action = ? AND study_id = ?"
    return {one for row in saves.query(sql, _ADMITTED, study_id) for one in row[0].split(", ")}


def timepoints(scores: Sequence[Assessment], enrolment: Enrolment) -> dict[str, Assessment]:
    """Picks the latest at each timepoint from one child's scores on one scale, oldest first.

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
    """Gives the scores of each child of one study, by their id.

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
    """Warns if this score was meant for a study that had frozen the child's data; else ""."""
    last = enrolments_of(saves, score.player_id)[-1:]
    if not (last and last[0].ended and score.timepoint) or score in scores_in_study(saves, last[0]):
        return ""
    warning = _("The score is saved, but is not in the study, which had frozen this child's data.")
    if score in left_out(saves, last[0].study_id) and get_study(saves, last[0].study_id).blinded:
        warning += " " + _("It can be admitted while the study is blinded.")
    return warning
