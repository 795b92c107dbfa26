"""Erasing a child from the saves, and from every copy of them that is within reach."""

import json
import shutil
from collections.abc import Collection
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.children.links import ERASED, SAME_CHILD
from game.clinic.history.fields import unnumbered
from game.clinic.storage.copies import erase_in_copies
from game.clinic.storage.database import Erasure
from game.clinic.storage.saves import Saves


def names_of(saves: Saves, ids: Collection[str]) -> set[str]:
    """Gives every name that these records have had."""
    edited = "SELECT value FROM history WHERE kind = 'players' AND record = ? AND field = 'name'"
    names = set()
    for one in ids:
        names |= {row[0] for row in saves.query("SELECT name FROM players WHERE id = ?", one)}
        names |= {json.loads(row[0]) for row in saves.query(edited, one)}
    return {unnumbered(name) for name in names}


def erase(
    saves: Saves, ids: Collection[str], names: Collection[str], sessions: Collection[str] = ()
) -> None:
    """Deletes these records with their sessions, and any other `sessions`.

    Call it inside the transaction that puts the erasure in the audit log.
    """
    own = "SELECT id FROM sessions WHERE player_id = ?"
    sessions = {*sessions, *(row[0] for one in ids for row in saves.query(own, one))}
    sql = "SELECT * FROM audit WHERE action IN (?, ?)"
    entries = [dict(row) for row in saves.query(sql, ERASED, SAME_CHILD)]
    entries = [entry | {"reason": ""} for entry in entries if entry["player_id"] in ids]
    erasure = Erasure(ids, names, sessions, entries)
    with saves.explained():
        # Files first: if that fails part-way, the child is still listed and can be erased again.
        for session in sessions:
            if (folder := saves.session_folder(session)).exists():
                _delete(folder)
        erasure.apply(saves.query)
        erase_in_copies(saves.folder, erasure)


def _delete(folder: Path) -> None:
    try:
        shutil.rmtree(folder)
    except FileNotFoundError:  # a copy of the game that was flying it has cleared it up
        shutil.rmtree(folder, ignore_errors=True)
    except PermissionError as error:
        message = _(
            "A session's files are in use, or read-only. End any session of this child in another "
            "copy of the game, and erase them again."
        )
        raise InputError(message) from error
