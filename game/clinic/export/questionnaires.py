"""The rows of item answers and of goals' ratings. Neither holds any wording or a parent's words."""

from game.clinic.export.tables import Participant, Row
from game.clinic.scores.goals import list_goals
from game.clinic.scores.questionnaires import list_questionnaires
from game.clinic.storage.saves import Saves
from game.clinic.trial.scores import scores_in_study

_ITEM_COLUMNS = (
    *("participant_id", "questionnaire_id", "day", "scale", "timepoint", "rater"),
    *("item", "answer", "lowest", "highest", "reversed", "subscales"),
)
_GOAL_COLUMNS = ("participant_id", "goal_id", "day", "rating", "retired")


def questionnaire_tables(
    saves: Saves, people: list[Participant]
) -> dict[str, tuple[tuple[str, ...], list[Row]]]:
    """Gives the columns and the rows of each table, by its name."""
    return {
        "items": (_ITEM_COLUMNS, [row for who in people for row in _item_rows(saves, who)]),
        "goals": (_GOAL_COLUMNS, [row for who in people for row in _goal_rows(saves, who)]),
    }


def _item_rows(saves: Saves, who: Participant) -> list[Row]:
    """Gives a row for each item; in a study's export, of the questionnaires behind its scores."""
    found = list_questionnaires(saves, who.player.id)
    if who.one_study:
        inside = {score.questionnaire for score in scores_in_study(saves, who.enrolments[-1])}
        found = [one for one in found if one.id in inside]
    rows: list[Row] = []
    for one in found:
        scale = one.scale
        about = who.label, one.id, who.day(one.day), scale.name, one.timepoint, one.rater
        for number, answer in enumerate(one.answers, 1):
            parts = "; ".join(name for name, s in scale.subscales.items() if number in s.items)
            item = number, answer, scale.lowest, scale.highest, number in scale.reversed, parts
            rows.append(dict(zip(_ITEM_COLUMNS, (*about, *item), strict=True)))
    return rows


def _goal_rows(saves: Saves, who: Participant) -> list[Row]:
    """Gives a row for each rating; in a study's export, up to the day that the child left it."""
    ended = who.enrolments[-1].ended if who.one_study else None
    return [
        {"participant_id": who.label, "goal_id": goal.id, "day": who.day(rating.day)}
        | {"rating": rating.value, "retired": goal.retired}
        for goal in list_goals(saves, who.player.id)
        for rating in goal.ratings
        if not ended or rating.day <= ended.date()
    ]
