"""Goals in a parent's own words, and how nearly each is met, rated over time.

A goal's words never change, since its ratings would then be of something else. They may name
anyone, so they reach neither the audit log nor an export.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from bci.errors import InputError
from bci.language import _
from game.clinic.scores.assessments import require_past
from game.clinic.scores.questionnaires import check_answers
from game.clinic.scores.scales import Answers
from game.clinic.scores.wording import Questions
from game.clinic.storage.audit import log, new_id, now
from game.clinic.storage.saves import Saves

RATINGS = range(11)  # from not met at all to fully met
LONGEST_GOAL = 160
# The audit actions that every station follows at its next merge.
GOAL_REMOVED, RATING_REMOVED = "remove goal", "remove rating"
_FEWEST, _MOST = 3, 5


@dataclass(frozen=True)
class Rating:
    """How nearly a goal was met on one day."""

    id: str
    day: date
    value: int


@dataclass(frozen=True)
class Goal:
    """Something that a parent hopes for, in their own words."""

    id: str
    player_id: str
    text: str
    retired: bool  # it is no longer asked about, and its ratings stay
    ratings: tuple[Rating, ...]  # oldest first; of one day's, the last entered


def list_goals(saves: Saves, player_id: str) -> list[Goal]:
    """Lists a child's goals in the order that they were set, with the retired ones last."""
    goals, sql = [], "SELECT * FROM goals WHERE player_id = ? ORDER BY retired, entered, id"
    for row in saves.query(sql, player_id):
        rated = "SELECT id, day, rating FROM ratings WHERE goal_id = ? ORDER BY day, entered, id"
        days = {
            day: Rating(key, date.fromisoformat(day), value)
            for key, day, value in saves.query(rated, row["id"])
        }
        goals.append(
            Goal(row["id"], player_id, row["text"], bool(row["retired"]), (*days.values(),))
        )
    return goals


def current_goals(saves: Saves, player_id: str) -> list[Goal]:
    """Lists the goals that a parent is asked about. Raises InputError if there is none."""
    if goals := [goal for goal in list_goals(saves, player_id) if not goal.retired]:
        return goals
    raise InputError(_("There is no goal to rate. Add three to five first."))


def advice_on(goals: Sequence[Goal]) -> str:
    """Says so if there are too few current goals, or, after a merge, too many; or gives ""."""
    count = sum(not goal.retired for goal in goals)
    if count > _MOST:
        return _("There are over five current goals. Retire some.")
    return _("Agree on three to five goals, in the parent's own words.") if count < _FEWEST else ""


def add_goal(saves: Saves, player_id: str, text: str) -> None:
    """Adds a goal. Raises InputError if the child has it already, or has five current ones."""
    text = " ".join(unicodedata.normalize("NFC", text.encode(errors="replace").decode()).split())
    if not 0 < len(text) <= LONGEST_GOAL or any(unicodedata.category(c) == "Cc" for c in text):
        raise InputError(_("Write the goal in 1 to {most} characters.").format(most=LONGEST_GOAL))
    with saves.transaction():
        current = [g.text.casefold() for g in list_goals(saves, player_id) if not g.retired]
        if text.casefold() in current:
            raise InputError(_("That is a goal already. Write another."))
        if len(current) >= _MOST:
            raise InputError(_("There are five current goals already. Retire one first."))
        key = new_id()
        saves.query("INSERT INTO goals VALUES (?, ?, ?, ?, 0)", key, player_id, text, now())
        log(saves, "add goal", key, player_id=player_id)


def rate_goals(saves: Saves, goals: Sequence[Goal], day: date, ratings: Answers) -> None:
    """Saves a rating for each goal, in order. A goal with None is left unrated that day."""
    check_answers(ratings, len(goals), RATINGS)
    require_past(day)
    with saves.transaction():
        for goal, value in zip(goals, ratings, strict=True):
            if value is not None:
                # A correction replaces that day's rating, whatever the clocks say.
                remove_rating(saves, goal, day)
                sql = "INSERT INTO ratings SELECT ?, id, ?, ?, ? FROM goals WHERE id = ?"
                saves.query(sql, new_id(), day.isoformat(), value, now(), goal.id)
        log(saves, "rate goals", player_id=goals[0].player_id)


def remove_rating(saves: Saves, goal: Goal, day: date) -> None:
    """Removes a goal's rating of one day."""
    with saves.transaction():
        sql = "SELECT id FROM ratings WHERE goal_id = ? AND day = ?"
        for (key,) in saves.query(sql, goal.id, day.isoformat()):
            saves.query("DELETE FROM ratings WHERE id = ?", key)
            log(saves, RATING_REMOVED, key, player_id=goal.player_id)


def retire_goal(saves: Saves, goal: Goal) -> None:
    """Stops asking about a goal, and keeps its history."""
    with saves.transaction():
        saves.query("UPDATE goals SET retired = 1 WHERE id = ?", goal.id)
        log(saves, "retire goal", goal.id, player_id=goal.player_id)


def remove_goal(saves: Saves, goal: Goal) -> None:
    """Removes a goal and its ratings."""
    with saves.transaction():
        saves.query("DELETE FROM goals WHERE id = ?", goal.id)
        log(saves, GOAL_REMOVED, goal.id, player_id=goal.player_id)


def goal_questions(goals: Sequence[Goal]) -> Questions:
    """Words the request to rate these goals, in the current language."""
    ends = {RATINGS[0]: _("Not met"), RATINGS[-1]: _("Fully met")}
    return Questions(
        _("Goals"),
        _("Think of the last week. How nearly was each goal met, from 0 (not met) to 10 (fully)?"),
        tuple(goal.text for goal in goals),
        dict.fromkeys(RATINGS, "") | ends,
    )


def goal_caption(goal: Goal) -> tuple[str, str]:
    """Gives the title and the note of a goal's chart."""
    note = _("Rated by the parent, from 0 (not met) to 10 (fully met).")
    return _("Goal: {text}").format(text=goal.text), note
