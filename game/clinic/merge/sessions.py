"""Merges sessions. Their files only ever grow, so the longer copy is the later one."""

import json
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import IO, Any

from bci.language import _
from bci.limits import MOST_FILE_BYTES, MOST_SESSION_BYTES
from game.clinic.copying import Progress, counted, replacing
from game.clinic.merge.rows import Row, insert, rows
from game.clinic.saves import Saves
from game.clinic.sessions import (
    COMPLETE,
    EEG_FILE,
    INTERRUPTED,
    get_session,
    renumber,
    update_session,
)


@dataclass(frozen=True)
class SessionFile:
    name: str
    size: int
    open: Callable[[], IO[Any]]  # for reading bytes

    @property
    def too_large(self) -> bool:
        """Whether it is over the limit for its kind, so that no session could have written it."""
        return self.size > (MOST_FILE_BYTES if self.name == EEG_FILE else MOST_SESSION_BYTES)


Files = Callable[[str], Iterable[SessionFile]]  # by session id


def merge_sessions(
    saves: Saves, other: Saves, files: Files, owners: dict[str, str], progress: Progress | None
) -> tuple[int, list[str]]:
    """How many are new or have grown, and notes."""
    ours, changed, bare = rows(saves, "sessions"), 0, 0
    large: list[str] = []
    theirs = [row for row in rows(other, "sessions").values() if row["player_id"] in owners]
    for row in counted(theirs, progress):
        here = ours.get(row["id"])
        if here is None:
            # As when it was played: listed first, so that erasing finds its files, and complete
            # only once they are.
            here = row | {"player_id": owners[row["player_id"]], "status": INTERRUPTED}
            insert(saves, "sessions", here)
        offered = list(files(row["id"]))
        large += [f"{row['id']}/{file.name}" for file in offered if file.too_large]
        grown = _copy(saves, row["id"], [file for file in offered if not file.too_large])
        if row["status"] == COMPLETE and not (saves.session_folder(row["id"]) / EEG_FILE).exists():
            bare += 1
        if later := _age(row) > _age(here):
            answers = json.loads(here["answers"]) | json.loads(row["answers"])
            update_session(saves, row["id"], row["status"], json.loads(row["results"]), answers)
        if edited := _edited(row) > _edited(here):
            _take_edits(saves, row, owners[row["player_id"]])
        changed += grown or later or edited or row["id"] not in ours
    _renumber(saves)
    message = _("Sessions that came without their EEG: {count}. Copy the whole saves folder.")
    notes = [message.format(count=bare)] if bare else []
    if large:
        message = _("Not copied, as they are over the size limit: {names}. Check those files.")
        notes.append(message.format(names=", ".join(large)))
    return changed, notes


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


def _copy(saves: Saves, session_id: str, files: Iterable[SessionFile]) -> bool:
    grown = False
    for file in files:
        path = saves.session_folder(session_id) / file.name
        if not path.exists() or path.stat().st_size < file.size:
            with file.open() as source, replacing(path) as target:
                shutil.copyfileobj(source, target)
            grown = True
    return grown


def _renumber(saves: Saves) -> None:
    """In order of time, for each player who has the same number from two stations."""
    with saves.transaction():
        sql = (
            "SELECT DISTINCT player_id FROM sessions GROUP BY player_id, number HAVING count() > 1"
        )
        for row in saves.query(sql):
            renumber(saves, row[0])
