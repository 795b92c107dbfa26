"""A rater's answers to a scale, item by item.

Each set of answers is saved with the definition that scored it, so any station can show it, and
nothing rescores it. Its subscales' scores are saved as assessments, which is how they reach trends
and studies.
"""

import json
import re
import sqlite3
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

from bci.errors import InputError
from bci.language import _
from game.clinic.roster.dates import BLANKS
from game.clinic.scores.assessments import (
    Assessment,
    checked_occasion,
    list_assessments,
    remove_assessment,
    save_assessment,
    scale_name,
)
from game.clinic.scores.scales import Answers, Result, Scale, bare, parse_scale
from game.clinic.storage.audit import log, new_id, now
from game.clinic.storage.saves import Saves
from game.clinic.trial.scores import too_late

REMOVED = "remove questionnaire"  # the audit action, which every station follows at its next merge
_MISSING = (*BLANKS, ".", "x", "_", "*")


@dataclass(frozen=True)
class Questionnaire:
    """One rater's answers to one scale, about one child on one day."""

    id: str
    player_id: str
    day: date
    scale: Scale
    answers: Answers
    timepoint: str = ""
    rater: str = ""

    @property
    def results(self) -> dict[str, Result]:
        """What the answers come to on each subscale."""
        return self.scale.results(self.answers)

    @property
    def missing(self) -> list[int]:
        """The numbers of the items that have no answer."""
        return missing_items(self.answers)

    def title(self, subscale: str) -> str:
        """Gives a subscale's translated name, without the scale's."""
        return scale_name(self.scale.measure(subscale)).removeprefix(f"{self.scale.name} ")


def missing_items(answers: Answers) -> list[int]:
    """Gives the numbers of the items that have no answer."""
    return [number for number, answer in enumerate(answers, 1) if answer is None]


def is_one_digit(choices: Collection[int]) -> bool:
    """Says whether every answer is a single digit, so that none needs a separator."""
    return min(choices) >= 0 and max(choices) <= 9


def split_answers(typed: str, choices: Collection[int]) -> list[str]:
    """Splits typed answers at commas or else at spaces. Single digits may be run together."""
    if re.search("[,;]", typed):
        return [part.strip() for part in re.split("[,;]", typed)]
    return list("".join(typed.split())) if is_one_digit(choices) else typed.split()


def read_answer(text: str, number: int, choices: Collection[int]) -> int | None:
    """Reads one item's answer, or None if it is marked as missing."""
    if text.casefold() in _MISSING:
        return None
    digits = text.replace("\N{MINUS SIGN}", "-")
    if not (re.fullmatch(r"[-+]?[0-9]{1,3}", digits) and int(digits) in choices):
        message = _("Item {number} is {text}. Use {low} to {high}, or - if it is missing.")
        ends = {"low": min(choices), "high": max(choices)}
        raise InputError(message.format(number=number, text=repr(text), **ends))
    return int(digits)


def read_answers(typed: str, count: int, choices: Collection[int]) -> list[int | None]:
    """Reads `count` typed answers. Raises InputError, naming the first item that is wrong."""
    parts = split_answers(typed, choices)
    answers = [read_answer(part, number, choices) for number, part in enumerate(parts[:count], 1)]
    _require_count(len(parts), count)
    return answers


def _require_count(found: int, count: int) -> None:
    if found < count:
        message = _("Item {number} of {count} has no answer. Give each one, or - if it is missing.")
        raise InputError(message.format(number=found + 1, count=count))
    if found > count:
        message = _("There are {found} answers, but item {count} is the last. Check them.")
        raise InputError(message.format(found=found, count=count))


def check_answers(answers: Answers, count: int, choices: Collection[int]) -> None:
    """Raises InputError unless there is a place for each item, and some possible answer."""
    _require_count(len(answers), count)
    for number, answer in enumerate(answers, 1):
        if answer is not None:
            read_answer(repr(answer), number, choices)
    if len(missing_items(answers)) == count:
        raise InputError(_("Every item is missing, so there is nothing to save. Answer some."))


