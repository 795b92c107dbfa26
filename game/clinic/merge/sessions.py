"""Merges sessions. Their files only ever grow, so the longer copy is the later one."""

import json
from datetime import datetime

from game.clinic.copying import Progress, counted
from game.clinic.merge.files import Copier
from game.clinic.merge.rows import Row, insert, rows
from game.clinic.saves import Saves
from game.clinic.sessions import (
    COMPLETE,
    INTERRUPTED,
    get_session,
    renumber,
    update_session,
)


def merge_sessions(
    saves: Saves, other: Saves, copier: Copier, owners: dict[str, str], progress: Progress | None
) -> tuple[int, list[str]]:
    """How many are new or have grown, and notes."""
    ours, changed = rows(saves, "sessions"), 0
    theirs = [row for row in rows(other, "sessions").values() if row["player_id"] in owners]
    for row in counted(theirs, progress):
        here = ours.get(row["id"])
        if here is None:
            # As when it was played: listed first, so that erasing finds its files, and complete
            # only once they are.
            here = row | {"player_id": owners[row["player_id"]], "status": INTERRUPTED}
            insert(saves, "sessions", here)
        grown = copier.copy(row["id"], row["status"] == COMPLETE)
        if later := _age(row) > _age(here):
            answers = json.loads(here["answers"]) | json.loads(row["answers"])
            update_session(saves, row["id"], row["status"], json.loads(row["results"]), answers)
        if edited := _edited(row) > _edited(here):
            _take_edits(saves, row, owners[row["player_id"]])
        changed += grown or later or edited or row["id"] not in ours
    _renumber(saves)
    return changed, copier.notes


def _age(row: Row) -> tuple[bool, int, float, int]:
    results, answers = json.loads(row["results"]), json.loads(row["answers"])
    return row["status"] == COMPLETE, len(answers), results.get("flight_seconds", 0), len(results)


def _edited(row: Row) -> float:
    return datetime.fromisoformat(row["edited"]).timestamp() if row["edited"] else 0.0


def _take_edits(saves: Saves, row: Row, owner: str) -> None:
    """The therapist's later word on a session: its notes, whether it counts, and whose it is."""
    here = get_session(saves, row["id"])
    kept = {"answers": here.answers, "notes": here.notes}  # where the other has nothing to say
    values = [json.dumps(ours | json.loads(row[key])) for key, ours in kept.items()]
    saves.query(
        "UPDATE sessions SET answers = ?, notes = ?, excluded = ?, flown_as = ?, edited = ?, "
        "player_id = ? WHERE id = ?",
        *(*values, row["excluded"], row["flown_as"], row["edited"], owner, row["id"]),
    )
    for player_id in {owner, here.player_id} if owner != here.player_id else ():
        renumber(saves, player_id)


def _renumber(saves: Saves) -> None:
    """In order of time, for each player who has the same number from two stations."""
    with saves.transaction():
        sql = (
            "SELECT DISTINCT player_id FROM sessions GROUP BY player_id, number HAVING count() > 1"
        )
        for row in saves.query(sql):
            renumber(saves, row[0])
