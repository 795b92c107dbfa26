"""Merges the clinic's scales and their wording, the answers to them, and the children's goals."""

from collections.abc import Mapping

from bci.language import _
from game.clinic.history.fields import Row
from game.clinic.scores import goals, questionnaires
from game.clinic.scores.scales import (
    answered_scales,
    bare,
    find_scale,
    list_scales,
    parse_scale,
    shipped_scales,
)
from game.clinic.scores.wording import wordings
from game.clinic.storage.rows import put, rows
from game.clinic.storage.saves import Saves


def check_questionnaires(copy: Saves) -> None:
    """Reads all that would be merged from another station, so that any fault in it raises now."""
    for key, row in rows(copy, "scales").items():
        name = bare(parse_scale(row["definition"]).name) if row["definition"] is not None else key
        if name != key or key in shipped_scales() or row["turn"] < 1:
            raise ValueError("a scale under the wrong name")
    for scale in list_scales(copy):
        wordings(copy, scale)
    for (player_id,) in copy.query("SELECT DISTINCT player_id FROM questionnaires"):
        for one in questionnaires.list_questionnaires(copy, player_id):
            questionnaires.check_answers(one.answers, one.scale.items, one.scale.choices)
    for (player_id,) in copy.query("SELECT DISTINCT player_id FROM goals"):
        goals.list_goals(copy, player_id)


def merge_questionnaires(saves: Saves, other: Saves, id_here: Mapping[str, str]) -> list[str]:
    """Returns notes. Use it once the children and the audit log are merged."""
    removals = questionnaires.REMOVED, goals.GOAL_REMOVED, goals.RATING_REMOVED
    sql = "SELECT detail FROM audit WHERE action IN (?, ?, ?)"
    removed = {row[0] for row in saves.query(sql, *removals)}
    for table in ("questionnaires", "goals", "ratings"):
        ours, theirs, goals_here = rows(saves, table), rows(other, table), rows(saves, "goals")
        for key, row in (theirs | ours).items():
            if key in removed:
                saves.query(f"DELETE FROM {table} WHERE id = ?", key)
            elif row.get("goal_id") in goals_here:
                put(saves, table, ours.get(key), row)
            elif row.get("player_id") in id_here:
                new = row | {"player_id": id_here[row["player_id"]]}
                if theirs.get(key, row).get("retired"):
                    new["retired"] = 1
                put(saves, table, ours.get(key), new)
    notes = _merge_scales(saves, other)
    _merge_wordings(saves, other)
    return notes


def _merge_scales(saves: Saves, other: Saves) -> list[str]:
    """Takes a definition that has answers before one that has none, and otherwise the later."""
    ours, answered, notes = rows(saves, "scales"), answered_scales(saves), []

    def has_answers(row: Row) -> bool:
        return row["definition"] is not None and parse_scale(row["definition"]) in answered

    for key, theirs in rows(other, "scales").items():
        here = ours.get(key, theirs)
        kept = max(here, theirs, key=lambda r: (has_answers(r), r["turn"], r["definition"] or ""))
        if has_answers(here):
            kept = here
        if has_answers(theirs) and parse_scale(theirs["definition"]) != parse_scale(
            kept["definition"]
        ):
            message = _(
                "The two stations score {name} differently. Each questionnaire keeps its own "
                "scoring, but charts and studies put them together. Define it again under a new "
                "name, and enter one station's answers again."
            )
            notes.append(message.format(name=parse_scale(kept["definition"]).name))
        put(saves, "scales", ours.get(key), kept | {"turn": max(here["turn"], theirs["turn"])})
        if kept["definition"] is None:
            saves.query("DELETE FROM wordings WHERE scale = ?", key)
    return notes


def _merge_wordings(saves: Saves, other: Saves) -> None:
    """Takes the later wording in each language, of each scale that both stations score alike."""
    sql = (
        "INSERT INTO wordings VALUES (?, ?, ?, ?) ON CONFLICT (scale, language) DO UPDATE "
        "SET words = excluded.words, turn = excluded.turn "
        "WHERE (excluded.turn, excluded.words) > (turn, words)"
    )
    for row in other.query("SELECT scale, language, words, turn FROM wordings"):
        if (scale := find_scale(saves, row["scale"])) and scale == find_scale(other, row["scale"]):
            saves.query(sql, *row)