def add_questionnaire(
    saves: Saves,
    player_id: str,
    day: date,
    scale: Scale,
    answers: Answers,
    timepoint: str = "",
    rater: str = "",
) -> Questionnaire:
    """Saves the answers, and a score for each subscale that has enough of them."""
    check_answers(answers, scale.items, scale.choices)
    with saves.transaction():
        about = checked_occasion(saves, Assessment("", player_id, day, "", 0, timepoint, rater))
        new = Questionnaire(
            new_id(), player_id, day, scale, tuple(answers), about.timepoint, about.rater
        )
        values = scale.model_dump_json(), json.dumps(new.answers), new.timepoint, new.rater, now()
        sql = "INSERT INTO questionnaires VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        saves.query(sql, new.id, player_id, day.isoformat(), *values)
        log(saves, "add questionnaire", new.id, player_id=player_id)
        for name, result in new.results.items():
            if result.score is not None:
                score = replace(about, id=new_id(), scale=scale.measure(name), score=result.score)
                save_assessment(saves, replace(score, questionnaire=new.id))
    return new


def list_questionnaires(saves: Saves, player_id: str) -> list[Questionnaire]:
    """Lists a child's questionnaires, oldest first."""
    sql = "SELECT * FROM questionnaires WHERE player_id = ? ORDER BY day, entered, id"
    return list(map(_questionnaire, saves.query(sql, player_id)))


def _questionnaire(row: sqlite3.Row) -> Questionnaire:
    scale, answers = parse_scale(row["definition"]), tuple(json.loads(row["answers"]))
    day, about = date.fromisoformat(row["day"]), (row["timepoint"], row["rater"])
    return Questionnaire(row["id"], row["player_id"], day, scale, answers, *about)


def _scores_of(saves: Saves, player_id: str, questionnaire_id: str) -> list[Assessment]:
    return [s for s in list_assessments(saves, player_id) if s.questionnaire == questionnaire_id]


def set_aside(saves: Saves, one: Questionnaire) -> list[str]:
    """Lists the subscales whose score gave way to another when a conflict was settled."""
    used = {bare(score.scale) for score in _scores_of(saves, one.player_id, one.id)}
    scored = (name for name, result in one.results.items() if result.score is not None)
    return [name for name in scored if bare(one.scale.measure(name)) not in used]


def warnings_about(saves: Saves, one: Questionnaire) -> list[str]:
    """Lists what a therapist should know of a saved questionnaire, beyond its missing items."""
    late = [too_late(saves, score) for score in _scores_of(saves, one.player_id, one.id)[:1]]
    alike = [
        other
        for other in list_questionnaires(saves, one.player_id)
        if replace(other, id=one.id, answers=one.answers) == one
    ]
    twice = _(
        "There is another for the same day and rater. The last entered is in use: remove the one "
        "that is wrong."
    )
    return [*filter(None, late), *[twice] * (len(alike) > 1)]


def remove_questionnaire(saves: Saves, player_id: str, questionnaire_id: str) -> None:
    """Removes the answers with all their scores, unless a study has frozen those."""
    with saves.transaction():
        for score in _scores_of(saves, player_id, questionnaire_id):
            remove_assessment(saves, score)
        saves.query("DELETE FROM questionnaires WHERE id = ?", questionnaire_id)
        log(saves, REMOVED, questionnaire_id, player_id=player_id)


def remove_score(saves: Saves, score: Assessment) -> None:
    """Removes a score. One that came from answers goes with them, and with their other scores."""
    if score.questionnaire:
        remove_questionnaire(saves, score.player_id, score.questionnaire)
    else:
        remove_assessment(saves, score)


def removal_warning() -> str:
    """Says what goes when a questionnaire, or one of its scores, is removed."""
    return _("The questionnaire's answers and all its scores are removed together.")
