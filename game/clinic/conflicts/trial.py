"""Conflicts that no one field shows: two scores for one sitting, and two arms for one child."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from bci.language import _, decimal, short_date
from game.clinic.children.players import get_player
from game.clinic.conflicts.conflict import Choice, Conflict, is_frozen
from game.clinic.history.edits import digest
from game.clinic.history.fields import unnumbered
from game.clinic.scores.assessments import (
    REMOVED,
    Assessment,
    list_assessments,
    measure_name,
    timepoint_name,
)
from game.clinic.storage.audit import log, new_id
from game.clinic.storage.rows import insert, read_row
from game.clinic.storage.saves import Saves
from game.clinic.trial.endings import withdraw
from game.clinic.trial.enrolments import enrolments_of
from game.clinic.trial.scores import scores_in_study
from game.clinic.trial.studies import get_study

_DIFFERING = (
    "SELECT DISTINCT player_id FROM assessments GROUP BY player_id, day, scale, timepoint "
    "HAVING min(score) < max(score)"
)


def score_conflicts(saves: Saves) -> Iterator[Conflict]:
    """Finds different scores for one child, day, scale, timepoint and rater.

    One that a study left out does not compete with one that is in it.
    """
    for (player_id,) in saves.query(_DIFFERING):
        studies = {one: scores_in_study(saves, one) for one in enrolments_of(saves, player_id)}
        sittings = defaultdict(list)
        for score in reversed(list_assessments(saves, player_id)):
            inside = tuple(one for one, scores in studies.items() if score in scores)
            sittings[score.day, score.scale, score.timepoint, inside].append(score)
        for (day, scale, timepoint, inside), scores in sittings.items():
            for rater, own in _by_rater(scores).items():
                if len({score.score for score in own}) < 2:
                    continue
                parts = measure_name(scale, rater), timepoint_name(timepoint), short_date(day)
                name, what = get_player(saves, player_id).name, ", ".join(filter(None, parts))
                message = _("{name} has different scores for {what}. The last entered is in use.")
                yield Conflict(
                    digest(sorted(score.id for score in own)),
                    name,
                    what,
                    _choices(saves, own),
                    "score",
                    player_id,
                    inside[-1].study_id if inside else None,
                    frozen=any(is_frozen(saves, one) for one in inside),
                    explanation=message.format(name=name, what=what),
                )


def _by_rater(scores: Sequence[Assessment]) -> dict[str, list[Assessment]]:
    """Groups scores by rater. As in a report, one with no rater goes with the only one named."""
    named, found = {score.rater for score in scores} - {""}, defaultdict(list)
    for score in scores:
        found[min(named) if len(named) == 1 else score.rater].append(score)
    return found


def _choices(saves: Saves, scores: Sequence[Assessment]) -> list[Choice]:
    sql = "SELECT who FROM audit WHERE action = 'add assessment' AND detail = ?"
    found: dict[float, Choice] = {}
    for score in scores:
        who = next((row[0] for row in saves.query(sql, score.id)), "")
        keep = partial(_keep_score, saves, score, scores)
        found.setdefault(score.score, Choice(decimal(score.score), keep, who, score.entered))
    return [*found.values()]


def _keep_score(saves: Saves, kept: Assessment, scores: Sequence[Assessment], reason: str) -> None:
    """Enters it anew in place of them all. Two stations that settle it apart then lose neither."""
    row = read_row(saves, "assessments", kept.id) | {"id": new_id()}
    for score in scores:
        saves.query("DELETE FROM assessments WHERE id = ?", score.id)
        # Among the reasons, since erasing the child clears those.
        was = f"{score.scale}, {score.day}: {score.score:g} -> {kept.score:g}"
        log(saves, REMOVED, score.id, player_id=score.player_id, reason=was)
    insert(saves, "assessments", row)
    log(saves, "add assessment", row["id"], player_id=kept.player_id)


def randomised_twice(saves: Saves) -> Iterator[Conflict]:
    """Finds the second randomisations that nobody has withdrawn."""
    for (twin_id,) in saves.query("SELECT player_id FROM enrolments WHERE twin"):
        for second in (e for e in enrolments_of(saves, twin_id) if e.twin and not e.ended):
            twin, study = get_player(saves, twin_id), get_study(saves, second.study_id)
            names = {"name": unnumbered(twin.name), "twin": twin.name, "study": study.name}
            explanation = _(
                "{name} was randomised on both stations. The first randomisation stands. The "
                "second, in {study}, and its sessions are kept apart as {twin}."
            )
            text = _("Withdraw {twin} from {study}").format(**names)
            yield Conflict(
                digest(twin_id, study.id),
                names["name"],
                _("Randomised twice"),
                [Choice(text, partial(withdraw, saves, study, twin), time=second.time)],
                "randomised twice",
                twin_id,
                study.id,
                urgent=True,
                explanation=explanation.format(**names),
            )
